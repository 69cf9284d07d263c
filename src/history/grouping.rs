//! Where one step of typing ends and the next begins.

use super::entry::Kind;
use crate::text::ByteOffset;

/// Where a step of typing ends, besides at a line's end and at any other action.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    /// Where a new word starts.
    #[default]
    Word,
    /// Nowhere else.
    Line,
}

impl Grouping {
    /// Whether a step ends between two typed bytes.
    pub(crate) fn parts(self, previous: u8, next: u8) -> bool {
        self == Self::Word && previous.is_ascii_whitespace() && !next.is_ascii_whitespace()
    }
}

/// The entry that `History::begin` opened.
#[derive(Clone, Copy)]
pub(super) struct Typing {
    pub kind: Kind,
    /// Where the next keystroke must be to continue it. `None` once it has left its line.
    pub continues_at: Option<ByteOffset>,
    pub last_byte: Option<u8>,
}
