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

pub fn copy(view: DocumentView, region: Region, progress: &Progress) -> Result<Clip> {
    let Some(block) = region.block() else {
        return Ok(copy_stretches(view, region, view.shown_in(view.lines_of(region))));
    };
    let parts = parallel::map_parts(Rows::parts_of(&block, view), progress, |rows, progress| {
        copy_rows(view, &rows, progress)
    })?;
    let shape = Shape::Block;
    let width = block.width();
    let origin = Some(view.id);
    Ok(Clip { shape, width, origin, ..Clip::plain(LineList::concat(&parts)) })
}

/// Under a filter, it takes only the parts of `region` that lie in `stretches`.
pub(super) fn copy_stretches(
    view: DocumentView,
    region: Region,
    stretches: Vec<Range<LineNo>>,
) -> Clip {
    let has_last_line = stretches.last().is_some_and(|lines| lines.end >= view.end_row());
    let mut text = match view.shown {
        Some(_) => shown_text(view, view.bytes_of(region), stretches),
        None => view.text().slice(view.bytes_of(region)),
    };
    if region.shape() == Shape::Lines && view.has_open_end() && has_last_line {
        text.append(view.delimiter().span());
    }
    Clip { shape: region.shape(), origin: Some(view.id), ..Clip::plain(text) }
}

