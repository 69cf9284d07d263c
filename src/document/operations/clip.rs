//! Copying and cutting.

use super::blocks::remove_rows;
use crate::base::{Progress, Result, parallel};
use crate::document::change::{Change, CursorAfter};
use crate::document::editing::Editing;
use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::document::state::{DocumentId, Hint};
use crate::document::target::each::{at_each_cursor, on_each_group, replace_pieces};
use crate::document::target::rows::Rows;
use crate::history::Kind;
use crate::table::Dialect;
use crate::text::{
    ByteOffset, Delimiter, LineList, LineNo, Mark, Position, Region, Rewriter, Shape,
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
    /// For fields, whose `text` is their values with tabs between.
    pub cells: Option<Arc<CopiedFields>>,
}

/// Copied fields as their table wrote them, a record to a row.
#[derive(Debug)]
pub struct CopiedFields {
    pub text: LineList,
    pub dialect: Dialect,
    /// They are whole columns, which a paste puts in between others.
    pub is_columns: bool,
    pub has_header: bool,
}

impl Clip {
    pub fn plain(text: LineList) -> Self {
        Self { shape: Shape::Text, text, width: 0, origin: None, pieces: None, cells: None }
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

pub fn copy(at: DocumentView, region: Region, progress: &Progress) -> Result<Clip> {
    let Some(block) = region.block() else {
        return Ok(copy_stretches(at, region, at.shown_in(at.lines_of(region))));
    };
    let parts = parallel::map_parts(Rows::parts_of(&block, at), progress, |rows, progress| {
        copy_rows(at, &rows, progress)
    })?;
    let (shape, width, origin) = (Shape::Block, block.width(), Some(at.id));
    Ok(Clip { shape, width, origin, ..Clip::plain(LineList::concat(&parts)) })
}

/// Under a filter, it takes only the parts of `region` that lie in `stretches`.
pub(super) fn copy_stretches(
    at: DocumentView,
    region: Region,
    stretches: Vec<Range<LineNo>>,
) -> Clip {
    let has_last_line = stretches.last().is_some_and(|lines| lines.end >= at.end_row());
    let mut text = match at.shown {
        Some(_) => shown_text(at, at.bytes_of(region), stretches),
        None => at.text().slice(at.bytes_of(region)),
    };
    if region.shape() == Shape::Lines && at.has_open_end() && has_last_line {
        text.append(at.delimiter().span());
    }
    Clip { shape: region.shape(), origin: Some(at.id), ..Clip::plain(text) }
}

fn copy_rows(at: DocumentView, rows: &Rows, progress: &Progress) -> Result<LineList> {
    let mut rewriter = Rewriter::new(at.text());
    rows.each(&at, progress, |_, line, division| {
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
    Ok(rewriter.output.finish())
}

/// The parts of `bytes` that lie in `stretches`, one after another.
pub fn shown_text(
    at: DocumentView,
    bytes: Range<ByteOffset>,
    stretches: Vec<Range<LineNo>>,
) -> LineList {
    let mut rewriter = Rewriter::new(at.text());
    at.pieces(bytes, stretches).into_iter().for_each(|piece| rewriter.copy(piece));
    rewriter.output.finish()
}

/// One piece for each range. Pieces of text have a newline between them.
fn copy_pieces(
    at: DocumentView,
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
        match at.shown.map(|_| at.lines_of(Region::text(range.clone()))) {
            Some(lines) if lines.end - lines.start > 1 && !range.is_empty() => {
                rewriter.output.push_list(&shown_text(at, range.clone(), at.shown_in(lines)))
            }
            _ => rewriter.copy(range.clone()),
        }
        if shape == Shape::Lines && range.end == at.text().end() && at.has_open_end() {
            rewriter.output.push_list(at.delimiter().span());
        }
        pieces.push(start..ByteOffset(rewriter.output.len()));
    }
    let (text, pieces) = (rewriter.output.finish(), Some(pieces.into()));
    Ok(Clip { shape, origin: Some(at.id), pieces, ..Clip::plain(text) })
}

/// What Ctrl+C takes: the marks, or else the cursors' lines.
pub fn copy_chosen(at: DocumentView, progress: &Progress) -> Result<Clip> {
    match at.acting_carets() {
        Some(carets) if carets.has_marks() => {
            copy_pieces(at, Shape::Text, carets.iter().map(|caret| caret.range()), progress)
        }
        Some(_) => {
            let lines = at.lines_in(at.chosen_stretches()).map(|line| line.start..line.end);
            copy_pieces(at, Shape::Lines, lines, progress)
        }
        None => copy(at, at.mark_or_line()?.region, progress),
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

pub fn delete_mark(at: DocumentView, progress: &Progress) -> Result<Change> {
    match at.marked_carets().is_some() {
        true => remove_marks(at, "delete", progress),
        false => remove(at, "delete", at.require_mark()?, progress),
    }
}

fn remove_marks(at: DocumentView, action: &'static str, progress: &Progress) -> Result<Change> {
    at_each_cursor(at, (action, Kind::Cut), progress, |site| {
        Ok(match site.mark {
            Some(_) => Change::splice((action, Kind::Cut), site.caret.range(), LineList::new()),
            None => Change::nothing(),
        })
    })
}

/// A mark that starts within a line leaves that line its delimiter, so that nothing joins across a gap.
fn remove_shown(
    at: DocumentView,
    what: (&'static str, Kind),
    region: Region,
    progress: &Progress,
) -> Result<Change> {
    let mut pieces = at.pieces(at.bytes_of(region), at.changeable(at.lines_of(region)));
    let Some(first) = pieces.first_mut() else { return Ok(Change::nothing()) };
    if !at.text().is_line_start(first.start) {
        first.end = first.end.min(at.line(at.text().line_at(first.end - 1)).content_end);
    }
    let cursor = CursorAfter::Offset(first.start);
    let pieces = pieces.into_iter().map(|piece| (piece, LineList::new()));
    Ok(Change { cursor, ..replace_pieces(at, what, pieces, progress)? })
}

/// Readies the mark for text that is about to be typed or pasted. A live one that a filter interrupts
/// is deleted first, since no one range holds it.
pub(super) fn make_room(editing: &mut Editing, progress: &Progress) -> Result {
    editing.drop_brief_mark();
    let at = editing.subject();
    match at.live_mark().filter(|it| it.region.is_one_range() && at.is_interrupted(it.region)) {
        Some(_) if at.carets.is_none() => editing.run(|at| delete_mark(at, progress)),
        _ => Ok(()),
    }
}

/// Takes the marked text out, and leaves the cursor where pasting would put it back.
pub(super) fn remove(
    at: DocumentView,
    action: &'static str,
    mark: Mark,
    progress: &Progress,
) -> Result<Change> {
    let (what, lines, nothing) = ((action, Kind::Cut), at.lines_of(mark.region), LineList::new());
    let (change, cuts_open_end) = match (mark.region.shape(), mark.region.block()) {
        (_, Some(block)) => {
            let change = remove_rows(at, what, &block, progress)?;
            (Change { cursor: CursorAfter::At(block.corner()), ..change }, false)
        }
        _ if at.is_interrupted(mark.region) => {
            (remove_shown(at, what, mark.region, progress)?, false)
        }
        (Shape::Lines, _) => {
            let cursor = CursorAfter::At(Position::line_start(lines.start));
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
