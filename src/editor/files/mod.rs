//! The life of an open file: opening, journalling, noticing changes, saving and closing.

mod closing;
mod exiting;
mod journalling;
mod leftovers;
mod opening;
mod recovering;
mod reloading;
mod saving;
mod typeahead;

pub use journalling::Journalling;
pub use leftovers::{Leftovers, Scope};
pub use typeahead::Typeahead;
