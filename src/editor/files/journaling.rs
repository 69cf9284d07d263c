//! Keeping each open file's journal in step with its history.

use super::reloading::CHANGED_ELSEWHERE;
use crate::base::{Error, Progress, Result};
use crate::document::DocumentId;
use crate::editor::{Buffer, Editor, Front};
use crate::file::journal::{Baseline, Journal, Parting, Recovery, Slot};
use crate::file::{places, recovery_copy};
use std::sync::Arc;

impl Buffer {
    /// The history as it stands against the text on disk.
    pub(super) fn baseline(&self) -> Baseline {
        let mut history = self.document.history.clone();
        if self.path.is_none() && !history.steps().text_at(history.steps().origin()).is_empty() {
            history.set_saved(None);
        }
        Baseline {
            path: self.path.clone(),
            history,
            base: self.disk.text.clone(),
            format: self.disk.format,
        }
    }

    pub(super) fn flush_journal(&mut self) {
        if let Some(journal) = &mut self.journal {
            journal.append(self.document.history.take_events());
        }
    }

    /// Writes the journal afresh, because the text on disk is no longer what it was written against.
    pub(super) fn rebase_journal(&mut self) {
        self.document.history.take_events();
        let baseline = self.journal.is_some().then(|| self.baseline());
        self.journal
            .as_mut()
            .zip(baseline)
            .into_iter()
            .for_each(|(journal, baseline)| journal.rebase(baseline));
    }
}

impl Editor {
    fn wants_journal(&self, index: usize) -> bool {
        let buffer = &self.buffers[index];
        self.front == Front::Window
            && self.settings.journal
            && (!buffer.settings.read_only || buffer.is_modified())
    }

    /// Takes a journal slot, and finds out whether an earlier run left something in it.
    pub(super) fn claim_journal(&mut self, index: usize) {
        if !self.wants_journal(index) {
            return;
        }
        let buffer = &mut self.buffers[index];
        let claimed = match &buffer.path {
            Some(path) => Slot::claim(path),
            None => Slot::new_unnamed(),
        };
        match claimed {
            Ok(slot) => {
                buffer.is_recovering = buffer.document.history.steps().count() == 0
                    && !buffer.is_modified()
                    && slot.has_anything_to_recover(buffer.path.as_deref());
                buffer.slot = Some(Arc::new(slot));
                self.notice_other_editor(index);
            }
            Err(error) => {
                let error = error.during(format!("{} has no journal", buffer.name()));
                buffer.has_journal_failed = true;
                self.warn(&error);
            }
        }
    }

    pub(super) fn notice_other_editor(&mut self, index: usize) {
        let buffer = &mut self.buffers[index];
        let is_shared = buffer
            .slot
            .as_ref()
            .zip(buffer.path.as_ref())
            .is_some_and(|(slot, path)| slot.is_shared(path));
        if !std::mem::replace(&mut buffer.is_known_shared, is_shared) && is_shared {
            let warning = format!("{} is also open in another remins", buffer.name());
            self.warn(&Error::Failed(warning));
        }
    }

    pub(super) fn start_journal(&mut self, index: usize) {
        let (mailbox, limits, buffer) =
            (self.mailbox(), self.settings.journal_limits(), &mut self.buffers[index]);
        let Some(slot) = buffer.slot.clone() else { return };
        let report = move |error: Error| {
            mailbox.post(move |editor| {
                editor.warn(&error.during("The journal cannot be written, so save soon"))
            })
        };
        buffer.document.history.listen(true);
        let mut journal = Journal::new(slot, buffer.baseline(), limits, report);
        if buffer.is_modified() {
            journal.write_now();
        }
        buffer.journal = Some(journal);
    }

    /// Lets go of a file's journal. The file's next one is a new claim.
    pub(super) fn end_journal(&mut self, index: usize, parting: Parting) {
        let buffer = &mut self.buffers[index];
        buffer.flush_journal();
        buffer.document.history.listen(false);
        buffer.slot = None;
        self.farewells.retain(|thread| !thread.is_finished());
        self.farewells.extend(buffer.journal.take().and_then(|journal| journal.close(parting)));
    }

    /// Starts or ends a journal after a change of settings, or at an unnamed file's first change.
    pub(in crate::editor) fn review_journal(&mut self, index: usize) {
        let buffer = &self.buffers[index];
        if buffer.loading.is_some() || buffer.has_journal_failed || self.is_lent(index) {
            return;
        }
        if !self.settings.journal {
            self.end_journal(index, Parting::Delete);
        } else if buffer.slot.is_none() && (buffer.path.is_some() || buffer.is_modified()) {
            self.claim_journal(index);
            if self.buffers[index].is_recovering {
                self.recover(index).unwrap_or_else(|error| self.warn(&error))
            } else {
                self.start_journal(index)
            }
        }
    }

