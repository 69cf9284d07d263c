//! What becomes of a file's text when the file is closed or read again.

use super::Buffer;
use crate::base::{memory, overflow};
use crate::file::{OnDisk, Stamp};
use crate::text::LineList;
use crate::text::store::{Text, paging};
use crate::workspace::environment::Environment;
use std::time::Duration;

const MOST_REMEMBERED: usize = 32;
/// A text that has been cut finer than this has a tree too large to keep.
const BYTES_PER_PIECE: usize = 16 << 10;
/// Time for a loader and a journal to let go of the text, and for the user to leave.
const DELAY: Duration = Duration::from_millis(500);

/// What the files held that were closed last. Their text is in the store for good, so one that is opened
/// again unchanged need not be read.
#[derive(Default)]
pub(in crate::workspace) struct ClosedFiles(Vec<OnDisk>);

impl ClosedFiles {
    pub fn remember(&mut self, buffer: &Buffer) {
        let disk = &buffer.disk;
        let text = &buffer.disk.known.text;
        let is_as_read = buffer.is_whole()
            && disk.conflict.is_none()
            && disk.damage.is_none()
            && disk.chosen_encoding.is_none();
        let is_worth_it = || {
            text.len() >= 4 * BYTES_PER_PIECE
                && text.pieces().nth(text.len() / BYTES_PER_PIECE).is_none()
        };
        if let Some(stamp) = disk.known.stamp
            && is_as_read
            && is_worth_it()
        {
            self.0.retain(|known| !known.stamp.is_some_and(|it| it.is_same_file(stamp)));
            self.0.insert(0, disk.known.clone());
            self.0.truncate(MOST_REMEMBERED);
        }
    }

    pub fn with_stamp(&self, stamp: Stamp) -> Option<&OnDisk> {
        self.0.iter().find(|known| known.stamp == Some(stamp))
    }
}

/// Whether giving up this buffer's text could free much memory.
pub fn is_large(Buffer { document, disk, .. }: &Buffer) -> bool {
    let steps = document.history.steps();
    let texts = [document.text(), &disk.known.text, &steps.text_at(steps.origin())];
    texts.iter().any(|text| text.len() >= paging::LARGE)
}

fn is_secret(buffer: &Buffer, env: &Environment) -> bool {
    buffer.disk.is_private() || env.state.is_read_only()
}

/// Keeps a private file's text off the disk.
pub(in crate::workspace) fn guard(buffer: &Buffer, env: &Environment) {
    if is_secret(buffer, env) {
        overflow::set_has_secrets(true);
        let texts = [buffer.document.text(), &buffer.disk.known.text];
        paging::keep_secret(texts.into_iter().flat_map(LineList::pieces).map(Text::addresses));
    }
}

/// New text may be a copy of a secret for as long as one is open.
pub(in crate::workspace) fn review_secrets(buffers: &[Buffer], env: &Environment) {
    overflow::set_has_secrets(buffers.iter().any(|buffer| is_secret(buffer, env)));
}

/// Has the text that none of these buffers shows moved to disk, on a thread that nobody waits for.
pub fn release(buffers: &[Buffer]) {
    let shown = Vec::from_iter(buffers.iter().map(|buffer| buffer.document.text().clone()));
    let release = move || {
        std::thread::sleep(DELAY);
        paging::release(shown.iter().flat_map(LineList::pieces).map(Text::addresses))
            .unwrap_or_else(|error| log::warn!("text stays in memory: {error}"));
        drop(shown);
        memory::give_back();
    };
    std::thread::Builder::new().name("release".into()).spawn(release).ok();
}
