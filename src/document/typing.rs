//! What keys do to the text: typing, deleting, splitting and joining.

use super::block::check_padding;
use super::change::{Change, Landing};
use super::{Document, Motion};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{ByteOffset, Column, LineList, LineNo, Mark, Position, Region, Shape, clusters};
use std::ops::Range;

impl Document {
    /// Types `text` as if key by key, so its words and line ends divide it into steps.
    pub fn type_text(&mut self, text: &[u8], overwrite: bool, progress: &Progress) -> Result {
        let grouping = self.history.grouping();
        for keys in text.chunk_by(|&previous, &next| {
            previous != b'\n' && next != b'\n' && !grouping.parts(previous, next)
        }) {
            if keys == b"\n" {
                self.newline(false, progress)?;
                continue;
            }
            if !matches!(self.typing, Some((Kind::Insert, last)) if !grouping.parts(last, keys[0]))
            {
                self.commit();
            }
            match self.live_block() {
                Some(block) => self.type_in_block("type", &block, &keys.into(), progress)?,
                None if overwrite && self.live_mark().is_none() => self.overwrite(keys)?,
                None => self.insert("type", Kind::Insert, &keys.into())?,
            }
            self.typing = Some((Kind::Insert, keys[keys.len() - 1]));
        }
        Ok(())
    }

    fn overwrite(&mut self, keys: &[u8]) -> Result {
        self.drop_brief_mark();
        let (line, tabs) = (self.line(self.cursor.line), &self.style.tabs);
        let cells = line.cells_from(self.cursor.column, tabs);
        let start = cells.at.offset;
        match cells.take(clusters(keys, Column(0), tabs).count()).last() {
            Some(last) => {
                self.splice("type", Kind::Insert, start..last.end.offset, keys.into(), None)
            }
            None => self.insert("type", Kind::Insert, &keys.into()),
        }
    }

    /// Enter: splits the line, and goes to the new one.
    pub fn newline(&mut self, keep_indentation: bool, progress: &Progress) -> Result {
        self.atomically(|document| {
            if document.live_block().is_some() {
                document.delete_mark(progress)?;
            }
            let start = document.live_mark().map_or(document.offset_at(document.cursor), |mark| {
                document.bytes_of(mark.region).start
            });
            let mut inserted = document.delimiter().span().clone();
            if keep_indentation && document.cursor.line < document.end_row() {
                let line = document.line(document.text().line_at(start));
                inserted.append(
                    &document.text().slice(
                        line.start..line.indentation(&document.style.tabs).offset.min(start),
                    ),
                );
            }
            document.insert("split", Kind::Newline, &inserted)
        })?;
        self.commit();
        Ok(())
    }

    /// Splits the line at the cursor, which stays where it is.
    pub fn split(&mut self) -> Result {
        let cursor = self.cursor;
        self.jump(cursor);
        self.insert("split", Kind::Newline, self.delimiter().span())?;
        self.set_cursor(cursor);
        Ok(())
    }

    /// Joins the next line to the cursor's, with one space between their texts.
    pub fn join(&mut self) -> Result {
        self.jump(self.cursor);
        if self.cursor.line + 1 >= self.end_row() {
            return Err("There is no next line to join".into());
        }
        let (line, next) = (self.line(self.cursor.line), self.line(self.cursor.line + 1));
        let (start, end) = (self.trimmed_end(&line), next.indentation(&self.style.tabs).offset);
        let space = LineList::blanks(usize::from(start > line.start && end < next.content_end));
        self.splice("join", Kind::Join, start..end, space, None)?;
        self.set_cursor(self.position_at(start));
        Ok(())
    }

    /// Adds a line below the cursor's, and goes there.
    pub fn insert_line(&mut self, keep_indentation: bool) -> Result {
        self.jump(self.cursor);
        let (line, below) =
            (self.line(self.cursor.line), (self.cursor.line + 1).min(self.end_row()));
        let indentation = line.indentation(&self.style.tabs);
        let (end, column) = if keep_indentation {
            (indentation.offset, indentation.column)
        } else {
            (line.start, Column(0))
        };
        let new_line =
            LineList::concat([&self.text().slice(line.start..end), self.delimiter().span()]);
        let change = self.lines_change("insert line", Kind::InsertRow, below..below, new_line);
        self.change(Change { cursor: Landing::At(Position::new(below, column)), ..change })
    }

    pub fn delete_lines(&mut self, lines: Range<LineNo>) -> Result {
        let cursor = Landing::At(Position::line_start(lines.start));
        self.change(Change {
            cursor,
            ..self.lines_change("delete lines", Kind::DeleteRow, lines, LineList::new())
        })
    }

    /// Backspace or Delete: removes a live or brief mark, or else what `motion` would pass over.
    pub fn erase(&mut self, motion: Motion, progress: &Progress) -> Result {
        let backward = matches!(motion, Motion::Left | Motion::WordLeft);
        let kind = if backward { Kind::Backspace } else { Kind::Delete };
        if self.typing.is_none_or(|(pending, _)| pending != kind) {
            self.commit();
        }
        match (self.live_block(), self.mark.filter(|&mark| self.is_erased_by_keys(mark))) {
            (Some(block), _) => self.erase_in_block(&block, kind, progress)?,
            (None, Some(_)) => return self.delete_mark(progress).map(|()| self.commit()),
            (None, None) => self.erase_at_cursor(motion, kind)?,
        }
        self.typing = Some((kind, 0));
        Ok(())
    }

