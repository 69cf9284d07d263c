//! What every part of the window is drawn with, from rectangles and glyphs up to buttons.

pub mod abridging;
pub mod canvas;
pub mod flow;
pub mod grid;
mod lettering;
pub mod narration;
pub mod pen;
pub mod rect;
pub mod scene;
mod scrollbar;
pub mod slider;
pub mod strip;
