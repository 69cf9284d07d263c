//! The rows of a mark: which bytes of each line lie between its edges.

use super::each::BYTES_PER_EDIT;
use crate::base::parallel::{self, LINES_PER_PART};
use crate::base::{Progress, Result};
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::text::{
    Block, ByteOffset, Column, Line, LineList, LineNo, LineSet, Look, Region, Tabs, width_of,
};
use std::ops::Range;
use std::sync::Arc;

/// How two column edges divide a line. A tab that an edge cuts counts as spaces on either side.
///
/// ```text
/// a→      bc→     d     `→` is a tab
///    [        ]         before 2, lead 5, inner `bc`, trail 3, after 3
/// ```
pub struct Division {
    /// The clusters whose first cell is between the edges, but for a cut tab.
    pub inner: Range<ByteOffset>,
    /// The cells that belong to the row: what is highlighted is what is cut.
    pub columns: Range<Column>,
    /// `inner` and the cut tabs.
    pub(in crate::document) outer: Range<ByteOffset>,
    /// Spaces from the cut tabs, from left to right: outside, inside, inside, outside.
    pub(in crate::document) before: usize,
    pub(in crate::document) lead: usize,
    pub(in crate::document) trail: usize,
    pub(in crate::document) after: usize,
    /// How far before the left edge the line ends.
    pub(in crate::document) shortfall: usize,
    pub(in crate::document) text_follows: bool,
}

impl Division {
    #[inline]
    pub fn new(line: &Line, edges: &Range<Column>, tabs: &Tabs) -> Self {
        // Most lines have a byte for each cell as far as the edges. Far ones are found sooner by the walk.
        let right = edges.end.0;
        if right > 256 || line.cells(tabs).take_plain(right).len() < right {
            return Self::by_walking(line, edges, tabs);
        }
        let inner = line.start + edges.start.0..line.start + right;
        let (before, lead, trail, after, shortfall) = Default::default();
        let columns = edges.clone();
        let outer = inner.clone();
        let text_follows = inner.end < line.content_end;
        Self { inner, columns, outer, before, lead, trail, after, shortfall, text_follows }
    }

    fn by_walking(line: &Line, edges: &Range<Column>, tabs: &Tabs) -> Self {
        let mut cells = line.cells_from(edges.start, tabs);
        let mut outer = cells.at.offset..cells.at.offset;
        let mut columns = edges.clone();
        let mut before = 0;
        let mut lead = 0;
        let mut trail = 0;
        let mut after = 0;
        let mut shortfall = 0;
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

    /// For an insertion that must start at `edge` even if a wide character lies across that. The
    /// character then comes after the insertion, and a blank takes its first cell: `日本` becomes `日 XX本`.
    pub(in crate::document) fn exactly_at(line: &Line, edge: Column, tabs: &Tabs) -> Self {
        let usual = Self::new(line, &(edge..edge), tabs);
        if usual.columns.start == edge {
            return usual;
        }
        let character = line.cells_from(edge, tabs).at;
        let division = Self::new(line, &(character.column..character.column), tabs);
        Self { before: edge - character.column, columns: edge..edge, ..division }
    }

    pub(in crate::document) fn is_empty(&self) -> bool {
        self.inner.is_empty() && self.lead + self.trail == 0
    }

    pub(in crate::document) fn cut_tabs(&self) -> usize {
        usize::from(self.before > 0) + usize::from(self.trail > 0)
    }
}

/// The rows of a mark of any shape. Only a text mark has other edges on its first and last.
#[derive(Clone)]
pub struct Rows {
    pub lines: Range<LineNo>,
    pub(in crate::document) edges: Range<Column>,
    first_left: Column,
    last_right: Column,
    /// In order, the rows whose edges lie one column further right.
    offset_rows: Arc<[usize]>,
    /// Any other line is no row.
    shown: Option<LineSet>,
}

impl Rows {
    pub(in crate::document) fn with_offset_rows(self, offset_rows: Arc<[usize]>) -> Self {
        Self { offset_rows, ..self }
    }

    pub fn of_block(block: &Block, shown: Option<&LineSet>) -> Self {
        Self {
            lines: block.lines.clone(),
            edges: block.columns.clone(),
            first_left: block.columns.start,
            last_right: block.columns.end,
            offset_rows: Arc::default(),
            shown: shown.cloned(),
        }
    }

    pub fn of(document: DocumentView, region: Region) -> Self {
        let whole =
            Block { lines: document.lines_of(region), columns: Column(0)..Column(usize::MAX) };
        let mut rows = Rows::of_block(&region.block().unwrap_or(whole), document.shown);
        if let Region::Text { .. } = region {
            let bytes = document.bytes_of(region);
            let end = document.position_at(bytes.end);
            rows.first_left = document.position_at(bytes.start).column;
            if end.line < rows.lines.end {
                rows.last_right = end.column;
            }
        }
        rows
    }

    /// Visits each row that exists, with its index.
    pub(in crate::document) fn each(
        &self,
        document: &Document,
        progress: &Progress,
        mut visit: impl FnMut(usize, &Line, &Division) -> Result,
    ) -> Result {
        let stretches = self.shown.iter().flat_map(|shown| shown.stretches(self.lines.clone()));
        let stretches = stretches.chain(self.shown.is_none().then(|| self.lines.clone()));
        let count = self.count();
        let mut index = 0;
        for lines in stretches {
            for (number, line) in (lines.start.0..).map(LineNo).zip(document.lines(lines)) {
                progress.tick(index, count)?;
                visit(
                    index,
                    &line,
                    &Division::new(&line, &self.edges(index, number), &document.style.tabs),
                )?;
                index += 1;
            }
        }
        Ok(())
    }

    /// The rows of a block, in parts that different processors can take.
    pub(in crate::document) fn parts_of(block: &Block, view: DocumentView) -> Vec<Self> {
        let Range { start, end } = block.lines;
        let is_worth_it = end - start > LINES_PER_PART && end <= view.end_row() && {
            let bytes = view.range_of(&block.lines);
            parallel::suits(bytes.end - bytes.start + (end - start) * BYTES_PER_EDIT)
        };
        let len = if is_worth_it { LINES_PER_PART } else { usize::MAX };
        let part = |first: usize| Block {
            lines: LineNo(first)..end.min(LineNo(first) + len),
            ..block.clone()
        };
        (start.0..end.0)
            .step_by(len)
            .map(|first| Self::of_block(&part(first), view.shown))
            .collect()
    }

    /// With those that lie below the last line.
    pub fn count(&self) -> usize {
        let hidden = |shown: &LineSet| {
            self.lines.end.min(shown.end()) - self.lines.start - shown.count_in(&self.lines)
        };
        self.lines.end - self.lines.start - self.shown.as_ref().map_or(0, hidden)
    }

    /// The same rows, each zero columns wide.
    pub(in crate::document) fn left_edge(&self) -> Self {
        let left = self.edges.start;
        Self { edges: left..left, last_right: left, ..self.clone() }
    }

    #[inline]
    fn edges(&self, row: usize, line: LineNo) -> Range<Column> {
        let left = if line == self.lines.start { self.first_left } else { self.edges.start };
        let right = if line + 1 == self.lines.end { self.last_right } else { self.edges.end };
        let offset = usize::from(self.offset_rows.binary_search(&row).is_ok());
        left + offset..left.max(right) + offset
    }
}

/// How many cells a row takes when it starts at `column`.
pub(in crate::document) fn width_at(document: &Document, row: &LineList, column: Column) -> usize {
    width_of(&row.bytes(row.all()), column, &document.style.tabs)
}
