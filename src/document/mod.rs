//! A file's text with its history and its mark, and everything that can be done to them.
//!
//! An *operation* is a function from a [`DocumentView`] to a `Change`, and changes nothing itself.
//! [`Editing`] applies the change. A function that takes an `Editing` moves the cursor, or applies
//! several changes.

pub mod aggregate;
mod change;
pub mod code;
pub mod diff;
mod editing;
pub mod filter;
pub mod operations;
mod places;
mod ruler;
pub mod search;
pub mod selecting;
mod selections;
mod state;
pub mod target;
#[cfg(test)]
mod tests;

pub use change::Change;
pub use editing::{Checkpoint, Editing};
pub use operations::clip::{Clip, CopiedFields};
pub use operations::clipboard::block_drop::{BlockDrop, Transfer};
pub use operations::clipboard::paste::Placement;
pub use operations::prose::paragraphs::Markup;
pub use ruler::Ruler;
pub use selecting::motion::Motion;
pub use selections::{DocumentView, Frozen, Selections};
pub use state::{Document, DocumentId};
pub use target::each::Site;
pub use target::rows::Division;
