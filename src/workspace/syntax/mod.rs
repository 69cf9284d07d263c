//! Syntax colours, worked out on a thread of their own for the lines in view.
//!
//! Nothing waits for them. Until new colours arrive, the old ones are slid along with the edit.

pub mod colouring;

use super::jobs::Waker;
use super::languages::grammars::may_have_language;
use super::panes::PaneId;
use super::theme::Token;
use crate::document::DocumentId;
use crate::text::{ByteOffset, LineList, LineNo};
use colouring::{Changes, ColouringRequest, LARGEST_READ_WHOLE, serve};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};

/// A pane's colours, as last heard.
#[derive(Default)]
pub struct Colours {
    pub language: Option<&'static str>,
    /// The part of the text that `changes` are for, and where it was.
    text: LineList,
    start: ByteOffset,
    /// How many bytes came after that part.
    rest: usize,
    changes: Changes,
}

impl Colours {
    fn new(
        ColouringRequest { text, .. }: ColouringRequest,
        language: &'static str,
        changes: Changes,
    ) -> Self {
        // Comparing the whole of a large text in every frame would take too long.
        let coloured = match changes.first().zip(changes.last()) {
            Some((first, last)) if text.len() > LARGEST_READ_WHOLE => first.0..last.0,
            _ => text.all(),
        };
        let start = coloured.start;
        let rest = text.end() - coloured.end;
        Self { language: Some(language), text: text.slice(coloured), start, rest, changes }
    }

    /// Where each token starts in `text`, which may have been edited since they were found.
    pub fn in_text(&self, text: &LineList) -> impl Iterator<Item = (ByteOffset, Token)> {
        let end = (text.end() - self.rest).max(self.start);
        let (prefix, suffix) = match self.changes.is_empty() {
            true => (0, 0),
            false => self.text.common_ends(&text.slice(self.start..end)),
        };
        let changed = self.start + prefix;
        let old_end = self.start + self.text.len() - suffix;
        // New text takes the colour on its left, but not that of the line above.
        let unmoved = changed + usize::from(text.is_line_start(changed));
        self.changes.iter().map(move |&(at, token)| {
            (if at < unmoved { at } else { end - suffix + (at - old_end) }, token)
        })
    }
}

/// What tells one order from another.
#[derive(PartialEq)]
struct Asked {
    text: (DocumentId, u64, usize),
    stretches: Vec<Range<LineNo>>,
    path: Option<PathBuf>,
    language: Option<&'static str>,
}

type Answers = Receiver<(PaneId, Colours)>;

#[derive(Default)]
pub struct Highlighter {
    /// The thread starts with the first file that may have a language, so plain text pays nothing.
    thread: Option<(Sender<ColouringRequest>, Answers)>,
    panes: Vec<(PaneId, Asked, Colours)>,
}

impl Highlighter {
    pub fn colours(&self, pane: PaneId) -> Option<&Colours> {
        self.panes.iter().find(|(known, ..)| *known == pane).map(|(.., colours)| colours)
    }

    pub(super) fn keep_only(&mut self, is_wanted: impl Fn(PaneId) -> bool) {
        self.panes.retain(|&(pane, ..)| is_wanted(pane));
    }

    /// `version` is the document that the order's text is from, and its revision.
    pub(super) fn request(
        &mut self,
        order: ColouringRequest,
        version: (DocumentId, u64),
        wake: &Waker,
    ) {
        let pane = order.pane;
        let known = self.panes.iter().position(|(known, ..)| *known == pane);
        let known = known.map(|index| self.panes.swap_remove(index));
        if order.language.is_none() && !may_have_language(order.path.as_deref(), &order.text) {
            return;
        }
        let asked = Asked {
            text: (version.0, version.1, order.text.len()),
            stretches: order.stretches.clone(),
            path: order.path.clone(),
            language: order.language,
        };
        if known.as_ref().is_none_or(|(_, old, _)| *old != asked) {
            self.thread = self.thread.take().or_else(|| start_thread(wake.clone()));
            self.thread.as_ref().map(|(orders, _)| orders.send(order));
        }
        self.panes.push((pane, asked, known.map(|(.., colours)| colours).unwrap_or_default()));
    }

    /// Returns whether colours have arrived.
    pub(super) fn poll(&mut self) -> bool {
        let arrived = self.thread.iter().flat_map(|(_, results)| results.try_iter());
        let store = |(pane, new): (PaneId, Colours)| {
            self.panes
                .iter_mut()
                .find(|(known, ..)| *known == pane)
                .map(|(.., colours)| *colours = new)
        };
        arrived.filter_map(store).count() > 0
    }
}

fn start_thread(wake: Waker) -> Option<(Sender<ColouringRequest>, Answers)> {
    let (sender, orders) = mpsc::channel();
    let (tell, answers) = mpsc::channel();
    let deliver = move |order: ColouringRequest, language, changes| {
        tell.send((order.pane, Colours::new(order, language, changes))).map_or((), |()| wake())
    };
    let thread = std::thread::Builder::new().name("syntax".into());
    thread.spawn(move || serve(&orders, deliver)).ok().map(|_| (sender, answers))
}
