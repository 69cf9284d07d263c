//! Copying and cutting.

use super::block::{Padding, splice_rows};
use super::change::{Change, Landing};
use super::each::{at_each_cursor, on_each_group};
use super::editing::Editing;
use super::rows::Rows;
use super::ruler::Ruler;
use super::selections::Subject;
use super::state::{Document, DocumentId, Hint};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{
    ByteOffset, Carets, Delimiter, LineList, LineNo, Mark, Position, Region, Rewriter, Shape,
};
use std::ops::Range;
use std::sync::Arc;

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
    /// Where each cursor's piece is in the text, if it was copied at several.
    pub pieces: Option<Arc<[Range<ByteOffset>]>>,
}

impl Clip {
    pub fn plain(text: LineList) -> Self {
        Self { shape: Shape::Text, text, width: 0, origin: None, pieces: None }
    }

    /// A piece for each of `count` cursors, if it has just as many. The pieces of a block and of
    /// another program's text are its lines.
    pub(super) fn shared_among(
        &self,
        count: usize,
    ) -> Option<Box<dyn Iterator<Item = LineList> + '_>> {
        let is_lines =
            self.shape == Shape::Block || (self.shape == Shape::Text && self.origin.is_none());
        match &self.pieces {
            Some(pieces) if pieces.len() == count => {
                Some(Box::new(pieces.iter().map(|piece| self.text.slice(piece.clone()))))
            }
            None if is_lines && self.text.line_count() == count => {
                Some(Box::new((0..count).map(self.rows())))
            }
            _ => None,
        }
    }

    /// Each line's text, without its delimiter, and after the last an empty row for ever.
    pub(super) fn rows(&self) -> impl FnMut(usize) -> LineList {
        let mut lines = self.text.lines_from(LineNo(0));
        move |_| lines.next().map(|line| line.to_list()).unwrap_or_default()
    }
}

pub fn copy(at: &Document, region: Region, progress: &Progress) -> Result<Clip> {
    let (shape, origin) = (region.shape(), Some(at.id));
    let Some(block) = region.block() else {
        let mut text = at.text().slice(at.bytes_of(region));
        if shape == Shape::Lines && at.has_open_end() && at.lines_of(region).end >= at.end_row() {
            text.append(at.delimiter().span());
        }
        return Ok(Clip { shape, text, width: 0, origin, pieces: None });
    };
    let mut rewriter = Rewriter::new(at.text());
    Rows::of_block(&block).each(at, progress, |_, line, division| {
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
    Ok(Clip { shape, text: rewriter.output.finish(), width: block.width(), origin, pieces: None })
}

/// One piece for each cursor, with a newline between two.
pub fn copy_marks(at: &Document, carets: &Carets, progress: &Progress) -> Result<Clip> {
    copy_pieces(at, Shape::Text, carets.iter().map(|caret| caret.range()), progress)
}

fn copy_pieces(
    at: &Document,
    shape: Shape,
    ranges: impl Iterator<Item = Range<ByteOffset>>,
    progress: &Progress,
) -> Result<Clip> {
    let (mut rewriter, mut pieces) = (Rewriter::new(at.text()), Vec::new());
    for (index, range) in ranges.enumerate() {
        if index.is_multiple_of(4096) {
            progress.report(range.start.0, at.text().len())?;
        }
        if shape == Shape::Text && index > 0 {
            rewriter.output.push_list(Delimiter::Lf.span());
        }
        let start = ByteOffset(rewriter.output.len());
        rewriter.copy(range.clone());
        if shape == Shape::Lines && range.end == at.text().end() && at.has_open_end() {
            rewriter.output.push_list(at.delimiter().span());
        }
        pieces.push(start..ByteOffset(rewriter.output.len()));
    }
    let (text, pieces) = (rewriter.output.finish(), Some(pieces.into()));
    Ok(Clip { shape, text, width: 0, origin: Some(at.id), pieces })
}

/// What Ctrl+C takes: the marks, or else the cursors' lines.
pub fn copy_chosen(at: Subject, progress: &Progress) -> Result<Clip> {
    match at.acting_carets() {
        Some(carets) if carets.has_marks() => copy_marks(&at, carets, progress),
        Some(_) => {
            let lines = at.lines_in(at.chosen_stretches()).map(|line| line.start..line.end);
            copy_pieces(&at, Shape::Lines, lines, progress)
        }
        None => copy(&at, at.mark_or_line()?.region, progress),
    }
}

/// Removes the same, and returns it.
pub fn cut(editing: &mut Editing, progress: &Progress) -> Result<Clip> {
    let at = editing.subject();
    at.ensure_writable()?;
    let (clip, what) = (copy_chosen(at, progress)?, ("cut", Kind::Cut));
    let change = match at.acting_carets() {
        Some(carets) if carets.has_marks() => remove_marks(at, "cut", progress)?,
        Some(_) => on_each_group(at, what, &at.chosen_stretches(), progress, |ruler, lines| {
            Ok(Change::lines(ruler, what, lines, LineList::new()))
        })?,
        None => remove(at, "cut", at.mark_or_line()?, progress)?,
    };
    // A block that covers no text leaves no step to undo, and so stays marked.
    if change.edits.is_some() {
        editing.apply(change)?;
    }
    Ok(clip)
}

pub fn delete_mark(at: Subject, progress: &Progress) -> Result<Change> {
    match at.carets.is_some_and(Carets::has_marks) {
        true => remove_marks(at, "delete", progress),
        false => remove(at, "delete", at.require_mark()?, progress),
    }
}

fn remove_marks(at: Subject, action: &'static str, progress: &Progress) -> Result<Change> {
    at_each_cursor(at, (action, Kind::Cut), progress, |site| {
        Ok(match site.mark {
            Some(_) => Change::splice((action, Kind::Cut), site.caret.range(), LineList::new()),
            None => Change::nothing(),
        })
    })
}

/// Takes the marked text out, and leaves the cursor where pasting would put it back.
pub(super) fn remove(
    at: Subject,
    action: &'static str,
    mark: Mark,
    progress: &Progress,
) -> Result<Change> {
    let (what, lines, nothing) = ((action, Kind::Cut), at.lines_of(mark.region), LineList::new());
    let (change, cuts_open_end) = match (mark.region.shape(), mark.region.block()) {
        (_, Some(block)) => {
            let rows = Rows::of_block(&block);
            let change =
                splice_rows(&at, what, &rows, Padding::None, progress, |_| nothing.clone())?;
            (Change { cursor: Landing::At(block.corner()), ..change }, false)
        }
        (Shape::Lines, _) => {
            let cursor = Landing::At(Position::line_start(lines.start));
            (
                Change {
                    cursor,
                    ..Change::lines(&mut Ruler::new(&at), what, lines.clone(), nothing)
                },
                lines.end >= at.end_row(),
            )
        }
        _ => (Change::splice(what, at.bytes_of(mark.region), nothing), lines.end >= at.end_row()),
    };
    let hint = if cuts_open_end && at.has_open_end() { Hint::CutOpenEnd } else { Hint::None };
    Ok(Change { takes: Some(mark), hint, ..change })
}
