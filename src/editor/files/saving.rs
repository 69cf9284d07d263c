//! Saving: a snapshot is written on a worker while the user types on.

use super::reloading::CHANGED_ELSEWHERE;
use crate::base::{Error, Progress, Result, fail};
use crate::document::{Document, DocumentId};
use crate::editor::{Action, Editor, Front, PickerKind, Question, commands, conventions};
use crate::file::{
    OnDisk, RecoveryCopy, Save, Saved, Stamp, Unwritable, is_write_protected, paths, unsaved,
};
use crate::history::StepId;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const REPLACES: &str = "Overwriting replaces what is on disk with this text.";

/// One save, from the command to its outcome.
#[derive(Clone)]
struct Saving {
    id: DocumentId,
    step: StepId,
    is_new_path: bool,
    save: Save,
}

fn with_path(command: &str, path: &Path) -> Action {
    [command.as_bytes(), b" ", &commands::quote(path.as_os_str().as_bytes())].concat().into()
}

fn overwrite_question(path: &Path, objection: &str, detail: &str) -> Question {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let choices = vec![
        ("Overwrite", vec![with_path("save-anyway", path)]),
        ("Save as…", vec!["save-as".into()]),
        ("Cancel", Vec::new()),
    ];
    Question::sudden(format!("{name} {objection}"), detail, choices)
}

