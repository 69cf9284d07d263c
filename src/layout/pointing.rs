//! From a place on screen to a place in the text: for the mouse, and for Up and Down.

use super::columns::{Aim, Aligned, ColumnBox};
use super::rows::{Layout, Row};
use super::viewport::{Point, Viewport};
use crate::document::Motion;
use crate::table::Record;
use crate::text::{Column, FieldPlace, LineNo, Position, Shape};

impl Layout<'_> {
    fn row_under(&self, point: Point) -> Row {
        match self.header_over(self.top).filter(|_| point.row == 0) {
            Some(line) => Row { line, part: 0 },
            None => self.step(self.top, point.row),
        }
    }

    /// One line of a table, with only these boxes.
    fn aligned(&self, line: LineNo, boxes: &[ColumnBox]) -> Option<Aligned> {
        self.columns?.align(line, &[&self.view.line(line)], |_| boxes.into()).pop()?
    }

    /// Where a position is in a table that is not scrolled: the edge that it is drawn on, and its field's box.
    pub(super) fn in_table(&self, position: Position) -> Option<(isize, ColumnBox)> {
        let columns = self.columns?;
        let offset = self.view.offset_at(position);
        let own_box = |record: &Record| {
            Vec::from_iter(columns.unscrolled().nth(record.column_at(offset))).into()
        };
        let mut aligned =
            columns.align(position.line, &[&self.view.line(position.line)], own_box).pop()??;
        Some((aligned.x_of(position.column, Aim::Edge)?, aligned.slots.pop()?.place))
    }

    /// The place at `x` in a line of a table. Where the line has no field, it is before or past them all.
    fn position_in(
        &self,
        line: LineNo,
        boxes: &[ColumnBox],
        x: isize,
        aim: Aim,
    ) -> Option<Position> {
        let column = self.aligned(line, boxes)?.column_at(x, aim).unwrap_or_else(|| {
            let first_field = self.view.field_at(Position::line_start(line)).column;
            let is_before =
                boxes.iter().find(|it| x < it.whole.end).is_some_and(|it| it.column <= first_field);
            if is_before {
                Column(0)
            } else {
                self.view.line(line).width(&self.view.style.tabs) + 1
            }
        });
        Some(Position::new(line, column))
    }

    /// Where `x` is in a row that is not aligned, in cells from its line's start.
    fn place_in(&self, row: Row, x: usize) -> usize {
        let columns = self.wrapping_of(row.line).columns(row.part);
        (columns.start + x).min(columns.end - 1).0
    }

    /// The right edge of a wrapped row, if `x` is there or beyond, and the row's text starts on it.
    fn start_on_the_right(&self, row: Row, x: usize) -> Option<Position> {
        let columns = self.wrapping_of(row.line).columns(row.part);
        let position = || self.position_on(row, columns.end.0);
        (columns.start + x >= columns.end && columns.end < Column(usize::MAX))
            .then(position)
            .filter(|it| it.column < columns.end)
    }

    fn place_at(&self, point: Point) -> (Row, usize) {
        let row = self.row_under(point);
        (
            row,
            self.place_in(
                row,
                self.viewport.left.0.saturating_add_signed(point.x.floor() as isize),
            ),
        )
    }

    /// The edge on which a cursor is drawn, counted in the same way.
    pub(super) fn edge_of(&self, position: Position) -> usize {
        let cell = position.column.0;
        self.order_near(self.row_of(position), cell.saturating_sub(1)).edge_of(cell)
    }

    /// Where a cursor must be, to be drawn on an edge of a row. Beyond the end of a line that is reordered,
    /// that is its right edge, which may be its start.
    fn position_on(&self, row: Row, edge: usize) -> Position {
        let order = self.order_near(row, edge.saturating_sub(1));
        let edge = match order.is_plain() {
            true => edge,
            false => edge.min(self.view.line(row.line).width(&self.view.style.tabs).0),
        };
        Position::new(row.line, Column(order.cell_at_edge(edge)))
    }

    /// The cell of the file that is drawn at a point.
    pub fn cell_at(&self, point: Point) -> Position {
        let (row, place) = self.place_at(point);
        self.position_in(row.line, &self.scrolled_boxes(), point.x.floor() as isize, Aim::Cell)
            .unwrap_or_else(|| {
                Position::new(row.line, Column(self.order_near(row, place).cell_in(place)))
            })
    }

    /// The line that is shown so many lines above the one at a point. The empty rows below the text count.
    pub fn line_above(&self, point: Point, lines: usize) -> LineNo {
        let under = self.row_under(point).line;
        let mut rank = self.rank(under);
        if under == self.end_row() {
            rank += (point.row.max(0) as usize + 1).saturating_sub(self.rows().len());
        }
        self.row_at(rank.saturating_sub(lines)).line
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
        // A point in a table stays in the box that it is in.
        let stays = self.boxes().iter().any(|it| it.whole.end == point.x.round() as isize);
        let rounded = Point { x: if stays { point.x } else { point.x.round() }, ..point };
        let (row, edge) = self.place_at(rounded);
        if let Some(position) = self.position_in(
            row.line,
            &self.scrolled_boxes(),
            rounded.x.floor() as isize,
            Aim::Edge,
        ) {
            return position;
        } else if let Some(start) = self.start_on_the_right(row, rounded.x as usize) {
            return start;
        } else if shape == Shape::Block {
            return Position::new(
                row.line,
                Column(self.order_near(row, edge.saturating_sub(1)).cell_at_edge(edge)),
            );
        }
        let (_, place) = self.place_at(point);
        let line = self.view.line(row.line);
        let order = self.order_near(row, place);
        let Some(character) =
            line.cells_from(Column(order.cell_in(place)), &self.view.style.tabs).next()
        else {
            return self.position_on(row, place);
        };
        let places = order.places_of(character.start.column.0..character.end.column.0);
        let into = place.saturating_sub(places.start) as f32 + point.x.max(0.0).fract();
        self.position_on(
            row,
            if into * 2.0 > places.len() as f32 { places.end } else { places.start },
        )
    }

    /// The anchor and the head of a block that is dragged from `anchor` to a point. Its columns are those
    /// that the anchor's row shows between the two.
    pub fn block_between(&self, anchor: Position, point: Point) -> (Position, Position) {
        let head = self.edge_at(point, Shape::Block);
        let from = self.edge_of(anchor);
        let to = self.edge_of(head);
        let order = self.order_near(self.row_of(anchor), from.min(to));
        let cells = order.cells_in(from.min(to)..from.max(to));
        let (near, far) =
            match order.cell_in(from.min(to)) <= order.cell_in(from.max(to).saturating_sub(1)) {
                _ if self.is_aligned() => return (anchor, head),
                _ if from == to => (anchor.column.0, anchor.column.0),
                is_rising if is_rising == (from < to) => (cells.start, cells.end),
                _ => (cells.end, cells.start),
            };
        (Position::new(anchor.line, Column(near)), Position::new(head.line, Column(far)))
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

    /// To the start of a wrapped row. From there, and in a line's first row, it is Home.
    pub fn motion_to_row_start(&self, cursor: Position) -> Motion {
        let row = self.row_of(cursor);
        let start = self.start_of(row);
        // A tab or a wide character may begin on the row above.
        let mut cells =
            self.view.line(row.line).cells_from(start.column, &self.view.style.tabs).next();
        let start = cells
            .take_if(|it| it.start.column < start.column)
            .map_or(start, |it| Position { column: it.end.column, ..start });
        if row.part > 0 && start < cursor { Motion::To(start) } else { Motion::Home }
    }

    /// To the last character of a wrapped row, since the place after it is drawn on the next. From
    /// there, and in a line's last row, it is End.
    pub fn motion_to_row_end(&self, cursor: Position) -> Motion {
        let row = self.row_of(cursor);
        let next_row = self.wrapping_of(row.line).columns(row.part).end;
        let last = || self.view.snapped(Position::new(row.line, next_row - 1));
        if next_row < Column(usize::MAX) && cursor < last() {
            Motion::To(last())
        } else {
            Motion::End
        }
    }

    fn motion_to(&self, cursor: Position, goal: Option<usize>, row: Row) -> Motion {
        // The field at the cursor may reach over its neighbours, but the cursor keeps to its column.
        let in_column = || {
            let (x, place) = self.in_table(cursor)?;
            Some(x.min(self.columns?.unscrolled().nth(place.column)?.whole.end - 1) as usize)
        };
        let goal = goal.or_else(in_column).unwrap_or_else(|| {
            Column(self.edge_of(cursor)) - self.start_of(self.row_of(cursor)).column
        });
        let x = goal.min(1 << 24) as isize;
        let target =
            self.columns.and_then(|columns| columns.unscrolled().find(|it| x < it.whole.end));
        if let Some(to) =
            target.and_then(|target| self.position_in(row.line, &[target], x, Aim::Edge))
        {
            return Motion::Vertical { to, goal };
        }
        let columns = self.wrapping_of(row.line).columns(row.part);
        let mut to = self
            .start_on_the_right(row, goal)
            .unwrap_or_else(|| self.position_on(row, self.place_in(row, goal)));
        to.column = to.column.min(columns.end - 1);
        // A wide character that starts on the row above would hold the cursor there.
        if row.part > 0 && self.view.snapped(to).column < columns.start {
            let cell = self.view.line(row.line).cells_from(to.column, &self.view.style.tabs).next();
            to.column = cell.map_or(to.column, |cell| cell.end.column);
        }
        Motion::Vertical { to, goal }
    }
}
