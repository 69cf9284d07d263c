//! What keys do to the text: typing, deleting, splitting and joining.

use super::blocks::block_typing::{erase_in_block, type_in_block};
use super::blocks::check_padding;
use super::clip::{delete_mark, make_room};
use super::lines::line_tools::{indent_unit, trimmed_end};
use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter};
use crate::document::editing::Editing;
use crate::document::ruler::Ruler;
use crate::document::selecting::cursors::first_of_each_line;
use crate::document::selecting::motion::{Motion, destination};
use crate::document::selections::DocumentView;
use crate::document::target::each::{Site, at_each_cursor, on_each_group};
use crate::history::Kind;
use crate::text::{
    Carets, Column, Cursor, Edits, Hold, LineList, LineNo, Position, Shape, clusters,
    is_continuation, store,
};
use std::ops::Range;

pub(super) const TYPE: (&str, Kind) = ("type", Kind::Insert);
pub(super) const SPLIT: (&str, Kind) = ("split", Kind::Newline);
const JOIN: (&str, Kind) = ("join", Kind::Join);
const DELETE_LINES: (&str, Kind) = ("delete lines", Kind::DeleteRow);

/// Types `text` as if key by key, so its words and line ends divide it into steps.
pub fn type_text(
    editing: &mut Editing,
    text: &[u8],
    overwrites: bool,
    progress: &Progress,
) -> Result {
    let grouping = editing.document.history.grouping();
    // What one cursor overwrites may be what another has just typed.
    let is_key_by_key = overwrites && editing.view().carets.is_some();
    let go_together = |&previous: &u8, &next: &u8| {
        if is_key_by_key {
            return is_continuation(next) && previous != b'\n';
        }
        previous != b'\n' && next != b'\n' && !grouping.parts(previous, next)
    };
    for bytes in text.chunk_by(go_together) {
        if bytes == b"\n" {
            newline(editing, false, progress)?;
            continue;
        }
        let keys = LineList::from_text(store::append_keys(bytes));
        type_keys(editing, bytes, progress, |view| match view.live_block() {
            Some(block) => type_in_block(view, "type", &block, &keys, progress),
            None => at_each_cursor(view, TYPE, progress, |site| put_keys(site, &keys, overwrites)),
        })?;
    }
    Ok(())
}

/// Types one level of indentation. With spaces, that depends on each cursor's column.
pub fn tab(editing: &mut Editing, overwrites: bool, progress: &Progress) -> Result {
    type_keys(editing, b"\t", progress, |view| match view.live_block() {
        Some(block) => {
            type_in_block(view, "type", &block, &indent_unit(&view, block.columns.start), progress)
        }
        None => at_each_cursor(view, TYPE, progress, |site| {
            let unit = indent_unit(&view, site.cursor().column);
            put_keys(site, &unit, overwrites)
        }),
    })
}

/// Applies the change that `keys` make, in the pending step if they go on with it.
pub(super) fn type_keys(
    editing: &mut Editing,
    keys: &[u8],
    progress: &Progress,
    operation: impl FnOnce(DocumentView) -> Result<Change>,
) -> Result {
    let grouping = editing.document.history.grouping();
    if !matches!(editing.document.typing, Some((Kind::Insert, last)) if !grouping.parts(last, keys[0]))
    {
        editing.document.commit();
    }
    make_room(editing, progress)?;
    editing.run(operation)?;
    editing.document.typing = Some((Kind::Insert, keys[keys.len() - 1]));
    Ok(())
}

#[inline]
fn put_keys(site: &mut Site, keys: &LineList, overwrites: bool) -> Result<Change> {
    if overwrites && site.mark.is_none() {
        let count = clusters(&keys.bytes(keys.all()), Column(0), &site.style.tabs).count();
        let cursor = site.cursor();
        let cells = site.ruler.cells_from(cursor);
        let start = cells.at.offset;
        if let Some(last) = cells.take(count).last() {
            return Ok(Change::splice(TYPE, start..last.end.offset, keys.clone()));
        }
    }
    insert(site, TYPE, keys)
}

/// Enter: splits the line, and goes to the new one.
pub fn newline(editing: &mut Editing, keeps_indentation: bool, progress: &Progress) -> Result {
    split_by(editing, progress, |site| {
        let indentation = if keeps_indentation { indentation_at(site) } else { LineList::new() };
        insert(site, SPLIT, &LineList::concat([site.delimiter().span(), &indentation]))
    })
}

/// The blanks at the start of the line, as far as they lie before the cursor and its mark.
pub(super) fn indentation_at(site: &mut Site) -> LineList {
    if site.cursor().line >= site.ruler.end_row {
        return LineList::new();
    }
    let start = site.mark.map_or(site.caret.cursor.offset, |mark| site.bytes_of(mark.region).start);
    let line = site.ruler.line_at(start);
    let blanks = site.ruler.line(line).start..site.ruler.indentation(line).offset.min(start);
    site.text().slice(blanks)
}

