//! Making several cursors.

use super::search::{last_query, new_query, not_found};
use crate::base::{Progress, Result, fail};
use crate::commands::command::{NewCursor, Sought};
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::search::{Pattern, PatternOptions, Scope, mark_matches, next_unmarked};
use crate::document::selecting::cursors;
use crate::document::{DocumentView, Editing, Motion};
use crate::layout::Layout;
use crate::text::{ByteOffset, Caret, Carets, Shape};
use crate::workspace::{PaneId, Query, Workspace};
use std::ops::Range;

/// A longer mark is not looked for, since its pattern would take long to compile.
const LONGEST_SOUGHT: usize = 64 << 10;

pub fn add(workspace: &Workspace, pane: PaneId, place: NewCursor) -> Result<Outcome> {
    let view = workspace.view(pane);
    let goal = workspace.panes[pane].selections.goal;
    let viewport = workspace.panes[pane].viewport;
    Plan(pane, "Adding a cursor", view.cost_of_marks()).apply(move |view, progress| match place {
        // In a table the new cursor is drawn in the same column, whatever the fields before it hold.
        NewCursor::Above | NewCursor::Below if Layout::new(view, viewport).is_aligned() => {
            let all = cursors::all(view, progress)?;
            let is_below = matches!(place, NewCursor::Below);
            let edge = if is_below { all.last() } else { all.first() };
            let from = view.position_of(edge.cursor);
            match Layout::new(view, viewport).vertical_motion(
                from,
                edge.goal.or(goal),
                if is_below { 1 } else { -1 },
            ) {
                Motion::Vertical { to, goal }
                    if to.line != from.line && to.line < view.end_row() =>
                {
                    cursors::add(
                        view,
                        Caret { goal: Some(goal), ..view.cursor_at(view.snapped(to)).into() },
                        progress,
                    )
                }
                _ => cursors::add(view, edge, progress),
            }
        }
        NewCursor::At(address) => {
            cursors::add(view, view.cursor_at(address.position(&view)).into(), progress)
        }
        NewCursor::Above => cursors::add_beyond(view, goal, false, progress),
        NewCursor::Below => cursors::add_beyond(view, goal, true, progress),
    })
}

/// The text mark, as something to look for just as it is.
fn marked_text(
    workspace: &Workspace,
    view: DocumentView,
) -> Option<(Range<ByteOffset>, Result<Query>)> {
    let range = view.bytes_of(view.mark.filter(|mark| mark.region.shape() == Shape::Text)?.region);
    let is_word = workspace.searches.marked_word == Some((view.id, view.revision(), range.clone()));
    Some((range.clone(), literal(view, range, is_word)))
}

fn literal(view: DocumentView, range: Range<ByteOffset>, whole_word: bool) -> Result<Query> {
    if range.end - range.start > LONGEST_SOUGHT {
        fail!("The mark is too long to look for: the limit is {} KiB", LONGEST_SOUGHT >> 10);
    }
    let options =
        PatternOptions { regex: false, match_case: true, whole_word, at_line_start: false };
    Ok(Query { text: view.text().bytes(range).into(), options, in_mark: false })
}

/// Marks the word at the cursor, or else adds the next occurrence of the marked text. With `skips`,
/// that takes the place of the main mark.
pub fn add_next(workspace: &Workspace, pane: PaneId, skips: bool) -> Result<Outcome> {
    let view = workspace.view(pane);
    let Some((marked, query)) = marked_text(workspace, view) else {
        let mark_words = |editing: &mut Editing, progress: &Progress| {
            cursors::mark_words(editing.view(), progress).map(|carets| (Some(carets), true))
        };
        return Plan(pane, "Marking", view.cost_of_marks())
            .run(mark_words, move |it, added| show(it, pane, added));
    };
    let Query { text, options, .. } = query?;
    let pattern = Pattern::new(&text, options)?;
    let add = move |editing: &mut Editing, progress: &Progress| {
        let view = editing.view();
        // A pinned mark becomes the first cursor's.
        let carets = match view.live_mark() {
            Some(_) => cursors::all(view, progress)?,
            None => Carets::from_iter([(Caret::marking(marked), true)]),
        };
        let added = next_unmarked(view, &pattern, &carets, progress)?
            .map(|it| carets.with(Caret::marking(it)));
        let added = if skips {
            Some(added.as_ref().unwrap_or(&carets).without(carets.main()))
        } else {
            added
        };
        Ok((added, options.whole_word))
    };
    Plan(pane, "Searching", view.text().len()).run(add, move |it, added| show(it, pane, added))
}

fn show(
    workspace: &mut Workspace,
    pane: PaneId,
    (carets, is_word): (Option<Carets>, bool),
) -> Result<Outcome> {
    let Some(carets) = carets else {
        workspace.env.say("Every occurrence is marked");
        return DONE;
    };
    let view = workspace.view(pane);
    workspace.searches.marked_word =
        is_word.then(|| (view.id, view.revision(), carets.main().range()));
    workspace.edit(pane, |editing| editing.set_carets(carets));
    DONE
}

pub fn select_matches(workspace: &mut Workspace, pane: PaneId, sought: Sought) -> Result<Outcome> {
    let view = workspace.view(pane);
    let within = view.mark.map(|mark| mark.region).filter(|&region| {
        let lines = view.lines_of(region);
        lines.end - lines.start > 1 || region.fields().is_some()
    });
    // A mark that the last search has made stands for that search.
    let marked = marked_text(workspace, view).filter(|(range, _)| {
        within.is_none() && workspace.searches.current_match(view).as_ref() != Some(range)
    });
    let word = cursors::mark_words(
        DocumentView { mark: None, carets: None, ..view },
        &Progress::default(),
    );
    // Someone who has clicked on a word means that, and not a search that they made long ago.
    let has_left_search = workspace.env.is_window()
        && within.is_none()
        && word.is_ok()
        && workspace.searches.current_match(view).is_none();
    let (query, is_typed) = match (sought, marked) {
        (Sought::Text(phrase), _) => (new_query(workspace, &phrase, false), true),
        (Sought::Implied, Some((_, query))) => (query?, false),
        (Sought::Implied, None) if workspace.searches.last.is_none() || has_left_search => {
            (literal(view, word?.main().range(), true)?, false)
        }
        _ => (last_query(workspace, pane)?, false),
    };
    let mut search = query.compile(view, false)?;
    search.scope = within.map_or(search.scope, |region| Scope::of(view, Some(region)));
    let plan = Plan(pane, "Searching", search.pattern.worst_cost(view.text().len()));
    let missing = not_found(&Query { in_mark: query.in_mark || within.is_some(), ..query.clone() });
    if is_typed {
        workspace.searches.last = Some(query);
    }
    plan.edit(move |editing, progress| {
        let carets = mark_matches(editing.view(), &search, progress)?.ok_or(missing)?;
        editing.document.held_mark = None;
        editing.set_carets(carets);
        Ok(())
    })
}
