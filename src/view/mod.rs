//! The editor as pixels, and pixels as places in the editor. Nothing here knows of X.

mod abridging;
mod canvas;
mod differences;
mod find_bar;
mod flow;
mod fonts;
mod grid;
mod highlights;
mod history_panel;
mod lettering;
mod mouse;
mod narration;
mod overlays;
mod panes;
mod pen;
mod rect;
mod results;
mod scene;
mod scrollbar;
mod slider;
mod status_line;
mod strip;
mod table;
#[cfg(test)]
mod tests;
mod text_area;
mod top_bars;
mod window;

pub use canvas::Canvas;
pub use grid::Grid;
pub use mouse::{MouseAction, PointerShape};
pub use narration::Narration;
pub use pen::Blink;
pub use rect::Rect;
pub use window::View;
