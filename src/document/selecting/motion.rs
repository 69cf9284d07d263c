//! Moving the cursors.

use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::editing::Editing;
use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::document::target::each::Site;
use crate::text::{
    ByteOffset, Caret, Carets, Column, FieldPlace, Hold, LineList, LineNo, Position, Region, Shape,
};
use bstr::ByteSlice;
use std::ops::Range;

/// A word motion looks no further than this, so that it stays instant in any line.
const LONGEST_WORD: usize = 4096;
const USUAL_WORD: usize = 28;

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
    /// To this very cell, even past its line's end.
    To(Position),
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

/// The length in bytes of the characters of one class. If none is given, blanks before them count too.
fn word_len(characters: impl Iterator<Item = (usize, usize, char)>, only: Option<Class>) -> usize {
    let mut len = 0;
    let mut word_class = only;
    for (start, end, character) in characters {
        let is_leading_blank = word_class.is_none() && class(character) == Class::Blank;
        if !is_leading_blank && *word_class.get_or_insert(class(character)) != class(character) {
            break;
        }
        len += end - start;
    }
    len
}

/// Where a word ends that reaches from `offset` towards `limit`, on either side. With no class, it
/// is the first one after any blanks.
fn word_edge(
    text: &LineList,
    offset: ByteOffset,
    limit: ByteOffset,
    only: Option<Class>,
) -> ByteOffset {
    let len_within = |reach: usize| match limit < offset {
        true => {
            word_len(text.bytes((offset - reach).max(limit)..offset).char_indices().rev(), only)
        }
        false => word_len(text.bytes(offset..(offset + reach).min(limit)).char_indices(), only),
    };
    // A character may be cut off at the end of the first look.
    let len = Some(len_within(USUAL_WORD + 4)).filter(|&len| len <= USUAL_WORD);
    let len = len.unwrap_or_else(|| len_within(LONGEST_WORD));
    if limit < offset { offset - len } else { offset + len }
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

/// Moves the main cursor, and drops any others. With a shape, it makes or extends a live mark of that shape.
pub fn move_cursor(editing: &mut Editing, motion: Motion, selecting: Option<Shape>) {
    if let (Motion::Left | Motion::Right, None) | (_, Some(Shape::Text)) = (motion, selecting) {
        go_to_head(editing);
    }
    let view = editing.view();
    let live = view.live_mark().map(|mark| mark.region);
    if let Some(region) =
        live.filter(|it| it.shape() == Shape::Fields && selecting == Some(Shape::Text))
    {
        return extend_fields(editing, region, motion);
    }
    let anchor = live.map_or(view.cursor, |region| view.anchor_of(region));
    let shape = selecting.map(|wanted| match live {
        Some(region) if wanted == Shape::Text => region.shape(),
        _ => wanted,
    });
    let head = match (motion, live, shape) {
        (Motion::Left, Some(region), None) if region.shape() == Shape::Text => {
            anchor.min(view.cursor)
        }
        (Motion::Right, Some(region), None) if region.shape() == Shape::Text => {
            anchor.max(view.cursor)
        }
        (Motion::Left, _, Some(Shape::Block)) => {
            Position { column: view.cursor.column - 1, ..view.cursor }
        }
        (Motion::Right, _, Some(Shape::Block)) => {
            Position { column: view.cursor.column + 1, ..view.cursor }
        }
        (Motion::Vertical { to, .. }, _, Some(Shape::Block)) => {
            Position { line: to.line, ..view.cursor }
        }
        _ => destination(&mut Site::of(view), motion, view.style.free_cursor),
    };
    match shape {
        Some(shape) => editing.select(shape, anchor, head, Hold::Live),
        None => editing.jump(head),
    }
    if let Motion::Vertical { goal, .. } = motion {
        editing.selections.goal = Some(goal);
    }
}

/// Left and Right go a field at a time.
fn extend_fields(editing: &mut Editing, mut region: Region, motion: Motion) {
    let view = editing.view();
    let (mut line, column) = match &mut region {
        Region::Fields { head, .. } => (Some(&mut head.line), &mut head.column),
        Region::Columns { head, .. } => (None, head),
        _ => return,
    };
    let last = view.table().map_or(0, |table| table.fields - 1);
    let mut cursor_line = view.cursor.line;
    match motion {
        Motion::Left | Motion::WordLeft => *column = column.saturating_sub(1),
        Motion::Right | Motion::WordRight => *column = (*column + 1).min(last.max(*column)),
        Motion::Home => *column = 0,
        Motion::End => *column = last,
        _ if let Some(line) = &mut line => {
            cursor_line =
                destination(&mut Site::of(view), motion, false).line.min(view.end_row() - 1);
            **line = cursor_line;
        }
        _ => {}
    }
    let head = view.position_of_field(FieldPlace { line: cursor_line, column: *column });
    editing.set_mark(region, Hold::Live);
    editing.set_cursor(if head.line == cursor_line {
        head
    } else {
        Position::line_start(cursor_line)
    });
}

/// Moves each of `carets` by the motion that is chosen for it. With `selects`, each makes or extends
/// its mark.
pub fn move_carets(
    view: DocumentView,
    carets: &Carets,
    selects: bool,
    progress: &Progress,
    mut choose: impl FnMut(&mut Site) -> Result<Motion>,
) -> Result<Change> {
    let mut site = Site::of(view);
    let mut moved = Vec::with_capacity(carets.len());
    for (index, (caret, is_main)) in carets.flagged().enumerate() {
        progress.tick(index, carets.len())?;
        site.go_to(caret);
        let motion = choose(&mut site)?;
        let collapses = !selects && caret.mark().is_some();
        let cursor = match motion {
            Motion::Left if collapses => site.ruler.on_boundary(caret.range().start.into()),
            Motion::Right if collapses => site.ruler.on_boundary(caret.range().end.into()),
            _ => {
                let head = destination(&mut site, motion, view.style.free_cursor);
                site.ruler.cursor_at(head)
            }
        };
        let anchor = if selects { caret.anchor } else { cursor.offset };
        let goal = if let Motion::Vertical { goal, .. } = motion { Some(goal) } else { None };
        moved.push((Caret { cursor, anchor, goal }, is_main));
    }
    Ok(Change::to_carets(Carets::from_unsorted(moved)))
}

/// With `is_free`, Left and Right keep to the line, even past its end.
pub(in crate::document) fn destination(site: &mut Site, motion: Motion, is_free: bool) -> Position {
    let cursor = site.cursor();
    let offset = site.caret.cursor.offset;
    let ruler = &mut site.ruler;
    let text = ruler.document.text();
    let content = ruler.line(cursor.line).content();
    let in_line = |column| Position::new(cursor.line, column);
    let next_line = Position::line_start(ruler.line_below(cursor.line));
    match motion {
        Motion::Left if is_free => ruler.snapped(in_line(cursor.column - 1)),
        Motion::Left => ruler.cell_before(cursor),
        Motion::Right => match ruler.cells_from(cursor).next() {
            Some(cell) => in_line(cell.end.column),
            None if is_free => in_line(cursor.column + 1),
            None => next_line,
        },
        Motion::WordLeft if offset == content.start => ruler.cell_before(cursor),
        Motion::WordLeft => {
            let start = ruler.position_of(word_edge(text, offset, content.start, None).into());
            start.min(ruler.cell_before(cursor))
        }
        Motion::WordRight if offset >= content.end => next_line,
        Motion::WordRight => ruler.position_of(word_edge(text, offset, content.end, None).into()),
        Motion::Home => {
            let indentation = ruler.indentation(cursor.line).column;
            in_line(if indentation == cursor.column { Column(0) } else { indentation })
        }
        Motion::End => ruler.reachable(in_line(Column(usize::MAX)), false),
        Motion::Top => Position::line_start(LineNo(0)),
        Motion::TextEnd => ruler.position_of(text.end().into()),
        Motion::Vertical { to, .. } => ruler.snapped(to),
        Motion::To(position) => position,
    }
}

/// The run of letters, of blanks or of punctuation at `position`.
pub fn word_at(document: &Document, position: Position) -> Range<ByteOffset> {
    let content = document.line(position.line).content();
    run_around(document.text(), document.offset_at(position), content, |[before, after]| {
        after.or(before)
    })
}

/// The same at an offset. With `only_letters`, it is the word that the offset is in or touches, and
/// is empty if there is none.
pub(in crate::document) fn word_around(
    ruler: &mut Ruler,
    offset: ByteOffset,
    only_letters: bool,
) -> Range<ByteOffset> {
    let line = ruler.line_at(offset);
    let content = ruler.line(line).content();
    run_around(ruler.document.text(), offset.min(content.end), content, |[before, after]| {
        if only_letters { Some(Class::Word) } else { after.or(before) }
    })
}

/// `choose` is given the classes of the characters on either side.
fn run_around(
    text: &LineList,
    offset: ByteOffset,
    content: Range<ByteOffset>,
    choose: impl FnOnce([Option<Class>; 2]) -> Option<Class>,
) -> Range<ByteOffset> {
    let before = text.bytes((offset - 4).max(content.start)..offset).chars().next_back();
    let after = text.bytes(offset..(offset + 4).min(content.end)).chars().next();
    let only = choose([before, after].map(|character| character.map(class)));
    word_edge(text, offset, content.start, only)..word_edge(text, offset, content.end, only)
}
