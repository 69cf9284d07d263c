//! Making marks, and what becomes of the mark when an entry is applied.

use super::Document;
use crate::base::Result;
use crate::history::{Entry, Kind, LineChange};
use crate::text::{
    Block, ByteOffset, Column, Hold, LineList, LineNo, Mark, Position, Region, Shape,
};
use std::ops::Range;

/// The mark after `entry` has made `text`. Undo passes the inverted entry, so one rule serves both.
pub(super) fn following(mark: Option<Mark>, entry: &Entry, text: &LineList) -> Option<Mark> {
    let context = entry.context.as_deref()?;
    if context.after.mark.is_some() {
        return context.after.mark;
    }
    let mark = mark?;
    let takes_mark = entry.kind == Kind::Cut || context.before.mark.is_some();
    if takes_mark && touches_removed_lines(mark.region, entry, context.lines, text) {
        return None;
    }
    carried(mark, entry, context.lines)
}

fn touches_removed_lines(
    region: Region,
    entry: &Entry,
    lines: LineChange,
    text: &LineList,
) -> bool {
    let touches_lines = |one: LineNo, other: LineNo| {
        one.min(other) < lines.first + lines.removed && one.max(other) >= lines.first
    };
    lines.removed > 0
        && match region {
            Region::Lines { anchor, head } => touches_lines(anchor, head),
            Region::Block { anchor, head } => touches_lines(anchor.line, head.line),
            Region::Text { anchor, head } => {
                let start = text.line_start(lines.first);
                let end = text.line_start(lines.first + lines.inserted) + entry.removed.len()
                    - entry.inserted.len();
                anchor.min(head) < end && anchor.max(head) > start
            }
        }
}

/// The mark, kept on its text. It takes in new text that lies inside it or replaces some of it.
pub(super) fn carried(mark: Mark, entry: &Entry, lines: LineChange) -> Option<Mark> {
    // Such an entry may reach far past what it changed, so a mark must not grow to all of it.
    let is_sweeping = entry.kind == Kind::Replace && entry.removed.newlines() > 0;
    let carry = |marked: Range<usize>, at: usize, removed: usize, inserted: usize| {
        let has_end_inside =
            [marked.start, marked.end].iter().any(|&end| at < end && end < at + removed);
        carry(marked, at, removed, inserted).filter(|_| !(is_sweeping && has_end_inside))
    };
    let carry_lines = |anchor: LineNo, head: LineNo| {
        if lines.removed == lines.inserted {
            return Some((anchor, head));
        }
        let marked = anchor.min(head).0..anchor.max(head).0 + 1;
        let Range { start, end } = carry(marked, lines.first.0, lines.removed, lines.inserted)?;
        Some(in_order_of(anchor <= head, LineNo(start), LineNo(end - 1)))
    };
    let region = match mark.region {
        Region::Text { anchor, head }
            if is_sweeping && entry.removed.newlines() == entry.inserted.newlines() =>
        {
            let [anchor, head] = [anchor, head].map(|offset| on_same_line(offset, entry));
            (anchor != head).then_some(Region::Text { anchor, head })?
        }
        Region::Text { anchor, head } => {
            let marked = anchor.min(head).0..anchor.max(head).0;
            let Range { start, end } =
                carry(marked, entry.at.0, entry.removed.len(), entry.inserted.len())?;
            let (anchor, head) = in_order_of(anchor <= head, ByteOffset(start), ByteOffset(end));
            Region::Text { anchor, head }
        }
        Region::Lines { anchor, head } => {
            carry_lines(anchor, head).map(|(anchor, head)| Region::Lines { anchor, head })?
        }
        Region::Block { mut anchor, mut head } => {
            (anchor.line, head.line) = carry_lines(anchor.line, head.line)?;
            Region::Block { anchor, head }
        }
    };
    Some(Mark { region, ..mark })
}

/// The mark on what was its [extent](Document::extent_of), which now lies at `extent` of `text`.
pub(super) fn moved_to(mark: Mark, extent: Range<ByteOffset>, text: &LineList) -> Option<Mark> {
    let [first, last] = [extent.start, extent.end].map(|offset| text.line_at(offset));
    let last = last.min(LineNo(text.line_count().checked_sub(1)?));
    let region = match mark.region {
        Region::Text { anchor, head } => {
            let (anchor, head) = in_order_of(anchor <= head, extent.start, extent.end);
            (anchor != head).then_some(Region::Text { anchor, head })?
        }
        _ if first > last => return None,
        Region::Lines { anchor, head } => {
            let (anchor, head) = in_order_of(anchor <= head, first, last);
            Region::Lines { anchor, head }
        }
        Region::Block { mut anchor, mut head } => {
            (anchor.line, head.line) = in_order_of(anchor.line <= head.line, first, last);
            Region::Block { anchor, head }
        }
    };
    Some(Mark { region, ..mark })
}

