//! The tree of steps, kept in order of time.
//!
//! The *timeline* is the path from the origin to the newest step. Undo and redo move along it, and
//! every other branch counts as abandoned.

use super::absorbing::absorb;
use super::entry::Entry;
use crate::base::memory;
use crate::text::LineList;
use rustix::time::{ClockId, clock_gettime};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, VecDeque, vec_deque};
use std::time::Duration;

/// Steps are numbered in order of time. A step also names the state that it leads to.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub struct StepId(pub usize);

/// Seconds since 1970.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Timestamp(pub u32);

impl Timestamp {
    #[inline]
    pub fn now() -> Self {
        Self(clock_gettime(ClockId::RealtimeCoarse).tv_sec.try_into().unwrap_or(u32::MAX))
    }

    /// The time `span` before now.
    pub fn ago(span: Duration) -> Self {
        Self(Self::now().0.saturating_sub(span.as_secs().try_into().unwrap_or(u32::MAX)))
    }
}

#[derive(Clone, Copy, Default)]
struct Step {
    parent: StepId,
    /// The step itself while it has no child.
    newest_child: StepId,
    /// How many entries were recorded up to and including this step's.
    entries_end: usize,
    time: Timestamp,
    /// How many entries lie between the nearest snapshot above and this state.
    replay_cost: u32,
}

#[derive(Clone)]
pub struct Steps {
    /// The oldest state that can be reached. It has a snapshot, and no entries of its own.
    origin: StepId,
    origin_step: Step,
    /// The steps from `oldest` on. Older ones have been dropped.
    steps: VecDeque<Step>,
    oldest: StepId,
    /// The entries of `steps`, and after them the pending ones.
    entries: VecDeque<Entry>,
    dropped_entries: usize,
    timeline: VecDeque<StepId>,
    snapshots: BTreeMap<StepId, LineList>,
    /// The most entries that reaching any state may take, counted from a snapshot.
    pub(super) snapshot_spacing: u32,
}

impl Steps {
    pub(super) fn new(text: LineList) -> Self {
        let origin = StepId(0);
        Self {
            origin,
            origin_step: Step { time: Timestamp::now(), ..Step::default() },
            steps: VecDeque::new(),
            oldest: StepId(1),
            entries: VecDeque::new(),
            dropped_entries: 0,
            timeline: [origin].into(),
            snapshots: [(origin, text)].into(),
            snapshot_spacing: 512,
        }
    }

    pub fn origin(&self) -> StepId {
        self.origin
    }

    #[inline]
    pub fn newest(&self) -> StepId {
        StepId(self.oldest.0 + self.steps.len() - 1)
    }

    /// The number of steps that are kept.
    #[inline]
    pub fn count(&self) -> usize {
        self.steps.len()
    }

    /// The origin, then each kept step in order of time.
    pub fn nth(&self, index: usize) -> StepId {
        if index == 0 { self.origin } else { StepId(self.oldest.0 + index.min(self.count()) - 1) }
    }

    /// The inverse of [`Self::nth`].
    pub fn index_of(&self, id: StepId) -> usize {
        (id.0 + 1).saturating_sub(self.oldest.0)
    }

    pub fn parent(&self, id: StepId) -> Option<StepId> {
        (id >= self.oldest).then(|| self.step(id).parent)
    }

    pub fn time(&self, id: StepId) -> Timestamp {
        self.step(id).time
    }

