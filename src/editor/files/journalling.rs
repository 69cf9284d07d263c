//! Keeping each open file's journal in step with its history.

use crate::base::{Error, Result};
use crate::editor::{Buffer, Editor, Front};
use crate::file::journal::{Baseline, Claim, Closing, Journal, Limits, Slot};
use crate::file::{OnDisk, unsaved};
use crate::history::StepId;
use crate::text::LineList;
use std::sync::mpsc::{self, Receiver};
use std::thread::JoinHandle;

/// The most text that goes into a journal merely because it has vanished from the disk.
const WORTH_KEEPING: usize = 16 << 20;

pub struct Journalling {
    pub(super) journal: Option<Journal>,
    pub limits: Limits,
    /// The step last read or saved, and what the file then held, if it no longer does.
    pub(super) lost_base: Option<(StepId, OnDisk)>,
    /// The journals of earlier runs, held until the file has loaded and they can be tried on it.
    pub(super) earlier: Vec<Claim>,
    /// History from before the file was private has been restored. It stays until the next save.
    pub(super) has_public_history: bool,
    /// The user knows that another editor has this file open.
    is_known_shared: bool,
}

impl Journalling {
    pub fn new(limits: Limits) -> Self {
        Self {
            journal: None,
            limits,
            lost_base: None,
            earlier: Vec::new(),
            has_public_history: false,
            is_known_shared: false,
        }
    }
}

impl Buffer {
    pub fn is_journal_failing(&self) -> bool {
        self.journalling.journal.as_ref().is_some_and(|journal| journal.trouble().is_some())
    }

    fn keeps_secrets(&self) -> bool {
        self.is_private() && !self.journalling.has_public_history
    }

    /// The history as it stands against the text on disk.
    pub(super) fn baseline(&self) -> Baseline {
        let (is_private, mut history) = (self.keeps_secrets(), self.document.history.clone());
        let (disk, is_saved_base) = match &self.journalling.lost_base {
            // A small text is written whole. Of any other, the passages are kept, and the journal
            // applies again if the old text returns.
            Some((step, lost)) => {
                history.set_saved(Some(*step));
                (lost, is_private || lost.text.len() > WORTH_KEEPING)
            }
            None if self.path.is_some() => (&self.disk, history.saved().is_some()),
            None => (&self.disk, history.steps().text_at(history.steps().origin()).is_empty()),
        };
        Baseline {
            path: self.path.clone(),
            history,
            base: if is_saved_base { disk.text.clone() } else { LineList::new() },
            format: disk.format,
            is_saved_base,
            is_private,
            limits: self.journalling.limits,
        }
    }

    /// Hands the journal what has happened since it was last told.
    pub(super) fn flush_journal(&mut self) {
        let events = self.document.history.take_events();
        match &mut self.journalling.journal {
            _ if events.is_empty() => {}
            Some(journal) if journal.has_baseline() => journal.append(events),
            _ => self.write_baseline(),
        }
    }

    pub(super) fn write_baseline(&mut self) {
        self.document.history.take_events();
        if let Some(mut journal) = self.journalling.journal.take() {
            journal.rebase(self.baseline());
            self.journalling.journal = Some(journal);
        }
    }

    /// Writes the journal afresh, because the text on disk is no longer what it was written against.
    /// A file that has only been looked at gets none.
    pub(super) fn rebase_journal(&mut self) {
        self.document.history.take_events();
        let (is_modified, keeps_secrets) = (self.is_modified(), self.keeps_secrets());
        let is_worthless = keeps_secrets || self.journalling.lost_base.is_some();
        match &mut self.journalling.journal {
            Some(journal)
                if !is_modified && !journal.has_baseline() && !journal.slot().is_used() => {}
            Some(journal) if !is_modified && is_worthless => journal.erase(),
            _ => self.write_baseline(),
        }
    }

    /// Starts the journal for the text as it will be once it is saved. The receiver hangs up when
    /// the save may go ahead.
    pub(super) fn stage_journal(&mut self) -> Option<Receiver<()>> {
        if !self.journalling.journal.as_ref()?.has_baseline() {
            self.write_baseline();
        }
        let (mut history, is_private) = (self.document.history.clone(), self.is_private());
        history.mark_saved();
        let staged = Baseline {
            path: self.path.clone(),
            base: history.text().clone(),
            history,
            format: self.document.format(),
            is_saved_base: true,
            is_private,
            limits: self.journalling.limits,
        };
        Some(self.journalling.journal.as_mut()?.stage(staged))
    }

    /// Lets go of the journal. Returns the thread that is finishing it.
    pub(super) fn end_journal(&mut self, keeps_unsaved: bool) -> Option<JoinHandle<Result>> {
        let keeps_all = keeps_unsaved && self.is_modified();
        let (journal, closing) = self.take_journal()?;
        journal.close(if keeps_all { Closing::KeepAll } else { closing })
    }

    /// The journal, and how to close it so that no unsaved work is left in it.
    pub(super) fn take_journal(&mut self) -> Option<(Journal, Closing)> {
        self.flush_journal();
        self.inspect_file();
        self.document.history.listen(false);
        let has_no_base = self.path.is_none() || self.journalling.lost_base.is_some();
        let closing = match self.is_modified() {
            _ if has_no_base || self.keeps_secrets() => Closing::Delete,
            true => Closing::DiscardUnsaved,
            false => Closing::KeepAll,
        };
        Some((self.journalling.journal.take()?, closing))
    }
}

