//! Moving the cursors, adding to them and making marks. None of it changes the text.

pub mod cursors;
pub mod mark;
pub mod motion;
