//! An entry's edits as whole lines, which is how a filter sees them.

use super::entry::Entry;
use crate::text::{Edit, LineBits, LineCounter, LineNo, LineSet};
use std::ops::Range;

/// The lines `old` gave way to the lines `new`.
pub struct LineEdit {
    pub old: Range<LineNo>,
    pub new: Range<LineNo>,
}

/// `line` is the one that the entry starts in, and `starts_line` whether it starts with that.
///
/// An edit that ends where a line starts, on both sides, leaves that line alone. So cutting `a¶` from
/// `a¶b¶` touches one line, and cutting only the `¶` touches two.
pub fn line_edits(
    entry: &Entry,
    edits: impl Iterator<Item = Edit>,
    line: LineNo,
    starts_line: bool,
) -> impl Iterator<Item = LineEdit> {
    let mut counters =
        [&entry.removed, &entry.inserted].map(|it| LineCounter::new(it.runs(it.all())));
    edits.map(move |Edit { old, new }| {
        let mut measure = |side: usize, bytes: Range<usize>| {
            let (first, _) = counters[side].before(bytes.start);
            let (last, byte) = counters[side].before(bytes.end);
            (line + first..line + last, byte.map_or(starts_line, |byte| byte == b'\n'))
        };
        let (old, was_whole) = measure(0, old);
        let (new, is_whole) = measure(1, new);
        let more = usize::from(!(was_whole && is_whole));
        LineEdit { old: old.start..old.end + more, new: new.start..new.end + more }
    })
}

/// The same lines after the edits, and every line that those have changed or added.
pub(super) fn carried(
    set: &LineSet,
    edits: impl Iterator<Item = LineEdit>,
    end: LineNo,
) -> LineSet {
    let mut bits = LineBits::default();
    let mut done = [LineNo(0); 2];
    for LineEdit { old, new } in edits {
        bits.copy(set, done[0]..old.start, done[1]);
        done = [old.end, new.end];
        bits.insert(new);
    }
    bits.copy(set, done[0]..set.end(), done[1]);
    bits.finish(end)
}
