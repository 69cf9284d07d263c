//! Changing many rows at once. Every block operation is [`Document::splice_rows`] with other rows.

use super::Document;
use super::change::Change;
use crate::base::{Progress, Result, fail, memory};
use crate::history::Kind;
use crate::text::{
    Block, ByteOffset, Column, Line, LineList, LineNo, Look, Region, Rewriter, Tabs, width_of,
};
use std::ops::Range;
use std::sync::Arc;

/// A rough bound on what the tree needs for each changed row.
const BYTES_PER_ROW: usize = 48;
/// The most blanks that reach a column in one line. More is a slip, such as `goto 1:4000000000`,
/// and every later key would have to measure them.
const MOST_PADDING: usize = 1 << 20;

/// How two column edges divide a line. A tab that an edge cuts counts as spaces on either side.
pub struct Division {
    /// The clusters whose first cell is between the edges, but for a cut tab.
    pub inner: Range<ByteOffset>,
    /// The cells that belong to the row: what is highlighted is what is cut.
    pub columns: Range<Column>,
    /// `inner` and the cut tabs.
    pub(super) outer: Range<ByteOffset>,
    /// Spaces from the cut tabs, from left to right: outside, inside, inside, outside.
    pub(super) before: usize,
    pub(super) lead: usize,
    pub(super) trail: usize,
    after: usize,
    /// How far before the left edge the line ends.
    shortfall: usize,
    text_follows: bool,
}

impl Division {
    #[inline]
    pub fn new(line: &Line, edges: &Range<Column>, tabs: &Tabs) -> Self {
        let mut cells = line.cells_from(edges.start, tabs);
        let (mut outer, mut columns) = (cells.at.offset..cells.at.offset, edges.clone());
        let (mut before, mut lead, mut trail, mut after, mut shortfall) = (0, 0, 0, 0, 0);
        if cells.at.column < edges.start {
            match cells.next() {
                Some(tab) if tab.look == Look::Tab => {
                    before = edges.start - tab.start.column;
                    lead = tab.end.column.min(edges.end) - edges.start;
                    after = tab.end.column - edges.end;
                }
                Some(wide) => {
                    (outer.start, columns) =
                        (wide.end.offset, wide.end.column..edges.end.max(wide.end.column))
                }
                None => shortfall = edges.start - cells.at.column,
            }
        }
        let inner_start = cells.at.offset;
        cells.seek_column(edges.end);
        let mut inner = inner_start..cells.at.offset;
        if cells.at.column < edges.end {
            match cells.next() {
                Some(tab) if tab.look == Look::Tab => {
                    (trail, after) = (edges.end - tab.start.column, tab.end.column - edges.end)
                }
                Some(wide) => (inner.end, columns.end) = (wide.end.offset, wide.end.column),
                None => {}
            }
        }
        outer.end = cells.at.offset;
        let text_follows = outer.end < line.content_end;
        Self { inner, columns, outer, before, lead, trail, after, shortfall, text_follows }
    }

    fn is_empty(&self) -> bool {
        self.inner.is_empty() && self.lead + self.trail == 0
    }

    fn cut_tabs(&self) -> usize {
        usize::from(self.before > 0) + usize::from(self.trail > 0)
    }
}

/// The rows of a mark of any shape. Only a text mark has other edges on its first and last.
#[derive(Clone)]
pub struct Rows {
    pub lines: Range<LineNo>,
    edges: Range<Column>,
    first_left: Column,
    last_right: Column,
    /// In order, the rows whose edges lie one column further right.
    skewed: Arc<[usize]>,
}

impl Rows {
    pub(super) fn skewed(self, skewed: Arc<[usize]>) -> Self {
        Self { skewed, ..self }
    }

    pub fn of_block(block: &Block) -> Self {
        Self {
            lines: block.lines.clone(),
            edges: block.columns.clone(),
            first_left: block.columns.start,
            last_right: block.columns.end,
            skewed: Arc::default(),
        }
    }

    pub fn count(&self) -> usize {
        self.lines.end - self.lines.start
    }

    /// The same rows, each zero columns wide.
    pub(super) fn left_edge(&self) -> Self {
        let left = self.edges.start;
        Self { edges: left..left, last_right: left, ..self.clone() }
    }

    #[inline]
    fn edges(&self, row: usize) -> Range<Column> {
        let left = if row == 0 { self.first_left } else { self.edges.start };
        let right = if row + 1 == self.count() { self.last_right } else { self.edges.end };
        let skew = usize::from(self.skewed.binary_search(&row).is_ok());
        left + skew..left.max(right) + skew
    }
}

/// How many blanks follow a new row that has text after it.
#[derive(Clone, Copy)]
pub(super) enum Padding {
    None,
    ToWidth(usize),
    /// As many as keep that text in its columns.
    KeepRest,
}

