//! Keeping what is known of a table true while its text is edited.
//!
//! Detecting afresh at each key would be slow, and would let the table change its mind. So nothing is
//! looked at again unless the text up to the end of the first record has changed. When an undo brings
//! back such a text, the table is again what it was then.

use super::detect::{declared, detect};
use super::dialect::Separator;
use super::header::locate;
use super::reader::Reader;
use super::records::{Flaw, Record};
use super::shape::{Choices, HeaderChoice, Table};
use super::widths::Widths;
use crate::text::{ByteOffset, LineList, LineNo};
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

const MOST_REMEMBERED: usize = 1000;

/// What a change says of the table, beyond its text.
#[derive(Clone, Copy)]
pub enum Cause {
    /// It has changed fields or columns, so the table starts where it did, with the same dialect.
    Fields,
    /// It has put lines in another order.
    Moving,
    /// The old text from this offset on is untouched.
    EditUpTo(ByteOffset),
    Unknown,
}

#[derive(Clone, Default)]
pub struct Tracker {
    choices: Choices,
    /// The separator that the file's name suggests.
    named: Option<Separator>,
    table: Option<Table>,
    /// The text up to the end of the first record.
    head: LineList,
    newlines: usize,
    /// Earlier heads and their tables, the newest last.
    earlier: Arc<Vec<(LineList, Table)>>,
    /// Only a window has them.
    pub widths: Option<Widths>,
}

/// The separator that a file's name suggests, if that is a table's name.
pub fn separator_named_by(path: &Path) -> Option<Separator> {
    match path.extension()?.to_ascii_lowercase().to_str()? {
        "csv" => Some(Separator::COMMA),
        "tsv" | "tab" => Some(Separator::TAB),
        "psv" => Some(Separator::PIPE),
        _ => None,
    }
}

impl Tracker {
    pub fn table(&self) -> Option<Table> {
        self.table
    }

    pub fn has_table_name(&self) -> bool {
        self.named.is_some()
    }

    /// Detects what is left open, unless nothing has changed since the last call.
    pub fn configure(
        &mut self,
        text: &LineList,
        path: Option<&Path>,
        choices: Choices,
        is_drawn: bool,
    ) {
        let named = path.and_then(separator_named_by);
        if (choices, named) != (self.choices, self.named) {
            let is_table = choices.is_table.unwrap_or(named.is_some());
            (self.choices, self.named, self.table) = (choices, named, None);
            self.widths = (is_table && is_drawn).then(|| self.widths.take().unwrap_or_default());
            if is_table {
                self.detect(text);
            }
        }
    }

    /// For a text that is new as a whole.
    pub fn detect_again(&mut self, text: &LineList) {
        if self.table.is_some() {
            self.detect(text);
        }
    }

    /// For a text that has just been rewritten in another dialect.
    pub fn assume(&mut self, text: &LineList, table: Table) {
        self.choices.separator = None;
        self.take(text, table);
    }

    /// Follows any change of the text.
    pub fn follow(&mut self, text: &LineList, cause: Cause) {
        let Some(old) = self.table else { return };
        let lines_before = std::mem::replace(&mut self.newlines, text.newlines());
        let is_closed = |head: &LineList| !head.is_empty() && !head.is_unterminated();
        let starts_text = |head: &LineList| is_closed(head) && text.starts_with(head);
        if starts_text(&self.head) {
            return;
        }
        let starting_at = |first: LineNo| {
            let table = locate(text, old.dialect, HeaderChoice::At(first));
            Table { body: if old.has_header() { table.body } else { table.first }, ..table }
        };
        let is_chosen = matches!(self.choices.header, HeaderChoice::At(_));
        let first_line = text.bytes(ByteOffset(0)..ByteOffset(16));
        let is_redeclared = declared(&first_line).is_some_and(|it| it != old.dialect.separator);
        let known = || self.earlier.iter().rev().find(|(head, _)| starts_text(head)).map(|it| it.1);
        let table = match cause {
            Cause::Fields => starting_at(old.first),
            Cause::Unknown if let Some(table) = known() => table,
            Cause::EditUpTo(end) if is_chosen && end <= self.head.line_start(old.first) => {
                starting_at(old.first + text.newlines() - lines_before)
            }
            // Typing in the first record does not make a header of it, or the reverse.
            Cause::EditUpTo(_)
                if lines_before == text.newlines() && is_closed(&self.head) && !is_redeclared =>
            {
                starting_at(old.first)
            }
            _ => {
                let header =
                    if is_chosen { HeaderChoice::At(old.first) } else { self.choices.header };
                // A paste or a reload may have brought another separator. A new file has had none yet.
                match locate(text, old.dialect, header) {
                    table if table.fields > 1 && !is_redeclared => table,
                    _ => locate(
                        text,
                        detect(text, old.dialect.separator, self.choices.separator),
                        header,
                    ),
                }
            }
        };
        self.take(text, table);
    }

    /// The line of a quote near the start that is not closed, for the window to tell of.
    pub fn early_unclosed_quote(&self, text: &LineList) -> Option<LineNo> {
        let reader = Reader::new(text, self.table.filter(|_| self.widths.is_some())?, None);
        let lines = LineNo(0)..text.line_at(ByteOffset(128 << 10)).max(LineNo(1));
        reader.read(reader.covering(&lines), lines, |chunk| {
            loop {
                if let Record { flaw: Some(Flaw::Unclosed(_)), lines, .. } =
                    chunk.next_even_if_flawed()?
                {
                    return Some(lines.end - 1);
                }
            }
        })
    }

    /// Makes room for what a change has put in these lines.
    pub fn widen(&mut self, text: &LineList, lines: Range<LineNo>) {
        let Some((widths, table)) = self.widths.as_mut().zip(self.table) else { return };
        let reader = Reader::new(text, table, None).for_drawing();
        widths.widen_for_line(reader, lines.start.max(table.body));
        if lines.end - lines.start > 1 {
            widths.widen_for_samples(reader);
        }
    }

    fn detect(&mut self, text: &LineList) {
        self.earlier = Arc::default();
        let dialect = detect(text, self.named.unwrap_or(Separator::COMMA), self.choices.separator);
        self.take(text, locate(text, dialect, self.choices.header));
    }

    fn take(&mut self, text: &LineList, table: Table) {
        (self.table, self.newlines) = (Some(table), text.newlines());
        self.head = text.slice(ByteOffset(0)..text.line_start(table.body.max(table.first + 1)));
        let earlier = Arc::make_mut(&mut self.earlier);
        earlier.drain(..usize::from(earlier.len() == MOST_REMEMBERED));
        earlier.push((self.head.clone(), table));
        let reader = Reader::new(text, table, None).for_drawing();
        if let Some(widths) = &mut self.widths {
            widths.measure(reader);
        }
    }
}
