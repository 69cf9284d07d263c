//! From key events to the editor's keys and text.

mod compose;
mod compound_text;
mod input_method;
mod layout;
mod xim;

pub use input_method::{InputMethod, Typed};

use super::connection::XConnection;
use crate::base::Result;
use crate::commands::{Key, KeyName, Modifiers};
use crate::ui::Input;
use compose::{Compose, Composition};
use layout::KeyboardLayout;
use unicode_normalization::UnicodeNormalization;
use x11rb::protocol::xkb::{self, ConnectionExt, EventType};
use x11rb::protocol::xproto::{KeyButMask, KeyPressEvent};
use xkeysym::Keysym;

#[derive(Default)]
pub struct Keyboard {
    layout: KeyboardLayout,
    compose: Compose,
}

pub fn modifiers(state: KeyButMask) -> Modifiers {
    Modifiers {
        ctrl: state.contains(KeyButMask::CONTROL),
        alt: state.contains(KeyButMask::MOD1),
        shift: state.contains(KeyButMask::SHIFT),
    }
}

fn name_of(keysym: Keysym) -> Option<KeyName> {
    Some(match keysym {
        Keysym::Left | Keysym::KP_Left => KeyName::Left,
        Keysym::Right | Keysym::KP_Right => KeyName::Right,
        Keysym::Up | Keysym::KP_Up => KeyName::Up,
        Keysym::Down | Keysym::KP_Down => KeyName::Down,
        Keysym::Home | Keysym::KP_Home => KeyName::Home,
        Keysym::End | Keysym::KP_End => KeyName::End,
        Keysym::Page_Up | Keysym::KP_Page_Up => KeyName::PageUp,
        Keysym::Page_Down | Keysym::KP_Page_Down => KeyName::PageDown,
        Keysym::Insert | Keysym::KP_Insert => KeyName::Insert,
        Keysym::Delete | Keysym::KP_Delete => KeyName::Delete,
        Keysym::BackSpace => KeyName::Backspace,
        Keysym::Tab | Keysym::KP_Tab | Keysym::ISO_Left_Tab => KeyName::Tab,
        Keysym::Return | Keysym::KP_Enter | Keysym::Linefeed => KeyName::Enter,
        Keysym::Escape => KeyName::Escape,
        Keysym::Menu => KeyName::Menu,
        _ if keysym.is_function_key() => {
            KeyName::Function((keysym.raw() - Keysym::F1.raw() + 1) as u8)
        }
        _ => return None,
    })
}

/// Arabic keyboards have keys for the ligatures of lam and alef, which text holds as two letters.
fn letters_of(character: char) -> String {
    match character {
        '\u{fef5}'..='\u{fefc}' => [character].into_iter().nfkc().collect(),
        _ => character.into(),
    }
}

impl Keyboard {
    /// Must come before the window is mapped, or the first keys would arrive without their group.
    pub fn listen(link: &XConnection) -> Result {
        if !layout::has_xkb(link)? {
            log::info!("the display has no XKEYBOARD for us");
            return Ok(());
        }
        link.connection.xkb_use_extension(1, 0)?;
        let changes = EventType::NEW_KEYBOARD_NOTIFY | EventType::MAP_NOTIFY;
        let parts = KeyboardLayout::PARTS.into();
        link.connection.xkb_select_events(
            xkb::ID::USE_CORE_KBD.into(),
            EventType::default(),
            changes,
            parts,
            parts,
            &Default::default(),
        )?;
        Ok(())
    }

    pub fn refresh(&mut self, link: &XConnection) -> Result {
        self.layout = KeyboardLayout::fetch(link)?;
        if self.layout.has_any(compose::starts_sequence) {
            self.compose.prepare();
        }
        Ok(())
    }

    /// `is_bound` settles whether Ctrl+Shift+= is that, or Ctrl++.
    pub fn translate(
        &mut self,
        event: &KeyPressEvent,
        is_bound: impl Fn(Key) -> bool,
    ) -> Option<Input> {
        let state = u16::from(event.state);
        let symbol = self
            .layout
            .symbol(event.detail, state)
            .filter(|symbol| !symbol.keysym.is_modifier_key())?;
        let held = modifiers(event.state);
        // Super belongs to the desktop.
        if event.state.contains(KeyButMask::MOD4) {
            return None;
        }
        if held.ctrl || held.alt {
            self.compose.cancel();
        } else {
            match self.compose.feed(symbol.keysym) {
                Composition::Text(text) => return Some(Input::Text(text)),
                Composition::Swallowed => return None,
                Composition::Passed => {}
            }
        }
        if let Some(name) = name_of(symbol.keysym) {
            let shift = held.shift || symbol.keysym == Keysym::ISO_Left_Tab;
            return Some(Input::Key(Key { name, modifiers: Modifiers { shift, ..held } }));
        }
        if !held.ctrl && !held.alt {
            return KeyboardLayout::character(symbol, state)
                .map(|character| Input::Text(letters_of(character)));
        }
        let character = self.layout.shortcut_character(event.detail, state);
        let key = |character: char, shift| Key {
            name: KeyName::Char(character.to_ascii_lowercase()),
            modifiers: Modifiers { shift, ..held },
        };
        let as_typed =
            character.map(|character| key(character, held.shift && character.is_alphabetic()));
        let by_name = || {
            self.layout.latin_name(event.detail, state).map(|character| key(character, held.shift))
        };
        as_typed.filter(|&key| is_bound(key)).or_else(by_name).or(as_typed).map(Input::Key)
    }
}
