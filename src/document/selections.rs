//! A pane's cursors, live marks and filter, and how they cross a change.

use super::ruler::Ruler;
use super::state::Document;
use crate::base::Result;
use crate::history::{Kind, PositionMap};
use crate::table::Reader;
use crate::text::{
    Block, ByteOffset, Caret, Carets, Column, Cursor, Fields, Hold, LineNo, LineSet, Mark,
    Position, Region,
};
use std::ops::{Deref, Range};

/// Where one pane is in its document.
///
/// The cursor is usually at the head of the live mark. `select-all` is the exception: it leaves the
/// cursor where it was.
#[derive(Clone, Default)]
pub struct Selections {
    pub cursor: Cursor,
    pub(super) live: Option<Region>,
    /// The cell of its row that Up and Down return to after passing a short line.
    pub goal: Option<usize>,
    /// The column that was clicked, if the cursor has stopped short of it at its line's end.
    pub clicked_column: Option<Column>,
    /// All the cursors, if there are several. The fields above then repeat the main one.
    pub(super) carets: Option<Carets>,
    /// The lines that the pane's filter shows, if it has one.
    pub(super) shown: Option<LineSet>,
}

impl From<Cursor> for Selections {
    fn from(cursor: Cursor) -> Self {
        Self { cursor, ..Self::default() }
    }
}

impl From<Carets> for Selections {
    fn from(carets: Carets) -> Self {
        let main @ Caret { cursor, goal, .. } = carets.main();
        Self {
            cursor,
            live: main.mark(),
            goal,
            clicked_column: None,
            carets: (carets.len() > 1).then_some(carets),
            shown: None,
        }
    }
}

impl Selections {
    /// The filter stays as it is.
    pub(super) fn set(&mut self, cursors: impl Into<Self>) {
        *self = Self { shown: self.shown.take(), ..cursors.into() };
    }

    /// A cursor on the end row stays there when text arrives.
    pub fn keep_end_row(&mut self, end: ByteOffset) {
        if self.cursor.is_below && self.carets.is_none() {
            self.cursor.offset = end;
        }
    }

    /// Where a block is to go: to the cell that was clicked, even past its line's end, or else to the cursor.
    pub fn block_corner(&self, document: &Document) -> Position {
        let cursor = document.position_of(self.cursor);
        match self.clicked_column {
            Some(column) if !self.has_live_mark() => Position { column, ..cursor },
            _ => cursor,
        }
    }

    pub fn has_live_mark(&self) -> bool {
        self.live.is_some() || self.carets.as_ref().is_some_and(Carets::has_marks)
    }

    /// Drops every live mark, and keeps the cursors.
    pub fn unmark(&mut self) {
        self.live = None;
        if let Some(carets) = self.carets.take_if(|carets| carets.has_marks()) {
            self.set(carets.unmarked());
        }
    }

    /// The pane's live mark, or else the document's own.
    pub(super) fn mark(&self, document: &Document) -> Option<Mark> {
        self.live.map(|region| Mark::new(region, Hold::Live)).or(document.held_mark)
    }

    /// Follows the changes that another pane has made to `document`.
    pub fn carry(&mut self, maps: &[PositionMap], document: &Document) {
        self.carry_filter(maps);
        if let Some(carets) = self.carets.take_if(|_| !maps.is_empty()) {
            let carried = maps.iter().fold(carets, |carets, map| map.carets(&carets, None));
            self.set(Ruler::new(document).on_boundaries(&carried));
            return self.keep_in_sight(document);
        }
        let mut moved = None;
        for (index, map) in maps.iter().enumerate() {
            let before = self.cursor;
            let next = maps.get(index + 1);
            self.cursor = moved.take().unwrap_or_else(|| map.cursor(before));
            moved = next
                .and_then(|next| map.moved_by(next, before.offset))
                .map(|offset| Cursor { offset, ..before });
            self.live = self.live.and_then(|region| carried(region, map));
        }
        self.live = self.live.and_then(|region| document.existing(region));
        self.keep_in_sight(document);
    }

