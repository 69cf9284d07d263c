//! Which journal belongs to which file and which running editor, and when old ones go.
//!
//! A file's journals are `KEY-0.journal`, `KEY-1.journal` and so on. An editor holds the lock of one
//! slot, so two editors on one file never write to the same journal.

use super::reader::Contents;
use crate::base::{Result, fail};
use crate::file::paths;
use crate::history::Timestamp;
use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::sync::Once;
use std::time::{Duration, SystemTime};

const SLOTS_PER_FILE: usize = 8;
const UNNAMED: &str = "unnamed-";

/// The right to one journal, held until dropped or until the process dies.
pub struct Slot {
    stem: PathBuf,
    _lock: File,
}

fn folder() -> Result<PathBuf> {
    Ok(paths::state_folder().ok_or("neither XDG_STATE_HOME nor HOME is set")?.join("journals"))
}

fn stems(path: &Path) -> Result<impl Iterator<Item = PathBuf>> {
    let (folder, key) = (folder()?, paths::key(path));
    Ok((0..SLOTS_PER_FILE).map(move |index| folder.join(format!("{key}-{index}"))))
}

fn journals() -> impl Iterator<Item = PathBuf> {
    let entries = folder().into_iter().flat_map(fs::read_dir).flatten().flatten();
    entries
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "journal"))
}

impl Slot {
    /// A free slot of `path`, by preference one with unsaved work.
    pub fn claim(path: &Path) -> Result<Self> {
        let mut free = Vec::new();
        for stem in stems(path)? {
            if free.is_empty()
                || ["lock", "journal", "staged"]
                    .iter()
                    .any(|kind| stem.with_extension(kind).exists())
            {
                free.extend(Self::lock(stem)?);
            }
        }
        if free.len() > 1 {
            free.sort_by_cached_key(|slot| (!slot.has_unsaved_work(), !slot.is_used()));
        }
        match free.into_iter().next() {
            Some(slot) => Ok(slot),
            None => fail!("{SLOTS_PER_FILE} other editors have it open"),
        }
    }

    pub fn new_unnamed() -> Result<Self> {
        let nanoseconds = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos();
        let stem = folder()?.join(format!("{UNNAMED}{nanoseconds}-{}", std::process::id()));
        Ok(Self::lock(stem)?.ok_or("its slot is taken")?)
    }

    /// The journals of unnamed files whose editors are gone, oldest first.
    pub fn orphans() -> Vec<Self> {
        let is_unnamed = |path: &PathBuf| {
            path.file_name()
                .is_some_and(|name| name.as_encoded_bytes().starts_with(UNNAMED.as_bytes()))
        };
        let mut slots: Vec<Self> = journals()
            .filter(is_unnamed)
            .filter_map(|path| Self::lock(path.with_extension("")).ok()?)
            .collect();
        slots.sort_by_cached_key(Self::journal);
        slots
    }

    /// Whether another running editor has a slot of `path`.
    pub fn is_shared(&self, path: &Path) -> bool {
        let is_held = |stem: &PathBuf| {
            File::open(stem.with_extension("lock"))
                .is_ok_and(|lock| lock.try_lock_shared().is_err())
        };
        stems(path).is_ok_and(|mut stems| stems.any(|stem| stem != self.stem && is_held(&stem)))
    }

    /// Deletes what is kept about `path`, but for the journals of running editors.
    pub fn forget(path: &Path) -> Result {
        for stem in stems(path)?.filter(|stem| stem.with_extension("journal").exists()) {
            Self::lock(stem)?.inspect(|slot| slot.delete());
        }
        let prefix = Self::rescue_prefix(path);
        let rescued =
            fs::read_dir(folder()?.with_file_name("rescued")).into_iter().flatten().flatten();
        for file in rescued.filter(|file| file.file_name().to_string_lossy().starts_with(&prefix)) {
            fs::remove_file(file.path())?;
        }
        Ok(())
    }

    pub(super) fn lock(stem: PathBuf) -> io::Result<Option<Self>> {
        let path = stem.with_extension("lock");
        paths::make_private_parent(&path)?;
        loop {
            let lock = OpenOptions::new().append(true).create(true).mode(0o600).open(&path)?;
            match lock.try_lock() {
                Err(TryLockError::WouldBlock) => return Ok(None),
                Err(TryLockError::Error(error)) => return Err(error),
                // Its last holder may have removed it between our opening and locking it.
                Ok(()) if lock.metadata()?.nlink() == 0 => {}
                Ok(()) => return Ok(Some(Self { stem, _lock: lock })),
            }
        }
    }

    pub fn journal(&self) -> PathBuf {
        self.stem.with_extension("journal")
    }

    /// The journal that goes with a save in progress.
    pub fn staged(&self) -> PathBuf {
        self.stem.with_extension("staged")
    }

    pub fn is_used(&self) -> bool {
        self.journal().exists() || self.staged().exists()
    }

    /// One that cannot be read may have some, and so counts as having it.
    fn has_unsaved_work(&self) -> bool {
        Contents::read(&self.journal())
            .map_or(true, |contents| contents.is_some_and(|contents| contents.has_unsaved_work()))
    }

    pub fn delete(&self) {
        for path in [self.journal(), self.staged()] {
            fs::remove_file(path).ok();
        }
    }

    pub(super) fn discard_unsaved(&self) -> Result {
        match Contents::read(&self.journal())?.and_then(|contents| contents.saved_len()) {
            Some(len) => {
                OpenOptions::new().write(true).open(self.journal())?.set_len(len as u64)?
            }
            None => self.delete(),
        }
        Ok(())
    }

    /// Keeps text from a journal that no longer fits `path` in a file of its own.
    pub fn rescue(path: &Path, text: &[u8]) -> Result<PathBuf> {
        let rescued = folder()?.with_file_name("rescued").join(format!(
            "{}{}.txt",
            Self::rescue_prefix(path),
            Timestamp::now().0
        ));
        paths::make_private_parent(&rescued)?;
        let mut file = OpenOptions::new().append(true).create(true).mode(0o600).open(&rescued)?;
        file.write_all(text)?;
        file.sync_all()?;
        Ok(rescued)
    }

    fn rescue_prefix(path: &Path) -> String {
        let name: String =
            path.file_name().unwrap_or_default().to_string_lossy().chars().take(40).collect();
        format!("{name}-{}-", &paths::key(path)[..8])
    }
}

impl Drop for Slot {
    fn drop(&mut self) {
        fs::remove_file(self.stem.with_extension("lock")).ok();
    }
}

/// Bounds on saved history. Unsaved work is outside all of them.
#[derive(Clone, Copy)]
pub struct Limits {
    /// For one file. All files together may take sixteen times this.
    pub history_bytes: usize,
    pub age: Duration,
}

impl Limits {
    pub(super) fn prune_once(self) {
        static PRUNED: Once = Once::new();
        PRUNED.call_once(|| self.prune(journals()));
    }

    pub(super) fn prune(self, journals: impl Iterator<Item = PathBuf>) {
        let describe = |path: PathBuf| {
            let file = path.metadata().ok()?;
            Some((file.modified().ok()?.elapsed().unwrap_or_default(), file.len() as usize, path))
        };
        let mut journals: Vec<_> = journals.filter_map(describe).collect();
        journals.sort();
        let mut total = 0;
        for (age, len, path) in journals {
            total += len;
            if (age > self.age || total > self.history_bytes.saturating_mul(16))
                && let Ok(Some(slot)) = Slot::lock(path.with_extension(""))
                && !slot.has_unsaved_work()
                && !slot.staged().exists()
            {
                slot.delete();
                total -= len;
            }
        }
    }
}
