//! A place in a text that outlasts changes to the text and to the tab stops.

use crate::text::units::ByteOffset;
use serde::{Deserialize, Serialize};

/// A byte offset, and what a byte offset cannot say.
///
/// ```text
/// a→      b       `→` is a tab, and the line has no delimiter
/// ^  ^       ^    offset 0;  offset 1 and 2 cells;  offset 3 and 2 cells
/// ^               on the end row: offset 3, and `is_below`
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Cursor {
    pub offset: ByteOffset,
    /// How far it is past the end of the line, or into a tab or a wide character.
    pub cells: usize,
    /// It is on the end row, which has the same offset as the end of a line without a delimiter.
    pub is_below: bool,
}

impl From<ByteOffset> for Cursor {
    fn from(offset: ByteOffset) -> Self {
        Self { offset, ..Self::default() }
    }
}
