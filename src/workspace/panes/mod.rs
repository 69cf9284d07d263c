//! The panes, and how they divide the window.
//!
//! A pane belongs to one buffer for good. Showing another file puts another pane in its place and
//! hides it, so that coming back finds the cursor and the scroll position as they were. Every buffer
//! has at least one pane, shown or hidden.

pub mod comparison;
mod differences;

use super::buffer::BufferId;
use super::jobs::Job;
use crate::document::Selections;
use crate::document::filter::Rule;
use crate::file::session::SavedPane;
use crate::layout::Viewport;
use crate::text::{LineSet, Position};
use differences::Differences;
use std::ops::{Index, IndexMut};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PaneId(usize);

impl PaneId {
    pub fn number(self) -> usize {
        self.0
    }
}

/// One view of a buffer.
pub struct Pane {
    pub id: PaneId,
    pub buffer: BufferId,
    pub selections: Selections,
    pub viewport: Viewport,
    /// What its filter was made from. The lines that it shows are among the selections.
    pub rules: Vec<Rule>,
    pub pending_filter: PendingFilter,
    /// Where the cursor goes once that line has been loaded.
    pub wanted: Option<Position>,
    /// How it was in an earlier run. That is put back along with the `wanted` cursor.
    pub(super) remembered: Option<Box<SavedPane>>,
    /// Against the text last saved.
    pub changes: Differences,
    /// The part of the window where it was last shown, named by the first pane to be shown there.
    home: PaneId,
}

/// How far a pane's filter is behind the text that has arrived.
#[derive(Default)]
pub struct PendingFilter {
    /// There are new lines to judge, and so many of the last old ones must be judged again.
    pub(super) rejudged: Option<usize>,
    /// With the lines that were shown when it began, and how many of those it judges again.
    pub(super) job: Option<(Job<LineSet>, LineSet, usize)>,
}

impl PendingFilter {
    pub fn is_behind(&self) -> bool {
        self.rejudged.is_some() || self.job.is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    SideBySide,
    Stacked,
}

/// `pane right` and then `pane below` give `Two(SideBySide, A, Two(Stacked, B, C))`.
///
/// ```text
/// A │ B
///   ├───
///   │ C
/// ```
pub enum Split {
    One(PaneId),
    /// `share` is the first half's part of the room.
    Two {
        axis: Axis,
        share: f32,
        halves: Box<[Split; 2]>,
    },
}

impl Split {
    /// From left to right and from the top down.
    pub fn panes(&self) -> Vec<PaneId> {
        match self {
            Self::One(pane) => vec![*pane],
            Self::Two { halves, .. } => halves.iter().flat_map(Self::panes).collect(),
        }
    }

    fn find(&mut self, is_wanted: &impl Fn(&Self) -> bool) -> Option<&mut Self> {
        match self {
            _ if is_wanted(self) => Some(self),
            Self::One(_) => None,
            Self::Two { halves, .. } => halves.iter_mut().find_map(|half| half.find(is_wanted)),
        }
    }

    fn is(&self, pane: PaneId) -> bool {
        matches!(self, Self::One(only) if *only == pane)
    }
}

pub struct Panes {
    all: Vec<Pane>,
    split: Split,
    focused: PaneId,
    made: usize,
}

impl Index<PaneId> for Panes {
    type Output = Pane;

    /// An id is checked once, when its action's turn comes.
    fn index(&self, id: PaneId) -> &Pane {
        self.get(id).expect("a pane that is open")
    }
}

impl IndexMut<PaneId> for Panes {
    fn index_mut(&mut self, id: PaneId) -> &mut Pane {
        self.all.iter_mut().find(|pane| pane.id == id).expect("a pane that is open")
    }
}

impl Panes {
    pub(super) fn new(buffer: BufferId) -> Self {
        let mut panes =
            Self { all: Vec::new(), split: Split::One(PaneId(0)), focused: PaneId(0), made: 0 };
        panes.add(buffer, Viewport::default());
        panes
    }

    pub fn get(&self, id: PaneId) -> Option<&Pane> {
        self.all.iter().find(|pane| pane.id == id)
    }

