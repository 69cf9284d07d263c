//! Commands that move the cursor or the view.

use super::{Arguments, Command};
use crate::base::Result;
use crate::document::Motion;
use crate::editor::{Editor, Scroll};
use crate::text::{Column, LineNo, Position, Shape};

pub const COMMANDS: &[Command] = &[
    Command::new("goto", "L[:C]", "Go to a line and column. `L[:C]` alone does the same", goto),
    Command::new("top", "", "Go to the start of the file", go).nearby(),
    Command::new("bot", "", "Go to the end row, below the last line", go),
    Command::new("text-end", "", "Go to the end of the text", go),
    Command::new("left", "", "Go left", go).nearby(),
    Command::new("right", "", "Go right", go).nearby(),
    Command::new("up", "", "Go up", go).nearby(),
    Command::new("down", "", "Go down", go).nearby(),
    Command::new("word-left", "", "Go to the start of the word", go).nearby(),
    Command::new("word-right", "", "Go to the end of the word", go).nearby(),
    Command::new("home", "", "Go to the line's text, or from there to column 1", go).nearby(),
    Command::new("end", "", "Go to the end of the line", go).nearby(),
    Command::new("page-up", "", "Go up a page", go).nearby(),
    Command::new("page-down", "", "Go down a page", go).nearby(),
    Command::new("first-line", "", "Go to the first line, in this column", go).nearby(),
    Command::new("last-line", "", "Go to the last line, in this column", go),
    Command::new("next-stop", "", "Go to the next tab stop", |editor, _| go_to_stop(editor, true))
        .nearby(),
    Command::new("previous-stop", "", "Go to the previous tab stop", |editor, _| {
        go_to_stop(editor, false)
    })
    .nearby(),
    Command::new(
        "match-bracket",
        "",
        "Go to the bracket that pairs with the one at the cursor",
        match_bracket,
    ),
    Command::new(
        "select",
        "MOTION",
        "Make or extend a live mark by a motion, such as `word-right`",
        |editor, arguments| select(editor, arguments, Shape::Text),
    ),
    Command::new("select-block", "MOTION", "The same for a block", |editor, arguments| {
        select(editor, arguments, Shape::Block)
    }),
    Command::new(
        "scroll",
        "up|down|cursor-to-top|cursor-to-bottom",
        "Scroll without moving the cursor",
        scroll,
    )
    .at_once()
    .over_history_panel(),
];

#[derive(Clone, Copy)]
enum Way {
    InText(Motion),
    Rows(isize),
    Pages(isize),
    FirstLine,
    LastLine,
    EndRow,
}

const WAYS: [(&str, Way); 15] = [
    ("left", Way::InText(Motion::Left)),
    ("right", Way::InText(Motion::Right)),
    ("word-left", Way::InText(Motion::WordLeft)),
    ("word-right", Way::InText(Motion::WordRight)),
    ("home", Way::InText(Motion::Home)),
    ("end", Way::InText(Motion::End)),
    ("top", Way::InText(Motion::Top)),
    ("text-end", Way::InText(Motion::TextEnd)),
    ("up", Way::Rows(-1)),
    ("down", Way::Rows(1)),
    ("page-up", Way::Pages(-1)),
    ("page-down", Way::Pages(1)),
    ("first-line", Way::FirstLine),
    ("last-line", Way::LastLine),
    ("bot", Way::EndRow),
];

/// The motion of a command that needs no window to know where it goes.
pub fn motion_named(name: &str) -> Option<Motion> {
    WAYS.iter().find_map(|&(known, way)| {
        if let (true, Way::InText(motion)) = (known == name, way) { Some(motion) } else { None }
    })
}

fn go(editor: &mut Editor, arguments: Arguments) -> Result {
    travel(editor, arguments.own_name().choice(&WAYS)?, None);
    Ok(())
}

fn select(editor: &mut Editor, arguments: Arguments, shape: Shape) -> Result {
    travel(editor, arguments.last(|arguments| arguments.choice(&WAYS))?, Some(shape));
    Ok(())
}

fn travel(editor: &mut Editor, way: Way, selecting: Option<Shape>) {
    editor.search.stepper = None;
    // Rows and pages are counted from the cursor here, before the document sees the motion.
    if selecting == Some(Shape::Text) {
        editor.document_mut().go_to_head();
    }
    let (document, mut viewport) = (editor.document(), editor.buffer().viewport.clone());
    let page = viewport.size.rows.saturating_sub(1).max(1) as isize;
    // A block grows by lines, however they are wrapped.
    if selecting == Some(Shape::Block) || (selecting.is_some() && document.live_block().is_some()) {
        viewport.set_wrap(false);
    }
    let goal = document.goal().unwrap_or(document.cursor().column);
    let motion = match way {
        Way::InText(motion) => motion,
        Way::Rows(rows) => viewport.vertical_motion(document, rows),
        Way::Pages(pages) => viewport.vertical_motion(document, pages * page),
        Way::FirstLine => Motion::Vertical { to: Position::new(LineNo(0), goal), goal },
        Way::LastLine => Motion::Vertical { to: Position::new(document.end_row() - 1, goal), goal },
        Way::EndRow => {
            Motion::Vertical { to: Position::line_start(document.end_row()), goal: Column(0) }
        }
    };
    if let Way::Pages(pages) = way {
        editor.scroll(Scroll::Rows(pages * page));
    }
    editor.document_mut().move_cursor(motion, selecting);
    editor.reveal_cursor();
}

fn goto(editor: &mut Editor, arguments: Arguments) -> Result {
    let position = arguments.last(|arguments| arguments.position(editor.document()))?;
    editor.search.stepper = None;
    editor.document_mut().jump(position);
    editor.reveal_cursor();
    Ok(())
}

fn go_to_stop(editor: &mut Editor, forward: bool) -> Result {
    let document = editor.document_mut();
    let (cursor, tabs) = (document.cursor(), &document.style.tabs);
    document.jump(Position {
        column: if forward {
            tabs.next_stop(cursor.column)
        } else {
            tabs.previous_stop(cursor.column)
        },
        ..cursor
    });
    Ok(())
}

fn match_bracket(editor: &mut Editor, _: Arguments) -> Result {
    editor.edit("Matching", editor.document().text().len(), |document, progress| {
        let [_, partner] = document
            .bracket_pair(usize::MAX, progress)?
            .ok_or("There is no paired bracket at the cursor")?;
        document.jump(document.position_at(partner));
        Ok(())
    })
}

fn scroll(editor: &mut Editor, arguments: Arguments) -> Result {
    let choices = [
        ("up", (-1, false)),
        ("down", (1, false)),
        ("cursor-to-top", (-1, true)),
        ("cursor-to-bottom", (1, true)),
    ];
    match arguments.last(|arguments| arguments.choice(&choices))? {
        (rows, false) => editor.scroll(Scroll::Rows(rows)),
        (side, true) => editor.with_viewport(|viewport, document| {
            viewport.align_cursor(document, if side < 0 { 0 } else { viewport.size.rows - 1 })
        }),
    }
    Ok(())
}
