//! Taking a selection from another program, on a thread.
//!
//! arboard reads ordinary text. But it gives up on INCR after a pause of 10 ms, which leaves the
//! owner stuck, and it refuses bytes that are not UTF-8. So the owner is asked first how it will
//! answer, and those cases are read here.

use super::channel::Channel;
use super::protocol::{PATIENCE, with_shape};
use crate::base::{Result, fail, memory};
use crate::document::Clip;
use crate::text::{Builder, LineList};
use crate::workspace::Selection;
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use arboard::{Clipboard, GetExtLinux, LinuxClipboardKind};
use std::sync::mpsc;
use std::time::Instant;
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ConnectionExt, CreateWindowAux, EventMask, GetPropertyReply, Property,
    Timestamp, Window, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

/// One conversation with an owner. It has its own window, which no late answer to another can reach.
pub struct Conversation<'a> {
    channel: &'a Channel,
    link: &'a XConnection,
    atoms: Atoms,
    window: Window,
    selection: Atom,
    time: Timestamp,
}

impl<'a> Conversation<'a> {
    pub fn new(
        channel: &'a Channel,
        atoms: Atoms,
        selection: Atom,
        time: Timestamp,
    ) -> Result<Self> {
        let link = &channel.link;
        let window = link.connection.generate_id()?;
        let events = CreateWindowAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        link.connection.create_window(
            0,
            window,
            link.screen().root,
            0,
            0,
            1,
            1,
            0,
            WindowClass::INPUT_ONLY,
            0,
            &events,
        )?;
        Ok(Self { channel, link, atoms, window, selection, time })
    }

    pub fn clip(&self, selection: Selection) -> Result<Clip> {
        let atoms = self.atoms;
        if self.link.connection.get_selection_owner(self.selection)?.reply()?.owner == x11rb::NONE {
            fail!(
                "{} is empty",
                if selection == Selection::Clipboard {
                    "the clipboard"
                } else {
                    "the PRIMARY selection"
                }
            );
        }
        let targets = self.fetch(atoms.TARGETS)?.unwrap_or_default().to_vec();
        let targets: Vec<Atom> =
            targets.as_chunks().0.iter().map(|&bytes| Atom::from_ne_bytes(bytes)).collect();
        let shape = if targets.contains(&atoms._REMINS_SHAPE) {
            self.fetch(atoms._REMINS_SHAPE)?
        } else {
            None
        };
        let wanted = [
            atoms.UTF8_STRING,
            atoms.PLAIN_UTF8,
            AtomEnum::STRING.into(),
            atoms.PLAIN_TEXT,
            atoms.TEXT,
            atoms.URI_LIST,
        ];
        for target in
            wanted.into_iter().filter(|target| targets.is_empty() || targets.contains(target))
        {
            let Some(answer) = self.ask(target)? else { continue };
            // arboard needs a connection of its own too.
            let is_ordinary =
                answer.type_ == atoms.UTF8_STRING && shape.is_none() && self.channel.is_own();
            let text = match is_ordinary
                .then(|| read_with_arboard(selection, answer.bytes_after))
                .flatten()
            {
                Some(text) => text,
                None => self.read()?,
            };
            return Ok(with_shape(text, &shape.unwrap_or_default().to_string()));
        }
        fail!("what was copied is not text")
    }

    /// `None` if the owner does not have the selection in that form.
    pub fn fetch(&self, target: Atom) -> Result<Option<LineList>> {
        self.ask(target)?.map(|_| self.read()).transpose()
    }

    /// The type and the length of the owner's answer, which is left unread.
    fn ask(&self, target: Atom) -> Result<Option<GetPropertyReply>> {
        let connection = &self.link.connection;
        let property = self.atoms._REMINS_TRANSFER;
        connection.convert_selection(self.window, self.selection, target, property, self.time)?;
        let named = self.await_event(|event| match event {
            Event::SelectionNotify(answer) if answer.requestor == self.window => {
                Some(answer.property)
            }
            _ => None,
        })?;
        if named == x11rb::NONE {
            return Ok(None);
        }
        Ok(Some(
            connection.get_property(false, self.window, property, AtomEnum::ANY, 0, 0)?.reply()?,
        ))
    }

