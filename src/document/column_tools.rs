//! Tools that act on each row of the mark.

use super::block::{Padding, Rows};
use super::change::{Change, Leaves};
use super::{Clip, Document};
use crate::base::{Progress, Result, fail};
use crate::history::Kind;
use crate::text::{Block, Column, LineList, Mark, Position, Region, Shape, respelled};

/// The numbers that `number` inserts.
#[derive(Clone, Copy)]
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

impl Document {
    /// Puts `text` in the place of each row.
    pub fn fill(&mut self, text: &[u8], progress: &Progress) -> Result {
        let (mark, text) = (self.require_mark()?, one_row(text)?);
        let width = self.width_at(&text, left_edge(mark));
        self.change_rows("fill", &self.rows_of(mark.region), |_| width, progress, |_| text.clone())
    }

    /// Inserts `text` at the left edge of each row.
    pub fn prefix(&mut self, text: &[u8], progress: &Progress) -> Result {
        let (mark, text) = (self.require_mark()?, one_row(text)?);
        let width = self.width_at(&text, left_edge(mark));
        self.change_rows(
            "prefix",
            &self.rows_of(mark.region).left_edge(),
            |old| old + width,
            progress,
            |_| text.clone(),
        )
    }

    /// Inserts a number at the left edge of each row, all equally wide.
    pub fn number(&mut self, counter: Counter, progress: &Progress) -> Result {
        let rows = self.rows_of(self.require_mark()?.region).left_edge();
        let digits = |row| counter.value(row).to_string().len();
        let width = digits(0).max(digits(rows.count() - 1)).max(counter.zero_filled.unwrap_or(0));
        let number = |row| match counter.zero_filled {
            Some(_) => format!("{:0width$}", counter.value(row)),
            None => format!("{:width$}", counter.value(row)),
        };
        self.change_rows(
            "number",
            &rows,
            |old| old + width,
            progress,
            |row| number(row).as_str().into(),
        )
    }

    fn change_rows(
        &mut self,
        action: &'static str,
        rows: &Rows,
        new_width: impl Fn(usize) -> usize,
        progress: &Progress,
        new_row: impl FnMut(usize) -> LineList,
    ) -> Result {
        let Some(change) =
            self.splice_rows((action, Kind::Replace), rows, Padding::None, progress, new_row)?
        else {
            return Ok(());
        };
        let mark = self.require_mark()?;
        let leaves = match mark.region.block() {
            Some(block) => Leaves::Mark(Mark {
                region: Block::at(block.corner(), block.rows(), new_width(block.width())).region(),
                ..mark
            }),
            None => Leaves::TakenMark,
        };
        self.change(Change { takes: Some(mark), leaves, ..change })?;
        self.follow_live_block();
        Ok(())
    }

    /// Moves a block, or whole lines, sideways by adding or removing blanks on their left.
    pub fn shift(&mut self, columns: isize, progress: &Progress) -> Result {
        let block = self.mark.and_then(|mark| mark.region.block());
        let edge = block.as_ref().map_or(Column(0), |block| block.columns.start);
        let (lines, distance) = (self.chosen_lines(), columns.unsigned_abs());
        if block.is_none() && columns < 0 {
            return self.outdent_by("shift", distance, progress);
        }
        let (replaced, padding, new_edge) = if columns > 0 {
            (edge..edge, Padding::ToWidth(distance), edge + distance)
        } else {
            let new_edge = self.blank_margin(
                &Block { lines: lines.clone(), columns: edge - distance..edge },
                progress,
            )?;
            (new_edge..edge, Padding::None, new_edge)
        };
        let rows = Rows::of_block(&Block { lines, columns: replaced });
        let Some(change) =
            self.splice_rows(("shift", Kind::Replace), &rows, padding, progress, |_| {
                LineList::new()
            })?
        else {
            return Ok(());
        };
        let leaves = match self.mark.zip(block) {
            Some((mark, block)) => {
                let region = Block::at(
                    Position::new(block.lines.start, new_edge),
                    block.rows(),
                    block.width(),
                )
                .region();
                Leaves::Mark(Mark { region, ..mark })
            }
            None => Leaves::TakenMark,
        };
        self.change(Change { takes: self.mark, leaves, ..change })?;
        self.follow_live_block();
        Ok(())
    }

    /// The column from which every row of `margin` is blank up to its right edge.
    fn blank_margin(&self, margin: &Block, progress: &Progress) -> Result<Column> {
        let mut start = margin.columns.start;
        self.each_row(&Rows::of_block(margin), progress, |_, line, _| {
            let cells = line
                .cells_from(start, &self.style.tabs)
                .take_while(|cell| cell.start.column < margin.columns.end);
            start =
                cells.filter(|cell| !cell.is_blank()).last().map_or(start, |text| text.end.column);
            Ok(())
        })?;
        if start >= margin.columns.end {
            fail!("There are no blanks to the left of the block");
        }
        Ok(start)
    }

    pub(super) fn follow_live_block(&mut self) {
        if let Some(Mark { region: Region::Block { head, .. }, .. }) = self.live_mark() {
            self.set_cursor(head);
        }
    }

    /// What a shell command reads: the mark, or else the whole file.
    pub fn filter_input(&self, progress: &Progress) -> Result<LineList> {
        self.mark.map_or(Ok(self.text().clone()), |mark| Ok(self.copy(mark.region, progress)?.text))
    }

    /// Puts a shell command's output in the place of `input`, which is [`Self::filter_input`].
    pub fn take_filter_output(
        &mut self,
        input: &LineList,
        mut output: LineList,
        progress: &Progress,
    ) -> Result {
        // Where the input's delimiters were mixed, the command's own are as right as any.
        if self.text().newlines() > 0 && self.conformed(input).len() == input.len() {
            output = self.conformed(&output);
        }
        if output.len() == input.len() && output.chunks().flatten().eq(input.chunks().flatten()) {
            return Ok(());
        }
        output = respelled(output, input);
        let Some(mark) = self.mark else {
            return self.change(Change::new("filter", Kind::Replace, self.text().all(), output));
        };
        if let Some(block) = mark.region.block() {
            return self.replace_block("filter", &block, &Clip::plain(output), true, progress);
        }
        let range = self.bytes_of(mark.region);
        let ended_a_line = self.text().is_line_start(range.end);
        if !ended_a_line {
            let last = output.line(output.line_at(output.end() - 1));
            output.replace(last.content_end..last.end, &LineList::new());
        } else if mark.region.shape() == Shape::Lines && output.is_unterminated() {
            output.append(self.delimiter().span());
        }
        self.change(Change {
            whole_lines: mark.region.shape() == Shape::Lines,
            ..self.change_under_mark("filter", range, output)
        })
    }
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
