//! The answers of the layout, for one document in one viewport.

use super::viewport::{Point, Scroll, Viewport};
use super::wrap::Wrapping;
use crate::document::{Document, Motion};
use crate::text::{ByteOffset, Column, Line, LineNo, Position, Shape};
use std::ops::Range;

/// Longer lines are taken to be as wide as they have bytes, rather than measured for a scrollbar.
const LONGEST_MEASURED: usize = 4 << 10;

/// A row of the pane: a line, and which of its wrapped rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    line: LineNo,
    part: usize,
}

pub struct VisibleRow {
    pub line_no: LineNo,
    pub line: Line,
    /// The columns that belong to this row, starting with the one at the pane's left edge.
    pub columns: Range<Column>,
    pub is_first: bool,
}

impl VisibleRow {
    /// The cells of this row that show some of a line's columns, counted from the pane's left edge.
    /// `None` if they lie in other rows or to the left. An empty range is an edge between two cells.
    pub fn cells(&self, columns: Range<Column>) -> Option<Range<usize>> {
        let shown = columns.start.max(self.columns.start)..columns.end.min(self.columns.end);
        let is_edge = columns.is_empty() && self.columns.contains(&columns.start);
        (is_edge || !shown.is_empty())
            .then(|| shown.start - self.columns.start..shown.end - self.columns.start)
    }
}

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    document: &'a Document,
    viewport: Viewport,
    top: Row,
}

impl<'a> Layout<'a> {
    pub fn new(document: &'a Document, viewport: Viewport) -> Self {
        let layout = Self { document, viewport, top: Row::default() };
        let top = match viewport.wraps || viewport.top.is_below {
            true => layout.row_of(document.position_of(viewport.top)),
            false => Row { line: document.text().line_at(viewport.top.offset), part: 0 },
        };
        Self { top, ..layout }
    }

    pub fn top_line(&self) -> LineNo {
        self.top.line
    }

    pub fn end_row(&self) -> LineNo {
        self.document.end_row()
    }

    /// How many rows Page Down goes.
    pub fn page(&self) -> isize {
        self.viewport.size.rows.saturating_sub(1).max(1) as isize
    }

    fn wrapping(&self, line: &Line) -> Wrapping {
        if self.viewport.wraps {
            Wrapping::new(line, self.viewport.size.columns, &self.document.style.tabs)
        } else {
            Wrapping::NONE
        }
    }

    fn wrapping_of(&self, line: LineNo) -> Wrapping {
        if self.viewport.wraps { self.wrapping(&self.document.line(line)) } else { Wrapping::NONE }
    }

    fn row_of(&self, position: Position) -> Row {
        Row { line: position.line, part: self.wrapping_of(position.line).row_of(position.column) }
    }

    /// The row `distance` below `row`, stopping at the first row and at the end row.
    fn step(&self, mut row: Row, distance: isize) -> Row {
        let end_row = self.document.end_row();
        row.line = row.line.min(end_row);
        if !self.viewport.wraps {
            return Row {
                line: LineNo(row.line.0.saturating_add_signed(distance)).min(end_row),
                part: 0,
            };
        }
        let count = |line| self.wrapping_of(line).count() as isize;
        let mut part = (row.part as isize).min(count(row.line) - 1).saturating_add(distance);
        while part < 0 && row.line.0 > 0 {
            row.line = row.line - 1;
            part += count(row.line);
        }
        while row.line < end_row
            && let rows = count(row.line)
            && part >= rows
        {
            (part, row.line) = (part - rows, row.line + 1);
        }
        Row { part: if row.line == end_row { 0 } else { part.max(0) as usize }, ..row }
    }

    fn start_of(&self, row: Row) -> Position {
        Position::new(row.line, self.wrapping_of(row.line).columns(row.part).start)
    }

    fn with_top(&self, row: Row) -> Viewport {
        Viewport { top: self.document.cursor_at(self.start_of(row)), ..self.viewport }
    }

