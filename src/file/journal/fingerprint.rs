//! Telling whether a text is the one that a journal was written against.
//!
//! Hashing a huge file at the first key would leave that key out of the journal for a minute. But an
//! address names the same bytes for good, so the hash of a file's start is worked out while it loads, and kept.

use crate::text::LineList;
use crate::text::store::Text;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};
use xxhash_rust::xxh3::Xxh3;

/// The hasher's state is kept after each stretch of this length.
const STRETCH: usize = 32 << 20;

/// By the address and the length of the text that each has read.
static HASHERS: Mutex<BTreeMap<(usize, usize), Xxh3>> = Mutex::new(BTreeMap::new());

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fingerprint {
    pub len: usize,
    hash: u128,
}

impl Fingerprint {
    pub fn of(text: &LineList) -> Self {
        let mut pieces = text.pieces();
        let first = pieces.next().unwrap_or(Text::EMPTY);
        let mut hasher = prepare(first);
        hasher.update(&first.bytes()[first.len() / STRETCH * STRETCH..]);
        pieces.for_each(|piece| hasher.update(piece.bytes()));
        Self { len: text.len(), hash: hasher.digest128() }
    }
}

/// Hashes the whole stretches at the start of a text, as far as that has not been done.
pub fn prepare(start: Text) -> Xxh3 {
    let hashers = || HASHERS.lock().unwrap_or_else(PoisonError::into_inner);
    let address = start.address();
    let known = hashers()
        .range((address, 0)..=(address, start.len()))
        .next_back()
        .map(|(key, it)| (key.1, it.clone()));
    let (mut done, mut hasher) = known.unwrap_or_default();
    for stretch in start.bytes()[done..].chunks_exact(STRETCH) {
        hasher.update(stretch);
        done += STRETCH;
        hashers().insert((address, done), hasher.clone());
    }
    hasher
}

#[cfg(test)]
#[test]
fn a_fingerprint_is_the_same_whatever_has_been_prepared() {
    let bytes = Vec::from_iter((0..STRETCH + 1000).map(|at| (at % 251) as u8));
    let text = LineList::from(&bytes[..]);
    for len in [bytes.len(), bytes.len(), STRETCH, 1000] {
        let start = text.slice(crate::text::ByteOffset(0)..crate::text::ByteOffset(len));
        assert_eq!(Fingerprint::of(&start).hash, xxhash_rust::xxh3::xxh3_128(&bytes[..len]));
    }
}
