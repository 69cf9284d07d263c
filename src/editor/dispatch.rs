//! From input to commands, strictly in order.
//!
//! Input waits in one queue and command lines in another. A command that needs something which is
//! not ready, such as the end of a loading file, holds up everything behind it. No key is dropped
//! and none overtakes another.

use super::commands::{self, Command, Needs};
use super::{Action, Editor, Key, KeyName, Pointer, Question, Scroll};
use crate::base::{Error, Result, counted};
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
    lines: VecDeque<Action>,
    /// The lines that go on once a question has been answered.
    suspended: VecDeque<Action>,
    /// Input that was waiting when a question came unasked, and the file that it was meant for.
    held: Option<(DocumentId, VecDeque<Input>)>,
    /// Questions that wait for the one on the screen to be answered.
    questions: VecDeque<(DocumentId, Question)>,
    /// The file that the open question or Save As is about, whichever has come to the front since.
    pub asked_about: Option<DocumentId>,
    blocked_since: Option<Instant>,
    /// The state before the running command, to tell whether to scroll to the cursor.
    watched: Option<(DocumentId, Position, u64)>,
    is_typing: bool,
    pub next_key_is_literal: bool,
}

impl Agenda {
    /// The text of the keys that have not had their turn.
    pub fn waiting_text(&self) -> Vec<u8> {
        let mut text = Vec::new();
        for action in &self.lines {
            if let Action::Type(typed) = action {
                text.extend(typed);
            }
        }
        for input in self.held.iter().flat_map(|(_, held)| held).chain(&self.inputs) {
            match input {
                Input::Text(typed) => text.extend(typed.bytes()),
                Input::Key(key) => match key.plain() {
                    Some(KeyName::Enter) => text.push(b'\n'),
                    Some(KeyName::Tab) => text.push(b'\t'),
                    Some(KeyName::Backspace) => {
                        text.truncate(text.len() - bstr::decode_last_utf8(&text).1)
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        text
    }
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
        if self.agenda.lines.is_empty() && self.overlay.is_none() {
            if let Some((id, question)) = self.agenda.questions.pop_front() {
                self.interrupt(id, question, "").ok();
                return true;
            }
            self.release_held_input();
        }
        if let Some(action) = self.agenda.lines.pop_front() {
            let line = match &action {
                Action::Line(line) => Some(line.clone()),
                Action::Type(text) => Some([b"type ", &commands::escape(text)[..]].concat()),
                _ => None,
            };
            let parsed = line.as_deref().map(|line| Ok((commands::parse(line)?, line))).transpose();
            let needs = match &parsed {
                Ok(Some(((command, _), _))) => command.needs,
                _ => action.needs(),
            };
            if !self.is_ready(needs) {
                self.agenda.blocked_since.get_or_insert_with(Instant::now);
                self.agenda.lines.push_front(action);
                return false;
            }
            match parsed {
                Ok(Some(((command, arguments), line))) => self.run(command, &arguments, line),
                Ok(None) => {
                    let outcome = self.carry_out(action);
                    self.conclude(outcome)
                }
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
            Input::Open(paths) => {
                self.overlay.take_if(|overlay| matches!(overlay, super::Overlay::Menu(_)));
                paths.iter().try_for_each(|path| self.open(path, false, None))
            }
            Input::Scroll(scroll) => return self.scroll(scroll),
            Input::Command(line) => return self.schedule([line]),
            Input::GainedFocus => {
                self.confirm_journals();
                return self.notice_disk_change();
            }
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
            None => self.schedule([Action::Type(text.into())]),
        }
        Ok(())
    }

    /// Has command lines run next, before any that are waiting.
    pub(super) fn schedule<Line: Into<Action>>(
        &mut self,
        lines: impl IntoIterator<Item = Line, IntoIter: DoubleEndedIterator>,
    ) {
        lines.into_iter().rev().for_each(|line| self.agenda.lines.push_front(line.into()));
    }

    pub(super) fn suspend_agenda(&mut self) {
        self.end_replay();
        self.agenda.suspended = std::mem::take(&mut self.agenda.lines);
    }

    /// Asks a question about a file that comes up by itself, as when a save ends. Keys that were
    /// typed before it showed are no answer to it: they wait, and then go where they were meant to.
    pub(super) fn interrupt(&mut self, id: DocumentId, question: Question, advice: &str) -> Result {
        let (front, Some(index)) = (self.document().id, self.index_of(id)) else { return Ok(()) };
        if self.overlay.is_some() || self.workers.task.is_some() {
            self.ask_later(id, question);
            return Ok(());
        }
        self.ask(question, advice)?;
        self.hold_input();
        self.activate(index);
        let agenda = &mut self.agenda;
        agenda.asked_about = Some(id);
        if !agenda.suspended.is_empty() {
            agenda.suspended.push_front(Action::Show(front));
        }
        Ok(())
    }

    /// Keeps the input that is waiting from the question that has just been asked.
    pub(super) fn hold_input(&mut self) {
        let (front, agenda) = (self.document().id, &mut self.agenda);
        let (_, held) = agenda.held.get_or_insert((front, VecDeque::new()));
        let is_typed = |action: &mut Action| matches!(action, Action::Type(_));
        if let Some(Action::Type(text)) = agenda.suspended.pop_front_if(is_typed) {
            held.push_back(Input::Text(String::from_utf8_lossy(&text).into()));
        }
        held.append(&mut agenda.inputs);
    }

    /// Whether the next input is from someone who knew that a question was coming.
    pub(super) fn is_answer_next(&self) -> bool {
        let answers =
            |key: &Key| matches!(key.name, KeyName::Enter | KeyName::Escape) || key.modifiers.alt;
        matches!(self.agenda.inputs.front(), Some(Input::Key(key)) if answers(key))
    }

    pub(super) fn ask_later(&mut self, id: DocumentId, question: Question) {
        self.agenda.questions.push_back((id, question));
    }

    fn release_held_input(&mut self) {
        if let Some((id, mut held)) = self.agenda.held.take().filter(|(_, held)| !held.is_empty()) {
            held.append(&mut self.agenda.inputs);
            self.agenda.inputs = held;
            self.schedule([Action::Show(id)]);
        }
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
        if let Err(error) = &outcome {
            self.abort(error);
        }
        if self.workers.task.is_some() {
            return;
        }
        let cut_tabs = self.buffers.iter_mut().map(|buffer| buffer.document.take_cut_tabs()).sum();
        if cut_tabs > 0 && outcome.is_ok() {
            self.say_also(&format!(
                "The block's edge turned {} into spaces",
                counted(cut_tabs, "tab")
            ));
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
        self.agenda.lines.retain(|action| matches!(action, Action::Type(_)));
        self.end_replay();
    }

    fn cancel(&mut self) {
        log::debug!("the running work is cancelled");
        self.macros.cancel();
        match &self.workers.task {
            Some(task) => {
                task.progress.cancel();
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
