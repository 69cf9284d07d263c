//! Finding and replacing.

use crate::base::{Error, Progress, Result, counted};
use crate::commands::command::Command;
use crate::commands::outcome::{DONE, Outcome, Plan};
use crate::document::Editing;
use crate::document::search::{self, Direction, Search, SoFar, Stepper, Template};
use crate::text::{ByteOffset, Hold, Mark};
use crate::workspace::{Extent, PaneId, Phrase, Query, Substitution, Workspace};
use bstr::ByteSlice;
use std::ops::Range;

/// A match, and whether the search went round the end of the file to reach it.
type WrappedMatch = Option<(Range<ByteOffset>, bool)>;

pub fn usual_direction(workspace: &Workspace) -> Direction {
    if workspace.env.settings.search_backward { Direction::Backward } else { Direction::Forward }
}

pub fn new_query(workspace: &Workspace, phrase: &Phrase, in_mark: bool) -> Query {
    let settings = &workspace.env.settings;
    Query::new(phrase.read(settings.regex).into(), in_mark, settings, false)
}

pub fn last_query(workspace: &Workspace, pane: PaneId) -> Result<Query> {
    let query = workspace.searches.last.clone().ok_or("There is no search to repeat")?;
    Ok(Query { in_mark: query.in_mark && workspace.view(pane).mark.is_some(), ..query })
}

fn compile(workspace: &Workspace, pane: PaneId, query: &Query) -> Result<(Search, Plan)> {
    let view = workspace.view(pane);
    let wraps = workspace.env.settings.search_wraps;
    let search = query.compile(view, wraps && !workspace.searches.stops_at_end)?;
    let cost = search.pattern.worst_cost(view.text().len());
    Ok((search, Plan(pane, "Searching", cost)))
}

pub fn not_found(query: &Query) -> Error {
    let place = if query.in_mark { " in the mark" } else { "" };
    let text = query.text.to_str_lossy().replace('\n', r"\n").replace('\t', r"\t");
    Error::Failed(format!("Not found{place}: {text}"))
}

/// Fails if nothing was found, and tells the user if the search wrapped.
fn announce(
    workspace: &mut Workspace,
    query: &Query,
    found: WrappedMatch,
) -> Result<Option<Range<ByteOffset>>> {
    if found.is_none() && std::mem::take(&mut workspace.searches.stops_at_end) {
        return Ok(None);
    }
    let (range, wrapped) = found.ok_or_else(|| not_found(query))?;
    if wrapped {
        workspace.env.say("The search went round the end of the file");
    }
    Ok(Some(range))
}

/// Goes to a match. With `marks` it becomes a live mark, unless a pinned one is in the way.
pub fn show_match(workspace: &mut Workspace, pane: PaneId, range: Range<ByteOffset>, marks: bool) {
    workspace.edit(pane, |editing| editing.jump(editing.document.position_at(range.start)));
    workspace.reveal_cursor(pane);
    if marks && workspace.view(pane).mark.is_none_or(|mark| mark.hold != Hold::Pinned) {
        workspace.edit(pane, |editing| editing.select_range(range.clone()));
    }
    let view = workspace.view(pane);
    workspace.searches.arrive((view.id, view.revision()), view.cursor, range);
    workspace.reveal_cursor(pane);
}

/// Searching in a mark pins it, or the first match would take its place.
pub fn seek(workspace: &mut Workspace, pane: PaneId, query: Query) -> Result<Outcome> {
    if query.in_mark {
        let mark = workspace.view(pane).require_mark()?;
        workspace.edit(pane, |editing| editing.put_mark(Some(Mark { hold: Hold::Pinned, ..mark })));
    }
    let settings = &mut workspace.env.settings;
    let options = query.options;
    if options.match_case != settings.match_case.unwrap_or(false) {
        settings.match_case = options.match_case.then_some(true);
    }
    (settings.regex, settings.whole_word) = (options.regex, options.whole_word);
    if !query.text.is_empty() {
        workspace.searches.last = Some(query);
    }
    DONE
}

pub fn locate(
    workspace: &mut Workspace,
    pane: PaneId,
    phrase: &Phrase,
    direction: Direction,
    at_line_start: bool,
) -> Result<Outcome> {
    let mut query = new_query(workspace, phrase, false);
    query.options.at_line_start = at_line_start;
    workspace.searches.last = Some(query);
    locate_again(workspace, pane, direction)
}

/// Puts the cursor at the start of the next match, which may overlap the one that it is on.
pub fn locate_again(workspace: &Workspace, pane: PaneId, direction: Direction) -> Result<Outcome> {
    let view = workspace.view(pane);
    let cursor = view.offset();
    let from = match (direction, workspace.searches.current_match(view)) {
        // At the very start of the file, no match has been passed yet.
        (Direction::Forward, None) if cursor == ByteOffset(0) => cursor,
        (Direction::Forward, current) => {
            current.map_or(cursor, |found| found.start.max(cursor)) + 1
        }
        (Direction::Backward, current) => current.map_or(cursor, |found| found.start),
    };
    search_on(workspace, pane, from, direction, false)
}

