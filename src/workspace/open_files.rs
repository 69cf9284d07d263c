//! The workspace's buffers from opening to exit, and what happens to them in the background.

use super::arrivals::{self, TextEnd};
use super::buffer::loading::{self, Opening};
use super::buffer::typeahead::Typeahead;
use super::buffer::{
    Buffer, BufferEvent, BufferId, BufferState, following, memory, recovering, saving,
};
use super::decorations;
use super::panes::PaneId;
use super::session::{self, remembering};
use super::state::Workspace;
use crate::base::memory::set_limit;
use crate::base::{Error, Result, overflow};
use crate::file::argument::is_in_git_folder;
use crate::file::journal::{Closing, JournalSlot};
use crate::file::{Source, Stamp, argument, paths, places};
use crate::layout::Viewport;
use crate::text::{LineList, Position};
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::mpsc::{self, Receiver};

impl Workspace {
    /// Opens a file, or shows it if it is open already.
    pub fn open(&mut self, path: &Path, how: Opening) -> Result<PaneId> {
        if argument::is_inherited_pipe(path) {
            return self.open_stream(Source::inherited_pipe(path), &path.to_string_lossy(), how);
        }
        if let Some(id) = self.buffer_at(path).map(Buffer::id).or_else(|| self.hard_link_of(path)) {
            let pane = self.show(id);
            self.buffer_mut(pane).events.extend(how.start.map(BufferEvent::WantsStart));
            if how.cursor.is_some() {
                (self.panes[pane].wanted, self.panes[pane].remembered) = (how.cursor, None);
            }
            self.place_wanted_cursors();
            return Ok(pane);
        }
        let buffer = loading::open(path, &how, &self.closed_files, &mut self.env);
        let buffer =
            buffer.map_err(|error| error.during(format!("Cannot open {}", path.display())))?;
        let recalls = self.env.is_window() && !buffer.settings.follows && !how.follows;
        let remembered = || recalls.then(|| places::cursor_in(&self.env.state, path))?;
        Ok(self.add(buffer, Opening { cursor: how.cursor.or_else(remembered), ..how }, true))
    }

    pub fn open_standard_input(&mut self, how: Opening) -> Result<PaneId> {
        self.open_stream(Source::standard_input(), "Standard input", how)
    }

    fn open_stream(&mut self, source: Result<Source>, label: &str, how: Opening) -> Result<PaneId> {
        let buffer = source.and_then(|source| loading::open_stream(source, label, &self.env));
        let attempt = format!("Cannot read {}", label.to_lowercase());
        Ok(self.add(buffer.map_err(|error| error.during(attempt))?, how, true))
    }

    /// The buffer that has the file open under another of its names. Two would each overwrite the other's text.
    fn hard_link_of(&mut self, path: &Path) -> Option<BufferId> {
        let stamp = Stamp::from(path.metadata().ok().filter(|file| file.nlink() > 1)?);
        let has_it = |buffer: &&Buffer| {
            let own = buffer.disk.path.as_deref().and_then(Stamp::of);
            own.is_some_and(|own| own.is_same_file(stamp))
        };
        let open = self.buffers.iter().find(has_it)?;
        self.env.say(format!(
            "{} is a hard link to {}, which is open",
            path.display(),
            open.name()
        ));
        Some(open.id())
    }

    /// Opens text that is on no disk.
    pub fn open_unnamed(&mut self, label: &str, text: LineList, how: Opening) -> PaneId {
        let replaces_pristine = how.journal.is_some();
        self.add(Buffer::unnamed(label, text, &self.env), how, replaces_pristine)
    }

    /// Brings back the unnamed files that earlier runs left unsaved.
    pub fn recover_unnamed(&mut self) {
        let slots = if self.env.keeps_journals() {
            JournalSlot::all_of(&self.env.state, None)
        } else {
            Vec::new()
        };
        for slot in slots.into_iter().filter(|slot| slot.is_used() && !slot.is_claimed()) {
            self.open_unnamed(
                "Untitled",
                LineList::new(),
                Opening { journal: Some(slot), ..Opening::default() },
            );
        }
    }

    pub fn buffer_at(&self, path: &Path) -> Option<&Buffer> {
        let stamp = Stamp::of(path);
        let name = path.file_name();
        self.buffers.iter().find(|Buffer { disk, .. }| {
            let Some(open) = &disk.path else { return false };
            let is_same_file =
                disk.known.stamp.zip(stamp).is_some_and(|(one, other)| one.is_same_file(other));
            (open.file_name() == name || is_same_file)
                && paths::canonical(open) == paths::canonical(path)
        })
    }

