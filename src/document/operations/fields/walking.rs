//! Going from field to field, and to the records that are faulty.

use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::selections::DocumentView;
use crate::document::target::each::Site;
use crate::history::Kind;
use crate::table::{Flaw, Reader, Record, Table};
use crate::text::{ByteOffset, Cursor, LineNo, Position};

/// Where the next or the previous field's value starts. From a record's end it goes on to the next.
pub fn neighbour(site: &mut Site, forward: bool) -> Position {
    let cursor = site.cursor();
    let offset = site.caret.cursor.offset;
    let document = site.ruler.document;
    let Some(reader) =
        document.table().map(|it| Reader::new(document.text(), it, None).for_drawing())
    else {
        return cursor;
    };
    let start_of = |record: &Record, column: usize| record.value_range(column).start;
    let here = reader.with_record(cursor.line, |record| {
        let next = record.column_at(offset).checked_add_signed(if forward { 1 } else { -1 });
        (record.lines.clone(), next.filter(|&it| it < record.len()).map(|it| start_of(record, it)))
    });
    let (lines, found) = here.unwrap_or((cursor.line..cursor.line + 1, None));
    let line = if forward {
        Some(site.ruler.line_below(lines.end - 1))
    } else {
        site.ruler.line_above(lines.start)
    };
    let outermost = |record: &Record| start_of(record, if forward { 0 } else { record.len() - 1 });
    match found.or_else(|| reader.with_record(line?, outermost)) {
        Some(offset) => site.ruler.position_of(Cursor::from(offset)),
        None => line.map_or(cursor, Position::line_start),
    }
}

/// Tab at the end of a record that lacks fields adds one, so that a new record can be typed. The only
/// record of a new table can always take more.
pub fn add_field(view: DocumentView) -> Result<Option<Change>> {
    let reader = view.reader()?;
    let is_short = |record: &Record| {
        let is_alone = record.lines == reader.all();
        view.offset() == record.content().end && (record.len() < reader.table.fields || is_alone)
    };
    if view.carets.is_some()
        || view.read_only
        || view.with_record(view.cursor.line, is_short) != Some(true)
    {
        return Ok(None);
    }
    let what = ("type", Kind::Insert);
    let joint = reader.table.dialect.joint();
    Ok(Some(Change::splice(what, view.offset()..view.offset(), joint[..].into())))
}

#[derive(Clone)]
pub struct Fault {
    /// The quote that is wrong, or else the start of the record.
    pub at: ByteOffset,
    pub flaw: Option<Flaw>,
    pub fields: usize,
}

impl Fault {
    pub fn of(record: &Record, table: &Table) -> Option<Self> {
        let at = match record.flaw {
            Some(Flaw::Stray(at) | Flaw::Unclosed(at)) => at,
            None if record.len() != table.fields => record.whole().start,
            None => return None,
        };
        Some(Self { at, flaw: record.flaw, fields: record.len() })
    }
}

#[derive(Default)]
pub struct Validation {
    /// Without the header.
    pub records: usize,
    pub faults: usize,
    pub first_fault: Option<Fault>,
    /// The first in a record that starts in or below the line that was asked for.
    pub next_fault: Option<Fault>,
    pub first_unclosed: Option<ByteOffset>,
}

pub fn validation(view: DocumentView, from: LineNo, progress: &Progress) -> Result<Validation> {
    let reader = view.reader()?;
    let parts = reader.map(reader.all(), progress, |chunk| {
        let mut validation = Validation::default();
        while let Some(record) = chunk.next_even_if_flawed() {
            validation.records += usize::from(record.lines.start >= reader.table.body);
            if let Some(fault) = Fault::of(record, &reader.table) {
                let unclosed = matches!(fault.flaw, Some(Flaw::Unclosed(_))).then_some(fault.at);
                let next_fault = (record.lines.start >= from).then(|| fault.clone());
                validation = validation.and(Validation {
                    records: 0,
                    faults: 1,
                    first_fault: Some(fault),
                    next_fault,
                    first_unclosed: unclosed,
                });
            }
        }
        Ok(validation)
    })?;
    Ok(parts.into_iter().fold(Validation::default(), Validation::and))
}

impl Validation {
    fn and(self, later: Self) -> Self {
        Self {
            records: self.records + later.records,
            faults: self.faults + later.faults,
            first_fault: self.first_fault.or(later.first_fault),
            next_fault: self.next_fault.or(later.next_fault),
            first_unclosed: self.first_unclosed.or(later.first_unclosed),
        }
    }
}
