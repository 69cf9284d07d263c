//! The row of tabs: going along it, reordering it, and reopening a closed tab.

use crate::base::{Result, fail};
use crate::commands::outcome::{DONE, Outcome};
use crate::document::Clip;
use crate::file::session::Origin;
use crate::workspace::session::remembering;
use crate::workspace::{Buffer, BufferId, Offer, Opening, PaneId, Selection, Workspace};
use std::os::unix::ffi::OsStrExt;

const MOST_CLOSED: usize = 100;

/// Shows the file this many tabs to the right, going round.
pub fn switch_by(workspace: &mut Workspace, pane: PaneId, distance: usize) -> Result<Outcome> {
    switch(workspace, (workspace.tab_of(pane) + distance) % workspace.buffers.len() + 1)
}

pub fn next_modified(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let after = workspace.buffers.iter().cycle().skip(workspace.tab_of(pane) + 1);
    let distance = after.take(workspace.buffers.len()).position(Buffer::is_modified);
    switch_by(workspace, pane, distance.ok_or("No file is modified")? + 1)
}

pub fn switch(workspace: &mut Workspace, number: usize) -> Result<Outcome> {
    let Some(buffer) = workspace.buffers.get(number.wrapping_sub(1)) else {
        fail!("There is no file {number}: {} are open", workspace.buffers.len())
    };
    workspace.show(buffer.id());
    DONE
}

/// Shows a buffer in the part of the window that `pane` has.
pub fn show_in(workspace: &mut Workspace, pane: PaneId, buffer: BufferId) -> Result<Outcome> {
    workspace.index_of(buffer).ok_or("That file has been closed")?;
    workspace.focus(pane);
    workspace.show(buffer);
    DONE
}

/// Makes the file's tab the one with this number, or else the last.
pub fn move_to(workspace: &mut Workspace, pane: PaneId, number: usize) -> Result<Outcome> {
    let index = number.checked_sub(1).ok_or("Tabs count from 1")?;
    let buffer = workspace.buffers.remove(workspace.tab_of(pane));
    workspace.buffers.insert(index.min(workspace.buffers.len()), buffer);
    DONE
}

/// Notes a tab that is about to be closed, for `reopen`.
pub fn remember(workspace: &mut Workspace, pane: PaneId) {
    let buffer = workspace.buffer(pane);
    let is_on_disk = buffer.disk.known.stamp.is_some() || buffer.is_dormant();
    let tab = is_on_disk.then(|| remembering::describe(workspace, buffer)).flatten();
    if let Some(mut tab) = tab {
        tab.views.retain(|view| view.number == pane.number());
        let index = workspace.tab_of(pane);
        workspace.closed_tabs.drain(..workspace.closed_tabs.len().saturating_sub(MOST_CLOSED));
        workspace.closed_tabs.push((index, tab));
    }
}

pub fn reopen(workspace: &mut Workspace) -> Result<Outcome> {
    let (index, tab) = workspace.closed_tabs.pop().ok_or("There is no closed file to reopen")?;
    if let Origin::File(path) = &tab.origin
        && workspace.buffer_at(path.as_ref()).is_some()
    {
        return workspace.open(path.as_ref(), Opening::default()).and(DONE);
    }
    let pristine = matches!(&workspace.buffers[..], [only] if only.is_pristine())
        .then(|| workspace.buffers[0].id());
    for (_, pane) in remembering::add(workspace, tab, index) {
        workspace.focus(pane);
    }
    if let Some(id) = pristine {
        workspace.close(id);
    }
    DONE
}

pub fn copy_path(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let path = workspace.buffer(pane).disk.path.as_ref().ok_or("This file has no name")?;
    let path = std::path::absolute(path)?;
    workspace
        .own(Selection::Clipboard, Offer::Copied(Clip::plain(path.as_os_str().as_bytes().into())));
    workspace.env.say(format!("Copied {}", path.display()));
    DONE
}
