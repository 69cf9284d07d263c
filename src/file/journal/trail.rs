//! Where the last entry's edits ended, so that the next key need not list them again.
//!
//! The first key that is typed at a million cursors takes a few bytes for each. Every further key
//! is at the ends of those edits, and takes a few bytes in all. The writer and the readers keep the
//! same trail, by the order of the records alone.

use super::record::{JournalRecord, Piece};
use crate::history::Entry;
use crate::text::{ByteOffset, Carets, Cursor, EditMap};
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Trail {
    at: ByteOffset,
    edits: Option<Arc<EditMap>>,
    /// As that entry left them.
    carets: Option<Carets>,
}

impl Trail {
    pub fn of(entry: &Entry) -> Self {
        let carets = entry.context.as_ref().and_then(|it| Some(it.carets.as_ref()?[1].clone()));
        Self { at: entry.at, edits: entry.edits().cloned(), carets }
    }

    /// What `entry` removes on either side of each place, if it goes on from here.
    pub fn continued_by(&self, entry: &Entry) -> Option<[usize; 2]> {
        let edits = entry.edits()?;
        let context = entry.context.as_ref()?;
        let mut ranges =
            edits.edits().map(|it| entry.at.0 + it.old.start..entry.at.0 + it.old.end).peekable();
        let place = self.ranges([0, 0]).next()?.start;
        let first = ranges.peek()?;
        let removed = [place.checked_sub(first.start)?, first.end.checked_sub(place)?];
        (ranges.eq(self.ranges(removed)) && context.carets == self.carets_around(entry.at, edits))
            .then_some(removed)
    }

    fn ranges(&self, [before, after]: [usize; 2]) -> impl Iterator<Item = Range<usize>> {
        let places = self.edits.iter().flat_map(|it| it.edits()).map(|edit| self.at + edit.new.end);
        places.map(move |place| (place - before).0..(place + after).0)
    }

    /// The cursors as they are, and as they will be with one at the end of each edit.
    fn carets_around(&self, at: ByteOffset, edits: &EditMap) -> Option<[Carets; 2]> {
        let before = self.carets.clone()?;
        let ends = edits.edits().map(|edit| Cursor::from(at + edit.new.end).into());
        let after = ends.zip(before.flagged().map(|(_, is_main)| is_main)).collect();
        Some([before, after])
    }
}

/// Writes out what each `Continue` stands for, so that no record depends on an earlier entry's.
pub(super) fn spelled_out<'a>(
    records: impl Iterator<Item = (JournalRecord<'a>, usize)>,
) -> impl Iterator<Item = (JournalRecord<'a>, usize)> {
    let mut last = Trail::default();
    let mut next = Trail::default();
    records.flat_map(move |(record, end)| {
        let records = match record {
            JournalRecord::Continue { removed, inserted, kind } => {
                let len = inserted.iter().map(Piece::len).sum();
                let (at, edits) = EditMap::uniform(last.ranges(removed), len);
                let at = ByteOffset(at);
                let edits = Arc::new(edits);
                let carets = last.carets_around(at, &edits).map(JournalRecord::Carets);
                [carets, Some(JournalRecord::Repeat { at, edits, inserted, kind })]
            }
            other => [None, Some(other)],
        };
        for record in records.iter().flatten() {
            match record {
                JournalRecord::Context(context) => next.edits = context.edits.clone(),
                JournalRecord::Carets([_, after]) => next.carets = Some(after.clone()),
                JournalRecord::Entry { at, .. } => {
                    last = Trail { at: *at, ..std::mem::take(&mut next) }
                }
                JournalRecord::Repeat { at, edits, .. } => {
                    last =
                        Trail { at: *at, edits: Some(edits.clone()), ..std::mem::take(&mut next) }
                }
                _ => {}
            }
        }
        records.into_iter().flatten().map(move |record| (record, end))
    })
}
