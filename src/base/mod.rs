//! What every layer shares: errors, progress, and the limits of memory.

mod error;
mod medium;
pub mod memory;
pub mod overflow;
pub mod parallel;
mod progress;

pub(crate) use error::{Error, Result, counted, cut_short, fail, grouped, nearest};
pub use medium::Medium;
pub use progress::Progress;
