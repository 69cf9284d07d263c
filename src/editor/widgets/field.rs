//! A line of text to type in. It is a document of one line, so it edits as the text does.

use crate::base::{Progress, Result};
use crate::document::{Document, Motion, Placement};
use crate::editor::commands::motion_named;
use crate::editor::{Button, Editor, Key, Offer, Overlay, Selection};
use crate::text::{Column, Format, LineList, LineNo, Position, Shape};

/// Pasting is cut off here, since a field is drawn and searched for whole.
const LONGEST: usize = 64 << 10;

pub struct Field(Document);

impl Field {
    /// A field with the cursor at the end of `text`, or of its first line.
    pub fn new(text: &[u8]) -> Self {
        let mut field = Self(Document::new("\n".into(), Format::default()));
        field.insert_first_line(&text.into()).ok();
        field.0.commit();
        field.0.history.clear();
        field
    }

    pub fn document(&self) -> &Document {
        &self.0
    }

    pub fn text(&self) -> Vec<u8> {
        let line = self.0.line(LineNo(0));
        line.bytes(line.content()).into_owned()
    }

    pub fn select_all(&mut self) {
        self.0.select_range(self.0.line(LineNo(0)).content());
    }

    pub fn select_after_last_slash(&mut self) {
        let (text, end) = (self.text(), self.0.line(LineNo(0)).content_end);
        self.0.select_range(end - text.iter().rev().take_while(|&&byte| byte != b'/').count()..end);
    }

    pub fn insert(&mut self, text: &[u8]) -> Result {
        self.insert_first_line(&text.into())
    }

    pub fn insert_first_line(&mut self, text: &LineList) -> Result {
        let line = text.line(LineNo(0));
        self.0.type_text(
            &line.bytes(line.start..line.content_end.min(line.start + LONGEST)),
            false,
            &Progress::default(),
        )
    }

    fn is_at_end(&self) -> bool {
        self.0.offset_at(self.0.cursor()) == self.0.line(LineNo(0)).content_end
    }

    /// Runs the command line if it is one that a field knows. `None` if it is not.
    fn run(&mut self, line: &str) -> Option<Result> {
        let (name, selecting) =
            line.strip_prefix("select ").map_or((line, None), |motion| (motion, Some(Shape::Text)));
        let progress = &Progress::default();
        let erased = match name {
            "backspace" => Motion::Left,
            "delete-word-left" => Motion::WordLeft,
            "delete-char" => Motion::Right,
            "delete-word-right" => Motion::WordRight,
            "undo" | "redo" => {
                let history = &mut self.0.history;
                let target =
                    if name == "undo" { history.undo_target(1) } else { history.redo_target(1) };
                return Some(self.0.go_to(target).map(drop));
            }
            "select-all" => {
                self.select_all();
                return Some(Ok(()));
            }
            _ => {
                let motion = match motion_named(name)? {
                    Motion::Home => Motion::Top,
                    Motion::TextEnd => Motion::End,
                    Motion::Right | Motion::WordRight if self.is_at_end() => Motion::End,
                    motion => motion,
                };
                self.0.commit();
                self.0.move_cursor(motion, selecting);
                return Some(Ok(()));
            }
        };
        let is_past_text = matches!(erased, Motion::Right | Motion::WordRight)
            && self.is_at_end()
            && self.0.mark.is_none();
        Some(if is_past_text { Ok(()) } else { self.0.erase(erased, progress) })
    }
}

impl Editor {
    pub(in crate::editor) fn focused_field(&mut self) -> Option<&mut Field> {
        match &mut self.overlay {
            Some(Overlay::Picker(picker)) => Some(&mut picker.field),
            Some(_) => None,
            None => self.find_bar.as_mut()?.focused_field(),
        }
    }

    /// Edits the focused field, and lets its owner react.
    pub(in crate::editor) fn change_field(
        &mut self,
        edit: impl FnOnce(&mut Field) -> Result,
    ) -> Result {
        let Some(field) = self.focused_field() else { return Ok(()) };
        let before = field.text();
        edit(field)?;
        match field.text() == before {
            true => Ok(()),
            false if self.overlay.is_some() => self.refill_picker(),
            false => self.search_as_typed(),
        }
    }

    /// Returns whether the key is one that edits a field.
    pub(in crate::editor) fn key_in_field(&mut self, key: Key) -> Result<bool> {
        let line = self.keymap.command(key).unwrap_or_default().to_owned();
        let mut is_known = true;
        match line.as_str() {
            "literal" => self.agenda.next_key_is_literal = true,
            "copy" | "cut" => {
                let Some(Field(document)) = self.focused_field() else { return Ok(false) };
                let Some(mark) = document.mark else { return Ok(true) };
                let clip = document.copy(mark.region, &Progress::default())?;
                self.own(Selection::Clipboard, Offer::Copied(clip));
                self.change_field(|field| {
                    if line == "cut" { field.0.delete_mark(&Progress::default()) } else { Ok(()) }
                })?;
            }
            _ if line.starts_with("paste") => {
                self.paste_from(Selection::Clipboard, Placement::AtCursor)?
            }
            _ => self.change_field(|field| {
                let outcome = field.run(&line);
                is_known = outcome.is_some();
                outcome.unwrap_or(Ok(()))
            })?,
        }
        Ok(is_known)
    }

    pub(in crate::editor) fn press_field(
        &mut self,
        column: usize,
        button: Button,
        clicks: u8,
    ) -> Result {
        let Some(field) = self.focused_field() else { return Ok(()) };
        let position = field.0.snapped(Position::new(LineNo(0), Column(column)));
        field.0.jump(position);
        match (button, clicks) {
            (Button::Middle, _) => return self.paste_from(Selection::Primary, Placement::AtCursor),
            (_, 1) => {}
            (_, 2) => field.0.select_range(field.0.word_at(position)),
            _ => field.select_all(),
        }
        Ok(())
    }
}
