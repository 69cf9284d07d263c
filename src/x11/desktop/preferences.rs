//! What the desktop prefers, from XSETTINGS and from `xrdb`. Either may change while the editor runs.

use crate::base::Result;
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use bstr::ByteSlice;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, Window,
};
use x11rb::resource_manager::Database;

pub struct Preferences {
    pub resources: Database,
    pub scale: f32,
    /// In milliseconds.
    pub double_click: Option<u32>,
    pub is_dark: Option<bool>,
    /// The selection that the settings manager owns, and its window.
    selection: Atom,
    manager: Window,
}

enum Value<'a> {
    Number(u32),
    Text(&'a [u8]),
    Colour,
}

impl Preferences {
    pub fn selection_name(link: &XConnection) -> String {
        format!("_XSETTINGS_S{}", link.screen_number)
    }

    /// It also asks for the events that tell of a change. A display that does not trust us refuses that.
    pub fn read(link: &XConnection, atoms: &Atoms, selection: Atom) -> Result<Self> {
        let x = &link.connection;
        let root = link.screen().root;
        let watch = |window| {
            let events = ChangeWindowAttributesAux::new()
                .event_mask(EventMask::PROPERTY_CHANGE | EventMask::STRUCTURE_NOTIFY);
            x.change_window_attributes(window, &events).map(|it| it.ignore_error())
        };
        let get = |window, name: Atom| {
            x.get_property(false, window, name, AtomEnum::ANY, 0, u32::MAX / 4)
        };
        watch(root)?;
        let resources = get(root, AtomEnum::RESOURCE_MANAGER.into())?;
        let manager = x.get_selection_owner(selection)?.reply().map_or(x11rb::NONE, |it| it.owner);
        let mut bytes = Vec::new();
        if manager != x11rb::NONE {
            watch(manager)?;
            bytes = get(manager, atoms._XSETTINGS_SETTINGS)?
                .reply()
                .map(|it| it.value)
                .unwrap_or_default();
        }
        let resources = resources
            .reply()
            .ok()
            .and_then(|it| Database::new_from_get_property_reply(&it))
            .unwrap_or_default();
        let setting = |name: &str| {
            settings(&bytes).find(|(it, _)| *it == name.as_bytes()).map(|(_, value)| value)
        };
        let number = |name| {
            if let Some(Value::Number(it @ 1..0x8000_0000)) = setting(name) {
                Some(it)
            } else {
                None
            }
        };
        // XSETTINGS counts in 1024ths of a dot, and leaves the whole-number scale to a setting of its own.
        let factor = number("Gdk/WindowScalingFactor").map(|it| it as f32);
        let dpi = number("Gdk/UnscaledDPI")
            .or(number("Xft/DPI"))
            .map(|it| it as f32 / 1024.0 * factor.unwrap_or(1.0));
        // Some desktops count the factor into `Xft.dpi`, and others leave it out.
        let with_factor = |dpi: f32| match factor {
            Some(factor) if dpi < 96.0 * factor => dpi * factor,
            _ => dpi,
        };
        let from_resources = resources.get_value::<f32>("Xft.dpi", "").ok().flatten();
        let dpi = dpi.or(from_resources.filter(|dpi| *dpi > 0.0).map(with_factor));
        Ok(Self {
            scale: dpi.map(|dpi| dpi / 96.0).or(factor).unwrap_or(1.0).clamp(0.5, 4.0),
            double_click: number("Net/DoubleClickTime"),
            is_dark: match setting("Net/ThemeName") {
                Some(Value::Text(name)) => Some(name.to_ascii_lowercase().contains_str("dark")),
                _ => None,
            },
            resources,
            selection,
            manager,
        })
    }

    /// Reads them again if `event` tells of a change. Returns whether it does.
    pub fn follow(&mut self, link: &XConnection, atoms: &Atoms, event: &Event) -> Result<bool> {
        let is_news = match event {
            Event::PropertyNotify(it) => {
                [AtomEnum::RESOURCE_MANAGER.into(), atoms._XSETTINGS_SETTINGS].contains(&it.atom)
            }
            Event::ClientMessage(it) => {
                it.type_ == atoms.MANAGER && it.data.as_data32()[1] == self.selection
            }
            Event::DestroyNotify(it) => it.window == self.manager,
            _ => false,
        };
        if is_news {
            *self = Self::read(link, atoms, self.selection)?;
        }
        Ok(is_news)
    }
}

/// The names and values in the manager's property, as far as it is sound.
fn settings(bytes: &[u8]) -> impl Iterator<Item = (&[u8], Value<'_>)> {
    let is_big_endian = bytes.first() == Some(&1);
    let mut rest = bytes.get(12..).unwrap_or_default();
    let number = move |bytes: &[u8]| {
        let push = |number: u32, &byte: &u8| number << 8 | u32::from(byte);
        if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
    };
    let mut take = move |len: usize| rest.split_off(..len.next_multiple_of(4)).map(|it| &it[..len]);
    std::iter::from_fn(move || {
        let header = take(4)?;
        let name = take(number(&header[2..]) as usize)?;
        let _serial = take(4)?;
        let value = match header[0] {
            0 => Value::Number(number(take(4)?)),
            1 => take(4).map(number).and_then(|len| take(len as usize)).map(Value::Text)?,
            _ => take(8).map(|_| Value::Colour)?,
        };
        Some((name, value))
    })
}
