//! The answers of the layout, for one document in one viewport: its rows, and what is where in them.

use super::columns::{Aim, Aligned, ColumnBox, Columns};
use super::direction::VisualOrder;
use super::viewport::Viewport;
use super::wrap::Wrapping;
use crate::document::{DocumentView, Ruler};
use crate::table::LONGEST_ALIGNED;
use crate::text::{Column, Line, LineNo, Position};
use std::ops::Range;

/// A row of the pane: a line, and which of its wrapped rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Row {
    pub line: LineNo,
    pub part: usize,
}

pub struct VisibleRow {
    pub line_no: LineNo,
    pub line: Line,
    /// The columns that belong to this row, starting with the one at the pane's left edge.
    pub columns: Range<Column>,
    pub order: VisualOrder,
    pub is_first: bool,
    /// A filter hides the line above.
    pub follows_gap: bool,
    /// In a table, its fields say where it is drawn, and `columns` does not.
    pub aligned: Option<Aligned>,
}

impl VisibleRow {
    /// The one row of a field that is `width` cells wide, scrolled as far as its cursor needs.
    pub fn of_field(view: DocumentView, width: usize) -> Self {
        let line = view.line(LineNo(0));
        let cursor = view.cursor.column;
        let order_of = |wanted| {
            VisualOrder::of_row(&line, Column(0)..Column(usize::MAX), wanted, &view.style.tabs)
        };
        let left = Column(order_of(cursor - 1..cursor + 1).edge_of(cursor.0)) + 1 - width.max(1);
        let columns = left..Column(usize::MAX);
        let order = order_of(left..left + width);
        Self {
            line_no: LineNo(0),
            line,
            columns,
            order,
            is_first: true,
            follows_gap: false,
            aligned: None,
        }
    }

    /// The edge on which a cursor before a column is drawn, counted from the pane's left edge. `None` if
    /// that is in another row, or to the left.
    pub fn edge(&self, column: Column) -> Option<usize> {
        match &self.aligned {
            Some(aligned) => aligned.x_of(column, Aim::Edge).map(|x| x as usize),
            None if column < self.columns.end => {
                self.order.edge_of(column.0).checked_sub(self.columns.start.0)
            }
            None => None,
        }
    }

    /// From the leftmost cell that shows any of some columns to the rightmost, counted in the same way.
    /// An empty range is an edge.
    pub fn cells(&self, columns: Range<Column>) -> Option<Range<usize>> {
        if columns.is_empty() {
            return self.edge(columns.start).map(|edge| edge..edge);
        } else if let Some(aligned) = &self.aligned {
            let first = aligned.x_of(columns.start, Aim::Cell)?;
            let last = aligned.x_of(columns.end - 1, Aim::Cell).unwrap_or(first);
            return Some(first.min(last) as usize..first.max(last) as usize + 1);
        }
        let left = self.columns.start.0;
        let places = self.order.places_of(columns.start.0..columns.end.min(self.columns.end).0);
        (places.start.max(left) < places.end)
            .then(|| places.start.saturating_sub(left)..places.end - left)
    }

    /// The places that a pane of this width shows of a row that is not aligned.
    pub fn places_in_view(&self, width: usize) -> Range<usize> {
        self.columns.start.0..self.columns.end.min(self.columns.start + width).0
    }

    /// The line's columns from the first that is in a pane of this width to the last.
    pub fn columns_in_view(&self, width: usize) -> Range<Column> {
        let Some(Aligned { slots, .. }) = &self.aligned else {
            let cells = self.order.cells_in(self.places_in_view(width));
            return Column(cells.start)..Column(cells.end);
        };
        slots
            .first()
            .zip(slots.last())
            .map_or(Range::default(), |(first, last)| first.drawn.start - 1..last.drawn.end + 2)
    }
}

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub(super) view: DocumentView<'a>,
    pub(super) viewport: Viewport,
    pub(super) top: Row,
    /// A table is aligned, unless its lines are wrapped.
    pub(super) columns: Option<Columns<'a>>,
    pub(super) holds_header: bool,
}

