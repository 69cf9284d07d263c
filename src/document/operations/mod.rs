//! Everything that changes the text, by family.

mod blocks;
pub mod case;
pub mod clip;
pub mod clipboard;
pub mod code;
pub mod column_tools;
pub mod fields;
pub mod lines;
pub mod pipe;
pub mod prose;
pub mod typing;
