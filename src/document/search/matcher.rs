//! Running a pattern's engine over one haystack after another.

use super::effort::Effort;
use super::haystack::Haystack;
use super::pattern::{Engine, Pattern};
use crate::base::{Progress, Result};
use crate::text::ByteOffset;
use regex_automata::util::captures::Captures;
use regex_automata::{Anchored, Input};
use std::ops::{ControlFlow, Range};

/// Where each group of a match lies, if it took part.
pub(super) type Groups = [Option<Range<ByteOffset>>];

/// What a visitor answers: whether to go on, unless it failed.
pub(super) type VisitResult = Result<ControlFlow<()>>;

pub(super) struct Matcher<'a> {
    pub pattern: &'a Pattern,
    pub effort: Effort<'a>,
    /// Where the end row is. If the last line has no delimiter, that is one past the text's end.
    pub end_row: ByteOffset,
    /// No empty match is taken where the one before ended: `x*` matches `xx` once, not twice.
    pub last_end: Option<ByteOffset>,
    pub wants_groups: bool,
    /// These two are kept from match to match only to save allocating them.
    pub captures: Option<Captures>,
    pub groups: Vec<Option<Range<ByteOffset>>>,
}

/// Visits the matches in whole lines that are in no document, such as those of a file that is not open.
pub fn matches_in_bytes(
    pattern: &Pattern,
    bytes: &[u8],
    progress: &Progress,
    mut visit: impl FnMut(Range<usize>) -> VisitResult,
) -> Result {
    let all = ByteOffset(0)..ByteOffset(bytes.len());
    let end_row = all.end + usize::from(bytes.last().is_some_and(|&last| last != b'\n'));
    let mut matcher = Matcher::new(pattern, end_row, progress);
    let haystack = Haystack::new(bytes.into(), all.start, pattern.reading, &matcher.effort)?;
    matcher
        .search(&haystack, all, end_row, &mut |found, _| visit(found.start.0..found.end.0))
        .map(drop)
}

impl<'a> Matcher<'a> {
    pub fn new(pattern: &'a Pattern, end_row: ByteOffset, progress: &'a Progress) -> Self {
        let effort = Effort::new(progress, None);
        Self {
            pattern,
            effort,
            end_row,
            last_end: None,
            wants_groups: false,
            captures: None,
            groups: Vec::new(),
        }
    }

    /// Visits the matches within `searched` that start before `starts_before`.
    pub fn search(
        &mut self,
        haystack: &Haystack,
        searched: Range<ByteOffset>,
        starts_before: ByteOffset,
        visit: &mut impl FnMut(Range<ByteOffset>, &Groups) -> VisitResult,
    ) -> VisitResult {
        let mut at = haystack.index_of(searched.start);
        let end = haystack.index_of(searched.end);
        at += usize::from(haystack.is_inside_crlf(at) && !self.pattern.names_return);
        let start_limit = haystack.index_of(starts_before) + 1;
        while at <= end {
            self.effort.check()?;
            let found = match &self.pattern.engine {
                Engine::Automaton(regex) => regex
                    .search(&Input::new(haystack.bytes()).range(at..end))
                    .map(|found| found.range()),
                Engine::Backtracker(backtracker) => {
                    backtracker.find(haystack.bytes(), at..end, start_limit, &self.effort)?
                }
            };
            let Some(span) = found else { break };
            let range = haystack.range_of(span.clone());
            if range.start >= starts_before {
                break;
            }
            at = span.end + usize::from(span.is_empty());
            if span.is_empty() && !self.allows_empty_match(haystack, span.start, range.start) {
                continue;
            }
            self.last_end = Some(range.end);
            if self.wants_groups {
                self.find_groups(haystack, span)?;
            }
            if visit(range, &self.groups)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// Not where a match ended, nor inside a character or a CRLF, nor on the end row.
    fn allows_empty_match(&self, haystack: &Haystack, index: usize, offset: ByteOffset) -> bool {
        self.last_end != Some(offset)
            && !haystack.is_inside_crlf(index)
            && !haystack.is_inside_character(index)
            && (index < haystack.bytes().len() || offset < self.end_row)
    }

    fn find_groups(&mut self, haystack: &Haystack, span: Range<usize>) -> Result {
        let in_text = |group: Option<Range<usize>>| group.map(|span| haystack.range_of(span));
        self.groups.clear();
        match &self.pattern.engine {
            Engine::Automaton(regex) => {
                let captures = self.captures.get_or_insert_with(|| regex.create_captures());
                let input = Input::new(haystack.bytes()).range(span).anchored(Anchored::Yes);
                regex.search_captures(&input, captures);
                let spans = captures.iter().map(|span| span.map(|span| span.range()));
                self.groups.extend(spans.map(in_text));
            }
            Engine::Backtracker(backtracker) => {
                let spans = backtracker.groups(haystack.bytes(), span, &self.effort)?;
                self.groups.extend(spans.into_iter().map(in_text));
            }
        }
        Ok(())
    }
}
