//! Keeping one buffer's journal in step with its history.

use super::backlog::{Backlog, Note};
use super::disk::Disk;
use super::typeahead::Typeahead;
use crate::base::{Error, Result};
use crate::document::Document;
use crate::file::OnDisk;
use crate::file::journal::{Baseline, Claim, Closing, Journal, JournalSlot, Limits};
use crate::text::LineList;
use crate::workspace::environment::Environment;
use crate::workspace::jobs::Jobs;
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

/// The most text that goes into a journal merely because it has vanished from the disk.
const WORTH_KEEPING: usize = 16 << 20;

pub struct Journalling {
    pub(in crate::workspace) journal: Option<Journal>,
    pub(in crate::workspace) limits: Limits,
    /// History from before the file was private has been restored. It stays until the next save.
    pub(super) has_public_history: bool,
    /// Why the journal cannot be written, as the user was last told.
    pub trouble: Option<Error>,
    /// The user knows that another editor has this file open.
    is_known_shared: bool,
    backlog: Backlog,
    /// It holds an account of the backlog while that is late.
    stopgap: Option<Typeahead>,
}

impl Journalling {
    pub(super) fn new(limits: Limits) -> Self {
        Self {
            journal: None,
            limits,
            has_public_history: false,
            trouble: None,
            is_known_shared: false,
            backlog: Backlog::default(),
            stopgap: None,
        }
    }

    pub fn is_on(&self) -> bool {
        self.journal.is_some()
    }

    /// Journals the document from now on: in the slot claimed, or else in a new one.
    pub(super) fn start(
        &mut self,
        document: &mut Document,
        disk: &Disk,
        claim: Option<Claim>,
        env: &mut Environment,
    ) {
        let slot = claim.as_ref().map(|claim| claim.slot().clone());
        let Some(slot) = slot.or_else(|| JournalSlot::fresh(&env.state, disk.path.as_deref()))
        else {
            return;
        };
        // A named file's slot is claimed at once, so that other editors know of this one.
        let claim = claim.or_else(|| disk.path.as_ref().and_then(|_| slot.claim().ok()?));
        let wake = env.jobs.wake.clone();
        self.journal = Some(Journal::new(slot, claim, move || wake()));
        document.history.listen(true);
        if document.history.is_modified() {
            self.write_baseline(document, disk);
        }
        self.notice_other_editor(disk, env);
    }

    pub fn notice_other_editor(&mut self, disk: &Disk, env: &mut Environment) {
        let Some(path) = disk.path.as_ref().filter(|_| self.is_on()) else { return };
        let is_shared = JournalSlot::all_of(&env.state, Some(path))
            .iter()
            .any(JournalSlot::is_claimed_elsewhere);
        if !std::mem::replace(&mut self.is_known_shared, is_shared) && is_shared {
            env.warn(&Error::Failed(format!("{} is also open in another remins", disk.name())));
        }
    }

    /// Tells the user when writing starts to fail, and when it works again. Returns whether it has.
    pub(in crate::workspace) fn notice_trouble(
        &mut self,
        disk: &Disk,
        env: &mut Environment,
    ) -> bool {
        let trouble = self.journal.as_ref().and_then(Journal::trouble);
        match (std::mem::replace(&mut self.trouble, trouble.clone()), trouble) {
            (None, Some(error)) => env.warn(
                &error.during(format!("Save {} soon. Its journal cannot be written", disk.name())),
            ),
            (Some(_), None) if self.is_on() => {
                env.say(format!("The journal of {} is being written again", disk.name()))
            }
            _ => return false,
        }
        true
    }

    fn keeps_secrets(&self, disk: &Disk) -> bool {
        disk.is_private() && !self.has_public_history
    }

    /// Whether a text that has vanished from the disk is too large or too secret to be written whole.
    pub(super) fn leaves_out(&self, lost: &OnDisk, disk: &Disk) -> bool {
        self.keeps_secrets(disk) || lost.text.len() > WORTH_KEEPING
    }

    /// Hands the journal what has happened since it was last told.
    pub(in crate::workspace) fn flush(&mut self, document: &mut Document, disk: &Disk) {
        let events = document.history.take_events();
        if events.is_empty() {
            return;
        }
        let notes = events.iter().filter_map(Note::of).collect();
        match &mut self.journal {
            Some(journal) if journal.has_baseline() => journal.append(events),
            _ => self.write_baseline(document, disk),
        }
        if let Some(journal) = &self.journal {
            self.backlog.push(journal.orders_given(), notes);
        }
    }

    /// Whether some changes were not known to be written when this was last looked at.
    pub fn has_backlog(&self) -> bool {
        !self.backlog.is_empty()
    }

    /// Whether a kill would lose changes that were made a while ago.
    pub fn is_late(&self) -> bool {
        self.stopgap.is_some()
    }

