//! Writing a history, and then what happens to it.

use super::Baseline;
use super::base_index::{BaseIndex, Stretch};
use super::fingerprint::Fingerprint;
use super::quotes::Quotes;
use super::record::{Header, JournalRecord, Piece, Spelled, write_preamble};
use super::sources::{Home, PlaceOnDisk, Sources};
use super::trail::Trail;
use crate::base::{Result, fail, memory};
use crate::file::draft::Draft;
use crate::file::paths;
use crate::history::{Entry, Event, History, Kind, StepId, Timestamp};
use crate::text::store::spelling;
use crate::text::{ByteOffset, Edits, LineList};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;

const LONGEST_TEXT_RECORD: usize = 1 << 20;

/// Where a span's new bytes are from. What is typed is written as text even if a private base holds it,
/// since only text can be shown if the base is lost.
#[derive(Clone, Copy, PartialEq)]
enum Provenance {
    Typed,
    /// Pasted or rewritten, and so perhaps a copy of the base's.
    Other,
}

pub struct Writer {
    output: BufWriter<File>,
    sources: Sources,
    /// `None` for a private file, none of whose old text may be copied.
    quotes: Option<Quotes>,
    /// Only for a private file.
    base_index: Option<BaseIndex>,
    is_urgent: bool,
    /// The length of the journal's own text, and the end of it that is not in a record yet.
    text_len: usize,
    unwritten_text: Vec<u8>,
    written_steps: foldhash::HashSet<StepId>,
    trail: Trail,
    /// How many more bytes the saved history may take. Unsaved work has no limit.
    allowance: Option<usize>,
    is_over_allowance: bool,
}

impl Writer {
    /// Replaces the journal at `path`, leaving out the oldest steps until the saved history fits.
    pub fn create(path: &Path, baseline: &Baseline) -> Result<Self> {
        let history = &baseline.history;
        let steps = baseline.history.steps();
        let saved = history.saved().filter(|&saved| steps.is_reachable(saved));
        let expiry = Timestamp::ago(baseline.limits.age);
        // The states that the journal could start from, newest first.
        let origins: Vec<StepId> = steps.ancestry(saved.unwrap_or(steps.origin())).collect();
        let is_kept = |id: &&StepId| !baseline.is_private && steps.time(**id) > expiry;
        let mut kept = origins[..origins.len() - 1].iter().take_while(is_kept).count();

        let canonical = baseline.path.as_deref().map(paths::canonical).unwrap_or_default();
        let header = Header {
            path: canonical.as_os_str().as_bytes().to_vec(),
            base: Fingerprint::of(&baseline.base),
            format: baseline.format,
        };
        loop {
            let draft = Draft::beside(path, 0o600)?;
            let mut writer = Self::new(draft.file.try_clone()?, &header, baseline)?;
            writer.allowance = (kept > 0).then_some(baseline.limits.bytes);
            match writer.write_history(baseline, origins[kept], saved, expiry) {
                Err(_) if writer.is_over_allowance => kept /= 2,
                written => {
                    written?;
                    writer.quote_difference(&baseline.base, history.text())?;
                    writer.output.flush()?;
                    match baseline.is_urgent {
                        true => draft.publish_unsynced(path)?,
                        false => drop(draft.publish(path)?),
                    }
                    return Ok(writer);
                }
            }
        }
    }

    fn new(file: File, header: &Header, baseline: &Baseline) -> Result<Self> {
        let mut sources = Sources::default();
        let mut start = 0;
        for piece in baseline.base.pieces() {
            sources
                .learn(piece.address(), PlaceOnDisk { home: Home::Base, start, len: piece.len() });
            start += piece.len();
        }
        let mut output = BufWriter::new(file);
        write_preamble(&mut output)?;
        JournalRecord::Header(header.clone()).write(&mut output)?;
        if baseline.is_private {
            JournalRecord::Private.write(&mut output)?;
        }
        Ok(Self {
            output,
            sources,
            quotes: (!baseline.is_private).then(|| Quotes::of(baseline.base.clone())),
            base_index: baseline.is_private.then(|| BaseIndex::of(&baseline.base)),
            is_urgent: baseline.is_urgent,
            text_len: 0,
            unwritten_text: Vec::new(),
            written_steps: Default::default(),
            trail: Trail::default(),
            allowance: None,
            is_over_allowance: false,
        })
    }

