//! The characters of JIS X 0208 that Unicode has twice.
//!
//! Japanese input methods and iconv give `〜` (U+301C) for the code that Windows and browsers read as
//! `～` (U+FF5E). We read it as the browsers do. So before a save in a Japanese encoding, the first
//! kind gives way to the second, and the text is then what the file will be read as.

use super::line_tools::rewrite_lines;
use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::selections::DocumentView;
use crate::text::{ByteOffset, Encoding, LineList};
use bstr::ByteSlice;

const TWINS: [(char, &str); 7] = [
    ('\u{301c}', "\u{ff5e}"),
    ('\u{2016}', "\u{2225}"),
    ('\u{2212}', "\u{ff0d}"),
    ('\u{2014}', "\u{2015}"),
    ('\u{a2}', "\u{ffe0}"),
    ('\u{a3}', "\u{ffe1}"),
    ('\u{ac}', "\u{ffe2}"),
];

pub fn is_japanese(encoding: Encoding) -> bool {
    let japanese = [encoding_rs::SHIFT_JIS, encoding_rs::EUC_JP, encoding_rs::ISO_2022_JP];
    japanese.map(Encoding::Web).contains(&encoding)
}

/// The place in `text` of the character that is at `offset` in `respelled`. Twins differ in length.
pub fn offset_before(text: &LineList, respelled: &LineList, offset: ByteOffset) -> ByteOffset {
    let line = respelled.line_at(offset);
    let characters = respelled.bytes(respelled.line_start(line)..offset).chars().count();
    let start = text.line_start(line);
    let bytes = text.bytes(start..start + characters * char::MAX_LEN_UTF8);
    start + bytes.char_indices().take(characters).last().map_or(0, |(_, end, _)| end)
}

pub fn to_japanese_twins(view: DocumentView, progress: &Progress) -> Result<Change> {
    rewrite_lines(view, "convert", vec![view.all_lines()], progress, |line, rewriter| {
        for (start, end, character) in line.bytes(line.content()).char_indices() {
            if let Some((_, twin)) = TWINS.iter().find(|(known, _)| *known == character) {
                rewriter.replace(line.start + start..line.start + end).push_bytes(twin.as_bytes());
            }
        }
    })
}
