//! Measuring many places in a document, one after another.
//!
//! Finding a place from nothing takes a search of the tree and a walk from the start of its line.
//! A ruler goes on from the places before. So a million cursors take one pass over their lines,
//! even if they are all in one.

use super::state::Document;
use crate::text::{
    Bookmark, ByteOffset, Caret, Carets, Cells, Column, Cursor, Line, LineNo, LineSet, Lines,
    Position, Spot,
};
use smallvec::SmallVec;
use std::ops::Range;

/// Reading on is quicker than a search for up to about this many lines, or bytes.
const NEAR_LINES: usize = 16;
const NEAR_BYTES: usize = 1 << 10;
/// A walk of this many bytes is worth a bookmark.
const BOOKMARK_SPACING: usize = 32;

pub struct Ruler<'a> {
    pub document: &'a Document,
    pub end_row: LineNo,
    /// Steps from line to line pass over all but these.
    shown: Option<&'a LineSet>,
    /// The lines that follow the last one read, with the number and the start of the first.
    ahead: Option<(Lines<'a>, LineNo, ByteOffset)>,
    /// Two lines are kept, since Up and Down go to and fro between two.
    kept: [Kept; 2],
    current: usize,
}

#[derive(Default)]
struct Kept {
    number: Option<LineNo>,
    line: Line,
    indentation: Option<Spot>,
    /// In order.
    bookmarks: SmallVec<[Bookmark; 2]>,
}

impl<'a> Ruler<'a> {
    pub fn new(document: &'a Document) -> Self {
        let end_row = document.end_row();
        Self { document, end_row, shown: None, ahead: None, kept: Default::default(), current: 0 }
    }

    pub fn showing(self, shown: Option<&'a LineSet>) -> Self {
        Self { shown, ..self }
    }

    /// The next line that is shown, or else the end row.
    pub fn line_below(&self, line: LineNo) -> LineNo {
        let next = self.shown.map_or(Some(line + 1), |shown| shown.first_from(line + 1));
        next.unwrap_or(self.end_row).min(self.end_row)
    }

    pub fn line_above(&self, line: LineNo) -> Option<LineNo> {
        self.shown.map_or(line.0.checked_sub(1).map(LineNo), |shown| shown.last_before(line))
    }

    /// A line, or an empty one at the end of the text if there is no such line.
    pub fn line(&mut self, number: LineNo) -> &Line {
        if self.kept[self.current].number != Some(number) {
            self.current ^= 1;
            if self.kept[self.current].number != Some(number) {
                self.read(number);
            }
        }
        &self.kept[self.current].line
    }

    /// The bytes of whole lines, delimiters included.
    pub fn range_of(&mut self, lines: &Range<LineNo>) -> Range<ByteOffset> {
        self.line(lines.start).start..self.line(lines.end).start
    }

    /// Where the blanks at the start of a line end.
    pub fn indentation(&mut self, number: LineNo) -> Spot {
        self.line(number);
        let Kept { line, indentation, .. } = &mut self.kept[self.current];
        *indentation.get_or_insert_with(|| line.indentation(&self.document.style.tabs))
    }

    /// The line that holds a byte.
    pub fn line_at(&mut self, offset: ByteOffset) -> LineNo {
        let text = self.document.text();
        let offset = offset.min(self.document.text().end());
        let holds = |kept: &Kept| {
            let Line { start, end, .. } = kept.line;
            let is_last = |number: LineNo| number.0 == text.newlines();
            kept.number.filter(|&number| start <= offset && (offset < end || is_last(number)))
        };
        if let Some(number) = self.kept.iter().find_map(holds) {
            return number;
        }
        while let Some((_, next, start)) = self.ahead
            && (start..start + NEAR_BYTES).contains(&offset)
            && next.0 <= text.newlines()
        {
            self.line(next);
            if let Some(number) = holds(&self.kept[self.current]) {
                return number;
            } else if self.ahead.as_ref().is_some_and(|ahead| ahead.1 == next) {
                break;
            }
        }
        let number = text.line_at(offset);
        self.line(number);
        number
    }

