//! Files dropped on the window (XDND).

use super::channel::Channel;
use super::fetching::Conversation;
use crate::base::{Error, Result, fail};
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use bstr::ByteSlice;
use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{AtomEnum, ClientMessageEvent, ConnectionExt, Timestamp, Window};

/// A drop that has been made on `target`.
pub struct Dropped {
    source: Window,
    target: Window,
    time: Timestamp,
}

/// Our window, and whether what is being dragged over it is files.
pub struct DropTarget {
    pub window: Window,
    pub has_files: bool,
}

impl DropTarget {
    pub fn take(
        &mut self,
        link: &XConnection,
        atoms: Atoms,
        message: &ClientMessageEvent,
    ) -> Result<Option<Dropped>> {
        let [source, flags, kinds @ ..] = message.data.as_data32();
        if message.type_ == atoms.XdndEnter {
            let has_more_kinds = flags & 1 == 1;
            let listed = has_more_kinds
                .then(|| {
                    link.connection
                        .get_property(false, source, atoms.XdndTypeList, AtomEnum::ATOM, 0, 1024)
                        .ok()?
                        .reply()
                        .ok()
                })
                .flatten();
            let listed = listed.iter().filter_map(|list| list.value32()).flatten();
            self.has_files = kinds.into_iter().chain(listed).any(|kind| kind == atoms.URI_LIST);
        } else if message.type_ == atoms.XdndPosition {
            let action = if self.has_files { atoms.XdndActionCopy } else { x11rb::NONE };
            link.tell(
                source,
                atoms.XdndStatus,
                [self.window, self.has_files.into(), 0, 0, action],
            )?;
        }
        Ok((message.type_ == atoms.XdndDrop).then_some(Dropped {
            source,
            target: self.window,
            time: kinds[0],
        }))
    }
}

impl Dropped {
    pub fn collect(&self, channel: &Channel, atoms: Atoms) -> Result<Vec<PathBuf>> {
        let link = &channel.link;
        let list = Conversation::new(channel, atoms, atoms.XdndSelection, self.time)?
            .fetch(atoms.URI_LIST);
        let action = if matches!(list, Ok(Some(_))) { atoms.XdndActionCopy } else { x11rb::NONE };
        link.tell(
            self.source,
            atoms.XdndFinished,
            [self.target, (action != x11rb::NONE).into(), action, 0, 0],
        )?;
        link.connection.flush()?;
        let paths: Vec<PathBuf> = list?
            .unwrap_or_default()
            .to_vec()
            .lines()
            .filter_map(local_path)
            .collect::<Result<_>>()?;
        if paths.is_empty() {
            fail!("only local files can be opened");
        }
        Ok(paths)
    }
}

/// From `file:///path`, `file://host/path` or `file:/path`. A file of the same name here would be another file.
fn local_path(uri: &[u8]) -> Option<Result<PathBuf>> {
    let rest = uri.trim_end_with(|character| character == '\0').strip_prefix(b"file:")?;
    let (host, path) = match rest.strip_prefix(b"//") {
        Some(with_host) => with_host.split_at(with_host.find_byte(b'/')?),
        None => (&b""[..], rest),
    };
    let path = PathBuf::from(OsString::from_vec(percent_encoding::percent_decode(path).collect()));
    let system = rustix::system::uname();
    let is_here = [b"", &b"localhost"[..], system.nodename().to_bytes()]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(host));
    Some(if is_here {
        Ok(path)
    } else {
        Err(Error::Failed(format!("{} is on another computer, {}", path.display(), host.as_bstr())))
    })
}
