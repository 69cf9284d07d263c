//! Writing down a tab, and making it again: for the next run, or for reopening one that was closed.
//!
//! A tab that is made again is *dormant*. Its file is read only when it is first shown.

use crate::base::{Error, Result};
use crate::file::format_named;
use crate::file::journal::JournalSlot;
use crate::file::session::{Origin, SavedPane, Tab};
use crate::layout::Viewport;
use crate::text::{Caret, Carets, LineList, Region};
use crate::workspace::buffer::disk::PARTLY_READ;
use crate::workspace::buffer::loading::{self, Opening};
use crate::workspace::buffer::{Buffer, BufferEvent, BufferId, BufferState};
use crate::workspace::panes::PaneId;
use crate::workspace::settings::{SETTINGS, Setting, Settings};
use crate::workspace::state::Workspace;
use std::path::PathBuf;

/// Of more cursors, only the main one is kept.
const MOST_CURSORS: usize = 10_000;

/// `None` for text that could not be brought back, such as the help page.
pub fn describe(workspace: &Workspace, buffer: &Buffer) -> Option<Tab> {
    let panes = workspace.panes.all_of(buffer.id()).into_iter();
    let views = panes
        .map(|pane| SavedPane { number: pane.number(), ..saved_pane(workspace, pane) })
        .collect();
    if let BufferState::Dormant(tab) = &buffer.state {
        return Some(Tab { views, ..*tab.clone() });
    }
    let origin = match (&buffer.disk.path, &buffer.journal.journal) {
        (Some(path), _) => Origin::File(std::path::absolute(path).ok()?.into()),
        (None, Some(journal)) if buffer.is_modified() => {
            Origin::Journal(journal.slot().name().into())
        }
        (None, _) => return None,
    };
    let [now, as_opened] = [&buffer.settings, &buffer.as_opened]
        .map(|file| Settings { file: file.clone(), ..Settings::default() });
    // Wrapping belongs to the panes, and the encoding to the file.
    let changed = SETTINGS.iter().filter(|it| {
        it.is_per_file
            && !matches!(it.name, "wrap" | "encoding")
            && (it.show)(&now) != (it.show)(&as_opened)
    });
    let widths = buffer.document.tracker.widths.iter().flat_map(|it| it.dragged());
    Some(Tab {
        origin,
        is_modified: buffer.is_modified(),
        encoding: buffer.disk.chosen_encoding.map(|it| it.name().into()),
        settings: changed.map(|it| (it.name.into(), (it.show)(&now))).collect(),
        widths: widths.collect(),
        views,
    })
}

fn saved_pane(workspace: &Workspace, id: PaneId) -> SavedPane {
    let pane = &workspace.panes[id];
    let view = workspace.view(id);
    if let Some(saved) = pane.remembered.as_ref()
        && pane.wanted.is_some()
    {
        return *saved.clone();
    }
    let marks = match (view.carets, view.live_mark().map(|mark| mark.region)) {
        (Some(carets), _) if carets.len() <= MOST_CURSORS => carets
            .iter()
            .map(|it| [it.anchor.into(), it.cursor].map(|end| view.position_of(end)))
            .collect(),
        (_, Some(region @ Region::Text { .. })) => {
            vec![[view.anchor_of(region), view.head_of(region)]]
        }
        _ => Vec::new(),
    };
    let (top, left) = workspace.layout(id).corner();
    let wraps = pane.viewport.wraps();
    let rules = pane.rules.clone();
    SavedPane {
        number: 0,
        cursor: pane.wanted.unwrap_or(view.cursor),
        marks,
        top,
        left,
        wraps,
        rules,
    }
}

fn slot_named(workspace: &Workspace, name: &str) -> Option<JournalSlot> {
    let slots = JournalSlot::all_of(&workspace.env.state, None).into_iter();
    slots
        .filter(|_| workspace.env.keeps_journals())
        .find(|it| it.name() == name && it.is_used() && !it.is_claimed())
}

