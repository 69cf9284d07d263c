//! The workspace itself: finding a pane's buffer, and editing through a pane.

use super::buffer::memory::ClosedFiles;
use super::buffer::typeahead::Typeahead;
use super::buffer::{Buffer, BufferId, recovering};
use super::clipboard::{Clipboard, Offer, Request, Selection};
use super::environment::{Environment, Front};
use super::jobs::{Jobs, Waker};
use super::panes::comparison::Comparison;
use super::panes::{PaneId, Panes};
use super::project::Project;
use super::project::folder_search::Results;
use super::recoverable::Recoverable;
use super::search::Searches;
use super::session_keeper::SessionKeeper;
use super::settings::Settings;
use super::syntax::Highlighter;
use crate::document::diff::{Hunk, counterpart};
use crate::document::{Document, DocumentView, Editing, Selections};
use crate::file::session::Tab;
use crate::file::{StateFolder, paths};
use crate::history::{Bias, LineChange, PositionMap};
use crate::layout::{Layout, Scroll, Size, Viewport};
use crate::text::{Format, LineList};
use std::path::{Path, PathBuf};

pub struct Workspace {
    /// In the order of their tabs, and never empty.
    pub buffers: Vec<Buffer>,
    pub panes: Panes,
    pub env: Environment,
    pub clipboard: Clipboard,
    pub searches: Searches,
    /// Of the last search of a folder.
    pub results: Option<Results>,
    pub project: Project,
    pub comparison: Option<Comparison>,
    pub session: SessionKeeper,
    /// The tabs that the user has closed, the latest last, each with its place in the row.
    pub closed_tabs: Vec<(usize, Tab)>,
    pub recoverable: Recoverable,
    pub requests: Vec<Request>,
    pub has_quit: bool,
    /// A program such as Git waits for this one to end.
    pub is_awaited: bool,
    /// The program is to end with status 1.
    pub is_aborted: bool,
    /// The pane that a dragged mark would land in, which must not scroll by itself meanwhile.
    pub drop_pane: Option<PaneId>,
    /// How many tabs block edits have turned into spaces since the user was last told.
    pub cut_tabs: usize,
    pub(super) typeahead: Option<Typeahead>,
    pub highlighter: Highlighter,
    pub(super) closed_files: ClosedFiles,
}

/// A document and one pane's selections, while a worker has them.
pub struct Loan {
    document: Document,
    selections: Selections,
    effects: Effects,
}

/// What an edit leaves for the rest of the workspace to follow.
#[derive(Default)]
struct Effects {
    maps: Vec<PositionMap>,
    cut_tabs: usize,
    has_new_mark: bool,
}

fn run<T>(mut editing: Editing, work: impl FnOnce(&mut Editing) -> T) -> (T, Effects) {
    let old_mark = editing.mark();
    let value = work(&mut editing);
    let has_new_mark = editing.mark().is_some_and(|mark| Some(mark) != old_mark);
    (value, Effects { maps: editing.maps, cut_tabs: editing.cut_tabs, has_new_mark })
}

impl Loan {
    pub fn edit<T>(&mut self, work: impl FnOnce(&mut Editing) -> T) -> T {
        let value;
        (value, self.effects) = run(
            Editing {
                has_other_panes: true,
                ..Editing::new(&mut self.document, &mut self.selections)
            },
            work,
        );
        value
    }
}

impl Workspace {
    /// A workspace with one empty file.
    pub fn new(front: Front, state: StateFolder, wake: Waker) -> Self {
        let env = Environment {
            front,
            state,
            settings: Settings::default(),
            settings_file: None,
            jobs: Jobs::new(wake),
            message: None,
        };
        let mut buffer = Buffer::unnamed("Untitled", LineList::new(), &env);
        buffer.apply_settings(&env);
        Self {
            panes: Panes::new(buffer.id()),
            buffers: vec![buffer],
            env,
            clipboard: Clipboard::default(),
            searches: Searches::default(),
            results: None,
            project: Project::default(),
            comparison: None,
            session: SessionKeeper::default(),
            closed_tabs: Vec::new(),
            recoverable: Recoverable::default(),
            requests: Vec::new(),
            has_quit: false,
            is_awaited: false,
            is_aborted: false,
            drop_pane: None,
            cut_tabs: 0,
            typeahead: None,
            highlighter: Highlighter::default(),
            closed_files: ClosedFiles::default(),
        }
    }

    /// Where a buffer's tab is.
    pub fn index_of(&self, id: BufferId) -> Option<usize> {
        self.buffers.iter().position(|buffer| buffer.id() == id)
    }

    pub fn tab_of(&self, pane: PaneId) -> usize {
        self.index_of(self.panes[pane].buffer).expect("a pane's buffer is open")
    }

    pub fn buffer(&self, pane: PaneId) -> &Buffer {
        &self.buffers[self.tab_of(pane)]
    }

