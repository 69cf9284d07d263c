//! Changing the case of a mark or a word.

use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter, MarkAfter};
use crate::document::ruler::Ruler;
use crate::document::selecting::cursors::split;
use crate::document::selecting::motion::{word_around, word_at};
use crate::document::selections::DocumentView;
use crate::document::target::rows::Rows;
use crate::text::{
    Block, ByteOffset, Caret, Carets, Case, Column, Mark, Region, Rewriter, width_of,
};
use std::ops::Range;

/// Changes the case of the mark, or else of the word at the cursor.
pub fn change_case(view: DocumentView, case: Case, progress: &Progress) -> Result<Change> {
    let action = case.name();
    if let Some(carets) = view.acting_carets() {
        return Change::rewrite(view, action, |rewriter| {
            recase_each(view, carets, case, rewriter, progress)
        });
    }
    if let Some(mark) = view.mark
        && let Some(block) = mark.region.block()
    {
        return change_block_case(view, mark, &block, case, progress);
    }
    let region =
        view.mark.map_or_else(|| Region::text(word_at(&view, view.cursor)), |mark| mark.region);
    if view.bytes_of(region).is_empty() {
        return Ok(Change::nothing());
    }
    Change::rewrite(view, action, |rewriter| {
        Rows::of(view, region).each(&view, progress, |_, line, division| {
            recase(rewriter, division.inner.clone(), &line.bytes(division.inner.clone()), case);
            Ok(())
        })
    })
}

/// Two cursors in one word change it once.
fn recase_each(
    view: DocumentView,
    carets: &Carets,
    case: Case,
    rewriter: &mut Rewriter,
    progress: &Progress,
) -> Result {
    let mut ruler = Ruler::new(&view);
    let mut ranges = Vec::new();
    for (index, caret) in
        carets.iter().filter(|it| it.mark().is_some() || !it.cursor.is_below).enumerate()
    {
        progress.tick(index, carets.len())?;
        let word = caret.mark().is_none().then(|| word_around(&mut ruler, caret.anchor, false));
        ranges.push((word.map_or(caret, Caret::marking), false));
    }
    for row in split(view, &Carets::from_unsorted(ranges), progress)?.iter().map(Caret::range) {
        progress.check()?;
        recase(rewriter, row.clone(), &view.text().bytes(row), case);
    }
    Ok(())
}

/// The block's right edge follows the row that reaches furthest: `maß` becomes `MASS`, and a
/// block of three columns one of four. But it stops short of text that was outside it.
fn change_block_case(
    view: DocumentView,
    mark: Mark,
    block: &Block,
    case: Case,
    progress: &Progress,
) -> Result<Change> {
    view.ensure_writable()?;
    let mut rewriter = Rewriter::new(view.text());
    let edge = block.columns.end;
    let mut old_reach = block.columns.start;
    let mut new_reach = block.columns.start;
    let mut limit = Column(usize::MAX);
    Rows::of(view, mark.region).each(&view, progress, |_, line, division| {
        let old = line.bytes(division.inner.clone());
        let new = recase(&mut rewriter, division.inner.clone(), &old, case);
        let start = division.columns.start + division.lead;
        let [old_width, new_width] =
            [&*old, &*new].map(|text| width_of(text, start, &view.style.tabs));
        let old_end = (start + old_width + division.trail).min(edge);
        old_reach = old_reach.max(old_end);
        let new_end = old_end + new_width - old_width;
        new_reach = new_reach.max(new_end);
        if division.inner.end < line.content_end {
            limit = limit.min(new_end);
        }
        Ok(())
    })?;
    let Some(edits) = rewriter.finish() else { return Ok(Change::nothing()) };
    let new_edge = if old_reach == edge { new_reach } else { new_reach.max(edge) }.min(limit);
    Ok(Change {
        mark_after: MarkAfter::Mark(Mark {
            region: with_right_edge(mark.region, new_edge),
            ..mark
        }),
        cursor_now: (new_edge != edge).then_some(CursorAfter::BlockHead),
        ..Change::under_mark(view, case.name(), Some(edits))
    })
}

fn with_right_edge(mut region: Region, edge: Column) -> Region {
    if let Region::Block { anchor, head } = &mut region {
        let right_corner = if anchor.column > head.column { anchor } else { head };
        right_corner.column = edge;
    }
    region
}

/// Rewrites `old`, which lies at `range`, in `case`, and returns its new bytes.
fn recase(rewriter: &mut Rewriter, range: Range<ByteOffset>, old: &[u8], case: Case) -> Vec<u8> {
    let new = case.convert(old);
    if new != old {
        rewriter.replace(range.clone());
        case.write(&new, old, range.start, rewriter);
    }
    new
}
