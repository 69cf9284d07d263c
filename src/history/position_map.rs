//! Where each place in a text is once an entry has been applied.
//!
//! Cursors, marks and scroll positions all cross a change through this map. An undo is an inverted
//! entry and a jump is a series of entries, so they need nothing more.

use super::entry::{Entry, Kind, LineChange};
use crate::text::{ByteOffset, Cursor, Edit, LineList, LineNo};
use std::ops::Range;

/// Which way a place goes when text is inserted exactly there.
///
/// With `X` inserted in `a|b`, the place is `a|Xb` or `aX|b`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Bias {
    Before,
    After,
}

/// The map of one entry.
#[derive(Clone)]
pub struct PositionMap(pub Entry);

impl PositionMap {
    /// A place whose own text was removed goes to where that text was.
    pub fn offset(&self, offset: ByteOffset, bias: Bias) -> ByteOffset {
        self.carry(offset, bias, Bias::Before)
    }

    /// A cursor stays on its character. At the end of a line it stays there.
    pub fn cursor(&self, cursor: Cursor) -> Cursor {
        if let Some(offset) = self.same_text(cursor.offset) {
            return Cursor { offset, ..cursor };
        }
        let lines = self.line_change();
        let is_at_line_end = lines.ends_line && !self.starts_line() && !cursor.is_below;
        let bias =
            if is_at_line_end && cursor.offset == self.0.at { Bias::Before } else { Bias::After };
        Cursor { offset: self.offset(cursor.offset, bias), ..cursor }
    }

    /// Where a place is after a move, if this entry takes its text out and `next` puts it in.
    pub fn moved_by(&self, next: &Self, offset: ByteOffset) -> Option<ByteOffset> {
        let (cut, paste) = (&self.0, &next.0);
        let is_move = (self.is("move") || next.is("move"))
            && cut.inserted.is_empty()
            && paste.removed.is_empty();
        let is_whole = cut.removed.len() == paste.inserted.len();
        (is_move && is_whole && cut.removed_range().contains(&offset))
            .then(|| paste.at + (offset - cut.at))
    }

    /// Where a place is whose line has traded places, or whose text gave way to as many bytes.
    fn same_text(&self, offset: ByteOffset) -> Option<ByteOffset> {
        let Entry { at: start, removed, inserted, .. } = &self.0;
        let at = self.0.removed_range().contains(&offset).then(|| offset - *start)?;
        if !self.is("move lines") {
            let Edit { old, new } = self.edits_near(at).find(|edit| at < edit.old.end)?;
            let is_alike = old.len() == new.len() && old.contains(&at) && !self.is_sweeping();
            return is_alike.then(|| *start + new.start + (at - old.start));
        }
        // One line has gone round the others: the last to the top, or the first to the bottom.
        let (count, line) = (removed.line_count().max(1), removed.line_at(ByteOffset(at)));
        let content =
            |text: &LineList, line: usize| text.line(LineNo(line % count)).to_list().to_vec();
        let is_down = content(removed, line.0) == content(inserted, line.0 + 1);
        let new = inserted.line(LineNo((line.0 + if is_down { 1 } else { count - 1 }) % count));
        Some(*start + (new.start + (at - removed.line_start(line).0)).min(new.content_end).0)
    }

    fn is(&self, action: &str) -> bool {
        self.0.context.as_ref().is_some_and(|context| context.action == action)
    }

    /// A range stays on its text, and takes in new text inside it. `None` if nothing is left of it.
    ///
    /// A tool's insertion at its start belongs to it, as when a marked line is indented. Typing there
    /// does not.
    pub fn bytes(&self, range: Range<ByteOffset>) -> Option<Range<ByteOffset>> {
        let (entry, removed) = (&self.0, self.0.removed_range());
        let is_inside = |offset: &ByteOffset| removed.start < *offset && *offset < removed.end;
        let keeps_lines = entry.removed.newlines() == entry.inserted.newlines();
        if self.is_sweeping() && !keeps_lines && [range.start, range.end].iter().any(is_inside) {
            return None;
        }
        let start = match entry.kind == Kind::Replace && self.has_edits() {
            true => self.carry(range.start, Bias::Before, Bias::After),
            false => self.carry(range.start, Bias::After, Bias::Before),
        };
        Some(start..self.carry(range.end, Bias::Before, Bias::After)).filter(|it| !it.is_empty())
    }

