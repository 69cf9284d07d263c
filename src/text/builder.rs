//! Making a line list from front to back, in time proportional to its runs.

use super::line_list::LineList;
use super::store::{self, Text, paging};
use super::tree::run::{MAX_RUN, Run, parts_crlf};
use super::tree::{self, Tree};

/// Text shorter than this costs less to copy than a run that points at it.
const SHORT: usize = 24;
/// The same for a long list when memory is short. Copies can go to disk, and a tree cannot.
const SHORT_WHEN_CROWDED: usize = 4 << 10;
/// A list of this many leaves is a long one.
const MANY_LEAVES: usize = 8;

pub struct Builder {
    done: LineList,
    leaves: Vec<Tree>,
    runs: Vec<Run>,
    /// Short texts in a row, waiting to be stored as one run.
    gathered: Vec<u8>,
    /// The only text in `gathered`, while there is just one and it is in the store already.
    lone: Option<Run>,
    /// How many bytes there are, but for those in `gathered`.
    stored_len: usize,
    /// Texts of this length and more are pointed at, and shorter ones copied.
    shortest_run: usize,
}

impl Default for Builder {
    fn default() -> Self {
        let (done, leaves, runs, gathered) = Default::default();
        Self { done, leaves, runs, gathered, lone: None, stored_len: 0, shortest_run: SHORT }
    }
}

impl Builder {
    pub(super) fn that_never_copies() -> Self {
        Self { shortest_run: 1, ..Self::default() }
    }

    /// Adds bytes that are not in the store yet.
    #[inline]
    pub fn push_bytes(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        if self.gathered.len() + bytes.len() > MAX_RUN {
            self.store_gathered();
            if bytes.len() > MAX_RUN {
                return self.push_text(store::append(bytes));
            }
        }
        self.lone = None;
        self.gathered.extend_from_slice(bytes);
    }

    #[inline]
    pub fn push_text(&mut self, text: Text) {
        Run::covering(text).for_each(|run| self.push_run(run));
    }

    #[inline]
    pub fn push_list(&mut self, list: &LineList) {
        if let Some(runs) = list.as_runs() {
            runs.iter().for_each(|&run| self.push_run(run));
        } else {
            self.flush();
            self.done.append(list);
            self.stored_len += list.len();
        }
    }

    #[inline]
    pub fn push_blanks(&mut self, count: usize) {
        if count > 0 {
            self.push_list(&LineList::blanks(count));
        }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.stored_len + self.gathered.len()
    }

    pub fn finish(mut self) -> LineList {
        self.flush();
        self.done
    }

    #[inline]
    pub(super) fn push_run(&mut self, run: Run) {
        if run.len() >= self.shortest_run || run.text().is_spelled() {
            self.store_gathered();
            self.stored_len += run.len();
            self.add_run(run);
        } else if run.len() > 0 {
            let alone = self.gathered.is_empty();
            self.push_bytes(run.bytes());
            self.lone = alone.then_some(run);
        }
    }

    #[inline]
    fn store_gathered(&mut self) {
        if !self.gathered.is_empty() {
            let run = self.lone.take().unwrap_or_else(|| Run::new(store::append(&self.gathered)));
            self.gathered.clear();
            self.stored_len += run.len();
            self.add_run(run);
        }
    }

    #[inline]
    fn add_run(&mut self, run: Run) {
        if let Some(last) = self.runs.last_mut() {
            if let Some(longer) = last.joined(run) {
                *last = longer;
                return;
            }
            if run.newlines() > 0 && parts_crlf(last.bytes(), run.bytes()) {
                return self.add_run_after_return(run);
            }
        }
        if self.runs.len() == tree::MAX {
            let full = std::mem::replace(&mut self.runs, Vec::with_capacity(tree::MAX));
            self.leaves.push(tree::leaf(full));
            if self.leaves.len() >= MANY_LEAVES
                && self.shortest_run == SHORT
                && paging::is_crowded()
            {
                self.shortest_run = SHORT_WHEN_CROWDED;
            }
        }
        self.runs.push(run);
    }

    /// Keeps a CRLF in one run, where the tree can count it.
    #[cold]
    fn add_run_after_return(&mut self, run: Run) {
        let Some((before, cr)) = self.runs.pop().map(|last| last.split_at(last.len() - 1)) else {
            return;
        };
        self.runs.extend((before.len() > 0).then_some(before));
        self.add_run(
            cr.joined(run.slice(0, 1)).unwrap_or_else(|| Run::new(store::append(b"\r\n"))),
        );
        if run.len() > 1 {
            self.add_run(run.split_at(1).1);
        }
    }

    fn flush(&mut self) {
        self.store_gathered();
        if !self.leaves.is_empty() {
            self.done.append(&LineList::from_tree(tree::from_siblings(std::mem::take(
                &mut self.leaves,
            ))));
        }
        match self.runs[..] {
            [] => {}
            [run] => self.done.append(&LineList::from_run(run)),
            _ => self.done.append(&LineList::from_tree(tree::leaf(self.runs.clone()))),
        }
        self.runs.clear();
    }
}
