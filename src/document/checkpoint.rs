//! Taking back work that has failed or been cancelled halfway.

use super::Document;
use crate::history::StepId;
use crate::text::{Format, Mark, Position};

pub struct Checkpoint {
    step: StepId,
    /// Inside a macro, the entries of its earlier commands are still pending.
    pending_entries: usize,
    revision: u64,
    cursor: Position,
    mark: Option<Mark>,
    erased_last_line: bool,
    format: Format,
}

impl Document {
    pub fn checkpoint(&self) -> Checkpoint {
        let Self { revision, cursor, mark, erased_last_line, format, .. } = *self;
        let (step, pending_entries) =
            (self.history.current(), self.history.steps().pending().len());
        Checkpoint { step, pending_entries, revision, cursor, mark, erased_last_line, format }
    }

    pub fn roll_back(&mut self, to: &Checkpoint) {
        if self.revision == to.revision {
            return;
        }
        // A save or an undo on the way has ended the step.
        if self.history.current() != to.step {
            self.history.end_step();
            if !self.history.go_to(to.step, |_| {}) {
                return;
            }
        }
        self.history.discard_pending_after(to.pending_entries);
        (self.cursor, self.mark) = (to.cursor, to.mark);
        (self.erased_last_line, self.format) = (to.erased_last_line, to.format);
        self.revision += 1;
    }
}
