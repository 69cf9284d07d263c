//! The top-level window, and what the window manager is told about it.

use super::atoms::Atoms;
use super::connection::XConnection;
use super::desktop;
use crate::base::Result;
use crate::view::{PointerShape, Rect};
use x11rb::connection::Connection;
use x11rb::cursor;
use x11rb::properties::{WmHints, WmSizeHints, WmSizeHintsSpecification};
use x11rb::protocol::xproto::{
    self, AtomEnum, ChangeWindowAttributesAux, ConnectionExt, CreateWindowAux, Cursor, EventMask,
    Gravity, PropMode, Timestamp, WindowClass,
};
use x11rb::resource_manager::Database;
use x11rb::wrapper::ConnectionExt as _;

const SIZE: (i32, i32) = (900, 700);
const SMALLEST: (i32, i32) = (120, 60);
const XDND_VERSION: u32 = 5;

/// Each release of a key would wake the editor, so it asks for them only when it has a use for them.
fn event_mask(wants_key_releases: bool) -> EventMask {
    let releases = if wants_key_releases { EventMask::KEY_RELEASE } else { EventMask::NO_EVENT };
    releases
        | EventMask::KEY_PRESS
        | EventMask::BUTTON_PRESS
        | EventMask::BUTTON_RELEASE
        | EventMask::POINTER_MOTION
        | EventMask::ENTER_WINDOW
        | EventMask::LEAVE_WINDOW
        | EventMask::FOCUS_CHANGE
        | EventMask::EXPOSURE
        | EventMask::STRUCTURE_NOTIFY
}

pub struct Window {
    pub id: xproto::Window,
    title: String,
    background: u32,
    hears_key_releases: bool,
    user_time: Timestamp,
    pointer: Option<PointerShape>,
    /// The desktop's pointer theme, and the images that have been read from it so far.
    theme: Option<cursor::Handle>,
    cursors: Vec<(PointerShape, Cursor)>,
}

impl Window {
    /// Returns it unmapped, with its size. Without a `size`, it has the usual one at this `scale`.
    pub fn create(
        link: &XConnection,
        atoms: &Atoms,
        size: Option<(u16, u16)>,
        scale: f32,
        background: u32,
        wants_key_releases: bool,
    ) -> Result<(Self, Rect)> {
        let connection = &link.connection;
        let screen = link.screen();
        let id = link.connection.generate_id()?;
        let usual = |length: i32| (length as f32 * scale) as u16;
        let (width, height) = size.unwrap_or((usual(SIZE.0), usual(SIZE.1)));
        let width = width.min(screen.width_in_pixels).max(1);
        let height = height.min(screen.height_in_pixels).max(1);
        let attributes = CreateWindowAux::new()
            .event_mask(event_mask(wants_key_releases))
            .background_pixel(background)
            .bit_gravity(Gravity::NORTH_WEST);
        connection.create_window(
            screen.root_depth,
            id,
            screen.root,
            0,
            0,
            width,
            height,
            0,
            WindowClass::INPUT_OUTPUT,
            screen.root_visual,
            &attributes,
        )?;

        let set_text = |name: AtomEnum, text: &[u8]| {
            connection.change_property8(PropMode::REPLACE, id, name, AtomEnum::STRING, text)
        };
        set_text(AtomEnum::WM_CLASS, b"remins\0remins\0")?;
        set_text(AtomEnum::WM_CLIENT_MACHINE, rustix::system::uname().nodename().to_bytes())?;
        let set = |name, kind: AtomEnum, values: &[u32]| {
            connection.change_property32(PropMode::REPLACE, id, name, kind, values)
        };
        set(atoms.WM_PROTOCOLS, AtomEnum::ATOM, &[atoms.WM_DELETE_WINDOW, atoms._NET_WM_PING])?;
        set(atoms._NET_WM_PID, AtomEnum::CARDINAL, &[std::process::id()])?;
        set(atoms.XdndAware, AtomEnum::ATOM, &[XDND_VERSION])?;
        WmHints { input: Some(true), ..WmHints::new() }.set(connection, id)?;
        let size = Some((WmSizeHintsSpecification::ProgramSpecified, width.into(), height.into()));
        let smallest = (usual(SMALLEST.0).into(), usual(SMALLEST.1).into());
        WmSizeHints { size, min_size: Some(smallest), ..WmSizeHints::new() }
            .set_normal_hints(connection, id)?;

        let window = Self {
            id,
            title: String::new(),
            background,
            hears_key_releases: wants_key_releases,
            user_time: x11rb::CURRENT_TIME,
            pointer: None,
            theme: None,
            cursors: Vec::new(),
        };
        Ok((window, Rect::new(0, 0, width.into(), height.into())))
    }

