//! Showing one end of a file for which there is no room.

use crate::base::{Error, Progress, Result, memory};
use crate::commands::command::Command;
use crate::commands::outcome::{DONE, Outcome, Plan, Question, SLOW};
use crate::document::Editing;
use crate::file::{End, excerpt};
use crate::workspace::{Buffer, Opening, PaneId, Workspace};

const LONGEST: usize = 256 << 20;

pub fn offer(buffer: &Buffer, error: &Error) -> Question {
    let id = buffer.id();
    Question::sudden(id, format!("There is no room for {}", buffer.name()), &format!("{error}."))
        .choice("View its start", [Command::ViewEnd(End::First).on(id)])
        .choice("View its end", [Command::ViewEnd(End::Last).on(id)])
        .choice("Close", [Command::Close.on(id)])
        .choice("Cancel", [])
}

/// The part has no path, so that it can never be saved over the whole.
pub fn view(workspace: &Workspace, pane: PaneId, end: End) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let path = buffer.disk.path.clone().ok_or("This file has no name")?;
    let format = buffer.disk.known.format;
    let label = format!("{} of {}", if end == End::First { "Start" } else { "End" }, buffer.name());
    let len = (memory::room().bytes / 8).clamp(1 << 20, LONGEST);
    let read =
        move |_: &mut Editing, progress: &Progress| excerpt(&path, format, end, len, progress);
    Plan(pane, "Reading", SLOW).run(read, move |workspace, text| {
        let whole = workspace.buffer(pane).id();
let is_modified = workspace.buffer(pane).is_modified();
        workspace.env.say(format!("This is only {} of the file, with line numbers of its own. It is not followed or reloaded", memory::size(text.len())));
        let cursor = (end == End::Last).then_some(crate::text::Position::END);
        workspace.open_unnamed(
            &label,
            text,
            Opening { read_only: true, cursor, ..Opening::made_from(workspace.buffer(pane)) },
        );
        if !is_modified {
            workspace.close(whole);
        }
        DONE
    })
}
