//! What the parts of the window are drawn with: shapes, labels, buttons and fields.
//!
//! Drawing a control also records where it is, so the mouse always meets what is on screen.

use super::flow::Flow;
use super::grid::CaretArea;
use super::narration::Narration;
use super::scene::{Paint, Scene};
use super::slider::Slider;
use super::strip::{Plain, Strip};
use crate::layout::VisibleRow;
use crate::text::{Column, Tabs, clusters, width_of};
use crate::ui::{Control, Field};
use crate::view::Rect;
use crate::view::fonts::{CellSize, FontSize, Fonts, Glyph, Tile};
use crate::workspace::{Colour, Theme};
use accesskit::{Live, Node, Role};

/// What a part of the window does with the mouse.
#[derive(Clone, Copy)]
pub enum MouseTarget {
    Control(Control),
    Slider(Slider),
    /// `origin` is where the field's first column is, even when that is scrolled out of sight.
    Field {
        control: fn(usize) -> Control,
        origin: i32,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub enum Blink {
    Solid,
    BlinkedOff,
    Hollow,
}

pub struct Pen<'a> {
    pub scene: &'a mut Scene,
    pub targets: &'a mut Vec<(Rect, MouseTarget)>,
    pub fonts: &'a mut Fonts,
    pub strip: &'a mut Strip,
    /// Only while a screen reader listens.
    pub narration: Option<&'a mut Narration>,
    pub theme: &'a Theme,
    pub scale: f32,
    pub clip: Rect,
    pub pointer: Option<(i32, i32)>,
    pub hovered: Control,
    /// How the cursor looks wherever the keyboard is, and where that turns out to be.
    pub caret: Blink,
    pub caret_area: Rect,
    /// How many rows the list in front has room for.
    pub list_rows: usize,
    /// In the pane that has the keyboard. It is known once that has been drawn.
    pub cursors_off_screen: usize,
}

pub fn columns_of(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { width_of(text.as_bytes(), Column(0), &Tabs::every(1)) }
}

/// Breaks `text` between words, or within one that is too long.
pub fn wrapped(text: &str, columns: usize) -> Vec<&str> {
    let mut rows = Vec::new();
    let mut rest = text;
    while let Some(over) = clusters(rest.as_bytes(), Column(0), &Tabs::every(1))
        .find(|cell| cell.end.column.0 > columns.max(2))
    {
        let end = over.start.offset.0;
        let end = rest[..over.end.offset.0].rfind(' ').filter(|&space| space > 0).unwrap_or(end);
        rows.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    rows.push(rest);
    rows
}

impl Pen<'_> {
    /// A length given at scale 1.
    pub fn px(&self, length: i32) -> i32 {
        (length as f32 * self.scale).round().max(1.0) as i32
    }

    pub fn cell(&self) -> CellSize {
        self.fonts.cell(FontSize::Interface)
    }

    /// The height of a bar, a button or a row of a list.
    pub fn row_height(&self) -> i32 {
        self.cell().height + self.px(8)
    }

    pub fn width_of(&self, text: &str) -> i32 {
        columns_of(text).min(1 << 16) as i32 * self.cell().width
    }

    pub fn fill(&mut self, area: Rect, colour: Colour) {
        self.scene.add(Paint::Solid(colour), area, self.clip, &[]);
    }

    pub fn round(&mut self, area: Rect, colour: Colour, radius: i32) {
        let paint = Paint::Rounded { colour, radius: self.px(radius), opacity: u8::MAX };
        self.scene.add(paint, area, self.clip, &[]);
    }

    pub fn outline(&mut self, area: Rect, colour: Colour) {
        for edge in [Rect::top_edge, Rect::bottom_edge, Rect::left_edge, Rect::right_edge] {
            self.fill(edge(area, self.px(1)), colour);
        }
    }

    /// A floating panel. Returns its inside.
    pub fn panel(&mut self, area: Rect) -> Rect {
        for (spread, opacity) in [(8, 4), (6, 5), (4, 7), (2, 9)] {
            let shadow = Paint::Rounded { colour: Colour(0), radius: self.px(7 + spread), opacity };
            let area = area.inset(-self.px(spread), -self.px(spread)).moved(0, self.px(2));
            self.scene.add(shadow, area, self.clip, &[]);
        }
        self.round(area, self.theme.border, 7);
        self.round(area.inset(self.px(1), self.px(1)), self.theme.panel, 6);
        let inside = area.inset(self.px(5), self.px(5));
        self.fill(inside, self.theme.panel);
        inside
    }

    pub fn control(&mut self, area: Rect, control: Control) {
        self.targets.push((area, MouseTarget::Control(control)));
    }

    /// Tells a screen reader of a part of the window. `describe` runs only if one listens.
    pub fn tell(&mut self, area: Rect, role: Role, name: &str, describe: impl FnOnce(&mut Node)) {
        if let Some(narration) = &mut self.narration {
            describe(narration.add(area, role, name));
        }
    }

    /// A screen reader speaks this in the frame in which it first appears.
    pub fn announce(&mut self, area: Rect, text: &str) {
        if !text.is_empty() {
            self.tell(area, Role::Label, text, |node| node.set_live(Live::Polite));
        }
    }

    /// Says more of the part last told.
    pub fn amend(&mut self, describe: impl FnOnce(&mut Node)) {
        if let Some(narration) = &mut self.narration {
            describe(narration.last());
        }
    }

    /// Says that the part last told has the keyboard.
    pub fn tell_focus(&mut self, has_focus: bool) {
        self.narration.iter_mut().filter(|_| has_focus).for_each(|it| it.focus_last());
    }

    /// What is told from now until [`Self::end_group`] lies inside the part last told.
    pub fn begin_group(&mut self) {
        if let Some(narration) = &mut self.narration {
            narration.begin_group();
        }
    }

    pub fn end_group(&mut self) {
        if let Some(narration) = &mut self.narration {
            narration.end_group();
        }
    }

    /// Draws the strip at the left of `area`, centred in its height.
    pub fn put_strip(&mut self, font: FontSize, area: Rect, ground: Colour) {
        let cell = self.fonts.cell(font);
        let tiles = &self.strip.tiles;
        let y = area.y + (area.height - cell.height) / 2;
        let row = Rect::new(area.x, y, tiles.len() as i32 * cell.width, cell.height);
        let paint = Paint::Tiles { font, tile_width: cell.width, ground };
        self.scene.add(paint, row, area.intersection(self.clip), tiles);
    }

    /// Text at the left of `area`, ending in an ellipsis if it does not fit.
    pub fn write(&mut self, font: FontSize, area: Rect, text: &str, ink: Colour, paper: Colour) {
        let room = (area.width / self.fonts.cell(font).width) as usize;
        self.strip.lay_out_label(
            text.as_bytes(),
            room,
            Tile { glyph: Glyph::BLANK, ink, paper },
            self.fonts,
        );
        self.put_strip(font, area, paper);
    }

    pub fn label(&mut self, area: Rect, text: &str, ink: Colour, paper: Colour) {
        self.write(FontSize::Interface, area, text, ink, paper);
    }

    /// A label that loses its start if it does not fit, as a path should.
    pub fn label_end(&mut self, area: Rect, text: &str, ink: Colour, paper: Colour) {
        let excess = columns_of(text).saturating_sub((area.width / self.cell().width) as usize);
        let kept = clusters(text.as_bytes(), Column(0), &Tabs::every(1))
            .find(|it| it.start.column.0 > excess);
        match kept.filter(|_| excess > 0) {
            Some(kept) => {
                self.label(area, &format!("…{}", &text[kept.start.offset.0..]), ink, paper)
            }
            None => self.label(area, text, ink, paper),
        }
    }

    /// A label cut off the left of `row`, with a gap after it.
    pub fn lead(&mut self, row: &mut Rect, text: &str, ink: Colour, paper: Colour) {
        self.label(row.cut_left(self.width_of(text)), text, ink, paper);
        row.cut_left(2 * self.cell().width);
    }

    /// A label cut off the right of `row`, with a gap before it.
    pub fn trail(&mut self, row: &mut Rect, text: &str, ink: Colour, paper: Colour) {
        self.label(row.cut_right(self.width_of(text)), text, ink, paper);
        row.cut_right(if text.is_empty() { 0 } else { 2 * self.cell().width });
    }

    pub fn button_width(&self, text: &str) -> i32 {
        self.width_of(text) + self.px(16)
    }

    /// A button in the colours given, but for when the pointer is on it.
    pub fn button(
        &mut self,
        area: Rect,
        text: &str,
        control: Control,
        (ink, paper): (Colour, Colour),
    ) {
        let paper = if self.hovered == control { paper.mixed(ink, 36) } else { paper };
        self.round(area, paper, 4);
        self.label(area.centre(self.width_of(text), area.height), text, ink, paper);
        self.control(area, control);
        self.tell(area, Role::Button, control.spoken_name().unwrap_or(text), |_| {});
    }

    /// How buttons that stand out from their ground fit in a width.
    pub fn flow_of_raised(&self, labels: &[&str], width: i32, height: i32) -> Flow {
        let widths = labels.iter().map(|label| self.button_width(label) + self.px(6));
        Flow::new(widths, width, height, self.px(6))
    }

    /// A button that stands out from its ground.
    pub fn raised_button(&mut self, area: Rect, text: &str, control: Control, is_default: bool) {
        let theme = self.theme;
        let colours =
            if is_default { (theme.background, theme.accent) } else { (theme.text, theme.hover) };
        self.button(area, text, control, colours);
    }

    /// Underlines the letter of a button's text that works with Alt, if there is one.
    pub fn underline(&mut self, button: Rect, text: &str, index: Option<usize>, ink: Colour) {
        let label = button.centre(self.width_of(text), self.cell().height);
        let cell = self.cell();
        let (x, width) = index.map_or((0, 0), |index| (index as i32 * cell.width, cell.width));
        self.fill(label.moved(x, -self.px(1)).left_edge(width).bottom_edge(self.px(1)), ink);
    }

    pub fn caret_bar(&self, cell: CaretArea, overwrites: bool) -> Rect {
        if overwrites { cell.character.bottom_edge(self.px(2)) } else { cell.bar(self.px(2)) }
    }

    /// The cursor that has the keyboard, on `cell`.
    pub fn caret(&mut self, cell: CaretArea, overwrites: bool) {
        self.caret_area = cell.character;
        match self.caret {
            Blink::Solid => self.fill(self.caret_bar(cell, overwrites), self.theme.cursor),
            Blink::BlinkedOff => {}
            Blink::Hollow => self.outline(cell.character, self.theme.cursor),
        }
    }

    pub fn field(
        &mut self,
        area: Rect,
        field: &Field,
        (name, hint): (&str, &str),
        has_focus: bool,
        control: fn(usize) -> Control,
    ) {
        let theme = self.theme;
        let cell = self.cell();
        let document = field.view();
        self.scene.begin_layer();
        self.round(area, if has_focus { theme.accent } else { theme.faint }, 5);
        self.round(area.inset(self.px(1), self.px(1)), theme.background, 4);
        let inside = area.inset(self.px(7), self.px(2));
        let room = (inside.width / cell.width) as usize;
        let row = VisibleRow::of_field(document, room);
        let x_of = |index: usize| inside.x + index as i32 * cell.width;
        if row.line.content_len() == 0 {
            self.label(inside, hint, theme.faint, theme.background);
        } else {
            let plain = Plain { paper: theme.background, theme, shows_blanks: false };
            self.strip.lay_out_row(&row, room, &document.style.tabs, &plain, self.fonts);
            if let Some(mark) = document.mark
                && has_focus
            {
                self.strip.highlight(document.bytes_of(mark.region), theme.live_mark, &plain);
            }
            self.strip.reorder(&row.order, row.places_in_view(room));
            self.put_strip(FontSize::Interface, inside, theme.background);
        }
        let line_area = inside.centre(inside.width, cell.height);
        let caret = CaretArea::in_row(&row, document.cursor.column, 1, line_area, x_of);
        caret.into_iter().filter(|_| has_focus).for_each(|caret| self.caret(caret, false));
        self.scene.begin_layer();
        let origin = inside.x - row.columns.start.0 as i32 * cell.width;
        self.targets.push((area, MouseTarget::Field { control, origin }));
        self.tell(area, Role::TextInput, name, |node| node.set_placeholder(hint));
        self.tell_focus(has_focus);
        if let Some(narration) = &mut self.narration {
            narration.tell_field(document, &row, line_area, cell.width);
        }
    }
}
