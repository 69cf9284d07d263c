//! Dragging a scrollbar, a divider or the edge of a column.

use crate::layout::Scroll;
use crate::ui::Input;
use crate::workspace::{Axis, PaneId};

pub const WIDEST: i32 = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Slides {
    Rows(PaneId),
    Columns(PaneId),
    /// The divider before this pane.
    Divider(PaneId, Axis),
    /// The right edge of a table's column. Its whole travel is [`WIDEST`] cells.
    Width(PaneId, usize),
    /// A list with this many rows out of sight.
    List(usize),
}

impl Slides {
    pub fn is_level(self) -> bool {
        matches!(self, Self::Columns(_) | Self::Width(..) | Self::Divider(_, Axis::SideBySide))
    }
}

/// A thumb that slides along a track.
#[derive(Clone, Copy)]
pub struct Slider {
    pub slides: Slides,
    /// Along its own axis: where the track starts, how far the thumb can go, and the thumb.
    pub start: i32,
    pub travel: i32,
    pub thumb_start: i32,
    pub thumb_len: i32,
}

impl Slider {
    fn along(self, (x, y): (i32, i32)) -> i32 {
        if self.slides.is_level() { x } else { y }
    }

    pub fn is_of_list(self) -> bool {
        matches!(self.slides, Slides::List(_))
    }

    /// Where a press holds the thumb. One beside the thumb brings its middle to the pointer.
    pub fn grip(self, pixel: (i32, i32)) -> i32 {
        let grip = self.along(pixel) - self.thumb_start;
        if (0..self.thumb_len).contains(&grip) { grip } else { self.thumb_len / 2 }
    }

    pub fn is_on_thumb(self, pixel: (i32, i32)) -> bool {
        self.grip(pixel) == self.along(pixel) - self.thumb_start
    }

    pub fn drag(self, grip: i32, pixel: (i32, i32)) -> Input {
        let moved = self.along(pixel) - grip - self.start;
        let fraction = (f64::from(moved) / f64::from(self.travel.max(1))).clamp(0.0, 1.0);
        match self.slides {
            Slides::Rows(pane) => Input::Scroll(pane, Scroll::Vertically(fraction)),
            Slides::Columns(pane) => Input::Scroll(pane, Scroll::Horizontally(fraction)),
            Slides::Divider(pane, _) => Input::Divide(pane, fraction as f32),
            Slides::Width(pane, column) => Input::Widen {
                pane,
                column,
                width: (fraction * f64::from(WIDEST)).round() as usize,
            },
            Slides::List(hidden) => {
                Input::ScrollListTo((hidden as f64 * fraction).round() as usize)
            }
        }
    }
}