    /// Shows a new buffer, perhaps in the place of an untouched empty one if that is all there is.
    fn add(&mut self, mut buffer: Buffer, how: Opening, replaces_pristine: bool) -> PaneId {
        let pristine =
            matches!(&self.buffers[..], [only] if replaces_pristine && only.is_pristine());
        self.start(&mut buffer, &how);
        let pane = self.panes.add(buffer.id(), Viewport::default().with_wrap(buffer.settings.wrap));
        self.panes[pane].wanted = how.cursor.or(how.follows.then_some(Position::END));
        self.buffers.push(buffer);
        self.focus(pane);
        if pristine {
            self.close(self.buffers[0].id());
        }
        self.place_wanted_cursors();
        pane
    }

    /// What every buffer needs once its file has been opened.
    fn start(&mut self, buffer: &mut Buffer, how: &Opening) {
        buffer.settings.read_only |= how.read_only;
        buffer.settings.follows |= how.follows;
        buffer.disk.looks_private |= how.is_private;
        buffer.events.extend(how.start.clone().map(BufferEvent::WantsStart));
        buffer.apply_settings(&self.env);
        memory::guard(buffer, &self.env);
        following::review(buffer, &mut self.env);
        // Wrapped lines cannot be aligned.
        buffer.settings.wrap &= buffer.document.table().is_none() || !self.env.is_window();
        if let Some(line) = buffer.document.tracker.early_unclosed_quote(buffer.document.text()) {
            self.env.say_also(&format!("A quote opens in line {line} and is not closed"));
        }
        match how.journal.clone() {
            Some(slot) => recovering::begin(buffer, vec![slot], &mut self.env),
            None => recovering::review(buffer, &mut self.env),
        }
    }

    /// Reads the file of a buffer that is dormant.
    pub fn wake(&mut self, id: BufferId) {
        let Some(index) = self.index_of(id) else { return };
        let BufferState::Dormant(tab) = &self.buffers[index].state else { return };
        let tab = tab.clone();
        let (mut buffer, how) = remembering::awakened(self, id, &tab);
        self.start(&mut buffer, &how);
        for widths in buffer.document.tracker.widths.iter_mut() {
            tab.widths.iter().for_each(|&(column, width)| widths.drag(column, width));
        }
        self.buffers[index] = Buffer { last_used: self.buffers[index].last_used, ..buffer };
        self.place_wanted_cursors();
    }

    fn place_wanted_cursors(&mut self) {
        // There may be hundreds of tabs that have no text yet.
        let has_text =
            |it: &&Buffer| !it.is_dormant() && !matches!(it.state, BufferState::Recovering(_));
        let with_text =
            foldhash::HashSet::from_iter(self.buffers.iter().filter(has_text).map(Buffer::id));
        let waiting = self.panes.iter().filter_map(|pane| {
            Some((pane.id, pane.wanted.filter(|_| with_text.contains(&pane.buffer))?))
        });
        for (pane, position) in Vec::from_iter(waiting) {
            let buffer = self.buffer(pane);
            let rows = self.panes[pane].viewport.size.rows;
            let remembered = self.panes[pane].remembered.as_deref();
            let is_near = position.line + rows < buffer.document.end_row()
                && !remembered
                    .is_some_and(|it| remembering::needs_whole_file(it) || buffer.is_recovering());
            if !buffer.is_lent && (buffer.has_caught_up() || is_near) {
                self.panes[pane].wanted = None;
                self.edit(pane, |editing| editing.jump(editing.document.reported_place(position)));
                match self.panes[pane].remembered.take() {
                    Some(view) => remembering::resume(self, pane, *view),
                    None => self.reveal_cursor(pane),
                }
            }
        }
    }

    /// Closes a file, and discards its unsaved changes.
    pub fn close(&mut self, id: BufferId) {
        let Some(index) = self.index_of(id) else { return };
        let Buffer { document, disk, journal, .. } = &mut self.buffers[index];
        let thread =
            journal.take(document, disk).and_then(|(journal, closing)| journal.close(closing));
        self.env.jobs.wait_at_exit(thread);
        journal.drop_stopgap(&mut self.env.jobs);
        if disk.damage.is_some() {
            self.recoverable.count_again();
        }
        self.remember_places(&[id]);
        if self.buffers.len() == 1 {
            self.open_unnamed("Untitled", LineList::new(), Opening::default());
        }
        let closed = self.buffers.remove(index);
        memory::guard(&closed, &self.env);
        memory::review_secrets(&self.buffers, &self.env);
        self.closed_files.remember(&closed);
        if memory::is_large(&closed) {
            memory::release(&self.buffers);
        }
        // A window goes back to the file that was used before, and a batch on to the next tab.
        let latest = self
            .buffers
            .iter()
            .filter(|it| self.env.is_window() && it.last_used > 0)
            .max_by_key(|it| it.last_used);
        let next = latest.unwrap_or(&self.buffers[index.min(self.buffers.len() - 1)]).id();
        self.panes.remove_all_of(id, next);
        self.panes.shown().into_iter().for_each(|pane| self.wake(self.panes[pane].buffer));
    }

