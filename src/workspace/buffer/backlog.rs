//! The changes that a journal's thread has been handed, and has not written yet.
//!
//! A step that rewrites half a gigabyte takes seconds to journal, and what is typed next cannot be
//! journalled before it. So when the thread is late, a second journal gets an account of what waits:
//!
//! ```text
//! [move column]
//! the words that were typed after it
//! ```
//!
//! It is deleted when the thread has caught up. After a kill, it opens as keys that were waiting do.

use crate::history::{Entry, Event, Kind};
use crate::text::ByteOffset;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::ops::Range;
use std::time::{Duration, Instant};

/// This leaves time to write the account within the half second that the journal promises.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Default)]
pub(super) struct Backlog(VecDeque<HandedEvents>);

/// The events that the thread was handed together.
struct HandedEvents {
    /// They are written once the thread has carried out this many orders.
    order: usize,
    since: Instant,
    notes: Vec<Note>,
}

pub(super) enum Note {
    /// Keys have put `text` in the place of `replaced`. Of several cursors, this is about the first.
    Keys { replaced: Range<ByteOffset>, text: Vec<u8> },
    /// The name of any other change.
    Step(Cow<'static, str>),
}

impl Note {
    pub fn of(event: &Event) -> Option<Self> {
        match event {
            Event::Recorded(entry) if entry.kind.is_keystroke() || entry.kind == Kind::Newline => {
                Some(Self::of_keys(entry))
            }
            Event::Recorded(entry) => Some(Self::Step(entry.context.as_ref()?.action.clone())),
            Event::Travelled(_) => Some(Self::Step("undo or redo".into())),
            Event::Committed(..) | Event::DiscardedPending => None,
        }
    }

    fn of_keys(entry: &Entry) -> Self {
        let (old, new) = match entry.edits().and_then(|edits| edits.edits().next()) {
            Some(first) => (first.old, first.new),
            None => (0..entry.removed.len(), 0..entry.inserted.len()),
        };
        let mut text = entry.inserted.bytes(ByteOffset(new.start)..ByteOffset(new.end)).to_vec();
        // The first key on the end row brings a delimiter with it, which the next key goes before.
        while entry.kind == Kind::Insert && matches!(text.last(), Some(b'\r' | b'\n')) {
            text.pop();
        }
        Self::Keys { replaced: entry.at + old.start..entry.at + old.end, text }
    }
}

impl Backlog {
    pub fn push(&mut self, order: usize, notes: Vec<Note>) {
        if !notes.is_empty() {
            self.0.push_back(HandedEvents { order, since: Instant::now(), notes });
        }
    }

    /// Forgets what the thread has written with its first `orders_done` orders.
    pub fn follow(&mut self, orders_done: usize) {
        while self.0.pop_front_if(|batch| batch.order <= orders_done).is_some() {}
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_late(&self) -> bool {
        self.0.front().is_some_and(|batch| batch.since.elapsed() >= PATIENCE)
    }

    /// Each step gets a line, and so does each stretch of typing.
    pub fn account(&self) -> Vec<u8> {
        let mut account = Vec::new();
        // Where the stretch of typing that the account ends with lies in the document.
        let mut typed = None::<Range<ByteOffset>>;
        for note in self.0.iter().flat_map(|batch| &batch.notes) {
            match (note, &mut typed) {
                (Note::Keys { replaced, text }, Some(typed))
                    if replaced.end == typed.end && replaced.start >= typed.start =>
                {
                    account.truncate(account.len() - (replaced.end - replaced.start));
                    account.extend(text);
                    typed.end = replaced.start + text.len();
                }
                (Note::Keys { replaced, text }, _) => {
                    start_line(&mut account);
                    account.extend(text);
                    typed = Some(replaced.start..replaced.start + text.len());
                }
                (Note::Step(name), _) => {
                    start_line(&mut account);
                    account.extend(format!("[{name}]").bytes());
                    typed = None;
                }
            }
        }
        account
    }
}

fn start_line(account: &mut Vec<u8>) {
    if account.last().is_some_and(|&byte| byte != b'\n') {
        account.push(b'\n');
    }
}
