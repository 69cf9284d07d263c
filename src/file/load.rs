//! Reading a file into the store: its head at once, and the rest on workers.
//!
//! The file is read and not mapped, because another program could change mapped text under us.

use super::decode::Decoder;
use super::detect::detect;
use super::stamp::Stamp;
use crate::base::{Error, Progress, Result, fail, memory};
use crate::text::store::Reserved;
use crate::text::{Builder, Format, LineList};
use encoding_rs::{Encoding, UTF_8};
use rustix::fs::{Mode, OFlags};
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileExt, FileTypeExt};
use std::path::Path;
use std::sync::mpsc;

/// How much is read before the first frame. The format is told from these bytes and no others,
/// however the file is read, so that the same bytes always read the same.
pub(super) const HEAD: usize = 1 << 20;
/// The unit in which the rest arrives.
const BLOCK: usize = 8 << 20;
const MOST_READERS: usize = 4;

/// An open file or standard input.
pub struct Source {
    file: File,
    /// `None` for a pipe or a terminal.
    pub stamp: Option<Stamp>,
    /// The bytes taken from the file so far.
    consumed: usize,
    decoder: Decoder,
    format: Format,
    is_exhausted: bool,
}

pub struct Head {
    pub text: LineList,
    pub format: Format,
    pub guessed: bool,
}

impl Source {
    /// `None` if there is no such file. Anything but a regular file that fits in memory is refused.
    pub fn open(path: &Path) -> Result<Option<Self>> {
        let source = Self::open_regardless_of_size(path)?;
        source.as_ref().map_or(Ok(()), Self::ensure_room)?;
        Ok(source)
    }

    pub(super) fn open_regardless_of_size(path: &Path) -> Result<Option<Self>> {
        match path.metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            found => ensure_regular(&found?)?,
        }
        // Without NONBLOCK, a FIFO put there since the check would hang the open.
        let file = File::from(rustix::fs::open(
            path,
            OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC,
            Mode::empty(),
        )?);
        ensure_regular(&file.metadata()?)?;
        Self::new(file).map(Some)
    }

    pub fn standard_input() -> Result<Self> {
        let mut source = Self::new(io::stdin().as_fd().try_clone_to_owned()?.into())?;
        if source.file.stream_position().is_ok_and(|position| position > 0) {
            source.stamp = None;
        }
        source.ensure_room().map(|()| source)
    }

    fn new(file: File) -> Result<Self> {
        let stamp = Some(file.metadata()?).filter(|file| file.is_file()).map(Stamp::from);
        let format = Format::default();
        Ok(Self {
            file,
            stamp,
            consumed: 0,
            decoder: Decoder::new(format),
            format,
            is_exhausted: false,
        })
    }

    pub(super) fn len(&self) -> usize {
        self.stamp.map_or(0, |stamp| stamp.len.try_into().unwrap_or(usize::MAX))
    }

    fn ensure_room(&self) -> Result {
        memory::ensure_room(self.len().saturating_add(self.len() / 200), "it")
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted
    }

    pub fn read_head(
        &mut self,
        chosen: Option<&'static Encoding>,
        progress: &Progress,
    ) -> Result<Head> {
        let mut builder = Builder::default();
        let mut room = reserve(HEAD)?;
        memory::prepare_for_writing(&mut room.bytes_mut()[..self.len().min(HEAD)]);
        let filled = self.fill(room.bytes_mut(), progress)?;
        let head = room.take(filled).publish();
        let (format, guessed) = self.detect(head.bytes(), chosen);
        if is_verbatim(format) {
            self.decoder.feed(b"", false, &mut |_| {});
            builder.push_text(head.slice(super::encode::bom(format).len()..filled));
        } else {
            self.decoder
                .feed(head.bytes(), self.is_exhausted, &mut |part| part.add_to(&mut builder));
        }
        Ok(Head { text: builder.finish(), format, guessed })
    }

    pub(super) fn detect(
        &mut self,
        head: &[u8],
        chosen: Option<&'static Encoding>,
    ) -> (Format, bool) {
        let (format, guessed) = detect(head, self.is_exhausted, chosen);
        (self.format, self.decoder) = (format, Decoder::new(format));
        (format, guessed)
    }

    /// Hands over the rest of the text in order, as it arrives.
    pub fn read_rest(mut self, progress: &Progress, mut deliver: impl FnMut(LineList)) -> Result {
        if is_verbatim(self.format) && !self.is_exhausted && self.has_more_up_to_its_size() {
            self.read_in_parallel(progress, &mut deliver)?;
        }
        let (mut stream_limit, start) = (None, self.consumed.max(self.len()));
        let mut buffer = vec![0; 1 << 20];
        while !self.is_exhausted {
            progress.report(self.consumed, self.len().max(self.consumed * 2))?;
            let filled = self.fill(&mut buffer, progress)?;
            if self.consumed > start + BLOCK {
                stream_limit.get_or_insert_with(StreamLimit::new).check(self.consumed - start)?;
            } else if self.consumed % (64 << 20) < filled {
                // Decoding can triple the size that was checked on opening.
                memory::ensure_room(192 << 20, "decoding more of it")?;
            }
            let mut builder = Builder::default();
            self.decoder
                .feed(&buffer[..filled], self.is_exhausted, &mut |part| part.add_to(&mut builder));
            deliver(builder.finish());
        }
        // A file in /sys states 4096 bytes whatever it holds. One that was cut has a new stamp.
        if self.consumed < self.len() && self.stamp != Some(self.file.metadata()?.into()) {
            fail!("{TRUNCATED}");
        }
        Ok(())
    }

    /// Whether the stated size lies ahead and can be trusted: there is a byte just before it.
    fn has_more_up_to_its_size(&self) -> bool {
        self.len() > self.consumed
            && self.file.read_exact_at(&mut [0], self.len() as u64 - 1).is_ok()
    }

    /// Each reader takes every n-th block, and counts its lines while they are in the cache.
    fn read_in_parallel(
        &mut self,
        progress: &Progress,
        deliver: &mut impl FnMut(LineList),
    ) -> Result {
        let (file, len) = (&self.file, self.len());
        let mut room = reserve(len - self.consumed)?;
        memory::prefer_huge_pages(room.bytes_mut());
        let readers = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_READERS);
        let starts = (self.consumed..len).step_by(BLOCK);
        let mut shares: Vec<Vec<_>> = (0..readers).map(|_| Vec::new()).collect();
        starts
            .clone()
            .enumerate()
            .for_each(|(index, start)| shares[index % readers].push((start, room.take(BLOCK))));
        std::thread::scope(|scope| {
            let mut arrivals = Vec::new();
            for share in shares {
                let (sender, receiver) = mpsc::channel();
                let read_share = move || {
                    share
                        .into_iter()
                        .try_for_each(|(start, room)| sender.send(read_block(file, start, room)))
                        .is_ok()
                };
                std::thread::Builder::new().spawn_scoped(scope, read_share)?;
                arrivals.push(receiver);
            }
            starts.zip(arrivals.iter().cycle()).try_for_each(|(start, arrival)| {
                progress.report(start, len)?;
                arrival.recv().map_err(|_| Error::from("a reader stopped"))?.map(&mut *deliver)
            })
        })?;
        self.consumed = len;
        self.file.seek(SeekFrom::Start(len as u64))?;
        Ok(())
    }

    /// Reads until `buffer` is full or the input ends.
    pub(super) fn fill(&mut self, buffer: &mut [u8], progress: &Progress) -> Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() && !self.is_exhausted {
            progress.check()?;
            match self.file.read(&mut buffer[filled..]) {
                Ok(0) => self.is_exhausted = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
        self.consumed += filled;
        Ok(filled)
    }
}

