//! The keys that mind a program's indentation: Enter, Backspace and closing brackets.

use super::brackets::{closing_of, unclosed_before};
use crate::base::{Progress, Result};
use crate::document::change::Change;
use crate::document::editing::Editing;
use crate::document::operations::lines::line_tools::indent_unit;
use crate::document::operations::typing::{self, SPLIT, TYPE, insert};
use crate::document::selecting::motion::Motion;
use crate::document::state::Document;
use crate::document::target::each::{Site, at_each_cursor};
use crate::history::Kind;
use crate::text::{ByteOffset, Column, Line, LineList, Tabs, store};
use std::ops::{ControlFlow, Range};

/// How much of a line is read to tell whether it opens a block.
const LONGEST_LINE: usize = 4 << 10;
/// How far above a closing bracket its partner is looked for, shared among all the cursors.
const REACH: usize = 256 << 10;
/// How far above an `else` its `if` is looked for.
const MOST_LINES: usize = 2000;

/// Enter. `|` is the cursor, and `·` a space:
///
/// ```text
/// if a:|      f(|)       ····|
///
/// if a:       f(         (an empty line)
/// ····|       ····|      ····|
///             )
/// ```
pub fn newline(editing: &mut Editing, progress: &Progress) -> Result {
    let mut blanks = LeadingBlanks::default();
    let reach = REACH / editing.view().cursor_count();
    typing::split_by(editing, progress, |site| {
        let document = site.ruler.document;
        let delimiter = site.delimiter().span();
        let own_level = typing::indentation_at(site);
        if let Some(blanks) = blanks.take(site) {
            return Ok(Change::splice(SPLIT, blanks, LineList::concat([delimiter, &own_level])));
        }
        let Statement { began_at, opener, is_last_of_block } =
            Statement::before(site, reach, progress)?;
        let mut level = began_at.map_or(own_level, |start| level_at(document, start));
        if is_last_of_block {
            level =
                level.slice(ByteOffset(0)..level.end() - indent_unit(document, Column(0)).len());
        }
        let new_line = LineList::concat([delimiter, &level]);
        let Some(opener) = opener else { return insert(site, SPLIT, &new_line) };
        let next = site.text().byte(replaced(site).end);
        let closing_line =
            if next.is_some() && next == closing_of(opener) { &new_line } else { &LineList::new() };
        let inserted =
            LineList::concat([&new_line, &indent_unit(document, Column(0)), closing_line]);
        Ok(insert(site, SPLIT, &inserted)?.landing_before(closing_line))
    })
}

/// Backspace. In leading spaces it goes back to the level before.
pub fn backspace(editing: &mut Editing, progress: &Progress) -> Result {
    let mut blanks = LeadingBlanks::default();
    typing::erase_by(editing, Motion::Left, progress, |site| {
        let width = site.style.indent_spaces?;
        let blanks = blanks.take(site)?;
        let level = blanks.end - ((site.cursor().column.0 - 1) % width + 1);
        let level = level.max(blanks.start)..blanks.end;
        let is_spaces = site.text().bytes(level.clone()).iter().all(|&byte| byte == b' ');
        is_spaces.then(|| Change::splice(("delete", Kind::Backspace), level, LineList::new()))
    })
}

/// Types a closing bracket. The first in its line gets the indentation of its partner's line.
pub fn close_bracket(editing: &mut Editing, bracket: u8, progress: &Progress) -> Result {
    let key = LineList::from_text(store::append_keys(&[bracket]));
    let mut blanks = LeadingBlanks::default();
    typing::type_keys(editing, &[bracket], progress, |view| {
        let reach = REACH / view.cursor_count();
        at_each_cursor(view, TYPE, progress, |site| {
            let Some(blanks) = blanks.take(site) else { return insert(site, TYPE, &key) };
            let Some(partner) = unclosed_before(&view, blanks.start, bracket, reach, progress)?
            else {
                return insert(site, TYPE, &key);
            };
            Ok(Change::splice(TYPE, blanks, LineList::concat([&level_at(&view, partner), &key])))
        })
    })
}

