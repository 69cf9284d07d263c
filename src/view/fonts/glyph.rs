//! What one cell of the window shows.

use crate::workspace::Colour;
use bytemuck::NoUninit;
use unicode_bidi_mirroring::get_mirrored;

/// A [`Figure`] and the [`FigureCell`] of it that a cell holds, packed so that rows compare quickly.
#[derive(Clone, Copy, PartialEq, Eq, Hash, NoUninit)]
#[repr(transparent)]
pub struct Glyph(u32);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Figure {
    Char(char),
    /// Text that is shaped as one, by its number in the font's list.
    Shaped(u32),
    /// A character's code in hex, in a box.
    Code(u32),
    /// A byte in hex, between two rules.
    Byte(u32),
}

/// Which of a figure's cells, from the left. It has at most eight.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FigureCell {
    pub index: usize,
    pub count: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, NoUninit)]
#[repr(C)]
pub struct Tile {
    pub glyph: Glyph,
    pub ink: Colour,
    pub paper: Colour,
}

/// Above them are two bits for the kind of figure, and three each for the part's index and count.
const VALUE_BITS: u32 = 24;

impl Figure {
    pub(super) const MOST: u32 = 1 << VALUE_BITS;
}

impl Glyph {
    pub const BLANK: Self = Self::of(' ');

    pub const fn of(character: char) -> Self {
        Self(character as u32)
    }

    pub fn new(figure: Figure, part: FigureCell) -> Self {
        let (kind, value) = match figure {
            Figure::Char(character) => (0, character.into()),
            Figure::Shaped(number) => (1, number),
            Figure::Code(code) => (2, code),
            Figure::Byte(byte) => (3, byte),
        };
        Self(((((part.count - 1) << 3 | part.index) as u32) << 2 | kind) << VALUE_BITS | value)
    }

    /// What a cell shows in text that goes from right to left: the opposite part, and a bracket mirrored.
    pub fn turned(self) -> Self {
        let figure = match self.figure() {
            Figure::Char(character) => Figure::Char(get_mirrored(character).unwrap_or(character)),
            other => other,
        };
        let FigureCell { index, count } = self.part();
        Self::new(figure, FigureCell { index: count - 1 - index, count })
    }

    pub(super) fn figure(self) -> Figure {
        let value = self.0 & ((1 << VALUE_BITS) - 1);
        match self.0 >> VALUE_BITS & 3 {
            0 => char::from_u32(value).map_or(Figure::Code(value), Figure::Char),
            1 => Figure::Shaped(value),
            2 => Figure::Code(value),
            _ => Figure::Byte(value),
        }
    }

    pub(super) fn part(self) -> FigureCell {
        let bits = (self.0 >> (VALUE_BITS + 2)) as usize;
        FigureCell { index: bits & 7, count: (bits >> 3) + 1 }
    }
}
