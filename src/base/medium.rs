//! What a folder is stored on.

use std::path::Path;

/// The kernel's numbers for tmpfs and ramfs.
const IN_MEMORY: [u32; 2] = [0x0102_1994, 0x8584_58f6];
/// For NFS, three kinds of SMB, FUSE, 9P, Ceph, AFS and VirtualBox's shared folders.
const SHARED: [u32; 9] = [
    0x6969,
    0x517b,
    0xff53_4d42,
    0xfe53_4d42,
    0x6573_5546,
    0x0102_1997,
    0x00c3_6400,
    0x6b41_4653,
    0x786f_4256,
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Medium {
    Disk,
    Memory,
    /// Another machine can change it unnoticed, and a write may fail long after it seemed to work.
    Shared,
}

impl Medium {
    /// Of a folder that does not exist, it is that of the nearest one above.
    pub fn of(folder: &Path) -> Self {
        match folder
            .ancestors()
            .find_map(|it| rustix::fs::statfs(it).ok())
            .map(|it| it.f_type as u32)
        {
            Some(kind) if IN_MEMORY.contains(&kind) => Self::Memory,
            Some(kind) if SHARED.contains(&kind) => Self::Shared,
            _ => Self::Disk,
        }
    }
}
