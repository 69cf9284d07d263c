//! The thread that writes one journal, and writes it again for as long as that fails.

use super::writer::Writer;
use super::{Baseline, Claim, Closing, JournalSlot};
use crate::base::{Error, Result};
use crate::history::Event;
use crate::text::LineList;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// A write survives the process at once. This is how long it may wait to survive the machine.
const SYNC_DELAY: Duration = Duration::from_millis(500);
const RETRY_DELAY: Duration = Duration::from_secs(1);

pub(super) enum JournalRequest {
    Rebase(Box<Baseline>),
    Append(Vec<Event>),
    Extend(LineList),
    /// The sender is dropped when the staged journal is on disk, or has failed to get there.
    Stage(Box<Baseline>, Sender<()>),
    FinishStage {
        was_saved: bool,
    },
    Erase,
    Confirm(Box<dyn FnOnce(Result) + Send>),
    Close(Closing),
}

/// One journal file, and in memory all that is needed to write it afresh.
struct Log {
    /// Its history is kept the same as the document's.
    baseline: Baseline,
    /// `None` while the file is behind. Appending after a failure would leave a gap.
    writer: Option<Writer>,
    /// How much text has been loaded since the file was written.
    unknown_tail: usize,
}

impl Log {
    fn new(baseline: Baseline) -> Self {
        Self { baseline, writer: None, unknown_tail: 0 }
    }

    fn append(&mut self, event: &Event) {
        let history = &mut self.baseline.history;
        let before = history.text().clone();
        let known_end = before.end() - self.unknown_tail;
        let is_beyond = match event {
            Event::Recorded(entry) => entry.removed_range().end > known_end,
            // It may be written as a whole text, and recovery would add the tail to that again.
            Event::Travelled(_) => self.unknown_tail > 0,
            _ => false,
        };
        history.mirror(event);
        self.writer
            .take_if(|writer| is_beyond || writer.append(event, &before, history.text()).is_err());
    }

    fn extend(&mut self, tail: &LineList) {
        self.baseline.history.extend_origin(tail);
        if self.baseline.is_saved_base {
            self.baseline.base.append(tail);
        }
        self.unknown_tail += tail.len();
    }

    /// What has come from a pipe is on no disk, so a journal that is to be relied on must hold it.
    fn take_in_tail(&mut self) {
        self.writer.take_if(|_| self.unknown_tail > 0 && !self.baseline.is_saved_base);
    }

    fn write(&mut self, path: &Path, syncs: bool) -> Result {
        self.writer.take_if(|writer| writer.flush().is_err() || (syncs && writer.sync().is_err()));
        if self.writer.is_none() {
            self.writer = Some(Writer::create(path, &self.baseline)?);
            self.unknown_tail = 0;
        }
        Ok(())
    }
}

pub(super) struct Keeper {
    slot: JournalSlot,
    claim: Option<Claim>,
    current: Option<Log>,
    /// The journal for the text that is being saved.
    staged: Option<Log>,
    /// Told how each attempt to write has gone.
    report: Box<dyn Fn(&Result) + Send>,
    sync_due: Option<Instant>,
    retry_due: Option<Instant>,
}

impl Keeper {
    pub fn new(
        slot: JournalSlot,
        claim: Option<Claim>,
        report: Box<dyn Fn(&Result) + Send>,
    ) -> Self {
        Self { slot, claim, current: None, staged: None, report, sync_due: None, retry_due: None }
    }

    /// Returns whether the journal was left as it should be.
    pub fn run(mut self, orders: &Receiver<JournalRequest>, orders_done: &AtomicUsize) -> Result {
        loop {
            let order = match self.retry_due.or(self.sync_due) {
                Some(due) if due <= Instant::now() => Err(RecvTimeoutError::Timeout),
                Some(due) => orders.recv_timeout(due.saturating_duration_since(Instant::now())),
                None => orders.recv().map_err(RecvTimeoutError::from),
            };
            match order {
                Err(RecvTimeoutError::Timeout) => drop(self.write(true)),
                Err(RecvTimeoutError::Disconnected) => return self.close(Closing::KeepAll),
                Ok(JournalRequest::Close(closing)) => return self.close(closing),
                Ok(order) => {
                    self.obey(order);
                    orders_done.fetch_add(1, Relaxed);
                }
            }
        }
    }

