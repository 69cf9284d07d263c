//! A window's tabs and panes, as they are kept from one run to the next.
//!
//! A file is `HEADER` and then a [`Session`] in postcard's encoding, which has no field names. So a
//! change to any type here, or to a filter's `Rule`, needs a new version.

use super::draft::Draft;
use super::state::age_of;
use super::{StateFolder, paths};
use crate::base::Result;
use crate::document::filter::Rule;
use crate::text::{Column, Position};
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

pub(super) const FOLDER: &str = "sessions";
const HEADER: &[u8] = b"remins session 2\n";
/// Version 1 only lacks the filter's `Test::NamedField`, so it needs no reader of its own.
const HEADER_OF_VERSION_1: &[u8] = b"remins session 1\n";
/// Each folder that has been worked in has a session. The oldest go first.
const MOST_KEPT: usize = 100;

#[derive(Serialize, Deserialize)]
pub struct Session {
    pub folder: Option<OsString>,
    /// In pixels.
    pub window: Option<(u16, u16)>,
    pub tabs: Vec<Tab>,
    /// The tree of panes, with each split before its two halves.
    pub tiles: Vec<SavedSplit>,
    /// The number of the view that has the keyboard.
    pub focused: usize,
    /// The numbers of two views that are being compared.
    pub compared: Option<[usize; 2]>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Tab {
    pub origin: Origin,
    pub is_modified: bool,
    /// The one that the user named.
    pub encoding: Option<String>,
    /// The file's own settings that the user changed, as `set` takes them.
    pub settings: Vec<(String, String)>,
    /// A table's columns that were given a width, and that width.
    pub widths: Vec<(usize, usize)>,
    pub views: Vec<SavedPane>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Origin {
    /// An absolute path.
    File(OsString),
    /// The name of the journal of a file that has none.
    Journal(String),
}

/// A pane. Its places are lines and columns, which mean something even if the file has changed.
#[derive(Clone, Serialize, Deserialize)]
pub struct SavedPane {
    pub number: usize,
    pub cursor: Position,
    /// The anchor and the head of each cursor, if there are several or there is a live text mark.
    pub marks: Vec<[Position; 2]>,
    pub top: Position,
    pub left: Column,
    pub wraps: bool,
    pub rules: Vec<Rule>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub enum SavedSplit {
    /// By its number.
    View(usize),
    Split {
        is_stacked: bool,
        share: f32,
    },
}

/// The right to one session's file. A second window gets none, and so neither repeats the first's tabs
/// nor overwrites them.
pub struct SessionFile {
    path: PathBuf,
    lock: File,
}

/// Closing the file is not enough: a child process that is just starting still holds a copy of it.
impl Drop for SessionFile {
    fn drop(&mut self) {
        self.lock.unlock().ok();
    }
}

impl SessionFile {
    /// For a start in `folder`, or with no argument at all.
    pub fn claim(state: &StateFolder, folder: Option<&Path>) -> Option<Self> {
        let path = state.for_writing(FOLDER)?.join(folder.map_or("last".into(), paths::key));
        paths::make_private_parent(&path).ok()?;
        let lock = File::create(path.with_extension("lock")).ok()?;
        lock.try_lock().ok().map(|()| Self { path, lock })
    }

    pub fn read(&self) -> Result<Option<Session>> {
        self.path.exists().then(|| read(&self.path)).transpose()
    }

    pub fn write(&self, session: &Session) -> Result {
        write(&self.path, session)
    }

    pub fn erase(&self) {
        fs::remove_file(&self.path).ok();
    }
}

fn read(path: &Path) -> Result<Session> {
    let bytes = fs::read(path)?;
    let body = bytes.strip_prefix(HEADER).or(bytes.strip_prefix(HEADER_OF_VERSION_1));
    let body = body.ok_or("it is of an unknown version")?;
    postcard::from_bytes(body).map_err(|_| "it is damaged".into())
}

fn write(path: &Path, session: &Session) -> Result {
    let bytes =
        postcard::to_extend(session, HEADER.to_vec()).map_err(|_| "it cannot be encoded")?;
    paths::make_private_parent(path)?;
    let mut draft = Draft::beside(path, 0o600)?;
    draft.file.write_all(&bytes)?;
    Ok(draft.publish(path).map(drop)?)
}

fn all(state: &StateFolder) -> Vec<PathBuf> {
    let is_session = |path: &PathBuf| !super::state::name_of(path).contains('.');
    state.files_in(FOLDER).into_iter().filter(is_session).collect()
}

/// Takes a file out of every session, or with `None` erases them all.
pub(super) fn forget(state: &StateFolder, file: Option<&Path>) -> Result {
    for path in all(state) {
        let Some(file) = file.map(paths::canonical) else {
            fs::remove_file(path)?;
            continue;
        };
        let Ok(mut session) = read(&path) else { continue };
        let is_it = |tab: &mut Tab| matches!(&tab.origin, Origin::File(own) if paths::canonical(own.as_ref()) == file);
        if session.tabs.extract_if(.., is_it).count() > 0 {
            write(&path, &session)?;
        }
    }
    Ok(())
}

pub(super) fn remove_oldest(state: &StateFolder) {
    let mut paths = all(state);
    paths.sort_by_cached_key(|path| age_of(path));
    for path in paths.iter().skip(MOST_KEPT) {
        fs::remove_file(path).and(fs::remove_file(path.with_extension("lock"))).ok();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_session_is_free_once_its_window_ends_though_a_child_still_has_the_lock_open() {
        let folder = tempfile::tempdir().unwrap();
        let state = StateFolder::at(folder.path().into());
        let first = SessionFile::claim(&state, None).unwrap();
        let _childs_copy = first.lock.try_clone().unwrap();
        assert!(SessionFile::claim(&state, None).is_none());
        drop(first);
        assert!(SessionFile::claim(&state, None).is_some());
    }
}
