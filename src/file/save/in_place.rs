//! Overwriting a file's bytes where they lie, which no crash-proof system call can do.

use crate::base::Error;
use crate::file::Stamp;
use rustix::fs::{OFlags, fcntl_getfl, fcntl_setfl};
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::ops::Range;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::Path;

const CHUNK: u64 = 1 << 20;

pub(super) enum OverwriteError {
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

/// Puts `content` in the place of the first `old_len` bytes of `file`. Whatever another program has
/// appended after those, or appends meanwhile, is kept after it.
pub(super) fn overwrite(
    file: &File,
    old_len: u64,
    content: &File,
) -> Result<Stamp, OverwriteError> {
    let new_len =
        content.metadata().map_err(|error| OverwriteError::Untouched(error.into()))?.len();
    let mut tail = ForeignTail { file, held: Vec::new(), passed: old_len };
    // Growing comes first: if the disk is too full for it, no old byte has been touched.
    if new_len > old_len {
        match tail.append_own(content, old_len..new_len) {
            Ok(Appended::All) => {}
            Ok(Appended::Refused(refusal)) if tail.move_to(old_len).is_ok() => {
                return Err(OverwriteError::Untouched(refusal.into()));
            }
            Ok(Appended::Refused(error)) | Err(error) => {
                return Err(OverwriteError::Damaged(error.into()));
            }
        }
    }
    let mut finish = || {
        // What has been appended is in its place already, unless another program came in between.
        let mut len_to_write = old_len.min(new_len);
        if !tail.held.is_empty() {
            tail.move_to(new_len)?;
            len_to_write = new_len;
        }
        let mut source = content;
        let mut target = file;
        source.rewind()?;
        target.rewind()?;
        io::copy(&mut source.take(len_to_write), &mut target)?;
        if new_len < old_len {
            file.sync_data()?;
            tail.move_to(new_len)?;
        }
        file.sync_all()?;
        Ok(Stamp::of_written(file.metadata()?, new_len))
    };
    finish().map_err(|error: io::Error| OverwriteError::Damaged(error.into()))
}

/// Appends the start of a part of `content` in one call. Returns how many bytes that was.
fn append_chunk(content: &File, part: &Range<u64>, mut file: &File) -> io::Result<u64> {
    let mut chunk = vec![0; CHUNK.min(part.end - part.start) as usize];
    content.read_exact_at(&mut chunk, part.start)?;
    match file.write(&chunk)? {
        0 => Err(ErrorKind::WriteZero.into()),
        written => Ok(written as u64),
    }
}

enum Appended {
    All,
    /// It is still known which bytes are ours, so they can be taken back.
    Refused(io::Error),
}

/// What other programs append to a file while it is being overwritten.
struct ForeignTail<'a> {
    file: &'a File,
    /// Their bytes from before `passed`, whose place the new content needs.
    held: Vec<u8>,
    passed: u64,
}

impl ForeignTail<'_> {
    /// Lengthens the file by a part of `content`. Setting the length could cut off a line that has just
    /// come, so this appends as the others do, and holds what they have put in between.
    fn append_own(&mut self, content: &File, mut part: Range<u64>) -> io::Result<Appended> {
        let flags = fcntl_getfl(self.file)?;
        fcntl_setfl(self.file, flags | OFlags::APPEND)?;
        let mut outcome = Ok(());
        while outcome.is_ok() && !part.is_empty() {
            match append_chunk(content, &part, self.file) {
                Ok(written) => {
                    self.pass_own(written)?;
                    part.start += written;
                }
                Err(error) => outcome = Err(error),
            }
        }
        fcntl_setfl(self.file, flags)?;
        Ok(match outcome.and_then(|()| self.file.sync_data()) {
            Ok(()) => Appended::All,
            Err(error) => Appended::Refused(error),
        })
    }

    /// Holds what lies before the bytes that we have just appended.
    fn pass_own(&mut self, written: u64) -> io::Result<()> {
        let end = self.file.stream_position()?;
        let Some(between) = (end - written).checked_sub(self.passed) else {
            return Err(io::Error::other("another program has cut it short"));
        };
        let mut theirs = vec![0; between as usize];
        self.file.read_exact_at(&mut theirs, self.passed)?;
        self.held.append(&mut theirs);
        self.passed = end;
        Ok(())
    }

    /// Puts all of their bytes at `offset`, and ends the file after them.
    ///
    /// No call shortens a file only if it has not grown. So the length is set straight after a read that
    /// has found nothing more, which leaves a write only microseconds to come in between.
    fn move_to(&mut self, mut offset: u64) -> io::Result<()> {
        let mut buffer = vec![0; CHUNK as usize];
        self.file.write_all_at(&self.held, offset)?;
        offset += self.held.len() as u64;
        while offset < self.passed {
            let len = self.file.read_at(&mut buffer, self.passed)?;
            if len == 0 {
                return self.file.set_len(offset);
            }
            self.file.write_all_at(&buffer[..len], offset)?;
            offset += len as u64;
            self.passed += len as u64;
        }
        Ok(())
    }
}