    fn write_history(
        &mut self,
        baseline: &Baseline,
        origin: StepId,
        saved: Option<StepId>,
        expiry: Timestamp,
    ) -> Result {
        let history = &baseline.history;
        let steps = baseline.history.steps();
        let pieces = self.pieces(&steps.text_at(origin), Provenance::Other)?;
        self.write(&JournalRecord::Origin(origin, pieces))?;
        self.written_steps.insert(origin);

        // An old step stays only if the text as it is now is built on it.
        let needed: foldhash::HashSet<StepId> =
            steps.ancestry(history.current()).filter(|&id| steps.time(id) <= expiry).collect();
        let kept = |indices: Range<usize>| {
            let is_kept = |id: &StepId| steps.time(*id) > expiry || needed.contains(id);
            indices.map(|index| steps.nth(index)).filter(is_kept)
        };
        let mut at = origin;
        let unsaved = steps.index_of(saved.unwrap_or(origin)) + 1;
        self.write_steps(history, kept(steps.index_of(origin) + 1..unsaved), &mut at)?;
        self.allowance = None;
        self.write(&JournalRecord::Saved(saved.is_some() && baseline.is_saved_base))?;
        self.write_steps(history, kept(unsaved..steps.count() + 1), &mut at)?;
        if at != history.current() {
            self.write_travel(history.current(), &steps.text_at(history.current()))?;
        }
        steps.pending().try_for_each(|entry| self.write_entry(entry))
    }

    /// `at` is the step that a reader has reached.
    fn write_steps(
        &mut self,
        history: &History,
        ids: impl Iterator<Item = StepId>,
        at: &mut StepId,
    ) -> Result {
        let steps = history.steps();
        for id in ids {
            let parent = steps.parent(id).filter(|parent| self.written_steps.contains(parent));
            let Some(parent) = parent else { continue };
            if parent != std::mem::replace(at, id) {
                self.write(&JournalRecord::Travel(parent))?;
            }
            steps.entries(id).try_for_each(|entry| self.write_entry(entry))?;
            self.write(&JournalRecord::Commit(id, steps.time(id)))?;
            self.written_steps.insert(id);
        }
        Ok(())
    }

    /// Adds an event that has turned the text `before` into `after`.
    pub fn append(&mut self, event: &Event, before: &LineList, after: &LineList) -> Result {
        match event {
            Event::Recorded(entry) => {
                // Short stretches between edits have been copied, and so have lost their addresses.
                if entry.edits().is_some() {
                    self.quote_around(before, entry.removed_range())?;
                }
                self.quote_around(after, entry.inserted_range())?;
                self.write_entry(entry)
            }
            Event::Committed(id, time) => {
                self.written_steps.insert(*id);
                self.write(&JournalRecord::Commit(*id, *time))
            }
            Event::DiscardedPending => self.write(&JournalRecord::DiscardPending),
            Event::Travelled(id) => {
                self.quote_difference(before, after)?;
                self.write_travel(*id, after)
            }
        }
    }

    /// Makes what has been appended survive the process. It fails if the file has been deleted.
    pub fn flush(&mut self) -> Result {
        self.output.flush()?;
        if self.output.get_ref().metadata()?.nlink() == 0 {
            fail!("it has been deleted");
        }
        Ok(())
    }

    /// Makes it survive the machine. An urgent journal leaves the waiting to another thread.
    pub fn sync(&mut self) -> Result {
        if self.is_urgent {
            let file = self.output.get_ref().try_clone()?;
            std::thread::Builder::new().name("sync".into()).spawn(move || file.sync_all())?;
            return Ok(());
        }
        Ok(self.output.get_ref().sync_data()?)
    }

    fn quote_difference(&mut self, before: &LineList, after: &LineList) -> Result {
        match before.common_ends(after) {
            (same, _) if same == before.len() && same == after.len() => Ok(()),
            (start, end) => self.quote_around(after, ByteOffset(start)..after.end() - end),
        }
    }

    fn quote_around(&mut self, text: &LineList, changed: Range<ByteOffset>) -> Result {
        let Self { quotes: Some(quotes), sources, output, .. } = self else { return Ok(()) };
        Ok(quotes.write_around(text, changed, sources, output)?)
    }

    fn write_travel(&mut self, id: StepId, text: &LineList) -> Result {
        let record = if self.written_steps.insert(id) {
            JournalRecord::Become(id, self.pieces(text, Provenance::Other)?)
        } else {
            JournalRecord::Travel(id)
        };
        self.write(&record)
    }

