//! A new file that has no lasting name until it is complete.

use super::paths;
use super::state::name_of;
use rustix::fs::{self as sys, AtFlags, CWD, Mode, OFlags};
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::path::{Path, PathBuf};
use tempfile::{Builder, TempPath};

const PREFIX: &str = ".remins-";

pub(super) struct Draft {
    pub file: File,
    /// `None` where the file system can make a file without a name, which no crash leaves behind.
    name: Option<TempPath>,
}

impl Draft {
    /// The file is locked until it is closed, which tells it from one that a kill has left.
    pub fn beside(target: &Path, mode: u32) -> io::Result<Self> {
        let open = |path: &Path, flags: OFlags| {
            let flags = flags | OFlags::RDWR | OFlags::CLOEXEC;
            let file = File::from(sys::open(path, flags, Mode::from_raw_mode(mode))?);
            file.try_lock().ok();
            Ok(file)
        };
        let folder = paths::folder_of(target);
        match open(folder, OFlags::TMPFILE) {
            Ok(file) if descriptor_path(&file).exists() => Ok(Self { file, name: None }),
            _ => {
                let create = |path: &Path| open(path, OFlags::CREATE | OFlags::EXCL);
                let named = Builder::new().prefix(PREFIX).make_in(folder, create)?;
                let (file, name) = named.into_parts();
                Ok(Self { file, name: Some(name) })
            }
        }
    }

    /// Removes `path` if it is a draft that nobody is writing.
    pub fn remove_if_stale(path: &Path) {
        let is_draft = name_of(path).strip_prefix(PREFIX).is_some_and(|tag| !tag.contains('.'));
        if is_draft && File::open(path).is_ok_and(|file| file.try_lock_shared().is_ok()) {
            fs::remove_file(path).ok();
        }
    }

    /// Syncs the file, gives it the name `target`, and syncs the folder.
    pub fn publish(self, target: &Path) -> io::Result<File> {
        self.sync(target)?.rename()
    }

    /// Only gives it the name. A crash of the machine may then leave it empty.
    pub fn publish_unsynced(self, target: &Path) -> io::Result<()> {
        Ok(self.named_beside(target)?.name.persist(target)?)
    }

    /// The slow half of [`Self::publish`].
    pub fn sync(self, target: &Path) -> io::Result<Named<'_>> {
        self.file.sync_all()?;
        self.named_beside(target)
    }

    fn named_beside(self, target: &Path) -> io::Result<Named<'_>> {
        let link = |path: &Path| {
            Ok(sys::linkat(CWD, descriptor_path(&self.file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
        };
        let folder = paths::folder_of(target);
        let name = match self.name {
            Some(name) => name,
            None => Builder::new().prefix(PREFIX).make_in(folder, link)?.into_temp_path(),
        };
        Ok(Named { file: self.file, name, target })
    }
}

/// A draft that is one rename away from its target. Dropping it deletes it.
pub(super) struct Named<'a> {
    file: File,
    name: TempPath,
    target: &'a Path,
}

impl Named<'_> {
    pub fn rename(self) -> io::Result<File> {
        self.name.persist(self.target)?;
        // Some file systems cannot sync a folder, and the file itself is safe by now.
        let folder = File::open(paths::folder_of(self.target));
        if let Err(error) = folder.and_then(|folder| folder.sync_all()) {
            log::debug!("cannot sync a folder: {error}");
        }
        Ok(self.file)
    }
}

/// Writes a file, and has the disk start on it meanwhile. That leaves the sync little to wait for.
pub(super) struct Writeback<'a> {
    file: &'a File,
    /// How many bytes have been written since the disk was last told.
    waiting: usize,
}

impl<'a> Writeback<'a> {
    pub fn of(file: &'a File) -> Self {
        Self { file, waiting: 0 }
    }
}

impl Write for Writeback<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.waiting >= 4 << 20 {
            self.waiting = 0;
            // SAFETY: it takes no pointer. It is only a hint, and the sync still reports any failure.
            unsafe {
                libc::sync_file_range(self.file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE)
            };
        }
        self.file.write(bytes).inspect(|len| self.waiting += len)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub(super) fn descriptor_path(file: &File) -> PathBuf {
    format!("/proc/self/fd/{}", file.as_raw_fd()).into()
}
