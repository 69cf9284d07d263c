//! Giving a selection to another program.

use super::channel::{Channel, Channels};
use super::protocol::{PATIENCE, describe_shape};
use crate::base::{Error, Progress, Result};
use crate::text::{Builder, ByteOffset, LineList};
use crate::workspace::Offer;
use crate::x11::atoms::Atoms;
use crate::x11::connection::XConnection;
use bstr::ByteSlice;
use std::time::Instant;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    self, Atom, AtomEnum, ChangeWindowAttributesAux, ConnectionExt, EventMask, PropMode, Property,
    SelectionNotifyEvent, SelectionRequestEvent, Timestamp,
};
use x11rb::wrapper::ConnectionExt as _;

/// The most that one request carries. Longer text goes by INCR.
const CHUNK: usize = 240 << 10;

#[derive(Clone)]
pub struct PendingRequest {
    pub request: SelectionRequestEvent,
    pub atoms: Atoms,
    /// With the time at which it was made.
    pub offer: Option<(Offer, Timestamp)>,
}

/// Text that goes in chunks, each after the requestor has deleted the one before.
struct Increments {
    property: Atom,
    kind: Atom,
    text: LineList,
    sent: usize,
}

impl PendingRequest {
    /// Answers at once if that is quick, and otherwise from a thread.
    pub fn answer(self, link: &XConnection, channels: &Channels) -> Result {
        let is_text = self.text_targets().contains(&self.request.target)
            || self.request.target == self.atoms.MULTIPLE;
        let is_light = |offer: &Offer| match offer {
            Offer::Copied(clip) => clip.text.len() <= CHUNK,
            // Cut tabs may come out as 64 spaces on each side of a block's every row, and a record's
            // missing fields as tabs.
            Offer::Marked(frozen) => {
                match frozen.view().mark.is_none_or(|it| it.region.is_one_range()) {
                    true => offer.cost() <= CHUNK - "\r\n".len(),
                    false => offer.cost() <= CHUNK / 128,
                }
            }
        };
        if !is_text || self.offer.as_ref().is_none_or(|(offer, _)| is_light(offer)) {
            return self.reply(link).map(drop);
        }
        let question = self.clone();
        let channels = channels.clone();
        let reply = move || {
            let channel = channels.open();
            let long = question.reply(&channel.link)?;
            question.send_increments(&channel, long)?;
            Ok(channel.link.connection.sync()?)
        };
        let reply = move || {
            reply()
                .unwrap_or_else(|error: Error| log::warn!("a selection was not delivered: {error}"))
        };
        match std::thread::Builder::new().name("selection".into()).spawn(reply) {
            Ok(_) => Ok(()),
            Err(_) => self.notify(link, x11rb::NONE),
        }
    }

    fn is_about_clipboard(&self) -> bool {
        self.request.selection == self.atoms.CLIPBOARD
    }

    fn text_targets(&self) -> [Atom; 5] {
        let atoms = self.atoms;
        [atoms.UTF8_STRING, atoms.PLAIN_UTF8, atoms.PLAIN_TEXT, atoms.TEXT, AtomEnum::STRING.into()]
    }

    /// Returns the texts that are still to be sent in chunks.
    fn reply(&self, link: &XConnection) -> Result<Vec<Increments>> {
        let SelectionRequestEvent { target, property, .. } = self.request;
        // The oldest clients name no property.
        let property = if property == x11rb::NONE { target } else { property };
        let mut long = Vec::new();
        let is_converted = match target == self.atoms.MULTIPLE {
            true => self.convert_each(link, property, &mut long)?,
            false => self.convert(link, target, property, &mut long)?,
        };
        self.notify(link, if is_converted { property } else { x11rb::NONE })?;
        Ok(long)
    }

    /// `list` holds pairs of a target and a property. Those that fail are struck out.
    fn convert_each(
        &self,
        link: &XConnection,
        list: Atom,
        long: &mut Vec<Increments>,
    ) -> Result<bool> {
        let x = &link.connection;
        let requestor = self.request.requestor;
        let asked = x.get_property(false, requestor, list, AtomEnum::ANY, 0, 1024)?.reply().ok();
        let Some((kind, mut pairs)) =
            asked.and_then(|it| Some((it.type_, Vec::from_iter(it.value32()?))))
        else {
            return Ok(false);
        };
        for [target, property] in pairs.as_chunks_mut().0 {
            if *property == x11rb::NONE || !self.convert(link, *target, *property, long)? {
                *property = x11rb::NONE;
            }
        }
        x.change_property32(PropMode::REPLACE, requestor, list, kind, &pairs)?;
        Ok(self.offer.is_some())
    }

