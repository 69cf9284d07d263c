//! CLIPBOARD, PRIMARY, and drag and drop.
//!
//! Our own selections are served by this code and not by arboard, which wants its text up front,
//! stops at 16 MiB, refuses `STRING`, and has no way to tell another remins a clip's shape.

mod channel;
mod dropping;
mod fetching;
mod protocol;
mod serving;

use super::atoms::Atoms;
use super::connection::XConnection;
use crate::base::Result;
use crate::document::Clip;
use crate::workspace::{Offer, Selection, Waker};
use channel::{Channel, Channels};
use fetching::Conversation;
use protocol::PATIENCE;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, SendError, Sender};
use std::time::{Duration, Instant};
use x11rb::connection::SequenceNumber;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ClientMessageEvent, ConnectionExt, SelectionClearEvent, SelectionRequestEvent,
    Timestamp, Window,
};
use x11rb::{CURRENT_TIME, NONE};

const SELECTIONS: [Selection; 2] = [Selection::Clipboard, Selection::Primary];

struct Owned {
    offer: Offer,
    time: Timestamp,
    /// The request that claimed it. News of a loss from before then is stale.
    claim: SequenceNumber,
}

enum Errand {
    Fetch(Selection),
    Drop(dropping::Dropped),
}

/// What an errand has brought back.
pub enum Delivery {
    Clip(Result<Clip>),
    Files(Result<Vec<PathBuf>>),
}

pub struct XSelections {
    window: Window,
    atoms: Atoms,
    wake: Waker,
    channels: Channels,
    deliveries: (Sender<Delivery>, Receiver<Delivery>),
    /// By [`Selection`].
    owned: [Option<Owned>; 2],
    errands: Option<Sender<Errand>>,
    target: dropping::DropTarget,
}

fn atom_of(selection: Selection, atoms: Atoms) -> Atom {
    match selection {
        Selection::Clipboard => atoms.CLIPBOARD,
        Selection::Primary => AtomEnum::PRIMARY.into(),
    }
}

impl XSelections {
    pub fn new(link: &XConnection, window: Window, atoms: Atoms, wake: Waker) -> Self {
        Self {
            window,
            atoms,
            channels: Channels::new(link, wake.clone()),
            wake,
            deliveries: mpsc::channel(),
            owned: [None, None],
            errands: None,
            target: dropping::DropTarget { window, has_files: false },
        }
    }

    /// `time` is that of the key or button that asked for it. Returns false if a later claim stands.
    pub fn own(
        &mut self,
        link: &XConnection,
        selection: Selection,
        offer: Offer,
        time: Timestamp,
    ) -> Result<bool> {
        let x = &link.connection;
        let atom = atom_of(selection, self.atoms);
        let claim = x.set_selection_owner(self.window, atom, time)?;
        // A key may have waited behind a long command, and another program has copied since. If we were
        // the owner, that will be told by an event.
        if self.owned[selection as usize].is_none()
            && x.get_selection_owner(atom)?.reply()?.owner != self.window
        {
            return Ok(false);
        }
        self.owned[selection as usize] =
            Some(Owned { offer, time, claim: claim.sequence_number() });
        Ok(true)
    }

    /// Returns the selection that another program has taken, unless we have taken it back since.
    pub fn lose(&mut self, clear: SelectionClearEvent, when: SequenceNumber) -> Option<Selection> {
        let selection = self.named(clear.selection)?;
        let is_later =
            |time: Timestamp| time != CURRENT_TIME && (clear.time.wrapping_sub(time) as i32) > 0;
        self.owned[selection as usize]
            .take_if(|owned| owned.claim <= when || is_later(owned.time))
            .map(|_| selection)
    }

    pub fn answer(&self, link: &XConnection, request: SelectionRequestEvent) -> Result {
        let owned = self
            .named(request.selection)
            .and_then(|selection| self.owned[selection as usize].as_ref());
        serving::PendingRequest {
            request,
            atoms: self.atoms,
            offer: owned.map(|owned| (owned.offer.clone(), owned.time)),
        }
        .answer(link, &self.channels)
    }

    /// Hands an event to the transfers that are using the window's connection.
    pub fn forward(&self, event: &Event) {
        self.channels.forward(event);
    }

    pub fn fetch(&mut self, selection: Selection) {
        self.send(Errand::Fetch(selection));
    }

    pub fn take_drag_message(
        &mut self,
        link: &XConnection,
        message: &ClientMessageEvent,
    ) -> Result {
        let dropped = self.target.take(link, self.atoms, message)?;
        if let Some(dropped) = dropped {
            self.send(Errand::Drop(dropped));
        }
        Ok(())
    }

    pub fn deliveries(&self) -> Vec<Delivery> {
        self.deliveries.1.try_iter().collect()
    }

    /// Lets a clipboard manager, if there is one, copy the clip before it goes with us.
    pub fn hand_over(&self, link: &XConnection) -> Result {
        let connection = &link.connection;
        let atoms = self.atoms;
        let Some(Owned { offer, time, .. }) = &self.owned[Selection::Clipboard as usize] else {
            return Ok(());
        };
        // Without a manager, the server itself answers at once.
        connection.convert_selection(
            self.window,
            atoms.CLIPBOARD_MANAGER,
            atoms.SAVE_TARGETS,
            NONE,
            *time,
        )?;
        let deadline = Instant::now()
            + PATIENCE / 2
            + Duration::from_nanos(offer.cost() as u64).saturating_mul(50).min(8 * PATIENCE);
        loop {
            match link.event_before(deadline)? {
                Some(Event::SelectionRequest(request)) => self.answer(link, request)?,
                Some(Event::SelectionNotify(_)) | None => return Ok(()),
                Some(event) => self.forward(&event),
            }
        }
    }

    fn named(&self, atom: Atom) -> Option<Selection> {
        SELECTIONS.into_iter().find(|&selection| atom_of(selection, self.atoms) == atom)
    }

    fn send(&mut self, errand: Errand) {
        let sender = self.deliveries.0.clone();
        let wake = self.wake.clone();
        let atoms = self.atoms;
        let run = move |errand: Errand, channel: Result<&Channel>| {
            sender.send(errand.run(channel, atoms)).map_or((), |()| wake())
        };
        let channels = self.channels.clone();
        let errands = self.errands.get_or_insert_with(|| {
            let (errands, inbox) = mpsc::channel();
            let run = run.clone();
            let serve = move || {
                let mut own = None;
                for errand in inbox {
                    let channel = own.take().unwrap_or_else(|| channels.open());
                    run(errand, Ok(&channel));
                    own = channel.is_own().then_some(channel);
                }
            };
            std::thread::Builder::new().name("selections".into()).spawn(serve).ok();
            errands
        });
        if let Err(SendError(errand)) = errands.send(errand) {
            self.errands = None;
            run(errand, Err("a thread could not be started".into()));
        }
    }
}

impl Errand {
    fn run(self, channel: Result<&Channel>, atoms: Atoms) -> Delivery {
        match self {
            Self::Fetch(selection) => Delivery::Clip(channel.and_then(|channel| {
                Conversation::new(channel, atoms, atom_of(selection, atoms), CURRENT_TIME)?
                    .clip(selection)
            })),
            Self::Drop(dropped) => {
                Delivery::Files(channel.and_then(|channel| dropped.collect(channel, atoms)))
            }
        }
    }
}
