//! The folder in which the editor keeps what must outlive it. `docs/journal.md` lists its parts.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// The default is no folder at all: nothing is read or kept.
#[derive(Clone, Default)]
pub struct StateFolder {
    path: Option<PathBuf>,
    is_read_only: bool,
}

impl StateFolder {
    /// `$XDG_STATE_HOME/remins`.
    pub fn usual() -> Self {
        let path = xdg::BaseDirectories::with_prefix("remins").get_state_home();
        Self { path, is_read_only: false }
    }

    #[cfg(test)]
    pub fn at(path: PathBuf) -> Self {
        Self { path: Some(path), is_read_only: false }
    }

    /// The same folder for `--private`, which must still learn of damaged files and unsaved work.
    pub fn read_only(self) -> Self {
        Self { is_read_only: true, ..self }
    }

    /// For erasing on request, which `--private` does not prevent.
    pub(super) fn writable(&self) -> Self {
        Self { is_read_only: false, ..self.clone() }
    }

    pub fn is_read_only(&self) -> bool {
        self.is_read_only
    }

    pub(super) fn for_reading(&self, name: &str) -> Option<PathBuf> {
        Some(self.path.as_ref()?.join(name))
    }

    pub(super) fn for_writing(&self, name: &str) -> Option<PathBuf> {
        self.for_reading(name).filter(|_| !self.is_read_only)
    }

    /// The files in one of its folders.
    pub(super) fn files_in(&self, name: &str) -> Vec<PathBuf> {
        self.for_reading(name).map(|folder| files_in(&folder)).unwrap_or_default()
    }
}

pub(super) fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

pub(super) fn name_of(path: &Path) -> &str {
    path.file_name().and_then(|name| name.to_str()).unwrap_or_default()
}

/// How long ago a file was written. Zero if that cannot be told.
pub(super) fn age_of(path: &Path) -> Duration {
    let written = path.metadata().and_then(|file| file.modified());
    written.ok().and_then(|time| time.elapsed().ok()).unwrap_or_default()
}
