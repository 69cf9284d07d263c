//! What is known of a table as a whole, and what the user has said about it.

use super::dialect::{Dialect, Separator};
use crate::text::LineNo;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Table {
    pub dialect: Dialect,
    /// Its first line. Titles and comments lie above that, and are no part of it.
    pub first: LineNo,
    /// The line after the header, or `first` if there is none.
    pub body: LineNo,
    /// How many fields a record should have.
    pub fields: usize,
}

impl Table {
    pub fn has_header(&self) -> bool {
        self.body > self.first
    }
}

/// The settings `table`, `separator` and `header`. What is left open is detected.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Choices {
    pub is_table: Option<bool>,
    pub separator: Option<Separator>,
    pub header: HeaderChoice,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum HeaderChoice {
    #[default]
    Auto,
    Off,
    At(LineNo),
}
