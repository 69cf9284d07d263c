//! Noticing that another program has changed a file, and reading it again.

use crate::base::{Error, Progress, Result, fail};
use crate::commands::command::{Action, Command};
use crate::commands::outcome::{DONE, Outcome, Plan, Question, SLOW};
use crate::document::{Change, Editing};
use crate::file::{OnDisk, Reading, RecoveryCopy, Stamp};
use crate::text::{ByteOffset, Encoding, Format, LineList};
use crate::workspace::buffer::memory;
use crate::workspace::{
    Buffer, BufferState, CHANGED_ELSEWHERE, PaneId, Workspace, arrivals, damage_of,
};
use std::ops::Range;

/// What must be replaced, and with what, to make the text equal to the disk's.
type Difference = (Range<ByteOffset>, LineList);

/// For when the user comes back to the window or to a file.
pub fn check_if_stale(workspace: &mut Workspace, pane: PaneId) -> Option<Action> {
    let (buffer, env) = workspace.buffer_and_env(pane);
    buffer.journal.notice_other_editor(&buffer.disk, env);
    (matches!(buffer.state, BufferState::Ready) && !buffer.is_live() && buffer.disk.is_stale())
        .then(|| Command::CheckDisk.on(buffer.id()))
}

/// Compares the file with the disk. If it `insists`, the disk wins even over unsaved changes.
pub fn reload(
    workspace: &mut Workspace,
    pane: PaneId,
    encoding: Option<Encoding>,
    insists: bool,
) -> Result<Outcome> {
    let is_followed = workspace.buffer(pane).is_followed();
    let (Buffer { disk, .. }, env) = workspace.buffer_and_env(pane);
    let path = match disk.path.clone() {
        Some(path) => path,
        None if insists => fail!("This file has no name, so there is nothing to read again"),
        None => return DONE,
    };
    disk.chosen_encoding = encoding.or(disk.chosen_encoding);
    let known = disk.known.clone();
    let chosen = disk.chosen_encoding;
    let damage = damage_of(&path, env)?;
    let source = damage.as_ref().map_or(path.clone(), |copy| copy.path.clone());
    let read = move |editing: &mut Editing, progress: &Progress| {
        let reading = known.reread(&source, chosen, is_followed, progress);
        let mut reading =
            reading.map_err(|error| error.during(format!("Cannot read {}", path.display())))?;
        // The text of a damaged file is its copy's, but the stamp to watch is its own.
        match (&mut reading, Stamp::of(&path).filter(|_| source != path)) {
            (Reading::Same(stamp), Some(own)) => *stamp = own,
            (Reading::Changed(changed), Some(own)) => changed.stamp = Some(own),
            _ => {}
        }
        let newest =
            if let Reading::Changed(changed) = &reading { &changed.text } else { &known.text };
        Ok((editing.document.text().difference(newest), reading))
    };
    Plan(pane, "Reading", SLOW).run(read, move |workspace, (difference, reading)| {
        let buffer = workspace.buffer_mut(pane);
        buffer.disk.inspect();
        buffer.disk.known.guessed &= chosen.is_none();
        buffer.set_damage(damage);
        take_reading(workspace, pane, reading, difference, insists)
    })
}

fn take_reading(
    workspace: &mut Workspace,
    pane: PaneId,
    reading: Reading,
    difference: Difference,
    insists: bool,
) -> Result<Outcome> {
    let (buffer, env) = workspace.buffer_and_env(pane);
    let id = buffer.id();
    let name = buffer.name();
    match reading {
        Reading::Missing if insists => fail!("Cannot read {name}: it no longer exists"),
        Reading::Missing => {
            buffer.diverge(OnDisk::default(), None);
            env.warn(&Error::Failed(format!(
                "{name} has been deleted. Saving will write it again"
            )));
            return DONE;
        }
        Reading::Same(stamp) => {
            buffer.disk.known.stamp = Some(stamp);
            if !insists {
                return DONE;
            }
        }
        Reading::Changed(known) if buffer.is_modified() && !insists => {
            if !buffer.diverge(known, Some(CHANGED_ELSEWHERE)) {
                return DONE;
            }
            let detail = "You have unsaved changes. Reloading can be undone.";
            return Question::sudden(id, format!("{name} {CHANGED_ELSEWHERE}"), detail)
                .choice("Reload", [Command::Reload(None).on(id)])
                .choice("Compare", [Command::Compare(None).on(id)])
                .choice("Keep mine", [])
                .advising("`reload` takes its text")
                .ask();
        }
        Reading::Changed(known) => buffer.disk.known = known,
    }
    let format = buffer.disk.known.format;
    workspace.edit(pane, |editing| take_text(editing, format, difference))?;
    workspace.buffer_mut(pane).mark_reloaded();
    let is_live = workspace.buffer(pane).is_live();
    let is_large = memory::is_large(workspace.buffer(pane));
    if is_live {
        arrivals::refilter(workspace, id);
    }
    if is_large {
        memory::release(&workspace.buffers);
    }
    workspace.env.say(match insists {
        true => format!("Reloaded {name}"),
        false if is_live => format!(
            "{name} has begun anew, and is still followed. Undo brings back the earlier text"
        ),
        false => format!("{name} {CHANGED_ELSEWHERE}, and has been reloaded"),
    });
    DONE
}

/// Makes the text equal to the disk's, in one step that replaces only what lies between the ends.
fn take_text(editing: &mut Editing, format: Format, (removed, inserted): Difference) -> Result {
    if removed.is_empty() && inserted.is_empty() && editing.document.format() == format {
        return Ok(());
    }
    let read_only = std::mem::take(&mut editing.document.read_only);
    let is_growing = std::mem::take(&mut editing.document.is_growing);
    let replaced =
        editing.without_filter(|it| it.apply(Change::exactly("reload", removed, inserted, format)));
    editing.document.read_only = read_only;
    editing.document.is_growing = is_growing;
    replaced
}

pub fn mend_question(buffer: &Buffer) -> Question {
    let detail = "A save was interrupted while it was overwriting the file. The text shown here is \
        from the whole copy that the save made first. \
        Mending writes it to the file, and keeps what is there now in the state folder.";
    Question::sudden(buffer.id(), format!("{} is damaged on disk", buffer.name()), detail)
        .choice("Mend", [Command::Mend.on(buffer.id())])
        .choice("Not now", [])
}

pub fn mend(workspace: &Workspace, pane: PaneId) -> Result<Outcome> {
    let buffer = workspace.buffer(pane);
    let state = workspace.env.state.clone();
    let path = buffer.disk.path.clone().ok_or("This file has no name")?;
    let name = buffer.name();
    let mend = move |_: &mut Editing, _: &Progress| match RecoveryCopy::of_damaged(&path, &state)? {
        Some(copy) => copy.mend(&path, &state).map_err(|error| error.during("Cannot mend it")),
        None => Ok(()),
    };
    Plan(pane, "Mending", SLOW).run(mend, move |workspace, ()| {
        workspace.recoverable.count_again();
        workspace.env.say(format!("{name} is whole"));
        reload(workspace, pane, None, false)
    })
}
