//! The editor as pixels, and pixels as places in the editor. Nothing here knows of X.

mod drawing;
mod fonts;
mod mouse;
mod panels;
mod panes;
#[cfg(test)]
mod tests;
mod text_area;
mod window;

pub use drawing::canvas::Canvas;
pub use drawing::grid::Grid;
pub use drawing::narration::Narration;
pub use drawing::pen::Blink;
pub use drawing::rect::Rect;
pub use mouse::{MouseAction, PointerShape};
pub use window::View;
