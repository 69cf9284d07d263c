//! One line of a list, and finding places in it.

use super::builder::Builder;
use super::cells::tabs::Tabs;
use super::cells::{Cell, MAX_CLUSTER, Spot, column_index, measure, plain_len};
use super::line_list::LineList;
use super::store::Text;
use super::tree::run::MAX_RUN;
use super::tree::walk::Runs;
use super::units::{ByteOffset, Column, LineNo};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::ops::Range;

/// A view of one line. It points into the store, so it outlives any change to its list.
#[derive(Clone, Default)]
pub struct Line {
    pub start: ByteOffset,
    /// Where the delimiter starts.
    pub content_end: ByteOffset,
    /// Where the next line starts.
    pub end: ByteOffset,
    content: SmallVec<[Text; 2]>,
}

impl Line {
    pub fn empty_at(offset: ByteOffset) -> Self {
        Self { start: offset, content_end: offset, end: offset, content: SmallVec::new() }
    }

    pub fn content(&self) -> Range<ByteOffset> {
        self.start..self.content_end
    }

    pub fn content_len(&self) -> usize {
        self.content_end - self.start
    }

    pub fn is_ascii(&self) -> bool {
        self.content.iter().all(|piece| piece.bytes().is_ascii())
    }

    pub fn has_delimiter(&self) -> bool {
        self.end > self.content_end
    }

    /// The content as a span.
    #[inline]
    pub fn to_list(&self) -> LineList {
        match self.content[..] {
            [piece] => LineList::from_text(piece),
            _ => {
                let mut builder = Builder::default();
                self.content.iter().for_each(|&piece| builder.push_text(piece));
                builder.finish()
            }
        }
    }

    /// The bytes of a part of the content.
    #[inline]
    pub fn bytes(&self, range: Range<ByteOffset>) -> Cow<'static, [u8]> {
        let mut skip = range.start - self.start;
        let len = range.end - range.start;
        let mut copy = Vec::new();
        for piece in &self.content {
            let rest = piece.bytes().get(skip..).unwrap_or_default();
            skip = skip.saturating_sub(piece.len());
            if copy.is_empty() && rest.len() >= len {
                return Cow::Borrowed(&rest[..len]);
            }
            copy.extend_from_slice(&rest[..rest.len().min(len - copy.len())]);
        }
        Cow::Owned(copy)
    }

    #[inline]
    pub fn cells<'a>(&'a self, tabs: &'a Tabs) -> Cells<'a> {
        let at = Spot { offset: self.start, column: Column(0) };
        Cells { piece: Text::EMPTY, later: &self.content, at, tabs }
    }

    /// The cells from the one that covers `column` on.
    #[inline]
    pub fn cells_from<'a>(&'a self, column: Column, tabs: &'a Tabs) -> Cells<'a> {
        let mut cells = self.cells(tabs);
        cells.seek_column(column);
        cells
    }

    /// The cells from where an earlier walk along this line had come to.
    #[inline]
    pub fn cells_after<'a>(&'a self, bookmark: Bookmark, tabs: &'a Tabs) -> Cells<'a> {
        let Bookmark { piece, later, at } = bookmark;
        Cells { piece, later: &self.content[self.content.len() - later..], at, tabs }
    }

    /// The last boundary at or before `column`.
    pub fn spot_at(&self, column: Column, tabs: &Tabs) -> Spot {
        self.cells_from(column, tabs).at
    }

    /// The column just past the content.
    pub fn width(&self, tabs: &Tabs) -> Column {
        self.spot_at(Column(usize::MAX), tabs).column
    }

    /// Where the blanks at the start of the line end.
    pub fn indentation(&self, tabs: &Tabs) -> Spot {
        let mut cells = self.cells(tabs);
        cells.find(|cell| !cell.is_blank()).map_or(cells.at, |cell| cell.start)
    }

    #[inline]
    fn push(&mut self, text: Text) {
        match self.content.last_mut() {
            _ if text.len() == 0 => {}
            Some(last) if let Some(longer) = last.joined(text) => *last = longer,
            _ => self.content.push(text),
        }
        self.content_end += text.len();
        self.end = self.content_end;
    }

    /// Accounts for a newline after the content, and takes a return before it as part of it.
    #[inline]
    fn terminate(&mut self) {
        self.end += 1;
        if let Some(last) = self.content.last_mut()
            && last.bytes().ends_with(b"\r")
        {
            *last = last.slice(0..last.len() - 1);
            self.content_end = self.content_end - 1;
        }
    }
}

/// A walk along the cells of a line.
pub struct Cells<'a> {
    piece: Text,
    later: &'a [Text],
    /// The boundary before the next cell.
    pub at: Spot,
    tabs: &'a Tabs,
}

/// How far a walk has come.
#[derive(Clone, Copy)]
pub struct Bookmark {
    piece: Text,
    later: usize,
    pub at: Spot,
}

