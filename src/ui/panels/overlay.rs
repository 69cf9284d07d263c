//! What floats over the text and takes every key: a menu, a picker or a question.

use super::dialog::Dialog;
use super::field::FieldInput;
use super::list::List;
use super::menus::{Menu, Popup};
use super::picker::Picker;
use crate::base::Result;
use crate::commands::{Command, Key, KeyName, PickerKind};
use crate::text::{ByteOffset, LineList};
use crate::ui::input::{Button, Control, DISMISSED, Reply, TAKEN};

pub enum Overlay {
    Menu(Menu),
    Picker(Box<Picker>),
    Dialog(Dialog),
}

/// What becomes of a key while an overlay is open.
pub enum Passing {
    Stops,
    /// Its command runs, and the overlay stays.
    Through,
    /// The overlay closes, and the key acts as if it had not been there.
    Closes,
}

impl Overlay {
    pub fn passing(&self, key: Key, command: &Command) -> Passing {
        use {Command::*, KeyName as Name};
        let is_for_list = matches!(
            key.plain(),
            Some(Name::Up | Name::Down | Name::Enter | Name::Tab | Name::Escape)
        );
        match (self, command) {
            (Self::Dialog(_), _) => Passing::Stops,
            (Self::Menu(_), _) if is_for_list => Passing::Stops,
            (Self::Menu(_), Nothing) => Passing::Stops,
            (Self::Menu(_), _) if key.plain().is_none() || self.popup() == Some(Popup::Words) => {
                Passing::Closes
            }
            (Self::Picker(picker), Save(None) | SaveAll | Zoom(_))
                if picker.kind != PickerKind::SaveAs =>
            {
                Passing::Through
            }
            (
                _,
                Exit | Menu(_) | Palette | ChooseFile | Browse | Recent | FindBar | ReplaceBar
                | FolderBar | AskFor(_) | Help | New | Reopen | SaveAs | NextFile(_) | Pane(_)
                | History,
            ) => Passing::Closes,
            _ => Passing::Stops,
        }
    }

    pub fn popup(&self) -> Option<Popup> {
        if let Self::Menu(menu) = self { menu.anchor.popup() } else { None }
    }

    /// Whether a click outside it closes it, and then acts as if it had not been there.
    pub fn lets_clicks_through(&self) -> bool {
        matches!(self, Self::Picker(_)) || self.popup() == Some(Popup::Words)
    }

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
            (KeyName::Tab, any) if any.popup() == Some(Popup::Words) => any.choose(None),
            (_, Self::Picker(picker)) if matches!(command, Command::Save(None)) => {
                picker.choose(None)
            }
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

    /// It passes on a press outside that it [lets through](Self::lets_clicks_through). Any other closes a menu.
    /// Menus act on release, so that pressing on a
    /// title and letting go on an item works too.
    pub fn press(&mut self, control: Control, button: Button, clicks: u8) -> Result<Reply> {
        Ok(match (control, button, self) {
            (Control::Item(_), _, Self::Menu(_)) | (Control::Panel, ..) => TAKEN,
            (Control::Item(index), Button::Left, any) => any.choose(Some(index)),
            (Control::Accept, Button::Left, any) => any.choose(None),
            (Control::PickerField(column), _, Self::Picker(picker)) => {
                picker.edit(FieldInput::Press { column, button, clicks })?
            }
            (Control::Item(_) | Control::Accept, ..) | (.., Self::Dialog(_)) => TAKEN,
            (control, _, any) if control != Control::Dismiss && any.lets_clicks_through() => {
                Reply::Pass
            }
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