const NOT_SAVED: &str = "It was not saved; `save-anyway` overwrites it";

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
        let explain = |error: Error| error.during(format!("Cannot save {}", path.display()));
        if !insist && let Some(question) = self.objection(&path, is_new_path).map_err(explain)? {
            return self.ask(question, NOT_SAVED);
        }
        let mut settings = buffer.settings.clone();
        if is_new_path && self.front == Front::Window {
            conventions::follow(buffer.path.as_deref(), &path, &self.settings.file, &mut settings);
        }
        let (trim, final_newline) = (settings.trim_on_save, settings.final_newline);
        let weight = if trim { buffer.document.text().len() } else { 0 };
        let tidy = move |document: &mut Document, progress: &Progress| {
            if trim && !document.read_only {
                document.deblank(progress)?;
            }
            let wanted = final_newline.filter(|_| !document.read_only);
            wanted.map_or(Ok(()), |wanted| document.set_final_newline(wanted))
        };
        self.on_document(self.active, "Saving", weight, tidy, move |editor, ()| {
            editor.begin_save(path, is_new_path, insist)
        })
    }

    /// The question to ask, if saving to `path` would destroy something that the user has not seen.
    fn objection(&self, path: &Path, is_new_path: bool) -> Result<Option<Question>> {
        let (buffer, is_window) = (self.buffer(), self.front == Front::Window);
        let damage = self
            .damage_of(path)?
            .filter(|copy| is_new_path || buffer.damage.as_ref() != Some(copy));
        let conflict =
            buffer.conflict.filter(|&it| !is_new_path || (!is_window && it != CHANGED_ELSEWHERE));
        let (objection, detail) = if let Some(copy) = damage {
            (
                "is damaged on disk",
                format!("Overwriting it also drops its only whole copy, {}.", copy.path.display()),
            )
        } else if is_write_protected(path) {
            ("is read-only", REPLACES.into())
        } else if let Some(conflict) = conflict {
            (conflict, REPLACES.into())
        } else if !is_new_path || !is_window {
            return Ok(None);
        } else if !unsaved::list_of(&self.state, path).is_empty() {
            let replaces = if path.exists() { REPLACES } else { "" };
            (
                "has unsaved work from an earlier run",
                format!("That work stays, and `recover` opens it. {replaces}"),
            )
        } else if path.exists() {
            ("already exists", REPLACES.into())
        } else {
            return Ok(None);
        };
        Ok(Some(overwrite_question(path, objection, &detail)))
    }

    fn begin_save(&mut self, path: PathBuf, is_new_path: bool, insist: bool) -> Result {
        let (state, is_window) = (self.state.clone(), self.front == Front::Window);
        let buffer = self.buffer_mut();
        buffer.inspect_file();
        buffer.document.history.end_step();
        buffer.flush_journal();
        let document = &buffer.document;
        let expected = match is_new_path {
            _ if insist => None,
            true => is_window.then(OnDisk::default),
            false => Some(buffer.disk.clone()),
        };
        let (text, format) = (document.text().clone(), document.format());
        let makes_private = is_new_path && buffer.is_private();
        let save = Save { path, text, format, expected, makes_private, state };
        let saving =
            Saving { id: document.id, step: document.history.current(), is_new_path, save };
        let staged = (!is_new_path).then(|| buffer.stage_journal()).flatten();
        let (progress, save) =
            (buffer.saving.insert(Progress::default()).clone(), saving.save.clone());
        let write = move || {
            staged.map(|ready| ready.recv());
            let saved = save.run(&progress)?;
            if is_new_path && is_window && matches!(saved, Saved::Written(_)) {
                unsaved::set_aside(&save.state, &save.path);
            }
            Ok(saved)
        };
        let reported = saving.clone();
        let finish = move |editor: &mut Self, outcome| {
            editor.finish_save(reported, outcome).unwrap_or_else(|error| editor.abort(&error))
        };
        self.in_background(write, finish).or_else(|error| self.finish_save(saving, Err(error)))
    }

    fn finish_save(&mut self, saving: Saving, outcome: Result<Saved>) -> Result {
        let Some(index) = self.index_of(saving.id) else { return Ok(()) };
        let (buffer, save) = (&mut self.buffers[index], &saving.save);
        buffer.saving = None;
        if let Some(journal) = buffer.journalling.journal.as_mut().filter(|_| !saving.is_new_path) {
            journal.finish_stage(matches!(outcome, Ok(Saved::Written(_))));
        }
        match outcome {
            Ok(Saved::Written(stamp)) => {
                self.mark_written(index, saving, stamp);
                Ok(())
            }
            Ok(Saved::ChangedElsewhere(_)) if saving.is_new_path => self.interrupt(
                saving.id,
                overwrite_question(&save.path, "already exists", REPLACES),
                NOT_SAVED,
            ),
            Ok(Saved::ChangedElsewhere(disk)) => {
                if !self.diverge(index, disk, Some(CHANGED_ELSEWHERE)) {
                    self.schedule([
                        Action::Show(saving.id),
                        "save".into(),
                        Action::Show(self.document().id),
                    ]);
                    return Ok(());
                }
                self.interrupt(
                    saving.id,
                    overwrite_question(&save.path, CHANGED_ELSEWHERE, REPLACES),
                    NOT_SAVED,
                )
            }
            Ok(Saved::Unwritable(unwritable)) => self.offer_utf8(index, save, unwritable),
            Err(error) => {
                let damage = RecoveryCopy::of_damaged(&save.path, &self.state).ok().flatten();
                if !saving.is_new_path && damage.is_some() && damage != buffer.damage {
                    let (stamp, text) = (Stamp::of(&save.path), save.text.clone());
                    let copy = OnDisk { stamp, text, format: save.format, ..buffer.disk };
                    buffer.damage = damage;
                    self.diverge(index, copy, None);
                } else if !saving.is_new_path && Stamp::of(&save.path) != buffer.disk.stamp {
                    // The new bytes may have got there, so the journal cannot count on the old.
                    let old = buffer.document.history.saved().zip(Some(buffer.disk.clone()));
                    buffer.journalling.lost_base = buffer.journalling.lost_base.take().or(old);
                    buffer.rebase_journal();
                }
                Err(error.during(format!("Cannot save {}", save.path.display())))
            }
        }
    }

    fn offer_utf8(
        &mut self,
        index: usize,
        save: &Save,
        Unwritable { at, character }: Unwritable,
    ) -> Result {
        let document = &self.buffers[index].document;
        let (id, position) = (document.id, document.position_at(at));
        // Keys that are waiting are meant for where the cursor is.
        if self.agenda.waiting_text().is_empty() {
            self.buffers[index].wanted_cursor = Some(position);
            self.buffers[index].document.commit();
            self.place_wanted_cursor(index);
        }
        let what = character.map_or("the invalid byte".into(), |character| {
            format!("`{character}` (U+{:04X})", u32::from(character))
        });
        let title = format!("{} cannot hold {what} at {position}", save.format.encoding.name());
        let convert = vec!["set encoding utf-8".into(), with_path("save", &save.path)];
        let choices = vec![("Use UTF-8", convert), ("Cancel", Vec::new())];
        let question =
            Question::sudden(title, "Nothing was written. UTF-8 can hold any text.", choices);
        self.interrupt(id, question, "Nothing was written; `set encoding utf-8` saves it as UTF-8")
    }

    fn mark_written(
        &mut self,
        index: usize,
        Saving { step, is_new_path, save, .. }: Saving,
        stamp: Stamp,
    ) {
        log::debug!("saved {} bytes", stamp.len);
        let buffer = &mut self.buffers[index];
        let old_journal = is_new_path.then(|| buffer.take_journal()).flatten();
        if is_new_path && self.front == Front::Window {
            conventions::follow(
                buffer.path.as_deref(),
                &save.path,
                &self.settings.file,
                &mut buffer.settings,
            );
        }
        buffer.document.history.set_saved(Some(step));
        if save.format != buffer.disk.format {
            buffer.chosen_encoding = Some(save.format.encoding);
        }
        buffer.disk =
            OnDisk { stamp: Some(stamp), text: save.text, format: save.format, ..buffer.disk };
        (buffer.conflict, buffer.is_deleted) = (None, false);
        (buffer.journalling.lost_base, buffer.journalling.has_public_history) = (None, false);
        if buffer.damage.take().is_some() || is_new_path {
            self.leftovers.count_again();
        }
        let is_settings = paths::settings_file().is_some_and(|file| {
            file.file_name() == save.path.file_name()
                && paths::canonical(&file) == paths::canonical(&save.path)
        });
        buffer.path = Some(save.path);
        buffer.inspect_file();
        let name = buffer.name();
        if buffer.is_private() {
            buffer.rebase_journal();
            buffer.path.iter().for_each(|path| unsaved::forget_history(&self.state, Some(path)));
        }
        if is_new_path && self.keeps_journals() {
            self.start_journal(index, None);
            if !self.buffers[index].is_private() {
                self.buffers[index].write_baseline();
            }
        }
        if let Some((journal, closing)) = old_journal {
            self.close_after_own_journal(index, journal, closing);
        }
        self.say(format!("Saved {name}"));
        if is_settings && self.front == Front::Window {
            self.load_settings();
        }
        // Another program may have appended to it since.
        if index == self.active && self.has_caught_up() {
            self.notice_disk_change();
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
