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
pub(in crate::document) fn indent_unit(at: &Document, column: Column) -> LineList {
    static TAB: LazyLock<LineList> = LazyLock::new(|| "\t".into());
    at.style
        .indent_spaces
        .map_or_else(|| TAB.clone(), |width| LineList::blanks(width - column.0 % width))
}

pub fn indent(at: DocumentView, progress: &Progress) -> Result<Change> {
    indent_by(at, "indent", &indent_unit(&at, Column(0)), progress)
}

pub(in crate::document) fn indent_by(
    at: DocumentView,
    action: &'static str,
    unit: &LineList,
    progress: &Progress,
) -> Result<Change> {
    rewrite_keeping_cursor(at, action, progress, |line, rewriter| {
        if line.content_len() > 0 {
            rewriter.replace(line.start..line.start).push_list(unit);
        }
    })
}

pub fn outdent(at: DocumentView, progress: &Progress) -> Result<Change> {
    outdent_by(at, "outdent", at.style.indent_spaces.unwrap_or(at.style.tabs.interval()), progress)
}

pub(in crate::document) fn outdent_by(
    at: DocumentView,
    action: &'static str,
    columns: usize,
    progress: &Progress,
) -> Result<Change> {
    rewrite_keeping_cursor(at, action, progress, |line, rewriter| {
        let tabs = &at.style.tabs;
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
pub fn detab(at: DocumentView, progress: &Progress) -> Result<Change> {
    rewrite_lines(at, "detab", at.shown_in(at.all_lines()), progress, |line, rewriter| {
        if line.bytes(line.content()).contains(&b'\t') {
            for tab in line.cells(&at.style.tabs).filter(|cell| cell.look == Look::Tab) {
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
    let (text, old_format) = (editing.document.text(), editing.document.format);
    let (converted, format) = (
        try_with_delimiter(text, delimiter, |line| progress.tick(line, text.newlines()))?,
        Format { bare_cr: false, ..old_format },
    );
    if converted.len() != text.len() || format != old_format {
        editing.apply(Change::exactly("convert", text.all(), converted, format))?;
    }
    editing.document.style.delimiter = delimiter;
    Ok(())
}

/// Changes how the text will be written, as a step that can be undone.
pub fn set_format(at: DocumentView, format: Format) -> Change {
    match format == at.format {
        true => Change::nothing(),
        false => Change::exactly("convert", at.offset()..at.offset(), LineList::new(), format),
    }
}

/// Adds or removes the last line's delimiter.
pub fn set_final_newline(at: DocumentView, wanted: bool) -> Change {
    let last = at.line(LineNo(at.text().line_count()) - 1);
    if at.text().is_empty() || last.has_delimiter() == wanted || (!wanted && at.has_open_end()) {
        return Change::nothing();
    }
    let delimiter = if wanted { at.delimiter().span().clone() } else { LineList::new() };
    let change = Change::new("final newline", Kind::Replace, last.content_end..last.end, delimiter);
    Change { leaves_open_end: Some(!wanted), ..change }
}

/// Repeats the chosen lines below themselves.
pub fn duplicate(at: DocumentView, progress: &Progress) -> Result<Change> {
    let what = ("duplicate", Kind::InsertRow);
    ensure_chosen(at)?;
    on_each_group(at, what, &at.chosen_groups(), progress, |ruler, lines| {
        let mut copy = at.text().slice(ruler.range_of(&lines));
        if lines.end >= ruler.end_row && at.has_open_end() {
            copy.append(at.delimiter().span());
        }
        Ok(Change::lines(ruler, what, lines.end..lines.end, copy))
    })
}

fn ensure_chosen(at: DocumentView) -> Result {
    if at.carets.is_some() { Ok(()) } else { at.mark_or_line().map(drop) }
}

/// Swaps the chosen lines with the one above or below. The cursor and the mark go with them.
pub fn move_lines(at: DocumentView, down: bool, progress: &Progress) -> Result<Change> {
    ensure_chosen(at)?;
    on_each_group(
        at,
        ("move lines", Kind::Replace),
        &at.chosen_stretches(),
        progress,
        |_, lines| move_group(at, lines, down, progress),
    )
}

fn move_group(
    at: DocumentView,
    lines: Range<LineNo>,
    down: bool,
    progress: &Progress,
) -> Result<Change> {
    if if down {
        lines.end.0 >= at.text().line_count()
    } else {
        lines.start.0 == 0 || lines.end.0 > at.text().line_count()
    } {
        return Ok(Change::nothing());
    }
    let (both, seam) = if down {
        (lines.start..lines.end + 1, lines.end)
    } else {
        (lines.start - 1..lines.end, lines.start)
    };
    let (upper, lower) = (at.range_of(&(both.start..seam)), at.range_of(&(seam..both.end)));
    let (order, ends_file) = ([lower.clone(), upper.clone()], both.end >= at.end_row());
    let swapped = in_order(&at, &order, Range::clone, ends_file, progress)?;
    // The end of a line that has no delimiter is a place too.
    let in_new = |offset: ByteOffset| upper.start + offset.0;
    let swap = Swap {
        old: [
            upper.start,
            lower.start,
            lower.end + usize::from(!at.text().is_line_start(lower.end)),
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
    let leaves = at.mark.map_or(MarkAfter::Nothing, |mark| {
        let region = match mark.region {
            Region::Block { anchor, head } => {
                Region::Block { anchor: moved_cell(anchor), head: moved_cell(head) }
            }
            _ => Region::lines(moved(lines.start)..moved(lines.end)),
        };
        MarkAfter::Mark(Mark { region, ..mark })
    });
    let cursor = if (lines.start..=lines.end).contains(&at.cursor.line) {
        CursorAfter::At(moved_cell(at.cursor))
    } else {
        CursorAfter::Stay
    };
    Ok(Change {
        takes: at.mark,
        leaves,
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
    at: DocumentView,
    action: &'static str,
    progress: &Progress,
    edit: impl FnMut(&Line, &mut Rewriter),
) -> Result<Change> {
    let (line, change) =
        (at.cursor.line, rewrite_lines(at, action, at.chosen_stretches(), progress, edit)?);
    let keeps = at.live_mark().is_none() && change.edits.is_some() && line < at.end_row();
    let cursor_now =
        keeps.then(|| CursorAfter::BeforeEnd(line, at.line(line).content_end - at.offset()));
    Ok(Change { cursor_now, ..change })
}

pub(super) fn rewrite_lines(
    at: DocumentView,
    action: &'static str,
    groups: Vec<Range<LineNo>>,
    progress: &Progress,
    mut edit: impl FnMut(&Line, &mut Rewriter),
) -> Result<Change> {
    Change::rewrite(at, action, |rewriter| {
        let count = groups.iter().map(|lines| lines.end - lines.start).sum();
        for (index, line) in at.lines_in(groups).enumerate() {
            progress.tick(index, count)?;
            edit(&line, rewriter);
        }
        Ok(())
    })
}