fn copy_rows(view: DocumentView, rows: &Rows, progress: &Progress) -> Result<LineList> {
    let mut rewriter = Rewriter::new(view.text());
    rows.each(&view, progress, |_, line, division| {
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
    view: DocumentView,
    bytes: Range<ByteOffset>,
    stretches: Vec<Range<LineNo>>,
) -> LineList {
    let mut rewriter = Rewriter::new(view.text());
    for piece in view.pieces(bytes, stretches) {
        rewriter.copy(piece);
    }
    rewriter.output.finish()
}

/// One piece for each range. Pieces of text have a newline between them.
fn copy_pieces(
    view: DocumentView,
    shape: Shape,
    ranges: impl Iterator<Item = Range<ByteOffset>>,
    progress: &Progress,
) -> Result<Clip> {
    let mut rewriter = Rewriter::new(view.text());
    let mut pieces = Vec::new();
    for (index, range) in ranges.enumerate() {
        if index.is_multiple_of(4096) {
            progress.report(range.start.0, view.text().len())?;
        }
        if shape == Shape::Text && index > 0 {
            rewriter.output.push_list(Delimiter::Lf.span());
        }
        let start = ByteOffset(rewriter.output.len());
        match view.shown.map(|_| view.lines_of(Region::text(range.clone()))) {
            Some(lines) if lines.end - lines.start > 1 && !range.is_empty() => {
                rewriter.output.push_list(&shown_text(view, range.clone(), view.shown_in(lines)))
            }
            _ => rewriter.copy(range.clone()),
        }
        if shape == Shape::Lines && range.end == view.text().end() && view.has_open_end() {
            rewriter.output.push_list(view.delimiter().span());
        }
        pieces.push(start..ByteOffset(rewriter.output.len()));
    }
    let text = rewriter.output.finish();
    let pieces = Some(pieces.into());
    Ok(Clip { shape, origin: Some(view.id), pieces, ..Clip::plain(text) })
}

/// What Ctrl+C takes: the marks, or else the cursors' lines.
pub fn copy_chosen(view: DocumentView, progress: &Progress) -> Result<Clip> {
    match view.acting_carets() {
        Some(carets) if carets.has_marks() => {
            copy_pieces(view, Shape::Text, carets.iter().map(|caret| caret.range()), progress)
        }
        Some(_) => {
            let lines = view.lines_in(view.chosen_stretches()).map(|line| line.start..line.end);
            copy_pieces(view, Shape::Lines, lines, progress)
        }
        None => copy(view, view.mark_or_line()?.region, progress),
    }
}

/// Removes the same, and returns it.
pub fn cut(editing: &mut Editing, progress: &Progress) -> Result<Clip> {
    let view = editing.view();
    view.ensure_writable()?;
    let clip = copy_chosen(view, progress)?;
    let what = ("cut", Kind::Cut);
    let change = match view.acting_carets() {
        Some(carets) if carets.has_marks() => remove_marks(view, "cut", progress)?,
        Some(_) => {
            on_each_group(view, what, &view.chosen_stretches(), progress, |ruler, lines| {
                Ok(Change::lines(ruler, what, lines, LineList::new()))
            })?
        }
        None => remove(view, "cut", view.mark_or_line()?, progress)?,
    };
    // A block that covers no text leaves no step to undo, and so stays marked.
    if change.edits.is_some() {
        editing.apply(change)?;
    }
    Ok(clip)
}

pub fn delete_mark(view: DocumentView, progress: &Progress) -> Result<Change> {
    match view.marked_carets().is_some() {
        true => remove_marks(view, "delete", progress),
        false => remove(view, "delete", view.require_mark()?, progress),
    }
}

fn remove_marks(view: DocumentView, action: &'static str, progress: &Progress) -> Result<Change> {
    at_each_cursor(view, (action, Kind::Cut), progress, |site| {
        Ok(match site.mark {
            Some(_) => Change::splice((action, Kind::Cut), site.caret.range(), LineList::new()),
            None => Change::nothing(),
        })
    })
}

/// A mark that starts within a line leaves that line its delimiter, so that nothing joins across a gap.
fn remove_shown(
    view: DocumentView,
    what: (&'static str, Kind),
    region: Region,
    progress: &Progress,
) -> Result<Change> {
    let mut pieces = view.pieces(view.bytes_of(region), view.changeable(view.lines_of(region)));
    let Some(first) = pieces.first_mut() else { return Ok(Change::nothing()) };
    if !view.text().is_line_start(first.start) {
        first.end = first.end.min(view.line(view.text().line_at(first.end - 1)).content_end);
    }
    let cursor = CursorAfter::Offset(first.start);
    let pieces = pieces.into_iter().map(|piece| (piece, LineList::new()));
    Ok(Change { cursor, ..replace_pieces(view, what, pieces, progress)? })
}

/// Readies the mark for text that is about to be typed or pasted. A live one that a filter interrupts
/// is deleted first, since no one range holds it.
pub(super) fn make_room(editing: &mut Editing, progress: &Progress) -> Result {
    editing.drop_brief_mark();
    let view = editing.view();
    match view.live_mark().filter(|it| it.region.is_one_range() && view.is_interrupted(it.region)) {
        Some(_) if view.carets.is_none() => editing.run(|view| delete_mark(view, progress)),
        _ => Ok(()),
    }
}

/// Takes the marked text out, and leaves the cursor where pasting would put it back.
pub(super) fn remove(
    view: DocumentView,
    action: &'static str,
    mark: Mark,
    progress: &Progress,
) -> Result<Change> {
    let what = (action, Kind::Cut);
    let lines = view.lines_of(mark.region);
    let nothing = LineList::new();
    let (change, cuts_open_end) = match (mark.region.shape(), mark.region.block()) {
        (_, Some(block)) => {
            let change = remove_rows(view, what, &block, progress)?;
            (Change { cursor: CursorAfter::At(block.corner()), ..change }, false)
        }
        _ if view.is_interrupted(mark.region) => {
            (remove_shown(view, what, mark.region, progress)?, false)
        }
        (Shape::Lines, _) => {
            let cursor = CursorAfter::At(Position::line_start(lines.start));
            (
                Change {
                    cursor,
                    ..Change::lines(&mut Ruler::new(&view), what, lines.clone(), nothing)
                },
                lines.end >= view.end_row(),
            )
        }
        _ => {
            (Change::splice(what, view.bytes_of(mark.region), nothing), lines.end >= view.end_row())
        }
    };
    let hint = if cuts_open_end && view.has_open_end() { Hint::CutOpenEnd } else { Hint::None };
    Ok(Change { mark_before: Some(mark), hint, ..change })
}
