//! What the mouse does to the text.

use super::{Control, Editor, Modifiers, Scroll};
use crate::base::Result;
use crate::text::{ByteOffset, Hold, LineNo, Position, Region, Shape};
use std::ops::Range;

/// A press becomes a drag after this many pixels, so that an unsteady click stays a click.
const DRAG_THRESHOLD: i32 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Button {
    Left,
    Middle,
    Right,
}

/// Where the pointer is.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub control: Control,
    /// Counted in cells from the text's top left corner, even when the pointer is outside the text.
    pub row: isize,
    pub column: f32,
    pub pixel: (i32, i32),
}

#[derive(Clone, Copy, Debug)]
pub enum Pointer {
    Press {
        button: Button,
        clicks: u8,
        modifiers: Modifiers,
        place: Place,
    },
    Move {
        place: Place,
    },
    /// The pointer is still being held outside the text.
    Linger(Place),
    Release {
        button: Button,
        modifiers: Modifiers,
        place: Place,
    },
}

pub(super) struct Gesture {
    button: Button,
    pressed: Place,
    has_moved: bool,
    drag: Drag,
}

enum Drag {
    Mark {
        shape: Shape,
        anchor: Position,
        hold: Hold,
    },
    Words(Range<ByteOffset>),
    /// The right button: a block if it moves, and the menu if not.
    BlockOrMenu(Position),
    /// The mark is being carried, held this many lines below its top.
    Carry {
        grip: usize,
        copies: bool,
        landing: Option<Position>,
    },
}

impl Editor {
    pub(super) fn point(&mut self, pointer: Pointer) -> Result {
        match pointer {
            Pointer::Press { .. } if self.gesture.is_some() => {}
            Pointer::Press { button, clicks, modifiers, place } => match place.control {
                Control::Text | Control::Gutter
                    if self.overlay.is_none() && self.history_panel.is_none() =>
                {
                    self.press_text(button, clicks, modifiers, place)
                }
                control => return self.press_control(control, button, clicks),
            },
            Pointer::Move { place } if self.gesture.is_some() => self.drag_to(place),
            Pointer::Move { place } => self.hover(place.control),
            Pointer::Linger(place) if self.is_dragging() => self.drag_past_edge(place),
            Pointer::Linger(_) => {}
            Pointer::Release { button, modifiers, place }
                if self.gesture.as_ref().is_some_and(|gesture| gesture.button == button) =>
            {
                self.drag_to(place);
                self.release(modifiers);
            }
            Pointer::Release { place, .. } => self.release_control(place.control),
        }
        Ok(())
    }

    pub fn is_dragging(&self) -> bool {
        self.gesture.as_ref().is_some_and(|gesture| gesture.has_moved)
    }

    /// Where the mark would land if it were dropped now.
    pub fn landing(&self) -> Option<Position> {
        match self.gesture.as_ref()?.drag {
            Drag::Carry { landing, .. } => landing,
            _ => None,
        }
    }

    /// Whether a press here would pick up the mark.
    pub fn is_over_mark(&self, place: Place) -> bool {
        place.control == Control::Text
            && self.history_panel.is_none()
            && self.document().mark.is_some()
            && self.document().is_marked(self.cell_at(place))
    }

    fn cell_at(&self, place: Place) -> Position {
        self.buffer().viewport.position(self.document(), place.row, place.column.floor() as isize)
    }

    /// The nearest edge of a cell for a block, and of a character for anything else.
    fn edge_at(&self, place: Place, shape: Shape) -> Position {
        let (document, cell) = (self.document(), self.cell_at(place));
        if shape == Shape::Block {
            return self.buffer().viewport.position(
                document,
                place.row,
                place.column.round() as isize,
            );
        }
        let line = document.line(cell.line);
        let Some(character) = line.cells_from(cell.column, &document.style.tabs).next() else {
            return cell;
        };
        let into = (cell.column - character.start.column) as f32 + place.column.max(0.0).fract();
        let is_right_half = into * 2.0 > character.width() as f32;
        Position {
            column: if is_right_half { character.end.column } else { character.start.column },
            ..cell
        }
    }

