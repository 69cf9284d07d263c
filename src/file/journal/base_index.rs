//! Finding a private file's own text in what is about to be journalled.
//!
//! The journal knows the base's text by its addresses. But an edit of many lines copies the short
//! stretches between its changes, a sort copies short lines, and a shell command copies everything.
//! A copy has a new address, and would be written out as text. So for a private file, each new
//! stretch is also looked up by its bytes, and what the base holds is written as its place there.
//!
//! No four bytes in a row that the base holds then reach the journal, however they were copied.

use crate::base::{Result, memory};
use crate::text::{LineList, spelling};
use std::ops::Range;

/// Text is looked up by this many bytes. Fewer would often match new text by chance.
pub(super) const KEY_LEN: usize = 4;
/// How far from the end of the last match the next one is looked for first.
const NEARBY: usize = 128;

type Key = [u8; KEY_LEN];

/// A part of some bytes.
#[derive(Debug, PartialEq)]
pub(super) enum Part {
    /// The base holds it at these offsets.
    Old(Range<usize>),
    /// It is this range of the bytes.
    New(Range<usize>),
}

pub(super) struct BaseIndex {
    base: LineList,
    /// The base's pieces, each with its offset. Spelled ones are left out, since a character that
    /// pointed to one would take its spelling.
    pieces: Vec<(usize, &'static [u8])>,
    /// Where each key first occurs. It is made when it is first needed, which for typing is never.
    first_places: Option<foldhash::HashMap<Key, usize>>,
    last_match_end: usize,
}

impl BaseIndex {
    pub fn of(base: LineList) -> Self {
        Self { base, pieces: Vec::new(), first_places: None, last_match_end: 0 }
    }

    /// Divides `bytes` into parts. A match counts only if it has at least `shortest` bytes.
    pub fn divide(&mut self, bytes: &[u8], shortest: usize) -> Result<Vec<Part>> {
        if bytes.len() >= shortest && self.first_places.is_none() {
            self.build()?;
        }
        let mut parts = Vec::new();
        let mut done = 0;
        let mut at = 0;
        while at < bytes.len() {
            // The last bytes of a copy may match only together with some that are done already.
            let overlaps = if at == done { 0..KEY_LEN.min(at + 1) } else { 0..1 };
            let found = overlaps.into_iter().find_map(|overlap| {
                let place = self.find(&bytes[at - overlap..], shortest)?;
                Some(place.start + overlap..place.end)
            });
            let Some(place) = found else {
                at += 1;
                continue;
            };
            if done < at {
                parts.push(Part::New(done..at));
            }
            at += place.len();
            done = at;
            self.last_match_end = place.end;
            parts.push(Part::Old(place));
        }
        if done < at {
            parts.push(Part::New(done..at));
        }
        Ok(parts)
    }

    fn build(&mut self) -> Result {
        let mut first_places = foldhash::HashMap::<Key, usize>::default();
        let mut offset = 0;
        let mut granted = 1 << 18;
        self.pieces.clear();
        for piece in self.base.pieces() {
            if spelling::of(piece).is_none() {
                self.pieces.push((offset, piece.bytes()));
                for (index, key) in piece.bytes().array_windows().enumerate() {
                    first_places.entry(*key).or_insert(offset + index);
                    if first_places.len() > granted {
                        granted *= 2;
                        memory::ensure_room(granted * 48, "keeping its private text out")?;
                    }
                }
            }
            offset += piece.len();
        }
        self.first_places = Some(first_places);
        Ok(())
    }

    /// Where the base holds the start of `bytes`. Edits mostly keep the order of the text, so a match near
    /// the last one is usually the longer.
    fn find(&self, bytes: &[u8], shortest: usize) -> Option<Range<usize>> {
        let key: &Key = bytes.first_chunk()?;
        let first_place = *self.first_places.as_ref()?.get(key)?;
        let from = self.last_match_end.saturating_sub(NEARBY);
        let nearby = self.bytes_from(from);
        let near_places = memchr::memmem::find_iter(&nearby[..nearby.len().min(2 * NEARBY)], key);
        let matched = |place: usize| {
            let pairs = self.bytes_from(place).iter().zip(bytes);
            place..place + pairs.take_while(|(old, new)| old == new).count()
        };
        let places = near_places.map(|index| from + index).chain([first_place]);
        places.map(matched).max_by_key(Range::len).filter(|place| place.len() >= shortest)
    }

    /// From an offset of the base to the end of its piece.
    fn bytes_from(&self, offset: usize) -> &'static [u8] {
        let earlier = &self.pieces[..self.pieces.partition_point(|&(start, _)| start <= offset)];
        earlier.last().and_then(|&(start, bytes)| bytes.get(offset - start..)).unwrap_or_default()
    }
}

#[cfg(test)]
#[test]
fn the_parts_give_the_bytes_back_and_leave_nothing_of_the_base_as_text() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let mut some =
            |len| Vec::from_iter((0..random.usize(..len)).map(|_| random.u8(b'a'..b'e')));
        let base = some(200);
        let bytes = some(80);
        let mut rebuilt = Vec::<u8>::new();
        let mut is_new = Vec::new();
        for part in BaseIndex::of(base[..].into()).divide(&bytes, KEY_LEN).unwrap() {
            match &part {
                Part::Old(place) => rebuilt.extend(&base[place.clone()]),
                Part::New(range) => rebuilt.extend(&bytes[range.clone()]),
            }
            is_new.resize(rebuilt.len(), matches!(part, Part::New(_)));
        }
        assert_eq!(rebuilt, bytes);
        for (key, is_new) in bytes.windows(KEY_LEN).zip(is_new.windows(KEY_LEN)) {
            assert!(!is_new.contains(&true) || !base.windows(KEY_LEN).any(|old| old == key));
        }
    }
}
