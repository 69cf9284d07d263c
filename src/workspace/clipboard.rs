//! The editor's side of CLIPBOARD and PRIMARY.

use crate::base::{Progress, Result};
use crate::document::operations::clipboard::transfer;
use crate::document::{Clip, DocumentId, DocumentView, Frozen};
use crate::text::{Carets, Format, Hold, LineList, Mark, Region, Shape};
use std::sync::Arc;

/// What only the front end can do.
pub enum Request {
    Own(Selection, Offer),
    /// The answers must come in the order of the requests.
    Fetch(Selection),
    Print(LineList, Format),
    /// For standard error.
    Note(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Selection {
    Clipboard,
    Primary,
}

/// What the editor gives to whoever asks for a selection.
#[derive(Clone)]
pub enum Offer {
    Copied(Clip),
    /// What is marked in a snapshot. Its text is put together only if someone asks.
    Marked(Arc<Frozen>),
}

impl Offer {
    pub fn clip(&self, progress: &Progress) -> Result<Clip> {
        match self {
            Self::Copied(clip) => Ok(clip.clone()),
            Self::Marked(frozen) => transfer::copy(frozen.view(), progress),
        }
    }

    /// About how many bytes making and pasting the clip will read.
    pub fn cost(&self) -> usize {
        match self {
            Self::Copied(clip) if clip.shape == Shape::Block => clip.text.len().saturating_mul(16),
            Self::Copied(clip) => clip.text.len(),
            Self::Marked(frozen) => frozen.view().cost_of_marks(),
        }
    }
}

#[derive(Default)]
pub struct Clipboard {
    /// By [`Selection`], while no other program has taken it.
    pub owned: [Option<Offer>; 2],
    offered: Option<(DocumentId, Option<Region>, Option<Carets>)>,
}

impl Clipboard {
    /// What was last copied here, unless another program has copied since.
    pub fn own_clip(&self) -> Option<&Clip> {
        match &self.owned[Selection::Clipboard as usize] {
            Some(Offer::Copied(clip)) => Some(clip),
            _ => None,
        }
    }

    /// The offer for a mark that the user has made or changed since this was last asked.
    pub(super) fn new_mark(&mut self, view: DocumentView) -> Option<Offer> {
        let is_worth_offering = |mark: &Mark| {
            matches!(mark.hold, Hold::Live | Hold::Pinned)
                && mark.region.block().is_none_or(|it| it.width() > 0)
        };
        let region = view.mark.filter(is_worth_offering).map(|it| it.region);
        let carets = view.marked_carets();
        let current =
            (region.is_some() || carets.is_some()).then(|| (view.id, region, carets.cloned()));
        let earlier = std::mem::replace(&mut self.offered, current);
        (self.offered.is_some() && self.offered != earlier)
            .then(|| Offer::Marked(view.freeze().into()))
    }
}
