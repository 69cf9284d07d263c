//! Taking old steps out of a journal that no editor has open.

use super::outline::{JournalOutline, PieceList};
use super::reader::Contents;
use super::record::{JournalRecord, Piece, write_preamble};
use super::sources::{Home, PlaceOnDisk, Sources};
use crate::history::Timestamp;
use std::io;

pub(super) enum Expired {
    Nothing,
    /// These bytes are the journal without them.
    Steps(Vec<u8>),
    Everything,
}

/// Drops the steps made by `expiry`, but for those that unsaved work is built on. `written` stands
/// in for the time of a step that has none.
pub(super) fn expire(
    contents: &Contents,
    expiry: Timestamp,
    written: Timestamp,
) -> io::Result<Expired> {
    let Some(outline) = JournalOutline::steps_of(contents) else { return Ok(Expired::Everything) };
    let steps = &outline.steps;
    let (saved, is_base) = outline.saved;
    let is_old = |step: usize| steps[step].time.unwrap_or(written) <= expiry;
    let to_saved = outline.path_to(saved);
    let to_current = outline.path_to(outline.current);

    // The new origin is the last old state that the saved and the current state both grew from.
    let shared = to_saved.iter().zip(&to_current).take_while(|(one, other)| one == other);
    let dropped = shared.skip(1).take_while(|&(&step, _)| is_old(step)).count();
    let origin = to_saved[dropped];
    let mut is_kept = vec![false; steps.len()];
    to_saved[dropped..].iter().chain(&to_current[dropped..]).for_each(|&step| is_kept[step] = true);
    for step in origin + 1..steps.len() {
        is_kept[step] |= !is_old(step) && steps[step].parent.is_some_and(|parent| is_kept[parent]);
    }
    match is_kept.iter().filter(|&&is_kept| is_kept).count() {
        1 if is_base => return Ok(Expired::Everything),
        kept if kept == steps.len() => return Ok(Expired::Nothing),
        _ => {}
    }

    let Some(outline) = JournalOutline::of(contents) else { return Ok(Expired::Everything) };
    let steps = &outline.steps;
    let mut copy = Copy { old_text: &outline.own_text, ..Copy::default() };
    write_preamble(&mut copy.bytes)?;
    copy.write(JournalRecord::Header(contents.header.clone()))?;
    if contents.is_private() {
        copy.write(JournalRecord::Private)?;
    }
    let mut text = PieceList::default();
    outline.replay(&to_saved[..=dropped], &mut text, false);
    let mut at = origin;
    for index in (origin..steps.len()).filter(|&step| is_kept[step]) {
        let step = &steps[index];
        if index == origin {
            let pieces = std::mem::take(&mut text).into_parts().map(|part| part.piece);
            copy.write(JournalRecord::Origin(step.id, pieces.collect()))?;
        } else {
            if let Some(parent) = step.parent.filter(|&parent| parent != at) {
                copy.write(JournalRecord::Travel(steps[parent].id))?;
            }
            let commit = step.time.map(|time| JournalRecord::Commit(step.id, time));
            step.records.iter().cloned().chain(commit).try_for_each(|record| copy.write(record))?;
        }
        if index == saved {
            copy.write(JournalRecord::Saved(is_base))?;
        }
        at = index;
    }
    if at != outline.current {
        copy.write(JournalRecord::Travel(steps[outline.current].id))?;
    }
    for (&start, &(line, bytes)) in outline.quotes.iter().filter(|_| saved != outline.current) {
        copy.write(JournalRecord::Quote { start, line, bytes })?;
    }
    Ok(Expired::Steps(copy.bytes))
}

/// A new journal, which takes from the old one's own text only what its records point at.
#[derive(Default)]
struct Copy<'a> {
    old_text: &'a [u8],
    /// From offsets in the old text to those in the new.
    taken: Sources,
    text_len: usize,
    bytes: Vec<u8>,
}

impl Copy<'_> {
    fn write(&mut self, mut record: JournalRecord) -> io::Result<()> {
        if let JournalRecord::Origin(_, pieces)
        | JournalRecord::Become(_, pieces)
        | JournalRecord::Entry { inserted: pieces, .. }
        | JournalRecord::Repeat { inserted: pieces, .. } = &mut record
        {
            for piece in std::mem::take(pieces) {
                match piece {
                    Piece::Journal { start, len } => pieces.extend(self.take_text(start, len)?),
                    other => pieces.push(other),
                }
            }
        }
        record.write(&mut self.bytes).map(drop)
    }

    fn take_text(&mut self, start: usize, len: usize) -> io::Result<Vec<Piece>> {
        let mut pieces = Vec::new();
        let mut wanted = start..start.saturating_add(len);
        while !wanted.is_empty() {
            match self.taken.find(wanted.clone()) {
                Ok(PlaceOnDisk { start, len, .. }) => {
                    pieces.push(Piece::Journal { start, len });
                    wanted.start += len;
                }
                Err(len) => {
                    let bytes = self.old_text.get(wanted.start..wanted.start + len);
                    JournalRecord::Text(bytes.ok_or(io::ErrorKind::InvalidData)?)
                        .write(&mut self.bytes)?;
                    let source = PlaceOnDisk { home: Home::Journal, start: self.text_len, len };
                    self.taken.learn(wanted.start, source);
                    self.text_len += len;
                }
            }
        }
        Ok(pieces)
    }
}
