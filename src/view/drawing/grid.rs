//! From a pane's cells to pixels, and back.

use crate::layout::{Point, Size, VisibleRow};
use crate::text::{Column, LineNo, Position};
use crate::view::Rect;
use crate::view::fonts::CellSize;
use crate::workspace::PaneId;
use std::ops::Range;

/// Where the cells of the text are.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Grid {
    pub pane: PaneId,
    /// The whole pane, with its title and scrollbars.
    pub frame: Rect,
    /// All that scrolls: the gutter and the text, from the top of the first row.
    pub area: Rect,
    /// The left edge of the first column.
    pub left: i32,
    pub cell: CellSize,
    pub rows: i32,
    pub columns: i32,
}

/// The character that a cursor is before, and the side that it is on. In right-to-left text that is
/// the right one.
#[derive(Clone, Copy)]
pub struct CaretArea {
    pub character: Rect,
    pub edge: i32,
}

impl CaretArea {
    /// `x_of` gives the left edge of each cell of the row, which is drawn in `area`.
    pub fn in_row(
        row: &VisibleRow,
        column: Column,
        width: usize,
        area: Rect,
        x_of: impl Fn(usize) -> i32,
    ) -> Option<Self> {
        let edge = row.edge(column)?;
        let touches = |cells: &Range<usize>| cells.start == edge || cells.end == edge;
        let cells = row.cells(column..column + width).filter(touches).unwrap_or(edge..edge + 1);
        let character =
            Rect { x: x_of(cells.start), width: x_of(cells.end) - x_of(cells.start), ..area };
        Some(Self { character, edge: x_of(edge) })
    }

    pub fn bar(self, thickness: i32) -> Rect {
        Rect { x: self.edge, width: thickness, ..self.character }
    }
}

impl Grid {
    pub fn size(self) -> Size {
        Size { rows: self.rows as usize, columns: self.columns as usize }
    }

    pub fn point(self, (x, y): (i32, i32)) -> Point {
        let row = (y - self.area.y).div_euclid(self.cell.height.max(1)) as isize;
        Point { row, x: (x - self.left) as f32 / self.cell.width.max(1) as f32 }
    }

    /// The left edge of a cell. One that is far away is brought in to just outside.
    pub(in crate::view) fn x_of(self, cell: isize) -> i32 {
        self.left + cell.clamp(-3, self.columns as isize + 3) as i32 * self.cell.width
    }

    pub(in crate::view) fn row(self, index: usize) -> Rect {
        Rect {
            y: self.area.y + index as i32 * self.cell.height,
            height: self.cell.height,
            ..self.area
        }
    }

    /// Where some columns of some lines are, row by row.
    pub(in crate::view) fn locate(
        self,
        rows: &[VisibleRow],
        lines: Range<LineNo>,
        columns: Range<Column>,
    ) -> impl Iterator<Item = Rect> {
        let x_of = move |cell: usize| self.x_of(cell.min(isize::MAX as usize) as isize);
        rows.iter().enumerate().filter_map(move |(index, row)| {
            let cells = row.cells(columns.clone()).filter(|_| lines.contains(&row.line_no))?;
            Some(Rect {
                x: x_of(cells.start),
                width: x_of(cells.end) - x_of(cells.start),
                ..self.row(index)
            })
        })
    }

    /// Where a cursor is, before a character that is `width` cells wide.
    pub(in crate::view) fn caret(
        self,
        rows: &[VisibleRow],
        at: Position,
        width: usize,
    ) -> Option<CaretArea> {
        let mut own = rows.iter().enumerate().filter(|(_, row)| row.line_no == at.line);
        own.find_map(|(index, row)| {
            CaretArea::in_row(row, at.column, width, self.row(index), |cell| {
                self.x_of(cell.min(1 << 40) as isize)
            })
        })
    }
}
