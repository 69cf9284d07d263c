//! What a journal is begun from, and how it is ended.

use crate::history::History;
use crate::text::{Format, LineList};
use std::path::PathBuf;
use std::time::Duration;

/// All that a journal starts from.
#[derive(Clone)]
pub struct Baseline {
    pub path: Option<PathBuf>,
    /// What follows its save point is unsaved work.
    pub history: History,
    /// The text that the journal points into, and how that is written on disk.
    pub base: LineList,
    pub format: Format,
    /// The base is the text at the save point. If not, that text is on no disk and is work too.
    pub is_saved_base: bool,
    /// The file is a secret: no saved history is written, and none of the base is quoted.
    pub is_private: bool,
    /// No write waits for a sync, which takes seconds while the disk is busy with a large file.
    pub is_urgent: bool,
    pub limits: Limits,
}

impl Baseline {
    pub(super) fn has_work(&self) -> bool {
        self.history.is_modified() || !self.is_saved_base
    }
}

/// Bounds on saved history. Unsaved work is outside all of them.
#[derive(Clone, Copy)]
pub struct Limits {
    /// For one file. All files together may take sixteen times this.
    pub bytes: usize,
    pub age: Duration,
}

/// What becomes of a journal when its file is closed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Closing {
    KeepAll,
    DiscardUnsaved,
    Delete,
}
