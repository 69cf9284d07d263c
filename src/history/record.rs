//! Making changes, and gathering them into steps.

use super::entry::{Entry, Kind};
use super::grouping::{Grouping, Typing};
use super::steps::{StepId, Steps, Timestamp};
use crate::text::{ByteOffset, LineList};
use std::ops::Range;

/// A text with every state it has been in.
///
/// Each change is an entry: a span removed and a span inserted. Entries are *pending* until they
/// are committed as a *step*, the unit of undo. Steps form a tree, so a change after an undo loses
/// nothing. Going to any state costs a bounded number of entries, however far away it is.
///
/// Dropping a history frees its steps, pending or not. Text is never freed: see [`LineList`].
///
/// ```
/// use remins::{ByteOffset, History, Kind};
///
/// let mut history = History::new("world".into());
/// history.begin(Kind::Insert);
/// history.append("hello ")?;
/// history.commit();
/// history.mark_saved();
///
/// history.begin_group();
/// history.replace(ByteOffset(0)..ByteOffset(1), "H".into());
/// history.replace(ByteOffset(6)..ByteOffset(7), "W".into());
/// history.end_group();
/// assert_eq!(history.text().to_string(), "Hello World");
///
/// history.undo();
/// assert_eq!(history.text().to_string(), "hello world");
/// assert!(!history.is_modified());
/// # Ok::<(), remins::AppendError>(())
/// ```
#[derive(Clone)]
pub struct History {
    pub(super) text: LineList,
    pub(super) cursor: ByteOffset,
    pub(super) steps: Steps,
    pub(super) current: StepId,
    pub(super) typing: Option<Typing>,
    pub(super) grouping: Grouping,
    saved: Option<StepId>,
    open_groups: usize,
    limit: Option<usize>,
    /// What has happened since the journal last asked, if there is a journal.
    events: Option<Vec<Event>>,
    /// It only [repeats](Self::mirror) what another history does, and so stays out of the trace.
    is_mirror: bool,
}

/// All that another history needs to be told in order to stay the same as this one.
#[derive(Clone, Debug)]
pub enum Event {
    Recorded(Entry),
    Committed(StepId, Timestamp),
    DiscardedPending,
    Travelled(StepId),
}

impl History {
    /// A history that starts, unmodified, at `text`.
    pub fn new(text: LineList) -> Self {
        let steps = Steps::new(text.clone());
        let current = steps.origin();
        Self {
            text,
            cursor: ByteOffset(0),
            steps,
            current,
            typing: None,
            grouping: Grouping::default(),
            saved: Some(current),
            open_groups: 0,
            limit: None,
            events: None,
            is_mirror: false,
        }
    }

    /// The text as it is now, pending entries included.
    #[inline]
    pub fn text(&self) -> &LineList {
        &self.text
    }

    /// Puts `inserted` in the place of `range`, as one step unless a group is open. It counts even
    /// if it changes nothing.
    #[inline]
    pub fn replace(&mut self, range: Range<ByteOffset>, inserted: LineList) {
        self.commit();
        self.record(Entry::new(&self.text, range, inserted, Kind::Replace));
        self.commit();
    }

    /// Ends the pending entry. Outside a group, that ends the step.
    #[inline]
    pub fn commit(&mut self) {
        self.typing = None;
        if self.open_groups == 0 {
            self.end_step();
        }
    }

    /// Makes all changes up to the matching [`end_group`](Self::end_group) one step. Groups nest.
    pub fn begin_group(&mut self) {
        self.commit();
        self.open_groups += 1;
    }

    /// Closes the innermost group. Closing the outermost one ends the step.
    pub fn end_group(&mut self) {
        self.open_groups = self.open_groups.saturating_sub(1);
        self.commit();
    }

    /// A sequence point: ends the step now, even inside a group, which stays open.
    #[inline]
    pub fn end_step(&mut self) {
        self.typing = None;
        if self.has_pending() {
            self.end_step_at(Timestamp::now());
        }
    }

    /// Takes the pending entries back out of the text, leaving nothing to redo.
    pub fn discard_pending(&mut self) {
        self.typing = None;
        if self.has_pending() {
            self.notify(|_| Event::DiscardedPending);
        }
        while let Some(entry) = self.steps.pop_pending() {
            self.apply(&entry.inverted());
        }
    }

    /// Makes this state the only one that counts as unmodified.
    pub fn mark_saved(&mut self) {
        self.end_step();
        self.saved = Some(self.current);
    }

    /// Whether the text is in any state but the one last marked as saved.
    pub fn is_modified(&self) -> bool {
        self.has_pending() || self.saved != Some(self.current)
    }

