//! The window. This is the only layer that knows of X.

mod alarms;
mod atoms;
mod connection;
mod desktop;
mod events;
mod keyboard;
mod screen;
mod selections;
mod session;
mod touchpad;
mod window;

pub use desktop::handover::Handover;
pub use desktop::install_desktop;
pub use desktop::startup::Startup;

use crate::base::Result;
use crate::file::StateFolder;
use crate::ui::{App, live};
use crate::workspace::{Front, Workspace};
use atoms::Atoms;
use connection::{WakeSocket, XConnection};
use desktop::preferences::Preferences;
use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
use session::EventLoop;
use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use x11rb::connection::{Connection, RequestConnection};
use x11rb::protocol::xproto::ConnectionExt;
use x11rb::protocol::{shm, xkb};

/// Runs the editor in a window, once `prepare` has opened its files.
pub fn run(
    state: StateFolder,
    startup: Option<Startup>,

    prepare: impl FnOnce(&mut Workspace) -> Result,
) -> Result {
    let link = XConnection::open()?;
    let wake_socket = WakeSocket::new()?;
    // The server answers all of these in one round trip, while the files are being opened.
    let connection = &link.connection;
    let atoms = Atoms::new(connection)?;
    let settings = connection.intern_atom(false, Preferences::selection_name(&link).as_bytes())?;
    connection.prefetch_extension_information(shm::X11_EXTENSION_NAME)?;
    connection.prefetch_extension_information(xkb::X11_EXTENSION_NAME)?;
    connection.flush()?;

    let is_told_to_stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGTERM, SIGHUP, SIGINT].into_iter().filter(|&it| !is_ignored(it)) {
        signal_hook::flag::register(signal, is_told_to_stop.clone())?;
        signal_hook::low_level::pipe::register(signal, wake_socket.writer.try_clone()?)?;
    }
    allow_many_files();
    let mut workspace = Workspace::new(Front::Window, state, Arc::new(wake_socket.waker()));
    let prepared = prepare(&mut workspace);
    live(App::new(workspace), |app| {
        prepared?;
        let atoms = atoms.reply()?;
        let preferences = Preferences::read(&link, &atoms, settings.reply()?.atom)?;
        let mut session = EventLoop::start(&link, app, atoms, preferences, startup, &wake_socket)?;
        session.run(&wake_socket, &is_told_to_stop)?;
        if !session.app.workspace.has_quit && is_told_to_stop.load(Relaxed) {
            return Err("Stopped by a signal".into());
        }
        connection.unmap_window(session.window.id)?;
        session.selections.hand_over(&link)?;
        if session.app.workspace.is_aborted { Err("Aborted".into()) } else { Ok(()) }
    })
}

/// Each open file's journal holds descriptors, and the usual limit is reached at a few hundred files.
fn allow_many_files() {
    let limit = getrlimit(Resource::Nofile);
    let wanted = limit.maximum.unwrap_or(u64::MAX).min(1 << 14);
    setrlimit(
        Resource::Nofile,
        Rlimit { current: limit.current.map(|it| it.max(wanted)), ..limit },
    )
    .ok();
}

/// As `nohup` has it for a hang-up.
fn is_ignored(signal: i32) -> bool {
    // SAFETY: all zeros are a valid action, and without a new one the call only reads the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
