//! Keys, and the commands that they run.

pub mod key;
pub mod keymap;
