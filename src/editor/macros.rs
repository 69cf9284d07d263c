//! The keyboard macro, which is a list of command lines.

use super::Editor;
use crate::base::{Result, fail};
use crate::document::{Checkpoint, Direction, Document, DocumentId};
use std::time::Instant;

#[derive(Default)]
pub(super) struct Macros {
    pub recording: Option<Vec<Vec<u8>>>,
    pub recorded: Vec<Vec<u8>>,
    pub replay: Option<Replay>,
}

pub(super) struct Replay {
    document: DocumentId,
    played: usize,
    total: usize,
    pub started: Instant,
    /// How the document was before, for Esc to return to.
    before: Checkpoint,
    is_cancelled: bool,
    /// For `play end`: where the last round began.
    round: Option<Round>,
}

/// How `play end` tells that it is getting somewhere: each round must start nearer to the end of
/// the file than the one before, or nearer to the top if the first round went that way.
#[derive(Clone, Copy)]
struct Round {
    bytes_before: usize,
    bytes_after: usize,
    direction: Option<Direction>,
}

impl Round {
    fn at_cursor(document: &Document) -> Self {
        let cursor = document.offset_at(document.cursor());
        Self {
            bytes_before: cursor.0,
            bytes_after: document.text().end() - cursor,
            direction: None,
        }
    }

    fn next(self, document: &Document) -> Option<Self> {
        let next = Self::at_cursor(document);
        let direction = match self.direction {
            None | Some(Direction::Forward) if next.bytes_after < self.bytes_after => {
                Direction::Forward
            }
            None | Some(Direction::Backward) if next.bytes_before < self.bytes_before => {
                Direction::Backward
            }
            _ => return None,
        };
        Some(Self { direction: Some(direction), ..next })
    }
}

impl Macros {
    /// Ends a replay after the command that is running, and takes it back.
    pub fn cancel(&mut self) {
        if let Some(replay) = &mut self.replay {
            (replay.total, replay.is_cancelled) = (replay.played, true);
        }
    }

    /// Whether `play end` is running, under which no search goes round the end of the file.
    pub fn plays_to_end(&self) -> bool {
        self.replay.as_ref().is_some_and(|replay| replay.round.is_some())
    }

    /// Ends a replay after the command that is running.
    pub fn finish(&mut self) {
        self.replay.iter_mut().for_each(|replay| replay.total = replay.played);
    }

    pub fn replay_progress(&self) -> Option<f32> {
        self.replay.as_ref().map(|replay| match replay.round {
            Some(round) => {
                round.bytes_before as f32 / (round.bytes_before + round.bytes_after).max(1) as f32
            }
            None => replay.played as f32 / replay.total as f32,
        })
    }
}

impl Editor {
    pub fn is_recording(&self) -> bool {
        self.macros.recording.is_some()
    }

    /// Plays the recorded commands as one step: `times` times, or else to the end of the file.
    pub(super) fn begin_replay(&mut self, times: Option<usize>) -> Result {
        if self.is_recording() || self.macros.replay.is_some() {
            fail!("A macro cannot play itself");
        }
        if self.macros.recorded.is_empty() {
            fail!("No macro has been recorded");
        }
        self.document_mut().history.begin_group();
        let total = self.macros.recorded.len().saturating_mul(times.unwrap_or(usize::MAX));
        self.macros.replay = Some(Replay {
            document: self.document().id,
            played: 0,
            total,
            started: Instant::now(),
            before: self.document().checkpoint(),
            is_cancelled: false,
            round: times.is_none().then(|| Round::at_cursor(self.document())),
        });
        Ok(())
    }

    pub(super) fn advance_replay(&mut self) {
        let document = &self.buffers[self.active].document;
        if let Some(Replay { round: Some(round), played, total, .. }) = &mut self.macros.replay {
            let is_between_rounds =
                *played > 0 && played.is_multiple_of(self.macros.recorded.len());
            let next = if is_between_rounds { round.next(document) } else { Some(*round) };
            // Typing on the end row adds a line, so a macro that goes down would never arrive.
            match next.filter(|_| document.cursor().line < document.end_row()) {
                Some(next) => *round = next,
                None => *total = *played,
            }
        }
        match &mut self.macros.replay {
            Some(replay) if replay.played < replay.total => {
                let line = self.macros.recorded[replay.played % self.macros.recorded.len()].clone();
                replay.played += 1;
                self.schedule([line]);
            }
            _ => self.end_replay(),
        }
    }

    pub(super) fn end_replay(&mut self) {
        let Some(replay) = self.macros.replay.take() else { return };
        let Some(index) = self.index_of(replay.document) else { return };
        let document = &mut self.buffers[index].document;
        if replay.is_cancelled {
            document.roll_back(&replay.before);
        }
        document.history.end_group();
        document.commit();
    }
}
