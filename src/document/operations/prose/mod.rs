//! Finding paragraphs, and filling them.

pub mod paragraphs;
pub mod reflow;
