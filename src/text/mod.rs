//! Text: the store that holds it, the line list that orders it, and the cells that show it.

mod builder;
mod cells;
mod edits;
mod encoding;
mod format;
mod line;
mod line_list;
mod selection;
pub mod store;
#[cfg(test)]
mod tests;
mod tree;
mod units;
mod varint;

pub use builder::Builder;
pub use cells::tabs::Tabs;
pub use cells::{Cell, Look, Spot, clusters, is_continuation, width_of};
pub use edits::case::Case;
pub use edits::edit_map::{Edit, EditMap, MapPlace};
pub use edits::respell::respelled;
pub use edits::rewriter::{Edits, Rewriter};
pub use encoding::Encoding;
pub use format::{Delimiter, Format};
pub use line::{Bookmark, Cells, Line, Lines};
pub use line_list::LineList;
pub use selection::carets::{Caret, Carets, CaretsBuilder};
pub use selection::cursor::Cursor;
pub use selection::line_set::{LineBits, LineSet};
pub use selection::region::{Block, FieldPlace, Fields, Hold, Mark, Region, Shape};
pub use tree::walk::LineCounter;
pub use units::{ByteOffset, Column, LineNo, Position};
