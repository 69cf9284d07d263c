//! Commands: what they are called, which keys give them, what they do, and when they run.
//!
//! A line such as `undo 3` is parsed once, by the `registry`, into a [`Command`]. An [`Action`] is a
//! command with its target. The [`Runner`] takes actions in order, and `perform` hands each to its
//! handler. A handler changes the workspace, and returns an `Outcome` for all that it cannot do
//! on the spot.

mod arguments;
mod command;
pub mod config;
mod editing;
mod files;
pub mod help;
mod interface;
mod keys;
mod macros;
mod outcome;
mod perform;
pub mod registry;
mod runner;

pub use arguments::quote;
pub use command::{Action, Command, Files, MarkDrop, PaneChange, Scrolling, Showing, Sought, Way};
pub use files::reloading::check_if_stale;
pub use interface::is_help;
pub use keys::key::{Key, KeyName, Modifiers};
pub use keys::keymap::Keymap;
pub use outcome::{PickerKind, Prompt, Question};
pub use runner::Runner;
