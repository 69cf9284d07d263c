//! Stripping the blanks at the ends of lines.
//!
//! In a table, such blanks may be data. `1⇥⇥` ends in two empty fields, and a line may end inside a
//! quoted value. So there only the end of a record's last field is stripped.

use super::line_tools::{rewrite_lines, trimmed_end};
use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::selections::DocumentView;
use crate::table::{Cause, Flaw, Reader, Record, Table};
use crate::text::{ByteOffset, Edits, LineList, LineNo, Rewriter};
use std::ops::Range;
use xxhash_rust::xxh3::xxh3_64;

pub fn deblank(view: DocumentView, progress: &Progress) -> Result<Change> {
    let Some(table) = view.table() else {
        return rewrite_lines(
            view,
            "deblank",
            view.shown_in(view.all_lines()),
            progress,
            |line, output| {
                let end = trimmed_end(line);
                if end < line.content_end {
                    output.replace(end..line.content_end);
                }
            },
        );
    };
    view.ensure_writable()?;
    let in_records = trim_records(view, view.reader()?.all(), progress, |_| true)?;
    let edits = Edits::joined(view.text(), [trim_above_table(view, table), in_records]);
    Ok(Change::under_mark(view, "deblank", edits))
}

/// What a save strips. In a table, that is only the fields that have been edited since `saved`.
///
/// A field counts as edited if the changed part of `saved` has none with the same bytes. So one that
/// has only been sorted or moved keeps its blanks.
pub fn trim_for_saving(
    view: DocumentView,
    saved: &LineList,
    progress: &Progress,
) -> Result<Change> {
    let Some(table) = view.table() else { return deblank(view, progress) };
    let (same_start, same_end) = view.text().common_ends(saved);
    let changed_lines = |text: &LineList| {
        text.line_at(ByteOffset(same_start))..text.line_at(text.end() - same_end) + 1
    };
    let mut tracker = view.tracker.clone();
    tracker.follow(saved, Cause::Unknown);
    let reader = Reader::new(saved, tracker.table().unwrap_or(table), None);
    let unedited = blank_ended_fields(reader, changed_lines(saved), progress)?;
    let is_edited = |field: &[u8]| ends_in_blank(field) && !unedited.contains(&xxh3_64(field));
    let edits = trim_records(view, changed_lines(view.text()), progress, is_edited)?;
    Ok(Change::under_mark(view, "deblank", edits))
}

fn is_blank(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

fn ends_in_blank(field: &[u8]) -> bool {
    field.last().is_some_and(is_blank)
}

/// A hash of each field that ends in a blank.
fn blank_ended_fields(
    reader: Reader,
    lines: Range<LineNo>,
    progress: &Progress,
) -> Result<foldhash::HashSet<u64>> {
    let parts = reader.map(lines, progress, |chunk| {
        let mut hashes = foldhash::HashSet::default();
        while let Some(record) = chunk.next_even_if_flawed() {
            let fields = (0..record.len()).map(|column| record.field(column));
            hashes.extend(fields.filter(|field| ends_in_blank(field)).map(xxh3_64));
        }
        Ok(hashes)
    })?;
    Ok(parts.into_iter().flatten().collect())
}

/// `is_wanted` is asked about each record's last field.
fn trim_records(
    view: DocumentView,
    lines: Range<LineNo>,
    progress: &Progress,
    is_wanted: impl Fn(&[u8]) -> bool + Sync,
) -> Result<Option<Edits>> {
    let reader = view.reader()?;
    let lines = lines.start.max(reader.table.first)..lines.end;
    let parts = reader.map(lines, progress, |chunk| {
        let mut rewriter = Rewriter::new(view.text());
        while let Some(record) = chunk.next_even_if_flawed() {
            let blanks = trailing_blanks(record);
            if !blanks.is_empty() && is_wanted(record.field(record.len() - 1)) {
                rewriter.replace(blanks);
            }
        }
        Ok(rewriter.finish())
    })?;
    Ok(Edits::joined(view.text(), parts))
}

/// The blanks after a record's last value, as far as they are no separator and lie outside quotes.
fn trailing_blanks(record: &Record) -> Range<ByteOffset> {
    let last = record.len() - 1;
    let end = record.content().end;
    if matches!(record.flaw, Some(Flaw::Unclosed(_))) {
        return end..end;
    }
    match record.field(last).iter().rposition(|byte| !is_blank(byte)) {
        Some(index) => record.range(last).start + index + 1..end,
        None if last == 0 => record.content(),
        None => record.range(last - 1).end + record.dialect.separator.bytes().len()..end,
    }
}

/// A title above the header may have separators too, as spreadsheets write it.
fn trim_above_table(view: DocumentView, table: Table) -> Option<Edits> {
    let separator = table.dialect.separator;
    let mut rewriter = Rewriter::new(view.text());
    for line in view.lines_in(view.shown_in(LineNo(0)..table.first)) {
        let blanks = line.bytes(trimmed_end(&line)..line.content_end);
        let count = blanks.iter().rev().take_while(|&&byte| separator.bytes() != [byte]).count();
        if count > 0 {
            rewriter.replace(line.content_end - count..line.content_end);
        }
    }
    rewriter.finish()
}