    /// The rows from the top down, with one more for a part of a row at the bottom. The last may
    /// be the end row.
    pub fn rows(&self) -> Vec<VisibleRow> {
        let (Self { document, viewport, top }, mut rows) =
            (*self, Vec::with_capacity(self.viewport.size.rows + 1));
        let lines = document
            .lines(top.line..document.end_row())
            .chain([Line::empty_at(document.text().end())]);
        for (line_no, line) in (top.line.0..).map(LineNo).zip(lines) {
            let wrapping = self.wrapping(&line);
            for part in if line_no == top.line { top.part } else { 0 }..wrapping.count() {
                let Range { start, end } = wrapping.columns(part);
                let columns = start + viewport.left.0..end;
                rows.push(VisibleRow { line_no, line: line.clone(), columns, is_first: part == 0 });
                if rows.len() > viewport.size.rows {
                    return rows;
                }
            }
        }
        rows
    }

    /// The cell of the file that is drawn at a point.
    pub fn cell_at(&self, point: Point) -> Position {
        let row = self.step(self.top, point.row);
        let columns = self.wrapping_of(row.line).columns(row.part);
        let x = self.viewport.left.0.saturating_add_signed(point.x.floor() as isize);
        Position::new(row.line, (columns.start + x).min(columns.end - 1))
    }

    /// The edge nearest to a point: of a cell for a block, and of a character for anything else.
    pub fn edge_at(&self, point: Point, shape: Shape) -> Position {
        if shape == Shape::Block {
            return self.cell_at(Point { x: point.x.round(), ..point });
        }
        let cell = self.cell_at(point);
        let line = self.document.line(cell.line);
        let Some(character) = line.cells_from(cell.column, &self.document.style.tabs).next() else {
            return cell;
        };
        let into = (cell.column - character.start.column) as f32 + point.x.max(0.0).fract();
        let nearest =
            if into * 2.0 > character.width() as f32 { character.end } else { character.start };
        Position { column: nearest.column, ..cell }
    }

    /// The motion `distance` rows down from `cursor`, to the cell `goal` of that row if there is one.
    pub fn vertical_motion(
        &self,
        cursor: Position,
        goal: Option<usize>,
        distance: isize,
    ) -> Motion {
        let (document, from) = (self.document, self.row_of(cursor));
        let goal = goal.unwrap_or(cursor.column - self.start_of(from).column);
        let row = self.step(from, distance);
        let columns = self.wrapping_of(row.line).columns(row.part);
        let mut to = Position::new(row.line, (columns.start + goal).min(columns.end - 1));
        // A wide character that starts on the row above would hold the cursor there.
        if row.part > 0 && document.snapped(to).column < columns.start {
            let cell = document.line(row.line).cells_from(to.column, &document.style.tabs).next();
            to.column = cell.map_or(to.column, |cell| cell.end.column);
        }
        Motion::Vertical { to, goal }
    }

    pub fn shows(&self, line: LineNo) -> bool {
        (self.top.line..=self.step(self.top, self.viewport.size.rows as isize).line).contains(&line)
    }

    /// Scrolled as little as shows `position`, or with that in the middle if it is far away.
    pub fn revealing(&self, position: Position) -> Viewport {
        let Viewport { size, left, wraps, .. } = self.viewport;
        let (row, rows, top) = (self.row_of(position), size.rows as isize, self.top);
        let bottom = self.step(top, rows - 1);
        let is_far =
            || row < self.step(top, -rows / 2 - 1) || row > self.step(bottom, rows / 2 + 1);
        let scrolled = match row {
            _ if (top..=bottom).contains(&row) => self.viewport,
            _ if is_far() => self.with_top(self.step(row, -rows / 2).min(self.lowest_top())),
            _ if row < top => self.with_top(row),
            _ => self.with_top(self.step(row, 1 - rows)),
        };
        let margin = (size.columns / 4).min(8);
        let left = match position.column {
            column if wraps || (column >= left && column + 1 < left + size.columns) => left,
            column if column.0 + margin < size.columns => Column(0),
            column if column < left => column - margin,
            column => column + margin + 1 - size.columns,
        };
        Viewport { left, ..scrolled }
    }

