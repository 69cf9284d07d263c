//! Saving: a snapshot is written on a worker while the user types on.

use super::reloading::CHANGED_ELSEWHERE;
use crate::base::{Error, Progress, Result, fail};
use crate::document::{Document, DocumentId};
use crate::editor::{Editor, Front, PickerKind, Question, commands};
use crate::file::journal::{Baseline, Parting};
use crate::file::{
    self, OnDisk, Reading, Stamp, Unwritable, first_unwritable, is_write_protected, paths,
};
use crate::history::StepId;
use crate::text::{Format, LineList};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

/// One save, from the command to its outcome.
#[derive(Clone)]
struct Save {
    id: DocumentId,
    path: PathBuf,
    text: LineList,
    format: Format,
    step: StepId,
    is_new_path: bool,
    /// What the file should still hold, unless the user has said to overwrite whatever it does.
    expected: Option<OnDisk>,
}

enum Outcome {
    Written(Stamp),
    ChangedElsewhere(OnDisk),
    Unwritable(Unwritable),
}

impl Save {
    fn run(&self, progress: &Progress) -> Result<Outcome> {
        if let Some(unwritable) = first_unwritable(&self.text, self.format, progress)? {
            return Ok(Outcome::Unwritable(unwritable));
        }
        if let Some(expected) =
            self.expected.as_ref().filter(|expected| expected.stamp != Stamp::of(&self.path))
            && let Reading::Changed(disk) = expected.reread(
                &self.path,
                expected.stamp.map(|_| expected.format.encoding),
                progress,
            )?
        {
            return Ok(Outcome::ChangedElsewhere(disk));
        }
        file::save(&self.path, &self.text, self.format, progress).map(Outcome::Written)
    }
}

fn with_path(command: &str, path: &std::path::Path) -> Vec<u8> {
    [command.as_bytes(), b" ", &commands::quote(path.as_os_str().as_bytes())].concat()
}

impl Editor {
    /// Saves the active file, under `path` if given. Unless `insist`, it asks before destroying anything.
    pub(in crate::editor) fn save(&mut self, path: Option<PathBuf>, insist: bool) -> Result {
        let buffer = self.buffer();
        let Some(path) = path.or(buffer.path.clone()) else {
            return if self.front == Front::Batch {
                Err("This file has no name: use `save PATH`".into())
            } else {
                self.browse(PickerKind::SaveAs)
            };
        };
        let is_new_path = match self.buffer_of(&path) {
            Some(index) if index != self.active => {
                fail!("{} is open in another tab", path.display())
            }
            own => own.is_none(),
        };
        if !is_new_path {
            buffer.document.ensure_writable()?;
        }
        let objection = match buffer.conflict {
            _ if insist => None,
            _ if is_write_protected(&path) => Some("is read-only"),
            Some(conflict)
                if !is_new_path
                    || (self.front == Front::Batch && conflict != CHANGED_ELSEWHERE) =>
            {
                Some(conflict)
            }
            _ => (is_new_path && self.front == Front::Window && path.exists())
                .then_some("already exists"),
        };
        if let Some(objection) = objection {
            return self.ask_to_overwrite(&path, objection);
        }
        let (trim, final_newline) = (buffer.settings.trim_on_save, buffer.settings.final_newline);
        let weight = if trim { buffer.document.text().len() } else { 0 };
        let tidy = move |document: &mut Document, progress: &Progress| {
            if trim && !document.read_only {
                document.deblank(progress)?;
            }
            final_newline
                .filter(|_| !document.read_only)
                .map_or(Ok(()), |wanted| document.set_final_newline(wanted))
        };
        self.on_document(self.active, "Saving", weight, tidy, move |editor, ()| {
            editor.begin_save(path, is_new_path, insist)
        })
    }

    fn ask_to_overwrite(&mut self, path: &std::path::Path, objection: &str) -> Result {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let choices = vec![
            ("Overwrite", vec![with_path("save-anyway", path)]),
            ("Save as…", vec![b"save-as".to_vec()]),
            ("Cancel", Vec::new()),
        ];
        let question = Question::sudden(
            format!("{name} {objection}"),
            "Overwriting replaces what is on disk with this text.",
            choices,
        );
        self.ask(question, "It was not saved; `save-anyway` overwrites it")
    }