impl Cells<'_> {
    #[inline]
    pub fn bookmark(&self) -> Bookmark {
        Bookmark { piece: self.piece, later: self.later.len(), at: self.at }
    }

    /// Moves on to the first boundary at or after `offset`.
    #[inline]
    pub fn seek_offset(&mut self, offset: ByteOffset) {
        self.seek(Spot { offset, column: Column(usize::MAX) });
        if self.at.offset < offset {
            self.next();
        }
    }

    /// Moves on to the last boundary at or before `column`.
    #[inline]
    pub fn seek_column(&mut self, column: Column) {
        self.seek(Spot { offset: ByteOffset(usize::MAX), column });
    }

    /// Moves on as far as it can without passing either part of `limit`.
    pub fn seek(&mut self, limit: Spot) {
        let mut next_leap = self.at.offset;
        while self.at.column < limit.column && self.fill() {
            if self.piece.len() > column_index::SHORTEST && self.at.offset >= next_leap {
                if let Some(end) = column_index::leap(self.piece, self.at, limit, self.tabs) {
                    self.move_to(end);
                    continue;
                }
                next_leap = self.at.offset + column_index::SHORTEST;
            }
            let room = (limit.offset - self.at.offset).min(limit.column - self.at.column);
            let plain = plain_len(self.piece.bytes(), room);
            let end = match (plain == 0).then(|| self.peek()).flatten() {
                Some(cell) => cell.end,
                None => Spot { offset: self.at.offset + plain, column: self.at.column + plain },
            };
            if end.offset > limit.offset || end.column > limit.column {
                return;
            }
            self.move_to(end);
        }
    }

    /// Takes the bytes at the front, `limit` at most, that are one cell each and look as they are.
    #[inline]
    pub fn take_plain(&mut self, limit: usize) -> &'static [u8] {
        self.fill();
        let bytes = self.piece.bytes();
        let len = plain_len(bytes, limit);
        self.move_to(Spot { offset: self.at.offset + len, column: self.at.column + len });
        &bytes[..len]
    }

    #[inline]
    pub fn peek(&mut self) -> Option<Cell> {
        if !self.fill() {
            return None;
        }
        let bytes = self.piece.bytes();
        let is_settled = bytes.len() >= MAX_CLUSTER
            || self.later.is_empty()
            || bytes.get(..2).is_some_and(<[u8]>::is_ascii);
        Some(if is_settled {
            measure(bytes, self.at, self.tabs)
        } else {
            self.peek_across_pieces()
        })
    }

    fn peek_across_pieces(&self) -> Cell {
        let mut window = [0; MAX_CLUSTER];
        let mut len = 0;
        let later = self.later.iter().flat_map(|piece| piece.bytes());
        for &byte in self.piece.bytes().iter().chain(later).take(MAX_CLUSTER) {
            window[len] = byte;
            len += 1;
            // A cluster never goes on from one ASCII byte to another.
            if len > 1 && window[len - 2].is_ascii() && byte.is_ascii() {
                break;
            }
        }
        measure(&window[..len], self.at, self.tabs)
    }

    /// Whether any bytes are left; if so, `piece` has some.
    #[inline]
    fn fill(&mut self) -> bool {
        if self.piece.len() == 0 {
            self.piece = self.later.split_off_first().copied().unwrap_or(Text::EMPTY);
        }
        self.piece.len() > 0
    }

    #[inline]
    fn move_to(&mut self, end: Spot) {
        let mut len = end.offset - self.at.offset;
        while len > 0 && self.fill() {
            let step = len.min(self.piece.len());
            self.piece = self.piece.slice(step..self.piece.len());
            len -= step;
        }
        self.at = end;
    }
}

impl Iterator for Cells<'_> {
    type Item = Cell;

    #[inline]
    fn next(&mut self) -> Option<Cell> {
        let cell = self.peek()?;
        self.move_to(cell.end);
        Some(cell)
    }
}

/// The lines of a list in order, without a search from the root for each.
pub struct Lines<'a> {
    runs: Runs<'a>,
    /// What is left of the current run, and how many newlines are in it.
    rest: Text,
    newlines: usize,
    at: ByteOffset,
}

impl Iterator for Lines<'_> {
    type Item = Line;

    #[inline]
    fn next(&mut self) -> Option<Line> {
        let mut line = Line::empty_at(self.at);
        while self.newlines == 0 {
            let piece = std::mem::replace(&mut self.rest, Text::EMPTY);
            line.push(if piece.len() == MAX_RUN {
                self.runs.extend_within_line(piece)
            } else {
                piece
            });
            let Some(run) = self.runs.next() else {
                self.at = line.end;
                return (line.end > line.start).then_some(line);
            };
            (self.rest, self.newlines) = (run.text(), run.newlines());
        }
        let newline = memchr::memchr(b'\n', self.rest.bytes())?;
        line.push(self.rest.slice(0..newline));
        line.terminate();
        (self.rest, self.newlines) =
            (self.rest.slice(newline + 1..self.rest.len()), self.newlines - 1);
        self.at = line.end;
        Some(line)
    }
}

impl LineList {
    pub(crate) fn lines_from(&self, first: LineNo) -> Lines<'_> {
        let at = self.line_start(first);
        Lines { runs: self.runs(at..self.end()), rest: Text::EMPTY, newlines: 0, at }
    }

    /// A line, or an empty one at the end of the text if there is no such line.
    pub(crate) fn line(&self, line: LineNo) -> Line {
        self.lines_from(line).next().unwrap_or(Line::empty_at(self.end()))
    }
}