    /// Begins, updates or deletes the stopgap, by how far the journal's thread has got.
    pub(super) fn follow_backlog(&mut self, disk: &Disk, env: &mut Environment) {
        self.backlog.follow(self.journal.as_ref().map_or(usize::MAX, Journal::orders_done));
        if !self.backlog.is_late() {
            return self.drop_stopgap(&mut env.jobs);
        }
        if self.stopgap.is_none() {
            self.stopgap = Typeahead::begin(disk, self.limits, &env.state);
        }
        if let Some(stopgap) = &mut self.stopgap {
            stopgap.update(&self.backlog.account());
        }
    }

    pub(in crate::workspace) fn drop_stopgap(&mut self, jobs: &mut Jobs) {
        if let Some(stopgap) = self.stopgap.take() {
            jobs.wait_at_exit(stopgap.journal.close(Closing::Delete));
        }
    }

    /// Keeps the journal's thread busy until the sender is dropped, as a very large step would.
    #[cfg(test)]
    pub fn stall(&mut self) -> mpsc::Sender<()> {
        let (release, released) = mpsc::channel();
        self.journal.as_mut().unwrap().confirm(move |_| _ = released.recv());
        release
    }

    /// Writes the history as it stands against the text on disk.
    pub(super) fn write_baseline(&mut self, document: &mut Document, disk: &Disk) {
        document.history.take_events();
        let is_private = self.keeps_secrets(disk);
        let limits = self.limits;
        if !self.is_on() {
            return;
        }
        let mut history = document.history.clone();
        let nothing = OnDisk { format: disk.known.format, ..OnDisk::default() };
        let (known, is_saved_base) = match &disk.lost_base {
            // A small text is written whole. Of any other, the passages are kept, and the journal
            // applies again if the old text returns.
            Some((step, lost)) => {
                history.set_saved(Some(*step));
                (lost, self.leaves_out(lost, disk))
            }
            // Text that was made from a secret stands in for a file, so only its passages are kept.
            None if disk.path.is_some() || is_private => (&disk.known, history.saved().is_some()),
            None => (&nothing, history.steps().text_at(history.steps().origin()).is_empty()),
        };
        let base = if is_saved_base { known.text.clone() } else { LineList::new() };
        let path = disk.path.clone();
        let format = known.format;
        if let Some(journal) = &mut self.journal {
            journal.rebase(Baseline {
                path,
                history,
                base,
                format,
                is_saved_base,
                is_private,
                is_urgent: false,
                limits,
            });
        }
    }

    /// Writes the journal afresh, because the text on disk is no longer what it was written against.
    /// A file that has only been looked at gets none.
    pub(super) fn rebase(&mut self, document: &mut Document, disk: &Disk) {
        document.history.take_events();
        let is_worthless = self.keeps_secrets(disk) || disk.lost_base.is_some();
        match &mut self.journal {
            _ if document.history.is_modified() => {}
            Some(journal) if !journal.has_baseline() && !journal.slot().is_used() => return,
            Some(journal) if is_worthless => return journal.erase(),
            _ => {}
        }
        self.write_baseline(document, disk);
    }

    /// Starts the journal for the text as it will be once it is saved. The receiver hangs up when
    /// the save may go ahead.
    pub(super) fn stage(&mut self, document: &mut Document, disk: &Disk) -> Option<Receiver<()>> {
        if !self.journal.as_ref()?.has_baseline() {
            self.write_baseline(document, disk);
        }
        let mut history = document.history.clone();
        history.mark_saved();
        Some(self.journal.as_mut()?.stage(Baseline {
            path: disk.path.clone(),
            base: history.text().clone(),
            history,
            format: document.format(),
            is_saved_base: true,
            is_private: disk.is_private(),
            is_urgent: false,
            limits: self.limits,
        }))
    }

    /// Gives up the journal, and says how to close it so that no unsaved work is left in it.
    pub(in crate::workspace) fn take(
        &mut self,
        document: &mut Document,
        disk: &mut Disk,
    ) -> Option<(Journal, Closing)> {
        self.flush(document, disk);
        disk.inspect();
        document.history.listen(false);
        let closing = match document.history.is_modified() {
            _ if disk.path.is_none() || disk.lost_base.is_some() || self.keeps_secrets(disk) => {
                Closing::Delete
            }
            true => Closing::DiscardUnsaved,
            false => Closing::KeepAll,
        };
        self.backlog = Backlog::default();
        Some((self.journal.take()?, closing))
    }

    /// Closes a journal whose work has passed to this one, once this one is on disk.
    pub(in crate::workspace) fn take_over(
        &mut self,
        (other, closing): (Journal, Closing),
        jobs: &mut Jobs,
    ) {
        let (tell, outcome) = mpsc::channel::<Result>();
        match &mut self.journal {
            Some(journal) if journal.has_baseline() => {
                journal.confirm(move |it| drop(tell.send(it)))
            }
            _ => drop(tell),
        }
        jobs.start_lasting(move || {
            outcome.recv().ok();
            other.close(closing).map(JoinHandle::join);
        });
    }
}
