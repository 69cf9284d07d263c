//! The server's key map: which symbol a key gives in each group and at each level.

use crate::base::Result;
use crate::x11::connection::XConnection;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xkb::{self, ConnectionExt, KeySymMap, KeyType, MapPart};
use x11rb::protocol::xproto::ConnectionExt as _;
use xkeysym::Keysym;

const SHIFT: u16 = 1;
const CAPS_LOCK: u16 = 2;
const NUM_LOCK: u16 = 16;
const ALT_GR: u16 = 128;
const GROUP_SHIFT: u16 = 13;
const GROUP: u16 = 3 << GROUP_SHIFT;
/// The keys of A, S, D and F.
const HOME_KEYS: [u8; 4] = [38, 39, 40, 41];

/// What each keycode from 10 on has printed on it on a US keyboard.
const US_POSITIONS: &[u8] = b"1234567890-=\0\0qwertyuiop[]\0\0asdfghjkl;'`\0\\zxcvbnm,./";

#[derive(Default)]
pub struct KeyboardLayout {
    first_keycode: u8,
    /// There are none if the map is the core protocol's.
    types: Vec<KeyType>,
    keys: Vec<KeySymMap>,
}

#[derive(Clone, Copy)]
pub struct Symbol {
    pub keysym: Keysym,
    /// The modifiers that were used up in choosing it.
    pub consumed: u16,
}

/// A display hides it from a program that it does not trust, as under `ssh -X`.
pub fn has_xkb(link: &XConnection) -> Result<bool> {
    Ok(link.connection.extension_information(xkb::X11_EXTENSION_NAME)?.is_some())
}

/// The core map lists a key's symbols in pairs, without Shift and with it: for the first group, for the
/// second, and for AltGr. One modifier stands for both of the latter.
fn core_symbol(keysyms: &[u32], state: u16) -> Option<Symbol> {
    let mut pairs = keysyms.chunks(2).map(|pair| [pair[0], pair[pair.len() - 1]]);
    let first = pairs.next()?;
    let other = pairs.find(|pair| state & ALT_GR != 0 && pair[0] != 0 && *pair != first);
    let [plain, shifted] = other.unwrap_or(first).map(Keysym::new);
    let is_letter = plain.key_char().is_some_and(char::is_lowercase)
        && shifted.key_char().is_some_and(char::is_uppercase);
    let is_locked =
        (state & NUM_LOCK != 0 && shifted.is_keypad_key()) || (state & CAPS_LOCK != 0 && is_letter);
    let keysym =
        if is_locked != (state & SHIFT != 0) && shifted.raw() != 0 { shifted } else { plain };
    (keysym.raw() != 0).then_some(Symbol { keysym, consumed: SHIFT | CAPS_LOCK })
}

impl KeyboardLayout {
    pub const PARTS: u16 = 0b11;

    pub fn fetch(link: &XConnection) -> Result<Self> {
        if has_xkb(link)? { Self::fetch_by_xkb(link) } else { Self::fetch_core(link) }
    }

    fn fetch_core(link: &XConnection) -> Result<Self> {
        let first = link.connection.setup().min_keycode;
        let last = link.connection.setup().max_keycode;
        let map = link.connection.get_keyboard_mapping(first, last - first + 1)?.reply()?;
        let keys = map.keysyms.chunks(map.keysyms_per_keycode.max(1).into());
        let keys = keys
            .map(|syms| KeySymMap { kt_index: [0; 4], group_info: 1, width: 1, syms: syms.into() })
            .collect();
        Ok(Self { first_keycode: first, types: Vec::new(), keys })
    }

    fn fetch_by_xkb(link: &XConnection) -> Result<Self> {
        let keyboard = xkb::ID::USE_CORE_KBD.into();
        let none = MapPart::default();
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
        if self.types.is_empty() {
            return core_symbol(&key.syms, state);
        }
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

    /// `state`, in a group that has Latin letters if there is one.
    fn in_latin(&self, state: u16) -> Option<u16> {
        let is_latin = |state: &u16| {
            let types = |keycode| {
                self.symbol(
                    keycode,
                    state & (GROUP | if self.types.is_empty() { ALT_GR } else { 0 }),
                )?
                .keysym
                .key_char()
            };
            HOME_KEYS.into_iter().filter_map(types).any(|it| it.is_ascii_alphabetic())
        };
        let others = (0..4).map(|group| state & !(GROUP | ALT_GR) | group << GROUP_SHIFT);
        [state].into_iter().chain(others).find(is_latin)
    }

    /// What a key types for the purpose of a shortcut. In Hebrew the Q key types `/`, but Ctrl with it is Ctrl+Q.
    pub fn shortcut_character(&self, keycode: u8, state: u16) -> Option<char> {
        let typed = |state| Self::character(self.symbol(keycode, state)?, state);
        match (self.in_latin(state), on_us_keyboard(keycode)) {
            (Some(latin), _) => typed(latin),
            (None, Some(_)) => None,
            (None, None) => typed(state),
        }
    }

    /// The ASCII character that names a key in shortcuts: its own without Shift in a Latin group, or else
    /// the one at its place on a US keyboard.
    pub fn latin_name(&self, keycode: u8, state: u16) -> Option<char> {
        let own = || {
            self.symbol(keycode, self.in_latin(state)? & !(SHIFT | CAPS_LOCK))?.keysym.key_char()
        };
        own().filter(char::is_ascii).or_else(|| on_us_keyboard(keycode))
    }
}

fn on_us_keyboard(keycode: u8) -> Option<char> {
    US_POSITIONS
        .get(usize::from(keycode.checked_sub(10)?))
        .filter(|&&byte| byte != 0)
        .map(|&byte| byte.into())
}