impl Editor {
    pub(super) fn keeps_journals(&self) -> bool {
        self.front == Front::Window && self.settings.journal && !self.state.is_read_only()
    }

    /// Starts or ends a file's journal, as the settings ask.
    pub(in crate::editor) fn review_journal(&mut self, index: usize) {
        let buffer = &self.buffers[index];
        if self.front == Front::Batch || buffer.is_recovering || self.is_lent(index) {
            return;
        }
        if !self.settings.journal {
            let journal = self.buffers[index].take_journal();
            self.farewells.extend(journal.and_then(|(journal, _)| journal.close(Closing::Delete)));
            if let Some(path) = &self.buffers[index].path {
                unsaved::forget_history(&self.state, Some(path));
            }
        } else if buffer.journalling.journal.is_none()
            && (!buffer.settings.read_only || buffer.is_modified())
        {
            let is_untouched =
                buffer.document.history.steps().count() == 0 && !buffer.is_modified();
            match buffer.path.as_deref().filter(|_| is_untouched) {
                Some(path) => self.begin_recovery(index, Slot::all_of(&self.state, Some(path))),
                None => self.start_journal(index, None),
            }
        }
    }

    /// Journals a file from now on: in the slot claimed, or else in a new one.
    pub(super) fn start_journal(&mut self, index: usize, claim: Option<Claim>) {
        let (mailbox, buffer) = (self.mailbox(), &mut self.buffers[index]);
        let slot = claim.as_ref().map(|claim| claim.slot().clone());
        let Some(slot) = slot.or_else(|| Slot::fresh(&self.state, buffer.path.as_deref())) else {
            return;
        };
        // A named file's slot is claimed at once, so that other editors know of this one.
        let claim = claim.or_else(|| buffer.path.as_ref().and_then(|_| slot.claim().ok()?));
        let name = buffer.name();
        let report = move |outcome: Result| {
            let name = name.clone();
            mailbox.post(move |editor| match outcome {
                Ok(()) => editor.say(format!("The journal of {name} is being written again")),
                Err(error) => editor.warn(
                    &error.during(format!("Save {name} soon. Its journal cannot be written")),
                ),
            })
        };
        buffer.journalling.journal = Some(Journal::new(slot, claim, report));
        buffer.document.history.listen(true);
        if buffer.is_modified() {
            buffer.write_baseline();
        }
        self.notice_other_editor(index);
    }

    /// Closes a journal whose work has passed to a file's own, once that one is on disk.
    pub(super) fn close_after_own_journal(
        &mut self,
        index: usize,
        journal: Journal,
        closing: Closing,
    ) {
        let (written, is_written) = mpsc::channel::<()>();
        match &mut self.buffers[index].journalling.journal {
            Some(own) if own.has_baseline() => own.confirm(move |_| drop(written)),
            _ => drop(written),
        }
        self.in_farewell(move || {
            is_written.recv().ok();
            journal.close(closing).map(JoinHandle::join);
        });
    }

    pub(super) fn notice_other_editor(&mut self, index: usize) {
        let buffer = &mut self.buffers[index];
        let (Some(journal), Some(path)) = (&buffer.journalling.journal, &buffer.path) else {
            return;
        };
        let is_another = |slot: &Slot| {
            slot != journal.slot() && !slot.is_typeahead() && slot.is_claimed_elsewhere()
        };
        let is_shared = Slot::all_of(&self.state, Some(path)).iter().any(is_another);
        if !std::mem::replace(&mut buffer.journalling.is_known_shared, is_shared) && is_shared {
            let warning = format!("{} is also open in another remins", buffer.name());
            self.warn(&Error::Failed(warning));
        }
    }

    /// Has all unsaved work written and synced now, even if its journal has been deleted. The
    /// receiver gets each journal's outcome, and then hangs up.
    pub(in crate::editor) fn confirm_journals(&mut self) -> Receiver<Result> {
        self.flush_journals();
        let (tell, outcomes) = mpsc::channel();
        let files = self.buffers.iter_mut().filter(|buffer| buffer.is_modified());
        let files =
            files.filter_map(|buffer| Some((buffer.name(), buffer.journalling.journal.as_mut()?)));
        let typeahead =
            self.typeahead.iter_mut().map(|it| ("the last keys".into(), &mut it.journal));
        for (name, journal) in files.chain(typeahead) {
            let (tell, attempt) = (tell.clone(), format!("The changes in {name} cannot be kept"));
            journal.confirm(move |outcome| {
                drop(tell.send(outcome.map_err(|error| error.during(attempt))))
            });
        }
        outcomes
    }

    pub fn flush_journals(&mut self) {
        for index in 0..self.buffers.len() {
            self.buffers[index].flush_journal();
            let buffer = &self.buffers[index];
            if self.keeps_journals() && buffer.journalling.journal.is_none() && buffer.is_modified()
            {
                self.review_journal(index);
            }
        }
        self.journal_typeahead();
    }
}
