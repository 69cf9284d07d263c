//! What colours the rows in view: syntax, matches, a pair of brackets, and the mark.

use super::differences::DifferenceMarks;
use crate::base::Progress;
use crate::document::operations::code::brackets::bracket_pair_in_code;
use crate::document::search::matches_within;
use crate::document::{Division, Document};
use crate::layout::VisibleRow;
use crate::text::{ByteOffset, Carets, Column, Fields, Hold, LineNo, Shape};
use crate::ui::App;
use crate::view::drawing::strip::{Plain, Strip};
use crate::workspace::{Colour, PaneId, Theme};
use std::ops::Range;
use std::time::Duration;

/// How far a bracket's partner is looked for, and how far outside the window a match may reach.
const BRACKET_REACH: usize = 16 << 10;
const MATCH_REACH: usize = 512;
/// A slow pattern loses some of its highlights rather than hold up the frame.
const MATCH_TIME: Duration = Duration::from_millis(20);

enum MarkedArea {
    Bytes(Range<ByteOffset>),
    Cells(Range<LineNo>, Range<Column>),
    Several(Carets),
    Fields(Fields),
}

pub struct Highlights<'a> {
    document: &'a Document,
    inks: Vec<(ByteOffset, Colour)>,
    /// In order.
    matches: Vec<Range<ByteOffset>>,
    brackets: Option<[ByteOffset; 2]>,
    current_match: Option<Range<ByteOffset>>,
    mark: Option<(MarkedArea, Colour)>,
    pub differences: DifferenceMarks<'a>,
}

/// The bytes on screen and a little around them, in as few ranges as leaves long lines out.
fn bytes_in_view(
    document: &Document,
    rows: &[VisibleRow],
    columns: usize,
) -> Vec<Range<ByteOffset>> {
    let mut ranges: Vec<Range<ByteOffset>> = Vec::new();
    for row in rows {
        let [start, end] =
            [row.columns_in_view(columns + 1).start, row.columns_in_view(columns + 1).end]
                .map(|column| row.line.spot_at(column, &document.style.tabs).offset);
        let range = (start - MATCH_REACH).max(row.line.start)..end + MATCH_REACH;
        match ranges.last_mut() {
            Some(last) if range.start <= last.end => last.end = range.end,
            _ => ranges.push(range),
        }
    }
    ranges
}

impl<'a> Highlights<'a> {
    pub fn new(
        app: &'a App,
        pane: PaneId,
        theme: &Theme,
        rows: &[VisibleRow],
        columns: usize,
    ) -> Self {
        let workspace = &app.workspace;
        let view = app.shown(pane).0;
        let document = view.document;
        let is_focused = pane == workspace.panes.focused();
        let tokens = workspace
            .highlighter
            .colours(pane)
            .into_iter()
            .flat_map(|it| it.in_text(document.text()));
        let search = app.find_bar.as_ref().and_then(|bar| {
            if view.id == app.front().id() { bar.highlight.as_ref() } else { None }
        });
        let matches = search.map_or(Vec::new(), |(pattern, scope)| {
            let ranges = bytes_in_view(document, rows, columns);
            matches_within(document, pattern, scope, ranges, MATCH_TIME)
        });
        let mark = view.mark.map(|mark| {
            let marked = match (mark.region.shape(), mark.region.block()) {
                (_, Some(block)) => MarkedArea::Cells(block.lines, block.columns),
                _ if let Some(fields) = mark.region.fields() => MarkedArea::Fields(fields),
                (Shape::Lines, _) => {
                    MarkedArea::Cells(document.lines_of(mark.region), Column(0)..Column(usize::MAX))
                }
                _ => MarkedArea::Bytes(document.bytes_of(mark.region)),
            };
            (marked, if mark.hold == Hold::Live { theme.live_mark } else { theme.held_mark })
        });
        let several = view.marked_carets();
        let mark = several.map(|it| (MarkedArea::Several(it.clone()), theme.live_mark)).or(mark);
        Self {
            document,
            inks: tokens.map(|(at, token)| (at, theme.ink(token))).collect(),
            matches,
            brackets: is_focused
                .then(|| {
                    bracket_pair_in_code(
                        document,
                        view.offset(),
                        BRACKET_REACH,
                        &Progress::default(),
                    )
                    .ok()?
                })
                .flatten(),
            current_match: if view.carets.is_none() {
                workspace.searches.current_match(view)
            } else {
                None
            },
            mark,
            differences: DifferenceMarks::new(app, pane, rows),
        }
    }

    /// The mark's colour, if it takes in the whole of a table's column in this row. `bytes` is the field
    /// that the row has there.
    pub fn paper_of(
        &self,
        row: &VisibleRow,
        record: &Range<LineNo>,
        column: usize,
        bytes: Option<&Range<ByteOffset>>,
    ) -> Option<Colour> {
        let (marked, paper) = self.mark.as_ref()?;
        let is_marked = match marked {
            MarkedArea::Fields(fields) => fields.has(record, column),
            MarkedArea::Cells(lines, columns) => {
                lines.contains(&row.line_no) && columns.end == Column(usize::MAX)
            }
            MarkedArea::Bytes(marked) => {
                bytes.is_some_and(|it| marked.start <= it.start && it.end < marked.end)
            }
            MarkedArea::Several(_) => false,
        };
        is_marked.then_some(*paper)
    }

    pub fn apply(&self, strip: &mut Strip, row: &VisibleRow, plain: &Plain) {
        strip.ink(&self.inks);
        let bytes = strip.bytes();
        for word in
            self.differences.words.iter().filter(|it| it.start < bytes.end && bytes.start < it.end)
        {
            strip.highlight(
                word.clone(),
                plain.theme.background.mixed(plain.theme.warning, 70),
                plain,
            );
        }
        for &bracket in self.brackets.iter().flatten() {
            strip.highlight(bracket..bracket + 1, plain.theme.border, plain);
        }
        match &self.mark {
            Some((MarkedArea::Bytes(bytes), paper)) => {
                strip.highlight(bytes.clone(), *paper, plain)
            }
            // Where a table is not aligned, its fields are found by their bytes.
            Some((MarkedArea::Fields(fields), paper)) if row.aligned.is_none() => {
                let marked = self.document.with_record(row.line_no, |record| {
                    let Range { start, end } = fields.columns;
                    fields
                        .has(&record.lines, start)
                        .then(|| record.range(start).start..record.range(end - 1).end)
                });
                if let Some(bytes) = marked.flatten() {
                    strip.highlight(bytes, *paper, plain);
                }
            }
            Some((MarkedArea::Several(carets), paper)) => carets
                .within(strip.bytes())
                .for_each(|it| strip.highlight(it.range(), *paper, plain)),
            Some((MarkedArea::Cells(lines, columns), paper))
                if lines.contains(&row.line_no) && !columns.is_empty() =>
            {
                let is_whole = columns.end == Column(usize::MAX);
                let columns = if is_whole {
                    columns.clone()
                } else {
                    Division::new(&row.line, columns, &self.document.style.tabs).columns
                };
                strip.highlight_columns(columns, *paper, plain);
            }
            _ => {}
        }
        let bytes = strip.bytes();
        let first = self.matches.partition_point(|found| found.end <= bytes.start);
        for found in self.matches[first..].iter().take_while(|found| found.start < bytes.end) {
            strip.highlight(found.clone(), plain.theme.found, plain);
        }
        if let Some(found) = &self.current_match {
            strip.highlight(found.clone(), plain.theme.current_found, plain);
        }
    }
}
