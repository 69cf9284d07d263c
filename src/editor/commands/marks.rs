//! Commands that make marks, and copy, cut, paste and move what is marked.

use super::{Arguments, Command};
use crate::base::{Result, fail};
use crate::document::{Clip, Document, Placement};
use crate::editor::{Editor, Offer, Selection};
use crate::text::{Block, Hold, Position, Region, Shape};

pub const COMMANDS: &[Command] = &[
    Command::new(
        "mark",
        "lines|block|text FROM TO",
        "Pin a mark, both ends included: `lines L L`, `block L:C L:C`, `text L:C L:C`. `block L:C L` is zero columns wide",
        mark,
    ),
    Command::new(
        "pin",
        "lines|block",
        "Pin the line or cell at the cursor, or stretch the pinned mark to it",
        pin,
    )
    .nearby(),
    Command::new("unmark", "", "Drop the mark", unmark).nearby(),
    Command::new("select-all", "", "Make a live mark of the whole file", select_all),
    Command::new(
        "select-mark",
        "",
        "Make the mark live, so that typing and pasting replace it",
        select_mark,
    ),
    Command::new("copy", "", "Copy the mark, or the cursor's line", |editor, _| {
        take(editor, false)
    }),
    Command::new(
        "cut",
        "[mark]",
        "Cut the mark, or without `mark` the cursor's line if there is none",
        cut,
    ),
    Command::new("delete", "", "Delete the mark", delete),
    Command::new(
        "paste",
        "[after|below|lines|block|overlay]",
        "Paste: after the cursor, lines below it, as lines, as a block, or over the cells there",
        paste,
    ),
    Command::new("paste-primary", "", "Paste the PRIMARY selection", |editor, _| {
        editor.paste_from(Selection::Primary, Placement::AtCursor)
    }),
    Command::new(
        "copy-here",
        "[L:C]",
        "Copy the mark to the cursor, where lines go below it, or to a position",
        |editor, arguments| carry(editor, arguments, false),
    ),
    Command::new(
        "move",
        "[L:C]",
        "Move the mark there, also from another file",
        |editor, arguments| carry(editor, arguments, true),
    ),
];

fn mark(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let document = editor.document();
    let region = match arguments.choice(&Shape::ALL.map(|shape| (shape.name(), shape)))? {
        Shape::Lines => {
            Region::Lines { anchor: arguments.line(document)?, head: arguments.line(document)? }
        }
        Shape::Block => {
            let (from, (line, column)) =
                (arguments.position(document)?, arguments.line_and_column(document)?);
            let columns = column.map_or(from.column..from.column, |column| {
                from.column.min(column)..from.column.max(column) + 1
            });
            Block { lines: from.line.min(line)..from.line.max(line) + 1, columns }.region()
        }
        Shape::Text => {
            let (from, to) = (arguments.position(document)?, arguments.position(document)?);
            let (first, last, line) =
                (from.min(to), from.max(to), document.line(from.max(to).line));
            let end = line
                .cells_from(last.column, &document.style.tabs)
                .next()
                .map_or(line.end, |cell| cell.end.offset);
            Region::text(document.offset_at(first)..end)
        }
    };
    arguments.end()?;
    let document = editor.document_mut();
    let old = document.mark;
    document.set_mark(region, Hold::Pinned);
    if document.mark.is_none() {
        document.mark = old;
        fail!(
            "There is nothing to mark there: the file has {}",
            crate::base::counted(document.end_row().0, "line")
        );
    }
    Ok(())
}

fn pin(editor: &mut Editor, arguments: Arguments) -> Result {
    let shape = arguments
        .last(|arguments| arguments.choice(&[("lines", Shape::Lines), ("block", Shape::Block)]))?;
    editor.document_mut().pin(shape);
    Ok(())
}

fn unmark(editor: &mut Editor, _: Arguments) -> Result {
    editor.document_mut().mark = None;
    editor.drop_other_marks();
    Ok(())
}

fn select_all(editor: &mut Editor, _: Arguments) -> Result {
    let document = editor.document_mut();
    document.set_mark(Region::text(document.text().all()), Hold::Live);
    Ok(())
}

fn select_mark(editor: &mut Editor, _: Arguments) -> Result {
    let document = editor.document_mut();
    let region = document.require_mark()?.region;
    let head = match region {
        Region::Text { head, .. } => document.position_at(head),
        Region::Lines { head, .. } => Position::line_start(head),
        Region::Block { head, .. } => head,
    };
    document.set_cursor(head);
    document.set_mark(region, Hold::Live);
    Ok(())
}

