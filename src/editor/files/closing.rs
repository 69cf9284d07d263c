//! Closing a file.

use crate::base::Result;
use crate::editor::{Action, Buffer, Editor, Front, Question};
use crate::file::places;

impl Editor {
    /// Closes the active file, asking first if it is modified. With `quits`, the editor leaves
    /// after its last file.
    pub(in crate::editor) fn close_or_ask(&mut self, quits: bool) -> Result {
        let (again, discard) =
            if quits { ("quit", Action::Quit) } else { ("close", "discard".into()) };
        if !self.buffer().is_modified() {
            if quits {
                self.quit()
            } else {
                self.close(self.active)
            }
            return Ok(());
        }
        let choices = vec![
            ("Save", vec!["save".into(), again.into()]),
            ("Discard", vec![discard]),
            ("Cancel", Vec::new()),
        ];
        let title = format!("{} has unsaved changes", self.buffer().name());
        let question =
            Question::expected(title, "Discarded changes cannot be brought back.", choices);
        self.ask(question, "Use `save` first, or `quit` to discard them")
    }

    /// Closes a file, and discards its unsaved changes.
    pub(in crate::editor) fn close(&mut self, index: usize) {
        self.close_history_panel();
        let thread = self.buffers[index].end_journal(false);
        self.farewells.retain(|thread| !thread.is_finished());
        self.farewells.extend(thread);
        self.remember_places(index..index + 1);
        let closed = self.buffers.remove(index);
        closed.loading.inspect(|loading| loading.cancel());
        if closed.damage.is_some() {
            self.leftovers.count_again();
        }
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

    /// Puts files among the recent ones, or takes them off the list if they are private.
    pub(super) fn remember_places(&mut self, indices: std::ops::Range<usize>) {
        let place = |buffer: &Buffer| {
            let is_listed = buffer.disk.stamp.is_some() && !buffer.is_forgotten;
            let cursor = (!buffer.is_private()).then(|| buffer.document.cursor());
            Some((buffer.path.clone().filter(|_| is_listed || cursor.is_none())?, cursor))
        };
        let changes: Vec<_> = self.buffers[indices].iter().filter_map(place).collect();
        if self.front == Front::Window && !changes.is_empty() {
            let state = self.state.clone();
            self.in_farewell(move || {
                places::update(&state, &changes)
                    .unwrap_or_else(|error| log::warn!("cannot record recent files: {error}"))
            });
        }
    }

    /// Runs `work` on a thread that the process waits for before it exits.
    pub(super) fn in_farewell(&mut self, work: impl FnOnce() + Send + 'static) {
        self.farewells.retain(|thread| !thread.is_finished());
        self.farewells.extend(std::thread::Builder::new().spawn(|| {
            work();
            Ok(())
        }));
    }
}
