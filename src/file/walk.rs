//! The files under a folder, as Git would count them.
//!
//! An ignore file holds from its own folder down to the next repository, and no further. So a `*` in
//! `~/.gitignore` hides nothing in `~/project`, and each repository is walked on its own, from its top.

use crate::base::{Error, Progress, Result, fail};
use ignore::{DirEntry, WalkBuilder, WalkState};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A list of more would take hundreds of megabytes.
const MOST_FILES: usize = 2_000_000;
const REPOSITORIES: [&str; 3] = [".git", ".hg", ".svn"];

#[derive(Default)]
pub struct FolderContents {
    /// In order, with paths from the root.
    pub files: Vec<PathBuf>,
    /// Why some folders could not be listed.
    pub failures: Vec<Error>,
}

#[derive(Default)]
struct Findings {
    contents: FolderContents,
    has_reached_root: bool,
    /// Repositories inside the one that is being walked.
    nested: Vec<PathBuf>,
}

/// The top folder of the repository that a file is in.
pub fn repository_of(file: &Path) -> Option<PathBuf> {
    repository_around(super::paths::without_dots(file).parent()?).map(Path::to_owned)
}

fn repository_around(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|top| REPOSITORIES.iter().any(|name| top.join(name).exists()))
}

/// The regular files. It leaves out what `.gitignore` and `.ignore` name, and follows no link.
pub fn files_under(root: &Path, progress: &Progress) -> Result<FolderContents> {
    let root = root.canonicalize()?;
    root.read_dir()?;
    let findings = Arc::new(Mutex::new(Findings::default()));
    walk(repository_around(&root).unwrap_or(&root), &root, &findings, progress);
    // Whoever asks for a folder that its repository ignores wants to see it all the same.
    if !lock(&findings).has_reached_root {
        walk(&root, &root, &findings, progress);
    }
    loop {
        progress.check()?;
        let Some(repository) = lock(&findings).nested.pop() else { break };
        walk(&repository, &root, &findings, progress);
    }
    let mut contents = std::mem::take(&mut lock(&findings).contents);
    if contents.files.len() > MOST_FILES {
        fail!("it has more than two million files");
    }
    contents.files.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    contents.failures.sort_by_cached_key(Error::to_string);
    Ok(contents)
}

fn lock(findings: &Mutex<Findings>) -> MutexGuard<'_, Findings> {
    findings.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Walks what lies under both `top` and `root`, by the ignore files from `top` down.
fn walk(top: &Path, root: &Path, findings: &Arc<Mutex<Findings>>, progress: &Progress) {
    let mut builder = WalkBuilder::new(top);
    builder.hidden(false).require_git(false).parents(false);
    let depth_of_root = root.strip_prefix(top).map_or(0, |way| way.components().count());
    builder.filter_entry({
        let root = root.to_owned();
        let findings = findings.clone();
        move |entry| {
            if entry.depth() <= depth_of_root {
                return root.starts_with(entry.path());
            }
            if is_repository(entry) {
                lock(&findings).nested.push(entry.path().into());
                return false;
            }
            REPOSITORIES.iter().all(|&name| entry.file_name() != name)
        }
    });
    let root_len = root.join("").as_os_str().len();
    builder.build_parallel().run(|| {
        Box::new(|entry| {
            let mut findings = lock(findings);
            match entry {
                Ok(file) if file.file_type().is_some_and(|kind| kind.is_file()) => {
                    let inside = &file.path().as_os_str().as_bytes()[root_len..];
                    findings.contents.files.push(OsStr::from_bytes(inside).into());
                }
                Ok(other) => findings.has_reached_root |= other.depth() >= depth_of_root,
                Err(error) => findings.contents.failures.extend(failure_under(root, &error)),
            }
            let is_over = progress.is_cancelled() || findings.contents.files.len() > MOST_FILES;
            if is_over { WalkState::Quit } else { WalkState::Continue }
        })
    });
}

fn is_repository(entry: &DirEntry) -> bool {
    entry.file_type().is_some_and(|kind| kind.is_dir()) && entry.path().join(".git").exists()
}

/// `None` unless something under `root` could not be read.
fn failure_under(root: &Path, error: &ignore::Error) -> Option<Error> {
    match error {
        ignore::Error::WithDepth { err, .. } => failure_under(root, err),
        ignore::Error::WithPath { path, err } => {
            let cause = std::io::Error::from(err.io_error()?.kind());
            Some(Error::from(cause).during(path.strip_prefix(root).ok()?.join("").display()))
        }
        _ => None,
    }
}
