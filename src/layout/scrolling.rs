//! Scrolling: each of these gives the viewport that a pane is to have next.

use super::rows::{Layout, Row, VisibleRow};
use super::viewport::{Scroll, Viewport};
use crate::text::{ByteOffset, Column, LineNo, Position};

/// Longer lines are taken to be as wide as they have bytes, rather than measured for a scrollbar.
const LONGEST_MEASURED: usize = 4 << 10;

impl Layout<'_> {
    fn with_top(&self, row: Row) -> Viewport {
        Viewport { top: self.view.cursor_at(self.start_of(row)), ..self.viewport }
    }

    /// The top at which `row` is the first that can be seen.
    fn top_for(&self, row: Row) -> Row {
        self.step(row, -isize::from(self.header_over(row).is_some()))
    }

    /// Scrolled as little as shows `position`, or with that in the middle if it is far away.
    pub fn revealing(&self, position: Position) -> Viewport {
        let row = self.row_of(position);
        let rows = self.viewport.size.rows as isize;
        let top = self.top;
        let bottom = self.step(top, rows - 1);
        let is_far =
            || row < self.step(top, -rows / 2 - 1) || row > self.step(bottom, rows / 2 + 1);
        let scrolled = match self.top_for(row) {
            highest if highest >= top && row <= bottom => self.viewport,
            _ if is_far() => self.with_top(self.step(row, -rows / 2).min(self.lowest_top())),
            highest if highest < top => self.with_top(highest),
            _ => self.with_top(self.step(row, 1 - rows)),
        };
        Viewport {
            left: self
                .left_for_field(position)
                .unwrap_or_else(|| self.left_for(Column(self.edge_of(position)))),
            ..scrolled
        }
    }

    fn left_for(&self, column: Column) -> Column {
        let Viewport { size, left, wraps, .. } = self.viewport;
        let margin = (size.columns / 4).min(8);
        match column {
            _ if wraps || (column >= left && column + 1 < left + size.columns) => left,
            _ if column.0 + margin < size.columns => Column(0),
            _ if column < left => column - margin,
            _ => column + margin + 1 - size.columns,
        }
    }

    /// It shows the whole of the field, or as much as there is room for around the cursor.
    fn left_for_field(&self, position: Position) -> Option<Column> {
        let Viewport { size, left, .. } = self.viewport;
        let (x, place) = self.in_table(position)?;
        let held = self.columns?.held_width(size.columns);
        let room = size.columns as isize - held;
        let mut wanted = place.whole.start..place.whole.end.max(x + 1);
        if wanted.end - wanted.start > room {
            wanted = (x - room / 4).max(wanted.start)..(x + room / 4 + 1).min(wanted.end);
        }
        let left = match (left.0.min(1 << 24) as isize, place.column) {
            (left, 0) if held > 0 => left,
            (left, _) => left.max(wanted.end - size.columns as isize).min(wanted.start - held),
        };
        Some(Column(left.max(0) as usize))
    }

    /// Scrolled so that `position` is this many rows below the top.
    pub fn aligning(&self, position: Position, rows_above: usize) -> Viewport {
        self.with_top(self.step(self.row_of(position), -(rows_above as isize)))
    }

    /// Scrolled so that `position` is in the first row that can be seen.
    pub fn starting_at(&self, position: Position) -> Viewport {
        self.with_top(self.top_for(self.row_of(position)))
    }

    /// Where the top row starts, and how far the pane is scrolled sideways.
    pub fn corner(&self) -> (Position, Column) {
        (self.start_of(self.top), self.viewport.left)
    }

    pub fn with_corner(&self, top: Position, left: Column) -> Viewport {
        let top = Position { line: top.line.min(self.end_row() - 1), ..top };
        Viewport {
            top: self.view.cursor_at(self.view.snapped(top)),
            left: left.min(Column(1 << 40)),
            ..self.viewport
        }
    }

    /// Scrolled so that the counterpart of a line of another pane is level with it. That line is the
    /// other's cursor's, or else the nearest to it in view.
    pub fn level_with(&self, other: &Layout, counterpart: impl Fn(LineNo) -> LineNo) -> Viewport {
        let rows = other.rows();
        let above_cursor =
            rows.iter().take_while(|row| row.line_no < other.view.cursor.line).count();
        let index = above_cursor.min(rows.len() - 1);
        let line = counterpart(rows[index].line_no).min(self.end_row());
        let left = if self.viewport.wraps { Column(0) } else { other.viewport.left };
        Viewport { left, ..self.aligning(Position::line_start(line), index) }
    }

    /// With no more empty room below the last line than there must be.
    pub fn filled(&self) -> Viewport {
        self.with_top(self.top.min(self.lowest_top()))
    }

    /// Scrolled by as many lines and columns as lie between two layouts of another pane.
    pub fn following(&self, before: &Layout, after: &Layout) -> Viewport {
        let moved = |own: usize, before: usize, after: usize| (own + after).saturating_sub(before);
        let [own, old, new] = [self, before, after].map(|it| it.rank(it.top.line));
        let left = moved(self.viewport.left.0, before.viewport.left.0, after.viewport.left.0);
        let last = self.rank(self.end_row()).saturating_sub(1);
        let top = if old == new { self.top } else { self.row_at(moved(own, old, new).min(last)) };
        Viewport { left: Column(if self.viewport.wraps { 0 } else { left }), ..self.with_top(top) }
    }

    /// It can be scrolled sideways as far as the cursor, even past the end of every line.
    pub fn scrolled(&self, scroll: Scroll) -> Viewport {
        let viewport = self.viewport;
        let rightmost = || self.width(&self.rows()).saturating_sub(viewport.size.columns);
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
                let row = match self.has_depth_in_bytes() {
                    true => self.row_of(self.view.position_at(ByteOffset(wanted))),
                    false => self.row_at(wanted),
                };
                self.with_top(row.min(self.lowest_top()))
            }
        }
    }

    fn lowest_top(&self) -> Row {
        self.step(Row { line: self.end_row(), part: 0 }, 1 - self.viewport.size.rows as isize)
    }

    /// One wrapped line may fill many screens.
    fn has_depth_in_bytes(&self) -> bool {
        self.viewport.wraps && self.view.shown.is_none()
    }

    /// How far down a row is.
    fn depth(&self, row: Row) -> usize {
        if self.has_depth_in_bytes() {
            self.view.offset_at(self.start_of(row)).0
        } else {
            self.rank(row.line)
        }
    }

    fn width(&self, rows: &[VisibleRow]) -> usize {
        if self.viewport.wraps {
            return 0;
        }
        let Viewport { left, size, .. } = self.viewport;
        let width = |row: &VisibleRow| match (&row.aligned, row.line.content_len()) {
            (Some(aligned), _) => {
                let end = aligned.slots.iter().map(|slot| slot.place.whole.end).max();
                left.0.saturating_add_signed(end.unwrap_or(0))
            }
            (_, len) if len > LONGEST_MEASURED => len,
            _ => row.line.width(&self.view.style.tabs).0,
        };
        let of_table =
            self.columns.and_then(|it| Some(it.unscrolled().nth(it.count())?.whole.start as usize));
        let widest =
            rows.iter().map(width).fold(of_table.unwrap_or(self.view.cursor.column.0), usize::max);
        widest.saturating_add(1).max((left + size.columns).0)
    }

    /// For the vertical scrollbar: how far it is scrolled, and what share is visible.
    pub fn vertical_extent(&self) -> (f64, f64) {
        let size = self.viewport.size;
        let lowest = self.depth(self.lowest_top().max(self.top)) as f64;
        let page =
            if self.has_depth_in_bytes() { size.rows * size.columns / 2 } else { size.rows } as f64;
        (self.depth(self.top) as f64 / lowest.max(1.0), page / (lowest + page))
    }

    pub fn horizontal_extent(&self, rows: &[VisibleRow]) -> (f64, f64) {
        let columns = self.viewport.size.columns as f64;
        let left = self.viewport.left.0 as f64;
        let width = (self.width(rows) as f64).max(columns);
        (left / (width - columns).max(1.0), columns / width)
    }
}
