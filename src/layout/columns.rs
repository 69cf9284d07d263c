//! Where a table's fields are drawn.
//!
//! Each column has a box, with a cell of padding on either side of its text. A field's separator, quotes
//! and escapes are not drawn, but the field at the cursor is *open*: it shows them, and all of its
//! text even if that covers its neighbours.
//!
//! ```text
//! 7,"a, b",x       │   7 │ a, b │ x │       │   7 │"a, b"│ x │
//! in the file      drawn                    with the cursor in the second field
//! ```

use super::direction::{PIECE, VisualOrder};
use crate::document::DocumentView;
use crate::document::operations::fields::walking::Fault;
use crate::table::{ColumnLook, LONGEST_ALIGNED, Reader, Record, Table};
use crate::text::{Bookmark, ByteOffset, Column, Line, LineNo, Shape, Tabs, clusters};
use std::borrow::Cow;
use std::ops::Range;

/// For a column that only records outside the samples have.
const USUAL_WIDTH: usize = 8;

/// A column's place in the pane, in cells from the left edge.
#[derive(Clone)]
pub struct ColumnBox {
    pub column: usize,
    pub whole: Range<isize>,
    /// It shows from here on. The rest is scrolled away, or under a column that is held.
    pub shown_from: isize,
}

impl ColumnBox {
    pub(super) fn is_shown(&self) -> bool {
        self.shown_from < self.whole.end
    }
}

/// The part of a field that lies in one line.
pub struct FieldOnLine {
    pub place: ColumnBox,
    /// The line's columns that are drawn, and where the first of them is.
    pub drawn: Range<Column>,
    pub x: isize,
    /// Those among them that are left out: the first quote of each `""`, and backslashes that escape.
    pub escapes: Vec<Column>,
    /// Of the value alone. Its cells are the columns that are not left out.
    pub order: VisualOrder,
    /// For walking the cells from there.
    pub start: Bookmark,
    /// The line's columns of its value, and the column after any closing quote.
    value: Range<Column>,
    end: Column,
    /// All the columns that belong to it: its padding and its separator too.
    reach: Range<Column>,
    pub bytes: Range<ByteOffset>,
    /// There is more of it than is drawn.
    pub is_cut: bool,
    pub is_open: bool,
    /// It goes on in the next line.
    pub is_continued: bool,
}

impl FieldOnLine {
    fn cell_of(&self, column: Column) -> usize {
        column.0.min(1 << 40) - self.escapes.partition_point(|&escape| escape < column)
    }

    fn place_at(&self, x: isize) -> usize {
        self.drawn.start.0.saturating_add_signed(x - self.x)
    }

    /// Where one of the line's columns would be if the field were not cut.
    fn x_of(&self, column: Column, aim: Aim) -> isize {
        let cell = self.cell_of(column);
        let place = match aim {
            Aim::Cell => self.order.places_of(cell..cell + 1).start,
            Aim::Edge => self.order.edge_of(cell),
        };
        self.x + place as isize - self.drawn.start.0 as isize
    }

    fn column_at(&self, x: isize, aim: Aim) -> Column {
        let cell = match aim {
            Aim::Cell => self.order.cell_in(self.place_at(x)),
            Aim::Edge if self.order.is_plain() => self.place_at(x),
            Aim::Edge => self.order.cell_at_edge(
                self.place_at(x).clamp(self.value.start.0, self.cell_of(self.value.end)),
            ),
        };
        skipping(&self.escapes, Column(cell))
    }

    /// The places of its text that lie within `shown`.
    pub fn places_in(&self, shown: &Range<isize>) -> Range<usize> {
        let start = self.place_at(self.x.max(shown.start));
        start..self.place_at(shown.end).min(self.cell_of(self.drawn.end)).max(start)
    }

    /// From the first of the columns in some places to the last.
    pub fn columns_in(&self, places: Range<usize>) -> Range<Column> {
        let cells = self.order.cells_in(places);
        skipping(&self.escapes, Column(cells.start))..skipping(&self.escapes, Column(cells.end))
    }

    /// The cell of padding that follows its text, in the way that it is read.
    pub fn x_after(&self) -> isize {
        let end = self.cell_of(self.drawn.end);
        match self.order.edge_of(end) == self.drawn.start.0 && !self.order.is_plain() {
            true => self.x - 1,
            false => self.x + (end - self.drawn.start.0) as isize,
        }
    }
}

