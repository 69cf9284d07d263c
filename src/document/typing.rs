//! What keys do to the text: typing, deleting, splitting and joining.

use super::block::check_padding;
use super::block_typing::{erase_in_block, type_in_block};
use super::change::{Change, Landing};
use super::clip::delete_mark;
use super::editing::Editing;
use super::line_tools::trimmed_end;
use super::motion::{Motion, destination, move_cursor};
use super::selections::Subject;
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{Column, LineList, LineNo, Position, Shape, clusters};
use std::ops::Range;

const TYPE: (&str, Kind) = ("type", Kind::Insert);
const SPLIT: (&str, Kind) = ("split", Kind::Newline);

/// Types `text` as if key by key, so its words and line ends divide it into steps.
pub fn type_text(
    editing: &mut Editing,
    text: &[u8],
    overwrites: bool,
    progress: &Progress,
) -> Result {
    let grouping = editing.document.history.grouping();
    let go_together = |&previous: &u8, &next: &u8| {
        previous != b'\n' && next != b'\n' && !grouping.parts(previous, next)
    };
    for keys in text.chunk_by(go_together) {
        if keys == b"\n" {
            newline(editing, false, progress)?;
            continue;
        }
        if !matches!(editing.document.typing, Some((Kind::Insert, last)) if !grouping.parts(last, keys[0]))
        {
            editing.document.commit();
        }
        editing.drop_brief_mark();
        editing.run(|at| match at.live_block() {
            Some(block) => type_in_block(at, "type", &block, &keys.into(), progress),
            None if overwrites && at.live_mark().is_none() => overwrite(at, keys),
            None => insert(at, TYPE, &keys.into()),
        })?;
        editing.document.typing = Some((Kind::Insert, keys[keys.len() - 1]));
    }
    Ok(())
}

fn overwrite(at: Subject, keys: &[u8]) -> Result<Change> {
    let (line, tabs) = (at.line(at.cursor.line), &at.style.tabs);
    let cells = line.cells_from(at.cursor.column, tabs);
    let start = cells.at.offset;
    match cells.take(clusters(keys, Column(0), tabs).count()).last() {
        Some(last) => Ok(Change::splice(&at, TYPE, start..last.end.offset, keys.into())),
        None => insert(at, TYPE, &keys.into()),
    }
}

/// Enter: splits the line, and goes to the new one.
pub fn newline(editing: &mut Editing, keeps_indentation: bool, progress: &Progress) -> Result {
    editing.atomically(|editing| {
        if editing.subject().live_block().is_some() {
            editing.run(|at| delete_mark(at, progress))?;
        }
        editing.drop_brief_mark();
        editing.run(|at| {
            let start = at.live_mark().map_or(at.offset(), |mark| at.bytes_of(mark.region).start);
            let mut inserted = at.delimiter().span().clone();
            if keeps_indentation && at.cursor.line < at.end_row() {
                let line = at.line(at.text().line_at(start));
                inserted.append(
                    &at.text()
                        .slice(line.start..line.indentation(&at.style.tabs).offset.min(start)),
                );
            }
            insert(at, SPLIT, &inserted)
        })
    })?;
    editing.document.commit();
    Ok(())
}

/// Splits the line at the cursor, which stays where it is.
pub fn split(at: Subject) -> Result<Change> {
    Ok(Change {
        cursor_now: Some(Landing::At(at.cursor)),
        ..insert(at, SPLIT, at.delimiter().span())?
    })
}

/// Joins the next line to the cursor's, with one space between their texts.
pub fn join(at: Subject) -> Result<Change> {
    if at.cursor.line + 1 >= at.end_row() {
        return Err("There is no next line to join".into());
    }
    let (line, next) = (at.line(at.cursor.line), at.line(at.cursor.line + 1));
    let (start, end) = (trimmed_end(&line), next.indentation(&at.style.tabs).offset);
    let space = LineList::blanks(usize::from(start > line.start && end < next.content_end));
    let change = Change::splice(&at, ("join", Kind::Join), start..end, space);
    Ok(Change { cursor_now: Some(Landing::Offset(start)), ..change })
}

/// Adds a line below the cursor's, and goes there.
pub fn insert_line(at: Subject, keeps_indentation: bool) -> Result<Change> {
    let (line, below) = (at.line(at.cursor.line), (at.cursor.line + 1).min(at.end_row()));
    let indentation = line.indentation(&at.style.tabs);
    let (end, column) = if keeps_indentation {
        (indentation.offset, indentation.column)
    } else {
        (line.start, Column(0))
    };
    let new_line = LineList::concat([&at.text().slice(line.start..end), at.delimiter().span()]);
    let change = Change::lines(&at, ("insert line", Kind::InsertRow), below..below, new_line);
    Ok(Change { cursor: Landing::At(Position::new(below, column)), ..change })
}