    /// Forgets every step. The text stays as it is, and so does [`is_modified`](Self::is_modified).
    pub fn clear(&mut self) {
        let modified = self.is_modified();
        self.steps = Steps::new(self.text.clone());
        self.current = self.steps.origin();
        self.saved = (!modified).then_some(self.current);
        (self.typing, self.open_groups) = (None, 0);
    }

    /// Keeps only the newest `limit` steps; `Some(0)` turns undo off. While steps are undone, they
    /// are kept until the next change.
    pub fn set_limit(&mut self, limit: Option<usize>) {
        self.limit = limit;
        if self.current == self.steps.newest() {
            self.enforce_limit();
        }
    }
}

impl History {
    /// Applies a new entry and adds it to the pending step.
    #[inline]
    pub(crate) fn record(&mut self, entry: Entry) {
        self.apply(&entry);
        self.record_applied(entry);
    }

    /// The second half of [`Self::record`], for an entry whose context depends on the new text.
    #[inline]
    pub(crate) fn record_applied(&mut self, entry: Entry) {
        self.notify(|_| Event::Recorded(entry.clone()));
        self.steps.add_pending(entry);
    }

    /// The one way in which the text changes, for a new entry, a redo or an undo. It records nothing.
    #[inline]
    pub(crate) fn apply(&mut self, entry: &Entry) {
        if !self.is_mirror {
            let Entry { kind, at, removed, inserted, .. } = entry;
            log::trace!("{kind:?} at {at}: REM{removed:?} => INS{inserted:?}");
        }
        entry.apply(&mut self.text);
        self.cursor = entry.inserted_range().end;
    }

    #[inline]
    pub(crate) fn end_step_at(&mut self, time: Timestamp) {
        if self.has_pending() {
            self.current = self.steps.push(self.current, time, &self.text);
            self.notify(|history| Event::Committed(history.current, time));
            self.enforce_limit();
        }
    }

    #[inline]
    pub(crate) fn has_pending(&self) -> bool {
        self.steps.pending_count() > 0
    }

    pub(crate) fn steps(&self) -> &Steps {
        &self.steps
    }

    pub(crate) fn current(&self) -> StepId {
        self.current
    }

    pub(crate) fn saved(&self) -> Option<StepId> {
        self.saved
    }

    /// For a save that finishes after further changes, and for text that is on no disk.
    pub(crate) fn set_saved(&mut self, step: Option<StepId>) {
        self.saved = step;
    }

    /// Trades memory for quicker jumps.
    pub(crate) fn set_snapshot_spacing(&mut self, entries: u32) {
        self.steps.snapshot_spacing = entries;
    }

    /// Adds text that has been there all along, after every state: the rest of a loading file.
    pub(crate) fn extend_origin(&mut self, tail: &LineList) {
        self.text.append(tail);
        self.steps.extend_snapshots(tail);
    }

    /// Does to this copy what has happened to the history that it was cloned from.
    pub(crate) fn mirror(&mut self, event: &Event) {
        (self.is_mirror, self.events, self.limit) = (true, None, None);
        match event {
            Event::Recorded(entry) => self.record(entry.clone()),
            Event::Committed(_, time) => self.end_step_at(*time),
            Event::DiscardedPending => self.discard_pending(),
            Event::Travelled(step) => drop(self.go_to(*step)),
        }
    }

    /// Takes back all pending entries but the first `kept`.
    pub(crate) fn discard_pending_after(&mut self, kept: usize) {
        let kept: Vec<Entry> = self.steps.pending().take(kept).cloned().collect();
        self.discard_pending();
        kept.into_iter().for_each(|entry| self.record(entry));
    }

    pub(crate) fn listen(&mut self, listening: bool) {
        self.events = listening.then(Vec::new);
    }

    pub(crate) fn take_events(&mut self) -> Vec<Event> {
        self.events.as_mut().map(std::mem::take).unwrap_or_default()
    }

    #[inline]
    pub(super) fn notify(&mut self, event: impl FnOnce(&Self) -> Event) {
        if self.events.is_some() {
            let event = event(self);
            self.events.get_or_insert_default().push(event);
        }
    }

    #[inline]
    fn enforce_limit(&mut self) {
        while self.limit.is_some_and(|limit| self.steps.count() > limit) {
            self.steps.drop_oldest();
        }
    }
}

impl std::fmt::Debug for History {
    fn fmt(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(
            formatter,
            "History at step {} of {}: {:?}",
            self.current.0,
            self.steps.newest().0,
            self.text
        )
    }
}
