//! From the mouse, in pixels, to the editor's input, in cells and controls.

use super::View;
use super::fonts::FontSize;
use super::pen::Target;
use super::scrollbar::Scrollbar;
use crate::editor::{
    Button, Control, Editor, FindControl, Input, Modifiers, Place, Pointer, Scroll,
};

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
}

#[derive(Default)]
pub(super) struct Mouse {
    /// `None` while the pointer is outside the window.
    pub pixel: Option<(i32, i32)>,
    held: Option<Button>,
    thumb: Option<(Scrollbar, i32)>,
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
}

impl View {
    /// The scene must be up to date.
    pub fn take_mouse(
        &mut self,
        editor: &mut Editor,
        action: MouseAction,
        pixel: (i32, i32),
        modifiers: Modifiers,
    ) {
        self.mouse.pixel = Some(pixel);
        let place = self.place(pixel);
        let input = match (action, self.mouse.thumb) {
            (MouseAction::Wheel(right, down), _) => {
                wheel(editor, place.control, (right, down), modifiers)
            }
            (MouseAction::Move, Some((scrollbar, grip))) => {
                Some(Input::Scroll(scrollbar.drag(grip, pixel)))
            }
            (MouseAction::Release(_), Some(_)) => self.mouse.thumb.take().and(None),
            (MouseAction::Press(..), Some(_)) => None,
            (MouseAction::Press(..), None)
                if let Some(Target::Scrollbar(scrollbar)) = self.target(pixel)
                    && self.mouse.held.is_none() =>
            {
                self.mouse.thumb = Some((scrollbar, scrollbar.grip(pixel)));
                (!scrollbar.is_on_thumb(pixel))
                    .then(|| Input::Scroll(scrollbar.drag(scrollbar.grip(pixel), pixel)))
            }
            (MouseAction::Press(button, time), None) => {
                self.mouse.held.get_or_insert(button);
                let clicks = self.mouse.count_clicks(button, time, pixel);
                let place = Place { row: place.row.max(0), column: place.column.max(0.0), ..place };
                Some(Input::Pointer(Pointer::Press { button, clicks, modifiers, place }))
            }
            (MouseAction::Release(button), None) => {
                self.mouse.held.take_if(|held| *held == button);
                Some(Input::Pointer(Pointer::Release { button, modifiers, place }))
            }
            (MouseAction::Move, None) => (self.mouse.held.is_some() || editor.overlay.is_some())
                .then_some(Input::Pointer(Pointer::Move { place })),
        };
        input.into_iter().for_each(|input| editor.submit(input));
    }

    /// A key between two clicks keeps them from being a double click.
    pub fn forget_clicks(&mut self) {
        self.mouse.last_press = None;
    }

    pub fn lose_pointer(&mut self) {
        self.mouse.pixel.take_if(|_| self.mouse.held.is_none() && self.mouse.thumb.is_none());
    }

    /// The input that keeps the text scrolling while a drag is held past its edge.
    pub fn lingering(&self, editor: &Editor) -> Option<Input> {
        let place = self
            .place(self.mouse.pixel.filter(|_| editor.is_dragging() && editor.has_caught_up())?);
        let is_inside = (0..self.grid.rows as isize).contains(&place.row)
            && (0.0..self.grid.columns as f32).contains(&place.column);
        (!is_inside).then_some(Input::Pointer(Pointer::Linger(place)))
    }

    pub fn pointer_shape(&self, editor: &Editor) -> Option<PointerShape> {
        let place = self.place(self.mouse.pixel?);
        Some(match place.control {
            Control::PickerField(_)
            | Control::Find(FindControl::FindField(_) | FindControl::ReplaceField(_)) => {
                PointerShape::Text
            }
            _ if editor.overlay.is_some() || self.mouse.thumb.is_some() => PointerShape::Arrow,
            _ if editor.landing().is_some() => PointerShape::Grab,
            Control::Gutter => PointerShape::Gutter,
            Control::Text if self.mouse.held.is_none() && editor.is_over_mark(place) => {
                PointerShape::Grab
            }
            Control::Text => PointerShape::Text,
            _ => PointerShape::Arrow,
        })
    }

    pub(super) fn hovered(&self) -> Control {
        self.mouse.pixel.map_or(Control::Nothing, |pixel| self.place(pixel).control)
    }

    fn target(&self, pixel: (i32, i32)) -> Option<Target> {
        self.targets.iter().rev().find(|(area, _)| area.contains(pixel)).map(|&(_, target)| target)
    }

    fn place(&self, pixel: (i32, i32)) -> Place {
        let control = match self.target(pixel) {
            Some(Target::Control(control)) => control,
            Some(Target::Field { control, origin }) => {
                let width = self.fonts.cell(FontSize::Interface).width;
                control(((pixel.0 - origin + width / 2) / width).max(0) as usize)
            }
            Some(Target::Scrollbar(scrollbar)) if scrollbar.is_of_list() => Control::Panel,
            Some(Target::Scrollbar(_)) | None => Control::Nothing,
        };
        let (grid, cell) = (self.grid, self.grid.cell);
        let row = (pixel.1 - grid.area.y).div_euclid(cell.height.max(1)) as isize;
        Place {
            control,
            row,
            column: (pixel.0 - grid.left) as f32 / cell.width.max(1) as f32,
            pixel,
        }
    }
}

fn wheel(
    editor: &Editor,
    over: Control,
    (right, down): (isize, isize),
    modifiers: Modifiers,
) -> Option<Input> {
    let command = |up: &str, down_line: &str| {
        (down != 0).then(|| Input::Command(if down < 0 { up } else { down_line }.into()))
    };
    match over {
        _ if editor.overlay.is_some() => Some(Input::Scroll(Scroll::List(down * ROWS_PER_NOTCH))),
        _ if modifiers.ctrl => command("zoom in", "zoom out"),
        Control::Tab(_) | Control::CloseTab(_) => command("previous-file", "next-file"),
        Control::HistoryRow(_) | Control::Panel => {
            Some(Input::Scroll(Scroll::List(down * ROWS_PER_NOTCH)))
        }
        _ if modifiers.shift || right != 0 => {
            Some(Input::Scroll(Scroll::Columns((right + down) * COLUMNS_PER_NOTCH)))
        }
        _ => Some(Input::Scroll(Scroll::Rows(down * ROWS_PER_NOTCH))),
    }
}
