//! Reading only what has been added to the end of a file.

use super::detect::marked;
use super::reread::OnDisk;
use super::source::{HEAD, Source};
use crate::base::{Progress, Result};
use crate::file::draft::descriptor_path;
use crate::file::encoding::decode::Decoder;
use crate::file::encoding::encode::{LONGEST_CHARACTER, write_encoded};
use crate::file::stamp::Stamp;
use crate::text::store::spelling;
use crate::text::{Builder, ByteOffset, Encoding, Format, LineList};
use std::collections::VecDeque;
use std::fs::{File, Metadata};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// So much of the old text's start and of its end must still be there.
const SAMPLE: usize = 4 << 10;
/// The file that is followed, the one before it, and the one that may follow it.
const MOST_KEPT: usize = 3;
const MOST_AT_ONCE: usize = 16 << 20;
/// A write stamps the file before it lengthens it. This is ample for the one to follow the other.
const WRITE_TIME: Duration = Duration::from_millis(100);

pub enum Growth {
    /// `stamp` is the file's as far as it has now been read.
    Added {
        text: LineList,
        stamp: Stamp,
        has_more: bool,
    },
    /// It has been cut short or rewritten, or is another file.
    Replaced,
    Missing,
    /// The name now leads to an empty file. A log's writer goes on with the old one until it is told.
    EmptySuccessor,
    /// The file from before a rotation has gained text. With its present name, unless it has been deleted.
    OldFileGrows(Option<PathBuf>),
}

/// The last files that have had the followed name, kept open. Their writers may add to them after they
/// have been renamed away.
#[derive(Clone, Default)]
pub struct Followed(Arc<Mutex<VecDeque<File>>>);

impl Followed {
    /// It takes hold of the file at once, since that may be renamed away before the first look.
    pub fn at(path: &Path) -> Self {
        let followed = Self::default();
        if let Ok(Some(source)) = Source::open(path) {
            followed.keep(&source);
        }
        followed
    }

    /// `retired` says how far that file was read.
    pub fn growth_of_old(&self, retired: Stamp) -> Option<Growth> {
        let old = self.kept(retired).filter(|old| old.len() as u64 > retired.len)?;
        let name = descriptor_path(&old.file).read_link().ok();
        let is_its_name =
            |name: &PathBuf| Stamp::of(name).is_some_and(|it| it.is_same_file(retired));
        Some(Growth::OldFileGrows(name.filter(is_its_name)))
    }

    /// The file that `seen` is of, if that has grown or is still at `path`, and else the one at `path`.
    fn open(&self, path: &Path, seen: Option<Stamp>) -> Result<Option<Source>> {
        let named = Source::open(path);
        if let Ok(Some(source)) = &named {
            self.keep(source);
        }
        self.release_deleted(seen);
        let grown = seen.and_then(|seen| self.kept(seen).filter(|old| old.len() as u64 > seen.len));
        grown.map_or(named, |grown| Ok(Some(grown)))
    }

    /// A deleted file takes its room on the disk for as long as it is open.
    fn release_deleted(&self, seen: Option<Stamp>) {
        let is_needed = |found: Metadata| {
            found.nlink() > 0 || seen.is_some_and(|seen| seen.is_same_file(found.into()))
        };
        let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        files.retain(|file| file.metadata().is_ok_and(is_needed));
    }

    fn keep(&self, source: &Source) {
        if source.stamp.is_some_and(|stamp| self.kept(stamp).is_none()) {
            let mut files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            files.extend(source.file.try_clone());
            if files.len() > MOST_KEPT {
                files.pop_front();
            }
        }
    }

    /// It is opened anew, so that a look which has been given up cannot move its place.
    fn kept(&self, stamp: Stamp) -> Option<Source> {
        let files = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let is_it = |file: &&File| file.metadata().is_ok_and(|it| stamp.is_same_file(it.into()));
        let file = files.iter().find(is_it)?;
        Source::new(File::open(descriptor_path(file)).or_else(|_| file.try_clone()).ok()?).ok()
    }
}

