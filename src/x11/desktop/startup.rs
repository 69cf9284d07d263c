//! Telling a launcher that the window has come, so that it stops its busy pointer and gives it the focus.

use crate::base::Result;
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, EventMask, PropMode, Window,
};
use x11rb::wrapper::ConnectionExt as _;

const VARIABLE: &str = "DESKTOP_STARTUP_ID";

/// The launcher's name for this start.
pub struct Startup(String);

impl Startup {
    /// Takes it out of the environment, so that no shell command passes for this start.
    ///
    /// # Safety
    /// No other thread may be running.
    pub unsafe fn take() -> Option<Self> {
        let id = std::env::var(VARIABLE).ok().filter(|id| !id.is_empty())?;
        // SAFETY: as the caller has promised.
        unsafe { std::env::remove_var(VARIABLE) };
        Some(Self(id))
    }

    /// Must come before the window is mapped. The name ends in the time of the user's click.
    pub fn label(&self, link: &XConnection, atoms: &Atoms, window: Window) -> Result {
        let x = &link.connection;
        x.change_property8(
            PropMode::REPLACE,
            window,
            atoms._NET_STARTUP_ID,
            atoms.UTF8_STRING,
            self.0.as_bytes(),
        )?;
        if let Some(time @ 1..) =
            self.0.rsplit_once("_TIME").and_then(|(_, time)| time.parse().ok())
        {
            x.change_property32(
                PropMode::REPLACE,
                window,
                atoms._NET_WM_USER_TIME,
                AtomEnum::CARDINAL,
                &[time],
            )?;
        }
        Ok(())
    }

    pub fn finish(&self, link: &XConnection, atoms: &Atoms, window: Window) -> Result {
        let message =
            format!("remove: ID=\"{}\"\0", self.0.replace('\\', r"\\").replace('"', "\\\""));
        for (index, part) in message.as_bytes().chunks(20).enumerate() {
            let kind =
                if index == 0 { atoms._NET_STARTUP_INFO_BEGIN } else { atoms._NET_STARTUP_INFO };
            let data: [u8; 20] = std::array::from_fn(|at| part.get(at).copied().unwrap_or(0));
            link.connection.send_event(
                false,
                link.screen().root,
                EventMask::PROPERTY_CHANGE,
                ClientMessageEvent::new(8, window, kind, data),
            )?;
        }
        Ok(())
    }
}
