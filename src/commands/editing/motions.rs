//! Moving the cursor or the view.

use crate::base::{Progress, Result};
use crate::commands::command::{Scrolling, Way};
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::operations::code::brackets;
use crate::document::search::Direction;
use crate::document::selecting::{cursors, motion};
use crate::document::{DocumentView, Motion, Site};
use crate::layout::{Layout, Scroll};
use crate::text::{Hold, LineNo, Position, Region, Shape};
use crate::workspace::{PaneId, Workspace};

pub fn travel(
    workspace: &mut Workspace,
    pane: PaneId,
    way: Way,
    selecting: Option<Shape>,
) -> Result<Outcome> {
    workspace.searches.stepper = None;
    let view = workspace.view(pane);
    let viewport = workspace.panes[pane].viewport;
    // An edit on many lines must not depend on where the window happens to wrap each of them.
    let has_many_rows =
        selecting == Some(Shape::Block) || view.live_block().is_some() || view.carets.is_some();
    let keeps_to_rows = viewport.wraps() && !has_many_rows;
    let way = if keeps_to_rows { way } else { way.plain() };
    if selecting == Some(Shape::Block) && workspace.layout(pane).is_aligned() {
        return extend_fields(workspace, pane, way);
    }
    let splits_block = workspace.env.is_window() && leaves_block(view, way, selecting);
    let is_at_each = splits_block || (view.carets.is_some() && selecting != Some(Shape::Block));
    // A block grows by lines, however they are wrapped or ordered.
    let is_block =
        selecting == Some(Shape::Block) || (selecting.is_some() && view.live_block().is_some());
    let goes_by_lines = is_block || matches!(way, Way::Lines(_));
    let viewport = viewport.with_wrap(viewport.wraps() && !goes_by_lines);
    let viewport = viewport.with_reordering(workspace.env.is_window() && !is_block);
    let plan = Plan(
        pane,
        "Moving",
        if splits_block { view.cost_of_rows() } else { view.cost_of_carets() },
    );
    if let Way::Pages(pages) = way {
        workspace.scroll(pane, Scroll::Rows(pages * workspace.layout(pane).page()));
    }
    // A column that is held is in view already, but Home is also the way back to its neighbours.
    if matches!(way, Way::InText(Motion::Home)) && workspace.layout(pane).is_aligned() {
        workspace.scroll(pane, Scroll::Horizontally(0.0));
    }
    if is_at_each {
        return plan.apply(move |view, progress| {
            let carets = cursors::all(view, progress)?;
            let layout = Layout::new(view, viewport);
            motion::move_carets(view, &carets, selecting.is_some(), progress, |site| {
                Ok(motion_of(way, &layout, site.cursor(), site.caret.goal))
            })
        });
    }
    Plan(pane, "Moving", cost_of_measuring(workspace.view(pane), way)).edit(move |editing, _| {
        // Rows and pages are counted from the cursor here, before the document sees the motion.
        if selecting == Some(Shape::Text) {
            motion::go_to_head(editing);
        }
        let view = editing.view();
        let goal = editing.selections.goal;
        let motion = motion_of(way, &Layout::new(view, viewport), view.cursor, goal);
        motion::move_cursor(editing, motion, selecting);
        Ok(())
    })
}

/// Where a table is aligned, a block of the file's cells would lie all over it. So the keys mark fields.
fn extend_fields(workspace: &mut Workspace, pane: PaneId, way: Way) -> Result<Outcome> {
    let view = workspace.view(pane);
    let layout = workspace.layout(pane);
    let table = view.reader()?.table;
    let here = view.field_at(view.cursor);
    let (anchor, mut head) = match view.live_mark().map(|mark| mark.region) {
        Some(Region::Fields { anchor, head }) => (anchor, head),
        _ => (here, here),
    };
    match motion_of(way, &layout, Position::line_start(head.line), None) {
        Motion::Vertical { to, .. } => head.line = to.line.min(view.end_row() - 1).max(table.first),
        Motion::Left | Motion::WordLeft => head.column = head.column.saturating_sub(1),
        Motion::Right | Motion::WordRight => head.column = (head.column + 1).min(table.fields - 1),
        Motion::Home | Motion::Top => head.column = 0,
        _ => head.column = table.fields - 1,
    }
    workspace.edit(pane, |editing| {
        editing.set_mark(Region::Fields { anchor, head }, Hold::Live);
        editing.set_cursor(editing.document.position_of_field(head));
    });
    DONE
}

