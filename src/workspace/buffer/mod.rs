//! One open file.

mod backlog;
pub mod disk;
pub mod following;
mod journalling;
pub mod loading;
pub mod memory;
pub mod recovering;
pub mod saving;
pub mod titles;
pub mod typeahead;

use super::environment::Environment;
use super::jobs::Job;
use super::languages::Language;
use super::settings::{FileSettings, KeyStyle, conventions};
use crate::base::{Error, Progress};
use crate::document::{Document, DocumentId};
use crate::file::argument::Start;
use crate::file::journal::{Claim, Recovery};
use crate::file::session::Tab;
use crate::file::{
    Followed, Growth, Head, Loader, OnDisk, RecoveryCopy, Save, Saved, Stamp, Unwritable, Watch,
};
use crate::history::{History, StepId};
use crate::table::Choices;
use crate::text::{Cursor, LineList, Tabs};
use disk::Disk;
use journalling::Journalling;
use std::path::PathBuf;
use std::sync::mpsc::Receiver;

pub type BufferId = DocumentId;

pub struct Buffer {
    pub document: Document,
    pub disk: Disk,
    pub journal: Journalling,
    pub state: BufferState,
    pub(super) follower: Option<Follower>,
    pub settings: FileSettings,
    /// The settings before the user changed any.
    pub(super) as_opened: FileSettings,
    /// Larger for one that had the keyboard more lately.
    pub last_used: u64,
    /// The editor was started to edit it, and so ends when it is closed as the only tab.
    pub is_reason_for_run: bool,
    /// `document` is only a snapshot, because a worker has the real one.
    pub(super) is_lent: bool,
    /// `forget` was used, so the file is not to be listed as recent.
    pub(super) is_forgotten: bool,
    /// It is said at the end of each save of this very text, until one has succeeded.
    pub remark_on_saving: Option<(&'static str, LineList)>,
    pub(super) events: Vec<BufferEvent>,
}

/// ```text
/// Dormant → Loading → Recovering → Ready ⇄ Saving
/// ```
pub enum BufferState {
    /// It is a tab of an earlier run that has not been shown yet, and has no text.
    Dormant(Box<Tab>),
    /// The start of the text is there and can be edited, unless there are journals to try.
    Loading(Box<Loading>),
    /// Earlier journals are being tried. One may replace the history, so nothing can be edited.
    Recovering(Job<Recovery>),
    Ready,
    /// A snapshot is being written, while the user types on.
    Saving(Box<Saving>),
}

pub struct Loading {
    /// The readers start after the first frame, so that they do not take its processors.
    pub(super) unread: Option<Loader>,
    pub(super) reading: Option<(Job<()>, Receiver<Arrival>)>,
    /// It is a pipe, and has at some time had nothing more to give. Its end may never come, so commands
    /// stop waiting for that.
    pub(super) is_trickling: bool,
    /// The journals of earlier runs, held until the whole text is there to try them on.
    pub(super) earlier: Vec<Claim>,
}

/// More text, and whether it is all that a pipe has for now.
pub(super) type Arrival = (Head, bool);

pub(super) struct Follower {
    pub path: PathBuf,
    pub watch: Watch,
    pub file: Followed,
    /// The stamp that it goes on from.
    pub seen: Option<Stamp>,
    /// The file that it followed before, as far as that was read.
    pub retired: Option<Stamp>,
    pub reading: Option<Job<Growth>>,
    /// The user has been told that the file is gone, or has made way for an empty one.
    pub is_between_files: bool,
    /// How many looks in a row have failed.
    pub failures: usize,
}

pub struct Saving {
    pub(super) job: Job<Saved>,
    pub(super) save: Save,
    pub(super) step: StepId,
    pub(super) is_new_path: bool,
}

/// What has happened to a buffer by itself.
pub enum BufferEvent {
    Remark(&'static str),
    /// Unsaved work has been restored, and the cursor was here.
    Restored(Cursor),
    /// Unsaved work could not be restored. Its passages are in this file.
    Rescued(PathBuf),
    /// A load or a save has failed, so whatever waits for it must not go on.
    Failed(Error),
    /// The same for a load that fits neither in memory nor on disk.
    NoRoom(Error),
    /// A followed file is no longer the one that was read.
    Replaced,
    /// The file that it followed before a rotation is still being written to, under this name.
    OldFileGrows(PathBuf),
    /// The command line has asked for a place that takes a command to find.
    WantsStart(Start),
    /// A pane has been given rules that have not been run.
    WantsFilter,
    Damaged,
    Saved,
    /// A save to this path wrote nothing, for this reason.
    NotSaved(PathBuf, &'static str),
    /// The same, but for a reason that has passed.
    SaveAgain,
    Unwritable(PathBuf, Unwritable),
}

impl Buffer {
    pub(super) fn unnamed(label: &str, text: LineList, env: &Environment) -> Self {
        let settings = env.settings.file.clone();
        let known = OnDisk { text: text.clone(), ..OnDisk::default() };
        Self {
            document: Document::new(text, settings.format),
            disk: Disk { label: label.into(), known, ..Disk::default() },
            journal: Journalling::new(env.settings.journal_limits()),
            state: BufferState::Ready,
            follower: None,
            as_opened: settings.clone(),
            last_used: 0,
            settings,
            is_reason_for_run: false,
            is_lent: false,
            is_forgotten: false,
            remark_on_saving: None,
            events: Vec::new(),
        }
    }

    pub fn id(&self) -> BufferId {
        self.document.id
    }

    pub fn name(&self) -> String {
        self.disk.name()
    }

    pub fn language(&self) -> Language {
        Language::of(self.settings.language, self.disk.path.as_deref())
    }

    /// For a file that has just been given a name or a language. The user's own choice stays.
    pub fn choose_indentation(&mut self) {
        let path = self.disk.path.as_deref();
        let mut settings = self.settings.clone();
        conventions::imitate(self.document.text(), path, &mut settings);
        path.map(|path| conventions::adopt(path, &mut settings));
        if !settings.is_indent_chosen {
            self.settings.indent_spaces = settings.indent_spaces;
        }
    }

    pub fn is_modified(&self) -> bool {
        self.document.history.is_modified()
    }

    /// An empty unnamed file that nobody has touched, which the next file opened replaces.
    pub fn is_pristine(&self) -> bool {
        let is_empty = self.document.revision() == 0 && self.document.text().is_empty();
        self.disk.path.is_none() && self.is_whole() && is_empty
    }

    /// What its file held when it was last read or saved.
    pub fn saved_text(&self) -> Option<&LineList> {
        let saved = self.disk.lost_base.as_ref().map_or(&self.disk.known, |(_, lost)| lost);
        saved.stamp.map(|_| &saved.text)
    }

    pub fn is_dormant(&self) -> bool {
        matches!(self.state, BufferState::Dormant(_))
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.state, BufferState::Ready | BufferState::Saving(_))
    }

    /// Whether it is standard input that has not ended, and is slow to come.
    pub fn is_trickling(&self) -> bool {
        matches!(&self.state, BufferState::Loading(loading) if loading.is_trickling)
    }

    /// Whether it has all the text that there is for now.
    pub fn has_caught_up(&self) -> bool {
        self.is_whole() || self.is_trickling()
    }

    /// Whether more text is awaited after that.
    pub fn is_live(&self) -> bool {
        let is_at_odds = self.disk.lost_base.is_some() || self.disk.conflict.is_some();
        self.is_trickling() || (self.is_followed() && self.is_whole() && !is_at_odds)
    }

    pub fn is_followed(&self) -> bool {
        self.follower.is_some()
    }

    /// Adds text that the file has had all along, or has been given by another program.
    pub(super) fn extend(&mut self, text: &LineList) {
        let Self { document, disk, journal, .. } = self;
        journal.flush(document, disk);
        disk.known.text.append(text);
        let first = document.end_row() - 1;
        document.extend_origin(text);
        if let Some(journal) = &mut journal.journal {
            journal.extend(text.clone());
        }
        if self.is_live() {
            self.document.widen_columns(first..self.document.end_row());
        }
    }

    /// Whether an earlier journal may yet replace the history.
    pub fn is_recovering(&self) -> bool {
        match &self.state {
            BufferState::Loading(loading) => !loading.earlier.is_empty(),
            other => matches!(other, BufferState::Recovering(_)),
        }
    }

    pub fn is_saving(&self) -> bool {
        matches!(self.state, BufferState::Saving(_))
    }

    /// What is being done to it in the background.
    pub fn activity(&self) -> Option<(&'static str, Progress)> {
        match &self.state {
            BufferState::Loading(it) if it.is_trickling => None,
            BufferState::Loading(it) => Some((
                "Loading",
                it.reading.as_ref().map(|(job, _)| job.progress.clone()).unwrap_or_default(),
            )),
            BufferState::Recovering(job) => Some(("Loading", job.progress.clone())),
            BufferState::Dormant(_) | BufferState::Ready => None,
            BufferState::Saving(saving) => Some(("Saving", saving.job.progress.clone())),
        }
    }

    pub(super) fn apply_settings(&mut self, env: &Environment) {
        self.document.style.code = self.language().or_of_script(self.document.text()).code_rules();
        let document = &mut self.document;
        let own = &self.settings;
        let common = &env.settings;
        if document.style.tabs.interval() != own.tab_width {
            document.style.tabs = Tabs::every(own.tab_width);
        }
        document.style.indent_spaces = own.indent_spaces;
        document.style.free_cursor = common.keys == KeyStyle::Classic;
        document.style.brief_pasted_mark = env.is_window() && common.keys != KeyStyle::Classic;
        document.style.holds_first_column = own.holds_first_column;
        let choices =
            Choices { is_table: own.is_table, separator: own.separator, header: own.header };
        document.tracker.configure(
            document.history.text(),
            self.disk.path.as_deref(),
            choices,
            env.is_window(),
        );
        document.read_only = own.read_only;
        document.history.set_grouping(common.undo_group);
        document.history.set_limit(if own.undo { common.undo_limit } else { Some(0) });
        (self.journal.limits, self.disk.chosen_privacy) = (common.journal_limits(), own.private);
    }

    /// Notes that the file is torn and that `copy` stands in for it, or that it is whole.
    pub fn set_damage(&mut self, copy: Option<RecoveryCopy>) {
        if std::mem::replace(&mut self.disk.damage, copy).is_none() && self.disk.damage.is_some() {
            self.events.push(BufferEvent::Damaged);
        }
    }

    /// Notes that the file holds something other than the text that was last read or saved.
    /// Returns false if it holds just that again.
    pub fn diverge(&mut self, known: OnDisk, conflict: Option<&'static str>) -> bool {
        let has_diverged = self.disk.diverge(&mut self.document.history, known, conflict);
        self.journal.rebase(&mut self.document, &self.disk);
        has_diverged
    }

    /// Notes that the text has just been made equal to the file's.
    pub fn mark_reloaded(&mut self) {
        self.document.history.mark_saved();
        // The journal finds the base by address, and equal text may lie at two.
        self.disk.agree(OnDisk { text: self.document.text().clone(), ..self.disk.known });
        self.journal.rebase(&mut self.document, &self.disk);
    }

    /// Whether its journal is enough to bring its whole text back.
    pub fn can_be_kept(&self) -> bool {
        let was_made_from_secret =
            self.disk.path.is_none() && self.disk.is_private() && !self.disk.known.text.is_empty();
        self.journal.is_on()
            && !was_made_from_secret
            && !self
                .disk
                .lost_base
                .as_ref()
                .is_some_and(|(_, lost)| self.journal.leaves_out(lost, &self.disk))
    }

    /// Erases the history, here and in the journal. Unsaved work stays.
    pub fn forget(&mut self) {
        let is_modified = self.is_modified();
        let history = &mut self.document.history;
        if is_modified && self.journal.is_on() && history.saved().is_some() {
            // One step from the file stays. Without it, the journal would need all of the text.
            let (removed, inserted) = self.disk.known.text.difference(history.text());
            *history = History::new(self.disk.known.text.clone());
            history.replace(removed, inserted);
            history.commit();
            history.listen(true);
        } else {
            history.clear();
        }
        history.take_events();
        self.is_forgotten = true;
        self.disk.lost_base = self
            .disk
            .lost_base
            .take()
            .filter(|_| !is_modified)
            .map(|(_, lost)| (history.current(), lost));
        match &mut self.journal.journal {
            Some(journal) if !is_modified => journal.erase(),
            _ => self.journal.write_baseline(&mut self.document, &self.disk),
        }
    }
}
