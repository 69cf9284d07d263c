//! Work that would make the window wait, and the mail that brings its results back.
//!
//! A *task* is work that the user is waiting for. Keys pressed meanwhile are kept in order, and run
//! when it ends. A task may take a whole document with it, leaving a snapshot for the window to
//! show, so the same document code runs whether the job is small or large.

use super::Editor;
use crate::base::{Error, Progress, Result};
use crate::document::Document;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

/// Work on fewer bytes than this takes less than a frame, and is done on the spot.
pub(super) const LIGHT: usize = 512 << 10;
/// The weight of work that waits for something outside, however small it is.
pub(super) const HEAVY: usize = usize::MAX;

type Action = Box<dyn FnOnce(&mut Editor) + Send>;

pub(super) type Job = Box<dyn FnOnce() + Send>;

struct Mail {
    action: Action,
    /// It must not wait for a lent document to come back, because it brings it back.
    is_urgent: bool,
}

/// Lets any thread have something done on the editor's.
#[derive(Clone)]
pub struct Mailbox {
    sender: Sender<Mail>,
    wake: Arc<dyn Fn() + Send + Sync>,
}

impl Mailbox {
    pub fn post(&self, action: impl FnOnce(&mut Editor) + Send + 'static) {
        self.send(Mail { action: Box::new(action), is_urgent: false });
    }

    /// Has the front end take another turn.
    pub fn wake(&self) {
        (self.wake)();
    }

    fn send(&self, mail: Mail) {
        if self.sender.send(mail).is_ok() {
            (self.wake)();
        }
    }
}

pub(super) struct Task {
    pub label: &'static str,
    pub progress: Progress,
    pub started: Instant,
    /// The buffer whose document the worker has.
    borrowed: Option<usize>,
}

pub(super) struct Workers {
    mailbox: Mailbox,
    inbox: Receiver<Mail>,
    deferred: VecDeque<Action>,
    pub task: Option<Task>,
    /// Starts a job. Tests put a scheduler of their own here.
    pub launch: Box<dyn Fn(Job) -> Result>,
}

impl Workers {
    pub fn new(wake: impl Fn() + Send + Sync + 'static) -> Self {
        let (sender, inbox) = mpsc::channel();
        Self {
            mailbox: Mailbox { sender, wake: Arc::new(wake) },
            inbox,
            deferred: VecDeque::new(),
            task: None,
            launch: Box::new(spawn),
        }
    }

    fn next_action(&mut self) -> Option<Action> {
        let is_lent = self.task.as_ref().is_some_and(|task| task.borrowed.is_some());
        for mail in self.inbox.try_iter() {
            if mail.is_urgent {
                return Some(mail.action);
            }
            self.deferred.push_back(mail.action);
        }
        if is_lent { None } else { self.deferred.pop_front() }
    }
}

/// A bug in a worker must not take the user's files down with it.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or(Err("An internal error stopped the command".into()))
}

fn spawn(work: Job) -> Result {
    let started = std::thread::Builder::new().name("worker".into()).spawn(work);
    started.map(drop).map_err(|error| Error::from(error).during("Cannot start a thread"))
}

impl Editor {
    pub fn mailbox(&self) -> Mailbox {
        self.workers.mailbox.clone()
    }

    /// Whether a buffer holds only a snapshot, because its document is with a worker.
    pub(super) fn is_lent(&self, index: usize) -> bool {
        self.workers.task.as_ref().is_some_and(|task| task.borrowed == Some(index))
    }

    /// Returns whether there was any.
    pub(super) fn read_mail(&mut self) -> bool {
        let mut has_read = false;
        while let Some(action) = self.workers.next_action() {
            action(self);
            has_read = true;
        }
        has_read
    }

    /// Runs `work` on a thread while the user goes on, and then `finish` here.
    pub(super) fn in_background<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, Result<T>) + Send + 'static,
    ) -> Result {
        let mailbox = self.mailbox();
        (self.workers.launch)(Box::new(move || {
            let outcome = guarded(work);
            mailbox.post(|editor| finish(editor, outcome));
        }))
    }

    /// Makes the user's further input wait until [`Self::end_task`].
    pub(super) fn begin_task(&mut self, label: &'static str) -> Progress {
        let progress = Progress::default();
        self.workers.task = Some(Task {
            label,
            progress: progress.clone(),
            started: Instant::now(),
            borrowed: None,
        });
        progress
    }

    /// Runs `finish` as the end of the command that began the task.
    pub(super) fn end_task(&mut self, finish: impl FnOnce(&mut Self) -> Result) {
        self.workers.task = None;
        let outcome = finish(self);
        self.conclude(outcome);
    }

    /// Runs `work` on a document, and then `finish`. `weight` is about how many bytes it will read.
    pub(super) fn on_document<T: Send + 'static>(
        &mut self,
        index: usize,
        label: &'static str,
        weight: usize,
        work: impl FnOnce(&mut Document, &Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, T) -> Result + Send + 'static,
    ) -> Result {
        if weight < LIGHT {
            let value = work(&mut self.buffers[index].document, &Progress::default())?;
            return finish(self, value);
        }
        // The thread starts before it is given the document, which a failed start would drop.
        let (hand_over, handed) = mpsc::channel::<(Document, Progress)>();
        let mailbox = self.mailbox();
        (self.workers.launch)(Box::new(move || {
            let Ok((mut document, progress)) = handed.recv() else { return };
            let outcome = guarded(|| work(&mut document, &progress));
            let give_back = move |editor: &mut Self| {
                editor.buffers[index].document = document;
                editor.end_task(|editor| finish(editor, outcome?));
            };
            mailbox.send(Mail { action: Box::new(give_back), is_urgent: true });
        }))?;
        self.flush_journals();
        let progress = self.begin_task(label);
        self.workers.task.iter_mut().for_each(|task| task.borrowed = Some(index));
        let document = &mut self.buffers[index].document;
        hand_over.send((std::mem::replace(document, document.snapshot()), progress)).ok();
        Ok(())
    }

    /// [`Self::on_document`] for the active document, with nothing to do afterwards.
    pub(super) fn edit(
        &mut self,
        label: &'static str,
        weight: usize,
        work: impl FnOnce(&mut Document, &Progress) -> Result + Send + 'static,
    ) -> Result {
        self.on_document(self.active, label, weight, work, |_, ()| Ok(()))
    }

    /// What is going on, and how far it is, for the progress bar.
    pub fn activity(&self) -> Option<(&'static str, f32)> {
        let buffer = self.buffer();
        let task = self.workers.task.as_ref().map(|task| (task.label, &task.progress));
        let loading = buffer.loading.as_ref().map(|progress| ("Loading", progress));
        let saving =
            self.buffers.iter().find_map(|buffer| Some(("Saving", buffer.saving.as_ref()?)));
        let working =
            task.or(loading).or(saving).map(|(label, progress)| (label, progress.fraction()));
        self.macros.replay_progress().map(|fraction| ("Playing the macro", fraction)).or(working)
    }
}
