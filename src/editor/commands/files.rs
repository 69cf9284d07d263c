//! Commands that open, save, close and switch between files.

use super::{Arguments, Command, Needs};
use crate::base::{Result, fail};
use crate::document::{Clip, Document, Placement};
use crate::editor::settings::KeyStyle;
use crate::editor::work::HEAVY;
use crate::editor::{Editor, Front, PickerKind, Request};
use crate::file::{format_named, read_whole};
use crate::text::{Format, LineList};
use std::os::unix::ffi::OsStrExt;

pub const COMMANDS: &[Command] = &[
    Command::new("new", "", "Open an empty file", new).at_once(),
    Command::new("edit", "FILE…", "Open files; wildcards are allowed", |editor, arguments| {
        open(editor, arguments, false)
    })
    .also(&["e"])
    .at_once(),
    Command::new("view", "FILE…", "Open files read-only", |editor, arguments| {
        open(editor, arguments, true)
    })
    .also(&["v"])
    .at_once(),
    Command::new("open", "", "Choose a file from a folder listing", |editor, _| {
        editor.browse(PickerKind::Open)
    })
    .at_once(),
    Command::new("recent", "", "Choose one of the files opened lately", |editor, _| {
        editor.open_picker(PickerKind::Recent, b"")
    })
    .at_once(),
    Command::new("recover", "", "List the unsaved work of earlier runs, to open or drop it", |editor, _| editor.list_leftovers()).at_once(),
    Command::new("mend", "", "Finish a save that was interrupted and has left the file damaged", |editor, _| editor.mend()).needs(Needs::WholeFileAndNoSave),
    Command::new("insert", "FILE", "Insert a file's lines below the cursor's", insert),
    Command::new(
        "reload",
        "[ENCODING]",
        "Read the file again, as a step that can be undone",
        reload,
    )
    .needs(Needs::WholeFileAndNoSave),
    Command::new(
        "check-disk",
        "",
        "Reload if another program has changed the file, asking if it is modified",
        check_disk,
    )
    .needs(Needs::WholeFileAndNoSave),
    Command::new(
        "save",
        "[PATH]",
        "Save, under a new name if one is given",
        |editor, arguments| editor.save(arguments.path(), false),
    )
    .needs(Needs::WholeFileAndNoSave),
    Command::new(
        "save-anyway",
        "[PATH]",
        "Save without asking about what it overwrites",
        |editor, arguments| editor.save(arguments.path(), true),
    )
    .needs(Needs::WholeFileAndNoSave)
    .by_name_only(),
    Command::new("save-all", "", "Save every modified file", save_all).needs(Needs::NoSave),
    Command::new("save-as", "", "Choose a name from a folder listing, and save", |editor, _| {
        editor.browse(PickerKind::SaveAs)
    }),
    Command::new("file", "", "Save and close", file).at_once(),
    Command::new("close", "", "Close, asking if modified", |editor, _| editor.close_or_ask(false))
        .needs(Needs::NoSave),
    Command::new(
        "close-unmodified",
        "",
        "Close unless modified, and leave after the last file",
        close_unmodified,
    )
    .needs(Needs::NoSave)
    .by_name_only(),
    Command::new("discard", "", "Close without saving", discard)
        .needs(Needs::NoSave)
        .by_name_only(),
    Command::new("quit", "", "Close without saving, and leave after the last file. The window asks first, unless keys are classic", quit)
        .needs(Needs::NoSave)
        .by_name_only(),
    Command::new("exit", "", "Leave, asking about modified files", |editor, _| {
        editor.exit_or_ask()
    })
    .needs(Needs::NoSave),
    Command::new("next-file", "", "Show the next file", |editor, _| switch_by(editor, 1)).at_once(),
    Command::new("previous-file", "", "Show the previous file", |editor, _| {
        switch_by(editor, editor.buffers.len() - 1)
    })
    .at_once(),
    Command::new("next-modified", "", "Show the next modified file", next_modified).at_once(),
    Command::new("switch", "N", "Show the Nth open file", switch).at_once(),
    Command::new("files", "", "Choose one of the open files", |editor, _| {
        editor.open_picker(PickerKind::Files, b"")
    })
    .at_once(),
    Command::new("sort", "", "Sort the open files by name", sort).at_once(),
    Command::new(
        "print",
        "[A B]",
        "In a batch, write these lines or all to standard output as UTF-8",
        print,
    )
    .by_name_only(),
    Command::new("status", "", "Report the cursor, the file's state and the mark", status),
];

fn new(editor: &mut Editor, _: Arguments) -> Result {
    editor.open_unnamed("Untitled", LineList::new(), false);
    Ok(())
}

fn open(editor: &mut Editor, arguments: Arguments, read_only: bool) -> Result {
    let paths = arguments.paths()?;
    if let ([folder], Front::Window) = (&paths[..], editor.front)
        && folder.is_dir()
    {
        return editor.open_picker(PickerKind::Open, folder.join("").as_os_str().as_bytes());
    }
    let outcomes: Vec<Result> =
        paths.iter().map(|path| editor.open(path, read_only, None)).collect();
    outcomes.into_iter().collect()
}

