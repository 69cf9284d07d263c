//! The commands that act on values when fields are marked.

use crate::base::{Error, Result};
use crate::commands::command::Command;
use crate::commands::outcome::{Outcome, Plan, SLOW};
use crate::document::operations::clipboard::transfer;
use crate::document::operations::fields::{columns, values};
use crate::document::{DocumentView, Motion};
use crate::file::shell;
use crate::text::Case;
use crate::workspace::PaneId;

/// `None` for a command that does with fields as it does with any mark, or with none.
pub fn perform(view: DocumentView, pane: PaneId, command: &Command) -> Option<Result<Outcome>> {
    let fields = view.marked_fields()?;
    let is_live = view.live_mark().is_some();
    let plan = |label| Plan(pane, label, view.cost_of_marks());
    Some(match command.clone() {
        Command::Type(keys) if is_live => plan("Typing")
            .edit(move |it, progress| values::type_keys(it, &fields, Some(&keys), progress)),
        Command::Erase(Motion::Left) if is_live && values::is_being_typed_in(view) => {
            plan("Deleting")
                .edit(move |it, progress| values::type_keys(it, &fields, None, progress))
        }
        Command::Erase(_) if view.erasable_mark().is_some() => {
            plan("Deleting").edit(|editing, progress| {
                editing.document.commit();
                editing.run(|view| transfer::delete(view, progress))?;
                editing.document.commit();
                Ok(())
            })
        }
        Command::Newline if is_live => Ok(Outcome::Then(vec![Command::Unmark.at(pane)])),
        Command::SortLines(_) => Err(Error::Failed(
            "Fields are marked. Use `sort-by` to sort the table by their column".into(),
        )),
        Command::Fill(text) => plan("Filling")
            .apply(move |view, progress| values::fill(view, &fields, &text, progress)),
        Command::Prefix(text) => plan("Prefixing")
            .apply(move |view, progress| values::prefix(view, &fields, &text, progress)),
        Command::Number(counter) => plan("Numbering")
            .apply(move |view, progress| values::number(view, &fields, counter, progress)),
        Command::Upper => plan("Converting")
            .apply(move |view, progress| values::change_case(view, &fields, Case::Upper, progress)),
        Command::Lower => plan("Converting")
            .apply(move |view, progress| values::change_case(view, &fields, Case::Lower, progress)),
        Command::Filter(line) => {
            Plan(pane, "Running the command", SLOW).apply(move |view, progress| {
                view.ensure_writable()?;
                values::filter(
                    view,
                    &fields,
                    |input| shell::filter(&line, input, progress),
                    progress,
                )
            })
        }
        Command::ShiftLeft(count) | Command::ShiftRight(count) if fields.lines.is_none() => {
            let start = fields.columns.start;
            let last = view.table()?.fields.saturating_sub(fields.columns.len());
            let to = match command {
                Command::ShiftLeft(_) => start.saturating_sub(count),
                _ => start.saturating_add(count).min(last.max(start)),
            };
            plan("Moving")
                .apply(move |view, progress| columns::shift(view, fields.columns, to, progress))
        }
        _ => return None,
    })
}
