//! From input to commands, strictly in order.
//!
//! Input waits in one queue and command lines in another. A command that needs something which is
//! not ready, such as the end of a loading file, holds up everything behind it. No key is dropped
//! and none overtakes another.

use super::commands::{self, Command, Needs};
use super::{Editor, Key, KeyName, Pointer, Scroll};
use crate::base::{Error, Result};
use crate::document::DocumentId;
use crate::text::Position;
use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Until work has been going this long, Esc is taken as typed ahead and not as a wish to cancel.
pub const NOTICEABLE: Duration = Duration::from_millis(150);
/// How long commands may run before the window gets a turn.
const TIME_SLICE: Duration = Duration::from_millis(12);

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    /// Printable text from the keyboard or an input method.
    Text(String),
    Pointer(Pointer),
    Scroll(Scroll),
    Command(Vec<u8>),
    Open(Vec<PathBuf>),
    GainedFocus,
    /// The window manager asks the editor to leave.
    CloseRequest,
}

#[derive(Default)]
pub(super) struct Agenda {
    inputs: VecDeque<Input>,
    /// A failure drops these, since each depends on the one before.
    lines: VecDeque<Vec<u8>>,
    /// The lines that go on once a question has been answered.
    suspended: VecDeque<Vec<u8>>,
    blocked_since: Option<Instant>,
    /// The state before the running command, to tell whether to scroll to the cursor.
    watched: Option<(DocumentId, Position, u64)>,
    is_typing: bool,
    pub next_key_is_literal: bool,
}

impl Editor {
    /// Takes input. Scrolling and cancelling act at once; the rest waits for [`Self::run_pending`].
    pub fn submit(&mut self, input: Input) {
        let task_started = self.workers.task.as_ref().map(|task| task.started);
        let waiting_since = self
            .macros
            .replay
            .as_ref()
            .map(|replay| replay.started)
            .or(task_started)
            .or(self.agenda.blocked_since);
        match input {
            Input::Key(Key { name: KeyName::Escape, .. })
                if waiting_since.is_some_and(|since| since.elapsed() > NOTICEABLE) =>
            {
                self.cancel()
            }
            Input::Scroll(scroll) if waiting_since.is_some() => self.scroll(scroll),
            input => self.agenda.inputs.push_back(input),
        }
    }

    /// Does all that can be done without waiting. Returns whether there was anything.
    pub fn run_pending(&mut self) -> bool {
        let (started, mut has_acted) = (Instant::now(), false);
        loop {
            has_acted |= self.read_mail();
            if self.has_quit || self.workers.task.is_some() || !self.take_turn() {
                return has_acted;
            }
            has_acted = true;
            if started.elapsed() > TIME_SLICE {
                self.mailbox().wake();
                return true;
            }
        }
    }

    /// Whether all input has been acted on.
    pub fn has_caught_up(&self) -> bool {
        let agenda = &self.agenda;
        self.workers.task.is_none()
            && agenda.inputs.is_empty()
            && agenda.lines.is_empty()
            && self.macros.replay.is_none()
    }

    /// Whether, besides, no file is being read or written.
    pub fn is_idle(&self) -> bool {
        self.has_caught_up()
            && self.buffers.iter().all(|buffer| buffer.loading.is_none() && buffer.saving.is_none())
    }

    /// Runs one command or input. False if there is none that is ready.
    fn take_turn(&mut self) -> bool {
        if self.agenda.lines.is_empty() {
            self.advance_replay();
        }
        if let Some(line) = self.agenda.lines.pop_front() {
            match commands::parse(&line) {
                Ok((command, _)) if !self.is_ready(command.needs) => {
                    self.agenda.blocked_since.get_or_insert_with(Instant::now);
                    self.agenda.lines.push_front(line);
                    return false;
                }
                Ok((command, arguments)) => self.run(command, &arguments, &line),
                Err(error) => self.conclude(Err(error)),
            }
        } else if self.buffer().is_recovering
            && matches!(self.agenda.inputs.front(), Some(Input::Pointer(_)))
        {
            return false;
        } else if let Some(input) = self.agenda.inputs.pop_front() {
            self.interpret(input);
        } else {
            return false;
        }
        self.agenda.blocked_since = None;
        true
    }

    fn is_ready(&self, needs: Needs) -> bool {
        let (buffer, document) = (self.buffer(), self.document());
        let is_loaded = || {
            buffer.loading.is_none()
                && self.mark_owner().is_none_or(|owner| self.buffers[owner].loading.is_none())
        };
        let is_saved = || self.buffers.iter().all(|buffer| buffer.saving.is_none());
        // The last line that has arrived may be cut short, and what lies below it is not the end.
        let is_well_inside = || {
            document.chosen_lines().end.max(document.cursor().line + 1) + buffer.viewport.size.rows
                < document.end_row()
        };
        match needs {
            Needs::Nothing => true,
            Needs::Nearby => {
                buffer.loading.is_none()
                    || (!buffer.is_recovering && buffer.wanted_cursor.is_none() && is_well_inside())
            }
            Needs::WholeFile => is_loaded(),
            Needs::NoSave => is_saved() && !self.buffers.iter().any(|buffer| buffer.is_recovering),
            Needs::WholeFileAndNoSave => is_loaded() && is_saved(),
        }
    }

