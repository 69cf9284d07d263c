//! How one file writes its fields.

use std::borrow::Cow;
use std::fmt;

/// One character, as its bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Separator {
    bytes: [u8; 4],
    len: usize,
}

impl Separator {
    pub const COMMA: Self = Self::of(',');
    pub const SEMICOLON: Self = Self::of(';');
    pub const TAB: Self = Self::of('\t');
    pub const PIPE: Self = Self::of('|');
    pub const SPACE: Self = Self::of(' ');
    const NAMES: [(&str, Self); 5] = [
        ("comma", Self::COMMA),
        ("semicolon", Self::SEMICOLON),
        ("tab", Self::TAB),
        ("pipe", Self::PIPE),
        ("space", Self::SPACE),
    ];

    pub const fn of(character: char) -> Self {
        let mut bytes = [0; 4];
        let len = character.encode_utf8(&mut bytes).len();
        Self { bytes, len }
    }

    /// From a name such as `tab`, or from the character itself.
    pub fn named(word: &str) -> Option<Self> {
        let word = if word == "\\t" { "tab" } else { word };
        let named = Self::NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        let character = word.parse().ok().filter(|it| !matches!(it, '"' | '\r' | '\n' | '\0'));
        named.map(|&(_, separator)| separator).or(character.map(Self::of))
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl fmt::Display for Separator {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let name =
            Self::NAMES.iter().find(|(_, known)| known == self).map(|&(name, _)| name.into());
        formatter.write_str(&name.unwrap_or_else(|| String::from_utf8_lossy(self.bytes())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Dialect {
    pub separator: Separator,
    pub quote: u8,
    /// A backslash before a quote, a separator or another backslash makes that an ordinary character.
    pub has_backslashes: bool,
    /// Blanks after a separator are no part of the field, as in `a, "b"`.
    pub is_padded: bool,
}

impl Dialect {
    /// What spreadsheets put on the clipboard.
    pub const TSV: Self = Self::plain(Separator::TAB);

    pub const fn plain(separator: Separator) -> Self {
        Self { separator, quote: b'"', has_backslashes: false, is_padded: false }
    }

    /// What goes between two fields.
    pub fn joint(&self) -> Vec<u8> {
        let is_padded = self.is_padded && self.separator != Separator::SPACE;
        [self.separator.bytes(), if is_padded { b" " } else { b"" }].concat()
    }

    /// What lies between a field's quotes, if it has them.
    #[inline]
    pub fn inside<'a>(&self, field: &'a [u8]) -> Option<&'a [u8]> {
        field.strip_prefix(&[self.quote])?.trim_ascii_end().strip_suffix(&[self.quote])
    }

    /// What a field says: `"5"" nail"` says `5" nail`.
    #[inline]
    pub fn value<'a>(&self, field: &'a [u8]) -> Cow<'a, [u8]> {
        let (text, is_quoted) = self.inside(field).map_or((field, false), |inside| (inside, true));
        let may_be_escaped = (is_quoted || self.has_backslashes)
            && memchr::memchr2(self.quote, b'\\', text).is_some();
        match may_be_escaped {
            true => self.value_places(text, is_quoted).map(|at| text[at]).collect(),
            false => text.into(),
        }
    }

    /// Where each byte of the value is in `text`, which is a field without its quotes.
    pub fn value_places(&self, text: &[u8], is_quoted: bool) -> impl Iterator<Item = usize> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let is_escape = match *text.get(at..)? {
                [] => return None,
                [first, second, ..] if first == self.quote => is_quoted && second == self.quote,
                [b'\\', second, ..] if self.has_backslashes => {
                    [self.quote, b'\\', self.separator.bytes()[0]].contains(&second)
                }
                _ => false,
            };
            at += 1 + usize::from(is_escape);
            Some(at - 1)
        })
    }

    /// The field that says `value`. It has quotes only if it needs them.
    pub fn field<'a>(&self, value: &'a [u8]) -> Cow<'a, [u8]> {
        let is_escaped = |byte: u8| byte == self.quote || (byte == b'\\' && self.has_backslashes);
        let needs_quotes =
            value.iter().any(|&byte| is_escaped(byte) || matches!(byte, b'\r' | b'\n'))
                || self.holds_separator(value)
                || (self.is_padded && value.starts_with(b" "))
                || (value.is_empty() && self.joins_separators());
        if !needs_quotes {
            return value.into();
        }
        let escape = if self.has_backslashes { b'\\' } else { self.quote };
        let escaped = value
            .iter()
            .flat_map(|&byte| is_escaped(byte).then_some(escape).into_iter().chain([byte]));
        [self.quote].into_iter().chain(escaped).chain([self.quote]).collect()
    }

    /// A field of another dialect as this one writes it. It keeps its bytes wherever they say the same.
    pub fn adopted<'a>(&self, field: &'a [u8], from: &Self) -> Cow<'a, [u8]> {
        let reads_alike = (self.quote, self.has_backslashes) == (from.quote, from.has_backslashes);
        let stays_whole = match self.inside(field) {
            Some(_) => !field.ends_with(self.separator.bytes()),
            None if field.is_empty() => !self.joins_separators(),
            None => !(self.holds_separator(field) || (self.is_padded && field.starts_with(b" "))),
        };
        match reads_alike && stays_whole && !(self.has_backslashes && self != from) {
            true => field.into(),
            false => self.field(&from.value(field)).into_owned().into(),
        }
    }

    /// Any number of blanks is one separator, so an empty field needs its quotes.
    fn joins_separators(&self) -> bool {
        self.is_padded && self.separator == Separator::SPACE
    }

    fn holds_separator(&self, text: &[u8]) -> bool {
        match self.separator.bytes() {
            [byte] => text.contains(byte),
            bytes => memchr::memmem::find(text, bytes).is_some(),
        }
    }

    /// Whether the byte that follows `before` has a backslash that makes it ordinary.
    #[inline]
    pub(super) fn escapes_next(&self, before: &[u8]) -> bool {
        self.has_backslashes
            && before.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1
    }
}
