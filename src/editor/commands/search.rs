//! Commands that find and replace.

use super::arguments::unescape;
use super::{Arguments, Command};
use crate::base::{Result, counted, fail};
use crate::document::{Direction, Document, Pattern, PatternOptions, Template};
use crate::editor::Editor;
use crate::editor::search::Query;
use crate::text::ByteOffset;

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
        find_again(editor, Direction::Forward, true)
    }),
    Command::new("find-previous", "", "Mark the previous match", |editor, _| {
        find_again(editor, Direction::Backward, true)
    }),
    Command::new(
        "replace-next",
        "TEXT",
        "Replace the current match of the last search, and go to the next",
        replace_next,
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
        find_again(editor, usual_direction(editor), false)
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

const EVERY_START: std::ops::Range<ByteOffset> = ByteOffset(0)..ByteOffset(usize::MAX);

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
    find_again(editor, direction, false)
}

fn find_again(editor: &mut Editor, direction: Direction, marks: bool) -> Result {
    let (query, document) = (editor.standing_query()?, editor.document());
    let cursor = document.offset_at(document.cursor());
    let from = match (direction, editor.current_match()) {
        (Direction::Forward, Some(current)) if marks => current.end.max(current.start + 1),
        // At the very start of the file, no match has been passed yet.
        (Direction::Forward, None) if cursor == ByteOffset(0) => cursor,
        (Direction::Forward, _) => cursor + usize::from(!marks),
        (Direction::Backward, current) => current.map_or(cursor, |current| current.start),
    };
    seek(editor, query, from, direction, move |editor, _, found| {
        editor.show_match(found, marks);
        Ok(())
    })
}

/// Finds a match from `from`, and hands it to `finish`.
fn seek(
    editor: &mut Editor,
    query: Query,
    from: ByteOffset,
    direction: Direction,
    finish: impl FnOnce(&mut Editor, Query, std::ops::Range<ByteOffset>) -> Result + Send + 'static,
) -> Result {
    let (pattern, scope, wraps) = (
        Pattern::new(&query.text, query.options)?,
        query.scope(editor.document())?,
        editor.settings.search_wraps,
    );
    let work = move |document: &mut Document, progress: &_| {
        document.find_around(&pattern, &scope, from, direction, wraps, progress)
    };
    editor.on_document(
        editor.active,
        "Searching",
        editor.document().text().len(),
        work,
        |editor, found| {
            let (range, wrapped) = found.ok_or_else(|| query.not_found())?;
            if wrapped {
                editor.say("The search went round the end of the file");
            }
            finish(editor, query, range)
        },
    )
}

/// Replaces the match at `found`, and leaves the cursor on the far side of the new text.
fn replace_one(
    document: &mut Document,
    query: &Query,
    replacement: &[u8],
    found: std::ops::Range<ByteOffset>,
    direction: Direction,
) -> Result {
    let pattern = Pattern::new(&query.text, query.options)?;
    let (template, scope, after) = (
        Template::new(replacement, &pattern)?,
        query.scope(document)?,
        document.text().end() - found.end,
    );
    document.jump(document.position_at(found.start));
    document.replace(
        &pattern,
        &template,
        &scope,
        found.start..found.start + 1,
        &Default::default(),
    )?;
    document.set_cursor(document.position_at(if direction == Direction::Forward {
        document.text().end() - after
    } else {
        found.start
    }));
    Ok(())
}

fn replace_every(editor: &mut Editor, query: Query, replacement: &[u8]) -> Result {
    let pattern = Pattern::new(&query.text, query.options)?;
    let (template, scope) =
        (Template::new(replacement, &pattern)?, query.scope(editor.document())?);
    if !query.in_mark {
        editor.document_mut().drop_live_mark();
    }
    let work = move |document: &mut Document, progress: &_| {
        document.replace(&pattern, &template, &scope, EVERY_START, progress)
    };
    editor.on_document(
        editor.active,
        "Replacing",
        editor.document().text().len(),
        work,
        move |editor, count| {
            if count == 0 {
                return Err(query.not_found());
            }
            editor.say(format!("Replaced {}", counted(count, "match")));
            Ok(())
        },
    )
}

/// In the bar, a replacement has escapes only when the search is a regular expression.
fn bar_replacement(query: &Query, arguments: &Arguments) -> Vec<u8> {
    if query.options.regex { unescape(&arguments.text()) } else { arguments.text() }
}

fn replace_next(editor: &mut Editor, arguments: Arguments) -> Result {
    let query = editor.standing_query()?;
    if let Some(current) = editor.current_match() {
        replace_one(
            editor.document_mut(),
            &query,
            &bar_replacement(&query, &arguments),
            current,
            Direction::Forward,
        )?;
    }
    find_again(editor, Direction::Forward, true)
}

fn replace_all(editor: &mut Editor, arguments: Arguments) -> Result {
    let query = editor.standing_query()?;
    let replacement = bar_replacement(&query, &arguments);
    replace_every(editor, query, &replacement)
}

fn change(editor: &mut Editor, arguments: Arguments) -> Result {
    let (parts, rest) = separated(arguments.raw(), 2, editor.settings.regex)?;
    let in_mark = arguments
        .with_rest(rest)
        .last(|rest| rest.optional(|rest| rest.choice(&[("all", false), ("marked", true)])))?;
    let (query, replacement) =
        (query(editor, &parts[0], false, in_mark == Some(true)), unescape(&parts[1]));
    editor.document().ensure_writable()?;
    editor.find_bar = None;
    (editor.search.last, editor.search.last_change) =
        (Some(query.clone()), Some(arguments.raw().to_vec()));
    if in_mark.is_some() {
        return replace_every(editor, query, &replacement);
    }
    let (document, direction) = (editor.document(), usual_direction(editor));
    let is_on_match = direction == Direction::Backward && editor.current_match().is_some();
    let from = document.offset_at(document.cursor()) + usize::from(is_on_match);
    seek(editor, query, from, direction, move |editor, query, found| {
        replace_one(editor.document_mut(), &query, &replacement, found, direction)
    })
}

fn repeat_change(editor: &mut Editor, arguments: Arguments) -> Result {
    let last = editor.search.last_change.clone().ok_or("There is no change to repeat")?;
    change(editor, arguments.with_rest(&last))
}
