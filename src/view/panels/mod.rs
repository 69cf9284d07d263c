//! Drawing all that is not a pane: bars, lists, menus and questions.

pub mod find_bar;
pub mod history_panel;
pub mod overlays;
pub mod results;
pub mod status_line;
pub mod top_bars;
