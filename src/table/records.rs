//! Dividing bytes into records and fields, exactly where they lie.
//!
//! A quote counts only at the start of a field, so `3" nail` is ordinary text. A quoted field may hold
//! line breaks, but then it must close properly. If it does not, its record ends with its own line:
//!
//! ```text
//! 1,"oops         one record, with an unclosed quote
//! 2,"b",3         one sound record
//! ```
//!
//! So one slip never swallows the rest of the file.

use super::dialect::Dialect;
use crate::text::{ByteOffset, LineNo};
use std::borrow::Cow;
use std::ops::Range;
use wide::u8x16;

/// A quote that is still open after this many bytes and a line break counts as unclosed.
pub(super) const LONGEST_QUOTED: usize = 1 << 20;

/// What is wrong with a record's quotes, and where.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    /// Text follows the closing quote, as in `"5" nail`. The fields can still be told apart.
    Stray(ByteOffset),
    Unclosed(ByteOffset),
}

pub struct Record<'a> {
    bytes: &'a [u8],
    /// Where `bytes` start in the text. The other places count from there.
    origin: ByteOffset,
    start: usize,
    /// Where each field starts, after any padding, and where it ends.
    fields: Vec<[usize; 2]>,
    end: usize,
    pub dialect: Dialect,
    pub lines: Range<LineNo>,
    pub flaw: Option<Flaw>,
}

impl<'a> Record<'a> {
    /// How many fields it has, which is at least one.
    #[inline]
    pub fn len(&self) -> usize {
        self.fields.len()
    }

    /// An empty line is no record of the table.
    #[inline]
    pub fn is_blank(&self) -> bool {
        self.fields[self.len() - 1][1] == self.start
    }

    /// Where a field is, with its quotes. One that the record lacks is empty, and at its end.
    #[inline]
    pub fn range(&self, column: usize) -> Range<ByteOffset> {
        let [start, end] = self.place(column);
        self.origin + start..self.origin + end
    }

    /// The same without its quotes.
    pub fn value_range(&self, column: usize) -> Range<ByteOffset> {
        let range = self.range(column);
        let inside = self.dialect.inside(self.field(column));
        inside.map_or(range.clone(), |inside| range.start + 1..range.start + 1 + inside.len())
    }

    #[inline]
    pub fn field(&self, column: usize) -> &'a [u8] {
        let [start, end] = self.place(column);
        &self.bytes[start..end]
    }

    #[inline]
    pub fn value(&self, column: usize) -> Cow<'a, [u8]> {
        self.dialect.value(self.field(column))
    }

    /// The bytes within a field's quotes that are no part of its value.
    pub fn escapes(&self, column: usize) -> impl Iterator<Item = ByteOffset> {
        let field = self.field(column);
        let start = self.value_range(column).start;
        let inside = self.dialect.inside(field);
        let text =
            if matches!(self.value(column), Cow::Owned(_)) { inside.unwrap_or(field) } else { b"" };
        let mut next = 0;
        let places = self.dialect.value_places(text, inside.is_some());
        let after_gaps =
            places.filter(move |&place| std::mem::replace(&mut next, place + 1) < place);
        after_gaps.map(move |place| start + (place - 1))
    }

    pub fn values(&self) -> impl Iterator<Item = Cow<'a, [u8]>> {
        (0..self.len()).map(|column| self.value(column))
    }

    /// All of it but its delimiter.
    #[inline]
    pub fn content(&self) -> Range<ByteOffset> {
        self.origin + self.start..self.range(self.len() - 1).end
    }

    #[inline]
    pub fn whole(&self) -> Range<ByteOffset> {
        self.origin + self.start..self.origin + self.end
    }

    /// The field that a place is in, or at the end of.
    pub fn column_at(&self, offset: ByteOffset) -> usize {
        self.fields.partition_point(|&[_, end]| self.origin + end < offset).min(self.len() - 1)
    }

    #[inline]
    fn place(&self, column: usize) -> [usize; 2] {
        self.fields.get(column).copied().unwrap_or([self.fields[self.len() - 1][1]; 2])
    }
}

/// The records of some bytes, which must start and end where records do.
pub struct Records<'a> {
    record: Record<'a>,
    stops: Stops<'a>,
}

impl<'a> Records<'a> {
    /// `bytes` start at `origin`, which is the start of `line`.
    pub fn new(bytes: &'a [u8], dialect: Dialect, origin: ByteOffset, line: LineNo) -> Self {
        let fields = Vec::new();
        let lines = line..line;
        Self {
            record: Record { bytes, origin, start: 0, fields, end: 0, dialect, lines, flaw: None },
            stops: Stops::new(bytes, dialect.separator.bytes()[0]),
        }
    }

    /// For text that is no part of a file.
    pub fn of(bytes: &'a [u8], dialect: Dialect) -> Self {
        Self::new(bytes, dialect, ByteOffset(0), LineNo(0))
    }

