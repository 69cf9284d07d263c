//! One pass over the text that visits matches in order.
//!
//! An engine needs its text in one slice, so the file is searched a window at a time. Unedited
//! text lies end to end in the store and is not copied. Windows overlap by the pattern's reach.

use super::effort::Effort;
use super::haystack::Haystack;
use super::matcher::{Groups, Matcher, VisitResult};
use super::options::Reach;
use super::pattern::{Engine, Pattern};
use crate::base::{Error, Progress, Result};
use crate::document::target::rows::Rows;
use crate::document::{Document, DocumentView, Ruler};
use crate::table::{Reader, Record};
use crate::text::{Block, ByteOffset, Fields, LineSet, Region};
use std::ops::{ControlFlow, Range};
use std::time::Duration;

/// Where matches must lie.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Scope {
    Bytes(Range<ByteOffset>),
    /// Each within one row.
    Block(Block),
    /// Each within one value, of a record that is shown.
    Fields(Fields, Option<LineSet>),
    /// As another scope, but only in the lines that are shown.
    Shown(Box<Scope>, LineSet),
}

impl Scope {
    pub const EVERYWHERE: Self = Self::Bytes(ByteOffset(0)..ByteOffset(usize::MAX));

    pub(super) fn is_everywhere(&self) -> bool {
        if let Self::Shown(scope, _) = self {
            scope.is_everywhere()
        } else {
            *self == Self::EVERYWHERE
        }
    }

    /// What a pane shows of a region, or of the whole text.
    pub fn of(view: DocumentView, region: Option<Region>) -> Self {
        let scope = match region {
            Some(region) if let Some(fields) = region.fields() => {
                return Self::Fields(fields, view.shown.cloned());
            }
            Some(region) => {
                region.block().map_or_else(|| Self::Bytes(view.bytes_of(region)), Self::Block)
            }
            None => Self::EVERYWHERE,
        };
        match view.shown {
            Some(shown) => Self::Shown(scope.into(), shown.clone()),
            None => scope,
        }
    }
}

pub(super) const WINDOW: usize = 256 << 10;
/// Enough on either side of a window to tell a line's or a word's edge.
const CONTEXT: usize = 4;

pub(super) struct Scan<'a> {
    document: &'a Document,
    matcher: Matcher<'a>,
    /// How far from where matches may start the text is read.
    horizon: usize,
}

impl<'a> Scan<'a> {
    pub fn new(document: &'a Document, pattern: &'a Pattern, progress: &'a Progress) -> Self {
        let text = document.text();
        let matcher =
            Matcher::new(pattern, text.end() + usize::from(text.is_unterminated()), progress);
        Self { document, matcher, horizon: usize::MAX }
    }

    /// Goes on from a match that ended at `last_end`.
    pub fn after(self, last_end: Option<ByteOffset>) -> Self {
        Self { matcher: Matcher { last_end, ..self.matcher }, ..self }
    }

    /// Groups take a second search, so visitors get none unless they ask.
    pub fn with_groups(self, wants_groups: bool) -> Self {
        Self { matcher: Matcher { wants_groups, ..self.matcher }, ..self }
    }

    /// Gives up exactness for a bound on the work.
    pub fn limited(self, horizon: usize, time_limit: Option<Duration>) -> Self {
        let effort = Effort::new(self.matcher.effort.progress, time_limit);
        Self { horizon, matcher: Matcher { effort, ..self.matcher }, ..self }
    }

