//! Commands that find and replace.

use super::arguments::unescape;
use super::{Arguments, Command};
use crate::base::{Progress, Result, counted, fail};
use crate::document::{Direction, Document, PatternOptions, Search, Stepper, Template};
use crate::editor::Editor;
use crate::editor::search::Query;
use crate::text::ByteOffset;
use std::ops::Range;

pub const COMMANDS: &[Command] = &[
    Command::new("find-bar", "", "Open the find bar", |editor, _| editor.open_find_bar(false))
        .nearby(),
    Command::new(
        "replace-bar",
        "",
        "Open the find bar with a field for the replacement",
        |editor, _| editor.open_find_bar(true),
    )
    .nearby(),
    Command::new("find-next", "", "Mark the next match of the last search", |editor, _| {
        mark_next(editor, Direction::Forward, None)
    }),
    Command::new("find-previous", "", "Mark the previous match", |editor, _| {
        mark_next(editor, Direction::Backward, None)
    }),
    Command::new(
        "replace-next",
        "TEXT",
        "Replace the current match of the last search, and go to the next",
        |editor, arguments| mark_next(editor, Direction::Forward, Some(arguments.raw())),
    ),
    Command::new("replace-all", "TEXT", "Replace every match of the last search", replace_all),
    Command::new("locate", "/TEXT/", "Go to the next match. `/TEXT/` alone does the same", locate)
        .also(&["l"]),
    Command::new(
        "locate-forward",
        "TEXT",
        "Locate forward. `>TEXT` does the same",
        |editor, arguments| locate_text(editor, arguments.raw(), Direction::Forward, false),
    ),
    Command::new(
        "locate-backward",
        "TEXT",
        "Locate backward. `<TEXT` does the same",
        |editor, arguments| locate_text(editor, arguments.raw(), Direction::Backward, false),
    ),
    Command::new("find", "TEXT", "Locate text that starts in column 1", |editor, arguments| {
        locate_text(editor, arguments.raw(), usual_direction(editor), true)
    }),
    Command::new("repeat-locate", "", "Locate again", |editor, _| {
        locate_again(editor, usual_direction(editor))
    }),
    Command::new(
        "change",
        "/OLD/NEW/ [all|marked]",
        "Change the next match, all, or those in the mark. Any punctuation may separate",
        change,
    )
    .also(&["c"]),
    Command::new("repeat-change", "", "Change again", repeat_change),
];

fn usual_direction(editor: &Editor) -> Direction {
    if editor.settings.search_backward { Direction::Backward } else { Direction::Forward }
}

/// A regular expression has escapes of its own, which include those of TEXT.
fn query(editor: &Editor, typed: &[u8], at_line_start: bool, in_mark: bool) -> Query {
    let options = PatternOptions { at_line_start, ..editor.search_options(false) };
    Query { text: if options.regex { typed.to_vec() } else { unescape(typed) }, options, in_mark }
}

/// Divides `/ONE/TWO/rest` into `count` parts and the rest. `\/` is a separator within a part.
fn separated(text: &[u8], count: usize, is_regex: bool) -> Result<(Vec<Vec<u8>>, &[u8])> {
    let [separator, rest @ ..] = text.trim_ascii_start() else {
        fail!("There is nothing to search for")
    };
    if !separator.is_ascii_punctuation() {
        fail!(
            "`{}` must start with a punctuation mark as its separator, as in /text/",
            String::from_utf8_lossy(text.trim_ascii())
        );
    }
    let (mut parts, mut rest) = (vec![Vec::new()], rest);
    while let Some(part) = parts.last_mut().filter(|_| !rest.is_empty()) {
        match rest {
            [byte, after @ ..] if byte == separator => {
                rest = after;
                if parts.len() == count {
                    break;
                }
                parts.push(Vec::new());
            }
            [b'\\', byte, after @ ..] => {
                let keeps_backslash = byte != separator
                    || (is_regex
                        && parts.len() == 1
                        && regex_syntax::is_meta_character(char::from(*byte)));
                parts
                    .last_mut()
                    .into_iter()
                    .for_each(|part| part.extend(&[b'\\', *byte][usize::from(!keeps_backslash)..]));
                rest = after;
            }
            _ => part.extend(rest.split_off_first()),
        }
    }
    if parts.len() < count {
        fail!(
            "`{}` lacks its replacement. Usage: c /OLD/NEW/ [all|marked]",
            String::from_utf8_lossy(text.trim_ascii())
        );
    }
    Ok((parts, rest))
}

fn locate(editor: &mut Editor, arguments: Arguments) -> Result {
    let (parts, rest) = separated(arguments.raw(), 1, editor.settings.regex)?;
    arguments.with_rest(rest).end()?;
    locate_text(editor, &parts[0], usual_direction(editor), false)
}

fn locate_text(
    editor: &mut Editor,
    typed: &[u8],
    direction: Direction,
    at_line_start: bool,
) -> Result {
    editor.find_bar = None;
    editor.search.last = Some(query(editor, typed, at_line_start, false));
    locate_again(editor, direction)
}

/// Puts the cursor at the start of the next match, which may overlap the one that it is on.
fn locate_again(editor: &mut Editor, direction: Direction) -> Result {
    let query = editor.standing_query()?;
    let (search, document) = (compile(editor, &query)?, editor.document());
    let cursor = document.offset_at(document.cursor());
    let from = match (direction, editor.current_match()) {
        // At the very start of the file, no match has been passed yet.
        (Direction::Forward, None) if cursor == ByteOffset(0) => cursor,
        (Direction::Forward, current) => {
            current.map_or(cursor, |found| found.start.max(cursor)) + 1
        }
        (Direction::Backward, current) => current.map_or(cursor, |found| found.start),
    };
    let cost = search.pattern.worst_cost(document.text().len());
    let work = move |document: &mut Document, progress: &Progress| {
        document.find_around(&search, from, direction, progress)
    };
    editor.on_document(editor.active, "Searching", cost, work, move |editor, found| {
        announce(editor, &query, found)?
            .into_iter()
            .for_each(|range| editor.show_match(range, false));
        Ok(())
    })
}

