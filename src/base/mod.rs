//! What every layer shares: errors, progress, and the memory limit.

mod error;
pub mod memory;
pub mod parallel;
mod progress;

pub(crate) use error::{Error, Result, counted, fail, grouped, nearest};
pub use progress::Progress;
