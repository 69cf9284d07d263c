//! What is shown beside the text or over it, and takes keys of its own.

pub mod dialog;
pub mod field;
pub mod find;
pub mod history_panel;
pub mod list;
pub mod menus;
pub mod overlay;
pub mod picker;
pub mod recall;
