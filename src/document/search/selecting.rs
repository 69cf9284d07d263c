//! Choosing by matches: where cursors go, and which lines a filter shows.

use super::matches::{EVERY_START, Search};
use super::pattern::Pattern;
use super::scan::{Scan, Scope};
use crate::base::{Progress, Result, parallel};
use crate::document::{Document, DocumentView};
use crate::text::{ByteOffset, Caret, Carets, CaretsBuilder, LineCounter, LineNo};
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

/// A live mark on every match. The main one is the match at the cursor, or else the next.
pub fn mark_matches(
    view: DocumentView,
    search: &Search,
    progress: &Progress,
) -> Result<Option<Carets>> {
    let mut carets = CaretsBuilder::default();
    let mut has_main = false;
    let here = view.live_mark().map_or(view.offset(), |mark| view.bytes_of(mark.region).start);
    Scan::new(&view, &search.pattern, progress).run(&search.scope, EVERY_START, |found, _| {
        let is_main = !has_main
            && (found.end > here
                || found.start == here
                || (found.end == here && view.mark.is_none()));
        has_main |= is_main;
        carets.push(Caret::marking(found), is_main);
        Ok(Continue(()))
    })?;
    Ok((!carets.is_empty()).then(|| carets.finish()))
}

/// The first match after the main cursor that is not marked yet, going round the end of the file.
pub fn next_unmarked(
    view: DocumentView,
    pattern: &Pattern,
    carets: &Carets,
    progress: &Progress,
) -> Result<Option<Range<ByteOffset>>> {
    let from = carets.main().range().end;
    let mut next = None;
    for starts in [from..EVERY_START.end, EVERY_START.start..from] {
        Scan::new(&view, pattern, progress).run(&Scope::of(view, None), starts, |found, _| {
            let overlaps = |old: Range<ByteOffset>| {
                old.start < found.end && found.start < old.end && !old.is_empty()
            };
            if carets.within(found.clone()).map(Caret::range).any(overlaps) {
                return Ok(Continue(()));
            }
            next = Some(found);
            Ok(Break(()))
        })?;
        if next.is_some() {
            break;
        }
    }
    Ok(next)
}

/// Neighbouring lines that each have a match.
#[derive(Clone)]
pub struct MatchingLines {
    pub lines: Range<LineNo>,
    /// A byte of its first line, and one of its last.
    pub ends: [ByteOffset; 2],
}

/// Those of `lines` that have any part of a match, in order. Every processor takes a share.
pub fn matching_lines(
    document: &Document,
    pattern: &Pattern,
    lines: Range<LineNo>,
    progress: &Progress,
) -> Result<Vec<MatchingLines>> {
    const SHARE: usize = 1 << 20;
    let text = document.text();
    let quiet = progress.quiet();
    let bytes = document.range_of(&lines);
    let share = if pattern.is_local() { SHARE } else { usize::MAX };
    let end = bytes.end;
    let line_after = |&start: &ByteOffset| {
        (start < end).then(|| text.line_start(text.line_at(start + share) + 1).min(end))
    };
    let edges: Vec<ByteOffset> = std::iter::successors(Some(bytes.start), line_after).collect();
    let parts = parallel::map(edges.windows(2).collect(), progress, |edges| {
        let start = edges[0];
        let first = text.line_at(edges[0]);
        let mut lines = Vec::<MatchingLines>::new();
        let mut counter = LineCounter::new(text.runs(start..text.end()));
        let starts = start..edges[1] + usize::from(edges[1] == text.end());
        Scan::new(document, pattern, &quiet).run(&Scope::EVERYWHERE, starts, |found, _| {
            let ends = [found.start, (found.end - 1).max(found.start)];
            let [top, bottom] = ends.map(|at| first + counter.before(at - start).0);
            match lines.last_mut() {
                Some(last) if top <= last.lines.end => {
                    (last.lines.end, last.ends[1]) = (bottom + 1, ends[1])
                }
                _ => lines.push(MatchingLines { lines: top..bottom + 1, ends }),
            }
            Ok(Continue(()))
        })?;
        Ok(lines)
    })?;
    Ok(parts.concat())
}
