//! Any number of cursors, each perhaps with a live mark.
//!
//! The list never changes, so panes, history entries and workers all share it. It is packed into
//! about three bytes a cursor, where a vector would take forty-eight. Nearly all work on it goes
//! from front to back, so packing costs little.

use super::cursor::Cursor;
use super::region::Region;
use crate::text::units::ByteOffset;
use crate::text::varint;
use serde::{Deserialize, Serialize};
use std::ops::Range;
use std::sync::Arc;

/// A lookup unpacks at most this many carets that it does not want.
const CHUNK: usize = 32;

/// A cursor, and the text that is marked from `anchor` up to it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caret {
    pub cursor: Cursor,
    /// The cursor's own offset if nothing is marked.
    pub anchor: ByteOffset,
    /// The cell of its row that Up and Down return to after passing a short line.
    pub goal: Option<usize>,
}

impl From<Cursor> for Caret {
    #[inline]
    fn from(cursor: Cursor) -> Self {
        Self { cursor, anchor: cursor.offset, goal: None }
    }
}

impl Caret {
    /// It marks from the start of `range` to the end, in whichever order those are.
    #[inline]
    pub fn marking(range: Range<ByteOffset>) -> Self {
        Self { cursor: range.end.into(), anchor: range.start, goal: None }
    }

    #[inline]
    pub fn range(self) -> Range<ByteOffset> {
        self.anchor.min(self.cursor.offset)..self.anchor.max(self.cursor.offset)
    }

    #[inline]
    pub fn mark(self) -> Option<Region> {
        let anchor = self.anchor;
        let head = self.cursor.offset;
        (anchor != head).then_some(Region::Text { anchor, head })
    }

    /// It marks other text, with the cursor on the same side.
    #[inline]
    pub fn moved_to(self, Range { start, end }: Range<ByteOffset>) -> Self {
        Self::marking(if self.cursor.offset < self.anchor { end..start } else { start..end })
    }

    /// Both as one, if they meet. `next` must not start before this one.
    ///
    /// Two marks that only touch stay apart, so the matches of `a` in `aa` are two.
    #[inline]
    fn merged(self, next: Self) -> Option<Self> {
        let ours = self.range();
        let theirs = next.range();
        let touches = ours.end == theirs.start
            && (ours.is_empty() || theirs.is_empty())
            && self.cursor.is_below == next.cursor.is_below;
        (theirs.start < ours.end || touches).then(|| match () {
            () if theirs.end <= ours.end => self,
            () if ours.is_empty() => next,
            () => self.moved_to(ours.start..theirs.end),
        })
    }
}

/// Carets in the order of the text. None meets another, and one of them is the main one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Carets(Arc<Packed>);

#[derive(Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct Packed {
    /// For each caret: the bytes since the one before, then its length with two flags. The flags say
    /// that it points backward, and that its cells and its goal follow.
    numbers: Vec<u8>,
    /// Where every [`CHUNK`]th caret is.
    chunks: Vec<DecodingPlace>,
    count: usize,
    has_marks: bool,
    main: Caret,
    last: Caret,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
struct DecodingPlace {
    in_numbers: usize,
    previous_end: ByteOffset,
}

impl Carets {
    /// Sorts and merges. The main one is that which comes with `true`, or else the first.
    pub fn from_unsorted(mut carets: Vec<(Caret, bool)>) -> Self {
        carets.sort_by_key(|(caret, _)| (caret.range().start, caret.cursor.is_below));
        carets.into_iter().collect()
    }

    pub fn len(&self) -> usize {
        self.0.count
    }

    pub fn main(&self) -> Caret {
        self.0.main
    }

    pub fn first(&self) -> Caret {
        self.iter().next().unwrap_or_default()
    }

    pub fn last(&self) -> Caret {
        self.0.last
    }

    pub fn has_marks(&self) -> bool {
        self.0.has_marks
    }

    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Caret> {
        self.unpack(DecodingPlace::default())
    }

    /// Each caret, and whether it is the main one.
    #[inline]
    pub fn flagged(&self) -> impl Iterator<Item = (Caret, bool)> {
        let main = self.main().cursor;
        self.iter().map(move |caret| (caret, caret.cursor == main && caret == self.main()))
    }

    /// Those that lie in `range` or touch it.
    pub fn within(&self, range: Range<ByteOffset>) -> impl Iterator<Item = Caret> {
        let chunks = &self.0.chunks;
        let passed = chunks.partition_point(|place| place.previous_end < range.start);
        self.unpack(chunks.get(passed.saturating_sub(1)).copied().unwrap_or_default())
            .skip_while(move |caret| caret.range().end < range.start)
            .take_while(move |caret| caret.range().start <= range.end)
    }

