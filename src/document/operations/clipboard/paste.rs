//! Pasting, and moving or copying the mark.

use crate::base::{Progress, Result};
use crate::document::change::{
    Change, CursorAfter, MarkAfter, is_binary, open_last_line, with_delimiter,
};
use crate::document::editing::Editing;
use crate::document::operations::blocks::block_typing::type_in_block;
use crate::document::operations::blocks::{Padding, splice_rows};
use crate::document::operations::clip::{
    Clip, copy, copy_stretches, delete_mark, make_room, remove,
};
use crate::document::operations::typing::insert;
use crate::document::ruler::Ruler;
use crate::document::selecting::cursors::first_of_each_line;
use crate::document::selecting::motion::{Motion, move_cursor};
use crate::document::selections::DocumentView;
use crate::document::state::Hint;
use crate::document::target::each::{Site, at_each_cursor};
use crate::document::target::rows::{Rows, width_at};
use crate::history::{Bias, Kind};
use crate::text::{
    Block, ByteOffset, Carets, CaretsBuilder, Cursor, Hold, LineList, Mark, Position, Region, Shape,
};

const PASTE: (&str, Kind) = ("paste", Kind::Paste);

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

/// Pastes in the place of a live mark, or else at the cursor.
pub fn paste(
    editing: &mut Editing,
    clip: &Clip,
    placement: Placement,
    progress: &Progress,
) -> Result {
    editing.document.ensure_writable()?;
    if clip.text.is_empty() {
        return Ok(());
    }
    let shape = match placement {
        Placement::AsLines => Shape::Lines,
        Placement::AsBlock | Placement::Overlay => Shape::Block,
        _ if clip.shape == Shape::Fields => Shape::Text,
        _ => clip.shape,
    };
    make_room(editing, progress)?;
    if matches!(placement, Placement::AsBlock | Placement::Overlay) {
        editing.keep_main_cursor();
    }
    if let Some(carets) = editing.view().carets {
        return editing.apply(paste_pieces(
            editing.view(),
            carets,
            clip,
            shape,
            placement,
            progress,
        )?);
    }
    let view = editing.view();
    let live = editing.selections.live;
    let is_on_text = view.offset() < view.line(view.cursor.line).content_end;
    if placement == Placement::After && shape != Shape::Lines && live.is_none() && is_on_text {
        move_cursor(editing, Motion::Right, None);
    }
    let view = editing.view();
    let change = match (shape, live.map(Region::shape), view.live_block()) {
        (.., Some(block)) if placement == Placement::Overlay => {
            editing.jump(block.corner());
            paste_block(editing.view(), clip, placement, progress)?
        }
        // One line goes into every row. Several go one to a row, and on down if there are more.
        (.., Some(block)) if clip.text.line_count() == 1 => {
            type_in_block(view, "paste", &block, &clip.rows()(0), progress)?
        }
        (.., Some(block)) => {
            return paste_rows_in_block(editing, &block, clip, shape == Shape::Block, progress);
        }
        (Shape::Block, Some(Shape::Text), _) => {
            return editing.atomically(|editing| {
                editing.run(|view| delete_mark(view, progress))?;
                editing.run(|view| paste_block(view, clip, placement, progress))
            });
        }
        (Shape::Block, None, _) => paste_block(view, clip, placement, progress)?,
        (Shape::Text, None, _)
            if restores_open_end(view, clip)
                && view.cursor == Position::line_start(view.end_row()) =>
        {
            let end = view.text().end();
            let text = clip.text.clone();
            let cursor = CursorAfter::Offset(end + text.len());
            Change { cursor, ..Change::new("paste", Kind::Paste, end..end, text) }
        }
        (Shape::Text, ..) | (Shape::Lines, Some(Shape::Text), _) => {
            insert(&mut Site::of(view), PASTE, &adopted(view, clip))?
        }
        _ => paste_lines(view, clip, matches!(placement, Placement::After | Placement::LinesBelow)),
    };
    editing.apply(change)
}

/// Gives each cursor its own piece of the clip if there is one for each, and else the whole of it.
fn paste_pieces(
    view: DocumentView,
    carets: &Carets,
    clip: &Clip,
    shape: Shape,
    placement: Placement,
    progress: &Progress,
) -> Result<Change> {
    let adds_lines = shape == Shape::Lines && !carets.has_marks();
    let carets = if adds_lines { first_of_each_line(&view, carets) } else { carets.clone() };
    let mut pieces = clip.shared_among(carets.len());
    let delimiter = view.delimiter();
    let whole = match (clip.shape, clip.text.line_count()) {
        (Shape::Block, 1) => clip.rows()(0),
        _ => adopted(view, clip),
    };
    let change =
        at_each_cursor(DocumentView { carets: Some(&carets), ..view }, PASTE, progress, |site| {
            let mut piece = match pieces.as_mut().and_then(Iterator::next) {
                Some(piece) if clip.origin == Some(view.id) => piece,
                Some(piece) => with_delimiter(&piece, delimiter),
                None => whole.clone(),
            };
            if adds_lines {
                let is_below = matches!(placement, Placement::After | Placement::LinesBelow);
                let line = (site.cursor().line + usize::from(is_below)).min(site.ruler.end_row);
                piece = if piece.is_empty() { delimiter.span().clone() } else { piece };
                return Ok(Change::lines(&mut site.ruler, PASTE, line..line, piece));
            }
            if placement == Placement::After && site.mark.is_none() {
                let cursor = site.cursor();
                let cell = site.ruler.cells_from(cursor).next();
                site.go_to(cell.map_or(site.caret, |cell| Cursor::from(cell.end.offset).into()));
            }
            insert(site, PASTE, &piece)
        })?;
    Ok(if adds_lines { Change { carets: None, ..change } } else { change })
}