    pub fn set_icon(&self, link: &XConnection, atoms: &Atoms) -> Result {
        link.connection.change_property32(
            PropMode::REPLACE,
            self.id,
            atoms._NET_WM_ICON,
            AtomEnum::CARDINAL,
            &desktop::icon_pixels(),
        )?;
        Ok(())
    }

    pub fn set_title(&mut self, link: &XConnection, atoms: &Atoms, title: String) -> Result {
        if title != self.title {
            let legacy_kind =
                if title.is_ascii() { AtomEnum::STRING.into() } else { atoms.UTF8_STRING };
            for (name, kind) in
                [(atoms._NET_WM_NAME, atoms.UTF8_STRING), (AtomEnum::WM_NAME.into(), legacy_kind)]
            {
                link.connection.change_property8(
                    PropMode::REPLACE,
                    self.id,
                    name,
                    kind,
                    title.as_bytes(),
                )?;
            }
            self.title = title;
        }
        Ok(())
    }

    /// What the server fills new parts with, before they are painted.
    pub fn set_background(&mut self, link: &XConnection, background: u32) -> Result {
        if std::mem::replace(&mut self.background, background) != background {
            link.connection.change_window_attributes(
                self.id,
                &ChangeWindowAttributesAux::new().background_pixel(background),
            )?;
        }
        Ok(())
    }

    /// By the time of the last key or button, a window manager keeps new windows from taking the keyboard.
    pub fn set_user_time(&mut self, link: &XConnection, atoms: &Atoms, time: Timestamp) -> Result {
        if time != x11rb::CURRENT_TIME && std::mem::replace(&mut self.user_time, time) != time {
            link.connection.change_property32(
                PropMode::REPLACE,
                self.id,
                atoms._NET_WM_USER_TIME,
                AtomEnum::CARDINAL,
                &[time],
            )?;
        }
        Ok(())
    }

    pub fn set_hears_key_releases(&mut self, link: &XConnection, is_wanted: bool) -> Result {
        if std::mem::replace(&mut self.hears_key_releases, is_wanted) != is_wanted {
            let attributes = ChangeWindowAttributesAux::new().event_mask(event_mask(is_wanted));
            link.connection.change_window_attributes(self.id, &attributes)?;
        }
        Ok(())
    }

    pub fn find_pointer_theme(&mut self, link: &XConnection, resources: &Database) -> Result {
        self.theme =
            Some(cursor::Handle::new(&link.connection, link.screen_number, resources)?.reply()?);
        Ok(())
    }

    pub fn set_pointer(&mut self, link: &XConnection, shape: PointerShape) -> Result {
        if self.theme.is_some() && self.pointer.replace(shape) != Some(shape) {
            let attributes = ChangeWindowAttributesAux::new().cursor(self.cursor(link, shape));
            link.connection.change_window_attributes(self.id, &attributes)?;
        }
        Ok(())
    }

    /// Each image is read when it is first needed, since that takes longer than a key does.
    fn cursor(&mut self, link: &XConnection, shape: PointerShape) -> Cursor {
        if let Some(&(_, cursor)) = self.cursors.iter().find(|&&(known, _)| known == shape) {
            return cursor;
        }
        let name = match shape {
            PointerShape::Arrow => "left_ptr",
            PointerShape::Text => "xterm",
            PointerShape::Gutter => "right_ptr",
            PointerShape::Grab => "fleur",
            PointerShape::LeftRight => "sb_h_double_arrow",
            PointerShape::UpDown => "sb_v_double_arrow",
        };
        let loaded = self.theme.as_ref().and_then(|theme| {
            theme
                .load_cursor(&link.connection, name)
                .inspect_err(|error| log::warn!("no pointer `{name}`: {error}"))
                .ok()
        });
        let cursor = loaded.unwrap_or(x11rb::NONE);
        self.cursors.push((shape, cursor));
        cursor
    }
}
