//! Following up what has happened to a buffer by itself.

use super::{comparing, excerpts, reloading, saving};
use crate::base::{Error, Result};
use crate::commands::command::{Command, Showing, Way};
use crate::commands::config::load_settings;
use crate::commands::outcome::{DONE, Outcome};
use crate::file::argument::Start;
use crate::file::paths;
use crate::workspace::{BufferEvent, Opening, PaneId, Phrase, Workspace};

/// With `is_typed_ahead`, keys are waiting that are meant for where the cursor is.
pub fn follow_up(
    workspace: &mut Workspace,
    pane: PaneId,
    event: BufferEvent,
    is_typed_ahead: bool,
) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let id = workspace.buffer(pane).id();
    match event {
        BufferEvent::Restored(cursor) => {
            for pane in workspace.panes.iter_mut().filter(|pane| pane.buffer == id) {
                (pane.selections, pane.wanted) = (cursor.into(), None);
                pane.rules.clear();
            }
            workspace.reveal_cursor(pane);
        }
        BufferEvent::Rescued(path) => {
            let name = buffer.name();
            let front = workspace.panes.focused();
            let rescued = workspace.open(&path, Opening { read_only: true, ..Opening::default() });
            let complaint = rescued.map_or_else(
                |error| error,
                |rescued| {
                    Error::Failed(format!(
                        "Unsaved work in {name} could not be put back in place. \
                     Your passages are in the tab {}, and `recover` keeps them",
                        workspace.buffer(rescued).name()
                    ))
                },
            );
            if workspace.panes.get(front).is_some() {
                workspace.focus(front);
            }
            workspace.env.warn(&complaint);
        }
        BufferEvent::Failed(error) => return Err(error),
        BufferEvent::NoRoom(error) => return excerpts::offer(buffer, &error).ask(),
        BufferEvent::Replaced => return Ok(Outcome::Then(vec![Command::CheckDisk.on(id)])),
        BufferEvent::OldFileGrows(path) => {
            let front = workspace.panes.focused();
            let how = Opening { follows: true, read_only: true, ..Opening::default() };
            let said = match workspace.open(&path, how) {
                Ok(old) => format!(
                    "{} is still being written to, and is followed in a tab of its own",
                    workspace.buffer(old).name()
                ),
                Err(error) => format!("The log from before is still being written to. {error}"),
            };
            workspace.focus(front);
            workspace.env.say(said);
        }
        BufferEvent::WantsStart(Start::At(_)) => {}
        BufferEvent::WantsStart(Start::LastLine) => {
            return Ok(Outcome::Then(vec![Command::Go(Way::LastLine).on(id)]));
        }
        BufferEvent::WantsStart(Start::Match(text)) => {
            return Ok(Outcome::Then(vec![
                Command::LocateForward(Phrase { plain: text.clone(), regex: text }).on(id),
            ]));
        }
        BufferEvent::WantsFilter => {
            let panes = workspace.panes.iter().filter(|it| it.buffer == id && !it.rules.is_empty());
            let unfiltered = panes.filter(|it| workspace.view(it.id).shown.is_none());
            return Ok(Outcome::Then(
                unfiltered.map(|it| Command::ShowOnly(Showing::Again).at(it.id)).collect(),
            ));
        }
        BufferEvent::Damaged => return reloading::mend_question(buffer).ask(),
        BufferEvent::Saved => {
            let both = workspace.env.settings_file.as_ref().zip(buffer.disk.path.as_ref());
            if both.is_some_and(|(one, other)| {
                one.file_name() == other.file_name()
                    && paths::canonical(one) == paths::canonical(other)
            }) {
                load_settings(workspace);
            }
            comparing::end_if_outdated(workspace, id);
        }
        BufferEvent::Remark(remark) => workspace.note(remark.into()),
        BufferEvent::SaveAgain => return Ok(Outcome::Then(vec![Command::Save(None).on(id)])),
        BufferEvent::NotSaved(path, why) => {
            return saving::overwrite_question(id, &path, why, saving::REPLACES).ask();
        }
        BufferEvent::Unwritable(path, unwritable) => {
            let position = buffer.document.position_at(unwritable.at);
            let question = saving::utf8_question(buffer, path, unwritable)?;
            if !is_typed_ahead {
                workspace.buffer_mut(pane).document.commit();
                workspace.edit(pane, |editing| editing.jump(position));
                workspace.reveal_cursor(pane);
            }
            return question.ask();
        }
    }
    DONE
}
