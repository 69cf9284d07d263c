//! Keeping up with how a pane's text differs from its saved text, or from the pane that it is compared with.

use crate::document::diff::{self, DiffExtent, Hunk};
use crate::history::StepId;
use crate::text::{LineList, LineNo};
use crate::workspace::buffer::Buffer;
use crate::workspace::jobs::{Job, Jobs};
use std::ops::Range;

/// The gutter's marks are worked out for whole blocks of this many lines, so scrolling seldom asks again.
const BLOCK: usize = 1024;

/// What tells one state of a buffer from another: its revision, its length and its save point.
type BufferVersion = (u64, usize, Option<StepId>);
type DiffKey = ([BufferVersion; 2], DiffExtent);

pub(super) fn version(Buffer { document, .. }: &Buffer) -> BufferVersion {
    (document.revision(), document.text().len(), document.history.saved())
}

/// They may lag behind an edit by a frame or more.
#[derive(Default)]
pub struct Differences {
    /// As each of the two texts sees them.
    pub(super) sides: [Vec<Hunk>; 2],
    pub(super) asked: Option<DiffKey>,
    pub(super) job: Option<Job<[Vec<Hunk>; 2]>>,
}

impl Differences {
    pub fn hunks(&self) -> &[Hunk] {
        &self.sides[0]
    }

    /// Marks a line that has just been typed in, so that the mark shows in the same frame as the key.
    pub(in crate::workspace) fn expect_change(&mut self, line: LineNo) {
        let hunks = &mut self.sides[0];
        let index = hunks.partition_point(|hunk| hunk.own.end <= line);
        if hunks.get(index).is_none_or(|next| next.own.start > line) {
            hunks.insert(index, Hunk { own: line..line + 1, other: line..line + 1 });
        }
    }

    /// For the lines in view, against the text last saved.
    pub(in crate::workspace) fn follow_saved(
        &mut self,
        buffer: &Buffer,
        lines: Range<LineNo>,
        is_wanted: bool,
        jobs: &Jobs,
    ) {
        match buffer.saved_text().filter(|_| is_wanted && buffer.is_modified()) {
            Some(saved) => {
                let near = LineNo(lines.start.0 / BLOCK * BLOCK) - BLOCK
                    ..LineNo((lines.end.0 / BLOCK + 2) * BLOCK);
                self.ask(
                    [buffer.document.text(), saved],
                    ([version(buffer); 2], DiffExtent::Near(near)),
                    jobs,
                )
            }
            None if std::mem::take(self).hunks().is_empty() => {}
            None => (jobs.wake)(),
        }
    }

    /// One job runs at a time, since comparing lines cannot be stopped halfway.
    pub(super) fn ask(&mut self, texts: [&LineList; 2], question: DiffKey, jobs: &Jobs) {
        if self.job.is_none() && self.asked.as_ref() != Some(&question) {
            let [own, other] = texts.map(LineList::clone);
            let effort = question.1.clone();
            self.job =
                Some(jobs.start_if_heavy(diff::worst_cost([&own, &other]), move |progress| {
                    diff::hunks([&own, &other], &effort, progress).map(both_sides)
                }));
            self.asked = Some(question);
            // A small job has ended already. The gutter needs another frame only if it has changed.
            if self.asked.as_ref().is_some_and(|(_, effort)| *effort == DiffExtent::Whole)
                || self.poll() == Some(true)
            {
                (jobs.wake)();
            }
        }
    }

    /// `None` unless a job has just ended, and else whether the hunks have changed.
    pub(in crate::workspace) fn poll(&mut self) -> Option<bool> {
        let sides = self.job.as_ref()?.finished()?.unwrap_or_default();
        self.job = None;
        Some(std::mem::replace(&mut self.sides, sides)[0] != self.sides[0])
    }
}

pub(super) fn both_sides(hunks: Vec<Hunk>) -> [Vec<Hunk>; 2] {
    let flipped = hunks.iter().map(Hunk::flipped).collect();
    [hunks, flipped]
}
