//! The whole new text of a file, kept for as long as overwriting it in place may have torn it.
//!
//! A copy is an ordinary file called `NAME.IDENTITY.OLD`. IDENTITY stands for the inode, so the copy
//! is found under every name of the file. OLD is a hash of the bytes before the save: a file that
//! holds those, or the copy's, is whole.

use super::draft::Draft;
use super::in_place::{self, Failure};
use super::state::{age_of, files_in, name_of};
use super::{StateFolder, paths};
use crate::base::{Error, Result};
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use xxhash_rust::xxh3::Xxh3;

const FOLDER: &str = "recovery";

#[derive(Clone, Debug, PartialEq)]
pub struct RecoveryCopy {
    pub path: PathBuf,
}

impl RecoveryCopy {
    /// The copy that makes `file` whole, if a save was cut off and has left it damaged. Copies that
    /// prove to be needless are removed.
    pub fn of_damaged(file: &Path, state: &StateFolder) -> Result<Option<Self>> {
        let copies = Self::all_of(file, state);
        if copies.is_empty() || copies.iter().any(Self::is_in_use) {
            return Ok(None);
        }
        let now = hash(file)?;
        if now == hash(&copies[0].path)? {
            File::open(file)?.sync_all()?;
            copies.iter().for_each(Self::remove);
            return Ok(None);
        }
        // A save that never touched the file leaves it as an earlier one did: whole or damaged.
        let (untouched, rest): (Vec<_>, _) =
            copies.into_iter().partition(|copy| copy.part(2) == Some(&now));
        untouched.iter().for_each(Self::remove);
        Ok(rest.into_iter().next())
    }

    /// Finishes the save that was cut off.
    pub fn mend(&self, file: &Path, state: &StateFolder) -> Result {
        let copies = Self::all_of(file, state);
        match in_place::overwrite(&in_place::open(file)?, &File::open(&self.path)?) {
            Ok(_) => copies.iter().for_each(Self::remove),
            Err(Failure::Untouched(error) | Failure::Damaged(error)) => return Err(error),
        }
        Ok(())
    }

    /// Every copy but those of saves that are going on now.
    pub(super) fn all(state: &StateFolder) -> Vec<Self> {
        Self::listed(state).filter(|copy| !copy.is_in_use()).collect()
    }

    /// The copies of one file, newest first.
    pub(super) fn all_of(file: &Path, state: &StateFolder) -> Vec<Self> {
        let mut copies: Vec<Self> = Self::listed(state).collect();
        if !copies.is_empty() {
            let Some(identity) = identity(file) else { return Vec::new() };
            // The first release named a copy by the file's path.
            let key = paths::key(file);
            copies.retain(|copy| copy.part(1) == Some(&identity) || name_of(&copy.path) == key);
            copies.sort_by_cached_key(|copy| age_of(&copy.path));
        }
        copies
    }

    /// Writes and syncs a copy for `file`. It counts as in use until the returned file is closed.
    pub(super) fn make(
        file: &Path,
        state: &StateFolder,
        write: &dyn Fn(&File) -> Result,
    ) -> Result<(Self, File)> {
        let identity = identity(file).ok_or("the file has gone")?;
        let name = format!("{}.{identity}.{}", paths::short_name(file), hash(file)?);
        let make_in = |folder: PathBuf| -> Result<_> {
            let path = folder.join(&name);
            paths::make_private_parent(&path)?;
            let draft = Draft::beside(&path, 0o600)?;
            draft.file.try_lock().ok();
            write(&draft.file)?;
            Ok((draft.publish(&path)?, path))
        };
        let usual = state.for_writing(FOLDER).ok_or("there is no state folder".into());
        let (content, path) = usual.and_then(make_in).or_else(|error| match spare_folder() {
            Some(folder) if error != Error::Cancelled => make_in(folder),
            _ => Err(error),
        })?;
        Ok((Self { path }, content))
    }

    pub(super) fn remove(&self) {
        fs::remove_file(&self.path).ok();
    }

    /// What the file was called, without its folder.
    pub(super) fn file_name(&self) -> &str {
        self.part(0).unwrap_or("A file")
    }

    fn listed(state: &StateFolder) -> impl Iterator<Item = Self> {
        let folders = state.for_reading(FOLDER).into_iter().chain(spare_folder());
        let copies = folders.flat_map(|folder| files_in(&folder)).map(|path| Self { path });
        copies.filter(|copy| copy.part(0).is_some() || !name_of(&copy.path).starts_with('.'))
    }

    /// NAME, IDENTITY or OLD. The name may hold dots of its own.
    fn part(&self, index: usize) -> Option<&str> {
        let parts: Vec<&str> = name_of(&self.path).rsplitn(3, '.').collect();
        (parts.len() == 3).then(|| parts[2 - index])
    }

    fn is_in_use(&self) -> bool {
        File::open(&self.path)
            .is_ok_and(|copy| matches!(copy.try_lock_shared(), Err(fs::TryLockError::WouldBlock)))
    }
}

/// Where copies go when the state folder cannot take them. `None` if it is someone else's.
fn spare_folder() -> Option<PathBuf> {
    let user = rustix::process::geteuid().as_raw();
    let folder = std::env::temp_dir().join(format!("remins-recovery-{user}"));
    let is_foreign = folder.symlink_metadata().is_ok_and(|it| !it.is_dir() || it.uid() != user);
    (!is_foreign).then_some(folder)
}

/// Inode numbers are used again and device numbers change, so the time of birth is the better half.
fn identity(file: &Path) -> Option<String> {
    let file = file.metadata().ok()?;
    let birth = file.created().ok().and_then(|time| time.duration_since(UNIX_EPOCH).ok());
    Some(format!("{:x}-{:x}", file.ino(), birth.map_or(file.dev().into(), |time| time.as_nanos())))
}

fn hash(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher, mut buffer) = (File::open(path)?, Xxh3::new(), vec![0; 256 << 10]);
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(format!("{:016x}", hasher.digest())),
            len => hasher.update(&buffer[..len]),
        }
    }
}