    pub fn iter(&self) -> impl Iterator<Item = &Pane> {
        self.all.iter()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut Pane> {
        self.all.iter_mut()
    }

    pub fn focused(&self) -> PaneId {
        self.focused
    }

    pub fn split(&self) -> &Split {
        &self.split
    }

    pub fn shown(&self) -> Vec<PaneId> {
        self.split.panes()
    }

    /// The pane through which to act on a buffer: the focused one, or one that is shown, or any.
    pub fn of(&self, buffer: BufferId) -> Option<PaneId> {
        let by_preference = [self.focused].into_iter().chain(self.shown()).map(|id| &self[id]);
        by_preference.chain(&self.all).find(|pane| pane.buffer == buffer).map(|pane| pane.id)
    }

    /// A new pane, which is hidden.
    pub(super) fn add(&mut self, buffer: BufferId, viewport: Viewport) -> PaneId {
        let id = PaneId(self.made);
        let selections = Selections::default();
        self.all.push(Pane {
            id,
            buffer,
            selections,
            viewport,
            rules: Vec::new(),
            pending_filter: PendingFilter::default(),
            wanted: None,
            remembered: None,
            changes: Differences::default(),
            home: id,
        });
        self.made += 1;
        id
    }

    pub(super) fn all_of(&self, buffer: BufferId) -> Vec<PaneId> {
        self.iter().filter(|pane| pane.buffer == buffer).map(|pane| pane.id).collect()
    }

    /// A hidden pane at the same place in the same file. The mark and any further cursors stay where they are.
    fn twin(&mut self, id: PaneId) -> PaneId {
        let Pane { buffer, selections: Selections { cursor, .. }, viewport, wanted, .. } = self[id];
        let twin = self.add(buffer, viewport);
        (self[twin].selections, self[twin].wanted) = (cursor.into(), wanted);
        twin
    }

    /// Shows these panes, and hides all others.
    pub(super) fn arrange(&mut self, split: Split, focused: Option<PaneId>) {
        let shown = split.panes();
        (self.split, self.focused) =
            (split, focused.filter(|it| shown.contains(it)).unwrap_or(shown[0]));
    }

    /// Gives a pane the keyboard. A hidden one takes the place of the one that had it.
    pub(super) fn focus(&mut self, id: PaneId) {
        if !self.shown().contains(&id) {
            self.replace(self.focused, id);
        }
        self.focused = id;
    }

    /// The pane that would show `buffer` in the place of `shown`.
    pub(super) fn successor(&mut self, shown: PaneId, buffer: BufferId) -> PaneId {
        let home = self[shown].home;
        let all_shown = self.shown();
        let free = self.all.iter().filter(|pane| {
            pane.buffer == buffer && (pane.id == shown || !all_shown.contains(&pane.id))
        });
        match free.max_by_key(|pane| (pane.id == shown, pane.home == home)).map(|pane| pane.id) {
            Some(pane) => pane,
            None => self.of(buffer).map_or(shown, |other| self.twin(other)),
        }
    }

    fn replace(&mut self, shown: PaneId, hidden: PaneId) {
        (self[hidden].home, self[hidden].viewport.size) =
            (self[shown].home, self[shown].viewport.size);
        if let Some(split) = self.split.find(&|it| it.is(shown)) {
            *split = Split::One(hidden);
        }
        if self.focused == shown {
            self.focused = hidden;
        }
    }

    /// Removes the panes of a buffer that is being closed. `next` is shown where they were.
    pub(super) fn remove_all_of(&mut self, closed: BufferId, next: BufferId) {
        for shown in self.shown() {
            if self[shown].buffer == closed {
                let successor = self.successor(shown, next);
                self.replace(shown, successor);
            }
        }
        self.all.retain(|pane| pane.buffer != closed);
    }

    /// Divides a shown pane's room in two. Returns the new pane, which has the second half.
    pub fn divide(&mut self, id: PaneId, axis: Axis) -> PaneId {
        let twin = self.twin(id);
        let halves = Box::new([Split::One(id), Split::One(twin)]);
        if let Some(place) = self.split.find(&|it| it.is(id)) {
            *place = Split::Two { axis, share: 0.5, halves };
        }
        twin
    }

    /// Gives a shown pane's room to its neighbour. False if it is the only one.
    pub fn close(&mut self, id: PaneId) -> bool {
        let holds_it = |it: &Split| matches!(it, Split::Two { halves, .. } if halves.iter().any(|half| half.is(id)));
        let Some(pair) = self.split.find(&holds_it) else { return false };
        let Split::Two { halves, .. } = std::mem::replace(pair, Split::One(id)) else {
            return false;
        };
        let [first, second] = *halves;
        let nearest =
            if first.is(id) { second.panes().first().copied() } else { first.panes().pop() };
        *pair = if first.is(id) { second } else { first };
        self.focused = nearest.filter(|_| self.focused == id).unwrap_or(self.focused);
        let buffer = self[id].buffer;
        // The last pane of a file stays, hidden, as the place to come back to.
        let is_last = !self.shown().into_iter().any(|pane| self[pane].buffer == buffer);
        self.all.retain(|pane| pane.buffer != buffer || (pane.id == id) == is_last);
        true
    }

    /// Moves the divider that comes just before the pane `after`.
    pub fn set_share(&mut self, after: PaneId, new_share: f32) {
        let precedes =
            |it: &Split| matches!(it, Split::Two { halves, .. } if halves[1].panes()[0] == after);
        if let Some(Split::Two { share, .. }) = self.split.find(&precedes) {
            *share = new_share.clamp(0.0, 1.0);
        }
    }

    /// Moves the divider between a pane and the half that it was split from.
    pub fn grow(&mut self, pane: PaneId, by: f32) {
        let is_it = |half: &Split| matches!(half, Split::One(one) if *one == pane);
        let holds =
            |it: &Split| matches!(it, Split::Two { halves, .. } if halves.iter().any(is_it));
        if let Some(Split::Two { share, halves, .. }) = self.split.find(&holds) {
            *share = (*share + if is_it(&halves[0]) { by } else { -by }).clamp(0.1, 0.9);
        }
    }
}
