//! Closing files, and leaving.

use super::saving::save_all;
use super::{comparing, tabs};
use crate::base::{Result, counted, fail};
use crate::commands::command::{Action, Command};
use crate::commands::outcome::{DONE, Outcome, Plan, Question, SLOW, listed};
use crate::workspace::settings::KeyStyle;
use crate::workspace::{Buffer, BufferId, PaneId, Workspace, session};

const NO_WAY_BACK: &str = "Discarded changes cannot be brought back.";
const ADVICE: &str = "Use `save` first, or `quit` to discard them";

/// Closes a file without saving. With `quits`, the editor leaves after its last file. So it does if it was
/// started for that file, or if a program such as Git is waiting for it.
pub fn discard(workspace: &mut Workspace, pane: PaneId, quits: bool) -> Result<Outcome> {
    let id = workspace.buffer(pane).id();
    let quits = quits || workspace.is_awaited || workspace.buffer(pane).is_reason_for_run;
    tabs::remember(workspace, pane);
    if comparing::involves(workspace, id) {
        comparing::end(workspace);
    }
    workspace.has_quit = quits && workspace.index_of(id).is_some() && workspace.buffers.len() == 1;
    workspace.close(id);
    DONE
}

/// The same, after a question if the file is modified.
pub fn close(workspace: &mut Workspace, pane: PaneId, quits: bool) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let id = workspace.buffer(pane).id();
    if !buffer.is_modified() {
        return discard(workspace, pane, quits);
    }
    let (again, discard) = if quits {
        (Command::Quit, Command::DiscardAndQuit)
    } else {
        (Command::Close, Command::Discard)
    };
    Question::expected(id, format!("{} has unsaved changes", buffer.name()), NO_WAY_BACK)
        .choice("Save", [Command::Save(None).on(id), again.on(id)])
        .risky_choice("Discard", [discard.on(id)])
        .choice("Cancel", [])
        .advising(ADVICE)
        .ask()
}

/// Unlike `close`, it does not wait for other files to be saved.
pub fn close_tab(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    if buffer.is_modified() || buffer.is_saving() || buffer.is_recovering() {
        return Ok(Outcome::Then(vec![Command::Close.at(pane)]));
    }
    discard(workspace, pane, false)
}

pub fn quit(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let asks = workspace.env.is_window() && workspace.env.settings.keys != KeyStyle::Classic;
    if asks { close(workspace, pane, true) } else { discard(workspace, pane, true) }
}

pub fn close_unmodified(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    if buffer.is_modified() {
        fail!(
            "{} is modified. `file` saves and closes it, and `quit` discards the changes",
            buffer.name()
        );
    }
    discard(workspace, pane, true)
}

/// Leaves, after one question about all modified files but those that the user has `given_up`.
pub fn exit(workspace: &mut Workspace, pane: PaneId, given_up: &[BufferId]) -> Result<Outcome> {
    let modified: Vec<&Buffer> =
        workspace.buffers.iter().filter(|buffer| buffer.is_modified()).collect();
    let ids: Vec<BufferId> = modified.iter().map(|buffer| buffer.id()).collect();
    if ids.iter().all(|id| given_up.contains(id)) {
        session::end(workspace);
        ids.into_iter().for_each(|id| workspace.close(id));
        workspace.has_quit = true;
        return DONE;
    }
    let save = [save_all(workspace, pane), vec![Command::Exit.into()]].concat();
    let keep =
        modified.iter().all(|buffer| buffer.can_be_kept()).then(|| Command::KeepAndExit.into());
    ask_about_all(
        workspace.buffer(pane).id(),
        &modified,
        save,
        keep,
        vec![Command::DiscardAndExit(ids).into()],
    )
}

/// A private file's changes are not left behind, since `pass edit` and its like delete the file.
fn is_lost_by_abort(buffer: &Buffer) -> bool {
    buffer.is_modified() && (buffer.disk.is_private() || !buffer.can_be_kept())
}

