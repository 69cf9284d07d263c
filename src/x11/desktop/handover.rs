//! `--tab`: having a window that is running open some files.
//!
//! A window that takes files says in `_REMINS_TAKES_FILES` whose it is and on which machine. The sender
//! puts its list in `_REMINS_FILES` on a window of its own, and names that in a client message. The
//! receiver deletes the property as it reads it, which tells the sender that it may leave.

use super::startup::Startup;
use crate::base::Result;
use crate::commands::{Command, Files};
use crate::file::argument::Start;
use crate::workspace::Opening;
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::path::PathBuf;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    AtomEnum, ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, PropMode, Property,
    Window, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

/// A window that has not answered by then is taken to hang.
const PATIENCE: Duration = Duration::from_secs(3);
/// In `_NET_ACTIVE_WINDOW`: the user has asked for it, so the window manager should not refuse.
const ON_REQUEST: u32 = 2;

#[derive(Default, Serialize, Deserialize)]
pub struct Handover {
    /// The paths are absolute.
    pub files: Vec<(OsString, Option<Start>)>,
    pub folder: Option<OsString>,
    pub read_only: bool,
    pub follows: bool,
}

/// The same path means the same file only for the same user on the same machine. The number is the
/// version of [`Handover`].
fn identity() -> Vec<u8> {
    let user = format!("2 {}@", rustix::process::geteuid().as_raw());
    [user.as_bytes(), rustix::system::uname().nodename().to_bytes()].concat()
}

pub(in crate::x11) fn offer(link: &XConnection, atoms: &Atoms, window: Window) -> Result {
    link.connection.change_property8(
        PropMode::REPLACE,
        window,
        atoms._REMINS_TAKES_FILES,
        AtomEnum::STRING,
        &identity(),
    )?;
    Ok(())
}

/// The topmost window that takes our files.
fn receiver(link: &XConnection, atoms: &Atoms) -> Result<Option<Window>> {
    let x = &link.connection;
    let root = link.screen().root;
    let managed = x
        .get_property(
            false,
            root,
            atoms._NET_CLIENT_LIST_STACKING,
            AtomEnum::WINDOW,
            0,
            u32::MAX / 4,
        )?
        .reply()?;
    let mut windows = x.query_tree(root)?.reply()?.children;
    windows.extend(managed.value32().into_iter().flatten());
    let ask = |&window: &Window| {
        Ok((
            window,
            x.get_property(false, window, atoms._REMINS_TAKES_FILES, AtomEnum::STRING, 0, 256)?,
        ))
    };
    let asked = windows.iter().rev().map(ask).collect::<Result<Vec<_>>>()?;
    let own = identity();
    Ok(asked
        .into_iter()
        .find_map(|(window, answer)| (answer.reply().ok()?.value == own).then_some(window)))
}

impl Handover {
    /// False if no window has taken it.
    pub fn send(&self, startup: Option<&Startup>) -> Result<bool> {
        let link = XConnection::open()?;
        let x = &link.connection;
        let root = link.screen().root;
        let atoms = Atoms::new(x)?.reply()?;
        let Some(receiver) = receiver(&link, &atoms)? else { return Ok(false) };
        let own = x.generate_id()?;
        let events = CreateWindowAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        x.create_window(0, own, root, 0, 0, 1, 1, 0, WindowClass::INPUT_ONLY, 0, &events)?;
        let bytes =
            postcard::to_allocvec(self).map_err(|_| "The list of files cannot be encoded")?;
        x.change_property8(PropMode::REPLACE, own, atoms._REMINS_FILES, AtomEnum::STRING, &bytes)?;
        link.tell(receiver, atoms._REMINS_FILES, [own, 0, 0, 0, 0])?;
        let deadline = Instant::now() + PATIENCE;
        while let Some(event) = link.event_before(deadline)? {
            if matches!(event, Event::PropertyNotify(change) if change.state == Property::DELETE) {
                startup.iter().try_for_each(|it| it.finish(&link, &atoms, own))?;
                let raise = ClientMessageEvent::new(
                    32,
                    receiver,
                    atoms._NET_ACTIVE_WINDOW,
                    [ON_REQUEST, 0, 0, 0, 0],
                );
                x.send_event(
                    false,
                    root,
                    EventMask::SUBSTRUCTURE_NOTIFY | EventMask::SUBSTRUCTURE_REDIRECT,
                    raise,
                )?
                .check()?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `None` if the sender has given up.
    pub(in crate::x11) fn receive(
        link: &XConnection,
        atoms: &Atoms,
        sender: Window,
    ) -> Result<Option<Self>> {
        let list = link.connection.get_property(
            true,
            sender,
            atoms._REMINS_FILES,
            AtomEnum::STRING,
            0,
            u32::MAX / 4,
        )?;
        Ok(list.reply().ok().and_then(|list| postcard::from_bytes(&list.value).ok()))
    }

    pub(in crate::x11) fn commands(self) -> impl Iterator<Item = Command> {
        let Self { files, folder, read_only, follows } = self;
        let file = |(path, start)| {
            (PathBuf::from(path), Opening { read_only, follows, ..Opening::at(start) })
        };
        let open = Command::Edit(Files::Opened(files.into_iter().map(file).collect()));
        folder.map(|it| Command::Folder(Some(it.into()))).into_iter().chain([open])
    }
}
