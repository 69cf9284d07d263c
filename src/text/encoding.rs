//! The encodings that a file may have: those of the web, and UTF-32.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Web(&'static encoding_rs::Encoding),
    Utf32Le,
    Utf32Be,
}

impl Encoding {
    pub const UTF_8: Self = Self::Web(&encoding_rs::UTF_8_INIT);
    pub const UTF_16LE: Self = Self::Web(&encoding_rs::UTF_16LE_INIT);
    pub const UTF_16BE: Self = Self::Web(&encoding_rs::UTF_16BE_INIT);
    pub const ISO_2022_JP: Self = Self::Web(&encoding_rs::ISO_2022_JP_INIT);

    pub fn named(label: &str) -> Option<Self> {
        match &*label.to_lowercase() {
            "utf-32" | "utf-32le" => Some(Self::Utf32Le),
            "utf-32be" => Some(Self::Utf32Be),
            _ => encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()).map(Self::Web),
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Web(encoding) => encoding.name(),
            Self::Utf32Le => "UTF-32LE",
            Self::Utf32Be => "UTF-32BE",
        }
    }

    /// The bytes of an ASCII character.
    pub fn unit_len(self) -> usize {
        match self {
            Self::Web(_) => 1 + usize::from([Self::UTF_16LE, Self::UTF_16BE].contains(&self)),
            Self::Utf32Le | Self::Utf32Be => 4,
        }
    }

    /// Empty for an encoding that has none.
    pub fn byte_order_mark(self) -> &'static [u8] {
        match self {
            Self::Utf32Le => b"\xff\xfe\0\0",
            Self::Utf32Be => b"\0\0\xfe\xff",
            _ if self == Self::UTF_16LE => b"\xff\xfe",
            _ if self == Self::UTF_16BE => b"\xfe\xff",
            _ if self == Self::UTF_8 => b"\xef\xbb\xbf",
            Self::Web(_) => b"",
        }
    }

    /// `None` if any of the bytes are malformed.
    pub fn decode(self, bytes: &[u8]) -> Option<Cow<'_, str>> {
        let value_of = match self {
            Self::Web(it) => return it.decode_without_bom_handling_and_without_replacement(bytes),
            Self::Utf32Le => u32::from_le_bytes,
            Self::Utf32Be => u32::from_be_bytes,
        };
        let (units, []) = bytes.as_chunks() else { return None };
        units.iter().map(|&unit| char::from_u32(value_of(unit))).collect()
    }
}
