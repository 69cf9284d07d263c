//! Reading only what has been added to the end of a file.

use super::decode::Decoder;
use super::encode::{is_utf16, write_encoded};
use super::reread::OnDisk;
use super::source::{HEAD, Source};
use super::stamp::Stamp;
use crate::base::{Progress, Result};
use crate::text::{Builder, ByteOffset, Format, LineList};
use encoding_rs::{Encoding, UTF_8, UTF_16LE};
use std::os::unix::fs::FileExt;
use std::path::Path;
use std::time::Duration;

/// So much of the old text's start and of its end must still be there.
const SAMPLE: usize = 4 << 10;
/// A write stamps the file before it lengthens it. This is ample for the one to follow the other.
const WRITE_TIME: Duration = Duration::from_millis(100);

pub enum Growth {
    /// The new text, and the stamp of the file as far as it has now been read.
    Added(LineList, Stamp),
    /// It has been cut short or rewritten, or is another file.
    Replaced,
    Missing,
}

impl Growth {
    pub const MOST_AT_ONCE: usize = 16 << 20;
}

impl OnDisk {
    /// `seen` is the stamp of the file when it held just this text.
    ///
    /// A file that has grown, and has also been changed far from both its ends, passes for one that has
    /// only grown. So the stamp that is returned must not spare a save its comparison.
    pub fn growth(&self, path: &Path, seen: Option<Stamp>, progress: &Progress) -> Result<Growth> {
        let stamp = Stamp::of(path);
        if stamp != seen && stamp.zip(seen).is_some_and(|(now, seen)| now.len == seen.len) {
            std::thread::sleep(WRITE_TIME);
        }
        let Some(mut source) = Source::open(path)? else { return Ok(Growth::Missing) };
        let Some((now, seen)) = source.stamp.zip(seen) else { return Ok(Growth::Replaced) };
        if now == seen {
            return Ok(Growth::Added(LineList::new(), seen));
        } else if !now.is_same_file(seen)
            || now.len <= seen.len
            || !self.has_its_ends(&source, seen.len, progress)
        {
            return Ok(Growth::Replaced);
        }
        let mut bytes = vec![0; Growth::MOST_AT_ONCE.min((now.len - seen.len) as usize)];
        source.seek(seen.len as usize)?;
        let filled = source.fill(&mut bytes, progress)?;
        if seen.len == 0 && Encoding::for_bom(&bytes).is_some() {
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
        Ok(Growth::Added(added.finish(), now.up_to(seen.len + bytes.len() as u64)))
    }

    /// Whether the first `len` bytes of the file start and end as this text does.
    fn has_its_ends(&self, source: &Source, len: u64, progress: &Progress) -> bool {
        let (text, unmarked) = (&self.text, Format { bom: false, ..self.format });
        let is_between = |&at: &ByteOffset| text.byte(at).is_none_or(|byte| byte & 0xc0 != 0x80);
        let edge = |at: ByteOffset| (0..4).map(|on| at + on).find(is_between).unwrap_or(at);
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
fn whole_characters<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> &'a [u8] {
    let len = if encoding == UTF_8 || encoding.is_single_byte() {
        bytes.len()
    } else if is_utf16(encoding) {
        let (units, _) = bytes.as_chunks::<2>();
        let is_first_half =
            |unit: &&[u8; 2]| unit[usize::from(encoding == UTF_16LE)] & 0xfc == 0xd8;
        2 * (units.len() - units.last().iter().filter(|unit| is_first_half(unit)).count())
    } else {
        // In every other encoding, a byte below `0` is a character of its own.
        bytes.iter().rposition(|&byte| byte < b'0').map_or(0, |last| last + 1)
    };
    &bytes[..len]
}
