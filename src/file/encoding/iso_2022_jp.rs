//! ISO-2022-JP, in which an escape chooses the character set for all the bytes after it.
//!
//! The [`JisWriter`] shifts only when it must, and always by the same escapes. A file may do otherwise.
//! Then the escapes go into the [spelling](crate::text::store::spelling) of the character after them, or at
//! the end of a line of the one before. So each character stands alone, as in any other encoding:
//!
//! ```text
//! on disk   ESC$@ 0! 0" ESC(J ¶
//! text      亜 spelled `ESC$@ 0!`, 唖 spelled `0" ESC(J`, and a plain ¶
//! ```

use encoding_rs::EUC_JP;
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Copy, Default, PartialEq)]
enum JisCharset {
    #[default]
    Ascii,
    /// ASCII, but with `¥` and `‾` for `\` and `~`.
    Roman,
    Kana,
    Kanji,
}

/// The first for each set is the one that is written, and its index is the set's number.
const ESCAPES: [(&[u8; 3], JisCharset); 5] = [
    (b"\x1b(B", JisCharset::Ascii),
    (b"\x1b(J", JisCharset::Roman),
    (b"\x1b(I", JisCharset::Kana),
    (b"\x1b$B", JisCharset::Kanji),
    (b"\x1b$@", JisCharset::Kanji),
];
/// A spelling's first byte is the number of the set that it starts in. This bit of it says that the line
/// may end right after it, with no further escape.
const ENDS_LINE: u8 = 4;
const FIRST_KANA: u32 = 0xff61;

fn escape_at(bytes: &[u8]) -> Option<JisCharset> {
    ESCAPES.iter().find(|(escape, _)| bytes.starts_with(*escape)).map(|&(_, set)| set)
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\r' | '\n')
}

impl JisCharset {
    /// The character at the front of `bytes`, and its length. It is `U+FFFD` if they are malformed.
    fn read(self, bytes: &[u8]) -> (char, usize) {
        let one = |code: u32| (char::from_u32(code).unwrap_or_default(), 1);
        match (self, bytes) {
            (_, [0x1b | 0x80..=0xff, ..]) => one(0xfffd),
            (_, &[byte @ 0..=b' ', ..]) => one(byte.into()),
            (Self::Roman, [b'\\', ..]) => ('¥', 1),
            (Self::Roman, [b'~', ..]) => ('‾', 1),
            (Self::Ascii | Self::Roman, &[byte, ..]) => one(byte.into()),
            (Self::Kana, &[byte @ 0x21..=0x5f, ..]) => one(FIRST_KANA + u32::from(byte - 0x21)),
            (Self::Kanji, &[row @ 0x21..=0x7e, cell @ 0x21..=0x7e, ..]) => {
                let in_euc = [row | 0x80, cell | 0x80];
                (
                    EUC_JP
                        .decode_without_bom_handling(&in_euc)
                        .0
                        .chars()
                        .next()
                        .unwrap_or_default(),
                    2,
                )
            }
            _ => one(0xfffd),
        }
    }

    /// The set and the bytes for a character. It keeps to this set if that will do.
    fn code_of(self, character: char) -> Option<(Self, SmallVec<[u8; 2]>)> {
        let (set, code): (Self, SmallVec<_>) = match character {
            '¥' => (Self::Roman, smallvec![b'\\']),
            '‾' => (Self::Roman, smallvec![b'~']),
            '\\' | '~' => (Self::Ascii, smallvec![character as u8]),
            ..='\x7f' if self == Self::Roman => (self, smallvec![character as u8]),
            ..='\x7f' => (Self::Ascii, smallvec![character as u8]),
            '\u{ff61}'..='\u{ff9f}' => {
                (Self::Kana, smallvec![(u32::from(character) - FIRST_KANA) as u8 + 0x21])
            }
            _ => (
                Self::Kanji,
                EUC_JP
                    .encode(character.encode_utf8(&mut [0; 4]))
                    .0
                    .iter()
                    .map(|byte| byte & 0x7f)
                    .collect(),
            ),
        };
        (character != '\u{fffd}' && set.read(&code) == (character, code.len()))
            .then_some((set, code))
    }
}

#[derive(Clone, Copy, Default)]
pub struct JisWriter {
    set: JisCharset,
    /// The file itself has chosen the set. A writer that has gone to Roman for one `¥` comes straight back.
    is_given: bool,
    may_end_line: bool,
}