    pub fn flush_journals(&mut self) {
        for index in 0..self.buffers.len() {
            self.buffers[index].flush_journal();
            if self.buffers[index].slot.is_none() && self.buffers[index].is_modified() {
                self.review_journal(index);
            }
        }
    }

    /// Brings back the unnamed files that earlier runs left unsaved.
    pub fn recover_unnamed(&mut self) -> Result {
        for slot in if self.settings.journal { Slot::orphans() } else { Vec::new() } {
            let index = self.add(Buffer {
                slot: Some(Arc::new(slot)),
                is_recovering: true,
                ..Buffer::empty(&self.settings)
            });
            self.recover(index)?;
        }
        Ok(())
    }

    pub(super) fn recover(&mut self, index: usize) -> Result {
        let buffer = &mut self.buffers[index];
        let progress = buffer.loading.get_or_insert_with(Progress::default).clone();
        let (id, slot, path, disk) =
            (buffer.document.id, buffer.slot.clone(), buffer.path.clone(), buffer.disk.clone());
        let consult = move || {
            slot.map_or(Ok(Recovery::default()), |slot| {
                slot.recover(path.as_deref(), &disk, &progress)
            })
        };
        self.in_background(consult, move |editor, outcome| editor.recovered(id, outcome))
            .inspect_err(|error| self.recovered(id, Err(error.clone())))
    }

    fn recovered(&mut self, id: DocumentId, outcome: Result<Recovery>) {
        let Some(index) = self.index_of(id) else { return };
        let buffer = &mut self.buffers[index];
        (buffer.loading, buffer.is_recovering) = (None, false);
        if let Err(error) = outcome.and_then(|recovery| self.adopt_recovery(index, recovery)) {
            // What cannot be read is left as it is, for a version that can.
            let buffer = &mut self.buffers[index];
            (buffer.slot, buffer.has_journal_failed) = (None, true);
            let error = error.during(format!("{} is not being journalled", buffer.name()));
            self.warn(&error);
        }
        self.place_wanted_cursor(index);
        self.start_journal(index);
    }

    fn adopt_recovery(&mut self, index: usize, recovery: Recovery) -> Result {
        let buffer = &mut self.buffers[index];
        let (name, cursor) = (buffer.name(), buffer.document.cursor());
        if let Some((restored, disk)) = recovery.restored {
            let is_modified = restored.history.is_modified();
            buffer.document.assume_format(disk.format);
            buffer.document.adopt(restored.history, restored.side);
            let leads_to_disk = buffer.document.history.saved().is_some() && disk.stamp.is_some();
            if disk.stamp.is_some() && !leads_to_disk {
                buffer.conflict = Some(CHANGED_ELSEWHERE);
            }
            buffer.disk = disk;
            buffer.apply_settings(&self.settings);
            buffer.wanted_cursor = if is_modified {
                Some(buffer.document.cursor())
            } else {
                buffer.wanted_cursor.or(Some(cursor))
            };
            let extent = if restored.was_damaged { " as far as its journal is sound" } else { "" };
            if is_modified {
                let way_back =
                    if leads_to_disk { ". Undo returns to the file on disk" } else { "" };
                self.say(format!("Recovered unsaved work in {name}{extent}{way_back}"));
            }
        } else if let Some(text) = recovery.interrupted_save {
            let document = &mut buffer.document;
            document.replace_exactly("recover", document.text().all(), text, document.format())?;
            document.commit();
            self.warn(&Error::Failed(format!(
                "A save of {name} was interrupted. This is its complete text; save to finish it"
            )));
        } else if let Some(rescued) = recovery.rescued {
            let active = self.active;
            self.open(&rescued, true, None)?;
            self.activate(active);
            self.warn(&Error::Failed(format!(
                "{name} has changed since your unsaved edits. What you typed is in {}",
                rescued.display()
            )));
        } else if recovery.was_stale {
            self.say(format!(
                "{name} has changed since it was last edited here, so its undo history is gone"
            ));
        }
        Ok(())
    }

    /// Erases the active file's history, here and on disk.
    pub(in crate::editor) fn forget(&mut self) -> Result {
        let path = self.buffer().path.clone();
        if let Some(path) = &path {
            Slot::forget(path)?;
            recovery_copy(path).map(std::fs::remove_file);
            places::update(&[(path.clone(), None)])?;
        }
        let buffer = self.buffer_mut();
        buffer.is_forgotten = true;
        buffer.document.history.clear();
        buffer.document.history.take_events();
        let baseline = buffer.baseline();
        buffer.journal.iter_mut().for_each(|journal| journal.start_over(baseline.clone()));
        Ok(())
    }
}
