//! How text is written on disk.

use super::encoding::Encoding;
use super::line_list::LineList;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::fmt;
use std::sync::LazyLock;

/// What stands between a file's bytes and its line list, which is always UTF-8 divided by `\n`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Format {
    #[serde(serialize_with = "write_name", deserialize_with = "read_name")]
    pub encoding: Encoding,
    pub bom: bool,
    /// Lines end in a bare CR. CR and LF are swapped on the way in and out, which loses nothing.
    pub bare_cr: bool,
}

impl Format {
    /// Whether the bytes on disk, after any byte-order mark, are the text as they are.
    pub fn is_verbatim(self) -> bool {
        self.encoding == Encoding::UTF_8 && !self.bare_cr
    }
}

impl Default for Format {
    fn default() -> Self {
        Self { encoding: Encoding::UTF_8, bom: false, bare_cr: false }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}{}", self.encoding.name(), if self.bom { " BOM" } else { "" })
    }
}

fn write_name<S: Serializer>(encoding: &Encoding, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(encoding.name())
}

fn read_name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Encoding, D::Error> {
    Encoding::named(&String::deserialize(deserializer)?)
        .ok_or(de::Error::custom("unknown encoding"))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Delimiter {
    #[default]
    Lf,
    CrLf,
}

impl Delimiter {
    /// The one that most lines of `text` end in.
    pub fn prevailing(text: &LineList) -> Option<Self> {
        (text.newlines() > 0)
            .then(|| if text.crlfs() * 2 > text.newlines() { Self::CrLf } else { Self::Lf })
    }

    pub fn span(self) -> &'static LineList {
        static SPANS: LazyLock<[LineList; 2]> = LazyLock::new(|| ["\n".into(), "\r\n".into()]);
        &SPANS[self as usize]
    }
}
