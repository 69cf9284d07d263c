//! The answers of the layout, for one document in one viewport: its rows, and what is where in them.

use super::columns::{Aligned, ColumnBox, Columns};
use super::viewport::{Point, Viewport};
use super::wrap::Wrapping;
use crate::document::{Motion, Ruler, Subject};
use crate::table::Record;
use crate::text::{Column, FieldPlace, Line, LineNo, Position, Shape};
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
    pub is_first: bool,
    /// A filter hides the line above.
    pub follows_gap: bool,
    /// In a table, its fields say where it is drawn, and `columns` does not.
    pub aligned: Option<Aligned>,
}

impl VisibleRow {
    /// The cells of this row that show some of a line's columns, counted from the pane's left edge.
    /// `None` if they lie in other rows or to the left. An empty range is an edge between two cells.
    pub fn cells(&self, columns: Range<Column>) -> Option<Range<usize>> {
        if let Some(aligned) = &self.aligned {
            let start = aligned.x_of(columns.start)?;
            let end = aligned
                .x_of(columns.end - 1)
                .filter(|_| !columns.is_empty())
                .map_or(start, |last| last + 1);
            return Some(start as usize..end.max(start) as usize);
        }
        let shown = columns.start.max(self.columns.start)..columns.end.min(self.columns.end);
        let is_edge = columns.is_empty() && self.columns.contains(&columns.start);
        (is_edge || !shown.is_empty())
            .then(|| shown.start - self.columns.start..shown.end - self.columns.start)
    }

    /// The line's columns from the first that is in a pane of this width to the last.
    pub fn columns_in_view(&self, width: usize) -> Range<Column> {
        let Some(Aligned { slots, .. }) = &self.aligned else {
            return self.columns.start..self.columns.end.min(self.columns.start + width);
        };
        slots
            .first()
            .zip(slots.last())
            .map_or(Range::default(), |(first, last)| first.drawn.start - 1..last.drawn.end + 2)
    }
}

#[derive(Clone, Copy)]
pub struct Layout<'a> {
    pub(super) at: Subject<'a>,
    pub(super) viewport: Viewport,
    pub(super) top: Row,
    /// A table is aligned, unless its lines are wrapped.
    pub(super) columns: Option<Columns<'a>>,
    holds_header: bool,
}

impl<'a> Layout<'a> {
    pub fn new(at: Subject<'a>, viewport: Viewport) -> Self {
        let columns = Columns::of(at).filter(|_| !viewport.wraps);
        let holds_header =
            columns.is_some_and(|it| it.table.has_header()) && viewport.size.rows > 2;
        let layout = Self { at, viewport, top: Row::default(), columns, holds_header };
        let top = match viewport.wraps || viewport.top.is_below {
            true => layout.row_of(at.position_of(viewport.top)),
            false => Row { line: at.text().line_at(viewport.top.offset), part: 0 },
        };
        let is_hidden = at.shown.is_some_and(|shown| !shown.contains(top.line));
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

    pub fn end_row(&self) -> LineNo {
        self.at.end_row()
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
            Wrapping::new(line, self.viewport.size.columns, &self.at.style.tabs)
        } else {
            Wrapping::NONE
        }
    }

    fn wrapping_of(&self, line: LineNo) -> Wrapping {
        if self.viewport.wraps { self.wrapping(&self.at.line(line)) } else { Wrapping::NONE }
    }

    pub(super) fn row_of(&self, position: Position) -> Row {
        Row { line: position.line, part: self.wrapping_of(position.line).row_of(position.column) }
    }

    /// How many lines are shown above one.
    pub(super) fn rank(&self, line: LineNo) -> usize {
        self.at.shown.map_or(line.0, |shown| shown.rank(line))
    }

    /// The first row of the line that has this rank, or else the end row.
    pub(super) fn row_at(&self, rank: usize) -> Row {
        let line = self.at.shown.map_or(Some(LineNo(rank)), |shown| shown.nth(rank));
        Row { line: line.unwrap_or(LineNo(usize::MAX)).min(self.end_row()), part: 0 }
    }