    fn begin_save(&mut self, path: PathBuf, is_new_path: bool, insist: bool) -> Result {
        let buffer = self.buffer_mut();
        buffer.document.history.end_step();
        buffer.flush_journal();
        let document = &buffer.document;
        let (id, text, format, step) =
            (document.id, document.text().clone(), document.format(), document.history.current());
        let expected = (!is_new_path && !insist).then(|| buffer.disk.clone());
        let staged = buffer.journal.as_mut().filter(|_| !is_new_path).map(|journal| {
            let mut history = document.history.clone();
            history.mark_saved();
            journal.stage(Baseline {
                path: Some(path.clone()),
                history,
                base: text.clone(),
                format,
            })
        });
        let progress = buffer.saving.insert(Progress::default()).clone();
        let save = Save { id, path, text, format, step, is_new_path, expected };
        let (running, reported) = (save.clone(), save.clone());
        let write = move || {
            staged.map(|ready| ready.recv());
            running.run(&progress)
        };
        let finish = move |editor: &mut Self, outcome| {
            editor.finish_save(reported, outcome).unwrap_or_else(|error| editor.abort(&error))
        };
        self.in_background(write, finish).or_else(|error| self.finish_save(save, Err(error)))
    }

    fn finish_save(&mut self, save: Save, outcome: Result<Outcome>) -> Result {
        let Some(index) = self.index_of(save.id) else { return Ok(()) };
        let buffer = &mut self.buffers[index];
        buffer.saving = None;
        if let Some(journal) = buffer.journal.as_mut().filter(|_| !save.is_new_path) {
            journal.finish_stage(matches!(outcome, Ok(Outcome::Written(_))));
        }
        match outcome
            .map_err(|error| error.during(format!("Cannot save {}", save.path.display())))?
        {
            Outcome::Written(stamp) => {
                self.mark_written(index, save, stamp);
                Ok(())
            }
            Outcome::ChangedElsewhere(disk) => {
                self.diverge(index, disk, Some(CHANGED_ELSEWHERE));
                self.activate(index);
                self.ask_to_overwrite(&save.path, CHANGED_ELSEWHERE)
            }
            Outcome::Unwritable(Unwritable { at, character }) => {
                self.activate(index);
                let position = self.document().position_at(at);
                self.document_mut().jump(position);
                self.reveal_cursor();
                let what = character.map_or("the invalid byte".into(), |character| {
                    format!("`{character}` (U+{:04X})", u32::from(character))
                });
                let title =
                    format!("{} cannot hold {what} at {position}", save.format.encoding.name());
                let choices = vec![
                    (
                        "Use UTF-8",
                        vec![b"set encoding utf-8".to_vec(), with_path("save", &save.path)],
                    ),
                    ("Cancel", Vec::new()),
                ];
                self.ask(
                    Question::sudden(
                        title,
                        "Nothing was written. UTF-8 can hold any text.",
                        choices,
                    ),
                    "Nothing was written; `set encoding utf-8` saves it as UTF-8",
                )
            }
        }
    }

    fn mark_written(&mut self, index: usize, save: Save, stamp: Stamp) {
        log::debug!("saved {} bytes", stamp.len);
        if save.is_new_path {
            let parting = if self.buffers[index].path.is_some() {
                Parting::DiscardUnsaved
            } else {
                Parting::Delete
            };
            self.end_journal(index, parting);
        }
        let buffer = &mut self.buffers[index];
        buffer.document.history.set_saved(Some(save.step));
        if save.format != buffer.disk.format {
            buffer.chosen_encoding = Some(save.format.encoding);
        }
        buffer.disk = OnDisk {
            stamp: Some(stamp),
            text: save.text,
            format: save.format,
            guessed: buffer.disk.guessed,
        };
        (buffer.conflict, buffer.is_write_protected) = (None, is_write_protected(&save.path));
        let is_settings = paths::settings_file().is_some_and(|file| {
            file.file_name() == save.path.file_name()
                && paths::canonical(&file) == paths::canonical(&save.path)
        });
        buffer.path = Some(save.path);
        let name = buffer.name();
        if save.is_new_path {
            buffer.has_journal_failed = false;
            self.claim_journal(index);
            self.buffers[index].is_recovering = false;
            self.start_journal(index);
            self.buffers[index].rebase_journal();
        }
        self.say(format!("Saved {name}"));
        if is_settings && self.front == Front::Window {
            self.load_settings();
        }
    }

    /// Opens the folder listing in the active file's folder.
    pub(in crate::editor) fn browse(&mut self, kind: PickerKind) -> Result {
        let path = self.buffer().path.as_deref().map(std::path::absolute);
        let start = match path {
            Some(path) if kind == PickerKind::SaveAs => path,
            Some(path) => path.map(|path| paths::folder_of(&path).join("")),
            None => std::env::current_dir().map(|folder| folder.join("")),
        };
        self.open_picker(kind, start.map_err(Error::from)?.as_os_str().as_bytes())
    }
}
