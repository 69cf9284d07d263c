//! Finding a private file's own text in what is about to be journalled.
//!
//! The journal knows the base's text by its addresses. But an edit of many lines copies the short
//! stretches between its changes, a sort copies short lines, and a shell command copies everything.
//! A copy has a new address, and would be written out as text. So for a private file, each new
//! stretch is also looked up by its bytes, and what the base holds is written as its place there.
//!
//! No four bytes in a row that the base holds then reach the journal, however they were copied.

use crate::base::{Result, memory};
use crate::text::LineList;
use crate::text::store::spelling;
use std::collections::hash_map::Entry;
use std::ops::Range;

/// Text is looked up by this many bytes. Fewer would often match new text by chance.
const KEY_LEN: usize = 4;
/// How far from the end of the last match the next one is looked for first.
const NEARBY: usize = 128;

type LookupKey = [u8; KEY_LEN];

/// A part of some bytes.
#[derive(Debug, PartialEq)]
pub(super) enum Stretch {
    /// The base holds it at these offsets.
    Old(Range<usize>),
    /// It is this range of the bytes.
    New(Range<usize>),
}

pub(super) struct BaseIndex {
    /// The base's pieces, each with its offset. Spelled ones are left out, since a character that
    /// pointed to one would take its spelling.
    pieces: Vec<(usize, &'static [u8])>,
    /// Where each key that has been looked up first occurs, if anywhere.
    first_places: foldhash::HashMap<LookupKey, Option<usize>>,
    last_match_end: usize,
}

impl BaseIndex {
    pub fn of(base: &LineList) -> Self {
        let mut pieces = Vec::new();
        let mut offset = 0;
        for piece in base.pieces() {
            if spelling::of(piece).is_none() {
                pieces.push((offset, piece.bytes()));
            }
            offset += piece.len();
        }
        Self { pieces, first_places: Default::default(), last_match_end: 0 }
    }

    /// Finds the keys of all `stretches` in one pass over the base. Indexing the whole base instead
    /// would cost a small edit of a large file seconds, and many times the file's size in memory.
    pub fn look_up<'a>(&mut self, stretches: impl Iterator<Item = &'a [u8]>) -> Result {
        let mut sought = foldhash::HashSet::<LookupKey>::default();
        let mut granted = 1 << 18;
        for key in stretches.flat_map(<[u8]>::array_windows) {
            if let Entry::Vacant(unknown) = self.first_places.entry(*key) {
                unknown.insert(None);
                sought.insert(*key);
                if sought.len() > granted {
                    granted *= 2;
                    memory::ensure_room(granted * 64, "keeping its private text out")?;
                }
            }
        }
        for &(offset, bytes) in &self.pieces {
            for (index, key) in bytes.array_windows().enumerate() {
                if sought.is_empty() {
                    return Ok(());
                } else if sought.contains(key) {
                    sought.remove(key);
                    self.first_places.insert(*key, Some(offset + index));
                }
            }
        }
        Ok(())
    }

    /// Divides `bytes`, which have been looked up, into parts.
    pub fn divide(&mut self, bytes: &[u8]) -> Vec<Stretch> {
        let mut parts = Vec::new();
        let mut done = 0;
        let mut at = 0;
        while at < bytes.len() {
            // The last bytes of a copy may match only together with some that are done already.
            let overlaps = if at == done { 0..KEY_LEN.min(at + 1) } else { 0..1 };
            let found = overlaps.into_iter().find_map(|overlap| {
                let place = self.find(&bytes[at - overlap..])?;
                Some(place.start + overlap..place.end)
            });
            let Some(place) = found else {
                at += 1;
                continue;
            };
            if done < at {
                parts.push(Stretch::New(done..at));
            }
            at += place.len();
            done = at;
            self.last_match_end = place.end;
            parts.push(Stretch::Old(place));
        }
        if done < at {
            parts.push(Stretch::New(done..at));
        }
        parts
    }

    /// Where the base holds the start of `bytes`. Edits mostly keep the order of the text, so a match near
    /// the last one is usually the longer.
    fn find(&self, bytes: &[u8]) -> Option<Range<usize>> {
        let key: &LookupKey = bytes.first_chunk()?;
        let first_place = (*self.first_places.get(key)?)?;
        let from = self.last_match_end.saturating_sub(NEARBY);
        let nearby = self.bytes_from(from);
        let near_places = memchr::memmem::find_iter(&nearby[..nearby.len().min(2 * NEARBY)], key);
        let matched = |place: usize| {
            let pairs = self.bytes_from(place).iter().zip(bytes);
            place..place + pairs.take_while(|(old, new)| old == new).count()
        };
        let places = near_places.map(|index| from + index).chain([first_place]);
        places.map(matched).max_by_key(Range::len)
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
        let mut index = BaseIndex::of(&base[..].into());
        index.look_up([&bytes[..]].into_iter()).unwrap();
        for part in index.divide(&bytes) {
            match &part {
                Stretch::Old(place) => rebuilt.extend(&base[place.clone()]),
                Stretch::New(range) => rebuilt.extend(&bytes[range.clone()]),
            }
            is_new.resize(rebuilt.len(), matches!(part, Stretch::New(_)));
        }
        assert_eq!(rebuilt, bytes);
        for (key, is_new) in bytes.windows(KEY_LEN).zip(is_new.windows(KEY_LEN)) {
            assert!(!is_new.contains(&true) || !base.windows(KEY_LEN).any(|old| old == key));
        }
    }
}