    pub fn buffer_mut(&mut self, pane: PaneId) -> &mut Buffer {
        self.buffer_and_env(pane).0
    }

    pub fn buffer_and_env(&mut self, pane: PaneId) -> (&mut Buffer, &mut Environment) {
        let index = self.tab_of(pane);
        (&mut self.buffers[index], &mut self.env)
    }

    pub fn view(&self, pane: PaneId) -> DocumentView<'_> {
        DocumentView::new(&self.buffer(pane).document, &self.panes[pane].selections)
    }

    pub fn layout(&self, pane: PaneId) -> Layout<'_> {
        Layout::new(self.view(pane), self.panes[pane].viewport)
    }

    /// The settings as they are for one pane and its file.
    pub fn settings_of(&self, pane: PaneId) -> Settings {
        let mut file = self.buffer(pane).settings.clone();
        (file.format, file.wrap) =
            (self.buffer(pane).document.format(), self.panes[pane].viewport.wraps());
        Settings { file, ..self.env.settings.clone() }
    }

    /// The folder that is being worked in, or else the repository or the folder of a pane's file.
    pub fn usual_folder(&self, pane: PaneId) -> PathBuf {
        let folder = self
            .project
            .root(self.buffer(pane).disk.path.as_deref())
            .unwrap_or_else(|| self.nearest_folder(pane));
        folder.canonicalize().unwrap_or(folder)
    }

    /// The folder of a pane's file, or else the one that is being worked in.
    pub fn nearest_folder(&self, pane: PaneId) -> PathBuf {
        let own = self.buffer(pane).disk.path.as_deref().map(paths::folder_of);
        let folder = own.or(self.project.folder.as_deref()).unwrap_or(Path::new("."));
        std::path::absolute(folder).unwrap_or(folder.into())
    }

    /// Gives a pane the keyboard, and brings it into view if it is hidden.
    pub fn focus(&mut self, pane: PaneId) {
        if pane != self.panes.focused() {
            let latest = self.buffers.iter().map(|it| it.last_used).max().unwrap_or(0);
            let left = self.buffer_mut(self.panes.focused());
            left.document.commit();
            left.last_used = latest + 1;
            self.buffer_mut(pane).last_used = latest + 2;
            let old_size = self.panes[pane].viewport.size;
            self.panes.focus(pane);
            // A pane that was hidden has not heard of the window's new size.
            let size = std::mem::replace(&mut self.panes[pane].viewport.size, old_size);
            if size != old_size {
                self.resize(pane, size);
            }
            self.wake(self.panes[pane].buffer);
        }
    }

    /// Shows a buffer in the focused part of the window.
    pub fn show(&mut self, buffer: BufferId) -> PaneId {
        let pane = self.panes.successor(self.panes.focused(), buffer);
        self.focus(pane);
        pane
    }

    /// A pane that has the editor's one mark, by preference `pane`.
    pub fn mark_owner(&self, pane: PaneId) -> Option<PaneId> {
        let has_mark = |&pane: &PaneId| {
            self.panes[pane].selections.has_live_mark()
                || self.buffer(pane).document.held_mark.is_some()
        };
        [pane]
            .into_iter()
            .chain(self.panes.shown())
            .chain(self.panes.iter().map(|pane| pane.id))
            .find(has_mark)
    }

    pub fn drop_marks(&mut self) {
        self.panes.iter_mut().for_each(|pane| pane.selections.unmark());
        self.buffers.iter_mut().for_each(|buffer| buffer.document.held_mark = None);
    }

    /// Works on a document through one pane. Its other panes stay on their text.
    pub fn edit<T>(&mut self, pane: PaneId, work: impl FnOnce(&mut Editing) -> T) -> T {
        let index = self.tab_of(pane);
        let has_other_panes =
            self.panes.iter().any(|it| it.id != pane && it.buffer == self.buffers[index].id());
        self.buffers[index].document.is_growing = self.buffers[index].is_live();
        let editing =
            Editing::new(&mut self.buffers[index].document, &mut self.panes[pane].selections);
        let (value, effects) = run(Editing { has_other_panes, ..editing }, work);
        self.follow(pane, effects);
        value
    }

    /// Takes a document away for a worker, and leaves a snapshot for the window to show. So the same
    /// code runs whether a job is small or large.
    pub fn lend(&mut self, pane: PaneId) -> Loan {
        let selections = self.panes[pane].selections.clone();
        let (buffer, env) = self.buffer_and_env(pane);
        recovering::keep_up(buffer, env);
        buffer.document.is_growing = buffer.is_live();
        let Buffer { document, is_lent, .. } = buffer;
        *is_lent = true;
        Loan {
            document: std::mem::replace(document, document.snapshot()),
            selections,
            effects: Effects::default(),
        }
    }

    pub fn take_back(&mut self, pane: PaneId, Loan { document, selections, effects }: Loan) {
        let buffer = self.buffer_mut(pane);
        (buffer.document, buffer.is_lent) = (document, false);
        self.panes[pane].selections = selections;
        self.follow(pane, effects);
    }

    fn follow(&mut self, editor: PaneId, Effects { maps, cut_tabs, has_new_mark }: Effects) {
        let index = self.tab_of(editor);
        let buffer = &self.buffers[index];
        if let [map] = &maps[..]
            && let LineChange { first, removed: 1, inserted: 1, .. } = map.line_change()
            && self.env.is_window()
            && self.env.settings.shows_changes
            && buffer.is_modified()
            && buffer.saved_text().is_some()
        {
            self.panes[editor].changes.expect_change(first);
        }
        let document = &mut self.buffers[index].document;
        if let Some(LineChange { first, inserted, .. }) = maps.last().map(PositionMap::line_change)
        {
            document.widen_columns(first..first + inserted.max(maps.len()));
        }
        for pane in self.panes.iter_mut().filter(|pane| pane.buffer == document.id) {
            if pane.id != editor {
                pane.selections.carry(&maps, document);
            }
            pane.viewport.carry(&maps, if pane.id == editor { Bias::Before } else { Bias::After });
        }
        if has_new_mark {
            let edited = document.id;
            let others = self.panes.iter_mut().filter(|it| it.id != editor);
            others.for_each(|pane| pane.selections.unmark());
            let others = self.buffers.iter_mut().filter(|buffer| buffer.id() != edited);
            others.for_each(|buffer| buffer.document.held_mark = None);
        }
        self.cut_tabs += cut_tabs;
    }

    pub fn reveal_cursor(&mut self, pane: PaneId) {
        self.set_viewport(pane, self.layout(pane).revealing(self.view(pane).cursor));
    }

    pub fn scroll(&mut self, pane: PaneId, scroll: Scroll) {
        self.set_viewport(pane, self.layout(pane).scrolled(scroll));
    }

    /// The pane that one is compared with while both are shown, and the hunks as the first sees them.
    pub fn compared_with(&self, pane: PaneId) -> Option<(PaneId, &[Hunk])> {
        let comparison = self.comparison.as_ref()?;
        let shown = self.panes.shown();
        comparison.seen_from(pane).filter(|_| comparison.panes.iter().all(|it| shown.contains(it)))
    }

    /// Scrolls a pane, and the others too if they are compared with it or set to scroll together.
    pub fn set_viewport(&mut self, pane: PaneId, viewport: Viewport) {
        let old = std::mem::replace(&mut self.panes[pane].viewport, viewport);
        if let Some((other, hunks)) = self.compared_with(pane) {
            let leader = self.layout(pane);
            let follower = self.layout(other);
            self.panes[other].viewport =
                follower.level_with(&leader, |line| counterpart(hunks, line));
        } else if self.env.settings.scroll_together
            && old != viewport
            && self.panes.shown().contains(&pane)
        {
            for other in self.panes.shown().into_iter().filter(|&other| other != pane) {
                let before = Layout::new(self.view(pane), old);
                self.panes[other].viewport =
                    self.layout(other).following(&before, &self.layout(pane));
            }
        }
    }

    /// Tells a pane how many cells it has. Its cursor stays in view if it was, unless an edit in
    /// another pane has merely widened the line numbers.
    pub fn resize(&mut self, pane: PaneId, size: Size) {
        let cursor = self.view(pane).cursor;
        let keeps_cursor = (pane == self.panes.focused()
            || size.rows != self.panes[pane].viewport.size.rows)
            && self.layout(pane).lines_in_view().contains(&cursor.line);
        self.panes[pane].viewport.size = size;
        if keeps_cursor {
            self.panes[pane].viewport = self.layout(pane).revealing(cursor);
        }
    }

    /// The result of a command that exists to tell something: printed in a batch, else shown.
    pub fn answer(&mut self, text: &str) {
        match self.env.front {
            Front::Batch => self
                .requests
                .push(Request::Print(format!("{text}\n").as_str().into(), Format::default())),
            Front::Window => self.env.say(text.replace('\n', "  ")),
        }
    }

    /// A remark that a batch must make too, though not among its output.
    pub fn note(&mut self, text: String) {
        match self.env.front {
            Front::Batch => self.requests.push(Request::Note(text)),
            Front::Window => self.env.say_also(&text),
        }
    }

    pub fn own(&mut self, selection: Selection, offer: Offer) {
        self.clipboard.owned[selection as usize] = Some(offer.clone());
        self.requests.push(Request::Own(selection, offer));
    }

    /// Makes a mark that the user has made or changed the PRIMARY selection.
    pub fn offer_primary(&mut self) {
        let pane = &self.panes[self.panes.focused()];
        let view =
            DocumentView::new(&self.buffers[self.tab_of(pane.id)].document, &pane.selections);
        if let Some(offer) = self.clipboard.new_mark(view) {
            self.own(Selection::Primary, offer);
        }
    }
}
