//! Other programs that have a file open for writing.

use rustix::fs::OFlags;
use std::fs::{Metadata, read_dir, read_to_string};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// Whether one writes at a position of its own, as after `>`, and not at the end, as after `>>`. If the
/// file's length changed, it would overwrite text or leave a hole. Other users' programs cannot be seen.
pub fn has_one_that_keeps_its_place(file: &Metadata) -> bool {
    let entries = |folder: &Path| read_dir(folder).into_iter().flatten().flatten();
    let flags_of = |process: &Path, name: &str| {
        let info = read_to_string(process.join("fdinfo").join(name)).ok()?;
        let octal = info.lines().find_map(|line| line.strip_prefix("flags:"))?;
        u32::from_str_radix(octal.trim(), 8).ok().map(OFlags::from_bits_retain)
    };
    entries(Path::new("/proc")).map(|it| it.path()).any(|process| {
        let mut open = entries(&process.join("fd")).filter(|it| {
            it.path().metadata().is_ok_and(|it| (it.dev(), it.ino()) == (file.dev(), file.ino()))
        });
        open.any(|it| {
            flags_of(&process, &it.file_name().to_string_lossy()).is_some_and(|it| {
                it.intersects(OFlags::WRONLY | OFlags::RDWR) && !it.contains(OFlags::APPEND)
            })
        })
    })
}
