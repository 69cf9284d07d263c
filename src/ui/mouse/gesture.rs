//! What the mouse does to the text, from a press to its release.

use super::autoscroll::Autoscroll;
use super::carry::Carry;
use crate::base::Progress;
use crate::commands::Action;
use crate::document::DocumentView;
use crate::document::selecting::cursors;
use crate::document::selecting::motion::word_at;
use crate::layout::{Point, Scroll};
use crate::text::{ByteOffset, Caret, FieldPlace, Hold, Mark, Position, Region, Shape};
use crate::ui::input::{Button, Control, PanePoint, Place};
use crate::ui::panels::menus::Popup;
use crate::workspace::{PaneId, Workspace};
use std::ops::Range;
use std::time::{Duration, Instant};

/// A press becomes a drag after this many pixels, so that an unsteady click stays a click.
const DRAG_THRESHOLD: i32 = 4;
/// A mark on its way to another pane crosses edges, and must rest on one before that scrolls.
const DWELL: Duration = Duration::from_millis(300);

pub struct Gesture {
    pub button: Button,
    clicks: u8,
    pressed: Place,
    latest: Place,
    has_moved: bool,
    drag: Drag,
    /// The pane on whose edge the pointer is, and when a carried mark may begin to scroll it.
    scrolls_at: Option<(PaneId, Instant)>,
    autoscroll: Autoscroll,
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
    /// In a table it marks fields. With the right button it is the menu, if it does not move.
    Fields(FieldPlace),
    Columns(usize),
    /// The right button on the header of a column that is marked.
    Menu,
    /// The left button with Ctrl: a block if it moves, and one cursor more or less if not.
    BlockOrCursor(Position),
    Carry(Carry),
}

/// What a release leaves to do.
pub enum AfterRelease {
    Run(Vec<Action>),
    /// A menu opens at this pixel.
    Menu((i32, i32), Popup),
}

/// Whether a press here would pick up the mark.
pub fn is_over_mark(
    workspace: &Workspace,
    Place { control, under: PanePoint { pane, point }, .. }: Place,
) -> bool {
    let is_marked = || workspace.view(pane).is_marked(workspace.layout(pane).cell_at(point));
    let is_columns = || workspace.view(pane).marked_fields().is_some_and(|it| it.lines.is_none());
    workspace.panes.get(pane).is_some()
        && (control == Control::Text || (control == Control::Header && is_columns()))
        && workspace.view(pane).mark.is_some()
        && workspace.view(pane).acting_carets().is_none()
        && is_marked()
}

fn click(workspace: &mut Workspace, pane: PaneId, position: Position) {
    workspace.edit(pane, |editing| {
        editing.put_mark(editing.mark().filter(|mark| mark.hold == Hold::Pinned));
        editing.set_cursor(editing.document.snapped(position));
        editing.note_click(position);
    });
}

fn mark_fields(workspace: &mut Workspace, pane: PaneId, region: Region, cursor: FieldPlace) {
    workspace.edit(pane, |editing| {
        let line = cursor.line.min(editing.document.end_row() - 1);
        editing.set_mark(region, Hold::Live);
        editing.set_cursor(editing.document.position_of_field(FieldPlace { line, ..cursor }));
    });
}

impl Gesture {
    /// For the left or the right button.
    pub fn press(workspace: &mut Workspace, button: Button, clicks: u8, place: Place) -> Self {
        let modifiers = place.modifiers;
        let PanePoint { pane, point } = place.under;
        let shape = match place.control {
            Control::Gutter => Shape::Lines,
            _ if modifiers.ctrl || modifiers.alt => Shape::Block,
            _ if clicks >= 3 => Shape::Lines,
            _ => Shape::Text,
        };
        let view = workspace.view(pane);
        let layout = workspace.layout(pane);
        let cell = layout.cell_at(point);
        let edge = layout.edge_at(point, shape);
        let field = layout.field_at(point, false);
        let is_on_header = place.control == Control::Header;
        let drag = match view.mark {
            _ if is_on_header && button == Button::Right && is_over_mark(workspace, place) => {
                Drag::Menu
            }
            _ if is_on_header && button == Button::Right => Drag::Columns(field.column),
            _ if button == Button::Right && layout.is_aligned() => Drag::Fields(field),
            _ if button == Button::Right => Drag::BlockOrMenu(layout.edge_at(point, Shape::Block)),
            Some(Mark { region: Region::Columns { anchor, .. }, .. }) if modifiers.shift => {
                Drag::Columns(anchor)
            }
            Some(Mark { region: Region::Fields { anchor, .. }, .. }) if modifiers.shift => {
                Drag::Fields(anchor)
            }
            _ if is_on_header && clicks == 1 && !is_over_mark(workspace, place) => {
                Drag::Columns(field.column)
            }
            Some(mark) if modifiers.shift => {
                let hold = if mark.hold == Hold::Pinned { Hold::Pinned } else { Hold::Live };
                Drag::Mark { shape: mark.region.shape(), anchor: view.anchor_of(mark.region), hold }
            }
            None if modifiers.shift => Drag::Mark { shape, anchor: view.cursor, hold: Hold::Live },
            _ if clicks == 2 && shape == Shape::Text => {
                // The first click has opened a field, and right-to-left text may have moved under the pointer.
                let has_moved = layout.is_aligned()
                    && encoding_rs::mem::is_utf8_bidi(
                        &view.text().bytes(word_at(&view, view.cursor)),
                    )
                    && view.cursor.line == cell.line;
                Drag::Words(word_at(&view, if has_moved { view.cursor } else { cell }))
            }
            _ if clicks == 1 && !modifiers.alt && is_over_mark(workspace, place) => {
                Drag::Carry(Carry::pick_up(workspace, place))
            }
            _ if modifiers.ctrl && !modifiers.alt && shape == Shape::Block => {
                Drag::BlockOrCursor(edge)
            }
            _ => {
                click(workspace, pane, edge);
                Drag::Mark { shape, anchor: edge, hold: Hold::Live }
            }
        };
        let marks_at_once = matches!(drag, Drag::Words(_) | Drag::Columns(_))
            || (button == Button::Left && (modifiers.shift || shape == Shape::Lines));
        let mut gesture = Self {
            button,
            clicks,
            pressed: place,
            latest: place,
            has_moved: false,
            drag,
            scrolls_at: None,
            autoscroll: Autoscroll::default(),
        };
        if marks_at_once {
            gesture.follow(workspace, place.under);
        }
        gesture
    }

