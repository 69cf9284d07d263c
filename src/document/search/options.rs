//! What both engines are told of a pattern, and what both tell of it.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PatternOptions {
    pub regex: bool,
    pub match_case: bool,
    pub whole_word: bool,
    /// A match must start in the first column.
    pub at_line_start: bool,
}

/// How far a match can extend, and so how much text must lie in one slice to find it.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Bytes(usize),
    Newlines(usize),
    /// A match holds at most `count` bytes of `set`, whose bits stand for ASCII. So one of `a\s+b`
    /// may have any number of lines, but it has two letters at most.
    Stops {
        set: u128,
        count: usize,
    },
    Unbounded,
}
