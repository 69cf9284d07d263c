//! The editing commands that have more to decide than which operation to apply.

pub mod cursors;
pub mod fields;
pub mod filters;
pub mod history;
pub mod marks;
pub mod motions;
pub mod search;
pub mod shell;
pub mod tables;

use super::command::{Command, LineSpan};
use super::outcome::{DONE, Outcome, Plan, Prompt};
use crate::base::{Progress, Result, counted, fail};
use crate::document::aggregate::sum;
use crate::document::operations::code::completing::{Completions, REACH};
use crate::document::operations::code::indenting;
use crate::document::operations::lines::sort::{SortOrder, sort_lines};
use crate::document::operations::{column_tools, typing};
use crate::document::{Change, DocumentView, Editing, Motion};
use crate::file::skim;
use crate::text::{LineNo, Shape};
use crate::workspace::{PaneId, Workspace};
use tables::note_guess;

/// A keystroke is costly only in a live block, or at very many cursors.
pub fn keystroke(view: DocumentView, pane: PaneId) -> Plan {
    Plan(
        pane,
        "Typing",
        if view.live_mark().is_some() { view.cost_of_rows() } else { view.cost_of_carets() },
    )
}

pub fn type_text(workspace: &Workspace, pane: PaneId, text: Vec<u8>) -> Result<Outcome> {
    let overwrites = workspace.env.settings.overwrite;
    keystroke(workspace.view(pane), pane)
        .edit(move |editing, progress| typing::type_text(editing, &text, overwrites, progress))
}

/// Whether the keys are to mind the indentation here.
pub fn is_smart(workspace: &Workspace, view: DocumentView) -> bool {
    let has_rows = view.erasable_mark().is_some_and(|mark| mark.region.shape() != Shape::Text);
    workspace.env.settings.auto_indent && view.table().is_none() && !has_rows
}

pub fn smart_type(workspace: &Workspace, pane: PaneId, text: Vec<u8>) -> Result<Outcome> {
    let view = workspace.view(pane);
    match text[..] {
        [bracket @ (b')' | b']' | b'}')] if !workspace.env.settings.overwrite => {
            keystroke(view, pane)
                .edit(move |editing, progress| indenting::close_bracket(editing, bracket, progress))
        }
        [b':'] if view.style.code.has_colon_blocks && !workspace.env.settings.overwrite => {
            keystroke(view, pane).edit(indenting::colon)
        }
        _ => type_text(workspace, pane, text),
    }
}

/// Lists the words that could finish the one before the cursor. With `takes_only_one`, a single word
/// is typed at once, and none is a failure.
pub fn complete_word(
    workspace: &mut Workspace,
    pane: PaneId,
    takes_only_one: bool,
) -> Result<Outcome> {
    // The rest of the word would else take the place of a live mark.
    workspace.panes[pane].selections.unmark();
    let view = workspace.view(pane);
    let mut buffers = Vec::from_iter(&workspace.buffers);
    let mut words = Completions::new(view);
    if words.beginning.is_empty() {
        return if takes_only_one { Err("Type the start of a word first".into()) } else { DONE };
    }
    buffers.retain(|it| it.id() != view.id);
    buffers.sort_by_key(|it| std::cmp::Reverse(it.last_used));
    let others =
        buffers.iter().filter_map(|it| workspace.panes.of(it.id())).map(|it| workspace.view(it));
    let texts = Vec::from_iter(
        [view].into_iter().chain(others).map(|view| (view.text().clone(), view.offset())),
    );
    let unread = Vec::from_iter(
        buffers.iter().filter(|it| it.is_dormant()).filter_map(|it| it.disk.path.clone()),
    );
    let cost = texts.iter().map(|(text, _)| text.len().min(2 * REACH)).sum::<usize>()
        + unread.len() * REACH;
    let find = move |_: &mut Editing, progress: &Progress| {
        for (index, (text, cursor)) in texts.iter().enumerate() {
            progress.report(index, texts.len())?;
            words.gather(
                &text.bytes(*cursor - REACH..*cursor + REACH),
                cursor.0.min(REACH),
                index == 0,
            );
        }
        for path in unread
            .iter()
            .filter(|path| path.metadata().is_ok_and(|it| it.len() <= 2 * REACH as u64))
        {
            progress.check()?;
            let gather = |bytes: &[u8]| {
                words.gather(bytes, 0, false);
                Ok(())
            };
            skim(path, false, &mut Vec::new(), progress, gather).ok();
        }
        Ok((words.found, words.beginning))
    };
    Plan(pane, "Looking for words", cost).run(find, move |_, (words, beginning)| match &words[..] {
        [] if takes_only_one => fail!("No word in the open files starts with `{beginning}`"),
        [] => DONE,
        [word] if takes_only_one => {
            Ok(Outcome::Then(vec![Command::Type(word[beginning.len()..].into()).at(pane)]))
        }
        _ => Prompt::Words { words, typed: beginning.len() }.show(),
    })
}

