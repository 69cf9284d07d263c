//! Finding and replacing.
//!
//! The matcher needs its text in one slice, so the file is searched a window at a time. Unedited
//! text lies end to end in the store and is not copied. Windows overlap by the pattern's reach.

use super::block::Rows;
use super::pattern::Reach;
use super::{Document, Pattern, Template};
use crate::base::{Error, Progress, Result, memory};
use crate::text::{Block, ByteOffset, Region};
use regex_automata::Input;
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;

const WINDOW: usize = 256 << 10;
/// Enough on either side of a window to tell a line's or a word's edge.
const CONTEXT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// Where matches must lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    Bytes(Range<ByteOffset>),
    /// Each within one row.
    Block(Block),
}

impl Scope {
    pub const EVERYWHERE: Self = Self::Bytes(ByteOffset(0)..ByteOffset(usize::MAX));
}

struct Found<'a> {
    range: Range<ByteOffset>,
    /// The search that found it, ready to be run again for its groups.
    input: Input<'a>,
}

/// One pass over the text, window by window or row by row.
struct Scan<'a, Visit> {
    document: &'a Document,
    pattern: &'a Pattern,
    visit: Visit,
    last_end: Option<ByteOffset>,
    stopped: bool,
}

impl<Visit: FnMut(Found) -> ControlFlow<()>> Scan<'_, Visit> {
    /// Visits the matches in `searched` that start before `starts_before`. `haystack` is at `base`.
    fn slice(
        &mut self,
        haystack: &[u8],
        base: ByteOffset,
        searched: Range<ByteOffset>,
        starts_before: ByteOffset,
    ) {
        let input = Input::new(haystack).span(searched.start - base..searched.end - base);
        for found in self.pattern.regex.find_iter(input.clone()) {
            let range = base + found.start()..base + found.end();
            if range.start >= starts_before {
                return;
            }
            if found.is_empty()
                && (self.last_end == Some(range.start)
                    || !self.is_boundary(haystack, found.start(), range.start))
            {
                continue;
            }
            self.last_end = Some(range.end);
            if (self.visit)(Found { range, input: input.clone().span(found.range()) }).is_break() {
                self.stopped = true;
                return;
            }
        }
    }

    /// An empty match may not lie inside a character or a CRLF, or on the end row.
    fn is_boundary(&self, haystack: &[u8], index: usize, offset: ByteOffset) -> bool {
        match haystack.get(index) {
            Some(b'\n') => index == 0 || haystack[index - 1] != b'\r',
            Some(byte) => byte & 0xc0 != 0x80,
            None => offset < self.document.text().end() || self.document.text().is_unterminated(),
        }
    }

    fn windows(
        &mut self,
        starts: Range<ByteOffset>,
        limit: ByteOffset,
        progress: &Progress,
    ) -> Result {
        let text = self.document.text();
        let mut at = starts.start;
        while at < starts.end && at <= limit && !self.stopped {
            progress.report(at - starts.start, starts.end - starts.start)?;
            let stop = starts.end.min(at + WINDOW);
            let (stop, end) = match self.pattern.reach {
                Reach::Bytes(len) => (stop, stop + len),
                Reach::Newlines(count) => {
                    let next_line = text.line_at(stop) + 1;
                    (
                        stop.max(text.line_start(next_line).min(starts.end)),
                        text.line_start(next_line + count),
                    )
                }
                Reach::Unbounded => (starts.end, limit),
            };
            let (base, end) = (at - CONTEXT, end.min(limit).max(at));
            if text.runs(base..end + CONTEXT).pieces().nth(1).is_some() {
                memory::ensure_room(end - at, "Searching across lines")?;
            }
            self.slice(&text.bytes(base..end + CONTEXT), base, at..end, stop);
            at = stop.max(self.last_end.unwrap_or(stop));
        }
        Ok(())
    }

    fn rows(&mut self, block: &Block, starts: Range<ByteOffset>, progress: &Progress) -> Result {
        let text = self.document.text();
        let lines = block.lines.start.max(text.line_at(starts.start))
            ..block.lines.end.min(text.line_at(starts.end) + 1);
        let outcome = self.document.each_row(
            &Rows::of_block(&Block { lines, ..block.clone() }),
            progress,
            |_, line, division| {
                let searched = division.inner.start.max(starts.start)..division.inner.end;
                if searched.start <= searched.end {
                    let around = (searched.start - CONTEXT).max(line.start)
                        ..(searched.end + CONTEXT).min(line.content_end);
                    self.slice(&line.bytes(around.clone()), around.start, searched, starts.end);
                }
                if self.stopped { Err(Error::Cancelled) } else { Ok(()) }
            },
        );
        if self.stopped { Ok(()) } else { outcome }
    }
}

impl Document {
    pub fn scope_of(&self, region: Region) -> Scope {
        region.block().map_or_else(|| Scope::Bytes(self.bytes_of(region)), Scope::Block)
    }

