//! The text as it will be after a drop, shown while a block is dragged.
//!
//! Each pane that the drop would change shows a copy of its document, in which only the lines on
//! screen have been changed. The real document is not touched until the release.

use crate::commands::MarkDrop;
use crate::document::{BlockDrop, DocumentView, Frozen};
use crate::history::Bias;
use crate::layout::Viewport;
use crate::workspace::{PaneId, Workspace};

#[derive(Default)]
pub struct DropPreview {
    made_from: Option<Situation>,
    panes: Vec<(PaneId, Frozen, Viewport)>,
}

/// All that a preview depends on. The pointer moves far more often than this changes.
#[derive(PartialEq)]
struct Situation {
    target: PaneId,
    drop: MarkDrop,
    /// Each pane in view, with the length of its text, which grows if its file is followed.
    views: Vec<(PaneId, Viewport, usize)>,
}

impl DropPreview {
    /// `pending` is what a release would do now, and in which pane.
    pub fn follow(&mut self, workspace: &Workspace, pending: Option<(PaneId, MarkDrop)>) {
        let view_of = |pane| {
            (pane, workspace.panes[pane].viewport, workspace.buffer(pane).document.text().len())
        };
        let situation = pending.map(|(target, drop)| Situation {
            target,
            drop,
            views: workspace.panes.shown().into_iter().map(view_of).collect(),
        });
        if situation != self.made_from {
            let panes = situation.as_ref().and_then(|situation| preview(workspace, situation));
            *self = Self { made_from: situation, panes: panes.unwrap_or_default() };
        }
    }

    pub fn of(&self, pane: PaneId) -> Option<(DocumentView<'_>, Viewport)> {
        let (_, text, viewport) = self.panes.iter().find(|(id, ..)| *id == pane)?;
        Some((text.view(), *viewport))
    }
}

/// `None` if the mark is no block, or the drop is going to be refused.
fn preview(
    workspace: &Workspace,
    situation: &Situation,
) -> Option<Vec<(PaneId, Frozen, Viewport)>> {
    let MarkDrop { source, to, transfer } = situation.drop;
    let target = workspace.view(situation.target);
    let drop = BlockDrop::new(workspace.view(source), target, to, transfer)?;
    let mut panes = Vec::new();
    for &(pane, mut viewport, _) in &situation.views {
        let view = workspace.view(pane);
        if drop.changes(view) {
            let selections = workspace.panes[pane].selections.clone();
            let stretches = workspace.layout(pane).lines_that_could_be_in_view();
            let (text, maps) = drop.preview(view, selections, &stretches).ok()?;
            viewport.carry(&maps, Bias::Before);
            panes.push((pane, text, viewport));
        }
    }
    Some(panes)
}
