mod mark_rules;
mod model;
mod pasted_mark;
mod search;
mod tabs;

use super::Document;
use crate::text::{Column, Format, LineNo, Position};

fn document(text: &str) -> Document {
    Document::new(text.into(), Format::default())
}

fn at(line: usize, column: usize) -> Position {
    Position::new(LineNo(line), Column(column))
}
