//! Where the small edits inside one large change are.
//!
//! Cutting a column from a million rows is one change, but a place between two rows' edits must
//! move only by the edits above it. Each edit is kept as three small numbers: the bytes skipped, the
//! bytes removed and the bytes inserted. That is about three bytes an edit, where a list of ranges
//! would take thirty-two.

use serde::{Deserialize, Serialize};
use std::ops::Range;

/// A lookup decodes at most about this many bytes.
const CHUNK: usize = 2 << 10;

/// The bytes `old` gave way to the bytes `new`. Both count from the start of the whole change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub old: Range<usize>,
    pub new: Range<usize>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct EditMap {
    chunks: Vec<Chunk>,
    /// Where the last edit ends in the old text.
    old_end: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Chunk {
    /// Where its first edit starts: in the old text, and in the new.
    start: [usize; 2],
    numbers: Vec<u8>,
}

impl EditMap {
    /// Edits must come in order.
    #[inline]
    pub(super) fn push(&mut self, Edit { old, new }: Edit) {
        if self.chunks.last().is_none_or(|chunk| chunk.numbers.len() >= CHUNK) {
            self.chunks.push(Chunk { start: [old.start, new.start], numbers: Vec::new() });
            self.old_end = old.start;
        }
        let Some(Chunk { numbers, .. }) = self.chunks.last_mut() else { return };
        // Seven bits to a byte. The eighth says that more follow.
        for mut number in [old.start - self.old_end, old.len(), new.len()] {
            while number >= 0x80 {
                numbers.push(number as u8 | 0x80);
                number >>= 7;
            }
            numbers.push(number as u8);
        }
        self.old_end = old.end;
    }

    /// The edits in order, from one that starts before `offset` of the old text if any does.
    /// For an undo, `is_inverted` swaps the old text and the new.
    pub fn edits_near(&self, offset: usize, is_inverted: bool) -> impl Iterator<Item = Edit> {
        let before = self.chunks.partition_point(|it| it.start[usize::from(is_inverted)] < offset);
        let edits = self.chunks[before.saturating_sub(1)..].iter().flat_map(Chunk::edits);
        edits.map(move |Edit { old, new }| match is_inverted {
            true => Edit { old: new, new: old },
            false => Edit { old, new },
        })
    }
}

impl Chunk {
    fn edits(&self) -> impl Iterator<Item = Edit> {
        let seven_bits = |number: usize, byte: &u8| number << 7 | usize::from(byte & 0x7f);
        let groups = self.numbers.split_inclusive(|&byte| byte < 0x80);
        let mut numbers = groups.map(move |bytes| bytes.iter().rev().fold(0, seven_bits));
        let mut ends = self.start;
        std::iter::from_fn(move || {
            let (skipped, lens) = (numbers.next()?, [numbers.next()?, numbers.next()?]);
            let [old, new] = [0, 1].map(|side| {
                let start = ends[side].saturating_add(skipped);
                start..start.saturating_add(lens[side])
            });
            ends = [old.end, new.end];
            Some(Edit { old, new })
        })
    }
}
