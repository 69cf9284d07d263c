//! The life of an open file: opening, journalling, noticing changes, saving and closing.

mod closing;
mod journaling;
mod opening;
mod reloading;
mod saving;
