//! Deciding, when a file is opened, what an earlier run has left for it.

use super::{Contents, Restored, Slot};
use crate::base::{Progress, Result};
use crate::file::{OnDisk, read_whole, recovery_copy};
use crate::text::LineList;
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Recovery {
    /// The history, and the file as that history read it.
    pub restored: Option<(Restored, OnDisk)>,
    /// A journal was found that does not fit the file.
    pub was_stale: bool,
    /// Where the unsaved text of such a journal has been put.
    pub rescued: Option<PathBuf>,
    /// The complete text of a save that was cut off while overwriting the file.
    pub interrupted_save: Option<LineList>,
}

impl Slot {
    pub fn has_anything_to_recover(&self, path: Option<&Path>) -> bool {
        self.is_used() || path.and_then(recovery_copy).is_some_and(|copy| copy.exists())
    }

    pub fn recover(
        &self,
        path: Option<&Path>,
        disk: &OnDisk,
        progress: &Progress,
    ) -> Result<Recovery> {
        let (mut recovery, mut unsaved) = (Recovery::default(), Vec::new());
        // The staged journal comes first: if it fits, the save that it went with has happened.
        for file in [self.staged(), self.journal()].into_iter().filter(|file| file.exists()) {
            let contents = Contents::read(&file)?;
            recovery.restored =
                contents.as_ref().and_then(|contents| restore(contents, path, disk, progress));
            if recovery.restored.is_some() {
                fs::rename(file, self.journal())?;
                fs::remove_file(self.staged()).ok();
                break;
            }
            recovery.was_stale = true;
            if let Some(contents) = contents.filter(Contents::has_unsaved_work) {
                unsaved = contents.unsaved_text();
            }
        }
        recovery.was_stale &= recovery.restored.is_none();
        if recovery.was_stale {
            if !unsaved.is_empty() {
                recovery.rescued =
                    Some(Slot::rescue(path.unwrap_or(Path::new("unnamed")), &unsaved)?);
            }
            self.delete();
        }
        if let Some(copy) = path.and_then(recovery_copy).filter(|copy| copy.exists()) {
            let text = read_whole(&copy, Some(disk.format.encoding), progress)?.text;
            if recovery.restored.is_some()
                || text.common_ends(&disk.text).0 == text.len().max(disk.text.len())
            {
                fs::remove_file(copy)?;
            } else {
                recovery.interrupted_save = Some(text);
            }
        }
        Ok(recovery)
    }
}

fn restore(
    contents: &Contents,
    path: Option<&Path>,
    disk: &OnDisk,
    progress: &Progress,
) -> Option<(Restored, OnDisk)> {
    let mut disk = disk.clone();
    // The user may have corrected the encoding, and the journal is in terms of their choice.
    if let Some(path) = path.filter(|_| contents.format() != disk.format && disk.stamp.is_some()) {
        let read = read_whole(path, Some(contents.format().encoding), progress).ok()?;
        disk = OnDisk { text: read.text, format: read.format, guessed: false, ..disk };
    }
    let fits =
        (disk.stamp.is_none() || contents.format() == disk.format) && contents.fits(&disk.text);
    Some((fits.then(|| contents.restore(&disk.text))??, disk))
}
