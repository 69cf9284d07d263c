//! From one way of naming a place in a document to another: bytes, cells, cursors and regions.
//!
//! These measure one place. For many, use a [`Ruler`].

use super::ruler::Ruler;
use super::state::Document;
use crate::table::{Reader, Record};
use crate::text::{ByteOffset, Cursor, FieldPlace, LineNo, Position, Region};
use std::ops::Range;

impl Document {
    /// Where the cell at `position` starts, or where its line's content ends.
    pub fn offset_at(&self, position: Position) -> ByteOffset {
        self.line(position.line).spot_at(position.column, &self.style.tabs).offset
    }

    pub fn position_at(&self, offset: ByteOffset) -> Position {
        self.position_of(offset.into())
    }

    pub fn position_of(&self, cursor: Cursor) -> Position {
        let measure = || Ruler::new(self).position_of(cursor);
        match &self.last_cursor {
            Some((last, position, tabs)) if *last == cursor && *tabs == self.style.tabs => {
                debug_assert_eq!(*position, measure());
                *position
            }
            _ => measure(),
        }
    }

    pub fn cursor_at(&self, position: Position) -> Cursor {
        Ruler::new(self).cursor_at(position)
    }

    pub fn snapped(&self, position: Position) -> Position {
        Ruler::new(self).snapped(position)
    }

    /// The character that another program means by a line and a column. gcc counts cells, as we do, but
    /// ripgrep and Go count bytes. A column inside a tab or a wide character cannot be a count of cells.
    pub fn reported_place(&self, position: Position) -> Position {
        let line = self.line(position.line);
        let cell = line.cells_from(position.column, &self.style.tabs).next();
        match cell {
            Some(cell) if cell.start.column < position.column => {
                self.position_at((line.start + position.column.0).min(line.content_end))
            }
            _ => self.snapped(position),
        }
    }

    /// The field at `position`. Past the end of a record, it is the one that would come next.
    pub fn field_at(&self, position: Position) -> FieldPlace {
        let cursor = self.cursor_at(position);
        let column = self.with_record(position.line, |record| {
            let is_beyond = cursor.cells > 0 && cursor.offset == record.content().end;
            record.column_at(cursor.offset) + usize::from(is_beyond)
        });
        FieldPlace { line: position.line, column: column.unwrap_or(0) }
    }

    /// Where a field's value starts, inside any quote. For one that its record lacks, just past the end.
    pub fn position_of_field(&self, FieldPlace { line, column }: FieldPlace) -> Position {
        let cursor = self.with_record(line, |record| Cursor {
            offset: record.value_range(column).start,
            cells: usize::from(column >= record.len()),
            is_below: false,
        });
        cursor.map_or(Position::line_start(line), |cursor| self.position_of(cursor))
    }

    fn top_of_column(&self, column: usize) -> Position {
        self.position_of_field(FieldPlace {
            line: self.table().map_or(LineNo(0), |it| it.first),
            column,
        })
    }

    /// Looks at the record that has a line, if this is a table.
    pub fn with_record<T>(&self, line: LineNo, look: impl FnOnce(&Record) -> T) -> Option<T> {
        Reader::new(self.text(), self.table()?, None).with_record(line, look)
    }

    /// What exists of `region`, if anything does.
    pub fn existing(&self, region: Region) -> Option<Region> {
        let end = self.end_row();
        let last = self.end_row() - 1;
        match region {
            Region::Text { anchor, head } => {
                let [anchor, head] = [anchor, head].map(|offset| offset.min(self.text().end()));
                (anchor != head).then_some(Region::Text { anchor, head })
            }
            Region::Lines { anchor, head } => (anchor.min(head) < end)
                .then(|| Region::Lines { anchor: anchor.min(last), head: head.min(last) }),
            Region::Fields { mut anchor, mut head } => {
                let exists = self.table().is_some() && anchor.line.min(head.line) < end;
                (anchor.line, head.line) = (anchor.line.min(last), head.line.min(last));
                exists.then_some(Region::Fields { anchor, head })
            }
            Region::Columns { .. } => {
                self.table().filter(|table| table.first < end).and(Some(region))
            }
            Region::Block { anchor, head } => (anchor.line.min(head.line) < end).then(|| {
                let [anchor, head] =
                    [anchor, head].map(|corner| Position { line: corner.line.min(last), ..corner });
                Region::Block { anchor, head }
            }),
        }
    }

    /// Where a mark is anchored.
    pub fn anchor_of(&self, region: Region) -> Position {
        match region {
            Region::Text { anchor, .. } => self.position_at(anchor),
            Region::Lines { anchor, .. } => Position::line_start(anchor),
            Region::Block { anchor, .. } => anchor,
            Region::Fields { anchor, .. } => self.position_of_field(anchor),
            Region::Columns { anchor, .. } => self.top_of_column(anchor),
        }
    }

    /// Where a mark was dragged to.
    pub fn head_of(&self, region: Region) -> Position {
        match region {
            Region::Text { head, .. } => self.position_at(head),
            Region::Lines { head, .. } => Position::line_start(head),
            Region::Block { head, .. } => head,
            Region::Fields { head, .. } => self.position_of_field(head),
            Region::Columns { head, .. } => self.top_of_column(head),
        }
    }

    /// The lines that a region has any part of.
    pub fn lines_of(&self, region: Region) -> Range<LineNo> {
        let (one, other) = match region {
            Region::Text { anchor, head } => {
                (self.text().line_at(anchor.min(head)), self.text().line_at(anchor.max(head) - 1))
            }
            Region::Lines { anchor, head } => (anchor, head),
            Region::Block { anchor, head } => (anchor.line, head.line),
            Region::Fields { anchor, head } => (anchor.line, head.line),
            Region::Columns { .. } => {
                (self.table().map_or(LineNo(0), |it| it.first), self.end_row() - 1)
            }
        };
        one.min(other)..one.max(other) + 1
    }

    /// The bytes of a text mark, or all the lines of any other.
    pub fn bytes_of(&self, region: Region) -> Range<ByteOffset> {
        match region {
            Region::Text { anchor, head } => anchor.min(head)..anchor.max(head),
            _ => self.range_of(&self.lines_of(region)),
        }
    }
}
