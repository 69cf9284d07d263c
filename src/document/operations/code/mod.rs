//! Help with editing programs.

pub mod brackets;
pub mod comments;
pub mod completing;
pub mod indenting;
