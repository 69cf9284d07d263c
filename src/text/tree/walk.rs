//! Walking the runs of a tree in order.

use super::run::Run;
use super::{Node, NodeContent, Tree, locate};
use crate::text::store::Text;
use smallvec::SmallVec;
use std::ops::Range;
use std::slice::Iter;

/// The runs that cover a range of bytes, the first and last cut to fit.
#[derive(Clone)]
pub struct Runs<'a> {
    /// The siblings still to visit at each level above the leaf.
    ancestors: SmallVec<[Iter<'a, Tree>; 8]>,
    leaf: Iter<'a, Run>,
    /// Bytes to leave out of the next run.
    skip: usize,
    remaining: usize,
}

impl<'a> Runs<'a> {
    pub(in crate::text) fn of_run(run: &'a Run, range: Range<usize>) -> Self {
        let leaf = std::slice::from_ref(run).iter();
        Self { ancestors: SmallVec::new(), leaf, skip: range.start, remaining: range.len() }
    }

    pub(in crate::text) fn of_tree(root: &'a Node, range: Range<usize>) -> Self {
        let mut runs =
            Self { ancestors: SmallVec::new(), leaf: [].iter(), skip: 0, remaining: range.len() };
        if !range.is_empty() {
            runs.descend(root, range.start);
        }
        runs
    }

    fn descend(&mut self, mut node: &'a Node, offset: usize) {
        // Counting the byte itself makes `locate` pass over items that end at `offset`.
        let mut through = offset + 1;
        loop {
            match &node.items {
                NodeContent::Children(children) => {
                    let index;
                    (index, through) = locate(children, through, |child| child.size.bytes);
                    self.ancestors.push(children[index + 1..].iter());
                    node = &children[index];
                }
                NodeContent::Runs(runs) => {
                    let (index, through) = locate(runs, through, |run| run.len());
                    (self.leaf, self.skip) = (runs[index..].iter(), through - 1);
                    return;
                }
            }
        }
    }

    fn next_leaf(&mut self) -> Option<&'a Run> {
        loop {
            if let Some(sibling) = self.ancestors.last_mut()?.next() {
                self.descend(sibling, 0);
                return self.leaf.next();
            }
            self.ancestors.pop();
        }
    }

    /// The next run uncut, and the part of it that is in range.
    #[inline]
    fn next_uncut(&mut self) -> Option<(Run, Range<usize>)> {
        if self.remaining == 0 {
            return None;
        }
        let run = *self.leaf.next().or_else(|| self.next_leaf())?;
        let start = std::mem::take(&mut self.skip);
        let len = (run.len() - start).min(self.remaining);
        self.remaining -= len;
        Some((run, start..start + len))
    }

    /// `text` with those of the next runs of this leaf that continue it and hold no newline. A long
    /// line is thousands of such runs.
    #[inline]
    pub(in crate::text) fn extend_within_line(&mut self, text: Text) -> Text {
        let mut longer = text;
        let mut rest = self.leaf.as_slice();
        while let [run, later @ ..] = rest
            && run.newlines() == 0
            && let Some(joined) = longer
                .joined(run.text())
                .filter(|joined| joined.len() - text.len() <= self.remaining)
        {
            (longer, rest) = (joined, later);
        }
        self.leaf = rest.iter();
        self.remaining -= longer.len() - text.len();
        longer
    }

    /// The same bytes in the longest stretches that lie end to end in the store.
    pub fn pieces(mut self) -> impl Iterator<Item = Text> + 'a {
        let mut texts =
            std::iter::from_fn(move || self.next_uncut().map(|(run, part)| run.text().slice(part)))
                .peekable();
        std::iter::from_fn(move || {
            let mut piece = texts.next()?;
            while let Some(longer) = texts.peek().and_then(|&next| piece.joined(next)) {
                piece = longer;
                texts.next();
            }
            Some(piece)
        })
    }

    /// The bytes run by run, for a reader that may stop early.
    pub fn chunks(mut self) -> impl Iterator<Item = &'static [u8]> + 'a {
        std::iter::from_fn(move || self.next_uncut().map(|(run, part)| &run.bytes()[part]))
    }
}

impl Iterator for Runs<'_> {
    type Item = Run;

    #[inline]
    fn next(&mut self) -> Option<Run> {
        let (run, part) = self.next_uncut()?;
        Some(if part.end == run.len() && part.start > 0 {
            run.split_at(part.start).1
        } else {
            run.slice(part.start, part.end)
        })
    }
}

/// Counts the newlines before each of many offsets, which must come in order.
pub struct LineCounter<'a> {
    runs: Runs<'a>,
    /// What is left of the current run, and where that starts.
    rest: Run,
    at: usize,
    newlines: usize,
    last_byte: Option<u8>,
}

impl<'a> LineCounter<'a> {
    pub fn new(runs: Runs<'a>) -> Self {
        Self { runs, rest: Run::EMPTY, at: 0, newlines: 0, last_byte: None }
    }

    /// Also gives the byte before `offset`.
    pub fn before(&mut self, offset: usize) -> (usize, Option<u8>) {
        let mut passed = None;
        while self.at < offset {
            if self.rest.len() == 0 {
                let Some(run) = self.runs.next() else { break };
                self.rest = run;
            }
            let len = self.rest.len().min(offset - self.at);
            let part;
            (part, self.rest) = self.rest.split_at(len);
            (self.at, self.newlines, passed) =
                (self.at + len, self.newlines + part.newlines(), Some(part));
        }
        self.last_byte = passed.map_or(self.last_byte, |part| part.bytes().last().copied());
        (self.newlines, self.last_byte)
    }
}