/// Whether the clip is the line without a delimiter that has just been cut.
fn restores_open_end(view: DocumentView, clip: &Clip) -> bool {
    matches!(view.hint, Hint::CutOpenEnd) && !view.has_open_end() && clip.origin == Some(view.id)
}

/// The clip's text with this file's delimiters, unless it came from here, there are none, or it is binary.
fn adopted(view: DocumentView, clip: &Clip) -> LineList {
    let has_own_newlines =
        clip.shape == Shape::Block || (clip.shape == Shape::Text && clip.pieces.is_some());
    let is_native = clip.origin == Some(view.id) && !has_own_newlines;
    match is_native || view.text().newlines() == 0 || (!has_own_newlines && is_binary(&clip.text)) {
        true => clip.text.clone(),
        false => with_delimiter(&clip.text, view.delimiter()),
    }
}

fn paste_lines(view: DocumentView, clip: &Clip, below: bool) -> Change {
    let first = (view.cursor.line + usize::from(below)).min(view.end_row());
    let lines = view.live_mark().map_or(first..first, |mark| view.lines_of(mark.region));
    let pasted = Region::lines(lines.start..lines.start + clip.text.line_count());
    let mut change =
        Change::lines(&mut Ruler::new(&view), PASTE, lines.clone(), adopted(view, clip));
    if restores_open_end(view, clip)
        && lines.start == view.end_row()
        && let Some(edits) = &mut change.edits
    {
        open_last_line(&mut edits.inserted);
    }
    Change {
        mark_before: view.live_mark(),
        mark_after: MarkAfter::Mark(Mark::new(pasted, Hold::Pasted)),
        ..change
    }
}

fn paste_block(
    view: DocumentView,
    clip: &Clip,
    placement: Placement,
    progress: &Progress,
) -> Result<Change> {
    let padding =
        if placement == Placement::Overlay { Padding::KeepRest } else { Padding::ToWidth(0) };
    put_rows(view, "paste", clip, padding, progress)
}

/// Pastes a row of the clip into each row of a live block. Where a pasted mark is brief, typing then
/// goes on after the paste on every row: in a live block if the rows are aligned, and else at a cursor each.
fn paste_rows_in_block(
    editing: &mut Editing,
    block: &Block,
    clip: &Clip,
    is_aligned: bool,
    progress: &Progress,
) -> Result {
    let rows = Rows::of_block(block, editing.view().shown).count().max(clip.text.line_count());
    replace_block(editing, "paste", block, clip, is_aligned, progress)?;
    let view = editing.view();
    if !view.style.brief_pasted_mark {
        return Ok(());
    }
    let left = block.columns.start;
    let lines = view.lines_for_rows(block.lines.start, rows);
    if is_aligned {
        let right = left + block_width(view, clip);
        let top = Position::new(lines.start, right);
        editing.select(Shape::Block, top, Position::new(lines.end - 1, right), Hold::Live);
        return Ok(());
    }
    let mut next_row = clip.rows();
    let mut carets = CaretsBuilder::default();
    let left_edge = Rows::of_block(&Block { lines, columns: left..left }, view.shown);
    left_edge.each(&view, progress, |index, _, division| {
        let offset = end_of_row(view.text(), &next_row(index), division.outer.start);
        let cursor =
            Cursor { offset, cells: division.before + division.shortfall, is_below: false };
        carets.push(cursor.into(), index + 1 == rows);
        Ok(())
    })?;
    if !carets.is_empty() {
        editing.set_carets(carets.finish());
    }
    Ok(())
}

/// Where a row ends that has been pasted at `edge`. If it starts with a combining mark, that has joined
/// the cell before, and lies left of the edge.
fn end_of_row(text: &LineList, row: &LineList, edge: ByteOffset) -> ByteOffset {
    let starts_there =
        |&start: &ByteOffset| text.slice(start..start + row.len()).has_same_bytes(row);
    let start = (0..=row.len()).map(|joined| edge - joined).find(starts_there);
    start.map_or(edge, |start| start + row.len())
}

