//! A mark that is being dragged: where it would land, and the tab that it rests on.

use crate::commands::{Action, Command, MarkDrop};
use crate::document::{BlockDrop, Placement, Transfer};
use crate::layout::Layout;
use crate::text::{Block, ByteOffset, FieldPlace, Position, Region, Shape};
use crate::ui::input::{Control, PanePoint, Place};
use crate::workspace::{BufferId, PaneId, Workspace};
use std::time::{Duration, Instant};

/// A mark must rest on a tab this long to bring it forward, since it crosses the tabs to scroll up.
const TAB_DWELL: Duration = Duration::from_millis(500);

/// Where a carried mark would go, or the context menu would paste.
#[derive(Clone, Copy)]
pub struct DropPlace {
    pub pane: PaneId,
    pub at: Position,
    /// It gives the outline its shape and size.
    pub carried: Region,
    /// For fields that go into a table.
    pub field: Option<FieldPlace>,
}

impl DropPlace {
    /// Another program's clip is not known until it is pasted, and counts as text.
    pub(in crate::ui) fn of_paste(
        workspace: &Workspace,
        at: Position,
        placement: Placement,
    ) -> Self {
        let clip = workspace.clipboard.own_clip();
        let carried = match (placement, clip.map(|it| (it.shape, it))) {
            (Placement::AsLines, _) | (Placement::AtCursor, Some((Shape::Lines, _))) => {
                Region::lines(at.line..at.line + 1)
            }
            (Placement::AsBlock, Some((_, clip))) | (_, Some((Shape::Block, clip))) => {
                Block::at(at, clip.text.line_count().max(1), clip.width).region()
            }
            _ => Region::text(ByteOffset(0)..ByteOffset(0)),
        };
        Self { pane: workspace.panes.focused(), at, carried, field: None }
    }
}

/// How far from its corner a mark is held, in rows that are shown, and in a block's cells or a table's fields.
#[derive(Clone, Copy)]
struct Grip {
    rows: usize,
    columns: usize,
}

pub struct Carry {
    source: PaneId,
    /// The pane that has the keyboard. It is the source, until a tab has been brought forward.
    pub front: PaneId,
    grip: Grip,
    pub began_with_ctrl: bool,
    transfer: Transfer,
    /// `None` until the mark has moved, and while it is outside every pane.
    pub landing: Option<DropPlace>,
    /// The other file whose tab the pointer is on, and since when.
    resting: Option<(BufferId, Instant)>,
}

impl Carry {
    pub fn pick_up(workspace: &Workspace, place: Place) -> Self {
        let PanePoint { pane, point } = place.under;
        let view = workspace.view(pane);
        let layout = workspace.layout(pane);
        let cell = layout.cell_at(point);
        let lines_above = view.chosen_lines().start..cell.line;
        let rows = match view.shown {
            Some(shown) => shown.count_in(&lines_above),
            None => lines_above.end - lines_above.start,
        };
        let columns = match (view.mark.and_then(|mark| mark.region.block()), view.marked_fields()) {
            (Some(block), _) => cell.column - block.columns.start,
            (_, Some(fields)) => {
                layout.field_at(point, false).column.saturating_sub(fields.columns.start)
            }
            _ => 0,
        };
        Self {
            source: pane,
            front: pane,
            grip: Grip { rows, columns },
            began_with_ctrl: place.modifiers.ctrl,
            transfer: Transfer::Move,
            landing: None,
            resting: None,
        }
    }

    /// `spot` is the nearest that is in view to where the pointer is.
    pub fn follow(&mut self, workspace: &Workspace, place: Place, spot: PanePoint) {
        let copies = self.began_with_ctrl || place.modifiers.ctrl;
        self.transfer = if copies { Transfer::Copy } else { Transfer::Move };
        self.landing = if place.is_in_pane { self.landing_at(workspace, spot) } else { None };
        let tab = other_tab_at(workspace, place);
        if tab != self.resting.map(|(buffer, _)| buffer) {
            self.resting = tab.map(|buffer| (buffer, Instant::now()));
        }
    }

    pub fn is_resting_on_tab(&self) -> bool {
        self.resting.is_some()
    }

    pub fn show_tab_if_rested(&mut self, workspace: &mut Workspace) {
        let Some((buffer, _)) = self.resting.take_if(|(_, since)| since.elapsed() >= TAB_DWELL)
        else {
            return;
        };
        if workspace.index_of(buffer).is_some() {
            self.front = workspace.show(buffer);
        }
    }

    /// What a release would do now, and in which pane.
    pub fn pending_drop(&self) -> Option<(PaneId, MarkDrop)> {
        let DropPlace { pane, at, .. } = self.landing?;
        Some((pane, MarkDrop { source: self.source, to: at, transfer: self.transfer }))
    }

    pub fn release(&self, workspace: &mut Workspace) -> Vec<Action> {
        let Some((pane, drop)) = self.pending_drop() else {
            self.cancel(workspace);
            return Vec::new();
        };
        vec![Command::Show.at(pane), Command::Drop(drop).at(pane)]
    }

    /// Goes back to the file that the mark is in.
    pub fn cancel(&self, workspace: &mut Workspace) {
        workspace.focus(self.source);
    }

    fn landing_at(&self, workspace: &Workspace, spot: PanePoint) -> Option<DropPlace> {
        let PanePoint { pane, point } = spot;
        let source = workspace.view(self.source);
        let target = workspace.view(pane);
        let layout = workspace.layout(pane);
        let mut carried = source.mark?.region;
        let is_columns = matches!(carried, Region::Columns { .. });
        let layout = if is_columns { layout } else { layout.for_dragging() };
        let edge = layout.edge_at(point, carried.shape());
        let mut field = None;
        let at = match carried.shape() {
            Shape::Fields if layout.is_aligned() => {
                let corner = self.field_corner(&layout, spot, carried);
                field = Some(corner);
                target.position_of_field(corner)
            }
            Shape::Fields | Shape::Text => target.snapped(edge),
            Shape::Block => {
                let column = layout.cell_at(point).column - self.grip.columns;
                let corner = Position::new(layout.line_above(point, self.grip.rows), column);
                carried = BlockDrop::new(source, target, corner, self.transfer)?.landed().region();
                corner
            }
            Shape::Lines => {
                let is_downward = source.id == target.id && edge.line >= source.chosen_lines().end;
                Position::line_start((edge.line + usize::from(is_downward)).min(target.end_row()))
            }
        };
        Some(DropPlace { pane, at, carried, field })
    }

    /// Whole columns go in between two others. A range of fields stays under the pointer.
    fn field_corner(&self, layout: &Layout, spot: PanePoint, carried: Region) -> FieldPlace {
        if let Region::Columns { .. } = carried {
            let FieldPlace { line, column } = layout.field_at(spot.point, true);
            return FieldPlace { line: line.min(layout.end_row() - 1), column };
        }
        let under = layout.field_at(spot.point, false);
        let line = match self.grip.rows {
            0 => under.line,
            rows => layout.line_above(spot.point, rows),
        };
        FieldPlace { line, column: under.column.saturating_sub(self.grip.columns) }
    }
}

/// The file whose tab the pointer is on, unless that is in front already.
fn other_tab_at(workspace: &Workspace, place: Place) -> Option<BufferId> {
    let (Control::Tab(index) | Control::CloseTab(index)) = place.control else { return None };
    let buffer = workspace.buffers.get(index)?.id();
    (buffer != workspace.panes[workspace.panes.focused()].buffer).then_some(buffer)
}
