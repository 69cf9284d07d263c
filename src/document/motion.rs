//! Moving the cursor.

use super::Document;
use crate::text::{ByteOffset, Column, Hold, LineNo, Position, Region, Shape};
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
    /// Up or down, to the line and the column wished for.
    Vertical {
        to: Position,
        goal: Column,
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

impl Document {
    /// Puts the cursor on any cell, even past its line's end.
    pub fn set_cursor(&mut self, position: Position) {
        self.cursor = Position { line: position.line.min(self.end_row()), ..position };
        self.goal = None;
    }

    /// Moves the cursor as a command does, which drops a live or brief mark.
    pub fn jump(&mut self, position: Position) {
        self.mark.take_if(|mark| matches!(mark.hold, Hold::Live | Hold::Stranded));
        self.drop_brief_mark();
        self.set_cursor(position);
    }

    /// The start of the character at `position`, or the end of its line.
    pub fn snapped(&self, position: Position) -> Position {
        self.reachable(position, self.style.free_cursor)
    }

    fn reachable(&self, position: Position, past_end: bool) -> Position {
        let (line_no, line) = (position.line.min(self.end_row()), self.line(position.line));
        let spot = line.spot_at(position.column, &self.style.tabs);
        let is_past_end = past_end && spot.offset == line.content_end;
        Position::new(line_no, if is_past_end { position.column } else { spot.column })
    }

    pub fn goal(&self) -> Option<Column> {
        self.goal
    }

    /// Puts the cursor at the head of a live text mark, where a motion that extends or collapses
    /// the mark starts. It is there already, except after `select-all`, which does not move it.
    pub fn go_to_head(&mut self) {
        if let Some(Region::Text { head, .. }) = self.live_mark().map(|mark| mark.region)
            && (self.offset_at(self.cursor) != head || self.snapped(self.cursor) != self.cursor)
        {
            self.set_cursor(self.position_at(head));
        }
    }

    /// Moves the cursor. With a shape, it makes or extends a live mark of that shape.
    pub fn move_cursor(&mut self, motion: Motion, selecting: Option<Shape>) {
        if let (Motion::Left | Motion::Right, None) | (_, Some(Shape::Text)) = (motion, selecting) {
            self.go_to_head();
        }
        let live = self.live_mark().map(|mark| mark.region);
        let anchor = live.map_or(self.cursor, |region| self.anchor_of(region));
        let shape = selecting.map(|wanted| match live {
            Some(region) if wanted == Shape::Text => region.shape(),
            _ => wanted,
        });
        let head = match (motion, live, shape) {
            (Motion::Left, Some(region), None) if region.shape() == Shape::Text => {
                anchor.min(self.cursor)
            }
            (Motion::Right, Some(region), None) if region.shape() == Shape::Text => {
                anchor.max(self.cursor)
            }
            (Motion::Left, _, Some(Shape::Block)) => {
                Position { column: self.cursor.column - 1, ..self.cursor }
            }
            (Motion::Right, _, Some(Shape::Block)) => {
                Position { column: self.cursor.column + 1, ..self.cursor }
            }
            (Motion::Vertical { to, .. }, _, Some(Shape::Block)) => {
                Position { line: to.line, ..self.cursor }
            }
            _ => self.destination(motion),
        };
        match shape {
            Some(shape) => self.select(shape, anchor, head, Hold::Live),
            None => self.jump(head),
        }
        if let Motion::Vertical { goal, .. } = motion {
            self.goal = Some(goal);
        }
    }

    fn destination(&self, motion: Motion) -> Position {
        let (cursor, tabs) = (self.cursor, &self.style.tabs);
        let line = self.line(cursor.line);
        let mut cells = line.cells_from(cursor.column, tabs);
        let (offset, next) = (cells.at.offset, cells.next());
        let in_line = |column| Position::new(cursor.line, column);
        let next_line = Position::line_start((cursor.line + 1).min(self.end_row()));
        match motion {
            Motion::Left if self.style.free_cursor => self.snapped(in_line(cursor.column - 1)),
            Motion::Left => self.cell_before(cursor),
            Motion::Right => match next {
                Some(cell) => in_line(cell.end.column),
                None if self.style.free_cursor => in_line(cursor.column + 1),
                None => next_line,
            },
            Motion::WordLeft if offset == line.start => self.cell_before(cursor),
            Motion::WordLeft => {
                let before = line.bytes((offset - LONGEST_WORD).max(line.start)..offset);
                let start =
                    self.position_at(offset - word_len(before.char_indices().rev(), true, None));
                start.min(self.cell_before(cursor))
            }
            Motion::WordRight if next.is_none() => next_line,
            Motion::WordRight => {
                let after = line.bytes(offset..(offset + LONGEST_WORD).min(line.content_end));
                self.position_at(offset + word_len(after.char_indices(), true, None))
            }
            Motion::Home => in_line(
                Some(line.indentation(tabs).column)
                    .filter(|&text| text != cursor.column)
                    .unwrap_or_default(),
            ),
            Motion::End => in_line(line.width(tabs)),
            Motion::Top => Position::line_start(LineNo(0)),
            Motion::TextEnd => self.position_at(self.text().end()),
            Motion::Vertical { to, .. } => self.snapped(to),
        }
    }

    /// The start of the character before `position`; from the first column, the previous line's end.
    pub(super) fn cell_before(&self, position: Position) -> Position {
        match position {
            Position { line: LineNo(0), column: Column(0) } => position,
            Position { line, column: Column(0) } => {
                self.reachable(Position::new(line - 1, Column(usize::MAX)), false)
            }
            _ => self.reachable(Position { column: position.column - 1, ..position }, false),
        }
    }

    /// The run of letters, of blanks or of punctuation at `position`.
    pub fn word_at(&self, position: Position) -> Range<ByteOffset> {
        let (line, offset) = (self.line(position.line), self.offset_at(position));
        let before = line.bytes((offset - LONGEST_WORD).max(line.start)..offset);
        let after = line.bytes(offset..(offset + LONGEST_WORD).min(line.content_end));
        let only = after.chars().next().or(before.chars().next_back()).map(class);
        offset - word_len(before.char_indices().rev(), false, only)
            ..offset + word_len(after.char_indices(), false, only)
    }
}
