//! Closing files, and leaving.

use crate::base::{Error, Result};
use crate::editor::{Buffer, Editor, Front, Question};
use crate::file::journal::Parting;
use crate::file::{places, recovery_copy};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::{Duration, Instant};

/// How long unfinished work may hold up an exit that the user did not ask for: in all, and for
/// one command.
const LAST_WORK: Duration = Duration::from_secs(20);
const LAST_TASK: Duration = Duration::from_secs(2);

impl Editor {
    /// Closes the active file, asking first if it is modified.
    pub(in crate::editor) fn close_or_ask(&mut self) -> Result {
        if self.buffer().is_modified() {
            return self.ask_about_changes(&["save", "close"], &["discard"]);
        }
        self.close(self.active);
        Ok(())
    }

    /// Leaves, once each modified file has been saved or discarded.
    pub(in crate::editor) fn exit_or_ask(&mut self) -> Result {
        let Some(index) = self
            .buffer()
            .is_modified()
            .then_some(self.active)
            .or(self.buffers.iter().position(Buffer::is_modified))
        else {
            self.has_quit = true;
            return Ok(());
        };
        self.activate(index);
        self.ask_about_changes(&["save", "exit"], &["discard", "exit"])
    }

    fn ask_about_changes(&mut self, save: &[&str], discard: &[&str]) -> Result {
        let lines = |lines: &[&str]| lines.iter().map(|line| line.as_bytes().to_vec()).collect();
        let choices =
            vec![("Save", lines(save)), ("Discard", lines(discard)), ("Cancel", Vec::new())];
        let question = Question::expected(
            format!("{} has unsaved changes", self.buffer().name()),
            "Discarded changes cannot be brought back.",
            choices,
        );
        self.ask(question, "Use `save` first, or `quit` to discard them")
    }

    /// Closes a file, and discards its unsaved changes.
    pub(in crate::editor) fn close(&mut self, index: usize) {
        self.close_history_panel();
        let buffer = &self.buffers[index];
        let parting = match (&buffer.path, buffer.is_modified()) {
            (None, _) => Parting::Delete,
            (Some(_), false) => Parting::KeepAll,
            (Some(path), true) => {
                recovery_copy(path).filter(|_| buffer.journal.is_some()).map(std::fs::remove_file);
                Parting::DiscardUnsaved
            }
        };
        self.remember_places(index..index + 1);
        self.end_journal(index, parting);
        let closed = self.buffers.remove(index);
        closed.loading.inspect(|loading| loading.cancel());
        if self.buffers.is_empty() {
            self.buffers.push(Buffer::empty(&self.settings));
        }
        self.active = (self.active - usize::from(index < self.active)).min(self.buffers.len() - 1);
        self.buffer_mut().viewport.size = closed.viewport.size;
        self.activate(self.active);
    }

    /// Closes the active file, and leaves if it was the last.
    pub(in crate::editor) fn quit(&mut self) {
        self.has_quit = self.buffers.len() == 1;
        self.close(self.active);
    }

    /// Lends the editor to a front end for its whole life. However that ends, even in a panic, the
    /// keys that were taken are carried out, and what is unsaved stays in the journals.
    pub fn live(mut self, front_end: impl FnOnce(&mut Self) -> Result) -> Result {
        let ended = catch_unwind(AssertUnwindSafe(|| front_end(&mut self)));
        self.flush_journals();
        catch_unwind(AssertUnwindSafe(|| self.finish_work())).ok();
        let is_kept = |buffer: &Buffer| buffer.is_modified() && buffer.journal.is_some();
        self.flush_journals();
        let comfort = if self.buffers.iter().any(is_kept) {
            ". Unsaved work will be back at the next start"
        } else {
            ""
        };
        self.shut_down();
        // Freeing a large tree takes longer than leaving does.
        std::mem::forget(self.buffers);
        let ended = ended.unwrap_or(Err("An internal error ended the editor".into()));
        ended.map_err(|error| Error::Failed(format!("{error}{comfort}")))
    }

    fn finish_work(&mut self) {
        // Standard input may never end, so what has come of it must do.
        for buffer in
            self.buffers.iter_mut().filter(|buffer| buffer.path.is_none() && !buffer.is_recovering)
        {
            buffer.loading.take().inspect(|loading| loading.cancel());
        }
        // A file that is still loading has no journal yet.
        let is_unfinished = |buffer: &Buffer| {
            buffer.saving.is_some() || (buffer.loading.is_some() && buffer.is_modified())
        };
        let started = Instant::now();
        while !self.has_quit
            && (!self.has_caught_up() || self.buffers.iter().any(is_unfinished))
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

    fn shut_down(&mut self) {
        self.remember_places(0..self.buffers.len());
        for index in 0..self.buffers.len() {
            let buffer = &self.buffers[index];
            let is_worthless = buffer.path.is_none() && !buffer.is_modified();
            self.end_journal(index, if is_worthless { Parting::Delete } else { Parting::KeepAll });
        }
        for thread in self.farewells.drain(..) {
            thread.join().ok();
        }
    }

    fn remember_places(&mut self, indices: std::ops::Range<usize>) {
        let place = |buffer: &Buffer| {
            Some((
                buffer
                    .path
                    .clone()
                    .filter(|_| buffer.disk.stamp.is_some() && !buffer.is_forgotten)?,
                Some(buffer.document.cursor()),
            ))
        };
        let changes: Vec<_> = self.buffers[indices].iter().filter_map(place).collect();
        if self.front == Front::Window && !changes.is_empty() {
            let record = move || {
                places::update(&changes)
                    .unwrap_or_else(|error| log::warn!("cannot record recent files: {error}"))
            };
            self.farewells.extend(std::thread::Builder::new().spawn(record));
        }
    }
}
