//! A pane's cursors and live marks, and how marks cross a change.

use super::ruler::Ruler;
use super::state::Document;
use crate::base::Result;
use crate::history::{Kind, PositionMap};
use crate::text::{
    Block, ByteOffset, Caret, Carets, Column, Cursor, Hold, LineNo, Mark, Position, Region,
};
use std::ops::{Deref, Range};

/// Where one pane is in its document.
///
/// The cursor is usually at the head of the live mark. `select-all` is the exception: it leaves the
/// cursor where it was.
#[derive(Clone, Default, PartialEq)]
pub struct Selections {
    pub cursor: Cursor,
    pub(super) live: Option<Region>,
    /// The cell of its row that Up and Down return to after passing a short line.
    pub goal: Option<usize>,
    /// All the cursors, if there are several. The fields above then repeat the main one.
    pub(super) carets: Option<Carets>,
}

impl From<Cursor> for Selections {
    fn from(cursor: Cursor) -> Self {
        Self { cursor, ..Self::default() }
    }
}

impl From<Carets> for Selections {
    fn from(carets: Carets) -> Self {
        let main @ Caret { cursor, goal, .. } = carets.main();
        Self { cursor, live: main.mark(), goal, carets: (carets.len() > 1).then_some(carets) }
    }
}

impl Selections {
    pub fn has_live_mark(&self) -> bool {
        self.live.is_some() || self.carets.as_ref().is_some_and(Carets::has_marks)
    }

    /// Drops every live mark, and keeps the cursors.
    pub fn unmark(&mut self) {
        self.live = None;
        if let Some(carets) = self.carets.take_if(|carets| carets.has_marks()) {
            *self = carets.unmarked().into();
        }
    }

    /// The pane's live mark, or else the document's own.
    pub(super) fn mark(&self, document: &Document) -> Option<Mark> {
        self.live.map(|region| Mark::new(region, Hold::Live)).or(document.held_mark)
    }

    /// Follows the changes that another pane has made to `document`.
    pub fn carry(&mut self, maps: &[PositionMap], document: &Document) {
        if let Some(carets) = self.carets.take() {
            *self = maps.iter().fold(carets, |carets, map| map.carets(&carets, None)).into();
            return;
        }
        let mut moved = None;
        for (index, map) in maps.iter().enumerate() {
            let (before, next) = (self.cursor, maps.get(index + 1));
            self.cursor = moved.take().unwrap_or_else(|| map.cursor(before));
            moved = next
                .and_then(|next| map.moved_by(next, before.offset))
                .map(|offset| Cursor { offset, ..before });
            self.live = self.live.and_then(|region| carried(region, map));
        }
        self.live = self.live.and_then(|region| document.existing(region));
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
    let (lines, removed) = (map.line_change(), map.entry.removed_range());
    let touches = |one: LineNo, other: LineNo| {
        one.min(other) < lines.first + lines.removed && one.max(other) >= lines.first
    };
    lines.removed > 0
        && match region {
            Region::Lines { anchor, head } => touches(anchor, head),
            Region::Block { anchor, head } => touches(anchor.line, head.line),
            Region::Text { anchor, head } => {
                anchor.min(head) < removed.end + lines.margins[1]
                    && anchor.max(head) > removed.start - lines.margins[0]
            }
        }
}

/// What an operation reads: a document, as one pane has it.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub document: &'a Document,
    pub cursor: Position,
    /// The pane's live mark, or else the document's own.
    pub mark: Option<Mark>,
    /// All the cursors, if there are several. `cursor` and a live `mark` are then the main one's.
    pub carets: Option<&'a Carets>,
}

impl Deref for Subject<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl<'a> Subject<'a> {
    pub fn new(document: &'a Document, selections: &'a Selections) -> Self {
        let cursor = document.position_of(selections.cursor);
        Self {
            document,
            cursor,
            mark: selections.mark(document),
            carets: selections.carets.as_ref(),
        }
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

    pub fn has_marks(&self) -> bool {
        self.mark.is_some() || self.carets.is_some_and(Carets::has_marks)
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

    /// The chosen lines of each cursor, in order and each line once.
    pub(super) fn chosen_groups(&self) -> Vec<Range<LineNo>> {
        let Some(carets) = self.acting_carets() else { return vec![self.chosen_lines()] };
        let (mut ruler, mut groups) = (Ruler::new(self), Vec::<Range<LineNo>>::new());
        for caret in carets.iter().filter(|it| it.mark().is_some() || !it.cursor.is_below) {
            let Range { start, end } = caret.range();
            let first = ruler.line_at(start);
            let end = (ruler.line_at((end - 1).max(start)) + 1).min(ruler.end_row);
            match groups.last_mut() {
                Some(last) if first < last.end => last.end = end,
                _ if first < end => groups.push(first..end),
                _ => {}
            }
        }
        groups
    }

    /// The same, with groups that touch made one.
    pub fn chosen_stretches(&self) -> Vec<Range<LineNo>> {
        let mut groups = self.chosen_groups();
        groups.dedup_by(|next, last| {
            let touches = next.start == last.end;
            last.end = if touches { next.end } else { last.end };
            touches
        });
        groups
    }

    /// Whether the cell at `position` is highlighted.
    pub fn is_marked(&self, position: Position) -> bool {
        if let Some(carets) = self.acting_carets() {
            let offset = self.offset_at(position);
            return carets.within(offset..offset).any(|caret| caret.range().contains(&offset));
        }
        self.mark.is_some_and(|mark| match mark.region {
            Region::Text { .. } => {
                position.line < self.end_row()
                    && self.bytes_of(mark.region).contains(&self.offset_at(position))
            }
            region => {
                let columns =
                    region.block().map_or(Column(0)..Column(usize::MAX), |block| block.columns);
                self.lines_of(region).contains(&position.line) && columns.contains(&position.column)
            }
        })
    }
}
