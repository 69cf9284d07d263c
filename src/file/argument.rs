//! What a word of the command line says of a file: where to start in it, and who may be waiting for it.

use crate::text::{Column, LineNo, Position};
use bstr::ByteSlice;
use serde::{Deserialize, Serialize};
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};

/// Where the cursor is to start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Start {
    At(Position),
    LastLine,
    /// At the first match of this text.
    Match(Vec<u8>),
}

impl Start {
    /// `+L`, `+L:C`, `+/TEXT` or `+`. The last two may also be the names of files that exist.
    pub fn parse(word: &OsStr) -> Option<Self> {
        match word.as_bytes().strip_prefix(b"+")? {
            [] | [b'/', ..] if Path::new(word).exists() => None,
            [] => Some(Self::LastLine),
            b"/" => Some(Self::At(Position::default())),
            [b'/', text @ ..] => Some(Self::Match(text.into())),
            numbers => match leading_position(numbers)? {
                (position, []) => Some(Self::At(position)),
                _ => None,
            },
        }
    }
}

/// `FILE:L`, `FILE:L:C`, and either with `:text` after it, as compilers and grep write them. A file
/// that has that very name wins, and text is passed over only if the file exists.
pub fn split_position(word: &OsStr) -> (PathBuf, Option<Position>) {
    let bytes = word.as_bytes();
    let split_at = |colon: usize| {
        let path = Path::new(OsStr::from_bytes(&bytes[..colon]));
        let (position, rest) = leading_position(&bytes[colon + 1..])?;
        let is_whole = matches!(rest, b"" | b":");
        (colon > 0 && (is_whole || path.is_file())).then(|| (path.to_owned(), Some(position)))
    };
    let splits = bytes.find_iter(":").filter_map(split_at);
    match splits.min_by_key(|(path, _)| !path.exists()) {
        Some(split) if !Path::new(word).exists() => split,
        _ => (word.into(), None),
    }
}

/// `L` or `L:C`, and the rest, which is empty or starts with a colon.
fn leading_position(word: &[u8]) -> Option<(Position, &[u8])> {
    let (line, rest) = leading_number(word)?;
    let (column, rest) = rest.strip_prefix(b":").and_then(leading_number).unwrap_or((1, rest));
    Some((Position::new(LineNo(line) - 1, Column(column.min(Column::LIMIT)) - 1), rest))
}

fn leading_number(word: &[u8]) -> Option<(usize, &[u8])> {
    let (digits, rest) = word.split_at(word.find_byte(b':').unwrap_or(word.len()));
    if !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    Some((digits.to_str().ok()?.parse().ok()?, rest))
}

/// Whether a path is what a shell makes of `<(command)`. A named pipe is not: opening one can hang.
pub fn is_inherited_pipe(path: &Path) -> bool {
    let is_descriptor =
        ["/dev/fd", "/proc/self/fd", "/dev/stdin"].iter().any(|folder| path.starts_with(folder));
    is_descriptor && path.metadata().is_ok_and(|pipe| pipe.file_type().is_fifo())
}

pub fn is_in_git_folder(path: &Path) -> bool {
    path.components().any(|part| part.as_os_str() == ".git")
}

/// Whether a program seems to have started the editor on this file, and to wait for it to end.
///
/// Git leaves its mark on the environment, and keeps such files in its own folder. `crontab -e`,
/// `sudoedit` and `pass edit` make a temporary file, and run what `EDITOR` or `VISUAL` names.
pub fn is_awaited(path: &Path) -> bool {
    let is_git_child = std::env::var_os("GIT_EXEC_PATH").is_some();
    let path = super::paths::canonical(path);
    let names_us = |variable| {
        std::env::var_os(variable).is_some_and(|editor| editor.as_bytes().contains_str("remins"))
    };
    let is_temporary = path.starts_with(std::env::temp_dir())
        || ["/tmp", "/var/tmp", "/dev/shm"].iter().any(|folder| path.starts_with(folder));
    is_git_child
        || is_in_git_folder(&path)
        || (is_temporary && ["EDITOR", "VISUAL"].into_iter().any(names_us))
}