    /// Scrolled so that `position` is this many rows below the top.
    pub fn aligning(&self, position: Position, rows_above: usize) -> Viewport {
        self.with_top(self.step(self.row_of(position), -(rows_above as isize)))
    }

    /// Scrolled by as many lines and columns as lie between two layouts of another pane.
    pub fn following(&self, before: &Layout, after: &Layout) -> Viewport {
        let moved = |own: usize, before: usize, after: usize| (own + after).saturating_sub(before);
        let line = LineNo(moved(self.top.line.0, before.top.line.0, after.top.line.0));
        let left = moved(self.viewport.left.0, before.viewport.left.0, after.viewport.left.0);
        let top = if line == self.top.line {
            self.top
        } else {
            Row { line: line.min(self.document.end_row() - 1), part: 0 }
        };
        Viewport { left: Column(if self.viewport.wraps { 0 } else { left }), ..self.with_top(top) }
    }

    /// It can be scrolled sideways as far as `cursor`, even past the end of every line.
    pub fn scrolled(&self, scroll: Scroll, cursor: Position) -> Viewport {
        let viewport = self.viewport;
        let rightmost = || self.width(&self.rows(), cursor).saturating_sub(viewport.size.columns);
        let part_of = |whole: usize, fraction: f64| {
            (whole as f64 * fraction.clamp(0.0, 1.0)).round() as usize
        };
        match scroll {
            Scroll::Rows(distance) => {
                self.with_top(self.step(self.top, distance).min(self.lowest_top().max(self.top)))
            }
            Scroll::Columns(distance) => Viewport {
                left: Column(viewport.left.0.saturating_add_signed(distance).min(rightmost())),
                ..viewport
            },
            Scroll::Horizontally(fraction) => {
                Viewport { left: Column(part_of(rightmost(), fraction)), ..viewport }
            }
            Scroll::Vertically(fraction) => {
                let wanted = part_of(self.depth(self.lowest_top()), fraction);
                let row = match viewport.wraps {
                    true => self.row_of(self.document.position_at(ByteOffset(wanted))),
                    false => Row { line: LineNo(wanted), part: 0 },
                };
                self.with_top(row.min(self.lowest_top()))
            }
        }
    }

    fn lowest_top(&self) -> Row {
        self.step(
            Row { line: self.document.end_row(), part: 0 },
            1 - self.viewport.size.rows as isize,
        )
    }

    /// How far down a row is: in lines, or in bytes when one line may fill many screens.
    fn depth(&self, row: Row) -> usize {
        if self.viewport.wraps { self.document.offset_at(self.start_of(row)).0 } else { row.line.0 }
    }

    fn width(&self, rows: &[VisibleRow], cursor: Position) -> usize {
        if self.viewport.wraps {
            return 0;
        }
        let width = |row: &VisibleRow| match row.line.content_len() {
            len if len > LONGEST_MEASURED => len,
            _ => row.line.width(&self.document.style.tabs).0,
        };
        let widest = rows.iter().map(width).fold(cursor.column.0, usize::max);
        widest.saturating_add(1).max((self.viewport.left + self.viewport.size.columns).0)
    }

    /// For the vertical scrollbar: how far it is scrolled, and what share is visible.
    pub fn vertical_extent(&self) -> (f64, f64) {
        let (size, lowest) =
            (self.viewport.size, self.depth(self.lowest_top().max(self.top)) as f64);
        let page =
            if self.viewport.wraps { size.rows * size.columns / 2 } else { size.rows } as f64;
        (self.depth(self.top) as f64 / lowest.max(1.0), page / (lowest + page))
    }

    pub fn horizontal_extent(&self, rows: &[VisibleRow], cursor: Position) -> (f64, f64) {
        let (columns, left) = (self.viewport.size.columns as f64, self.viewport.left.0 as f64);
        let width = (self.width(rows, cursor) as f64).max(columns);
        (left / (width - columns).max(1.0), columns / width)
    }
}