    /// The one that [`Self::advance`] has last given.
    pub fn current(&self) -> &Record<'a> {
        &self.record
    }

    /// Not an iterator, since each record takes over the memory of the last.
    #[inline]
    pub fn advance(&mut self) -> Option<&Record<'a>> {
        let Self { record, stops } = self;
        let bytes = record.bytes;
        let dialect = record.dialect;
        let is_simple = dialect.separator.bytes().len() == 1 && !dialect.has_backslashes;
        let mut start = Some(record.end).filter(|&start| start < bytes.len())?;
        (record.start, record.flaw) = (start, None);
        record.lines = record.lines.end..record.lines.end + 1;
        record.fields.clear();
        loop {
            while dialect.is_padded && bytes.get(start) == Some(&b' ') {
                start += 1;
            }
            let is_quoted = bytes.get(start) == Some(&dialect.quote);
            let mut end =
                stops.first_from(if is_quoted { pass_quoted(record, start) } else { start });
            while !is_simple && is_false_stop(bytes, end, &dialect) {
                end = stops.first_from(end + 1);
            }
            if bytes.get(end).is_none_or(|&stop| stop == b'\n') {
                let is_crlf = end > start && end < bytes.len() && bytes[end - 1] == b'\r';
                record.fields.push([start, end - usize::from(is_crlf)]);
                record.end = bytes.len().min(end + 1);
                return Some(record);
            }
            record.fields.push([start, end]);
            start = end + dialect.separator.bytes().len();
        }
    }
}

fn is_false_stop(bytes: &[u8], at: usize, dialect: &Dialect) -> bool {
    let (before, rest) = bytes.split_at(at);
    rest.first().is_some_and(|&byte| byte != b'\n')
        && (!rest.starts_with(dialect.separator.bytes()) || dialect.escapes_next(before))
}

/// Returns where to look for the field's end.
#[inline]
fn pass_quoted(record: &mut Record, opening: usize) -> usize {
    let rest = &record.bytes[opening..];
    let place = record.origin + opening;
    match closing(rest, &record.dialect) {
        Some(ClosingQuote { after, line_breaks, is_proper: true }) => {
            record.lines.end += line_breaks;
            opening + after
        }
        Some(ClosingQuote { after, line_breaks: 0, .. }) => {
            record.flaw.get_or_insert(Flaw::Stray(place + after - 1));
            opening + after
        }
        _ => {
            record.flaw = Some(Flaw::Unclosed(place));
            opening + memchr::memchr(b'\n', rest).unwrap_or(rest.len())
        }
    }
}

pub(super) struct ClosingQuote {
    /// Just past the closing quote.
    pub after: usize,
    pub line_breaks: usize,
    /// The field ends there.
    pub is_proper: bool,
}

/// Where the quote at the start of `bytes` closes.
#[inline]
pub(super) fn closing(bytes: &[u8], dialect: &Dialect) -> Option<ClosingQuote> {
    let mut after = 1;
    let mut line_breaks = 0;
    loop {
        let found = after + memchr::memchr2(dialect.quote, b'\n', &bytes[after..])?;
        after = found + 1;
        line_breaks += usize::from(bytes[found] == b'\n');
        if line_breaks > 0 && found > LONGEST_QUOTED {
            return None;
        } else if bytes[found] == b'\n' || dialect.escapes_next(&bytes[..found]) {
            continue;
        } else if bytes.get(after) == Some(&dialect.quote) {
            after += 1;
            continue;
        }
        let mut rest = &bytes[after..];
        while let Some(later) =
            rest.strip_prefix(b" ").filter(|_| dialect.separator.bytes() != b" ")
        {
            rest = later;
        }
        let is_proper = match (rest, dialect.separator.bytes()) {
            ([] | [b'\n', ..] | [b'\r', b'\n', ..], _) => true,
            ([next, ..], [separator]) => next == separator,
            (_, separator) => rest.starts_with(separator),
        };
        return Some(ClosingQuote { after, line_breaks, is_proper });
    }
}

/// Finds separators and newlines, 64 bytes at a time.
///
/// A field is usually a few bytes long, so one call of `memchr` for each would spend its time on
/// starting. Here one comparison serves all the fields in its block.
struct Stops<'a> {
    bytes: &'a [u8],
    separator: u8,
    block_start: usize,
    /// A bit for each stop in the block.
    found: u64,
}

impl<'a> Stops<'a> {
    fn new(bytes: &'a [u8], separator: u8) -> Self {
        let mut stops = Self { bytes, separator, block_start: 0, found: 0 };
        stops.load(0);
        stops
    }

    /// The end of the bytes counts as a stop.
    #[inline]
    fn first_from(&mut self, mut at: usize) -> usize {
        loop {
            if at - self.block_start >= 64 {
                self.load(at);
            }
            match self.found >> (at - self.block_start) {
                0 => at = self.block_start + 64,
                ahead => return at + ahead.trailing_zeros() as usize,
            }
        }
    }

    #[inline]
    fn load(&mut self, start: usize) {
        let rest = &self.bytes[start..];
        let mut last_block = [b'\n'; 64];
        let block: &[u8; 64] = rest.first_chunk().unwrap_or_else(|| {
            last_block[..rest.len()].copy_from_slice(rest);
            &last_block
        });
        let [separators, newlines] = [self.separator, b'\n'].map(u8x16::splat);
        (self.block_start, self.found) = (start, 0);
        for (index, &lane) in block.as_chunks::<16>().0.iter().enumerate() {
            let lane = u8x16::from_array(lane);
            let stops = lane.simd_eq(separators) | lane.simd_eq(newlines);
            self.found |= u64::from(stops.to_bitmask() as u16) << (16 * index);
        }
    }
}
