//! Finding where a record starts, without reading from the top of the file.
//!
//! A line starts a record unless a quoted field runs across its start. Such a field must have opened
//! at the last odd run of quotes before the line, since quotes inside a field come in pairs. And it
//! must close properly. Both are quickly seen, and nearly every line fails one test or the other.
//!
//! ```text
//! 1,"a",2       the last quote before line 2 follows `a`, so it opens nothing: line 2 starts a record
//! 3,"b          the last quote before line 3 follows a comma, and closes properly:
//! c",4          line 3 may be inside a field, so look at line 2 instead
//! ```

use super::dialect::Dialect;
use super::records::{LONGEST_QUOTED, closing};
use crate::text::{ByteOffset, LineList};
use std::ops::Range;

/// Most questions are settled within this many bytes.
const GLANCE: usize = 1 << 10;
/// Room for the padding, the separator and the backslashes before a quote.
const MARGIN: usize = 256;
const MOST_STEPS: usize = 16;

#[derive(Clone, Copy)]
pub(super) struct Boundaries<'a> {
    pub text: &'a LineList,
    pub dialect: Dialect,
    /// Where the table starts.
    pub floor: ByteOffset,
    /// How long a field with line breaks may be.
    pub reach: usize,
}

impl Boundaries<'_> {
    /// A line start at or before `at` that certainly starts a record. `at` must start a line.
    pub fn before(&self, at: ByteOffset) -> ByteOffset {
        self.walk(at, self.floor, |field| self.text.line_start(self.text.line_at(field.start)))
    }

    /// The same at or after `at`, or else the end of the text.
    pub fn after(&self, at: ByteOffset) -> ByteOffset {
        self.walk(at, self.text.end(), |field| {
            self.text.line_start(self.text.line_at(field.end) + 1)
        })
    }

    /// If every value starts and ends with a line break, each closing quote may as well be an opening one,
    /// as far as the `edge` of the table. Reading from there is quicker than walking there. For drawing it
    /// is enough to guess that a quote at the start of a line is a closing one.
    fn walk(
        &self,
        mut at: ByteOffset,
        edge: ByteOffset,
        beyond: impl Fn(Range<ByteOffset>) -> ByteOffset,
    ) -> ByteOffset {
        for step in 0..2 * MOST_STEPS {
            let is_guessing = step >= MOST_STEPS && self.reach < LONGEST_QUOTED;
            match self.field_across(at) {
                Some(field) if !(is_guessing && self.text.is_line_start(field.start)) => {
                    at = beyond(field)
                }
                _ => return at.max(self.floor),
            }
        }
        edge.max(self.floor)
    }

    /// What may be a quoted field that runs across the start of a line.
    fn field_across(&self, at: ByteOffset) -> Option<Range<ByteOffset>> {
        let reaches = [GLANCE, self.reach + 2 * MARGIN];
        let opening = reaches.into_iter().find_map(|reach| self.opening_before(at, reach))??;
        let closed = reaches.into_iter().find_map(|reach| {
            let bytes = self.text.bytes(opening..opening + reach);
            closing(&bytes, &self.dialect)
                .filter(|it| bytes.len() < reach || it.after + MARGIN < reach)
        })?;
        Some(opening..opening + closed.after).filter(|field| closed.is_proper && field.end > at)
    }

    /// Where a field opens that may still be open at `at`. `None` if `reach` is too short to tell.
    fn opening_before(&self, at: ByteOffset, reach: usize) -> Option<Option<ByteOffset>> {
        let start = (at - reach).max(self.floor);
        let bytes = self.text.bytes(start..at.max(start));
        let is_at_floor = start == self.floor;
        match last_odd_quotes(&bytes, &self.dialect) {
            Some((index, _)) if index < MARGIN && !is_at_floor => None,
            Some((index, starts_field)) => Some(starts_field.then_some(start + index)),
            None => is_at_floor.then_some(None),
        }
    }
}

/// Where the last odd run of quotes starts, and whether a field starts there too.
#[inline]
pub(super) fn last_odd_quotes(mut before: &[u8], dialect: &Dialect) -> Option<(usize, bool)> {
    loop {
        let last = memchr::memrchr(dialect.quote, before)?;
        let len = before[..=last].iter().rev().take_while(|&&it| it == dialect.quote).count();
        before = &before[..last + 1 - len];
        if (len - usize::from(dialect.escapes_next(before))) % 2 == 1 {
            let padding = before.iter().rev().take_while(|&&it| it == b' ').count();
            let unpadded = &before[..before.len() - if dialect.is_padded { padding } else { 0 }];
            let starts_field = matches!(unpadded, [] | [.., b'\n'])
                || [before, unpadded].iter().any(|it| it.ends_with(dialect.separator.bytes()));
            return Some((before.len(), starts_field));
        }
    }
}
