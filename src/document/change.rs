//! What an operation asks for, and the ways of putting that together.

use super::ruler::Ruler;
use super::selections::DocumentView;
use super::state::{Document, Hint};
use crate::base::Result;
use crate::history::{Kind, Swap};
use crate::text::{
    ByteOffset, Carets, Delimiter, Edits, FieldPlace, Format, LineList, LineNo, Mark, Position,
    Rewriter,
};
use std::convert::Infallible;
use std::ops::Range;

pub struct Change {
    /// What the history panel calls it.
    pub(super) action: &'static str,
    pub(super) kind: Kind,
    /// With none there is no entry, though the cursor and the mark may still move.
    pub(super) edits: Option<Edits>,
    /// It removes and inserts whole lines, and leaves their neighbours' text alone.
    pub(super) whole_lines: bool,
    /// Whether the last line is to lack a delimiter, where the bytes alone would not tell.
    pub(super) leaves_open_end: Option<bool>,
    /// It gives the last line a delimiter, if it splits or joins that line.
    pub(super) minds_open_end: bool,
    /// The mark that it acts on, which an undo brings back.
    pub(super) mark_before: Option<Mark>,
    pub(super) mark_after: MarkAfter,
    pub(super) cursor: CursorAfter,
    /// Where the cursor goes this time, if that is not where a redo puts it.
    pub(super) cursor_now: Option<CursorAfter>,
    /// All the cursors afterwards. Without it, several cursors stay on their text.
    pub(super) carets: Option<Carets>,
    /// It does not say which line became which, so several cursors keep their lines and columns.
    pub(super) reorders_lines: bool,
    pub(super) swaps: Vec<Swap>,
    pub(super) format: Option<Format>,
    /// How many tabs it turns into spaces because a block's edge cuts them.
    pub(super) cut_tabs: usize,
    pub(super) hint: Hint,
}

pub(super) enum MarkAfter {
    Nothing,
    Mark(Mark),
    /// The mark that it took, now on the new text.
    TakenMark,
}

/// Where the cursor goes.
#[derive(Clone, Copy)]
pub(super) enum CursorAfter {
    /// It keeps to its line and column, or to the head of a live text mark.
    Stay,
    At(Position),
    /// A place in the new text.
    Offset(ByteOffset),
    /// A field of the new text.
    Field(FieldPlace),
    /// This many bytes before the end of a line.
    BeforeEnd(LineNo, usize),
    /// The head of the mark, if that is a live block.
    BlockHead,
}

impl Change {
    #[inline]
    pub(super) fn of(action: &'static str, kind: Kind, edits: Option<Edits>) -> Self {
        Self {
            action,
            kind,
            edits,
            whole_lines: false,
            leaves_open_end: None,
            minds_open_end: false,
            mark_before: None,
            mark_after: MarkAfter::Nothing,
            cursor: CursorAfter::Stay,
            cursor_now: None,
            carets: None,
            reorders_lines: false,
            swaps: Vec::new(),
            format: None,
            cut_tabs: 0,
            hint: Hint::None,
        }
    }

    pub(super) fn nothing() -> Self {
        Self::of("", Kind::Replace, None)
    }

    #[inline]
    pub(super) fn new(
        action: &'static str,
        kind: Kind,
        range: Range<ByteOffset>,
        inserted: LineList,
    ) -> Self {
        Self::of(action, kind, Some(Edits::one(range, inserted)))
    }

    /// It changes only the cursors.
    pub(super) fn to_carets(carets: Carets) -> Self {
        Self { carets: Some(carets), ..Self::nothing() }
    }

    /// Puts `inserted` in the place of `range` exactly, and says how the text is now written on disk.
    pub fn exactly(
        action: &'static str,
        range: Range<ByteOffset>,
        inserted: LineList,
        format: Format,
    ) -> Self {
        Self { format: Some(format), ..Self::new(action, Kind::Replace, range, inserted) }
    }

    /// A change after which the mark is still on its text, and is so again after undo and redo.
    pub(super) fn under_mark(
        view: DocumentView,
        action: &'static str,
        edits: Option<Edits>,
    ) -> Self {
        let mark_before = view.mark.filter(|mark| {
            let marked = view.range_of(&view.lines_of(mark.region));
            edits
                .as_ref()
                .is_some_and(|it| marked.start <= it.range.start && it.range.end <= marked.end)
        });
        Self {
            mark_before,
            mark_after: MarkAfter::TakenMark,
            ..Self::of(action, Kind::Replace, edits)
        }
    }

    /// One change of all the edits that `edit` makes.
    pub(super) fn rewrite(
        view: DocumentView,
        action: &'static str,
        edit: impl FnOnce(&mut Rewriter) -> Result,
    ) -> Result<Self> {
        view.ensure_writable()?;
        let mut rewriter = Rewriter::new(view.text());
        edit(&mut rewriter)?;
        Ok(Self::under_mark(view, action, rewriter.finish()))
    }