    /// Puts files among the recent ones, or takes them off the list if they are private.
    fn remember_places(&mut self, ids: &[BufferId]) {
        let place = |&id: &BufferId| {
            let pane = self.panes.of(id)?;
            let Buffer { disk, is_forgotten, .. } = self.buffer(pane);
            let cursor = (!disk.is_private()).then(|| self.view(pane).cursor);
            let is_listed = disk.known.stamp.is_some() && !is_forgotten;
            Some((disk.path.clone().filter(|_| is_listed || cursor.is_none())?, cursor))
        };
        let (changes, state): (Vec<_>, _) =
            (ids.iter().filter_map(place).collect(), self.env.state.clone());
        if self.env.is_window() && !changes.is_empty() {
            self.env.jobs.start_errand(move || {
                places::update(&state, &changes)
                    .unwrap_or_else(|error| log::warn!("cannot record recent files: {error}"));
                Ok(())
            });
        }
    }

    /// Has every buffer follow a change of the settings.
    pub fn apply_settings(&mut self) {
        let settings = &self.env.settings;
        set_limit(settings.memory_limit.map(|mebibytes| mebibytes << 20));
        overflow::set_folder(
            settings.overflow_folder.as_ref().map(|it| paths::from_typed(it.as_bytes())),
        );
        for buffer in &mut self.buffers {
            buffer.apply_settings(&self.env);
            memory::guard(buffer, &self.env);
            if buffer.is_trickling() && !buffer.settings.follows {
                loading::finish(buffer, Ok(()), &mut self.env);
            }
            following::review(buffer, &mut self.env);
            recovering::review(buffer, &mut self.env);
        }
    }

    /// Takes in the results of background jobs. `None` if there were none.
    pub fn poll(&mut self) -> Option<Vec<(BufferId, BufferEvent)>> {
        let mut has_changed =
            decorations::poll(self) | self.results.as_mut().is_some_and(|it| it.poll());
        let env = &mut self.env;
        let mut grown = Vec::new();
        for outcome in self.project.poll().into_iter().chain(env.jobs.failed_errand().map(Err)) {
            outcome.unwrap_or_else(|error| env.warn(&error));
            has_changed = true;
        }
        has_changed |= self.recoverable.poll(env);
        for buffer in self.buffers.iter_mut().filter(|buffer| !buffer.is_lent) {
            let had_leftovers = buffer.disk.damage.is_some()
                || buffer.is_recovering()
                || matches!(&buffer.state, BufferState::Saving(it) if it.is_new_path);
            let ending = (buffer.is_followed() || matches!(buffer.state, BufferState::Loading(_)))
                .then(|| TextEnd::of(buffer));
            let has_grown = loading::poll(buffer, env) | following::poll(buffer, env);
            grown.extend(
                ending
                    .filter(|&it| has_grown && it != TextEnd::of(buffer))
                    .map(|it| (buffer.id(), it)),
            );
            let has_moved_on =
                has_grown | recovering::poll(buffer, env) | saving::poll(buffer, env);
            if has_moved_on && had_leftovers && buffer.is_whole() {
                self.recoverable.count_again();
            }
            has_changed |= has_moved_on | buffer.journal.notice_trouble(&buffer.disk, env);
            // A pane's own record says more than the journal's one cursor.
            let id = buffer.id();
            let is_remembered =
                || self.panes.iter().any(|it| it.buffer == id && it.remembered.is_some());
            buffer.events.retain(|it| !matches!(it, BufferEvent::Restored(_)) || !is_remembered());
            has_changed |= !buffer.events.is_empty();
        }
        grown
            .into_iter()
            .for_each(|(buffer, ending)| arrivals::follow_growth(self, buffer, ending));
        let behind = self
            .panes
            .iter()
            .filter(|pane| pane.pending_filter.is_behind() && !self.buffer(pane.id).is_lent);
        for pane in Vec::from_iter(behind.map(|pane| pane.id)) {
            has_changed |= arrivals::poll_filter(self, pane);
        }
        if !has_changed {
            return None;
        }
        self.place_wanted_cursors();
        let take = |buffer: &mut Buffer| {
            let id = buffer.id();
            std::mem::take(&mut buffer.events).into_iter().map(move |it| (id, it))
        };
        Some(self.buffers.iter_mut().filter(|buffer| !buffer.is_lent).flat_map(take).collect())
    }

