//! How bytes fill screen cells. [`measure`] is the only place that decides it.
//!
//! Every cluster takes at least one cell, even a control character or a bad byte. Nothing in a
//! file can hide, and a column names exactly one place in its line.

pub mod column_index;
pub mod tabs;

use super::units::{ByteOffset, Column};
use tabs::Tabs;
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A cluster is cut off at this many bytes, so measuring one needs only a short look ahead.
pub const MAX_CLUSTER: usize = 64;

/// What a cell shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Look {
    Char(char),
    /// A base character with marks or joined characters.
    Cluster,
    Tab,
    /// A control or zero-width character, shown by its code.
    Invisible(char),
    /// A byte that is not UTF-8, shown in hex.
    BadByte(u8),
}

/// A boundary between clusters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Spot {
    pub offset: ByteOffset,
    pub column: Column,
}

/// One grapheme cluster in its place.
#[derive(Clone, Copy, Debug)]
pub struct Cell {
    pub start: Spot,
    pub end: Spot,
    pub look: Look,
}

impl Cell {
    pub fn width(&self) -> usize {
        self.end.column - self.start.column
    }

    pub fn is_blank(&self) -> bool {
        matches!(self.look, Look::Tab | Look::Char(' '))
    }
}

/// The cluster at the front of `bytes`, which start at `start` and are not empty.
#[inline]
pub fn measure(bytes: &[u8], start: Spot, tabs: &Tabs) -> Cell {
    let (len, width, look) = match bytes[0] {
        byte @ b' '..=b'~' if bytes.get(1).is_none_or(u8::is_ascii) => {
            (1, 1, Look::Char(byte.into()))
        }
        b'\t' => (1, tabs.next_stop(start.column) - start.column, Look::Tab),
        _ => measure_unicode(bytes),
    };
    Cell { start, end: Spot { offset: start.offset + len, column: start.column + width }, look }
}

fn measure_unicode(bytes: &[u8]) -> (usize, usize, Look) {
    let (Some(first), len) = bstr::decode_utf8(bytes) else {
        return (1, 1, Look::BadByte(bytes[0]));
    };
    let width = first.width().unwrap_or(0);
    if width == 0 || matches!(first, '\u{2028}' | '\u{2029}' | '\u{fff9}'..='\u{fffb}') {
        return (len, 1, Look::Invisible(first));
    }
    let alone = (len, width.min(2), Look::Char(first));
    let Some(second) = bstr::decode_utf8(&bytes[len..]).0 else { return alone };
    if stands_alone(first) && stands_alone(second) {
        return alone;
    }
    let window = &bytes[..bytes.len().min(MAX_CLUSTER)];
    let valid = window.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let mut cluster = valid.graphemes(true).next().unwrap_or(valid);
    if first.is_ascii() {
        // Joiners and tags mean nothing after ASCII, where they serve only to hide.
        let hidden =
            |c| matches!(c, '\u{34f}' | '\u{200c}' | '\u{200d}' | '\u{e0000}'..='\u{e0fff}');
        cluster = &cluster[..cluster.find(hidden).unwrap_or(cluster.len())];
    }
    if cluster.len() == len {
        alone
    } else {
        (cluster.len(), cluster.width().clamp(1, 2), Look::Cluster)
    }
}

/// Common scripts whose characters never join one another, which spares the full rules.
fn stands_alone(character: char) -> bool {
    matches!(character, '\0'..='\u{2ff}' | '\u{370}'..='\u{482}' | '\u{2500}'..='\u{259f}'
        | '\u{3000}'..='\u{3029}' | '\u{3041}'..='\u{3096}' | '\u{30a0}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}')
}

/// How many bytes at the front, `limit` at most, are clusters of one byte and one cell.
#[inline]
pub fn plain_len(bytes: &[u8], limit: usize) -> usize {
    let is_plain = |byte: &u8| (b' '..=b'~').contains(byte);
    let window = &bytes[..bytes.len().min(limit)];
    let blocks = window.as_chunks::<16>().0.iter();
    let mut len = 16
        * blocks
            .take_while(|block| block.iter().fold(true, |all, byte| all & is_plain(byte)))
            .count();
    len += window[len..].iter().take_while(|byte| is_plain(byte)).count();
    // The last one may be the base of a cluster, unless ASCII is seen to follow.
    if bytes.get(len).is_some_and(u8::is_ascii) { len } else { len.saturating_sub(1) }
}

/// The cells of a short text that starts at `column`, with offsets into `bytes`.
pub fn clusters<'a>(
    bytes: &'a [u8],
    column: Column,
    tabs: &'a Tabs,
) -> impl Iterator<Item = Cell> + 'a {
    let mut at = Spot { offset: ByteOffset(0), column };
    std::iter::from_fn(move || {
        let cell = measure(bytes.get(at.offset.0..).filter(|rest| !rest.is_empty())?, at, tabs);
        at = cell.end;
        Some(cell)
    })
}

/// How many cells a short text takes when it starts at `column`.
pub fn width_of(bytes: &[u8], column: Column, tabs: &Tabs) -> usize {
    clusters(bytes, column, tabs).last().map_or(0, |cell| cell.end.column - column)
}

/// In UTF-8, no character starts with such a byte.
pub fn is_continuation(byte: u8) -> bool {
    byte & 0xc0 == 0x80
}
