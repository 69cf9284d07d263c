//! A journal read without its base: the tree of steps, and each state as a list of pieces.
//!
//! Nothing here enters the store, so any number of journals can be read and forgotten again.

use super::reader::Contents;
use super::record::{JournalRecord, Piece};
use super::trail::spelled_out;
use crate::history::{StepId, Timestamp};
use crate::text::LineNo;
use std::collections::BTreeMap;

pub(super) struct JournalOutline<'a> {
    pub own_text: Vec<u8>,
    /// What is known of the base, by offset, with the line that each stretch starts in.
    pub quotes: BTreeMap<usize, (LineNo, &'a [u8])>,
    /// In the order they were written. The first is the origin.
    pub steps: Vec<StoredStep<'a>>,
    /// The step at which unsaved work begins, and whether its text is the base.
    pub saved: (usize, bool),
    pub current: usize,
}

pub(super) struct StoredStep<'a> {
    pub id: StepId,
    pub parent: Option<usize>,
    /// `None` if the journal does not say: for a step still pending, and for a whole state.
    pub time: Option<Timestamp>,
    /// The entries that lead here from the parent, or one `Origin` or `Become`.
    pub records: Vec<JournalRecord<'a>>,
}

impl<'a> JournalOutline<'a> {
    /// `None` if the journal breaks off before the saved state.
    pub fn of(contents: &'a Contents) -> Option<Self> {
        Self::of_records(spelled_out(contents.records()))
    }

    /// The same steps, far sooner, but they cannot be replayed.
    pub fn steps_of(contents: &'a Contents) -> Option<Self> {
        Self::of_records(contents.records())
    }

    fn of_records(records: impl Iterator<Item = (JournalRecord<'a>, usize)>) -> Option<Self> {
        let mut own_text = Vec::new();
        let mut quotes = BTreeMap::new();
        let mut steps = Vec::new();
        let mut index_of = foldhash::HashMap::default();
        let mut pending = Vec::new();
        let mut saved = None;
        let mut current = None;
        for (record, _) in records {
            let mut new_step = None;
            match record {
                JournalRecord::Text(bytes) => own_text.extend_from_slice(bytes),
                JournalRecord::Quote { start, line, bytes } => {
                    quotes.insert(start, (line, bytes));
                }
                JournalRecord::Context(_)
                | JournalRecord::Carets(_)
                | JournalRecord::Entry { .. }
                | JournalRecord::Repeat { .. }
                | JournalRecord::Continue { .. } => pending.push(record),
                JournalRecord::DiscardPending => pending.clear(),
                JournalRecord::Commit(id, time) => new_step = Some((id, Some(time))),
                JournalRecord::Origin(id, _) | JournalRecord::Become(id, _) => {
                    (pending, new_step) = (vec![record], Some((id, None)))
                }
                JournalRecord::Travel(id) => current = index_of.get(&id).copied().or(current),
                JournalRecord::Saved(is_base) => saved = Some((current?, is_base)),
                JournalRecord::Header(_) | JournalRecord::Private | JournalRecord::Unknown => {}
            }
            if let Some((id, time)) = new_step {
                let parent = current.replace(steps.len());
                index_of.insert(id, steps.len());
                steps.push(StoredStep { id, parent, time, records: std::mem::take(&mut pending) });
            }
        }
        if !pending.is_empty() {
            let id = StepId(usize::MAX);
            let parent = current.replace(steps.len());
            steps.push(StoredStep { id, parent, time: None, records: pending });
        }
        Some(Self { own_text, quotes, steps, saved: saved?, current: current? })
    }

    /// The steps from the origin to `step`.
    pub fn path_to(&self, step: usize) -> Vec<usize> {
        let mut path: Vec<_> =
            std::iter::successors(Some(step), |&at| self.steps[at].parent).collect();
        path.reverse();
        path
    }

    /// Carries out steps. Returns the edits that would undo them, the first step's first.
    pub fn replay(
        &self,
        steps: &[usize],
        text: &mut PieceList,
        is_changed: bool,
    ) -> Vec<StoredEdit> {
        let mut undoing = Vec::new();
        let mut apply = |at: usize, removed: usize, pieces: &Vec<Piece>| {
            undoing
                .push(text.apply(StoredEdit { at, removed, inserted: pieces.clone() }, is_changed))
        };
        for record in steps.iter().flat_map(|&step| &self.steps[step].records) {
            match record {
                JournalRecord::Entry { at, removed, inserted, .. } => {
                    apply(at.0, *removed, inserted)
                }
                JournalRecord::Repeat { at, edits, inserted, .. } => edits
                    .edits()
                    .for_each(|it| apply((*at + it.new.start).0, it.old.len(), inserted)),
                JournalRecord::Origin(_, pieces) | JournalRecord::Become(_, pieces) => {
                    apply(0, usize::MAX, pieces)
                }
                _ => {}
            }
        }
        undoing
    }
}

pub(super) struct StoredEdit {
    at: usize,
    removed: usize,
    inserted: Vec<Piece>,
}

pub(super) struct TextPart {
    pub piece: Piece,
    pub is_changed: bool,
}

/// A text as pieces, held as a gap buffer, since each edit is usually near the one before.
#[derive(Default)]
pub(super) struct PieceList {
    before: Vec<TextPart>,
    before_len: usize,
    /// The last part of the text comes first.
    after: Vec<TextPart>,
}

impl PieceList {
    /// Returns the edit that undoes this one.
    pub fn apply(&mut self, edit: StoredEdit, is_changed: bool) -> StoredEdit {
        self.move_gap(edit.at.saturating_add(edit.removed));
        let end = self.before_len;
        self.move_gap(edit.at);
        let at = self.before_len;
        let mut removed = Vec::new();
        let mut left = end - self.before_len;
        while let Some(TextPart { piece, .. }) = self.after.pop_if(|_| left > 0) {
            left -= piece.len();
            removed.push(piece);
        }
        // A deletion leaves an empty piece, to show where it was.
        let scar = edit.inserted.is_empty().then_some(Piece::Journal { start: 0, len: 0 });
        for piece in edit.inserted.into_iter().chain(scar.filter(|_| is_changed)) {
            self.before_len = self.before_len.saturating_add(piece.len());
            self.before.push(TextPart { piece, is_changed });
        }
        StoredEdit { at, removed: self.before_len - at, inserted: removed }
    }

