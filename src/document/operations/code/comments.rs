//! Commenting lines out and back in. Doing it twice in a row changes nothing.

use crate::base::{Progress, Result, fail};
use crate::document::change::Change;
use crate::document::editing::Editing;
use crate::document::operations::lines::line_tools::rewrite_keeping_cursor;
use crate::document::selections::DocumentView;
use crate::document::state::{Document, Hint};
use crate::text::{ByteOffset, Column, Line, LineList};
use bstr::ByteSlice;
use std::ops::Range;

/// What opens and closes a comment of one line. `close` is empty if the line's end does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommentSigns {
    pub open: &'static str,
    pub close: &'static str,
}

impl CommentSigns {
    /// Where the two signs are in `text`, each with its space, if all of it is one plain comment.
    ///
    /// `///`, `//!` and `#!` mean something else, and `/* a */ b /* c */` is two comments.
    fn find_in(self, text: &[u8]) -> Option<[Range<usize>; 2]> {
        let rest = text.strip_prefix(self.open.as_bytes())?;
        if rest.first().is_some_and(|&next| next == b'!' || self.open.as_bytes().ends_with(&[next]))
        {
            return None;
        }
        let rest = rest.strip_prefix(b" ").unwrap_or(rest);
        let opening = 0..text.len() - rest.len();
        if self.close.is_empty() {
            return Some([opening, text.len()..text.len()]);
        }
        let (inside, after) = rest.split_once_str(self.close)?;
        let inside = inside.strip_suffix(b" ").unwrap_or(inside);
        let closing = opening.end + inside.len()..text.len() - after.len();
        after.trim_ascii().is_empty().then_some([opening, closing])
    }
}

/// Comments out the chosen lines, or uncomments them if all that have text are comments.
pub fn toggle_comment(editing: &mut Editing, signs: CommentSigns, progress: &Progress) -> Result {
    let view = editing.view();
    let here = editing.selections.cursor;
    if let Hint::Uncommented { old_text, lines, cursor } = &view.hint
        && (lines, *cursor) == (&view.chosen_stretches(), here)
    {
        return editing.apply(put_signs_back(view, old_text, signs, progress)?);
    }
    if !has_only_comments(view, signs, progress)? {
        return editing.apply(comment_out(view, signs, progress)?);
    }
    let old_text = view.text().clone();
    let lines = view.chosen_stretches();
    editing.apply(rewrite_keeping_cursor(view, "comment", progress, |line, rewriter| {
        for sign in signs_of(&view, line, signs).into_iter().flatten().filter(|it| !it.is_empty()) {
            rewriter.replace(sign);
        }
    })?)?;
    editing.document.hint =
        Hint::Uncommented { old_text, lines, cursor: editing.selections.cursor };
    Ok(())
}

fn has_only_comments(view: DocumentView, signs: CommentSigns, progress: &Progress) -> Result<bool> {
    for line in view.lines_in(view.chosen_stretches()) {
        progress.check()?;
        if !after_indentation(&view, &line).is_empty() && signs_of(&view, &line, signs).is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The opening signs go in one column for each cursor: that of its least indented line.
fn comment_out(
    view: DocumentView,
    CommentSigns { open, close }: CommentSigns,
    progress: &Progress,
) -> Result<Change> {
    let mut margins = Vec::new();
    let mut lines = view.lines_in(view.chosen_stretches());
    for group in view.chosen_groups() {
        let mut margin = Column(usize::MAX);
        let count = group.end - group.start;
        for line in lines.by_ref().take(count) {
            progress.check()?;
            if !close.is_empty() && line.bytes(line.content()).contains_str(close) {
                let line = view.text().line_at(line.start);
                fail!("Line {line} cannot be commented out: its `{close}` would end the comment");
            }
            if !after_indentation(&view, &line).is_empty() {
                margin = margin.min(line.indentation(&view.style.tabs).column);
            }
        }
        margins.push(std::iter::repeat_n(margin, count));
    }
    let mut margins = margins.into_iter().flatten();
    let opening = format!("{open} ");
    let closing = format!(" {close}");
    rewrite_keeping_cursor(view, "comment", progress, |line, rewriter| {
        let margin = margins.next().unwrap_or_default();
        if after_indentation(&view, line).is_empty() {
            return;
        }
        let start = line.spot_at(margin, &view.style.tabs).offset;
        let end = line.content_end;
        rewriter.replace(start..start).push_bytes(opening.as_bytes());
        if !close.is_empty() {
            rewriter.replace(end..end).push_bytes(closing.as_bytes());
        }
    })
}

/// Inserts in each chosen line the signs that it had in `old_text`.
fn put_signs_back(
    view: DocumentView,
    old_text: &LineList,
    signs: CommentSigns,
    progress: &Progress,
) -> Result<Change> {
    let mut old_lines = view
        .chosen_stretches()
        .into_iter()
        .flat_map(|lines| old_text.lines_from(lines.start).take(lines.end - lines.start));
    rewrite_keeping_cursor(view, "comment", progress, |line, rewriter| {
        let Some(old) = old_lines.next() else { return };
        let Some([opening, closing]) = signs_of(&view, &old, signs) else { return };
        let start = line.start + (opening.start - old.start);
        let end = start + (closing.start - opening.end);
        rewriter.replace(start..start).push_bytes(&old.bytes(opening));
        if !closing.is_empty() {
            rewriter.replace(end..end).push_bytes(&old.bytes(closing));
        }
    })
}

fn signs_of(
    document: &Document,
    line: &Line,
    signs: CommentSigns,
) -> Option<[Range<ByteOffset>; 2]> {
    let text = after_indentation(document, line);
    let found = signs.find_in(&line.bytes(text.clone()))?;
    Some(found.map(|sign| text.start + sign.start..text.start + sign.end))
}

fn after_indentation(document: &Document, line: &Line) -> Range<ByteOffset> {
    line.indentation(&document.style.tabs).offset..line.content_end
}
