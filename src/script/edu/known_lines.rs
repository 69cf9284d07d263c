//! Every line that has been entered, so that entering it again stores nothing.

use crate::text::store::{self, Text};
use crate::text::{Builder, LineList};
use hashbrown::HashTable;
use std::hash::BuildHasher;

/// The table is far larger than any cache, so an entry is kept small. Its short hash is enough to
/// grow the table, and to rule out most lines unread.
#[derive(Clone, Copy)]
struct Known {
    hash: u32,
    stretch: u32,
    offset: u32,
}

#[derive(Default)]
pub struct KnownLines {
    /// The lines, joined wherever they lie end to end in the store.
    stretches: Vec<Text>,
    table: HashTable<Known>,
    hasher: foldhash::fast::RandomState,
    /// Lines on their way in: their bytes, and the end and the hash of each.
    waiting: Vec<u8>,
    ends: Vec<(usize, u32)>,
    block: Builder,
}

/// Lines are looked up this many at a time, so that their waits for memory overlap.
const BATCH: usize = 32;

fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl KnownLines {
    /// Adds a line to the block being read.
    pub fn push(&mut self, line: &[u8]) {
        self.waiting.extend_from_slice(line);
        self.ends.push((self.waiting.len(), self.hasher.hash_one(line) as u32));
        if self.ends.len() == BATCH {
            self.store_waiting();
        }
    }

    pub fn take_block(&mut self) -> LineList {
        self.store_waiting();
        std::mem::take(&mut self.block).finish()
    }

    fn store_waiting(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        let mut ends = std::mem::take(&mut self.ends);
        let may_be_known = |&&(_, hash): &&(usize, u32)| {
            self.table.find(widened(hash), |known| known.hash == hash).is_some()
        };
        std::hint::black_box(ends.iter().filter(may_be_known).count());
        let mut start = 0;
        let mut stretch = Text::EMPTY;
        for (end, hash) in ends.drain(..) {
            let line = &waiting[std::mem::replace(&mut start, end)..end];
            let text = self.find(line, hash).unwrap_or_else(|| self.add(line, hash));
            stretch = stretch.joined(text).unwrap_or_else(|| {
                self.block.push_text(stretch);
                text
            });
        }
        self.block.push_text(stretch);
        (self.waiting, self.ends) = (waiting, ends);
        self.waiting.clear();
    }

    /// Every line ends in its only newline, so no line is the start of another.
    fn find(&self, line: &[u8], hash: u32) -> Option<Text> {
        let text_from = |known: &Known| {
            self.stretches[known.stretch as usize].split_at(known.offset as usize).1
        };
        let is_same =
            |known: &Known| known.hash == hash && text_from(known).bytes().starts_with(line);
        self.table.find(widened(hash), is_same).map(|known| text_from(known).slice(0..line.len()))
    }

    fn add(&mut self, line: &[u8], hash: u32) -> Text {
        let text = store::append(line);
        let continued = self.stretches.pop_if(|last| last.joined(text).is_some());
        let stretch = continued.and_then(|last| last.joined(text)).unwrap_or(text);
        // Only lines in one chunk of the store are joined, and a chunk is a few megabytes.
        let known = Known {
            hash,
            stretch: self.stretches.len() as u32,
            offset: (stretch.len() - line.len()) as u32,
        };
        self.stretches.push(stretch);
        self.table.insert_unique(widened(hash), known, |known| widened(known.hash));
        text
    }
}
