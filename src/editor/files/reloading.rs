//! Noticing that another program has changed a file, and reading it again.

use crate::base::{Error, Result, fail};
use crate::editor::work::HEAVY;
use crate::editor::{Editor, Front, Question};
use crate::file::{OnDisk, Reading, RecoveryCopy, Stamp};
use crate::text::ByteOffset;
use encoding_rs::Encoding;
use std::path::Path;

pub(super) const CHANGED_ELSEWHERE: &str = "was changed by another program";

impl Editor {
    /// Called when the user comes back to the window or to a tab.
    pub(in crate::editor) fn notice_disk_change(&mut self) {
        let buffer = self.buffer();
        let is_quiet = self.overlay.is_none()
            && self.history_panel.is_none()
            && buffer.loading.is_none()
            && buffer.saving.is_none();
        if is_quiet
            && buffer.path.as_ref().is_some_and(|path| Stamp::of(path) != buffer.disk.stamp)
            && self.front == Front::Window
        {
            self.schedule(["check-disk"]);
        }
        self.notice_other_editor(self.active);
    }

    /// Compares the file with the disk. With `insist`, the disk wins even over unsaved changes.
    pub(in crate::editor) fn reload(
        &mut self,
        encoding: Option<&'static Encoding>,
        insist: bool,
    ) -> Result {
        let buffer = self.buffer_mut();
        let Some(path) = buffer.path.clone() else {
            fail!("This file has no name, so there is nothing to read again")
        };
        buffer.chosen_encoding = encoding.or(buffer.chosen_encoding);
        let (disk, chosen) = (buffer.disk.clone(), buffer.chosen_encoding);
        let damage = self.damage_of(&path)?;
        let source = damage.as_ref().map_or(path.clone(), |copy| copy.path.clone());
        let read = move |document: &mut crate::document::Document, progress: &_| {
            let mut reading = disk
                .reread(&source, chosen, progress)
                .map_err(|error| error.during(format!("Cannot read {}", path.display())))?;
            // The text of a damaged file is its copy's, but the stamp to watch is its own.
            match (&mut reading, Stamp::of(&path).filter(|_| source != path)) {
                (Reading::Same(stamp), Some(own)) => *stamp = own,
                (Reading::Changed(disk), Some(own)) => disk.stamp = Some(own),
                _ => {}
            }
            let newest =
                if let Reading::Changed(changed) = &reading { &changed.text } else { &disk.text };
            Ok((document.text().common_ends(newest), reading))
        };
        self.on_document(
            self.active,
            "Reading",
            HEAVY,
            read,
            move |editor, (common_ends, reading)| {
                let buffer = editor.buffer_mut();
                buffer.inspect_file();
                buffer.disk.guessed &= chosen.is_none();
                if std::mem::replace(&mut buffer.damage, damage).is_none() {
                    editor.offer_to_mend(editor.active);
                }
                editor.take_reading(reading, common_ends, insist)
            },
        )
    }

    fn take_reading(
        &mut self,
        reading: Reading,
        common_ends: (usize, usize),
        insist: bool,
    ) -> Result {
        let buffer = self.buffer_mut();
        let (id, name) = (buffer.document.id, buffer.name());
        match reading {
            Reading::Missing if insist => fail!("Cannot read {name}: it no longer exists"),
            Reading::Missing => {
                self.diverge(self.active, OnDisk::default(), None);
                self.warn(&Error::Failed(format!(
                    "{name} has been deleted. Saving will write it again"
                )));
                return Ok(());
            }
            Reading::Same(stamp) => {
                buffer.disk.stamp = Some(stamp);
                if !insist {
                    return Ok(());
                }
            }
            Reading::Changed(disk) if buffer.is_modified() && !insist => {
                if !self.diverge(self.active, disk, Some(CHANGED_ELSEWHERE)) {
                    return Ok(());
                }
                let choices = vec![("Reload", vec!["reload".into()]), ("Keep mine", Vec::new())];
                let detail = "You have unsaved changes. Reloading can be undone.";
                let question =
                    Question::sudden(format!("{name} {CHANGED_ELSEWHERE}"), detail, choices);
                return self.interrupt(id, question, "`reload` takes its text");
            }
            Reading::Changed(disk) => buffer.disk = disk,
        }
        self.take_disk_text(common_ends)?;
        self.say(match insist {
            true => format!("Reloaded {name}"),
            false => format!("{name} {CHANGED_ELSEWHERE}, and has been reloaded"),
        });
        Ok(())
    }

