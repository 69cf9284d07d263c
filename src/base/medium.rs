//! What a folder is stored on.

use std::path::Path;

/// The kernel's numbers for tmpfs and ramfs.
const IN_MEMORY: [u32; 2] = [0x0102_1994, 0x8584_58f6];
const SHARED: [(&str, u32); 18] = [
    ("NFS", 0x6969),
    ("SMB", 0x517b),
    ("CIFS", 0xff53_4d42),
    ("SMB 2", 0xfe53_4d42),
    ("FUSE", 0x6573_5546),
    ("9P", 0x0102_1997),
    ("Ceph", 0x00c3_6400),
    ("the kernel's AFS", 0x6b41_4653),
    ("OpenAFS", 0x5346_414f),
    ("VirtualBox's shared folders", 0x786f_4256),
    ("Lustre", 0x0bd0_0bd0),
    ("GPFS", 0x4750_4653),
    ("GFS2", 0x0116_1970),
    ("OCFS2", 0x7461_636f),
    ("BeeGFS", 0x1983_0326),
    ("Coda", 0x7375_7245),
    ("PanFS", 0xaad7_aaea),
    ("OrangeFS", 0x2003_0528),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Medium {
    Disk,
    Memory,
    /// Another machine can change it unnoticed, and a write may fail long after it seemed to work.
    Shared,
}

impl Medium {
    /// Of a folder that does not exist, it is that of the nearest one above.
    pub fn of(folder: &Path) -> Self {
        let found = folder.ancestors().find_map(|folder| rustix::fs::statfs(folder).ok());
        found.map_or(Self::Disk, |system| Self::of_kind(system.f_type as u32))
    }

    fn of_kind(kind: u32) -> Self {
        if IN_MEMORY.contains(&kind) {
            Self::Memory
        } else if SHARED.iter().any(|&(_, shared)| shared == kind) {
            Self::Shared
        } else {
            Self::Disk
        }
    }
}

#[cfg(test)]
#[test]
fn the_file_systems_of_clusters_are_shared() {
    let named = [*b"GPFS", *b"SFAO", *b"taco"].map(u32::from_be_bytes);
    for kind in named.into_iter().chain([0x0bd0_0bd0, 0x0116_1970, 0x1983_0326]) {
        assert_eq!(Medium::of_kind(kind), Medium::Shared, "{kind:x}");
    }
    assert_eq!(Medium::of_kind(0xef53), Medium::Disk, "ext4");
}
