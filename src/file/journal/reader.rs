//! Reading a journal back, as far as it is sound.

use super::fingerprint::Fingerprint;
use super::record::{Header, JournalRecord, MAGIC, PREAMBLE_LEN, Piece, VERSION};
use super::trail::spelled_out;
use crate::base::overflow::Gathered;
use crate::base::{Result, fail, memory};
use crate::history::{Context, Entry, History, Side, StepId, Timestamp};
use crate::text::store::spelling::{self, Spelling};
use crate::text::{Builder, ByteOffset, Edit, Encoding, LineList, Tabs};
use std::ffi::OsString;
use std::fs::File;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

/// A journal whose header is sound.
pub struct Contents {
    bytes: Gathered,
    pub(super) header: Header,
}

pub struct Restored {
    pub history: History,
    /// The cursor and the format that go with the current state.
    pub side: Option<Side>,
    /// Something followed the last sound record.
    pub was_damaged: bool,
    pub was_unsaved: bool,
    pub was_private: bool,
}

/// `None` if there is no such file.
pub(super) fn read_bytes(path: &Path) -> Result<Option<Gathered>> {
    let mut file = match File::open(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(None),
        file => file?,
    };
    let len = file.metadata()?.len() as usize;
    Gathered::new(len, |output| Ok(std::io::copy(&mut file, output).map(drop)?)).map(Some)
}

/// Whether a sound record follows one that is not. A kill only ever tears the last.
pub(super) fn has_damaged_middle(journal: &[u8]) -> bool {
    /// Each step has a record that is shorter, and the limit keeps the search linear.
    const LONGEST_SOUGHT: usize = 4 << 10;
    let mut rest = journal.get(PREAMBLE_LEN..).unwrap_or_default();
    while journal.starts_with(MAGIC)
        && let Some((_, later)) = JournalRecord::read(rest)
    {
        rest = later;
    }
    (0..rest.len())
        .any(|at| JournalRecord::read(&rest[at..rest.len().min(at + LONGEST_SOUGHT)]).is_some())
}

impl Contents {
    /// `None` if there is no journal or nothing can be made of it. One of a later version is an error.
    pub fn read(path: &Path) -> Result<Option<Self>> {
        read_bytes(path)?.map_or(Ok(None), Self::of)
    }

    #[cfg(test)]
    pub(super) fn parse(bytes: Vec<u8>) -> Result<Option<Self>> {
        Self::of(Gathered::InMemory(bytes.into()))
    }

    /// Replaying needs little memory, but an outline copies the journal's text.
    pub(super) fn ensure_room_for_outline(&self) -> Result {
        memory::ensure_room(self.bytes.len().saturating_mul(3), "its journal")
    }

    fn of(bytes: Gathered) -> Result<Option<Self>> {
        let Some((&version, records)) = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first)
        else {
            return Ok(None);
        };
        if version > VERSION {
            fail!(
                "its journal has format version {version}, and this remins reads only up to {VERSION}"
            );
        }
        let Some((JournalRecord::Header(header), _)) = JournalRecord::read(records) else {
            return Ok(None);
        };
        Ok(Some(Self { bytes, header }))
    }

    /// The sound records, each with the offset of its end.
    pub(super) fn records(&self) -> impl Iterator<Item = (JournalRecord<'_>, usize)> {
        let mut rest = &self.bytes[PREAMBLE_LEN..];
        std::iter::from_fn(move || {
            let record;
            (record, rest) = JournalRecord::read(rest)?;
            Some((record, self.bytes.len() - rest.len()))
        })
    }

    /// The file that it was written for, unless that had no name.
    pub fn path(&self) -> Option<PathBuf> {
        let path = &self.header.path;
        (!path.is_empty()).then(|| OsString::from_vec(path.clone()).into())
    }

    pub fn base_len(&self) -> usize {
        self.header.base.len
    }

    /// The start of `text` that the journal was written against, if `text` still starts with that.
    pub fn base_in(&self, text: &LineList) -> Option<LineList> {
        let start = text.slice(ByteOffset(0)..ByteOffset(self.header.base.len));
        (start.len() == self.header.base.len && Fingerprint::of(&start) == self.header.base)
            .then_some(start)
    }

    pub(super) fn is_private(&self) -> bool {
        matches!(self.records().nth(1), Some((JournalRecord::Private, _)))
    }

    pub fn has_unsaved_work(&self) -> bool {
        let mut at = StepId(0);
        let mut saved = None;
        let mut has_pending = false;
        for (record, _) in self.records() {
            match record {
                JournalRecord::Entry { .. }
                | JournalRecord::Repeat { .. }
                | JournalRecord::Continue { .. } => has_pending = true,
                JournalRecord::DiscardPending => has_pending = false,
                JournalRecord::Origin(id, _)
                | JournalRecord::Commit(id, _)
                | JournalRecord::Travel(id)
                | JournalRecord::Become(id, _) => (at, has_pending) = (id, false),
                JournalRecord::Saved(is_base) => saved = Some(is_base.then_some(at)),
                _ => {}
            }
        }
        saved.is_some_and(|saved| has_pending || saved != Some(at))
    }

    /// The length without the unsaved work. `None` if no history would be left.
    pub(super) fn saved_len(&self) -> Option<usize> {
        let mut has_steps = false;
        self.records().find_map(|(record, end)| {
            has_steps |= matches!(record, JournalRecord::Commit(..));
            matches!(record, JournalRecord::Saved(true) if has_steps).then_some(end)
        })
    }

    /// Replays the journal on [its base](Self::base_in). `None` if it breaks off before
    /// reaching the saved state, since what came before is older than the file.
    pub fn restore(&self, base: &LineList, tabs: &Tabs) -> Option<Restored> {
        let mut replay = Replay {
            base,
            tabs,
            context: None,
            own_text: LineList::new(),
            history: History::new(LineList::new()),
            ids: Default::default(),
            reached_saved: false,
        };
        let sound_len = spelled_out(self.records())
            .map_while(|(record, end)| replay.take(record).map(|()| end))
            .last()?;
        let Replay { mut history, reached_saved, .. } = replay;
        history.end_step();
        let side = history
            .steps()
            .entries(history.current())
            .next_back()
            .and_then(|entry| Some(entry.context.as_ref()?.after));
        let side = side.map(|side| {
            if history.is_modified() { side } else { Side { format: self.header.format, ..side } }
        });
        reached_saved.then_some(Restored {
            history,
            side,
            was_damaged: sound_len < self.bytes.len(),
            was_unsaved: self.has_unsaved_work(),
            was_private: self.is_private(),
        })
    }
}

