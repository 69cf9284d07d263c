//! Telling a file's format from its first bytes. A wrong guess shows wrong text but loses none.

use super::source::HEAD;
use crate::base::{Result, fail};
use crate::file::encoding::decode::{Decoded, Decoder};
use crate::text::{Encoding, Format};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, GBK, SHIFT_JIS, WINDOWS_874};
use memchr::memmem;

const SAMPLE: usize = 32 << 10;
/// With more bytes than this outside ASCII, chance cannot make legacy text look like UTF-8.
const FEW_BYTES: usize = 1000;

/// The format of a file that starts with `head`, and whether its encoding is a guess.
///
/// Less than [`HEAD`] bytes that are not the whole file are of one that is still being written. A program
/// that shows its progress writes returns first and line feeds later, so those returns end no lines.
pub fn detect(head: &[u8], is_whole: bool, chosen: Option<Encoding>) -> (Format, bool) {
    let (encoding, guessed) = match chosen.or_else(|| marked(head)) {
        Some(encoding) => (encoding, false),
        None => guess(head, is_whole),
    };
    let mark = encoding.byte_order_mark();
    let format =
        Format { encoding, bom: !mark.is_empty() && head.starts_with(mark), bare_cr: false };
    let is_being_written = !is_whole && head.len() < HEAD;
    let bare_cr = !is_being_written && has_only_bare_returns(head, is_whole, format);
    (Format { bare_cr, ..format }, guessed)
}

/// The encoding whose byte-order mark `head` starts with. That of UTF-32LE could also be UTF-16 and a NUL.
pub fn marked(head: &[u8]) -> Option<Encoding> {
    let all = [
        Encoding::Utf32Le,
        Encoding::Utf32Be,
        Encoding::UTF_16LE,
        Encoding::UTF_16BE,
        Encoding::UTF_8,
    ];
    let start = &head[..head.len().min(64) & !3];
    all.into_iter().find(|it| {
        head.starts_with(it.byte_order_mark()) && (it.unit_len() < 4 || it.decode(start).is_some())
    })
}

/// The format that a user's name for an encoding stands for. A `-bom` suffix asks for a mark.
pub fn format_named(name: &str) -> Result<Format> {
    let lower = name.to_lowercase().replace(' ', "-");
    let label = lower.strip_suffix("-bom").unwrap_or(&lower);
    let label = match label {
        "utf16" => "utf-16",
        "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "utf32" | "utf32le" => "utf-32le",
        "utf32be" => "utf-32be",
        "latin-1" => "latin1",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        label => label,
    };
    match Encoding::named(label) {
        Some(encoding) => {
            let bom =
                encoding.unit_len() > 1 || (encoding == Encoding::UTF_8 && lower.ends_with("-bom"));
            Ok(Format { encoding, bom, bare_cr: false })
        }
        None => fail!("Unknown encoding `{name}`. Try utf-8, utf-16le, windows-1252 or shift_jis"),
    }
}

fn guess(head: &[u8], is_whole: bool) -> (Encoding, bool) {
    let sample = &head[..head.len().min(SAMPLE)];
    if memchr::memchr(0, sample).is_some() {
        // Other text that holds NULs is data, which UTF-8 shows byte for byte.
        let wide = likely_utf32(sample).or_else(|| likely_utf16(sample));
        return wide.map_or((Encoding::UTF_8, false), |encoding| (encoding, true));
    }
    let valid = encoding_rs::Encoding::utf8_valid_up_to(head);
    let is_cut_short = !is_whole && head.len() - valid < 4;
    if valid == head.len() || is_cut_short {
        return if is_iso_2022_jp(head) {
            (Encoding::ISO_2022_JP, true)
        } else {
            (Encoding::UTF_8, false)
        };
    }
    let may_be_utf8 = is_damaged_utf8(head);
    if may_be_utf8 && head.iter().filter(|byte| !byte.is_ascii()).nth(FEW_BYTES).is_some() {
        return (Encoding::UTF_8, true);
    }
    let legacy = legacy_detector(head, is_whole).guess(None, Utf8Detection::Deny);
    (
        if may_be_utf8 && !is_everyday_text(head, legacy) {
            Encoding::UTF_8
        } else {
            Encoding::Web(legacy)
        },
        true,
    )
}

/// One that has read the first text in `head` that is not ASCII.
pub(super) fn legacy_detector(head: &[u8], is_whole: bool) -> EncodingDetector {
    let start = encoding_rs::Encoding::ascii_valid_up_to(head).saturating_sub(64);
    let end = head.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&head[start..end], is_whole && end == head.len());
    detector
}

/// A terminal's log has escapes too, but among them those that set colours.
pub(super) fn is_iso_2022_jp(head: &[u8]) -> bool {
    let Some(first) = memchr::memchr(0x1b, head) else { return false };
    let sample = &head[first..head.len().min(first + SAMPLE)];
    let has = |escape: &[u8]| memmem::find(sample, escape).is_some();
    head.is_ascii() && (has(b"\x1b$B") || has(b"\x1b$@")) && !has(b"\x1b[")
}

