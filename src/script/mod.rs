//! The two front ends without a window.

pub mod batch;
pub mod edu;
mod output;
