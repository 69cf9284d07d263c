//! A file's text with its history and its mark, and everything that can be done to them.
//!
//! An *operation* is a function from a [`Subject`] to a `Change`, and changes nothing itself.
//! [`Editing`] applies the change. A function that takes an `Editing` moves the cursor, or applies
//! several changes.

mod block;
mod block_drop;
mod block_typing;
pub mod brackets;
pub mod case;
mod change;
mod chosen;
pub mod clip;
pub mod code;
pub mod column_tools;
pub mod comments;
pub mod completing;
pub mod cursors;
pub mod describing;
pub mod diff;
mod each;
mod editing;
pub mod fields;
pub mod indenting;
pub mod line_tools;
pub mod mark;
pub mod motion;
mod number;
mod paragraphs;
pub mod paste;
mod places;
pub mod reflow;
pub mod respelling;
mod rows;
mod ruler;
pub mod search;
mod selections;
pub mod shell_filter;
pub mod showing;
pub mod sort;
mod state;
pub mod sum;
pub mod survey;
#[cfg(test)]
mod tests;
pub mod transfer;
pub mod trimming;
pub mod typing;

pub use block_drop::{BlockDrop, Transfer};
pub use change::Change;
pub use clip::{Cells, Clip};
pub use each::Site;
pub use editing::{Checkpoint, Editing};
pub use motion::Motion;
pub use paragraphs::Markup;
pub use paste::Placement;
pub use rows::Division;
pub use ruler::Ruler;
pub use selections::{Frozen, Selections, Subject};
pub use state::{Document, DocumentId};
