//! Copying fields, and pasting them into a table.

use super::columns::{insert_at, to_column, whole_table};
use super::rewriting::{RecordEdit, in_place};
use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::operations::clip::{Clip, CopiedFields};
use crate::document::selections::DocumentView;
use crate::history::Kind;
use crate::table::{Dialect, Record, Records};
use crate::text::store::spelling;
use crate::text::{
    Builder, Edits, FieldPlace, Fields, Hold, LineList, Mark, Region, Rewriter, Shape, respelled,
};
use std::borrow::Cow;
use std::ops::ControlFlow::{Break, Continue};

/// Whole columns take the header along.
pub fn copy(view: DocumentView, fields: &Fields, progress: &Progress) -> Result<Clip> {
    let reader = view.reader()?;
    let columns = fields.columns.clone();
    let parts = reader.map(fields.lines.clone().unwrap_or(reader.all()), progress, |chunk| {
        let mut written = Rewriter::new(view.text());
        let mut values = Builder::default();
        while let Some(record) = chunk.next()? {
            written.copy(record.range(columns.start).start..record.range(columns.end - 1).end);
            // A return at a field's end must not be read back as part of the delimiter.
            written.output.push_bytes(if record.field(columns.end - 1).ends_with(b"\r") {
                b"\r\n"
            } else {
                b"\n"
            });
            for column in columns.clone() {
                values.push_bytes(&for_spreadsheet(&record.value(column)));
                values.push_bytes(if column + 1 == columns.end { b"\n" } else { b"\t" });
            }
        }
        let written = written.output.finish();
        let values = values.finish();
        let values = respelled(values, &written);
        Ok([written, values])
    })?;
    let [written, values] =
        [0, 1].map(|side| LineList::concat(parts.iter().map(|part| &part[side])));
    let is_columns = fields.lines.is_none();
    let has_header = reader.table.has_header();
    let cells = Some(
        CopiedFields { text: written, dialect: reader.table.dialect, is_columns, has_header }
            .into(),
    );
    Ok(Clip {
        shape: Shape::Fields,
        width: columns.len(),
        origin: Some(view.id),
        cells,
        ..Clip::plain(values)
    })
}

/// A spreadsheet takes a quote within a cell as it is, and other programs would show any that were added.
fn for_spreadsheet(value: &[u8]) -> Cow<'_, [u8]> {
    let is_plain = !value.starts_with(b"\"") && !value.iter().any(|byte| b"\t\r\n".contains(byte));
    if is_plain { value.into() } else { Dialect::TSV.field(value) }
}

/// The rows of a clip, as fields of the table that they go into.
struct PastedRows<'a> {
    cells: &'a CopiedFields,
    rows: Records<'a>,
    target: Dialect,
    width: usize,
}

impl<'a> PastedRows<'a> {
    fn new(cells: &'a CopiedFields, bytes: &'a [u8], target: Dialect, least_width: usize) -> Self {
        let mut rows = Records::of(bytes, cells.dialect);
        let width = std::iter::from_fn(|| rows.advance().map(Record::len))
            .fold(least_width.max(1), usize::max);
        Self { cells, rows: Records::of(bytes, cells.dialect), target, width }
    }

    fn advance(&mut self) -> bool {
        self.rows.advance().is_some()
    }

    fn field(&self, column: usize) -> Cow<'a, [u8]> {
        self.target.adopted(self.rows.current().field(column), &self.cells.dialect)
    }

    /// A field of the current row with its spelling on disk, if it may have a special one.
    fn spelled_field(&self, column: usize) -> Option<LineList> {
        let field =
            spelling::is_in_use().then(|| self.field(column)).filter(|it| !it.is_ascii())?;
        let original = self.cells.text.slice(self.rows.current().range(column));
        Some(match field {
            Cow::Borrowed(_) => original,
            Cow::Owned(requoted) => respelled(requoted[..].into(), &original),
        })
    }

    fn write(&self, output: &mut Builder, joint: &[u8]) {
        for column in 0..self.width {
            output.push_bytes(if column > 0 { joint } else { b"" });
            match self.spelled_field(column) {
                Some(field) => output.push_list(&field),
                None => output.push_bytes(&self.field(column)),
            }
        }
    }

    /// Makes new records of the rows that are left, with so many empty fields before and after.
    /// Returns whether there were any.
    fn append_rest(
        &mut self,
        view: DocumentView,
        [before, after]: [usize; 2],
        rewriter: &mut Rewriter,
    ) -> bool {
        let end = view.text().end();
        let joint = self.target.joint();
        let mut count = 0;
        while self.advance() {
            let output = rewriter.replace(end..end);
            if count == 0 && view.has_open_end() {
                output.push_list(view.delimiter().span());
            }
            output.push_bytes(&joint.repeat(before));
            self.write(output, &joint);
            output.push_bytes(&joint.repeat(after));
            output.push_list(view.delimiter().span());
            count += 1;
        }
        count > 0
    }
}

