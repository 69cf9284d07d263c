//! From the mouse, in pixels, to the editor's input, in cells and controls.

use super::Rect;
use super::grid::Grid;
use super::pen::Target;
use super::slider::{Slider, Slides};
use crate::commands::{Command, Modifiers};
use crate::document::search::Direction;
use crate::layout::Scroll;
use crate::ui::{App, Button, Control, FindControl, Input, Place, Pointer, Spot, is_over_mark};
use crate::workspace::{Axis, PaneId};

const DOUBLE_CLICK_MILLISECONDS: u32 = 400;
const DOUBLE_CLICK_PIXELS: i32 = 4;
const ROWS_PER_NOTCH: isize = 3;
const COLUMNS_PER_NOTCH: isize = 8;

#[derive(Clone, Copy, Debug)]
pub enum MouseAction {
    /// With the time in milliseconds.
    Press(Button, u32),
    Release(Button),
    Move,
    /// Notches to the right, and down.
    Wheel(isize, isize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum PointerShape {
    Arrow,
    Text,
    Gutter,
    Grab,
    LeftRight,
    UpDown,
}

#[derive(Default)]
pub struct Mouse {
    /// `None` while the pointer is outside the window.
    pub(super) pixel: Option<(i32, i32)>,
    /// What the last frame has put where.
    pub(super) targets: Vec<(Rect, Target)>,
    pub(super) grids: Vec<Grid>,
    pub(super) field_cell_width: i32,
    /// The button that is down, and the pane that it went down in.
    held: Option<(Button, PaneId)>,
    thumb: Option<(Slider, i32)>,
    last_press: Option<Press>,
}

#[derive(Clone, Copy)]
struct Press {
    button: Button,
    time: u32,
    pixel: (i32, i32),
    clicks: u8,
}

impl Mouse {
    fn count_clicks(&mut self, button: Button, time: u32, pixel: (i32, i32)) -> u8 {
        let continues = |last: &Press| {
            let distance = (last.pixel.0 - pixel.0).abs().max((last.pixel.1 - pixel.1).abs());
            last.button == button
                && time.wrapping_sub(last.time) <= DOUBLE_CLICK_MILLISECONDS
                && distance <= DOUBLE_CLICK_PIXELS
        };
        let clicks = self.last_press.filter(continues).map_or(1, |last| last.clicks % 3 + 1);
        self.last_press = Some(Press { button, time, pixel, clicks });
        clicks
    }

    /// The scene must be up to date.
    pub fn take(
        &mut self,
        app: &App,
        action: MouseAction,
        pixel: (i32, i32),
        modifiers: Modifiers,
    ) -> Option<Input> {
        self.pixel = Some(pixel);
        let mut place = self.place(pixel);
        match (action, self.thumb) {
            (MouseAction::Wheel(right, down), _) => wheel(app, place, (right, down), modifiers),
            (MouseAction::Move, Some((slider, grip))) => Some(slider.drag(grip, pixel)),
            (MouseAction::Release(_), Some(_)) => self.thumb.take().and(None),
            (MouseAction::Press(..), Some(_)) => None,
            (MouseAction::Press(..), None)
                if let Some(Target::Slider(slider)) = self.target(pixel)
                    && self.held.is_none() =>
            {
                self.thumb = Some((slider, slider.grip(pixel)));
                (!slider.is_on_thumb(pixel)).then(|| slider.drag(slider.grip(pixel), pixel))
            }
            (MouseAction::Press(button, time), None) => {
                self.held.get_or_insert((button, place.under.pane));
                let point = &mut place.under.point;
                (point.row, point.x) = (point.row.max(0), point.x.max(0.0));
                Some(Input::Pointer(Pointer::Press {
                    button,
                    clicks: self.count_clicks(button, time, pixel),
                    modifiers,
                    place,
                }))
            }
            (MouseAction::Release(button), None) => {
                self.held.take_if(|(held, _)| *held == button);
                Some(Input::Pointer(Pointer::Release { button, modifiers, place }))
            }
            (MouseAction::Move, None) => (self.held.is_some() || app.overlay.is_some())
                .then_some(Input::Pointer(Pointer::Move(place))),
        }
    }

    /// A key between two clicks keeps them from being a double click.
    pub fn forget_clicks(&mut self) {
        self.last_press = None;
    }

    pub fn lose_pointer(&mut self) {
        self.pixel.take_if(|_| self.held.is_none() && self.thumb.is_none());
    }

    /// The input that keeps the text scrolling while a drag is held at its edge.
    pub fn lingering(&self, app: &App) -> Option<Input> {
        let (gesture, place) =
            (app.gesture.as_ref().filter(|_| app.has_caught_up())?, self.place(self.pixel?));
        gesture.pull(&app.workspace, place).map(|_| Input::Pointer(Pointer::Linger(place)))
    }

    pub fn pointer_shape(&self, app: &App) -> Option<PointerShape> {
        let (place, target) =
            (self.place(self.pixel?), self.target(self.pixel?).filter(|_| self.held.is_none()));
        Some(
            match (place.control, self.thumb.map(|(slider, _)| Target::Slider(slider)).or(target)) {
                (_, Some(Target::Slider(Slider { slides, .. }))) => match slides {
                    Slides::Divider(_, Axis::SideBySide) | Slides::Width(..) => {
                        PointerShape::LeftRight
                    }
                    Slides::Divider(_, Axis::Stacked) => PointerShape::UpDown,
                    _ => PointerShape::Arrow,
                },
                (
                    Control::PickerField(_)
                    | Control::Find(FindControl::FindField(_) | FindControl::ReplaceField(_)),
                    _,
                ) => PointerShape::Text,
                _ if app.overlay.is_some() => PointerShape::Arrow,
                _ if app.gesture.as_ref().is_some_and(|gesture| gesture.landing().is_some()) => {
                    PointerShape::Grab
                }
                _ if self.held.is_none()
                    && app.history_panel.is_none()
                    && is_over_mark(&app.workspace, place) =>
                {
                    PointerShape::Grab
                }
                (Control::Gutter, _) => PointerShape::Gutter,
                (Control::Text, _) => PointerShape::Text,
                _ => PointerShape::Arrow,
            },
        )
    }

    pub(super) fn hovered(&self) -> Control {
        self.pixel.map_or(Control::Nothing, |pixel| self.place(pixel).control)
    }

    fn target(&self, pixel: (i32, i32)) -> Option<Target> {
        self.targets.iter().rev().find(|(area, _)| area.contains(pixel)).map(|&(_, target)| target)
    }

    fn place(&self, pixel: (i32, i32)) -> Place {
        let control = match self.target(pixel) {
            Some(Target::Control(control)) => control,
            Some(Target::Field { control, origin }) => control(
                ((pixel.0 - origin + self.field_cell_width / 2) / self.field_cell_width).max(0)
                    as usize,
            ),
            Some(Target::Slider(slider)) if slider.is_of_list() => Control::Panel,
            Some(Target::Slider(_)) | None => Control::Nothing,
        };
        let nearest = self.grids.iter().min_by_key(|grid| grid.frame.distance(pixel));
        let pressed =
            self.grids.iter().find(|grid| self.held.is_some_and(|(_, pane)| pane == grid.pane));
        let [under, held] = [nearest, pressed.or(nearest)].map(|grid| {
            let grid = grid.copied().unwrap_or_default();
            Spot { pane: grid.pane, point: grid.point(pixel) }
        });
        Place { control, pixel, under, held }
    }
}

fn wheel(
    app: &App,
    place: Place,
    (right, down): (isize, isize),
    modifiers: Modifiers,
) -> Option<Input> {
    let command = |command| (down != 0).then_some(Input::Command(command));
    let (list, pane) = (Input::ScrollList(down * ROWS_PER_NOTCH), place.under.pane);
    match place.control {
        _ if app.overlay.is_some() => Some(list),
        _ if modifiers.ctrl => command(Command::Zoom(if down < 0 { 1 } else { -1 })),
        Control::Tab(_) | Control::CloseTab(_) => command(Command::NextFile(if down < 0 {
            Direction::Backward
        } else {
            Direction::Forward
        })),
        Control::HistoryRow(_) | Control::Panel => Some(list),
        _ if modifiers.shift || right != 0 => {
            Some(Input::Scroll(pane, Scroll::Columns((right + down) * COLUMNS_PER_NOTCH)))
        }
        _ => Some(Input::Scroll(pane, Scroll::Rows(down * ROWS_PER_NOTCH))),
    }
}