    /// The whole copy of a file that an interrupted save has torn. A batch refuses such a file.
    pub(in crate::editor) fn damage_of(&self, path: &Path) -> Result<Option<RecoveryCopy>> {
        match RecoveryCopy::of_damaged(path, &self.state)? {
            Some(copy) if self.front == Front::Batch => fail!(
                "an interrupted save has damaged it. Its whole text is in {}: copy that over it, or open it in the window",
                copy.path.display()
            ),
            damage => Ok(damage),
        }
    }

    pub(super) fn offer_to_mend(&mut self, index: usize) {
        let buffer = &self.buffers[index];
        if buffer.damage.is_some() {
            let title = format!("{} is damaged on disk", buffer.name());
            let detail = "A save was interrupted while it was overwriting the file. The text shown here is from the whole copy that the save made first. Mending writes it to the file.";
            let choices = vec![("Mend", vec!["mend".into()]), ("Not now", Vec::new())];
            self.ask_later(buffer.document.id, Question::sudden(title, detail, choices));
        }
    }

    pub(in crate::editor) fn mend(&mut self) -> Result {
        let (buffer, state) = (self.buffer(), self.state.clone());
        let (path, name) = (buffer.path.clone().ok_or("This file has no name")?, buffer.name());
        let mend = move |_: &mut _, _: &_| match RecoveryCopy::of_damaged(&path, &state)? {
            Some(copy) => copy.mend(&path, &state).map_err(|error| error.during("Cannot mend it")),
            None => Ok(()),
        };
        self.on_document(self.active, "Mending", HEAVY, mend, move |editor, ()| {
            editor.leftovers.count_again();
            editor.say(format!("{name} is whole"));
            editor.reload(None, false)
        })
    }

    /// Records that the file no longer holds what was last read or saved. Returns false if it has
    /// merely come back to that, as when a branch is switched and switched back.
    pub(super) fn diverge(
        &mut self,
        index: usize,
        disk: OnDisk,
        conflict: Option<&'static str>,
    ) -> bool {
        let buffer = &mut self.buffers[index];
        let (history, lost_base) =
            (&mut buffer.document.history, &mut buffer.journalling.lost_base);
        let old = std::mem::replace(&mut buffer.disk, disk);
        buffer.is_deleted = buffer.disk.stamp.is_none();
        let returned = lost_base.take_if(|(_, lost)| lost.holds_the_same_as(&buffer.disk));
        if let Some((step, lost)) = &returned {
            history.set_saved(Some(*step));
            (buffer.disk.text, buffer.conflict) = (lost.text.clone(), None);
        } else {
            *lost_base = lost_base.take().or(history.saved().map(|step| (step, old)));
            buffer.conflict = conflict;
            // Text that the user never changed is not unsaved work just because its file is gone.
            if !buffer.is_deleted {
                history.set_saved(None);
            }
        }
        buffer.rebase_journal();
        returned.is_none()
    }

    /// Makes the text equal to the disk's, in one step that replaces only what lies between the ends.
    fn take_disk_text(&mut self, (prefix, suffix): (usize, usize)) -> Result {
        let buffer = self.buffer_mut();
        let (document, disk) = (&mut buffer.document, &buffer.disk);
        let (removed, inserted) = (
            ByteOffset(prefix)..document.text().end() - suffix,
            disk.text.slice(ByteOffset(prefix)..disk.text.end() - suffix),
        );
        if !removed.is_empty() || !inserted.is_empty() || document.format() != disk.format {
            let read_only = std::mem::take(&mut document.read_only);
            let replaced = document.replace_exactly("reload", removed, inserted, disk.format);
            document.read_only = read_only;
            replaced?;
        }
        document.history.mark_saved();
        // The journal finds the base by address, and equal text may lie at two.
        buffer.disk.text = document.text().clone();
        (buffer.conflict, buffer.is_deleted, buffer.journalling.lost_base) = (None, false, None);
        buffer.rebase_journal();
        Ok(())
    }
}
