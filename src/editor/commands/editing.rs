//! Commands for everyday editing.

use super::{Arguments, Command};
use crate::base::{Result, fail};
use crate::document::{Document, Motion};
use crate::editor::Editor;
use crate::editor::comment_signs::comment_signs;
use crate::text::{LineNo, Shape};

pub const COMMANDS: &[Command] = &[
    Command::new(
        "type",
        "TEXT",
        "Type text as the keys would, without automatic indentation",
        |editor, arguments| type_text(editor, arguments.text()),
    )
    .typing(),
    Command::new(
        "newline",
        "",
        "Split the line and go to the new one, keeping the indentation",
        newline,
    )
    .nearby(),
    Command::new("tab", "", "Indent marked lines, or else type one level of indentation", tab)
        .typing(),
    Command::new("literal", "", "Insert the next key as a character", literal).typing(),
    Command::new(
        "backspace",
        "",
        "Delete a live mark, or the character before the cursor",
        |editor, _| erase(editor, Motion::Left),
    )
    .typing(),
    Command::new(
        "delete-char",
        "",
        "Delete a live mark, or the character at the cursor",
        |editor, _| erase(editor, Motion::Right),
    )
    .typing(),
    Command::new("delete-word-left", "", "Delete to the start of the word", |editor, _| {
        erase(editor, Motion::WordLeft)
    })
    .nearby(),
    Command::new("delete-word-right", "", "Delete to the end of the word", |editor, _| {
        erase(editor, Motion::WordRight)
    })
    .nearby(),
    Command::new("split", "", "Split the line; the cursor stays", |editor, _| {
        editor.document_mut().split()
    })
    .nearby(),
    Command::new(
        "join",
        "",
        "Join the next line to this one, with one space between",
        |editor, _| editor.document_mut().join(),
    )
    .nearby(),
    Command::new("insert-line", "", "Insert an empty line below", |editor, _| {
        editor.document_mut().insert_line(false)
    })
    .nearby(),
    Command::new("open-line", "", "Insert a line below, keeping the indentation", open_line)
        .nearby(),
    Command::new(
        "delete-lines",
        "[A [B]]",
        "Delete these lines, the marked ones or the cursor's. `A,Bd` does the same",
        delete_lines,
    ),
    Command::new("duplicate", "", "Repeat the marked lines, or the cursor's", |editor, _| {
        editor.edit("Duplicating", 0, Document::duplicate_lines)
    }),
    Command::new("move-up", "", "Move the marked lines, or the cursor's, up", |editor, _| {
        move_lines(editor, false)
    }),
    Command::new("move-down", "", "Move them down", |editor, _| move_lines(editor, true)),
    Command::new("indent", "", "Indent the marked lines, or the cursor's", |editor, _| {
        editor.edit("Indenting", lines_weight(editor), Document::indent)
    }),
    Command::new("outdent", "", "Outdent them", |editor, _| {
        editor.edit("Outdenting", lines_weight(editor), Document::outdent)
    }),
    Command::new("comment", "", "Comment them out, or back in", comment),
    Command::new("record", "", "Start or stop recording a macro", record).at_once(),
    Command::new(
        "play",
        "[N|end]",
        "Play the macro N times or to the end of the file, as one step. It stops at a command that fails",
        |editor, arguments| {
            let is_to_end = arguments.raw().trim_ascii().eq_ignore_ascii_case(b"end");
            editor.begin_replay((!is_to_end).then(|| arguments.count()).transpose()?)
        },
    ),
];

pub(super) fn lines_weight(editor: &Editor) -> usize {
    if editor.document().mark.is_some() { editor.marked_weight() } else { 0 }
}

/// The weight of a keystroke, which is heavy only in a live block.
fn key_weight(editor: &Editor) -> usize {
    if editor.document().live_block().is_some() { editor.block_weight() } else { 0 }
}

fn type_text(editor: &mut Editor, text: Vec<u8>) -> Result {
    let overwrite = editor.settings.overwrite;
    editor.edit("Typing", key_weight(editor), move |document, progress| {
        document.type_text(&text, overwrite, progress)
    })
}

fn newline(editor: &mut Editor, _: Arguments) -> Result {
    let auto_indent = editor.settings.auto_indent;
    editor.edit("Typing", key_weight(editor), move |document, progress| {
        document.newline(auto_indent, progress)
    })
}

fn open_line(editor: &mut Editor, _: Arguments) -> Result {
    let auto_indent = editor.settings.auto_indent;
    editor.document_mut().insert_line(auto_indent)
}

fn tab(editor: &mut Editor, _: Arguments) -> Result {
    let document = editor.document();
    let spans_lines = |region| document.lines_of(region).end - document.lines_of(region).start > 1;
    match document.live_mark().map(|mark| (mark.region.shape(), spans_lines(mark.region))) {
        Some((Shape::Lines, _) | (Shape::Text, true)) => {
            editor.schedule(["indent"]);
            Ok(())
        }
        _ => type_text(
            editor,
            document.indent_unit(
                document.live_block().map_or(document.cursor().column, |block| block.columns.start),
            ),
        ),
    }
}

fn literal(editor: &mut Editor, _: Arguments) -> Result {
    editor.require_window()?;
    editor.agenda.next_key_is_literal = true;
    editor.say("Press the key to insert");
    Ok(())
}

fn erase(editor: &mut Editor, motion: Motion) -> Result {
    let document = editor.document();
    let erases_mark = document.mark.is_some_and(|mark| document.is_erased_by_keys(mark));
    let weight = if erases_mark { editor.block_weight() } else { 0 };
    editor.edit("Deleting", weight, move |document, progress| document.erase(motion, progress))
}

/// As in edU, lines that do not exist, line 0 among them, are passed over.
fn delete_lines(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let document = editor.document();
    let mut number = || {
        arguments.optional(|arguments| match arguments.raw().trim_ascii_start() {
            [b'$', ..] => arguments.line(document).map(|_| document.end_row().0),
            _ => arguments.natural(),
        })
    };
    let lines = match (number()?, number()?) {
        (Some(first), Some(last)) if first > last => fail!("Line {first} comes after line {last}"),
        (Some(first), last) => {
            LineNo(first) - 1..LineNo(last.unwrap_or(first)).min(document.end_row())
        }
        (None, _) => document.chosen_lines(),
    };
    arguments.end()?;
    if lines.is_empty() { Ok(()) } else { editor.document_mut().delete_lines(lines) }
}

fn move_lines(editor: &mut Editor, down: bool) -> Result {
    editor.edit("Moving", lines_weight(editor), move |document, progress| {
        document.move_lines(down, progress)
    })
}

fn comment(editor: &mut Editor, _: Arguments) -> Result {
    let signs = comment_signs(editor.buffer().path.as_deref());
    editor.edit("Commenting", lines_weight(editor), move |document, progress| {
        document.toggle_comment(signs, progress)
    })
}

fn record(editor: &mut Editor, _: Arguments) -> Result {
    match editor.macros.recording.take() {
        Some(recorded) => {
            editor.say(format!("Recorded {}", crate::base::counted(recorded.len(), "command")));
            editor.macros.recorded = recorded;
        }
        None => editor.macros.recording = Some(Vec::new()),
    }
    Ok(())
}