/// Has `split` divide the line at each cursor, as a step of its own.
pub(super) fn split_by(
    editing: &mut Editing,
    progress: &Progress,
    split: impl FnMut(&mut Site) -> Result<Change>,
) -> Result {
    editing.atomically(|editing| {
        if editing.view().live_block().is_some() {
            editing.run(|view| delete_mark(view, progress))?;
        }
        make_room(editing, progress)?;
        editing.run(|view| at_each_cursor(view, SPLIT, progress, split))
    })?;
    editing.document.commit();
    Ok(())
}

/// Splits the line at the cursor, which stays where it is.
pub fn split(view: DocumentView, progress: &Progress) -> Result<Change> {
    let carets = view.carets.map(Carets::unmarked);
    at_each_cursor(DocumentView { carets: carets.as_ref(), ..view }, SPLIT, progress, |site| {
        let cursor_now = Some(CursorAfter::At(site.cursor()));
        Ok(Change { cursor_now, ..insert(site, SPLIT, view.delimiter().span())? })
    })
}

/// Joins the next line to the cursor's, with one space between their texts.
pub fn join(view: DocumentView, progress: &Progress) -> Result<Change> {
    // The line that is being joined to text above it, and so counts as text even if it is blank.
    let mut continues_text = None;
    let change = once_a_line(view, JOIN, progress, |site| {
        let number = site.cursor().line;
        if number + 1 >= site.ruler.end_row {
            return Ok(Change::nothing());
        }
        let line = site.ruler.line(number);
        let start = trimmed_end(line);
        let has_text = start > line.start || continues_text == Some(number);
        continues_text = has_text.then_some(number + 1);
        let next = site.ruler.line(number + 1);
        let end = next.indentation(&view.style.tabs).offset;
        let space = LineList::blanks(usize::from(has_text && end < next.content_end));
        let cursor_now = Some(CursorAfter::Offset(start));
        Ok(Change { cursor_now, ..Change::splice(JOIN, start..end, space) })
    })?;
    change.edits.is_some().then_some(change).ok_or("There is no next line to join".into())
}

/// Adds a line below the cursor's, and goes there.
pub fn insert_line(
    view: DocumentView,
    keeps_indentation: bool,
    progress: &Progress,
) -> Result<Change> {
    let what = ("insert line", Kind::InsertRow);
    let delimiter = view.delimiter().span();
    once_a_line(view, what, progress, |site| {
        let number = site.cursor().line;
        let below = (number + 1).min(site.ruler.end_row);
        let line = site.ruler.line(number);
        let end =
            if keeps_indentation { line.indentation(&view.style.tabs).offset } else { line.start };
        let new_line = LineList::concat([&view.text().slice(line.start..end), delimiter]);
        Ok(Change::lines(&mut site.ruler, what, below..below, new_line).landing_before(delimiter))
    })
}

