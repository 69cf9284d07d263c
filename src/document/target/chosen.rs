//! Which lines and bytes a command acts on: those of the marks or the cursors, as far as they are shown.

use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::table::Record;
use crate::text::{ByteOffset, Column, LineNo, Position, Region};
use std::ops::Range;

impl DocumentView<'_> {
    /// The chosen lines of each cursor, in order and each line once.
    pub(in crate::document) fn chosen_groups(&self) -> Vec<Range<LineNo>> {
        let mut groups = self.touched_lines();
        // A cursor in a filtered table's header counts only if it is the only one, as in `changeable`.
        if let Some(table) = self.table().filter(|_| self.shown.is_some())
            && groups.last().is_some_and(|last| last.end > table.body)
        {
            groups.retain(|lines| lines.end > table.body);
        }
        match self.shown {
            Some(_) => groups.into_iter().flat_map(|lines| self.changeable(lines)).collect(),
            None => groups,
        }
    }

    fn touched_lines(&self) -> Vec<Range<LineNo>> {
        let Some(carets) = self.acting_carets() else { return vec![self.chosen_lines()] };
        let mut ruler = Ruler::new(self);
        let mut groups = Vec::<Range<LineNo>>::new();
        for caret in carets.iter().filter(|it| it.mark().is_some() || !it.cursor.is_below) {
            let Range { start, end } = caret.range();
            let first = ruler.line_at(start);
            let end = (ruler.line_at((end - 1).max(start)) + 1).min(ruler.end_row);
            match groups.last_mut() {
                Some(last) if first < last.end => last.end = end,
                _ if first < end => groups.push(first..end),
                _ => {}
            }
        }
        groups
    }

    /// The chosen groups, with those that touch made one.
    pub fn chosen_stretches(&self) -> Vec<Range<LineNo>> {
        let mut groups = self.chosen_groups();
        groups.dedup_by(|next, last| {
            let touches = next.start == last.end;
            last.end = if touches { next.end } else { last.end };
            touches
        });
        groups
    }

    /// What visiting each cursor costs, as a number of bytes to read. One alone costs nothing.
    pub fn cost_of_carets(&self) -> usize {
        self.carets.map_or(0, |carets| carets.len() * 128)
    }

    /// The same for work on all that is marked.
    pub fn cost_of_marks(&self) -> usize {
        let marked = match self.marked_carets() {
            Some(carets) => Some(carets.first().range().start..carets.last().range().end),
            None => self.mark.map(|mark| self.bytes_of(mark.region)),
        };
        marked.map_or(0, |bytes| bytes.end - bytes.start) + self.cost_of_carets()
    }

    /// The same for work that is instant on one range, but visits each row of a block, each field, each
    /// cursor and each stretch that a filter shows.
    pub fn cost_of_rows(&self) -> usize {
        match self.mark.map(|mark| mark.region) {
            Some(region) if let Some(block) = region.block() => {
                self.cost_of_marks().saturating_mul(4).max(block.rows() * 64)
            }
            Some(region) if self.shown.is_some() || !region.is_one_range() => self.cost_of_marks(),
            _ => self.cost_of_carets(),
        }
    }

    /// The stretches of `lines` that are shown.
    pub fn shown_in(&self, lines: Range<LineNo>) -> Vec<Range<LineNo>> {
        self.shown.map_or(vec![lines.clone()], |shown| shown.stretches(lines).collect())
    }

    /// The same without a filtered table's header, unless that is all there is. The header is shown
    /// whether or not it passes the filter, so it is not one of the lines that the user has picked.
    pub fn changeable(&self, mut lines: Range<LineNo>) -> Vec<Range<LineNo>> {
        if let Some(table) = self.table().filter(|_| self.shown.is_some())
            && lines.start <= table.first
            && lines.end > table.body
        {
            lines.start = table.body;
        }
        self.shown_in(lines)
    }

    /// Whether a filter leaves out some of a region's lines.
    pub fn is_interrupted(&self, region: Region) -> bool {
        let lines = self.shown.map(|_| self.lines_of(region));
        lines.is_some_and(|lines| self.changeable(lines.clone()) != [lines])
    }

    /// Whether the mark is a block of no columns, as typing in a block leaves it.
    pub fn has_empty_block(&self) -> bool {
        self.mark.and_then(|mark| mark.region.block()).is_some_and(|block| block.width() == 0)
    }

    /// The parts of `bytes` that lie in `stretches`.
    pub(in crate::document) fn pieces(
        &self,
        bytes: Range<ByteOffset>,
        stretches: Vec<Range<LineNo>>,
    ) -> Vec<Range<ByteOffset>> {
        let mut ruler = Ruler::new(self);
        let within = |offset: ByteOffset| offset.clamp(bytes.start, bytes.end);
        let piece = |lines| ruler.range_of(&lines);
        stretches.into_iter().map(piece).map(|it| within(it.start)..within(it.end)).collect()
    }

    /// The lines from `first` on that hold so many shown ones. They may reach below the last line.
    pub fn lines_for_rows(&self, first: LineNo, rows: usize) -> Range<LineNo> {
        let Some(shown) = self.shown.filter(|_| rows > 0) else { return first..first + rows };
        let wanted = shown.rank(first) + rows;
        first
            ..shown.nth(wanted - 1).map_or(self.end_row() + wanted - shown.count(), |last| last + 1)
    }

    /// Whether the cell at `position` is highlighted.
    pub fn is_marked(&self, position: Position) -> bool {
        if let Some(carets) = self.acting_carets() {
            let offset = self.offset_at(position);
            return carets.within(offset..offset).any(|caret| caret.range().contains(&offset));
        }
        self.mark.is_some_and(|mark| match mark.region {
            Region::Text { .. } => {
                position.line < self.end_row()
                    && self.bytes_of(mark.region).contains(&self.offset_at(position))
            }
            region if let Some(fields) = region.fields() => {
                let has_line = |record: &Record| {
                    fields.has(&record.lines, record.column_at(self.offset_at(position)))
                };
                self.with_record(position.line, has_line).unwrap_or(false)
            }
            region => {
                let columns =
                    region.block().map_or(Column(0)..Column(usize::MAX), |block| block.columns);
                self.lines_of(region).contains(&position.line) && columns.contains(&position.column)
            }
        })
    }
}
