//! Moving the cursor.

use super::editing::Editing;
use super::selections::Subject;
use super::state::Document;
use crate::text::{ByteOffset, Hold, LineNo, Position, Region, Shape};
use bstr::ByteSlice;
use std::ops::Range;

/// A word motion looks no further than this, so that it stays instant in any line.
const LONGEST_WORD: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    Left,
    Right,
    WordLeft,
    WordRight,
    /// To the first character that is not blank; from there, to the first column.
    Home,
    End,
    Top,
    /// To the last byte of the text.
    TextEnd,
    /// Up or down, to a place that the layout has chosen. `goal` is the cell of its row wished for.
    Vertical {
        to: Position,
        goal: usize,
    },
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    Blank,
    Word,
    Other,
}

fn class(character: char) -> Class {
    let is_combining = unicode_width::UnicodeWidthChar::width(character) == Some(0);
    match character {
        _ if character.is_whitespace() => Class::Blank,
        _ if character.is_alphanumeric() || character == '_' || is_combining => Class::Word,
        _ => Class::Other,
    }
}

/// The length in bytes of the blanks, if `over_blanks`, and then of the characters of one class.
fn word_len(
    characters: impl Iterator<Item = (usize, usize, char)>,
    over_blanks: bool,
    only: Option<Class>,
) -> usize {
    let (mut len, mut word_class) = (0, only);
    for (start, end, character) in characters {
        let is_leading_blank =
            over_blanks && word_class.is_none() && class(character) == Class::Blank;
        if !is_leading_blank && *word_class.get_or_insert(class(character)) != class(character) {
            break;
        }
        len += end - start;
    }
    len
}

/// Puts the cursor at the head of a live text mark, where a motion that extends or collapses the
/// mark starts. It is there already, except after `select-all`, which does not move it.
pub fn go_to_head(editing: &mut Editing) {
    if let Some(Region::Text { head, .. }) = editing.selections.live
        && editing.selections.cursor != head.into()
    {
        editing.set_cursor(editing.document.position_at(head));
    }
}

/// Moves the cursor. With a shape, it makes or extends a live mark of that shape.
pub fn move_cursor(editing: &mut Editing, motion: Motion, selecting: Option<Shape>) {
    if let (Motion::Left | Motion::Right, None) | (_, Some(Shape::Text)) = (motion, selecting) {
        go_to_head(editing);
    }
    let at = editing.subject();
    let live = at.live_mark().map(|mark| mark.region);
    let anchor = live.map_or(at.cursor, |region| at.anchor_of(region));
    let shape = selecting.map(|wanted| match live {
        Some(region) if wanted == Shape::Text => region.shape(),
        _ => wanted,
    });
    let head = match (motion, live, shape) {
        (Motion::Left, Some(region), None) if region.shape() == Shape::Text => {
            anchor.min(at.cursor)
        }
        (Motion::Right, Some(region), None) if region.shape() == Shape::Text => {
            anchor.max(at.cursor)
        }
        (Motion::Left, _, Some(Shape::Block)) => {
            Position { column: at.cursor.column - 1, ..at.cursor }
        }
        (Motion::Right, _, Some(Shape::Block)) => {
            Position { column: at.cursor.column + 1, ..at.cursor }
        }
        (Motion::Vertical { to, .. }, _, Some(Shape::Block)) => {
            Position { line: to.line, ..at.cursor }
        }
        _ => destination(at, motion, at.style.free_cursor),
    };
    match shape {
        Some(shape) => editing.select(shape, anchor, head, Hold::Live),
        None => editing.jump(head),
    }
    if let Motion::Vertical { goal, .. } = motion {
        editing.selections.goal = Some(goal);
    }
}

/// With `is_free`, Left and Right keep to the line, even past its end.
pub(super) fn destination(at: Subject, motion: Motion, is_free: bool) -> Position {
    let (cursor, tabs) = (at.cursor, &at.style.tabs);
    let line = at.line(cursor.line);
    let mut cells = line.cells_from(cursor.column, tabs);
    let (offset, next) = (cells.at.offset, cells.next());
    let in_line = |column| Position::new(cursor.line, column);
    let next_line = Position::line_start((cursor.line + 1).min(at.end_row()));
    match motion {
        Motion::Left if is_free => at.snapped(in_line(cursor.column - 1)),
        Motion::Left => at.cell_before(cursor),
        Motion::Right => match next {
            Some(cell) => in_line(cell.end.column),
            None if is_free => in_line(cursor.column + 1),
            None => next_line,
        },
        Motion::WordLeft if offset == line.start => at.cell_before(cursor),
        Motion::WordLeft => {
            let before = line.bytes((offset - LONGEST_WORD).max(line.start)..offset);
            let start = at.position_at(offset - word_len(before.char_indices().rev(), true, None));
            start.min(at.cell_before(cursor))
        }
        Motion::WordRight if next.is_none() => next_line,
        Motion::WordRight => {
            let after = line.bytes(offset..(offset + LONGEST_WORD).min(line.content_end));
            at.position_at(offset + word_len(after.char_indices(), true, None))
        }
        Motion::Home => in_line(
            Some(line.indentation(tabs).column)
                .filter(|&text| text != cursor.column)
                .unwrap_or_default(),
        ),
        Motion::End => in_line(line.width(tabs)),
        Motion::Top => Position::line_start(LineNo(0)),
        Motion::TextEnd => at.position_at(at.text().end()),
        Motion::Vertical { to, .. } => at.snapped(to),
    }
}

/// The run of letters, of blanks or of punctuation at `position`.
pub fn word_at(at: &Document, position: Position) -> Range<ByteOffset> {
    let (line, offset) = (at.line(position.line), at.offset_at(position));
    let before = line.bytes((offset - LONGEST_WORD).max(line.start)..offset);
    let after = line.bytes(offset..(offset + LONGEST_WORD).min(line.content_end));
    let only = after.chars().next().or(before.chars().next_back()).map(class);
    offset - word_len(before.char_indices().rev(), false, only)
        ..offset + word_len(after.char_indices(), false, only)
}
