//! Reading a file again, and storing only what has changed.

use super::decode::{Decoded, Decoder};
use super::encode::bom;
use super::load::{HEAD, Source};
use super::stamp::Stamp;
use crate::base::{Progress, Result, memory};
use crate::text::store::Text;
use crate::text::{Builder, ByteOffset, Format, LineList, spelling};
use encoding_rs::Encoding;
use std::path::Path;

/// What a file held when it was last read or written.
#[derive(Clone, Default)]
pub struct OnDisk {
    /// `None` if there was no file.
    pub stamp: Option<Stamp>,
    pub text: LineList,
    pub format: Format,
    /// The encoding is a guess that the user has not confirmed.
    pub guessed: bool,
}

pub enum Reading {
    /// The content is as it was, whatever has happened to the metadata.
    Same(Stamp),
    Changed(OnDisk),
    Missing,
}

impl OnDisk {
    /// Compares the file with this. The text of a change shares both its unchanged ends.
    pub fn reread(
        &self,
        path: &Path,
        chosen: Option<&'static Encoding>,
        progress: &Progress,
    ) -> Result<Reading> {
        let Some(mut source) = Source::open_regardless_of_size(path)? else {
            return Ok(Reading::Missing);
        };
        let Some(stamp) = source.stamp else { return Ok(Reading::Missing) };
        let mut buffer = vec![0; HEAD];
        let mut filled = source.fill(&mut buffer, progress)?;
        // Plain ASCII fits most encodings, so it is no reason to change from the known one.
        let is_neutral = buffer[..filled].is_ascii()
            && !buffer[..filled].contains(&0)
            && self.format.encoding.is_ascii_compatible();
        let known = is_neutral.then_some(self.format.encoding);
        let (format, guessed) = source.detect(&buffer[..filled], chosen.or(known));
        // A guess must not overrule the format that these very bytes were read or written in.
        if format != self.format
            && chosen.is_none_or(|chosen| chosen == self.format.encoding)
            && buffer[..filled].starts_with(bom(self.format))
            && self.is_content_of(path, progress)?
        {
            return Ok(Reading::Same(stamp));
        }

        let (mut decoder, mut comparison) = (Decoder::new(format), Comparison::new(&self.text));
        let (mut read, mut has_room) = (0, false);
        loop {
            decoder
                .feed(&buffer[..filled], source.is_exhausted(), &mut |part| comparison.take(part));
            read += filled;
            if source.is_exhausted() {
                break;
            }
            if comparison.has_diverged && !std::mem::replace(&mut has_room, true) {
                memory::ensure_room(
                    source.len().saturating_sub(read).saturating_mul(2),
                    "its new text",
                )?;
            }
            progress.report(read, source.len())?;
            filled = source.fill(&mut buffer, progress)?;
        }
        Ok(match comparison.finish() {
            None if format == self.format && self.stamp.is_some() => Reading::Same(stamp),
            text => Reading::Changed(OnDisk {
                stamp: Some(stamp),
                text: text.unwrap_or_else(|| self.text.clone()),
                format,
                guessed,
            }),
        })
    }

    /// Whether the file, read in this format, is this text. It stops at the first difference.
    fn is_content_of(&self, path: &Path, progress: &Progress) -> Result<bool> {
        let (Some(_), Some(mut source)) = (self.stamp, Source::open_regardless_of_size(path)?)
        else {
            return Ok(false);
        };
        let (mut decoder, mut comparison) =
            (Decoder::new(self.format), Comparison::new(&self.text));
        let mut buffer = vec![0; HEAD];
        while !source.is_exhausted() && !comparison.has_diverged {
            let filled = source.fill(&mut buffer, progress)?;
            decoder
                .feed(&buffer[..filled], source.is_exhausted(), &mut |part| comparison.take(part));
        }
        Ok(comparison.is_equal())
    }
}

/// Follows new text along the old while they agree, and holds the rest outside the store.
struct Comparison<'a> {
    old: &'a LineList,
    agreed: ByteOffset,
    has_diverged: bool,
    rest: Vec<u8>,
    /// The spelled characters of `rest`, by their offsets in it.
    spelled: Vec<(usize, Text)>,
}

impl<'a> Comparison<'a> {
    fn new(old: &'a LineList) -> Self {
        Self {
            old,
            agreed: ByteOffset(0),
            has_diverged: false,
            rest: Vec::new(),
            spelled: Vec::new(),
        }
    }

    fn take(&mut self, part: Decoded) {
        let (mut bytes, spelled) = match part {
            Decoded::Plain(bytes) => (bytes, None),
            Decoded::Spelled(text) => (text.bytes(), Some(text)),
        };
        if !self.has_diverged {
            for old in self.old.runs(self.agreed..self.agreed + bytes.len()).pieces() {
                let same = match spelled {
                    Some(new) => {
                        usize::from(old.address() == new.address() && old.len() == new.len())
                            * new.len()
                    }
                    None if spelling::of(old).is_some() => 0,
                    None if bytes.starts_with(old.bytes()) => old.len(),
                    None => {
                        old.bytes().iter().zip(bytes).take_while(|(old, new)| old == new).count()
                    }
                };
                (self.agreed, bytes) = (self.agreed + same, &bytes[same..]);
                if same < old.len() {
                    break;
                }
            }
            self.has_diverged = !bytes.is_empty();
        }
        if self.has_diverged {
            self.spelled.extend(spelled.map(|text| (self.rest.len(), text)));
            self.rest.extend_from_slice(bytes);
        }
    }

    fn is_equal(&self) -> bool {
        !self.has_diverged && self.agreed == self.old.end()
    }

    /// The new text, or `None` if it equals the old.
    fn finish(self) -> Option<LineList> {
        if self.is_equal() {
            return None;
        }
        let shared_end = self.shared_end();
        let mut middle = Builder::default();
        let mut at = 0;
        for &(start, text) in &self.spelled {
            middle.push_bytes(&self.rest[at..start]);
            middle.push_text(text);
            at = start + text.len();
        }
        middle.push_bytes(&self.rest[at..self.rest.len() - shared_end]);
        let (start, end) = (
            self.old.slice(ByteOffset(0)..self.agreed),
            self.old.slice(self.old.end() - shared_end..self.old.end()),
        );
        Some(LineList::concat([&start, &middle.finish(), &end]))
    }

    fn shared_end(&self) -> usize {
        let mut rest =
            &self.rest[self.spelled.last().map_or(0, |&(start, text)| start + text.len())..];
        let old_pieces: Vec<Text> = self.old.runs(self.agreed..self.old.end()).pieces().collect();
        let mut shared = 0;
        for old in old_pieces.into_iter().rev().take_while(|&old| spelling::of(old).is_none()) {
            let same = old
                .bytes()
                .iter()
                .rev()
                .zip(rest.iter().rev())
                .take_while(|(old, new)| old == new)
                .count();
            (shared, rest) = (shared + same, &rest[..rest.len() - same]);
            if same < old.len() {
                break;
            }
        }
        shared
    }
}
