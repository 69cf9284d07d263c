//! What a press of the mouse has begun, until its release.

pub mod autoscroll;
pub mod carry;
pub mod drop_preview;
pub mod gesture;
pub mod tab_drag;
