//! The whole new text of a file, kept for as long as overwriting it in place may have torn it.
//!
//! A copy is an ordinary file called `NAME.IDENTITY.OLD`. IDENTITY stands for the inode, so the copy
//! is found under every name of the file. OLD is `LEN-HASH-REST`: the length and hash of the
//! bytes before the save, and a hash of those of them that lay beyond the copy's end. A file that
//! holds the old bytes or the copy's is whole, even if another program has appended to it.

use super::in_place::{self, OverwriteError};
use crate::base::{Error, Result};
use crate::file::draft::Draft;
use crate::file::journal::slot::{RESCUED, rescued_prefix};
use crate::file::state::{age_of, files_in, name_of};
use crate::file::{StateFolder, paths};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::UNIX_EPOCH;
use xxhash_rust::xxh3::Xxh3;

pub(in crate::file) const FOLDER: &str = "recovery";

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
        if copies[0].has_reached(file)? {
            File::open(file)?.sync_all()?;
            copies.iter().for_each(Self::remove);
            return Ok(None);
        }
        // A save that never touched the file leaves it as an earlier one did: whole or damaged.
        let (untouched, rest): (Vec<_>, _) =
            copies.into_iter().partition(|copy| copy.has_left_alone(file).unwrap_or(false));
        untouched.iter().for_each(Self::remove);
        Ok(rest.into_iter().next())
    }

    /// Whether the save was finished.
    fn has_reached(&self, file: &Path) -> io::Result<bool> {
        let len = self.path.metadata()?.len();
        // What follows the new text may be the old end, which the save had yet to cut off.
        let is_cut = file.metadata()?.len() == len
            || match self.old() {
                Some((old_len, _, rest)) => old_len <= len || hash(file, len..old_len)? != rest,
                None => false,
            };
        Ok(is_cut && hash(file, 0..len)? == hash(&self.path, 0..len)?)
    }

    /// Whether the save had not begun to write.
    fn has_left_alone(&self, file: &Path) -> io::Result<bool> {
        let Some((len, old, _)) = self.old() else { return Ok(false) };
        // What follows the old text may be the save's own: zeros, and then the new end over them.
        let tail = |path| -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            open_range(path, len..len + 4096)?.read_to_end(&mut bytes).map(|_| bytes)
        };
        let found = tail(file)?;
        let new = tail(&self.path)?;
        let has_grown = !found.is_empty()
            && !new.is_empty()
            && found.iter().zip(new).all(|(&found, new)| found == 0 || found == new);
        Ok(!has_grown && hash(file, 0..len)? == old)
    }

    /// Copies a damaged file to the rescued files, since another program may have written to it.
    pub(super) fn rescue_damaged(file: &Path, state: &StateFolder) -> Result {
        let Some(folder) = state.for_writing(RESCUED) else { return Ok(()) };
        let copy = || -> io::Result<File> {
            let name = format!("{}{}.damaged", rescued_prefix(file), hash(file, 0..u64::MAX)?);
            let path = folder.join(name);
            paths::make_private_parent(&path)?;
            let mut draft = Draft::beside(&path, 0o600)?;
            io::copy(&mut File::open(file)?, &mut draft.file)?;
            draft.publish(&path)
        };
        copy().map(drop).map_err(|error| Error::from(error).during("what it holds cannot be kept"))
    }

    /// Finishes the save that was cut off.
    pub fn mend(&self, file: &Path, state: &StateFolder) -> Result {
        Self::rescue_damaged(file, state)?;
        let copies = Self::all_of(file, state);
        match in_place::overwrite(
            &in_place::open(file)?,
            file.metadata()?.len(),
            &File::open(&self.path)?,
        ) {
            Ok(_) => copies.iter().for_each(Self::remove),
            Err(OverwriteError::Untouched(error) | OverwriteError::Damaged(error)) => {
                return Err(error);
            }
        }
        Ok(())
    }

    /// Every copy but those of saves that are going on now.
    pub(in crate::file) fn all(state: &StateFolder) -> Vec<Self> {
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
        let name = format!("{}.{identity}", paths::short_name(file));
        let make_in = |folder: PathBuf| -> Result<_> {
            paths::make_private_parent(&folder.join(&name))?;
            let draft = Draft::beside(&folder.join(&name), 0o600)?;
            let len = file.metadata()?.len();
            let old = hash(file, 0..len)?;
            write(&draft.file)?;
            let rest = hash(file, draft.file.metadata()?.len()..len)?;
            let path = folder.join(format!("{name}.{len}-{old}-{rest}"));
            Ok((draft.publish(&path)?, path))
        };
        let usual = state.for_writing(FOLDER).ok_or("there is no state folder".into());
        let (content, path) = usual.and_then(make_in).or_else(|error| match spare_folder() {
            Some(folder) if error != Error::Cancelled => make_in(folder),
            _ => Err(error),
        })?;
        Ok((Self { path }, content))
    }

    pub(in crate::file) fn remove(&self) {
        fs::remove_file(&self.path).ok();
    }

    /// What the file was called, without its folder.
    pub(in crate::file) fn file_name(&self) -> &str {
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

    /// LEN, HASH and REST.
    fn old(&self) -> Option<(u64, &str, &str)> {
        let mut parts = self.part(2)?.split('-');
        Some((parts.next()?.parse().ok()?, parts.next()?, parts.next()?))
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

fn open_range(path: &Path, range: Range<u64>) -> io::Result<impl Read> {
    let mut file = File::open(path)?;
    file.seek(SeekFrom::Start(range.start))?;
    Ok(file.take(range.end.saturating_sub(range.start)))
}

fn hash(path: &Path, range: Range<u64>) -> io::Result<String> {
    let mut file = open_range(path, range)?;
    let mut hasher = Xxh3::new();
    let mut buffer = vec![0; 256 << 10];
    loop {
        match file.read(&mut buffer)? {
            0 => return Ok(format!("{:016x}", hasher.digest())),
            len => hasher.update(&buffer[..len]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::Progress;
    use crate::file::Save;
    use std::io::Write;

    /// A file that holds `now`, after a save from `old` to `new` was cut off.
    fn cut_off(old: &str, new: &str, now: &str) -> (tempfile::TempDir, PathBuf, StateFolder) {
        let folder = tempfile::tempdir().unwrap();
        let file = folder.path().join("a");
        let state = StateFolder::at(folder.path().into());
        fs::write(&file, old).unwrap();
        let write = |mut copy: &File| Ok(copy.write_all(new.as_bytes())?);
        // A child of another test may hold the descriptor for a moment.
        RecoveryCopy::make(&file, &state, &write).unwrap().1.unlock().unwrap();
        fs::write(&file, now).unwrap();
        (folder, file, state)
    }

    #[test]
    fn a_tail_is_damage_only_if_the_save_left_it() {
        for (old, new, whole, torn) in [
            ("abcd", "xy", ["abcd+", "xy+", "xy+++"], ["xycd", "xycd+", "xbcd"]),
            ("ab", "wxyz", ["ab+", "ab+++", "wxyz+"], ["ab\0\0", "aby\0+", "abyz"]),
            ("", "xy", ["", "+", "xy+"], ["\0\0", "x\0", "x\0+"]),
        ] {
            for now in whole.into_iter().chain(torn) {
                let (_folder, file, state) = cut_off(old, new, now);
                let damage = RecoveryCopy::of_damaged(&file, &state).unwrap();
                assert_eq!(damage.is_some(), torn.contains(&now), "{now:?}");
            }
        }
    }

    #[test]
    fn what_a_damaged_file_holds_is_kept_before_it_is_overwritten() {
        for mends in [true, false] {
            let (_folder, file, state) = cut_off("abcd", "xy", "xycd+");
            if mends {
                let copy = RecoveryCopy::of_damaged(&file, &state).unwrap().unwrap();
                copy.mend(&file, &state).unwrap();
            } else {
                let path = file.clone();
                let text = "xy".into();
                let format = Default::default();
                let state = state.clone();
                let save = Save {
                    path,
                    text,
                    format,
                    expected: None,
                    makes_private: false,
                    followed: None,
                    state,
                };
                save.run(&Progress::default()).unwrap();
            }
            assert_eq!(fs::read(file).unwrap(), b"xy");
            assert_eq!(fs::read(&state.files_in(RESCUED)[0]).unwrap(), b"xycd+");
        }
    }
}