    /// Returns whether there is such a target. Text that is too long for one request is added to `long`.
    fn convert(
        &self,
        link: &XConnection,
        target: Atom,
        property: Atom,
        long: &mut Vec<Increments>,
    ) -> Result<bool> {
        let x = &link.connection;
        let atoms = self.atoms;
        let requestor = self.request.requestor;
        let Some((offer, time)) = &self.offer else { return Ok(false) };
        let put_numbers = |kind: Atom, numbers: &[u32]| {
            x.change_property32(PropMode::REPLACE, requestor, property, kind, numbers)
        };
        let put_bytes = |kind: Atom, bytes: &[u8]| {
            x.change_property8(PropMode::REPLACE, requestor, property, kind, bytes)
        };
        if target == atoms.TARGETS {
            let mut others =
                vec![atoms.TARGETS, atoms.TIMESTAMP, atoms.MULTIPLE, atoms._REMINS_SHAPE];
            others.extend(self.is_about_clipboard().then_some(atoms.SAVE_TARGETS));
            put_numbers(AtomEnum::ATOM.into(), &[&others[..], &self.text_targets()].concat())?;
        } else if target == atoms.SAVE_TARGETS && self.is_about_clipboard() {
            // It only tells a clipboard manager that it will be asked at our exit, and need not copy now.
            put_numbers(atoms.NULL, &[])?;
        } else if target == atoms.TIMESTAMP {
            put_numbers(AtomEnum::INTEGER.into(), &[*time])?;
        } else if target == atoms._REMINS_SHAPE {
            put_bytes(AtomEnum::STRING.into(), describe_shape(offer).as_bytes())?;
        } else if self.text_targets().contains(&target) {
            let text = match offer.clip(&Progress::default()) {
                Ok(clip) => clip.text,
                Err(error) => {
                    log::warn!("a selection was refused: {error}");
                    return Ok(false);
                }
            };
            let text = if target == Atom::from(AtomEnum::STRING) { in_latin1(&text) } else { text };
            let kind = if target == atoms.TEXT { atoms.UTF8_STRING } else { target };
            if text.len() <= CHUNK {
                put_bytes(kind, &text.bytes(text.all()))?;
            } else {
                x.change_window_attributes(
                    requestor,
                    &ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE),
                )?;
                put_numbers(atoms.INCR, &[text.len().min(i32::MAX as usize) as u32])?;
                long.push(Increments { property, kind, text, sent: 0 });
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// An empty chunk ends each.
    fn send_increments(&self, channel: &Channel, mut long: Vec<Increments>) -> Result {
        let mut deadline = Instant::now() + 6 * PATIENCE;
        while !long.is_empty() {
            let event = channel.event_before(deadline)?.ok_or("the receiver stopped reading")?;
            let Event::PropertyNotify(change) = event else { continue };
            if change.window != self.request.requestor || change.state != Property::DELETE {
                continue;
            }
            let is_taken = |it: &Increments| it.property == change.atom;
            let Some(index) = long.iter().position(is_taken) else { continue };
            let Increments { property, kind, text, sent } = &mut long[index];
            let chunk = text.bytes(ByteOffset(*sent)..ByteOffset(*sent + CHUNK));
            channel.link.connection.change_property8(
                PropMode::REPLACE,
                self.request.requestor,
                *property,
                *kind,
                &chunk,
            )?;
            (*sent, deadline) = (*sent + chunk.len(), Instant::now() + 6 * PATIENCE);
            if chunk.is_empty() {
                long.swap_remove(index);
            }
        }
        Ok(())
    }

    fn notify(&self, link: &XConnection, property: Atom) -> Result {
        let SelectionRequestEvent { time, requestor, selection, target, .. } = self.request;
        let event = SelectionNotifyEvent {
            response_type: xproto::SELECTION_NOTIFY_EVENT,
            sequence: 0,
            time,
            requestor,
            selection,
            target,
            property,
        };
        link.connection.send_event(false, requestor, EventMask::NO_EVENT, event)?;
        Ok(())
    }
}

fn in_latin1(text: &LineList) -> LineList {
    if text.chunks().all(<[u8]>::is_ascii) {
        return text.clone();
    }
    let mut converted = Builder::default();
    let mut rest = Vec::new();
    for chunk in text.chunks().chain([&b""[..]]) {
        rest.extend_from_slice(chunk);
        // A character may lie across two chunks.
        let cut = if chunk.is_empty() { 0 } else { bstr::decode_last_utf8(&rest).1 };
        let whole = Vec::from_iter(rest.drain(..rest.len() - cut));
        converted
            .push_bytes(&Vec::from_iter(whole.chars().map(|it| it.try_into().unwrap_or(b'?'))));
    }
    converted.finish()
}
