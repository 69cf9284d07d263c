//! The real binary without a display: `--batch` and `--edu`.

mod budget;
mod bytes;
mod calls;
mod commands;
mod cursors;
mod edu;
mod filters;
mod folders;
mod limits;
mod manual;
mod parts;
mod patterns;
mod saving;
mod structure;
#[path = "../support/mod.rs"]
mod support;
mod tables;