    pub fn entries(&self, id: StepId) -> vec_deque::Iter<'_, Entry> {
        match id.0.checked_sub(self.oldest.0) {
            Some(index) => {
                self.entries.range(self.entries_before(index)..self.entries_before(index + 1))
            }
            None => self.entries.range(..0),
        }
    }

    #[inline]
    pub fn pending(&self) -> vec_deque::Iter<'_, Entry> {
        self.entries.range(self.entries_before(self.steps.len())..)
    }

    #[inline]
    pub(super) fn pending_count(&self) -> usize {
        self.entries.len() - self.entries_before(self.steps.len())
    }

    pub fn is_on_timeline(&self, id: StepId) -> bool {
        self.place_on_timeline(id).is_some()
    }

    /// Dropping a step strands the abandoned branches that left the timeline before it.
    pub fn is_reachable(&self, id: StepId) -> bool {
        let nothing_dropped = self.oldest == StepId(1);
        id <= self.newest()
            && (nothing_dropped || self.ancestry(id).any(|id| self.is_on_timeline(id)))
    }

    /// The step, its parent, and so on.
    pub fn ancestry(&self, id: StepId) -> impl Iterator<Item = StepId> {
        std::iter::successors(Some(id), |&id| self.parent(id))
    }

    /// The state `count` undos before `id`, or the origin.
    pub fn ancestor(&self, id: StepId, count: usize) -> StepId {
        let on_the_way = |(climbed, id)| match self.place_on_timeline(id) {
            Some(place) => Some(self.timeline[place.saturating_sub(count - climbed)]),
            None => (climbed == count).then_some(id),
        };
        self.ancestry(id).enumerate().find_map(on_the_way).unwrap_or(self.origin)
    }

    /// The state `count` redos after `id`, or the end of its branch.
    pub fn descendant(&self, id: StepId, count: usize) -> StepId {
        if let Some(place) = self.place_on_timeline(id) {
            return self.timeline[place.saturating_add(count).min(self.timeline.len() - 1)];
        }
        let newest_child =
            |&id: &StepId| Some(self.step(id).newest_child).filter(|&child| child > id);
        std::iter::successors(Some(id), newest_child)
            .take(count.saturating_add(1))
            .last()
            .unwrap_or(id)
    }

    /// The child of `ancestor` that leads to `id`, if `id` descends from it.
    pub(super) fn child_towards(&self, ancestor: StepId, id: StepId) -> Option<StepId> {
        for id in self.ancestry(id).take_while(|&id| id > ancestor) {
            if self.parent(id) == Some(ancestor) {
                return Some(id);
            }
            if self.is_on_timeline(id) {
                return self.place_on_timeline(ancestor).map(|place| self.timeline[place + 1]);
            }
        }
        None
    }

    /// The text in a reachable state, replayed from the nearest snapshot.
    pub fn text_at(&self, id: StepId) -> LineList {
        let mut path = Vec::new();
        let mut text = LineList::new();
        for id in self.ancestry(id) {
            if self.step(id).replay_cost == 0 {
                text = self.snapshots[&id].clone();
                break;
            }
            path.push(id);
        }
        path.iter().rev().flat_map(|&id| self.entries(id)).for_each(|entry| entry.apply(&mut text));
        text
    }

    #[inline]
    pub(super) fn add_pending(&mut self, entry: Entry) {
        let absorbed = self.pending_count() > 0
            && self.entries.back_mut().is_some_and(|last| absorb(last, &entry));
        if !absorbed {
            push_with_room(&mut self.entries, entry);
        }
    }

    pub(super) fn pop_pending(&mut self) -> Option<Entry> {
        (self.pending_count() > 0).then(|| self.entries.pop_back())?
    }

    /// Makes the pending entries a step below `parent`. They have led to `text`.
    #[inline]
    pub(super) fn push(&mut self, parent: StepId, time: Timestamp, text: &LineList) -> StepId {
        let id = StepId(self.newest().0 + 1);
        let mut replay_cost = self
            .step(parent)
            .replay_cost
            .saturating_add(self.pending_count().try_into().unwrap_or(u32::MAX));
        if replay_cost >= self.snapshot_spacing {
            self.snapshots.insert(id, text.clone());
            replay_cost = 0;
        }
        // Times never run backward, even if the clock does, so that they can be searched.
        let time = self.steps.back().map_or(time, |newest| time.max(newest.time));
        let entries_end = self.dropped_entries + self.entries.len();
        push_with_room(
            &mut self.steps,
            Step { parent, newest_child: id, entries_end, time, replay_cost },
        );
        self.step_mut(parent).newest_child = id;
        if self.timeline.back() != Some(&parent) {
            self.reroute_timeline(parent);
        }
        push_with_room(&mut self.timeline, id);
        id
    }

    fn reroute_timeline(&mut self, end: StepId) {
        let revived: Vec<StepId> =
            self.ancestry(end).take_while(|&id| !self.is_on_timeline(id)).collect();
        let fork = self.ancestor(end, revived.len());
        self.timeline.truncate(self.place_on_timeline(fork).unwrap_or(0) + 1);
        self.timeline.extend(revived.iter().rev());
    }

    /// Drops the oldest step. If it is on the timeline, the origin moves up to it.
    pub(super) fn drop_oldest(&mut self) {
        let id = self.oldest;
        self.snapshots.remove(&id);
        if self.timeline.get(1) == Some(&id) {
            let mut text = self.snapshots.remove(&self.origin).unwrap_or_default();
            self.entries(id).for_each(|entry| entry.apply(&mut text));
            self.snapshots.insert(id, text);
            (self.origin, self.origin_step) = (id, Step { replay_cost: 0, ..*self.step(id) });
            self.timeline.pop_front();
        }
        let entry_count = self.entries_before(1);
        self.entries.drain(..entry_count);
        self.dropped_entries += entry_count;
        self.steps.pop_front();
        self.oldest.0 += 1;
    }

    pub(super) fn extend_snapshots(&mut self, tail: &LineList) {
        self.snapshots.values_mut().for_each(|text| text.append(tail));
    }

    #[inline]
    fn entries_before(&self, index: usize) -> usize {
        index
            .checked_sub(1)
            .map_or(0, |previous| self.steps[previous].entries_end - self.dropped_entries)
    }

    fn place_on_timeline(&self, id: StepId) -> Option<usize> {
        // Unless a branch was abandoned after it, a step is as far from the end as it is old.
        let guess =
            self.timeline.len().wrapping_sub(self.newest().0.wrapping_sub(id.0).wrapping_add(1));
        if self.timeline.get(guess) == Some(&id) {
            Some(guess)
        } else {
            self.timeline.binary_search(&id).ok()
        }
    }

    #[inline]
    fn step(&self, id: StepId) -> &Step {
        id.0.checked_sub(self.oldest.0).map_or(&self.origin_step, |index| &self.steps[index])
    }

    #[inline]
    fn step_mut(&mut self, id: StepId) -> &mut Step {
        id.0.checked_sub(self.oldest.0)
            .map_or(&mut self.origin_step, |index| &mut self.steps[index])
    }
}

#[inline]
fn push_with_room<T>(queue: &mut VecDeque<T>, item: T) {
    if queue.len() == queue.capacity() {
        grow(queue);
    }
    queue.push_back(item);
}

/// Grows eightfold. Room costs nothing until it is used, while the copying and the page faults that
/// come with doubling take a third of the time of recording.
#[cold]
fn grow<T>(queue: &mut VecDeque<T>) {
    let mut items = Vec::from(std::mem::take(queue));
    items.reserve((7 * items.len()).clamp(1, 1 << 20));
    memory::prefer_huge_pages(items.spare_capacity_mut());
    *queue = items.into();
}