    /// Visits the matches within `scope` that start in `starts`.
    pub fn run(
        &mut self,
        scope: &Scope,
        starts: Range<ByteOffset>,
        mut visit: impl FnMut(Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> Result {
        let Scope::Shown(scope, shown) = scope else {
            return self.run_unfiltered(scope, starts, &mut visit);
        };
        let text = self.document.text();
        let mut ruler = Ruler::new(self.document);
        // A match that starts in a hidden line must not use up the start of one that is shown.
        if let Scope::Bytes(bytes) = &**scope
            && self.matcher.pattern.lines_spanned() != Some(0)
        {
            let mut flow = ControlFlow::Continue(());
            for lines in shown.stretches(text.line_at(starts.start)..text.line_at(starts.end) + 1) {
                let stretch = ruler.range_of(&lines);
                let scope =
                    Scope::Bytes(stretch.start.max(bytes.start)..stretch.end.min(bytes.end));
                self.run_unfiltered(&scope, starts.clone(), &mut |found, groups| {
                    visit(found, groups).inspect(|&it| flow = it)
                })?;
                if flow.is_break() {
                    break;
                }
            }
            return Ok(());
        }
        self.run_unfiltered(scope, starts, &mut |found: Range<ByteOffset>, groups: &Groups| {
            let lines =
                ruler.line_at(found.start)..ruler.line_at((found.end - 1).max(found.start)) + 1;
            if shown.holds_all(&lines) {
                visit(found, groups)
            } else {
                Ok(ControlFlow::Continue(()))
            }
        })
    }

    fn run_unfiltered(
        &mut self,
        scope: &Scope,
        starts: Range<ByteOffset>,
        mut visit: &mut impl FnMut(Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> Result {
        match scope {
            Scope::Shown(..) => Ok(()),
            Scope::Fields(fields, shown) => {
                self.records(fields, shown.as_ref(), starts.clone(), |scan, record| {
                    for column in fields.columns.start..fields.columns.end.min(record.len()) {
                        let flow =
                            scan.value(record, column, &starts, |found, _, _| visit(found, &[]))?;
                        if flow.is_break() {
                            return Ok(flow);
                        }
                    }
                    Ok(ControlFlow::Continue(()))
                })
            }
            Scope::Block(block) => self.rows(block, starts, &mut visit),
            Scope::Bytes(bytes) => {
                let text = self.document.text();
                let limit = bytes.end.min(text.end());
                // An empty match at the very end counts, unless that is the start of another line.
                let end = limit + usize::from(!text.is_line_start(limit));
                let starts = starts.start.max(bytes.start)..starts.end.min(end);
                self.windows(starts.clone(), limit.min(starts.end + self.horizon), &mut visit)
            }
        }
    }

    fn windows(
        &mut self,
        starts: Range<ByteOffset>,
        limit: ByteOffset,
        visit: &mut impl FnMut(Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> Result {
        let text = self.document.text();
        let mut at = starts.start;
        while at < starts.end && at <= limit {
            self.matcher.effort.progress.report(at - starts.start, starts.end - starts.start)?;
            let stop = starts.end.min(at + WINDOW);
            let (stop, end) = match self.matcher.pattern.reach {
                Reach::Bytes(len) => (stop, stop + len),
                Reach::Newlines(count) => {
                    let next_line = text.line_at(stop) + 1;
                    (
                        stop.max(text.line_start(next_line).min(starts.end)),
                        text.line_start(next_line + count),
                    )
                }
                Reach::Stops { set, count } => {
                    let is_stop = |byte: &u8| byte.is_ascii() && set >> byte & 1 == 1;
                    let goes_on = |_: &&[u8]| !self.matcher.effort.progress.is_cancelled();
                    let bytes =
                        text.runs(stop..limit).chunks().take_while(goes_on).flatten().enumerate();
                    let mut stops =
                        bytes.filter(|(_, byte)| is_stop(byte)).map(|(index, _)| stop + index);
                    let first = stops.next().unwrap_or(limit + 1);
                    (stop.max(first.min(starts.end)), stops.nth(count).unwrap_or(limit))
                }
                Reach::Unbounded => (starts.end, limit),
            };
            self.matcher.effort.progress.check()?;
            let searched = at..end.min(limit).max(at);
            let read = self.whole_characters(self.surroundings(&searched));
            let bytes = text.gathered(read.clone(), self.matcher.effort.progress)?;
            let mut reading = self.matcher.pattern.reading;
            reading.folds_crlf &= text.crlfs() > 0;
            let haystack =
                Haystack::new(bytes[..].into(), read.start, reading, &self.matcher.effort)?;
            if self.matcher.search(&haystack, searched, stop, visit)?.is_break() {
                break;
            }
            at = stop.max(self.matcher.last_end.unwrap_or(stop));
        }
        Ok(())
    }

    fn rows(
        &mut self,
        block: &Block,
        starts: Range<ByteOffset>,
        visit: &mut impl FnMut(Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> Result {
        let document = self.document;
        let mut is_done = false;
        let lines = block.lines.start.max(document.text().line_at(starts.start))
            ..block.lines.end.min(document.text().line_at(starts.end) + 1);
        let rows = Rows::of_block(&Block { lines, ..block.clone() }, None);
        let outcome = rows.each(document, self.matcher.effort.progress, |_, line, division| {
            let searched = division.inner.start.max(starts.start)
                ..division.inner.end.min(starts.end + self.horizon);
            if searched.start <= searched.end {
                let margin = if self.looks_around() { self.horizon } else { CONTEXT };
                let read = (searched.start - margin).max(line.start)
                    ..(searched.end + margin).min(line.content_end);
                let bytes = line.bytes(read.clone());
                let haystack = Haystack::new(
                    bytes,
                    read.start,
                    self.matcher.pattern.reading,
                    &self.matcher.effort,
                )?;
                is_done = self.matcher.search(&haystack, searched, starts.end, visit)?.is_break();
            }
            if is_done { Err(Error::Cancelled) } else { Ok(()) }
        });
        if is_done { Ok(()) } else { outcome }
    }

    /// Visits the marked records in which a match may start.
    pub fn records(
        &mut self,
        fields: &Fields,
        shown: Option<&LineSet>,
        starts: Range<ByteOffset>,
        mut visit: impl FnMut(&mut Self, &Record) -> VisitResult,
    ) -> Result {
        let text = self.document.text();
        let progress = self.matcher.effort.progress;
        let Some(reader) = self.document.table().map(|it| Reader::new(text, it, shown)) else {
            return Ok(());
        };
        let lines = reader.lines_of(fields);
        let lines = lines.start.max(text.line_at(starts.start))
            ..lines.end.min(text.line_at(starts.end) + 1);
        if lines.is_empty() {
            Ok(())
        } else {
            reader.each(lines, progress, |record| visit(self, record))
        }
    }

    /// Visits the matches in a field's value, as if that were all the text there is. The visitor is
    /// told where each lies in the file, and then where it and its groups lie in the value.
    pub fn value(
        &mut self,
        record: &Record,
        column: usize,
        starts: &Range<ByteOffset>,
        mut visit: impl FnMut(Range<ByteOffset>, Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> VisitResult {
        let value = record.value(column);
        let field = record.field(column);
        let written = record.value_range(column);
        let inside = record.dialect.inside(field);
        // Where an escape makes the field longer than its value, each byte's place is looked up.
        let places = (value.len() < written.end - written.start).then(|| {
            Vec::from_iter(record.dialect.value_places(inside.unwrap_or(field), inside.is_some()))
        });
        let in_file = |at: ByteOffset| {
            written.start
                + places.as_ref().filter(|_| at.0 > 0).map_or(at.0, |places| places[at.0 - 1] + 1)
        };
        let all = ByteOffset(0)..ByteOffset(value.len());
        let last_end = self.matcher.last_end.take();
        let haystack =
            Haystack::new(value, all.start, self.matcher.pattern.reading, &self.matcher.effort)?;
        let flow =
            self.matcher.search(&haystack, all.clone(), all.end + 1, &mut |found, groups| {
                let place = in_file(found.start)..in_file(found.end);
                let is_wanted = starts.contains(&place.start)
                    && !(place.is_empty() && last_end == Some(place.end));
                if is_wanted { visit(place, found, groups) } else { Ok(ControlFlow::Continue(())) }
            });
        self.matcher.last_end = last_end;
        flow
    }

    fn looks_around(&self) -> bool {
        matches!(self.matcher.pattern.engine, Engine::Backtracker(_))
    }

    /// What the engine may read in order to judge the matches within `searched`.
    fn surroundings(&self, searched: &Range<ByteOffset>) -> Range<ByteOffset> {
        let text = self.document.text();
        let seen = match self.matcher.pattern.reach {
            _ if !self.looks_around() => searched.clone(),
            Reach::Newlines(count) => {
                text.line_start(text.line_at(searched.start) - count)
                    ..text.line_start(text.line_at(searched.end - 1) + count + 1)
            }
            _ => text.all(),
        };
        seen.start.max(searched.start - self.horizon) - CONTEXT
            ..seen.end.min(searched.end + self.horizon) + CONTEXT
    }

    /// Widens `range`, or the characters that its ends cut would be taken for bad bytes.
    fn whole_characters(&self, range: Range<ByteOffset>) -> Range<ByteOffset> {
        let text = self.document.text();
        let start =
            (0..4).map(|back| range.start - back).find(|&at| text.is_between_characters(at));
        start.unwrap_or(range.start)..text.character_edge_from(range.end)
    }
}
