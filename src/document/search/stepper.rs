//! Going from match to match, and replacing some on the way.
//!
//! Stepping must visit what replace-all visits. Searching the changed text would not: once `^.`
//! has taken the `a` from `abc`, the `b` starts the line and would match too. So a stepper searches
//! a snapshot from before its first replacement, and shifts what it finds into the live text:
//!
//! ```text
//! snapshot   abc¶def¶    the second match is 4..5
//! live text  bc¶def¶     the shift is -1, so it is 3..4 here
//! ```
//!
//! A *lap* ends when the search comes round to text that it has replaced, or when the file has
//! grown. The next lap takes a new snapshot.

use super::matches::{Direction, Search, find_after, rewrite_matches};
use super::scan::Scope;
use super::template::Template;
use crate::base::{Progress, Result};
use crate::document::{Change, Document, DocumentId, DocumentView, Editing};
use crate::text::{ByteOffset, Edits, Mark, Position, Rewriter};
use std::ops::Range;
use std::sync::Arc;

/// A lap in progress. All its offsets are in the snapshot.
#[derive(Clone)]
pub struct Stepper {
    snapshot: Arc<Document>,
    /// How often the file had grown by then.
    arrivals: u64,
    scope: Scope,
    direction: Direction,
    /// Where the search goes on.
    from: ByteOffset,
    /// Whether a match ends at `from`, so that no empty one may be taken there.
    is_after_match: bool,
    /// The match that it has found and not yet replaced.
    current: Option<Range<ByteOffset>>,
    first_replaced: Option<Range<ByteOffset>>,
    /// It has gone round the end of the file since `first_replaced`.
    has_wrapped: bool,
    /// How much later the text at `from` lies in the live text.
    shift: isize,
    left_at: StateAfterStep,
}

/// How a step left the document. If any of it changes, the user has moved on to something else.
#[derive(Clone, PartialEq)]
struct StateAfterStep {
    document: DocumentId,
    revision: u64,
    cursor: Position,
    /// Only if the search keeps to it.
    mark: Option<Mark>,
}

impl StateAfterStep {
    fn of(document: DocumentView, scope: &Scope) -> Self {
        Self {
            document: document.id,
            revision: document.revision(),
            cursor: document.cursor,
            mark: document.mark.filter(|_| !scope.is_everywhere()),
        }
    }
}

impl Stepper {
    /// Starts with the first match at or after `from`, or with the last one before it.
    pub fn new(
        document: DocumentView,
        scope: &Scope,
        from: ByteOffset,
        direction: Direction,
    ) -> Self {
        Self {
            snapshot: Arc::new(document.snapshot()),
            arrivals: document.arrivals,
            scope: scope.clone(),
            direction,
            from,
            is_after_match: false,
            current: None,
            first_replaced: None,
            has_wrapped: false,
            shift: 0,
            left_at: StateAfterStep::of(document, scope),
        }
    }

    /// Starts on a match that was found by other means.
    pub fn on_match(
        document: DocumentView,
        scope: &Scope,
        found: Range<ByteOffset>,
        direction: Direction,
    ) -> Self {
        let mut stepper = Self::new(document, scope, found.start, direction);
        stepper.arrive_at(found);
        stepper
    }

    /// Whether it was going in `direction`, and `document` is as the last step left it.
    pub fn can_resume(&self, document: DocumentView, direction: Direction) -> bool {
        self.direction == direction && self.left_at == StateAfterStep::of(document, &self.scope)
    }

    /// Takes the cursor's present place as the one where the last step left it.
    pub fn follow_cursor(&mut self, document: DocumentView) {
        self.left_at = StateAfterStep::of(document, &self.scope);
    }

    pub fn is_on_match(&self) -> bool {
        self.current.is_some()
    }

    /// Goes to the next match. Gives its place in `document`, and whether the search wrapped.
    pub fn advance(
        &mut self,
        document: DocumentView,
        search: &Search,
        progress: &Progress,
    ) -> Result<Option<(Range<ByteOffset>, bool)>> {
        if document.arrivals != self.arrivals {
            return self.next_lap(document, search, false, progress);
        }
        let in_snapshot = Search { scope: self.scope.clone(), ..search.clone() };
        let last_end = self.is_after_match.then_some(self.from);
        let next = find_after(
            &self.snapshot,
            &in_snapshot,
            self.from,
            last_end,
            self.direction,
            progress,
        )?;
        let has_replaced = self.first_replaced.is_some();
        let (found, wrapped) = match next {
            Some((found, wrapped)) if self.is_in_lap(&found, wrapped) => (found, wrapped),
            Some((_, wrapped)) => return self.next_lap(document, search, wrapped, progress),
            None if has_replaced && search.wraps => {
                return self.next_lap(document, search, true, progress);
            }
            None => return Ok(None),
        };
        if wrapped && has_replaced {
            self.has_wrapped = true;
            // The top of the file has not moved. The bottom has moved by all that was replaced.
            self.shift = match self.direction {
                Direction::Forward => 0,
                Direction::Backward => {
                    document.text().len() as isize - self.snapshot.text().len() as isize
                }
            };
        }
        self.arrive_at(found.clone());
        Ok(Some((self.shifted(found.start)..self.shifted(found.end), wrapped)))
    }

