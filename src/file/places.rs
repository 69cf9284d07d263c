//! The files that were open lately, and where the cursor was in each.
//!
//! One line a file, newest first: `LINE:COLUMN`, a space, and the percent-encoded path.

use super::draft::Draft;
use super::{StateFolder, paths};
use crate::text::{Column, LineNo, Position};
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, percent_encode};
use std::ffi::OsString;
use std::io::{self, Write};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

pub(super) const FILE: &str = "places";
const MOST_KEPT: usize = 200;
const ESCAPED: &AsciiSet = &CONTROLS.add(b'%');

pub fn recent(state: &StateFolder) -> Vec<(PathBuf, Position)> {
    let parse = |row: &str| {
        let (place, path) = row.split_once(' ')?;
        let (line, column) = place.split_once(':')?;
        let position =
            Position::new(LineNo(line.parse().ok()?) - 1, Column(column.parse().ok()?) - 1);
        Some((OsString::from_vec(percent_decode_str(path).collect()).into(), position))
    };
    let list = state.for_reading(FILE).and_then(|file| std::fs::read_to_string(file).ok());
    list.unwrap_or_default().lines().filter_map(parse).collect()
}

pub fn cursor_in(state: &StateFolder, path: &Path) -> Option<Position> {
    let path = paths::canonical(path);
    recent(state).into_iter().find(|(known, _)| *known == path).map(|(_, position)| position)
}

/// Moves files to the top of the list. One without a position is taken off it.
pub fn update(state: &StateFolder, changes: &[(PathBuf, Option<Position>)]) -> io::Result<()> {
    let Some(file) = state.for_writing(FILE) else { return Ok(()) };
    let mut places = recent(state);
    let old = places.clone();
    for (path, position) in changes {
        let path = paths::canonical(path);
        places.retain(|(known, _)| *known != path);
        // Git reuses the names of its message files for unrelated text.
        if let Some(position) = position
            && !path.iter().any(|part| part == ".git")
        {
            places.insert(0, (path, *position));
        }
    }
    if places == old {
        return Ok(());
    }
    let row = |(path, position): &(PathBuf, Position)| {
        format!("{position} {}\n", percent_encode(path.as_os_str().as_bytes(), ESCAPED))
    };
    paths::make_private_parent(&file)?;
    let mut draft = Draft::beside(&file, 0o600)?;
    draft.file.write_all(places.iter().take(MOST_KEPT).map(row).collect::<String>().as_bytes())?;
    draft.publish(&file).map(drop)
}
