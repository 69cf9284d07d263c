//! What a file's metadata says about it.

use super::paths;
use crate::base::Medium;
use rustix::fs::{Access, access};
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::SystemTime;

/// Differs after any write to a file. A difference is only a reason to compare the content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    /// The device and the inode.
    pub identity: (u64, u64),
    pub len: u64,
    changed: (i64, i64),
    modified: (i64, i64),
}

impl Stamp {
    /// `None` if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        path.metadata().ok().map(Self::from)
    }

    /// The stamp of a file to which `len` bytes have just been written. If another program has
    /// added more since, it differs from the file's own, so that the addition will be noticed.
    pub(super) fn of_written(file: Metadata, len: u64) -> Self {
        Self { len, ..file.into() }
    }

    /// The stamp of a file of which only the first `len` bytes have been read.
    pub(super) fn up_to(self, len: u64) -> Self {
        Self { len, ..self }
    }

    pub(super) fn changed_since(self, time: SystemTime) -> bool {
        let time = time.duration_since(SystemTime::UNIX_EPOCH).unwrap_or_default();
        self.changed >= (time.as_secs() as i64, time.subsec_nanos().into())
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

/// Whether a file looks like a secret: only its owner may read it, or it lies where `pass edit`
/// and its like put what must never reach a disk.
pub fn is_private(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| only_owner_may_read(&file))
        || is_place_for_secrets(&paths::canonical(path), Medium::of)
}

pub(super) fn only_owner_may_read(file: &Metadata) -> bool {
    file.mode() & 0o044 == 0
}

/// Disks are mounted under `/run` too, such as USB drives in `/run/media`.
fn is_place_for_secrets(path: &Path, medium_of: impl Fn(&Path) -> Medium) -> bool {
    ["/dev/shm", "/run"].iter().any(|folder| path.starts_with(folder))
        && medium_of(path) == Medium::Memory
}

#[cfg(test)]
#[test]
fn a_drive_that_is_mounted_under_run_is_no_place_for_secrets() {
    let medium_of =
        |path: &Path| if path.starts_with("/run/media") { Medium::Disk } else { Medium::Memory };
    let paths = ["/run/user/1000/a", "/dev/shm/a", "/run/media/me/stick/a", "/tmp/a"];
    let are_secret = paths.map(|path| is_place_for_secrets(path.as_ref(), medium_of));
    assert_eq!(are_secret, [true, true, false, false]);
}
