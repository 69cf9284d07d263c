//! CLIPBOARD, PRIMARY, and drag and drop.
//!
//! Our own selections are served by this code and not by arboard, which wants its text up front,
//! stops at 16 MiB, refuses `STRING`, and has no way to tell another remins a clip's shape.

mod dropping;
mod fetching;
mod serving;

use super::atoms::Atoms;
use super::link::Link;
use crate::base::{Error, Result};
use crate::document::Clip;
use crate::editor::{Input, Mailbox, Offer, Selection};
use crate::text::{LineList, Shape};
use fetching::Transfer;
use std::sync::mpsc::{self, Receiver, SendError, Sender};
use std::time::{Duration, Instant};
use x11rb::connection::SequenceNumber;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    Atom, AtomEnum, ConnectionExt, SelectionRequestEvent, Timestamp, Window,
};
use x11rb::{CURRENT_TIME, NONE};

/// How long another program may stay silent in the midst of a transfer.
const PATIENCE: Duration = Duration::from_secs(4);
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

pub struct Selections {
    window: Window,
    atoms: Atoms,
    mailbox: Mailbox,
    /// By [`Selection`].
    owned: [Option<Owned>; 2],
    errands: Option<Sender<Errand>>,
    drag_has_files: bool,
}

fn atom_of(selection: Selection, atoms: Atoms) -> Atom {
    match selection {
        Selection::Clipboard => atoms.CLIPBOARD,
        Selection::Primary => AtomEnum::PRIMARY.into(),
    }
}

/// The value of the `_REMINS_SHAPE` target: the shape's name, a space, and a block's width.
fn describe_shape(offer: &Offer) -> String {
    let (shape, width) = match offer {
        Offer::Copied(clip) => (clip.shape, clip.width),
        Offer::Marked(_, region) => {
            (region.shape(), region.block().map_or(0, |block| block.width()))
        }
    };
    format!("{} {width}", shape.name())
}

fn with_shape(text: LineList, description: &str) -> Clip {
    let (name, width) = description.split_once(' ').unwrap_or_default();
    let shape = Shape::ALL.into_iter().find(|shape| shape.name() == name).unwrap_or(Shape::Text);
    Clip { shape, width: width.parse().unwrap_or(0), ..Clip::plain(text) }
}

impl Selections {
    pub fn new(window: Window, atoms: Atoms, mailbox: Mailbox) -> Self {
        Self { window, atoms, mailbox, owned: [None, None], errands: None, drag_has_files: false }
    }

    pub fn own(
        &mut self,
        link: &Link,
        selection: Selection,
        offer: Offer,
        time: Timestamp,
    ) -> Result {
        // The key's own time could be refused: it may have waited its turn behind a long command.
        let claim = link.connection.set_selection_owner(
            self.window,
            atom_of(selection, self.atoms),
            CURRENT_TIME,
        )?;
        self.owned[selection as usize] =
            Some(Owned { offer, time, claim: claim.sequence_number() });
        Ok(())
    }

    /// Returns the selection that another program has taken, unless we have taken it back since.
    pub fn lose(&mut self, atom: Atom, when: SequenceNumber) -> Option<Selection> {
        let selection = self.named(atom)?;
        self.owned[selection as usize].take_if(|owned| owned.claim <= when).map(|_| selection)
    }

    pub fn answer(&self, link: &Link, request: SelectionRequestEvent) -> Result {
        let owned = self
            .named(request.selection)
            .and_then(|selection| self.owned[selection as usize].as_ref());
        serving::Question {
            request,
            atoms: self.atoms,
            offer: owned.map(|owned| (owned.offer.clone(), owned.time)),
        }
        .answer(link)
    }

    pub fn fetch(&mut self, selection: Selection) {
        self.send(Errand::Fetch(selection));
    }

    /// Lets a clipboard manager, if there is one, copy the clip before it goes with us.
    pub fn hand_over(&self, link: &Link) -> Result {
        let (connection, atoms) = (&link.connection, self.atoms);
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
            + Duration::from_nanos(offer.weight() as u64).saturating_mul(50).min(8 * PATIENCE);
        loop {
            match link.event_before(deadline)? {
                Some(Event::SelectionRequest(request)) => self.answer(link, request)?,
                Some(Event::SelectionNotify(_)) | None => return Ok(()),
                Some(_) => {}
            }
        }
    }

    fn named(&self, atom: Atom) -> Option<Selection> {
        SELECTIONS.into_iter().find(|&selection| atom_of(selection, self.atoms) == atom)
    }

    fn send(&mut self, errand: Errand) {
        let errands = self.errands.get_or_insert_with(|| {
            let ((errands, inbox), atoms, mailbox) =
                (mpsc::channel(), self.atoms, self.mailbox.clone());
            std::thread::Builder::new()
                .name("selections".into())
                .spawn(move || run_errands(&inbox, atoms, &mailbox))
                .ok();
            errands
        });
        if let Err(SendError(errand)) = errands.send(errand) {
            self.errands = None;
            errand.run(Err("a thread could not be started".into()), self.atoms, &self.mailbox);
        }
    }
}

fn run_errands(errands: &Receiver<Errand>, atoms: Atoms, mailbox: &Mailbox) {
    let mut link = Link::open();
    for errand in errands {
        errand.run(link.as_ref().map_err(Error::clone), atoms, mailbox);
        link = link.or_else(|_| Link::open());
    }
}

impl Errand {
    fn run(self, link: Result<&Link>, atoms: Atoms, mailbox: &Mailbox) {
        match self {
            Self::Fetch(selection) => {
                let clip = link.and_then(|link| {
                    Transfer::new(link, atoms, atom_of(selection, atoms), CURRENT_TIME)?
                        .clip(selection)
                });
                mailbox.post(move |editor| editor.receive_selection(clip));
            }
            Self::Drop(dropped) => match link.and_then(|link| dropped.collect(link, atoms)) {
                Ok(paths) => mailbox.post(move |editor| editor.submit(Input::Open(paths))),
                Err(error) => {
                    mailbox.post(move |editor| editor.warn(&error.during("Nothing was opened")))
                }
            },
        }
    }
}