    /// The cells from the one that covers `position` on.
    pub fn cells_from(&mut self, position: Position) -> Cells<'_> {
        self.walk(position.line, Spot { offset: ByteOffset(usize::MAX), column: position.column })
    }

    /// Where the cell at `position` starts, or where its line's content ends.
    pub fn offset_at(&mut self, position: Position) -> ByteOffset {
        self.cells_from(position).at.offset
    }

    pub fn position_of(&mut self, cursor: Cursor) -> Position {
        if cursor.is_below {
            return Position::new(self.end_row, Column(cursor.cells));
        }
        let line = self.line_at(cursor.offset);
        let offset = cursor.offset;
        let mut cells = self.walk(line, Spot { offset, column: Column(usize::MAX) });
        cells.seek_offset(offset);
        let cell = (cursor.cells > 0).then(|| cells.peek()).flatten();
        let further = cell.map_or(cursor.cells, |cell| cursor.cells.min(cell.width() - 1));
        Position::new(line, cells.at.column + further)
    }

    /// A cursor on any cell, even past its line's end. Below the end row, it is on that.
    pub fn cursor_at(&mut self, position: Position) -> Cursor {
        let line = position.line.min(self.end_row);
        let spot = self.cells_from(Position { line, ..position }).at;
        let is_below = line.0 > self.document.text().newlines();
        Cursor { offset: spot.offset, cells: position.column - spot.column, is_below }
    }

    /// From inside a cluster or a delimiter, it goes to the end of that or of the line.
    pub fn on_boundary(&mut self, cursor: Cursor) -> Cursor {
        let position = self.position_of(cursor);
        self.cursor_at(position)
    }

    /// The same for every cursor and anchor, after a change that has put other text under them.
    pub fn on_boundaries(&mut self, carets: &Carets) -> Carets {
        let mut snapped = |Caret { cursor, anchor, goal }| {
            let snapped = self.on_boundary(cursor);
            let anchor =
                if anchor == cursor.offset { snapped } else { self.on_boundary(anchor.into()) }
                    .offset;
            Caret { cursor: snapped, anchor, goal }
        };
        carets.flagged().map(|(caret, is_main)| (snapped(caret), is_main)).collect()
    }

    /// The start of the character at `position`, or the end of its line.
    pub fn snapped(&mut self, position: Position) -> Position {
        self.reachable(position, self.document.style.free_cursor)
    }

    /// The start of the character before `position`; from the first column, the previous line's end.
    pub fn cell_before(&mut self, position: Position) -> Position {
        let before = match position.column {
            Column(0) => {
                self.line_above(position.line).map(|it| Position::new(it, Column(usize::MAX)))
            }
            column => Some(Position { column: column - 1, ..position }),
        };
        before.map_or(position, |before| self.reachable(before, false))
    }

    pub(super) fn reachable(&mut self, position: Position, past_end: bool) -> Position {
        let spot = self.cells_from(position).at;
        let is_past_end = past_end && spot.offset == self.line(position.line).content_end;
        let column = if is_past_end { position.column } else { spot.column };
        Position::new(position.line.min(self.end_row), column)
    }

    fn read(&mut self, number: LineNo) {
        let text = self.document.text();
        self.ahead.take_if(|(_, next, _)| !(*next..*next + NEAR_LINES).contains(&number));
        let (lines, next, start) =
            self.ahead.get_or_insert_with(|| (text.lines_from(number), number, ByteOffset(0)));
        let line = lines.nth(number - *next).unwrap_or_else(|| Line::empty_at(text.end()));
        (*next, *start) = (number + 1, line.end);
        let kept = &mut self.kept[self.current];
        (kept.number, kept.line, kept.indentation) = (Some(number), line, None);
        kept.bookmarks.clear();
    }

    /// The cells of a line, from the last boundary that passes neither part of `limit`.
    fn walk(&mut self, number: LineNo, limit: Spot) -> Cells<'_> {
        self.line(number);
        let Kept { line, bookmarks, .. } = &mut self.kept[self.current];
        let tabs = &self.document.style.tabs;
        let passed = bookmarks
            .partition_point(|it| it.at.offset <= limit.offset && it.at.column <= limit.column);
        let mut cells = match bookmarks[..passed].last() {
            Some(&bookmark) => line.cells_after(bookmark, tabs),
            None => line.cells(tabs),
        };
        let from = cells.at.offset;
        cells.seek(limit);
        if cells.at.offset - from >= BOOKMARK_SPACING {
            bookmarks.insert(passed, cells.bookmark());
        }
        cells
    }
}
