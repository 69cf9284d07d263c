//! The end of a file that is still loading, shown to a user who is waiting to go there.
//!
//! It is a document of its own, read straight from the file. Nothing can edit it: input waits in order
//! for the load, as it always does, and only scrolling acts on the preview meanwhile.

use crate::base::Progress;
use crate::commands::{Command, Runner, Way};
use crate::document::{Document, DocumentView, Motion, Selections};
use crate::file::{End, excerpt};
use crate::layout::{Layout, Scroll, Size, Viewport};
use crate::text::{ByteOffset, LineList, Position};
use crate::workspace::{BufferState, PaneId, Workspace};

const LEN: usize = 256 << 10;

pub struct EndPreview {
    pub pane: PaneId,
    document: Document,
    selections: Selections,
    pub viewport: Viewport,
}

impl EndPreview {
    /// The pane that is waiting for the end of its file.
    pub(super) fn wanted_in(workspace: &Workspace, runner: &Runner) -> Option<PaneId> {
        let pane = workspace.panes.focused();
        let is_wanted = matches!(
            runner.waiting_command(),
            Some(Command::Go(Way::InText(Motion::TextEnd) | Way::EndRow | Way::LastLine))
        ) || workspace.panes[pane].wanted == Some(Position::END);
        let buffer = workspace.buffer(pane);
        (is_wanted && matches!(buffer.state, BufferState::Loading(_)) && buffer.disk.path.is_some())
            .then_some(pane)
    }

    /// A table keeps its header.
    pub(super) fn of(workspace: &Workspace, pane: PaneId) -> Option<Self> {
        let loading = &workspace.buffer(pane).document;
        let disk = &workspace.buffer(pane).disk;
        let end =
            excerpt(disk.path.as_ref()?, disk.known.format, End::Last, LEN, &Progress::default())
                .ok()?;
        let body =
            loading.table().map_or(ByteOffset(0), |table| loading.text().line_start(table.body));
        let mut document = Document::new(
            LineList::concat([&loading.text().slice(ByteOffset(0)..body), &end]),
            loading.format(),
        );
        (document.style, document.tracker) = (loading.style.clone(), loading.tracker.clone());
        let selections = document.cursor_at(Position::line_start(document.end_row())).into();
        let mut preview =
            Self { pane, document, selections, viewport: workspace.panes[pane].viewport };
        preview.scroll(Scroll::Vertically(1.0));
        Some(preview)
    }

    pub fn view(&self) -> DocumentView<'_> {
        DocumentView::new(&self.document, &self.selections)
    }

    pub(super) fn scroll(&mut self, scroll: Scroll) {
        self.viewport = Layout::new(self.view(), self.viewport).scrolled(scroll);
    }

    pub(super) fn resize(&mut self, size: Size) {
        self.viewport.size = size;
        self.scroll(Scroll::Vertically(1.0));
    }

    /// Scrolls as far as a motion will once it has its turn.
    pub(super) fn anticipate(&mut self, command: &Command) {
        let page = Layout::new(self.view(), self.viewport).page();
        if let Command::Go(Way::Pages(pages)) = command {
            self.scroll(Scroll::Rows(pages * page));
        }
    }
}