    fn press_text(&mut self, button: Button, clicks: u8, modifiers: Modifiers, place: Place) {
        self.find_bar.iter_mut().for_each(|bar| bar.focus = None);
        self.offer_primary();
        self.document_mut().commit();
        self.buffer_mut().wanted_cursor = None;
        let (cell, wants_block) = (self.cell_at(place), modifiers.ctrl || modifiers.alt);
        let shape = match place.control {
            Control::Gutter => Shape::Lines,
            _ if wants_block => Shape::Block,
            _ if clicks >= 3 => Shape::Lines,
            _ => Shape::Text,
        };
        let (edge, document) = (self.edge_at(place, shape), self.document());
        let drag = match button {
            Button::Middle => {
                let target = document.snapped(self.edge_at(place, Shape::Text));
                return self.schedule([format!("goto {target}"), "paste-primary".into()]);
            }
            Button::Right => Drag::BlockOrMenu(self.edge_at(place, Shape::Block)),
            Button::Left if modifiers.shift => match document.mark {
                Some(mark) => {
                    let hold = if mark.hold == Hold::Pinned { Hold::Pinned } else { Hold::Live };
                    Drag::Mark {
                        shape: mark.region.shape(),
                        anchor: document.anchor_of(mark.region),
                        hold,
                    }
                }
                None => Drag::Mark { shape, anchor: document.cursor(), hold: Hold::Live },
            },
            Button::Left if clicks == 2 && shape == Shape::Text => {
                Drag::Words(document.word_at(cell))
            }
            Button::Left if clicks == 1 && !modifiers.alt && self.is_over_mark(place) => {
                Drag::Carry {
                    grip: cell.line - document.chosen_lines().start,
                    copies: modifiers.ctrl,
                    landing: None,
                }
            }
            Button::Left => {
                self.click(edge);
                Drag::Mark { shape, anchor: edge, hold: Hold::Live }
            }
        };
        let marks_at_once = matches!(drag, Drag::Words(_))
            || (button == Button::Left && (modifiers.shift || shape == Shape::Lines));
        self.gesture = Some(Gesture { button, pressed: place, has_moved: false, drag });
        if marks_at_once {
            self.follow(place);
        }
    }

    fn click(&mut self, position: Position) {
        let document = self.document_mut();
        document.mark.take_if(|mark| mark.hold != Hold::Pinned);
        document.set_cursor(document.snapped(position));
    }

    fn drag_to(&mut self, place: Place) {
        let size = self.buffer().viewport.size;
        let Some(gesture) = &mut self.gesture else { return };
        let (from, to) = (gesture.pressed.pixel, place.pixel);
        gesture.has_moved |= (to.0 - from.0).abs().max((to.1 - from.1).abs()) >= DRAG_THRESHOLD;
        if gesture.has_moved {
            // Beyond the edge the mark grows with the scrolling, not with the pointer.
            self.follow(Place {
                row: place.row.clamp(0, size.rows as isize),
                column: place.column.clamp(0.0, size.columns as f32 + 1.0),
                ..place
            });
        }
    }

    fn drag_past_edge(&mut self, place: Place) {
        let size = self.buffer().viewport.size;
        let speed = |at: isize, len: usize| {
            let outside = at - at.clamp(0, len as isize - 1);
            outside + outside * outside.abs() / 4
        };
        self.scroll(Scroll::Rows(speed(place.row, size.rows)));
        self.scroll(Scroll::Columns(speed(place.column.floor() as isize, size.columns)));
        self.drag_to(place);
    }

    fn follow(&mut self, place: Place) {
        let Some(mut gesture) = self.gesture.take() else { return };
        match &mut gesture.drag {
            &mut Drag::Mark { shape, anchor, hold } => self.select_to(place, shape, anchor, hold),
            &mut Drag::BlockOrMenu(anchor) => {
                self.select_to(place, Shape::Block, anchor, Hold::Live)
            }
            Drag::Words(first) => {
                let word = self.document().word_at(self.cell_at(place));
                let (anchor, head) = if word.start < first.start {
                    (first.end, word.start)
                } else {
                    (first.start, word.end)
                };
                let document = self.document_mut();
                document.set_cursor(document.position_at(head));
                document.set_mark(Region::Text { anchor, head }, Hold::Live);
                self.drop_other_marks();
            }
            Drag::Carry { grip, landing, .. } => *landing = self.landing_at(place, *grip),
        }
        self.gesture = Some(gesture);
    }

    fn select_to(&mut self, place: Place, shape: Shape, anchor: Position, hold: Hold) {
        let head = if shape == Shape::Lines {
            Position::line_start(self.cell_at(place).line)
        } else {
            self.edge_at(place, shape)
        };
        self.document_mut().select(shape, anchor, head, hold);
        self.drop_other_marks();
    }

    fn landing_at(&self, place: Place, grip: usize) -> Option<Position> {
        let (document, shape) = (self.document(), self.document().mark?.region.shape());
        let edge = self.edge_at(place, shape);
        Some(match shape {
            Shape::Text => document.snapped(edge),
            Shape::Block => Position { line: edge.line - grip, ..edge },
            Shape::Lines => {
                let is_downward = edge.line >= document.chosen_lines().end;
                Position::line_start(LineNo::min(
                    edge.line + usize::from(is_downward),
                    document.end_row(),
                ))
            }
        })
    }

    fn release(&mut self, modifiers: Modifiers) {
        let Some(Gesture { pressed, has_moved, drag, .. }) = self.gesture.take() else { return };
        match drag {
            Drag::Carry { landing: Some(landing), copies, .. } => {
                self.schedule([format!(
                    "{} {landing}",
                    if copies || modifiers.ctrl { "copy-here" } else { "move" }
                )]);
            }
            Drag::Carry { .. } => self.click(self.edge_at(pressed, Shape::Text)),
            Drag::BlockOrMenu(_) if !has_moved => {
                let cell = self.cell_at(pressed);
                let replaces_mark =
                    self.document().live_mark().is_some() && self.is_over_mark(pressed);
                if self.document().mark.is_none() {
                    self.click(cell);
                }
                self.open_context_menu(Some(pressed.pixel), (!replaces_mark).then_some(cell));
            }
            _ => {}
        }
    }
}