pub fn tab(workspace: &Workspace, pane: PaneId) -> Result<Outcome> {
    let view = workspace.view(pane);
    let overwrites = workspace.env.settings.overwrite;
    let spans_lines = |region| view.lines_of(region).end - view.lines_of(region).start > 1;
    match view.live_mark().map(|mark| (mark.region.shape(), spans_lines(mark.region))) {
        Some((Shape::Lines, _) | (Shape::Text, true)) => {
            Ok(Outcome::Then(vec![Command::Indent.at(pane)]))
        }
        _ => keystroke(view, pane).edit(move |it, progress| typing::tab(it, overwrites, progress)),
    }
}

pub fn erase(view: DocumentView, pane: PaneId, motion: Motion) -> Result<Outcome> {
    let cost =
        if view.erasable_mark().is_some() { view.cost_of_rows() } else { view.cost_of_carets() };
    Plan(pane, "Deleting", cost)
        .edit(move |editing, progress| typing::erase(editing, motion, progress))
}

/// Applies an operation that has no use for a live mark.
pub fn at_cursor(
    view: DocumentView,
    pane: PaneId,
    operation: impl FnOnce(DocumentView, &Progress) -> Result<Change> + Send + 'static,
) -> Result<Outcome> {
    Plan(pane, "Editing", view.cost_of_carets()).edit(|editing, progress| {
        if editing.view().carets.is_none() {
            editing.jump(editing.view().cursor);
        }
        editing.run(|view| operation(view, progress))
    })
}

/// As in edU, lines that do not exist are passed over.
pub fn delete_lines(view: DocumentView, pane: PaneId, span: Option<LineSpan>) -> Result<Outcome> {
    let named = match span.map(|(first, last)| (first.number(&view), last.number(&view))) {
        Some((first, last)) if first > last => fail!("Line {first} comes after line {last}"),
        numbers => numbers.map(|(first, last)| LineNo(first) - 1..LineNo(last).min(view.end_row())),
    };
    Plan(
        pane,
        "Deleting",
        if view.shown.is_some() { view.text().len() } else { view.cost_of_carets() },
    )
    .apply(|view, progress| {
        let groups = named.map_or_else(|| view.chosen_stretches(), |lines| view.changeable(lines));
        typing::delete_lines(view, &groups, progress)
    })
}

pub fn sum(plan: Plan) -> Result<Outcome> {
    plan.run(
        |editing, progress| sum::sum(editing.view(), progress),
        |workspace, sum::Sum { total, count, guess }| {
            let in_words = format!("Sum: {total} ({})", counted(count, "number"));
            workspace.answer(&if workspace.env.is_window() { in_words } else { total.to_string() });
            note_guess(workspace, guess);
            DONE
        },
    )
}

pub fn sort(view: DocumentView, pane: PaneId, order: SortOrder) -> Result<Outcome> {
    let sort = move |editing: &mut Editing, progress: &Progress| {
        let (change, dropped) = sort_lines(editing.view(), order, progress)?;
        editing.apply(change).map(|()| dropped)
    };
    let cost = if view.mark.is_some() || view.carets.is_some() {
        view.cost_of_marks()
    } else {
        view.text().len()
    };
    Plan(pane, "Sorting", cost).run(sort, move |workspace, dropped| {
        if order.unique {
            workspace.env.say(format!("Dropped {}", counted(dropped, "repeated line")));
        }
        DONE
    })
}

pub fn shift(plan: Plan, count: usize, sign: isize) -> Result<Outcome> {
    match sign * isize::try_from(count).unwrap_or(isize::MAX) {
        0 => DONE,
        columns => plan.apply(move |view, progress| column_tools::shift(view, columns, progress)),
    }
}
