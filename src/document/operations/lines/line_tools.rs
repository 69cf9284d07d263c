//! Tools that act on whole lines: indentation, blanks, delimiters and order.

use super::sort::in_order;
use crate::base::{Progress, Result};
use crate::document::change::{Change, CursorAfter, MarkAfter, try_with_delimiter};
use crate::document::editing::Editing;
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::document::target::each::on_each_group;
use crate::history::{Kind, Swap};
use crate::text::{
    ByteOffset, Column, Delimiter, Format, Line, LineList, LineNo, Look, Mark, Position, Region,
    Rewriter,
};
use std::ops::Range;
use std::sync::LazyLock;

/// One level of indentation, as typed at `column`.
pub(in crate::document) fn indent_unit(document: &Document, column: Column) -> LineList {
    static TAB: LazyLock<LineList> = LazyLock::new(|| "\t".into());
    document
        .style
        .indent_spaces
        .map_or_else(|| TAB.clone(), |width| LineList::blanks(width - column.0 % width))
}

pub fn indent(view: DocumentView, progress: &Progress) -> Result<Change> {
    indent_by(view, "indent", &indent_unit(&view, Column(0)), progress)
}

pub(in crate::document) fn indent_by(
    view: DocumentView,
    action: &'static str,
    unit: &LineList,
    progress: &Progress,
) -> Result<Change> {
    rewrite_keeping_cursor(view, action, progress, |line, rewriter| {
        if line.content_len() > 0 {
            rewriter.replace(line.start..line.start).push_list(unit);
        }
    })
}

pub fn outdent(view: DocumentView, progress: &Progress) -> Result<Change> {
    outdent_by(
        view,
        "outdent",
        view.style.indent_spaces.unwrap_or(view.style.tabs.interval()),
        progress,
    )
}

pub(in crate::document) fn outdent_by(
    view: DocumentView,
    action: &'static str,
    columns: usize,
    progress: &Progress,
) -> Result<Change> {
    rewrite_keeping_cursor(view, action, progress, |line, rewriter| {
        let tabs = &view.style.tabs;
        let indentation = line.indentation(tabs);
        if indentation.offset > line.start {
            let kept = line.spot_at(indentation.column - columns, tabs);
            rewriter
                .replace(kept.offset..indentation.offset)
                .push_blanks(indentation.column - columns - kept.column);
        }
    })
}

/// Turns every tab into spaces.
pub fn detab(view: DocumentView, progress: &Progress) -> Result<Change> {
    rewrite_lines(view, "detab", view.shown_in(view.all_lines()), progress, |line, rewriter| {
        if line.bytes(line.content()).contains(&b'\t') {
            for tab in line.cells(&view.style.tabs).filter(|cell| cell.look == Look::Tab) {
                rewriter.replace(tab.start.offset..tab.end.offset).push_blanks(tab.width());
            }
        }
    })
}

/// Gives every line the same delimiter.
pub fn convert_delimiters(
    editing: &mut Editing,
    delimiter: Delimiter,
    progress: &Progress,
) -> Result {
    let text = editing.document.text();
    let old_format = editing.document.format;
    let converted =
        try_with_delimiter(text, delimiter, |line| progress.tick(line, text.newlines()))?;
    let format = Format { bare_cr: false, ..old_format };
    if converted.len() != text.len() || format != old_format {
        editing.apply(Change::exactly("convert", text.all(), converted, format))?;
    }
    editing.document.style.delimiter = delimiter;
    Ok(())
}

/// Changes how the text will be written, as a step that can be undone.
pub fn set_format(view: DocumentView, format: Format) -> Change {
    match format == view.format {
        true => Change::nothing(),
        false => Change::exactly("convert", view.offset()..view.offset(), LineList::new(), format),
    }
}

/// Adds or removes the last line's delimiter.
pub fn set_final_newline(view: DocumentView, wanted: bool) -> Change {
    let last = view.line(LineNo(view.text().line_count()) - 1);
    if view.text().is_empty() || last.has_delimiter() == wanted || (!wanted && view.has_open_end())
    {
        return Change::nothing();
    }
    let delimiter = if wanted { view.delimiter().span().clone() } else { LineList::new() };
    let change = Change::new("final newline", Kind::Replace, last.content_end..last.end, delimiter);
    Change { leaves_open_end: Some(!wanted), ..change }
}

/// Repeats the chosen lines below themselves.
pub fn duplicate(view: DocumentView, progress: &Progress) -> Result<Change> {
    let what = ("duplicate", Kind::InsertRow);
    ensure_chosen(view)?;
    on_each_group(view, what, &view.chosen_groups(), progress, |ruler, lines| {
        let mut copy = view.text().slice(ruler.range_of(&lines));
        if lines.end >= ruler.end_row && view.has_open_end() {
            copy.append(view.delimiter().span());
        }
        Ok(Change::lines(ruler, what, lines.end..lines.end, copy))
    })
}