    /// Whether something else has taken the keyboard to another pane, or has closed the gesture's own.
    pub fn is_overtaken(&self, workspace: &Workspace) -> bool {
        let own = self.pressed.under.pane;
        let front = self.carry().map_or(own, |carry| carry.front);
        workspace.panes.focused() != front || workspace.panes.get(own).is_none()
    }

    pub fn carry(&self) -> Option<&Carry> {
        if let Drag::Carry(carry) = &self.drag { Some(carry) } else { None }
    }

    /// A carried mark goes from pane to pane. Any other drag stays in its own.
    fn spot(&self, workspace: &Workspace, place: Place) -> PanePoint {
        let is_carried = self.carry().is_some() && workspace.panes.get(place.under.pane).is_some();
        if is_carried {
            place.under
        } else {
            PanePoint { pane: self.pressed.under.pane, ..place.held }
        }
    }

    /// Follows text that has scrolled under the pointer.
    pub fn refresh(&mut self, workspace: &mut Workspace) {
        self.drag(workspace, self.latest);
    }

    pub fn drag(&mut self, workspace: &mut Workspace, place: Place) {
        self.latest = place;
        let from = self.pressed.pixel;
        let to = place.pixel;
        // A slip must not cost the cursors that have been clicked so far.
        let threshold = DRAG_THRESHOLD * if let Drag::BlockOrCursor(_) = self.drag { 2 } else { 1 };
        self.has_moved |= (to.0 - from.0).abs().max((to.1 - from.1).abs()) >= threshold;
        let PanePoint { pane, point } = self.spot(workspace, place);
        let due = self.scrolls_at.filter(|&(earlier, _)| earlier == pane);
        if due.is_none() {
            self.autoscroll = Autoscroll::default();
        }
        self.scrolls_at =
            self.pull(workspace, place).map(|_| due.unwrap_or((pane, Instant::now() + DWELL)));
        if self.has_moved {
            // Beyond the edge the mark grows with the scrolling, not with the pointer.
            // A carried mark stays where its outline can be seen.
            let size = workspace.panes[pane].viewport.size;
            let beyond = if self.carry().is_some() { -1.0 } else { 1.0 };
            let point = Point {
                row: point.row.clamp(0, size.rows as isize),
                x: point.x.clamp(0.0, size.columns as f32 + beyond),
            };
            self.follow(workspace, PanePoint { pane, point });
        }
    }

    /// How many rows and columns the pointer is past an edge that scrolls, if it is. Panes touch, so
    /// for a mark that can leave its own, their outermost cells count as past the edge.
    fn pull(&self, workspace: &Workspace, place: Place) -> Option<(isize, isize)> {
        let PanePoint { pane, point } = self.spot(workspace, place);
        let pull = workspace.panes[pane]
            .viewport
            .size
            .overshoot(point, usize::from(self.can_leave_pane(workspace)));
        (self.has_moved && pull != (0, 0) && !self.is_resting_on_tab()).then_some(pull)
    }

    fn is_resting_on_tab(&self) -> bool {
        self.carry().is_some_and(Carry::is_resting_on_tab)
    }

    /// Whether anything will happen if the pointer stays where it is.
    pub fn acts_at_rest(&self, workspace: &Workspace, place: Place) -> bool {
        self.is_resting_on_tab() || self.pull(workspace, place).is_some()
    }

    fn can_leave_pane(&self, workspace: &Workspace) -> bool {
        self.carry().is_some() && workspace.panes.shown().len() > 1
    }

