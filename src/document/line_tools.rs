//! Tools that act on whole lines: indentation, blanks, delimiters and order.

use super::Document;
use super::change::{Change, Landing, Leaves, with_delimiter};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{
    ByteOffset, Column, Delimiter, Format, Line, LineList, LineNo, Look, Mark, Position, Region,
    Rewriter,
};
use std::ops::Range;

impl Document {
    /// One level of indentation, as typed at `column`.
    pub fn indent_unit(&self, column: Column) -> Vec<u8> {
        self.style
            .indent_spaces
            .map_or(b"\t".to_vec(), |width| vec![b' '; width - column.0 % width])
    }

    pub fn indent(&mut self, progress: &Progress) -> Result {
        let unit = LineList::from(&self.indent_unit(Column(0))[..]);
        self.rewrite_keeping_cursor("indent", progress, |_, line, rewriter| {
            if line.content_len() > 0 {
                rewriter.replace(line.start..line.start).push_list(&unit);
            }
        })
    }

    pub fn outdent(&mut self, progress: &Progress) -> Result {
        self.outdent_by(
            "outdent",
            self.style.indent_spaces.unwrap_or(self.style.tabs.interval()),
            progress,
        )
    }

    pub(super) fn outdent_by(
        &mut self,
        action: &'static str,
        columns: usize,
        progress: &Progress,
    ) -> Result {
        self.rewrite_keeping_cursor(action, progress, |document, line, rewriter| {
            let tabs = &document.style.tabs;
            let indentation = line.indentation(tabs);
            if indentation.offset > line.start {
                let kept = line.spot_at(indentation.column - columns, tabs);
                rewriter
                    .replace(kept.offset..indentation.offset)
                    .push_blanks(indentation.column - columns - kept.column);
            }
        })
    }

    /// Strips blanks from the ends of all lines.
    pub fn deblank(&mut self, progress: &Progress) -> Result {
        self.rewrite_lines("deblank", self.all_lines(), progress, |document, line, rewriter| {
            let end = document.trimmed_end(line);
            if end < line.content_end {
                rewriter.replace(end..line.content_end);
            }
        })
    }

    /// Turns every tab into spaces.
    pub fn detab(&mut self, progress: &Progress) -> Result {
        self.rewrite_lines("detab", self.all_lines(), progress, |document, line, rewriter| {
            if line.bytes(line.content()).contains(&b'\t') {
                for tab in line.cells(&document.style.tabs).filter(|cell| cell.look == Look::Tab) {
                    rewriter.replace(tab.start.offset..tab.end.offset).push_blanks(tab.width());
                }
            }
        })
    }

    /// Gives every line the same delimiter.
    pub fn convert_delimiters(&mut self, delimiter: Delimiter) -> Result {
        let (converted, format) =
            (with_delimiter(self.text(), delimiter), Format { bare_cr: false, ..self.format });
        if converted.len() != self.text().len() || format != self.format {
            self.replace_exactly("convert", self.text().all(), converted, format)?;
        }
        self.style.delimiter = delimiter;
        Ok(())
    }

    /// Adds or removes the last line's delimiter.
    pub fn set_final_newline(&mut self, wanted: bool) -> Result {
        let last = self.line(LineNo(self.text().line_count()) - 1);
        if self.text().is_empty()
            || last.has_delimiter() == wanted
            || (!wanted && self.has_open_end())
        {
            return Ok(());
        }
        let delimiter = if wanted { self.delimiter().span().clone() } else { LineList::new() };
        let change =
            Change::new("final newline", Kind::Replace, last.content_end..last.end, delimiter);
        self.change(Change { leaves_open_end: Some(!wanted), ..change })
    }

    /// Repeats the chosen lines below themselves.
    pub fn duplicate_lines(&mut self, progress: &Progress) -> Result {
        let lines = self.lines_of(self.mark_or_line()?.region);
        let copy = self.copy(Region::lines(lines.clone()), progress)?.text;
        self.change(self.lines_change("duplicate", Kind::InsertRow, lines.end..lines.end, copy))
    }

    /// Swaps the chosen lines with the one above or below. The cursor and the mark go with them.
    pub fn move_lines(&mut self, down: bool, progress: &Progress) -> Result {
        let lines = self.lines_of(self.mark_or_line()?.region);
        if if down {
            lines.end.0 >= self.text().line_count()
        } else {
            lines.start.0 == 0 || lines.end.0 > self.text().line_count()
        } {
            return Ok(());
        }
        let (both, seam) = if down {
            (lines.start..lines.end + 1, lines.end)
        } else {
            (lines.start - 1..lines.end, lines.start)
        };
        let (upper, lower) = (self.range_of(&(both.start..seam)), self.range_of(&(seam..both.end)));
        let swapped = self.lines_in_order([lower, upper].into_iter(), &both, progress)?;

        let moved = |line: LineNo| if down { line + 1 } else { line - 1 };
        let moved_cell = |position: Position| Position { line: moved(position.line), ..position };
        let leaves = self.mark.map_or(Leaves::Nothing, |mark| {
            let region = match mark.region {
                Region::Block { anchor, head } => {
                    Region::Block { anchor: moved_cell(anchor), head: moved_cell(head) }
                }
                _ => Region::lines(moved(lines.start)..moved(lines.end)),
            };
            Leaves::Mark(Mark { region, ..mark })
        });
        let cursor = if (lines.start..=lines.end).contains(&self.cursor.line) {
            Landing::At(moved_cell(self.cursor))
        } else {
            Landing::Stay
        };
        self.change(Change {
            takes: self.mark,
            leaves,
            cursor,
            ..Change::new("move lines", Kind::Replace, self.range_of(&both), swapped)
        })
    }

    /// Where the blanks at the end of a line start.
    pub(super) fn trimmed_end(&self, line: &Line) -> ByteOffset {
        let mut end = line.content_end;
        while end > line.start && matches!(*line.bytes(end - 1..end), [b' ' | b'\t']) {
            end = end - 1;
        }
        end
    }

    /// Rewrites the starts of the chosen lines, with the cursor as far from its line's end as it was.
    pub(super) fn rewrite_keeping_cursor(
        &mut self,
        action: &'static str,
        progress: &Progress,
        edit: impl FnMut(&Self, &Line, &mut Rewriter),
    ) -> Result {
        let (cursor, revision) = (self.cursor, self.revision);
        let from_end = self.line(cursor.line).content_end - self.offset_at(cursor);
        self.rewrite_lines(action, self.chosen_lines(), progress, edit)?;
        if self.live_mark().is_none() && self.revision != revision && cursor.line < self.end_row() {
            let line = self.line(cursor.line);
            self.set_cursor(self.position_at((line.content_end - from_end).max(line.start)));
        }
        Ok(())
    }

    fn rewrite_lines(
        &mut self,
        action: &'static str,
        lines: Range<LineNo>,
        progress: &Progress,
        mut edit: impl FnMut(&Self, &Line, &mut Rewriter),
    ) -> Result {
        let edit_all = |document: &Self, rewriter: &mut Rewriter| {
            for (index, line) in document.lines(lines.clone()).enumerate() {
                progress.tick(index, lines.end - lines.start)?;
                edit(document, &line, rewriter);
            }
            Ok(())
        };
        self.rewrite(action, edit_all).map(drop)
    }
}
