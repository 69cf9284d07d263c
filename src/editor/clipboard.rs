//! The editor's side of CLIPBOARD and PRIMARY.

use super::{Editor, Front, Request};
use crate::base::{Error, Progress, Result, fail};
use crate::document::{Clip, Document, DocumentId, Placement};
use crate::text::{Hold, Region, Shape};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Clipboard,
    Primary,
}

/// What the editor gives to whoever asks for a selection.
#[derive(Clone)]
pub enum Offer {
    Copied(Clip),
    /// A mark in a snapshot. Its text is put together only if someone asks.
    Marked(Arc<Document>, Region),
}

impl Offer {
    pub fn clip(&self, progress: &Progress) -> Result<Clip> {
        match self {
            Self::Copied(clip) => Ok(clip.clone()),
            Self::Marked(document, region) => document.copy(*region, progress),
        }
    }

    /// About how many bytes making and pasting the clip will read.
    pub fn weight(&self) -> usize {
        match self {
            Self::Copied(clip) if clip.shape == Shape::Block => clip.text.len().saturating_mul(16),
            Self::Copied(clip) => clip.text.len(),
            Self::Marked(document, region) => {
                document.bytes_of(*region).end - document.bytes_of(*region).start
            }
        }
    }
}

#[derive(Default)]
pub(super) struct Selections {
    /// By [`Selection`], while no other program has taken it.
    owned: [Option<Offer>; 2],
    offered_mark: Option<(DocumentId, Region)>,
    /// The paste that is waiting for another program.
    awaited: Option<Placement>,
    /// How many answers are still to come for pastes that were cancelled.
    abandoned: usize,
}

impl Editor {
    pub(super) fn own(&mut self, selection: Selection, offer: Offer) {
        self.selections.owned[selection as usize] = Some(offer.clone());
        self.requests.push(Request::Own(selection, offer));
    }

    pub fn disown(&mut self, selection: Selection) {
        self.selections.owned[selection as usize] = None;
    }

    /// Makes a mark that the user has made or changed the PRIMARY selection.
    pub(super) fn offer_primary(&mut self) {
        let document = self.document();
        let is_worth_offering =
            |region: Region| region.block().is_none_or(|block| block.width() > 0);
        let mark = document.mark.filter(|mark| {
            matches!(mark.hold, Hold::Live | Hold::Pinned) && is_worth_offering(mark.region)
        });
        let current = mark.map(|mark| (document.id, mark.region));
        if std::mem::replace(&mut self.selections.offered_mark, current) != current
            && let Some((_, region)) = current
        {
            self.own(
                Selection::Primary,
                Offer::Marked(Arc::new(self.document().snapshot()), region),
            );
        }
    }

    pub(super) fn paste_from(&mut self, selection: Selection, placement: Placement) -> Result {
        if self.focused_field().is_none() {
            self.document().ensure_writable()?;
        }
        match self.selections.owned[selection as usize].clone() {
            Some(offer) => self.paste(offer, placement),
            None if self.front == Front::Batch => {
                fail!("There is nothing to paste: use `copy` or `cut` first")
            }
            None => {
                self.begin_task("Waiting for the clipboard");
                self.selections.awaited = Some(placement);
                self.requests.push(Request::Fetch(selection));
                Ok(())
            }
        }
    }

    /// Answers a [`Request::Fetch`]. Answers must come in the order of the requests.
    pub fn receive_selection(&mut self, clip: Result<Clip>) {
        if self.selections.abandoned > 0 {
            self.selections.abandoned -= 1;
        } else if let Some(placement) = self.selections.awaited.take() {
            self.end_task(|editor| {
                editor.paste(
                    Offer::Copied(clip.map_err(|error| error.during("Nothing was pasted"))?),
                    placement,
                )
            });
        }
    }

    pub fn abandon_paste(&mut self) {
        if self.selections.awaited.take().is_some() {
            self.selections.abandoned += 1;
            self.end_task(|_| Err(Error::Cancelled));
        }
    }

    fn paste(&mut self, offer: Offer, placement: Placement) -> Result {
        if self.focused_field().is_some() {
            let text = offer.clip(&Progress::default())?.text;
            return self.change_field(|field| field.insert_first_line(&text));
        }
        let weight = offer.weight().saturating_add(self.block_weight());
        self.edit("Pasting", weight, move |document, progress| {
            document.paste(&offer.clip(progress)?, placement, progress)
        })
    }
}
