//! A place in a text that outlasts changes to the text and to the tab stops.

use super::line_list::LineList;
use super::tabs::Tabs;
use super::units::{ByteOffset, Column, LineNo, Position};
use serde::{Deserialize, Serialize};

/// A byte offset, and what a byte offset cannot say.
///
/// ```text
/// a→      b       `→` is a tab, and the line has no delimiter
/// ^  ^       ^    offset 0;  offset 1 and 2 cells;  offset 3 and 2 cells
/// ^               on the end row: offset 3, and `is_below`
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub offset: ByteOffset,
    /// How far it is past the end of the line, or into a tab or a wide character.
    pub cells: usize,
    /// It is on the end row, which has the same offset as the end of a line without a delimiter.
    pub is_below: bool,
}

impl From<ByteOffset> for Cursor {
    fn from(offset: ByteOffset) -> Self {
        Self { offset, ..Self::default() }
    }
}

impl Cursor {
    pub fn at(position: Position, text: &LineList, tabs: &Tabs) -> Self {
        let spot = text.line(position.line).spot_at(position.column, tabs);
        let is_below = position.line.0 > text.newlines();
        Self { offset: spot.offset, cells: position.column - spot.column, is_below }
    }

    pub fn position(self, text: &LineList, end_row: LineNo, tabs: &Tabs) -> Position {
        if self.is_below {
            return Position::new(end_row, Column(self.cells));
        }
        let line_no = text.line_at(self.offset);
        let line = text.line(line_no);
        let start = line.spot_of(self.offset, tabs).column;
        let cell = (self.cells > 0).then(|| line.cells_from(start, tabs).next()).flatten();
        Position::new(line_no, start + cell.map_or(self.cells, |it| self.cells.min(it.width() - 1)))
    }
}
