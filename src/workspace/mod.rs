//! All that is open: buffers, the panes that show them, their background jobs, and the settings.
//!
//! Nothing here asks the user anything. What needs an answer is handed up as [`BufferEvent`].

pub mod arrivals;
pub mod buffer;
mod clipboard;
pub mod decorations;
mod environment;
mod jobs;
pub mod languages;
mod open_files;
mod panes;
pub mod project;
mod recoverable;
mod search;
pub mod session;
mod session_keeper;
pub mod settings;
mod state;
mod syntax;
mod theme;

pub use buffer::disk::CHANGED_ELSEWHERE;
pub use buffer::loading::{Opening, damage_of};
pub use buffer::titles::titles;
pub use buffer::{Buffer, BufferEvent, BufferId, BufferState};
pub use clipboard::{Offer, Request, Selection};
pub use environment::Front;
pub use jobs::{Job, LIGHT, Waker};
pub use panes::comparison::Comparison;
pub use panes::{Axis, PaneId, Split};
pub use project::{FileIndex, NameQuery};
pub use search::{Extent, Phrase, Query, Substitution};
pub use state::{Loan, Workspace};
pub use theme::{Colour, Theme};