/// The order of the first `width` columns of a value.
fn order_of(
    value: &[u8],
    column: Column,
    width: usize,
    tabs: &Tabs,
    escapes: &[Column],
) -> VisualOrder {
    if value.is_ascii() {
        return VisualOrder::default();
    }
    let last =
        clusters(value, column, tabs).take_while(|it| it.end.column <= column + width).last();
    VisualOrder::of(&value[..last.map_or(0, |it| it.end.offset.0)], column, tabs, escapes)
}

/// `column`, moved on by each of the escapes that it has then passed.
fn skipping(escapes: &[Column], column: Column) -> Column {
    escapes.iter().fold(column, |column, &escape| column + usize::from(escape < column))
}

/// Whether a cell is meant, or the edge on which a cursor before it is drawn.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    Cell,
    Edge,
}

/// A line of a table.
pub struct Aligned {
    /// The lines of its record.
    pub record: Range<LineNo>,
    pub is_header: bool,
    pub is_faulty: bool,
    /// Those of its fields that are in the boxes asked for.
    pub slots: Vec<FieldOnLine>,
}

impl Aligned {
    /// Where one of the line's columns is drawn. One that is not drawn is at the edge of its field.
    pub(super) fn x_of(&self, column: Column, aim: Aim) -> Option<isize> {
        let slot = self.slots.iter().find(|slot| slot.reach.contains(&column))?;
        let whole = &slot.place.whole;
        let x = slot.x_of(column, aim);
        let is_past_end = slot.reach.end == Column(usize::MAX) && column > slot.end;
        Some(if is_past_end { whole.end + 1 } else { x.clamp(whole.start, whole.end - 1) })
            .filter(|&x| x >= slot.place.shown_from)
    }

    /// The line's column at `x`, within a value. `None` if no field is there.
    pub(super) fn column_at(&self, x: isize, aim: Aim) -> Option<Column> {
        let is_there =
            |slot: &&FieldOnLine| (slot.place.shown_from..slot.place.whole.end).contains(&x);
        let slot = self.slots.iter().filter(is_there).max_by_key(|slot| slot.is_open)?;
        Some(slot.column_at(x, aim).clamp(slot.value.start, slot.value.end))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    view: DocumentView<'a>,
    pub table: Table,
    looks: &'a [ColumnLook],
}

impl<'a> Columns<'a> {
    pub fn of(view: DocumentView<'a>) -> Option<Self> {
        Some(Self {
            view,
            table: view.table()?,
            looks: view.document.tracker.widths.as_ref()?.columns(),
        })
    }

    fn box_width(&self, column: usize) -> isize {
        self.looks.get(column).map_or(USUAL_WIDTH, |look| look.width) as isize + 2
    }

    /// Every column's box as if the pane were not scrolled, without end.
    pub fn unscrolled(&self) -> impl Iterator<Item = ColumnBox> {
        (0..).scan(0, |end, column| {
            let start = std::mem::replace(end, *end + self.box_width(column));
            Some(ColumnBox { column, whole: start..*end, shown_from: start })
        })
    }

    /// How many columns are known.
    pub fn count(&self) -> usize {
        self.looks.len()
    }

    /// The width of what stays at the left of a pane. A column that would fill it is not held.
    pub fn held_width(&self, pane_width: usize) -> isize {
        let width = self.box_width(0);
        if self.view.style.holds_first_column && 3 * width < 2 * pane_width as isize {
            width
        } else {
            0
        }
    }

    /// The boxes up to the right edge of a pane that is scrolled by `left`. Those that are scrolled
    /// away are among them, since an open field may reach from there into view.
    pub fn scrolled(&self, left: Column, pane_width: usize) -> Vec<ColumnBox> {
        let held = self.held_width(pane_width);
        let left = left.0.min(1 << 24) as isize;
        let scrolled = self.unscrolled().map(|ColumnBox { column, whole, .. }| match column {
            0 if held > 0 => ColumnBox { column, whole, shown_from: 0 },
            _ => ColumnBox {
                column,
                whole: whole.start - left..whole.end - left,
                shown_from: held.max(whole.start - left),
            },
        });
        scrolled.take_while(|it| it.whole.start <= pane_width as isize).collect()
    }

