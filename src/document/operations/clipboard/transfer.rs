//! Copying, cutting, pasting and moving a mark of any shape: fields in their way, and text in its own.

use super::paste::{self, Placement};
use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::editing::Editing;
use crate::document::operations::clip::{self, Clip, CopiedFields};
use crate::document::operations::fields::{cells, columns, values};
use crate::document::selections::DocumentView;
use crate::history::Bias;
use crate::table::{Dialect, Records};
use crate::text::{FieldPlace, Fields, Position, Shape};
use std::ops::Range;
use std::sync::Arc;

/// The marks, or else the cursors' lines.
pub fn copy(view: DocumentView, progress: &Progress) -> Result<Clip> {
    match view.marked_fields() {
        Some(fields) => cells::copy(view, &fields, progress),
        None => clip::copy_chosen(view, progress),
    }
}

pub fn cut(editing: &mut Editing, progress: &Progress) -> Result<Clip> {
    let view = editing.view();
    let Some(fields) = view.marked_fields() else { return clip::cut(editing, progress) };
    let change = remove_fields(view, "cut", &fields, progress)?;
    let clip = cells::copy(view, &fields, progress)?;
    editing.apply(change).map(|()| clip)
}

pub fn delete(view: DocumentView, progress: &Progress) -> Result<Change> {
    match view.marked_fields() {
        Some(fields) => remove_fields(view, "delete", &fields, progress),
        None => clip::delete_mark(view, progress),
    }
}

/// Whole columns go, and a range is emptied.
fn remove_fields(
    view: DocumentView,
    action: &'static str,
    fields: &Fields,
    progress: &Progress,
) -> Result<Change> {
    let Some(lines) = &fields.lines else {
        return columns::delete(view, action, fields.columns.clone(), progress);
    };
    let cursor = CursorAfter::Field(FieldPlace { line: lines.start, column: fields.columns.start });
    let change = values::fill(view, fields, b"", progress)?;
    Ok(Change { action, mark_before: view.mark, mark_after: MarkAfter::Nothing, cursor, ..change })
}

/// The clip as fields, if that is how it is to go into this table.
///
/// Another program's text is cells if it has tabs. So are its whole lines, since that is how a spreadsheet
/// copies one column, unless they have separators and go in where a record can. Any text is, where fields are marked.
fn as_cells(view: DocumentView, clip: &Clip, placement: Placement) -> Option<Arc<CopiedFields>> {
    let separator = view.table()?.dialect.separator;
    let live = view.live_mark().map(|mark| mark.region.shape());
    let is_placed_as_text =
        !matches!(placement, Placement::AtCursor | Placement::After | Placement::LinesBelow);
    if is_placed_as_text
        || view.carets.is_some()
        || (clip.cells.is_none() && live.is_some_and(|it| it != Shape::Fields))
    {
        return None;
    }
    let has = |byte: u8| clip.text.chunks().any(|chunk| chunk.contains(&byte));
    let is_foreign = clip.origin.is_none() && clip.shape == Shape::Text && clip.pieces.is_none();
    let is_records = || view.cursor.column.0 == 0 && has(separator.bytes()[0]);
    let is_from_spreadsheet = || has(b'\t') || !(clip.text.is_unterminated() || is_records());
    let is_cells = live.is_some() || (is_foreign && is_from_spreadsheet());
    let text = clip.text.clone();
    let dialect = Dialect::TSV;
    clip.cells.clone().or_else(|| {
        is_cells
            .then(|| CopiedFields { text, dialect, is_columns: false, has_header: false }.into())
    })
}

pub fn paste(
    editing: &mut Editing,
    clip: &Clip,
    placement: Placement,
    progress: &Progress,
) -> Result {
    let is_rectangle = match placement {
        Placement::AsBlock | Placement::Overlay => true,
        Placement::AtCursor | Placement::LinesBelow => match clip.shape {
            Shape::Block => true,
            // In a table they go to the cursor's field, and elsewhere as a block.
            Shape::Fields => editing.view().table().is_none(),
            _ => false,
        },
        Placement::After | Placement::AsLines => false,
    };
    if is_rectangle && editing.selections.clicked_column.is_some() {
        editing.set_cursor(editing.selections.block_corner(editing.document));
    }
    let view = editing.view();
    let live = view.live_mark().and_then(|mark| mark.region.fields());
    let cells = if clip.text.is_empty() { None } else { as_cells(view, clip, placement) };
    let Some(cells) = cells else {
        if live.is_some() {
            editing.jump(view.cursor);
        }
        return paste::paste(editing, clip, placement, progress);
    };
    let mut place = view.field_at(view.cursor);
    place.column += usize::from(placement == Placement::After);
    let width = if clip.shape == Shape::Fields { clip.width } else { 0 };
    let change = match live {
        _ if cells.is_columns => {
            let column = place.column.min(view.reader()?.table.fields);
            cells::paste_columns(view, &cells, width, column, progress)?
        }
        Some(fields) if let Some(value) = only_value(&cells) => {
            values::paste(view, &fields, &value, &cells.text, progress)?
        }
        Some(fields) => {
            let corner = FieldPlace {
                line: view.reader()?.lines_of(&fields).start,
                column: fields.columns.start,
            };
            cells::paste_range(view, &cells, width, corner, progress)?
        }
        None => cells::paste_range(view, &cells, width, place, progress)?,
    };
    editing.apply(change)
}

/// One value goes into every marked field.
fn only_value(cells: &CopiedFields) -> Option<Vec<u8>> {
    let bytes = (cells.text.len() < 4 << 20).then(|| cells.text.bytes(cells.text.all()))?;
    let mut records = Records::of(&bytes, cells.dialect);
    let value = records.advance().filter(|record| record.len() == 1)?.value(0).into_owned();
    records.advance().is_none().then_some(value)
}

/// Pastes at `target` whatever the mark is, and leaves the new text marked.
pub fn drop_clip(
    editing: &mut Editing,
    clip: &Clip,
    target: Position,
    progress: &Progress,
) -> Result {
    if clip.cells.is_none() {
        return paste::drop_clip(editing, clip, target, progress);
    }
    editing.jump(target);
    paste(editing, clip, Placement::AtCursor, progress)
}

/// Moves the mark within its file. Columns go before the field at `target`.
pub fn move_mark(editing: &mut Editing, target: Position, progress: &Progress) -> Result {
    let view = editing.view();
    let Some(fields) = view.marked_fields() else {
        return paste::move_mark(editing, target, progress);
    };
    let place = view.field_at(target);
    if fields.lines.is_none() {
        let Range { start, end } = fields.columns.clone();
        let before = place.column;
        let to = if before > end { before - (end - start) } else { before.min(start) };
        return editing.apply(columns::shift(view, fields.columns, to, progress)?);
    }
    editing.atomically(|editing| {
        let clip = cells::copy(editing.view(), &fields, progress)?;
        let record = editing.document.text().line_start(place.line);
        let known = editing.maps.len();
        editing.run(|view| remove_fields(view, "move", &fields, progress))?;
        // Emptying a value that has line breaks takes lines away.
        let record =
            editing.maps[known..].iter().fold(record, |it, map| map.offset(it, Bias::Before));
        let line = if place.line >= editing.document.end_row() {
            place.line
        } else {
            editing.document.text().line_at(record)
        };
        let Some(cells) = &clip.cells else { return Ok(()) };
        editing.run(|view| {
            cells::paste_range(
                view,
                cells,
                clip.width,
                FieldPlace { line: line.min(view.end_row()), ..place },
                progress,
            )
        })
    })
}
