//! Tools that act on each row of the mark.

use super::blocks::{Padding, check_padding, splice_rows};
use super::lines::line_tools::{indent_by, outdent_by};
use super::typing::insert;
use crate::base::{Progress, Result, fail};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::selecting::cursors::split;
use crate::document::selections::DocumentView;
use crate::document::target::each::at_each_cursor;
use crate::document::target::rows::{Rows, width_at};
use crate::history::Kind;
use crate::text::{Block, Carets, Column, Cursor, LineList, Mark, Position};

/// The numbers that `number` inserts.
#[derive(Clone, Copy, PartialEq)]
pub struct Counter {
    pub start: i64,
    pub step: i64,
    /// The width that leading zeros fill, if the start was written with any.
    pub zero_filled: Option<usize>,
}

impl Counter {
    fn value(&self, row: usize) -> i128 {
        i128::from(self.start) + i128::from(self.step) * row as i128
    }

    /// The width of the widest of so many numbers.
    fn width(&self, count: usize) -> usize {
        let digits = |row| self.value(row).to_string().len();
        digits(0).max(digits(count.saturating_sub(1))).max(self.zero_filled.unwrap_or(0))
    }

    pub(super) fn text(&self, row: usize, width: usize) -> String {
        match self.zero_filled {
            Some(_) => format!("{:0width$}", self.value(row)),
            None => format!("{:width$}", self.value(row)),
        }
    }
}

/// Puts `text` in the place of each row.
pub fn fill(view: DocumentView, text: &[u8], progress: &Progress) -> Result<Change> {
    if let Some(carets) = view.acting_carets() {
        let text = one_row(text)?;
        return put_at_each(view, "fill", &split(view, carets, progress)?, progress, |_| {
            text.clone()
        });
    }
    let mark = view.require_mark()?;
    let text = one_row(text)?;
    let width = width_at(&view, &text, left_edge(mark));
    change_rows(view, "fill", &Rows::of(view, mark.region), |_| width, progress, |_| text.clone())
}

/// Inserts `text` at the left edge of each row.
pub fn prefix(view: DocumentView, text: &[u8], progress: &Progress) -> Result<Change> {
    if let Some(carets) = view.acting_carets() {
        let text = one_row(text)?;
        return put_at_each(view, "prefix", &left_edges(view, carets, progress)?, progress, |_| {
            text.clone()
        });
    }
    let mark = view.require_mark()?;
    let text = one_row(text)?;
    let width = width_at(&view, &text, left_edge(mark));
    change_rows(
        view,
        "prefix",
        &Rows::of(view, mark.region).left_edge(),
        |old| old + width,
        progress,
        |_| text.clone(),
    )
}

/// Inserts a number at the left edge of each row, all equally wide.
///
/// At several cursors the numbers are seldom in one column, so they get no blanks in front.
pub fn number(view: DocumentView, counter: Counter, progress: &Progress) -> Result<Change> {
    if let Some(carets) = view.acting_carets() {
        let edges = left_edges(view, carets, progress)?;
        let width = counter.zero_filled.map_or(0, |_| counter.width(edges.len()));
        return put_at_each(view, "number", &edges, progress, |row| {
            counter.text(row, width).as_str().into()
        });
    }
    let rows = Rows::of(view, view.require_mark()?.region).left_edge();
    let width = counter.width(rows.count());
    change_rows(
        view,
        "number",
        &rows,
        |old| old + width,
        progress,
        |row| counter.text(row, width).as_str().into(),
    )
}

fn left_edges(view: DocumentView, carets: &Carets, progress: &Progress) -> Result<Carets> {
    let rows = split(view, carets, progress)?;
    let edges =
        rows.iter().map(|row| row.mark().map_or(row, |_| Cursor::from(row.range().start).into()));
    Ok(edges.map(|edge| (edge, false)).collect())
}