    /// Aligns those of some consecutive `lines` that belong to a record.
    pub fn align<'l>(
        &self,
        first: LineNo,
        lines: &[&Line],
        mut boxes_for: impl FnMut(&Record) -> Cow<'l, [ColumnBox]>,
    ) -> Vec<Option<Aligned>> {
        let reader = Reader::new(self.view.document.text(), self.table, None).for_drawing();
        let numbers = first..first + lines.len();
        let mut aligned = Vec::from_iter(lines.iter().map(|_| None));
        if lines.iter().any(|line| line.content_len() > LONGEST_ALIGNED) {
            return aligned;
        }
        reader.read(reader.covering(&numbers), numbers.clone(), |chunk| {
            while let Some(record) = chunk.next_even_if_flawed() {
                let open = self.open_field(record);
                let boxes = boxes_for(record);
                for index in record.lines.start - first..record.lines.end.min(numbers.end) - first {
                    aligned[index] = Some(Aligned {
                        record: record.lines.clone(),
                        is_header: record.lines.start < self.table.body,
                        is_faulty: Fault::of(record, &self.table).is_some(),
                        slots: self.slots(record, lines[index], &boxes, open),
                    });
                }
            }
        });
        aligned
    }

    /// A mark that reaches beyond the field closes it, or the text would shift under a drag.
    fn open_field(&self, record: &Record) -> Option<usize> {
        let view = self.view;
        let column =
            record.lines.contains(&view.cursor.line).then(|| record.column_at(view.offset()))?;
        let field = record.range(column);
        let is_inside = |region| {
            view.bytes_of(region).start >= field.start && view.bytes_of(region).end <= field.end
        };
        view.live_mark()
            .is_none_or(|it| it.region.shape() == Shape::Text && is_inside(it.region))
            .then_some(column)
    }

    /// The columns of the escapes in the part of a field that is in `line`, from `start` on.
    fn escapes(&self, record: &Record, column: usize, line: &Line, start: Bookmark) -> Vec<Column> {
        let mut cells = line.cells_after(start, &self.view.style.tabs);
        let in_line =
            record.escapes(column).filter(|at| (line.start..line.content_end).contains(at));
        let column_of = |offset| {
            cells.seek_offset(offset);
            cells.bookmark().at.column
        };
        in_line.map(column_of).collect()
    }

    fn slots(
        &self,
        record: &Record,
        line: &Line,
        boxes: &[ColumnBox],
        open: Option<usize>,
    ) -> Vec<FieldOnLine> {
        let mut cells = line.cells(&self.view.style.tabs);
        let mut slots = Vec::with_capacity(16);
        let separator_len = record.dialect.separator.bytes().len();
        let wanted = boxes.iter().filter(|place| place.is_shown() || open == Some(place.column));
        for place in wanted.take_while(|place| place.column < record.len()) {
            let column = place.column;
            let mut place = place.clone();
            let field = record.range(column);
            let value = record.value_range(column);
            if field.end < line.start || field.start > line.content_end {
                continue;
            }
            let padding = if column == 0 {
                record.whole().start
            } else {
                record.range(column - 1).end + separator_len
            };
            let [padding, opening, start, end, closed] =
                [padding, field.start, value.start, value.end, field.end].map(|offset| {
                    cells.seek_offset(offset.min(line.content_end));
                    cells.bookmark()
                });
            let ends_line = field.end >= line.content_end;
            let next = if ends_line {
                Column(usize::MAX)
            } else {
                cells.peek().map_or(closed.at.column + 1, |it| it.end.column)
            };
            let is_open = open == Some(column);
            let escapes =
                if is_open { Vec::new() } else { self.escapes(record, column, line, start) };
            let room = (place.whole.end - place.whole.start - 2) as usize;
            let width = end.at.column - start.at.column - escapes.len();
            let is_numeric = self.looks.get(column).is_some_and(|look| look.is_numeric);
            let x = place.whole.start
                + 1
                + if is_numeric { room.saturating_sub(width) as isize } else { 0 };
            let (first, drawn_end) = if is_open {
                (opening, closed.at.column)
            } else {
                (start, end.at.column.min(skipping(&escapes, start.at.column + room)))
            };
            if is_open {
                place.whole.end = place.whole.end.max(x + width as isize + 1);
            }
            let value = line.bytes(start.at.offset..end.at.offset);
            let ordered = (drawn_end.min(end.at.column) - start.at.column).min(PIECE);
            let order = order_of(&value, start.at.column, ordered, &self.view.style.tabs, &escapes);
            slots.push(FieldOnLine {
                order,
                place,
                drawn: first.at.column..drawn_end,
                x: x - (start.at.column - first.at.column) as isize,
                escapes,
                start: first,
                value: start.at.column..end.at.column,
                end: closed.at.column,
                reach: padding.at.column..next,
                bytes: field.start.max(line.start)..field.end.min(line.content_end),
                is_cut: !is_open && width > room,
                is_open,
                is_continued: field.end > line.content_end,
            });
        }
        slots
    }
}