impl<'a> Layout<'a> {
    pub fn new(view: DocumentView<'a>, viewport: Viewport) -> Self {
        let columns = if viewport.wraps { None } else { Columns::of(view) };
        let holds_header =
            columns.is_some_and(|it| it.table.has_header()) && viewport.size.rows > 2;
        let layout = Self { view, viewport, top: Row::default(), columns, holds_header };
        let top = match viewport.wraps || viewport.top.is_below {
            true => layout.row_of(view.position_of(viewport.top)),
            false => Row { line: view.text().line_at(viewport.top.offset), part: 0 },
        };
        let is_hidden = view.shown.is_some_and(|shown| !shown.contains(top.line));
        Self { top: if is_hidden { layout.row_at(layout.rank(top.line)) } else { top }, ..layout }
    }

    /// A drag goes on under a header that is held, and does not leap to it.
    pub fn for_dragging(self) -> Self {
        Self { holds_header: false, ..self }
    }

    pub fn is_aligned(&self) -> bool {
        self.columns.is_some()
    }

    pub fn top_line(&self) -> LineNo {
        self.top.line
    }

    /// From the top row's line to the bottom row's.
    pub fn lines_in_view(&self) -> Range<LineNo> {
        self.top.line..self.step(self.top, self.viewport.size.rows as isize).line + 1
    }

    /// The stretches of lines that would fill the pane if none were wrapped, with a header that is held,
    /// and with the lines that could be added below the last.
    pub fn lines_that_could_be_in_view(&self) -> Vec<Range<LineNo>> {
        let lines = self.view.lines_for_rows(self.top.line, self.viewport.size.rows + 1);
        let mut stretches = Vec::from_iter(self.header_over(self.top).map(|line| line..line + 1));
        stretches.extend(self.view.shown_in(lines.start..lines.end.min(self.end_row())));
        stretches.push(self.end_row()..lines.end);
        stretches
    }

    pub fn end_row(&self) -> LineNo {
        self.view.end_row()
    }

    /// How many rows Page Down goes.
    pub fn page(&self) -> isize {
        self.viewport.size.rows.saturating_sub(1 + usize::from(self.holds_header)).max(1) as isize
    }

    /// The header, if it is drawn over the top row when that is `top`.
    pub(super) fn header_over(&self, top: Row) -> Option<LineNo> {
        self.columns
            .map(|it| it.table.first)
            .filter(|&header| self.holds_header && header < top.line)
    }

    fn wrapping(&self, line: &Line) -> Wrapping {
        if self.viewport.wraps {
            Wrapping::new(line, self.viewport.size.columns, &self.view.style.tabs)
        } else {
            Wrapping::NONE
        }
    }

    pub(super) fn wrapping_of(&self, line: LineNo) -> Wrapping {
        if self.viewport.wraps { self.wrapping(&self.view.line(line)) } else { Wrapping::NONE }
    }

    /// `row` is the columns of a row of the line, and `wanted` those that matter.
    fn order_of(&self, line: &Line, row: Range<Column>, wanted: Range<Column>) -> VisualOrder {
        match self.viewport.reorders {
            true => VisualOrder::of_row(line, row, wanted, &self.view.style.tabs),
            false => VisualOrder::default(),
        }
    }

    /// The order of a row, at least from one of its cells or places to a screen further on.
    pub(super) fn order_near(&self, row: Row, at: usize) -> VisualOrder {
        let line = self.view.line(row.line);
        let wanted = Column(at)..Column(at) + self.viewport.size.columns + 2;
        self.order_of(&line, self.wrapping(&line).columns(row.part), wanted)
    }

    pub(super) fn row_of(&self, position: Position) -> Row {
        Row { line: position.line, part: self.wrapping_of(position.line).row_of(position.column) }
    }

    /// How many lines are shown above one.
    pub(super) fn rank(&self, line: LineNo) -> usize {
        self.view.shown.map_or(line.0, |shown| shown.rank(line))
    }

    /// The first row of the line that has this rank, or else the end row.
    pub(super) fn row_at(&self, rank: usize) -> Row {
        let line = self.view.shown.map_or(Some(LineNo(rank)), |shown| shown.nth(rank));
        Row { line: line.unwrap_or(LineNo(usize::MAX)).min(self.end_row()), part: 0 }
    }

