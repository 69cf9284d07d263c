//! The core of the remins editor, for programs.
//!
//! - [`LineList`] is a text that is addressed by line or by byte, and cloned in O(1).
//! - [`History`] is a text with a tree of undo steps.
//! - [`ByteEditor`] is a chainable editor by byte offset, on top of both.
//!
//! Text that enters any of them stays in memory until the process exits. `LOGIC.md` says why.

#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]

mod about;
mod base;
mod cli;
mod commands;
mod document;
mod file;
mod history;
mod layout;
mod script;
mod table;
mod text;
mod ui;
mod view;
mod workspace;
mod x11;

#[doc(hidden)]
pub use cli::main;
pub use history::{AppendError, ByteEditor, Distance, Grouping, History, Kind};
pub use text::{ByteOffset, LineList, LineNo};
