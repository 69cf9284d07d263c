//! The keyboard macro, which is a list of command lines.

use super::Editor;
use crate::base::{Result, fail};
use crate::document::{Checkpoint, DocumentId};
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
}

impl Macros {
    /// Ends a replay after the command that is running, and takes it back.
    pub fn cancel(&mut self) {
        if let Some(replay) = &mut self.replay {
            (replay.total, replay.is_cancelled) = (replay.played, true);
        }
    }

    pub fn replay_progress(&self) -> Option<f32> {
        self.replay.as_ref().map(|replay| replay.played as f32 / replay.total as f32)
    }
}

impl Editor {
    pub fn is_recording(&self) -> bool {
        self.macros.recording.is_some()
    }

    /// Plays the recorded commands `times` times, as one step.
    pub(super) fn begin_replay(&mut self, times: usize) -> Result {
        if self.is_recording() || self.macros.replay.is_some() {
            fail!("A macro cannot play itself");
        }
        if self.macros.recorded.is_empty() {
            fail!("No macro has been recorded");
        }
        self.document_mut().history.begin_group();
        let total = self.macros.recorded.len().saturating_mul(times);
        self.macros.replay = Some(Replay {
            document: self.document().id,
            played: 0,
            total,
            started: Instant::now(),
            before: self.document().checkpoint(),
            is_cancelled: false,
        });
        Ok(())
    }

    pub(super) fn advance_replay(&mut self) {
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
