//! Noticing that another program has changed a file, and reading it again.

use crate::base::{Error, Result, fail};
use crate::editor::work::HEAVY;
use crate::editor::{Editor, Question};
use crate::file::{OnDisk, Reading, Stamp, is_write_protected};
use crate::text::ByteOffset;
use encoding_rs::Encoding;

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
            && self.front == crate::editor::Front::Window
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
        let read = move |document: &mut crate::document::Document, progress: &_| {
            let reading = disk
                .reread(&path, chosen, progress)
                .map_err(|error| error.during(format!("Cannot read {}", path.display())))?;
            let newest =
                if let Reading::Changed(changed) = &reading { &changed.text } else { &disk.text };
            Ok((document.text().common_ends(newest), reading, is_write_protected(&path)))
        };
        self.on_document(
            self.active,
            "Reading",
            HEAVY,
            read,
            move |editor, (common_ends, reading, is_write_protected)| {
                let buffer = editor.buffer_mut();
                let (name, was_modified) = (buffer.name(), buffer.is_modified());
                buffer.is_write_protected = is_write_protected;
                buffer.disk.guessed &= chosen.is_none();
                match reading {
                    Reading::Missing if insist => fail!("Cannot read {name}: it no longer exists"),
                    Reading::Missing => {
                        editor.diverge(editor.active, OnDisk::default(), None);
                        editor.warn(&Error::Failed(format!(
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
                    Reading::Changed(disk) if was_modified && !insist => {
                        editor.diverge(editor.active, disk, Some(CHANGED_ELSEWHERE));
                        let choices =
                            vec![("Reload", vec![b"reload".to_vec()]), ("Keep mine", Vec::new())];
                        let question = Question::sudden(
                            format!("{name} {CHANGED_ELSEWHERE}"),
                            "You have unsaved changes. Reloading can be undone.",
                            choices,
                        );
                        return editor.ask(question, "`reload` takes its text");
                    }
                    Reading::Changed(disk) => buffer.disk = disk,
                }
                editor.take_disk_text(common_ends)?;
                editor.say(if insist {
                    format!("Reloaded {name}")
                } else {
                    format!("{name} {CHANGED_ELSEWHERE}, and has been reloaded")
                });
                Ok(())
            },
        )
    }

    /// Records that the disk now holds something that is no state of the document.
    pub(super) fn diverge(&mut self, index: usize, disk: OnDisk, conflict: Option<&'static str>) {
        let buffer = &mut self.buffers[index];
        (buffer.disk, buffer.conflict) = (disk, conflict);
        buffer.document.history.set_saved(None);
        buffer.rebase_journal();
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
        buffer.conflict = None;
        buffer.rebase_journal();
        Ok(())
    }
}
