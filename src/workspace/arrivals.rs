//! How a pane takes in text that arrives at the end of its buffer.
//!
//! New lines are hidden from a filter until a job has judged them. A view that is at the end of a
//! followed file stays there.

use super::buffer::{Buffer, BufferId};
use super::jobs::LIGHT;
use super::panes::PaneId;
use super::state::Workspace;
use crate::document::filter::{cost_of_filtering, lines_shown, lines_spanned};
use crate::layout::Scroll;
use crate::text::{ByteOffset, LineNo, Position};

/// Where a text ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct TextEnd {
    offset: ByteOffset,
    end_row: LineNo,
    is_open: bool,
    is_trickling: bool,
}

impl TextEnd {
    pub fn of(buffer: &Buffer) -> Self {
        let document = &buffer.document;
        Self {
            offset: document.text().end(),
            end_row: document.end_row(),
            is_open: document.has_open_end(),
            is_trickling: buffer.is_trickling(),
        }
    }
}

/// For the panes of a buffer whose text has grown since `before`.
pub(super) fn follow_growth(workspace: &mut Workspace, buffer: BufferId, before: TextEnd) {
    for id in workspace.panes.all_of(buffer) {
        let end = workspace.buffer(id).document.text().end();
        // A pipe may give a backlog before it turns out to be slow.
        let is_untouched = workspace.view(id).offset().0 == 0
            && workspace.layout(id).top_line().0 == 0
            && !workspace.buffer(id).is_modified();
        let begins = is_untouched && !before.is_trickling && workspace.buffer(id).is_trickling();
        let pane = &mut workspace.panes[id];
        pane.selections.keep_end_row(end);
        if pane.rules.is_empty() && begins {
            keep_to_end(workspace, id, LineNo(0), ByteOffset(0));
        } else if pane.rules.is_empty() {
            keep_to_end(workspace, id, before.end_row - 1, before.offset);
        } else {
            pane.pending_filter
                .rejudged
                .get_or_insert(usize::from(before.is_open) + lines_spanned(&pane.rules));
        }
    }
}

/// Has the filters of a buffer judge all its lines again.
pub fn refilter(workspace: &mut Workspace, buffer: BufferId) {
    for pane in workspace.panes.iter_mut().filter(|it| it.buffer == buffer && !it.rules.is_empty())
    {
        pane.pending_filter.rejudged = Some(usize::MAX);
    }
    (workspace.env.jobs.wake)();
}

/// Takes in the lines that a pane's filter has judged, and hands it more. Returns whether there were any.
pub(super) fn poll_filter(workspace: &mut Workspace, id: PaneId) -> bool {
    let view = workspace.view(id);
    let pane = &workspace.panes[id];
    let (Some(shown), None, Some(rejudged)) =
        (view.shown, &pane.pending_filter.job, pane.pending_filter.rejudged)
    else {
        return take_judged(workspace, id);
    };
    let first = shown.end().min(view.end_row()) - rejudged;
    let cost = cost_of_filtering(&pane.rules, view.text().end() - view.text().line_start(first));
    let frozen = view.freeze();
    let rules = pane.rules.clone();
    let earlier = shown.clone();
    // Copying the bits of the other lines takes time too.
    let job = workspace.env.jobs.start_if_heavy(
        cost.max(view.end_row().0 / 8).min(LIGHT),
        move |progress| {
            lines_shown(frozen.view(), &rules, first..frozen.view().end_row(), progress)
        },
    );
    let pending_filter = &mut workspace.panes[id].pending_filter;
    (pending_filter.job, pending_filter.rejudged) = (Some((job, earlier, rejudged)), None);
    take_judged(workspace, id)
}

fn take_judged(workspace: &mut Workspace, id: PaneId) -> bool {
    let is_filtered = workspace.view(id).shown.is_some();
    let pending_filter = &mut workspace.panes[id].pending_filter;
    pending_filter.rejudged.take_if(|_| !is_filtered);
    let Some(outcome) = pending_filter.job.as_ref().and_then(|(job, ..)| job.finished()) else {
        return false;
    };
    let Some((_, earlier, rejudged)) = pending_filter.job.take() else { return false };
    match outcome {
        Ok(shown) if workspace.view(id).shown == Some(&earlier) => {
            let last = earlier.last_before(earlier.end()).unwrap_or_default();
            workspace.edit(id, |editing| editing.set_shown(Some(shown)));
            keep_to_end(workspace, id, last, ByteOffset(usize::MAX));
        }
        // An edit has renumbered the lines meanwhile.
        Ok(_) => {
            workspace.panes[id].pending_filter.rejudged =
                workspace.panes[id].pending_filter.rejudged.max(Some(rejudged))
        }
        Err(error) => workspace.env.warn(&error.during("The new lines could not be filtered")),
    }
    true
}

/// Scrolls to the end if `last` was in view, which was the last line, and ended at `old_end` at the latest.
///
/// A cursor at the very end goes along. Any other stays, and the scrolling stops before it would lose sight of it.
fn keep_to_end(workspace: &mut Workspace, pane: PaneId, last: LineNo, old_end: ByteOffset) {
    let is_at_end = workspace.layout(pane).lines_in_view().end > last;
    if !workspace.buffer(pane).is_live() || !is_at_end || workspace.drop_pane == Some(pane) {
        return;
    }
    let view = workspace.view(pane);
    let is_typed_in = view.history.has_pending() && pane == workspace.panes.focused();
    let is_in_use = view.live_mark().is_some() || view.carets.is_some() || is_typed_in;
    if !is_in_use
        && view.cursor.line < view.end_row()
        && view.offset() >= view.line(last).content_end.min(old_end)
    {
        workspace.edit(pane, |editing| {
            editing.set_cursor(Position::line_start(editing.document.end_row()))
        });
    }
    let layout = workspace.layout(pane);
    let cursor = workspace.view(pane).cursor;
    let was_in_view = layout.lines_in_view().contains(&cursor.line);
    let with_cursor = layout.starting_at(cursor);
    workspace.panes[pane].viewport = layout.scrolled(Scroll::Vertically(1.0));
    if was_in_view && cursor.line <= workspace.layout(pane).top_line() {
        workspace.panes[pane].viewport = with_cursor;
    }
}
