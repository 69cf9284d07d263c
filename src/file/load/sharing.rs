//! Building a new text out of an old one, wherever the two agree.
//!
//! The new text is followed along the old until they differ. From there its bytes are stored, until
//! they come to a *landmark*: a short stretch of the old text, known by its hash. Following goes on from
//! there. Only the bytes since the last landmark or two are held, so a text of any length needs little memory.

use crate::file::encoding::decode::Decoded;
use crate::text::store::{Text, spelling};
use crate::text::{Builder, ByteOffset, LineList};
use std::ops::Range;

/// A hash knows only this many of the latest bytes, since each new one shifts it by a bit.
const LANDMARK: usize = u64::BITS as usize;
const MOST_LANDMARKS: usize = 1 << 16;
/// A shorter stretch is stored anew, which keeps the tree small.
const WORTH_SHARING: usize = 512;

pub(super) struct Sharing<'a> {
    old: &'a LineList,
    new: Builder,
    /// The part of the old text that is being followed, if one is.
    followed: Option<Range<ByteOffset>>,
    /// New bytes that may yet turn out to be old, and the hash of their end.
    pending: Vec<u8>,
    hash: u64,
    landmarks: Option<Landmarks>,
}

impl<'a> Sharing<'a> {
    pub fn new(old: &'a LineList) -> Self {
        let followed = Some(ByteOffset(0)..ByteOffset(0));
        Self {
            old,
            new: Builder::default(),
            followed,
            pending: Vec::new(),
            hash: 0,
            landmarks: None,
        }
    }

    pub fn take(&mut self, mut part: Decoded) {
        loop {
            if let Some(followed) = &mut self.followed {
                let len = agreeing(self.old, followed.end, &part);
                followed.end += len;
                if len == part.bytes().len() {
                    return;
                }
                self.new.push_list(&self.old.slice(followed.clone()));
                self.followed = None;
                if let Decoded::Plain(bytes) = &mut part {
                    *bytes = &bytes[len..];
                }
            }
            part = match part {
                Decoded::Plain(bytes) => match self.store_up_to_landmark(bytes) {
                    Some(rest) => Decoded::Plain(rest),
                    None => return,
                },
                Decoded::Spelled(text) => {
                    self.new.push_bytes(&std::mem::take(&mut self.pending));
                    return self.new.push_text(text);
                }
            };
        }
    }

    /// Returns what follows the landmark, if there is one.
    fn store_up_to_landmark<'b>(&mut self, mut bytes: &'b [u8]) -> Option<&'b [u8]> {
        loop {
            let old = self.old;
            let hash = &mut self.hash;
            let landmarks = self.landmarks.get_or_insert_with(|| Landmarks::of(old));
            let found = bytes.iter().enumerate().find_map(|(index, &byte)| {
                *hash = rolled(*hash, byte);
                Some((index + 1, landmarks.end_of(*hash)?))
            });
            let kept = 2 * landmarks.spacing;
            self.pending
                .extend_from_slice(bytes.split_off(..found.map_or(bytes.len(), |(len, _)| len))?);
            if let Some((_, end)) = found {
                let behind = self.agreeing_before(end);
                let next = &bytes[..bytes.len().min(WORTH_SHARING)];
                if behind + agreeing(old, end, &Decoded::Plain(next)) >= WORTH_SHARING {
                    self.follow(end - behind..end);
                    return Some(bytes);
                }
            }
            if self.pending.len() > 2 * kept {
                self.new.push_bytes(self.pending.drain(..self.pending.len() - kept).as_slice());
            }
            found?;
        }
    }

    /// The end of the pending bytes is this part of the old text.
    fn follow(&mut self, shared: Range<ByteOffset>) {
        self.new.push_bytes(&self.pending[..self.pending.len() - (shared.end - shared.start)]);
        self.pending.clear();
        self.followed = Some(shared);
    }

    /// How many of the last pending bytes the old text has just before `end`.
    fn agreeing_before(&self, end: ByteOffset) -> usize {
        let mut len = 0;
        let mut step = LANDMARK * 2;
        loop {
            let new = &self.pending[..self.pending.len() - len];
            let old_end = end - len;
            let pieces =
                Vec::from_iter(self.old.runs(old_end - step.min(new.len())..old_end).pieces());
            let plain = pieces.into_iter().rev().take_while(|&old| spelling::of(old).is_none());
            let old = plain.flat_map(|old| old.bytes().iter().rev());
            let same = old.zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
            len += same;
            if same < step {
                return len;
            }
            step *= 2;
        }
    }

    /// The new text, or `None` if it equals the old.
    pub fn finish(mut self) -> Option<LineList> {
        if self.followed.is_none() {
            self.follow(self.old.end() - self.agreeing_before(self.old.end())..self.old.end());
        }
        let last = self.followed?;
        let is_same = self.new.len() == 0 && last == self.old.all();
        self.new.push_list(&self.old.slice(last));
        (!is_same).then(|| self.new.finish())
    }
}

