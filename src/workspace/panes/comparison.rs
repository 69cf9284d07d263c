//! Two panes that show their differences, and scroll together.

use super::PaneId;
use super::differences::{Differences, both_sides, version};
use crate::document::diff::{DiffExtent, Hunk};
use crate::workspace::buffer::{Buffer, BufferId};
use crate::workspace::jobs::Jobs;

pub struct Comparison {
    /// The first is the one that `compare` was given in.
    pub panes: [PaneId; 2],
    /// A copy of a saved text, which is closed when the comparison ends.
    pub copy: Option<BufferId>,
    /// The pane whose place the second has taken. Without one, the window has been split for it.
    pub displaced: Option<PaneId>,
    pub(in crate::workspace) differences: Differences,
}

impl Comparison {
    pub fn new(panes: [PaneId; 2]) -> Self {
        Self { panes, copy: None, displaced: None, differences: Differences::default() }
    }

    /// The other pane, and the hunks as `pane` sees them.
    pub(in crate::workspace) fn seen_from(&self, pane: PaneId) -> Option<(PaneId, &[Hunk])> {
        let side = self.panes.iter().position(|&it| it == pane)?;
        Some((self.panes[1 - side], &self.differences.sides[side]))
    }

    pub fn is_up_to_date(&self, buffers: [&Buffer; 2]) -> bool {
        self.differences.job.is_none()
            && self.differences.asked == Some((buffers.map(version), DiffExtent::Whole))
    }

    /// Takes hunks that a command has just worked out for one of the panes.
    pub fn accept(&mut self, pane: PaneId, hunks: Vec<Hunk>, buffers: [&Buffer; 2]) {
        let mut sides = both_sides(hunks);
        sides.rotate_left(usize::from(pane == self.panes[1]));
        self.differences = Differences {
            sides,
            asked: Some((buffers.map(version), DiffExtent::Whole)),
            job: None,
        };
    }

    pub(in crate::workspace) fn follow(&mut self, buffers: [&Buffer; 2], jobs: &Jobs) {
        if buffers.iter().all(|it| it.has_caught_up()) {
            self.differences.ask(
                buffers.map(|it| it.document.text()),
                (buffers.map(version), DiffExtent::Whole),
                jobs,
            );
        }
    }
}