/// Where an offset is after an entry that keeps the number of lines: as far into the same line.
fn on_same_line(offset: ByteOffset, entry: &Entry) -> ByteOffset {
    if offset <= entry.at {
        return offset;
    }
    if offset >= entry.removed_range().end {
        return offset + entry.inserted.len() - entry.removed.len();
    }
    let within = ByteOffset(offset - entry.at);
    let line_no = entry.removed.line_at(within);
    let line = entry.inserted.line(line_no);
    entry.at + (line.start + (within - entry.removed.line_start(line_no))).min(line.content_end).0
}

fn in_order_of<T>(forward: bool, first: T, last: T) -> (T, T) {
    if forward { (first, last) } else { (last, first) }
}

/// `marked` after `removed` units at `at` gave way to `inserted`. `None` if nothing is left.
fn carry(marked: Range<usize>, at: usize, removed: usize, inserted: usize) -> Option<Range<usize>> {
    let carried = if at + removed <= marked.start {
        marked.start + inserted - removed..marked.end + inserted - removed
    } else if at >= marked.end {
        marked
    } else {
        marked.start.min(at)..marked.end.max(at + removed) + inserted - removed
    };
    (!carried.is_empty()).then_some(carried)
}

impl Document {
    pub fn live_mark(&self) -> Option<Mark> {
        self.mark.filter(|mark| mark.hold == Hold::Live)
    }

    pub fn drop_live_mark(&mut self) {
        self.mark.take_if(|mark| mark.hold == Hold::Live);
    }

    /// Whether it is a pasted mark that the next motion or typing will drop.
    fn is_brief(&self, mark: Mark) -> bool {
        mark.hold == Hold::Pasted && self.style.brief_pasted_mark
    }

    pub(super) fn drop_brief_mark(&mut self) {
        self.mark = self.mark.filter(|&mark| !self.is_brief(mark));
    }

    /// Whether Delete and Backspace act on the mark, and not at the cursor.
    pub fn is_erased_by_keys(&self, mark: Mark) -> bool {
        mark.hold == Hold::Live || self.is_brief(mark)
    }

    pub fn live_block(&self) -> Option<Block> {
        self.live_mark()?.region.block()
    }

    pub fn require_mark(&self) -> Result<Mark> {
        self.mark.ok_or("There is no mark in this file".into())
    }

    /// Marks what exists of `region`; nothing, if none of it does.
    pub fn set_mark(&mut self, region: Region, hold: Hold) {
        let (end, last) = (self.end_row(), self.end_row() - 1);
        let region = match region {
            Region::Text { anchor, head } => (anchor != head).then_some(region),
            Region::Lines { anchor, head } => (anchor.min(head) < end)
                .then(|| Region::Lines { anchor: anchor.min(last), head: head.min(last) }),
            Region::Block { anchor, head } => (anchor.line.min(head.line) < end).then(|| {
                let [anchor, head] =
                    [anchor, head].map(|corner| Position { line: corner.line.min(last), ..corner });
                Region::Block { anchor, head }
            }),
        };
        self.mark = region.map(|region| Mark::new(region, hold));
    }

    /// Marks from `anchor` to `head`, and puts the cursor at the head.
    pub fn select(&mut self, shape: Shape, anchor: Position, head: Position, hold: Hold) {
        let region = match shape {
            Shape::Text => {
                Region::Text { anchor: self.offset_at(anchor), head: self.offset_at(head) }
            }
            Shape::Lines => Region::Lines { anchor: anchor.line, head: head.line },
            Shape::Block => Region::Block { anchor, head },
        };
        self.set_mark(region, hold);
        self.set_cursor(match self.mark.map(|mark| mark.region) {
            Some(Region::Block { head, .. }) => head,
            _ => self.snapped(head),
        });
    }

    /// Makes a live text mark, with the cursor at its end.
    pub fn select_range(&mut self, range: Range<ByteOffset>) {
        self.set_cursor(self.position_at(range.end));
        self.set_mark(Region::text(range), Hold::Live);
    }

    /// Where a mark is anchored.
    pub fn anchor_of(&self, region: Region) -> Position {
        match region {
            Region::Text { anchor, .. } => self.position_at(anchor),
            Region::Lines { anchor, .. } => Position::line_start(anchor),
            Region::Block { anchor, .. } => anchor,
        }
    }