/// Deletes the marked block, and puts the clip's rows where it was.
pub(in crate::document) fn replace_block(
    editing: &mut Editing,
    action: &'static str,
    block: &Block,
    clip: &Clip,
    is_aligned: bool,
    progress: &Progress,
) -> Result {
    let padding = if is_aligned { Padding::ToWidth(0) } else { Padding::None };
    editing.atomically(|editing| {
        editing.run(|view| remove(view, action, view.require_mark()?, progress))?;
        editing.run(|view| {
            put_rows(
                DocumentView { cursor: block.corner(), ..view },
                action,
                clip,
                padding,
                progress,
            )
        })
    })
}

/// Puts the clip's rows at the cursor. Padding to a width is to the clip's own.
pub(super) fn put_rows(
    view: DocumentView,
    action: &'static str,
    clip: &Clip,
    padding: Padding,
    progress: &Progress,
) -> Result<Change> {
    let lines = view.lines_for_rows(view.cursor.line, clip.text.line_count());
    let pasted = Block::at(view.cursor, lines.end - lines.start, block_width(view, clip));
    let (replaced_width, padding) = match padding {
        Padding::KeepRest => (pasted.width(), padding),
        Padding::ToWidth(_) => (0, Padding::ToWidth(pasted.width())),
        Padding::ToOutline(_) => (0, Padding::ToOutline(pasted.width())),
        Padding::None => (0, padding),
    };
    let rows = Rows::of_block(&Block::at(view.cursor, pasted.rows(), replaced_width), view.shown);
    let change = splice_rows(&view, (action, Kind::Paste), &rows, padding, progress, clip.rows())?;
    if change.edits.is_none() {
        return Ok(change);
    }
    let mark_after = MarkAfter::Mark(Mark::new(pasted.region(), Hold::Pasted));
    Ok(Change { mark_after, cursor: CursorAfter::At(pasted.corner()), ..change })
}

/// A block clip knows its width. Any other is as wide as its widest line.
pub(in crate::document) fn block_width(view: DocumentView, clip: &Clip) -> usize {
    if clip.shape == Shape::Block {
        return clip.width;
    }
    let widths = (0..clip.text.line_count())
        .map(clip.rows())
        .map(|row| width_at(&view, &row, view.cursor.column));
    widths.max().unwrap_or(0)
}

/// Pastes at `target` whatever the mark is, and leaves the new text marked. Lines go above it.
pub fn drop_clip(
    editing: &mut Editing,
    clip: &Clip,
    target: Position,
    progress: &Progress,
) -> Result {
    editing.document.ensure_writable()?;
    editing.jump(target);
    let start = editing.selections.cursor.offset;
    let len_before = editing.document.text().len();
    paste(editing, clip, Placement::AtCursor, progress)?;
    let view = editing.view();
    if clip.shape == Shape::Text && view.text().len() > len_before {
        let pasted = (view.offset() - adopted(view, clip).len()).max(start)..view.offset();
        editing.set_mark(Region::text(pasted), Hold::Pasted);
    }
    Ok(())
}

/// Moves the mark to `target`, which is a place in the text as it is before the gap closes.
pub fn move_mark(editing: &mut Editing, target: Position, progress: &Progress) -> Result {
    let view = editing.view();
    let mark = view.require_mark()?;
    let lines = view.lines_of(mark.region);
    let bytes = view.bytes_of(mark.region);
    let offset = view.offset_at(target);
    let columns_past_end = if offset == view.line(target.line).content_end {
        target.column - view.position_at(offset).column
    } else {
        0
    };
    let is_interrupted = view.is_interrupted(mark.region);
    let on_end_row = target.line >= view.end_row();
    let stays = match (mark.region.shape(), mark.region.block()) {
        (_, Some(block)) => {
            target.line == lines.start
                && (block.columns.start..=block.columns.end).contains(&target.column)
        }
        (Shape::Lines, _) => (lines.start..=lines.end).contains(&target.line),
        _ => (bytes.start..=bytes.end).contains(&offset) && columns_past_end == 0 && !on_end_row,
    };
    if stays {
        return Ok(());
    }
    editing.atomically(|editing| {
        let view = editing.view();
        // A filtered table's header is not removed, so it must not be pasted either.
        let clip = match mark.region.block() {
            Some(_) => copy(view, mark.region, progress)?,
            None => copy_stretches(view, mark.region, view.changeable(lines.clone())),
        };
        editing
            .run(|view| Ok(Change { hint: Hint::None, ..remove(view, "move", mark, progress)? }))?;
        let document = &*editing.document;
        let target = match (mark.region.shape(), mark.region.block()) {
            (_, None) if let Some(map) = editing.maps.last().filter(|_| is_interrupted) => {
                if on_end_row {
                    Position::line_start(document.end_row())
                } else {
                    document.position_at(map.offset(offset, Bias::After))
                }
            }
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
        drop_clip(editing, &clip, target, progress)
    })
}
