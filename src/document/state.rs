//! The document itself: what it holds, and reading its lines.

use super::code::CodeRules;
use crate::base::{Result, fail};
use crate::history::{History, Kind, Side};
use crate::table::{Cause, Table, Tracker};
use crate::text::{
    ByteOffset, Column, Cursor, Delimiter, Format, Line, LineList, LineNo, Mark, Position, Tabs,
};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct DocumentId(u64);

impl DocumentId {
    pub(super) fn fresh() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self(MADE.fetch_add(1, Ordering::Relaxed))
    }
}

/// One file's text as a person edits it. Cursors are not here, since each pane has its own.
///
/// Below the last line is the *end row*, which is no part of the text.
pub struct Document {
    pub id: DocumentId,
    pub history: History,
    /// The mark, unless it is live. A live mark belongs to the pane that made it.
    pub held_mark: Option<Mark>,
    pub style: Style,
    pub read_only: bool,
    /// More text is awaited, which will be added at the very end.
    pub is_growing: bool,
    /// Whether it is a table, and what kind.
    pub tracker: Tracker,
    pub(super) format: Format,
    pub(super) erased_last_line: bool,
    /// Counts changes to the text, for whoever caches something about it. Text that arrives at the
    /// end does not count, since it moves no place.
    pub(super) revision: u64,
    /// Counts those arrivals.
    pub(super) arrivals: u64,
    /// The kind of the pending keystrokes, and the last byte typed.
    pub(super) typing: Option<(Kind, u8)>,
    pub(super) hint: Hint,
    /// Where the cursor that was last set is, as long as the text and the tab stops are the same.
    /// Every command asks that several times, and working it out takes two searches of the tree.
    pub(super) last_cursor: Option<(Cursor, Position, Tabs)>,
}

/// What the latest change has to tell the next one.
#[derive(Clone, Default)]
pub(super) enum Hint {
    #[default]
    None,
    /// It cut the line without a delimiter, so pasting that back must add none.
    CutOpenEnd,
    /// It typed into a block whose edge at `origin` divided a wide character in these rows. It
    /// went after that character, so the next key in `block` must go one column further right too.
    OffsetRows { rows: Arc<[usize]>, origin: Column, block: Mark },
    /// It typed over the values of this mark, so the next key adds to them.
    TypedInFields(Option<Mark>),
    /// It took the comment signs out of these lines of `old_text`. `//a` and `// a` both give `a`,
    /// so only that text can tell which to put back.
    Uncommented { old_text: LineList, lines: Vec<Range<LineNo>>, cursor: Cursor },
}

/// How new text is laid out.
#[derive(Clone, Debug, Default)]
pub struct Style {
    pub tabs: Tabs,
    /// How many spaces make a level of indentation. `None` means a tab.
    pub indent_spaces: Option<usize>,
    pub code: CodeRules,
    /// For the first lines of a file that has no delimiter to imitate.
    pub delimiter: Delimiter,
    /// The cursor moves past line ends.
    pub free_cursor: bool,
    /// A pasted mark lasts only until the next motion or typing, and Delete and Backspace delete it.
    pub brief_pasted_mark: bool,
    /// A table's first column stays in view.
    pub holds_first_column: bool,
}

impl Document {
    pub fn new(text: LineList, format: Format) -> Self {
        let delimiter = Delimiter::prevailing(&text).unwrap_or_default();
        Self {
            id: DocumentId::fresh(),
            style: Style { delimiter, ..Style::default() },
            history: History::new(text),
            held_mark: None,
            read_only: false,
            is_growing: false,
            tracker: Tracker::default(),
            format,
            erased_last_line: false,
            revision: 0,
            arrivals: 0,
            typing: None,
            hint: Hint::None,
            last_cursor: None,
        }
    }

    /// A copy without the history, made in O(1), for a worker to read or the window to show.
    pub fn snapshot(&self) -> Self {
        let mut history = History::new(self.text().clone());
        if self.history.is_modified() {
            history.set_saved(None);
        }
        Self {
            history,
            style: self.style.clone(),
            tracker: self.tracker.clone(),
            hint: Hint::None,
            last_cursor: None,
            ..*self
        }
    }

    pub fn text(&self) -> &LineList {
        self.history.text()
    }

    pub fn format(&self) -> Format {
        self.format
    }

    pub fn table(&self) -> Option<Table> {
        self.tracker.table()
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

    /// The same for several groups of lines.
    pub fn lines_in(
        &self,
        groups: impl IntoIterator<Item = Range<LineNo>>,
    ) -> impl Iterator<Item = Line> {
        groups.into_iter().flat_map(|lines| self.lines(lines))
    }

    /// The bytes of whole lines, delimiters included.
    pub fn range_of(&self, lines: &Range<LineNo>) -> Range<ByteOffset> {
        self.text().line_start(lines.start)..self.text().line_start(lines.end)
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

    pub fn ensure_writable(&self) -> Result {
        if self.read_only {
            fail!("This file is open read-only. `set read-only off` allows changes");
        }
        Ok(())
    }

    /// Ends the pending step.
    pub fn commit(&mut self) {
        self.typing = None;
        self.history.commit();
    }

    /// Takes over a history that was rebuilt from a journal.
    pub fn adopt(&mut self, history: History, side: Option<Side>) {
        (self.history, self.held_mark) = (history, None);
        self.arrive(side, Cause::Unknown);
        self.tracker.detect_again(self.history.text());
    }

    /// Follows a change of the text, with what was recorded for this side of it.
    pub(super) fn arrive(&mut self, side: Option<Side>, cause: Cause) {
        if let Some(side) = side {
            (self.erased_last_line, self.format) = (side.erased_last_line, side.format);
        }
        self.erased_last_line &= !self.text().is_unterminated();
        (self.hint, self.last_cursor) = (Hint::None, None);
        self.tracker.follow(self.history.text(), cause);
        self.revision += 1;
    }

    /// Makes room in a table's columns for what these lines now hold.
    pub fn widen_columns(&mut self, lines: Range<LineNo>) {
        self.tracker.widen(self.history.text(), lines);
    }

    /// Says how the original text was written, once that is known.
    pub fn assume_format(&mut self, format: Format) {
        self.format = format;
    }

    pub(super) fn assume_table(&mut self, table: Table) {
        self.tracker.assume(self.history.text(), table);
    }

    /// Adds the next part of a file that is loading or growing.
    pub fn extend_origin(&mut self, tail: &LineList) {
        self.history.extend_origin(tail);
        self.arrivals += 1;
        (self.last_cursor, self.erased_last_line) =
            (None, self.erased_last_line && tail.is_empty());
        self.tracker.follow(self.history.text(), Cause::Unknown);
    }
}
