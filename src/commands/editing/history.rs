//! Travelling through a file's history.

use crate::base::{Result, fail};
use crate::commands::outcome::{DONE, Outcome};
use crate::history::{History, StepId};
use crate::workspace::{PaneId, Workspace};

/// Having `nowhere` to go is no failure: a script may undo more than it did.
pub fn travel(
    workspace: &mut Workspace,
    pane: PaneId,
    nowhere: &str,
    target: impl FnOnce(&mut History) -> StepId,
) -> Result<Outcome> {
    let target = target(&mut workspace.buffer_mut(pane).document.history);
    if !workspace.edit(pane, |editing| editing.go_to(target))? {
        workspace.env.say(nowhere);
    }
    DONE
}

pub fn goto_step(workspace: &mut Workspace, pane: PaneId, step: StepId) -> Result<Outcome> {
    if !workspace.view(pane).history.steps().is_reachable(step) {
        fail!("There is no step {}", step.0);
    }
    workspace.edit(pane, |editing| editing.go_to(step))?;
    DONE
}
