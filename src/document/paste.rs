//! Pasting, and moving or copying the mark.

use super::block::{Padding, Rows};
use super::change::{Change, Landing, Leaves, open_last_line};
use super::{Clip, Document, Motion};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{Block, Hold, LineList, Mark, Position, Region, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Placement {
    /// In the clip's own shape, at the cursor. Lines go above the cursor's.
    AtCursor,
    /// Lines go below the cursor's; anything else after the cursor's character.
    After,
    /// As [`Self::AtCursor`], but lines go below the cursor's.
    LinesBelow,
    AsLines,
    AsBlock,
    /// As a block that overwrites cells instead of pushing them right.
    Overlay,
}

impl Document {
    /// Pastes in the place of a live mark, or else at the cursor.
    pub fn paste(&mut self, clip: &Clip, placement: Placement, progress: &Progress) -> Result {
        self.ensure_writable()?;
        if clip.text.is_empty() {
            return Ok(());
        }
        let shape = match placement {
            Placement::AsLines => Shape::Lines,
            Placement::AsBlock | Placement::Overlay => Shape::Block,
            _ => clip.shape,
        };
        self.drop_brief_mark();
        let live = self.live_mark();
        if placement == Placement::After
            && shape != Shape::Lines
            && live.is_none()
            && self.offset_at(self.cursor) < self.line(self.cursor.line).content_end
        {
            self.move_cursor(Motion::Right, None);
        }
        match (shape, live.map(|mark| mark.region.shape())) {
            (_, Some(Shape::Block)) => self.paste_into_block(clip, shape, placement, progress),
            (Shape::Block, Some(Shape::Text)) => self.atomically(|document| {
                document.delete_mark(progress)?;
                document.paste_block(clip, placement, progress)
            }),
            (Shape::Block, None) => self.paste_block(clip, placement, progress),
            (Shape::Text, None)
                if self.cut_open_end
                    && clip.origin == Some(self.id)
                    && self.cursor == Position::line_start(self.end_row()) =>
            {
                let (end, text) = (self.text().end(), clip.text.clone());
                self.change(Change {
                    cursor: Landing::Offset(end + text.len()),
                    ..Change::new("paste", Kind::Paste, end..end, text)
                })
            }
            (Shape::Text, _) | (Shape::Lines, Some(Shape::Text)) => {
                self.insert("paste", Kind::Paste, &self.adopted(clip))
            }
            (Shape::Lines | Shape::Block, _) => self
                .paste_lines(clip, matches!(placement, Placement::After | Placement::LinesBelow)),
        }
    }

    /// The clip's text with this file's delimiters, unless it came from here or there are none.
    fn adopted(&self, clip: &Clip) -> LineList {
        let is_native = clip.origin == Some(self.id) && clip.shape != Shape::Block;
        if is_native || self.text().newlines() == 0 {
            clip.text.clone()
        } else {
            self.conformed(&clip.text)
        }
    }

    fn paste_lines(&mut self, clip: &Clip, below: bool) -> Result {
        let first = (self.cursor.line + usize::from(below)).min(self.end_row());
        let lines = self.live_mark().map_or(first..first, |mark| self.lines_of(mark.region));
        let pasted = Region::lines(lines.start..lines.start + clip.text.line_count());
        let mut change = self.lines_change("paste", Kind::Paste, lines.clone(), self.adopted(clip));
        if self.cut_open_end && clip.origin == Some(self.id) && lines.start == self.end_row() {
            open_last_line(&mut change.inserted);
        }
        self.change(Change {
            takes: self.live_mark(),
            leaves: Leaves::Mark(Mark::new(pasted, Hold::Pasted)),
            ..change
        })
    }

    fn paste_block(&mut self, clip: &Clip, placement: Placement, progress: &Progress) -> Result {
        let pasted = Block::at(self.cursor, clip.text.line_count(), self.block_width(clip));
        let (replaced, padding) = match placement {
            Placement::Overlay => (pasted.clone(), Padding::KeepRest),
            _ => (Block::at(self.cursor, pasted.rows(), 0), Padding::ToWidth(pasted.width())),
        };
        self.put_rows("paste", clip, &replaced, padding, &pasted, progress)
    }

    /// One line goes into every row; several go one to a row, and on down if there are more.
    fn paste_into_block(
        &mut self,
        clip: &Clip,
        shape: Shape,
        placement: Placement,
        progress: &Progress,
    ) -> Result {
        let Some(block) = self.live_block() else { return Ok(()) };
        if placement == Placement::Overlay {
            self.jump(block.corner());
            return self.paste_block(clip, placement, progress);
        }
        if clip.text.line_count() == 1 {
            return self.type_in_block("paste", &block, &clip.rows()(0), progress);
        }
        self.replace_block("paste", &block, clip, shape == Shape::Block, progress)
    }

    pub(super) fn replace_block(
        &mut self,
        action: &'static str,
        block: &Block,
        clip: &Clip,
        aligned: bool,
        progress: &Progress,
    ) -> Result {
        self.atomically(|document| {
            document.remove(action, document.require_mark()?, progress)?;
            let pasted =
                Block::at(block.corner(), clip.text.line_count(), document.block_width(clip));
            let padding = if aligned { Padding::ToWidth(pasted.width()) } else { Padding::None };
            document.put_rows(
                action,
                clip,
                &Block::at(block.corner(), pasted.rows(), 0),
                padding,
                &pasted,
                progress,
            )
        })
    }

    fn put_rows(
        &mut self,
        action: &'static str,
        clip: &Clip,
        replaced: &Block,
        padding: Padding,
        pasted: &Block,
        progress: &Progress,
    ) -> Result {
        let change = self.splice_rows(
            (action, Kind::Paste),
            &Rows::of_block(replaced),
            padding,
            progress,
            clip.rows(),
        )?;
        let Some(change) = change else { return Ok(()) };
        let leaves = Leaves::Mark(Mark::new(pasted.region(), Hold::Pasted));
        self.change(Change { leaves, cursor: Landing::At(pasted.corner()), ..change })
    }

    /// A block clip knows its width. Any other is as wide as its widest line.
    fn block_width(&self, clip: &Clip) -> usize {
        if clip.shape == Shape::Block {
            return clip.width;
        }
        let widths = (0..clip.text.line_count())
            .map(clip.rows())
            .map(|row| self.width_at(&row, self.cursor.column));
        widths.max().unwrap_or(0)
    }

    /// Pastes at `target` whatever the mark is, and leaves the new text marked. Lines go above it.
    pub fn drop_clip(&mut self, clip: &Clip, target: Position, progress: &Progress) -> Result {
        self.ensure_writable()?;
        self.jump(target);
        let (start, len_before) = (self.offset_at(self.cursor), self.text().len());
        self.paste(clip, Placement::AtCursor, progress)?;
        if clip.shape == Shape::Text && self.text().len() > len_before {
            let end = self.offset_at(self.cursor);
            self.set_mark(
                Region::text((end - self.adopted(clip).len()).max(start)..end),
                Hold::Pasted,
            );
        }
        Ok(())
    }

    /// Moves the mark to `target`, which is a place in the text as it is before the gap closes.
    pub fn move_mark(&mut self, target: Position, progress: &Progress) -> Result {
        let mark = self.require_mark()?;
        let (lines, bytes) = (self.lines_of(mark.region), self.bytes_of(mark.region));
        let offset = self.offset_at(target);
        let columns_past_end = if offset == self.line(target.line).content_end {
            target.column - self.position_at(offset).column
        } else {
            0
        };
        let on_end_row = target.line >= self.end_row();
        let stays = match (mark.region.shape(), mark.region.block()) {
            (_, Some(block)) => {
                target.line == lines.start
                    && (block.columns.start..=block.columns.end).contains(&target.column)
            }
            (Shape::Lines, _) => (lines.start..=lines.end).contains(&target.line),
            _ => {
                (bytes.start..=bytes.end).contains(&offset) && columns_past_end == 0 && !on_end_row
            }
        };
        if stays {
            return Ok(());
        }
        self.atomically(|document| {
            let clip = document.copy(mark.region, progress)?;
            document.remove("move", mark, progress)?;
            document.cut_open_end = false;
            let target = match (mark.region.shape(), mark.region.block()) {
                (_, Some(block))
                    if lines.contains(&target.line) && target.column > block.columns.start =>
                {
                    Position {
                        column: (target.column - block.width()).max(block.columns.start),
                        ..target
                    }
                }
                (Shape::Lines, _) if target.line > lines.start => {
                    Position::line_start(target.line - (lines.end - lines.start))
                }
                (Shape::Text, _) if on_end_row => Position { line: document.end_row(), ..target },
                (Shape::Text, _) if offset > bytes.start => {
                    let landed =
                        document.position_at((offset - (bytes.end - bytes.start)).max(bytes.start));
                    Position { column: landed.column + columns_past_end, ..landed }
                }
                _ => target,
            };
            document.drop_clip(&clip, target, progress)
        })
    }
}
