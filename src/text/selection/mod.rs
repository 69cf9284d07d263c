//! Places in a text that are kept: cursors, the regions of marks, and sets of lines.

pub mod carets;
pub mod cursor;
pub mod line_set;
pub mod region;
