//! From the mouse, in pixels, to the editor's input, in cells and controls.

use super::Rect;
use super::drawing::grid::Grid;
use super::drawing::pen::MouseTarget;
use super::drawing::slider::{Slider, Slides};
use crate::commands::{Command, Modifiers};
use crate::document::search::Direction;
use crate::layout::Scroll;
use crate::ui::{
    App, Button, Control, FindControl, Input, PanePoint, Place, Pointer, is_over_mark,
};
use crate::workspace::{Axis, PaneId};

const DOUBLE_CLICK_MILLISECONDS: u32 = 400;
const DOUBLE_CLICK_PIXELS: i32 = 4;
const ROWS_PER_NOTCH: f32 = 3.0;
const COLUMNS_PER_NOTCH: f32 = 8.0;

#[derive(Clone, Copy, Debug)]
pub enum MouseAction {
    /// With the time in milliseconds.
    Press(Button, u32),
    Release(Button),
    Move,
    /// Notches to the right, and down. A touchpad gives fractions.
    Wheel(f32, f32),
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
    pub pixel: Option<(i32, i32)>,
    modifiers: Modifiers,
    /// The pointer has been dragged onto another window, which may lie over this one.
    is_elsewhere: bool,
    /// What the last frame has put where.
    pub(super) targets: Vec<(Rect, MouseTarget)>,
    pub(super) grids: Vec<Grid>,
    pub(super) field_cell_width: i32,
    /// In milliseconds, if the desktop has set it.
    pub double_click: Option<u32>,
    /// The notches to the right and down that have not yet made a whole step.
    unspent: (f32, f32),
    /// The button that is down, and the pane that it went down in.
    held: Option<(Button, PaneId)>,
    thumb: Option<(Slider, i32)>,
    /// The area of the field that it went down in, which has the pointer wherever that goes.
    held_field: Option<Rect>,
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
                && time.wrapping_sub(last.time)
                    <= self.double_click.unwrap_or(DOUBLE_CLICK_MILLISECONDS)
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
        self.modifiers = modifiers;
        self.is_elsewhere &= self.held.is_some();
        let mut place = self.place(pixel);
        match (action, self.thumb) {
            (MouseAction::Wheel(right, down), _) => {
                self.turn_wheel(app, place, (right, down), modifiers)
            }
            (MouseAction::Move, Some((slider, grip))) => Some(slider.drag(grip, pixel)),
            (MouseAction::Release(_), Some(_)) => self.thumb.take().and(None),
            (MouseAction::Press(..), Some(_)) => None,
            (MouseAction::Press(..), None)
                if let Some(MouseTarget::Slider(slider)) = self.target(pixel)
                    && self.held.is_none() =>
            {
                self.thumb = Some((slider, slider.grip(pixel)));
                (!slider.is_on_thumb(pixel)).then(|| slider.drag(slider.grip(pixel), pixel))
            }
            (MouseAction::Press(button, time), None) => {
                self.held.get_or_insert((button, place.under.pane));
                let is_field = |(area, target): &&(Rect, MouseTarget)| {
                    area.contains(pixel) && matches!(target, MouseTarget::Field { .. })
                };
                let field =
                    self.targets.iter().rfind(is_field).filter(|_| {
                        button == Button::Left && place.control.field_column().is_some()
                    });
                self.held_field = field.map(|&(area, _)| area);
                let point = &mut place.under.point;
                (point.row, point.x) = (point.row.max(0), point.x.max(0.0));
                Some(Input::Pointer(Pointer::Press {
                    button,
                    clicks: self.count_clicks(button, time, pixel),
                    place,
                }))
            }
            (MouseAction::Release(button), None) => {
                self.held.take_if(|(held, _)| *held == button);
                self.held_field = None;
                Some(Input::Pointer(Pointer::Release { button, place }))
            }
            (MouseAction::Move, None) => (self.held.is_some() || app.overlay.is_some())
                .then_some(Input::Pointer(Pointer::Move(place))),
        }
    }

    /// A finger never goes quite straight, so only the axis that has moved more counts.
    fn turn_wheel(
        &mut self,
        app: &App,
        place: Place,
        (right, down): (f32, f32),
        modifiers: Modifiers,
    ) -> Option<Input> {
        let is_level = right.abs() > down.abs();
        let unspent = if is_level { &mut self.unspent.0 } else { &mut self.unspent.1 };
        let turn = if is_level { right } else { down };
        *unspent = turn + if *unspent * turn > 0.0 { *unspent } else { 0.0 };
        let mut steps = |per_notch: f32| {
            let steps = (*unspent * per_notch).trunc();
            *unspent -= steps / per_notch;
            Some(steps as isize).filter(|&steps| steps != 0)
        };
        let direction =
            |steps: isize| if steps < 0 { Direction::Backward } else { Direction::Forward };
        let is_on_list = app.overlay.is_some()
            || (!modifiers.ctrl
                && matches!(
                    place.control,
                    Control::HistoryRow(_) | Control::Find(FindControl::Result(_)) | Control::Panel
                ));
        let is_on_tab = matches!(place.control, Control::Tab(_) | Control::CloseTab(_));
        match () {
            _ if is_level && (is_on_list || is_on_tab || modifiers.ctrl) => None,
            _ if is_on_list => steps(ROWS_PER_NOTCH).map(Input::ScrollList),
            _ if modifiers.ctrl => {
                steps(1.0).map(|it| Input::Command(Command::Zoom(-it.signum() as i32)))
            }
            _ if is_on_tab => steps(1.0).map(|it| Input::Command(Command::NextFile(direction(it)))),
            _ if is_level || modifiers.shift => steps(COLUMNS_PER_NOTCH)
                .map(|it| Input::Scroll(place.under.pane, Scroll::Columns(it))),
            _ => steps(ROWS_PER_NOTCH).map(|it| Input::Scroll(place.under.pane, Scroll::Rows(it))),
        }
    }

    /// A key between two clicks keeps them from being a double click.
    pub fn forget_clicks(&mut self) {
        self.last_press = None;
    }

    pub fn lose_pointer(&mut self) {
        self.pixel.take_if(|_| self.held.is_none() && self.thumb.is_none());
        self.is_elsewhere = true;
    }

    pub fn regain_pointer(&mut self) {
        self.is_elsewhere = false;
    }

    /// The input that keeps a drag going while it is held at the text's edge, or on a tab.
    pub fn lingering(&self, app: &App) -> Option<Input> {
        let gesture = app.gesture.as_ref()?;
        if !app.has_caught_up() {
            return None;
        }
        let place = self.place(self.pixel?);
        gesture
            .acts_at_rest(&app.workspace, place)
            .then_some(Input::Pointer(Pointer::Linger(place)))
    }

    pub fn pointer_shape(&self, app: &App) -> Option<PointerShape> {
        let place = self.place(self.pixel?);
        let target = if self.held.is_none() { self.target(self.pixel?) } else { None };
        Some(
            match (
                place.control,
                self.thumb.map(|(slider, _)| MouseTarget::Slider(slider)).or(target),
            ) {
                (_, Some(MouseTarget::Slider(Slider { slides, .. }))) => match slides {
                    Slides::Divider(_, Axis::SideBySide) | Slides::Width(..) => {
                        PointerShape::LeftRight
                    }
                    Slides::Divider(_, Axis::Stacked) => PointerShape::UpDown,
                    _ => PointerShape::Arrow,
                },
                (control, _) if control.field_column().is_some() => PointerShape::Text,
                _ if app.tab_drag.as_ref().is_some_and(|drag| drag.landing.is_some()) => {
                    PointerShape::Grab
                }
                _ if app.overlay.is_some() => PointerShape::Arrow,
                _ if app.landing().is_some() => PointerShape::Grab,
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

    fn target(&self, pixel: (i32, i32)) -> Option<MouseTarget> {
        let is_it = |(area, target): &&(Rect, MouseTarget)| match self.held_field {
            Some(field) => *area == field && matches!(target, MouseTarget::Field { .. }),
            None => area.contains(pixel),
        };
        self.targets.iter().rfind(is_it).map(|&(_, target)| target)
    }

    fn place(&self, pixel: (i32, i32)) -> Place {
        let control = match self.target(pixel) {
            _ if self.is_elsewhere && self.held_field.is_none() => Control::Nothing,
            Some(MouseTarget::Control(control)) => control,
            Some(MouseTarget::Field { control, origin }) => control(
                ((pixel.0 - origin + self.field_cell_width / 2) / self.field_cell_width).max(0)
                    as usize,
            ),
            Some(MouseTarget::Slider(slider)) if slider.is_of_list() => Control::Panel,
            Some(MouseTarget::Slider(_)) | None => Control::Nothing,
        };
        let nearest = self.grids.iter().min_by_key(|grid| grid.frame.distance(pixel));
        let pressed =
            self.grids.iter().find(|grid| self.held.is_some_and(|(_, pane)| pane == grid.pane));
        let [under, held] = [nearest, pressed.or(nearest)].map(|grid| {
            let grid = grid.copied().unwrap_or_default();
            PanePoint { pane: grid.pane, point: grid.point(pixel) }
        });
        let is_in_pane = !self.is_elsewhere && nearest.is_some_and(|it| it.frame.contains(pixel));
        Place { control, pixel, modifiers: self.modifiers, is_in_pane, under, held }
    }
}

#[cfg(test)]
#[test]
fn a_touchpad_scrolls_row_by_row() {
    let app = App::with_text("");
    let mut mouse = Mouse::default();
    let rows = [0.2, 0.2, 0.2, 0.2, -0.2, -0.2, 1.0].map(|down| {
        match mouse.take(&app, MouseAction::Wheel(0.01, down), (0, 0), Modifiers::default()) {
            Some(Input::Scroll(_, Scroll::Rows(rows))) => rows,
            _ => 0,
        }
    });
    assert_eq!(rows, [0, 1, 0, 1, 0, -1, 3]);
}
