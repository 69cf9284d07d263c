//! Private files that stand in for memory.
//!
//! Each has no name, so no other program can change it, and it vanishes with the process. It is filled
//! by writing and mapped only for reading. So a full disk is an error from `write`, and never a signal.

use super::{Error, Medium, Result, memory};
use memmap2::Mmap;
use std::borrow::Cow;
use std::fs::{DirBuilder, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::ops::Deref;
use std::os::unix::fs::{DirBuilderExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

/// Left free for the journal, and for other programs.
const SPARED: usize = 64 << 20;

static CHOSEN_FOLDER: Mutex<Option<PathBuf>> = Mutex::new(None);

pub fn set_folder(folder: Option<PathBuf>) {
    *CHOSEN_FOLDER.lock().unwrap_or_else(PoisonError::into_inner) = folder;
}

/// Counts how often secrets have come and gone, so it is odd while one is open.
static SECRECY: AtomicUsize = AtomicUsize::new(0);

pub fn set_has_secrets(has_secrets: bool) {
    let step = |count: usize| ((count % 2 == 1) != has_secrets).then_some(count + 1);
    SECRECY.fetch_update(Relaxed, Relaxed, step).ok();
}

/// A moment, for asking later whether text that was made since may be a secret.
#[derive(Clone, Copy)]
pub struct Since(usize);

impl Since {
    pub fn now() -> Self {
        Self(SECRECY.load(Relaxed))
    }

    pub fn had_secrets(self) -> bool {
        self.0 % 2 == 1 || self.0 != SECRECY.load(Relaxed)
    }
}

/// An empty file, and the folder that it is in.
pub struct OverflowFile {
    pub file: File,
    folder: PathBuf,
    /// How long it is to become.
    len: usize,
}

impl OverflowFile {
    /// In the folder that the user chose, or else in the cache folder, or else in `/var/tmp`.
    pub fn new(len: usize) -> Result<Self> {
        if let Some(chosen) = CHOSEN_FOLDER.lock().unwrap_or_else(PoisonError::into_inner).clone() {
            return Self::create(chosen, len);
        }
        let cache = xdg::BaseDirectories::with_prefix("remins").get_cache_home();
        cache
            .filter(|it| Medium::of(it) == Medium::Disk)
            .and_then(|it| Self::create(it, len).ok())
            .map_or_else(|| Self::create("/var/tmp".into(), len), Ok)
    }

    fn create(folder: PathBuf, len: usize) -> Result<Self> {
        let create = || {
            DirBuilder::new().recursive(true).mode(0o700).create(&folder)?;
            if Medium::of(&folder) == Medium::Memory {
                return Err(io::Error::other("that folder is itself in memory"));
            }
            let file = tempfile::tempfile_in(&folder)?;
            file.set_permissions(Permissions::from_mode(0o600)).and(Ok(file))
        };
        match create() {
            Ok(file) => Ok(Self { file, folder, len }),
            Err(error) => Err(no_room(len, &folder, error.into())),
        }
    }

    /// How much more the disk can take.
    pub fn room(&self) -> usize {
        let free = |disk: rustix::fs::StatVfs| disk.f_bavail.saturating_mul(disk.f_frsize) as usize;
        rustix::fs::fstatvfs(&self.file).map_or(usize::MAX, free).saturating_sub(SPARED)
    }

    pub fn ensure_room(&self) -> Result {
        match self.room() {
            room if room < self.len => {
                Err(self.explain(Error::Failed(format!("only {} is free", memory::size(room)))))
            }
            _ => Ok(()),
        }
    }

    /// Says how much room is needed, and where.
    pub fn explain(&self, cause: impl Into<Error>) -> Error {
        no_room(self.len, &self.folder, cause.into())
    }

    /// A file that holds what `write` gives it, which is to be `len` bytes.
    pub fn filled(len: usize, write: impl FnOnce(&mut dyn Write) -> Result) -> Result<File> {
        let made = Self::new(len)?;
        made.ensure_room()?;
        let mut output = BufWriter::with_capacity(256 << 10, &made.file);
        write(&mut output)
            .and_then(|()| Ok(output.flush()?))
            .map_err(|error| made.explain(error))?;
        drop(output);
        if Medium::of(&made.folder) == Medium::Shared {
            made.file.sync_data().map_err(|error| made.explain(error))?;
        }
        Ok(made.file)
    }
}

fn no_room(len: usize, folder: &Path, cause: Error) -> Error {
    match cause {
        Error::Cancelled => cause,
        _ => Error::NoRoom(format!(
            "{} of text does not fit in memory, nor in {} ({cause}). `overflow-folder` names another place",
            memory::size(len),
            folder.display()
        )),
    }
}

/// Bytes in one slice, for work that cannot take them in pieces.
pub enum Gathered {
    InMemory(Cow<'static, [u8]>),
    OnDisk(Mmap),
}

impl Gathered {
    /// `write` is to give about `len` bytes.
    pub fn new(len: usize, write: impl FnOnce(&mut dyn Write) -> Result) -> Result<Self> {
        let fits_as_secret =
            || Since::now().had_secrets() && memory::ensure_room(len, "it").is_ok();
        if memory::has_plenty_for(len) || fits_as_secret() {
            let mut bytes = Vec::with_capacity(len);
            return write(&mut bytes).map(|()| Self::InMemory(bytes.into()));
        }
        let file = OverflowFile::filled(len, write)?;
        // SAFETY: the file has no name and is written no more, so its bytes cannot change.
        Ok(Self::OnDisk(unsafe { Mmap::map(&file) }?))
    }
}

impl Deref for Gathered {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::InMemory(bytes) => bytes,
            Self::OnDisk(mapped) => mapped,
        }
    }
}