    /// Upkeep that waits until a frame is out. `waiting` is the text of the keys still to be typed.
    pub fn after_frame(&mut self, waiting: &[u8]) {
        self.flush_journals(waiting);
        self.recoverable.start_counting(&mut self.env);
        self.offer_primary();
    }

    pub fn flush_journals(&mut self, waiting: &[u8]) {
        self.buffers.iter_mut().for_each(|buffer| recovering::keep_up(buffer, &mut self.env));
        let index = self.tab_of(self.panes.focused());
        if self.env.keeps_journals() && !self.has_quit && !waiting.trim_ascii().is_empty() {
            let Buffer { disk, journal, .. } = &self.buffers[index];
            let begin = || Typeahead::begin(disk, journal.limits, &self.env.state);
            self.typeahead = self.typeahead.take().or_else(begin);
            if let Some(typeahead) = &mut self.typeahead {
                typeahead.update(waiting);
            }
        } else if let Some(Typeahead { journal, .. }) = self.typeahead.take() {
            self.buffers[index].journal.take_over((journal, Closing::Delete), &mut self.env.jobs);
        }
    }

    pub fn is_journal_late(&self) -> bool {
        self.buffers.iter().any(|buffer| buffer.journal.is_late())
    }

    /// Has all unsaved work written and synced now, even if its journal has been deleted. The
    /// receiver gets each journal's outcome, and then hangs up.
    pub fn confirm_journals(&mut self) -> Receiver<Result> {
        let (tell, outcomes) = mpsc::channel();
        let files =
            self.buffers.iter_mut().filter(|buffer| buffer.is_modified()).filter_map(|buffer| {
                buffer.journal.flush(&mut buffer.document, &buffer.disk);
                Some((buffer.name(), buffer.journal.journal.as_mut()?))
            });
        let typeahead =
            self.typeahead.iter_mut().map(|it| ("the last keys".into(), &mut it.journal));
        for (name, journal) in files.chain(typeahead) {
            let tell = tell.clone();
            let attempt = format!("The journal of {name} cannot be written");
            journal.confirm(move |outcome| {
                drop(tell.send(outcome.map_err(|error| error.during(attempt))))
            });
        }
        outcomes
    }

    /// For an exit. Standard input may never end, so what has come of it must do.
    pub fn stop_reading_input(&mut self) {
        for buffer in self.buffers.iter_mut().filter(|buffer| buffer.disk.path.is_none()) {
            if matches!(buffer.state, BufferState::Loading(_)) {
                loading::finish(buffer, Ok(()), &mut self.env);
            }
        }
    }

    /// Closes the journals. Returns whether any unsaved work is in them, and what is not.
    pub fn shut_down(&mut self) -> (bool, Vec<Error>) {
        session::end(self);
        let typeahead = self.typeahead.take().and_then(|it| it.journal.close(Closing::KeepAll));
        // Git writes the same name again, and what was aborted must not return to that file.
        let was_asked_for = |buffer: &Buffer| {
            buffer.is_reason_for_run || buffer.disk.path.as_deref().is_some_and(is_in_git_folder)
        };
        let is_given_up =
            |buffer: &&Buffer| self.is_aborted && buffer.is_modified() && was_asked_for(buffer);
        let aborted = self.buffers.iter().filter(is_given_up);
        let given_up = Vec::from_iter(
            aborted.filter_map(|buffer| Some(buffer.journal.journal.as_ref()?.slot().clone())),
        );
        let close = |Buffer { document, disk, journal, .. }: &mut Buffer| {
            let (journal, closing) = journal.take(document, disk)?;
            journal.close(if document.history.is_modified() { Closing::KeepAll } else { closing })
        };
        let threads: Vec<_> = self.buffers.iter_mut().map(close).collect();
        self.remember_places(&self.buffers.iter().map(Buffer::id).collect::<Vec<_>>());
        let mut is_any_kept = typeahead.is_some_and(|thread| matches!(thread.join(), Ok(Ok(()))));
        let mut losses = Vec::new();
        for (buffer, thread) in self.buffers.iter_mut().zip(threads) {
            match thread
                .and_then(|thread| thread.join().ok())
                .unwrap_or(Err("it had no journal".into()))
            {
                _ if !buffer.is_modified() => {}
                Ok(()) => is_any_kept = true,
                Err(error) => losses.push(
                    error
                        .during(format!("Unsaved work in {} could not all be kept", buffer.name())),
                ),
            }
            buffer.journal.drop_stopgap(&mut self.env.jobs);
        }
        for slot in given_up {
            slot.give_up().unwrap_or_else(|error| log::warn!("cannot set work aside: {error}"));
        }
        self.env.jobs.finish_lasting();
        (is_any_kept, losses)
    }
}
