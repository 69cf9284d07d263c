//! Commands: what they are called, which keys give them, what they do, and when they run.
//!
//! A line such as `undo 3` is parsed once, by the `table`, into a [`Command`]. An [`Action`] is a
//! command with its target. The [`Runner`] takes actions in order, and `perform` hands each to its
//! handler. A handler changes the workspace, and returns an `Outcome` for all that it cannot do
//! on the spot.

mod arguments;
mod closing;
mod column_names;
mod command;
mod comparing;
pub mod config;
mod cursors;
mod editing;
mod excerpts;
mod fields;
mod files;
mod filters;
mod folders;
pub mod help;
mod history;
mod interface;
mod key;
mod keymap;
mod leftovers;
mod macros;
mod marks;
mod motions;
mod news;
mod outcome;
mod perform;
mod preferences;
mod reloading;
mod runner;
mod saving;
mod search;
mod shell;
mod syntax;
pub mod table;
mod table_syntax;
mod tables;
mod tabs;

pub use arguments::quote;
pub use command::{Action, Command, Files, MarkDrop, PaneChange, Scrolling, Showing, Sought, Way};
pub use interface::is_help;
pub use key::{Key, KeyName, Modifiers};
pub use keymap::Keymap;
pub use outcome::{PickerKind, Prompt, Question};
pub use reloading::check_if_stale;
pub use runner::Runner;
