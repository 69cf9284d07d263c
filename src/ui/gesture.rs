//! What the mouse does to the text, from a press to its release.

use super::input::{Button, Control, Place, Spot};
use crate::base::Progress;
use crate::commands::{Action, Command, Modifiers};
use crate::document::motion::word_at;
use crate::document::{Subject, cursors};
use crate::layout::{Point, Scroll};
use crate::text::{ByteOffset, Caret, Hold, Position, Region, Shape};
use crate::workspace::{PaneId, Workspace};
use std::ops::Range;
use std::time::{Duration, Instant};

/// A press becomes a drag after this many pixels, so that an unsteady click stays a click.
const DRAG_THRESHOLD: i32 = 4;
/// A mark on its way to another pane crosses edges, and must rest on one before that scrolls.
const DWELL: Duration = Duration::from_millis(300);
/// After that it scrolls no more often than this, so that it can be aimed.
const CARRYING_STEP: Duration = Duration::from_millis(40);

pub struct Gesture {
    pub button: Button,
    clicks: u8,
    pressed: Place,
    latest: Place,
    has_moved: bool,
    drag: Drag,
    /// The pane on whose edge the pointer is, and when a carried mark may next scroll it.
    scrolls_at: Option<(PaneId, Instant)>,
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
    /// The left button with Ctrl: a block if it moves, and one cursor more or less if not.
    BlockOrCursor(Position),
    /// The mark is being carried, held this many lines below its top.
    Carry {
        grip: usize,
        copies: bool,
        landing: Option<Landing>,
    },
}

/// Where a carried mark would go.
#[derive(Clone, Copy)]
pub struct Landing {
    pub pane: PaneId,
    pub at: Position,
    pub carried: Region,
}

/// What a release leaves to do.
pub enum Ending {
    Run(Vec<Action>),
    /// The context menu opens at this pixel. It pastes at this cell, or else over the live mark.
    Menu((i32, i32), Option<Position>),
}

/// Whether a press here would pick up the mark.
pub fn is_over_mark(
    workspace: &Workspace,
    Place { control, under: Spot { pane, point }, .. }: Place,
) -> bool {
    let is_marked = || workspace.subject(pane).is_marked(workspace.layout(pane).cell_at(point));
    control == Control::Text
        && workspace.panes.get(pane).is_some()
        && workspace.subject(pane).mark.is_some()
        && workspace.subject(pane).acting_carets().is_none()
        && is_marked()
}

fn click(workspace: &mut Workspace, pane: PaneId, position: Position) {
    workspace.edit(pane, |editing| {
        editing.put_mark(editing.mark().filter(|mark| mark.hold == Hold::Pinned));
        editing.set_cursor(editing.document.snapped(position));
    });
}

impl Gesture {
    /// For the left or the right button.
    pub fn press(
        workspace: &mut Workspace,
        button: Button,
        clicks: u8,
        modifiers: Modifiers,
        place: Place,
    ) -> Self {
        let Spot { pane, point } = place.under;
        let shape = match place.control {
            Control::Gutter => Shape::Lines,
            _ if modifiers.ctrl || modifiers.alt => Shape::Block,
            _ if clicks >= 3 => Shape::Lines,
            _ => Shape::Text,
        };
        let (at, layout) = (workspace.subject(pane), workspace.layout(pane));
        let (cell, edge) = (layout.cell_at(point), layout.edge_at(point, shape));
        let drag = match at.mark {
            _ if button == Button::Right => Drag::BlockOrMenu(layout.edge_at(point, Shape::Block)),
            Some(mark) if modifiers.shift => {
                let hold = if mark.hold == Hold::Pinned { Hold::Pinned } else { Hold::Live };
                Drag::Mark { shape: mark.region.shape(), anchor: at.anchor_of(mark.region), hold }
            }
            None if modifiers.shift => Drag::Mark { shape, anchor: at.cursor, hold: Hold::Live },
            _ if clicks == 2 && shape == Shape::Text => Drag::Words(word_at(&at, cell)),
            _ if clicks == 1 && !modifiers.alt && is_over_mark(workspace, place) => Drag::Carry {
                grip: cell.line - at.chosen_lines().start,
                copies: modifiers.ctrl,
                landing: None,
            },
            _ if modifiers.ctrl && !modifiers.alt && shape == Shape::Block => {
                Drag::BlockOrCursor(edge)
            }
            _ => {
                click(workspace, pane, edge);
                Drag::Mark { shape, anchor: edge, hold: Hold::Live }
            }
        };
        let marks_at_once = matches!(drag, Drag::Words(_))
            || (button == Button::Left && (modifiers.shift || shape == Shape::Lines));
        let mut gesture = Self {
            button,
            clicks,
            pressed: place,
            latest: place,
            has_moved: false,
            drag,
            scrolls_at: None,
        };
        if marks_at_once {
            gesture.follow(workspace, place.under);
        }
        gesture
    }

