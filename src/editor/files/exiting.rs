//! Leaving: at the user's wish, or because the display or the editor has failed.

use crate::base::{Error, Progress, Result, counted};
use crate::document::DocumentId;
use crate::editor::work::HEAVY;
use crate::editor::{Action, Buffer, Editor, Question};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// How long unfinished work may hold up an exit that the user did not ask for: in all, and for
/// one command.
const LAST_WORK: Duration = Duration::from_secs(20);
const LAST_TASK: Duration = Duration::from_secs(2);

/// One to a line, as many as fit in a question.
pub(super) fn listed(names: impl ExactSizeIterator<Item = String>) -> String {
    let shown = if names.len() > 10 { 9 } else { 10 };
    let rest = (names.len() > shown).then(|| format!("and {} more", names.len() - shown));
    names.take(shown).chain(rest).collect::<Vec<_>>().join("\n")
}

impl Editor {
    fn modified(&self) -> impl Iterator<Item = &Buffer> {
        self.buffers.iter().filter(|buffer| buffer.is_modified())
    }

    /// The actions that save every modified file, and then return to this one.
    pub(in crate::editor) fn saving_all(&self) -> Vec<Action> {
        let save = |buffer: &Buffer| [Action::Show(buffer.document.id), "save".into()];
        self.modified().flat_map(save).chain([Action::Show(self.document().id)]).collect()
    }

    /// Leaves, after one question about all modified files.
    pub(in crate::editor) fn exit_or_ask(&mut self) -> Result {
        let modified: Vec<&Buffer> = self.modified().collect();
        let (title, names, [save, discard]) = match modified[..] {
            [] => {
                self.has_quit = true;
                return Ok(());
            }
            [one] => (format!("{} has", one.name()), String::new(), ["Save", "Discard"]),
            _ => {
                let names = listed(modified.iter().map(|buffer| buffer.name())) + "\n\n";
                (
                    format!("{} have", counted(modified.len(), "file")),
                    names,
                    ["Save all", "Discard all"],
                )
            }
        };
        let can_keep = modified.iter().all(|buffer| buffer.journalling.journal.is_some());
        let ids = modified.iter().map(|buffer| buffer.document.id).collect();
        let choices = [
            Some((save, [self.saving_all(), vec!["exit".into()]].concat())),
            can_keep.then(|| ("Keep for next time", vec![Action::KeepAndExit])),
            Some((discard, vec![Action::DiscardAndExit(ids)])),
            Some(("Cancel", Vec::new())),
        ];
        let question = Question::expected(
            title + " unsaved changes",
            &(names + "Discarded changes cannot be brought back."),
            choices.into_iter().flatten().collect(),
        );
        self.ask(question, "Use `save` first, or `quit` to discard them")
    }

    pub(in crate::editor) fn discard_and_exit(&mut self, agreed: &[DocumentId]) -> Result {
        if !self.modified().all(|buffer| agreed.contains(&buffer.document.id)) {
            return self.exit_or_ask();
        }
        while let Some(index) = self.buffers.iter().position(Buffer::is_modified) {
            self.close(index);
        }
        self.has_quit = true;
        Ok(())
    }

    /// Leaves once every journal is known to be on disk.
    pub(in crate::editor) fn keep_and_exit(&mut self) -> Result {
        let outcomes = self.confirm_journals();
        let wait = move |_: &mut _, _: &Progress| outcomes.into_iter().collect();
        self.on_document(self.active, "Keeping the changes", HEAVY, wait, |editor, ()| {
            editor.has_quit = true;
            Ok(())
        })
    }

    /// Lends the editor to a front end for its whole life. However that ends, even in a panic, the
    /// keys that were taken are carried out, and what is unsaved stays in the journals.
    pub fn live(mut self, front_end: impl FnOnce(&mut Self) -> Result) -> Result {
        let ended = catch_unwind(AssertUnwindSafe(|| front_end(&mut self)));
        self.flush_journals();
        catch_unwind(AssertUnwindSafe(|| self.finish_work())).ok();
        let (is_any_kept, losses) = self.shut_down();
        // Freeing a large tree takes longer than leaving does.
        std::mem::forget(self.buffers);
        let failure = ended.unwrap_or(Err("An internal error ended the editor".into())).err();
        if failure.is_none() && losses.is_empty() {
            return Ok(());
        }
        let whose = if losses.is_empty() { "Unsaved" } else { "Other unsaved" };
        let comfort = is_any_kept
            .then(|| format!("{whose} work will be back when its file is opened, or by `recover`"));
        let sentences = failure.iter().chain(&losses).map(Error::to_string).chain(comfort);
        Err(Error::Failed(sentences.collect::<Vec<_>>().join(". ")))
    }

    fn finish_work(&mut self) {
        // Standard input may never end, so what has come of it must do.
        for index in 0..self.buffers.len() {
            let buffer = &mut self.buffers[index];
            if buffer.path.is_none()
                && !buffer.is_recovering
                && let Some(loading) = buffer.loading.take()
            {
                loading.cancel();
                buffer.rebase_journal();
            }
        }
        let started = Instant::now();
        while !self.has_quit
            && (!self.has_caught_up() || self.buffers.iter().any(|buffer| buffer.saving.is_some()))
            && started.elapsed() < LAST_WORK
        {
            self.abandon_paste();
            if let Some(task) =
                self.workers.task.as_ref().filter(|task| task.started.elapsed() > LAST_TASK)
            {
                task.progress.cancel();
            }
            if !self.run_pending() {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
    }

    /// Closes the journals. Returns whether any unsaved work is in them, and what is not.
    fn shut_down(&mut self) -> (bool, Vec<Error>) {
        self.flush_journals();
        let (mut is_any_kept, mut losses) = (self.end_typeahead(), Vec::new());
        let threads: Vec<_> =
            self.buffers.iter_mut().map(|buffer| buffer.end_journal(true)).collect();
        self.remember_places(0..self.buffers.len());
        for (buffer, thread) in self.buffers.iter().zip(threads) {
            let outcome = thread.and_then(|thread| thread.join().ok());
            let loss = format!("Unsaved work in {} could not all be kept", buffer.name());
            match outcome.unwrap_or(Err("it had no journal".into())) {
                _ if !buffer.is_modified() => {}
                Ok(()) => is_any_kept = true,
                Err(error) => losses.push(error.during(loss)),
            }
        }
        for thread in self.farewells.drain(..) {
            thread.join().ok();
        }
        (is_any_kept, losses)
    }
}