    /// The same for whole lines, which also take in the lines that replace any of them.
    pub fn lines(&self, lines: Range<LineNo>) -> Option<Range<LineNo>> {
        let LineChange { first, removed, inserted, .. } = self.line_change();
        let (end, shifted) = (first + removed, |line: LineNo| line + inserted - removed);
        let is_inside = |line: &LineNo| first < *line && *line < end;
        let carried = if end <= lines.start {
            shifted(lines.start)..shifted(lines.end)
        } else if first >= lines.end {
            lines
        } else if self.0.kind == Kind::Replace && self.has_edits() {
            let start =
                if lines.start > first { self.line_of(lines.start, false) } else { lines.start };
            start..if lines.end > end {
                shifted(lines.end)
            } else {
                self.line_of(lines.end - 1, true) + 1
            }
        } else if removed == inserted {
            lines
        } else if self.is_sweeping() && [lines.start, lines.end].iter().any(is_inside) {
            return None;
        } else {
            lines.start.min(first)..shifted(lines.end.max(end))
        };
        (!carried.is_empty()).then_some(carried)
    }

    pub fn line_change(&self) -> LineChange {
        self.0.context.as_ref().map(|context| context.lines).unwrap_or_default()
    }

    /// The line that the start, or the end, of one of the entry's lines comes to be in.
    fn line_of(&self, line: LineNo, at_its_end: bool) -> LineNo {
        let (entry, change) = (&self.0, self.line_change());
        let old = entry.removed.line(LineNo(line - change.first));
        let is_past_edits = at_its_end && !old.has_delimiter() && !change.ends_line;
        let within = if at_its_end { old.content_end } else { old.start };
        let bias = if is_past_edits { Bias::After } else { Bias::Before };
        let carried = self.carry(entry.at + within.0, bias, Bias::After);
        change.first + entry.inserted.line_at(ByteOffset(carried - entry.at)).0
    }

    /// `from_inside` is the end of the new text that a place inside the old text goes to.
    fn carry(&self, offset: ByteOffset, bias: Bias, from_inside: Bias) -> ByteOffset {
        let entry = &self.0;
        if (entry.at..=entry.removed_range().end).contains(&offset) {
            let at = offset - entry.at;
            for Edit { old, new } in self.edits_near(at) {
                if at < old.start || (at == old.start && (bias == Bias::Before || !old.is_empty()))
                {
                    return entry.at + new.start - (old.start - at);
                }
                match from_inside {
                    _ if at >= old.end => {}
                    _ if self.is_sweeping() => return entry.at + self.on_same_line(at),
                    Bias::Before => return entry.at + new.start,
                    Bias::After => return entry.at + new.end,
                }
            }
        }
        if offset < entry.at { offset } else { offset + entry.inserted.len() - entry.removed.len() }
    }

    fn edits_near(&self, at: usize) -> impl Iterator<Item = Edit> {
        let entry = &self.0;
        let known = entry
            .context
            .as_ref()
            .and_then(|it| Some(it.edits.as_ref()?.edits_near(at, it.is_inverted)));
        let whole = Edit { old: 0..entry.removed.len(), new: 0..entry.inserted.len() };
        known.is_none().then_some(whole).into_iter().chain(known.into_iter().flatten())
    }

    fn has_edits(&self) -> bool {
        self.0.context.as_ref().is_some_and(|context| context.edits.is_some())
    }

    fn starts_line(&self) -> bool {
        let lines = self.line_change();
        // Lines added below one that has no delimiter begin with that delimiter.
        lines.margins[0] == 0 && (lines.removed > 0 || self.0.inserted.newlines() == lines.inserted)
    }

    /// Whether many lines gave way to others with no word of which became which, as in a sort, a
    /// shell filter or a reload.
    fn is_sweeping(&self) -> bool {
        self.0.kind == Kind::Replace && self.0.removed.newlines() > 0 && !self.has_edits()
    }

    /// The best guess inside a sweeping entry: as far into the same line.
    fn on_same_line(&self, at: usize) -> usize {
        let (removed, at) = (&self.0.removed, ByteOffset(at));
        let line_no = removed.line_at(at);
        let line = self.0.inserted.line(line_no);
        (line.start + (at - removed.line_start(line_no))).min(line.content_end).0
    }
}