/// Goes to the last search's nearest match. In a file that is loading, it goes on as the text arrives.
pub fn search_on(
    workspace: &Workspace,
    pane: PaneId,
    from: ByteOffset,
    direction: Direction,
    marks: bool,
) -> Result<Outcome> {
    let query = last_query(workspace, pane)?;
    let (search, plan) = compile(workspace, pane, &query)?;
    if !workspace.buffer(pane).has_caught_up() {
        let find = move |editing: &mut Editing, progress: &Progress| {
            search::find_so_far(editing.view(), &search, from, direction, progress)
        };
        return plan.run(find, move |workspace, so_far| match so_far {
            SoFar::Found(range) => {
                show_match(workspace, pane, range, marks);
                DONE
            }
            SoFar::Later { from, wanted_len } => {
                let later =
                    [Command::AwaitText(wanted_len), Command::SearchOn { from, direction, marks }];
                Ok(Outcome::Then(later.map(|command| command.at(pane)).into()))
            }
        });
    }
    let find = move |editing: &mut Editing, progress: &Progress| {
        let found = search::find_around(editing.document, &search, from, direction, progress)?;
        Ok(measured(editing, found))
    };
    plan.run(find, move |workspace, found| {
        if let Some(range) = announce(workspace, &query, found)? {
            show_match(workspace, pane, range, marks);
        }
        DONE
    })
}

/// Measures the line up to a match, which in a very long one is too much work for the event loop.
fn measured(editing: &Editing, found: WrappedMatch) -> WrappedMatch {
    found.inspect(|(range, _)| _ = editing.document.position_at(range.end))
}

/// Marks the next match. With a `replacement`, the current one is replaced first.
pub fn mark_next(
    workspace: &Workspace,
    pane: PaneId,
    direction: Direction,
    replacement: Option<Phrase>,
) -> Result<Outcome> {
    let query = last_query(workspace, pane)?;
    let view = workspace.view(pane);
    let searches = &workspace.searches;
    if !workspace.buffer(pane).has_caught_up() {
        let current = searches.current_match(view).unwrap_or(view.offset()..view.offset());
        let from = if direction == Direction::Forward {
            current.end + usize::from(current.is_empty() && searches.current_match(view).is_some())
        } else {
            current.start
        };
        return search_on(workspace, pane, from, direction, true);
    }
    let (mut search, plan) = compile(workspace, pane, &query)?;
    let template = replacement
        .map(|it| Template::new(it.read(query.options.regex), &search.pattern))
        .transpose()?;
    let mut stepper = searches.resumed_stepper(view, &query, direction).unwrap_or_else(|| {
        match searches.current_match(view) {
            Some(found) => Stepper::on_match(view, &search.scope, found, direction),
            None => Stepper::new(view, &search.scope, view.offset(), direction),
        }
    });
    let step = move |editing: &mut Editing, progress: &Progress| {
        if let Some(template) = template {
            stepper.replace(editing, &search, &template, progress)?;
            search.scope = query.scope(editing.view())?;
        }
        let found = stepper.advance(editing.view(), &search, progress)?;
        Ok((measured(editing, found), query, stepper))
    };
    plan.run(step, move |workspace, (found, query, mut stepper)| {
        let found = announce(workspace, &query, found);
        if let Ok(Some(range)) = &found {
            show_match(workspace, pane, range.clone(), true);
        }
        stepper.follow_cursor(workspace.view(pane));
        workspace.searches.stepper = Some((query, stepper));
        found.and(DONE)
    })
}

pub fn replace_all(
    workspace: &mut Workspace,
    pane: PaneId,
    replacement: &Phrase,
) -> Result<Outcome> {
    let query = last_query(workspace, pane)?;
    let (search, Plan(.., cost)) = compile(workspace, pane, &query)?;
    let template = Template::new(replacement.read(query.options.regex), &search.pattern)?;
    if !query.in_mark {
        workspace.panes[pane].selections.unmark();
    }
    let replace = move |editing: &mut Editing, progress: &Progress| {
        let (change, count) = search::replace_all(editing.view(), &search, &template, progress)?;
        editing.apply(change).map(|()| count)
    };
    Plan(pane, "Replacing", cost).run(replace, move |workspace, count| {
        if count == 0 {
            return Err(not_found(&query));
        }
        workspace.env.say(format!("Replaced {}", counted(count, "match")));
        DONE
    })
}

pub fn change(workspace: &mut Workspace, pane: PaneId, change: Substitution) -> Result<Outcome> {
    workspace.view(pane).ensure_writable()?;
    let query = new_query(workspace, &change.old, change.extent == Extent::Marked);
    (workspace.searches.last, workspace.searches.last_change) =
        (Some(query.clone()), Some(change.clone()));
    if change.extent == Extent::Marked {
        workspace.view(pane).require_mark()?;
    }
    match change.extent {
        Extent::Next => change_next(workspace, pane, query, &change.new),
        _ => replace_all(workspace, pane, &change.new),
    }
}

/// Replaces the match at the cursor, or else the next one.
fn change_next(
    workspace: &Workspace,
    pane: PaneId,
    query: Query,
    replacement: &Phrase,
) -> Result<Outcome> {
    let view = workspace.view(pane);
    let searches = &workspace.searches;
    let direction = usual_direction(workspace);
    let (search, plan) = compile(workspace, pane, &query)?;
    let template = Template::new(replacement.read(query.options.regex), &search.pattern)?;
    let resumed =
        searches.resumed_stepper(view, &query, direction).filter(|last| !last.is_on_match());
    let mut stepper = resumed.unwrap_or_else(|| {
        let is_on_match =
            direction == Direction::Backward && searches.current_match(view).is_some();
        Stepper::new(view, &search.scope, view.offset() + usize::from(is_on_match), direction)
    });
    let step = move |editing: &mut Editing, progress: &Progress| {
        let found = stepper.advance(editing.view(), &search, progress)?;
        stepper.replace(editing, &search, &template, progress)?;
        Ok((found, stepper))
    };
    plan.run(step, |workspace, (found, stepper)| {
        announce(workspace, &query, found)?;
        workspace.searches.stepper = Some((query, stepper));
        DONE
    })
}
