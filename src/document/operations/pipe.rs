//! Passing text through another program.

use super::clip::{Clip, copy, shown_text};
use super::clipboard::paste::{block_width, replace_block};
use super::typing::insert;
use crate::base::{Progress, Result, fail};
use crate::document::change::{Change, is_binary, with_delimiter};
use crate::document::editing::Editing;
use crate::document::selections::DocumentView;
use crate::document::target::each::{at_each_cursor, replace_pieces};
use crate::history::Kind;
use crate::text::{Delimiter, Edits, LineList, LineNo, Region, Shape, respelled};
use std::cell::{Cell, LazyCell};

const FILTER: (&str, Kind) = ("filter", Kind::Replace);

/// Replaces the mark, or else the whole file, with what `run` makes of it. Returns the delimiter that
/// the output's line ends were changed to, if they were.
///
/// At several cursors it runs once for each. A cursor without a mark gives it nothing to read.
pub fn filter(
    editing: &mut Editing,
    run: impl Fn(LineList) -> Result<LineList>,
    progress: &Progress,
) -> Result<Option<Delimiter>> {
    let view = editing.view();
    // A block takes the output's rows without their line ends.
    let is_block = view.mark.is_some_and(|mark| mark.region.shape() == Shape::Block);
    let file = view.text().clone();
    let own_delimiter = LazyCell::new(|| only_delimiter(&file));
    let converted_to = Cell::new(None);
    let run_and_convert = |input| {
        let output = run(input)?;
        let is_foreign = |found| Some(found) != Delimiter::prevailing(&file);
        if !is_block
            && Delimiter::prevailing(&output).is_some_and(is_foreign)
            && only_delimiter(&output).is_some()
            && let Some(delimiter) = *own_delimiter
        {
            converted_to.set(Some(delimiter));
            return Ok(with_delimiter(&output, delimiter));
        }
        Ok(output)
    };
    replace_with_output(editing, run_and_convert, progress)?;
    Ok(converted_to.get())
}

/// The one kind of line end that a text has. `None` if it has both kinds or neither, or is binary: its
/// returns may then be data, as in the output of `base64 -d` or `gzip`.
fn only_delimiter(text: &LineList) -> Option<Delimiter> {
    let is_mixed = text.crlfs() > 0 && text.crlfs() < text.newlines();
    if is_mixed || is_binary(text) { None } else { Delimiter::prevailing(text) }
}

fn replace_with_output(
    editing: &mut Editing,
    run: impl Fn(LineList) -> Result<LineList>,
    progress: &Progress,
) -> Result {
    let view = editing.view();
    if view.acting_carets().is_some() {
        let change = at_each_cursor(view, FILTER, progress, |site| {
            let range = site.caret.range();
            if !range.is_empty() && view.is_interrupted(Region::text(range.clone())) {
                fail!("A cursor's mark crosses hidden lines or the header. Use `show all` first");
            }
            let input = view.text().slice(range.clone());
            let Some(mut output) = changed(run(input.clone())?, &input) else {
                return Ok(Change::nothing());
            };
            if range.is_empty() || !view.text().is_line_start(range.end) {
                drop_last_delimiter(&mut output);
            }
            insert(site, FILTER, &output)
        })?;
        return editing.apply(Change { carets: None, ..change });
    }
    let region = view.mark.map_or(Region::text(view.text().all()), |mark| mark.region);
    if region.block().is_none() && view.is_interrupted(region) {
        return editing.apply(filter_shown(view, region, run, progress)?);
    }
    let input = match view.mark {
        Some(mark) => copy(view, mark.region, progress)?.text,
        None => view.text().clone(),
    };
    let Some(mut output) = changed(run(input.clone())?, &input) else { return Ok(()) };
    let Some(mark) = view.mark else {
        return editing.apply(Change::new("filter", Kind::Replace, view.text().all(), output));
    };
    if let Some(block) = mark.region.block() {
        let view = DocumentView { cursor: block.corner(), ..view };
        let clip = Clip::plain(output);
        let old = block_width(view, &Clip::plain(input));
        let new = block_width(view, &clip);
        // A wide character may overhang the block's edge. That is no reason to widen every other row.
        let width = if new <= old { new.min(block.width()) } else { new };
        let clip = Clip { shape: Shape::Block, width, ..clip };
        return replace_block(editing, "filter", &block, &clip, true, progress);
    }
    let range = view.bytes_of(mark.region);
    let whole_lines = mark.region.shape() == Shape::Lines;
    if !view.text().is_line_start(range.end) {
        drop_last_delimiter(&mut output);
    } else if whole_lines && output.is_unterminated() {
        output.append(view.delimiter().span());
    }
    let edits = Some(Edits::one(range, output));
    editing.apply(Change { whole_lines, ..Change::under_mark(view, "filter", edits) })
}

/// The output's lines go where the input's were, in order. Any more go after the last of those.
fn filter_shown(
    view: DocumentView,
    region: Region,
    run: impl Fn(LineList) -> Result<LineList>,
    progress: &Progress,
) -> Result<Change> {
    let bytes = view.bytes_of(region);
    let stretches = view.changeable(view.lines_of(region));
    let input = shown_text(view, bytes.clone(), stretches.clone());
    let Some(mut output) = changed(run(input.clone())?, &input) else {
        return Ok(Change::nothing());
    };
    if output.is_unterminated() {
        output.append(view.delimiter().span());
    }
    let mut done = LineNo(0);
    let count = stretches.len();
    let pieces = view.pieces(bytes, stretches.clone()).into_iter().zip(stretches).enumerate();
    let replacements = pieces.map(|(index, (piece, lines))| {
        let start = output.line_start(done);
        done += if index + 1 == count { usize::MAX } else { lines.end - lines.start };
        let mut new = output.slice(start..output.line_start(done));
        if !view.text().is_line_start(piece.end) {
            drop_last_delimiter(&mut new);
        }
        (piece, new)
    });
    replace_pieces(view, FILTER, replacements, progress)
}

/// The output, unless it is the same as the input.
fn changed(output: LineList, input: &LineList) -> Option<LineList> {
    (!output.has_same_bytes(input)).then(|| respelled(output, input))
}

fn drop_last_delimiter(text: &mut LineList) {
    let last = text.line(text.line_at(text.end() - 1));
    text.replace(last.content_end..last.end, &LineList::new());
}
