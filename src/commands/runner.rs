//! Running actions, strictly in order.
//!
//! An action that needs something which is not ready, such as the end of a loading file, holds up
//! everything behind it. None overtakes another.

use super::command::{Action, Addressee, Command};
use super::files::buffer_events::follow_up;
use super::macros::Macros;
use super::outcome::{Finish, Outcome, Prompt, Question, Task};
use super::perform::perform;
use super::registry::{CommandSpec, Needs};
use crate::base::{Error, Progress, Result, counted, fail};
use crate::document::Clip;
use crate::document::search::Direction;
use crate::text::Cursor;
use crate::workspace::{
    BufferEvent, BufferId, Job, LIGHT, Loan, Offer, PaneId, Request, Workspace,
};
use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

#[derive(Default)]
pub struct Runner {
    pub macros: Macros,
    /// What the last command has asked of the interface, and through which pane.
    pub prompt: Option<(PaneId, Prompt)>,
    /// Questions that have come up by themselves, as when a save ends.
    pub questions: VecDeque<Question>,
    /// A save has ended, and another program may have written to the file since.
    pub has_saved: bool,
    /// A failure drops these, since each depends on the one before.
    agenda: VecDeque<Action>,
    /// The actions that go on once a question has been answered.
    suspended: VecDeque<Action>,
    /// The command that has begun and not ended, and what it waits for.
    running: Option<(Begun, Wait)>,
    waiting_since: Option<Instant>,
    /// How many answers are still to come for pastes that were cancelled.
    abandoned_pastes: usize,
    /// News waits while a command is running.
    events: VecDeque<(BufferId, BufferEvent)>,
}

#[derive(Clone, Copy)]
struct Begun {
    pane: PaneId,
    is_typing: bool,
    /// The cursor and the revision before, to tell whether to scroll afterwards. A motion has none,
    /// since it shows the cursor even if that cannot move.
    before: Option<(Cursor, u64)>,
}

enum Wait {
    /// The loan is shared, so that it comes back even if the thread panics or never starts.
    Task {
        pane: PaneId,
        label: &'static str,
        job: Job<Finish>,
        loan: Arc<Mutex<Option<Loan>>>,
    },
    Selection(Box<dyn FnOnce(Offer) -> Result<Outcome>>),
}

fn place_of(workspace: &Workspace, pane: PaneId) -> Option<(Cursor, u64)> {
    Some((workspace.panes.get(pane)?.selections.cursor, workspace.buffer(pane).document.revision()))
}

fn is_ready(workspace: &Workspace, pane: PaneId, command: &Command) -> bool {
    let buffer = workspace.buffer(pane);
    let is_filtered = || buffer.is_live() || !workspace.panes[pane].pending_filter.is_behind();
    let is_loaded = || {
        buffer.has_caught_up()
            && is_filtered()
            && workspace
                .mark_owner(pane)
                .is_none_or(|owner| workspace.buffer(owner).has_caught_up())
    };
    let is_saved = || !workspace.buffers.iter().any(|buffer| buffer.is_saving());
    // The last line that has arrived may be cut short, and what lies below it is not the end.
    let is_well_inside = || {
        let view = workspace.view(pane);
        let pane = &workspace.panes[pane];
        pane.wanted.is_none()
            && view.carets.is_none()
            && view.chosen_lines().end.max(view.cursor.line + 1) + pane.viewport.size.rows
                < view.end_row()
    };
    let is_searching = |wanted: usize| {
        workspace.results.as_ref().is_some_and(|it| it.is_running() && it.hits.len() <= wanted)
    };
    let needs = match *command {
        Command::ReplaceInResults(_) | Command::AskToReplace(_) if is_searching(usize::MAX) => {
            return false;
        }
        Command::ShowResult(_) | Command::NextResult(_) if is_searching(0) => return false,
        Command::AwaitText(len)
            if buffer.document.text().len() > len && !buffer.has_caught_up() =>
        {
            Needs::SomeText
        }
        Command::AwaitText(_) => Needs::WholeFile,
        Command::Select(way) | Command::SelectBlock(way) => {
            CommandSpec::of(&Command::Go(way)).needs
        }
        _ => CommandSpec::of(command).needs,
    };
    match needs {
        Needs::Nothing => true,
        Needs::SomeText if buffer.has_caught_up() => is_filtered(),
        Needs::SomeText => {
            !buffer.is_recovering()
                && workspace.panes[pane].wanted.is_none()
                && !buffer.document.text().is_empty()
        }
        Needs::Nearby => buffer.has_caught_up() || (!buffer.is_recovering() && is_well_inside()),
        Needs::WholeFile => is_loaded(),
        Needs::NoSave => {
            is_saved() && !workspace.buffers.iter().any(|buffer| buffer.is_recovering())
        }
        Needs::WholeFileAndNoSave => is_loaded() && is_saved(),
    }
}

