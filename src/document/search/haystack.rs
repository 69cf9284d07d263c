//! A stretch of the text as a pattern sees it.
//!
//! A regular expression knows characters. It does not know that a CRLF is one delimiter, or that a
//! byte which is not UTF-8 fills a cell like any letter. Rewriting the pattern cannot teach it so:
//! `\s\s` would still take the two halves of a CRLF, and a class of bad bytes would take the half
//! of an `é`. So the text is rewritten instead, and matches are mapped back:
//!
//! ```text
//! text       a  CR LF  FF        b
//! offset     0  1  2   3         4
//! haystack   a  LF     U+10FFFF  b
//! index      0  1      2         6
//! ```
//!
//! This costs a copy, which is made only if the stretch holds something to rewrite and the pattern
//! could tell the difference.

use super::effort::Effort;
use crate::base::{Result, memory};
use crate::text::{ByteOffset, is_continuation};
use encoding_rs::Encoding;
use memchr::memmem;
use std::borrow::Cow;
use std::ops::Range;

/// Which rewritings a pattern needs.
#[derive(Clone, Copy)]
pub(super) struct Rewritings {
    /// Each CRLF is an LF.
    pub folds_crlf: bool,
    /// Each byte that is not UTF-8 is its [`stand_in`].
    pub replaces_bad_bytes: bool,
}

/// The private-use character that a pattern sees in the place of a bad byte.
pub(super) fn stand_in(byte: u8) -> char {
    char::from_u32(0x10_ff00 + u32::from(byte)).unwrap_or(char::MAX)
}

pub(super) struct Haystack<'a> {
    bytes: Cow<'a, [u8]>,
    start: ByteOffset,
    /// The index and the offset just after each rewriting. From there on the two advance together.
    seams: Vec<(usize, ByteOffset)>,
}

impl<'a> Haystack<'a> {
    /// `text` lies at `start` in the file.
    pub fn new(
        text: Cow<'a, [u8]>,
        start: ByteOffset,
        reading: Rewritings,
        effort: &Effort,
    ) -> Result<Self> {
        let is_rewritten = (reading.folds_crlf && memmem::find(&text, b"\r\n").is_some())
            || (reading.replaces_bad_bytes && Encoding::utf8_valid_up_to(&text) < text.len());
        if !is_rewritten {
            return Ok(Self { bytes: text, start, seams: Vec::new() });
        }
        memory::ensure_room(text.len(), "Searching across lines")?;
        let mut bytes = Vec::with_capacity(text.len());
        let mut seams = Vec::new();
        let mut push = |kept: &[u8], substitute: &[u8], read_up_to: usize| {
            bytes.extend_from_slice(kept);
            bytes.extend_from_slice(substitute);
            seams.push((bytes.len(), start + read_up_to));
            if seams.len().is_multiple_of(1 << 20) {
                memory::ensure_room(size_of_val(&seams[..]), "Searching across lines")?;
            }
            effort.progress.check()
        };
        let mut read = 0;
        let crlf = memmem::Finder::new(b"\r\n");
        while read < text.len() {
            let valid_end = match reading.replaces_bad_bytes {
                true => read + Encoding::utf8_valid_up_to(&text[read..]),
                false => text.len(),
            };
            while reading.folds_crlf
                && let Some(len) = crlf.find(&text[read..valid_end])
            {
                let line = &text[read..read + len];
                read += len + 2;
                match line.strip_suffix(b"\r") {
                    // A stray CR would make a new CRLF with the LF, so it is seen as another blank.
                    Some(line) => push(line, b"\x0b\n", read)?,
                    None => push(line, b"\n", read)?,
                }
            }
            let bad = text.get(valid_end).map(|&byte| stand_in(byte));
            let kept = &text[read..valid_end];
            let buffer = &mut [0; 4];
            read = valid_end + usize::from(bad.is_some());
            push(kept, bad.map_or(&[], |bad| bad.encode_utf8(buffer).as_bytes()), read)?;
        }
        Ok(Self { bytes: Cow::Owned(bytes), start, seams })
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Where a span of the haystack lies in the file.
    #[inline]
    pub fn range_of(&self, span: Range<usize>) -> Range<ByteOffset> {
        self.offset_of(span.start)..self.offset_of(span.end)
    }

    #[inline]
    fn offset_of(&self, index: usize) -> ByteOffset {
        let (seam_index, seam_offset) = self.last_seam(|&(seam, _)| seam <= index);
        seam_offset + (index - seam_index)
    }

    /// An offset inside a folded CRLF gives the index after it.
    pub fn index_of(&self, offset: ByteOffset) -> usize {
        let (seam_index, seam_offset) = self.last_seam(|&(_, seam)| seam <= offset);
        seam_index.saturating_add(offset - seam_offset).min(self.bytes.len())
    }

    #[inline]
    fn last_seam(&self, is_passed: impl Fn(&(usize, ByteOffset)) -> bool) -> (usize, ByteOffset) {
        let passed = self.seams.partition_point(is_passed);
        self.seams[..passed].last().copied().unwrap_or((0, self.start))
    }

    pub fn is_inside_crlf(&self, index: usize) -> bool {
        self.bytes.get(index) == Some(&b'\n') && self.bytes[..index].ends_with(b"\r")
    }

    /// Whether `index` parts the bytes of a valid character.
    pub fn is_inside_character(&self, index: usize) -> bool {
        let spans_index = |start: usize| match bstr::decode_utf8(&self.bytes[start..]) {
            (Some(_), len) => start + len > index,
            (None, _) => false,
        };
        self.bytes.get(index).is_some_and(|&byte| is_continuation(byte))
            && (index.saturating_sub(3)..index).any(spans_index)
    }
}