/// Of several cursors on one line, only the first acts, and the others merge with it.
fn once_a_line(
    view: DocumentView,
    what: (&'static str, Kind),
    progress: &Progress,
    operation: impl FnMut(&mut Site) -> Result<Change>,
) -> Result<Change> {
    let carets = view.carets.map(|carets| first_of_each_line(&view, carets));
    at_each_cursor(DocumentView { carets: carets.as_ref(), ..view }, what, progress, operation)
}

pub fn delete_lines(
    view: DocumentView,
    groups: &[Range<LineNo>],
    progress: &Progress,
) -> Result<Change> {
    let change = on_each_group(view, DELETE_LINES, groups, progress, |ruler, lines| {
        Ok(without_lines(ruler, lines))
    })?;
    // A mark would else live on in the hidden lines between.
    Ok(Change { mark_before: view.mark.filter(|mark| view.is_interrupted(mark.region)), ..change })
}

fn without_lines(ruler: &mut Ruler, lines: Range<LineNo>) -> Change {
    if lines.is_empty() {
        return Change::nothing();
    }
    let cursor = CursorAfter::At(Position::line_start(lines.start));
    Change { cursor, ..Change::lines(ruler, DELETE_LINES, lines, LineList::new()) }
}

/// Backspace or Delete: removes a live or brief mark, or else what `motion` would pass over.
pub fn erase(editing: &mut Editing, motion: Motion, progress: &Progress) -> Result {
    erase_by(editing, motion, progress, |_| None)
}

/// The same, but at each cursor `instead` may give another change.
pub(super) fn erase_by(
    editing: &mut Editing,
    motion: Motion,
    progress: &Progress,
    mut instead: impl FnMut(&mut Site) -> Option<Change>,
) -> Result {
    let kind = if matches!(motion, Motion::Left | Motion::WordLeft) {
        Kind::Backspace
    } else {
        Kind::Delete
    };
    if editing.document.typing.is_none_or(|(pending, _)| pending != kind) {
        editing.document.commit();
    }
    let view = editing.view();
    let takes_marks = view.erasable_mark().is_some() || view.marked_carets().is_some();
    let mut last_end = None;
    let change = match view.live_block() {
        Some(block) => erase_in_block(view, &block, kind, progress)?,
        None if takes_marks && view.carets.is_none() => delete_mark(view, progress)?,
        None => at_each_cursor(view, ("delete", kind), progress, |site| {
            let change = instead(site).unwrap_or_else(|| erase_at_cursor(site, motion, kind));
            let Some(Edits { range, .. }) = &change.edits else { return Ok(change) };
            // An empty last line that is being joined to the one above must keep its delimiter.
            let is_joined = change.whole_lines && last_end == Some(range.start);
            last_end = Some(range.end);
            Ok(if is_joined { Change::nothing() } else { change })
        })?,
    };
    let ends_step = takes_marks && view.live_block().is_none();
    editing.apply(change)?;
    match ends_step {
        true => editing.document.commit(),
        false => editing.document.typing = Some((kind, 0)),
    }
    Ok(())
}

fn erase_at_cursor(site: &mut Site, motion: Motion, kind: Kind) -> Change {
    if site.mark.is_some() {
        return Change::splice(("delete", Kind::Cut), site.caret.range(), LineList::new());
    }
    let cursor = site.cursor();
    let here = site.caret.cursor.offset;
    let end_row = site.ruler.end_row;
    let line = site.ruler.line(cursor.line);
    let is_at_end = here == line.content_end;
    let is_empty_line = line.content_len() == 0 && line.has_delimiter();
    if kind == Kind::Backspace && is_at_end && site.caret.cursor.cells > 0 {
        // Past the line's end it is a motion, and so drops a stranded mark.
        let cursor = CursorAfter::At(destination(site, Motion::Left, site.style.free_cursor));
        let mark_before = site.held_mark.filter(|mark| mark.hold == Hold::Stranded);
        return Change { cursor, mark_before, ..Change::nothing() };
    }
    let target = destination(site, motion, false);
    let there = site.ruler.offset_at(target);
    match kind {
        Kind::Backspace if cursor.line == end_row => {
            match target.column == Column(0) && target.line < end_row {
                true => without_lines(&mut site.ruler, target.line..end_row),
                false => Change { cursor: CursorAfter::At(target), ..Change::nothing() },
            }
        }
        Kind::Delete if is_at_end && cursor.line + 1 >= end_row => match is_empty_line {
            true => without_lines(&mut site.ruler, cursor.line..end_row),
            false => Change::nothing(),
        },
        _ if there == here => Change::nothing(),
        _ => {
            let kind = if target.line == cursor.line { kind } else { Kind::Join };
            Change::splice(("delete", kind), here.min(there)..here.max(there), LineList::new())
        }
    }
}

/// Puts `text` in the place of a live text or line mark, or else at the cursor.
#[inline]
pub(super) fn insert(
    site: &mut Site,
    what: (&'static str, Kind),
    text: &LineList,
) -> Result<Change> {
    if let Some(mark) = site.mark.filter(|mark| mark.region.is_one_range()) {
        let mut range = site.bytes_of(mark.region);
        if mark.region.shape() == Shape::Lines && (what == SPLIT || text.is_unterminated()) {
            range.end = site.line(site.lines_of(mark.region).end - 1).content_end;
        }
        return Ok(Change { mark_before: Some(mark), ..Change::splice(what, range, text.clone()) });
    }
    match site.caret.cursor {
        Cursor { offset, cells: 0, is_below: false } if offset < site.text().end() => {
            Ok(Change::splice(what, offset..offset, text.clone()))
        }
        _ => insert_beyond_text(site, what, text),
    }
}

/// The cursor may be past its line's end, or on the end row.
fn insert_beyond_text(
    site: &mut Site,
    what: (&'static str, Kind),
    text: &LineList,
) -> Result<Change> {
    let cursor = site.cursor();
    let end_row = site.ruler.end_row;
    let spot = site.ruler.cells_from(cursor).at;
    let needs_padding = spot.offset == site.ruler.line(cursor.line).content_end
        && text.line(LineNo(0)).content_len() > 0;
    let padding = if needs_padding { cursor.column - spot.column } else { 0 };
    check_padding(padding)?;
    let padded = LineList::concat([&LineList::blanks(padding), text]);
    if cursor.line < end_row {
        return Ok(Change::splice(what, spot.offset..spot.offset, padded));
    }
    let added = if padded.is_unterminated() { site.delimiter().span() } else { &LineList::new() };
    Ok(Change::lines(&mut site.ruler, what, end_row..end_row, padded).landing_before(added))
}
