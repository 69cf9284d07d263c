//! Keys, and how they are spelled.

use crate::base::{Error, Result, fail};
use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Modifiers {
    pub ctrl: bool,
    pub alt: bool,
    pub shift: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum KeyName {
    /// In lower case.
    Char(char),
    Function(u8),
    Left,
    Right,
    Up,
    Down,
    Home,
    End,
    PageUp,
    PageDown,
    Insert,
    Delete,
    Backspace,
    Tab,
    Enter,
    Escape,
    Menu,
}

const NAMES: [(KeyName, &str); 16] = [
    (KeyName::Left, "Left"),
    (KeyName::Right, "Right"),
    (KeyName::Up, "Up"),
    (KeyName::Down, "Down"),
    (KeyName::Home, "Home"),
    (KeyName::End, "End"),
    (KeyName::PageUp, "PageUp"),
    (KeyName::PageDown, "PageDown"),
    (KeyName::Insert, "Insert"),
    (KeyName::Delete, "Delete"),
    (KeyName::Backspace, "Backspace"),
    (KeyName::Tab, "Tab"),
    (KeyName::Enter, "Enter"),
    (KeyName::Escape, "Esc"),
    (KeyName::Menu, "Menu"),
    (KeyName::Char(' '), "Space"),
];

/// A key press that is not plain text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub name: KeyName,
    pub modifiers: Modifiers,
}

impl Key {
    /// The key's name if neither Ctrl nor Alt is held.
    pub fn plain(self) -> Option<KeyName> {
        (!self.modifiers.ctrl && !self.modifiers.alt).then_some(self.name)
    }

    /// Whether it goes to the next item of a list, and not to the previous.
    pub fn is_forward(self) -> bool {
        matches!(self.name, KeyName::Right | KeyName::Down)
            || (self.name == KeyName::Tab && !self.modifiers.shift)
    }

    /// The byte that a terminal would send.
    pub fn control_byte(self) -> Option<u8> {
        match self.name {
            KeyName::Tab => Some(b'\t'),
            KeyName::Enter => Some(b'\r'),
            KeyName::Escape => Some(0x1b),
            KeyName::Backspace => Some(0x08),
            KeyName::Delete => Some(0x7f),
            KeyName::Char(character) => u8::try_from(character)
                .ok()
                .filter(u8::is_ascii)
                .map(|byte| if self.modifiers.ctrl { byte & 0x1f } else { byte }),
            _ => None,
        }
    }
}

impl FromStr for Key {
    type Err = Error;

    fn from_str(spelling: &str) -> Result<Self> {
        let mut modifiers = Modifiers::default();
        let mut rest = spelling;
        while let Some((modifier, after)) =
            rest.split_once('+').filter(|(modifier, _)| !modifier.is_empty())
        {
            match modifier.to_ascii_lowercase().as_str() {
                "ctrl" => modifiers.ctrl = true,
                "alt" => modifiers.alt = true,
                "shift" => modifiers.shift = true,
                _ => fail!(
                    "Unknown modifier `{modifier}` in `{spelling}`. There are Ctrl, Alt and Shift"
                ),
            }
            rest = after;
        }
        let named =
            NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(rest)).map(|&(key, _)| key);
        let function = || rest.strip_prefix(['F', 'f'])?.parse().ok().map(KeyName::Function);
        let character = || {
            rest.parse::<char>().ok().map(|character| KeyName::Char(character.to_ascii_lowercase()))
        };
        match named.or_else(function).or_else(character) {
            Some(name) => Ok(Self { name, modifiers }),
            None => fail!("Unknown key `{rest}` in `{spelling}`"),
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Modifiers { ctrl, alt, shift } = self.modifiers;
        for (_, prefix) in [(ctrl, "Ctrl+"), (alt, "Alt+"), (shift, "Shift+")]
            .into_iter()
            .filter(|&(held, _)| held)
        {
            formatter.write_str(prefix)?;
        }
        match (NAMES.iter().find(|&&(key, _)| key == self.name), self.name) {
            (Some((_, name)), _) => formatter.write_str(name),
            (None, KeyName::Function(number)) => write!(formatter, "F{number}"),
            (None, KeyName::Char(character)) => {
                write!(formatter, "{}", character.to_ascii_uppercase())
            }
            (None, _) => Ok(()),
        }
    }
}
