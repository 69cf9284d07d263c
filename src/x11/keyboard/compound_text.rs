//! Compound text, in which input methods commit: ISO 2022, with stretches of UTF-8.
//!
//! One escape chooses the character set for the bytes below 128, and another for those above.

use crate::base::{Result, fail};
use bstr::ByteSlice;
use encoding_rs::{EUC_JP, EUC_KR, Encoding, GBK};

const ESC: u8 = 0x1b;
/// The last byte of the escape for each part of ISO 8859.
const UPPER_HALVES: [(u8, &str); 15] = [
    (b'A', "latin1"),
    (b'B', "latin2"),
    (b'C', "latin3"),
    (b'D', "latin4"),
    (b'F', "greek"),
    (b'G', "arabic"),
    (b'H', "hebrew"),
    (b'L', "cyrillic"),
    (b'M', "latin5"),
    (b'T', "tis-620"),
    (b'V', "latin6"),
    (b'Y', "iso-8859-13"),
    (b'_', "iso-8859-14"),
    (b'b', "iso-8859-15"),
    (b'f', "iso-8859-16"),
];

#[derive(Clone, Copy)]
enum Charset {
    Ascii,
    /// With `¥` and `‾` for `\` and `~`.
    Roman,
    /// Each character is read as this prefix and so many bytes, with their top bits set.
    Upper(&'static Encoding, &'static [u8], usize),
}

/// All of the text, or an error.
pub fn decode(mut bytes: &[u8]) -> Result<String> {
    let mut text = String::new();
    let mut sets = [Charset::Ascii, Charset::Upper(encoding_rs::WINDOWS_1252, b"", 1)];
    while let Some(&first) = bytes.first() {
        let len = match (bytes, sets[usize::from(first >> 7)]) {
            ([ESC, b'%', b'G', rest @ ..], _) => {
                let len = rest.find(b"\x1b%@").unwrap_or(rest.len());
                text += &read(&rest[..len], encoding_rs::UTF_8)?;
                bytes.len().min(len + 6)
            }
            // An extended segment has its length, and then the name of its encoding.
            (&[ESC, b'%', b'/', _, high, low, ref rest @ ..], _) => {
                let len = usize::from(high & 0x7f) << 7 | usize::from(low & 0x7f);
                let (name, content) = rest
                    .get(..len)
                    .and_then(|it| it.split_once_str(b"\x02"))
                    .ok_or("it is cut short")?;
                let label = name.strip_prefix(b"microsoft-").unwrap_or(name);
                match Encoding::for_label(label.strip_suffix(b"-0").unwrap_or(label)) {
                    Some(encoding) => text += &read(content, encoding)?,
                    None => fail!("its encoding `{}` is unknown", name.as_bstr()),
                }
                len + 6
            }
            ([ESC, rest @ ..], _) => {
                let len = rest.iter().position(|&byte| byte >= 0x30).ok_or("it is cut short")? + 1;
                let Some((half, set)) = designated(&rest[..len]) else {
                    fail!("its character set `{}` is unknown", rest[..len].as_bstr())
                };
                sets[half] = set;
                len + 1
            }
            // These only say which way the text is drawn.
            ([0x9b, b']', ..], _) => 2,
            ([0x9b, _, b']', ..], _) => 3,
            ([0x80..=0x9f, ..], _) => fail!("it has a stray byte"),
            ([0x21..=0xff, ..], Charset::Upper(encoding, prefix, len)) => {
                let code =
                    bytes.get(..len).ok_or("it is cut short")?.iter().map(|byte| byte | 0x80);
                text += &read(&Vec::from_iter(prefix.iter().copied().chain(code)), encoding)?;
                len
            }
            (_, set) => {
                text.push(match (set, first & 0x7f) {
                    (Charset::Roman, b'\\') => '¥',
                    (Charset::Roman, b'~') => '‾',
                    (_, byte) => byte.into(),
                });
                1
            }
        };
        bytes = &bytes[len..];
    }
    Ok(text)
}

fn read(bytes: &[u8], encoding: &'static Encoding) -> Result<String> {
    match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => Ok(text.into()),
        None => fail!("it is not valid {}", encoding.name()),
    }
}

/// Which half of the bytes an escape is about, and their set.
fn designated(escape: &[u8]) -> Option<(usize, Charset)> {
    let set = match *escape {
        [b'(' | b')', b'B'] => Charset::Ascii,
        [b'(' | b')', b'J'] => Charset::Roman,
        [b'(' | b')', b'I'] => Charset::Upper(EUC_JP, b"\x8e", 1),
        [b'$', b'(' | b')', b'A'] => Charset::Upper(GBK, b"", 2),
        [b'$', b'(' | b')', b'B'] => Charset::Upper(EUC_JP, b"", 2),
        [b'$', b'(' | b')', b'C'] => Charset::Upper(EUC_KR, b"", 2),
        [b'$', b'(' | b')', b'D'] => Charset::Upper(EUC_JP, b"\x8f", 2),
        [b'-', last] => Charset::Upper(
            Encoding::for_label(UPPER_HALVES.iter().find(|it| it.0 == last)?.1.as_bytes())?,
            b"",
            1,
        ),
        _ => return None,
    };
    Some((usize::from(!escape.contains(&b'(')), set))
}

#[cfg(test)]
#[test]
fn all_of_the_text_arrives_or_none() {
    let whole: [(&[u8], &str); 6] = [
        (b"Vi\x1b%G\xe1\xbb\x87\x1b%@t Nam", "Việt Nam"),
        (b"\x1b-B\xf0\x1b%G\xc6\xb0\xe1\xbb\x9d\x1b%@ng \x1b-A\xe0", "đường à"),
        (b"\x1b$(BF| K\\\x1b(Bx\xe9", "日 本xé"),
        (b"\x1b$)C\xc7\xd1a", "한a"),
        (b"\x1b%/2\x80\x89big5-0\x02\xa4\xa4.", "中."),
        (b"\x9b2]\x1b-H\xe0\x9b]", "א"),
    ];
    whole.into_iter().for_each(|(bytes, text)| assert_eq!(decode(bytes), Ok(text.into())));
    for bytes in [&b"a\x1b$(G!!"[..], b"a\x1b$(BF", b"a\x1b%G\xff", b"a\x1b"] {
        assert!(decode(bytes).is_err());
    }
}
