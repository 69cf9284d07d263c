//! Saving, and what is asked before and after.

use super::browse;
use crate::base::{Error, Progress, Result, fail};
use crate::commands::command::{Action, Command};
use crate::commands::outcome::{DONE, Outcome, PickerKind, Plan, Question};
use crate::document::Editing;
use crate::document::operations::lines::{line_tools, respelling, trimming};
use crate::file::{Unwritable, first_unwritable, is_write_protected, paths, unsaved};
use crate::table::separator_named_by;
use crate::workspace::buffer::saving;
use crate::workspace::settings::Setting;
use crate::workspace::{Buffer, BufferId, CHANGED_ELSEWHERE, PaneId, Workspace, damage_of};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

const RESPELLED: &str = "Characters such as 〜 and £ became their Japanese twins, ～ and ￡";
pub const REPLACES: &str = "Overwriting replaces what is on disk with this text.";

/// Saves under `path` if one is given. Unless it `insists`, it asks before destroying anything.
pub fn save(
    workspace: &Workspace,
    pane: PaneId,
    path: Option<PathBuf>,
    insists: bool,
) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    if buffer.is_trickling() {
        let id = buffer.id();
        let stop = Command::Set((Setting::named("follow")?, "off".into()));
        let save = if insists { Command::SaveAnyway(path) } else { Command::Save(path) };
        return Question::expected(
            id,
            "Standard input has not ended".into(),
            "Saving keeps what has come so far, and stops reading.",
        )
        .choice("Stop and save", [stop.on(id), save.on(id)])
        .choice("Cancel", [])
        .ask();
    }
    let path = match path.or(buffer.disk.path.clone()) {
        Some(path) => path,
        None if workspace.env.is_window() => return browse(workspace, pane, PickerKind::SaveAs),
        None => fail!("This file has no name: use `save PATH`"),
    };
    let is_new_path = match workspace.buffer_at(&path) {
        Some(other) if other.id() != buffer.id() => {
            fail!("{} is open in another tab", path.display())
        }
        own => own.is_none(),
    };
    if !is_new_path {
        buffer.document.ensure_writable()?;
    }
    let explain = |error: Error| error.during(format!("Cannot save {}", path.display()));
    if !insists
        && let Some(question) = objection(workspace, buffer, &path, is_new_path).map_err(explain)?
    {
        return question.ask();
    }
    let settings = saving::settings_at(buffer, &path, &workspace.env);
    let is_writable = !buffer.document.read_only;
    // The end of a file that grows is for its writer to finish.
    let is_arriving = buffer.is_live() && buffer.document.has_open_end();
    // A TSV that is shown as plain text still has its empty fields to lose.
    let has_table_name =
        buffer.document.tracker.has_table_name() || separator_named_by(&path).is_some();
    let is_table_as_text = has_table_name && buffer.document.table().is_none();
    let trims = settings.trim_on_save && is_writable && !is_arriving && !is_table_as_text;
    let final_newline =
        if is_writable && !buffer.is_live() { settings.final_newline } else { None };
    let saved = buffer.saved_text().unwrap_or(&buffer.disk.known.text).clone();
    let respells = is_writable && respelling::is_japanese(buffer.document.format().encoding);
    let tidy = move |editing: &mut Editing, progress: &Progress| {
        editing.without_filter(|editing| {
            if trims {
                editing.run(|view| trimming::trim_for_saving(view, &saved, progress))?;
            }
            if let Some(wanted) = final_newline {
                editing.run(|view| Ok(line_tools::set_final_newline(view, wanted)))?;
            }
            if respells { respell(editing, progress) } else { Ok(Respelled::Nothing) }
        })
    };
    let cost = if trims || respells { buffer.document.text().len() } else { 0 };
    Plan(pane, "Saving", cost).run(tidy, move |workspace, respelled| {
        let (buffer, env) = workspace.buffer_and_env(pane);
        match respelled {
            Respelled::Nothing => saving::begin(buffer, path, is_new_path, insists, env),
            Respelled::Twins => {
                buffer.remark_on_saving = Some((RESPELLED, buffer.document.text().clone()));
                saving::begin(buffer, path, is_new_path, insists, env);
            }
            Respelled::InVain(unwritable) => saving::refuse(buffer, path, unwritable),
        }
        DONE
    })
}

enum Respelled {
    Nothing,
    Twins,
    /// The conversion has been taken back, since this would have stopped the save all the same.
    InVain(Unwritable),
}

