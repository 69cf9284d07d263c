//! Finding where a table starts, and whether its first record names the columns.

use super::dialect::Dialect;
use super::numbers::is_number;
use super::records::Records;
use super::shape::{HeaderChoice, Table};
use crate::text::{ByteOffset, LineList, LineNo};
use std::borrow::Cow;
use std::ops::Range;

/// How much is read to judge a dialect or a header.
const SAMPLE_BYTES: usize = 64 << 10;
const SAMPLE_RECORDS: usize = 120;
/// Of a very wide table, the first columns tell enough.
const SAMPLE_COLUMNS: usize = 40;

/// The first lines of the text from `line` on. It is longer if that would be very few.
pub(super) fn sample_from(text: &LineList, line: LineNo) -> Cow<'static, [u8]> {
    let start = text.line_start(line);
    let end = match start + SAMPLE_BYTES {
        end if end >= text.end() => text.end(),
        end => text.line_start(text.line_at(end).max(line + 4)).min(start + 16 * SAMPLE_BYTES),
    };
    text.bytes(start..end)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum ValueKind {
    Empty,
    Number,
    /// A date or a time, written in digits.
    Moment,
    Text,
}

impl ValueKind {
    fn of(value: &[u8]) -> Self {
        let is_moment = |value: &[u8]| {
            value.iter().all(|it| it.is_ascii_digit() || b"-/:. TZ+AMP".contains(it))
                && value.iter().filter(|it| it.is_ascii_digit()).count() >= 3
                && value.iter().any(|it| b"-/:.".contains(it))
        };
        match value.trim_ascii() {
            [] => Self::Empty,
            value if is_number(value) => Self::Number,
            value @ [b'0'..=b'9', ..] if is_moment(value) => Self::Moment,
            _ => Self::Text,
        }
    }
}

/// A record of the sample.
pub(super) struct SampleRecord<'a> {
    pub lines: Range<LineNo>,
    pub len: usize,
    /// The first few fields, as they are written.
    pub fields: Vec<(&'a [u8], ValueKind)>,
    /// How many of its fields have padding before them.
    pub padded: usize,
    pub is_flawed: bool,
    pub is_comment: bool,
}

impl SampleRecord<'_> {
    fn filled(&self) -> usize {
        self.fields.iter().filter(|(_, kind)| *kind != ValueKind::Empty).count()
    }

    /// One text, perhaps followed by the separators that a spreadsheet pads it with.
    fn is_title(&self) -> bool {
        self.filled() == 0 || (self.filled() == 1 && self.fields[0].1 == ValueKind::Text)
    }
}

pub(super) struct Sample<'a> {
    /// Without the empty lines.
    pub rows: Vec<SampleRecord<'a>>,
    /// The commonest number of fields, of those above one.
    pub fields: usize,
}

impl<'a> Sample<'a> {
    pub fn read(bytes: &'a [u8], dialect: Dialect, line: LineNo) -> Self {
        let mut records = Records::new(bytes, dialect, ByteOffset(0), line);
        let mut rows = Vec::new();
        let mut counts = std::collections::BTreeMap::new();
        while let Some(record) =
            records.advance().filter(|_| counts.values().sum::<usize>() < SAMPLE_RECORDS)
        {
            let is_comment =
                [&b"#"[..], b"//", b"sep="].iter().any(|it| record.field(0).starts_with(it));
            if !record.is_blank() {
                let field = |column| (record.field(column), ValueKind::of(&record.value(column)));
                let fields = (0..record.len().min(SAMPLE_COLUMNS)).map(field).collect();
                let lines = record.lines.clone();
                let len = record.len();
                let is_flawed = record.flaw.is_some();
                let gap_before = |column| record.range(column).start - record.range(column - 1).end;
                let padded =
                    (1..len).filter(|&it| gap_before(it) > dialect.separator.bytes().len()).count();
                rows.push(SampleRecord { lines, len, fields, padded, is_flawed, is_comment });
                *counts.entry(len).or_default() += usize::from(!is_comment);
            }
        }
        // Of lengths that are equally common, the earliest wins.
        let lengths = rows.iter().rev().filter(|row| !row.is_comment).map(|row| row.len);
        let fields = lengths.max_by_key(|len| (*len > 1, counts[len])).unwrap_or(1);
        Self { rows, fields }
    }

    /// The index of the table's first row: the first that is no title and no comment.
    pub fn start(&self) -> usize {
        let is_full =
            |row: &SampleRecord| row.len >= self.fields && (self.fields == 1 || !row.is_title());
        let Some(full) = self.rows.iter().position(|row| is_full(row) && !row.is_comment) else {
            return self.rows.iter().position(|row| !row.is_comment).unwrap_or(0);
        };
        // A line that is longer than the rest may be a sentence with commas, above the real header.
        let is_sentence = |index: usize| {
            self.rows[index].len > self.fields
                && self.rows.get(index + 1).is_some_and(|next| next.len == self.fields)
                && self.header_votes(index + 1) > 0
        };
        let mut start = full + usize::from(is_sentence(full));
        // Rows that are short or begin with `#` belong to it if they stand right above plain data.
        while let Some(above) = start.checked_sub(1).map(|index| &self.rows[index])
            && above.lines.end == self.rows[start].lines.start
            && (above.len == self.fields || (above.len > 1 && !above.is_comment))
            && !above.is_title()
            && self.header_votes(start) <= 0
        {
            start -= 1;
        }
        start
    }

    /// How many columns speak for a row being the header, less those that speak against it.
    ///
    /// A word above numbers or dates speaks for it. A number or a date speaks against it, but for a
    /// year above other numbers. So does a word that its column has again and again.
    fn header_votes(&self, index: usize) -> isize {
        let is_year = |field: &[u8]| matches!(field, [b'1', b'9', _, _] | [b'2', b'0', _, _]);
        let vote = |(column, &(field, kind)): (usize, &(&[u8], ValueKind))| {
            let below = || {
                let fields = self.rows[index + 1..].iter().filter_map(|row| row.fields.get(column));
                fields.filter(|(_, kind)| *kind != ValueKind::Empty)
            };
            let texts = below().filter(|(_, kind)| *kind == ValueKind::Text).count();
            let is_typed = below().count() > 2 * texts;
            match kind {
                ValueKind::Text if is_typed => 2,
                ValueKind::Text => -isize::from(below().filter(|(it, _)| *it == field).count() > 1),
                ValueKind::Number if is_year(field) && !below().any(|(it, _)| is_year(it)) => 0,
                ValueKind::Number | ValueKind::Moment => -1,
                ValueKind::Empty => 0,
            }
        };
        self.rows[index].fields.iter().enumerate().map(vote).sum()
    }
}

pub(super) fn locate(text: &LineList, dialect: Dialect, choice: HeaderChoice) -> Table {
    let line = if let HeaderChoice::At(line) = choice { line } else { LineNo(0) };
    let bytes = sample_from(text, line);
    let sample = Sample::read(&bytes, dialect, line);
    let start = if let HeaderChoice::At(_) = choice { 0 } else { sample.start() };
    let Some(row) = sample.rows.get(start) else {
        return Table { dialect, first: line, body: line, fields: 1 };
    };
    let has_header = match choice {
        HeaderChoice::Auto => sample.header_votes(start) >= 0,
        other => other != HeaderChoice::Off,
    };
    let first = row.lines.start;
    match has_header {
        true => Table { dialect, first, body: row.lines.end, fields: row.len },
        false => Table { dialect, first, body: first, fields: sample.fields },
    }
}
