//! Copying and cutting.

use super::block::{Padding, Rows};
use super::change::{Change, Landing};
use super::{Document, DocumentId};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{Delimiter, Hold, LineList, LineNo, Mark, Position, Region, Rewriter, Shape};

/// Copied text with the shape it had.
#[derive(Clone, Debug)]
pub struct Clip {
    pub shape: Shape,
    /// What other programs receive. A block's rows are unpadded, each followed by a newline.
    pub text: LineList,
    /// A block's width in cells.
    pub width: usize,
    /// The file it came from. Pasted there, its delimiters stay as they are.
    pub origin: Option<DocumentId>,
}

impl Clip {
    pub fn plain(text: LineList) -> Self {
        Self { shape: Shape::Text, text, width: 0, origin: None }
    }

    /// Each line's text, without its delimiter, and after the last an empty row for ever.
    pub(super) fn rows(&self) -> impl FnMut(usize) -> LineList {
        let mut lines = self.text.lines_from(LineNo(0));
        move |_| lines.next().map(|line| line.to_list()).unwrap_or_default()
    }
}

impl Document {
    /// The mark, or else the cursor's line.
    pub fn mark_or_line(&self) -> Result<Mark> {
        let line = self.cursor.line;
        let whole_line =
            (line < self.end_row()).then(|| Mark::new(Region::lines(line..line + 1), Hold::Pasted));
        self.mark
            .or(whole_line)
            .ok_or("Nothing is marked, and the cursor is below the last line".into())
    }

    pub fn copy(&self, region: Region, progress: &Progress) -> Result<Clip> {
        let (shape, origin) = (region.shape(), Some(self.id));
        let Some(block) = region.block() else {
            let mut text = self.text().slice(self.bytes_of(region));
            if shape == Shape::Lines
                && self.has_open_end()
                && self.lines_of(region).end >= self.end_row()
            {
                text.append(self.delimiter().span());
            }
            return Ok(Clip { shape, text, width: 0, origin });
        };
        let mut rewriter = Rewriter::new(self.text());
        self.each_row(&Rows::of_block(&block), progress, |_, line, division| {
            rewriter.output.push_blanks(division.lead);
            rewriter.copy(division.inner.clone());
            rewriter.output.push_blanks(division.trail);
            // A return that ends a row must not be read back as part of its delimiter.
            let ends_in_return = !division.inner.is_empty()
                && *line.bytes(division.inner.end - 1..division.inner.end) == *b"\r";
            rewriter
                .output
                .push_list(if ends_in_return { Delimiter::CrLf } else { Delimiter::Lf }.span());
            Ok(())
        })?;
        Ok(Clip { shape, text: rewriter.output.finish(), width: block.width(), origin })
    }

    /// Removes the mark or the cursor's line, and returns it.
    pub fn cut(&mut self, progress: &Progress) -> Result<Clip> {
        self.ensure_writable()?;
        let mark = self.mark_or_line()?;
        let clip = self.copy(mark.region, progress)?;
        self.remove_or_keep("cut", mark, progress)?;
        Ok(clip)
    }

    pub fn delete_mark(&mut self, progress: &Progress) -> Result {
        self.remove("delete", self.require_mark()?, progress)
    }

    /// A block that covers no text leaves no step to undo, and so stays marked.
    fn remove_or_keep(&mut self, action: &'static str, mark: Mark, progress: &Progress) -> Result {
        let (revision, cursor, kept) = (self.revision, self.cursor, self.mark);
        self.remove(action, mark, progress)?;
        if self.revision == revision {
            (self.cursor, self.mark) = (cursor, kept);
        }
        Ok(())
    }

    /// Takes the marked text out, and leaves the cursor where pasting would put it back.
    pub(super) fn remove(
        &mut self,
        action: &'static str,
        mark: Mark,
        progress: &Progress,
    ) -> Result {
        let (takes, lines) = (Some(mark), self.lines_of(mark.region));
        match (mark.region.shape(), mark.region.block()) {
            (_, Some(block)) => {
                let rows = Rows::of_block(&block);
                if let Some(change) =
                    self.splice_rows((action, Kind::Cut), &rows, Padding::None, progress, |_| {
                        LineList::new()
                    })?
                {
                    self.change(Change { takes, cursor: Landing::At(block.corner()), ..change })?;
                }
                self.set_cursor(block.corner());
            }
            (Shape::Lines, _) => {
                let cut_open_end = self.has_open_end() && lines.end >= self.end_row();
                let cursor = Landing::At(Position::line_start(lines.start));
                self.change(Change {
                    takes,
                    cursor,
                    ..self.lines_change(action, Kind::Cut, lines, LineList::new())
                })?;
                self.cut_open_end = cut_open_end;
            }
            _ => {
                let had_open_end = self.has_open_end();
                self.splice(action, Kind::Cut, self.bytes_of(mark.region), LineList::new(), takes)?;
                self.cut_open_end = had_open_end && !self.has_open_end();
            }
        }
        self.mark = None;
        Ok(())
    }
}
