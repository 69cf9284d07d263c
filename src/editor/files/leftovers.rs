//! Unsaved work that earlier runs have left: telling of it, opening it, and erasing it.

use crate::base::{Progress, Result, counted};
use crate::editor::work::HEAVY;
use crate::editor::{Action, Editor, Front, Overlay, PickerKind, Question};
use crate::file::journal::Slot;
use crate::file::unsaved::{self, KeptIn, Work};
use std::path::PathBuf;

/// How much such work there is. Counting reads every journal, so it is done on a thread.
#[derive(Default)]
pub struct Leftovers {
    pub count: usize,
    is_up_to_date: bool,
    is_being_counted: bool,
    /// The first count of a run also clears out old history, and is announced.
    has_been_counted: bool,
}

impl Leftovers {
    pub(super) fn count_again(&mut self) {
        self.is_up_to_date = false;
    }
}

impl Editor {
    pub(in crate::editor) fn survey_leftovers(&mut self) {
        let (mailbox, leftovers) = (self.mailbox(), &mut self.leftovers);
        if leftovers.is_up_to_date || leftovers.is_being_counted || self.state.is_read_only() {
            return;
        }
        (leftovers.is_up_to_date, leftovers.is_being_counted) = (true, true);
        let is_first = !std::mem::replace(&mut leftovers.has_been_counted, true);
        let (state, limits) = (self.state.clone(), self.settings.journal_limits());
        self.in_farewell(move || {
            if is_first {
                unsaved::sweep(&state, limits);
            }
            let count = unsaved::list(&state).len();
            mailbox.post(move |editor| {
                (editor.leftovers.count, editor.leftovers.is_being_counted) = (count, false);
                if is_first && count > 0 {
                    editor.say_also(
                        "There is unsaved work from an earlier run, and `recover` lists it",
                    );
                }
            });
        });
    }

    /// The `recover` command.
    pub(in crate::editor) fn list_leftovers(&mut self) -> Result {
        let state = self.state.clone();
        let show = |editor: &mut Self, works: Vec<Work>| {
            editor.leftovers.count = works.len();
            if editor.front == Front::Batch {
                works.iter().for_each(|work| {
                    editor.answer(&format!("{} {}", work.date(), work.describe()))
                });
            } else if works.is_empty() {
                editor.say("There is no unsaved work from earlier runs");
            } else {
                editor.open_picker(PickerKind::Unsaved, b"")?;
                if let Some(Overlay::Picker(picker)) = &mut editor.overlay {
                    picker.works = works;
                }
            }
            editor.refill_picker()
        };
        self.on_document(self.active, "Looking", HEAVY, move |_, _| Ok(unsaved::list(&state)), show)
    }

    pub(in crate::editor) fn ask_about_work(&mut self, work: Work) -> Result {
        let title = format!("Unsaved work of {}", work.date());
        let risk = match work.kept_in {
            KeptIn::Copy(_) => "If the file itself is still damaged, this is its only whole copy.",
            KeptIn::Journal(_) => "Dropped work cannot be brought back.",
        };
        let detail = format!("It is {}.\n{risk}", work.describe());
        let choices = vec![
            ("Open", vec![Action::OpenWork(work.clone())]),
            ("Drop", vec![Action::EraseWork(vec![work]), "recover".into()]),
            ("Cancel", vec!["recover".into()]),
        ];
        self.ask(Question::expected(title, &detail, choices), "")
    }

    pub(in crate::editor) fn open_work(&mut self, work: Work) -> Result {
        self.leftovers.count_again();
        if let (KeptIn::Journal(slot), None, true) =
            (&work.kept_in, &work.file, self.keeps_journals())
        {
            self.recover_into_new_file(slot.clone());
            return Ok(());
        }
        let (state, sought) = (self.state.clone(), work.clone());
        let find = move |_: &mut _, progress: &Progress| sought.find_file(&state, progress);
        self.on_document(self.active, "Looking", HEAVY, find, |editor, found| {
            editor.replay_work(work, found)
        })
    }

    /// Replays work on its file, unless that has unsaved changes of its own in a tab.
    fn replay_work(&mut self, mut work: Work, found: Option<(PathBuf, Slot)>) -> Result {
        if let Some((file, slot)) = found {
            work.kept_in = KeptIn::Journal(slot.clone());
            let tab = self.buffer_of(&file);
            if self.keeps_journals() && !tab.is_some_and(|tab| self.buffers[tab].is_modified()) {
                tab.inspect(|&tab| self.close(tab));
                self.open_with(&file, false, None, Some(slot))?;
                // If it proves not to fit, the passages are shown once the journal has been tried.
                self.schedule([Action::ShowPassages(self.document().id, work)]);
                return Ok(());
            }
        }
        self.open(&work.rescue()?, true, None)
    }

    pub(in crate::editor) fn erase_work(&mut self, works: &[Work]) -> Result {
        self.leftovers.count_again();
        for work in works {
            work.erase()?;
            for buffer in &mut self.buffers {
                // What is on disk is all that there is of the file now.
                if buffer
                    .damage
                    .take_if(|copy| work.kept_in == KeptIn::Copy(copy.clone()))
                    .is_some()
                {
                    buffer.disk.stamp = None;
                }
            }
        }
        self.notice_disk_change();
        Ok(())
    }

    /// The `forget` command, for the active file or for all.
    pub(in crate::editor) fn forget_or_ask(&mut self, is_for_all: bool) -> Result {
        let (scope, works) = match self.buffer().path.clone() {
            _ if is_for_all => (Scope::AllFiles, unsaved::list(&self.state)),
            Some(path) => (Scope::ActiveFile, unsaved::list_of(&self.state, &path)),
            None => (Scope::ActiveFile, Vec::new()),
        };
        if works.is_empty() {
            return self.forget(scope);
        }
        let title =
            format!("Earlier runs have left {} of unsaved work", counted(works.len(), "piece"));
        let names = super::exiting::listed(
            works.iter().map(|work| format!("{}  {}", work.date(), work.name)),
        );
        let choices = vec![
            ("Erase it too", vec![Action::EraseWork(works), Action::Forget(scope)]),
            ("Keep it", vec![Action::Forget(scope)]),
            ("Cancel", Vec::new()),
        ];
        let question = Question::sudden(title, &names, choices);
        self.ask(question, "Nothing was erased; `recover` in the window opens or drops it")
    }

    /// Erases saved history, here and on disk.
    pub(in crate::editor) fn forget(&mut self, scope: Scope) -> Result {
        let (indices, whose) = match scope {
            Scope::ActiveFile => (self.active..self.active + 1, self.buffer().name()),
            Scope::AllFiles => (0..self.buffers.len(), "every file".into()),
        };
        if scope == Scope::AllFiles || self.buffer().path.is_some() {
            let file = self.buffer().path.as_deref().filter(|_| scope == Scope::ActiveFile);
            unsaved::forget(&self.state, file)?;
        }
        for buffer in &mut self.buffers[indices] {
            buffer.is_forgotten = true;
            buffer.document.history.clear();
            buffer.journalling.lost_base =
                buffer.journalling.lost_base.take().filter(|_| !buffer.is_modified());
            if let Some((step, _)) = &mut buffer.journalling.lost_base {
                *step = buffer.document.history.current();
            }
            buffer.document.history.take_events();
            match &mut buffer.journalling.journal {
                Some(_) if buffer.document.history.is_modified() => buffer.write_baseline(),
                Some(journal) => journal.erase(),
                None => {}
            }
        }
        self.say(format!("The history of {whose} has been erased"));
        Ok(())
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Scope {
    ActiveFile,
    AllFiles,
}
