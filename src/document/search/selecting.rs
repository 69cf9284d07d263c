//! Putting cursors on matches.

use super::matches::{EVERY_START, Search};
use super::pattern::Pattern;
use super::scan::{Scan, Scope};
use crate::base::{Progress, Result};
use crate::document::{Document, Subject};
use crate::text::{ByteOffset, Caret, Carets, CaretsBuilder};
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

/// A live mark on every match. The main one is the match at the cursor, or else the next.
pub fn mark_matches(at: Subject, search: &Search, progress: &Progress) -> Result<Option<Carets>> {
    let (mut carets, mut has_main) = (CaretsBuilder::default(), false);
    let here = at.live_mark().map_or(at.offset(), |mark| at.bytes_of(mark.region).start);
    Scan::new(&at, &search.pattern, progress).run(&search.scope, EVERY_START, |found, _| {
        let is_main = !has_main && (found.end > here || found.start == here);
        has_main |= is_main;
        carets.push(Caret::marking(found), is_main);
        Ok(Continue(()))
    })?;
    Ok((!carets.is_empty()).then(|| carets.finish()))
}

/// The first match after the main cursor that is not marked yet, going round the end of the file.
pub fn next_unmarked(
    document: &Document,
    pattern: &Pattern,
    carets: &Carets,
    progress: &Progress,
) -> Result<Option<Range<ByteOffset>>> {
    let (from, mut next) = (carets.main().range().end, None);
    for starts in [from..EVERY_START.end, EVERY_START.start..from] {
        Scan::new(document, pattern, progress).run(&Scope::EVERYWHERE, starts, |found, _| {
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