    pub(super) fn carry_filter(&mut self, maps: &[PositionMap]) {
        self.shown =
            self.shown.take().map(|shown| maps.iter().fold(shown, |it, map| map.shown(&it)));
    }

    /// Drops the cursors that are on hidden lines. If that is all of them, one goes to the next line
    /// that is shown.
    pub(super) fn keep_in_sight(&mut self, document: &Document) {
        let Some(shown) = self.shown.clone() else { return };
        let mut ruler = Ruler::new(document);
        let mut is_in_sight = |caret: Caret| {
            // A mark of whole lines ends where the next line starts.
            let line = ruler.line_at(caret.range().start);
            caret.cursor.is_below || line >= ruler.end_row || shown.contains(line)
        };
        if let Some(carets) = self.carets.take() {
            let mut kept = carets.flagged().filter(|&(caret, _)| is_in_sight(caret)).peekable();
            if kept.peek().is_some() {
                return self.set(Carets::from_iter(kept));
            }
        }
        if !is_in_sight(self.cursor.into()) {
            let line = shown.first_from(document.text().line_at(self.cursor.offset));
            self.cursor =
                document.cursor_at(Position::line_start(line.unwrap_or(document.end_row())));
        }
    }
}

/// A region that stays on its text.
pub(super) fn carried(region: Region, map: &PositionMap) -> Option<Region> {
    fn in_order_of<T>(is_forward: bool, first: T, last: T) -> (T, T) {
        if is_forward { (first, last) } else { (last, first) }
    }
    let carry_lines = |anchor: LineNo, head: LineNo| {
        let lines = map.lines(anchor.min(head)..anchor.max(head) + 1)?;
        Some(in_order_of(anchor <= head, lines.start, lines.end - 1))
    };
    Some(match region {
        Region::Text { anchor, head } => {
            let bytes = map.bytes(anchor.min(head)..anchor.max(head))?;
            let (anchor, head) = in_order_of(anchor <= head, bytes.start, bytes.end);
            Region::Text { anchor, head }
        }
        Region::Lines { anchor, head } => {
            let (anchor, head) = carry_lines(anchor, head)?;
            Region::Lines { anchor, head }
        }
        Region::Block { mut anchor, mut head } => {
            (anchor.line, head.line) = carry_lines(anchor.line, head.line)?;
            Region::Block { anchor, head }
        }
        Region::Fields { mut anchor, mut head } => {
            (anchor.line, head.line) = carry_lines(anchor.line, head.line)?;
            Region::Fields { anchor, head }
        }
        Region::Columns { .. } => region,
    })
}

/// The mark after an entry. An undo is an inverted entry, so these three rules serve both ways:
/// an entry that *left* a mark puts it back, one that *took* a mark removes any that touches its
/// lines, and any other mark is carried.
pub(super) fn mark_after(mark: Option<Mark>, map: &PositionMap) -> Option<Mark> {
    let context = map.entry.context.as_deref()?;
    let takes_mark = map.entry.kind == Kind::Cut || context.before.mark.is_some();
    let bystander = mark.filter(|mark| !(takes_mark && touches_removed_lines(mark.region, map)));
    let carry = |mark: Mark| Some(Mark { region: carried(mark.region, map)?, ..mark });
    context.after.mark.or_else(|| bystander.and_then(carry))
}

fn touches_removed_lines(region: Region, map: &PositionMap) -> bool {
    let lines = map.line_change();
    let removed = map.entry.removed_range();
    let touches = |one: LineNo, other: LineNo| {
        one.min(other) < lines.first + lines.removed && one.max(other) >= lines.first
    };
    lines.removed > 0
        && match region {
            Region::Lines { anchor, head } => touches(anchor, head),
            Region::Block { anchor, head } => touches(anchor.line, head.line),
            Region::Fields { anchor, head } => touches(anchor.line, head.line),
            Region::Columns { .. } => true,
            Region::Text { anchor, head } => {
                anchor.min(head) < removed.end + lines.margins[1]
                    && anchor.max(head) > removed.start - lines.margins[0]
            }
        }
}

