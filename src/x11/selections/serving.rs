//! Giving a selection to another program.

use super::protocol::{PATIENCE, describe_shape};
use crate::base::{Error, Progress, Result};
use crate::text::{Builder, ByteOffset, LineList};
use crate::workspace::Offer;
use crate::x11::atoms::Atoms;
use crate::x11::link::Link;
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
pub struct Question {
    pub request: SelectionRequestEvent,
    pub atoms: Atoms,
    /// With the time at which it was made.
    pub offer: Option<(Offer, Timestamp)>,
}

impl Question {
    /// Answers at once if that is quick, and otherwise from a thread with a connection of its own.
    pub fn answer(self, link: &Link) -> Result {
        let is_text = self.text_targets().contains(&self.request.target);
        let is_light = |offer: &Offer| match offer {
            Offer::Copied(clip) => clip.text.len() <= CHUNK,
            // Cut tabs may come out as 64 spaces on each side of a block's every row, and a record's
            // missing fields as tabs.
            Offer::Marked(frozen) => {
                match frozen.subject().mark.is_none_or(|it| it.region.is_one_range()) {
                    true => offer.cost() <= CHUNK - "\r\n".len(),
                    false => offer.cost() <= CHUNK / 128,
                }
            }
        };
        if !is_text || self.offer.as_ref().is_none_or(|(offer, _)| is_light(offer)) {
            return self.reply(link);
        }
        let question = self.clone();
        let reply = move || {
            let link = Link::open()?;
            question.reply(&link)?;
            Ok(link.connection.sync()?)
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

    fn text_targets(&self) -> [Atom; 5] {
        let atoms = self.atoms;
        [atoms.UTF8_STRING, atoms.PLAIN_UTF8, atoms.PLAIN_TEXT, atoms.TEXT, AtomEnum::STRING.into()]
    }

    fn reply(&self, link: &Link) -> Result {
        let (connection, atoms) = (&link.connection, self.atoms);
        let SelectionRequestEvent { requestor, target, property, .. } = self.request;
        let Some((offer, time)) = &self.offer else { return self.notify(link, x11rb::NONE) };
        // The oldest clients name no property.
        let property = if property == x11rb::NONE { target } else { property };
        if target == atoms.TARGETS {
            let targets =
                [&[atoms.TARGETS, atoms.TIMESTAMP, atoms._REMINS_SHAPE][..], &self.text_targets()]
                    .concat();
            connection.change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::ATOM,
                &targets,
            )?;
        } else if target == atoms.TIMESTAMP {
            connection.change_property32(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::INTEGER,
                &[*time],
            )?;
        } else if target == atoms._REMINS_SHAPE {
            connection.change_property8(
                PropMode::REPLACE,
                requestor,
                property,
                AtomEnum::STRING,
                describe_shape(offer).as_bytes(),
            )?;
        } else if self.text_targets().contains(&target) {
            let text = offer.clip(&Progress::default())?.text;
            let text = if target == AtomEnum::STRING.into() { in_latin1(&text) } else { text };
            return self.send_text(
                link,
                property,
                if target == atoms.TEXT { atoms.UTF8_STRING } else { target },
                &text,
            );
        } else {
            return self.notify(link, x11rb::NONE);
        }
        self.notify(link, property)
    }

    fn send_text(&self, link: &Link, property: Atom, kind: Atom, text: &LineList) -> Result {
        let (connection, requestor) = (&link.connection, self.request.requestor);
        let put = |start: usize| {
            let chunk = text.bytes(ByteOffset(start)..ByteOffset(start + CHUNK));
            connection
                .change_property8(PropMode::REPLACE, requestor, property, kind, &chunk)
                .map(drop)
        };
        if text.len() <= CHUNK {
            put(0)?;
            return self.notify(link, property);
        }
        let watch = ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE);
        connection.change_window_attributes(requestor, &watch)?;
        connection.change_property32(
            PropMode::REPLACE,
            requestor,
            property,
            self.atoms.INCR,
            &[text.len().min(i32::MAX as usize) as u32],
        )?;
        self.notify(link, property)?;
        for start in (0..text.len()).step_by(CHUNK).chain([text.len()]) {
            let deadline = Instant::now() + 6 * PATIENCE;
            let is_taken = |event: Event| matches!(event, Event::PropertyNotify(change) if change.atom == property && change.state == Property::DELETE);
            while !is_taken(link.event_before(deadline)?.ok_or("the receiver stopped reading")?) {}
            put(start)?;
        }
        Ok(())
    }

    fn notify(&self, link: &Link, property: Atom) -> Result {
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
    let (mut converted, mut rest) = (Builder::default(), Vec::new());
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
