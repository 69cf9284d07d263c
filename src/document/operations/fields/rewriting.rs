//! Changing records field by field.

use crate::base::{Progress, Result, memory};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::selections::DocumentView;
use crate::history::Kind;
use crate::table::Record;
use crate::text::store::spelling;
use crate::text::{Builder, Edits, LineList, LineNo, Rewriter, is_continuation, respelled};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The edits of one record, which must come from left to right.
pub struct RecordEdit<'a, 'text> {
    pub record: &'a Record<'a>,
    pub rewriter: &'a mut Rewriter<'text>,
    /// How many fields it has by now.
    len: usize,
}

impl<'a, 'text> RecordEdit<'a, 'text> {
    #[inline]
    pub fn new(record: &'a Record<'a>, rewriter: &'a mut Rewriter<'text>) -> Self {
        Self { record, rewriter, len: record.len() }
    }

    /// A field that says this already keeps its bytes and its quotes.
    pub fn set_value(&mut self, column: usize, value: &[u8]) {
        if *self.record.value(column) != *value {
            self.set_field(column, &self.record.dialect.field(value));
        }
    }

    /// Only the bytes that differ are replaced. A record that is too short is made longer.
    pub fn set_field(&mut self, column: usize, new: &[u8]) {
        let old = self.record.field(column);
        let range = self.record.range(column);
        let quotes = [self.record.dialect.quote; 2];
        if column >= self.record.len() {
            if !new.is_empty() {
                self.append(column).push_bytes(new);
            }
            return;
        }
        // An empty line would be no record.
        let new = if new.is_empty() && self.len == 1 { &quotes } else { new };
        let (head, tail) = common_ends(old, new);
        let place = range.start + head..range.end - tail;
        let middle = &new[head..new.len() - tail];
        if old != new && spelling::is_in_use() {
            let middle = respelled(middle.into(), &self.rewriter.source.slice(place.clone()));
            self.rewriter.replace(place).push_list(&middle);
        } else if old != new {
            self.rewriter.replace(place).push_bytes(middle);
        }
    }

    /// Puts `field` there as it is, and so with its spelling on disk.
    pub fn set_spelled_field(&mut self, column: usize, field: &LineList) {
        match column < self.record.len() {
            true => self.rewriter.replace(self.record.range(column)).push_list(field),
            false => self.append(column).push_list(field),
        }
    }

    /// Gives the builder for a field at `column`, which the record lacks.
    pub fn append(&mut self, column: usize) -> &mut Builder {
        let end = self.record.content().end;
        let missing = column + 1 - std::mem::replace(&mut self.len, column + 1);
        let output = self.rewriter.replace(end..end);
        output.push_bytes(&self.record.dialect.joint().repeat(missing));
        output
    }
}

/// How many bytes the two share at the start, and how many more at the end.
///
/// Only whole characters count. `∪` and `→` start with the same byte, and a character that is cut
/// in two would lose its spelling on disk.
#[inline]
fn common_ends(old: &[u8], new: &[u8]) -> (usize, usize) {
    let is_inside = |at: usize| old.get(at).is_some_and(|&byte| is_continuation(byte));
    let mut head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    while head > 0 && is_inside(head) {
        head -= 1;
    }
    let tails = old[head..].iter().rev().zip(new[head..].iter().rev());
    let mut tail = tails.take_while(|(old, new)| old == new).count();
    while tail > 0 && is_inside(old.len() - tail) {
        tail -= 1;
    }
    (head, tail)
}

/// Edits each record of `lines` that is shown, on every processor.
#[inline]
pub(super) fn edit_records(
    view: DocumentView,
    lines: Range<LineNo>,
    progress: &Progress,
    edit: impl Fn(RecordEdit) + Sync,
) -> Result<Option<Edits>> {
    view.ensure_writable()?;
    let size_of_maps = AtomicUsize::new(0);
    let parts = view.reader()?.map(lines, progress, |chunk| {
        let mut rewriter = Rewriter::new(view.text());
        while let Some(record) = chunk.next()? {
            edit(RecordEdit::new(record, &mut rewriter));
        }
        let mut edits = rewriter.finish();
        if let Some(Edits { map, .. }) = &mut edits {
            map.take_if(|map| !memory::has_plenty_for(size_of_maps.fetch_add(map.size(), Relaxed)));
        }
        Ok(edits)
    })?;
    Ok(Edits::joined(view.text(), parts))
}

/// A change after which the cursor is in the same field as before, and a mark of fields on the same ones.
pub(super) fn in_place(view: DocumentView, action: &'static str, edits: Option<Edits>) -> Change {
    if edits.is_none() {
        return Change::nothing();
    }
    let is_in_table = view.with_record(view.cursor.line, |_| ()).is_some();
    Change {
        mark_before: view.mark.filter(|mark| mark.region.fields().is_some()),
        mark_after: MarkAfter::TakenMark,
        cursor: if is_in_table {
            CursorAfter::Field(view.field_at(view.cursor))
        } else {
            CursorAfter::Stay
        },
        ..Change::of(action, Kind::Replace, edits)
    }
}
