//! Finding, counting and replacing matches. Each is a visitor of one scan.

use super::pattern::Pattern;
use super::scan::{Scan, Scope, WINDOW};
use super::template::Template;
use crate::base::{Progress, Result, memory, parallel};
use crate::document::operations::fields::RecordEdit;
use crate::document::target::each::BYTES_PER_EDIT;
use crate::document::{Change, Document, DocumentView};
use crate::text::store::paging;
use crate::text::{ByteOffset, Edits, Rewriter};
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;
use std::time::Duration;

pub(super) const EVERY_START: Range<ByteOffset> = ByteOffset(0)..ByteOffset(usize::MAX);
/// How far beyond the text in view a pattern may read to decide on a highlight.
const HIGHLIGHT_HORIZON: usize = 1 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

/// What to look for, and where.
#[derive(Clone)]
pub struct Search {
    pub pattern: Pattern,
    pub scope: Scope,
    /// At one end of the file, it goes on from the other.
    pub wraps: bool,
}

/// The first match that starts at or after `from`, or the last that starts before it, and
/// whether the search wrapped to reach it.
pub fn find_around(
    document: &Document,
    search: &Search,
    from: ByteOffset,
    direction: Direction,
    progress: &Progress,
) -> Result<Option<(Range<ByteOffset>, bool)>> {
    find_after(document, search, from, None, direction, progress)
}

/// [`find_around`], which takes no empty match at `last_end` until it has wrapped.
pub(super) fn find_after(
    document: &Document,
    search: &Search,
    from: ByteOffset,
    last_end: Option<ByteOffset>,
    direction: Direction,
    progress: &Progress,
) -> Result<Option<(Range<ByteOffset>, bool)>> {
    let find = |starts, last_end| match direction {
        Direction::Forward => find_first(document, search, starts, last_end, progress),
        Direction::Backward => find_last(document, search, starts, progress),
    };
    let top = ByteOffset(0);
    let bottom = document.text().end() + 1;
    let (ahead, behind) = match direction {
        Direction::Forward => (from..bottom, top..from + 1),
        Direction::Backward => (top..from, from..bottom),
    };
    Ok(match find(ahead, last_end)? {
        Some(found) => Some((found, false)),
        None if search.wraps => find(behind, None)?.map(|found| (found, true)),
        None => None,
    })
}

/// What a search has come to in a text of which more is to come.
pub enum SoFar {
    Found(Range<ByteOffset>),
    /// It is to go on from there, once the text is longer than `wanted_len`.
    Later {
        from: ByteOffset,
        wanted_len: usize,
    },
}

/// The last line to have arrived may be cut short, so it is left for later.
pub fn find_so_far(
    view: DocumentView,
    search: &Search,
    from: ByteOffset,
    direction: Direction,
    progress: &Progress,
) -> Result<SoFar> {
    let text = view.text();
    let last = view.shown.map_or(view.end_row(), |shown| shown.end()) - 1;
    let (found, resumed) = match (direction, search.pattern.lines_spanned()) {
        (Direction::Backward, _) => {
            (find_last(&view, search, ByteOffset(0)..from, progress)?, from)
        }
        (Direction::Forward, lines) => {
            let resumed = lines.map_or(from, |lines| text.line_start(last - lines).max(from));
            (find_first(&view, search, from..text.line_start(last), None, progress)?, resumed)
        }
    };
    // Waiting for as much new text as must be read again keeps the whole search linear.
    let wanted_len = if direction == Direction::Forward {
        text.len() + (text.end() - resumed)
    } else {
        usize::MAX
    };
    Ok(found
        .filter(|found| found.end <= text.line_start(last))
        .map_or(SoFar::Later { from: resumed, wanted_len }, SoFar::Found))
}

fn find_first(
    document: &Document,
    search: &Search,
    starts: Range<ByteOffset>,
    last_end: Option<ByteOffset>,
    progress: &Progress,
) -> Result<Option<Range<ByteOffset>>> {
    let mut first = None;
    let mut scan = Scan::new(document, &search.pattern, progress).after(last_end);
    scan.run(&search.scope, starts, |found, _| {
        first = Some(found);
        Ok(Break(()))
    })?;
    Ok(first)
}

/// The engines only run forward, so this takes ever larger bites from the end.
fn find_last(
    document: &Document,
    search: &Search,
    starts: Range<ByteOffset>,
    progress: &Progress,
) -> Result<Option<Range<ByteOffset>>> {
    let mut last = None;
    let mut end = starts.end;
    let mut bite = WINDOW;
    while last.is_none() && end > starts.start {
        let start =
            document.text().line_start(document.text().line_at(end - bite)).max(starts.start);
        let mut scan = Scan::new(document, &search.pattern, progress);
        scan.run(&search.scope, start..end, |found, _| {
            last = Some(found);
            Ok(Continue(()))
        })?;
        (end, bite) = (start, bite.saturating_mul(2));
    }
    Ok(last)
}

