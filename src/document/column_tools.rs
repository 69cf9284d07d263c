//! Tools that act on each row of the mark.

use super::block::{Padding, splice_rows};
use super::change::{Change, Landing, Leaves, with_delimiter};
use super::clip::{Clip, copy};
use super::editing::Editing;
use super::line_tools::outdent_by;
use super::paste::replace_block;
use super::rows::{Rows, width_at};
use super::selections::Subject;
use crate::base::{Progress, Result, fail};
use crate::history::Kind;
use crate::text::{Block, Column, Edits, LineList, Mark, Position, Shape, respelled};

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
}

/// Puts `text` in the place of each row.
pub fn fill(at: Subject, text: &[u8], progress: &Progress) -> Result<Change> {
    let (mark, text) = (at.require_mark()?, one_row(text)?);
    let width = width_at(&at, &text, left_edge(mark));
    change_rows(at, "fill", &Rows::of(&at, mark.region), |_| width, progress, |_| text.clone())
}

/// Inserts `text` at the left edge of each row.
pub fn prefix(at: Subject, text: &[u8], progress: &Progress) -> Result<Change> {
    let (mark, text) = (at.require_mark()?, one_row(text)?);
    let width = width_at(&at, &text, left_edge(mark));
    change_rows(
        at,
        "prefix",
        &Rows::of(&at, mark.region).left_edge(),
        |old| old + width,
        progress,
        |_| text.clone(),
    )
}

/// Inserts a number at the left edge of each row, all equally wide.
pub fn number(at: Subject, counter: Counter, progress: &Progress) -> Result<Change> {
    let rows = Rows::of(&at, at.require_mark()?.region).left_edge();
    let digits = |row| counter.value(row).to_string().len();
    let width = digits(0).max(digits(rows.count() - 1)).max(counter.zero_filled.unwrap_or(0));
    let number = |row| match counter.zero_filled {
        Some(_) => format!("{:0width$}", counter.value(row)),
        None => format!("{:width$}", counter.value(row)),
    };
    change_rows(at, "number", &rows, |old| old + width, progress, |row| number(row).as_str().into())
}

fn change_rows(
    at: Subject,
    action: &'static str,
    rows: &Rows,
    new_width: impl Fn(usize) -> usize,
    progress: &Progress,
    new_row: impl FnMut(usize) -> LineList,
) -> Result<Change> {
    let change = splice_rows(&at, (action, Kind::Replace), rows, Padding::None, progress, new_row)?;
    Ok(moving_block(at, change, |block| {
        Block::at(block.corner(), block.rows(), new_width(block.width()))
    }))
}

/// The change, with the mark on its new text. `moved` says where that is for a block.
fn moving_block(at: Subject, mut change: Change, moved: impl FnOnce(Block) -> Block) -> Change {
    let Some(edits) = &mut change.edits else { return change };
    // In one line, what goes in front of a text mark stays outside it, as typing does.
    edits.map.take_if(|_| at.mark.is_some_and(|mark| Rows::of(&at, mark.region).count() == 1));
    let block = at
        .mark
        .and_then(|mark| Some(Mark { region: moved(mark.region.block()?).region(), ..mark }));
    let leaves = block.map_or(Leaves::TakenMark, Leaves::Mark);
    Change { takes: at.mark, leaves, cursor_now: Some(Landing::BlockHead), ..change }
}

/// Moves a block, or whole lines, sideways by adding or removing blanks on their left.
pub fn shift(at: Subject, columns: isize, progress: &Progress) -> Result<Change> {
    let block = at.mark.and_then(|mark| mark.region.block());
    let edge = block.as_ref().map_or(Column(0), |block| block.columns.start);
    let (lines, distance) = (at.chosen_lines(), columns.unsigned_abs());
    if block.is_none() && columns < 0 {
        return outdent_by(at, "shift", distance, progress);
    }
    let (replaced, padding, new_edge) = if columns > 0 {
        (edge..edge, Padding::ToWidth(distance), edge + distance)
    } else {
        let new_edge = blank_margin(
            at,
            &Block { lines: lines.clone(), columns: edge - distance..edge },
            progress,
        )?;
        (new_edge..edge, Padding::None, new_edge)
    };
    let rows = Rows::of_block(&Block { lines, columns: replaced });
    let change =
        splice_rows(&at, ("shift", Kind::Replace), &rows, padding, progress, |_| LineList::new())?;
    Ok(moving_block(at, change, |block| {
        Block::at(Position::new(block.lines.start, new_edge), block.rows(), block.width())
    }))
}

/// The column from which every row of `margin` is blank up to its right edge.
fn blank_margin(at: Subject, margin: &Block, progress: &Progress) -> Result<Column> {
    let mut start = margin.columns.start;
    Rows::of_block(margin).each(&at, progress, |_, line, _| {
        let cells = line
            .cells_from(start, &at.style.tabs)
            .take_while(|cell| cell.start.column < margin.columns.end);
        start = cells.filter(|cell| !cell.is_blank()).last().map_or(start, |text| text.end.column);
        Ok(())
    })?;
    if start >= margin.columns.end {
        fail!("There are no blanks to the left of the block");
    }
    Ok(start)
}

/// What a shell command reads: the mark, or else the whole file.
pub fn filter_input(at: Subject, progress: &Progress) -> Result<LineList> {
    at.mark.map_or(Ok(at.text().clone()), |mark| Ok(copy(&at, mark.region, progress)?.text))
}

/// Puts a shell command's output in the place of `input`, which is [`filter_input`].
pub fn take_filter_output(
    editing: &mut Editing,
    input: &LineList,
    mut output: LineList,
    progress: &Progress,
) -> Result {
    let at = editing.subject();
    // Where the input's delimiters were mixed, the command's own are as right as any.
    if at.text().newlines() > 0 && with_delimiter(input, at.delimiter()).len() == input.len() {
        output = with_delimiter(&output, at.delimiter());
    }
    if output.len() == input.len() && output.chunks().flatten().eq(input.chunks().flatten()) {
        return Ok(());
    }
    output = respelled(output, input);
    let Some(mark) = at.mark else {
        return editing.apply(Change::new("filter", Kind::Replace, at.text().all(), output));
    };
    if let Some(block) = mark.region.block() {
        return replace_block(editing, "filter", &block, &Clip::plain(output), true, progress);
    }
    let (range, whole_lines) = (at.bytes_of(mark.region), mark.region.shape() == Shape::Lines);
    if !at.text().is_line_start(range.end) {
        let last = output.line(output.line_at(output.end() - 1));
        output.replace(last.content_end..last.end, &LineList::new());
    } else if whole_lines && output.is_unterminated() {
        output.append(at.delimiter().span());
    }
    let edits = Some(Edits::one(range, output));
    editing.apply(Change { whole_lines, ..Change::under_mark(at, "filter", edits) })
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