    pub fn pane(&self) -> PaneId {
        self.pressed.under.pane
    }

    pub fn landing(&self) -> Option<Landing> {
        if let Drag::Carry { landing, .. } = self.drag { landing } else { None }
    }

    /// A carried mark goes from pane to pane. Any other drag stays in its own.
    fn spot(&self, workspace: &Workspace, place: Place) -> Spot {
        let is_carried = matches!(self.drag, Drag::Carry { .. })
            && workspace.panes.get(place.under.pane).is_some();
        if is_carried { place.under } else { Spot { pane: self.pressed.under.pane, ..place.held } }
    }

    /// Follows text that has scrolled under the pointer.
    pub fn refresh(&mut self, workspace: &mut Workspace) {
        self.drag(workspace, self.latest);
    }

    pub fn drag(&mut self, workspace: &mut Workspace, place: Place) {
        self.latest = place;
        let (from, to) = (self.pressed.pixel, place.pixel);
        self.has_moved |= (to.0 - from.0).abs().max((to.1 - from.1).abs()) >= DRAG_THRESHOLD;
        let Spot { pane, point } = self.spot(workspace, place);
        let due = self.scrolls_at.filter(|&(earlier, _)| earlier == pane);
        self.scrolls_at =
            self.pull(workspace, place).map(|_| due.unwrap_or((pane, Instant::now() + DWELL)));
        if self.has_moved {
            // Beyond the edge the mark grows with the scrolling, not with the pointer.
            // A carried mark stays where its outline can be seen.
            let size = workspace.panes[pane].viewport.size;
            let beyond = if let Drag::Carry { .. } = self.drag { -1.0 } else { 1.0 };
            let point = Point {
                row: point.row.clamp(0, size.rows as isize),
                x: point.x.clamp(0.0, size.columns as f32 + beyond),
            };
            self.follow(workspace, Spot { pane, point });
        }
    }

    /// How many rows and columns the pointer is past an edge that scrolls, if it is. Panes touch, so
    /// for a mark that can leave its own, their outermost cells count as past the edge.
    pub fn pull(&self, workspace: &Workspace, place: Place) -> Option<(isize, isize)> {
        let Spot { pane, point } = self.spot(workspace, place);
        let pull = workspace.panes[pane]
            .viewport
            .size
            .overshoot(point, usize::from(self.can_leave_pane(workspace)));
        (self.has_moved && pull != (0, 0)).then_some(pull)
    }

    fn can_leave_pane(&self, workspace: &Workspace) -> bool {
        matches!(self.drag, Drag::Carry { .. }) && workspace.panes.shown().len() > 1
    }

    pub fn linger(&mut self, workspace: &mut Workspace, place: Place) {
        let has_rested = self.scrolls_at.is_some_and(|(_, due)| due <= Instant::now());
        if let Some((rows, columns)) =
            self.pull(workspace, place).filter(|_| has_rested || !self.can_leave_pane(workspace))
        {
            let (pane, speed) = (self.spot(workspace, place).pane, |outside: isize| {
                outside + outside * outside.abs() / 4
            });
            workspace.scroll(pane, Scroll::Rows(speed(rows)));
            workspace.scroll(pane, Scroll::Columns(speed(columns)));
            self.scrolls_at = Some((pane, Instant::now() + CARRYING_STEP));
        }
        self.drag(workspace, place);
    }

