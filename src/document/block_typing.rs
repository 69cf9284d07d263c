//! Typing, Backspace and Delete in a live block.

use super::Document;
use super::block::{Padding, Rows};
use super::change::{Change, Landing, Leaves};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{Block, Column, Hold, LineList, Mark, Position, Region};
use std::ops::Range;
use std::sync::Arc;

/// Where a block's edge divides a wide character, typing goes after it: one column further right
/// than in the other rows. Later keys must go there too, though the character is then behind them.
pub(super) struct Skew {
    rows: Arc<[usize]>,
    /// The edge at the first key.
    origin: Column,
    /// The revision and the mark that the last key left. Anything else ends the skew.
    state: (u64, Option<Mark>),
}

impl Document {
    /// Puts `text` in every row of a live block, and leaves it zero columns wide after the text.
    pub(super) fn type_in_block(
        &mut self,
        action: &'static str,
        block: &Block,
        text: &LineList,
        progress: &Progress,
    ) -> Result {
        let (edge, standing) = (block.columns.start, self.take_skew(block));
        let rows = Rows::of_block(block)
            .skewed(standing.as_ref().map(|skew| skew.rows.clone()).unwrap_or_default());
        let skew = standing.map_or_else(|| self.find_skew(block, progress), Ok)?;
        let change =
            self.splice_rows((action, Kind::Insert), &rows, Padding::None, progress, |_| {
                text.clone()
            })?;
        self.leave_block_at(edge + self.width_at(text, edge), change)?;
        self.keep_skew(Some(skew));
        Ok(())
    }

    /// At zero width, each row loses the character beside the block.
    pub(super) fn erase_in_block(
        &mut self,
        block: &Block,
        kind: Kind,
        progress: &Progress,
    ) -> Result {
        let columns = if block.width() > 0 {
            block.columns.clone()
        } else {
            self.cell_beside(block, kind == Kind::Backspace)
        };
        let skew = self.take_skew(block);
        let rows = Rows::of_block(&Block { columns: columns.clone(), ..block.clone() });
        let rows = rows.skewed(skew.as_ref().map(|skew| skew.rows.clone()).unwrap_or_default());
        let change = self
            .splice_rows(("delete", kind), &rows, Padding::None, progress, |_| LineList::new())?;
        self.leave_block_at(columns.start, change)?;
        self.keep_skew(skew);
        Ok(())
    }

    /// One column, or a whole wide character or tab if the top and bottom rows agree on it.
    fn cell_beside(&self, block: &Block, on_the_left: bool) -> Range<Column> {
        let edge = block.columns.start;
        let column = if on_the_left { edge - 1..edge } else { edge..edge + 1 };
        let [top, bottom] = [block.lines.start, block.lines.end - 1].map(|line| {
            let cell = self.line(line).cells_from(column.start, &self.style.tabs).next();
            cell.map(|cell| cell.start.column..cell.end.column)
        });
        let touches_edge =
            |cell: &Range<Column>| edge == if on_the_left { cell.end } else { cell.start };
        top.filter(|cell| Some(cell) == bottom.as_ref() && touches_edge(cell)).unwrap_or(column)
    }

    fn find_skew(&self, block: &Block, progress: &Progress) -> Result<Skew> {
        let (origin, mut rows) = (block.columns.start, Vec::new());
        if origin > Column(0) {
            self.each_row(&Rows::of_block(block).left_edge(), progress, |index, _, division| {
                rows.extend((division.columns.start > origin).then_some(index));
                Ok(())
            })?;
        }
        Ok(Skew { rows: rows.into(), origin, state: (self.revision, self.mark) })
    }

    fn take_skew(&mut self, block: &Block) -> Option<Skew> {
        self.skew.take().filter(|skew| {
            skew.state == (self.revision, self.mark) && block.columns.start > skew.origin
        })
    }

    fn keep_skew(&mut self, skew: Option<Skew>) {
        self.skew = skew.map(|skew| Skew { state: (self.revision, self.mark), ..skew });
    }

    fn leave_block_at(&mut self, column: Column, change: Option<Change>) -> Result {
        let Some(Mark { region: Region::Block { anchor, head }, .. }) = self.mark else {
            return Ok(());
        };
        let [anchor, head] = [anchor, head].map(|corner| Position { column, ..corner });
        let left = Mark::new(Region::Block { anchor, head }, Hold::Live);
        match change {
            Some(change) => self.change(Change {
                takes: self.mark,
                leaves: Leaves::Mark(left),
                cursor: Landing::At(head),
                ..change
            }),
            None => {
                self.mark = Some(left);
                self.set_cursor(head);
                Ok(())
            }
        }
    }
}
