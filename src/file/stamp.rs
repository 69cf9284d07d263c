//! What a file's metadata says about it.

use rustix::fs::{Access, access};
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Differs after any write to a file. A difference is only a reason to compare the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    identity: (u64, u64),
    pub len: u64,
    changed: (i64, i64),
    modified: (i64, i64),
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().map(Self::from)
    }

    pub fn is_same_file(self, other: Self) -> bool {
        self.identity == other.identity
    }
}

impl From<Metadata> for Stamp {
    fn from(file: Metadata) -> Self {
        Self {
            identity: (file.dev(), file.ino()),
            len: file.len(),
            changed: (file.ctime(), file.ctime_nsec()),
            modified: (file.mtime(), file.mtime_nsec()),
        }
    }
}

/// Root may write anything, but a mode without write bits still says that nobody should.
pub fn is_write_protected(path: &Path) -> bool {
    path.metadata()
        .is_ok_and(|file| file.permissions().readonly() || access(path, Access::WRITE_OK).is_err())
}
