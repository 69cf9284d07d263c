//! Where the small edits inside one large change are.
//!
//! Cutting a column from a million rows is one change, but a place between two rows' edits must
//! move only by the edits above it. Each edit is kept as three small numbers: the bytes skipped, the
//! bytes removed and the bytes inserted. That is about three bytes an edit, where a list of ranges
//! would take thirty-two.

use crate::text::varint;
use serde::{Deserialize, Serialize};
use std::cell::Cell;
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
    chunks: Vec<PackedEdits>,
    /// Where the last edit ends in the old text.
    old_end: usize,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct PackedEdits {
    /// Where its first edit starts: in the old text, and in the new.
    start: [usize; 2],
    numbers: Vec<u8>,
}

/// A place between two edits of a map.
#[derive(Clone, Copy, Default)]
pub struct MapPlace {
    chunk: usize,
    in_numbers: usize,
    /// Where the edit before it ends: in the old text, and in the new.
    ends: [usize; 2],
}

impl EditMap {
    /// The map in which each of `ranges` gives way to `len` bytes, and where the first one starts.
    pub fn uniform(ranges: impl Iterator<Item = Range<usize>>, len: usize) -> (usize, Self) {
        let mut map = Self::default();
        let mut origin = None;
        let mut new_end = 0;
        for range in ranges {
            let origin = *origin.get_or_insert(range.start);
            let [start, end] =
                [range.start, range.end].map(|at| at.saturating_sub(origin).max(map.old_end));
            let new_start = new_end + (start - map.old_end);
            new_end = new_start + len;
            map.push(Edit { old: start..end, new: new_start..new_end });
        }
        (origin.unwrap_or(0), map)
    }

    /// About how much memory it takes.
    #[inline]
    pub fn size(&self) -> usize {
        self.chunks.len() * CHUNK
    }

    /// Edits must come in order.
    #[inline]
    pub(super) fn push(&mut self, Edit { old, new }: Edit) {
        if self.chunks.last().is_none_or(|chunk| chunk.numbers.len() >= CHUNK) {
            let numbers = Vec::with_capacity(if self.chunks.is_empty() { 0 } else { CHUNK + 30 });
            self.chunks.push(PackedEdits { start: [old.start, new.start], numbers });
            self.old_end = old.start;
        }
        let Some(PackedEdits { numbers, .. }) = self.chunks.last_mut() else { return };
        for number in [old.start - self.old_end, old.len(), new.len()] {
            varint::push(numbers, number);
        }
        self.old_end = old.end;
    }

    /// Adds the edits of a later change, which starts this far on in the old text and in the new.
    pub(super) fn append(&mut self, later: Self, distances: [usize; 2]) {
        self.chunks.extend(later.chunks.into_iter().map(|PackedEdits { start, numbers }| {
            PackedEdits { start: [0, 1].map(|side| start[side] + distances[side]), numbers }
        }));
        self.old_end = later.old_end + distances[0];
    }

    #[inline]
    pub fn edits(&self) -> impl Iterator<Item = Edit> {
        let mut place = MapPlace::default();
        std::iter::from_fn(move || self.read(&mut place, false))
    }

    /// The edits from the first that reaches `offset` of the old text. For an undo, `is_inverted`
    /// swaps the old text and the new.
    ///
    /// `last` remembers the place, so that looking up a million offsets in order reads the map once.
    #[inline]
    pub fn edits_from(
        &self,
        offset: usize,
        is_inverted: bool,
        last: &Cell<MapPlace>,
    ) -> impl Iterator<Item = Edit> + use<'_> {
        let side = usize::from(is_inverted);
        let mut place = last.get();
        let starts_before = |chunk: &PackedEdits| chunk.start[side] < offset;
        if place.ends[side] >= offset || self.chunks.get(place.chunk + 2).is_some_and(starts_before)
        {
            place = self.start_of(self.chunks.partition_point(starts_before).saturating_sub(1));
        }
        let mut ahead = place;
        while self.read(&mut ahead, is_inverted).is_some_and(|edit| edit.old.end < offset) {
            place = ahead;
        }
        last.set(place);
        std::iter::from_fn(move || self.read(&mut place, is_inverted))
    }

    /// This map and then `next` as one, if each edit of `next` touches the new text of one of ours.
    /// `starts` says where the two begin in the text that lies between them.
    ///
    /// So it is when a second key is typed at the same cursors.
    pub fn followed_by(&self, next: &Self, starts: [usize; 2]) -> Option<Self> {
        let mut both = Self::default();
        let mut later = next.edits();
        let mut done = 0;
        let origin = starts[0].min(starts[1]);
        let [ours, theirs] = starts.map(|start| move |at: usize| at + start - origin);
        for first in self.edits() {
            let second = later.next()?;
            let made = ours(first.new.start)..ours(first.new.end);
            let taken = theirs(second.old.start)..theirs(second.old.end);
            let whole = made.start.min(taken.start)..made.end.max(taken.end);
            if taken.start > made.end || made.start > taken.end || whole.start < done {
                return None;
            }
            let widened = |outer: Range<usize>, inner: Range<usize>| {
                outer.start - (inner.start - whole.start)..outer.end + (whole.end - inner.end)
            };
            both.push(Edit {
                old: widened(ours(first.old.start)..ours(first.old.end), made),
                new: widened(theirs(second.new.start)..theirs(second.new.end), taken),
            });
            done = whole.end;
        }
        later.next().is_none().then_some(both)
    }

    fn start_of(&self, chunk: usize) -> MapPlace {
        MapPlace {
            chunk,
            in_numbers: 0,
            ends: self.chunks.get(chunk).map_or([0; 2], |it| it.start),
        }
    }

    #[inline]
    fn read(&self, place: &mut MapPlace, is_inverted: bool) -> Option<Edit> {
        if place.in_numbers == self.chunks.get(place.chunk)?.numbers.len() {
            *place = self.start_of(place.chunk + 1);
        }
        let numbers = &self.chunks.get(place.chunk)?.numbers;
        let mut number = || varint::read(numbers, &mut place.in_numbers);
        let skipped = number()?;
        let lens = [number()?, number()?];
        let [old, new] = [0, 1].map(|side| {
            let start = place.ends[side].saturating_add(skipped);
            start..start.saturating_add(lens[side])
        });
        place.ends = [old.end, new.end];
        Some(if is_inverted { Edit { old: new, new: old } } else { Edit { old, new } })
    }
}