/// How many bytes at the front of `part` the text has from `at` on.
pub(super) fn agreeing(text: &LineList, at: ByteOffset, part: &Decoded) -> usize {
    let mut pieces = text.runs(at..at + part.bytes().len()).pieces();
    let mut rest = match *part {
        Decoded::Plain(bytes) => bytes,
        Decoded::Spelled(new) => {
            return if pieces.next().map(Text::addresses) == Some(new.addresses()) {
                new.len()
            } else {
                0
            };
        }
    };
    for old in pieces.take_while(|&old| spelling::of(old).is_none()).map(Text::bytes) {
        let Some(later) = rest.strip_prefix(old) else {
            let same = old.iter().zip(rest).take_while(|(old, new)| old == new).count();
            return part.bytes().len() - rest.len() + same;
        };
        rest = later;
    }
    part.bytes().len() - rest.len()
}

#[inline]
fn rolled(hash: u64, byte: u8) -> u64 {
    (hash << 1)
        .wrapping_add((u64::from(byte) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(29))
}

struct Landmarks {
    spacing: usize,
    ends: foldhash::HashMap<u64, ByteOffset>,
    /// A bit for each hash's top bits, which turns away nearly every byte without a lookup.
    sieve: Vec<u64>,
}

impl Landmarks {
    const SIEVE_BITS: u32 = 22;

    fn of(text: &LineList) -> Self {
        let spacing = (text.len() / MOST_LANDMARKS).max(WORTH_SHARING);
        let mut landmarks =
            Self { spacing, ends: Default::default(), sieve: vec![0; 1 << (Self::SIEVE_BITS - 6)] };
        for end in (spacing..=text.len()).step_by(spacing).map(ByteOffset) {
            let hash = text.runs(end - LANDMARK..end).chunks().flatten().copied().fold(0, rolled);
            let (word, bit) = Self::place_in_sieve(hash);
            landmarks.sieve[word] |= bit;
            landmarks.ends.entry(hash).or_insert(end);
        }
        landmarks
    }

    #[inline]
    fn end_of(&self, hash: u64) -> Option<ByteOffset> {
        let (word, bit) = Self::place_in_sieve(hash);
        if self.sieve[word] & bit == 0 { None } else { self.ends.get(&hash).copied() }
    }

    #[inline]
    fn place_in_sieve(hash: u64) -> (usize, u64) {
        let index = (hash >> (u64::BITS - Self::SIEVE_BITS)) as usize;
        (index / 64, 1 << (index % 64))
    }
}

#[cfg(test)]
#[test]
fn a_new_text_has_its_own_bytes_and_stores_little_but_its_changes() {
    for seed in 0..200 {
        let mut random = fastrand::Rng::with_seed(seed);
        let letters = [&b"a\r\n"[..], b"abcdefgh\r\n"][seed as usize % 2];
        let words = |random: &mut fastrand::Rng, len| {
            Vec::from_iter((0..len).map(|_| letters[random.usize(..letters.len())]))
        };
        let old = words(&mut random, [0, 300, 100_000][seed as usize % 3]);
        let mut new = old.clone();
        let changes = random.usize(..5);
        for _ in 0..changes {
            let start = random.usize(..=new.len());
            let end = new.len().min(start + random.usize(..3000));
            let len = random.usize(..100);
            new.splice(start..end, words(&mut random, len));
        }
        let list = LineList::from(&old[..]);
        let mut sharing = Sharing::new(&list);
        new.chunks(random.usize(1..9000)).for_each(|part| sharing.take(Decoded::Plain(part)));
        let Some(made) = sharing.finish() else {
            assert_eq!(new, old, "seed {seed}");
            continue;
        };
        made.assert_invariants();
        assert!(made.to_vec() == new, "seed {seed}");
        let is_old =
            |piece: &Text| list.pieces().any(|old| old.addresses().contains(&piece.address()));
        let stored: usize = made.pieces().filter(|piece| !is_old(piece)).map(Text::len).sum();
        assert!(stored <= changes * 3 * WORTH_SHARING, "seed {seed}: {stored}");
    }
}
