//! Where each place in a text is once an entry has been applied.
//!
//! Cursors, marks and scroll positions all cross a change through this map. An undo is an inverted
//! entry and a jump is a series of entries, so they need nothing more.

use super::entry::{Entry, Kind, LineChange, Swap};
use super::line_edits::{self, line_edits};
use crate::text::{ByteOffset, Caret, Carets, Cursor, Edit, LineNo, LineSet, MapPlace};
use std::cell::Cell;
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
pub struct PositionMap {
    pub entry: Entry,
    last_lookup: Cell<MapPlace>,
}

impl PositionMap {
    pub fn new(entry: Entry) -> Self {
        Self { entry, last_lookup: Cell::default() }
    }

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
        let bias = if is_at_line_end && cursor.offset == self.entry.at {
            Bias::Before
        } else {
            Bias::After
        };
        Cursor { offset: self.offset(cursor.offset, bias), ..cursor }
    }

    /// Several cursors stay on their text, and go after whatever is inserted at them.
    ///
    /// `open_end` is the end of a last line that had no delimiter. A cursor there stays on that line
    /// when others are added below it.
    pub fn carets(&self, carets: &Carets, open_end: Option<ByteOffset>) -> Carets {
        let adds_lines = matches!(self.entry.kind, Kind::InsertRow | Kind::Paste);
        let carry = |caret: Caret| {
            let Cursor { offset, cells, is_below } = caret.cursor;
            if let Some(range) = caret.mark().and_then(|_| self.bytes(caret.range())) {
                return caret.moved_to(range);
            }
            let stays = adds_lines && Some(offset) == open_end && !is_below;
            let bias = if stays { Bias::Before } else { Bias::After };
            // Text that went in at a cursor has been padded up to it.
            let is_padded =
                cells > 0 && self.offset(offset, Bias::Before) != self.offset(offset, bias);
            let offset = self.same_text(offset).unwrap_or_else(|| self.offset(offset, bias));
            Cursor { offset, cells: if is_padded { 0 } else { cells }, is_below }.into()
        };
        let carried = carets.flagged().map(|(caret, is_main)| (carry(caret), is_main));
        if self.is_sweeping() || self.swaps().is_some() {
            Carets::from_unsorted(carried.collect())
        } else {
            carried.collect()
        }
    }

    /// Where a place is after a move: this entry cuts its text, and `next` pastes that same text.
    pub fn moved_by(&self, next: &Self, offset: ByteOffset) -> Option<ByteOffset> {
        let cut = &self.entry;
        let paste = &next.entry;
        let is_move = (cut.kind, paste.kind) == (Kind::Cut, Kind::Paste)
            && cut.removed_range().contains(&offset)
            && cut.inserted.len() + paste.removed.len() == 0
            && cut.removed.len() == paste.inserted.len();
        is_move.then(|| paste.at + (offset - cut.at))
    }

    /// Where a place is whose text has traded places, or gave way to as many bytes.
    fn same_text(&self, offset: ByteOffset) -> Option<ByteOffset> {
        if self.swaps().is_some() {
            return self.swapped(offset);
        }
        let start = self.entry.at;
        let at = self.entry.removed_range().contains(&offset).then(|| offset - start)?;
        let Edit { old, new } = self.edits_from(at).find(|edit| at < edit.old.end)?;
        let is_alike = old.len() == new.len() && old.contains(&at) && !self.is_sweeping();
        is_alike.then(|| start + new.start + (at - old.start))
    }

    fn swapped(&self, offset: ByteOffset) -> Option<ByteOffset> {
        let swaps = self.swaps()?;
        let is_inverted = self.entry.context.as_ref()?.is_inverted;
        let sides = |&Swap { old, new }: &Swap| if is_inverted { (new, old) } else { (old, new) };
        let swap = swaps.get(swaps.partition_point(|swap| sides(swap).0[2] <= offset))?;
        let ([start, seam, _], [new_start, new_seam, _]) = sides(swap);
        let moved =
            if offset < seam { new_seam + (offset - start) } else { new_start + (offset - seam) };
        (offset >= start).then_some(moved)
    }

    fn swaps(&self) -> Option<&[Swap]> {
        self.entry.context.as_ref()?.swaps.as_deref()
    }

    /// A range stays on its text, and takes in new text inside it. `None` if nothing is left of it.
    ///
    /// A tool's insertion at its start belongs to it, as when a marked line is indented. Typing there
    /// does not.
    pub fn bytes(&self, range: Range<ByteOffset>) -> Option<Range<ByteOffset>> {
        if let (Some(start), Some(last)) = (self.swapped(range.start), self.swapped(range.end - 1))
            && last + 1 - start == range.end - range.start
        {
            return Some(start..last + 1);
        }
        let entry = &self.entry;
        let removed = self.entry.removed_range();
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
        let end = first + removed;
        let shifted = |line: LineNo| line + inserted - removed;
        let is_inside = |line: &LineNo| first < *line && *line < end;
        let carried = if end <= lines.start {
            shifted(lines.start)..shifted(lines.end)
        } else if first >= lines.end {
            lines
        } else if self.has_edits() && (self.entry.kind == Kind::Replace || removed != inserted) {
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

    /// The lines that a filter shows stay shown, and so does every line that the entry touches.
    pub fn shown(&self, shown: &LineSet) -> LineSet {
        let LineChange { first, removed, inserted, margins, .. } = self.line_change();
        if removed == inserted && shown.holds_all(&(first..first + removed)) {
            return shown.clone();
        }
        let line = first - usize::from(margins[0] == 0 && !self.starts_line());
        let edits = line_edits(&self.entry, self.edits_from(0), line, self.starts_line());
        line_edits::carried(shown, edits, shown.end() + inserted - removed)
    }

    pub fn line_change(&self) -> LineChange {
        self.entry.context.as_ref().map(|context| context.lines).unwrap_or_default()
    }

    /// The line that the start, or the end, of one of the entry's lines comes to be in.
    fn line_of(&self, line: LineNo, at_its_end: bool) -> LineNo {
        let entry = &self.entry;
        let change = self.line_change();
        let old = entry.removed.line(LineNo(line - change.first));
        let is_past_edits = at_its_end && !old.has_delimiter() && !change.ends_line;
        let within = if at_its_end { old.content_end } else { old.start };
        let bias = if is_past_edits { Bias::After } else { Bias::Before };
        let carried = self.carry(entry.at + within.0, bias, Bias::After);
        change.first + entry.inserted.line_at(ByteOffset(carried - entry.at)).0
    }

    /// `from_inside` is the end of the new text that a place inside the old text goes to.
    fn carry(&self, offset: ByteOffset, bias: Bias, from_inside: Bias) -> ByteOffset {
        let entry = &self.entry;
        if (entry.at..=entry.removed_range().end).contains(&offset) {
            let at = offset - entry.at;
            for Edit { old, new } in self.edits_from(at) {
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

    fn edits_from(&self, at: usize) -> impl Iterator<Item = Edit> {
        let entry = &self.entry;
        let known = entry.context.as_ref().and_then(|it| {
            Some(it.edits.as_ref()?.edits_from(at, it.is_inverted, &self.last_lookup))
        });
        let whole = Edit { old: 0..entry.removed.len(), new: 0..entry.inserted.len() };
        known.is_none().then_some(whole).into_iter().chain(known.into_iter().flatten())
    }

    fn has_edits(&self) -> bool {
        self.entry.edits().is_some()
    }

    fn starts_line(&self) -> bool {
        let lines = self.line_change();
        // Lines added below one that has no delimiter begin with that delimiter.
        lines.margins[0] == 0
            && (lines.removed > 0 || self.entry.inserted.newlines() == lines.inserted)
    }

    /// Whether many lines gave way to others with no word of which became which, as in a sort, a
    /// shell filter or a reload.
    fn is_sweeping(&self) -> bool {
        self.entry.kind == Kind::Replace && self.entry.removed.newlines() > 0 && !self.has_edits()
    }

    /// The best guess inside a sweeping entry: as far into the same line.
    fn on_same_line(&self, at: usize) -> usize {
        let removed = &self.entry.removed;
        let at = ByteOffset(at);
        let line_no = removed.line_at(at);
        let line = self.entry.inserted.line(line_no);
        (line.start + (at - removed.line_start(line_no))).min(line.content_end).0
    }
}
