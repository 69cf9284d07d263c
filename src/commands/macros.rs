//! The keyboard macro, which is a list of commands.

use super::command::Command;
use crate::base::{Result, counted, fail};
use crate::document::search::Direction;
use crate::document::{Checkpoint, DocumentView};
use crate::workspace::{BufferId, PaneId, Workspace};
use std::time::Instant;

#[derive(Default)]
pub struct Macros {
    recording: Option<Vec<Command>>,
    recorded: Vec<Command>,
    replay: Option<Playback>,
}

struct Playback {
    buffer: BufferId,
    played: usize,
    total: usize,
    started: Instant,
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
    fn at_cursor(view: DocumentView) -> Self {
        let cursor = view.offset();
        Self { bytes_before: cursor.0, bytes_after: view.text().end() - cursor, direction: None }
    }

    fn next(self, view: DocumentView) -> Option<Self> {
        let next = Self::at_cursor(view);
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
    pub fn is_recording(&self) -> bool {
        self.recording.is_some()
    }

    pub fn can_play(&self) -> bool {
        !self.recorded.is_empty()
    }

    pub(super) fn playing_since(&self) -> Option<Instant> {
        self.replay.as_ref().map(|replay| replay.started)
    }

    pub(super) fn progress(&self) -> Option<f32> {
        self.replay.as_ref().map(|replay| match replay.round {
            Some(round) => {
                round.bytes_before as f32 / (round.bytes_before + round.bytes_after).max(1) as f32
            }
            None => replay.played as f32 / replay.total as f32,
        })
    }

    pub(super) fn toggle_recording(&mut self, workspace: &mut Workspace) {
        match self.recording.take() {
            Some(recorded) => {
                workspace.env.say(format!("Recorded {}", counted(recorded.len(), "command")));
                self.recorded = recorded;
            }
            None => self.recording = Some(Vec::new()),
        }
    }

    pub(super) fn record(&mut self, command: Command) {
        if let Some(commands) = &mut self.recording {
            commands.push(command.clone());
        }
    }

    /// Plays the recorded commands as one step: `times` times, or else to the end of the file.
    pub(super) fn play(
        &mut self,
        workspace: &mut Workspace,
        pane: PaneId,
        times: Option<usize>,
    ) -> Result {
        if self.is_recording() || self.replay.is_some() {
            fail!("A macro cannot play itself");
        }
        if self.recorded.is_empty() {
            fail!("No macro has been recorded");
        }
        workspace.buffer_mut(pane).document.history.begin_group();
        workspace.searches.stops_at_end = times.is_none();
        self.replay = Some(Playback {
            buffer: workspace.buffer(pane).id(),
            played: 0,
            total: self.recorded.len().saturating_mul(times.unwrap_or(usize::MAX)),
            started: Instant::now(),
            before: workspace.edit(pane, |editing| editing.checkpoint()),
            is_cancelled: false,
            round: times.is_none().then(|| Round::at_cursor(workspace.view(pane))),
        });
        Ok(())
    }

    /// The next command of the replay, which ends if there is none.
    pub(super) fn next(&mut self, workspace: &mut Workspace) -> Option<Command> {
        let replay = self.replay.as_mut()?;
        let index = replay.played % self.recorded.len();
        let view = workspace.view(workspace.panes.focused());
        if let Some(round) = &mut replay.round {
            let next =
                if replay.played > 0 && index == 0 { round.next(view) } else { Some(*round) };
            // Typing on the end row adds a line, so a macro that goes down would never arrive.
            let goes_on = view.cursor.line < view.end_row() && workspace.searches.stops_at_end;
            match next {
                Some(next) if goes_on => *round = next,
                _ => replay.total = replay.played,
            }
        }
        if replay.played == replay.total {
            self.stop(workspace);
            return None;
        }
        replay.played += 1;
        Some(self.recorded[index].clone())
    }

    /// Ends a replay after the command that is running, and takes it back.
    pub(super) fn cancel(&mut self) {
        if let Some(replay) = &mut self.replay {
            (replay.total, replay.is_cancelled) = (replay.played, true);
        }
    }

    pub(super) fn stop(&mut self, workspace: &mut Workspace) {
        workspace.searches.stops_at_end = false;
        let Some(replay) = self.replay.take() else { return };
        let Some(pane) = workspace.panes.of(replay.buffer) else { return };
        workspace.edit(pane, |editing| {
            if replay.is_cancelled {
                editing.roll_back(&replay.before);
            }
            editing.document.history.end_group();
            editing.document.commit();
        });
    }
}
