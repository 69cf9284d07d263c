//! All that is open: buffers, the panes that show them, their background jobs, and the settings.
//!
//! Nothing here asks the user anything. What needs an answer is handed up as [`News`].

pub mod arrivals;
mod backlog;
mod buffer;
mod clipboard;
mod colouring;
mod comparison;
mod conventions;
pub mod decorations;
mod differences;
mod disk;
mod environment;
pub mod folder_search;
mod following;
pub mod grammars;
mod jobs;
mod journalling;
mod languages;
mod leftovers;
mod loading;
mod logs;
pub mod memory;
mod open_files;
mod panes;
mod project;
mod recovering;
pub mod remembering;
pub mod saving;
mod search;
pub mod session;
mod session_keeper;
pub mod settings;
mod state;
mod syntax;
mod theme;
mod titles;
mod typeahead;

pub use buffer::{Buffer, BufferId, Life, News};
pub use clipboard::{Offer, Request, Selection};
pub use comparison::Comparison;
pub use disk::CHANGED_ELSEWHERE;
pub use environment::Front;
pub use jobs::{Job, LIGHT, Waker};
pub use loading::{Opening, damage_of};
pub use panes::{Axis, PaneId, Split};
pub use project::{FileIndex, NameQuery};
pub use search::{Extent, Phrase, Query, Substitution};
pub use state::{Loan, Workspace};
pub use theme::{Colour, Theme};
pub use titles::titles;
