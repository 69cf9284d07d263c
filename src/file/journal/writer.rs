//! Writing a history, and then what happens to it.

use super::record::{Fingerprint, Header, MAGIC, Piece, Record, Spelled, VERSION};
use super::sources::{Home, Source, Sources};
use crate::base::{Result, fail};
use crate::file::paths;
use crate::file::save::Draft;
use crate::history::{Entry, Event, History, StepId};
use crate::text::{Format, LineList, spelling};
use std::fs::File;
use std::io::{BufWriter, Write};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

const LONGEST_TEXT_RECORD: usize = 1 << 20;

/// All that a journal starts from.
#[derive(Clone)]
pub struct Baseline {
    pub path: Option<PathBuf>,
    pub history: History,
    /// The text on disk, and how it is written there.
    pub base: LineList,
    pub format: Format,
}

pub struct Writer {
    output: BufWriter<File>,
    sources: Sources,
    /// The length of the journal's own text, and the end of it that is not in a record yet.
    text_len: usize,
    unwritten_text: Vec<u8>,
    written_steps: foldhash::HashSet<StepId>,
    /// How many more bytes the saved history may take. Unsaved work has no limit.
    allowance: Option<usize>,
    is_over_allowance: bool,
}

impl Writer {
    /// Replaces the journal at `path`, leaving out the oldest steps until the saved history fits.
    pub fn create(path: &Path, baseline: &Baseline, allowance: usize) -> Result<Self> {
        let (history, steps) = (&baseline.history, baseline.history.steps());
        let saved = history.saved().filter(|&saved| steps.is_reachable(saved));
        let origins: Vec<StepId> = steps.ancestry(saved.unwrap_or(steps.origin())).collect();
        let header = Header {
            path: baseline
                .path
                .as_ref()
                .map_or(Vec::new(), |path| paths::canonical(path).as_os_str().as_bytes().to_vec()),
            base: Fingerprint::of(&baseline.base),
            format: baseline.format,
        };
        paths::make_private_parent(path)?;
        let mut kept = origins.len() - 1;
        loop {
            let draft = Draft::beside(path, 0o600)?;
            let mut writer = Self::new(draft.file.try_clone()?, &header, &baseline.base)?;
            writer.allowance = (kept > 0).then_some(allowance);
            match writer.write_history(history, origins[kept], saved) {
                Err(_) if writer.is_over_allowance => kept /= 2,
                written => {
                    written?;
                    draft.publish(path)?;
                    return Ok(writer);
                }
            }
        }
    }

    fn new(file: File, header: &Header, base: &LineList) -> Result<Self> {
        let (mut sources, mut start) = (Sources::default(), 0);
        for piece in base.pieces() {
            sources.learn(piece.address(), Source { home: Home::Base, start, len: piece.len() });
            start += piece.len();
        }
        let mut output = BufWriter::new(file);
        output.write_all(MAGIC)?;
        output.write_all(&[VERSION])?;
        Record::Header(header.clone()).write(&mut output)?;
        Ok(Self {
            output,
            sources,
            text_len: 0,
            unwritten_text: Vec::new(),
            written_steps: Default::default(),
            allowance: None,
            is_over_allowance: false,
        })
    }

    fn write_history(
        &mut self,
        history: &History,
        origin: StepId,
        saved: Option<StepId>,
    ) -> Result {
        let steps = history.steps();
        let pieces = self.pieces(&steps.text_at(origin))?;
        self.write(&Record::Origin(origin, pieces))?;
        self.written_steps.insert(origin);

        let mut at = origin;
        let saved_index = steps.index_of(saved.unwrap_or(origin));
        self.write_steps(history, steps.index_of(origin) + 1..saved_index + 1, &mut at)?;
        self.allowance = None;
        self.write(&Record::Saved(saved.is_some()))?;
        self.write_steps(history, saved_index + 1..steps.count() + 1, &mut at)?;
        if at != history.current() {
            self.write_travel(history.current(), &steps.text_at(history.current()))?;
        }
        steps.pending().try_for_each(|entry| self.write_entry(entry))?;
        Ok(self.output.flush()?)
    }

    fn write_steps(
        &mut self,
        history: &History,
        indices: std::ops::Range<usize>,
        at: &mut StepId,
    ) -> Result {
        let steps = history.steps();
        for id in indices.map(|index| steps.nth(index)) {
            let Some(parent) =
                steps.parent(id).filter(|parent| self.written_steps.contains(parent))
            else {
                continue;
            };
            if parent != std::mem::replace(at, id) {
                self.write(&Record::Travel(parent))?;
            }
            steps.entries(id).try_for_each(|entry| self.write_entry(entry))?;
            self.write(&Record::Commit(id, steps.time(id)))?;
            self.written_steps.insert(id);
        }
        Ok(())
    }

    pub fn append(&mut self, events: &[Event]) -> Result {
        for event in events {
            match event {
                Event::Recorded(entry) => self.write_entry(entry)?,
                Event::Committed(id, time) => {
                    self.write(&Record::Commit(*id, *time))?;
                    self.written_steps.insert(*id);
                }
                Event::DiscardedPending => self.write(&Record::DiscardPending)?,
                Event::Travelled(id, text) => self.write_travel(*id, text)?,
            }
        }
        Ok(self.output.flush()?)
    }

    pub fn sync(&mut self) -> Result {
        Ok(self.output.get_ref().sync_data()?)
    }

    fn write_travel(&mut self, id: StepId, text: &LineList) -> Result {
        let record = if self.written_steps.insert(id) {
            Record::Become(id, self.pieces(text)?)
        } else {
            Record::Travel(id)
        };
        self.write(&record)
    }

    /// REM is only a length: whoever replays the entry has that text in front of them.
    fn write_entry(&mut self, entry: &Entry) -> Result {
        let inserted = self.pieces(&entry.inserted)?;
        self.write(&Record::Entry {
            at: entry.at,
            removed: entry.removed.len(),
            inserted,
            kind: entry.kind,
            context: entry.context.clone(),
        })
    }

    /// Describes a span, first writing those of its bytes that are nowhere on disk.
    fn pieces(&mut self, span: &LineList) -> Result<Vec<Piece>> {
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
                let Source { home, start, len } =
                    match self.sources.find(address..text.address() + text.len()) {
                        Ok(source) => source,
                        Err(len) => self.add_text(address, &text.bytes()[done..done + len])?,
                    };
                pieces.push(if home == Home::Base {
                    Piece::Base { start, len }
                } else {
                    Piece::Journal { start, len }
                });
                done += len;
            }
        }
        self.write_text()?;
        Ok(pieces)
    }

    fn add_text(&mut self, address: usize, bytes: &[u8]) -> Result<Source> {
        self.spend(bytes.len())?;
        let source = Source { home: Home::Journal, start: self.text_len, len: bytes.len() };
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
            Record::Text(&self.unwritten_text).write(&mut self.output)?;
            self.unwritten_text.clear();
        }
        Ok(())
    }

    fn write(&mut self, record: &Record) -> Result {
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