fn insert(editor: &mut Editor, arguments: Arguments) -> Result {
    let path = arguments.path().ok_or("`insert` needs a file. Usage: insert FILE")?;
    let attempt = format!("Cannot read {}", path.display());
    let damage = editor.damage_of(&path).map_err(|error| error.during(&attempt))?;
    let path = damage.map_or(path, |copy| copy.path);
    editor.edit("Reading", HEAVY, move |document: &mut Document, progress| {
        let text = read_whole(&path, None, progress).map_err(|error| error.during(attempt))?.text;
        document.jump(document.cursor());
        document.paste(
            &Clip { shape: crate::text::Shape::Lines, ..Clip::plain(text) },
            Placement::LinesBelow,
            progress,
        )
    })
}

fn reload(editor: &mut Editor, arguments: Arguments) -> Result {
    let name = arguments
        .last(|arguments| arguments.optional(|arguments| arguments.word("an encoding")))?;
    editor.reload(
        name.map(|name| format_named(&name)).transpose()?.map(|format| format.encoding),
        true,
    )
}

fn check_disk(editor: &mut Editor, _: Arguments) -> Result {
    if editor.buffer().path.is_some() { editor.reload(None, false) } else { Ok(()) }
}

fn file(editor: &mut Editor, _: Arguments) -> Result {
    editor.schedule(["save", "close-unmodified"]);
    Ok(())
}

fn save_all(editor: &mut Editor, _: Arguments) -> Result {
    editor.schedule(editor.saving_all());
    Ok(())
}

fn close_unmodified(editor: &mut Editor, arguments: Arguments) -> Result {
    if editor.buffer().is_modified() {
        fail!(
            "{} is modified. `file` saves and closes it, and `quit` discards the changes",
            editor.buffer().name()
        );
    }
    quit(editor, arguments)
}

fn discard(editor: &mut Editor, _: Arguments) -> Result {
    editor.close(editor.active);
    Ok(())
}

fn quit(editor: &mut Editor, _: Arguments) -> Result {
    if editor.front == Front::Window && editor.settings.keys != KeyStyle::Classic {
        return editor.close_or_ask(true);
    }
    editor.quit();
    Ok(())
}

fn switch_by(editor: &mut Editor, distance: usize) -> Result {
    editor.activate((editor.active + distance) % editor.buffers.len());
    Ok(())
}

fn next_modified(editor: &mut Editor, _: Arguments) -> Result {
    let count = editor.buffers.len();
    let distance = (1..=count)
        .find(|distance| editor.buffers[(editor.active + distance) % count].is_modified());
    switch_by(editor, distance.ok_or("No file is modified")?)
}

fn switch(editor: &mut Editor, arguments: Arguments) -> Result {
    let number = arguments.last(Arguments::natural)?;
    if !(1..=editor.buffers.len()).contains(&number) {
        fail!("There is no file {number}: {} are open", editor.buffers.len());
    }
    editor.activate(number - 1);
    Ok(())
}

fn sort(editor: &mut Editor, _: Arguments) -> Result {
    let id = editor.document().id;
    editor.buffers.sort_by_cached_key(|buffer| (buffer.name().to_lowercase(), buffer.path.clone()));
    editor.active = editor.index_of(id).unwrap_or(0);
    Ok(())
}

fn print(editor: &mut Editor, mut arguments: Arguments) -> Result {
    if editor.front == Front::Window {
        fail!("`print` works only with --batch");
    }
    let document = editor.document();
    let mut line = || arguments.optional(|arguments| arguments.line(document));
    let lines = match (line()?, line()?) {
        (Some(first), Some(last)) if first > last => fail!("Line {first} comes after line {last}"),
        (Some(first), last) => first..last.unwrap_or(first) + 1,
        (None, _) => document.all_lines(),
    };
    arguments.end()?;
    let format = Format { bare_cr: document.format().bare_cr, ..Format::default() };
    editor.requests.push(Request::Print(document.text().slice(document.range_of(&lines)), format));
    Ok(())
}

fn status(editor: &mut Editor, _: Arguments) -> Result {
    let (buffer, document) = (editor.buffer(), editor.document());
    let yes_or_no = |fact| if fact { "yes" } else { "no" }.to_owned();
    let facts = [
        ("line", document.cursor().line.to_string()),
        ("column", document.cursor().column.to_string()),
        ("lines", document.end_row().0.to_string()),
        ("modified", yes_or_no(buffer.is_modified())),
        ("encoding", document.format().encoding.name().to_owned()),
        ("eol", document.line_ends().to_owned()),
        (
            "mark",
            editor
                .mark_owner()
                .and_then(|owner| editor.buffers[owner].document.mark_arguments())
                .unwrap_or("none".into()),
        ),
    ];
    editor.answer(&facts.map(|(key, value)| format!("{key}={value}")).join("\n"));
    Ok(())
}
