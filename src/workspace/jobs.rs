//! Work that would make the window wait.
//!
//! Whoever starts a job keeps it, and looks for its result whenever the event loop has been woken.
//! So no result has to find its way back, and one that is no longer wanted is simply dropped.

use crate::base::{Error, Progress, Result};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::JoinHandle;

/// Work on fewer bytes than this takes less than a frame, and is done on the spot.
pub const LIGHT: usize = 512 << 10;

/// Has the front end take another turn. Any thread may call it.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// Dropping a job cancels it.
pub struct Job<T> {
    result: Receiver<Result<T>>,
    pub progress: Progress,
}

impl<T> Job<T> {
    /// The result, once.
    pub fn finished(&self) -> Option<Result<T>> {
        self.result.try_recv().ok()
    }
}

impl<T> Drop for Job<T> {
    fn drop(&mut self) {
        self.progress.cancel();
    }
}

type Launcher = dyn Fn(Box<dyn FnOnce() + Send>) -> Result;

pub struct Jobs {
    pub wake: Waker,
    /// Starts a thread. Tests put a scheduler of their own here.
    pub launch: Box<Launcher>,
    /// The threads that the process waits for before it exits.
    lasting: Vec<JoinHandle<Result>>,
    /// The latest errand, which waits for the one before it.
    errand: Option<JoinHandle<()>>,
    failed_errands: (Sender<Error>, Receiver<Error>),
}

impl Jobs {
    pub(super) fn new(wake: Waker) -> Self {
        let launch = |work| match std::thread::Builder::new().name("worker".into()).spawn(work) {
            Ok(_) => Ok(()),
            Err(error) => Err(Error::from(error).during("Cannot start a thread")),
        };
        let launch = Box::new(launch);
        let failed_errands = mpsc::channel();
        Self { wake, launch, lasting: Vec::new(), errand: None, failed_errands }
    }

    pub fn start<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        self.start_if_heavy(LIGHT, work)
    }

    /// `cost` is about how many bytes `work` will read. If that is few, the job has finished already.
    pub fn start_if_heavy<T: Send + 'static>(
        &self,
        cost: usize,
        work: impl FnOnce(&Progress) -> Result<T> + Send + 'static,
    ) -> Job<T> {
        let (sender, result) = mpsc::channel();
        let progress = Progress::default();
        if cost < LIGHT {
            sender.send(work(&progress)).ok();
            return Job { result, progress };
        }
        let wake = self.wake.clone();
        let watched = progress.clone();
        let own_sender = sender.clone();
        let run = move || {
            // A bug in a worker must not take the user's files down with it.
            let outcome = catch_unwind(AssertUnwindSafe(|| work(&watched)));
            sender
                .send(outcome.unwrap_or(Err("An internal error stopped the command".into())))
                .ok();
            wake();
        };
        if let Err(error) = (self.launch)(Box::new(run)) {
            own_sender.send(Err(error)).ok();
            (self.wake)();
        }
        Job { result, progress }
    }

    pub(super) fn start_lasting(&mut self, work: impl FnOnce() + Send + 'static) {
        let thread = std::thread::Builder::new().spawn(|| {
            work();
            Ok(())
        });
        self.wait_at_exit(thread.ok());
    }

    /// For writing one of the editor's own small files. Errands run in order, and all end before the exit.
    pub fn start_errand(&mut self, work: impl FnOnce() -> Result + Send + 'static) {
        let earlier = self.errand.take();
        let tell = self.failed_errands.0.clone();
        let wake = self.wake.clone();
        let run = move || {
            earlier.map(JoinHandle::join);
            if work().is_err_and(|error| tell.send(error).is_ok()) {
                wake();
            }
        };
        self.errand = std::thread::Builder::new().spawn(run).ok();
    }

    pub(super) fn failed_errand(&self) -> Option<Error> {
        self.failed_errands.1.try_recv().ok()
    }

    pub(super) fn wait_at_exit(&mut self, thread: Option<JoinHandle<Result>>) {
        self.lasting.retain(|thread| !thread.is_finished());
        self.lasting.extend(thread);
    }

    pub fn finish_lasting(&mut self) {
        self.errand.take().map(JoinHandle::join);
        self.lasting.drain(..).for_each(|thread| drop(thread.join()));
    }
}
