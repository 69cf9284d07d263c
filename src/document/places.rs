//! From one way of naming a place in a document to another: bytes, cells, cursors and regions.
//!
//! These measure one place. For many, use a [`Ruler`].

use super::ruler::Ruler;
use super::state::Document;
use crate::base::counted;
use crate::text::{ByteOffset, Cursor, LineNo, Position, Region, Shape};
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

    /// What exists of `region`, if anything does.
    pub fn existing(&self, region: Region) -> Option<Region> {
        let (end, last) = (self.end_row(), self.end_row() - 1);
        match region {
            Region::Text { anchor, head } => {
                let [anchor, head] = [anchor, head].map(|offset| offset.min(self.text().end()));
                (anchor != head).then_some(Region::Text { anchor, head })
            }
            Region::Lines { anchor, head } => (anchor.min(head) < end)
                .then(|| Region::Lines { anchor: anchor.min(last), head: head.min(last) }),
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
        }
    }

    /// Where a mark was dragged to.
    pub fn head_of(&self, region: Region) -> Position {
        match region {
            Region::Text { head, .. } => self.position_at(head),
            Region::Lines { head, .. } => Position::line_start(head),
            Region::Block { head, .. } => head,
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

    /// The arguments of the `mark` command that would make a mark.
    pub fn mark_arguments(&self, region: Region) -> String {
        let (lines, bytes) = (self.lines_of(region), self.bytes_of(region));
        match (region.shape(), region.block()) {
            (_, Some(block)) if block.width() == 0 => {
                format!("block {} {}", block.corner(), lines.end - 1)
            }
            (_, Some(block)) => format!(
                "block {} {}",
                block.corner(),
                Position::new(lines.end - 1, block.columns.end - 1)
            ),
            (Shape::Lines, _) => format!("lines {} {}", lines.start, lines.end - 1),
            _ => {
                let end = self.position_at(bytes.end);
                format!(
                    "text {} {}",
                    self.position_at(bytes.start),
                    Ruler::new(self).cell_before(end)
                )
            }
        }
    }

    /// The mark's shape and size, for the status line.
    pub fn describe(&self, region: Region) -> String {
        let lines = self.lines_of(region);
        let (rows, bytes) = (lines.end - lines.start, self.bytes_of(region));
        match (region.shape(), region.block()) {
            (_, Some(block)) => format!("block {rows} × {}", block.width()),
            (Shape::Lines, _) => counted(rows, "line"),
            _ if rows == 1 => format!("text, {}", counted(bytes.end - bytes.start, "byte")),
            _ => format!("text, {}", counted(rows, "line")),
        }
    }
}
