//! Scrollbars.

use super::Rect;
use super::pen::{Pen, Target};
use crate::editor::Scroll;
use crate::editor::widgets::List;

#[derive(Clone, Copy, PartialEq)]
pub enum Scrolls {
    Rows,
    Columns,
    /// A list with this many rows out of sight.
    List(usize),
}

#[derive(Clone, Copy)]
pub struct Scrollbar {
    scrolls: Scrolls,
    /// Along its own axis: where the track starts, how far the thumb can go, and the thumb.
    start: i32,
    travel: i32,
    thumb_start: i32,
    thumb_len: i32,
}

impl Scrollbar {
    fn along(self, (x, y): (i32, i32)) -> i32 {
        if self.scrolls == Scrolls::Columns { x } else { y }
    }

    pub fn is_of_list(self) -> bool {
        matches!(self.scrolls, Scrolls::List(_))
    }

    /// Where a press holds the thumb. One beside the thumb brings its middle to the pointer.
    pub fn grip(self, pixel: (i32, i32)) -> i32 {
        let grip = self.along(pixel) - self.thumb_start;
        if (0..self.thumb_len).contains(&grip) { grip } else { self.thumb_len / 2 }
    }

    pub fn is_on_thumb(self, pixel: (i32, i32)) -> bool {
        self.grip(pixel) == self.along(pixel) - self.thumb_start
    }

    pub fn drag(self, grip: i32, pixel: (i32, i32)) -> Scroll {
        let moved = self.along(pixel) - grip - self.start;
        let fraction = (f64::from(moved) / f64::from(self.travel.max(1))).clamp(0.0, 1.0);
        match self.scrolls {
            Scrolls::Rows => Scroll::Vertically(fraction),
            Scrolls::Columns => Scroll::Horizontally(fraction),
            Scrolls::List(hidden) => Scroll::ListTo((hidden as f64 * fraction).round() as usize),
        }
    }
}

impl Pen<'_> {
    pub fn scrollbar_width(&self) -> i32 {
        self.px(12)
    }

    /// Nothing is drawn if all is visible.
    pub fn scrollbar(&mut self, track: Rect, scrolls: Scrolls, (position, share): (f64, f64)) {
        self.scene.begin_layer();
        if share < 1.0 {
            let is_level = scrolls == Scrolls::Columns;
            let (start, len) =
                if is_level { (track.x, track.width) } else { (track.y, track.height) };
            let thumb_len = ((f64::from(len) * share) as i32).max(self.px(32)).min(len);
            let travel = len - thumb_len;
            let thumb_start = start + (f64::from(travel) * position.clamp(0.0, 1.0)).round() as i32;
            let thumb = match is_level {
                true => Rect { x: thumb_start, width: thumb_len, ..track },
                false => Rect { y: thumb_start, height: thumb_len, ..track },
            };
            let is_hovered = self.pointer.is_some_and(|pixel| track.contains(pixel));
            let colour = if is_hovered {
                self.theme.dim
            } else {
                self.theme.border.mixed(self.theme.faint, 128)
            };
            self.round(thumb.inset(self.px(3), self.px(3)), colour, 3);
            self.targets.push((
                track,
                Target::Scrollbar(Scrollbar { scrolls, start, travel, thumb_start, thumb_len }),
            ));
        }
        self.scene.begin_layer();
    }

    /// Cuts a scrollbar off the right of `area` if `list` needs one.
    pub fn list_scrollbar(&mut self, area: &mut Rect, list: &List) {
        let hidden = list.len().saturating_sub(list.height());
        let track = area.cut_right(if hidden > 0 { self.scrollbar_width() } else { 0 });
        let position = list.visible().start as f64 / hidden.max(1) as f64;
        self.scrollbar(
            track,
            Scrolls::List(hidden),
            (position, list.height() as f64 / list.len().max(1) as f64),
        );
    }
}
