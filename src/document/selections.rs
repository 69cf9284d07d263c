//! A pane's cursor and live mark, and how marks cross a change.

use super::state::Document;
use crate::base::Result;
use crate::history::{Kind, PositionMap};
use crate::text::{Block, ByteOffset, Column, Cursor, Hold, LineNo, Mark, Position, Region};
use std::ops::{Deref, Range};

/// Where one pane is in its document.
///
/// The cursor is usually at the head of the live mark. `select-all` is the exception: it leaves the
/// cursor where it was.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Selections {
    pub cursor: Cursor,
    pub live: Option<Region>,
    /// The cell of its row that Up and Down return to after passing a short line.
    pub goal: Option<usize>,
}

impl Selections {
    /// The pane's live mark, or else the document's own.
    pub(super) fn mark(&self, document: &Document) -> Option<Mark> {
        self.live.map(|region| Mark::new(region, Hold::Live)).or(document.held_mark)
    }

    /// Follows the changes that another pane has made to `document`.
    pub fn carry(&mut self, maps: &[PositionMap], document: &Document) {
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
    let context = map.0.context.as_deref()?;
    let takes_mark = map.0.kind == Kind::Cut || context.before.mark.is_some();
    let bystander = mark.filter(|mark| !(takes_mark && touches_removed_lines(mark.region, map)));
    let carry = |mark: Mark| Some(Mark { region: carried(mark.region, map)?, ..mark });
    context.after.mark.or_else(|| bystander.and_then(carry))
}

fn touches_removed_lines(region: Region, map: &PositionMap) -> bool {
    let (lines, removed) = (map.line_change(), map.0.removed_range());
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
}

impl Deref for Subject<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.document
    }
}

impl<'a> Subject<'a> {
    pub fn new(document: &'a Document, selections: &Selections) -> Self {
        let cursor = document.position_of(selections.cursor);
        Self { document, cursor, mark: selections.mark(document) }
    }

    pub fn offset(&self) -> ByteOffset {
        self.offset_at(self.cursor)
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

    /// Whether the cell at `position` is highlighted.
    pub fn is_marked(&self, position: Position) -> bool {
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
