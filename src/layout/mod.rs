//! Which rows of a document a pane shows, and where in its row each byte is.
//!
//! Painting, the mouse, drop outlines and Up and Down all ask a [`Layout`], so they cannot disagree.
//! Its work is bounded by what is on screen.

mod columns;
mod direction;
mod pointing;
mod rows;
mod scrolling;
mod viewport;
mod wrap;

pub use columns::{Aligned, ColumnBox, FieldOnLine};
pub use direction::VisualOrder;
pub use rows::{Layout, VisibleRow};
pub use viewport::{Point, Scroll, Size, Viewport};