fn ensure_chosen(view: DocumentView) -> Result {
    if view.carets.is_some() { Ok(()) } else { view.mark_or_line().map(drop) }
}

/// Swaps the chosen lines with the one above or below. The cursor and the mark go with them.
pub fn move_lines(view: DocumentView, down: bool, progress: &Progress) -> Result<Change> {
    ensure_chosen(view)?;
    on_each_group(
        view,
        ("move lines", Kind::Replace),
        &view.chosen_stretches(),
        progress,
        |_, lines| move_group(view, lines, down, progress),
    )
}

fn move_group(
    view: DocumentView,
    lines: Range<LineNo>,
    down: bool,
    progress: &Progress,
) -> Result<Change> {
    if if down {
        lines.end.0 >= view.text().line_count()
    } else {
        lines.start.0 == 0 || lines.end.0 > view.text().line_count()
    } {
        return Ok(Change::nothing());
    }
    let (both, seam) = if down {
        (lines.start..lines.end + 1, lines.end)
    } else {
        (lines.start - 1..lines.end, lines.start)
    };
    let upper = view.range_of(&(both.start..seam));
    let lower = view.range_of(&(seam..both.end));
    let order = [lower.clone(), upper.clone()];
    let ends_file = both.end >= view.end_row();
    let swapped = in_order(&view, &order, Range::clone, ends_file, progress)?;
    // The end of a line that has no delimiter is a place too.
    let in_new = |offset: ByteOffset| upper.start + offset.0;
    let swap = Swap {
        old: [
            upper.start,
            lower.start,
            lower.end + usize::from(!view.text().is_line_start(lower.end)),
        ],
        new: [
            ByteOffset(0),
            swapped.line_start(LineNo(both.end - seam)),
            swapped.end() + usize::from(swapped.is_unterminated()),
        ]
        .map(in_new),
    };

    let moved = |line: LineNo| if down { line + 1 } else { line - 1 };
    let moved_cell = |position: Position| Position { line: moved(position.line), ..position };
    let mark_after = view.mark.map_or(MarkAfter::Nothing, |mark| {
        let region = match mark.region {
            Region::Block { anchor, head } => {
                Region::Block { anchor: moved_cell(anchor), head: moved_cell(head) }
            }
            _ => Region::lines(moved(lines.start)..moved(lines.end)),
        };
        MarkAfter::Mark(Mark { region, ..mark })
    });
    let cursor = if (lines.start..=lines.end).contains(&view.cursor.line) {
        CursorAfter::At(moved_cell(view.cursor))
    } else {
        CursorAfter::Stay
    };
    Ok(Change {
        mark_before: view.mark,
        mark_after,
        cursor,
        swaps: vec![swap],
        ..Change::new("move lines", Kind::Replace, upper.start..lower.end, swapped)
    })
}

/// Where the blanks at the end of a line start.
pub(in crate::document) fn trimmed_end(line: &Line) -> ByteOffset {
    let mut end = line.content_end;
    while end > line.start && matches!(*line.bytes(end - 1..end), [b' ' | b'\t']) {
        end = end - 1;
    }
    end
}

/// Rewrites the starts of the chosen lines, with the cursor as far from its line's end as it was.
pub(in crate::document) fn rewrite_keeping_cursor(
    view: DocumentView,
    action: &'static str,
    progress: &Progress,
    edit: impl FnMut(&Line, &mut Rewriter),
) -> Result<Change> {
    let line = view.cursor.line;
    let change = rewrite_lines(view, action, view.chosen_stretches(), progress, edit)?;
    let keeps = view.live_mark().is_none() && change.edits.is_some() && line < view.end_row();
    let cursor_now =
        keeps.then(|| CursorAfter::BeforeEnd(line, view.line(line).content_end - view.offset()));
    Ok(Change { cursor_now, ..change })
}

pub(super) fn rewrite_lines(
    view: DocumentView,
    action: &'static str,
    groups: Vec<Range<LineNo>>,
    progress: &Progress,
    mut edit: impl FnMut(&Line, &mut Rewriter),
) -> Result<Change> {
    Change::rewrite(view, action, |rewriter| {
        let count = groups.iter().map(|lines| lines.end - lines.start).sum();
        for (index, line) in view.lines_in(groups).enumerate() {
            progress.tick(index, count)?;
            edit(&line, rewriter);
        }
        Ok(())
    })
}
