//! The interface, without its pixels: the queue of input, the panels, and the mouse's gestures.
//!
//! Each panel owns its state, reads the workspace, and answers input with a `Reply`. Only the
//! actions in that reply change anything else. [`App`] holds it all, and is what a window drives.

mod app;
mod argument;
mod autoscroll;
mod carry;
mod completion;
mod dialog;
mod drop_preview;
mod end_preview;
mod exit;
mod field;
mod file_list;
mod find_bar;
mod gesture;
mod history_panel;
mod input;
mod list;
mod mark_sum;
pub mod menu_items;
pub mod menus;
mod overlay;
mod palette;
mod picker;
mod pointing;
mod queue;
mod recall;
mod result_list;
mod routing;
mod tab_drag;
#[cfg(test)]
mod tests;

pub use app::{App, NOTICEABLE};
pub use autoscroll::TICK;
pub use completion::Item;
pub use dialog::Dialog;
pub use exit::live;
pub use field::Field;
pub use find_bar::FindBar;
pub use gesture::is_over_mark;
pub use history_panel::{HistoryPanel, StepRow};
pub use input::{Button, Control, Fact, FindControl, Input, Place, Pointer, Spot};
pub use list::List;
pub use overlay::Overlay;
pub use picker::{Picker, Source};
pub use result_list::ResultList;
pub use tab_drag::TabLanding;
