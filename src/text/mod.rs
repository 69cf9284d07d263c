//! Text: the store that holds it, the line list that orders it, and the cells that show it.

mod builder;
mod carets;
mod case;
mod cells;
mod cursor;
mod edit_map;
mod encoding;
mod format;
mod line;
mod line_list;
mod line_set;
mod region;
pub mod residence;
mod respell;
mod rewriter;
mod run;
pub mod spelling;
pub mod store;
mod strides;
mod tabs;
#[cfg(test)]
mod tests;
mod tree;
mod units;
mod varint;
mod walk;

pub use builder::Builder;
pub use carets::{Caret, Carets, CaretsBuilder};
pub use case::Case;
pub use cells::{Cell, Look, Spot, clusters, is_continuation, width_of};
pub use cursor::Cursor;
pub use edit_map::{Edit, EditMap, MapPlace};
pub use encoding::Encoding;
pub use format::{Delimiter, Format};
pub use line::{Bookmark, Cells, Line, Lines};
pub use line_list::LineList;
pub use line_set::{LineBits, LineSet};
pub use region::{Block, FieldPlace, Fields, Hold, Mark, Region, Shape};
pub use respell::respelled;
pub use rewriter::{Edits, Rewriter};
pub use tabs::Tabs;
pub use units::{ByteOffset, Column, LineNo, Position};
pub use walk::LineCounter;
