//! Giving a new file the owner, attributes and mode of the one that it replaces.

use rustix::fs::{self as sys, XattrFlags};
use std::ffi::OsStr;
use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::Path;

/// The kernel's limit on an attribute's value and on the list of names.
const LONGEST_ATTRIBUTE: usize = 64 << 10;
const ACL: &str = "system.posix_acl_access";

/// `old` is the metadata of the file at `path`.
pub(super) fn copy_identity(path: &Path, old: &Metadata, new: &File, mode: u32) -> io::Result<()> {
    let current = new.metadata()?;
    if (current.uid(), current.gid()) != (old.uid(), old.gid()) {
        fchown(new, Some(old.uid()), Some(old.gid()))?;
    }
    // Setting an attribute takes the right to write, which the ACL and the mode may take away.
    // So those two come last.
    new.set_permissions(Permissions::from_mode(0o600))?;
    let mut wanted = vec![0; LONGEST_ATTRIBUTE];
    let mut inherited = vec![0; LONGEST_ATTRIBUTE];
    let mut wanted = names(sys::listxattr(path, &mut wanted), &wanted)?;
    wanted.sort_by_key(|&name| name == ACL);
    for name in names(sys::flistxattr(new, &mut inherited), &inherited)? {
        if !wanted.contains(&name) {
            sys::fremovexattr(new, name)?;
        }
    }
    let mut value = vec![0; LONGEST_ATTRIBUTE];
    for name in wanted {
        let len = sys::getxattr(path, name, &mut value)?;
        sys::fsetxattr(new, name, &value[..len], XattrFlags::empty())?;
    }
    new.set_permissions(Permissions::from_mode(mode))
}

fn names(listed: rustix::io::Result<usize>, buffer: &[u8]) -> io::Result<Vec<&OsStr>> {
    let len = if listed == Err(rustix::io::Errno::NOTSUP) { 0 } else { listed? };
    let names = buffer[..len].split(|&byte| byte == 0).filter(|name| !name.is_empty());
    Ok(names.map(OsStr::from_bytes).collect())
}
