//! What Ctrl+P lists: the open files, and then those of the folder.

use super::completion::Item;
use crate::commands::Command;
use crate::file::paths;
use crate::text::{Column, LineNo, Position};
use crate::workspace::{FileIndex, NameQuery, Workspace};
use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;

const MOST_LISTED: usize = 200;

pub struct FileList {
    /// Those used last come first, but the one in front comes last, so that Enter goes back and forth.
    open: Vec<(Item, Option<PathBuf>)>,
    index: Option<Arc<FileIndex>>,
    /// The folder that is being listed.
    awaited: Option<PathBuf>,
}

/// `name:12:3` is a name and a place in that file.
fn split_place(typed: &str) -> (&str, Option<Position>) {
    let place = |place: &str| {
        let mut numbers = place
            .split(':')
            .map(|it| if it.is_empty() { Some(1) } else { it.trim().parse::<usize>().ok() });
        let line = numbers.next()??;
        let column = numbers.next().unwrap_or(Some(1))?;
        Some(Position::new(LineNo(line) - 1, Column(column.min(Column::LIMIT)) - 1))
    };
    typed
        .split_once(':')
        .and_then(|(name, rest)| Some((name, Some(place(rest)?))))
        .unwrap_or((typed, None))
}

fn folder_label(path: &Path) -> String {
    path.parent().unwrap_or(path).to_string_lossy().into()
}

impl FileList {
    pub fn new(workspace: &Workspace) -> Self {
        let front = workspace.buffer(workspace.panes.focused());
        let root = workspace.project.root(front.disk.path.as_deref()).unwrap_or_default();
        let mut buffers = Vec::from_iter(&workspace.buffers);
        buffers.sort_by_key(|it| (it.id() == front.id(), Reverse(it.last_used)));
        let open = buffers.into_iter().map(|buffer| {
            let path = buffer.disk.path.as_deref().map(paths::canonical);
            let inside = path.as_deref().map(|path| path.strip_prefix(&root).unwrap_or(path));
            let item = Item {
                label: buffer.name(),
                detail: inside.map(folder_label).unwrap_or_default(),
                key: if buffer.is_modified() { "modified" } else { "open" }.into(),
                text: inside
                    .map_or(buffer.name(), |path| path.to_string_lossy().into())
                    .to_lowercase()
                    .into(),
                command: Command::ShowInstead(buffer.id()),
            };
            (item, path)
        });
        let mut list = Self { open: open.collect(), index: None, awaited: None };
        list.follow(workspace);
        list
    }

    /// Returns whether a new index has come.
    pub fn follow(&mut self, workspace: &Workspace) -> bool {
        let old = std::mem::replace(&mut self.index, workspace.project.index.clone());
        self.awaited = workspace.project.root_being_listed().map(Path::to_owned);
        old.as_ref().map(Arc::as_ptr) != self.index.as_ref().map(Arc::as_ptr)
    }

    pub fn is_listing(&self) -> bool {
        self.awaited.is_some()
    }

    pub fn items(&self, typed: &str) -> Vec<Item> {
        let (name, cursor) = split_place(typed);
        let query = NameQuery::new(name);
        let rank = |item: &Item| {
            Some(query.rank(str::from_utf8(&item.text).ok()?)?.0).filter(|&it| it < NameQuery::WEAK)
        };
        let mut open = Vec::from_iter(self.open.iter().filter(|(item, _)| rank(item).is_some()));
        open.sort_by_key(|(item, _)| rank(item));
        let mut items = Vec::from_iter(open.iter().map(|(item, path)| {
            match path.clone().filter(|_| cursor.is_some()) {
                Some(path) => Item { command: Command::open_at(path, cursor), ..item.clone() },
                None => item.clone(),
            }
        }));
        let Some(index) = &self.index else { return items };
        let is_listed = |path: &PathBuf| open.iter().any(|(_, open)| open.as_ref() == Some(path));
        items.extend(index.best(&query, MOST_LISTED).into_iter().filter_map(|inside| {
            Some(Item {
                label: inside.file_name()?.to_string_lossy().into(),
                detail: folder_label(inside),
                key: String::new(),
                text: Vec::new(),
                command: Command::open_at(
                    Some(index.root.join(inside)).filter(|path| !is_listed(path))?,
                    cursor,
                ),
            })
        }));
        items
    }

    /// What Enter does while nothing matches, if the folder may yet have a match.
    pub fn awaited_choice(&self, typed: &str) -> Option<Command> {
        let (name, cursor) = split_place(typed);
        Some(Command::OpenBest { root: self.awaited.clone()?, typed: name.into(), cursor })
    }
}
