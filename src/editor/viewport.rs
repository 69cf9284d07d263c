//! Which part of a document is in the window, counted in rows and cells.

use super::Editor;
use super::wrap::Wrapping;
use crate::document::{Document, Motion};
use crate::text::{ByteOffset, Column, Line, LineNo, Position};
use std::ops::Range;

/// Longer lines are taken to be as wide as they have bytes, rather than measured for a scrollbar.
const LONGEST_MEASURED: usize = 4 << 10;

#[derive(Clone, Copy, Debug)]
pub enum Scroll {
    Rows(isize),
    Columns(isize),
    /// From the top (0) to the bottom (1).
    Vertically(f64),
    Horizontally(f64),
    /// Scrolls the open list, or else the history panel.
    List(isize),
    /// Makes this row of that list the first in view.
    ListTo(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Size {
    pub rows: usize,
    pub columns: usize,
}

/// A row of the window: a line, and which of its wrapped rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    line: LineNo,
    part: usize,
}

#[derive(Clone)]
pub struct Viewport {
    pub size: Size,
    top: Row,
    left: Column,
    wraps: bool,
}

pub struct VisibleRow {
    pub line_no: LineNo,
    pub line: Line,
    /// The columns that belong to this row, starting with the one at the window's left edge.
    pub columns: Range<Column>,
    pub is_first: bool,
}

impl Default for Viewport {
    fn default() -> Self {
        Self {
            size: Size { rows: 24, columns: 80 },
            top: Row::default(),
            left: Column(0),
            wraps: false,
        }
    }
}

impl Viewport {
    pub(super) fn set_wrap(&mut self, wraps: bool) {
        if std::mem::replace(&mut self.wraps, wraps) != wraps {
            (self.top.part, self.left) = (0, Column(0));
        }
    }

    pub fn top_line(&self) -> LineNo {
        self.top.line
    }

    fn wrapping(&self, document: &Document, line: &Line) -> Wrapping {
        if self.wraps {
            Wrapping::new(line, self.size.columns, &document.style.tabs)
        } else {
            Wrapping::NONE
        }
    }

    fn wrapping_of(&self, document: &Document, line: LineNo) -> Wrapping {
        if self.wraps { self.wrapping(document, &document.line(line)) } else { Wrapping::NONE }
    }

    fn row_of(&self, document: &Document, position: Position) -> Row {
        Row {
            line: position.line,
            part: self.wrapping_of(document, position.line).row_of(position.column),
        }
    }

