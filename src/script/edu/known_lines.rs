//! Every line that has been entered, so that entering it again stores nothing.

use crate::text::store::{self, Text};
use crate::text::{Builder, LineList};
use hashbrown::HashTable;
use std::hash::BuildHasher;

#[derive(Default)]
pub struct KnownLines {
    lines: Vec<Text>,
    /// A short hash and an index. The table is far larger than any cache, so each entry is kept
    /// small, and yet is enough to grow the table or to rule a line out.
    table: HashTable<(u32, u32)>,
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
        let may_be_known = |&&(_, hash): &&(usize, u32)| {
            self.table.find(widened(hash), |entry| entry.0 == hash).is_some()
        };
        std::hint::black_box(self.ends.iter().filter(may_be_known).count());
        let (mut start, mut stretch) = (0, Text::EMPTY);
        for (end, hash) in self.ends.drain(..) {
            let line = &self.waiting[std::mem::replace(&mut start, end)..end];
            let is_same = |entry: &(u32, u32)| {
                entry.0 == hash && self.lines[entry.1 as usize].bytes() == line
            };
            let text = self
                .table
                .find(widened(hash), is_same)
                .map(|entry| self.lines[entry.1 as usize])
                .unwrap_or_else(|| {
                    let text = store::append(line);
                    if let Ok(index) = self.lines.len().try_into() {
                        self.lines.push(text);
                        self.table
                            .insert_unique(widened(hash), (hash, index), |entry| widened(entry.0));
                    }
                    text
                });
            stretch = stretch.joined(text).unwrap_or_else(|| {
                self.block.push_text(stretch);
                text
            });
        }
        self.block.push_text(stretch);
        self.waiting.clear();
    }
}
