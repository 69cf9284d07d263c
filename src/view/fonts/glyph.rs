//! What one cell of the window shows.

use crate::workspace::Colour;

/// A [`Figure`] and the [`Part`] of it that a cell holds, packed so that rows compare quickly.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Glyph(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Figure {
    Char(char),
    /// By its number in the font's list of clusters.
    Cluster(u32),
    /// A box with this number in hex.
    Code(u32),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Whole,
    LeftHalf,
    RightHalf,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tile {
    pub glyph: Glyph,
    pub ink: Colour,
    pub paper: Colour,
}

impl Tile {
    /// Zero if the two are equal.
    #[inline]
    pub fn differing_bits(&self, other: &Self) -> u32 {
        (self.glyph.0 ^ other.glyph.0) | (self.ink.0 ^ other.ink.0) | (self.paper.0 ^ other.paper.0)
    }
}

const VALUE_BITS: u32 = 28;

impl Glyph {
    pub const BLANK: Self = Self::of(' ');

    pub const fn of(character: char) -> Self {
        Self(character as u32)
    }

    pub fn new(figure: Figure, part: Part) -> Self {
        let (kind, value) = match figure {
            Figure::Char(character) => (0, character.into()),
            Figure::Cluster(number) => (1, number),
            Figure::Code(code) => (2, code),
        };
        Self(((part as u32) << 2 | kind) << VALUE_BITS | value)
    }

    pub(super) fn figure(self) -> Figure {
        let value = self.0 & ((1 << VALUE_BITS) - 1);
        match self.0 >> VALUE_BITS & 3 {
            0 => char::from_u32(value).map_or(Figure::Code(value), Figure::Char),
            1 => Figure::Cluster(value),
            _ => Figure::Code(value),
        }
    }

    pub(super) fn part(self) -> Part {
        match self.0 >> (VALUE_BITS + 2) {
            0 => Part::Whole,
            1 => Part::LeftHalf,
            _ => Part::RightHalf,
        }
    }
}
