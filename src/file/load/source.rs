//! An open file or standard input, read from front to back.

use super::sharing::agreeing;
use crate::base::{Progress, Result, fail};
use crate::file::encoding::decode::Decoder;
use crate::file::stamp::{Stamp, only_owner_may_read};
use crate::text::{ByteOffset, Format, LineList};
use rustix::event::{PollFd, PollFlags, poll};
use rustix::fs::{Mode, OFlags};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::FileTypeExt;
use std::path::Path;
use std::time::{Duration, Instant};

/// How much is read before the first frame. The format is told from these bytes and no others,
/// however the file is read, so that the same bytes always read the same.
pub(super) const HEAD: usize = 1 << 20;

pub struct Source {
    pub(super) file: File,
    /// `None` for a pipe or a terminal.
    pub stamp: Option<Stamp>,
    /// The bytes taken from the file so far.
    consumed: usize,
    is_exhausted: bool,
    /// How long to wait for a pipe to fill a buffer, once it has given something. `None` waits for good.
    pub(super) patience: Option<Duration>,
}

impl Source {
    /// `None` if there is no such file. Anything but a regular file is refused.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        match path.metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            found => ensure_regular(&found?)?,
        }
        // Without NONBLOCK, a FIFO put there since the check would hang the open.
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = match rustix::fs::open(path, flags, Mode::empty()) {
            Err(rustix::io::Errno::NOENT) => return Ok(None),
            opened => File::from(opened?),
        };
        ensure_regular(&file.metadata()?)?;
        Self::new(file).map(Some)
    }

    pub fn standard_input() -> Result<Self> {
        let mut source = Self::new(io::stdin().as_fd().try_clone_to_owned()?.into())?;
        if source.file.stream_position().is_ok_and(|position| position > 0) {
            source.stamp = None;
        }
        Ok(source)
    }

    pub fn inherited_pipe(path: &Path) -> Result<Self> {
        Self::new(File::open(path)?)
    }

    /// As standard input is after `remins - <secret`.
    pub fn is_private_file(&self) -> bool {
        self.file.metadata().is_ok_and(|file| file.is_file() && only_owner_may_read(&file))
    }

    pub(crate) fn new(file: File) -> Result<Self> {
        let stamp = Some(file.metadata()?).filter(|file| file.is_file()).map(Stamp::from);
        Ok(Self { file, stamp, consumed: 0, is_exhausted: false, patience: None })
    }

    /// The length that the file stated when it was opened.
    pub(super) fn len(&self) -> usize {
        self.stamp.map_or(0, |stamp| stamp.len.try_into().unwrap_or(usize::MAX))
    }

    pub(super) fn consumed(&self) -> usize {
        self.consumed
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    /// Whether anything has touched the file since it was opened.
    pub(super) fn has_changed(&self) -> Result<bool> {
        Ok(self.stamp.is_some() && self.stamp != Some(self.file.metadata()?.into()))
    }

    pub(super) fn seek(&mut self, offset: usize) -> Result {
        self.file.seek(SeekFrom::Start(offset as u64))?;
        (self.consumed, self.is_exhausted) = (offset, false);
        Ok(())
    }

    /// Reads until `buffer` is full, the input ends, or patience runs out.
    ///
    /// A file that is growing ends where it did when it was opened, so that the text goes with the stamp.
    /// A file in `/proc` has more than it states, and is read to its real end.
    pub(super) fn fill(&mut self, buffer: &mut [u8], progress: &Progress) -> Result<usize> {
        let mut filled = 0;
        let mut deadline = None;
        while filled < buffer.len()
            && !self.is_exhausted
            && deadline.is_none_or(|it| self.has_more_by(it))
        {
            progress.check()?;
            match self.file.read(&mut buffer[filled..]) {
                Ok(0) => self.is_exhausted = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
            }
            deadline = deadline.or(self.patience.map(|patience| Instant::now() + patience));
        }
        let stated = self.len().saturating_sub(self.consumed);
        if filled > stated
            && self.stamp.is_some()
            && self.file.metadata()?.len() != self.len() as u64
        {
            (filled, self.is_exhausted) = (stated, true);
        }
        self.consumed += filled;
        Ok(filled)
    }

    fn has_more_by(&self, deadline: Instant) -> bool {
        let left =
            deadline.checked_duration_since(Instant::now()).and_then(|it| it.try_into().ok());
        left.is_some_and(|left| {
            poll(&mut [PollFd::new(&self.file, PollFlags::IN)], Some(&left)) != Ok(0)
        })
    }

    /// Whether all that is left to read is `text`. It stops at the first difference.
    pub(super) fn reads_as(
        mut self,
        text: &LineList,
        format: Format,
        progress: &Progress,
    ) -> Result<bool> {
        let mut decoder = Decoder::new(format);
        let mut buffer = vec![0; HEAD];
        let mut agreed = Some(ByteOffset(0));
        while !self.is_exhausted && agreed.is_some() {
            let filled = self.fill(&mut buffer, progress)?;
            decoder.feed(&buffer[..filled], self.is_exhausted, &mut |part| {
                agreed = agreed
                    .filter(|&at| agreeing(text, at, &part) == part.bytes().len())
                    .map(|at| at + part.bytes().len());
            });
        }
        Ok(agreed == Some(text.end()))
    }
}

pub(in crate::file) fn ensure_regular(file: &std::fs::Metadata) -> Result {
    let what = match file.file_type() {
        kind if kind.is_file() => return Ok(()),
        kind if kind.is_dir() => "a directory",
        kind if kind.is_fifo() => "a FIFO (named pipe)",
        kind if kind.is_socket() => "a socket",
        _ => "a device",
    };
    fail!("it is {what}, not a regular file")
}
