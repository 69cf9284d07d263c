//! Dragging a tab along the row, or into another pane.

use crate::commands::{Action, Command};
use crate::ui::input::{Control, Place};
use crate::workspace::{BufferId, PaneId, Workspace};

pub struct TabDrag {
    buffer: BufferId,
    /// The pane that had the keyboard before the press brought this tab forward.
    earlier: PaneId,
    pub landing: Option<TabLanding>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TabLanding {
    /// It takes the place of the tab with this index.
    Row(usize),
    Pane(PaneId),
}

impl TabDrag {
    pub fn new(workspace: &Workspace, buffer: BufferId) -> Self {
        Self { buffer, earlier: workspace.panes.focused(), landing: None }
    }

    pub fn follow(&mut self, workspace: &Workspace, Place { control, under, .. }: Place) {
        let landing = match control {
            Control::Tab(index) | Control::CloseTab(index) => Some(TabLanding::Row(index)),
            Control::NewFile | Control::TabBar => {
                Some(TabLanding::Row(workspace.buffers.len() - 1))
            }
            Control::Text | Control::Gutter | Control::Header | Control::PaneTitle => {
                Some(TabLanding::Pane(under.pane))
                    .filter(|_| ![self.earlier, workspace.panes.focused()].contains(&under.pane))
            }
            _ => None,
        };
        self.landing =
            landing.filter(|&it| Some(it) != workspace.index_of(self.buffer).map(TabLanding::Row));
    }

    pub fn release(self) -> Vec<Action> {
        match self.landing {
            Some(TabLanding::Row(index)) => vec![Command::MoveTab(index + 1).on(self.buffer)],
            Some(TabLanding::Pane(pane)) => {
                vec![Command::Show.at(self.earlier), Command::ShowInstead(self.buffer).at(pane)]
            }
            None => Vec::new(),
        }
    }
}
