//! Overwriting a file's bytes where they lie, which no crash-proof system call can do.

use super::Stamp;
use crate::base::Error;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::Path;

pub(super) enum Failure {
    Untouched(Error),
    /// The file holds a mixture of the old bytes and the new.
    Damaged(Error),
}

/// Opens a file for writing, even a read-only one if it is ours: the user has been asked.
pub(super) fn open(path: &Path) -> io::Result<File> {
    let open = || OpenOptions::new().read(true).write(true).open(path);
    match open() {
        Err(denied) if denied.kind() == ErrorKind::PermissionDenied => {
            let mode = path.metadata()?.mode();
            fs::set_permissions(path, Permissions::from_mode(mode | 0o600)).map_err(|_| denied)?;
            let opened = open();
            fs::set_permissions(path, Permissions::from_mode(mode)).and(opened)
        }
        opened => opened,
    }
}

/// Makes `file` hold `content`. What another program appends meanwhile is kept after it.
pub(super) fn overwrite(file: &File, content: &File) -> Result<Stamp, Failure> {
    let len_of = |file: &File| match file.metadata() {
        Ok(file) => Ok(file.len()),
        Err(error) => Err(Failure::Untouched(error.into())),
    };
    let (old_len, new_len) = (len_of(file)?, len_of(content)?);
    let transfer = |range: Range<u64>| {
        let (mut source, mut target) = (content, file);
        source.seek(SeekFrom::Start(range.start))?;
        target.seek(SeekFrom::Start(range.start))?;
        io::copy(&mut source.take(range.end - range.start), &mut target)?;
        file.sync_data()
    };
    // Growing comes first: if the disk is too full for it, no old byte has been touched.
    if new_len > old_len
        && let Err(error) = file.set_len(new_len).and_then(|()| transfer(old_len..new_len))
    {
        let failure =
            if file.set_len(old_len).is_ok() { Failure::Untouched } else { Failure::Damaged };
        return Err(failure(error.into()));
    }
    let finish = || {
        transfer(0..old_len.min(new_len))?;
        if new_len < old_len {
            let (mut appended, mut reader) = (Vec::new(), file);
            reader.seek(SeekFrom::Start(old_len))?;
            reader.read_to_end(&mut appended)?;
            file.set_len(new_len + appended.len() as u64)?;
            file.write_all_at(&appended, new_len)?;
        }
        file.sync_all()?;
        Ok(Stamp::of_written(file.metadata()?, new_len))
    };
    finish().map_err(|error: io::Error| Failure::Damaged(error.into()))
}
