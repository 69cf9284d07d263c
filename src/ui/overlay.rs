//! What floats over the text and takes every key: a menu, a picker or a question.

use super::dialog::Dialog;
use super::field::FieldInput;
use super::input::{Button, Control, DISMISSED, Reply, TAKEN};
use super::list::List;
use super::menus::Menu;
use super::picker::Picker;
use crate::base::Result;
use crate::commands::{Command, Key, KeyName};
use crate::text::{ByteOffset, LineList};

pub enum Overlay {
    Menu(Menu),
    Picker(Box<Picker>),
    Dialog(Dialog),
}

impl Overlay {
    /// The list that the wheel and the window's height act on.
    pub fn list(&mut self) -> Option<&mut List> {
        match self {
            Self::Menu(menu) => Some(&mut menu.list),
            Self::Picker(picker) => Some(&mut picker.list),
            Self::Dialog(_) => None,
        }
    }

    /// `command` is what the key is bound to.
    pub fn key(&mut self, key: Key, command: &Command) -> Result<Reply> {
        Ok(match (key.name, self) {
            (KeyName::Escape, _) => DISMISSED,
            (KeyName::Enter, any) => any.choose(None),
            (_, Self::Menu(menu)) => menu.key(key),
            (_, Self::Picker(picker)) => picker.key(key, command)?,
            (_, Self::Dialog(dialog)) => dialog.key(key),
        })
    }

    pub fn text(&mut self, text: &LineList) -> Result<Reply> {
        let letter = text
            .bytes(ByteOffset(0)..ByteOffset(1))
            .first()
            .map_or(' ', |byte| byte.to_ascii_lowercase().into());
        Ok(match self {
            Self::Menu(menu) => menu.letter(letter),
            Self::Picker(picker) => picker.edit(FieldInput::Text(text))?,
            Self::Dialog(dialog) => dialog.letter(letter),
        })
    }

    /// A press outside closes anything but a question. Menus act on release, so that pressing on a
    /// title and letting go on an item works too.
    pub fn press(&mut self, control: Control, button: Button, clicks: u8) -> Result<Reply> {
        Ok(match (control, button, self) {
            (Control::Item(_), _, Self::Menu(_)) | (Control::Panel, ..) => TAKEN,
            (Control::Item(index), Button::Left, any) => any.choose(Some(index)),
            (Control::Accept, Button::Left, any) => any.choose(None),
            (Control::PickerField(column), _, Self::Picker(picker)) => {
                picker.edit(FieldInput::Press { column, button, clicks })?
            }
            (.., Self::Dialog(_)) => TAKEN,
            _ => DISMISSED,
        })
    }

    pub fn choose(&mut self, clicked: Option<usize>) -> Reply {
        match self {
            Self::Menu(menu) => menu.choose(clicked),
            Self::Picker(picker) => picker.choose(clicked),
            Self::Dialog(dialog) => dialog.choose(clicked),
        }
    }
}
