//! Asking for what is drawn on a pane's text but is worked out after the frame: colours and differences.

use super::panes::PaneId;
use super::state::Workspace;
use super::syntax::colouring::ColouringRequest;
use crate::document::DocumentView;
use crate::layout::{Layout, Viewport};

/// `previewed` stands in for the pane's document.
pub fn request(
    workspace: &mut Workspace,
    pane: PaneId,
    previewed: Option<(DocumentView, Viewport)>,
) {
    request_colours(workspace, pane, previewed);
    request_differences(workspace, pane);
}

fn request_colours(
    workspace: &mut Workspace,
    pane: PaneId,
    previewed: Option<(DocumentView, Viewport)>,
) {
    let buffer = workspace.buffer(pane);
    let panes = workspace.panes.shown();
    let (shown, viewport) =
        previewed.unwrap_or((workspace.view(pane), workspace.panes[pane].viewport));
    let version = (shown.id, shown.revision());
    let order = (workspace.env.settings.syntax && shown.table().is_none()).then(|| {
        // A page above and below is coloured too, so that paging shows colours at once.
        let lines = Layout::new(shown, viewport).lines_in_view();
        let page = viewport.size.rows + 1;
        ColouringRequest {
            pane,
            id: buffer.id(),
            path: buffer.disk.path.clone(),
            language: buffer.settings.language,
            text: shown.text().clone(),
            stretches: shown.shown_in(lines.start - page..lines.end + page),
        }
    });
    workspace.highlighter.keep_only(|it| panes.contains(&it) && (order.is_some() || it != pane));
    if let Some(order) = order {
        workspace.highlighter.request(order, version, &workspace.env.jobs.wake);
    }
}

fn request_differences(workspace: &mut Workspace, pane: PaneId) {
    let tab = workspace.tab_of(pane);
    let lines = workspace.layout(pane).lines_in_view();
    let compared =
        workspace.comparison.as_ref().filter(|_| workspace.compared_with(pane).is_some());
    let tabs = compared.map(|it| it.panes.map(|pane| workspace.tab_of(pane)));
    let Workspace { buffers, panes, env, comparison, .. } = workspace;
    // A snapshot has no save point to go by.
    if buffers[tab].is_lent {
        return;
    }
    match comparison.as_mut().zip(tabs) {
        Some((comparison, tabs)) => comparison.follow(tabs.map(|tab| &buffers[tab]), &env.jobs),
        None => panes[pane].changes.follow_saved(
            &buffers[tab],
            lines,
            env.settings.shows_changes,
            &env.jobs,
        ),
    }
}

/// Returns whether any have come.
pub(super) fn poll(workspace: &mut Workspace) -> bool {
    let changes = workspace.panes.iter_mut().filter_map(|pane| pane.changes.poll()).count();
    let compared = workspace.comparison.as_mut().and_then(|it| it.differences.poll());
    if compared == Some(true) {
        level(workspace);
    }
    (changes > 0 || compared.is_some()) | workspace.highlighter.poll()
}

/// Brings the other pane of a comparison in line with the one that has the keyboard.
fn level(workspace: &mut Workspace) {
    let pane = workspace.panes.focused();
    workspace.set_viewport(pane, workspace.panes[pane].viewport);
}
