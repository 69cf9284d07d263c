//! Reading only what has been added to the end of a file.

use super::decode::Decoder;
use super::detect::marked;
use super::encode::{LONGEST_CHARACTER, write_encoded};
use super::reread::OnDisk;
use super::source::{HEAD, Source};
use super::stamp::Stamp;
use crate::base::{Progress, Result};
use crate::text::{Builder, ByteOffset, Encoding, Format, LineList, spelling};
use std::fs::File;
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// So much of the old text's start and of its end must still be there.
const SAMPLE: usize = 4 << 10;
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
}

/// The file that is being followed, kept open. Its writer may add to it after it has been renamed away.
#[derive(Clone, Default)]
pub struct Followed(Arc<Mutex<Option<File>>>);

impl Followed {
    /// The file that `seen` is of, if that has grown or is still at `path`, and else the one at `path`.
    fn open(&self, path: &Path, seen: Option<Stamp>) -> Result<Option<Source>> {
        let is_seen = |source: &Source| {
            source.stamp.zip(seen).is_some_and(|(now, seen)| now.is_same_file(seen))
        };
        let (mut kept, named) =
            (self.0.lock().unwrap_or_else(PoisonError::into_inner), Source::open(path)?);
        if let Some(source) = named.as_ref().filter(|it| is_seen(it)) {
            *kept = source.file.try_clone().ok();
            return Ok(named);
        }
        let old = kept.as_ref().and_then(|file| Source::new(file.try_clone().ok()?).ok());
        Ok(old
            .filter(|it| is_seen(it) && seen.is_some_and(|seen| it.len() as u64 > seen.len))
            .or(named))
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
        let (bytes, mut added) =
            (whole_characters(&bytes[..filled], self.format.encoding), Builder::default());
        let (mut decoder, mut rest) = (Decoder::new(Format { bom: false, ..self.format }), bytes);
        while let Some(part) =
            rest.split_off(..rest.len().min(HEAD)).filter(|part| !part.is_empty())
        {
            decoder.feed(part, rest.is_empty(), &mut |part| part.add_to(&mut added));
            progress.check()?;
        }
        let is_renamed = !stamp.is_some_and(|it| it.is_same_file(now));
        if is_renamed && bytes.is_empty() {
            return Ok(if stamp.is_some() { Growth::Replaced } else { Growth::Missing });
        }
        let (stamp, has_more) = (
            now.up_to(seen.len + bytes.len() as u64),
            is_renamed || (filled == MOST_AT_ONCE && !bytes.is_empty()),
        );
        Ok(Growth::Added { text: added.finish(), stamp, has_more })
    }

    /// New bytes cannot be read alone if an earlier escape still holds, or if they finish a character.
    fn needs_its_end_again(&self) -> bool {
        let (text, malformed) = (&self.text, "\u{fffd}".as_bytes());
        let last = text.slice(text.end() - malformed.len()..text.end());
        last.pieces().any(|piece| spelling::of(piece).is_some() && piece.bytes() == malformed)
            || (self.format.encoding == Encoding::ISO_2022_JP && text.is_unterminated())
    }

    /// Whether the first `len` bytes of the file start and end as this text does.
    fn has_its_ends(&self, source: &Source, len: u64, progress: &Progress) -> bool {
        let (text, unmarked) = (&self.text, Format { bom: false, ..self.format });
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
