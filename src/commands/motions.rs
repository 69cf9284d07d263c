//! Moving the cursor or the view.

use super::command::{Scrolling, Way};
use super::outcome::{DONE, Outcome, Plan};
use crate::base::Result;
use crate::document::search::Direction;
use crate::document::{Motion, brackets, motion};
use crate::layout::{Layout, Scroll};
use crate::text::{Column, LineNo, Position, Shape};
use crate::workspace::{PaneId, Workspace};

pub fn travel(
    workspace: &mut Workspace,
    pane: PaneId,
    way: Way,
    selecting: Option<Shape>,
) -> Result<Outcome> {
    workspace.searches.stepper = None;
    // Rows and pages are counted from the cursor here, before the document sees the motion.
    if selecting == Some(Shape::Text) {
        workspace.edit(pane, motion::go_to_head);
    }
    let (at, viewport, goal) = (
        workspace.subject(pane),
        workspace.panes[pane].viewport,
        workspace.panes[pane].selections.goal,
    );
    let page = viewport.size.rows.saturating_sub(1).max(1) as isize;
    // A block grows by lines, however they are wrapped.
    let is_block =
        selecting == Some(Shape::Block) || (selecting.is_some() && at.live_block().is_some());
    let by_rows = |rows| {
        Layout::new(&at, viewport.with_wrap(viewport.wraps() && !is_block))
            .vertical_motion(at.cursor, goal, rows)
    };
    let to_line = |line, goal| Motion::Vertical { to: Position::new(line, Column(goal)), goal };
    let motion = match way {
        Way::InText(motion) => motion,
        Way::Rows(rows) => by_rows(rows),
        Way::Pages(pages) => by_rows(pages * page),
        Way::FirstLine => to_line(LineNo(0), goal.unwrap_or(at.cursor.column.0)),
        Way::LastLine => to_line(at.end_row() - 1, goal.unwrap_or(at.cursor.column.0)),
        Way::EndRow => to_line(at.end_row(), 0),
    };
    if let Way::Pages(pages) = way {
        workspace.scroll(pane, Scroll::Rows(pages * page));
    }
    workspace.edit(pane, |editing| motion::move_cursor(editing, motion, selecting));
    DONE
}

pub fn goto(workspace: &mut Workspace, pane: PaneId, position: Position) -> Result<Outcome> {
    workspace.searches.stepper = None;
    workspace.edit(pane, |editing| editing.jump(position));
    DONE
}

pub fn go_to_stop(
    workspace: &mut Workspace,
    pane: PaneId,
    direction: Direction,
) -> Result<Outcome> {
    let at = workspace.subject(pane);
    let column = match direction {
        Direction::Forward => at.style.tabs.next_stop(at.cursor.column),
        Direction::Backward => at.style.tabs.previous_stop(at.cursor.column),
    };
    let stop = Position { column, ..at.cursor };
    workspace.edit(pane, |editing| editing.jump(stop));
    DONE
}

pub fn match_bracket(plan: Plan) -> Result<Outcome> {
    plan.edit(|editing, progress| {
        let pair = brackets::bracket_pair(editing.subject(), usize::MAX, progress)?;
        let [_, partner] = pair.ok_or("There is no paired bracket at the cursor")?;
        editing.jump(editing.document.position_at(partner));
        Ok(())
    })
}

pub fn scroll(workspace: &mut Workspace, pane: PaneId, scrolling: Scrolling) -> Result<Outcome> {
    let (layout, cursor) = (workspace.layout(pane), workspace.subject(pane).cursor);
    let scrolled = match scrolling {
        Scrolling::Rows(rows) => layout.scrolled(Scroll::Rows(rows), cursor),
        Scrolling::CursorToTop => layout.aligning(cursor, 0),
        Scrolling::CursorToBottom => {
            layout.aligning(cursor, workspace.panes[pane].viewport.size.rows - 1)
        }
    };
    workspace.set_viewport(pane, scrolled);
    DONE
}
