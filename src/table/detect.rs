//! Finding a file's dialect.
//!
//! The start of the file is read in every dialect that it could be in. The right one gives records of
//! one length, and fields that look like numbers, dates or plain words. A wrong one gives ragged
//! records, or leaves separators and quotes inside the fields.

use super::dialect::{Dialect, Separator};
use super::header::{Sample, ValueKind, sample_from};
use crate::text::{LineList, LineNo};
use bstr::ByteSlice;

/// Each with how likely it is before anything has been read.
const SEPARATORS: [(Separator, f64); 14] = [
    (Separator::COMMA, 1.0),
    (Separator::SEMICOLON, 1.0),
    (Separator::TAB, 1.05),
    (Separator::PIPE, 0.8),
    (Separator::of('\x1f'), 1.0),
    (Separator::of('\x01'), 1.0),
    (Separator::of('¦'), 0.8),
    (Separator::of('§'), 0.6),
    (Separator::of('¬'), 0.6),
    (Separator::of('^'), 0.6),
    (Separator::of('~'), 0.6),
    (Separator::of('#'), 0.55),
    (Separator::of(':'), 0.5),
    (Separator::SPACE, 0.5),
];
/// The odds of a table of one column. A name such as `.tsv` means its separator, but `.csv` means any.
fn odds_of_one_column(usual: Separator) -> f64 {
    if usual == Separator::COMMA { 0.45 } else { 0.85 }
}

/// `usual` is the separator that the file's name suggests, and `chosen` the user's.
pub(super) fn detect(text: &LineList, usual: Separator, chosen: Option<Separator>) -> Dialect {
    let bytes = sample_from(text, LineNo(0));
    let candidates: Vec<(Separator, f64)> = match chosen.or_else(|| declared(&bytes)) {
        Some(separator) => vec![(separator, 1.0)],
        None => {
            let found = SEPARATORS
                .into_iter()
                .filter(|(it, _)| *it == usual || bytes.contains_str(it.bytes()));
            found
                .map(|(it, odds)| {
                    (it, if it == usual && it != Separator::COMMA { 1.2 } else { odds })
                })
                .collect()
        }
    };
    let mut best = (Dialect::plain(usual), -1.0);
    for (separator, odds) in candidates {
        // A score is at most its odds, so most files never have the rare separators tried.
        for dialect in variants(&bytes, separator).take(if odds > best.1 { usize::MAX } else { 0 })
        {
            let sample = Sample::read(&bytes, dialect, LineNo(0));
            let score = match sample.fields {
                _ if dialect.is_padded
                    && separator != Separator::SPACE
                    && !is_mostly_padded(&sample) =>
                {
                    0.0
                }
                1 if separator != usual && chosen.is_none() => 0.0,
                1 => odds_of_one_column(usual) * fitness(&sample, dialect),
                fields => odds * fitness(&sample, dialect) * (1.0 - 0.3 / fields as f64),
            };
            best = if score > best.1 { (dialect, score) } else { best };
        }
    }
    best.0
}

/// Excel's first line, such as `sep=;`.
pub(super) fn declared(bytes: &[u8]) -> Option<Separator> {
    let line = bytes.lines().next()?;
    let line = line.strip_prefix(b"\"").unwrap_or(line);
    line.strip_prefix(b"sep=")?.chars().next().map(Separator::of)
}

/// The dialects with this separator of which the text shows any sign, the plainest first.
fn variants(bytes: &[u8], separator: Separator) -> impl Iterator<Item = Dialect> {
    let after_separator = |next: &[u8]| bytes.contains_str([separator.bytes(), next].concat());
    let has_single = bytes.starts_with(b"'") || after_separator(b"'") || after_separator(b" '");
    let quotes = [Some(b'"'), has_single.then_some(b'\'')].into_iter().flatten();
    let paddings = [Some(false), after_separator(b" ").then_some(true)].into_iter().flatten();
    quotes.flat_map(move |quote| {
        let is_escaped = |byte| bytes.contains_str([b'\\', byte]);
        let has_escapes = is_escaped(quote) || is_escaped(separator.bytes()[0]);
        let paddings = paddings.clone();
        [Some(false), has_escapes.then_some(true)].into_iter().flatten().flat_map(
            move |has_backslashes| {
                paddings.clone().map(move |is_padded| Dialect {
                    separator,
                    quote,
                    has_backslashes,
                    is_padded,
                })
            },
        )
    })
}

/// A few values that start with a blank make no dialect.
fn is_mostly_padded(sample: &Sample) -> bool {
    let (padded, gaps) = sample
        .rows
        .iter()
        .fold((0, 0), |(padded, gaps), row| (padded + row.padded, gaps + row.len - 1));
    2 * padded >= gaps
}

/// From 0 to 1: how even the records are, times how clean their fields are.
fn fitness(sample: &Sample, dialect: Dialect) -> f64 {
    let (above, rows) = sample.rows.split_at(sample.start());
    let titles = above.iter().filter(|row| !row.is_comment).count();
    let mut evenness = 0.0;
    let mut cleanness = 0.0;
    let mut fields = 0.0;
    for row in rows {
        let of_length = if row.len == sample.fields {
            1.0
        } else if row.len > 1 {
            0.5
        } else {
            0.0
        };
        evenness += of_length * if row.is_flawed { 0.6 } else { 1.0 };
        for (column, &(field, kind)) in row.fields.iter().enumerate() {
            (cleanness, fields) =
                (cleanness + cleanness_of(field, kind, column, dialect), fields + 1.0);
        }
    }
    evenness / (rows.len() as f64 + 0.5 * titles as f64).max(1.0) * cleanness
        / f64::max(fields, 1.0)
}

fn cleanness_of(field: &[u8], kind: ValueKind, column: usize, dialect: Dialect) -> f64 {
    let is_quote = |byte: &u8| matches!(byte, b'"' | b'\'');
    let trimmed = field.trim_ascii();
    // The only comma of `2,5 kg` is no sign of another separator.
    let is_decimal = trimmed.find_iter(",").count() == 1
        && trimmed.windows(3).any(|it| matches!(it, [b'0'..=b'9', b',', b'0'..=b'9']));
    let has_foreign_sign =
        trimmed.iter().any(|byte| matches!(byte, b'\t' | b';' | b'|' | b'"' | 1 | 0x1f))
            || (!is_decimal && trimmed.windows(2).any(|pair| pair[0] == b',' && pair[1] != b' '))
            || trimmed.first().is_some_and(is_quote);
    let unread_padding = if column > 0 && field.starts_with(b" ") { 0.95 } else { 1.0 };
    unread_padding
        * match kind {
            _ if dialect.inside(field).is_some() => 1.0,
            ValueKind::Text if has_foreign_sign => 0.3,
            ValueKind::Text if is_decimal || trimmed.contains_str(", ") => 0.7,
            ValueKind::Text | ValueKind::Empty => 0.9,
            ValueKind::Number | ValueKind::Moment => 1.0,
        }
}