    /// With `new` as the main one.
    pub fn with(&self, new: Caret) -> Self {
        let key = |caret: &Caret| (caret.range().start, caret.cursor.is_below);
        let old = || self.iter().map(|caret| (caret, false));
        let is_before = |(caret, _): &(Caret, bool)| key(caret) <= key(&new);
        let before = old().take_while(is_before);
        before.chain([(new, true)]).chain(old().skip_while(is_before)).collect()
    }

    /// Without `old`, unless that is the only one. If it was the main one, a neighbour now is.
    pub fn without(&self, old: Caret) -> Self {
        let before = self.iter().take_while(|&caret| caret != old).last();
        let main = Some(self.main()).filter(|&main| main != old).or(before);
        let rest = self.iter().filter(|&caret| caret != old || self.len() == 1);
        rest.map(|caret| (caret, Some(caret) == main)).collect()
    }

    pub fn unmarked(&self) -> Self {
        match self.has_marks() {
            true => Self::from_iter(self.flagged().map(|(it, main)| (it.cursor.into(), main))),
            false => self.clone(),
        }
    }

    #[inline]
    fn unpack(&self, mut place: DecodingPlace) -> impl Iterator<Item = Caret> {
        std::iter::from_fn(move || {
            let mut number = || varint::read(&self.0.numbers, &mut place.in_numbers);
            let start = place.previous_end + number()?;
            let flagged_len = number()?;
            let end = start + (flagged_len >> 2);
            let mut caret =
                Caret::marking(if flagged_len & 2 == 0 { start..end } else { end..start });
            if flagged_len & 1 == 1 {
                let cells = number()?;
                (caret.cursor.cells, caret.cursor.is_below) = (cells >> 1, cells & 1 == 1);
                caret.goal = number()?.checked_sub(1);
            }
            place.previous_end = end;
            Some(caret)
        })
    }
}

/// As [`CaretsBuilder`] takes them.
impl FromIterator<(Caret, bool)> for Carets {
    fn from_iter<I: IntoIterator<Item = (Caret, bool)>>(carets: I) -> Self {
        let mut builder = CaretsBuilder::default();
        carets.into_iter().for_each(|(caret, is_main)| builder.push(caret, is_main));
        builder.finish()
    }
}

#[derive(Default)]
pub struct CaretsBuilder {
    packed: Packed,
    /// The latest caret, with which the next may yet merge.
    open: Option<(Caret, bool)>,
}

impl CaretsBuilder {
    /// Carets must come in the order of their starts. The first is the main one, if no other is.
    #[inline]
    pub fn push(&mut self, caret: Caret, is_main: bool) {
        if let Some((open, was_main)) = &mut self.open
            && let Some(merged) = open.merged(caret)
        {
            (*open, *was_main) = (merged, *was_main || is_main);
        } else if let Some((done, was_main)) = self.open.replace((caret, is_main)) {
            self.pack(done, was_main);
        }
    }

    pub fn is_empty(&self) -> bool {
        self.open.is_none()
    }

    pub fn finish(mut self) -> Carets {
        let (last, is_main) = self.open.unwrap_or_default();
        self.pack(last, is_main);
        self.packed.numbers.shrink_to_fit();
        Carets(self.packed.into())
    }

    #[inline]
    fn pack(&mut self, caret: Caret, is_main: bool) {
        let Packed { numbers, chunks, count, has_marks, main, last } = &mut self.packed;
        let range = caret.range();
        let previous_end = last.range().end;
        if count.is_multiple_of(CHUNK) {
            chunks.push(DecodingPlace { in_numbers: numbers.len(), previous_end });
        }
        let Cursor { offset, cells, is_below } = caret.cursor;
        let has_more = cells > 0 || is_below || caret.goal.is_some();
        let flags = usize::from(offset < caret.anchor) << 1 | usize::from(has_more);
        varint::push(numbers, range.start - previous_end);
        varint::push(numbers, (range.end - range.start) << 2 | flags);
        if has_more {
            varint::push(numbers, cells << 1 | usize::from(is_below));
            varint::push(numbers, caret.goal.map_or(0, |goal| goal.saturating_add(1)));
        }
        if is_main || *count == 0 {
            *main = caret;
        }
        (*count, *has_marks, *last) = (*count + 1, *has_marks || !range.is_empty(), caret);
    }
}