/// Whether an Asian encoding reads `bytes` without fault, and mostly as the characters that its standard
/// puts first because they are common. UTF-8 that is misread scatters over the rare ones.
fn is_everyday_text(bytes: &[u8], encoding: &'static encoding_rs::Encoding) -> bool {
    let is_common = |character: &char| match *encoding.encode(character.encode_utf8(&mut [0; 4])).0
    {
        [0xa1..=0xa5 | 0xb0..=0xcf, _] if encoding == EUC_JP => true,
        [0x81..=0x83 | 0x88..=0x98, _] if encoding == SHIFT_JIS => true,
        [0xa1..=0xa3 | 0xb0..=0xd7, 0xa1..=0xff] if encoding == GBK => true,
        [0xa1..=0xc6, _] if encoding == BIG5 => true,
        [0xa1..=0xa3 | 0xb0..=0xc8, 0xa1..=0xff] if encoding == EUC_KR => true,
        [0xa1..=0xff] => encoding == WINDOWS_874,
        _ => false,
    };
    let text = Encoding::Web(encoding).decode(bytes).unwrap_or_default();
    let (common, rare): (Vec<char>, Vec<char>) =
        text.chars().filter(|it| !it.is_ascii()).partition(is_common);
    common.len() > 4 * rare.len() + 1
}

fn likely_utf32(sample: &[u8]) -> Option<Encoding> {
    let is_text = |text: &str| {
        let is_sign = |it: char| it.is_ascii_whitespace() || it.is_ascii_alphabetic();
        text.chars().all(|it| it < '\u{32400}' && (it.is_whitespace() || !it.is_control()))
            && text.contains(is_sign)
            && sample.len() > 4
    };
    [Encoding::Utf32Le, Encoding::Utf32Be]
        .into_iter()
        .find(|it| it.decode(sample).is_some_and(|text| is_text(&text)))
}

/// Legacy text forms a valid UTF-8 sequence by chance about once in seven invalid ones.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let mut sound = 0;
    let mut broken = 0;
    let mut cut = 0;
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        broken += usize::from(!chunk.invalid().is_empty());
        cut += usize::from(matches!(chunk.invalid(), [_, 0x80..=0x9f, ..]));
    }
    sound * 2 >= broken || (broken <= 3 && sound + cut > 0)
}

fn likely_utf16(sample: &[u8]) -> Option<Encoding> {
    let zeros_at =
        |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let evidence = |encoding: Encoding| {
        let (unit, high): (fn([u8; 2]) -> u16, _) = if encoding == Encoding::UTF_16LE {
            (u16::from_le_bytes, 1)
        } else {
            (u16::from_be_bytes, 0)
        };
        let units: Vec<u16> = sample.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        let count = |wanted: fn(u16) -> bool| units.iter().filter(|&&unit| wanted(unit)).count();
        let odd = count(|unit| matches!(unit, 0..=8 | 0xe..=0x19 | 0xe000..=0xf8ff | 0xfffe..));
        let lone_surrogates =
            char::decode_utf16(units.iter().copied()).filter(|unit| unit.is_err()).count();
        let ascii = count(|unit| unit < 0x80);
        let line_ends = count(|unit| unit == 0xa || unit == 0xd);
        let mostly_ascii = ascii * 2 >= units.len() && units.len() > 1 && !sample.contains(&b'\n');
        let has_text_signs = line_ends > 0 || mostly_ascii || count(|unit| unit == 0x20) > 2;
        let is_nul_separated_list =
            str::from_utf8(sample).is_ok() && zeros_at(1 - high) * 4 > zeros_at(high);
        let is_text =
            (odd + lone_surrogates) * 100 <= units.len() && sample.len().is_multiple_of(2);
        (is_text && has_text_signs && !is_nul_separated_list).then_some((ascii, encoding))
    };
    [Encoding::UTF_16BE, Encoding::UTF_16LE]
        .into_iter()
        .filter_map(evidence)
        .max_by_key(|&(ascii, _)| ascii)
        .map(|(_, encoding)| encoding)
}

fn has_only_bare_returns(head: &[u8], is_whole: bool, format: Format) -> bool {
    let only_returns = |bytes: &[u8], is_whole: bool| {
        // A sample that was cut may end between a CR and its LF.
        let bytes = if is_whole { bytes } else { bytes.strip_suffix(b"\r").unwrap_or(bytes) };
        memchr::memchr(b'\n', bytes).is_none() && memchr::memchr(b'\r', bytes).is_some()
    };
    if format.encoding.unit_len() == 1 {
        return only_returns(head, is_whole);
    }
    let mut decoded = Vec::new();
    Decoder::new(format).feed(&head[..head.len().min(SAMPLE)], false, &mut |part| {
        if let Decoded::Plain(bytes) = part {
            decoded.extend_from_slice(bytes);
        }
    });
    only_returns(&decoded, is_whole && head.len() <= SAMPLE)
}
