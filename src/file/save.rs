//! Writing a file so that a crash or a full disk never leaves it half written.
//!
//! The usual way is a new file beside the old, synced and renamed over it. Where that would lose
//! part of the file's identity, it is overwritten in place, after a synced recovery copy.

use super::encode::write_encoded;
use super::load::ensure_regular;
use super::paths;
use super::stamp::Stamp;
use crate::base::{Error, Progress, Result, cause};
use crate::text::{Format, LineList};
use rustix::fs::{self as sys, AtFlags, CWD, Mode, OFlags, XattrFlags};
use std::ffi::OsStr;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::os::fd::AsRawFd;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, fchown};
use std::path::{Path, PathBuf};
use tempfile::{Builder, TempPath};

/// The kernel's limit on an attribute's value and on the list of names.
const LONGEST_ATTRIBUTE: usize = 64 << 10;

pub fn save(path: &Path, text: &LineList, format: Format, progress: &Progress) -> Result<Stamp> {
    let target = paths::follow_links(path)?;
    let write = |mut file: &File| write_encoded(text, format, progress, &mut file);
    let old = match target.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        found => Some(found?),
    };
    old.as_ref().map_or(Ok(()), ensure_regular)?;
    let file = match replace(&target, old.as_ref(), &write)? {
        Some(file) => file,
        None => overwrite(&target, &write)?,
    };
    // A copy from an interrupted save has now been superseded.
    recovery_copy(&target).map(fs::remove_file);
    Ok(file.metadata()?.into())
}

/// Where the complete new text of `path` is kept while it is overwritten in place.
pub fn recovery_copy(path: &Path) -> Option<PathBuf> {
    Some(paths::state_folder()?.join("recovery").join(paths::key(path)))
}

/// Renames a new file over the target. `None` if that cannot keep the target's identity.
fn replace(
    target: &Path,
    old: Option<&Metadata>,
    write: &impl Fn(&File) -> Result,
) -> Result<Option<File>> {
    if old.is_some_and(|old| old.nlink() > 1) {
        return Ok(None);
    }
    let is_forbidden = |error: &io::Error| {
        use ErrorKind::{CrossesDevices, PermissionDenied, ReadOnlyFilesystem, ResourceBusy};
        old.is_some()
            && matches!(
                error.kind(),
                PermissionDenied | ReadOnlyFilesystem | ResourceBusy | CrossesDevices
            )
    };
    let draft = match Draft::beside(target, if old.is_some() { 0o600 } else { 0o666 }) {
        Err(error) if is_forbidden(&error) => return Ok(None),
        draft => draft?,
    };
    if old.is_some_and(|old| copy_identity(target, old, &draft.file).is_err()) {
        return Ok(None);
    }
    write(&draft.file)?;
    // Writing clears set-user-ID bits and capabilities, so they are set again.
    old.map_or(Ok(()), |old| copy_identity(target, old, &draft.file))?;
    match draft.publish(target) {
        Err(error) if is_forbidden(&error) => Ok(None),
        published => Ok(Some(published?)),
    }
}