    /// The row `distance` below `row`, stopping at the first row and at the end row.
    fn step(&self, document: &Document, mut row: Row, distance: isize) -> Row {
        let end_row = document.end_row();
        row.line = row.line.min(end_row);
        if !self.wraps {
            return Row {
                line: LineNo(row.line.0.saturating_add_signed(distance)).min(end_row),
                part: 0,
            };
        }
        let count = |line| self.wrapping_of(document, line).count() as isize;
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

    /// The rows from the top down, with one more for a part of a row at the bottom. The last may
    /// be the end row.
    pub fn rows(&self, document: &Document) -> Vec<VisibleRow> {
        let top = self.step(document, self.top, 0);
        let lines = document
            .lines(top.line..document.end_row())
            .chain([Line::empty_at(document.text().end())]);
        let mut rows = Vec::with_capacity(self.size.rows + 1);
        for (line_no, line) in (top.line.0..).map(LineNo).zip(lines) {
            let wrapping = self.wrapping(document, &line);
            for part in if line_no == top.line { top.part } else { 0 }..wrapping.count() {
                let columns = wrapping.columns(part);
                rows.push(VisibleRow {
                    line_no,
                    line: line.clone(),
                    columns: columns.start + self.left.0..columns.end,
                    is_first: part == 0,
                });
                if rows.len() > self.size.rows {
                    return rows;
                }
            }
        }
        rows
    }

    /// The cell in a row and column of the window. Both may lie outside it.
    pub(super) fn position(&self, document: &Document, row: isize, column: isize) -> Position {
        let row = self.step(document, self.top, row);
        let columns = self.wrapping_of(document, row.line).columns(row.part);
        Position::new(
            row.line,
            (columns.start + self.left.0.saturating_add_signed(column)).min(columns.end - 1),
        )
    }

    pub(super) fn vertical_motion(&self, document: &Document, distance: isize) -> Motion {
        let cursor = document.cursor();
        let wrapping = self.wrapping_of(document, cursor.line);
        let part = wrapping.row_of(cursor.column);
        let goal = document.goal().unwrap_or(Column(cursor.column - wrapping.columns(part).start));
        let row = self.step(document, Row { line: cursor.line, part }, distance);
        let columns = self.wrapping_of(document, row.line).columns(row.part);
        let mut to = Position::new(row.line, (columns.start + goal.0).min(columns.end - 1));
        // A wide character that starts on the row above would hold the cursor there.
        if document.snapped(to).column < columns.start {
            to.column = document
                .line(row.line)
                .cells_from(to.column, &document.style.tabs)
                .next()
                .map_or(to.column, |cell| cell.end.column);
        }
        Motion::Vertical { to, goal }
    }

    /// Scrolls as little as shows `position`, or centres it if it is far away.
    pub(super) fn reveal(&mut self, document: &Document, position: Position) {
        let (row, rows) = (self.row_of(document, position), self.size.rows as isize);
        let (top, bottom) =
            (self.step(document, self.top, 0), self.step(document, self.top, rows - 1));
        let is_far = || {
            row < self.step(document, top, -rows / 2 - 1)
                || row > self.step(document, bottom, rows / 2 + 1)
        };
        self.top = match row {
            _ if (top..=bottom).contains(&row) => top,
            _ if is_far() => self.step(document, row, -rows / 2).min(self.lowest_top(document)),
            _ if row < top => row,
            _ => self.step(document, row, 1 - rows),
        };
        let margin = (self.size.columns / 4).min(8);
        if !self.wraps
            && (position.column < self.left || position.column + 1 >= self.left + self.size.columns)
        {
            self.left = match position.column {
                column if column.0 + margin < self.size.columns => Column(0),
                column if column < self.left => column - margin,
                column => column + margin + 1 - self.size.columns,
            };
        }
    }

    /// Puts the cursor's row this many rows below the top.
    pub(super) fn align_cursor(&mut self, document: &Document, rows_above: usize) {
        self.top =
            self.step(document, self.row_of(document, document.cursor()), -(rows_above as isize));
    }

    fn lowest_top(&self, document: &Document) -> Row {
        self.step(document, Row { line: document.end_row(), part: 0 }, 1 - self.size.rows as isize)
    }

    pub(super) fn scroll(&mut self, document: &Document, scroll: Scroll) {
        let rightmost =
            || self.width(document, &self.rows(document)).saturating_sub(self.size.columns);
        match scroll {
            Scroll::Rows(distance) => {
                self.top = self
                    .step(document, self.top, distance)
                    .min(self.lowest_top(document).max(self.top))
            }
            Scroll::Columns(distance) => {
                self.left = Column(self.left.0.saturating_add_signed(distance).min(rightmost()))
            }
            Scroll::Horizontally(fraction) => {
                self.left = Column((rightmost() as f64 * fraction.clamp(0.0, 1.0)).round() as usize)
            }
            Scroll::Vertically(fraction) => {
                let lowest = self.lowest_top(document);
                let wanted = (self.depth(document, lowest) as f64 * fraction.clamp(0.0, 1.0))
                    .round() as usize;
                let row = if self.wraps {
                    self.row_of(document, document.position_at(ByteOffset(wanted)))
                } else {
                    Row { line: LineNo(wanted), part: 0 }
                };
                self.top = row.min(lowest);
            }
            Scroll::List(_) | Scroll::ListTo(_) => {}
        }
    }

    /// How far down a row is: in lines, or in bytes when one line may fill many screens.
    fn depth(&self, document: &Document, row: Row) -> usize {
        if !self.wraps {
            return row.line.0;
        }
        document
            .offset_at(Position::new(
                row.line,
                self.wrapping_of(document, row.line).columns(row.part).start,
            ))
            .0
    }

    fn width(&self, document: &Document, rows: &[VisibleRow]) -> usize {
        if self.wraps {
            return 0;
        }
        let tabs = &document.style.tabs;
        let width = |row: &VisibleRow| {
            if row.line.content_len() > LONGEST_MEASURED {
                row.line.content_len()
            } else {
                row.line.width(tabs).0
            }
        };
        let widest = rows.iter().map(width).chain([document.cursor().column.0]).max().unwrap_or(0);
        widest.saturating_add(1).max((self.left + self.size.columns).0)
    }

    /// For the vertical scrollbar: how far it is scrolled, and what share is visible.
    pub fn vertical_extent(&self, document: &Document) -> (f64, f64) {
        let lowest = self.depth(document, self.lowest_top(document).max(self.top)) as f64;
        let page =
            if self.wraps { self.size.rows * self.size.columns / 2 } else { self.size.rows } as f64;
        (self.depth(document, self.top) as f64 / lowest.max(1.0), page / (lowest + page))
    }

    pub fn horizontal_extent(&self, document: &Document, rows: &[VisibleRow]) -> (f64, f64) {
        let width = self.width(document, rows).max(self.size.columns) as f64;
        (
            self.left.0 as f64 / (width - self.size.columns as f64).max(1.0),
            self.size.columns as f64 / width,
        )
    }
}

impl Editor {
    /// Tells the editor how many cells of text the window has.
    pub fn resize(&mut self, rows: usize, columns: usize) {
        let size = Size { rows: rows.max(1), columns: columns.max(1) };
        let (buffer, cursor) = (self.buffer(), self.shown_document().cursor());
        if buffer.viewport.size != size {
            let was_visible = buffer
                .viewport
                .rows(self.shown_document())
                .iter()
                .any(|row| row.line_no == cursor.line);
            self.buffer_mut().viewport.size = size;
            if was_visible {
                self.reveal_cursor();
            }
        }
    }

    pub(super) fn reveal_cursor(&mut self) {
        self.with_viewport(|viewport, document| viewport.reveal(document, document.cursor()));
    }

    pub(super) fn scroll(&mut self, scroll: Scroll) {
        match scroll {
            Scroll::List(distance) => {
                self.focused_list().into_iter().for_each(|list| list.scroll(distance))
            }
            Scroll::ListTo(row) => self
                .focused_list()
                .into_iter()
                .for_each(|list| list.scroll(row as isize - list.visible().start as isize)),
            _ => self.with_viewport(|viewport, document| viewport.scroll(document, scroll)),
        }
    }

    pub(super) fn with_viewport(&mut self, act: impl FnOnce(&mut Viewport, &Document)) {
        let buffer = &mut self.buffers[self.active];
        act(
            &mut buffer.viewport,
            self.history_panel.as_ref().map_or(&buffer.document, |panel| &panel.preview),
        );
    }
}
