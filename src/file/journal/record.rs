//! The records of a journal, and their framing.
//!
//! These types and all that they contain are the stored format. Changing one needs a new
//! [`VERSION`], and a reader for the old. A new kind of record goes at the end. It needs a new
//! version only if a reader that passed over it would restore the wrong text.

use super::fingerprint::Fingerprint;
use super::version_1::OldContext;
use crate::history::{Context, Kind, StepId, Timestamp};
use crate::text::{ByteOffset, Carets, EditMap, Format, LineNo};
use serde::{Deserialize, Serialize};
use std::io::{self, Write};
use std::sync::Arc;

pub const MAGIC: &[u8; 15] = b"remins journal\n";
pub const VERSION: u8 = 3;
pub const PREAMBLE_LEN: usize = MAGIC.len() + 1;

#[derive(Clone, Serialize, Deserialize)]
pub enum JournalRecord<'a> {
    Header(Header),
    /// More of the journal's own text, for later pieces to point into.
    Text(&'a [u8]),
    /// The oldest state.
    Origin(StepId, Vec<Piece>),
    Entry {
        at: ByteOffset,
        removed: usize,
        inserted: Vec<Piece>,
        kind: Kind,
        /// Only version 1 has this. A `Context` record has taken its place.
        old_context: Option<Box<OldContext>>,
    },
    Commit(StepId, Timestamp),
    DiscardPending,
    Travel(StepId),
    /// A step to a state whose own history was left out.
    Become(StepId, Vec<Piece>),
    /// All that follows is unsaved work. If true, the state here is the base.
    Saved(bool),
    /// A stretch of the base near a change, and the line that it starts in.
    Quote {
        start: usize,
        line: LineNo,
        bytes: &'a [u8],
    },
    /// The file is a secret, so the journal is to go as soon as it has no unsaved work.
    Private,
    /// What a document needs to know about the entry that follows.
    Context(Box<Context>),
    /// The cursors before and after the entry that follows, if there were several.
    Carets([Carets; 2]),
    /// An entry whose edits all insert the same text.
    Repeat {
        at: ByteOffset,
        edits: Arc<EditMap>,
        inserted: Vec<Piece>,
        kind: Kind,
    },
    /// Short for the `Carets` and the `Repeat` of a key that [goes on](super::trail) from the last.
    Continue {
        /// How many bytes each edit removes before its place, and how many after.
        removed: [usize; 2],
        inserted: Vec<Piece>,
        kind: Kind,
    },
    /// A sound record of a kind that this release does not know.
    #[serde(other)]
    Unknown,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Header {
    /// Empty for an unnamed file.
    pub path: Vec<u8>,
    pub base: Fingerprint,
    pub format: Format,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum Piece {
    Base { start: usize, len: usize },
    Journal { start: usize, len: usize },
    Spelled(Box<Spelled>),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Spelled {
    pub decoded: Vec<u8>,
    pub encoding: String,
    pub on_disk: Vec<u8>,
}

impl Piece {
    pub fn len(&self) -> usize {
        match self {
            Self::Base { len, .. } | Self::Journal { len, .. } => *len,
            Self::Spelled(spelled) => spelled.decoded.len(),
        }
    }
}

/// Writes what comes before the records.
pub fn write_preamble(output: &mut impl Write) -> io::Result<()> {
    output.write_all(MAGIC)?;
    output.write_all(&[VERSION])
}

impl<'a> JournalRecord<'a> {
    /// Writes the length, the checksum and the payload. Returns how many bytes that is.
    pub fn write(&self, output: &mut impl Write) -> io::Result<usize> {
        let payload = postcard::to_stdvec(self).map_err(io::Error::other)?;
        output.write_all(&(payload.len() as u64).to_le_bytes())?;
        output.write_all(&crc32fast::hash(&payload).to_le_bytes())?;
        output.write_all(&payload)?;
        Ok(12 + payload.len())
    }

    /// The record at the front of `bytes` and what follows it. `None` if it is torn or damaged.
    pub fn read(bytes: &'a [u8]) -> Option<(Self, &'a [u8])> {
        let (len, rest) = bytes.split_first_chunk()?;
        let (checksum, rest) = rest.split_first_chunk()?;
        let (payload, rest) = rest.split_at_checked(u64::from_le_bytes(*len).try_into().ok()?)?;
        if crc32fast::hash(payload) != u32::from_le_bytes(*checksum) {
            return None;
        }
        Some((postcard::from_bytes(payload).ok()?, rest))
    }
}