/// Puts `new_row(index)` in the place of each of `rows`. The pane's own marks take in the new text.
fn put_at_each(
    view: DocumentView,
    action: &'static str,
    rows: &Carets,
    progress: &Progress,
    new_row: impl FnMut(usize) -> LineList,
) -> Result<Change> {
    let what = (action, Kind::Replace);
    let mut new_rows = (0..).map(new_row);
    let change =
        at_each_cursor(DocumentView { carets: Some(rows), ..view }, what, progress, |site| {
            match new_rows.next().filter(|row| !row.is_empty() || site.mark.is_some()) {
                Some(row) => insert(site, what, &row),
                None => Ok(Change::nothing()),
            }
        })?;
    Ok(Change { carets: None, ..change })
}

fn change_rows(
    view: DocumentView,
    action: &'static str,
    rows: &Rows,
    new_width: impl Fn(usize) -> usize,
    progress: &Progress,
    new_row: impl FnMut(usize) -> LineList,
) -> Result<Change> {
    let change =
        splice_rows(&view, (action, Kind::Replace), rows, Padding::None, progress, new_row)?;
    Ok(moving_block(view, change, |block| {
        Block::at(block.corner(), block.rows(), new_width(block.width()))
    }))
}

/// The change, with the mark on its new text. `moved` says where that is for a block.
fn moving_block(
    view: DocumentView,
    mut change: Change,
    moved: impl FnOnce(Block) -> Block,
) -> Change {
    let Some(edits) = &mut change.edits else { return change };
    // In one line, what goes in front of a text mark stays outside it, as typing does.
    edits.map.take_if(|_| view.mark.is_some_and(|mark| Rows::of(view, mark.region).count() == 1));
    let block = view
        .mark
        .and_then(|mark| Some(Mark { region: moved(mark.region.block()?).region(), ..mark }));
    let mark_after = block.map_or(MarkAfter::TakenMark, MarkAfter::Mark);
    Change {
        mark_before: view.mark,
        mark_after,
        cursor_now: Some(CursorAfter::BlockHead),
        ..change
    }
}

/// Moves a block, or whole lines, sideways by adding or removing blanks on their left.
pub fn shift(view: DocumentView, columns: isize, progress: &Progress) -> Result<Change> {
    let block = view.mark.and_then(|mark| mark.region.block());
    let edge = block.as_ref().map_or(Column(0), |block| block.columns.start);
    let lines = view.chosen_lines();
    let distance = columns.unsigned_abs();
    if block.is_none() && columns < 0 {
        return outdent_by(view, "shift", distance, progress);
    }
    if view.acting_carets().is_some() {
        check_padding(distance)?;
        return indent_by(view, "shift", &LineList::blanks(distance), progress);
    }
    let (replaced, padding, new_edge) = if columns > 0 {
        (edge..edge, Padding::ToWidth(distance), edge + distance)
    } else {
        let new_edge = blank_margin(
            view,
            &Block { lines: lines.clone(), columns: edge - distance..edge },
            progress,
        )?;
        (new_edge..edge, Padding::None, new_edge)
    };
    let rows = Rows::of_block(&Block { lines, columns: replaced }, view.shown);
    let change = splice_rows(&view, ("shift", Kind::Replace), &rows, padding, progress, |_| {
        LineList::new()
    })?;
    Ok(moving_block(view, change, |block| {
        Block::at(Position::new(block.lines.start, new_edge), block.rows(), block.width())
    }))
}

/// The column from which every row of `margin` is blank up to its right edge.
fn blank_margin(view: DocumentView, margin: &Block, progress: &Progress) -> Result<Column> {
    let mut start = margin.columns.start;
    Rows::of_block(margin, view.shown).each(&view, progress, |_, line, _| {
        let cells = line
            .cells_from(start, &view.style.tabs)
            .take_while(|cell| cell.start.column < margin.columns.end);
        start = cells.filter(|cell| !cell.is_blank()).last().map_or(start, |text| text.end.column);
        Ok(())
    })?;
    if start >= margin.columns.end {
        fail!("There are no blanks to the left of the block");
    }
    Ok(start)
}

fn left_edge(mark: Mark) -> Column {
    mark.region.block().map_or(Column(0), |block| block.columns.start)
}

fn one_row(text: &[u8]) -> Result<LineList> {
    if text.contains(&b'\n') {
        fail!("The text for a row cannot hold a line end");
    }
    Ok(text.into())
}