    /// Pins the line or cell at the cursor, or stretches a pinned mark of that shape to include it.
    pub fn pin(&mut self, shape: Shape) {
        let Position { line, column } = self.cursor;
        let same_shape =
            self.mark.filter(|mark| mark.hold == Hold::Pinned && mark.region.shape() == shape);
        let pinned = same_shape.map(|mark| mark.region);
        let lines = pinned.map_or(line..line + 1, |region| self.lines_of(region));
        let lines = lines.start.min(line)..lines.end.max(line + 1);
        let region = if shape == Shape::Block {
            let cell_end = self
                .line(line)
                .cells_from(column, &self.style.tabs)
                .next()
                .filter(|cell| !cell.is_blank());
            let cell = column..cell_end.map_or(column + 1, |cell| cell.end.column);
            let columns =
                pinned.and_then(Region::block).map_or(cell.clone(), |block| block.columns);
            Block { lines, columns: columns.start.min(cell.start)..columns.end.max(cell.end) }
                .region()
        } else {
            Region::lines(lines)
        };
        self.set_mark(region, Hold::Pinned);
    }

    /// The lines that a region has any part of.
    pub fn lines_of(&self, region: Region) -> Range<LineNo> {
        let (one, other) = match region {
            Region::Text { anchor, head } => {
                (self.text().line_at(anchor.min(head)), self.text().line_at(anchor.max(head) - 1))
            }
            Region::Lines { anchor, head } => (anchor, head),
            Region::Block { anchor, head } => (anchor.line, head.line),
        };
        one.min(other)..one.max(other) + 1
    }

    /// The bytes of a text mark, or all the lines of any other.
    pub fn bytes_of(&self, region: Region) -> Range<ByteOffset> {
        match region {
            Region::Text { anchor, head } => anchor.min(head)..anchor.max(head),
            _ => self.range_of(&self.lines_of(region)),
        }
    }

    /// The same, but for the delimiter after whole lines.
    pub(super) fn extent_of(&self, region: Region) -> Range<ByteOffset> {
        let bytes = self.bytes_of(region);
        if region.shape() == Shape::Text {
            bytes
        } else {
            bytes.start..self.line(self.lines_of(region).end - 1).content_end
        }
    }

    /// The marked lines, or else the cursor's.
    pub fn chosen_lines(&self) -> Range<LineNo> {
        let line = self.cursor.line;
        self.mark.map_or(line..(line + 1).min(self.end_row()), |mark| self.lines_of(mark.region))
    }

    /// Whether the cell at `position` is highlighted.
    pub fn is_marked(&self, position: Position) -> bool {
        self.mark.is_some_and(|mark| match mark.region {
            Region::Text { .. } => {
                position.line < self.end_row()
                    && self.bytes_of(mark.region).contains(&self.offset_at(position))
            }
            region => {
                let columns =
                    region.block().map_or(Column(0)..Column(usize::MAX), |block| block.columns);
                self.lines_of(region).contains(&position.line) && columns.contains(&position.column)
            }
        })
    }

    /// The arguments of the `mark` command that would make this mark.
    pub fn mark_arguments(&self) -> Option<String> {
        let region = self.mark?.region;
        let (lines, bytes) = (self.lines_of(region), self.bytes_of(region));
        Some(match (region.shape(), region.block()) {
            (_, Some(block)) if block.width() == 0 => {
                format!("block {} {}", block.corner(), lines.end - 1)
            }
            (_, Some(block)) => format!(
                "block {} {}",
                block.corner(),
                Position::new(lines.end - 1, block.columns.end - 1)
            ),
            (Shape::Lines, _) => format!("lines {} {}", lines.start, lines.end - 1),
            _ => {
                let end = self.position_at(bytes.end);
                format!("text {} {}", self.position_at(bytes.start), self.cell_before(end))
            }
        })
    }

    /// The mark's shape and size, for the status line.
    pub fn describe(&self, region: Region) -> String {
        use crate::base::counted;
        let lines = self.lines_of(region);
        let (rows, bytes) = (lines.end - lines.start, self.bytes_of(region));
        match (region.shape(), region.block()) {
            (_, Some(block)) => format!("block {rows} × {}", block.width()),
            (Shape::Lines, _) => counted(rows, "line"),
            _ if rows == 1 => format!("text, {}", counted(bytes.end - bytes.start, "byte")),
            _ => format!("text, {}", counted(rows, "line")),
        }
    }
}
