//! Deciding, when a file is opened, what earlier runs have left for it.
//!
//! | The journal's base is    | With unsaved work                 | Without     |
//! |--------------------------|-----------------------------------|-------------|
//! | the file                 | restored                          | restored    |
//! | the start of the file    | restored, with the rest after it  | deleted     |
//! | gone                     | kept, and its passages rescued    | deleted     |

use super::{Claim, Contents, Restored};
use crate::base::{Error, Progress, Result};
use crate::file::{OnDisk, read_whole};
use crate::text::{LineList, Tabs};
use std::fs;
use std::path::{Path, PathBuf};

#[derive(Default)]
pub struct Recovery {
    /// The journal that was restored, and the file as that journal read it.
    pub restored: Option<(Claim, Restored, OnDisk)>,
    /// Saved history was found that does not fit the file.
    pub was_stale: bool,
    /// Unsaved work that could not be restored, and that the user has not been shown before.
    pub rescued: Vec<PathBuf>,
    /// A copy of a journal whose middle is damaged.
    pub damaged_copy: Option<PathBuf>,
    /// Why a journal was left as it is, for a version that can read it.
    pub trouble: Option<Error>,
}

/// A journal that can be replayed on the file.
struct Fit {
    journal: PathBuf,
    contents: Contents,
    base: LineList,
    disk: OnDisk,
}

impl Recovery {
    /// Restores the best of the journals: the oldest with unsaved work, or else the newest.
    /// `disk` is what has been read from `source`.
    pub fn of(
        claims: Vec<Claim>,
        source: Option<&Path>,
        disk: &OnDisk,
        tabs: &Tabs,
        progress: &Progress,
    ) -> Self {
        let mut recovery = Self::default();
        for claim in claims {
            if let Err(error) = recovery.take(claim, source, disk, tabs, progress) {
                recovery.trouble = Some(error);
            }
        }
        recovery
    }

    fn take(
        &mut self,
        claim: Claim,
        source: Option<&Path>,
        disk: &OnDisk,
        tabs: &Tabs,
        progress: &Progress,
    ) -> Result {
        let slot = claim.slot().clone();
        let unsaved = slot.unsaved_work()?;
        let file = unsaved.as_ref().and_then(Contents::path);
        if let Some(copy) = slot.copy_if_damaged(file.as_deref().or(source))? {
            self.damaged_copy = Some(copy);
        }
        let is_known = unsaved.as_ref().is_some_and(|work| slot.rescued(work).exists());
        // An empty base is the start of any text, so that alone does not bring back work that
        // has been set aside.
        let is_aside = is_known || slot.aside_marker().exists();
        let is_usable = |fit: &Fit| {
            let is_start = unsaved.is_some() && !(fit.base.is_empty() && is_aside);
            (fit.base.len() == fit.disk.text.len() || is_start) && !slot.is_typeahead()
        };
        let mut fits = Vec::new();
        for journal in [slot.journal(), slot.staged()] {
            fits.extend(Fit::of(journal, source, disk, progress)?.filter(is_usable));
        }
        // If the staged journal fits as well as the other, the save that it went with has happened.
        let fit = fits.into_iter().max_by_key(|fit| fit.base.len());
        let has_work = self.restored.as_ref().is_some_and(|(_, it, _)| it.history.is_modified());
        if fit.is_some() && has_work {
            return Ok(());
        }
        match (fit.and_then(|fit| Some((fit.restore(tabs)?, fit))), unsaved) {
            (Some((restored, fit)), _) => {
                fs::rename(fit.journal, slot.journal())?;
                fs::remove_file(slot.staged()).ok();
                fs::remove_file(slot.aside_marker()).ok();
                fs::remove_file(slot.rescued(&fit.contents)).ok();
                let older = self.restored.replace((claim, restored, fit.disk));
                older.inspect(|(claim, ..)| claim.delete());
            }
            (None, Some(work)) if !is_known => self.rescued.push(slot.rescue(&work)?),
            (None, Some(_)) => {}
            (None, None) => {
                self.was_stale |= slot.is_used();
                claim.delete();
            }
        }
        Ok(())
    }
}

impl Fit {
    fn of(
        journal: PathBuf,
        source: Option<&Path>,
        disk: &OnDisk,
        progress: &Progress,
    ) -> Result<Option<Self>> {
        let Some(contents) = Contents::read(&journal)? else { return Ok(None) };
        let mut disk = disk.clone();
        let format = contents.header.format;
        let has_text = disk.stamp.is_some() && contents.header.base.len > 0;
        // The user may have corrected the encoding, and the journal is in terms of their choice.
        if let Some(source) = source
            && has_text
            && format != disk.format
        {
            let read = read_whole(source, Some(format.encoding), progress)?;
            disk = OnDisk { text: read.text, format: read.format, guessed: false, ..disk };
        }
        let base = contents.base_in(&disk.text).filter(|_| !has_text || format == disk.format);
        Ok(base.map(|base| Self { journal, contents, base, disk }))
    }

    fn restore(&self, tabs: &Tabs) -> Option<Restored> {
        let mut restored = self.contents.restore(&self.base, tabs)?;
        let history = &mut restored.history;
        let text = &self.disk.text;
        if history.text().has_same_bytes(text) {
            // The work has reached the file after all, unless it was a change of encoding.
            if restored.side.is_none_or(|side| side.format == self.disk.format) {
                history.mark_saved();
            }
        } else if history.saved().is_some() {
            history.extend_origin(&text.slice(self.base.end()..text.end()));
        }
        Some(restored)
    }
}
