//! Commenting lines out and back in. Doing it twice in a row changes nothing.

use super::Document;
use crate::base::{Progress, Result, fail};
use crate::text::{ByteOffset, Column, Line, LineList, LineNo, Position};
use bstr::ByteSlice;
use std::ops::Range;

/// What opens and closes a comment of one line. `close` is empty if the line's end does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CommentSigns {
    pub open: &'static str,
    pub close: &'static str,
}

/// The text before its comment signs were taken out, so that the same ones can be put back.
///
/// `//a` and `// a` both give `a`, so `a` alone cannot tell which it was.
pub(super) struct Uncommented {
    text: LineList,
    /// What the uncommenting left. After any other change or motion, commenting starts afresh.
    state: State,
}

#[derive(PartialEq)]
struct State {
    revision: u64,
    cursor: Position,
    lines: Range<LineNo>,
    signs: CommentSigns,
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

impl Document {
    /// Comments out the chosen lines, or uncomments them if all that have text are comments.
    pub fn toggle_comment(&mut self, signs: CommentSigns, progress: &Progress) -> Result {
        if let Some(last) =
            self.uncommented.take().filter(|last| last.state == self.comment_state(signs))
        {
            return self.put_signs_back(&last.text, signs, progress);
        }
        if !self.has_only_comments(signs, progress)? {
            return self.comment_out(signs, progress);
        }
        let (text, lines) = (self.text().clone(), self.chosen_lines());
        self.rewrite_keeping_cursor("comment", progress, |document, line, rewriter| {
            let found = document.signs_of(line, signs).into_iter().flatten();
            for sign in found.filter(|sign| !sign.is_empty()) {
                rewriter.replace(sign);
            }
        })?;
        self.uncommented =
            Some(Uncommented { text, state: State { lines, ..self.comment_state(signs) } });
        Ok(())
    }

    fn has_only_comments(&self, signs: CommentSigns, progress: &Progress) -> Result<bool> {
        for line in self.lines(self.chosen_lines()) {
            progress.check()?;
            if !self.after_indentation(&line).is_empty() && self.signs_of(&line, signs).is_none() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The opening signs go in one column, that of the least indented line.
    fn comment_out(
        &mut self,
        CommentSigns { open, close }: CommentSigns,
        progress: &Progress,
    ) -> Result {
        let mut margin = Column(usize::MAX);
        for line in self.lines(self.chosen_lines()) {
            progress.check()?;
            if !close.is_empty() && line.bytes(line.content()).contains_str(close) {
                let line = self.text().line_at(line.start);
                fail!("Line {line} cannot be commented out: its `{close}` would end the comment");
            }
            if !self.after_indentation(&line).is_empty() {
                margin = margin.min(line.indentation(&self.style.tabs).column);
            }
        }
        let (opening, closing) = (format!("{open} "), format!(" {close}"));
        self.rewrite_keeping_cursor("comment", progress, |document, line, rewriter| {
            if document.after_indentation(line).is_empty() {
                return;
            }
            let (start, end) =
                (line.spot_at(margin, &document.style.tabs).offset, line.content_end);
            rewriter.replace(start..start).push_bytes(opening.as_bytes());
            if !close.is_empty() {
                rewriter.replace(end..end).push_bytes(closing.as_bytes());
            }
        })
    }

    /// Inserts in each chosen line the signs that it had in `old_text`.
    fn put_signs_back(
        &mut self,
        old_text: &LineList,
        signs: CommentSigns,
        progress: &Progress,
    ) -> Result {
        let mut old_lines = old_text.lines_from(self.chosen_lines().start);
        self.rewrite_keeping_cursor("comment", progress, |document, line, rewriter| {
            let Some(old) = old_lines.next() else { return };
            let Some([opening, closing]) = document.signs_of(&old, signs) else { return };
            let start = line.start + (opening.start - old.start);
            let end = start + (closing.start - opening.end);
            rewriter.replace(start..start).push_bytes(&old.bytes(opening));
            if !closing.is_empty() {
                rewriter.replace(end..end).push_bytes(&old.bytes(closing));
            }
        })
    }

    fn signs_of(&self, line: &Line, signs: CommentSigns) -> Option<[Range<ByteOffset>; 2]> {
        let text = self.after_indentation(line);
        let found = signs.find_in(&line.bytes(text.clone()))?;
        Some(found.map(|sign| text.start + sign.start..text.start + sign.end))
    }

    fn after_indentation(&self, line: &Line) -> Range<ByteOffset> {
        line.indentation(&self.style.tabs).offset..line.content_end
    }

    fn comment_state(&self, signs: CommentSigns) -> State {
        State { revision: self.revision, cursor: self.cursor, lines: self.chosen_lines(), signs }
    }
}
