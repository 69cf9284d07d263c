//! A set of line numbers, one bit to a line.
//!
//! A filter may show every other line of millions, so a list of ranges could be large. The bits take
//! an eighth of a byte a line whatever is shown, and counts kept beside them find the Nth line at once.

use crate::text::units::LineNo;
use std::ops::Range;
use std::sync::Arc;

/// How many words one count stands for.
const BLOCK: usize = 8;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineSet(Arc<CountedBits>);

#[derive(Debug, PartialEq, Eq)]
struct CountedBits {
    bits: LineBits,
    /// How many lines lie before each block of words, and last how many there are in all.
    before: Vec<usize>,
    end: LineNo,
}

/// A set that is being made.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LineBits(Vec<u64>);

impl LineBits {
    #[inline]
    pub fn insert(&mut self, lines: Range<LineNo>) {
        for at in (lines.start.0..lines.end.0).step_by(64) {
            self.put(at, u64::MAX, lines.end.0 - at);
        }
    }

    /// Adds those of `lines` that are in `set`, numbered from `first`.
    pub fn copy(&mut self, set: &LineSet, lines: Range<LineNo>, first: LineNo) {
        let len = lines.end.0.min(64 * set.0.bits.0.len()).saturating_sub(lines.start.0);
        for done in (0..len).step_by(64) {
            self.put(first.0 + done, set.0.bits.get(lines.start.0 + done), len - done);
        }
    }

    /// Keeps the lines that are in `other`, or with `is_wanted` false those that are not.
    pub fn keep(&mut self, other: &Self, is_wanted: bool) {
        let flip = if is_wanted { 0 } else { u64::MAX };
        self.0.iter_mut().enumerate().for_each(|(index, word)| *word &= other.word(index) ^ flip);
    }

    /// The set of those that lie before `end`.
    pub fn finish(mut self, end: LineNo) -> LineSet {
        self.0.resize(end.0 / 64 + 1, 0);
        self.0[end.0 / 64] &= (1 << (end.0 % 64)) - 1;
        let mut before = vec![0];
        for block in self.0.chunks(BLOCK) {
            before.push(before[before.len() - 1] + ones(block));
        }
        LineSet(Arc::new(CountedBits { bits: self, before, end }))
    }

    #[inline]
    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    /// The 64 bits from `at` on.
    #[inline]
    fn get(&self, at: usize) -> u64 {
        let pair = u128::from(self.word(at / 64 + 1)) << 64 | u128::from(self.word(at / 64));
        (pair >> (at % 64)) as u64
    }

    /// Adds the first `len` of `bits`, 64 at most.
    #[inline]
    fn put(&mut self, at: usize, bits: u64, len: usize) {
        let pair = (u128::from(bits) & ((1 << len.min(64)) - 1)) << (at % 64);
        if self.0.len() < at / 64 + 2 {
            self.0.resize(at / 64 + 2, 0);
        }
        self.0[at / 64] |= pair as u64;
        self.0[at / 64 + 1] |= (pair >> 64) as u64;
    }
}

fn ones(words: &[u64]) -> usize {
    words.iter().map(|word| word.count_ones() as usize).sum()
}

impl LineSet {
    /// How many lines it is a choice of.
    pub fn end(&self) -> LineNo {
        self.0.end
    }

    pub fn count(&self) -> usize {
        self.0.before[self.0.before.len() - 1]
    }

    #[inline]
    pub fn contains(&self, line: LineNo) -> bool {
        self.0.bits.word(line.0 / 64) >> (line.0 % 64) & 1 == 1
    }

    /// How many of its lines lie before `line`.
    pub fn rank(&self, line: LineNo) -> usize {
        let CountedBits { bits: LineBits(words), before, .. } = &*self.0;
        let index = line.0 / 64;
        let Some(word) = words.get(index) else { return self.count() };
        let in_word = (word & ((1 << (line.0 % 64)) - 1)).count_ones() as usize;
        before[index / BLOCK] + ones(&words[index - index % BLOCK..index]) + in_word
    }

    /// The line that has `rank` of its lines before it.
    pub fn nth(&self, rank: usize) -> Option<LineNo> {
        let CountedBits { bits: LineBits(words), before, .. } = &*self.0;
        let block = before.partition_point(|&count| count <= rank) - 1;
        let mut left = rank - before[block];
        for (index, &word) in words.iter().enumerate().skip(block * BLOCK) {
            match left.checked_sub(word.count_ones() as usize) {
                Some(still_left) => left = still_left,
                None => {
                    let without_earlier = (0..left).fold(word, |word, _| word & (word - 1));
                    return Some(LineNo(64 * index + without_earlier.trailing_zeros() as usize));
                }
            }
        }
        None
    }

    /// Its first line from `line` on.
    pub fn first_from(&self, line: LineNo) -> Option<LineNo> {
        match self.0.bits.get(line.0) {
            0 => self.nth(self.rank(line)),
            near => Some(line + near.trailing_zeros() as usize),
        }
    }

    pub fn last_before(&self, line: LineNo) -> Option<LineNo> {
        self.nth(self.rank(line).checked_sub(1)?)
    }

    pub fn count_in(&self, lines: &Range<LineNo>) -> usize {
        self.rank(lines.end).saturating_sub(self.rank(lines.start))
    }

    pub fn holds_all(&self, lines: &Range<LineNo>) -> bool {
        match lines.end - lines.start {
            1 => self.contains(lines.start),
            len => self.count_in(lines) == len,
        }
    }

    /// Its unbroken stretches within `lines`.
    pub fn stretches(&self, mut lines: Range<LineNo>) -> impl Iterator<Item = Range<LineNo>> {
        std::iter::from_fn(move || {
            let start = self.first_from(lines.start).filter(|&start| start < lines.end)?;
            let mut end = start;
            while let more @ 1.. = self.0.bits.get(end.0).trailing_ones()
                && end < lines.end
            {
                end += more as usize;
            }
            lines.start = end;
            Some(start..end.min(lines.end))
        })
    }
}

#[cfg(test)]
#[test]
fn a_line_set_answers_as_a_list_of_its_lines_would() {
    for seed in 0..50 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut bits = LineBits::default();
        let mut lines = Vec::new();
        let mut at = 0;
        while at < 3000 {
            let start = at + random.usize(1..[3, 90, 1200][seed as usize % 3]);
            at = start + random.usize(1..[150, 4][seed as usize % 2]);
            bits.insert(LineNo(start)..LineNo(at));
            lines.extend((start..at).map(LineNo));
        }
        let mut shifted = LineBits::default();
        let set = bits.finish(LineNo(at));
        shifted.copy(&set, LineNo(0)..LineNo(at), LineNo(7));
        let shifted = shifted.finish(LineNo(at + 7));
        for line in (0..at + 70).map(LineNo) {
            let rank = lines.partition_point(|&it| it < line);
            assert_eq!((set.rank(line), set.first_from(line)), (rank, lines.get(rank).copied()));
            assert_eq!(set.nth(rank), lines.get(rank).copied());
            assert_eq!(shifted.contains(line + 7), lines.get(rank) == Some(&line));
        }
        let listed = set.stretches(LineNo(0)..LineNo(at)).flat_map(|it| it.start.0..it.end.0);
        assert!(listed.map(LineNo).eq(lines));
    }
}
