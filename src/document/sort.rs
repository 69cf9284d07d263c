//! Sorting lines.

use super::block::Rows;
use super::change::open_last_line;
use super::{Document, sum};
use crate::base::{Progress, Result, memory};
use crate::text::{Block, Builder, ByteOffset, Column, LineList, LineNo};
use std::borrow::Cow;
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct SortOrder {
    /// By the first number in the key. Keys without one come first.
    pub numeric: bool,
    pub reverse: bool,
    /// Of lines with equal keys, only the first is kept.
    pub unique: bool,
}

struct Keyed {
    /// Decides most comparisons without reading the text.
    rank: [u64; 2],
    key: Cow<'static, [u8]>,
    line: Range<ByteOffset>,
}

impl Keyed {
    fn new(key: Cow<'static, [u8]>, line: Range<ByteOffset>, numeric: bool) -> Self {
        if numeric {
            let number = sum::numbers(&key).next().and_then(|number| number.parse::<f64>().ok());
            // Flipping these bits makes the order of the integers that of the numbers.
            let rank = number
                .map(|number| (number + 0.0).to_bits())
                .map_or(0, |bits| if bits >> 63 == 0 { bits | 1 << 63 } else { !bits });
            // Digits settle the order of integers too long for a float to tell apart.
            let is_long = number.is_some_and(|number| number >= 2f64.powi(53));
            let digits = sum::numbers(&key).next().filter(|_| is_long).unwrap_or_default();
            return Self {
                rank: [rank, 0],
                key: digits.trim_start_matches('0').as_bytes().to_vec().into(),
                line,
            };
        }
        let mut first_bytes = [[0; 8]; 2];
        first_bytes.as_flattened_mut().iter_mut().zip(&*key).for_each(|(slot, byte)| *slot = *byte);
        Self { rank: first_bytes.map(u64::from_be_bytes), key, line }
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank).then_with(|| self.key.cmp(&other.key))
    }
}

/// Divides the lines at medians and sorts each part, so that it can report and be cancelled between.
fn sort_in_parts(
    all: &mut [Keyed],
    compare: impl Fn(&Keyed, &Keyed) -> Ordering + Copy,
    progress: &Progress,
) -> Result {
    const PART: usize = 1 << 19;
    let (total, mut done, mut parts) = (all.len(), 0, vec![all]);
    while let Some(part) = parts.pop() {
        progress.report(done, total)?;
        if part.len() <= PART {
            part.sort_unstable_by(compare);
            done += part.len();
        } else {
            let (lower, _, upper) = part.select_nth_unstable_by(part.len() / 2, compare);
            parts.extend([upper, lower]);
        }
    }
    Ok(())
}

impl Document {
    /// Sorts the marked lines, or else all, by their bytes. Lines with equal keys keep their order.
    pub fn sort_lines(&mut self, order: SortOrder, progress: &Progress) -> Result {
        self.ensure_writable()?;
        let lines = self.mark.map_or(self.all_lines(), |mark| self.lines_of(mark.region));
        let block =
            self.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() > 0);
        let columns = block.map_or(Column(0)..Column(usize::MAX), |block| block.columns);
        let rows = Rows::of_block(&Block { lines: lines.clone(), columns });
        memory::ensure_room(
            rows.count().saturating_mul(2 * size_of::<Keyed>()),
            "Sorting that many lines",
        )?;

        let mut keyed = Vec::with_capacity(rows.count());
        self.each_row(&rows, progress, |_, line, division| {
            keyed.push(Keyed::new(
                line.bytes(division.inner.clone()),
                line.start..line.end,
                order.numeric,
            ));
            Ok(())
        })?;
        let compare = |left: &Keyed, right: &Keyed| {
            let by_key = if order.reverse { right.compare(left) } else { left.compare(right) };
            by_key.then(left.line.start.cmp(&right.line.start))
        };
        sort_in_parts(&mut keyed, compare, progress)?;
        if order.unique {
            keyed.dedup_by(|next, kept| next.compare(kept).is_eq());
        }
        if keyed.len() == rows.count() && keyed.is_sorted_by_key(|keyed| keyed.line.start) {
            return Ok(());
        }
        let sorted =
            self.lines_in_order(keyed.iter().map(|keyed| keyed.line.clone()), &lines, progress)?;
        self.change(self.change_under_mark("sort", self.range_of(&lines), sorted))
    }

    /// Whole lines of `source` in a new order. The file ends with a delimiter only if it did.
    pub(super) fn lines_in_order(
        &self,
        order: impl Iterator<Item = Range<ByteOffset>>,
        source: &Range<LineNo>,
        progress: &Progress,
    ) -> Result<LineList> {
        let (text, mut output) = (self.text(), Builder::default());
        let has_open_end = source.end >= self.end_row() && text.is_unterminated();
        for (index, range) in order.enumerate() {
            progress.tick(index, source.end - source.start)?;
            text.runs(range.clone()).pieces().for_each(|piece| output.push_text(piece));
            if has_open_end && range.end == text.end() {
                output.push_list(self.delimiter().span());
            }
        }
        let mut lines = output.finish();
        if has_open_end {
            open_last_line(&mut lines);
        }
        Ok(lines)
    }
}
