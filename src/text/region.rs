//! The shapes a mark can have.

use super::units::{ByteOffset, Column, LineNo, Position};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    Lines,
    Block,
}

impl Shape {
    pub const ALL: [Self; 3] = [Self::Text, Self::Lines, Self::Block];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Block => "block",
        }
    }
}

/// A part of a file. The anchor stays put while the head is dragged; either may come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Region {
    Text {
        anchor: ByteOffset,
        head: ByteOffset,
    },
    /// Both lines are included.
    Lines {
        anchor: LineNo,
        head: LineNo,
    },
    /// Both lines are included. The columns are edges, so equal ones make it zero columns wide.
    Block {
        anchor: Position,
        head: Position,
    },
}

impl Region {
    pub fn text(range: Range<ByteOffset>) -> Self {
        Self::Text { anchor: range.start, head: range.end }
    }

    /// `lines` must not be empty.
    pub fn lines(lines: Range<LineNo>) -> Self {
        Self::Lines { anchor: lines.start, head: lines.end - 1 }
    }

    pub fn shape(self) -> Shape {
        match self {
            Self::Text { .. } => Shape::Text,
            Self::Lines { .. } => Shape::Lines,
            Self::Block { .. } => Shape::Block,
        }
    }

    pub fn block(self) -> Option<Block> {
        let Self::Block { anchor, head } = self else { return None };
        Some(Block {
            lines: anchor.line.min(head.line)..anchor.line.max(head.line) + 1,
            columns: anchor.column.min(head.column)..anchor.column.max(head.column),
        })
    }
}

/// A rectangle of cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Block {
    pub lines: Range<LineNo>,
    pub columns: Range<Column>,
}

impl Block {
    pub fn at(corner: Position, rows: usize, width: usize) -> Self {
        Self {
            lines: corner.line..corner.line + rows,
            columns: corner.column..corner.column + width,
        }
    }

    pub fn corner(&self) -> Position {
        Position::new(self.lines.start, self.columns.start)
    }

    pub fn rows(&self) -> usize {
        self.lines.end - self.lines.start
    }

    pub fn width(&self) -> usize {
        self.columns.end - self.columns.start
    }

    pub fn region(&self) -> Region {
        Region::Block {
            anchor: self.corner(),
            head: Position::new(self.lines.end - 1, self.columns.end),
        }
    }
}

/// How firmly a mark is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Hold {
    /// Typing replaces it, and any motion drops it.
    Live,
    /// It shows what a paste left. A click drops it, and in some styles any motion or typing.
    Pasted,
    /// It stays until it is unmarked or another is made.
    Pinned,
    /// It was live or just pasted until an undo took the cursor away. Typing spares it, and any motion drops it.
    Stranded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    pub region: Region,
    pub hold: Hold,
}

impl Mark {
    pub fn new(region: Region, hold: Hold) -> Self {
        Self { region, hold }
    }
}
