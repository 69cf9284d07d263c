//! Filling paragraphs between margins.
//!
//! Only the gaps between words are rewritten. The words stay the very text that they were, so they
//! keep their spelling on disk, and a mark stays on them.

use super::paragraphs::{Gatherer, Markup, Paragraph, Prefix, is_blank};
use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::selections::DocumentView;
use crate::text::{ByteOffset, Column, LineNo, width_of};
use std::ops::Range;

/// Reflows the marked lines, or else the paragraph at the cursor.
pub fn reflow(
    view: DocumentView,
    margins: Range<Column>,
    markup: Markup,
    progress: &Progress,
) -> Result<Change> {
    Change::rewrite(view, "reflow", |rewriter| {
        // The entry spans whole paragraphs, so that an undo takes the cursor to their start.
        let mut start = None;
        let mut end = ByteOffset(0);
        let mut has_changed = false;
        each_paragraph(view, markup, progress, |paragraph| {
            let start = *start.get_or_insert(paragraph[0].0.start);
            end = paragraph[paragraph.len() - 1].0.content_end;
            each_wrong_gap(view, &paragraph, &margins, markup, progress, |gap, wanted| {
                if !std::mem::replace(&mut has_changed, true) {
                    rewriter.replace(start..start);
                }
                rewriter.replace(gap).push_bytes(wanted);
            })
        })?;
        if has_changed {
            rewriter.replace(end..end);
        }
        Ok(())
    })
}

/// Visits the paragraphs of the marked lines, or else those at the cursors, each once.
fn each_paragraph(
    view: DocumentView,
    markup: Markup,
    progress: &Progress,
    mut visit: impl FnMut(Paragraph) -> Result,
) -> Result {
    let stretches = view.chosen_stretches();
    let is_marked = view.has_marks();
    let Some(chosen) =
        stretches.first().zip(stretches.last()).map(|(first, last)| first.start..last.end)
    else {
        return Ok(());
    };
    let top = context_start(view, chosen.start, markup, progress)?;
    let end = view.text().line_start(chosen.end);
    let bytes = view.pieces(view.text().all(), stretches.clone());
    let mut visit_if_chosen = |paragraph: Option<Paragraph>| {
        let is_chosen = |it: &Paragraph| {
            let next = bytes.get(bytes.partition_point(|stretch| stretch.end <= it[0].0.start));
            next.is_some_and(|stretch| stretch.start < it[it.len() - 1].0.end)
        };
        paragraph.filter(is_chosen).map_or(Ok(()), &mut visit)
    };
    let mut gatherer = Gatherer::new(markup, &view.style.tabs);
    let mut edges = stretches.iter().flat_map(|lines| [lines.start, lines.end]).peekable();
    for (index, line) in view.lines(top..view.end_row()).enumerate() {
        progress.tick(index, chosen.end - top)?;
        let is_at_gap =
            view.shown.is_some_and(|it| it.contains(top + index) != it.contains(top + index - 1));
        if (is_marked && edges.next_if_eq(&(top + index)).is_some()) || is_at_gap {
            visit_if_chosen(gatherer.finish())?;
        }
        // Without a mark, reading goes on to the end of the last cursor's paragraph.
        if top + index >= chosen.end && (is_marked || !gatherer.has_lines_before(end)) {
            break;
        }
        visit_if_chosen(gatherer.push(line))?;
    }
    visit_if_chosen(gatherer.finish())
}

/// The line from which to read in order to know what `line` is part of.
fn context_start(
    view: DocumentView,
    mut line: LineNo,
    markup: Markup,
    progress: &Progress,
) -> Result<LineNo> {
    // A fence may have been opened anywhere above.
    if markup.is_markdown {
        return Ok(LineNo(0));
    }
    while line > LineNo(0) {
        progress.check()?;
        let above = view.line(line - 1);
        let text = above.bytes(above.content());
        // A mark says where its paragraph starts, but not where its comment does.
        if text.trim_ascii().is_empty()
            || (view.has_marks() && markup.prefix(&text).signs.is_empty())
        {
            break;
        }
        line = line - 1;
    }
    Ok(line)
}

