//! The folder that is being worked in, and finding its files by a few letters.

pub mod folder_search;

use super::jobs::{Job, Jobs};
use crate::base::{Error, Progress, Result};
use crate::file::walk::{FolderContents, files_under, repository_of};
use folder_search::failures_in_words;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Default)]
pub struct Project {
    /// The one that the user named, as an absolute path.
    pub folder: Option<PathBuf>,
    /// The last one made. It serves until the next is there.
    pub index: Option<Arc<FileIndex>>,
    indexing: Option<(PathBuf, Job<FileIndex>)>,
}

impl Project {
    /// The folder, or else the repository that `file` is in.
    pub fn root(&self, file: Option<&Path>) -> Option<PathBuf> {
        self.folder.clone().or_else(|| repository_of(file?)?.canonicalize().ok())
    }

    /// Has the files under `root` listed afresh.
    pub fn refresh(&mut self, root: Option<PathBuf>, jobs: &Jobs) {
        self.index.take_if(|index| Some(&index.root) != root.as_ref());
        if self.root_being_listed() != root.as_deref() {
            self.indexing = root
                .map(|root| (root.clone(), jobs.start(|progress| FileIndex::of(root, progress))));
        }
    }

    pub fn root_being_listed(&self) -> Option<&Path> {
        self.indexing.as_ref().map(|(root, _)| &**root)
    }

    /// `None` unless a listing has just ended.
    pub(super) fn poll(&mut self) -> Option<Result> {
        let outcome = self.indexing.as_ref()?.1.finished()?;
        self.indexing = None;
        Some(outcome.and_then(|index| {
            let left_out = failures_in_words(&index.failures);
            self.index = Some(index.into());
            left_out.map_or(Ok(()), |words| Err(Error::Failed(words)))
        }))
    }
}

pub struct FileIndex {
    pub root: PathBuf,
    /// Each path from the root, and the same in lower case.
    files: Vec<(PathBuf, String)>,
    failures: Vec<Error>,
}

impl FileIndex {
    pub fn of(root: PathBuf, progress: &Progress) -> Result<Self> {
        let FolderContents { files: paths, failures } = files_under(&root, progress)
            .map_err(|error| error.during(format!("Cannot list {}", root.display())))?;
        let lower = Vec::from_iter(paths.iter().map(|path| path.to_string_lossy().to_lowercase()));
        Ok(Self { root, files: paths.into_iter().zip(lower).collect(), failures })
    }

    /// The best first, with paths from the root. Weak matches count only if there are no others.
    pub fn best(&self, query: &NameQuery, most: usize) -> Vec<&Path> {
        let rank = |(index, (_, lower)): (usize, &(_, String))| Some((query.rank(lower)?, index));
        let mut found = Vec::from_iter(self.files.iter().enumerate().filter_map(rank));
        let is_strong = |((rank, _), _): &((usize, _), _)| *rank < NameQuery::WEAK;
        if found.iter().any(is_strong) {
            found.retain(is_strong);
        }
        if found.len() > most {
            found.select_nth_unstable(most);
            found.truncate(most);
        }
        found.sort_unstable();
        found.into_iter().map(|(_, index)| &*self.files[index].0).collect()
    }
}

/// Some words that are to be found in a path, in any order and either case.
pub struct NameQuery(Vec<String>);

impl NameQuery {
    /// The rank of a word whose letters are only strewn over the folders.
    pub const WEAK: usize = 32;

    pub fn new(typed: &str) -> Self {
        Self(typed.to_lowercase().split_whitespace().map(String::from).collect())
    }

    /// Less is better, and of equals the shorter path is. `lower` is a path in lower case.
    pub fn rank(&self, lower: &str) -> Option<(usize, usize)> {
        let has_letters = |text: &str, word: &str| {
            let mut rest = text.bytes();
            word.bytes().all(|wanted| rest.any(|byte| byte == wanted))
        };
        let name = &lower[memchr::memrchr(b'/', lower.as_bytes()).map_or(0, |slash| slash + 1)..];
        let rank = |word: &String| match name.strip_prefix(word) {
            Some(rest) => Some(usize::from(!rest.is_empty() && !rest.starts_with('.'))),
            None if !has_letters(lower, word) => None,
            None if name
                .match_indices(word)
                .any(|(at, _)| name[at + word.len()..].starts_with('.')) =>
            {
                Some(2)
            }
            None if name.contains(word) => Some(3),
            None if lower.contains(word) => Some(4),
            None if has_letters(name, word) => Some(5),
            None => Some(Self::WEAK),
        };
        let total = self.0.iter().map(rank).sum::<Option<usize>>()?;
        Some((total, if self.0.is_empty() { 0 } else { lower.len() }))
    }
}
