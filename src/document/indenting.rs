//! The keys that mind a program's indentation: Enter, Backspace and closing brackets.

use super::brackets::{closing_of, unclosed_before};
use super::change::Change;
use super::each::{Site, at_each_cursor};
use super::editing::Editing;
use super::line_tools::indent_unit;
use super::motion::Motion;
use super::typing::{self, SPLIT, TYPE, insert};
use crate::base::{Progress, Result};
use crate::history::Kind;
use crate::text::{ByteOffset, Column, LineList, store};
use std::ops::{ControlFlow, Range};

/// How much of a line is read to tell whether it opens a block.
const LONGEST_LINE: usize = 4 << 10;
/// How far above a closing bracket its partner is looked for, shared among all the cursors.
const REACH: usize = 256 << 10;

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
    typing::split_by(editing, progress, |site| {
        let (document, delimiter) = (site.ruler.document, site.delimiter().span());
        let new_line = LineList::concat([delimiter, &typing::indentation_at(site)]);
        if let Some(blanks) = blanks.take(site) {
            return Ok(Change::splice(SPLIT, blanks, new_line));
        }
        let Some(opener) = block_opener(site, progress)? else {
            return insert(site, SPLIT, &new_line);
        };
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
        let (width, blanks) = (site.style.indent_spaces?, blanks.take(site)?);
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
    typing::type_keys(editing, &[bracket], progress, |at| {
        let reach = REACH / at.cursor_count();
        at_each_cursor(at, TYPE, progress, |site| {
            let Some(blanks) = blanks.take(site) else { return insert(site, TYPE, &key) };
            let Some(partner) = unclosed_before(&at, blanks.start, bracket, reach, progress)?
            else {
                return insert(site, TYPE, &key);
            };
            let line = at.line(at.text().line_at(partner));
            let level = at.text().slice(line.start..line.indentation(&at.style.tabs).offset);
            Ok(Change::splice(TYPE, blanks, LineList::concat([&level, &key])))
        })
    })
}

/// Hands out the blanks from the start of a line to a cursor, to one cursor of each line.
#[derive(Default)]
struct LeadingBlanks {
    last_end: Option<ByteOffset>,
}

impl LeadingBlanks {
    /// `None` if there are none, or if there is anything else before the cursor.
    fn take(&mut self, site: &mut Site) -> Option<Range<ByteOffset>> {
        let (line, range) = (site.cursor().line, replaced(site));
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

/// The last code before the cursor in its line, if that opens a block.
fn block_opener(site: &mut Site, progress: &Progress) -> Result<Option<u8>> {
    let end = replaced(site).start;
    let (line, rules, mut last) = (site.ruler.line_at(end), site.style.code, 0);
    let start = site.ruler.line(line).start;
    if end - start <= LONGEST_LINE && site.cursor().line < site.ruler.end_row {
        rules.visit(site.text(), start..end, &progress.quiet(), |_, byte| {
            last = byte;
            ControlFlow::Continue(())
        })?;
    }
    Ok((closing_of(last).is_some() || (last == b':' && rules.has_colon_blocks)).then_some(last))
}