/// The owner, the extended attributes (the ACL is one) and the mode.
fn copy_identity(target: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    let current = new.metadata()?;
    if (current.uid(), current.gid()) != (old.uid(), old.gid()) {
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    let (mut wanted, mut inherited) = (vec![0; LONGEST_ATTRIBUTE], vec![0; LONGEST_ATTRIBUTE]);
    let wanted = names(sys::listxattr(target, &mut wanted), &wanted)?;
    for name in names(sys::flistxattr(new, &mut inherited), &inherited)?
        .into_iter()
        .filter(|name| !wanted.contains(name))
    {
        sys::fremovexattr(new, name)?;
    }
    let mut value = vec![0; LONGEST_ATTRIBUTE];
    for name in wanted {
        let len = sys::getxattr(target, name, &mut value)?;
        sys::fsetxattr(new, name, &value[..len], XattrFlags::empty())?;
    }
    new.set_permissions(old.permissions())
}

fn names(listed: rustix::io::Result<usize>, buffer: &[u8]) -> io::Result<Vec<&OsStr>> {
    let len = if listed == Err(rustix::io::Errno::NOTSUP) { 0 } else { listed? };
    Ok(buffer[..len]
        .split(|&byte| byte == 0)
        .filter(|name| !name.is_empty())
        .map(OsStr::from_bytes)
        .collect())
}

fn overwrite(target: &Path, write: &impl Fn(&File) -> Result) -> Result<File> {
    let file = OpenOptions::new().write(true).open(target)?;
    let (copy, copy_path) = make_recovery_copy(target, write)
        .map_err(|error| error.during("no recovery copy could be made"))?;
    let (old_len, new_len) = (file.metadata()?.len(), copy.metadata()?.len());
    let transfer = |start: u64, end: u64| {
        (&copy).seek(SeekFrom::Start(start))?;
        (&file).seek(SeekFrom::Start(start))?;
        io::copy(&mut (&copy).take(end.saturating_sub(start)), &mut &file)?;
        file.sync_data()
    };
    // Growing comes first: if the disk is too full for it, no old byte has been touched.
    if let Err(error) = transfer(old_len, new_len) {
        file.set_len(old_len)?;
        fs::remove_file(&copy_path)?;
        return Err(error.into());
    }
    let finished = transfer(0, old_len.min(new_len))
        .and_then(|()| file.set_len(new_len))
        .and_then(|()| file.sync_all());
    finished.map_err(|error| {
        Error::Failed(format!("{}. The whole text is in {}", cause(&error), copy_path.display()))
    })?;
    fs::remove_file(&copy_path)?;
    Ok(file)
}

fn make_recovery_copy(target: &Path, write: &impl Fn(&File) -> Result) -> Result<(File, PathBuf)> {
    let usual = recovery_copy(target).filter(|path| paths::make_private_parent(path).is_ok());
    let path = usual.unwrap_or_else(|| {
        std::env::temp_dir().join(format!("remins-recovery-{}", paths::key(target)))
    });
    let draft = Draft::beside(&path, 0o600)?;
    write(&draft.file)?;
    Ok((draft.publish(&path)?, path))
}

/// A new file that has no lasting name until it is complete.
pub(super) struct Draft {
    pub file: File,
    /// `None` where the file system can make a file without a name, which no crash leaves behind.
    name: Option<TempPath>,
}

impl Draft {
    pub fn beside(target: &Path, mode: u32) -> io::Result<Self> {
        let folder = paths::folder_of(target);
        match sys::open(
            folder,
            OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC,
            Mode::from_raw_mode(mode),
        )
        .map(File::from)
        {
            Ok(file) if descriptor_path(&file).exists() => Ok(Self { file, name: None }),
            _ => {
                let create = |path: &Path| {
                    Ok(File::from(sys::open(
                        path,
                        OFlags::CREATE | OFlags::EXCL | OFlags::RDWR | OFlags::CLOEXEC,
                        Mode::from_raw_mode(mode),
                    )?))
                };
                let (file, name) =
                    Builder::new().prefix(".remins-").make_in(folder, create)?.into_parts();
                Ok(Self { file, name: Some(name) })
            }
        }
    }

    /// Syncs the file, gives it the name `target`, and syncs the folder.
    pub fn publish(self, target: &Path) -> io::Result<File> {
        self.file.sync_all()?;
        let folder = paths::folder_of(target);
        let link = |path: &Path| {
            Ok(sys::linkat(CWD, descriptor_path(&self.file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
        };
        let name = match self.name {
            Some(name) => name,
            None => Builder::new().prefix(".remins-").make_in(folder, link)?.into_temp_path(),
        };
        name.persist(target)?;
        // Some file systems cannot sync a folder, and the file itself is safe by now.
        if let Err(error) = File::open(folder).and_then(|folder| folder.sync_all()) {
            log::debug!("cannot sync a folder: {error}");
        }
        Ok(self.file)
    }
}

fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}
