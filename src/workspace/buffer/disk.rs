//! How a buffer stands to its file.

use crate::file::{OnDisk, RecoveryCopy, Stamp, is_private, is_write_protected};
use crate::history::{History, StepId};
use crate::text::Encoding;
use std::path::PathBuf;

pub const PARTLY_READ: &str = "was only partly read";
pub const CHANGED_ELSEWHERE: &str = "was changed by another program";

#[derive(Default)]
pub struct Disk {
    pub path: Option<PathBuf>,
    /// What a buffer without a path is called.
    pub label: String,
    /// What the file held when it was last looked at. Without a path, the text is what the buffer was given.
    pub known: OnDisk,
    /// A stamp that `known` has had, and the file's as far as it has been followed from there. `known`
    /// keeps the old one, so that a save still compares the whole file.
    pub(super) followed: Option<(Option<Stamp>, Stamp)>,
    /// The step last read or saved, and what the file then held, if it no longer does.
    pub lost_base: Option<(StepId, OnDisk)>,
    /// Why saving to its own path would destroy something that the user has not seen.
    pub conflict: Option<&'static str>,
    /// The file is torn, and its text has been read from this copy.
    pub damage: Option<RecoveryCopy>,
    /// It was there once, and has been deleted since.
    pub is_deleted: bool,
    pub is_write_protected: bool,
    /// The encoding that the user named, which later reloads keep to.
    pub chosen_encoding: Option<Encoding>,
    /// The `private` setting, and else what the file's mode and place suggest.
    pub(super) chosen_privacy: Option<bool>,
    pub(in crate::workspace) looks_private: bool,
}

impl Disk {
    pub fn name(&self) -> String {
        let name = self.path.as_ref().map(|path| path.file_name().unwrap_or(path.as_os_str()));
        name.map_or(self.label.clone(), |name| name.to_string_lossy().into_owned())
    }

    pub fn is_partly_read(&self) -> bool {
        self.conflict == Some(PARTLY_READ)
    }

    pub fn is_private(&self) -> bool {
        self.chosen_privacy.unwrap_or(self.looks_private)
    }

    /// Whether something has touched the file since it was last looked at.
    pub fn is_stale(&self) -> bool {
        self.path.as_ref().is_some_and(|path| Stamp::of(path) != self.known.stamp)
    }

    /// The file's stamp when it held just the text that is known.
    pub(super) fn last_seen(&self) -> Option<Stamp> {
        self.followed
            .filter(|&(base, _)| base == self.known.stamp)
            .map(|(_, seen)| seen)
            .or(self.known.stamp)
    }

    /// Takes note of the file's mode. A secret that has been deleted is still one.
    pub fn inspect(&mut self) {
        if let Some(path) = &self.path {
            self.looks_private = is_private(path) || (self.looks_private && !path.exists());
            self.is_write_protected = is_write_protected(path);
        }
    }

    /// The file holds the text at the history's save point.
    pub(super) fn agree(&mut self, known: OnDisk) {
        (self.known, self.lost_base, self.conflict, self.is_deleted) = (known, None, None, false);
    }

    /// The file may no longer hold the text at the history's save point.
    pub(super) fn lose_base(&mut self, history: &History) {
        let base = history.saved().map(|step| (step, self.known.clone()));
        self.lost_base = self.lost_base.take().or(base);
    }

    /// The file holds something else. Returns false if it has merely come back to what was last
    /// read or saved, as when a branch is switched and switched back.
    pub(super) fn diverge(
        &mut self,
        history: &mut History,
        known: OnDisk,
        conflict: Option<&'static str>,
    ) -> bool {
        if let Some((step, lost)) =
            self.lost_base.take_if(|(_, lost)| lost.holds_the_same_as(&known))
        {
            history.set_saved(Some(step));
            self.agree(OnDisk { text: lost.text, ..known });
            return false;
        }
        self.lose_base(history);
        (self.is_deleted, self.conflict) = (known.stamp.is_none(), conflict);
        self.known = known;
        // Text that the user never changed is not unsaved work just because its file is gone.
        if !self.is_deleted {
            history.set_saved(None);
        }
        true
    }
}