/// How many matches start in `starts`, and how many of them start at or before `offset`.
pub fn count_matches(
    document: &Document,
    pattern: &Pattern,
    scope: &Scope,
    starts: Range<ByteOffset>,
    offset: ByteOffset,
    progress: &Progress,
) -> Result<(usize, usize)> {
    let mut total = 0;
    let mut up_to = 0;
    Scan::new(document, pattern, progress).run(scope, starts, |found, _| {
        total += 1;
        up_to += usize::from(found.start <= offset);
        Ok(Continue(()))
    })?;
    Ok((total, up_to))
}

/// The matches that start within some short ranges, to highlight them. A regular expression
/// that needs more than `time_limit` gives only those that it has found by then.
pub fn matches_within(
    document: &Document,
    pattern: &Pattern,
    scope: &Scope,
    ranges: impl IntoIterator<Item = Range<ByteOffset>>,
    time_limit: Duration,
) -> Vec<Range<ByteOffset>> {
    let mut matches = Vec::new();
    let progress = Progress::default();
    let mut scan = Scan::new(document, pattern, &progress)
        .limited(HIGHLIGHT_HORIZON, pattern.is_regex().then_some(time_limit));
    for range in ranges {
        let outcome = scan.run(scope, range, |found, _| {
            matches.push(found);
            Ok(Continue(()))
        });
        if outcome.is_err() {
            break;
        }
    }
    matches
}

/// Has `rewriter` replace the matches that start in `starts`. Returns how many there were.
pub(super) fn rewrite_matches(
    document: &Document,
    pattern: &Pattern,
    template: &Template,
    scope: &Scope,
    starts: Range<ByteOffset>,
    rewriter: &mut Rewriter,
    progress: &Progress,
) -> Result<usize> {
    let template = template.conformed_to(document);
    let mut count = 0usize;
    let mut scan = Scan::new(document, pattern, progress).with_groups(template.uses_groups());
    if let Scope::Fields(fields, shown) = scope {
        scan.records(fields, shown.as_ref(), starts.clone(), |scan, record| {
            let mut edit = RecordEdit::new(record, rewriter);
            for column in fields.columns.start..fields.columns.end.min(record.len()) {
                let old = record.value(column);
                let mut new = Vec::new();
                let mut done = None;
                let _ = scan.value(record, column, &starts, |_, found, groups| {
                    new.extend_from_slice(
                        &old[done.replace(found.end.0).unwrap_or(0)..found.start.0],
                    );
                    template.expand_in_value(groups, &old, &mut new);
                    count += 1;
                    Ok(Continue(()))
                })?;
                if let Some(done) = done {
                    edit.set_value(column, &[&new, &old[done..]].concat());
                }
            }
            Ok(Continue(()))
        })?;
        return Ok(count);
    }
    let matches_per_check = ((1 << 16) / template.pieces()).max(1);
    scan.run(scope, starts, |found, groups| {
        rewriter.replace(found);
        template.expand(groups, rewriter);
        count += 1;
        if count.is_multiple_of(matches_per_check) {
            paging::expect_tree(count * template.pieces() * BYTES_PER_EDIT);
            memory::ensure_room(16 << 20, "Replacing more matches")?;
        }
        Ok(Continue(()))
    })?;
    Ok(count)
}

/// Replaces every match, as one entry. Also returns how many there are.
pub fn replace_all(
    view: DocumentView,
    search: &Search,
    template: &Template,
    progress: &Progress,
) -> Result<(Change, usize)> {
    view.ensure_writable()?;
    let Search { pattern, scope, .. } = search;
    let parts =
        parallel::map_parts(independent_parts(view, search), progress, |starts, progress| {
            let mut rewriter = Rewriter::new(view.text());
            let count =
                rewrite_matches(&view, pattern, template, scope, starts, &mut rewriter, progress)?;
            Ok((rewriter.finish(), count))
        })?;
    let count = parts.iter().map(|(_, count)| count).sum();
    let edits = Edits::joined(view.text(), parts.into_iter().map(|(edits, _)| edits));
    Ok((Change::under_mark(view, "replace", edits), count))
}

/// Stretches of whole lines, if no match in one can depend on a match in another. Else it is all the text.
fn independent_parts(
    view: DocumentView,
    Search { pattern, scope, .. }: &Search,
) -> Vec<Range<ByteOffset>> {
    const PART: usize = 4 << 20;
    let text = view.text();
    let is_by_lines = pattern.lines_spanned() == Some(0) && matches!(scope, Scope::Bytes(_));
    // A text that is dense with matches gets a tree several times its own size.
    if !is_by_lines || text.len() < 2 * PART || !parallel::suits(8 * text.len()) {
        return vec![EVERY_START];
    }
    let mut starts = Vec::from_iter(
        (0..text.len())
            .step_by(PART)
            .map(|offset| text.line_start(text.line_at(ByteOffset(offset)))),
    );
    starts.dedup();
    starts.push(EVERY_START.end);
    starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
}