    pub fn into_parts(self) -> impl Iterator<Item = TextPart> {
        self.before.into_iter().chain(self.after.into_iter().rev())
    }

    fn move_gap(&mut self, to: usize) {
        while let Some(part) = self.after.pop_if(|_| self.before_len < to) {
            self.before_len = self.before_len.saturating_add(part.piece.len());
            self.before.push(part);
        }
        while let Some(TextPart { piece, is_changed }) =
            self.before.pop_if(|_| self.before_len > to)
        {
            self.before_len = self.before_len.saturating_sub(piece.len());
            let (head, tail) = split(piece, to.saturating_sub(self.before_len));
            self.after.push(TextPart { piece: tail, is_changed });
            if let Some(head) = head {
                self.before_len += head.len();
                self.before.push(TextPart { piece: head, is_changed });
            }
        }
    }
}

/// The first `at` bytes, if any, and the rest.
fn split(piece: Piece, at: usize) -> (Option<Piece>, Piece) {
    let part = |range: std::ops::Range<usize>| match &piece {
        Piece::Base { start, .. } => {
            Piece::Base { start: start.saturating_add(range.start), len: range.len() }
        }
        Piece::Journal { start, .. } => {
            Piece::Journal { start: start.saturating_add(range.start), len: range.len() }
        }
        // A part of a spelled character has no spelling: it is written as the UTF-8 that it is.
        Piece::Spelled(spelled) => {
            let bytes = spelled.decoded[range].to_vec();
            let decoded = bytes.clone();
            let on_disk = bytes;
            let encoding = "UTF-8".into();
            Piece::Spelled(Box::new(super::record::Spelled { decoded, encoding, on_disk }))
        }
    };
    if at == 0 { (None, piece) } else { (Some(part(0..at)), part(at..piece.len())) }
}