impl OnDisk {
    /// `seen` is the stamp of the file when it held just this text.
    ///
    /// A file that has grown, and has also been changed far from both its ends, passes for one that has
    /// only grown. So the stamp that is returned must not spare a save its comparison.
    pub fn growth(
        &self,
        path: &Path,
        followed: &Followed,
        seen: Option<Stamp>,
        progress: &Progress,
    ) -> Result<Growth> {
        let stamp = Stamp::of(path);
        if stamp != seen && stamp.zip(seen).is_some_and(|(now, seen)| now.len == seen.len) {
            std::thread::sleep(WRITE_TIME);
        }
        let Some(mut source) = followed.open(path, seen)? else { return Ok(Growth::Missing) };
        let Some((now, seen)) = source.stamp.zip(seen) else { return Ok(Growth::Replaced) };
        if now == seen {
            return Ok(Growth::Added { text: LineList::new(), stamp: seen, has_more: false });
        } else if !now.is_same_file(seen) && now.len == 0 && !self.text.is_empty() {
            return Ok(Growth::EmptySuccessor);
        } else if !now.is_same_file(seen)
            || now.len <= seen.len
            || self.needs_its_end_again()
            || !self.has_its_ends(&source, seen.len, progress)
        {
            return Ok(Growth::Replaced);
        }
        let mut bytes = vec![0; MOST_AT_ONCE.min((now.len - seen.len) as usize)];
        source.seek(seen.len as usize)?;
        let filled = source.fill(&mut bytes, progress)?;
        if seen.len == 0 && marked(&bytes).is_some() {
            return Ok(Growth::Replaced);
        }
        let bytes = whole_characters(&bytes[..filled], self.format.encoding);
        let mut added = Builder::default();
        let mut decoder = Decoder::new(Format { bom: false, ..self.format });
        let mut rest = bytes;
        while let Some(part) =
            rest.split_off(..rest.len().min(HEAD)).filter(|part| !part.is_empty())
        {
            decoder.feed(part, rest.is_empty(), &mut |part| part.add_to(&mut added));
            progress.check()?;
        }
        let is_renamed = !stamp.is_some_and(|it| it.is_same_file(now));
        if is_renamed && bytes.is_empty() {
            return Ok(match stamp {
                Some(Stamp { len: 0, .. }) => Growth::EmptySuccessor,
                Some(_) => Growth::Replaced,
                None => Growth::Missing,
            });
        }
        let stamp = now.up_to(seen.len + bytes.len() as u64);
        let has_more = is_renamed || (filled == MOST_AT_ONCE && !bytes.is_empty());
        Ok(Growth::Added { text: added.finish(), stamp, has_more })
    }

    /// New bytes cannot be read alone if an earlier escape still holds, or if they finish a character.
    fn needs_its_end_again(&self) -> bool {
        let text = &self.text;
        let malformed = "\u{fffd}".as_bytes();
        let last = text.slice(text.end() - malformed.len()..text.end());
        last.pieces().any(|piece| spelling::of(piece).is_some() && piece.bytes() == malformed)
            || (self.format.encoding == Encoding::ISO_2022_JP && text.is_unterminated())
    }

    /// Whether the first `len` bytes of the file start and end as this text does.
    fn has_its_ends(&self, source: &Source, len: u64, progress: &Progress) -> bool {
        let text = &self.text;
        let unmarked = Format { bom: false, ..self.format };
        let edge = |at: ByteOffset| match self.format.encoding == Encoding::ISO_2022_JP {
            true => text.line_start(text.line_at(at)),
            false => text.character_edge_from(at),
        };
        let ends = [
            (ByteOffset(0)..edge(ByteOffset(SAMPLE)), self.format),
            (edge(text.end() - SAMPLE)..text.end(), unmarked),
        ];
        ends.into_iter().zip([true, false]).all(|((range, format), is_start)| {
            let mut expected = Vec::new();
            let is_written =
                write_encoded(&text.slice(range), format, progress, &mut expected).is_ok();
            let offset = if is_start { 0 } else { len.saturating_sub(expected.len() as u64) };
            let mut found = vec![0; expected.len()];
            is_written && source.file.read_exact_at(&mut found, offset).is_ok() && found == expected
        })
    }
}

/// Leaves out what may be the start of a character. UTF-8 is stored as it is, so its halves can be joined later.
fn whole_characters(bytes: &[u8], encoding: Encoding) -> &[u8] {
    let up_to_last =
        |is_end: fn(&u8) -> bool| bytes.iter().rposition(is_end).map_or(0, |last| last + 1);
    let len = match encoding {
        Encoding::Utf32Le | Encoding::Utf32Be => bytes.len() & !3,
        Encoding::Web(it) if encoding == Encoding::UTF_8 || it.is_single_byte() => bytes.len(),
        _ if encoding.unit_len() == 2 => {
            let (units, _) = bytes.as_chunks::<2>();
            let is_first_half =
                |unit: &&[u8; 2]| unit[usize::from(encoding == Encoding::UTF_16LE)] & 0xfc == 0xd8;
            2 * (units.len() - units.last().iter().filter(|unit| is_first_half(unit)).count())
        }
        _ if encoding == Encoding::ISO_2022_JP => up_to_last(|&byte| byte == b'\n'),
        // In every other encoding, a byte below `0` is a character of its own, so decoding can start after it.
        _ => {
            let sure = up_to_last(|&byte| byte < b'0');
            let mut ends = (sure..=bytes.len()).rev().take(LONGEST_CHARACTER);
            ends.find(|&end| encoding.decode(&bytes[sure..end]).is_some()).unwrap_or(sure)
        }
    };
    &bytes[..len]
}