    fn follow(&mut self, workspace: &mut Workspace, Spot { pane, point }: Spot) {
        let (at, layout) = (workspace.subject(pane), workspace.layout(pane));
        let (shape, anchor, hold) = match &mut self.drag {
            &mut Drag::Mark { shape, anchor, hold } => (shape, anchor, hold),
            &mut (Drag::BlockOrMenu(anchor) | Drag::BlockOrCursor(anchor)) => {
                (Shape::Block, anchor, Hold::Live)
            }
            Drag::Words(first) => {
                let word = word_at(&at, layout.cell_at(point));
                let (anchor, head) = if word.start < first.start {
                    (first.end, word.start)
                } else {
                    (first.start, word.end)
                };
                return workspace.edit(pane, |editing| editing.select_range(anchor..head));
            }
            Drag::Carry { grip, landing, .. } => {
                let source = workspace.subject(self.pressed.under.pane);
                *landing = source.mark.map(|mark| {
                    let edge = layout.edge_at(point, mark.region.shape());
                    let is_downward = source.id == at.id && edge.line >= source.chosen_lines().end;
                    let at = match mark.region.shape() {
                        Shape::Text => at.snapped(edge),
                        Shape::Block => Position { line: edge.line - *grip, ..edge },
                        Shape::Lines => Position::line_start(
                            (edge.line + usize::from(is_downward)).min(at.end_row()),
                        ),
                    };
                    Landing { pane, at, carried: mark.region }
                });
                return;
            }
        };
        let head = if shape == Shape::Lines {
            Position::line_start(layout.cell_at(point).line)
        } else {
            layout.edge_at(point, shape)
        };
        workspace.edit(pane, |editing| editing.select(shape, anchor, head, hold));
    }

    pub fn release(
        mut self,
        workspace: &mut Workspace,
        modifiers: Modifiers,
        place: Place,
    ) -> Ending {
        self.drag(workspace, place);
        let Spot { pane, point } = self.pressed.under;
        match self.drag {
            Drag::Carry { landing: Some(Landing { pane, at, .. }), copies, .. } => {
                let command =
                    if copies || modifiers.ctrl { Command::CopyHere } else { Command::Move };
                return Ending::Run(vec![
                    Command::Show.at(pane),
                    command(Some(at.into())).at(pane),
                ]);
            }
            Drag::Carry { copies: true, .. } | Drag::BlockOrCursor(_) if !self.has_moved => {
                self.toggle_cursor(workspace)
            }
            Drag::Carry { .. } => {
                click(workspace, pane, workspace.layout(pane).edge_at(point, Shape::Text))
            }
            Drag::BlockOrMenu(_) if !self.has_moved => {
                let (at, cell) = (workspace.subject(pane), workspace.layout(pane).cell_at(point));
                let is_live = at.has_marks() && at.held_mark.is_none();
                let replaces_mark =
                    is_live && self.pressed.control == Control::Text && at.is_marked(cell);
                if !at.has_marks() {
                    click(workspace, pane, cell);
                }
                return Ending::Menu(self.pressed.pixel, (!replaces_mark).then_some(cell));
            }
            _ => {}
        }
        Ending::Run(Vec::new())
    }

    /// The second click of a double click marks the word as well.
    fn toggle_cursor(&self, workspace: &mut Workspace) {
        let Spot { pane, point } = self.pressed.under;
        let layout = workspace.layout(pane);
        let (cell, edge) = (layout.cell_at(point), layout.edge_at(point, Shape::Text));
        let toggle = |at: Subject| match self.clicks {
            1 => cursors::toggle(at, at.cursor_at(at.snapped(edge)), &Progress::default()),
            _ => cursors::add(at, Caret::marking(word_at(&at, cell)), &Progress::default()),
        };
        let outcome = workspace.edit(pane, |editing| editing.run(toggle));
        outcome.unwrap_or_else(|error| workspace.env.warn(&error));
    }
}