/// Going to the end of a line measures all of it, the first time.
fn cost_of_measuring(view: DocumentView, way: Way) -> usize {
    let line = match way.plain() {
        Way::InText(Motion::End) => view.cursor.line,
        Way::InText(Motion::TextEnd) => view.end_row() - 1,
        Way::InText(Motion::Left | Motion::WordLeft) if view.cursor.column.0 == 0 => {
            view.cursor.line - 1
        }
        _ => return 0,
    };
    view.text().line_start(line + 1) - view.text().line_start(line)
}

/// Whether the rows of a live block go their own ways, and so become cursors. Shift with Left or
/// Right keeps it a rectangle.
fn leaves_block(view: DocumentView, way: Way, selecting: Option<Shape>) -> bool {
    let has_rows = view.live_block().is_some_and(|block| block.rows() > 1);
    match way {
        Way::InText(Motion::Left | Motion::Right) => has_rows && selecting.is_none(),
        Way::InText(Motion::Home | Motion::End | Motion::WordLeft | Motion::WordRight) => {
            has_rows && selecting != Some(Shape::Block)
        }
        _ => false,
    }
}

fn motion_of(way: Way, layout: &Layout, cursor: Position, goal: Option<usize>) -> Motion {
    match way {
        Way::InText(motion) => motion,
        Way::RowStart => layout.motion_to_row_start(cursor),
        Way::RowEnd => layout.motion_to_row_end(cursor),
        Way::Rows(rows) | Way::Lines(rows) => layout.vertical_motion(cursor, goal, rows),
        Way::Pages(pages) => layout.vertical_motion(cursor, goal, pages * layout.page()),
        Way::FirstLine => layout.motion_to_line(cursor, goal, LineNo(0)),
        Way::LastLine => layout.motion_to_line(cursor, goal, layout.end_row()),
        Way::EndRow => Motion::Vertical { to: Position::line_start(layout.end_row()), goal: 0 },
    }
}

pub fn goto(workspace: &mut Workspace, pane: PaneId, position: Position) -> Result<Outcome> {
    workspace.searches.stepper = None;
    workspace.edit(pane, |editing| editing.jump(position));
    DONE
}

pub fn go_to_stop(view: DocumentView, pane: PaneId, direction: Direction) -> Result<Outcome> {
    jump_each(Plan(pane, "Moving", view.cost_of_carets()), move |site, _| {
        let cursor = site.cursor();
        let column = match direction {
            Direction::Forward => site.style.tabs.next_stop(cursor.column),
            Direction::Backward => site.style.tabs.previous_stop(cursor.column),
        };
        Ok(Position { column, ..cursor })
    })
}

/// Of several cursors, one that is at no bracket stays where it is.
pub fn match_bracket(view: DocumentView, pane: PaneId, minds_code: bool) -> Result<Outcome> {
    let is_alone = view.carets.is_none();
    jump_each(
        Plan(pane, "Matching", view.text().len().saturating_mul(view.cursor_count())),
        move |site, progress| {
            let here = site.caret.cursor.offset;
            // Code is read from the top, which is too far to go for each of many cursors.
            let reach = if is_alone { usize::MAX } else { 64 << 10 };
            let pair = match minds_code {
                true => brackets::bracket_pair_in_code(site, here, reach, progress)?,
                false => brackets::bracket_pair(site.text(), here, usize::MAX, progress)?,
            };
            match pair {
                Some([_, partner]) => Ok(site.ruler.position_of(partner.into())),
                None if is_alone => Err("There is no paired bracket at the cursor".into()),
                None => Ok(site.cursor()),
            }
        },
    )
}

pub fn jump_each(
    plan: Plan,
    target: impl Fn(&mut Site, &Progress) -> Result<Position> + Send + 'static,
) -> Result<Outcome> {
    plan.edit(move |editing, progress| {
        let view = editing.view();
        let Some(carets) = view.carets else {
            let found = target(&mut Site::of(view), progress)?;
            editing.jump(found);
            return Ok(());
        };
        editing.apply(motion::move_carets(view, carets, false, progress, |site| {
            target(site, progress).map(Motion::To)
        })?)
    })
}

pub fn scroll(workspace: &mut Workspace, pane: PaneId, scrolling: Scrolling) -> Result<Outcome> {
    let layout = workspace.layout(pane);
    let cursor = workspace.view(pane).cursor;
    let scrolled = match scrolling {
        Scrolling::Rows(rows) => layout.scrolled(Scroll::Rows(rows)),
        Scrolling::CursorToTop => layout.starting_at(cursor),
        Scrolling::CursorToBottom => {
            layout.aligning(cursor, workspace.panes[pane].viewport.size.rows - 1)
        }
    };
    workspace.set_viewport(pane, scrolled);
    DONE
}