pub fn delete_lines(at: Subject, lines: Range<LineNo>) -> Change {
    if lines.is_empty() {
        return Change::nothing();
    }
    let cursor = Landing::At(Position::line_start(lines.start));
    Change {
        cursor,
        ..Change::lines(&at, ("delete lines", Kind::DeleteRow), lines, LineList::new())
    }
}

/// Backspace or Delete: removes a live or brief mark, or else what `motion` would pass over.
pub fn erase(editing: &mut Editing, motion: Motion, progress: &Progress) -> Result {
    let kind = if matches!(motion, Motion::Left | Motion::WordLeft) {
        Kind::Backspace
    } else {
        Kind::Delete
    };
    if editing.document.typing.is_none_or(|(pending, _)| pending != kind) {
        editing.document.commit();
    }
    let at = editing.subject();
    let is_past_end = at.cursor.column
        > at.line(at.cursor.line).spot_at(at.cursor.column, &at.style.tabs).column
        && at.offset() == at.line(at.cursor.line).content_end;
    match (at.live_block(), at.erasable_mark()) {
        (Some(block), _) => editing.apply(erase_in_block(at, &block, kind, progress)?)?,
        (None, Some(_)) => {
            editing.apply(delete_mark(at, progress)?)?;
            editing.document.commit();
            return Ok(());
        }
        _ if kind == Kind::Backspace && is_past_end => move_cursor(editing, Motion::Left, None),
        _ => editing.apply(erase_at_cursor(at, motion, kind))?,
    }
    editing.document.typing = Some((kind, 0));
    Ok(())
}

fn erase_at_cursor(at: Subject, motion: Motion, kind: Kind) -> Change {
    let (cursor, here, end_row, line) =
        (at.cursor, at.offset(), at.end_row(), at.line(at.cursor.line));
    let target = destination(at, motion, false);
    match kind {
        Kind::Backspace if cursor.line == end_row => {
            match target.column == Column(0) && target.line < end_row {
                true => delete_lines(at, target.line..end_row),
                false => Change { cursor: Landing::At(target), ..Change::nothing() },
            }
        }
        Kind::Delete if here == line.content_end && cursor.line + 1 >= end_row => {
            match line.content_len() {
                0 if line.has_delimiter() => delete_lines(at, cursor.line..end_row),
                _ => Change::nothing(),
            }
        }
        _ if at.offset_at(target) == here => Change::nothing(),
        _ => {
            let (there, kind) =
                (at.offset_at(target), if target.line == cursor.line { kind } else { Kind::Join });
            Change::splice(&at, ("delete", kind), here.min(there)..here.max(there), LineList::new())
        }
    }
}

/// Puts `text` in the place of a live text or line mark, or else at the cursor.
pub(super) fn insert(at: Subject, what: (&'static str, Kind), text: &LineList) -> Result<Change> {
    if let Some(mark) = at.live_mark().filter(|mark| mark.region.shape() != Shape::Block) {
        let mut range = at.bytes_of(mark.region);
        if mark.region.shape() == Shape::Lines && (what == SPLIT || text.is_unterminated()) {
            range.end = at.line(at.lines_of(mark.region).end - 1).content_end;
        }
        return Ok(Change { takes: Some(mark), ..Change::splice(&at, what, range, text.clone()) });
    }
    let (line, end_row) = (at.line(at.cursor.line), at.end_row());
    let spot = line.spot_at(at.cursor.column, &at.style.tabs);
    let needs_padding = spot.offset == line.content_end && text.line(LineNo(0)).content_len() > 0;
    let padding = if needs_padding { at.cursor.column - spot.column } else { 0 };
    check_padding(padding)?;
    let padded = LineList::concat([&LineList::blanks(padding), text]);
    if at.cursor.line < end_row {
        return Ok(Change::splice(&at, what, spot.offset..spot.offset, padded));
    }
    // A last line without a delimiter gets one first.
    let start = at.text().end() + if at.has_open_end() { at.delimiter().span().len() } else { 0 };
    Ok(Change {
        cursor: Landing::Offset(start + padded.len()),
        ..Change::lines(&at, what, end_row..end_row, padded)
    })
}