    /// Whole lines in the place of `lines`. They, and any line before them, get a delimiter.
    pub(super) fn lines(
        ruler: &mut Ruler,
        (action, kind): (&'static str, Kind),
        lines: Range<LineNo>,
        mut inserted: LineList,
    ) -> Self {
        let document = ruler.document;
        let delimiter = ruler.document.delimiter().span();
        if inserted.is_unterminated() {
            inserted.append(delimiter);
        }
        if lines.start >= ruler.end_row && document.has_open_end() && !inserted.is_empty() {
            inserted = LineList::concat([delimiter, &inserted]);
        }
        Self { whole_lines: true, ..Self::new(action, kind, ruler.range_of(&lines), inserted) }
    }

    /// Replaces a range of text and leaves the cursor after it, minding the no-delimiter line.
    #[inline]
    pub(super) fn splice(
        (action, kind): (&'static str, Kind),
        range: Range<ByteOffset>,
        inserted: LineList,
    ) -> Self {
        let cursor = CursorAfter::Offset(range.start + inserted.len());
        Self { cursor, minds_open_end: true, ..Self::new(action, kind, range, inserted) }
    }

    /// With the cursor before the `ending` of the new text.
    pub(super) fn landing_before(self, ending: &LineList) -> Self {
        let end = self.edits.as_ref().map(|edits| edits.range.start + edits.inserted.len());
        Self {
            cursor: end.map_or(self.cursor, |end| CursorAfter::Offset(end - ending.len())),
            ..self
        }
    }

    pub(super) fn closes_open_end(&self, document: &Document) -> bool {
        let edits = self.edits.as_ref().filter(|_| self.minds_open_end);
        edits.is_some_and(|it| needs_final_delimiter(document, self.kind, &it.range, &it.inserted))
    }

    /// Makes the last line's delimiter a part of the change, if it is to get one.
    pub(super) fn close_open_end(&mut self, document: &Document) {
        if self.closes_open_end(document)
            && let Some(Edits { range, inserted, .. }) = &mut self.edits
        {
            inserted.append(&document.text().slice(range.end..document.text().end()));
            inserted.append(document.delimiter().span());
            (range.end, self.leaves_open_end) = (document.text().end(), Some(false));
        }
    }

    /// Whether the last line will be an empty one without a delimiter, which has no bytes to show it.
    pub(super) fn erases_last_line(
        &self,
        document: &Document,
        edits: &Edits,
        removed: &LineList,
    ) -> bool {
        if edits.range.end < document.text().end() {
            return document.erased_last_line;
        }
        let same_lines = edits.inserted.newlines() == removed.newlines() && !self.whole_lines;
        self.leaves_open_end.unwrap_or(document.has_open_end() && same_lines)
    }
}

/// The last line gets a delimiter when it is split or joined, or is typed over whole.
fn needs_final_delimiter(
    document: &Document,
    kind: Kind,
    range: &Range<ByteOffset>,
    inserted: &LineList,
) -> bool {
    let text = document.text();
    let from_line_start = text.is_line_start(range.start);
    let to_the_end = range.end == text.end();
    if !document.has_open_end() {
        return to_the_end && from_line_start && inserted.is_unterminated();
    }
    let last_line_start = text.line_start(document.end_row() - 1);
    let crosses_lines = inserted.newlines() > 0 || range.start < last_line_start;
    let ends_a_line =
        if inserted.is_empty() { from_line_start } else { !inserted.is_unterminated() };
    let leaves_whole_lines =
        ends_a_line && (to_the_end || (from_line_start && range.end == last_line_start));
    range.end >= last_line_start
        && crosses_lines
        && (matches!(kind, Kind::Newline | Kind::Join) || !leaves_whole_lines)
}

/// Takes the delimiter off the last of some whole lines, unless that line would go with it.
pub(super) fn open_last_line(lines: &mut LineList) {
    let last = lines.line(lines.line_at(lines.end() - 1));
    if last.content_len() > 0 {
        lines.replace(last.content_end..last.end, &LineList::new());
    }
}

/// No text has a NUL, and hardly any other data lacks one.
pub(super) fn is_binary(text: &LineList) -> bool {
    text.chunks().any(|chunk| memchr::memchr(0, chunk).is_some())
}

pub(super) fn with_delimiter(text: &LineList, delimiter: Delimiter) -> LineList {
    let Ok(converted) = try_with_delimiter::<Infallible>(text, delimiter, |_| Ok(()));
    converted
}

/// `reach` is told of each line, and may stop the work.
pub(super) fn try_with_delimiter<E>(
    text: &LineList,
    delimiter: Delimiter,
    reach: impl Fn(usize) -> std::result::Result<(), E>,
) -> std::result::Result<LineList, E> {
    let wanted_crlfs = if delimiter == Delimiter::CrLf { text.newlines() } else { 0 };
    let mut converted = text.clone();
    if text.crlfs() != wanted_crlfs {
        let mut rewriter = Rewriter::new(text);
        for (index, line) in text.lines_from(LineNo(0)).enumerate() {
            reach(index)?;
            if line.has_delimiter() && line.end - line.content_end != delimiter.span().len() {
                rewriter.replace(line.content_end..line.end).push_list(delimiter.span());
            }
        }
        if let Some(Edits { range, inserted, .. }) = rewriter.finish() {
            converted.replace(range, &inserted);
        }
    }
    Ok(converted)
}
