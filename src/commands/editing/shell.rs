//! `!COMMAND`: putting a shell command's output in the place of text, or in a new tab.

use crate::base::{Error, Progress, Result, cut_short};
use crate::commands::command::Command;
use crate::commands::outcome::{DONE, Outcome, Plan, Question, SLOW};
use crate::document::operations::clip::shown_text;
use crate::document::operations::pipe;
use crate::document::{DocumentView, Editing};
use crate::file::shell;
use crate::text::Delimiter;
use crate::workspace::{Opening, PaneId, Workspace};
use bstr::ByteSlice;

const LABEL: &str = "Running the command";
/// How much of a command names its tab, in characters.
const LONGEST_TITLE: usize = 30;

/// With nothing marked, the window asks first: people type `!make` to run it, and not to lose their text.
pub fn filter(workspace: &Workspace, pane: PaneId, command: Vec<u8>) -> Result<Outcome> {
    let view = workspace.view(pane);
    let takes_whole_file = view.mark.is_none() && view.carets.is_none() && !view.text().is_empty();
    if !workspace.env.is_window() || !takes_whole_file {
        return replace_with_output(view, pane, command);
    }
    if view.read_only {
        return open_output(pane, command);
    }
    let buffer = workspace.buffer(pane);
    let replaced =
        if view.shown.is_some() { "the lines that are shown" } else { "all of its text" };
    let detail = format!(
        "Nothing is marked, so the command reads {}. Its output can replace {replaced}, or open in a new tab.",
        buffer.name()
    );
    Question::expected(
        buffer.id(),
        format!("Where should the output of {} go?", title(&command)),
        &detail,
    )
    .choice("New tab", [Command::OpenOutput(command.clone()).at(pane)])
    .risky_choice("Replace", [Command::FilterWholeFile(command).at(pane)])
    .choice("Cancel", [])
    .ask()
}

pub fn replace_with_output(view: DocumentView, pane: PaneId, command: Vec<u8>) -> Result<Outcome> {
    view.ensure_writable()?;
    let replace = move |editing: &mut Editing, progress: &Progress| {
        pipe::filter(editing, |input| shell::filter(&command, input, progress), progress)
    };
    Plan(pane, LABEL, SLOW).run(replace, |workspace, converted_to| {
        if let Some(delimiter) = converted_to {
            let change = if delimiter == Delimiter::Lf { "CRLF to LF" } else { "LF to CRLF" };
            workspace.note(format!(
                "The output's line ends were changed from {change}, as the file has them"
            ));
        }
        DONE
    })
}

/// The tab has the command's errors too, and opens even if the command fails.
pub fn open_output(pane: PaneId, command: Vec<u8>) -> Result<Outcome> {
    let title = title(&command);
    let run = move |editing: &mut Editing, progress: &Progress| {
        let view = editing.view();
        let input = shown_text(view, view.text().all(), view.shown_in(view.all_lines()));
        shell::transcript(&command, input, progress)
    };
    Plan(pane, LABEL, SLOW).run(run, move |workspace, (status, output)| {
        if output.is_empty() {
            workspace.env.say(format!("{title} gave no output"));
        } else {
            workspace.open_unnamed(&title, output, Opening::made_from(workspace.buffer(pane)));
        }
        if status.success() {
            DONE
        } else {
            Err(Error::Failed(format!("{title} failed ({status})")))
        }
    })
}

fn title(command: &[u8]) -> String {
    format!("!{}", cut_short(command.trim_ascii().chars(), LONGEST_TITLE))
}