    fn interpret(&mut self, input: Input) {
        if !matches!(
            input,
            Input::Scroll(_)
                | Input::GainedFocus
                | Input::Pointer(
                    Pointer::Move { .. } | Pointer::Release { .. } | Pointer::Linger(_)
                )
        ) {
            self.message = None;
        }
        let outcome = match input {
            Input::Key(key) => self.press_key(key),
            Input::Text(text) => self.enter_text(text.as_bytes()),
            Input::Pointer(pointer) => self.point(pointer),
            Input::Open(paths) => paths.iter().try_for_each(|path| self.open(path, false, None)),
            Input::Scroll(scroll) => return self.scroll(scroll),
            Input::Command(line) => return self.schedule([line]),
            Input::GainedFocus => return self.notice_disk_change(),
            Input::CloseRequest => {
                self.overlay = None;
                return self.schedule(["exit"]);
            }
        };
        if let Err(error) = outcome {
            self.warn(&error);
        }
        self.refresh_find_bar();
    }

    fn press_key(&mut self, key: Key) -> Result {
        if std::mem::take(&mut self.agenda.next_key_is_literal) {
            return self.enter_text(&[key.control_byte().ok_or("That key has no character")?]);
        }
        if self.gesture.take().is_some() && key.name == KeyName::Escape {
            return Ok(());
        }
        let is_taken = self.key_in_overlay(key)?
            || self.key_in_history_panel(key)
            || self.key_in_find_bar(key)?;
        if !is_taken && let Some(line) = self.keymap.command(key) {
            self.schedule([line.to_owned()]);
        }
        Ok(())
    }

    fn enter_text(&mut self, text: &[u8]) -> Result {
        self.agenda.next_key_is_literal = false;
        self.gesture = None;
        if self.focused_field().is_some() {
            return self.change_field(|field| field.insert(text));
        }
        match self.overlay {
            Some(_) => self.text_in_overlay(text),
            None => self.schedule([[b"type ", &commands::escape(text)[..]].concat()]),
        }
        Ok(())
    }

    /// Has command lines run next, before any that are waiting.
    pub(super) fn schedule<Line: Into<Vec<u8>>>(
        &mut self,
        lines: impl IntoIterator<Item = Line, IntoIter: DoubleEndedIterator>,
    ) {
        lines.into_iter().rev().for_each(|line| self.agenda.lines.push_front(line.into()));
    }

    pub(super) fn suspend_agenda(&mut self) {
        self.end_replay();
        self.agenda.suspended = std::mem::take(&mut self.agenda.lines);
    }

    pub(super) fn resume_agenda(&mut self) {
        self.agenda.lines.append(&mut self.agenda.suspended);
    }

    fn run(&mut self, command: &'static Command, arguments: &[u8], line: &[u8]) {
        log::debug!("command {} ({} bytes of arguments)", command.name, arguments.len());
        if !command.keeps_history_panel {
            self.close_history_panel();
        }
        self.agenda.is_typing = command.is_typing;
        if !command.is_typing {
            self.document_mut().commit();
        }
        let document = self.document();
        self.agenda.watched = Some((document.id, document.cursor(), document.revision()));
        let was_recording = self.is_recording() && self.macros.replay.is_none();
        let waiting = self.agenda.lines.len();
        let outcome = (command.run)(self, commands::Arguments::new(command, arguments));
        // A command that only opens a prompt or schedules others is recorded through those.
        let acted = outcome.is_ok() && self.overlay.is_none() && self.agenda.lines.len() == waiting;
        if let Some(recording) = self.macros.recording.as_mut().filter(|_| was_recording && acted) {
            recording.push(line.to_vec());
        }
        self.conclude(outcome);
    }

    /// Tidies up after a command, unless it has become a task: then it does so when that ends.
    pub(super) fn conclude(&mut self, outcome: Result) {
        if let Err(error) = outcome {
            self.abort(&error);
        }
        if self.workers.task.is_some() {
            return;
        }
        if !self.agenda.is_typing {
            self.buffers.iter_mut().for_each(|buffer| buffer.document.commit());
        }
        if self.document().mark.is_some() {
            self.drop_other_marks();
        }
        let (watched, document) = (self.agenda.watched.take(), self.document());
        if watched.is_some_and(|(id, cursor, revision)| {
            id == document.id && (cursor, revision) != (document.cursor(), document.revision())
        }) {
            self.reveal_cursor();
        }
        self.refresh_find_bar();
    }

    /// Reports a failure, and drops the commands that were to follow.
    pub(super) fn abort(&mut self, error: &Error) {
        self.warn(error);
        self.agenda.lines.clear();
        self.end_replay();
    }

    fn cancel(&mut self) {
        log::debug!("the running work is cancelled");
        match &self.workers.task {
            Some(task) => {
                task.progress.cancel();
                self.macros.stop();
                self.abandon_paste();
            }
            None => {
                self.buffers
                    .iter()
                    .filter_map(|buffer| buffer.saving.as_ref())
                    .for_each(|saving| saving.cancel());
                self.agenda.blocked_since = None;
                self.abort(&Error::Cancelled);
            }
        }
    }
}
