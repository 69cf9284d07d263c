//! What an operation acts on: each cursor, the lines that are chosen, or the rows of a mark.

mod chosen;
pub mod describing;
pub mod each;
pub mod rows;
