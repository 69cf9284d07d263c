//! A run: a short stretch of the store with its line ends counted.

use super::store::{Address, Text};
use std::iter::Sum;
use std::ops::{Add, Sub};

/// The longest run. Finding a line scans one run, and a gibibyte needs a mebibyte of runs.
pub const MAX_RUN: usize = 16 << 10;

/// What the tree counts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Size {
    pub bytes: usize,
    pub newlines: usize,
    /// The newlines that follow a carriage return in the same run.
    pub crlfs: usize,
}

impl Add for Size {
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

impl Sub for Size {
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

impl Sum for Size {
    fn sum<I: Iterator<Item = Self>>(sizes: I) -> Self {
        sizes.fold(Self::default(), Add::add)
    }
}

/// A [`Text`] of at most [`MAX_RUN`] bytes and its [`Size`], packed into sixteen bytes.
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

    #[inline]
    fn counted(text: Text, newlines: usize, crlfs: usize) -> Self {
        assert!(text.len() <= MAX_RUN);
        let (len, newlines, crlfs) = (text.len() as u16, newlines as u16, crlfs as u16);
        Self { start: text.start, len, newlines, crlfs, spelled: text.spelled }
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
    pub fn size(self) -> Size {
        Size { bytes: self.len(), newlines: self.newlines(), crlfs: self.crlfs.into() }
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
    after.first() == Some(&b'\n') && before.last() == Some(&b'\r')
}

#[inline]
pub fn count_newlines(bytes: &[u8]) -> usize {
    match bytes {
        [] => 0,
        [byte] => usize::from(*byte == b'\n'),
        _ => memchr::memchr_iter(b'\n', bytes).count(),
    }
}

fn count_crlfs(bytes: &[u8]) -> usize {
    let Some(first) = memchr::memchr(b'\r', bytes) else { return 0 };
    let pairs = bytes[first..].iter().zip(&bytes[first + 1..]);
    pairs.map(|(&this, &next)| u16::from((this == b'\r') & (next == b'\n'))).sum::<u16>().into()
}