    /// The row `distance` below `row`, stopping at the first row and at the end row.
    pub(super) fn step(&self, mut row: Row, distance: isize) -> Row {
        let end_row = self.end_row();
        row.line = row.line.min(end_row);
        if !self.viewport.wraps {
            return self.row_at(self.rank(row.line).saturating_add_signed(distance));
        }
        let ruler = Ruler::new(&self.view).showing(self.view.shown);
        let count = |line| self.wrapping_of(line).count() as isize;
        let mut part = (row.part as isize).min(count(row.line) - 1).saturating_add(distance);
        while let Some(above) = ruler.line_above(row.line).filter(|_| part < 0) {
            (row.line, part) = (above, part + count(above));
        }
        while row.line < end_row
            && let rows = count(row.line)
            && part >= rows
        {
            (part, row.line) = (part - rows, ruler.line_below(row.line));
        }
        Row { part: if row.line == end_row { 0 } else { part.max(0) as usize }, ..row }
    }

    pub(super) fn start_of(&self, row: Row) -> Position {
        Position::new(row.line, self.wrapping_of(row.line).columns(row.part).start)
    }

    /// A table's columns that are in view.
    pub fn boxes(&self) -> Vec<ColumnBox> {
        self.scrolled_boxes().into_iter().filter(ColumnBox::is_shown).collect()
    }

    pub(super) fn scrolled_boxes(&self) -> Vec<ColumnBox> {
        let Viewport { left, size, .. } = self.viewport;
        self.columns.map(|columns| columns.scrolled(left, size.columns)).unwrap_or_default()
    }

    /// The rows from the top down, with one more for a part of a row at the bottom. The last may
    /// be the end row.
    pub fn rows(&self) -> Vec<VisibleRow> {
        let mut rows = self.plain_rows();
        if let Some(header) = self.header_over(self.top) {
            (rows[0].line_no, rows[0].line) = (header, self.view.line(header));
            (rows[0].order, rows[0].follows_gap) = (VisualOrder::default(), false);
        }
        if let Some(columns) = self.columns {
            let boxes = self.scrolled_boxes();
            // A line that is too long to align must not take its neighbours with it.
            let is_short = |row: &VisibleRow| row.line.content_len() <= LONGEST_ALIGNED;
            let go_together = |row: &VisibleRow, next: &VisibleRow| {
                row.line_no + 1 == next.line_no && is_short(row) && is_short(next)
            };
            for stretch in rows.chunk_by_mut(go_together) {
                let lines = Vec::from_iter(stretch.iter().map(|row| &row.line));
                let aligned = columns.align(stretch[0].line_no, &lines, |_| boxes[..].into());
                stretch.iter_mut().zip(aligned).for_each(|(row, aligned)| row.aligned = aligned);
            }
        }
        rows
    }

    fn plain_rows(&self) -> Vec<VisibleRow> {
        let Self { view, viewport, top, .. } = *self;
        let end_row = self.end_row();
        let mut ruler = Ruler::new(&view).showing(view.shown);
        let mut rows = Vec::with_capacity(viewport.size.rows + 1);
        let mut line_no = top.line;
        loop {
            let follows_gap =
                line_no.0 > 0 && view.shown.is_some_and(|shown| !shown.contains(line_no - 1));
            let line = ruler.line(line_no);
            let wrapping = self.wrapping(line);
            for part in if line_no == top.line { top.part } else { 0 }..wrapping.count() {
                let Range { start, end } = wrapping.columns(part);
                let columns = start + viewport.left.0..end;
                let is_first = part == 0;
                let follows_gap = follows_gap && is_first;
                let in_view = columns.start..columns.start + viewport.size.columns + 1;
                rows.push(VisibleRow {
                    line_no,
                    line: line.clone(),
                    order: self.order_of(line, start..end, in_view),
                    columns,
                    is_first,
                    follows_gap,
                    aligned: None,
                });
                if rows.len() > viewport.size.rows {
                    return rows;
                }
            }
            if line_no == end_row {
                return rows;
            }
            line_no = ruler.line_below(line_no);
        }
    }
}
