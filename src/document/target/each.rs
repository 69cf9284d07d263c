//! Doing an operation at each cursor, or on each group of lines, as one change.
//!
//! An operation is written for one cursor. Here it is asked once for each, always about the text as
//! it is now, and its answers are put together. With one cursor its answer is the change.
//!
//! ```text
//! a|b|c      typing X gives   insert X at 1,  insert X at 2
//! aX|bX|c    one entry at 1:  REM `b`, INS `XbX`
//! ```

use crate::base::{Progress, Result, memory};
use crate::document::change::{Change, CursorAfter};
use crate::document::ruler::Ruler;
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::history::{Kind, Swap};
use crate::text::{
    ByteOffset, Caret, CaretsBuilder, Cursor, Hold, LineList, LineNo, Mark, Position, Rewriter,
};
use std::ops::{Deref, Range};

/// A rough bound on what the tree needs for each edit.
pub(in crate::document) const BYTES_PER_EDIT: usize = 48;

/// One cursor, as an operation sees it.
pub struct Site<'a> {
    pub ruler: Ruler<'a>,
    pub caret: Caret,
    /// Its live mark. With one cursor, that may have any shape.
    pub(in crate::document) mark: Option<Mark>,
    /// It is worked out only if it is asked for, which typing seldom does.
    position: Option<Position>,
}

impl Deref for Site<'_> {
    type Target = Document;

    fn deref(&self) -> &Document {
        self.ruler.document
    }
}

impl<'a> Site<'a> {
    /// At the main cursor.
    pub fn of(view: DocumentView<'a>) -> Self {
        let mut ruler = Ruler::new(view.document).showing(view.shown);
        let caret = ruler.cursor_at(view.cursor).into();
        Self { ruler, caret, mark: view.live_mark(), position: Some(view.cursor) }
    }

    #[inline]
    pub(in crate::document) fn go_to(&mut self, caret: Caret) {
        let mark = caret.mark().map(|region| Mark::new(region, Hold::Live));
        (self.caret, self.mark, self.position) = (caret, mark, None);
    }

    pub fn cursor(&mut self) -> Position {
        *self.position.get_or_insert_with(|| {
            let position = self.ruler.position_of(self.caret.cursor);
            // Typing or a search may have left it inside a cluster, as between `e` and its accent.
            if self.mark.is_none() {
                self.caret =
                    Caret { goal: self.caret.goal, ..self.ruler.cursor_at(position).into() };
            }
            position
        })
    }
}

/// A cursor that makes an edit loses its mark. It lands at the offset that the operation names, or else
/// at the start of its edit.
#[inline]
pub(in crate::document) fn at_each_cursor(
    view: DocumentView,
    what: (&'static str, Kind),
    progress: &Progress,
    mut operation: impl FnMut(&mut Site) -> Result<Change>,
) -> Result<Change> {
    let mut site = Site::of(view);
    let Some(carets) = view.carets else { return operation(&mut site) };
    let mut merger = Merger::new(&view, what, carets.len())?;
    let mut landed = CaretsBuilder::default();
    for (index, (mut caret, is_main)) in carets.flagged().enumerate() {
        progress.tick(index, carets.len())?;
        site.go_to(caret);
        let change = operation(&mut site)?;
        let landing = change.cursor_now.unwrap_or(change.cursor);
        let new_offset = |old| merger.rewriter.new_offset(old);
        if let Some(edits) = &change.edits {
            let into =
                if let CursorAfter::Offset(new) = landing { new - edits.range.start } else { 0 };
            caret = Cursor::from(new_offset(edits.range.start) + into).into();
        } else {
            if let CursorAfter::At(position) = landing {
                caret = site.ruler.cursor_at(position).into();
            }
            (caret.anchor, caret.cursor.offset) =
                (new_offset(caret.anchor), new_offset(caret.cursor.offset));
        }
        landed.push(caret, is_main);
        merger.add(&change);
    }
    Ok(Change { carets: Some(landed.finish()), ..merger.finish() })
}

/// Several cursors stay on their text.
pub(in crate::document) fn on_each_group(
    view: DocumentView,
    what: (&'static str, Kind),
    groups: &[Range<LineNo>],
    progress: &Progress,
    mut operation: impl FnMut(&mut Ruler, Range<LineNo>) -> Result<Change>,
) -> Result<Change> {
    let ruler = &mut Ruler::new(&view);
    if let ([lines], None) = (groups, view.carets) {
        return operation(ruler, lines.clone());
    }
    let mut merger = Merger::new(&view, what, groups.len())?;
    for (index, lines) in groups.iter().enumerate() {
        progress.tick(index, groups.len())?;
        merger.add(&operation(ruler, lines.clone())?);
    }
    Ok(merger.finish())
}

/// Puts new text in the place of each piece of a mark that a filter interrupts.
pub(in crate::document) fn replace_pieces(
    view: DocumentView,
    (action, kind): (&'static str, Kind),
    pieces: impl ExactSizeIterator<Item = (Range<ByteOffset>, LineList)>,
    progress: &Progress,
) -> Result<Change> {
    let count = pieces.len();
    let mut merger = Merger::new(&view, (action, kind), count)?;
    for (index, (range, inserted)) in pieces.enumerate() {
        progress.tick(index, count)?;
        let whole_lines = range.end == view.text().end() && view.text().is_line_start(range.start);
        merger.add(&Change { whole_lines, ..Change::new(action, kind, range, inserted) });
    }
    Ok(merger.finish())
}

/// Makes one change of many, which must come in the order of the text.
struct Merger<'a> {
    document: &'a Document,
    what: (&'static str, Kind),
    rewriter: Rewriter<'a>,
    swaps: Vec<Swap>,
    /// Only an edit that reaches this line can give it a delimiter, or take that away.
    last_line_start: ByteOffset,
    has_open_end: bool,
    needs_final_delimiter: bool,
}

impl<'a> Merger<'a> {
    fn new(document: &'a Document, what: (&'static str, Kind), count: usize) -> Result<Self> {
        memory::ensure_room(count.saturating_mul(BYTES_PER_EDIT), "Changing that many places")?;
        let text = document.text();
        Ok(Self {
            document,
            what,
            rewriter: what.1.rewriter(text),
            swaps: Vec::new(),
            last_line_start: text.line_start(document.end_row() - 1),
            has_open_end: document.has_open_end(),
            needs_final_delimiter: false,
        })
    }

    #[inline]
    fn add(&mut self, change: &Change) {
        let Some(edits) = &change.edits else { return };
        if edits.range.end >= self.last_line_start {
            let text = self.document.text();
            let closes = change.closes_open_end(self.document);
            self.needs_final_delimiter |= closes;
            if edits.range.end == text.end() && !closes {
                let removed = text.slice(edits.range.clone());
                self.has_open_end = change.erases_last_line(self.document, edits, &removed);
                self.needs_final_delimiter &= self.has_open_end;
            }
        }
        for &Swap { old, new } in &change.swaps {
            let start = self.rewriter.new_offset(old[0]);
            self.swaps.push(Swap { old, new: new.map(|offset| start + (offset - new[0])) });
        }
        self.rewriter.replace(edits.range.clone()).push_list(&edits.inserted);
    }

    fn finish(mut self) -> Change {
        if self.needs_final_delimiter {
            let end = self.document.text().end();
            self.rewriter.replace(end..end).push_list(self.document.delimiter().span());
        }
        Change {
            leaves_open_end: Some(self.has_open_end && !self.needs_final_delimiter),
            swaps: self.swaps,
            ..Change::of(self.what.0, self.what.1, self.rewriter.finish())
        }
    }
}