/// What an operation reads: a document, as one pane has it.
#[derive(Clone, Copy)]
pub struct DocumentView<'a> {
    pub document: &'a Document,
    pub cursor: Position,
    /// The pane's live mark, or else the document's own.
    pub mark: Option<Mark>,
    /// All the cursors, if there are several. `cursor` and a live `mark` are then the main one's.
    pub carets: Option<&'a Carets>,
    /// The lines that the pane's filter shows. No operation may change any other.
    pub shown: Option<&'a LineSet>,
}

/// A view that owns what it reads, for a worker or another program to read later.
pub struct Frozen {
    document: Document,
    cursor: Position,
    mark: Option<Mark>,
    carets: Option<Carets>,
    shown: Option<LineSet>,
}

impl Frozen {
    pub fn view(&self) -> DocumentView<'_> {
        let Self { document, cursor, mark, carets, shown } = self;
        DocumentView {
            document,
            cursor: *cursor,
            mark: *mark,
            carets: carets.as_ref(),
            shown: shown.as_ref(),
        }
    }
}

impl Deref for DocumentView<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl<'a> DocumentView<'a> {
    pub fn new(document: &'a Document, selections: &'a Selections) -> Self {
        let cursor = document.position_of(selections.cursor);
        Self {
            document,
            cursor,
            mark: selections.mark(document),
            carets: selections.carets.as_ref(),
            shown: selections.shown.as_ref(),
        }
    }

    pub fn freeze(&self) -> Frozen {
        let carets = self.carets.cloned();
        let shown = self.shown.cloned();
        Frozen { document: self.snapshot(), cursor: self.cursor, mark: self.mark, carets, shown }
    }

    pub fn offset(&self) -> ByteOffset {
        self.offset_at(self.cursor)
    }

    pub fn cursor_count(&self) -> usize {
        self.carets.map_or(1, Carets::len)
    }

    /// Several cursors, if a command on the mark is to act at each. A pinned mark goes before them.
    pub fn acting_carets(&self) -> Option<&'a Carets> {
        self.carets.filter(|_| self.held_mark.is_none())
    }

    /// Several cursors, if any of them has a mark.
    pub fn marked_carets(&self) -> Option<&'a Carets> {
        self.carets.filter(|carets| carets.has_marks())
    }

    pub fn has_marks(&self) -> bool {
        self.mark.is_some() || self.marked_carets().is_some()
    }

    pub fn live_mark(&self) -> Option<Mark> {
        self.mark.filter(|mark| mark.hold == Hold::Live)
    }

    /// Whether the mark is a pasted one that the next motion or typing will drop.
    pub(super) fn has_brief_mark(&self) -> bool {
        self.style.brief_pasted_mark && self.mark.is_some_and(|mark| mark.hold == Hold::Pasted)
    }

    /// The mark, if Delete and Backspace act on it and not at the cursor.
    pub fn erasable_mark(&self) -> Option<Mark> {
        self.mark.filter(|mark| mark.hold == Hold::Live || self.has_brief_mark())
    }

    pub fn live_block(&self) -> Option<Block> {
        self.live_mark()?.region.block()
    }

    pub fn marked_fields(&self) -> Option<Fields> {
        self.mark?.region.fields()
    }

    /// It reads the records that are shown.
    pub fn reader(&self) -> Result<Reader<'a>> {
        let table = self.table().ok_or("This file is not a table. `set table on` makes it one")?;
        Ok(Reader::new(self.document.text(), table, self.shown))
    }

    pub fn require_mark(&self) -> Result<Mark> {
        self.mark.ok_or("There is no mark in this file".into())
    }

    /// The mark, or else the cursor's line.
    pub fn mark_or_line(&self) -> Result<Mark> {
        let line = self.cursor.line;
        let whole_line =
            (line < self.end_row()).then(|| Mark::new(Region::lines(line..line + 1), Hold::Pasted));
        self.mark
            .or(whole_line)
            .ok_or("Nothing is marked, and the cursor is below the last line".into())
    }

    /// The marked lines, or else the cursor's.
    pub fn chosen_lines(&self) -> Range<LineNo> {
        let line = self.cursor.line;
        self.mark.map_or(line..(line + 1).min(self.end_row()), |mark| self.lines_of(mark.region))
    }
}