/// Visits each gap before, between or after the words that is not as it should be, with what
/// it should be. A gap that crosses lines takes in the delimiter and the next line's prefix.
fn each_wrong_gap(
    view: DocumentView,
    paragraph: &Paragraph,
    margins: &Range<Column>,
    markup: Markup,
    progress: &Progress,
    mut visit: impl FnMut(Range<ByteOffset>, &[u8]),
) -> Result {
    let tabs = &view.style.tabs;
    let (first, prefix) = &paragraph[0];
    let [opening, hanging] = prefixes(view, &first.bytes(first.content()), prefix, margins.start);
    let left = Column(width_of(&hanging, Column(0), tabs));
    let line_break = [view.delimiter().span().to_vec(), hanging].concat();
    let breaks = breaks(view, paragraph, left..margins.end, markup, progress)?;
    let mut breaks = breaks.into_iter().peekable();
    let mut gap_start = first.start;
    let mut gap = Vec::new();
    for (line, prefix) in paragraph {
        progress.check()?;
        let text = line.bytes(line.content());
        let mut read = 0;
        for word in words(&text, prefix.words_start()) {
            let wanted = match breaks.next_if_eq(&(line.start + word.start)) {
                Some(_) => &line_break[..],
                None if gap_start == first.start => &opening,
                None => b" ",
            };
            gap.extend_from_slice(&text[read..word.start]);
            if !is_same_gap(&gap, wanted) {
                visit(gap_start..line.start + word.start, wanted);
            }
            gap.clear();
            (gap_start, read) = (line.start + word.end, word.end);
        }
        gap.extend_from_slice(&text[read..]);
        gap.push(b'\n');
    }
    let end = paragraph[paragraph.len() - 1].0.content_end;
    if gap_start < end {
        visit(gap_start..end, b"");
    }
    Ok(())
}

/// Where the words are that start the second and later lines, when words fill `columns`.
fn breaks(
    view: DocumentView,
    paragraph: &Paragraph,
    columns: Range<Column>,
    markup: Markup,
    progress: &Progress,
) -> Result<Vec<ByteOffset>> {
    let mut breaks = Vec::new();
    let mut column = columns.start;
    let mut last_chance = None;
    let mut is_first = true;
    for (line, prefix) in paragraph {
        progress.check()?;
        let text = line.bytes(line.content());
        for word in words(&text, prefix.words_start()) {
            let offset = line.start + word.start;
            let word = &text[word];
            if !std::mem::take(&mut is_first) && markup.may_start_line(word, prefix) {
                last_chance = Some((offset, column));
            }
            column += width_of(word, Column(0), &view.style.tabs);
            if let Some((offset, start)) = last_chance.take_if(|_| column > columns.end) {
                breaks.push(offset);
                column = columns.start + (column - start);
            }
            column += 1;
        }
    }
    Ok(breaks)
}

/// What goes before the words of a paragraph's first line, and of its others.
///
/// For `"// - red"` they are `"// - "` and `"//   "`.
fn prefixes(view: DocumentView, first: &[u8], prefix: &Prefix, margin: Column) -> [Vec<u8>; 2] {
    let mut shared = match margin {
        Column(0) => first[..prefix.item.start].to_vec(),
        _ => [&vec![b' '; margin.0], &first[prefix.signs.start..prefix.item.start]].concat(),
    };
    // One stray blank after a sign is no indentation.
    if prefix.item.is_empty() && first[prefix.signs.end..prefix.item.start] == *b"  " {
        shared.pop();
    }
    let bullet = &first[prefix.item.clone()];
    let tabs = &view.style.tabs;
    let hang = width_of(bullet, Column(width_of(&shared, Column(0), tabs)), tabs);
    [[&shared, bullet].concat(), [shared, vec![b' '; hang]].concat()]
}

/// Where the words of `text` are, from `at` on.
fn words(text: &[u8], mut at: usize) -> impl Iterator<Item = Range<usize>> {
    std::iter::from_fn(move || {
        let start = at + text[at..].iter().position(|&byte| !is_blank(byte))?;
        at = start + text[start..].iter().take_while(|&&byte| !is_blank(byte)).count();
        Some(start..at)
    })
}

/// `gap` has `\n` for any delimiter, so a line that ends in the right place keeps its own.
fn is_same_gap(gap: &[u8], wanted: &[u8]) -> bool {
    gap == wanted.strip_prefix(b"\r").unwrap_or(wanted)
}