fn is_typed(action: &Action) -> bool {
    action.command.typed().is_some()
}

impl Runner {
    /// Has actions run next, before any that are waiting.
    pub fn schedule(
        &mut self,
        actions: impl IntoIterator<Item = Action, IntoIter: DoubleEndedIterator>,
    ) {
        actions.into_iter().rev().for_each(|action| self.agenda.push_front(action));
    }

    /// Sets the waiting actions aside while the user is asked something.
    pub fn suspend(&mut self, workspace: &mut Workspace) {
        self.macros.stop(workspace);
        self.suspended.append(&mut self.agenda);
        self.waiting_since = None;
    }

    /// Runs the answer's actions, and then those set aside. An answer with none cancels those.
    pub fn resume(&mut self, answer: Vec<Action>) {
        self.agenda.extend(
            self.suspended.drain(..).filter(|action| !answer.is_empty() || is_typed(action)),
        );
        self.schedule(answer);
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn has_caught_up(&self) -> bool {
        self.running.is_none() && self.agenda.is_empty() && self.macros.playing_since().is_none()
    }

    pub fn waiting_since(&self) -> Option<Instant> {
        self.macros.playing_since().or(self.waiting_since)
    }

    /// The command that is held up until something is ready.
    pub fn waiting_command(&self) -> Option<&Command> {
        self.agenda
            .front()
            .filter(|_| self.running.is_none() && self.waiting_since.is_some())
            .map(|it| &it.command)
    }

    /// The text that is waiting to be typed.
    pub fn waiting_text(&self) -> Vec<u8> {
        let actions = self.agenda.iter().chain(&self.suspended);
        actions.filter_map(|action| action.command.typed()).flatten().copied().collect()
    }

    /// What the user is waiting for, and how far it is.
    pub fn activity(&self) -> Option<(&'static str, f32)> {
        let running = self.running.as_ref().map(|(_, wait)| match wait {
            Wait::Task { label, job, .. } => (*label, job.progress.fraction()),
            Wait::Selection(_) => ("Waiting for the clipboard", 0.0),
        });
        self.macros.progress().map(|fraction| ("Playing the macro", fraction)).or(running)
    }

    /// Takes in what the workers have finished. Returns whether there was anything.
    pub fn poll(&mut self, workspace: &mut Workspace, is_typed_ahead: bool) -> bool {
        let mut has_changed = workspace.poll().map(|events| self.events.extend(events)).is_some();
        if let Some((begun, Wait::Task { pane, job, loan, .. })) = &self.running
            && let Some(finish) = job.finished()
        {
            let begun = *begun;
            let loan = loan.lock().unwrap_or_else(PoisonError::into_inner).take();
            if let Some(loan) = loan {
                workspace.take_back(*pane, loan);
            }
            let outcome = finish.and_then(|finish| finish(workspace));
            self.proceed(workspace, begun, outcome);
            let is_sudden = |(_, prompt): &mut (_, Prompt)| {
                matches!(prompt, Prompt::Question(Question { is_sudden: true, .. }))
            };
            if let Some((_, Prompt::Question(question))) = self.prompt.take_if(is_sudden) {
                self.questions.push_back(question);
                self.suspend(workspace);
            }
            has_changed = true;
        }
        while self.running.is_none()
            && let Some((buffer, event)) = self.events.pop_front()
        {
            let Some(pane) = workspace.panes.of(buffer) else { continue };
            let holds_up = !matches!(event, BufferEvent::Damaged);
            self.has_saved |= matches!(event, BufferEvent::Saved);
            let is_typed_ahead = is_typed_ahead || self.agenda.iter().any(is_typed);
            match follow_up(workspace, pane, event, is_typed_ahead)
                .and_then(|outcome| possible(workspace, outcome))
            {
                Ok(Outcome::Prompt(Prompt::Question(question))) => {
                    self.questions.push_back(question);
                    if holds_up {
                        self.suspend(workspace);
                    }
                }
                Ok(Outcome::Then(actions)) => self.schedule(actions),
                Ok(_) => {}
                Err(error) => self.abort(workspace, &error),
            }
            has_changed = true;
        }
        has_changed
    }

    /// The next command, if it is ready to run.
    pub fn next(&mut self, workspace: &mut Workspace) -> Option<(PaneId, Command)> {
        if self.running.is_some() {
            return None;
        }
        let Action { command, target } =
            self.agenda.pop_front().or_else(|| self.macros.next(workspace).map(Action::from))?;
        let pane = match target {
            Addressee::Focused => Some(workspace.panes.focused()),
            Addressee::Pane(pane) => workspace.panes.get(pane).map(|pane| pane.id),
            Addressee::Buffer(buffer) => workspace.panes.of(buffer),
        };
        let needs_text =
            || !matches!(CommandSpec::of(&command).needs, Needs::Nothing | Needs::NoSave);
        if let Some(pane) = pane.filter(|&pane| workspace.buffer(pane).is_dormant() && needs_text())
        {
            workspace.wake(workspace.panes[pane].buffer);
        }
        match pane {
            Some(pane) if is_ready(workspace, pane, &command) => Some((pane, command)),
            Some(pane) => {
                self.agenda.push_front(command.at(pane));
                self.waiting_since.get_or_insert_with(Instant::now);
                None
            }
            None if matches!(command, Command::Show) || command.typed().is_some() => {
                Some((workspace.panes.focused(), command))
            }
            None => {
                Some((workspace.panes.focused(), Command::Fail("That file has been closed".into())))
            }
        }
    }

    pub fn run(&mut self, workspace: &mut Workspace, pane: PaneId, command: Command) {
        let row = CommandSpec::of(&command);
        if !row.name.is_empty() {
            log::debug!("command {}", row.name);
        }
        if !row.is_typing {
            workspace.buffer_mut(pane).document.commit();
        }
        let begun = Begun {
            pane,
            is_typing: row.is_typing,
            before: place_of(workspace, pane).filter(|_| !row.shows_cursor),
        };
        let recorded = match &command {
            _ if !self.macros.is_recording() => None,
            // A macro holds commands and not keys, so it is given the one that does the same.
            Command::ShowMatch { found: Some(_), is_first: true } => {
                Some(Command::FindNext(Direction::Forward))
            }
            Command::PastePrimaryAt(_)
            | Command::Drop(_)
            | Command::FilterWholeFile(_)
            | Command::OpenOutput(_) => Some(command.clone()),
            // The word that it types is recorded instead.
            Command::CompleteWord => None,
            _ => (!row.name.is_empty()).then(|| command.clone()),
        };
        let outcome = match command {
            Command::Record => {
                self.macros.toggle_recording(workspace);
                Ok(Outcome::Done)
            }
            Command::Play(times) => {
                self.macros.play(workspace, pane, times).map(|()| Outcome::Done)
            }
            Command::DropTheRest => {
                self.agenda.retain(is_typed);
                Ok(Outcome::Done)
            }
            command if self.macros.is_recording() || self.macros.playing_since().is_some() => {
                perform(workspace, pane, command.unwrapped())
            }
            command => perform(workspace, pane, command),
        };
        // A command that only opens a prompt or schedules others is recorded through those, if they have names.
        let is_unnamed = |action: &Action| CommandSpec::of(&action.command).name.is_empty();
        let stands_for_others = recorded.is_some()
            && matches!(&outcome, Ok(Outcome::Then(actions)) if actions.iter().all(is_unnamed));
        if (self.proceed(workspace, begun, outcome) || stands_for_others)
            && let Some(command) = recorded
        {
            self.macros.record(command);
        }
    }

    /// Carries a command on until it ends or must wait. Returns whether it acts by itself.
    fn proceed(
        &mut self,
        workspace: &mut Workspace,
        begun: Begun,
        mut outcome: Result<Outcome>,
    ) -> bool {
        (self.running, self.waiting_since) = (None, None);
        let has_acted = loop {
            let wait = match outcome.and_then(|outcome| possible(workspace, outcome)) {
                Ok(Outcome::Task(Task { pane, cost, run, .. })) if cost < LIGHT => {
                    outcome = workspace
                        .edit(pane, |editing| run(editing, &Progress::default()))
                        .and_then(|finish| finish(workspace));
                    continue;
                }
                Ok(Outcome::Task(Task { pane, label, run, .. })) => {
                    let loan = Arc::new(Mutex::new(Some(workspace.lend(pane))));
                    let lent = loan.clone();
                    let job = workspace.env.jobs.start(move |progress| {
                        let mut loan = lent.lock().unwrap_or_else(PoisonError::into_inner);
                        loan.as_mut()
                            .ok_or(Error::Cancelled)?
                            .edit(|editing| run(editing, progress))
                    });
                    Wait::Task { pane, label, job, loan }
                }
                Ok(Outcome::Fetch(selection, paste)) => {
                    match workspace.clipboard.owned[selection as usize].clone() {
                        Some(offer) => {
                            outcome = paste(offer);
                            continue;
                        }
                        None => {
                            workspace.requests.push(Request::Fetch(selection));
                            Wait::Selection(paste)
                        }
                    }
                }
                Ok(Outcome::Done) => break true,
                Ok(Outcome::Then(actions)) => {
                    self.schedule(actions);
                    break false;
                }
                Ok(Outcome::Prompt(prompt)) => {
                    self.prompt = Some((begun.pane, prompt));
                    break false;
                }
                Err(error) => {
                    self.abort(workspace, &error);
                    break false;
                }
            };
            (self.running, self.waiting_since) = (Some((begun, wait)), Some(Instant::now()));
            return true;
        };
        if let count @ 1.. = std::mem::take(&mut workspace.cut_tabs) {
            workspace
                .env
                .say_also(&format!("A block's edge turned {} into spaces", counted(count, "tab")));
        }
        if !begun.is_typing {
            workspace.buffers.iter_mut().for_each(|buffer| buffer.document.commit());
        }
        if place_of(workspace, begun.pane).is_some_and(|now| Some(now) != begun.before) {
            workspace.reveal_cursor(begun.pane);
        }
        has_acted
    }

    /// Answers a [`Request::Fetch`].
    pub fn receive_selection(&mut self, workspace: &mut Workspace, clip: Result<Clip>) {
        if self.abandoned_pastes > 0 {
            self.abandoned_pastes -= 1;
        } else if let Some((begun, Wait::Selection(paste))) = self.take_paste() {
            let clip = clip.map_err(|error| error.during("Nothing was pasted"));
            self.proceed(workspace, begun, clip.and_then(|clip| paste(Offer::Copied(clip))));
        }
    }

    fn take_paste(&mut self) -> Option<(Begun, Wait)> {
        self.running.take_if(|(_, wait)| matches!(wait, Wait::Selection(_)))
    }

    pub fn abandon_paste(&mut self, workspace: &mut Workspace) {
        if let Some((begun, _)) = self.take_paste() {
            self.abandoned_pastes += 1;
            self.proceed(workspace, begun, Err(Error::Cancelled));
        }
    }

    /// Cancels the running task, if there is one.
    pub fn cancel_task(&self) {
        if let Some((_, Wait::Task { job, .. })) = &self.running {
            job.progress.cancel();
        }
    }

    /// What Esc does while the user is waiting.
    pub fn cancel(&mut self, workspace: &mut Workspace) {
        log::debug!("the running work is cancelled");
        self.macros.cancel();
        if self.running.is_some() {
            self.cancel_task();
            return self.abandon_paste(workspace);
        }
        let saving = workspace.buffers.iter().filter(|buffer| buffer.is_saving());
        saving.filter_map(|buffer| buffer.activity()).for_each(|(_, progress)| progress.cancel());
        self.abort(workspace, &Error::Cancelled);
    }

    /// Reports a failure, and drops the actions that were to follow.
    fn abort(&mut self, workspace: &mut Workspace, error: &Error) {
        workspace.env.warn(error);
        self.agenda.retain(is_typed);
        self.macros.stop(workspace);
        self.waiting_since = None;
    }
}

/// Fails for what a batch cannot do.
fn possible(workspace: &Workspace, outcome: Outcome) -> Result<Outcome> {
    match &outcome {
        _ if workspace.env.is_window() => {}
        Outcome::Prompt(Prompt::Question(it)) => {
            fail!("{}. {}", it.title.trim_end_matches(['.', '?']), it.advice)
        }
        Outcome::Prompt(_) => fail!("That needs the window"),
        Outcome::Fetch(selection, _)
            if workspace.clipboard.owned[*selection as usize].is_none() =>
        {
            fail!("There is nothing to paste: use `copy` or `cut` first")
        }
        _ => {}
    }
    Ok(outcome)
}
