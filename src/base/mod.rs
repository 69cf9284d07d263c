//! What every layer shares: errors, progress, and the limits of memory.

mod error;
pub mod memory;
pub mod overflow;
pub mod parallel;
mod progress;

pub(crate) use error::{Error, Result, counted, fail, grouped, nearest};
pub use progress::Progress;