/// Marks the next match. With a `replacement`, the current one is replaced first.
fn mark_next(editor: &mut Editor, direction: Direction, replacement: Option<&[u8]>) -> Result {
    let query = editor.standing_query()?;
    let (search, document) = (compile(editor, &query)?, editor.document());
    let template = replacement.map(|typed| template(typed, &query, &search)).transpose()?;
    let mut stepper = editor.resumed_stepper(&query, direction).unwrap_or_else(|| {
        let cursor = document.offset_at(document.cursor());
        match editor.current_match() {
            Some(found) => Stepper::on_match(document, &search.scope, found, direction),
            None => Stepper::new(document, &search.scope, cursor, direction),
        }
    });
    let (cost, step_query) = (search.pattern.worst_cost(document.text().len()), query.clone());
    let work = move |document: &mut Document, progress: &Progress| {
        let mut search = search;
        if let Some(template) = template {
            stepper.replace(document, &search, &template, progress)?;
            search.scope = step_query.scope(document)?;
        }
        Ok((stepper.advance(document, &search, progress)?, stepper))
    };
    editor.on_document(editor.active, "Searching", cost, work, |editor, (found, mut stepper)| {
        let shown = announce(editor, &query, found)
            .map(|range| range.into_iter().for_each(|range| editor.show_match(range, true)));
        stepper.follow_cursor(editor.document());
        editor.search.stepper = Some((query, stepper));
        shown
    })
}

/// Replaces the match at the cursor, or else the next one.
fn change_next(editor: &mut Editor, query: Query, replacement: &[u8]) -> Result {
    let (search, document) = (compile(editor, &query)?, editor.document());
    let (template, direction) = (template(replacement, &query, &search)?, usual_direction(editor));
    let resumed = editor.resumed_stepper(&query, direction).filter(|last| !last.is_on_match());
    let mut stepper = resumed.unwrap_or_else(|| {
        let is_on_match = direction == Direction::Backward && editor.current_match().is_some();
        let from = document.offset_at(document.cursor()) + usize::from(is_on_match);
        Stepper::new(document, &search.scope, from, direction)
    });
    let cost = search.pattern.worst_cost(document.text().len());
    let work = move |document: &mut Document, progress: &Progress| {
        let found = stepper.advance(document, &search, progress)?;
        stepper.replace(document, &search, &template, progress)?;
        Ok((found, stepper))
    };
    editor.on_document(editor.active, "Searching", cost, work, |editor, (found, stepper)| {
        announce(editor, &query, found)?;
        editor.search.stepper = Some((query, stepper));
        Ok(())
    })
}

fn replace_every(editor: &mut Editor, query: Query, replacement: &[u8]) -> Result {
    let search = compile(editor, &query)?;
    let template = template(replacement, &query, &search)?;
    if !query.in_mark {
        editor.document_mut().drop_live_mark();
    }
    let cost = search.pattern.worst_cost(editor.document().text().len());
    let work = move |document: &mut Document, progress: &Progress| {
        document.replace_all(&search.pattern, &template, &search.scope, progress)
    };
    editor.on_document(editor.active, "Replacing", cost, work, move |editor, count| {
        if count == 0 {
            return Err(query.not_found());
        }
        editor.say(format!("Replaced {}", counted(count, "match")));
        Ok(())
    })
}

fn compile(editor: &Editor, query: &Query) -> Result<Search> {
    query.compile(editor.document(), editor.settings.search_wraps && !editor.macros.plays_to_end())
}

/// After a regular expression, a replacement has escapes of its own, which include those of TEXT.
fn template(typed: &[u8], query: &Query, search: &Search) -> Result<Template> {
    let source = if query.options.regex { typed.to_vec() } else { unescape(typed) };
    Template::new(&source, &search.pattern)
}

/// Fails if nothing was found, and tells the user if the search wrapped.
fn announce(
    editor: &mut Editor,
    query: &Query,
    found: Option<(Range<ByteOffset>, bool)>,
) -> Result<Option<Range<ByteOffset>>> {
    if found.is_none() && editor.macros.plays_to_end() {
        editor.macros.finish();
        return Ok(None);
    }
    let (range, wrapped) = found.ok_or_else(|| query.not_found())?;
    if wrapped {
        editor.say("The search went round the end of the file");
    }
    Ok(Some(range))
}

fn replace_all(editor: &mut Editor, arguments: Arguments) -> Result {
    let query = editor.standing_query()?;
    replace_every(editor, query, arguments.raw())
}

fn change(editor: &mut Editor, arguments: Arguments) -> Result {
    let (parts, rest) = separated(arguments.raw(), 2, editor.settings.regex)?;
    let in_mark = arguments
        .with_rest(rest)
        .last(|rest| rest.optional(|rest| rest.choice(&[("all", false), ("marked", true)])))?;
    let query = query(editor, &parts[0], false, in_mark == Some(true));
    editor.document().ensure_writable()?;
    editor.find_bar = None;
    (editor.search.last, editor.search.last_change) =
        (Some(query.clone()), Some(arguments.raw().to_vec()));
    match in_mark {
        Some(_) => replace_every(editor, query, &parts[1]),
        None => change_next(editor, query, &parts[1]),
    }
}

fn repeat_change(editor: &mut Editor, arguments: Arguments) -> Result {
    let last = editor.search.last_change.clone().ok_or("There is no change to repeat")?;
    change(editor, arguments.with_rest(&last))
}
