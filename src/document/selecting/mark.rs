//! Making a mark by command.

use crate::base::{Result, counted, fail};
use crate::document::editing::Editing;
use crate::text::{Block, Column, Hold, LineNo, Position, Region, Shape};

/// Pins a mark with both ends included. A block whose second end has no column is zero wide.
pub fn pin_between(
    editing: &mut Editing,
    shape: Shape,
    from: Position,
    (line, column): (LineNo, Option<Column>),
) -> Result {
    let document = &*editing.document;
    let region = match shape {
        Shape::Lines => Region::Lines { anchor: from.line, head: line },
        Shape::Block => {
            let edges = |column: Column| from.column.min(column)..from.column.max(column) + 1;
            let columns = column.map_or(from.column..from.column, edges);
            Block { lines: from.line.min(line)..from.line.max(line) + 1, columns }.region()
        }
        Shape::Text | Shape::Fields => {
            let to = Position::new(line, column.unwrap_or_default());
            let first = from.min(to);
            let last = from.max(to);
            let line = document.line(from.max(to).line);
            let cell = line.cells_from(last.column, &document.style.tabs).next();
            Region::text(document.offset_at(first)..cell.map_or(line.end, |cell| cell.end.offset))
        }
    };
    pin_region(editing, region)
}

pub fn pin_region(editing: &mut Editing, region: Region) -> Result {
    let document = &*editing.document;
    if document.existing(region).is_none() {
        fail!(
            "There is nothing to mark there: the file has {}",
            counted(document.end_row().0, "line")
        );
    }
    editing.set_mark(region, Hold::Pinned);
    Ok(())
}

/// Pins the line or cell at the cursor, or stretches a pinned mark of that shape to include it.
pub fn pin(editing: &mut Editing, shape: Shape) {
    let view = editing.view();
    let Position { line, column } = view.cursor;
    let same_shape =
        view.mark.filter(|mark| mark.hold == Hold::Pinned && mark.region.shape() == shape);
    let pinned = same_shape.map(|mark| mark.region);
    let lines = pinned.map_or(line..line + 1, |region| view.lines_of(region));
    let lines = lines.start.min(line)..lines.end.max(line + 1);
    let region = if shape == Shape::Block {
        let cell_end = view
            .line(line)
            .cells_from(column, &view.style.tabs)
            .next()
            .filter(|cell| !cell.is_blank());
        let cell = column..cell_end.map_or(column + 1, |cell| cell.end.column);
        let columns = pinned.and_then(Region::block).map_or(cell.clone(), |block| block.columns);
        Block { lines, columns: columns.start.min(cell.start)..columns.end.max(cell.end) }.region()
    } else {
        Region::lines(lines)
    };
    editing.set_mark(region, Hold::Pinned);
}

/// Makes the mark live, with the cursor at its head.
pub fn make_live(editing: &mut Editing) -> Result {
    let region = editing.view().require_mark()?.region;
    editing.set_cursor(editing.document.head_of(region));
    editing.set_mark(region, Hold::Live);
    Ok(())
}
