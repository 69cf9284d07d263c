//! Going from one state of the text to another.

use super::entry::Entry;
use super::record::{Event, History};
use super::steps::{StepId, Timestamp};
use std::time::Duration;

type Route = smallvec::SmallVec<[StepId; 4]>;

/// How far [`History::earlier`] and [`History::later`] go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Distance {
    /// This many steps, in the order they were made.
    Steps(usize),
    /// This long from when the current step was made, to the second.
    Time(Duration),
}

impl History {
    /// Undoes one step, committing a pending entry first. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        self.undo_many(1)
    }

    /// Redoes one step. It never enters a branch that a later change abandoned.
    pub fn redo(&mut self) -> bool {
        self.redo_many(1)
    }

    /// Undoes `count` steps, or as many as there are. Returns whether there were any.
    pub fn undo_many(&mut self, count: usize) -> bool {
        let target = self.undo_target(count);
        self.go_to(target)
    }

    /// Redoes `count` steps, or as many as there are. Returns whether there were any.
    pub fn redo_many(&mut self, count: usize) -> bool {
        let target = self.redo_target(count);
        self.go_to(target)
    }

    /// Goes back in order of time, through abandoned branches too. Returns whether it moved.
    ///
    /// ```
    /// use remins::{ByteOffset, Distance, History, LineList};
    ///
    /// let mut history = History::new(LineList::new());
    /// let start = ByteOffset(0)..ByteOffset(0);
    /// history.replace(start.clone(), "abandoned".into());
    /// history.undo();
    /// history.replace(start, "kept".into());
    /// history.earlier(Distance::Steps(1));
    /// assert_eq!(history.text().to_string(), "abandoned");
    /// ```
    pub fn earlier(&mut self, distance: Distance) -> bool {
        let target = self.earlier_target(distance);
        self.go_to(target)
    }

    /// Goes forward in order of time. Returns whether it moved.
    pub fn later(&mut self, distance: Distance) -> bool {
        let target = self.later_target(distance);
        self.go_to(target)
    }
}

impl History {
    pub(crate) fn undo_target(&mut self, count: usize) -> StepId {
        self.end_step();
        self.steps.ancestor(self.current, count)
    }

    pub(crate) fn redo_target(&mut self, count: usize) -> StepId {
        self.end_step();
        self.steps.descendant(self.current, count)
    }

    pub(crate) fn earlier_target(&mut self, distance: Distance) -> StepId {
        self.end_step();
        let here = self.steps.index_of(self.current);
        let index = match distance {
            Distance::Steps(count) => here.saturating_sub(count),
            Distance::Time(span) => {
                let time = self.steps.time(self.current).0.saturating_sub(seconds(span));
                self.steps_made_by(Timestamp(time)).min(here)
            }
        };
        self.first_reachable((0..=index).rev())
    }

    pub(crate) fn later_target(&mut self, distance: Distance) -> StepId {
        self.end_step();
        let here = self.steps.index_of(self.current);
        let index = match distance {
            Distance::Steps(count) => here.saturating_add(count),
            Distance::Time(span) => {
                let time =
                    self.steps.time(self.steps.nth(here.max(1))).0.saturating_add(seconds(span));
                self.steps_made_by(Timestamp(time)).max(here + 1)
            }
        };
        self.first_reachable(index.min(self.steps.count())..=self.steps.count())
    }

    /// Makes `target` the current state. Returns whether that is a change.
    pub(crate) fn go_to(&mut self, target: StepId) -> bool {
        self.end_step();
        if target == self.current || !self.steps.is_reachable(target) {
            return false;
        }
        match self.route(target, self.steps.snapshot_spacing as usize / 4).map(Vec::from_iter) {
            Some(entries) => entries.iter().for_each(|entry| self.apply(entry)),
            None => self.leap(target),
        }
        self.current = target;
        self.notify(|_| Event::Travelled(target));
        true
    }

    /// Takes the text from a snapshot. The cursor lands where walking would have left it.
    fn leap(&mut self, target: StepId) {
        self.text = self.steps.text_at(target);
        let last_entry = match self.steps.child_towards(target, self.current) {
            Some(undone) => self.steps.entries(undone).next().map(Entry::inverted),
            None => self.steps.entries(target).next_back().cloned(),
        };
        self.cursor = last_entry.map_or(self.cursor, |entry| entry.inserted_range().end);
    }

    /// The entries that lead to `target`, inverted where they are undone. `None` if that is more
    /// than `most_steps` away.
    pub(crate) fn route(
        &self,
        target: StepId,
        most_steps: usize,
    ) -> Option<impl DoubleEndedIterator<Item = Entry>> {
        let mut from = self.current;
        let mut to = target;
        let mut undos = Route::new();
        let mut redos = Route::new();
        while from != to {
            if undos.len() + redos.len() > most_steps {
                return None;
            }
            // A parent is older than its child, so the newer of the two is not the fork.
            let (newer, route) =
                if from > to { (&mut from, &mut undos) } else { (&mut to, &mut redos) };
            route.push(*newer);
            *newer = self.steps.parent(*newer)?;
        }
        let undone =
            undos.into_iter().flat_map(|id| self.steps.entries(id).rev().map(Entry::inverted));
        let redone = redos.into_iter().rev().flat_map(|id| self.steps.entries(id).cloned());
        Some(undone.chain(redone))
    }

    fn first_reachable(&self, indices: impl Iterator<Item = usize>) -> StepId {
        indices
            .map(|index| self.steps.nth(index))
            .find(|&id| self.steps.is_reachable(id))
            .unwrap_or(self.current)
    }

    fn steps_made_by(&self, time: Timestamp) -> usize {
        let mut low = 0;
        let mut high = self.steps.count();
        while low < high {
            let middle = (low + high).div_ceil(2);
            if self.steps.time(self.steps.nth(middle)) <= time {
                low = middle
            } else {
                high = middle - 1
            }
        }
        low
    }
}

fn seconds(span: Duration) -> u32 {
    span.as_secs().try_into().unwrap_or(u32::MAX)
}
