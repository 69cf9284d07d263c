//! A line of text to type in. It is a document of one line, so it edits as the text does.

use crate::base::{Progress, Result};
use crate::commands::{Command, Way};
use crate::document::operations::{clip, typing};
use crate::document::selecting::motion;
use crate::document::{Document, DocumentView, Editing, Motion, Selections};
use crate::layout::{Layout, Point, Viewport};
use crate::text::{ByteOffset, Format, Hold, LineList, LineNo, Position, Shape};
use crate::ui::input::{Button, Reply, TAKEN};
use crate::workspace::Selection;

/// Pasting is cut off here, since a field is drawn and searched for whole.
const LONGEST: usize = 64 << 10;

pub struct Field {
    document: Document,
    selections: Selections,
}

/// What is done to a field.
pub enum FieldInput<'a> {
    /// Its first line is typed.
    Text(&'a LineList),
    /// The command of a key. A field knows those that move, mark and edit.
    Command(&'a Command),
    Press {
        column: usize,
        button: Button,
        clicks: u8,
    },
    /// A drag, or a click with Shift, has come to this column.
    Extend(usize),
}

impl Field {
    /// A field with the cursor at the end of `text`, or of its first line.
    pub fn new(text: &[u8]) -> Self {
        let mut field = Self {
            document: Document::new("\n".into(), Format::default()),
            selections: Selections::default(),
        };
        field.take(FieldInput::Text(&text.into())).ok();
        field.document.commit();
        field.document.history.clear();
        field
    }

    pub fn view(&self) -> DocumentView<'_> {
        DocumentView::new(&self.document, &self.selections)
    }

    pub fn text(&self) -> Vec<u8> {
        let line = self.document.line(LineNo(0));
        line.bytes(line.content()).into_owned()
    }

    /// As one step that can be undone.
    pub fn set_text(&mut self, text: &[u8]) {
        if self.text() != text {
            self.document.commit();
            self.document.history.begin_group();
            self.select_from(0);
            self.take(FieldInput::Command(&Command::Erase(Motion::Left))).ok();
            self.take(FieldInput::Text(&text.into())).ok();
            self.document.history.end_group();
            self.document.commit();
        }
    }

    pub fn select_from(&mut self, start: usize) {
        let end = self.document.line(LineNo(0)).content_end;
        Editing::new(&mut self.document, &mut self.selections).select_range(ByteOffset(start)..end);
    }

    pub fn take(&mut self, input: FieldInput) -> Result<Reply> {
        let editing = &mut Editing::new(&mut self.document, &mut self.selections);
        let progress = &Progress::default();
        match input {
            FieldInput::Text(text) => {
                let line = text.line(LineNo(0));
                typing::type_text(
                    editing,
                    &line.bytes(line.start..line.content_end.min(line.start + LONGEST)),
                    false,
                    progress,
                )?;
            }
            FieldInput::Command(Command::SelectAll) | FieldInput::Press { clicks: 3.., .. } => {
                self.select_from(0)
            }
            FieldInput::Command(command) => return run(editing, command, progress),
            FieldInput::Extend(column) => {
                let view = editing.view();
                let anchor = view.mark.map_or(view.cursor, |mark| view.anchor_of(mark.region));
                editing.select(Shape::Text, anchor, position_in(view, column), Hold::Live);
            }
            // The menu that it opens acts on what is selected.
            FieldInput::Press { button: Button::Right, .. } if editing.mark().is_some() => {}
            FieldInput::Press { column, button, clicks } => {
                let position = position_in(editing.view(), column);
                editing.document.commit();
                editing.jump(position);
                if button == Button::Middle {
                    return Ok(Reply::run(Command::PasteInField(Selection::Primary)));
                } else if clicks == 2 {
                    editing.select_range(motion::word_at(editing.document, position));
                }
            }
        }
        Ok(TAKEN)
    }
}

fn position_in(view: DocumentView, column: usize) -> Position {
    view.snapped(
        Layout::new(view, Viewport::default())
            .edge_at(Point { row: 0, x: column as f32 }, Shape::Text),
    )
}

fn run(editing: &mut Editing, command: &Command, progress: &Progress) -> Result<Reply> {
    let mark = editing.mark();
    let is_at_end = editing.view().offset() == editing.document.line(LineNo(0)).content_end;
    let leaves_line = |motion| is_at_end && matches!(motion, Motion::Right | Motion::WordRight);
    match command.clone().plain() {
        Command::Go(Way::InText(motion)) | Command::Select(Way::InText(motion)) => {
            let motion = match motion {
                Motion::Home => Motion::Top,
                _ if motion == Motion::TextEnd || leaves_line(motion) => Motion::End,
                _ => motion,
            };
            editing.document.commit();
            motion::move_cursor(
                editing,
                motion,
                matches!(command, Command::Select(_)).then_some(Shape::Text),
            );
        }
        Command::Erase(motion) if leaves_line(motion) && mark.is_none() => {}
        Command::Erase(motion) => typing::erase(editing, motion, progress)?,
        Command::Undo(count) | Command::Redo(count) => {
            let history = &mut editing.document.history;
            let target = if let Command::Undo(_) = command {
                history.undo_target(count)
            } else {
                history.redo_target(count)
            };
            editing.go_to(target)?;
        }
        Command::Copy | Command::Cut(false) if let Some(mark) = mark => {
            let clip = clip::copy(editing.view(), mark.region, progress)?;
            if let Command::Cut(_) = command {
                editing.run(|view| clip::delete_mark(view, progress))?;
            }
            return Ok(Reply::run(Command::CopyFromField(clip.into())));
        }
        Command::Copy | Command::Cut(false) => {}
        Command::Paste(_) => return Ok(Reply::run(Command::PasteInField(Selection::Clipboard))),
        Command::Literal => return Ok(Reply::run(Command::Literal)),
        _ => return Ok(Reply::Pass),
    }
    Ok(TAKEN)
}
