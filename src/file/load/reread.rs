//! Reading a file again, and storing only what has changed.

use super::detect::{detect, is_iso_2022_jp};
use super::sharing::Sharing;
use super::source::{HEAD, Source};
use crate::base::{Progress, Result};
use crate::file::encoding::decode::Decoder;
use crate::file::encoding::encode::bom;
use crate::file::stamp::Stamp;
use crate::text::{Encoding, Format, LineList};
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
    /// Compares the file with this. The text of a change shares its unchanged stretches.
    pub fn reread(
        &self,
        path: &Path,
        chosen: Option<Encoding>,
        is_followed: bool,
        progress: &Progress,
    ) -> Result<Reading> {
        let Some(mut source) = Source::open(path)? else {
            return Ok(Reading::Missing);
        };
        let Some(stamp) = source.stamp else { return Ok(Reading::Missing) };
        let mut buffer = vec![0; HEAD];
        let mut filled = source.fill(&mut buffer, progress)?;
        // Plain ASCII fits most encodings, so it is no reason to change. A followed file that has been
        // emptied will go on in its old encoding, whichever that is.
        let is_neutral = buffer[..filled].is_ascii()
            && !buffer[..filled].contains(&0)
            && (self.format.encoding.unit_len() == 1 || (is_followed && filled == 0))
            && !is_iso_2022_jp(&buffer[..filled]);
        let known = is_neutral.then_some(self.format.encoding);
        let is_whole = source.is_exhausted() && !is_followed;
        let (format, guessed) = detect(&buffer[..filled], is_whole, chosen.or(known));
        // A guess must not overrule the format that these very bytes were read or written in.
        if format != self.format
            && chosen.is_none_or(|chosen| chosen == self.format.encoding)
            && buffer[..filled].starts_with(bom(self.format))
            && self.is_content_of(path, progress)?
        {
            return Ok(Reading::Same(stamp));
        }

        let mut decoder = Decoder::new(format);
        let mut sharing = Sharing::new(&self.text);
        loop {
            decoder.feed(&buffer[..filled], source.is_exhausted(), &mut |part| sharing.take(part));
            if source.is_exhausted() {
                break;
            }
            progress.report(source.consumed(), source.len())?;
            filled = source.fill(&mut buffer, progress)?;
        }
        Ok(match sharing.finish() {
            None if format == self.format && self.stamp.is_some() => Reading::Same(stamp),
            text => Reading::Changed(OnDisk {
                stamp: Some(stamp),
                text: text.unwrap_or_else(|| self.text.clone()),
                format,
                guessed,
            }),
        })
    }

    /// Whether the file, read in this format, is this text.
    fn is_content_of(&self, path: &Path, progress: &Progress) -> Result<bool> {
        match (self.stamp, Source::open(path)?) {
            (Some(_), Some(source)) => source.reads_as(&self.text, self.format, progress),
            _ => Ok(false),
        }
    }
}
