//! The event loop's end of a journal. No call waits for the disk.

use super::keeper::{JournalRequest, Keeper};
use super::{Baseline, Claim, Closing, JournalSlot};
use crate::base::{Error, Result};
use crate::history::Event;
use crate::text::LineList;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

pub struct Journal {
    slot: JournalSlot,
    /// Until something changes there is no thread, nothing is written, and the claim is kept here.
    claim: Option<Claim>,
    keeper: Option<(Sender<JournalRequest>, JoinHandle<Result>)>,
    has_baseline: bool,
    health: Arc<Health>,
    orders_given: usize,
    orders_done: Arc<AtomicUsize>,
}

struct Health {
    trouble: Mutex<Option<Error>>,
    on_change: Box<dyn Fn() + Send + Sync>,
}

impl Health {
    fn report(&self, outcome: &Result) {
        let mut trouble = self.trouble.lock().unwrap_or_else(PoisonError::into_inner);
        let was_ok = std::mem::replace(&mut *trouble, outcome.clone().err()).is_none();
        if was_ok != outcome.is_ok() {
            drop(trouble);
            (self.on_change)();
        }
    }
}

impl Journal {
    /// A slot that is not claimed yet will be at the first write. `on_change` is called from
    /// another thread when writing starts to fail, and when it works again.
    pub fn new(
        slot: JournalSlot,
        claim: Option<Claim>,
        on_change: impl Fn() + Send + Sync + 'static,
    ) -> Self {
        let health = Arc::new(Health { trouble: Mutex::default(), on_change: Box::new(on_change) });
        Self {
            slot,
            claim,
            keeper: None,
            has_baseline: false,
            health,
            orders_given: 0,
            orders_done: Arc::default(),
        }
    }

    pub fn slot(&self) -> &JournalSlot {
        &self.slot
    }

    /// Why the journal on disk is behind, if it is.
    pub fn trouble(&self) -> Option<Error> {
        self.health.trouble.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub fn orders_given(&self) -> usize {
        self.orders_given
    }

    /// How many of them the thread has carried out, whether or not that went well.
    pub fn orders_done(&self) -> usize {
        self.orders_done.load(Relaxed)
    }

    /// Events can be appended only to a baseline.
    pub fn has_baseline(&self) -> bool {
        self.has_baseline && self.keeper.is_some()
    }

    /// Writes the journal afresh.
    pub fn rebase(&mut self, baseline: Baseline) {
        self.has_baseline = true;
        self.send(JournalRequest::Rebase(baseline.into()));
    }

    pub fn append(&mut self, events: Vec<Event>) {
        self.send(JournalRequest::Append(events));
    }

    /// More of a loading file has arrived. The journal need not be written again for that, since
    /// one whose base is the start of the file is restored too.
    pub fn extend(&mut self, tail: LineList) {
        if self.has_baseline() {
            self.send(JournalRequest::Extend(tail));
        }
    }

    /// Deletes what has been written.
    pub fn erase(&mut self) {
        self.has_baseline = false;
        self.send(JournalRequest::Erase);
    }

    /// Starts a second journal for the text about to be saved. Until [`Self::finish_stage`] both are
    /// kept, so whichever text a crash leaves on disk, one of them fits it. The receiver hangs up
    /// when the save may go ahead.
    pub fn stage(&mut self, baseline: Baseline) -> Receiver<()> {
        let (ready, waiter) = mpsc::channel();
        self.send(JournalRequest::Stage(baseline.into(), ready));
        waiter
    }

    pub fn finish_stage(&mut self, was_saved: bool) {
        self.send(JournalRequest::FinishStage { was_saved });
    }

    /// Has all that was sent so far written and synced now, and then tells how that went.
    pub fn confirm(&mut self, tell: impl FnOnce(Result) + Send + 'static) {
        self.send(JournalRequest::Confirm(Box::new(tell)));
    }

    /// Returns the thread to wait for before the process exits, which tells how the end went.
    pub fn close(mut self, closing: Closing) -> Option<JoinHandle<Result>> {
        if self.keeper.is_some() || (closing != Closing::KeepAll && self.slot.is_used()) {
            self.send(JournalRequest::Close(closing));
        }
        self.keeper.map(|(_, thread)| thread)
    }

    fn send(&mut self, order: JournalRequest) {
        if self.keeper.is_none() {
            let health = self.health.clone();
            let (sender, orders) = mpsc::channel();
            let report = Box::new(move |outcome: &Result| health.report(outcome));
            let keeper = Keeper::new(self.slot.clone(), self.claim.take(), report);
            let thread = std::thread::Builder::new().name("journal".into());
            let orders_done = self.orders_done.clone();
            match thread.spawn(move || keeper.run(&orders, &orders_done)) {
                Ok(thread) => self.keeper = Some((sender, thread)),
                Err(error) => self.health.report(&Err(error.into())),
            }
        }
        if let Some((sender, _)) = &self.keeper {
            self.orders_given += usize::from(sender.send(order).is_ok());
        }
    }
}