    /// Replaces the match that it is on, and leaves the cursor on the far side of the new text.
    pub fn replace(
        &mut self,
        editing: &mut Editing,
        search: &Search,
        template: &Template,
        progress: &Progress,
    ) -> Result {
        let Some(Range { start, end }) = self.current.take() else { return Ok(()) };
        // The new text is made from the snapshot, because a group in a look-behind may hold text
        // that an earlier step has replaced.
        let snapshot = &self.snapshot;
        let pattern = &search.pattern;
        let mut rewriter = Rewriter::new(snapshot.text());
        let starts = start..start + 1;
        rewrite_matches(snapshot, pattern, template, &self.scope, starts, &mut rewriter, progress)?;
        let Some(Edits { range: found, inserted, .. }) = rewriter.finish() else { return Ok(()) };

        let live = self.shifted(found.start)..self.shifted(found.end);
        editing.jump(editing.document.position_at(live.start));
        editing.run(|view| {
            Change::rewrite(view, "replace", |rewriter| {
                rewriter.replace(live.clone()).push_list(&inserted);
                Ok(())
            })
        })?;
        if let Scope::Fields(..) = self.scope {
            // Quotes may have come or gone around the match, so the lap starts again after it.
            let quote = editing.document.table().map(|table| table.dialect.quote);
            let removed = self.snapshot.text().slice(found.clone());
            let [lost, gained] =
                [&removed, &inserted].map(|it| usize::from(it.last_byte() == quote));
            let after = end + inserted.len() + lost - removed.len() - gained;
            let from = if self.direction == Direction::Forward { after } else { start };
            editing.set_cursor(editing.document.position_at(from));
            *self = Self {
                is_after_match: true,
                ..Self::new(editing.view(), &self.scope, from, self.direction)
            };
            return Ok(());
        }
        let mut cursor = live.start;
        if self.direction == Direction::Forward {
            cursor += inserted.len();
            self.from = found.end;
            self.shift += inserted.len() as isize - (found.end - found.start) as isize;
        }
        editing.set_cursor(editing.document.position_at(cursor));
        self.first_replaced.get_or_insert(found);
        self.follow_cursor(editing.view());
        Ok(())
    }

    fn arrive_at(&mut self, found: Range<ByteOffset>) {
        self.is_after_match = self.direction == Direction::Forward;
        self.from = if self.is_after_match { found.end } else { found.start };
        self.current = Some(found);
    }

    fn shifted(&self, offset: ByteOffset) -> ByteOffset {
        ByteOffset(offset.0.saturating_add_signed(self.shift))
    }

    /// Whether `found` keeps clear of all that this lap has replaced.
    fn is_in_lap(&self, found: &Range<ByteOffset>, wrapped: bool) -> bool {
        let Some(first) = &self.first_replaced else { return true };
        let precedes =
            |a: &Range<ByteOffset>, b: &Range<ByteOffset>| a.end <= b.start && a.start < b.start;
        if wrapped && self.has_wrapped {
            return false;
        }
        let nears_first = wrapped || self.has_wrapped;
        match self.direction {
            Direction::Forward => !nears_first || precedes(found, first),
            Direction::Backward => {
                (wrapped || found.end <= self.from) && (!nears_first || precedes(first, found))
            }
        }
    }

    /// Starts again in the live text: from its other end if the search `wrapped`, or else from here.
    fn next_lap(
        &mut self,
        document: DocumentView,
        search: &Search,
        wrapped: bool,
        progress: &Progress,
    ) -> Result<Option<(Range<ByteOffset>, bool)>> {
        let from = match (wrapped, self.direction) {
            (false, _) => self.shifted(self.from),
            (true, Direction::Forward) => ByteOffset(0),
            (true, Direction::Backward) => document.text().end() + 1,
        };
        *self = Self {
            is_after_match: self.is_after_match && !wrapped,
            ..Self::new(document, &search.scope, from, self.direction)
        };
        let next = self.advance(document, search, progress)?;
        Ok(next.map(|(found, wrapped_again)| (found, wrapped || wrapped_again)))
    }
}
