//! Drawing scrollbars.

use super::pen::{MouseTarget, Pen};
use super::slider::{Slider, Slides};
use crate::ui::List;
use crate::view::Rect;

impl Pen<'_> {
    pub fn scrollbar_width(&self) -> i32 {
        self.px(12)
    }

    /// Nothing is drawn if all is visible.
    pub fn scrollbar(&mut self, track: Rect, slides: Slides, (position, share): (f64, f64)) {
        self.scene.begin_layer();
        if share < 1.0 {
            let is_level = slides.is_level();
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
                self.theme.background.mixed(self.theme.faint, 200)
            };
            self.round(thumb.inset(self.px(3), self.px(3)), colour, 3);
            self.targets.push((
                track,
                MouseTarget::Slider(Slider { slides, start, travel, thumb_start, thumb_len }),
            ));
        }
        self.scene.begin_layer();
    }

    /// Cuts a scrollbar off the right of `area` if `list` needs one. There is `room` for so many rows.
    pub fn list_scrollbar(&mut self, area: &mut Rect, list: &List, room: i32) {
        self.list_rows = room.max(1) as usize;
        let hidden = list.len().saturating_sub(list.height());
        let track = area.cut_right(if hidden > 0 { self.scrollbar_width() } else { 0 });
        let position = list.visible().start as f64 / hidden.max(1) as f64;
        self.scrollbar(
            track,
            Slides::List(hidden),
            (position, list.height() as f64 / list.len().max(1) as f64),
        );
    }
}
