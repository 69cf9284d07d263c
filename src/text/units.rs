//! The three ways to count a place in a file, as types that cannot be mixed up.
//!
//! All count from zero. People count lines and columns from one, so `Display` adds it.

use serde::{Deserialize, Serialize};
use std::fmt;
use std::ops::{Add, AddAssign, Sub};

macro_rules! unit {
    ($(#[$doc:meta])* $name:ident, shown from $first:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(pub usize);

        impl Add<usize> for $name {
            type Output = Self;
            #[inline]
            fn add(self, distance: usize) -> Self {
                Self(self.0.saturating_add(distance))
            }
        }

        impl AddAssign<usize> for $name {
            #[inline]
            fn add_assign(&mut self, distance: usize) {
                *self = *self + distance;
            }
        }

        /// Stops at zero.
        impl Sub<usize> for $name {
            type Output = Self;
            #[inline]
            fn sub(self, distance: usize) -> Self {
                Self(self.0.saturating_sub(distance))
            }
        }

        /// How far `self` lies past the other; zero if it does not.
        impl Sub for $name {
            type Output = usize;
            #[inline]
            fn sub(self, other: Self) -> usize {
                self.0.saturating_sub(other.0)
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
                self.0.saturating_add($first).fmt(formatter)
            }
        }
    };
}

unit! {
    /// The number of bytes before a place in the text.
    ByteOffset, shown from 0
}
unit! {
    /// The number of lines before a line. It is displayed counting from one.
    LineNo, shown from 1
}
unit! {
    /// The number of screen cells before a place in its line.
    Column, shown from 1
}

impl Column {
    /// Columns that a user names lie before this one.
    pub const LIMIT: usize = 1 << 50;
}

/// A screen cell of a file. It may lie past the end of its line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Position {
    pub line: LineNo,
    pub column: Column,
}

impl Position {
    /// Below the last line of any text.
    pub(crate) const END: Self = Self { line: LineNo(usize::MAX), column: Column(0) };

    pub fn new(line: LineNo, column: Column) -> Self {
        Self { line, column }
    }

    pub fn line_start(line: LineNo) -> Self {
        Self::new(line, Column(0))
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}:{}", self.line, self.column)
    }
}
