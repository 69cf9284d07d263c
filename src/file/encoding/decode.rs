//! From a file's bytes to UTF-8, losing nothing.
//!
//! Each stretch is encoded again as it is decoded. Where that does not give back the bytes on disk,
//! the character is given a [`spelling`].

use super::encode::{LONGEST_CHARACTER, bom, encode_str, swap_line_ends};
use super::iso_2022_jp::{self, EscapedCharacter};
use crate::text::store::Text;
use crate::text::store::spelling::{self, Spelling};
use crate::text::{Builder, Encoding, Format};

const STRETCH: usize = 4096;

pub enum Decoded<'a> {
    Plain(&'a [u8]),
    Spelled(Text),
}

impl Decoded<'_> {
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Plain(bytes) => bytes,
            Self::Spelled(text) => text.bytes(),
        }
    }

    pub fn add_to(self, builder: &mut Builder) {
        match self {
            Self::Plain(bytes) => builder.push_bytes(bytes),
            Self::Spelled(text) => builder.push_text(text),
        }
    }
}

pub struct Decoder {
    format: Format,
    at_start: bool,
    /// Bytes that may be the start of a character whose end has not arrived.
    carried: Vec<u8>,
    encoded_again: Vec<u8>,
    shifting: iso_2022_jp::JisReader,
}

impl Decoder {
    pub fn new(format: Format) -> Self {
        let (carried, encoded_again, shifting) = Default::default();
        Self { format, at_start: true, carried, encoded_again, shifting }
    }

    /// Decodes the next bytes of the file. The first call must be given the whole mark, if any.
    pub fn feed(&mut self, mut bytes: &[u8], is_last: bool, sink: &mut impl FnMut(Decoded)) {
        if std::mem::take(&mut self.at_start) {
            bytes = bytes.strip_prefix(bom(self.format)).unwrap_or(bytes);
        }
        if self.format.encoding == Encoding::UTF_8 {
            return self.emit(bytes, sink);
        }
        let mut input = std::mem::take(&mut self.carried);
        input.extend_from_slice(bytes);
        if self.format.encoding == Encoding::ISO_2022_JP {
            let len = self.decode_shifting(&input, is_last, sink);
            return self.carried = input.split_off(len);
        }
        let kept_back = if is_last { 0 } else { LONGEST_CHARACTER - 1 };
        let mut rest = &input[..];
        while rest.len() > kept_back {
            let stretch = rest.len().min(STRETCH);
            if let Some(len) = self.decode_stretch(&rest[..stretch], sink) {
                rest = &rest[len..];
                continue;
            }
            let stop = kept_back.max(rest.len() - stretch);
            while rest.len() > stop {
                rest = &rest[self.decode_character(rest, sink)..];
            }
        }
        self.carried = rest.to_vec();
    }

    fn decode_shifting(
        &mut self,
        bytes: &[u8],
        is_last: bool,
        sink: &mut impl FnMut(Decoded),
    ) -> usize {
        let mut reader = std::mem::take(&mut self.shifting);
        let mut plain = String::new();
        let len =
            reader.read(bytes, is_last, &mut |EscapedCharacter {
                                                  character,
                                                  spelling,
                                                  is_plain,
                                              }| {
                if is_plain {
                    return plain.push(character);
                }
                self.emit(std::mem::take(&mut plain).as_bytes(), sink);
                sink(self.spelled(character.encode_utf8(&mut [0; 4]), spelling));
            });
        self.emit(plain.as_bytes(), sink);
        self.shifting = reader;
        len
    }

    fn spelled(&self, decoded: &str, on_disk: Vec<u8>) -> Decoded<'static> {
        let spelling = Spelling { encoding: self.format.encoding, on_disk };
        Decoded::Spelled(spelling::spelled(decoded.as_bytes(), spelling))
    }

    /// The quick way, for a stretch that comes back the same. It may leave a cut character.
    fn decode_stretch(&mut self, stretch: &[u8], sink: &mut impl FnMut(Decoded)) -> Option<usize> {
        let lengths = (1..=stretch.len()).rev().take(LONGEST_CHARACTER);
        let (len, decoded) = self.first_decodable(stretch, lengths)?;
        self.comes_back(&decoded, &stretch[..len]).then(|| self.emit(decoded.as_bytes(), sink))?;
        Some(len)
    }

    fn decode_character(&mut self, bytes: &[u8], sink: &mut impl FnMut(Decoded)) -> usize {
        let malformed =
            || (bytes.len().min(self.format.encoding.unit_len()), "\u{fffd}".to_owned());
        let (len, decoded) = self
            .first_decodable(bytes, 1..=bytes.len().min(LONGEST_CHARACTER))
            .unwrap_or_else(malformed);
        if self.comes_back(&decoded, &bytes[..len]) {
            self.emit(decoded.as_bytes(), sink);
        } else {
            sink(self.spelled(&decoded, bytes[..len].to_vec()));
        }
        len
    }

    fn first_decodable(
        &self,
        bytes: &[u8],
        mut lengths: impl Iterator<Item = usize>,
    ) -> Option<(usize, String)> {
        lengths
            .find_map(|len| Some((len, self.format.encoding.decode(&bytes[..len])?.into_owned())))
    }

    fn comes_back(&mut self, decoded: &str, original: &[u8]) -> bool {
        self.encoded_again.clear();
        encode_str(decoded, self.format.encoding, &mut self.encoded_again).is_ok()
            && self.encoded_again == original
    }

    fn emit(&self, bytes: &[u8], sink: &mut impl FnMut(Decoded)) {
        if self.format.bare_cr {
            let mut swapped = bytes.to_vec();
            swap_line_ends(&mut swapped);
            sink(Decoded::Plain(&swapped));
        } else {
            sink(Decoded::Plain(bytes));
        }
    }
}
