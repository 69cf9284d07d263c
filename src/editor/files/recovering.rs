//! Bringing back what earlier runs have left in the journals of a file.

use super::reloading::CHANGED_ELSEWHERE;
use crate::base::{Error, Progress, Result};
use crate::document::DocumentId;
use crate::editor::{Buffer, Editor};
use crate::file::OnDisk;
use crate::file::journal::{Claim, Recovery, Restored, Slot};

impl Editor {
    /// Tries these journals on a file as soon as it has loaded, and then journals it.
    pub(super) fn begin_recovery(&mut self, index: usize, slots: Vec<Slot>) {
        let claim = |slot: Slot| slot.is_used().then(|| slot.claim().ok()?)?;
        let claims: Vec<Claim> = slots.into_iter().filter_map(claim).collect();
        if claims.is_empty() {
            return self.start_journal(index, None);
        }
        let buffer = &mut self.buffers[index];
        (buffer.journalling.earlier, buffer.is_recovering) = (claims, true);
        if buffer.loading.is_none() {
            self.recover(index);
        }
    }

    /// Brings back the unnamed files that earlier runs left unsaved.
    pub fn recover_unnamed(&mut self) {
        let slots =
            if self.keeps_journals() { Slot::all_of(&self.state, None) } else { Vec::new() };
        for slot in slots.into_iter().filter(|slot| slot.is_used() && !slot.is_claimed()) {
            self.recover_into_new_file(slot);
        }
    }

    pub(super) fn recover_into_new_file(&mut self, slot: Slot) {
        let index = self.add(Buffer::empty(&self.settings));
        self.begin_recovery(index, vec![slot]);
    }

    pub(super) fn recover(&mut self, index: usize) {
        let buffer = &mut self.buffers[index];
        let progress = buffer.loading.get_or_insert_with(Progress::default).clone();
        let (id, source, disk) = (buffer.document.id, buffer.source(), buffer.disk.clone());
        let claims = std::mem::take(&mut buffer.journalling.earlier);
        let read = move || Ok(Recovery::of(claims, source.as_deref(), &disk, &progress));
        self.in_background(read, move |editor, outcome| editor.recovered(id, outcome))
            .unwrap_or_else(|error| self.recovered(id, Err(error)));
    }

    fn recovered(&mut self, id: DocumentId, outcome: Result<Recovery>) {
        let Some(index) = self.index_of(id) else { return };
        let recovery = outcome
            .unwrap_or_else(|error| Recovery { trouble: Some(error), ..Recovery::default() });
        let buffer = &mut self.buffers[index];
        (buffer.loading, buffer.is_recovering) = (None, false);
        let name = buffer.name();
        match recovery.restored {
            Some((claim, restored, disk)) => self.adopt(index, claim, restored, disk),
            None => {
                if recovery.was_stale && buffer.path.is_some() {
                    self.say(format!("{name} has changed since it was last edited here, so its undo history is gone"));
                }
                self.start_journal(index, None);
            }
        }
        self.place_wanted_cursor(index);
        self.leftovers.count_again();
        if let Some(error) = recovery.trouble {
            self.warn(&error.during(format!("An earlier journal of {name} was left alone")));
        }
        for rescued in recovery.rescued {
            let front = self.document().id;
            let opened = self.open(&rescued, true, None);
            self.index_of(front).inspect(|&front| self.activate(front));
            let tab =
                self.buffer_of(&rescued).map(|tab| self.buffers[tab].name()).unwrap_or_default();
            self.warn(&opened.err().unwrap_or(Error::Failed(format!(
                "Unsaved work in {name} could not be put back in place. Your passages are in the tab {tab}, and `recover` keeps them"
            ))));
        }
    }

    fn adopt(&mut self, index: usize, claim: Claim, restored: Restored, disk: OnDisk) {
        let buffer = &mut self.buffers[index];
        let (name, cursor) = (buffer.name(), buffer.document.cursor());
        buffer.document.assume_format(disk.format);
        buffer.document.adopt(restored.history, restored.side);
        let leads_to_disk = buffer.document.history.saved().is_some() && disk.stamp.is_some();
        if disk.stamp.is_some() && !leads_to_disk {
            buffer.conflict = Some(CHANGED_ELSEWHERE);
        }
        buffer.disk = disk;
        buffer.journalling.has_public_history = !restored.was_private;
        buffer.apply_settings(&self.settings);
        if buffer.is_modified() {
            buffer.wanted_cursor = Some(buffer.document.cursor());
            let extent = if restored.was_damaged { " as far as its journal is sound" } else { "" };
            let way_back = if leads_to_disk { ". Undo returns to the file on disk" } else { "" };
            self.say(format!("Recovered unsaved work in {name}{extent}{way_back}"));
        } else {
            buffer.wanted_cursor = buffer.wanted_cursor.or(Some(cursor));
        }
        self.start_journal(index, Some(claim));
        // The work has reached the file after all, so the journal must stop calling it unsaved.
        if restored.was_unsaved && !self.buffers[index].is_modified() {
            self.buffers[index].rebase_journal();
        }
    }
}
