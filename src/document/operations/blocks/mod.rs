//! Changing many rows at once. Every block operation is [`splice_rows`] with other rows.

pub mod block_typing;

use crate::base::{Progress, Result, fail, memory, parallel};
use crate::document::change::Change;
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::document::target::each::BYTES_PER_EDIT;
use crate::document::target::rows::{Division, Rows, width_at};
use crate::history::Kind;
use crate::text::store::paging;
use crate::text::{Block, Column, Edits, LineList};

/// The most blanks that reach a column in one line. More is a slip, such as `goto 1:4000000000`,
/// and every later key would have to measure them.
const MOST_PADDING: usize = 1 << 20;

/// How many blanks follow a new row that has text after it.
#[derive(Clone, Copy)]
pub(super) enum Padding {
    None,
    ToWidth(usize),
    /// The same, and the row starts on its edge even where that cuts a wide character.
    ToOutline(usize),
    /// As many as keep that text in its columns.
    KeepRest,
}

/// The change that puts `new_row(index)` in the place of each row, adding lines if the file
/// ends first. Blanks are added only where text follows them.
pub(super) fn splice_rows(
    document: &Document,
    (action, kind): (&'static str, Kind),
    rows: &Rows,
    padding: Padding,
    progress: &Progress,
    mut new_row: impl FnMut(usize) -> LineList,
) -> Result<Change> {
    document.ensure_writable()?;
    let tree_len = rows.count().saturating_mul(BYTES_PER_EDIT);
    match kind.is_keystroke() {
        true => memory::ensure_room(tree_len, "Typing in that many rows")?,
        false => paging::expect_tree(tree_len),
    }
    let mut rewriter = kind.rewriter(document.text());
    let mut blanks = BlankBudget::default();
    let mut cut_tabs = 0;
    rows.each(document, progress, |index, line, division| {
        let row = new_row(index);
        let exact = matches!(padding, Padding::ToOutline(_))
            .then(|| Division::exactly_at(line, rows.edges.start, &document.style.tabs));
        let division = exact.as_ref().unwrap_or(division);
        let padded_end = match padding {
            _ if !division.text_follows => Column(0),
            Padding::None => Column(0),
            Padding::ToWidth(width) | Padding::ToOutline(width) => rows.edges.start + width,
            Padding::KeepRest => division.columns.end,
        };
        let start = division.columns.start;
        let padding = if padded_end > start {
            padded_end - (start + width_at(document, &row, start))
        } else {
            0
        };
        if !(division.is_empty() && row.is_empty() && padding == 0) {
            cut_tabs += division.cut_tabs();
            let shortfall = if row.is_empty() { 0 } else { division.shortfall };
            let output = rewriter.replace(division.outer.clone());
            output.push_blanks(blanks.spend(division.before + shortfall)?);
            output.push_list(&row);
            output.push_blanks(blanks.spend(padding + division.after)?);
        }
        Ok(())
    })?;

    let end = document.text().end();
    let delimiter = document.delimiter().span();
    let first_added = rows.count() - (rows.lines.end - document.end_row().max(rows.lines.start));
    for index in first_added..rows.count() {
        progress.tick(index, rows.count())?;
        let row = new_row(index);
        let output = rewriter.replace(end..end);
        if index == first_added && document.has_open_end() {
            output.push_list(delimiter);
        }
        output.push_blanks(if row.is_empty() { 0 } else { blanks.spend(rows.edges.start.0)? });
        output.push_list(&row);
        output.push_list(delimiter);
    }
    Ok(Change { cut_tabs, ..Change::of(action, kind, rewriter.finish()) })
}

/// Takes a block's cells out of its rows, on every processor.
pub(super) fn remove_rows(
    view: DocumentView,
    what: (&'static str, Kind),
    block: &Block,
    progress: &Progress,
) -> Result<Change> {
    view.ensure_writable()?;
    let parts = parallel::map_parts(Rows::parts_of(block, view), progress, |rows, progress| {
        splice_rows(&view, what, &rows, Padding::None, progress, |_| LineList::new())
    })?;
    let cut_tabs = parts.iter().map(|part| part.cut_tabs).sum();
    let edits = Edits::joined(view.text(), parts.into_iter().map(|part| part.edits));
    Ok(Change { cut_tabs, ..Change::of(what.0, what.1, edits) })
}

/// Refuses more padding than one line may get.
#[inline]
pub(super) fn check_padding(blanks: usize) -> Result {
    if blanks > MOST_PADDING {
        fail!("That would pad a line with {blanks} blanks, and the limit is {MOST_PADDING}");
    }
    Ok(())
}

/// Counts the padding of all rows, and asks whether there is room for it each time it doubles.
#[derive(Default)]
struct BlankBudget {
    spent: usize,
    granted: usize,
}

impl BlankBudget {
    #[inline]
    fn spend(&mut self, blanks: usize) -> Result<usize> {
        check_padding(blanks)?;
        self.spent = self.spent.saturating_add(blanks);
        if self.spent > self.granted {
            memory::ensure_room(self.spent, "Padding to that column")?;
            self.granted = self.spent.saturating_mul(2);
        }
        Ok(blanks)
    }
}