/// Types a colon. In Python, `else:` and its like go back to the level of the `if` that they go with.
pub fn colon(editing: &mut Editing, progress: &Progress) -> Result {
    let key = LineList::from_text(store::append_keys(b":"));
    typing::type_keys(editing, b":", progress, |view| {
        let line = view.line(view.cursor.line);
        let here = view.offset();
        let tabs = &view.style.tabs;
        let own = line.indentation(tabs);
        let goes_on = view.mark.is_none()
            && view.carets.is_none()
            && here == line.content_end
            && starts_with_any(&line, tabs, "elif else except finally");
        let mut deepest = own.column + 1;
        let mut above = (1..=view.cursor.line.0.min(MOST_LINES))
            .map(|distance| view.line(view.cursor.line - distance));
        let head = above.find(|line| {
            let start = line.indentation(tabs);
            let is_outer = goes_on && start.offset < line.content_end && start.column < deepest;
            deepest = if is_outer { start.column } else { deepest };
            !goes_on || (is_outer && starts_with_any(line, tabs, "if elif for while try except"))
        });
        match head.filter(|head| goes_on && head.indentation(tabs).column < own.column) {
            Some(head) => {
                let parts =
                    [&level_at(&view, head.start), &view.text().slice(own.offset..here), &key];
                Ok(Change::splice(TYPE, line.start..here, LineList::concat(parts)))
            }
            None => at_each_cursor(view, TYPE, progress, |site| insert(site, TYPE, &key)),
        }
    })
}

/// Whether a line's first word is one of `words`.
fn starts_with_any(line: &Line, tabs: &Tabs, words: &str) -> bool {
    let start = line.indentation(tabs).offset;
    let bytes = line.bytes(start..line.content_end.min(start + 16));
    let first = bytes.split(|&byte| !byte.is_ascii_alphanumeric() && byte != b'_').next();
    words.split(' ').any(|word| Some(word.as_bytes()) == first)
}

/// The indentation of the line that holds a byte.
fn level_at(document: &Document, offset: ByteOffset) -> LineList {
    let line = document.line(document.text().line_at(offset));
    document.text().slice(line.start..line.indentation(&document.style.tabs).offset)
}

/// Hands out the blanks from the start of a line to a cursor, to one cursor of each line.
#[derive(Default)]
struct LeadingBlanks {
    last_end: Option<ByteOffset>,
}

impl LeadingBlanks {
    /// `None` if there are none, or if there is anything else before the cursor.
    fn take(&mut self, site: &mut Site) -> Option<Range<ByteOffset>> {
        let line = site.cursor().line;
        let range = replaced(site);
        let blanks = site.ruler.line(line).start..range.end;
        let is_first = self.last_end.replace(range.end).is_none_or(|end| end < blanks.start);
        let is_plain = site.mark.is_none() && site.caret.cursor.cells == 0;
        (is_first
            && is_plain
            && !blanks.is_empty()
            && blanks.end <= site.ruler.indentation(line).offset)
            .then_some(blanks)
    }
}

/// What a key at this cursor takes the place of.
fn replaced(site: &Site) -> Range<ByteOffset> {
    let here = site.caret.cursor.offset;
    site.mark.map_or(here..here, |mark| site.bytes_of(mark.region))
}

/// What the code before the cursor in its line means for the next line.
#[derive(Default)]
struct Statement {
    /// The line closes a bracket that an earlier one opened here, and so ends what that one began.
    began_at: Option<ByteOffset>,
    /// The colon or the bracket that leaves a block open.
    opener: Option<u8>,
    /// Such as Python's `return`.
    is_last_of_block: bool,
}

impl Statement {
    fn before(site: &mut Site, reach: usize, progress: &Progress) -> Result<Self> {
        let end = replaced(site).start;
        let document = site.ruler.document;
        let progress = &progress.quiet();
        let line = document.line(site.ruler.line_at(end));
        let rules = document.style.code;
        if end - line.start > LONGEST_LINE || site.cursor().line >= site.ruler.end_row {
            return Ok(Self::default());
        }
        let mut open = Vec::new();
        let mut closed = None;
        let mut last = 0;
        rules.visit(document.text(), line.start..end, progress, |offset, byte| {
            open.extend(closing_of(byte).and(Some(byte)));
            if b")]}".contains(&byte) && open.pop().is_none() {
                closed = Some((offset, byte));
            }
            last = byte;
            ControlFlow::Continue(())
        })?;
        // Prose has brackets too, as in `1)`, but they say nothing of its indentation.
        let is_code = !rules.spans.is_empty();
        let began_at = closed
            .filter(|_| is_code)
            .map(|(at, bracket)| unclosed_before(document, at, bracket, reach, progress));
        let is_at_end = end == line.content_end;
        let opener = open.pop().filter(|&bracket| bracket == last || (is_code && last == b','));
        let opener = opener.or((last == b':' && rules.has_colon_blocks).then_some(last));
        let is_last =
            || starts_with_any(&line, &document.style.tabs, "return pass break continue raise");
        let is_last_of_block =
            rules.has_colon_blocks && is_at_end && opener.is_none() && last != b'\\' && is_last();
        Ok(Self { began_at: began_at.transpose()?.flatten(), opener, is_last_of_block })
    }
}
