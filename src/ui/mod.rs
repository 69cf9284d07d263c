//! The interface, without its pixels: the queue of input, the panels, and the mouse's gestures.
//!
//! Each panel owns its state, reads the workspace, and answers input with a `Reply`. Only the
//! actions in that reply change anything else. [`App`] holds it all, and is what a window drives.

mod app;
mod end_preview;
mod exit;
mod input;
mod mark_sum;
mod mouse;
pub mod panels;
mod pointing;
mod routing;
#[cfg(test)]
mod tests;

pub use app::{App, NOTICEABLE};
pub use exit::live;
pub use input::{Button, Control, Fact, FindControl, Input, PanePoint, Place, Pointer};
pub use mouse::autoscroll::TICK;
pub use mouse::gesture::is_over_mark;
pub use mouse::tab_drag::TabLanding;
pub use panels::dialog::Dialog;
pub use panels::field::Field;
pub use panels::find::FindBar;
pub use panels::find::result_list::ResultList;
pub use panels::history_panel::{HistoryPanel, StepRow};
pub use panels::list::List;
pub use panels::overlay::Overlay;
pub use panels::picker::completion::Item;
pub use panels::picker::{ItemSource, Picker};
