//! The shapes a mark can have.

use crate::text::units::{ByteOffset, Column, LineNo, Position};
use serde::{Deserialize, Serialize};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    Lines,
    Block,
    Fields,
}

impl Shape {
    pub const ALL: [Self; 4] = [Self::Text, Self::Lines, Self::Block, Self::Fields];

    pub fn name(self) -> &'static str {
        match self {
            Self::Text => "text",
            Self::Lines => "lines",
            Self::Block => "block",
            Self::Fields => "fields",
        }
    }
}

/// A part of a file. The anchor stays put while the head is dragged; either may come first.
///
/// Journals store a variant by its number, so a new one goes at the end.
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
    /// Part of a table. Both ends are included.
    Fields {
        anchor: FieldPlace,
        head: FieldPlace,
    },
    /// Whole columns of a table, counted from zero. Both are included.
    Columns {
        anchor: usize,
        head: usize,
    },
}

/// A field of a table: any line of its record, and how many fields lie before it there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct FieldPlace {
    pub line: LineNo,
    pub column: usize,
}

/// A rectangle of fields.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fields {
    /// It takes in each record that has one of these lines. Whole columns have none.
    pub lines: Option<Range<LineNo>>,
    pub columns: Range<usize>,
}

impl Fields {
    pub fn column(column: usize) -> Self {
        Self { lines: None, columns: column..column + 1 }
    }

    /// Whether it takes in a field of the record that has these lines.
    pub fn has(&self, record: &Range<LineNo>, column: usize) -> bool {
        let meets = |lines: &Range<LineNo>| lines.start < record.end && record.start < lines.end;
        self.columns.contains(&column) && self.lines.as_ref().is_none_or(meets)
    }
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
            Self::Fields { .. } | Self::Columns { .. } => Shape::Fields,
        }
    }

    /// Whether it is all the bytes from one place to another.
    pub fn is_one_range(self) -> bool {
        matches!(self, Self::Text { .. } | Self::Lines { .. })
    }

    /// `columns` must not be empty.
    pub fn columns(columns: Range<usize>) -> Self {
        Self::Columns { anchor: columns.start, head: columns.end - 1 }
    }

    pub fn fields(self) -> Option<Fields> {
        let (lines, one, other) = match self {
            Self::Fields { anchor, head } => (
                Some(anchor.line.min(head.line)..anchor.line.max(head.line) + 1),
                anchor.column,
                head.column,
            ),
            Self::Columns { anchor, head } => (None, anchor, head),
            _ => return None,
        };
        Some(Fields { lines, columns: one.min(other)..one.max(other) + 1 })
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