    /// The row `distance` below `row`, stopping at the first row and at the end row.
    pub(super) fn step(&self, mut row: Row, distance: isize) -> Row {
        let end_row = self.end_row();
        row.line = row.line.min(end_row);
        if !self.viewport.wraps {
            return self.row_at(self.rank(row.line).saturating_add_signed(distance));
        }
        let (ruler, count) = (Ruler::new(&self.at).showing(self.at.shown), |line| {
            self.wrapping_of(line).count() as isize
        });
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

    fn scrolled_boxes(&self) -> Vec<ColumnBox> {
        let Viewport { left, size, .. } = self.viewport;
        self.columns.map(|columns| columns.scrolled(left, size.columns)).unwrap_or_default()
    }

    /// The rows from the top down, with one more for a part of a row at the bottom. The last may
    /// be the end row.
    pub fn rows(&self) -> Vec<VisibleRow> {
        let mut rows = self.plain_rows();
        if let Some(header) = self.header_over(self.top) {
            (rows[0].line_no, rows[0].line, rows[0].follows_gap) =
                (header, self.at.line(header), false);
        }
        if let Some(columns) = self.columns {
            let boxes = self.scrolled_boxes();
            for stretch in rows.chunk_by_mut(|row, next| row.line_no + 1 == next.line_no) {
                let lines = Vec::from_iter(stretch.iter().map(|row| &row.line));
                let aligned = columns.align(stretch[0].line_no, &lines, |_| boxes[..].into());
                stretch.iter_mut().zip(aligned).for_each(|(row, aligned)| row.aligned = aligned);
            }
        }
        rows
    }

    fn plain_rows(&self) -> Vec<VisibleRow> {
        let (Self { at, viewport, top, .. }, end_row) = (*self, self.end_row());
        let (mut ruler, mut rows) =
            (Ruler::new(&at).showing(at.shown), Vec::with_capacity(viewport.size.rows + 1));
        let mut line_no = top.line;
        loop {
            let follows_gap =
                line_no.0 > 0 && at.shown.is_some_and(|shown| !shown.contains(line_no - 1));
            let line = ruler.line(line_no);
            let wrapping = self.wrapping(line);
            for part in if line_no == top.line { top.part } else { 0 }..wrapping.count() {
                let Range { start, end } = wrapping.columns(part);
                let (columns, is_first) = (start + viewport.left.0..end, part == 0);
                let follows_gap = follows_gap && is_first;
                rows.push(VisibleRow {
                    line_no,
                    line: line.clone(),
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

    fn row_under(&self, point: Point) -> Row {
        match self.header_over(self.top).filter(|_| point.row == 0) {
            Some(line) => Row { line, part: 0 },
            None => self.step(self.top, point.row),
        }
    }

    /// One line of a table, with only these boxes.
    fn aligned(&self, line: LineNo, boxes: &[ColumnBox]) -> Option<Aligned> {
        self.columns?.align(line, &[&self.at.line(line)], |_| boxes.into()).pop()?
    }

    /// Where a position is in a table that is not scrolled: its own cell, and its field's box.
    pub(super) fn in_table(&self, position: Position) -> Option<(isize, ColumnBox)> {
        let (columns, offset) = (self.columns?, self.at.offset_at(position));
        let own_box = |record: &Record| {
            Vec::from_iter(columns.unscrolled().nth(record.column_at(offset))).into()
        };
        let mut aligned =
            columns.align(position.line, &[&self.at.line(position.line)], own_box).pop()??;
        Some((aligned.x_of(position.column)?, aligned.slots.pop()?.place))
    }

    /// The place at `x` in a line of a table. Where the line has no field, it is before or past them all.
    fn position_in(&self, line: LineNo, boxes: &[ColumnBox], x: isize) -> Option<Position> {
        let column = self.aligned(line, boxes)?.column_at(x).unwrap_or_else(|| {
            let first_field = self.at.field_at(Position::line_start(line)).column;
            let is_before =
                boxes.iter().find(|it| x < it.whole.end).is_some_and(|it| it.column <= first_field);
            if is_before { Column(0) } else { self.at.line(line).width(&self.at.style.tabs) + 1 }
        });
        Some(Position::new(line, column))
    }

    /// The cell of the file that is drawn at a point.
    pub fn cell_at(&self, point: Point) -> Position {
        let (row, x) = (self.row_under(point), point.x.floor() as isize);
        self.position_in(row.line, &self.scrolled_boxes(), x).unwrap_or_else(|| {
            let columns = self.wrapping_of(row.line).columns(row.part);
            let x = self.viewport.left.0.saturating_add_signed(x);
            Position::new(row.line, (columns.start + x).min(columns.end - 1))
        })
    }

    /// The field of a table at a point. With `to_nearest_edge`, a point in the right half of a column
    /// gives the next.
    pub fn field_at(&self, point: Point, to_nearest_edge: bool) -> FieldPlace {
        let end_of = |it: &ColumnBox| {
            if to_nearest_edge { it.whole.start.midpoint(it.whole.end) } else { it.whole.end }
        };
        let boxes = self.boxes();
        let column = boxes
            .iter()
            .find(|it| point.x < end_of(it) as f32)
            .or(boxes.last())
            .map_or(0, |it| it.column);
        let (first, count) = self.columns.map_or((LineNo(0), 1), |it| (it.table.first, it.count()));
        FieldPlace {
            line: self.row_under(point).line.max(first),
            column: column.min(count - usize::from(!to_nearest_edge)),
        }
    }

    /// The edge nearest to a point: of a cell for a block, and of a character for anything else.
    pub fn edge_at(&self, point: Point, shape: Shape) -> Position {
        if shape == Shape::Block || self.is_aligned() {
            // A point in a table stays in the box that it is in.
            let stays = self.boxes().iter().any(|it| it.whole.end == point.x.round() as isize);
            return self
                .cell_at(Point { x: if stays { point.x } else { point.x.round() }, ..point });
        }
        let cell = self.cell_at(point);
        let line = self.at.line(cell.line);
        let Some(character) = line.cells_from(cell.column, &self.at.style.tabs).next() else {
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
        self.motion_to(cursor, goal, self.step(self.row_of(cursor), distance))
    }

    /// The same to another line, or the nearest that is shown and is not the end row.
    pub fn motion_to_line(&self, cursor: Position, goal: Option<usize>, line: LineNo) -> Motion {
        let unwrapped = Self { viewport: Viewport { wraps: false, ..self.viewport }, ..*self };
        let last = self.rank(self.end_row()).saturating_sub(1);
        unwrapped.motion_to(cursor, goal, self.row_at(self.rank(line).min(last)))
    }

    fn motion_to(&self, cursor: Position, goal: Option<usize>, row: Row) -> Motion {
        // The field at the cursor may reach over its neighbours, but the cursor keeps to its column.
        let in_column = || {
            let (x, place) = self.in_table(cursor)?;
            Some(x.min(self.columns?.unscrolled().nth(place.column)?.whole.end - 1) as usize)
        };
        let goal = goal
            .or_else(in_column)
            .unwrap_or_else(|| cursor.column - self.start_of(self.row_of(cursor)).column);
        let x = goal.min(1 << 24) as isize;
        let target =
            self.columns.and_then(|columns| columns.unscrolled().find(|it| x < it.whole.end));
        if let Some(to) = target.and_then(|target| self.position_in(row.line, &[target], x)) {
            return Motion::Vertical { to, goal };
        }
        let columns = self.wrapping_of(row.line).columns(row.part);
        let mut to = Position::new(row.line, (columns.start + goal).min(columns.end - 1));
        // A wide character that starts on the row above would hold the cursor there.
        if row.part > 0 && self.at.snapped(to).column < columns.start {
            let cell = self.at.line(row.line).cells_from(to.column, &self.at.style.tabs).next();
            to.column = cell.map_or(to.column, |cell| cell.end.column);
        }
        Motion::Vertical { to, goal }
    }
}
