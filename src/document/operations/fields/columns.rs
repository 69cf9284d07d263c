//! Changing which columns a table has, and how they are divided.

use super::rewriting::{RecordEdit, edit_records, in_place};
use crate::base::{Progress, Result, fail};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::editing::Editing;
use crate::document::selections::DocumentView;
use crate::history::Kind;
use crate::table::{Dialect, Reader, Separator, Table};
use crate::text::{Builder, Edits, FieldPlace, Mark, Region, Rewriter};
use std::ops::Range;

/// A column that went from only some records would leave the others' values under the wrong names.
pub fn whole_table(view: DocumentView) -> Result<Reader> {
    if view.shown.is_some() {
        fail!(
            "Columns cannot be added, moved or removed while lines are hidden. `show all` ends the filter"
        );
    }
    view.reader()
}

/// A change that drops a mark of fields, and takes the cursor to a column.
pub(super) fn to_column(
    view: DocumentView,
    (action, kind): (&'static str, Kind),
    column: usize,
    edits: Option<Edits>,
) -> Change {
    let line = view.table().map_or(view.cursor.line, |table| view.cursor.line.max(table.first));
    let cursor = CursorAfter::Field(FieldPlace { line, column });
    Change { kind, mark_after: MarkAfter::Nothing, cursor, ..in_place(view, action, edits) }
}

pub fn delete(
    view: DocumentView,
    action: &'static str,
    columns: Range<usize>,
    progress: &Progress,
) -> Result<Change> {
    let reader = whole_table(view)?;
    let takes_all = columns.start == 0 && columns.end >= reader.table.fields;
    let edits =
        edit_records(view, reader.all(), progress, |RecordEdit { record, rewriter, .. }| {
            let start = record.range(columns.start).start;
            let len = record.len();
            let (removed, only_other) = match columns {
                Range { start: first, .. } if first >= len => return,
                Range { end, .. } if end < len => {
                    (start..record.range(end).start, (len - columns.len() == 1).then_some(end))
                }
                Range { start: 0, .. } if takes_all => (record.whole(), None),
                Range { start: 0, .. } => (record.content(), Some(len)),
                Range { start: first, .. } => {
                    (record.range(first - 1).end..record.content().end, (first == 1).then_some(0))
                }
            };
            let output = rewriter.replace(removed);
            // An empty line would be no record.
            if only_other.is_some_and(|column| record.field(column).is_empty()) {
                output.push_bytes(&[record.dialect.quote; 2]);
            }
        })?;
    Ok(Change {
        leaves_open_end: Some(false),
        ..to_column(view, (action, Kind::Cut), columns.start, edits)
    })
}

/// Has `write` put new fields into a record, so that the first of them is at `column`.
pub(super) fn insert_at(
    mut edit: RecordEdit,
    column: usize,
    joint: &[u8],
    write: impl FnOnce(&mut Builder),
) {
    if column >= edit.record.len() {
        return write(edit.append(column));
    }
    let start = edit.record.range(column).start;
    let output = edit.rewriter.replace(start..start);
    write(output);
    output.push_bytes(joint);
}

/// Records that end before the new column are left as they are.
pub fn insert(
    view: DocumentView,
    column: usize,
    name: &[u8],
    progress: &Progress,
) -> Result<Change> {
    let reader = whole_table(view)?;
    let table = reader.table;
    let joint = reader.table.dialect.joint();
    if column > table.fields {
        fail!("A new column can be number {} at most", table.fields + 1);
    } else if !name.is_empty() && !table.has_header() {
        fail!(
            "This table has no header to hold the name. `set header LINE` says which line is one"
        );
    }
    let name = table.dialect.field(name);
    let empty = table.dialect.field(b"");
    let edits = edit_records(view, reader.all(), progress, |edit| {
        let field = if edit.record.lines.start < table.body { &name } else { &empty };
        if column <= edit.record.len() {
            insert_at(edit, column, &joint, |output| output.push_bytes(field));
        }
    })?;
    Ok(to_column(view, ("insert column", Kind::Replace), column, edits))
}

/// Moves `columns` so that the first of them is at `to`. A mark on them goes with them.
pub fn shift(
    view: DocumentView,
    columns: Range<usize>,
    to: usize,
    progress: &Progress,
) -> Result<Change> {
    let reader = whole_table(view)?;
    let last = reader.table.fields.max(columns.end) - columns.len();
    if to > last {
        fail!("It can be moved to number {} at most", last + 1);
    } else if to == columns.start {
        return Ok(Change::nothing());
    }
    let joint = reader.table.dialect.joint();
    let moved = to..to + columns.len();
    let span = columns.start.min(to)..columns.end.max(moved.end);
    let seam = if to < columns.start { columns.start } else { columns.end };
    let edits =
        edit_records(view, reader.all(), progress, |RecordEdit { record, rewriter, .. }| {
            let push = |rewriter: &mut Rewriter, part: Range<usize>| {
                rewriter.copy(record.range(part.start).start..record.range(part.end - 1).end);
                // The fields that a short record lacks are empty ones.
                (record.len().max(part.start + 1)..part.end)
                    .for_each(|_| rewriter.output.push_bytes(&joint));
            };
            if span.start < record.len() {
                rewriter.replace(record.range(span.start).start..record.range(span.end - 1).end);
                push(rewriter, seam..span.end);
                rewriter.output.push_bytes(&joint);
                push(rewriter, span.start..seam);
            }
        })?;
    let was_marked = |mark: &Mark| {
        mark.region.fields().is_some_and(|it| it.lines.is_none() && it.columns == columns)
    };
    let mark =
        view.mark.filter(was_marked).map(|mark| Mark { region: Region::columns(moved), ..mark });
    let change = to_column(view, ("move column", Kind::Replace), to, edits);
    Ok(Change { mark_after: mark.map_or(MarkAfter::Nothing, MarkAfter::Mark), ..change })
}

/// Writes the table with another separator. A field changes only if it now needs quotes.
/// False if it has that separator already.
pub fn convert(editing: &mut Editing, separator: Separator, progress: &Progress) -> Result<bool> {
    let view = editing.view();
    let reader = whole_table(view)?;
    let table = reader.table;
    let old = reader.table.dialect;
    let is_blank = |it| [Separator::TAB, Separator::SPACE].contains(&it);
    let is_padded = old.is_padded && !is_blank(separator) && !is_blank(old.separator);
    let new = Dialect { separator, is_padded, ..old };
    if separator == old.separator {
        return Ok(false);
    } else if separator.bytes() == [old.quote] {
        fail!("`{separator}` is this table's quote");
    }
    let edits = edit_records(view, reader.all(), progress, |mut edit| {
        for column in 0..edit.record.len() {
            if column > 0 {
                let start = edit.record.range(column - 1).end;
                let next = edit.record.range(column).start;
                let end = if is_padded { start + old.separator.bytes().len() } else { next };
                edit.rewriter.replace(start..end).push_bytes(separator.bytes());
            }
            edit.set_field(column, &new.adopted(edit.record.field(column), &old));
        }
    })?;
    // Excel's first line names the separator.
    let mut first = Rewriter::new(view.text());
    let line = view.line(Default::default());
    let declared = [b"sep=", old.separator.bytes()].concat();
    if line.content_len() == declared.len()
        && *line.bytes(line.content()) == *declared
        && reader.table.first.0 > 0
    {
        first.replace(line.start + 4..line.content_end).push_bytes(separator.bytes());
    }
    let change = in_place(view, "convert", Edits::joined(view.text(), [first.finish(), edits]));
    let cursor = change.cursor;
    editing.apply(change)?;
    editing.document.assume_table(Table { dialect: new, ..table });
    editing.apply(Change { cursor, ..Change::nothing() }).and(Ok(true))
}
