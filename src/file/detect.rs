//! Telling a file's format from its first bytes. A wrong guess shows wrong text but loses none.

use super::decode::{Decoded, Decoder};
use super::encode::is_utf16;
use crate::base::{Result, fail};
use crate::text::Format;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, ISO_2022_JP, UTF_8, UTF_16BE, UTF_16LE};

const SAMPLE: usize = 32 << 10;

/// The format of a file that starts with `head`, and whether its encoding is a guess.
pub fn detect(head: &[u8], is_whole: bool, chosen: Option<&'static Encoding>) -> (Format, bool) {
    let marked = Encoding::for_bom(head).map(|(encoding, _)| encoding);
    let (encoding, guessed) = match chosen.or(marked) {
        Some(encoding) => (encoding, false),
        None => guess(head, is_whole),
    };
    let format = Format { encoding, bom: marked == Some(encoding), bare_cr: false };
    (Format { bare_cr: has_only_bare_returns(head, format), ..format }, guessed)
}

/// The format that a user's name for an encoding stands for. A `-bom` suffix asks for a mark.
pub fn format_named(name: &str) -> Result<Format> {
    let lower = name.to_lowercase().replace(' ', "-");
    let label = lower.strip_suffix("-bom").unwrap_or(&lower);
    let label = match label {
        "utf16" => "utf-16",
        "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "latin-1" => "latin1",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        label => label,
    };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(encoding) if encoding == ISO_2022_JP => {
            fail!("{name} is not supported: its lines cannot be saved independently")
        }
        Some(encoding) => {
            let bom = is_utf16(encoding) || (encoding == UTF_8 && lower.ends_with("-bom"));
            Ok(Format { encoding, bom, bare_cr: false })
        }
        None => fail!("Unknown encoding `{name}`. Try utf-8, utf-16le, windows-1252 or shift_jis"),
    }
}

fn guess(head: &[u8], is_whole: bool) -> (&'static Encoding, bool) {
    let sample = &head[..head.len().min(SAMPLE)];
    if memchr::memchr(0, sample).is_some() {
        // Text that is not UTF-16 and holds NULs is data, which UTF-8 shows byte for byte.
        return likely_utf16(sample).map_or((UTF_8, false), |encoding| (encoding, true));
    }
    let valid = Encoding::utf8_valid_up_to(head);
    let is_cut_short = !is_whole && head.len() - valid < 4;
    if valid == head.len() || is_cut_short {
        return (UTF_8, false);
    }
    if is_damaged_utf8(head) {
        return (UTF_8, true);
    }
    let start = Encoding::ascii_valid_up_to(head).saturating_sub(64);
    let end = head.len().min(start + SAMPLE);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&head[start..end], is_whole && end == head.len());
    (detector.guess(None, Utf8Detection::Deny), true)
}

/// Legacy text forms a valid UTF-8 sequence by chance about once in seven invalid ones.
fn is_damaged_utf8(bytes: &[u8]) -> bool {
    let (mut sound, mut broken, mut cut) = (0, 0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        broken += usize::from(!chunk.invalid().is_empty());
        cut += usize::from(matches!(chunk.invalid(), [_, 0x80..=0x9f, ..]));
    }
    sound * 2 >= broken || (broken <= 3 && sound + cut > 0)
}

fn likely_utf16(sample: &[u8]) -> Option<&'static Encoding> {
    let zeros_at =
        |parity: usize| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let evidence = |encoding: &'static Encoding| {
        let (unit, high): (fn([u8; 2]) -> u16, _) =
            if encoding == UTF_16LE { (u16::from_le_bytes, 1) } else { (u16::from_be_bytes, 0) };
        let units: Vec<u16> = sample.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
        let count = |wanted: fn(u16) -> bool| units.iter().filter(|&&unit| wanted(unit)).count();
        let odd = count(|unit| matches!(unit, 0..=8 | 0xe..=0x19 | 0xe000..=0xf8ff | 0xfffe..));
        let lone_surrogates =
            char::decode_utf16(units.iter().copied()).filter(|unit| unit.is_err()).count();
        let (ascii, line_ends) =
            (count(|unit| unit < 0x80), count(|unit| unit == 0xa || unit == 0xd));
        let mostly_ascii = ascii * 2 >= units.len() && units.len() > 1 && !sample.contains(&b'\n');
        let has_text_signs = line_ends > 0 || mostly_ascii || count(|unit| unit == 0x20) > 2;
        let is_nul_separated_list =
            str::from_utf8(sample).is_ok() && zeros_at(1 - high) * 4 > zeros_at(high);
        let is_text =
            (odd + lone_surrogates) * 100 <= units.len() && sample.len().is_multiple_of(2);
        (is_text && has_text_signs && !is_nul_separated_list).then_some((ascii, encoding))
    };
    [UTF_16BE, UTF_16LE]
        .into_iter()
        .filter_map(evidence)
        .max_by_key(|&(ascii, _)| ascii)
        .map(|(_, encoding)| encoding)
}

fn has_only_bare_returns(head: &[u8], format: Format) -> bool {
    let only_returns = |bytes: &[u8]| {
        memchr::memchr(b'\n', bytes).is_none() && memchr::memchr(b'\r', bytes).is_some()
    };
    if !is_utf16(format.encoding) {
        return only_returns(head);
    }
    let mut decoded = Vec::new();
    Decoder::new(format).feed(&head[..head.len().min(SAMPLE)], false, &mut |part| {
        if let Decoded::Plain(bytes) = part {
            decoded.extend_from_slice(bytes);
        }
    });
    only_returns(&decoded)
}
