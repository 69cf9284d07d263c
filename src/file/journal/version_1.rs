//! An entry's context as version 1 stored it, with cursors as lines and columns.

use crate::history::{Context, Entry, LineChange, Side};
use crate::text::{Cursor, Format, LineList, LineNo, Mark, Position, Tabs};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Deserialize)]
pub struct OldContext {
    action: String,
    first_line: LineNo,
    /// How many were removed, and how many inserted.
    lines: [usize; 2],
    before: OldSide,
    after: OldSide,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct OldSide {
    cursor: Position,
    mark: Option<Mark>,
    erased_last_line: bool,
    format: Format,
}

impl OldContext {
    /// `entry` is about to be applied to `before`.
    pub fn upgraded(self, entry: &Entry, before: &LineList, tabs: &Tabs) -> Context {
        let mut after = before.clone();
        entry.apply(&mut after);
        let side = |OldSide { cursor, mark, erased_last_line, format }, text: &LineList| {
            // The tab stops may have been others then. Past the line's end, typing would pad.
            let spot = text.line(cursor.line).spot_at(cursor.column, tabs);
            let is_in_block = mark.is_some_and(|it| it.region.block().is_some());
            let cells = if is_in_block { cursor.column - spot.column } else { 0 };
            let is_below = cursor.line.0 > text.newlines();
            Side {
                cursor: Cursor { offset: spot.offset, cells, is_below },
                mark,
                erased_last_line,
                format,
            }
        };
        Context {
            action: self.action.into(),
            lines: LineChange::new(self.first_line, self.lines, entry.inserted_range(), &after),
            edits: None,
            is_inverted: false,
            carets: None,
            swaps: None,
            before: side(self.before, before),
            after: side(self.after, &after),
        }
    }
}
