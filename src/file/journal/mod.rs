//! The journal: a file's history on disk, so that neither a crash nor a restart loses it.
//!
//! It is written against a *base*, the text that the file holds on disk, and points into the base
//! wherever it can. Each save changes the base, so each save writes the journal afresh.
//! `docs/journal.md` gives the format.

mod reader;
mod record;
mod recovery;
mod slot;
mod sources;
#[cfg(test)]
mod tests;
mod writer;

pub use reader::{Contents, Restored};
pub use recovery::Recovery;
pub use slot::{Limits, Slot};
pub use writer::Baseline;

use crate::base::{Error, Result};
use crate::history::Event;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};
use writer::Writer;

/// A write survives the process at once. This is how long it may wait to survive the machine.
const SYNC_DELAY: Duration = Duration::from_millis(500);

/// What becomes of a journal when its file is closed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parting {
    KeepAll,
    DiscardUnsaved,
    Delete,
}

enum Order {
    Append(Vec<Event>),
    Rebase(Box<Baseline>),
    /// The sender is dropped when the staged journal is on disk.
    Stage(Box<Baseline>, Sender<()>),
    FinishStage {
        adopt: bool,
    },
    Erase,
    Close(Parting),
}

/// The event loop's end of a journal. No call waits for the disk.
pub struct Journal {
    slot: Arc<Slot>,
    limits: Limits,
    on_error: Arc<dyn Fn(Error) + Send + Sync>,
    /// Until something changes there is no thread and nothing is written.
    unwritten: Option<Baseline>,
    worker: Option<(Sender<Order>, JoinHandle<()>)>,
}

impl Journal {
    pub fn new(
        slot: Arc<Slot>,
        baseline: Baseline,
        limits: Limits,
        on_error: impl Fn(Error) + Send + Sync + 'static,
    ) -> Self {
        Self { slot, limits, on_error: Arc::new(on_error), unwritten: Some(baseline), worker: None }
    }

    /// Writes the baseline now, without waiting for a change.
    pub fn write_now(&mut self) {
        if let Some(baseline) = self.unwritten.take() {
            self.send(Order::Rebase(baseline.into()));
        }
    }

    pub fn append(&mut self, events: Vec<Event>) {
        if !events.is_empty() {
            self.write_now();
            self.send(Order::Append(events));
        }
    }

    /// The file on disk has changed: start again from `baseline`.
    pub fn rebase(&mut self, baseline: Baseline) {
        self.unwritten = Some(baseline);
        self.write_now();
    }

    /// Deletes what has been written. Only unsaved work is written again.
    pub fn start_over(&mut self, baseline: Baseline) {
        let is_modified = baseline.history.is_modified();
        self.send(Order::Erase);
        self.unwritten = Some(baseline);
        if is_modified {
            self.write_now();
        }
    }

    /// Starts a second journal for the text about to be saved. Until [`Self::finish_stage`] both are
    /// kept, so whichever text a crash leaves on disk, one of them fits it. The receiver hangs up
    /// when the save may go ahead.
    pub fn stage(&mut self, baseline: Baseline) -> Receiver<()> {
        let (ready, waiter) = mpsc::channel();
        self.send(Order::Stage(baseline.into(), ready));
        waiter
    }

    pub fn finish_stage(&mut self, saved: bool) {
        if saved {
            self.unwritten = None;
        }
        self.send(Order::FinishStage { adopt: saved });
    }

    /// Returns the thread to wait for before the process exits.
    pub fn close(mut self, parting: Parting) -> Option<JoinHandle<()>> {
        if self.worker.is_some() || parting != Parting::KeepAll {
            self.send(Order::Close(parting));
        }
        self.worker.map(|(_, thread)| thread)
    }

    fn send(&mut self, order: Order) {
        if self.worker.is_none() {
            let (sender, orders) = mpsc::channel();
            let keeper = Keeper {
                slot: self.slot.clone(),
                limits: self.limits,
                current: None,
                staged: None,
            };
            let on_error = self.on_error.clone();
            match std::thread::Builder::new()
                .name("journal".into())
                .spawn(move || keeper.run(&orders, &*on_error))
            {
                Ok(thread) => self.worker = Some((sender, thread)),
                Err(error) => (self.on_error)(error.into()),
            }
        }
        if let Some((sender, _)) = &self.worker {
            sender.send(order).ok();
        }
    }
}

/// The thread's end.
struct Keeper {
    slot: Arc<Slot>,
    limits: Limits,
    current: Option<Writer>,
    staged: Option<Writer>,
}

impl Keeper {
    fn run(mut self, orders: &Receiver<Order>, on_error: &dyn Fn(Error)) {
        let mut sync_due: Option<Instant> = None;
        loop {
            let order = match sync_due {
                Some(due) if due <= Instant::now() => Err(RecvTimeoutError::Timeout),
                Some(due) => orders.recv_timeout(due.saturating_duration_since(Instant::now())),
                None => orders.recv().map_err(RecvTimeoutError::from),
            };
            let outcome = match order {
                Err(RecvTimeoutError::Timeout) => {
                    sync_due = None;
                    self.each_writer(Writer::sync)
                }
                Err(RecvTimeoutError::Disconnected) => {
                    return self.close(Parting::KeepAll).unwrap_or_else(on_error);
                }
                Ok(Order::Close(parting)) => return self.close(parting).unwrap_or_else(on_error),
                Ok(order) => {
                    sync_due.get_or_insert_with(|| Instant::now() + SYNC_DELAY);
                    self.obey(order)
                }
            };
            outcome.unwrap_or_else(on_error);
        }
    }

    fn obey(&mut self, order: Order) -> Result {
        match order {
            Order::Append(events) => self.each_writer(|writer| writer.append(&events))?,
            Order::Rebase(baseline) => {
                self.current = None;
                self.current = Some(Writer::create(
                    &self.slot.journal(),
                    &baseline,
                    self.limits.history_bytes,
                )?);
            }
            Order::Stage(baseline, _ready) => {
                self.staged =
                    Some(Writer::create(&self.slot.staged(), &baseline, self.limits.history_bytes)?)
            }
            Order::FinishStage { adopt: true } => {
                self.current = self.staged.take();
                match self.current {
                    Some(_) => std::fs::rename(self.slot.staged(), self.slot.journal())?,
                    None => self.slot.delete(),
                }
            }
            Order::FinishStage { adopt: false } if self.staged.take().is_some() => {
                std::fs::remove_file(self.slot.staged())?
            }
            Order::Erase => {
                self.current = None;
                self.slot.delete();
            }
            Order::FinishStage { .. } | Order::Close(_) => {}
        }
        Ok(())
    }

    /// A writer that fails is dropped: what it wrote is a good prefix, and more would follow a gap.
    fn each_writer(&mut self, mut act: impl FnMut(&mut Writer) -> Result) -> Result {
        let outcomes = [&mut self.current, &mut self.staged]
            .map(|writer| writer.as_mut().map_or(Ok(()), &mut act).inspect_err(|_| *writer = None));
        outcomes.into_iter().collect()
    }

    fn close(&mut self, parting: Parting) -> Result {
        match parting {
            Parting::KeepAll => self.each_writer(Writer::sync)?,
            Parting::DiscardUnsaved => self.slot.discard_unsaved()?,
            Parting::Delete => self.slot.delete(),
        }
        self.limits.prune_once();
        Ok(())
    }
}