/// Adds a dormant tab at `index`. Returns its panes, each with the number that it had.
pub fn add(workspace: &mut Workspace, mut tab: Tab, index: usize) -> Vec<(usize, PaneId)> {
    let mut buffer = Buffer::unnamed("Untitled", LineList::new(), &workspace.env);
    match &tab.origin {
        _ if tab.views.is_empty() => return Vec::new(),
        Origin::File(path) => buffer.disk.path = Some(path.into()),
        Origin::Journal(name) if slot_named(workspace, name).is_none() => return Vec::new(),
        Origin::Journal(_) => {}
    }
    let add_pane = |view: SavedPane| {
        let number = view.number;
        let id = workspace.panes.add(buffer.id(), Viewport::default().with_wrap(view.wraps));
        (workspace.panes[id].wanted, workspace.panes[id].remembered) =
            (Some(view.cursor), Some(view.into()));
        (number, id)
    };
    let panes = std::mem::take(&mut tab.views).into_iter().map(add_pane).collect();
    buffer.state = BufferState::Dormant(tab.into());
    buffer.apply_settings(&workspace.env);
    workspace.buffers.insert(index.min(workspace.buffers.len()), buffer);
    panes
}

/// The buffer that is to take the place of a dormant one. If its file cannot be read, it is empty and
/// counts as partly read, so that it is never saved over that file unasked.
pub(in crate::workspace) fn awakened(
    workspace: &mut Workspace,
    id: BufferId,
    tab: &Tab,
) -> (Buffer, Opening) {
    let mut how = Opening::default();
    let env = &workspace.env;
    let mut buffer = Buffer::unnamed("Untitled", LineList::new(), env);
    match &tab.origin {
        Origin::Journal(name) => how.journal = slot_named(workspace, name),
        Origin::File(path) => {
            how.encoding =
                tab.encoding.as_deref().and_then(|name| Some(format_named(name).ok()?.encoding));
            let path = PathBuf::from(path);
            let env = &mut workspace.env;
            match loading::open(&path, &how, &workspace.closed_files, env) {
                Ok(opened) => buffer = opened,
                Err(error) => {
                    env.warn(&error.during(format!("Cannot open {}", path.display())));
                    (buffer.disk.path, buffer.disk.conflict) = (Some(path), Some(PARTLY_READ));
                }
            }
            if buffer.disk.known.stamp.is_none()
                && buffer.disk.conflict.is_none()
                && !tab.is_modified
            {
                env.warn(&Error::Failed(format!("{} no longer exists", buffer.name())));
            }
        }
    }
    let mut settings = Settings { file: buffer.settings.clone(), ..Settings::default() };
    let applied: Result = tab
        .settings
        .iter()
        .try_for_each(|(name, value)| Setting::named(name)?.set(&mut settings, value));
    applied.unwrap_or_else(|error| workspace.env.warn(&error));
    (buffer.as_opened, buffer.document.id) =
        (std::mem::replace(&mut buffer.settings, settings.file), id);
    (buffer, how)
}

/// Whether a pane can be put back as it was only once its whole file is there.
pub(in crate::workspace) fn needs_whole_file(saved: &SavedPane) -> bool {
    !saved.rules.is_empty() || !saved.marks.is_empty()
}

/// Puts back all but the main cursor, which is there already.
pub(in crate::workspace) fn resume(workspace: &mut Workspace, pane: PaneId, saved: SavedPane) {
    let view = workspace.view(pane);
    let caret = |&[anchor, head]: &[_; 2]| {
        let cursor = view.cursor_at(view.snapped(head));
        (Caret { cursor, anchor: view.offset_at(anchor), goal: None }, head == saved.cursor)
    };
    let mut carets = Vec::from_iter(saved.marks.iter().map(caret));
    if !carets.iter().any(|&(_, is_main)| is_main)
        && let Some((_, is_main)) = carets.last_mut()
    {
        *is_main = true;
    }
    if !carets.is_empty() {
        workspace.edit(pane, |editing| editing.set_carets(Carets::from_unsorted(carets)));
    }
    workspace.panes[pane].viewport = workspace.layout(pane).with_corner(saved.top, saved.left);
    if !saved.rules.is_empty() {
        workspace.panes[pane].rules = saved.rules;
        workspace.buffer_mut(pane).events.push(BufferEvent::WantsFilter);
    }
}