fn respell(editing: &mut Editing, progress: &Progress) -> Result<Respelled> {
    let before = editing.checkpoint();
    let text = editing.document.text().clone();
    editing.run(|view| respelling::to_japanese_twins(view, progress))?;
    let respelled = editing.document.text().clone();
    if respelled.has_same_bytes(&text) {
        return Ok(Respelled::Nothing);
    }
    match first_unwritable(&respelled, editing.document.format(), progress)? {
        None => Ok(Respelled::Twins),
        Some(unwritable) => {
            editing.roll_back(&before);
            let at = respelling::offset_before(&text, &respelled, unwritable.at);
            Ok(Respelled::InVain(Unwritable { at, ..unwritable }))
        }
    }
}

/// The actions that save every modified file, and then return from any that was asked about.
pub fn save_all(workspace: &Workspace, pane: PaneId) -> Vec<Action> {
    let modified = workspace.buffers.iter().filter(|buffer| buffer.is_modified());
    modified
        .map(|buffer| Command::Save(None).on(buffer.id()))
        .chain([Command::Show.at(pane)])
        .collect()
}

/// The question to ask, if saving to `path` would destroy something that the user has not seen.
fn objection(
    workspace: &Workspace,
    buffer: &Buffer,
    path: &Path,
    is_new_path: bool,
) -> Result<Option<Question>> {
    let env = &workspace.env;
    let disk = &buffer.disk;
    let id = buffer.id();
    let folder = paths::folder_of(path);
    if env.is_window()
        && folder.symlink_metadata().is_err_and(|it| it.kind() == ErrorKind::NotFound)
    {
        let make =
            [Command::MakeFolder(folder.into()).on(id), Command::Save(Some(path.into())).on(id)];
        let question =
            Question::expected(id, "That folder does not exist".into(), &folder.to_string_lossy());
        return Ok(Some(question.choice("Make it", make).choice("Cancel", [])));
    }
    let damage =
        damage_of(path, env)?.filter(|copy| is_new_path || disk.damage.as_ref() != Some(copy));
    let conflict =
        disk.conflict.filter(|&it| !is_new_path || (!env.is_window() && it != CHANGED_ELSEWHERE));
    let (objection, detail) = if let Some(copy) = damage {
        (
            "is damaged on disk",
            format!("Overwriting it also drops its only whole copy, {}.", copy.path.display()),
        )
    } else if is_write_protected(path) {
        ("is read-only", REPLACES.into())
    } else if let Some(conflict) = conflict {
        (conflict, REPLACES.into())
    } else if !is_new_path || !env.is_window() {
        return Ok(None);
    } else if !unsaved::list_of(&env.state, path).is_empty() {
        let replaces = if path.exists() { REPLACES } else { "" };
        (
            "has unsaved work from an earlier run",
            format!("That work stays, and `recover` opens it. {replaces}"),
        )
    } else if path.exists() {
        ("already exists", REPLACES.into())
    } else {
        return Ok(None);
    };
    Ok(Some(overwrite_question(buffer.id(), path, objection, &detail)))
}

pub fn make_folder(folder: &Path) -> Result<Outcome> {
    let made = std::fs::create_dir_all(folder).map_err(Error::from);
    made.map_err(|error| error.during(format!("Cannot make {}", folder.display()))).and(DONE)
}

pub fn overwrite_question(id: BufferId, path: &Path, objection: &str, detail: &str) -> Question {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut question = Question::sudden(id, format!("{name} {objection}"), detail)
        .choice("Overwrite", [Command::SaveAnyway(Some(path.into())).on(id)])
        .choice("Save as…", [Command::SaveAs.on(id)]);
    if objection == CHANGED_ELSEWHERE {
        // Whatever was to follow the save, such as closing, must not.
        question = question
            .choice("Compare", [Command::Compare(None).on(id), Command::DropTheRest.into()]);
    }
    question.choice("Cancel", []).advising("It was not saved; `save-anyway` overwrites it")
}

pub fn utf8_question(
    buffer: &Buffer,
    path: PathBuf,
    Unwritable { at, character }: Unwritable,
) -> Result<Question> {
    let id = buffer.id();
    let document = &buffer.document;
    let what = character
        .map_or("the invalid byte".into(), |it| format!("`{it}` (U+{:04X})", u32::from(it)));
    let title = format!(
        "{} cannot hold {what} at {}",
        document.format().encoding.name(),
        document.position_at(at)
    );
    let convert = Command::Set((Setting::named("encoding")?, "utf-8".into()));
    Ok(Question::sudden(id, title, "Nothing was written. UTF-8 can hold any text.")
        .choice("Use UTF-8", [convert.on(id), Command::Save(Some(path)).on(id)])
        .choice("Cancel", [])
        .advising("Nothing was written; `set encoding utf-8` saves it as UTF-8"))
}