/// Leaves with status 1. Unsaved work stays in the journals, so it asks only if some would be lost.
pub fn abort(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    if !workspace.env.is_window() {
        fail!("Aborted");
    }
    let at_risk = workspace.buffers.iter().filter(|it| is_lost_by_abort(it));
    let names = Vec::from_iter(at_risk.map(Buffer::name));
    if names.is_empty() {
        return discard_and_abort(workspace);
    }
    let detail = format!("{}\n\n{NO_WAY_BACK}", listed(names.into_iter()));
    Question::expected(
        workspace.buffer(pane).id(),
        "No journal will keep these changes".into(),
        &detail,
    )
    .choice("Cancel", [])
    .risky_choice("Discard", [Command::DiscardAndAbort.into()])
    .ask()
}

pub fn discard_and_abort(workspace: &mut Workspace) -> Result<Outcome> {
    let given_up = workspace.buffers.iter().filter(|it| is_lost_by_abort(it));
    for id in Vec::from_iter(given_up.map(Buffer::id)) {
        workspace.close(id);
    }
    workspace.has_quit = true;
    workspace.is_aborted = true;
    DONE
}

/// Closes every file, or all but the pane's own, after one question about the modified ones.
pub fn close_all(workspace: &Workspace, pane: PaneId, keeps_own: bool) -> Result<Outcome> {
    let own = workspace.buffer(pane).id();
    let shown = workspace.panes.shown();
    // A comparison's copy goes along with its file.
    let copy = workspace.comparison.as_ref().and_then(|it| it.copy);
    let mut closed = Vec::from_iter(
        workspace
            .buffers
            .iter()
            .filter(|it| !(keeps_own && it.id() == own) && Some(it.id()) != copy),
    );
    // Closing a file that is shown brings up another, which might have to be read first.
    closed.sort_by_key(|buffer| {
        shown.iter().any(|&pane| workspace.panes[pane].buffer == buffer.id())
    });
    // The empty tab comes first, since closing the only tab may end the program.
    let stays_open = workspace.env.is_window() && !workspace.is_awaited;
    let empty_tab = (stays_open && !keeps_own).then(|| Action::from(Command::New));
    let close_by = |command: Command| {
        let closes = closed
            .iter()
            .map(|it| if it.is_modified() { command.clone() } else { Command::Close }.on(it.id()));
        let back_to_own = keeps_own.then(|| Command::Show.on(own));
        Vec::from_iter(empty_tab.clone().into_iter().chain(closes).chain(back_to_own))
    };
    let modified = Vec::from_iter(closed.iter().copied().filter(|it| it.is_modified()));
    if modified.is_empty() {
        return Ok(Outcome::Then(close_by(Command::Close)));
    }
    let saves = modified.iter().map(|buffer| Command::Save(None).on(buffer.id()));
    ask_about_all(
        own,
        &modified,
        saves.chain(close_by(Command::Close)).collect(),
        None,
        close_by(Command::Discard),
    )
}

fn ask_about_all(
    about: BufferId,
    modified: &[&Buffer],
    save: Vec<Action>,
    keep: Option<Action>,
    discard: Vec<Action>,
) -> Result<Outcome> {
    let name = |buffer: &&Buffer| match &buffer.disk.path {
        Some(path) if modified.iter().filter(|it| it.name() == buffer.name()).count() > 1 => {
            path.display().to_string()
        }
        _ => buffer.name(),
    };
    let (subject, names, labels) = match modified {
        [one] => (format!("{} has", one.name()), String::new(), ["Save", "Discard"]),
        _ => {
            let names = listed(modified.iter().map(name)) + "\n\n";
            (
                format!("{} have", counted(modified.len(), "file")),
                names,
                ["Save all", "Discard all"],
            )
        }
    };
    let mut question =
        Question::expected(about, subject + " unsaved changes", &(names + NO_WAY_BACK))
            .choice(labels[0], save);
    if let Some(keep) = keep {
        question = question.choice("Keep for next time", [keep]);
    }
    question.risky_choice(labels[1], discard).choice("Cancel", []).advising(ADVICE).ask()
}

/// Leaves once every journal is known to be on disk.
pub fn keep_and_exit(workspace: &mut Workspace, pane: PaneId) -> Result<Outcome> {
    let outcomes = workspace.confirm_journals();
    Plan(pane, "Keeping the changes", SLOW).run(
        |_, _| outcomes.into_iter().collect(),
        |workspace, ()| {
            workspace.has_quit = true;
            DONE
        },
    )
}
