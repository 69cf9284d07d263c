//! Bringing back the tabs and panes of the last run, and keeping them for the next.

pub mod remembering;

use super::buffer::{Buffer, BufferState};
use super::panes::comparison::Comparison;
use super::panes::{Axis, PaneId, Split};

use super::session_keeper::{SessionShape, may_be_kept};
use super::state::Workspace;
use crate::file::is_private;
use crate::file::session::{Origin, SavedSplit, Session, SessionFile, Tab};
use std::sync::Arc;

/// A damaged file must not make a tree too deep to walk.
const MOST_TILES: usize = 128;

/// For a start with no file, in a workspace that has only its first, empty one.
pub fn begin(workspace: &mut Workspace) {
    let env = &mut workspace.env;
    let folder = workspace.project.folder.as_deref();
    let file = env.settings.session.then(|| SessionFile::claim(&env.state, folder)).flatten();
    match file.as_ref().map(SessionFile::read) {
        Some(Ok(Some(session))) => restore(workspace, session),
        Some(Err(error)) => env.warn(&error.during("The last session was not brought back")),
        _ => {}
    }
    (workspace.session.file, workspace.session.written) =
        (file.map(Arc::new), SessionShape::of(&workspace.buffers, &workspace.panes));
}

fn restore(
    workspace: &mut Workspace,
    Session { folder, window, tabs, tiles, focused, compared }: Session,
) {
    let empty = workspace.buffers[0].id();
    workspace.project.folder = workspace.project.folder.take().or(folder.map(Into::into));
    workspace.session.window = window;
    let mut panes: Vec<_> =
        tabs.into_iter().flat_map(|tab| remembering::add(workspace, tab, usize::MAX)).collect();
    let Some(&(_, first)) = panes.first() else { return };
    let numbered =
        |wanted: usize| panes.iter().find(|&&(number, _)| number == wanted).map(|&(_, pane)| pane);
    if let Some([Some(one), Some(other)]) = compared.map(|numbers| numbers.map(numbered)) {
        workspace.comparison = Some(Comparison::new([one, other]));
    }
    let focused = numbered(focused);
    let split = tree(&mut tiles.into_iter().take(MOST_TILES), &mut panes);
    workspace.panes.arrange(split.unwrap_or(Split::One(first)), focused);
    workspace.close(empty);
    // Unsaved work must be seen to be there, and must be asked about on leaving.
    let is_modified =
        |it: &&Buffer| matches!(&it.state, BufferState::Dormant(tab) if tab.is_modified);
    let modified = Vec::from_iter(workspace.buffers.iter().filter(is_modified).map(Buffer::id));
    modified.into_iter().for_each(|id| workspace.wake(id));
}

/// Takes the panes that it uses out of `panes`. One that is not there leaves its room to its neighbour.
fn tree(
    tiles: &mut impl Iterator<Item = SavedSplit>,
    panes: &mut Vec<(usize, PaneId)>,
) -> Option<Split> {
    match tiles.next()? {
        SavedSplit::View(number) => {
            let index = panes.iter().position(|&(known, _)| known == number)?;
            Some(Split::One(panes.swap_remove(index).1))
        }
        SavedSplit::Split { is_stacked, share } => match (tree(tiles, panes), tree(tiles, panes)) {
            (Some(first), Some(second)) => {
                let axis = if is_stacked { Axis::Stacked } else { Axis::SideBySide };
                Some(Split::Two { axis, share, halves: [first, second].into() })
            }
            (first, second) => first.or(second),
        },
    }
}

fn tiles(split: &Split) -> Vec<SavedSplit> {
    match split {
        Split::One(pane) => vec![SavedSplit::View(pane.number())],
        Split::Two { axis, share, halves } => {
            let own = SavedSplit::Split { is_stacked: *axis == Axis::Stacked, share: *share };
            [own].into_iter().chain(halves.iter().flat_map(tiles)).collect()
        }
    }
}

/// Writes the session if tabs or panes have come or gone.
pub fn keep_up(workspace: &mut Workspace) {
    if workspace.session.file.is_some()
        && workspace.session.written != SessionShape::of(&workspace.buffers, &workspace.panes)
    {
        write(workspace);
    }
}

/// Writes it for the last time. Files that are closed on the way out are thus still in it.
pub fn end(workspace: &mut Workspace) {
    write(workspace);
    workspace.session.file = None;
}

fn write(workspace: &mut Workspace) {
    let Some(file) = workspace.session.file.clone() else { return };
    let kept = workspace.buffers.iter().filter(|it| may_be_kept(it));
    let mut session = Session {
        folder: workspace.project.folder.clone().map(Into::into),
        window: workspace.session.window,
        tabs: kept.filter_map(|buffer| remembering::describe(workspace, buffer)).collect(),
        tiles: tiles(workspace.panes.split()),
        focused: workspace.panes.focused().number(),
        compared: workspace.comparison.as_ref().map(|it| it.panes.map(PaneId::number)),
    };
    let is_wanted = workspace.env.settings.session;
    let guesses_privacy = workspace.env.settings.file.private.is_none();
    workspace.session.written = SessionShape::of(&workspace.buffers, &workspace.panes);
    workspace.env.jobs.start_errand(move || {
        session.tabs.retain(|tab| !(guesses_privacy && has_become_private(tab)));
        // A folder in which nothing may be kept is not named either.
        if !is_wanted || (session.tabs.is_empty() && session.folder.is_some()) {
            file.erase();
            return Ok(());
        }
        file.write(&session).map_err(|error| error.during("The session was not kept"))
    });
}

/// Nobody looks at the file of a dormant tab, so its mode may have changed unseen.
fn has_become_private(tab: &Tab) -> bool {
    let is_overruled = tab.settings.iter().any(|(name, _)| name == "private");
    matches!(&tab.origin, Origin::File(path) if !is_overruled && is_private(path.as_ref()))
}
