//! Where files are, and where the editor keeps its own.

use crate::base::{Result, fail};
use std::ffi::OsStr;
use std::fs::DirBuilder;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::DirBuilderExt;
use std::path::{Component, Path, PathBuf};

/// As many links as the kernel follows.
const MOST_LINKS: usize = 40;

pub fn settings_file() -> Option<PathBuf> {
    xdg::BaseDirectories::with_prefix("remins").get_config_file("config.toml")
}

/// Makes the folders above `path`, readable by their owner alone: they hold deleted text.
pub fn make_private_parent(path: &Path) -> io::Result<()> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder_of(path))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file at the end of a chain of symbolic links, which need not exist.
pub fn follow_links(path: &Path) -> Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(link) = path.read_link() else { return Ok(path) };
        path = folder_of(&path).join(link);
    }
    fail!("Too many levels of symbolic links")
}

/// One spelling for all the ways to name a file, whether or not it exists.
pub fn canonical(path: &Path) -> PathBuf {
    let target = follow_links(path).unwrap_or_else(|_| path.to_owned());
    match (folder_of(&target).canonicalize(), target.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => std::path::absolute(&target).unwrap_or(target),
    }
}

/// A file name that stands for `path` in the editor's own folders.
pub fn key(path: &Path) -> String {
    format!("{:032x}", xxhash_rust::xxh3::xxh3_128(canonical(path).as_os_str().as_bytes()))
}

/// The start of a file's name, for the editor's own files to be known by.
pub fn short_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().chars().take(40).collect()
}

/// An absolute path with no `..` in it. Links are followed only where a `..` depends on them.
pub fn without_dots(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            plain = plain.canonicalize().unwrap_or(plain);
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}

/// A path as typed in the editor, where `~/` is the home folder.
pub fn from_typed(typed: &[u8]) -> PathBuf {
    match typed.strip_prefix(b"~/").zip(std::env::home_dir()) {
        Some((rest, home)) => home.join(OsStr::from_bytes(rest)),
        None => OsStr::from_bytes(typed).into(),
    }
}
