//! A run: a short stretch of the store with its line ends counted.

use crate::text::store::{Address, Text};
use std::iter::Sum;
use std::ops::{Add, Sub};

/// The longest run. Finding a line scans one run, and a gibibyte needs a mebibyte of runs.
pub const MAX_RUN: usize = 16 << 10;

/// What the tree counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TextSize {
    pub bytes: usize,
    pub newlines: usize,
    /// The newlines that follow a carriage return. A list keeps each such pair in one run.
    pub crlfs: usize,
}

impl Add for TextSize {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            bytes: self.bytes + other.bytes,
            newlines: self.newlines + other.newlines,
            crlfs: self.crlfs + other.crlfs,
        }
    }
}

impl Sub for TextSize {
    type Output = Self;
    #[inline]
    fn sub(self, other: Self) -> Self {
        Self {
            bytes: self.bytes - other.bytes,
            newlines: self.newlines - other.newlines,
            crlfs: self.crlfs - other.crlfs,
        }
    }
}

impl Sum for TextSize {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}

/// A [`Text`] of at most [`MAX_RUN`] bytes and its [`TextSize`], packed into sixteen bytes.
#[derive(Clone, Copy)]
pub struct Run {
    start: Address,
    len: u16,
    newlines: u16,
    crlfs: u16,
    spelled: bool,
}

impl Run {
    pub const EMPTY: Self =
        Self { start: Text::EMPTY.start, len: 0, newlines: 0, crlfs: 0, spelled: false };

    #[inline]
    pub fn new(text: Text) -> Self {
        let bytes = text.bytes();
        let newlines = count_newlines(bytes);
        Self::counted(text, newlines, if newlines > 0 { count_crlfs(bytes) } else { 0 })
    }

    /// A text of any length as runs, none of which ends between a CR and its LF.
    #[inline]
    pub fn covering(mut text: Text) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let (before, after) = text.bytes().split_at(text.len().min(MAX_RUN));
            let head;
            (head, text) = text.split_at(before.len() - usize::from(parts_crlf(before, after)));
            (head.len() > 0).then(|| Self::new(head))
        })
    }

    #[inline]
    fn counted(text: Text, newlines: usize, crlfs: usize) -> Self {
        assert!(text.len() <= MAX_RUN);
        let len = text.len() as u16;
        let newlines = newlines as u16;
        let crlfs = crlfs as u16;
        Self { start: text.start, len, newlines, crlfs, spelled: text.is_spelled() }
    }

    #[inline]
    pub fn text(self) -> Text {
        // SAFETY: `counted` took these from one `Text`.
        unsafe { Text::from_parts(self.start, self.len.into(), self.spelled) }
    }

    #[inline]
    pub fn bytes(self) -> &'static [u8] {
        self.text().bytes()
    }

    #[inline]
    pub fn len(self) -> usize {
        self.len.into()
    }

    #[inline]
    pub fn newlines(self) -> usize {
        self.newlines.into()
    }

    #[inline]
    pub fn size(self) -> TextSize {
        TextSize { bytes: self.len(), newlines: self.newlines(), crlfs: self.crlfs.into() }
    }

    /// Counts only the shorter part; the other follows by subtraction.
    #[inline]
    pub fn split_at(self, middle: usize) -> (Self, Self) {
        let (head, tail) = self.text().split_at(middle);
        let remainder = |text: Text, part: Self| {
            let parted = self.crlfs > 0 && parts_crlf(head.bytes(), tail.bytes());
            let size = self.size() - part.size();
            Self::counted(text, size.newlines, size.crlfs - usize::from(parted))
        };
        if head.len() <= tail.len() {
            let head = self.part(head);
            (head, remainder(tail, head))
        } else {
            let tail = self.part(tail);
            (remainder(head, tail), tail)
        }
    }

    #[inline]
    pub fn slice(self, start: usize, end: usize) -> Self {
        if end - start == self.len() { self } else { self.part(self.text().slice(start..end)) }
    }

    /// Counts a part of this run, skipping what the whole is known not to hold.
    #[inline]
    fn part(self, text: Text) -> Self {
        let newlines = if self.newlines > 0 { count_newlines(text.bytes()) } else { 0 };
        Self::counted(text, newlines, if self.crlfs > 0 { count_crlfs(text.bytes()) } else { 0 })
    }

    #[inline]
    pub fn joined(self, next: Self) -> Option<Self> {
        let text = self.text().joined(next.text()).filter(|text| text.len() <= MAX_RUN)?;
        let size = self.size() + next.size();
        let mended = next.newlines > 0 && parts_crlf(self.bytes(), next.bytes());
        Some(Self::counted(text, size.newlines, size.crlfs + usize::from(mended)))
    }

    /// The offset just past newline number `index`, counting from zero.
    pub fn after_newline(self, mut index: usize) -> usize {
        const BLOCK: usize = 512;
        let mut rest = self.bytes();
        while index > 4 && rest.len() > BLOCK {
            let Some(remaining) = index.checked_sub(count_newlines(&rest[..BLOCK])) else { break };
            (index, rest) = (remaining, &rest[BLOCK..]);
        }
        let found = memchr::memchr_iter(b'\n', rest).nth(index);
        found.map_or(self.len(), |at| self.len() - rest.len() + at + 1)
    }
}

#[inline]
pub fn parts_crlf(before: &[u8], after: &[u8]) -> bool {
    before.last() == Some(&b'\r') && after.first() == Some(&b'\n')
}

/// memchr counts its unaligned ends byte by byte, and most runs are little but ends.
#[inline]
pub fn count_newlines(bytes: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    if bytes.len() > 255 {
        return memchr::memchr_iter(b'\n', bytes).count();
    }
    let newline_flags = |word: &[u8; 8]| {
        let others = u64::from_ne_bytes(*word) ^ (ONES * u64::from(b'\n'));
        (!(((others & (ONES * 0x7f)) + ONES * 0x7f) | others) >> 7) & ONES
    };
    let (words, rest) = bytes.as_chunks();
    let in_words = words.iter().map(newline_flags).sum::<u64>().wrapping_mul(ONES) >> 56;
    in_words as usize + rest.iter().filter(|&&byte| byte == b'\n').count()
}

fn count_crlfs(bytes: &[u8]) -> usize {
    let Some(first) = memchr::memchr(b'\r', bytes) else { return 0 };
    let pairs = bytes[first..].iter().zip(&bytes[first + 1..]);
    pairs.map(|(&this, &next)| u16::from((this == b'\r') & (next == b'\n'))).sum::<u16>().into()
}

#[cfg(test)]
#[test]
fn newlines_are_counted_right_among_any_bytes() {
    let mut random = fastrand::Rng::with_seed(1);
    for len in 0..300 {
        let mixed: Vec<u8> =
            (0..len).map(|_| random.choice([b'\n', 0x8a, 0x0b, 0, 0xff]).unwrap()).collect();
        assert_eq!(count_newlines(&mixed), mixed.iter().filter(|&&byte| byte == b'\n').count());
        assert_eq!(count_newlines(&vec![b'\n'; len]), len);
    }
}