    fn erase_at_cursor(&mut self, motion: Motion, kind: Kind) -> Result {
        let (cursor, end_row) = (self.cursor, self.end_row());
        let line = self.line(cursor.line);
        let here = line.spot_at(cursor.column, &self.style.tabs);
        let is_last = cursor.line + 1 >= end_row;
        let mut probe = self.snapshot();
        probe.style.free_cursor = false;
        probe.move_cursor(motion, None);
        match kind {
            Kind::Backspace if here.offset == line.content_end && cursor.column > here.column => {
                self.move_cursor(Motion::Left, None);
                Ok(())
            }
            Kind::Backspace if cursor.line == end_row => match probe.cursor {
                last if last.column == Column(0) && last.line < end_row => {
                    self.delete_lines(last.line..end_row)
                }
                last => {
                    self.set_cursor(last);
                    Ok(())
                }
            },
            Kind::Delete if here.offset == line.content_end && is_last => {
                match line.content_len() {
                    0 if line.has_delimiter() => self.delete_lines(cursor.line..end_row),
                    _ => Ok(()),
                }
            }
            _ => {
                let there = self.offset_at(probe.cursor);
                let kind = if probe.cursor.line == cursor.line { kind } else { Kind::Join };
                if there == here.offset {
                    return Ok(());
                }
                self.splice(
                    "delete",
                    kind,
                    here.offset.min(there)..here.offset.max(there),
                    LineList::new(),
                    None,
                )
            }
        }
    }

    /// Puts `text` in the place of a live text or line mark, or else at the cursor.
    pub(super) fn insert(&mut self, action: &'static str, kind: Kind, text: &LineList) -> Result {
        if let Some(mark) = self.live_mark().filter(|mark| mark.region.shape() != Shape::Block) {
            let mut range = self.bytes_of(mark.region);
            if matches!(mark.region, Region::Lines { .. })
                && (kind == Kind::Newline || text.is_unterminated())
            {
                range.end = self.line(self.lines_of(mark.region).end - 1).content_end;
            }
            return self.splice(action, kind, range, text.clone(), Some(mark));
        }
        self.drop_brief_mark();
        let line = self.line(self.cursor.line);
        let spot = line.spot_at(self.cursor.column, &self.style.tabs);
        let needs_padding =
            spot.offset == line.content_end && text.line(LineNo(0)).content_len() > 0;
        let padding = if needs_padding { self.cursor.column - spot.column } else { 0 };
        check_padding(padding)?;
        let padded = LineList::concat([&LineList::blanks(padding), text]);
        if self.cursor.line < self.end_row() {
            return self.splice(action, kind, spot.offset..spot.offset, padded, None);
        }
        let added_delimiter =
            if padded.is_unterminated() { self.delimiter().span().len() } else { 0 };
        let change = self.lines_change(action, kind, self.end_row()..self.end_row(), padded);
        let cursor = Landing::Offset(change.range.start + change.inserted.len() - added_delimiter);
        self.change(Change { cursor, ..change })
    }

    /// Replaces a range of text and leaves the cursor after it, minding the no-delimiter line.
    pub(super) fn splice(
        &mut self,
        action: &'static str,
        kind: Kind,
        mut range: Range<ByteOffset>,
        mut inserted: LineList,
        takes: Option<Mark>,
    ) -> Result {
        let cursor = Landing::Offset(range.start + inserted.len());
        let closes_open_end = self.needs_final_delimiter(kind, &range, &inserted);
        if closes_open_end {
            inserted.append(&self.text().slice(range.end..self.text().end()));
            inserted.append(self.delimiter().span());
            range.end = self.text().end();
        }
        self.change(Change {
            cursor,
            takes,
            leaves_open_end: closes_open_end.then_some(false),
            ..Change::new(action, kind, range, inserted)
        })
    }

    /// The last line gets a delimiter when it is split or joined, or is typed over whole.
    fn needs_final_delimiter(
        &self,
        kind: Kind,
        range: &Range<ByteOffset>,
        inserted: &LineList,
    ) -> bool {
        let text = self.text();
        let (from_line_start, to_the_end) =
            (text.is_line_start(range.start), range.end == text.end());
        if !self.has_open_end() {
            return to_the_end && from_line_start && inserted.is_unterminated();
        }
        let last_line_start = text.line_start(self.end_row() - 1);
        let crosses_lines = inserted.newlines() > 0 || range.start < last_line_start;
        let ends_a_line =
            if inserted.is_empty() { from_line_start } else { !inserted.is_unterminated() };
        let leaves_whole_lines =
            ends_a_line && (to_the_end || (from_line_start && range.end == last_line_start));
        range.end >= last_line_start
            && crosses_lines
            && (matches!(kind, Kind::Newline | Kind::Join) || !leaves_whole_lines)
    }

    /// Whole lines in the place of `lines`. They, and any line before them, get a delimiter.
    pub(super) fn lines_change(
        &self,
        action: &'static str,
        kind: Kind,
        lines: Range<LineNo>,
        mut inserted: LineList,
    ) -> Change {
        let delimiter = self.delimiter().span();
        if inserted.is_unterminated() {
            inserted.append(delimiter);
        }
        if lines.start >= self.end_row() && self.has_open_end() && !inserted.is_empty() {
            inserted = LineList::concat([delimiter, &inserted]);
        }
        Change { whole_lines: true, ..Change::new(action, kind, self.range_of(&lines), inserted) }
    }
}
