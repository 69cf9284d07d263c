//! Where this run's session is kept, and what tells when it must be written again.

use super::buffer::{Buffer, BufferId};
use super::panes::{PaneId, Panes};
use crate::file::session::SessionFile;
use std::sync::Arc;

#[derive(Default)]
pub struct SessionKeeper {
    /// `None` if this run's tabs are not kept, or have been for the last time.
    pub(super) file: Option<Arc<SessionFile>>,
    /// The window's size in pixels.
    pub window: Option<(u16, u16)>,
    pub(super) written: SessionShape,
}

/// A session is written whenever this changes, so that a crash loses at most the places within files.
#[derive(Default, PartialEq)]
pub(super) struct SessionShape {
    /// Each with whether it is modified, has a name, and may be kept.
    tabs: Vec<(BufferId, [bool; 3])>,
    panes: Vec<PaneId>,
}

impl SessionShape {
    pub fn of(buffers: &[Buffer], panes: &Panes) -> Self {
        let tab =
            |it: &Buffer| (it.id(), [it.is_modified(), it.disk.path.is_some(), may_be_kept(it)]);
        Self { tabs: buffers.iter().map(tab).collect(), panes: panes.shown() }
    }
}

pub(super) fn may_be_kept(buffer: &Buffer) -> bool {
    !buffer.disk.is_private() && !buffer.is_forgotten
}
