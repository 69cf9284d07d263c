//! The other ways in which a file's bytes could be read, for the user to choose from.

use super::detect::legacy_detector;
use super::reread::OnDisk;
use crate::base::Progress;
use crate::file::encoding::encode::write_encoded;
use crate::text::{ByteOffset, Encoding};
use bstr::ByteSlice;
use chardetng::Utf8Detection;

const SAMPLE: usize = 1 << 20;
const PREVIEW: usize = 200;
/// The detector favours a country's encodings if it is told that the text comes from there.
const COUNTRIES: &str = "fr cz ru gr tr il sa lt vn th jp cn tw kr";
const OTHERS: &str = "utf-8 windows-1252 windows-1250 iso-8859-2 windows-1251 koi8-r ibm866 windows-1253 windows-1254 \
    windows-1255 windows-1256 windows-1257 windows-874 shift_jis euc-jp gbk big5 euc-kr iso-2022-jp macintosh";

/// Each encoding that reads the file's first unusual line in a way of its own and without fault, with that
/// reading. The present one is first, and the others follow by likelihood.
pub fn likely_readings(file: &OnDisk) -> Vec<(Encoding, String)> {
    let end = file.text.character_edge_from(ByteOffset(SAMPLE));
    let mut bytes = Vec::new();
    let head = file.text.slice(ByteOffset(0)..end.min(file.text.end()));
    write_encoded(&head, file.format, &Progress::default(), &mut bytes).ok();
    let unusual = bytes.iter().position(|&byte| !byte.is_ascii() || byte == 0x1b).unwrap_or(0);
    let start = bytes[..unusual]
        .rfind_byteset(b"\r\n")
        .map_or(0, |end| end + 1)
        .max(unusual.saturating_sub(PREVIEW / 8));
    let line = bytes[start..bytes.len().min(start + PREVIEW)].lines().next().unwrap_or_default();
    let detector = legacy_detector(&bytes, bytes.len() < SAMPLE / 2);
    let guesses = COUNTRIES
        .split(' ')
        .map(|it| Encoding::Web(detector.guess(Some(it.as_bytes()), Utf8Detection::Allow)));
    let wide = [Encoding::UTF_16LE, Encoding::UTF_16BE, Encoding::Utf32Le, Encoding::Utf32Be];
    let others = wide
        .into_iter()
        .filter(|_| bytes.contains(&0))
        .chain(guesses)
        .chain(OTHERS.split_whitespace().filter_map(Encoding::named));

    let present = file.format.encoding;
    let read = |encoding: Encoding| {
        let unit = encoding.unit_len();
        let line = if unit == 1 { line } else { &bytes[..bytes.len().min(PREVIEW)] };
        // A long line may have been cut inside a character.
        let cuts = 0..if unit > 1 || line.len() == PREVIEW { 4 } else { 1 };
        let text = cuts
            .filter_map(|cut| line.len().checked_sub(cut))
            .find_map(|len| encoding.decode(&line[..len]))?;
        let text = text
            .trim_start_matches('\u{feff}')
            .lines()
            .next()
            .unwrap_or_default()
            .trim()
            .replace('\t', " ");
        (encoding == present || !text.contains(|it| matches!(it, '\u{80}'..='\u{9f}')))
            .then_some(text)
    };
    let mut readings = vec![(present, read(present).unwrap_or_else(|| line.to_str_lossy().into()))];
    for (encoding, text) in others.filter_map(|it| Some((it, read(it)?))) {
        if readings.iter().all(|(_, known)| *known != text) {
            readings.push((encoding, text));
        }
    }
    readings
}
