//! Copying and cutting.

use super::block::{Padding, splice_rows};
use super::change::{Change, Landing};
use super::editing::Editing;
use super::rows::Rows;
use super::selections::Subject;
use super::state::{Document, DocumentId, Hint};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{Delimiter, LineList, LineNo, Mark, Position, Region, Rewriter, Shape};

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

pub fn copy(at: &Document, region: Region, progress: &Progress) -> Result<Clip> {
    let (shape, origin) = (region.shape(), Some(at.id));
    let Some(block) = region.block() else {
        let mut text = at.text().slice(at.bytes_of(region));
        if shape == Shape::Lines && at.has_open_end() && at.lines_of(region).end >= at.end_row() {
            text.append(at.delimiter().span());
        }
        return Ok(Clip { shape, text, width: 0, origin });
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
    Ok(Clip { shape, text: rewriter.output.finish(), width: block.width(), origin })
}

/// Removes the mark or the cursor's line, and returns it.
pub fn cut(editing: &mut Editing, progress: &Progress) -> Result<Clip> {
    let at = editing.subject();
    at.ensure_writable()?;
    let mark = at.mark_or_line()?;
    let (clip, change) = (copy(&at, mark.region, progress)?, remove(at, "cut", mark, progress)?);
    // A block that covers no text leaves no step to undo, and so stays marked.
    if change.edits.is_some() {
        editing.apply(change)?;
    }
    Ok(clip)
}

pub fn delete_mark(at: Subject, progress: &Progress) -> Result<Change> {
    remove(at, "delete", at.require_mark()?, progress)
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
                Change { cursor, ..Change::lines(&at, what, lines.clone(), nothing) },
                lines.end >= at.end_row(),
            )
        }
        _ => (
            Change::splice(&at, what, at.bytes_of(mark.region), nothing),
            lines.end >= at.end_row(),
        ),
    };
    let hint = if cuts_open_end && at.has_open_end() { Hint::CutOpenEnd } else { Hint::None };
    Ok(Change { takes: Some(mark), hint, ..change })
}
