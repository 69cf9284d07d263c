//! The editor's side of CLIPBOARD and PRIMARY.

use crate::base::{Progress, Result};
use crate::document::{Clip, Document, DocumentId, Subject, clip};
use crate::text::{Carets, Format, Hold, LineList, Region, Shape};
use std::sync::Arc;

/// What only the front end can do.
pub enum Request {
    Own(Selection, Offer),
    /// The answers must come in the order of the requests.
    Fetch(Selection),
    Print(LineList, Format),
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
    /// A mark in a snapshot. Its text is put together only if someone asks.
    Marked(Arc<Document>, Region),
    /// The same for the marks of several cursors.
    Marks(Arc<Document>, Carets),
}

impl Offer {
    pub fn clip(&self, progress: &Progress) -> Result<Clip> {
        match self {
            Self::Copied(clip) => Ok(clip.clone()),
            Self::Marked(document, region) => clip::copy(document, *region, progress),
            Self::Marks(document, carets) => clip::copy_marks(document, carets, progress),
        }
    }

    /// About how many bytes making and pasting the clip will read.
    pub fn cost(&self) -> usize {
        match self {
            Self::Copied(clip) if clip.shape == Shape::Block => clip.text.len().saturating_mul(16),
            Self::Copied(clip) => clip.text.len(),
            Self::Marked(document, region) => {
                document.bytes_of(*region).end - document.bytes_of(*region).start
            }
            Self::Marks(_, carets) => {
                carets.last().range().end - carets.first().range().start + 64 * carets.len()
            }
        }
    }
}

#[derive(Default)]
pub struct Clipboard {
    /// By [`Selection`], while no other program has taken it.
    pub owned: [Option<Offer>; 2],
    offered_mark: Option<(DocumentId, Region)>,
    offered_carets: Option<Carets>,
}

impl Clipboard {
    /// The offer for a mark that the user has made or changed since this was last asked.
    pub(super) fn new_mark(&mut self, subject: Subject) -> Option<Offer> {
        let carets = subject.carets.filter(|carets| carets.has_marks());
        let earlier = std::mem::replace(&mut self.offered_carets, carets.cloned());
        if let Some(carets) = carets {
            self.offered_mark = None;
            let is_new = earlier.as_ref() != Some(carets);
            return is_new.then(|| Offer::Marks(subject.snapshot().into(), carets.clone()));
        }
        let is_worth_offering =
            |region: &Region| region.block().is_none_or(|block| block.width() > 0);
        let mark = subject.mark.filter(|mark| matches!(mark.hold, Hold::Live | Hold::Pinned));
        let current =
            mark.map(|mark| mark.region).filter(is_worth_offering).map(|it| (subject.id, it));
        let is_new = std::mem::replace(&mut self.offered_mark, current) != current;
        current
            .filter(|_| is_new)
            .map(|(_, region)| Offer::Marked(subject.snapshot().into(), region))
    }
}