impl JisWriter {
    /// Gives the offset of the first character that the encoding lacks.
    pub fn write(&mut self, text: &str, output: &mut Vec<u8>) -> Result<(), usize> {
        text.char_indices()
            .try_for_each(|(at, character)| self.write_one(character, output).ok_or(at))
    }

    fn write_one(&mut self, character: char, output: &mut Vec<u8>) -> Option<()> {
        let (set, code) =
            if self.is_given { self.set } else { JisCharset::Ascii }.code_of(character)?;
        self.may_end_line &= is_line_end(character);
        self.shift(if self.may_end_line { self.set } else { set }, output);
        output.extend(code);
        Some(())
    }

    pub fn write_spelled(&mut self, spelling: &[u8], output: &mut Vec<u8>) {
        let Some((&flags, bytes)) = spelling.split_first() else { return };
        if escape_at(bytes).is_none() {
            self.shift(ESCAPES[usize::from(flags % ENDS_LINE)].1, output);
        }
        output.extend(bytes);
        self.set = bytes.windows(3).rev().find_map(escape_at).unwrap_or(self.set);
        (self.is_given, self.may_end_line) = (true, flags & ENDS_LINE != 0);
    }

    pub fn finish(mut self, output: &mut Vec<u8>) {
        if !(self.may_end_line || (self.set == JisCharset::Roman && self.is_given)) {
            self.shift(JisCharset::Ascii, output);
        }
    }

    fn shift(&mut self, set: JisCharset, output: &mut Vec<u8>) {
        if std::mem::replace(&mut self.set, set) != set {
            output.extend(ESCAPES[set as usize].0);
            self.is_given = false;
        }
    }
}

/// A character with the escapes that go with it.
pub struct EscapedCharacter {
    pub character: char,
    pub spelling: Vec<u8>,
    /// The writer would give these bytes anyway.
    pub is_plain: bool,
}

#[derive(Default)]
pub struct JisReader {
    /// As it would be after writing all the letters so far.
    writer: JisWriter,
    /// It is held back, since escapes may yet be added to it.
    last: Option<EscapedCharacter>,
}

impl JisReader {
    /// Returns how many bytes it has taken. Unless they are the last, it leaves what may be cut short.
    pub fn read(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        sink: &mut impl FnMut(EscapedCharacter),
    ) -> usize {
        let mut start = 0;
        let mut expected = Vec::new();
        loop {
            let mut set = self.writer.set;
            let mut at = start;
            while let Some(next) = escape_at(&bytes[at..]) {
                (set, at) = (next, at + 3);
            }
            let next = (at < bytes.len()).then(|| set.read(&bytes[at..]));
            if !is_last && bytes.len() - at < 3 && next.is_none_or(|(it, _)| !is_line_end(it)) {
                return start;
            }
            let end = at + next.map_or(0, |(_, len)| len);
            let mut writer = self.writer;
            expected.clear();
            match next {
                Some((character, _)) => _ = writer.write_one(character, &mut expected),
                None => writer.finish(&mut expected),
            }
            let is_plain = expected == bytes[start..end];
            if !is_plain && next.is_none_or(|(character, _)| is_line_end(character)) {
                self.end_line(&bytes[start..at]);
                (self.writer, start) = (JisWriter { set, is_given: true, may_end_line: true }, at);
                continue;
            }
            self.last.take().into_iter().for_each(&mut *sink);
            let Some((character, _)) = next else { return end };
            let spelling = [&[self.writer.set as u8], &bytes[start..end]].concat();
            match (EscapedCharacter { character, spelling, is_plain }) {
                letter if is_line_end(character) => sink(letter),
                letter => self.last = Some(letter),
            }
            (self.writer, start) = (
                if is_plain {
                    writer
                } else {
                    JisWriter { set, is_given: true, may_end_line: false }
                },
                end,
            );
        }
    }

    /// In a line that has nothing but escapes, `U+FFFD` stands for them.
    fn end_line(&mut self, escapes: &[u8]) {
        let stand_in = EscapedCharacter {
            character: '\u{fffd}',
            spelling: vec![self.writer.set as u8],
            is_plain: false,
        };
        let last = self.last.get_or_insert(stand_in);
        last.spelling[0] |= ENDS_LINE;
        last.spelling.extend(escapes);
        last.is_plain = false;
    }
}