    pub fn linger(&mut self, workspace: &mut Workspace, place: Place) {
        let has_rested = self.scrolls_at.is_some_and(|(_, due)| due <= Instant::now());
        if let Some(pull) = self.pull(workspace, place)
            && (has_rested || !self.can_leave_pane(workspace))
        {
            let pane = self.spot(workspace, place).pane;
            let [rows, columns] = self.autoscroll.tick(pull);
            workspace.scroll(pane, Scroll::Rows(rows));
            workspace.scroll(pane, Scroll::Columns(columns));
        }
        self.drag(workspace, place);
        if let Drag::Carry(carry) = &mut self.drag {
            carry.show_tab_if_rested(workspace);
        }
    }

    fn follow(&mut self, workspace: &mut Workspace, spot: PanePoint) {
        let PanePoint { pane, point } = spot;
        let view = workspace.view(pane);
        let layout = workspace.layout(pane);
        let is_in_header = self.pressed.control == Control::Header;
        let layout = if is_in_header || !self.has_moved { layout } else { layout.for_dragging() };
        let (shape, anchor, hold) = match &mut self.drag {
            &mut Drag::Mark { shape, anchor, hold } => (shape, anchor, hold),
            &mut (Drag::BlockOrMenu(anchor) | Drag::BlockOrCursor(anchor)) => {
                (Shape::Block, anchor, Hold::Live)
            }
            Drag::Menu => return,
            &mut Drag::Fields(anchor) => {
                let head = layout.field_at(point, false);
                return mark_fields(workspace, pane, Region::Fields { anchor, head }, head);
            }
            &mut Drag::Columns(anchor) => {
                // The cursor goes where it needs no scrolling, so that commands do not scroll either.
                let row = self.pressed.under.point.row + isize::from(is_in_header);
                let head = layout.field_at(Point { row, ..point }, false);
                return mark_fields(
                    workspace,
                    pane,
                    Region::Columns { anchor, head: head.column },
                    head,
                );
            }
            Drag::Words(first) => {
                let word = word_at(&view, layout.cell_at(point));
                let (anchor, head) = if word.start < first.start {
                    (first.end, word.start)
                } else {
                    (first.start, word.end)
                };
                workspace.searches.marked_word = Some((view.id, view.revision(), first.clone()));
                return workspace.edit(pane, |editing| editing.select_range(anchor..head));
            }
            Drag::Carry(carry) => return carry.follow(workspace, self.latest, spot),
        };
        let (anchor, head) = match shape {
            Shape::Lines => (anchor, Position::line_start(layout.cell_at(point).line)),
            Shape::Block => layout.block_between(anchor, point),
            _ => (anchor, layout.edge_at(point, shape)),
        };
        workspace.edit(pane, |editing| {
            editing.select(shape, anchor, head, hold);
            // An unsteady click past a line's end marks nothing, and is still a click.
            if editing.mark().is_none() {
                editing.note_click(head);
            }
        });
    }

    pub fn release(mut self, workspace: &mut Workspace, place: Place) -> AfterRelease {
        self.drag(workspace, place);
        let PanePoint { pane, point } = self.pressed.under;
        match self.drag {
            Drag::Carry(carry) if self.has_moved => {
                return AfterRelease::Run(carry.release(workspace));
            }
            Drag::Carry(Carry { began_with_ctrl: true, .. }) | Drag::BlockOrCursor(_)
                if !self.has_moved =>
            {
                self.toggle_cursor(workspace)
            }
            Drag::Carry(_) if self.pressed.control == Control::Header => {
                self.drag = Drag::Columns(workspace.layout(pane).field_at(point, false).column);
                self.follow(workspace, self.pressed.under);
            }
            Drag::Columns(_) | Drag::Menu if self.button == Button::Right && !self.has_moved => {
                return AfterRelease::Menu(self.pressed.pixel, Popup::Header);
            }
            Drag::Carry(_) => {
                click(workspace, pane, workspace.layout(pane).edge_at(point, Shape::Text))
            }
            Drag::BlockOrMenu(_) | Drag::Fields(_)
                if self.button == Button::Right && !self.has_moved =>
            {
                let view = workspace.view(pane);
                let cell = workspace.layout(pane).cell_at(point);
                let is_live = view.has_marks() && view.held_mark.is_none();
                let replaces_mark =
                    is_live && self.pressed.control == Control::Text && view.is_marked(cell);
                if !view.has_marks() {
                    click(workspace, pane, cell);
                }
                return AfterRelease::Menu(
                    self.pressed.pixel,
                    Popup::Context((!replaces_mark).then_some(cell)),
                );
            }
            _ => {}
        }
        AfterRelease::Run(Vec::new())
    }

    /// The second click of a double click marks the word as well.
    fn toggle_cursor(&self, workspace: &mut Workspace) {
        let PanePoint { pane, point } = self.pressed.under;
        let layout = workspace.layout(pane);
        let cell = layout.cell_at(point);
        let edge = layout.edge_at(point, Shape::Text);
        let toggle = |view: DocumentView| match self.clicks {
            1 => cursors::toggle(view, view.cursor_at(view.snapped(edge)), &Progress::default()),
            _ => cursors::add(view, Caret::marking(word_at(&view, cell)), &Progress::default()),
        };
        let outcome = workspace.edit(pane, |editing| editing.run(toggle));
        outcome.unwrap_or_else(|error| workspace.env.warn(&error));
    }
}