/// Puts whole columns in before `column`, each row beside the record of the same number.
pub fn paste_columns(
    view: DocumentView,
    cells: &CopiedFields,
    width: usize,
    column: usize,
    progress: &Progress,
) -> Result<Change> {
    let reader = whole_table(view)?;
    let bytes = cells.text.gathered(cells.text.all(), progress)?;
    let table = reader.table;
    let joint = reader.table.dialect.joint();
    let mut source = PastedRows::new(cells, &bytes, table.dialect, width);
    let mut rewriter = Rewriter::new(view.text());
    let empty_row = vec![table.dialect.field(b""); source.width].join(&joint[..]);
    let mut fields = 0;
    if cells.has_header && !table.has_header() && !view.text().is_empty() {
        source.advance();
    }
    reader.each(reader.all(), progress, |record| {
        let has_row = (record.lines.start >= table.body || cells.has_header) && source.advance();
        let is_empty = !has_row || source.rows.current().is_blank();
        // A record that ends before the place is made longer only for a value.
        if column <= record.len() || !is_empty {
            insert_at(
                RecordEdit::new(record, &mut rewriter),
                column,
                &joint,
                |output| match has_row {
                    true => source.write(output, &joint),
                    false => output.push_bytes(&empty_row),
                },
            );
        }
        fields = table.fields;
        Ok(Continue(()))
    })?;
    source.append_rest(view, [column, fields.saturating_sub(column)], &mut rewriter);
    let pasted = Mark::new(Region::columns(column..column + source.width), Hold::Pasted);
    let change = to_column(view, ("paste", Kind::Paste), column, rewriter.finish());
    Ok(Change { mark_after: MarkAfter::Mark(pasted), ..change })
}

/// Overwrites fields from `corner` on, adding records if the table ends first.
pub fn paste_range(
    view: DocumentView,
    cells: &CopiedFields,
    width: usize,
    corner: FieldPlace,
    progress: &Progress,
) -> Result<Change> {
    let reader = view.reader()?;
    let bytes = cells.text.gathered(cells.text.all(), progress)?;
    let mut source = PastedRows::new(cells, &bytes, reader.table.dialect, width);
    let mut rewriter = Rewriter::new(view.text());
    let mut last_line = corner.line;
    let corner = FieldPlace { line: corner.line.max(reader.table.first), ..corner };
    reader.each(corner.line..reader.all().end, progress, |record| {
        if !source.advance() {
            return Ok(Break(()));
        }
        let mut edit = RecordEdit::new(record, &mut rewriter);
        for (index, column) in (corner.column..).take(source.width).enumerate() {
            if record.value(column) == source.rows.current().value(index) {
                continue;
            }
            match source.spelled_field(index) {
                Some(field) => edit.set_spelled_field(column, &field),
                None => edit.set_field(column, &source.field(index)),
            }
        }
        last_line = record.lines.end - 1;
        Ok(Continue(()))
    })?;
    let after = reader.table.fields.saturating_sub(corner.column + source.width);
    if source.append_rest(view, [corner.column, after], &mut rewriter) {
        last_line = view.end_row() - 1;
    }
    let edits = rewriter.finish();
    let grown = |it: &Edits| {
        last_line + it.inserted.newlines() - view.text().slice(it.range.clone()).newlines()
    };
    let head = FieldPlace {
        line: edits.as_ref().map_or(last_line, grown),
        column: corner.column + source.width - 1,
    };
    let mark_after =
        MarkAfter::Mark(Mark::new(Region::Fields { anchor: corner, head }, Hold::Pasted));
    Ok(Change { mark_after, cursor: CursorAfter::Field(corner), ..in_place(view, "paste", edits) })
}
