//! Reading a file into the store: its head at once, and the rest on workers.
//!
//! The file is read and not mapped, because another program could change mapped text under us. One that
//! is too large for memory is cloned or copied to an overflow file, and that is mapped.

pub mod detect;
pub mod excerpt;
pub mod growth;
pub mod readings;
pub mod reread;
mod sharing;
pub mod skim;
pub mod source;

use super::encoding::decode::Decoder;
use super::stamp::is_private;
use crate::base::overflow::OverflowFile;
use crate::base::{Error, Progress, Result, fail, memory};
use crate::text::store::paging::{self, Owner};
use crate::text::store::{Addresses, Reserved, ReservedOnDisk};
use crate::text::{Builder, Encoding, Format, LineList};
use detect::detect;
use source::{HEAD, Source};
use std::fs::File;
use std::io::ErrorKind;
use std::ops::Range;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::mpsc;
use std::time::Duration;

/// The unit in which the rest arrives.
const BLOCK: usize = 8 << 20;
const MOST_READERS: usize = 4;
const FITS_IN_CACHE: usize = 256 << 10;
/// How long a pipe is given to fill a buffer: the first, which tells the format, and each later one.
const PATIENCE: [Duration; 2] = [Duration::from_millis(200), Duration::from_millis(25)];
const TRUNCATED: &str = "another program cut it short while it was being read";

pub struct Loader {
    pub source: Source,
    /// More may be coming, so the end of what is there says nothing about the format. A pipe's text is
    /// handed over as it arrives.
    pub is_live: bool,
    owner: Owner,
    /// For all that follows the head.
    addresses: Addresses,
    head: Head,
    decoder: Decoder,
}

#[derive(Clone, Default)]
pub struct Head {
    pub text: LineList,
    pub format: Format,
    pub guessed: bool,
}

/// More of the text.
pub struct LoadedPart {
    pub text: LineList,
    /// It is all that a pipe has to give for now.
    pub has_caught_up: bool,
}

impl Loader {
    pub fn new(source: Source, is_private: bool) -> Result<Self> {
        Ok(Self {
            addresses: Addresses::reserve(source.len().max(HEAD))?,
            source,
            is_live: false,
            owner: if is_private { Owner::PrivateFile } else { Owner::PublicFile },
            head: Head::default(),
            decoder: Decoder::new(Format::default()),
        })
    }

    pub fn read_head(&mut self, chosen: Option<Encoding>, progress: &Progress) -> Result<Head> {
        let source = &mut self.source;
        let mut builder = Builder::default();
        let mut room = self.addresses.take(HEAD).in_memory(self.owner)?;
        memory::prepare_for_writing(&mut room.bytes_mut()[..source.len().min(HEAD)]);
        source.patience = (self.is_live && source.stamp.is_none()).then_some(PATIENCE[0]);
        let filled = source.fill(room.bytes_mut(), progress)?;
        let head = room.take(filled).publish();
        let is_whole = source.is_exhausted() && !(self.is_live && source.stamp.is_some());
        let (format, guessed) = detect(head.bytes(), is_whole, chosen);
        self.decoder = Decoder::new(format);
        if format.is_verbatim() {
            self.decoder.feed(b"", false, &mut |_| {});
            builder.push_text(head.slice(super::encoding::encode::bom(format).len()..filled));
        } else {
            self.decoder
                .feed(head.bytes(), source.is_exhausted(), &mut |part| part.add_to(&mut builder));
        }
        self.head = Head { text: builder.finish(), format, guessed };
        Ok(self.head.clone())
    }

    /// Whether the head is short only because a pipe has no more for now.
    pub fn has_caught_up(&self) -> bool {
        self.source.consumed() < HEAD && !self.source.is_exhausted()
    }

    /// Hands over the rest of the text in order, as it arrives.
    pub fn read_rest(mut self, progress: &Progress, mut deliver: impl FnMut(LoadedPart)) -> Result {
        let mut whole = self.head.text.clone();
        let mut deliver = |part: LoadedPart| {
            whole.append(&part.text);
            deliver(part)
        };
        if self.head.format.is_verbatim()
            && !self.source.is_exhausted()
            && self.has_more_up_to_its_size()
        {
            self.read_in_parallel(progress, &mut deliver)?;
        }
        self.read_in_order(progress, &mut deliver)?;
        // A log that has only grown is as good as before. Anything else may have given us a mixture.
        let mut source = self.source;
        if !source.has_changed()? {
            return Ok(());
        } else if source.consumed() < source.len() {
            fail!("{TRUNCATED}");
        }
        source.seek(0)?;
        match source.reads_as(&whole, self.head.format, progress)? {
            true => Ok(()),
            false => fail!("another program changed it while it was being read"),
        }
    }

