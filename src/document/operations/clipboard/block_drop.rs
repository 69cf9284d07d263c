//! Dropping a block that is dragged, and showing beforehand what that will do.
//!
//! A drop lifts the block out, which closes its gap, and then puts its rows in at a corner. The corner
//! is a cell of the text *after* the gap has closed, so the block ends up just where it was drawn.
//!
//! ```text
//! [AAA ]111 one                  111 one
//! [BBB ]222 two    corner 2:9    222 two [AAA ]
//! CCC 333 six                    CCC 333 [BBB ]six
//! ```
//!
//! What happens to a line depends on no other line. So a preview takes the same two steps for only
//! the lines on screen, and cannot disagree with the drop.

use super::paste::put_rows;
use crate::base::{Progress, Result};
use crate::document::editing::Editing;
use crate::document::operations::blocks::Padding;
use crate::document::operations::clip::{copy, remove};
use crate::document::selections::{DocumentView, Frozen, Selections};
use crate::document::state::DocumentId;
use crate::document::target::rows::Rows;
use crate::history::PositionMap;
use crate::text::{Block, Hold, LineNo, Mark, Position};
use std::ops::Range;

const EVERY_LINE: Range<LineNo> = LineNo(0)..LineNo(usize::MAX);

/// What becomes of marked text when it is put somewhere else.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Transfer {
    Move,
    Copy,
}

pub struct BlockDrop<'a> {
    /// The pane that the block comes from. Its filter says which lines are the block's rows.
    source: DocumentView<'a>,
    /// The pane that it goes to. Its filter says which lines take those rows.
    target: DocumentView<'a>,
    block: Block,
    hold: Hold,
    corner: Position,
    transfer: Transfer,
}

impl<'a> BlockDrop<'a> {
    /// `None` unless the mark of `source` is a block.
    pub fn new(
        source: DocumentView<'a>,
        target: DocumentView<'a>,
        corner: Position,
        transfer: Transfer,
    ) -> Option<Self> {
        let Mark { region, hold } = source.mark?;
        Some(Self { source, target, block: region.block()?, hold, corner, transfer })
    }

    /// Where the block will be.
    pub fn landed(&self) -> Block {
        let lines = self.target.lines_for_rows(self.corner.line, self.row_count());
        Block::at(self.corner, lines.end - lines.start, self.block.width())
    }

    /// Whether the drop changes the document that a pane shows.
    pub fn changes(&self, pane: DocumentView) -> bool {
        !self.leaves_it_in_place() && (self.lifts_from(pane) || pane.id == self.target.id)
    }

    /// Moves the block within its file, as one step.
    pub fn move_within(&self, editing: &mut Editing, progress: &Progress) -> Result {
        if self.leaves_it_in_place() {
            return Ok(());
        }
        editing.keep_main_cursor();
        editing.put_mark(self.source.mark);
        editing.atomically(|editing| {
            editing.without_filter(|editing| {
                self.lift(editing, &EVERY_LINE, progress)?;
                self.land(editing, &EVERY_LINE, progress)
            })
        })
    }

    /// Puts the block in, and leaves its source alone.
    pub fn put_copy(&self, editing: &mut Editing, progress: &Progress) -> Result {
        editing.jump(self.corner);
        editing.without_filter(|editing| self.land(editing, &EVERY_LINE, progress))
    }

    /// A pane's document as it will be after the drop, but only in `stretches`, which must be in order.
    /// The maps lead there from the document as it is.
    pub fn preview(
        &self,
        pane: DocumentView,
        mut selections: Selections,
        stretches: &[Range<LineNo>],
    ) -> Result<(Frozen, Vec<PositionMap>)> {
        if self.transfer == Transfer::Move {
            self.source.ensure_writable()?;
        }
        self.target.ensure_writable()?;
        let is_target = pane.id == self.target.id;
        let progress = &Progress::default();
        let mut document = pane.snapshot();
        document.id = DocumentId::fresh();
        let mut editing = Editing::new(&mut document, &mut selections);
        editing.keep_main_cursor();
        editing.without_filter(|editing| -> Result {
            for lines in stretches {
                if self.lifts_from(pane) {
                    self.lift(editing, lines, progress)?;
                }
                if is_target {
                    self.land(editing, lines, progress)?;
                }
            }
            Ok(())
        })?;
        editing.put_mark(None);
        if is_target {
            editing.set_mark(self.landed().region(), self.hold);
            editing.set_cursor(self.corner);
        }
        Ok((editing.view().freeze(), editing.maps))
    }

    fn row_count(&self) -> usize {
        Rows::of_block(&self.block, self.source.shown).count()
    }

    fn lifts_from(&self, pane: DocumentView) -> bool {
        self.transfer == Transfer::Move && pane.id == self.source.id
    }

    fn leaves_it_in_place(&self) -> bool {
        self.lifts_from(self.target)
            && self.corner == self.block.corner()
            && self.source.shown == self.target.shown
    }

    /// Takes out those of the block's rows that lie in `lines`.
    fn lift(&self, editing: &mut Editing, lines: &Range<LineNo>, progress: &Progress) -> Result {
        let lines = lines.start.max(self.block.lines.start)..lines.end.min(self.block.lines.end);
        if lines.is_empty() {
            return Ok(());
        }
        let part = Mark::new(Block { lines, ..self.block.clone() }.region(), self.hold);
        let view = DocumentView { shown: self.source.shown, ..editing.view() };
        editing.apply(remove(view, "move", part, progress)?)
    }

    /// Puts in those of the block's rows that land in `lines`.
    fn land(&self, editing: &mut Editing, lines: &Range<LineNo>, progress: &Progress) -> Result {
        let first = lines.start.max(self.corner.line);
        let rows_above = self.rows_landing_in(self.corner.line..first);
        let rows_left = self.row_count().saturating_sub(rows_above);
        let rows = rows_left.min(self.rows_landing_in(first..lines.end.max(first)));
        if rows == 0 {
            return Ok(());
        }
        let passed = self.source.lines_for_rows(self.block.lines.start, rows_above);
        let lines = self.source.lines_for_rows(passed.end, rows);
        let clip = copy(self.source, Block { lines, ..self.block.clone() }.region(), progress)?;
        let cursor = Position::new(first, self.corner.column);
        let view = DocumentView { cursor, shown: self.target.shown, ..editing.view() };
        let action = if self.lifts_from(self.target) { "move" } else { "paste" };
        editing.apply(put_rows(view, action, &clip, Padding::ToOutline(0), progress)?)
    }

    fn rows_landing_in(&self, lines: Range<LineNo>) -> usize {
        Rows::of_block(&Block { lines, ..self.block.clone() }, self.target.shown).count()
    }
}
