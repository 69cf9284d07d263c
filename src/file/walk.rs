//! The files under a folder, as Git would count them.

use crate::base::{Progress, Result, fail};
use ignore::{WalkBuilder, WalkState};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// A list of more would take hundreds of megabytes.
const MOST_FILES: usize = 2_000_000;
const REPOSITORIES: [&str; 3] = [".git", ".hg", ".svn"];

/// The top folder of the repository that a file is in.
pub fn repository_of(file: &Path) -> Option<PathBuf> {
    let is_top = |folder: &&Path| REPOSITORIES.iter().any(|name| folder.join(name).exists());
    super::paths::without_dots(file).ancestors().skip(1).find(is_top).map(Path::to_owned)
}

/// The regular files, in order, with paths from `root`. It leaves out what `.gitignore` and `.ignore`
/// name, and follows no link.
pub fn files_under(root: &Path, progress: &Progress) -> Result<Vec<PathBuf>> {
    root.read_dir()?;
    let found = Mutex::new(Vec::new());
    let mut walk = WalkBuilder::new(root);
    walk.hidden(false).require_git(false);
    walk.filter_entry(|entry| REPOSITORIES.iter().all(|&name| entry.file_name() != name));
    let root_len = root.join("").as_os_str().len();
    walk.build_parallel().run(|| {
        Box::new(|entry| {
            let file = entry.ok().filter(|it| it.file_type().is_some_and(|kind| kind.is_file()));
            let Some(file) = file else { return WalkState::Continue };
            let inside =
                std::ffi::OsStr::from_bytes(&file.path().as_os_str().as_bytes()[root_len..]);
            let mut found = found.lock().unwrap_or_else(PoisonError::into_inner);
            found.push(PathBuf::from(inside));
            if progress.is_cancelled() || found.len() > MOST_FILES {
                WalkState::Quit
            } else {
                WalkState::Continue
            }
        })
    });
    progress.check()?;
    let mut found = found.into_inner().unwrap_or_else(PoisonError::into_inner);
    if found.len() > MOST_FILES {
        fail!("it has more than two million files");
    }
    found.sort_unstable_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
    Ok(found)
}
