//! Opening files, switching between them, and reporting on them.

pub mod buffer_events;
pub mod closing;
pub mod comparing;
pub mod excerpts;
pub mod folders;
pub mod recoverable;
pub mod reloading;
pub mod saving;
pub mod tabs;

use super::arguments::expand;
use super::command::{Files, LineSpan};
use super::outcome::{DONE, Outcome, PickerKind, Plan, Prompt, SLOW};
use crate::base::{Result, fail};
use crate::document::operations::clip::shown_text;
use crate::document::operations::clipboard::paste;
use crate::document::target::describing::mark_arguments;
use crate::document::{Clip, Placement};
use crate::file::{paths, read_whole};
use crate::text::{Format, Shape};
use crate::workspace::{Opening, PaneId, Request, Workspace, damage_of};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

pub fn open(workspace: &mut Workspace, files: Files, read_only: bool) -> Result<Outcome> {
    let plainly = |paths: Vec<PathBuf>| {
        paths.into_iter().map(|path| (path, Opening { read_only, ..Opening::default() })).collect()
    };
    let files: Vec<_> = match files {
        Files::Typed(words) => match &expand(&words)?[..] {
            [folder] if workspace.env.is_window() && folder.is_dir() => {
                return Prompt::Picker(
                    PickerKind::Open,
                    folder.join("").as_os_str().as_bytes().into(),
                )
                .show();
            }
            paths => plainly(paths.to_vec()),
        },
        Files::Exactly(paths) => plainly(paths),
        Files::Opened(files) => files,
    };
    let open = |(path, how): (PathBuf, Opening)| workspace.open(&path, how);
    let failures: Vec<_> = files.into_iter().map(open).filter_map(Result::err).collect();
    failures.into_iter().next().map_or(DONE, Err)
}

pub fn browse(workspace: &Workspace, pane: PaneId, kind: PickerKind) -> Result<Outcome> {
    let start = match &workspace.buffer(pane).disk.path {
        Some(path) if kind == PickerKind::SaveAs => std::path::absolute(path)?,
        _ => workspace.nearest_folder(pane).join(""),
    };
    Prompt::Picker(kind, start.as_os_str().as_bytes().into()).show()
}

pub fn list_folder(pane: PaneId, folder: Vec<u8>) -> Result<Outcome> {
    let list = move |_: &mut crate::document::Editing, _: &_| {
        let name = |entry: std::fs::DirEntry| {
            [entry.file_name().as_bytes(), if entry.path().is_dir() { b"/" } else { b"" }].concat()
        };
        let entries = std::fs::read_dir(paths::from_typed(&[&folder[..], b"."].concat()));
        let mut names: Vec<Vec<u8>> = entries.into_iter().flatten().flatten().map(name).collect();
        names.sort_by_cached_key(|name| (!name.ends_with(b"/"), name.to_ascii_lowercase()));
        Ok(Prompt::Listing(folder, names))
    };
    Plan(pane, "Listing the folder", SLOW).run(list, |_, listing| listing.show())
}

pub fn insert(workspace: &Workspace, pane: PaneId, path: &Path) -> Result<Outcome> {
    let attempt = format!("Cannot read {}", path.display());
    let damage = damage_of(path, &workspace.env).map_err(|error| error.during(&attempt))?;
    let path = damage.map_or(path.into(), |copy| copy.path);
    Plan(pane, "Reading", SLOW).edit(move |editing, progress| {
        let text = read_whole(&path, None, progress).map_err(|error| error.during(attempt))?.text;
        editing.jump(editing.view().cursor);
        paste::paste(
            editing,
            &Clip { shape: Shape::Lines, ..Clip::plain(text) },
            Placement::LinesBelow,
            progress,
        )
    })
}

pub fn print(workspace: &mut Workspace, pane: PaneId, span: Option<LineSpan>) -> Result<Outcome> {
    if workspace.env.is_window() {
        fail!("`print` works only with --batch");
    }
    let view = workspace.view(pane);
    let lines = match span.map(|(first, last)| (first.line(&view), last.line(&view))) {
        Some((first, last)) if first > last => fail!("Line {first} comes after line {last}"),
        Some((first, last)) => first..last + 1,
        None => view.all_lines(),
    };
    let format = Format { bare_cr: view.format().bare_cr, ..Format::default() };
    let text = shown_text(view, view.range_of(&lines), view.shown_in(lines));
    workspace.requests.push(Request::Print(text, format));
    DONE
}

pub fn status(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let view = workspace.view(pane);
    let owner = workspace.mark_owner(pane).map(|owner| workspace.view(owner));
    let facts = [
        ("line", view.cursor.line.to_string()),
        ("column", view.cursor.column.to_string()),
        ("lines", view.end_row().0.to_string()),
        ("modified", if view.history.is_modified() { "yes" } else { "no" }.into()),
        ("encoding", view.format().encoding.name().into()),
        ("eol", view.line_ends().into()),
        (
            "mark",
            owner.and_then(|it| Some(mark_arguments(it, it.mark?.region))).unwrap_or("none".into()),
        ),
        ("panes", workspace.panes.shown().len().to_string()),
        ("cursors", view.cursor_count().to_string()),
    ];
    workspace.answer(&facts.map(|(key, value)| format!("{key}={value}")).join("\n"));
    DONE
}