    /// For a pipe, and for text that must be decoded.
    fn read_in_order(
        &mut self,
        progress: &Progress,
        deliver: &mut impl FnMut(LoadedPart),
    ) -> Result {
        let source = &mut self.source;
        let mut buffer = vec![0; HEAD];
        let mut limit = None;
        source.patience = source.patience.and(Some(PATIENCE[1]));
        let stated = source.len().saturating_sub(source.consumed());
        if !source.is_exhausted()
            && !paging::admits(stated)
            && memory::ensure_room(stated, "it").is_err()
        {
            OverflowFile::new(stated)?.ensure_room()?;
        }
        while !source.is_exhausted() {
            progress.report(source.consumed(), source.len().max(source.consumed() * 2))?;
            let filled = source.fill(&mut buffer, progress)?;
            let unstated = source.consumed().saturating_sub(source.len());
            if unstated > BLOCK && unstated > *limit.get_or_insert_with(stream_limit) {
                OverflowFile::new(source.consumed())?;
                fail!(
                    "it is longer than the limit of {} for a stream (half the free memory and disk)",
                    memory::size(limit.unwrap_or(0))
                );
            }
            let mut builder = Builder::default();
            self.decoder.feed(&buffer[..filled], source.is_exhausted(), &mut |part| {
                part.add_to(&mut builder)
            });
            deliver(LoadedPart {
                text: builder.finish(),
                has_caught_up: filled < HEAD && !source.is_exhausted(),
            });
        }
        Ok(())
    }

    /// Whether the stated size lies ahead and can be trusted: there is a byte just before it.
    fn has_more_up_to_its_size(&self) -> bool {
        let source = &self.source;
        let len = self.source.len();
        len > source.consumed() && source.file.read_exact_at(&mut [0], len as u64 - 1).is_ok()
    }

    /// Room for all that follows the head. Past the budget it is on disk, unless the text is a secret
    /// or the disk is full, and memory will do.
    fn room_for_rest(&mut self) -> Result<Destination> {
        let len = self.source.len();
        let addresses = self.addresses.take(usize::MAX);
        let fits = || memory::ensure_room(len + len / 50, "it").is_ok();
        if paging::admits(len - HEAD) || (self.owner == Owner::PrivateFile && fits()) {
            return addresses.in_memory(self.owner).map(Destination::InMemory);
        }
        let prepared = OverflowFile::new(len).and_then(|it| {
            let is_clone = rustix::fs::ioctl_ficlone(&it.file, &self.source.file).is_ok();
            match is_clone {
                true if it.file.metadata()?.len() < len as u64 => fail!("{TRUNCATED}"),
                true => Ok((it, is_clone)),
                false => it.ensure_room().and(Ok((it, is_clone))),
            }
        });
        match prepared {
            Ok((file, is_clone)) => {
                Ok(Destination::OnDisk { room: addresses.on_disk(file, HEAD)?, is_clone })
            }
            Err(Error::NoRoom(_)) if fits() => {
                addresses.in_memory(self.owner).map(Destination::InMemory)
            }
            Err(error) => Err(error),
        }
    }

    /// Each reader takes every n-th block, and counts its lines while they are in the cache.
    fn read_in_parallel(
        &mut self,
        progress: &Progress,
        deliver: &mut impl FnMut(LoadedPart),
    ) -> Result {
        let mut room = self.room_for_rest()?;
        let file = &self.source.file;
        let len = self.source.len();
        let readers = std::thread::available_parallelism().map_or(1, usize::from).min(MOST_READERS);
        let starts = (HEAD..len).step_by(BLOCK);
        let mut shares: Vec<Vec<_>> = (0..readers).map(|_| Vec::new()).collect();
        for (index, start) in starts.clone().enumerate() {
            shares[index % readers].push((start, room.take(BLOCK)));
        }
        std::thread::scope(|scope| {
            let mut arrivals = Vec::new();
            for share in shares {
                let (sender, receiver) = mpsc::channel();
                let read_share = move || {
                    share
                        .into_iter()
                        .try_for_each(|(start, room)| sender.send(room.read(file, start)))
                        .is_ok()
                };
                std::thread::Builder::new().spawn_scoped(scope, read_share)?;
                arrivals.push(receiver);
            }
            starts.zip(arrivals.iter().cycle()).try_for_each(|(start, arrival)| {
                progress.report(start, len)?;
                let text = arrival.recv().map_err(|_| Error::from("a reader stopped"))?;
                text.map(|text| deliver(LoadedPart { text, has_caught_up: false }))
            })
        })?;
        self.source.seek(len)
    }
}