    fn obey(&mut self, order: JournalRequest) {
        let logs = self.current.iter_mut().chain(&mut self.staged);
        match order {
            JournalRequest::Append(events) => {
                logs.for_each(|log| events.iter().for_each(|event| log.append(event)))
            }
            JournalRequest::Extend(tail) => {
                for log in logs {
                    log.extend(&tail);
                }
                return;
            }
            JournalRequest::Rebase(baseline) => self.current = Some(Log::new(*baseline)),
            JournalRequest::Stage(baseline, _ready) => {
                self.staged = Some(Log::new(*baseline));
                return drop(self.write(false));
            }
            JournalRequest::FinishStage { was_saved } => self.finish_stage(was_saved),
            JournalRequest::Erase => {
                self.current = None;
                self.claim.iter().for_each(Claim::delete);
                return drop(self.write(false));
            }
            JournalRequest::Confirm(tell) => {
                logs.for_each(Log::take_in_tail);
                return tell(self.write(true));
            }
            JournalRequest::Close(_) => {}
        }
        if self.retry_due.is_none() {
            self.write(false).ok();
        }
    }

    fn finish_stage(&mut self, was_saved: bool) {
        let journal = self.slot.journal();
        let staged = self.slot.staged();
        match self.staged.take() {
            Some(mut log) if was_saved => {
                if log.writer.is_none() || std::fs::rename(staged, journal).is_err() {
                    // The old journal's work is in the file now, and must not be offered again.
                    self.claim.iter().for_each(Claim::delete);
                    log.writer = None;
                }
                (self.current, self.retry_due) = (Some(log), None);
            }
            _ => drop(std::fs::remove_file(staged)),
        }
    }

    /// Brings the files up to date, and plans the next sync or the next try.
    fn write(&mut self, syncs: bool) -> Result {
        let started = Instant::now();
        let outcome = self.renew_claim().and_then(|()| {
            let logs =
                [(&mut self.current, self.slot.journal()), (&mut self.staged, self.slot.staged())];
            let write = |(log, path): (&mut Option<Log>, std::path::PathBuf)| {
                log.as_mut().map_or(Ok(()), |log| log.write(&path, syncs))
            };
            logs.map(write).into_iter().collect()
        });
        self.sync_due = self.sync_due.or(Some(started + SYNC_DELAY)).filter(|_| !syncs);
        // A try that takes long, as when a large journal nearly fits, must not hog the disk.
        self.retry_due =
            outcome.is_err().then(|| started + RETRY_DELAY.max(10 * started.elapsed()));
        (self.report)(&outcome);
        outcome
    }

    fn renew_claim(&mut self) -> Result {
        if !self.claim.as_ref().is_some_and(Claim::is_intact) {
            self.claim =
                Some(self.slot.claim()?.ok_or(Error::from("another editor has taken it"))?);
        }
        Ok(())
    }

    fn close(mut self, closing: Closing) -> Result {
        if closing == Closing::KeepAll {
            self.current.iter_mut().for_each(Log::take_in_tail);
            let outcome = self.write(true);
            // A journal that has fallen behind may still show work that has since been undone.
            if outcome.is_ok() || self.current.as_ref().is_some_and(|log| log.baseline.has_work()) {
                return outcome;
            }
        }
        self.renew_claim()?;
        let Some(claim) = &self.claim else { return Ok(()) };
        if closing == Closing::Delete || claim.discard_unsaved().is_err() {
            claim.delete();
        }
        Ok(())
    }
}
