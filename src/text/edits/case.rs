//! Text in upper or lower case.

use super::rewriter::Rewriter;
use crate::text::units::ByteOffset;
use bstr::ByteSlice;

#[derive(Clone, Copy)]
pub enum Case {
    Upper,
    Lower,
}

impl Case {
    /// The name of the command that gives this case.
    pub fn name(self) -> &'static str {
        match self {
            Self::Upper => "upper",
            Self::Lower => "lower",
        }
    }

    /// It converts whole stretches, because `Σ` has a lower case of its own at the end of a word.
    pub fn convert(self, text: &[u8]) -> Vec<u8> {
        let mut converted = Vec::with_capacity(text.len());
        for chunk in ByteSlice::utf8_chunks(text) {
            let valid = match self {
                Self::Upper => chunk.valid().to_uppercase(),
                Self::Lower => chunk.valid().to_lowercase(),
            };
            converted.extend_from_slice(valid.as_bytes());
            converted.extend_from_slice(chunk.invalid());
        }
        converted
    }

    /// Writes `new`, which is `old` converted. `old` lies at `start` in the rewriter's source.
    ///
    /// A character that stays the same is taken from there, so that it keeps its spelling on
    /// disk. ASCII has only one spelling, and is spared the trouble.
    pub fn write(self, new: &[u8], old: &[u8], start: ByteOffset, rewriter: &mut Rewriter) {
        let mut written = 0;
        let mut at = 0;
        for (from, to, character) in if old.is_ascii() { b"" } else { old }.char_indices() {
            let len = match (character, self) {
                ('\0'..='\x7f' | char::REPLACEMENT_CHARACTER, _) => to - from,
                (_, Self::Upper) => character.to_uppercase().map(char::len_utf8).sum(),
                (_, Self::Lower) => character.to_lowercase().map(char::len_utf8).sum(),
            };
            if !character.is_ascii() && new[at..at + len] == old[from..to] {
                rewriter.output.push_bytes(&new[written..at]);
                rewriter.copy(start + from..start + to);
                written = at + len;
            }
            at += len;
        }
        rewriter.output.push_bytes(&new[written..]);
    }
}
