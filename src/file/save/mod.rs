//! Writing a file so that a crash or a full disk never leaves it half written.
//!
//! The usual way is a new file beside the old, synced and renamed over it. Where that would lose
//! part of the file's identity, it is overwritten in place, behind a [`RecoveryCopy`].

mod identity;
mod in_place;
pub mod recovery_copy;
mod writers;

use super::draft::{Draft, Writeback};
use super::encoding::encode::{Unwritable, first_unwritable, write_encoded};
use super::load::source::ensure_regular;
use super::{OnDisk, Reading, RecoveryCopy, Stamp, StateFolder, paths};
use crate::base::{Error, Progress, Result, fail};
use crate::text::{Format, LineList};
use identity::copy_identity;
use in_place::OverwriteError;
use std::fs::{File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

/// How often a save starts again because the file was touched while it was being written.
const TRIES: usize = 3;

#[derive(Clone)]
pub struct Save {
    pub path: PathBuf,
    pub text: LineList,
    pub format: Format,
    /// What the file should still hold. `None` overwrites whatever it does.
    pub expected: Option<OnDisk>,
    /// Afterwards, only its owner may read the file.
    pub makes_private: bool,
    /// For a file that is followed, its stamp when it held just what is expected. A program that has it
    /// open is to go on writing to it, and what that has added since is kept after the text.
    pub followed: Option<Stamp>,
    pub state: StateFolder,
}

pub enum Saved {
    Written(Stamp),
    /// Nothing was written, because the file holds this and not what was expected.
    ChangedElsewhere(OnDisk),
    /// Nothing was written, because the encoding lacks a character.
    Unwritable(Unwritable),
    /// It has failed, and the file is known to hold what it did before.
    Failed(Error),
}

impl OnDisk {
    pub fn holds_the_same_as(&self, other: &Self) -> bool {
        let shape = |disk: &Self| (disk.stamp.is_some(), disk.format);
        shape(self) == shape(other) && self.text.has_same_bytes(&other.text)
    }
}

enum Attempt {
    Written(Stamp),
    /// Another program touched the file in the meantime.
    Disturbed,
    /// A new file could not have the old one's identity.
    Forbidden,
}

impl Save {
    pub fn run(&self, progress: &Progress) -> Result<Saved> {
        if let Some(unwritable) = first_unwritable(&self.text, self.format, progress)? {
            return Ok(Saved::Unwritable(unwritable));
        }
        for _ in 0..TRIES {
            let stamp = Stamp::of(&self.path);
            if let Some(expected) = &self.expected
                && let Reading::Changed(found) = self.compare(expected, progress)?
            {
                return Ok(Saved::ChangedElsewhere(found));
            }
            let is_disturbed = || {
                let now = Stamp::of(&self.path);
                match (self.followed, stamp, now) {
                    (Some(seen), Some(before), Some(now)) => {
                        !now.is_same_file(before) || now.len < seen.len
                    }
                    _ => self.expected.is_some() && now != stamp,
                }
            };
            if let Attempt::Written(stamp) = self.write(&is_disturbed, progress)? {
                return Ok(Saved::Written(stamp));
            }
        }
        fail!("another program keeps touching it. `save-anyway` overwrites it")
    }

    /// Whether the file holds `known`, whatever has happened to its times.
    pub fn is_intact(&self, known: &OnDisk) -> bool {
        // A save that has left its recovery copy may have appended what would pass for a writer's lines.
        let may_end_in_ours =
            self.followed.is_some() && !RecoveryCopy::all_of(&self.path, &self.state).is_empty();
        !may_end_in_ours
            && matches!(self.compare(known, &Progress::default()), Ok(Reading::Same(_)))
    }

    /// A followed file that has only grown counts as the same.
    fn compare(&self, known: &OnDisk, progress: &Progress) -> Result<Reading> {
        let Some(stamp) = Stamp::of(&self.path) else { return Ok(Reading::Missing) };
        if known.stamp == Some(stamp) {
            return Ok(Reading::Same(stamp));
        }
        let encoding = known.stamp.map(|_| known.format.encoding);
        let has_grown =
            |found: &OnDisk| found.format == known.format && found.text.starts_with(&known.text);
        Ok(match known.reread(&self.path, encoding, self.followed.is_some(), progress)? {
            Reading::Changed(found) if self.followed.is_some() && has_grown(&found) => {
                Reading::Same(stamp)
            }
            reading => reading,
        })
    }

    fn write(&self, is_disturbed: &dyn Fn() -> bool, progress: &Progress) -> Result<Attempt> {
        let target = paths::follow_links(&self.path)?;
        let old = match target.metadata() {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            found => Some(found?),
        };
        old.as_ref().map_or(Ok(()), ensure_regular)?;
        if RecoveryCopy::of_damaged(&target, &self.state)?.is_some() {
            RecoveryCopy::rescue_damaged(&target, &self.state)?;
        }
        let earlier_copies = RecoveryCopy::all_of(&target, &self.state);
        let write = |file: &File| {
            write_encoded(&self.text, self.format, progress, &mut Writeback::of(file))
        };
        let replaced = match old.as_ref().zip(self.followed) {
            Some((old, _)) if writers::has_one_that_keeps_its_place(old) => fail!(
                "a program is writing to it at a place of its own, and would damage the saved text. \
                 Save it under another name, or cut that program off with `save-anyway`"
            ),
            Some(_) => Attempt::Forbidden,
            _ => self.replace(&target, old.as_ref(), &write, is_disturbed)?,
        };
        let attempt = match replaced {
            Attempt::Forbidden => self.overwrite(&target, &write, is_disturbed)?,
            attempt => attempt,
        };
        if let Attempt::Written(_) = attempt {
            earlier_copies.iter().for_each(RecoveryCopy::remove);
        }
        Ok(attempt)
    }

    fn mode(&self, old_mode: u32) -> u32 {
        old_mode & if self.makes_private { 0o7700 } else { 0o7777 }
    }

    /// Renames a new file over the target.
    fn replace(
        &self,
        target: &Path,
        old: Option<&Metadata>,
        write: &dyn Fn(&File) -> Result,
        is_disturbed: &dyn Fn() -> bool,
    ) -> Result<Attempt> {
        if old.is_some_and(|old| old.nlink() > 1) {
            return Ok(Attempt::Forbidden);
        }
        let is_forbidden = |error: &io::Error| {
            use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
            let kinds = [PermissionDenied, ReadOnlyFilesystem, ResourceBusy, CrossesDevices];
            old.is_some() && kinds.contains(&error.kind())
        };
        let draft = match Draft::beside(target, old.map_or(self.mode(0o666), |_| 0o600)) {
            Err(error) if is_forbidden(&error) => return Ok(Attempt::Forbidden),
            draft => draft?,
        };
        let take_identity = || match old {
            Some(old) => copy_identity(target, old, &draft.file, self.mode(old.mode())),
            None => Ok(()),
        };
        if take_identity().is_err() {
            return Ok(Attempt::Forbidden);
        }
        write(&draft.file)?;
        // Writing clears set-user-ID bits and capabilities, so they are set again.
        if let Err(error) = take_identity() {
            return if is_disturbed() { Ok(Attempt::Disturbed) } else { Err(error.into()) };
        }
        let written = draft.file.metadata()?;
        let renamed = match draft.sync(target) {
            Ok(_) if is_disturbed() => return Ok(Attempt::Disturbed),
            synced => synced.and_then(|draft| draft.rename()),
        };
        match renamed {
            Err(error) if is_forbidden(&error) => Ok(Attempt::Forbidden),
            // The file is saved by now, and a stamp that is out of date only costs a comparison.
            file => {
                let len = written.len();
                Ok(Attempt::Written(Stamp::of_written(file?.metadata().unwrap_or(written), len)))
            }
        }
    }

    fn overwrite(
        &self,
        target: &Path,
        write: &dyn Fn(&File) -> Result,
        is_disturbed: &dyn Fn() -> bool,
    ) -> Result<Attempt> {
        let file = in_place::open(target)?;
        let (copy, content) = RecoveryCopy::make(target, &self.state, write)
            .map_err(|error| error.during("no recovery copy could be made"))?;
        if is_disturbed() {
            copy.remove();
            return Ok(Attempt::Disturbed);
        }
        if self.makes_private {
            // Only its owner may do this, and they have agreed to share it with us already.
            file.set_permissions(Permissions::from_mode(self.mode(file.metadata()?.mode()))).ok();
        }
        let old_len = self.followed.map_or(file.metadata()?.len(), |seen| seen.len);
        match in_place::overwrite(&file, old_len, &content) {
            Ok(stamp) => {
                copy.remove();
                Ok(Attempt::Written(stamp))
            }
            Err(OverwriteError::Untouched(error)) => {
                copy.remove();
                Err(error)
            }
            Err(OverwriteError::Damaged(error)) => {
                fail!("{error}. It is damaged, and its whole text is in {}", copy.path.display())
            }
        }
    }
}
