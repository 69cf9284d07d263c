//! Unsaved work that earlier runs have left: listing it, opening it, and erasing it.

use super::reloading::check_if_stale;
use crate::base::{Result, counted};
use crate::commands::command::Command;
use crate::commands::outcome::{DONE, Outcome, Plan, Prompt, Question, SLOW, listed};
use crate::file::journal::JournalSlot;
use crate::file::unsaved::{self, KeptIn, Work};
use crate::text::LineList;
use crate::workspace::{BufferId, Opening, PaneId, Workspace};
use std::path::PathBuf;

pub fn list(workspace: &Workspace, pane: PaneId) -> Result<Outcome> {
    let state = workspace.env.state.clone();
    let show = |workspace: &mut Workspace, works: Vec<Work>| {
        workspace.recoverable.count = Some(works.len());
        match workspace.env.is_window() {
            false => works
                .iter()
                .for_each(|work| workspace.answer(&format!("{} {}", work.date(), work.describe()))),
            true if works.is_empty() => {
                workspace.env.say("There is no unsaved work from earlier runs")
            }
            true => return Prompt::Unsaved(works).show(),
        }
        DONE
    };
    Plan(pane, "Looking", SLOW).run(move |_, _| Ok(unsaved::list(&state)), show)
}

pub fn ask_about(front: BufferId, work: Box<Work>) -> Result<Outcome> {
    let risk = match work.kept_in {
        KeptIn::Copy(_) => "If the file itself is still damaged, this is its only whole copy.",
        KeptIn::Journal(_) => "Dropped work cannot be brought back.",
    };
    Question::expected(
        front,
        format!("Unsaved work of {}", work.date()),
        &format!("It holds {}.\n{risk}", work.describe()),
    )
    .choice("Open", [Command::OpenWork(work.clone()).into()])
    .risky_choice("Drop", [Command::EraseWork(vec![*work]).into(), Command::Recover.into()])
    .choice("Cancel", [Command::Recover.into()])
    .ask()
}

pub fn open(workspace: &mut Workspace, pane: PaneId, work: Box<Work>) -> Result<Outcome> {
    workspace.recoverable.count_again();
    if let (KeptIn::Journal(slot), None, true) =
        (&work.kept_in, &work.file, workspace.env.keeps_journals())
    {
        workspace.open_unnamed(
            "Untitled",
            LineList::new(),
            Opening { journal: Some(slot.clone()), ..Opening::default() },
        );
        return DONE;
    }
    let state = workspace.env.state.clone();
    Plan(pane, "Looking", SLOW).run(
        move |_, progress| Ok((work.find_file(&state, progress)?, work)),
        |workspace, (found, work)| replay(workspace, work, found),
    )
}

/// Replays work on its file, unless that has unsaved changes of its own in a tab.
fn replay(
    workspace: &mut Workspace,
    mut work: Box<Work>,
    found: Option<(PathBuf, JournalSlot)>,
) -> Result<Outcome> {
    if let Some((file, slot)) = found {
        work.kept_in = KeptIn::Journal(slot.clone());
        let tab = workspace.buffer_at(&file).map(|buffer| (buffer.id(), buffer.is_modified()));
        if workspace.env.keeps_journals() && !matches!(tab, Some((_, true))) {
            tab.inspect(|&(id, _)| workspace.close(id));
            let pane =
                workspace.open(&file, Opening { journal: Some(slot), ..Opening::default() })?;
            // If it proves not to fit, the passages are shown once the journal has been tried.
            return Ok(Outcome::Then(vec![Command::ShowPassages(work).at(pane)]));
        }
    }
    show_passages(workspace, &work)
}

pub fn show_passages(workspace: &mut Workspace, work: &Work) -> Result<Outcome> {
    workspace.open(&work.rescue()?, Opening { read_only: true, ..Opening::default() }).and(DONE)
}

pub fn erase(workspace: &mut Workspace, pane: PaneId, works: &[Work]) -> Result<Outcome> {
    workspace.recoverable.count_again();
    for work in works {
        work.erase()?;
        for disk in workspace.buffers.iter_mut().map(|buffer| &mut buffer.disk) {
            // What is on disk is all that there is of the file now.
            if disk.damage.take_if(|copy| work.kept_in == KeptIn::Copy(copy.clone())).is_some() {
                disk.known.stamp = None;
            }
        }
    }
    Ok(Outcome::Then(check_if_stale(workspace, pane).into_iter().collect()))
}

/// The `forget` command.
pub fn forget(workspace: &mut Workspace, pane: PaneId, of_all: bool) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let state = &workspace.env.state;
    let works = match &buffer.disk.path {
        _ if of_all => unsaved::list(state),
        Some(path) => unsaved::list_of(state, path),
        None => Vec::new(),
    };
    if works.is_empty() {
        return erase_history(workspace, pane, of_all);
    }
    let title = format!(
        "This erases saved history. Earlier runs have also left {} of unsaved work",
        counted(works.len(), "piece")
    );
    let name = |work: &Work| match work.kept_in {
        KeptIn::Copy(_) => {
            format!("{}  {}: the only whole copy of this damaged file", work.date(), work.name)
        }
        KeptIn::Journal(_) => format!("{}  {}", work.date(), work.name),
    };
    let erase_history = Command::EraseHistory { of_all }.at(pane);
    Question::sudden(buffer.id(), title, &listed(works.iter().map(name)))
        .choice("Erase it too", [Command::EraseWork(works).at(pane), erase_history.clone()])
        .choice("Keep it", [erase_history])
        .choice("Cancel", [])
        .advising("Nothing was erased; `recover` in the window opens or drops it")
        .ask()
}

/// Erases saved history, here and on disk.
pub fn erase_history(workspace: &mut Workspace, pane: PaneId, of_all: bool) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let id = buffer.id();
    let whose = if of_all { "every file".into() } else { buffer.name() };
    if of_all || buffer.disk.path.is_some() {
        unsaved::forget(&workspace.env.state, buffer.disk.path.as_deref().filter(|_| !of_all))?;
    }
    workspace
        .buffers
        .iter_mut()
        .filter(|buffer| of_all || buffer.id() == id)
        .for_each(|buffer| buffer.forget());
    workspace.apply_settings();
    workspace.env.say(format!("The history of {whose} has been erased"));
    DONE
}