    fn read(&self) -> Result<LineList> {
        let mut text = Incoming::default();
        let mut chunk = self.take_property()?;
        if chunk.type_ != self.atoms.INCR {
            text.add(&chunk);
            return Ok(text.finish());
        }
        let mut len = 0;
        let mut granted = 0;
        loop {
            self.await_event(|event| {
                let Event::PropertyNotify(change) = event else { return None };
                (change.window == self.window && change.state == Property::NEW_VALUE).then_some(())
            })?;
            chunk = self.take_property()?;
            if chunk.value.is_empty() && chunk.type_ != x11rb::NONE {
                return Ok(text.finish());
            }
            len += chunk.value.len();
            if len > granted {
                memory::ensure_room(len, "more of the text")?;
                granted = 2 * len;
            }
            text.add(&chunk);
        }
    }

    fn take_property(&self) -> Result<GetPropertyReply> {
        Ok(self
            .link
            .connection
            .get_property(
                true,
                self.window,
                self.atoms._REMINS_TRANSFER,
                AtomEnum::ANY,
                0,
                u32::MAX / 4,
            )?
            .reply()?)
    }

    fn await_event<T>(&self, pick: impl Fn(Event) -> Option<T>) -> Result<T> {
        let deadline = Instant::now() + PATIENCE;
        while let Some(event) = self.channel.event_before(deadline)? {
            if let Some(picked) = pick(event) {
                return Ok(picked);
            }
        }
        fail!("the program that has the text did not answer for {} seconds", PATIENCE.as_secs())
    }
}

impl Drop for Conversation<'_> {
    fn drop(&mut self) {
        self.link.connection.destroy_window(self.window).ok();
        self.link.connection.sync().ok();
    }
}

/// The text of an answer, which may come in many chunks.
#[derive(Default)]
struct Incoming {
    text: Builder,
    /// `STRING` means Latin-1, but many programs send UTF-8 under that name. A chunk may end inside a
    /// character, so only the whole tells which it is.
    string: Vec<u8>,
}

impl Incoming {
    fn add(&mut self, chunk: &GetPropertyReply) {
        match chunk.type_ == Atom::from(AtomEnum::STRING) {
            true => self.string.extend_from_slice(&chunk.value),
            false => self.text.push_bytes(&chunk.value),
        }
    }

    fn finish(mut self) -> LineList {
        let decoded = str::from_utf8(&self.string)
            .map_or_else(|_| encoding_rs::mem::decode_latin1(&self.string), Into::into);
        self.text.push_bytes(decoded.as_bytes());
        self.text.finish()
    }
}

/// It runs on a thread of its own, since an owner that hangs would hold it for 24 seconds.
fn read_with_arboard(selection: Selection, expected_len: u32) -> Option<LineList> {
    let kind = match selection {
        Selection::Clipboard => LinuxClipboardKind::Clipboard,
        Selection::Primary => LinuxClipboardKind::Primary,
    };
    let (sender, receiver) = mpsc::channel();
    let read = move || {
        sender
            .send(Clipboard::new().and_then(|mut clipboard| clipboard.get().clipboard(kind).text()))
            .is_ok()
    };
    std::thread::Builder::new().name("arboard".into()).spawn(read).ok()?;
    let text = receiver
        .recv_timeout(PATIENCE)
        .ok()?
        .inspect_err(|error| log::debug!("arboard: {error}"))
        .ok()?;
    log::debug!("arboard read {} bytes", text.len());
    (text.len() == expected_len as usize).then(|| text.as_str().into())
}

#[cfg(test)]
#[test]
fn a_string_is_told_from_latin_1_by_all_its_chunks() {
    let read = |chunks: [&[u8]; 2]| {
        let mut text = Incoming::default();
        let type_ = AtomEnum::STRING.into();
        for chunk in chunks {
            text.add(&GetPropertyReply { type_, value: chunk.to_vec(), ..Default::default() });
        }
        text.finish().to_string()
    };
    assert_eq!(read([b"caf\xc3", b"\xa9!"]), "café!");
    assert_eq!(read([b"\xc3\xa9", b"\xe9"]), "Ã©é");
}