    /// REM is only a length: whoever replays the entry has that text in front of them.
    fn write_entry(&mut self, entry: &Entry) -> Result {
        let Entry { at, kind, .. } = *entry;
        let trail = std::mem::replace(&mut self.trail, Trail::of(entry));
        let many = entry.edits().filter(|edits| edits.edits().nth(1).is_some());
        let repeated = many.and_then(|edits| Edits::repeated_text(&entry.inserted, edits));
        // The span of several edits also holds the old text between them.
        let is_typed = kind == Kind::Insert && (many.is_none() || repeated.is_some());
        let provenance = if is_typed { Provenance::Typed } else { Provenance::Other };
        let inserted = self.pieces(repeated.as_ref().unwrap_or(&entry.inserted), provenance)?;
        let mut context = entry.context.clone();
        let edits = context.as_mut().and_then(|it| it.edits.take_if(|_| repeated.is_some()));
        let carets = context.as_mut().and_then(|it| it.carets.take()).map(JournalRecord::Carets);
        let (carets, record) = match edits {
            None => {
                let removed = entry.removed.len();
                (carets, JournalRecord::Entry { at, removed, inserted, kind, old_context: None })
            }
            Some(edits) => match trail.continued_by(entry) {
                Some(removed) => (None, JournalRecord::Continue { removed, inserted, kind }),
                None => (carets, JournalRecord::Repeat { at, edits, inserted, kind }),
            },
        };
        [context.map(JournalRecord::Context), carets, Some(record)]
            .iter()
            .flatten()
            .try_for_each(|it| self.write(it))
    }

    /// Describes a span, first writing those of its bytes that are nowhere on disk.
    fn pieces(&mut self, span: &LineList, provenance: Provenance) -> Result<Vec<Piece>> {
        if let Some(index) = &mut self.base_index
            && provenance == Provenance::Other
        {
            let texts = span.pieces().filter(|&text| spelling::of(text).is_none());
            index.look_up(texts.flat_map(|text| self.sources.unknown_in(text.bytes())))?;
        }
        let mut pieces = Vec::new();
        for text in span.pieces() {
            if let Some(spelling::Spelling { encoding, on_disk }) = spelling::of(text) {
                pieces.push(Piece::Spelled(
                    Spelled {
                        decoded: text.bytes().to_vec(),
                        encoding: encoding.name().into(),
                        on_disk,
                    }
                    .into(),
                ));
                continue;
            }
            let mut done = 0;
            while done < text.len() {
                let address = text.address() + done;
                done += match self.sources.find(address..text.address() + text.len()) {
                    Ok(source) => {
                        pieces.push(source.piece());
                        source.len
                    }
                    Err(len) => {
                        let bytes = &text.bytes()[done..done + len];
                        self.add_unknown(address, bytes, provenance, &mut pieces)?;
                        len
                    }
                };
            }
        }
        self.write_text()?;
        Ok(pieces)
    }

    /// Adds the pieces for bytes whose addresses are on no disk. A private base may hold them all the same.
    fn add_unknown(
        &mut self,
        address: usize,
        bytes: &[u8],
        provenance: Provenance,
        pieces: &mut Vec<Piece>,
    ) -> Result {
        let (Some(index), Provenance::Other) = (&mut self.base_index, provenance) else {
            pieces.push(self.add_text(address, bytes)?.piece());
            return Ok(());
        };
        let parts = index.divide(bytes);
        if pieces.len() + parts.len() > pieces.capacity() {
            memory::ensure_room(3 * size_of_val(&pieces[..]), "keeping its private text out")?;
        }
        for part in parts {
            pieces.push(match part {
                Stretch::Old(place) => Piece::Base { start: place.start, len: place.len() },
                Stretch::New(range) => self.add_text(address + range.start, &bytes[range])?.piece(),
            });
        }
        Ok(())
    }

    fn add_text(&mut self, address: usize, bytes: &[u8]) -> Result<PlaceOnDisk> {
        self.spend(bytes.len())?;
        let source = PlaceOnDisk { home: Home::Journal, start: self.text_len, len: bytes.len() };
        self.sources.learn(address, source);
        self.text_len += bytes.len();
        for part in bytes.chunks(LONGEST_TEXT_RECORD) {
            self.unwritten_text.extend_from_slice(part);
            if self.unwritten_text.len() >= LONGEST_TEXT_RECORD {
                self.write_text()?;
            }
        }
        Ok(source)
    }

    fn write_text(&mut self) -> Result {
        if !self.unwritten_text.is_empty() {
            JournalRecord::Text(&self.unwritten_text).write(&mut self.output)?;
            self.unwritten_text.clear();
        }
        Ok(())
    }

    fn write(&mut self, record: &JournalRecord) -> Result {
        let len = record.write(&mut self.output)?;
        self.spend(len)
    }

    fn spend(&mut self, bytes: usize) -> Result {
        if let Some(allowance) = &mut self.allowance {
            self.is_over_allowance = bytes > *allowance;
            *allowance = allowance.saturating_sub(bytes);
        }
        if self.is_over_allowance {
            fail!("The history is over its size limit");
        }
        Ok(())
    }
}