    /// Visits in order the matches within `scope` that start in `starts`.
    fn scan(
        &self,
        pattern: &Pattern,
        scope: &Scope,
        starts: Range<ByteOffset>,
        progress: &Progress,
        visit: impl FnMut(Found) -> ControlFlow<()>,
    ) -> Result {
        let mut scan = Scan { document: self, pattern, visit, last_end: None, stopped: false };
        match scope {
            Scope::Block(block) => scan.rows(block, starts, progress),
            Scope::Bytes(bytes) => {
                let limit = bytes.end.min(self.text().end());
                // An empty match at the very end counts, unless that is the start of another line.
                let end = limit + usize::from(!self.text().is_line_start(limit));
                scan.windows(starts.start.max(bytes.start)..starts.end.min(end), limit, progress)
            }
        }
    }

    /// The first match that starts at or after `from`, or the last that starts before it. If there
    /// is none and `wraps`, the search goes on from the other end, and says so.
    pub fn find_around(
        &self,
        pattern: &Pattern,
        scope: &Scope,
        from: ByteOffset,
        direction: Direction,
        wraps: bool,
        progress: &Progress,
    ) -> Result<Option<(Range<ByteOffset>, bool)>> {
        let (before, after) = (ByteOffset(0)..from, from..self.text().end() + 1);
        let parts = if direction == Direction::Forward { [after, before] } else { [before, after] };
        for (starts, wrapped) in parts.into_iter().zip([false, true]).take(1 + usize::from(wraps)) {
            if let Some(found) = self.find(pattern, scope, starts, direction, progress)? {
                return Ok(Some((found, wrapped)));
            }
        }
        Ok(None)
    }

    /// The first or the last of the matches that start in `starts`.
    fn find(
        &self,
        pattern: &Pattern,
        scope: &Scope,
        starts: Range<ByteOffset>,
        direction: Direction,
        progress: &Progress,
    ) -> Result<Option<Range<ByteOffset>>> {
        let (mut best, mut end) = (None, starts.end);
        // The matcher only runs forward, so going backward takes ever larger bites from the end.
        let mut bite = if direction == Direction::Forward { usize::MAX } else { WINDOW };
        while best.is_none() && end > starts.start {
            let start = self.text().line_start(self.text().line_at(end - bite)).max(starts.start);
            self.scan(pattern, scope, start..end, progress, |found| {
                best = Some(found.range);
                if direction == Direction::Forward { Break(()) } else { Continue(()) }
            })?;
            (end, bite) = (start, bite.saturating_mul(2));
        }
        Ok(best)
    }

    /// How many matches there are, and how many of them start at or before `offset`.
    pub fn count_matches(
        &self,
        pattern: &Pattern,
        scope: &Scope,
        offset: ByteOffset,
        progress: &Progress,
    ) -> Result<(usize, usize)> {
        let (mut total, mut up_to) = (0, 0);
        self.scan(pattern, scope, ByteOffset(0)..ByteOffset(usize::MAX), progress, |found| {
            total += 1;
            up_to += usize::from(found.range.start <= offset);
            Continue(())
        })?;
        Ok((total, up_to))
    }

    /// The matches that lie within a short range, to highlight them.
    pub fn matches_within(
        &self,
        pattern: &Pattern,
        scope: &Scope,
        range: Range<ByteOffset>,
    ) -> Vec<Range<ByteOffset>> {
        let scope = match scope {
            Scope::Bytes(bytes) => &Scope::Bytes(bytes.start..bytes.end.min(range.end)),
            block => block,
        };
        let mut matches = Vec::new();
        let scanned = self.scan(pattern, scope, range, &Progress::default(), |found| {
            matches.push(found.range);
            Continue(())
        });
        scanned.map_or(Vec::new(), |()| matches)
    }

    /// Replaces the matches that start in `starts`, as one entry. Returns how many there were.
    pub fn replace(
        &mut self,
        pattern: &Pattern,
        template: &Template,
        scope: &Scope,
        starts: Range<ByteOffset>,
        progress: &Progress,
    ) -> Result<usize> {
        let template = template.map_text(|text| self.conformed(text));
        let (mut groups, uses_groups, mut count) =
            (pattern.regex.create_captures(), template.uses_groups(), 0usize);
        self.rewrite("replace", |document, rewriter| {
            let mut room = Ok(());
            document.scan(pattern, scope, starts, progress, |found| {
                if uses_groups {
                    pattern.regex.search_captures(&found.input, &mut groups);
                }
                template.expand(found.input.haystack(), &groups, rewriter.replace(found.range));
                count += 1;
                if count.is_multiple_of(1 << 20) {
                    room = memory::ensure_room(64 << 20, "Replacing more matches");
                }
                if room.is_ok() { Continue(()) } else { Break(()) }
            })?;
            room
        })?;
        Ok(count)
    }
}