/// The file that `copy`, `cut` and `delete` act on. Only a pinned mark counts while out of sight.
fn source(editor: &Editor) -> usize {
    let is_pinned = |&owner: &usize| {
        editor.buffers[owner].document.mark.is_some_and(|mark| mark.hold == Hold::Pinned)
    };
    editor.mark_owner().filter(is_pinned).unwrap_or(editor.active)
}

fn weight_in(editor: &Editor, index: usize) -> usize {
    let document = &editor.buffers[index].document;
    let bytes = document
        .mark
        .filter(|mark| mark.region.shape() == Shape::Block)
        .map(|mark| document.bytes_of(mark.region));
    bytes.map_or(0, |bytes| (bytes.end - bytes.start).saturating_mul(4))
}

fn take(editor: &mut Editor, cuts: bool) -> Result {
    let index = source(editor);
    let work = move |document: &mut Document, progress: &_| {
        let region = document.mark_or_line()?.region;
        Ok((
            document.describe(region),
            if cuts { document.cut(progress)? } else { document.copy(region, progress)? },
        ))
    };
    editor.on_document(
        index,
        if cuts { "Cutting" } else { "Copying" },
        weight_in(editor, index),
        work,
        move |editor, (what, clip)| {
            let from = if index == editor.active {
                String::new()
            } else {
                format!(" from {}", editor.buffers[index].name())
            };
            editor.say(format!("{} {what}{from}", if cuts { "Cut" } else { "Copied" }));
            editor.own(Selection::Clipboard, Offer::Copied(clip));
            Ok(())
        },
    )
}

fn cut(editor: &mut Editor, arguments: Arguments) -> Result {
    if arguments
        .last(|arguments| arguments.optional(|arguments| arguments.choice(&[("mark", ())])))?
        .is_some()
    {
        editor.buffers[source(editor)].document.require_mark()?;
    }
    take(editor, true)
}

fn delete(editor: &mut Editor, _: Arguments) -> Result {
    let index = source(editor);
    editor.on_document(
        index,
        "Deleting",
        weight_in(editor, index),
        Document::delete_mark,
        |_, ()| Ok(()),
    )
}

fn paste(editor: &mut Editor, arguments: Arguments) -> Result {
    let placements = [
        ("after", Placement::After),
        ("below", Placement::LinesBelow),
        ("lines", Placement::AsLines),
        ("block", Placement::AsBlock),
        ("overlay", Placement::Overlay),
    ];
    let placement = arguments
        .last(|arguments| arguments.optional(|arguments| arguments.choice(&placements)))?;
    editor.paste_from(Selection::Clipboard, placement.unwrap_or(Placement::AtCursor))
}

fn carry(editor: &mut Editor, arguments: Arguments, moves: bool) -> Result {
    let document = editor.document();
    let given =
        arguments.last(|arguments| arguments.optional(|arguments| arguments.position(document)))?;
    let Some(owner) = editor.mark_owner() else { fail!("There is no mark") };
    let region = editor.buffers[owner].document.require_mark()?.region;
    let below = Position::line_start(document.cursor().line + 1);
    let mut target =
        given.unwrap_or(if region.shape() == Shape::Lines { below } else { document.cursor() });
    target.line = target.line.min(document.end_row());
    document.ensure_writable()?;
    let weight = weight_in(editor, owner);
    if moves && owner == editor.active {
        return editor.edit("Moving", weight, move |document, progress| {
            document.move_mark(target, progress)
        });
    }
    if moves {
        editor.buffers[owner].document.ensure_writable()?;
    }
    // The copy lands before the original goes, so cancelling halfway loses nothing.
    let remove_original = move |editor: &mut Editor, ()| match moves {
        true => editor.on_document(owner, "Moving", weight, Document::delete_mark, |_, ()| Ok(())),
        false => Ok(()),
    };
    let land = move |editor: &mut Editor, clip: Clip| {
        editor.on_document(
            editor.active,
            "Pasting",
            weight,
            move |document, progress| document.drop_clip(&clip, target, progress),
            remove_original,
        )
    };
    editor.on_document(
        owner,
        "Copying",
        weight,
        move |document, progress| document.copy(region, progress),
        land,
    )
}
