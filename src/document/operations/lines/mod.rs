//! Operations on whole lines.

pub mod line_tools;
pub mod respelling;
pub mod sort;
pub mod trimming;
