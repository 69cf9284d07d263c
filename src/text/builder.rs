//! Making a line list from front to back, in time proportional to its runs.

use super::line_list::LineList;
use super::run::{MAX_RUN, Run, parts_crlf};
use super::store::{self, Text};
use super::tree::{self, Tree};
use super::units::ByteOffset;
use super::walk::Runs;
use std::ops::Range;

/// Text shorter than this costs less to copy than a run that points at it.
const SHORT: usize = 24;

#[derive(Default)]
pub struct Builder {
    done: LineList,
    leaves: Vec<Tree>,
    runs: Vec<Run>,
    /// Short texts in a row, waiting to be stored as one run.
    gathered: Vec<u8>,
    /// The only text in `gathered`, while there is just one and it is in the store already.
    lone: Option<Run>,
}

impl Builder {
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
    pub fn push_text(&mut self, mut text: Text) {
        while text.len() > MAX_RUN {
            let (before, after) = text.bytes().split_at(MAX_RUN);
            let head;
            (head, text) = text.split_at(MAX_RUN - usize::from(parts_crlf(before, after)));
            self.push_run(Run::new(head));
        }
        self.push_run(Run::new(text));
    }

    #[inline]
    pub fn push_list(&mut self, list: &LineList) {
        if let Some(runs) = list.as_runs() {
            runs.iter().for_each(|&run| self.push_run(run));
        } else {
            self.flush();
            self.done.append(list);
        }
    }

    #[inline]
    pub fn push_blanks(&mut self, count: usize) {
        if count > 0 {
            self.push_list(&LineList::blanks(count));
        }
    }

    fn len(&self) -> usize {
        let leaves = self.leaves.iter().map(|leaf| leaf.size.bytes);
        self.done.len()
            + leaves.chain(self.runs.iter().map(|run| run.len())).sum::<usize>()
            + self.gathered.len()
    }

    pub fn finish(mut self) -> LineList {
        self.flush();
        self.done
    }

    #[inline]
    fn push_run(&mut self, run: Run) {
        if run.len() >= SHORT || run.text().is_spelled() {
            self.store_gathered();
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
        }
        self.runs.push(run);
    }

    /// Keeps a CRLF in one run, where the tree can count it.
    #[cold]
    fn add_run_after_return(&mut self, run: Run) {
        let before = self.runs.pop().map(|last| last.split_at(last.len() - 1).0);
        self.runs.extend(before.filter(|run| run.len() > 0));
        self.add_run(Run::new(store::append(b"\r\n")));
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

/// Builds a list out of parts of another, taken in order, and new text between them.
pub struct Rewriter<'a> {
    source: &'a LineList,
    runs: Runs<'a>,
    /// The run being read, and where it starts in the source.
    run: Run,
    run_start: ByteOffset,
    /// The part of the source that has been replaced so far.
    changed: Option<Range<ByteOffset>>,
    /// Places in the source that are being followed, the last first, and where those before went.
    ahead: Vec<ByteOffset>,
    passed: Vec<ByteOffset>,
    pub output: Builder,
}

impl<'a> Rewriter<'a> {
    pub fn new(source: &'a LineList) -> Self {
        let (runs, output) = (source.runs(ByteOffset(0)..ByteOffset(0)), Builder::default());
        Self {
            source,
            runs,
            run: Run::EMPTY,
            run_start: ByteOffset(0),
            changed: None,
            ahead: Vec::new(),
            passed: Vec::new(),
            output,
        }
    }

    /// Adds a part of the source. This is fastest when each part follows soon after the last.
    #[inline]
    pub fn copy(&mut self, range: Range<ByteOffset>) {
        if range.end - range.start > 16 * MAX_RUN {
            return self.output.push_list(&self.source.slice(range));
        }
        let mut at = range.start;
        while at < range.end {
            let run_end = self.run_start + self.run.len();
            if (self.run_start..run_end).contains(&at) {
                let end = range.end.min(run_end);
                self.output.push_run(self.run.slice(at - self.run_start, end - self.run_start));
                at = end;
            } else if let Some(run) =
                (at >= run_end && at - run_end < 256).then(|| self.runs.next()).flatten()
            {
                (self.run, self.run_start) = (run, run_end);
            } else {
                self.runs = self.source.runs(at..self.source.end());
                let Some(run) = self.runs.next() else { return };
                (self.run, self.run_start) = (run, at);
            }
        }
    }

    /// Keeps the source since the last replacement, leaves `range` out, and gives the builder for
    /// what goes in its place. Ranges must come in order.
    #[inline]
    pub fn replace(&mut self, range: Range<ByteOffset>) -> &mut Builder {
        self.pass(range.start);
        let changed = self.changed.take().unwrap_or(range.start..range.start);
        self.copy(changed.end..range.start);
        self.changed = Some(changed.start..range.end.max(changed.end));
        &mut self.output
    }

    /// Has the ends of a range followed through the replacements.
    pub fn follow(&mut self, range: Range<ByteOffset>) {
        self.ahead = vec![range.end, range.start];
    }

    /// Where that range lies in the new text. No replacement may come after this.
    pub fn followed(&mut self) -> Option<Range<ByteOffset>> {
        self.pass(ByteOffset(usize::MAX));
        Some(*self.passed.first()?..*self.passed.last()?)
    }

    #[inline]
    fn pass(&mut self, limit: ByteOffset) {
        while let Some(place) = self.ahead.pop_if(|place| *place <= limit) {
            let moved = |changed: &Range<ByteOffset>| {
                changed.start + self.output.len() + (place - changed.end)
            };
            self.passed.push(self.changed.as_ref().map_or(place, moved));
        }
    }

    /// All replacements as one: the range from the first to the last, and its new text.
    pub fn finish(self) -> Option<(Range<ByteOffset>, LineList)> {
        Some((self.changed?, self.output.finish()))
    }
}