enum Destination {
    InMemory(Reserved),
    /// A clone has the text in it already.
    OnDisk {
        room: ReservedOnDisk,
        is_clone: bool,
    },
}

impl Destination {
    fn take(&mut self, len: usize) -> Self {
        match self {
            Self::InMemory(room) => Self::InMemory(room.take(len)),
            Self::OnDisk { room, is_clone } => {
                Self::OnDisk { room: room.take(len), is_clone: *is_clone }
            }
        }
    }

    /// Fills it from `start` of the file.
    fn read(self, file: &File, start: usize) -> Result<LineList> {
        let mut builder = Builder::default();
        match self {
            Self::InMemory(mut room) => {
                for start in (start..start + room.bytes_mut().len()).step_by(FITS_IN_CACHE) {
                    let mut part = room.take(FITS_IN_CACHE);
                    memory::prepare_for_writing(part.bytes_mut());
                    read_exactly(file, part.bytes_mut(), start)?;
                    builder.push_text(part.publish());
                }
            }
            Self::OnDisk { room, is_clone: true } => {
                builder.push_text(room.publish(|_, _| Ok(()))?)
            }
            Self::OnDisk { room, .. } => {
                builder.push_text(room.publish(|to, range| copy(file, to, range))?)
            }
        }
        Ok(builder.finish())
    }
}

fn read_exactly(file: &File, buffer: &mut [u8], offset: usize) -> Result {
    match file.read_exact_at(buffer, offset as u64) {
        Err(error) if error.kind() == ErrorKind::UnexpectedEof => fail!("{TRUNCATED}"),
        result => Ok(result?),
    }
}

/// Copies a range to the same place in another file. The kernel does it alone, unless they are on
/// different file systems or something is wrong. Then doing it by hand shows which of the two is at fault.
fn copy(from: &File, to: &OverflowFile, range: Range<usize>) -> Result {
    let mut done = range.start as u64;
    let mut written = range.start as u64;
    let end = range.end as u64;
    while let left @ 1.. = (end - done) as usize
        && let Ok(1..) =
            rustix::fs::copy_file_range(from, Some(&mut done), &to.file, Some(&mut written), left)
    {
    }
    let mut buffer = Vec::new();
    for start in (done as usize..range.end).step_by(FITS_IN_CACHE) {
        buffer.resize(FITS_IN_CACHE.min(range.end - start), 0);
        read_exactly(from, &mut buffer, start)?;
        to.file.write_all_at(&buffer, start as u64).map_err(|error| to.explain(error))?;
    }
    Ok(())
}

/// Bounds input of unknown length, so that an endless one does not fill the machine.
fn stream_limit() -> usize {
    memory::room().bytes / 2 + OverflowFile::new(0).map_or(0, |it| it.room() / 2)
}

/// The whole text of a file that must exist.
pub fn read_whole(path: &Path, chosen: Option<Encoding>, progress: &Progress) -> Result<Head> {
    let mut loader = Loader::new(Source::open(path)?.ok_or("No such file")?, is_private(path))?;
    let mut head = loader.read_head(chosen, progress)?;
    loader.read_rest(progress, |more| head.text.append(&more.text))?;
    Ok(head)
}

#[cfg(test)]
#[test]
fn a_file_that_changes_while_it_loads_is_reported_unless_it_has_only_grown() {
    let text = "a\n".repeat(2 * HEAD);
    let progress = &Progress::default();
    let load = |meddle: &dyn Fn(&File)| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &text).unwrap();
        let mut loader = Loader::new(Source::open(file.path()).unwrap().unwrap(), false).unwrap();
        let mut len = loader.read_head(None, progress).unwrap().text.len();
        meddle(file.as_file());
        loader.read_rest(progress, |part| len += part.text.len()).map(|()| len)
    };
    let grow = |file: &File| file.write_all_at(b"more\n", text.len() as u64).unwrap();
    assert_eq!(load(&|file| file.set_len(2 * HEAD as u64).unwrap()), Err(TRUNCATED.into()));
    assert_eq!(load(&grow), Ok(text.len()));
    let rewritten =
        load(&|file| file.write_all_at(&text.repeat(2).replace('a', "b").into_bytes(), 0).unwrap());
    assert_eq!(rewritten, Err("another program changed it while it was being read".into()));
}