const TRUNCATED: &str = "another program cut it short while it was being read";

fn read_block(file: &File, start: usize, mut room: Reserved) -> Result<LineList> {
    const FITS_IN_CACHE: usize = 256 << 10;
    let mut builder = Builder::default();
    for start in (start..start + room.bytes_mut().len()).step_by(FITS_IN_CACHE) {
        let mut part = room.take(FITS_IN_CACHE);
        memory::prepare_for_writing(part.bytes_mut());
        match file.read_exact_at(part.bytes_mut(), start as u64) {
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => fail!("{TRUNCATED}"),
            result => result?,
        }
        builder.push_text(part.publish());
    }
    Ok(builder.finish())
}

/// The whole text of a file that must exist.
pub fn read_whole(
    path: &Path,
    chosen: Option<&'static Encoding>,
    progress: &Progress,
) -> Result<Head> {
    let mut source = Source::open(path)?.ok_or("No such file")?;
    let mut head = source.read_head(chosen, progress)?;
    source.read_rest(progress, |more| head.text.append(&more))?;
    Ok(head)
}

/// Bounds input of unknown length, so that an endless one is refused in seconds.
pub(super) struct StreamLimit(usize);

impl StreamLimit {
    pub fn new() -> Self {
        Self((memory::room().bytes / 2).min(2 << 30))
    }

    pub fn check(&self, len: usize) -> Result {
        if len > self.0 {
            fail!(
                "it is longer than the limit of {} for a stream (half the free memory, and at most 2 GiB)",
                memory::size(self.0)
            );
        }
        Ok(())
    }
}

/// Whether the bytes on disk are the text as they are.
fn is_verbatim(format: Format) -> bool {
    format.encoding == UTF_8 && !format.bare_cr
}

fn reserve(len: usize) -> Result<Reserved> {
    Reserved::new(len)
        .ok_or_else(|| Error::Failed(format!("the system refused {} of memory", memory::size(len))))
}

pub(super) fn ensure_regular(file: &std::fs::Metadata) -> Result {
    let what = match file.file_type() {
        kind if kind.is_file() => return Ok(()),
        kind if kind.is_dir() => "a directory",
        kind if kind.is_fifo() => "a FIFO (named pipe)",
        kind if kind.is_socket() => "a socket",
        _ => "a device",
    };
    fail!("it is {what}, not a regular file")
}

#[cfg(test)]
#[test]
fn a_file_that_is_cut_short_while_it_loads_is_reported() {
    let (file, progress) = (tempfile::NamedTempFile::new().unwrap(), &Progress::default());
    std::fs::write(&file, "a\n".repeat(2 * HEAD)).unwrap();
    let mut source = Source::open(file.path()).unwrap().unwrap();
    source.read_head(None, progress).unwrap();
    file.as_file().set_len(2 * HEAD as u64).unwrap();
    assert_eq!(source.read_rest(progress, drop), Err(TRUNCATED.into()));
}
