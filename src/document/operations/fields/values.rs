//! Changing the values of the marked fields. A new value gets quotes only if it needs them.

use super::rewriting::{RecordEdit, edit_records, in_place};
use crate::base::{Progress, Result, counted, fail, memory};
use crate::document::change::Change;
use crate::document::editing::Editing;
use crate::document::operations::column_tools::Counter;
use crate::document::selections::DocumentView;
use crate::document::state::Hint;
use crate::history::Kind;
use crate::table::{Dialect, Records};
use crate::text::store::spelling;
use crate::text::{Builder, Case, Fields, LineList, Rewriter, respelled};
use bstr::ByteSlice;
use std::ops::ControlFlow::Continue;

fn change_each(
    view: DocumentView,
    action: &'static str,
    fields: &Fields,
    progress: &Progress,
    new_value: impl Fn(&[u8]) -> Vec<u8> + Sync,
) -> Result<Change> {
    let edits = edit_records(view, view.reader()?.lines_of(fields), progress, |mut edit| {
        fields
            .columns
            .clone()
            .for_each(|column| edit.set_value(column, &new_value(&edit.record.value(column))))
    })?;
    Ok(in_place(view, action, edits))
}

/// The same for work that must take the records in order.
fn change_in_order(
    view: DocumentView,
    action: &'static str,
    fields: &Fields,
    progress: &Progress,
    mut change: impl FnMut(RecordEdit),
) -> Result<Change> {
    let reader = view.reader()?;
    let mut rewriter = Rewriter::new(view.text());
    reader.each(reader.lines_of(fields), progress, |record| {
        change(RecordEdit::new(record, &mut rewriter));
        Ok(Continue(()))
    })?;
    Ok(in_place(view, action, rewriter.finish()))
}

pub fn fill(
    view: DocumentView,
    fields: &Fields,
    text: &[u8],
    progress: &Progress,
) -> Result<Change> {
    change_each(view, "fill", fields, progress, |_| text.to_vec())
}

/// As [`fill`], with a value that was copied from `original` and keeps the spelling that it had there.
pub fn paste(
    view: DocumentView,
    fields: &Fields,
    value: &[u8],
    original: &LineList,
    progress: &Progress,
) -> Result<Change> {
    let reader = view.reader()?;
    let field = respelled((*reader.table.dialect.field(value)).into(), original);
    if field.pieces().all(|piece| spelling::of(piece).is_none()) {
        return fill(view, fields, value, progress);
    }
    let edits = edit_records(view, reader.lines_of(fields), progress, |mut edit| {
        let record = edit.record;
        for column in fields.columns.clone().filter(|&column| *record.value(column) != *value) {
            edit.set_spelled_field(column, &field);
        }
    })?;
    Ok(in_place(view, "fill", edits))
}

pub fn prefix(
    view: DocumentView,
    fields: &Fields,
    text: &[u8],
    progress: &Progress,
) -> Result<Change> {
    change_each(view, "prefix", fields, progress, |old| [text, old].concat())
}

pub fn change_case(
    view: DocumentView,
    fields: &Fields,
    case: Case,
    progress: &Progress,
) -> Result<Change> {
    change_each(view, case.name(), fields, progress, |old| case.convert(old))
}

/// Puts a number in front of each value of the first marked column.
pub fn number(
    view: DocumentView,
    fields: &Fields,
    counter: Counter,
    progress: &Progress,
) -> Result<Change> {
    let column = fields.columns.start;
    let mut row = 0;
    change_in_order(view, "number", fields, progress, |mut edit| {
        let number = counter.text(row, counter.zero_filled.unwrap_or(0));
        edit.set_value(column, &[number.as_bytes(), &edit.record.value(column)].concat());
        row += 1;
    })
}

/// Whether the last key went into these same fields.
pub fn is_being_typed_in(view: DocumentView) -> bool {
    matches!(view.hint, Hint::TypedInFields(mark) if mark == view.mark)
}

/// The first key replaces the values, and later ones add to them. With no `keys`, it is a Backspace.
pub fn type_keys(
    editing: &mut Editing,
    fields: &Fields,
    keys: Option<&[u8]>,
    progress: &Progress,
) -> Result {
    let goes_on = is_being_typed_in(editing.view());
    if !goes_on {
        editing.document.commit();
    }
    let new_value = |old: &[u8]| match keys {
        _ if !goes_on => keys.unwrap_or_default().to_vec(),
        Some(keys) => [old, keys].concat(),
        None => old[..old.len() - bstr::decode_last_utf8(old).1].to_vec(),
    };
    editing.run(|view| {
        Ok(Change { kind: Kind::Insert, ..change_each(view, "type", fields, progress, new_value)? })
    })?;
    editing.document.hint = Hint::TypedInFields(editing.mark());
    Ok(())
}

/// Passes the values through a program, a record to a line. It must give as many lines back.
///
/// One column goes as it is. Several, or values with line breaks, go as a spreadsheet would copy them.
pub fn filter(
    view: DocumentView,
    fields: &Fields,
    run: impl Fn(LineList) -> Result<LineList>,
    progress: &Progress,
) -> Result<Change> {
    let reader = view.reader()?;
    let mut is_plain = fields.columns.len() == 1;
    let mut count = 0;
    reader.each(reader.lines_of(fields), progress, |record| {
        is_plain &= record.field(fields.columns.start).find_byteset("\r\n").is_none();
        Ok(Continue(()))
    })?;
    let mut input = Builder::default();
    reader.each(reader.lines_of(fields), progress, |record| {
        for column in fields.columns.clone() {
            let value = record.value(column);
            input.push_bytes(&if is_plain { value[..].into() } else { Dialect::TSV.field(&value) });
            input.push_bytes(if column + 1 == fields.columns.end { b"\n" } else { b"\t" });
        }
        count += 1;
        Ok(Continue(()))
    })?;
    let output = run(input.finish())?;
    let room = 3 * output.len() + 96 * count * fields.columns.len();
    let output =
        memory::ensure_room(room, "Taking that many values back").map(|()| output.to_vec())?;
    let mut rows: Vec<Vec<Vec<u8>>> = Vec::new();
    let mut records = Records::of(&output, Dialect::TSV);
    match is_plain {
        true => rows.extend(output.lines().map(|line| vec![line.to_vec()])),
        false => rows.extend(std::iter::from_fn(|| {
            Some(records.advance()?.values().map(Vec::from).collect())
        })),
    }
    if rows.len() != count {
        fail!(
            "The command gave {} for {}, so nothing was changed",
            counted(rows.len(), "line"),
            counted(count, "record")
        );
    } else if let Some(row) = rows.iter().find(|row| row.len() > fields.columns.len()) {
        fail!(
            "The command gave {} for {}, so nothing was changed",
            counted(row.len(), "field"),
            counted(fields.columns.len(), "column")
        );
    }
    let mut rows = rows.into_iter();
    change_in_order(view, "filter", fields, progress, |mut edit| {
        let values = rows.next().into_iter().flatten().chain(std::iter::repeat(Vec::new()));
        fields
            .columns
            .clone()
            .zip(values)
            .for_each(|(column, value)| edit.set_value(column, &value));
    })
}
