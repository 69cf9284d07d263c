//! Typing, Backspace and Delete in a live block.

use super::{Padding, splice_rows};
use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::selections::DocumentView;
use crate::document::state::Hint;
use crate::document::target::rows::{Rows, width_at};
use crate::history::Kind;
use crate::text::{Block, Column, Hold, LineList, Mark, Position, Region};
use std::ops::Range;
use std::sync::Arc;

/// The rows in which the block's edge divided a wide character at the first key, and that edge.
///
/// ```text
/// 日|本     The edge is after one cell, so in the first row typing goes after `日`. Later keys
/// a|bcd     must follow it there, though by then the edge no longer divides anything.
/// ```
type OffsetRows = (Arc<[usize]>, Column);

/// Puts `text` in every row of a live block, and leaves it zero columns wide after the text.
pub(in crate::document) fn type_in_block(
    view: DocumentView,
    action: &'static str,
    block: &Block,
    text: &LineList,
    progress: &Progress,
) -> Result<Change> {
    let edge = block.columns.start;
    let standing = standing_offsets(view, block);
    let rows =
        Rows::of_block(block, view.shown).with_offset_rows(standing.clone().unwrap_or_default().0);
    let offsets = standing.map_or_else(|| find_offsets(view, block, progress), Ok)?;
    let change =
        splice_rows(&view, (action, Kind::Insert), &rows, Padding::None, progress, |_| {
            text.clone()
        })?;
    Ok(leaving_block_at(view, edge + width_at(&view, text, edge), Some(offsets), change))
}

/// At zero width, each row loses the character beside the block.
pub(in crate::document) fn erase_in_block(
    view: DocumentView,
    block: &Block,
    kind: Kind,
    progress: &Progress,
) -> Result<Change> {
    let columns = match block.width() {
        0 => cell_beside(view, block, kind == Kind::Backspace),
        _ => block.columns.clone(),
    };
    let edge = columns.start;
    let offsets = standing_offsets(view, block);
    let rows = Rows::of_block(&Block { columns, ..block.clone() }, view.shown);
    let rows = rows.with_offset_rows(offsets.clone().unwrap_or_default().0);
    let change =
        splice_rows(&view, ("delete", kind), &rows, Padding::None, progress, |_| LineList::new())?;
    Ok(leaving_block_at(view, edge, offsets, change))
}

/// One column, or a whole wide character or tab if the top and bottom rows agree on it.
fn cell_beside(view: DocumentView, block: &Block, on_the_left: bool) -> Range<Column> {
    let edge = block.columns.start;
    let column = if on_the_left { edge - 1..edge } else { edge..edge + 1 };
    let [top, bottom] = [block.lines.start, block.lines.end - 1].map(|line| {
        let cell = view.line(line).cells_from(column.start, &view.style.tabs).next();
        cell.map(|cell| cell.start.column..cell.end.column)
    });
    let touches_edge =
        |cell: &Range<Column>| edge == if on_the_left { cell.end } else { cell.start };
    top.filter(|cell| Some(cell) == bottom.as_ref() && touches_edge(cell)).unwrap_or(column)
}

fn find_offsets(view: DocumentView, block: &Block, progress: &Progress) -> Result<OffsetRows> {
    let origin = block.columns.start;
    let mut rows = Vec::new();
    if origin > Column(0) {
        Rows::of_block(block, view.shown).left_edge().each(
            &view,
            progress,
            |index, _, division| {
                rows.extend((division.columns.start > origin).then_some(index));
                Ok(())
            },
        )?;
    }
    Ok((rows.into(), origin))
}

/// Those of the last key, if this one continues from it.
fn standing_offsets(view: DocumentView, block: &Block) -> Option<OffsetRows> {
    match &view.hint {
        Hint::OffsetRows { rows, origin, block: left }
            if view.mark == Some(*left) && block.columns.start > *origin =>
        {
            Some((rows.clone(), *origin))
        }
        _ => None,
    }
}

fn leaving_block_at(
    view: DocumentView,
    column: Column,
    offsets: Option<OffsetRows>,
    change: Change,
) -> Change {
    let Some(Mark { region: Region::Block { anchor, head }, .. }) = view.mark else {
        return change;
    };
    let [anchor, head] = [anchor, head].map(|corner| Position { column, ..corner });
    let block = Mark::new(Region::Block { anchor, head }, Hold::Live);
    let hint =
        offsets.map_or(Hint::None, |(rows, origin)| Hint::OffsetRows { rows, origin, block });
    Change {
        mark_before: view.mark,
        mark_after: MarkAfter::Mark(block),
        cursor: CursorAfter::At(head),
        hint,
        ..change
    }
}
