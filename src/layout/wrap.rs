//! Dividing a line into the rows that show it.
//!
//! Rows are ranges of the line's own columns, so the cursor, blocks and the mouse mean the same
//! with wrapping as without.

use crate::text::{Column, Line, Tabs};
use std::ops::Range;

/// A longer line breaks at the margin, not between words, so any row of it is found at once.
const LONGEST_WORD_WRAPPED: usize = 8 << 10;

pub(super) enum Wrapping {
    /// Where each row after the first starts.
    Breaks(Vec<Column>),
    Even {
        width: usize,
        count: usize,
    },
}

impl Wrapping {
    pub const NONE: Self = Self::Breaks(Vec::new());

    pub fn new(line: &Line, window_columns: usize, tabs: &Tabs) -> Self {
        // The last column is kept for the cursor, or for the second half of a wide character.
        let width = window_columns.saturating_sub(1).max(2);
        if line.content_len() > LONGEST_WORD_WRAPPED {
            return Self::Even { width, count: line.width(tabs).0.div_ceil(width).max(1) };
        }
        let mut breaks = Vec::new();
        let mut start = Column(0);
        let mut word_start = Column(0);
        let mut may_break = false;
        for cell in line.cells(tabs) {
            if (may_break || cell.width() > 1) && !cell.is_blank() {
                word_start = cell.start.column;
            }
            may_break = cell.is_blank() || cell.width() > 1;
            if cell.end.column - start > width + usize::from(cell.is_blank())
                && cell.start.column > start
            {
                start = if word_start > start { word_start } else { cell.start.column };
                breaks.push(start);
            }
        }
        Self::Breaks(breaks)
    }

    pub fn count(&self) -> usize {
        match self {
            Self::Breaks(breaks) => breaks.len() + 1,
            Self::Even { count, .. } => *count,
        }
    }

    /// The last row has no end.
    pub fn columns(&self, row: usize) -> Range<Column> {
        let start_of = |row: usize| match self {
            _ if row >= self.count() => Column(usize::MAX),
            Self::Breaks(breaks) => row.checked_sub(1).map_or(Column(0), |index| breaks[index]),
            Self::Even { width, .. } => Column(row * width),
        };
        let row = row.min(self.count() - 1);
        start_of(row)..start_of(row + 1)
    }

    pub fn row_of(&self, column: Column) -> usize {
        match self {
            Self::Breaks(breaks) => breaks.partition_point(|&start| start <= column),
            Self::Even { width, count } => (column.0 / width).min(count - 1),
        }
    }
}
