//! The server's key map: which symbol a key gives in each group and at each level.

use crate::base::Result;
use crate::x11::link::Link;
use x11rb::protocol::xkb::{self, ConnectionExt, KeySymMap, KeyType, MapPart};
use xkeysym::Keysym;

const SHIFT: u16 = 1;
const CAPS_LOCK: u16 = 2;
const GROUP_SHIFT: u16 = 13;

/// What each keycode from 10 on has printed on it on a US keyboard.
const US_POSITIONS: &[u8] = b"1234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./";

#[derive(Default)]
pub struct Layout {
    first_keycode: u8,
    types: Vec<KeyType>,
    keys: Vec<KeySymMap>,
}

#[derive(Clone, Copy)]
pub struct Symbol {
    pub keysym: Keysym,
    /// The modifiers that were used up in choosing it.
    pub consumed: u16,
}

impl Layout {
    pub const PARTS: u16 = 0b11;

    pub fn fetch(link: &Link) -> Result<Self> {
        let (keyboard, none) = (xkb::ID::USE_CORE_KBD.into(), MapPart::default());
        let map = link
            .connection
            .xkb_get_map(
                keyboard,
                Self::PARTS.into(),
                none,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0,
                0u16.into(),
                0,
                0,
                0,
                0,
                0,
                0,
            )?
            .reply()?;
        Ok(Self {
            first_keycode: map.first_key_sym,
            types: map.map.types_rtrn.unwrap_or_default(),
            keys: map.map.syms_rtrn.unwrap_or_default(),
        })
    }

    pub fn has_any(&self, is_wanted: impl Fn(Keysym) -> bool) -> bool {
        self.keys.iter().flat_map(|key| &key.syms).any(|&keysym| is_wanted(keysym.into()))
    }

    /// `state` is that of a key event: its modifiers and its group.
    pub fn symbol(&self, keycode: u8, state: u16) -> Option<Symbol> {
        let key = self.keys.get(usize::from(keycode.checked_sub(self.first_keycode)?))?;
        let group =
            usize::from((state >> GROUP_SHIFT & 3).checked_rem(u16::from(key.group_info & 15))?);
        let kind = self.types.get(usize::from(key.kt_index[group]))?;
        let relevant = u16::from(kind.mods_mask);
        let entry = kind
            .map
            .iter()
            .position(|entry| entry.active && u16::from(entry.mods_mask) == state & relevant);
        let level = entry.map_or(0, |entry| usize::from(kind.map[entry].level));
        let preserved = entry
            .and_then(|entry| kind.preserve.get(entry))
            .map_or(0, |preserved| preserved.mask.into());
        let keysym =
            *key.syms.get(group * usize::from(key.width) + level).filter(|&&keysym| keysym != 0)?;
        Some(Symbol { keysym: keysym.into(), consumed: relevant & !preserved })
    }

    /// The character that a key types, with Caps Lock applied if the layout has left that to us.
    pub fn character(symbol: Symbol, state: u16) -> Option<char> {
        let character = symbol.keysym.key_char().filter(|character| !character.is_control())?;
        let is_locked =
            state & !symbol.consumed & CAPS_LOCK != 0 && character.to_uppercase().len() == 1;
        if is_locked { character.to_uppercase().next() } else { Some(character) }
    }

    /// The ASCII character that names a key in shortcuts: its own without Shift, or else that of
    /// another group, or else the one at its place on a US keyboard.
    pub fn latin_name(&self, keycode: u8, state: u16) -> Option<char> {
        let in_state =
            |state: u16| self.symbol(keycode, state)?.keysym.key_char().filter(char::is_ascii);
        let in_other_groups = || (0..4).find_map(|group| in_state(group << GROUP_SHIFT));
        let us = || {
            US_POSITIONS
                .get(usize::from(keycode.checked_sub(10)?))
                .filter(|&&byte| byte != 0)
                .map(|&byte| byte.into())
        };
        in_state(state & !(SHIFT | CAPS_LOCK)).or_else(in_other_groups).or_else(us)
    }
}