impl Document {
    pub fn rows_of(&self, region: Region) -> Rows {
        let whole = Block { lines: self.lines_of(region), columns: Column(0)..Column(usize::MAX) };
        let mut rows = Rows::of_block(&region.block().unwrap_or(whole));
        if let Region::Text { .. } = region {
            let bytes = self.bytes_of(region);
            let end = self.position_at(bytes.end);
            rows.first_left = self.position_at(bytes.start).column;
            if end.line < rows.lines.end {
                rows.last_right = end.column;
            }
        }
        rows
    }

    /// Visits each row that exists, with its index.
    pub(super) fn each_row(
        &self,
        rows: &Rows,
        progress: &Progress,
        mut visit: impl FnMut(usize, &Line, &Division) -> Result,
    ) -> Result {
        for (index, line) in self.lines(rows.lines.clone()).enumerate() {
            progress.tick(index, rows.count())?;
            visit(index, &line, &Division::new(&line, &rows.edges(index), &self.style.tabs))?;
        }
        Ok(())
    }

    /// The change that puts `new_row(index)` in the place of each row, adding lines if the file
    /// ends first. Blanks are added only where text follows them.
    pub(super) fn splice_rows(
        &self,
        (action, kind): (&'static str, Kind),
        rows: &Rows,
        padding: Padding,
        progress: &Progress,
        mut new_row: impl FnMut(usize) -> LineList,
    ) -> Result<Option<Change>> {
        self.ensure_writable()?;
        memory::ensure_room(rows.count().saturating_mul(BYTES_PER_ROW), "Changing that many rows")?;
        let (mut rewriter, mut blanks) = (Rewriter::new(self.text()), BlankBudget::default());
        let mut cut_tabs = 0;
        self.each_row(rows, progress, |index, _, division| {
            let row = new_row(index);
            let padded_end = match padding {
                _ if !division.text_follows => Column(0),
                Padding::None => Column(0),
                Padding::ToWidth(width) => rows.edges.start + width,
                Padding::KeepRest => division.columns.end,
            };
            let start = division.columns.start;
            let padding = if padded_end > start {
                padded_end - (start + self.width_at(&row, start))
            } else {
                0
            };
            if !(division.is_empty() && row.is_empty() && padding == 0) {
                cut_tabs += division.cut_tabs();
                let shortfall = if row.is_empty() { 0 } else { division.shortfall };
                let output = rewriter.replace(division.outer.clone());
                output.push_blanks(blanks.spend(division.before + shortfall)?);
                output.push_list(&row);
                output.push_blanks(blanks.spend(padding + division.after)?);
            }
            Ok(())
        })?;

        let (end, delimiter) = (self.text().end(), self.delimiter().span());
        let first_added = self.end_row() - rows.lines.start;
        for index in first_added..rows.count() {
            progress.tick(index, rows.count())?;
            let (row, output) = (new_row(index), rewriter.replace(end..end));
            if index == first_added && self.has_open_end() {
                output.push_list(delimiter);
            }
            output.push_blanks(if row.is_empty() {
                0
            } else {
                blanks.spend(rows.edges.start.0)?
            });
            output.push_list(&row);
            output.push_list(delimiter);
        }
        Ok(rewriter.finish().map(|(range, inserted)| Change {
            cut_tabs,
            ..Change::new(action, kind, range, inserted)
        }))
    }

    /// How many tabs block edits have turned into spaces since this was last asked. They look the
    /// same on screen, so the user has to be told.
    pub fn take_cut_tabs(&mut self) -> usize {
        std::mem::take(&mut self.cut_tabs)
    }

    /// How many cells a row takes when it starts at `column`.
    pub(super) fn width_at(&self, row: &LineList, column: Column) -> usize {
        width_of(&row.bytes(row.all()), column, &self.style.tabs)
    }
}

/// Refuses more padding than one line may get.
#[inline]
pub(super) fn check_padding(blanks: usize) -> Result {
    if blanks > MOST_PADDING {
        fail!("That would pad a line with {blanks} blanks, and the limit is {MOST_PADDING}");
    }
    Ok(())
}

/// Counts the padding of all rows, and asks whether there is room for it each time it doubles.
#[derive(Default)]
struct BlankBudget {
    spent: usize,
    granted: usize,
}

impl BlankBudget {
    #[inline]
    fn spend(&mut self, blanks: usize) -> Result<usize> {
        check_padding(blanks)?;
        self.spent = self.spent.saturating_add(blanks);
        if self.spent > self.granted {
            memory::ensure_room(self.spent, "Padding to that column")?;
            self.granted = self.spent.saturating_mul(2);
        }
        Ok(blanks)
    }
}