struct Replay<'a> {
    base: &'a LineList,
    tabs: &'a Tabs,
    /// It belongs to the next entry.
    context: Option<Box<Context>>,
    own_text: LineList,
    history: History,
    /// From the journal's step numbers to the new history's.
    ids: foldhash::HashMap<StepId, StepId>,
    reached_saved: bool,
}

impl Replay<'_> {
    /// `None` if the record makes no sense here.
    fn take(&mut self, record: JournalRecord) -> Option<()> {
        match record {
            JournalRecord::Header(_)
            | JournalRecord::Quote { .. }
            | JournalRecord::Private
            | JournalRecord::Unknown => {}
            JournalRecord::Continue { .. } => return None,
            JournalRecord::Text(bytes) => self.own_text.append(&bytes.into()),
            JournalRecord::Origin(id, pieces) => {
                self.history = History::new(self.span(pieces)?);
                self.ids.insert(id, self.history.current());
            }
            JournalRecord::Context(context) => self.context = Some(context),
            JournalRecord::Carets(carets) => self.context.as_mut()?.carets = Some(carets),
            JournalRecord::Repeat { at, edits, inserted, kind } => {
                let text = self.history.text();
                let inserted = self.span(inserted)?;
                let mut rewriter = kind.rewriter(text);
                for Edit { old, .. } in edits.edits() {
                    rewriter.replace(at + old.start..at + old.end).push_list(&inserted);
                }
                let made = rewriter.finish().filter(|it| it.range.end <= text.end())?;
                let context = Context { edits: Some(edits), ..*self.context.take()? };
                let entry = Entry::new(text, made.range, made.inserted, kind);
                self.history.record(Entry { context: Some(context.into()), ..entry });
            }
            JournalRecord::Entry { at, removed, inserted, kind, old_context } => {
                let text = self.history.text();
                let mut entry = Entry::new(text, at..at + removed, self.span(inserted)?, kind);
                let upgraded = old_context.map(|old| old.upgraded(&entry, text, self.tabs).into());
                entry.context = self.context.take().or(upgraded);
                (entry.at == at && entry.removed.len() == removed)
                    .then(|| self.history.record(entry))?;
            }
            JournalRecord::Commit(id, time) => self.commit(id, time),
            JournalRecord::DiscardPending => self.history.discard_pending(),
            JournalRecord::Travel(id) => drop(self.history.go_to(*self.ids.get(&id)?)),
            JournalRecord::Become(id, pieces) => {
                let text = self.span(pieces)?;
                self.history.replace(self.history.text().all(), text);
                self.commit(id, Timestamp::now());
            }
            JournalRecord::Saved(is_base) => {
                self.reached_saved = !is_base || self.history.text().len() == self.base.len();
                self.history.set_saved(is_base.then_some(self.history.current()));
            }
        }
        Some(())
    }

    fn commit(&mut self, id: StepId, time: Timestamp) {
        self.history.end_step_at(time);
        self.ids.insert(id, self.history.current());
    }

    fn span(&self, pieces: Vec<Piece>) -> Option<LineList> {
        let part = |source: &LineList, start, len| {
            Some(source.slice(ByteOffset(start)..ByteOffset(start) + len))
                .filter(|part| part.len() == len)
        };
        let mut span = Builder::default();
        for piece in pieces {
            match piece {
                Piece::Base { start, len } => span.push_list(&part(self.base, start, len)?),
                Piece::Journal { start, len } => span.push_list(&part(&self.own_text, start, len)?),
                Piece::Spelled(spelled) => {
                    let encoding = Encoding::named(&spelled.encoding)?;
                    span.push_text(spelling::spelled(
                        &spelled.decoded,
                        Spelling { encoding, on_disk: spelled.on_disk },
                    ));
                }
            }
        }
        Some(span.finish())
    }
}
