//! A line list with its history, cursor and mark, and everything that can be done to them.

mod block;
mod block_typing;
mod brackets;
mod case;
mod change;
mod checkpoint;
mod clip;
mod column_tools;
mod comments;
mod line_tools;
mod mark;
mod motion;
mod number;
mod paragraphs;
mod paste;
mod reflow;
mod search;
mod sort;
mod sum;
#[cfg(test)]
mod tests;
mod typing;

pub use block::Division;
pub use checkpoint::Checkpoint;
pub use clip::Clip;
pub use column_tools::Counter;
pub use comments::CommentSigns;
pub use motion::Motion;
pub use paragraphs::Markup;
pub use paste::Placement;
pub use search::{Direction, Pattern, PatternOptions, Scope, Search, Stepper, Template};
pub use sort::SortOrder;

use crate::history::{History, Kind};
use crate::text::{
    ByteOffset, Column, Delimiter, Format, Line, LineList, LineNo, Mark, Position, Tabs,
};
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DocumentId(u64);

/// One file's text as a person edits it.
///
/// The cursor is a cell, not a byte: it may lie past the end of its line, or on the *end row*
/// below the last line. Fields that an entry restores are private, and change only in `change.rs`.
pub struct Document {
    pub id: DocumentId,
    pub history: History,
    pub mark: Option<Mark>,
    pub style: Style,
    pub read_only: bool,
    cursor: Position,
    /// The column that Up and Down return to after passing a short line.
    goal: Option<Column>,
    format: Format,
    erased_last_line: bool,
    /// Counts changes to the text, for whoever caches something about it.
    revision: u64,
    /// The kind of the pending keystrokes, and the last byte typed.
    typing: Option<(Kind, u8)>,
    /// The latest change cut the line without a delimiter, so pasting it back must add none.
    cut_open_end: bool,
    skew: Option<block_typing::Skew>,
    uncommented: Option<comments::Uncommented>,
    /// The tabs that block edits have turned into spaces, and that nobody has asked about yet.
    cut_tabs: usize,
}

/// How new text is laid out.
#[derive(Clone, Debug, Default)]
pub struct Style {
    pub tabs: Tabs,
    /// How many spaces make a level of indentation. `None` means a tab.
    pub indent_spaces: Option<usize>,
    /// For the first lines of a file that has no delimiter to imitate.
    pub delimiter: Delimiter,
    /// The cursor moves past line ends.
    pub free_cursor: bool,
    /// A pasted mark lasts only until the next motion or typing, and Delete and Backspace delete it.
    pub brief_pasted_mark: bool,
}

impl Document {
    pub fn new(text: LineList, format: Format) -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self {
            id: DocumentId(MADE.fetch_add(1, Ordering::Relaxed)),
            style: Style {
                delimiter: Delimiter::prevailing(&text).unwrap_or_default(),
                ..Style::default()
            },
            history: History::new(text),
            mark: None,
            read_only: false,
            cursor: Position::default(),
            goal: None,
            format,
            erased_last_line: false,
            revision: 0,
            typing: None,
            cut_open_end: false,
            skew: None,
            uncommented: None,
            cut_tabs: 0,
        }
    }

    /// A copy without the history, made in O(1), for a worker to read or the window to show.
    pub fn snapshot(&self) -> Self {
        let mut history = History::new(self.text().clone());
        if self.history.is_modified() {
            history.set_saved(None);
        }
        Self { history, style: self.style.clone(), skew: None, uncommented: None, ..*self }
    }

    pub fn text(&self) -> &LineList {
        self.history.text()
    }

    pub fn cursor(&self) -> Position {
        self.cursor
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The row below the last line. Its number is also the count of lines.
    pub fn end_row(&self) -> LineNo {
        LineNo(self.text().line_count() + usize::from(self.erased_last_line))
    }

    pub fn all_lines(&self) -> Range<LineNo> {
        LineNo(0)..self.end_row()
    }

    /// Whether the last line has no delimiter.
    pub fn has_open_end(&self) -> bool {
        self.erased_last_line || self.text().is_unterminated()
    }

    pub fn line(&self, line: LineNo) -> Line {
        self.text().line(line)
    }

    /// Those of `lines` that exist.
    pub fn lines(&self, lines: Range<LineNo>) -> impl Iterator<Item = Line> {
        let erased = self.erased_last_line && lines.start < self.end_row();
        let erased = erased.then(|| Line::empty_at(self.text().end()));
        self.text().lines_from(lines.start).chain(erased).take(lines.end - lines.start)
    }

    /// The bytes of whole lines, delimiters included.
    pub fn range_of(&self, lines: &Range<LineNo>) -> Range<ByteOffset> {
        self.text().line_start(lines.start)..self.text().line_start(lines.end)
    }

    /// Where the cell at `position` starts, or where its line's content ends.
    pub fn offset_at(&self, position: Position) -> ByteOffset {
        self.line(position.line).spot_at(position.column, &self.style.tabs).offset
    }

    pub fn position_at(&self, offset: ByteOffset) -> Position {
        position_in(self.text(), offset, &self.style.tabs)
    }

    /// The delimiter that new lines get.
    pub fn delimiter(&self) -> Delimiter {
        Delimiter::prevailing(self.text()).unwrap_or(self.style.delimiter)
    }

    /// `lf`, `crlf`, `cr` or `mixed`.
    pub fn line_ends(&self) -> &'static str {
        match (self.text().crlfs(), self.delimiter()) {
            (0, _) if self.format.bare_cr => "cr",
            (0, Delimiter::Lf) => "lf",
            (crlfs, _) if crlfs == self.text().newlines() => "crlf",
            _ => "mixed",
        }
    }

    /// Changes the tab stops, keeping the cursor on its character.
    pub fn set_tabs(&mut self, tabs: Tabs) {
        let (offset, on_text) =
            (self.offset_at(self.cursor), self.snapped(self.cursor) == self.cursor);
        self.style.tabs = tabs;
        if on_text {
            self.cursor.column =
                self.line(self.cursor.line).spot_of(offset, &self.style.tabs).column;
        }
    }

    /// Says how the original text was written, once that is known.
    pub fn assume_format(&mut self, format: Format) {
        self.format = format;
    }

    /// Adds the next part of a file that is still loading.
    pub fn extend_origin(&mut self, tail: &LineList) {
        self.history.extend_origin(tail);
        self.revision += 1;
    }
}

fn position_in(text: &LineList, offset: ByteOffset, tabs: &Tabs) -> Position {
    let line = text.line_at(offset);
    Position::new(line, text.line(line).spot_of(offset, tabs).column)
}
