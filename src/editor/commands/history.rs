//! Commands that travel through a file's history.

use super::{Arguments, Command, Needs};
use crate::base::Result;
use crate::editor::Editor;
use crate::history::{Distance, History, StepId};
use std::time::Duration;

pub const COMMANDS: &[Command] = &[
    Command::new("undo", "[N]", "Undo N steps. `Nu` does the same", undo).nearby(),
    Command::new("redo", "[N]", "Redo N steps. `Nr` does the same", redo).nearby(),
    Command::new(
        "earlier",
        "[N|10s|5m|2h|1d]",
        "Go back in order of time, across branches",
        earlier,
    ),
    Command::new("later", "[N|10s|5m|2h|1d]", "Go forward in order of time", later),
    Command::new("history", "", "Open or close the history panel", |editor, _| {
        editor.toggle_history_panel()
    })
    .over_history_panel(),
    Command::new("goto-step", "N", "Go to a step by its number in the history panel", goto_step),
    Command::new(
        "forget",
        "[all]",
        "Erase this file's history, or every file's, here and on disk",
        forget,
    )
    .needs(Needs::WholeFileAndNoSave)
    .by_name_only(),
];

/// Having nowhere to go is no failure: a script may undo more than it did.
fn travel(
    editor: &mut Editor,
    nowhere: &str,
    target: impl FnOnce(&mut History) -> StepId,
) -> Result {
    let document = editor.document_mut();
    let target = target(&mut document.history);
    if !document.go_to(target)? {
        editor.say(nowhere);
    }
    Ok(())
}

fn undo(editor: &mut Editor, arguments: Arguments) -> Result {
    let count = arguments.count()?;
    travel(editor, "Nothing to undo", |history| history.undo_target(count))
}

fn redo(editor: &mut Editor, arguments: Arguments) -> Result {
    let count = arguments.count()?;
    travel(editor, "Nothing to redo", |history| history.redo_target(count))
}

fn distance(arguments: &mut Arguments) -> Result<Distance> {
    let word = arguments.optional(|arguments| arguments.word("a distance"))?.unwrap_or("1".into());
    let (digits, unit) = word
        .split_at(word.find(|character: char| !character.is_ascii_digit()).unwrap_or(word.len()));
    let count = digits.parse().unwrap_or(u64::MAX);
    let seconds = [("s", 1), ("m", 60), ("h", 3600), ("d", 86_400)]
        .into_iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(unit));
    match seconds {
        Some((_, seconds)) if !digits.is_empty() => {
            Ok(Distance::Time(Duration::from_secs(count.saturating_mul(seconds))))
        }
        None if unit.is_empty() => Ok(Distance::Steps(count as usize)),
        _ => Err(arguments.bad(&word, "a count or a time such as 10s, 5m or 2h")),
    }
}

fn earlier(editor: &mut Editor, arguments: Arguments) -> Result {
    let distance = arguments.last(distance)?;
    travel(editor, "This is the earliest state", |history| history.earlier_target(distance))
}

fn later(editor: &mut Editor, arguments: Arguments) -> Result {
    let distance = arguments.last(distance)?;
    travel(editor, "This is the latest state", |history| history.later_target(distance))
}

fn goto_step(editor: &mut Editor, arguments: Arguments) -> Result {
    let step = StepId(arguments.last(Arguments::natural)?);
    if !editor.document().history.steps().is_reachable(step) {
        crate::base::fail!("There is no step {}", step.0);
    }
    editor.document_mut().go_to(step)?;
    editor.reveal_cursor();
    Ok(())
}

fn forget(editor: &mut Editor, arguments: Arguments) -> Result {
    let all = arguments.last(|it| it.optional(|it| it.choice(&[("all", ())])))?;
    editor.forget_or_ask(all.is_some())
}
