//! The window. This is the only layer that knows of X.

mod alarms;
mod atoms;
mod desktop;
mod events;
mod keyboard;
mod link;
mod mirror;
mod picture;
mod pixel_format;
mod screen;
mod selections;
mod session;
mod shared_memory;
mod window;

pub use desktop::install_desktop;

use crate::base::Result;
use crate::file::StateFolder;
use crate::ui::{App, live};
use crate::workspace::{Front, Workspace};
use atoms::Atoms;
use link::{Bell, Link};
use session::Session;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use window::Resources;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::{AtomEnum, ConnectionExt};
use x11rb::protocol::{shm, xkb};

/// Runs the editor in a window, once `prepare` has opened its files.
pub fn run(state: StateFolder, prepare: impl FnOnce(&mut Workspace) -> Result) -> Result {
    let (link, bell) = (Link::open()?, Bell::new()?);
    // The server answers all of these in one round trip, while the files are being opened.
    let connection = &link.connection;
    let atoms = Atoms::new(connection)?;
    let resources = connection.get_property(
        false,
        link.screen().root,
        AtomEnum::RESOURCE_MANAGER,
        AtomEnum::STRING,
        0,
        u32::MAX / 4,
    )?;
    connection.prefetch_extension_information(shm::X11_EXTENSION_NAME)?;
    connection.prefetch_extension_information(xkb::X11_EXTENSION_NAME)?;
    connection.flush()?;

    let is_told_to_stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGTERM, SIGHUP, SIGINT] {
        signal_hook::flag::register(signal, is_told_to_stop.clone())?;
        signal_hook::low_level::pipe::register(signal, bell.rope.try_clone()?)?;
    }
    let mut workspace = Workspace::new(Front::Window, state, Arc::new(bell.ringer()));
    let prepared = prepare(&mut workspace);
    live(App::new(workspace), |app| {
        prepared?;
        let mut session = Session::start(
            &link,
            app,
            atoms.reply()?,
            &Resources::new(&resources.reply()?),
            &bell,
        )?;
        session.run(&bell, &is_told_to_stop)?;
        if !session.app.workspace.has_quit && is_told_to_stop.load(Relaxed) {
            return Err("Stopped by a signal".into());
        }
        connection.unmap_window(session.window.id)?;
        session.selections.hand_over(&link)
    })
}
