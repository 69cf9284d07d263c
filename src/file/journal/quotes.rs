//! Copying into the journal the text that surrounds each change.
//!
//! Replaying a journal needs none of this. But if another program rewrites the file, the base is
//! gone, and only these quotes let the user see their changed [passages](super::passages) whole.

use super::record::JournalRecord;
use super::sources::{Home, PlaceOnDisk, Sources};
use crate::text::{ByteOffset, LineList};
use std::io::{self, Write};
use std::ops::Range;

/// The base is quoted in pages of this size, each at most once.
const PAGE: usize = 1 << 10;
/// How much is quoted on either side of a change.
const CONTEXT: usize = 2 << 10;
/// Of a longer stretch that was moved or pasted, only the two ends are quoted.
const LONGEST_STRETCH: usize = 256 << 10;
const MOST_FOR_ONE_CHANGE: usize = 1 << 20;
/// A key at a million cursors makes millions of pieces, and the journal must keep up with the keys.
const MOST_PIECES: usize = 1 << 15;

pub(super) struct Quotes {
    base: LineList,
    quoted_pages: foldhash::HashSet<usize>,
}

impl Quotes {
    pub fn of(base: LineList) -> Self {
        Self { base, quoted_pages: Default::default() }
    }

    /// Quotes whatever comes from the base in and around the `changed` part of `text`.
    pub fn write_around(
        &mut self,
        text: &LineList,
        changed: Range<ByteOffset>,
        sources: &Sources,
        output: &mut impl Write,
    ) -> io::Result<()> {
        let pieces =
            text.runs(changed.start - CONTEXT..changed.end + CONTEXT).pieces().take(MOST_PIECES);
        let stretches = pieces
            .flat_map(|piece| sources.within(piece.address()..piece.address() + piece.len()))
            .filter(|source| source.home == Home::Base);
        let mut seen = 0;
        for PlaceOnDisk { start, len, .. } in stretches {
            let quoted = if len > LONGEST_STRETCH { 2 * CONTEXT } else { len };
            self.write_pages(start..start + quoted, output)?;
            self.write_pages(start + len - quoted..start + len, output)?;
            seen += quoted;
            if seen > MOST_FOR_ONE_CHANGE {
                break;
            }
        }
        Ok(())
    }

    fn write_pages(&mut self, bytes: Range<usize>, output: &mut impl Write) -> io::Result<()> {
        for page in bytes.start / PAGE..bytes.end.div_ceil(PAGE) {
            if self.quoted_pages.insert(page) {
                let start = ByteOffset(page * PAGE);
                let line = self.base.line_at(start);
                let bytes = self.base.bytes(start..start + PAGE);
                JournalRecord::Quote { start: start.0, line, bytes: &bytes }.write(output)?;
            }
        }
        Ok(())
    }
}
