//! The REM/INS pair: the only thing that ever changes a file.

use crate::text::{ByteOffset, Carets, Cursor, EditMap, Format, LineList, LineNo, Mark, Rewriter};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

/// The sort of operation that made a change.
// Journals store the position in this list: add new kinds at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Kind {
    /// Typed text.
    Insert,
    /// Text deleted after the cursor.
    Delete,
    /// Text deleted before the cursor.
    Backspace,
    /// A line split in two.
    Newline,
    /// Two lines made one.
    Join,
    /// Whole lines added.
    InsertRow,
    /// Whole lines deleted.
    DeleteRow,
    /// Marked text taken out.
    Cut,
    /// Text put in from elsewhere.
    Paste,
    /// Any other change.
    Replace,
}

impl Kind {
    /// Whether the next key may continue the entry.
    pub(crate) fn is_keystroke(self) -> bool {
        matches!(self, Self::Insert | Self::Delete | Self::Backspace)
    }

    /// What puts an entry of this kind together from many edits of `text`.
    pub(crate) fn rewriter(self, text: &LineList) -> Rewriter<'_> {
        if self.is_keystroke() { Rewriter::for_keys(text) } else { Rewriter::new(text) }
    }
}

/// At `at`, `removed` gave way to `inserted`.
#[derive(Clone, Debug)]
pub struct Entry {
    pub at: ByteOffset,
    pub removed: LineList,
    pub inserted: LineList,
    pub kind: Kind,
    /// Absent when a program, not a person, made the change.
    pub context: Option<Box<Context>>,
}

/// What a document needs, beyond its text, to be as it was on either side of an entry.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Context {
    /// What the history panel calls the change.
    pub action: Cow<'static, str>,
    pub lines: LineChange,
    /// Where the edits are, if the entry is made of several.
    pub edits: Option<Arc<EditMap>>,
    /// The entry is an undo, so `edits` is to be read from new to old.
    #[serde(skip)]
    pub is_inverted: bool,
    pub before: Side,
    pub after: Side,
    /// All the cursors before and after, if there were several. Journals give them a record of their own.
    #[serde(skip)]
    pub carets: Option<[Carets; 2]>,
    /// The stretches that have traded places, in order.
    #[serde(skip)]
    pub swaps: Option<Arc<[Swap]>>,
}

/// Two neighbouring stretches that trade places: their start, the seam between them, and their end.
///
/// `"a\nbc\n"` to `"bc\na\n"` is from `[0, 2, 5]` to `[0, 3, 5]`.
#[derive(Clone, Copy, Debug)]
pub struct Swap {
    pub old: [ByteOffset; 3],
    pub new: [ByteOffset; 3],
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Side {
    pub cursor: Cursor,
    /// The mark that the operation took (before) or left (after). A bystander is not recorded.
    pub mark: Option<Mark>,
    /// The last line has no delimiter and has been erased.
    ///
    /// `"a\nb"` less its `b` is `"a\n"`, which has one line. This flag keeps the second,
    /// so that typing `c` gives `"a\nc"` and not `"a\nc\n"`.
    pub erased_last_line: bool,
    pub format: Format,
}

/// An entry seen as whole lines: from `first`, `removed` lines gave way to `inserted` lines.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct LineChange {
    pub first: LineNo,
    pub removed: usize,
    pub inserted: usize,
    /// How many bytes of those lines come before the entry's, and how many after.
    pub margins: [usize; 2],
    /// Nothing but a delimiter follows the entry's bytes on their line.
    pub ends_line: bool,
}

impl LineChange {
    /// `changed` is where the new bytes are in `text`.
    pub fn new(
        first: LineNo,
        [removed, inserted]: [usize; 2],
        changed: Range<ByteOffset>,
        text: &LineList,
    ) -> Self {
        let margins = [
            changed.start - text.line_start(first),
            text.line_start(first + inserted) - changed.end,
        ];
        let ends_line = matches!(text.byte(changed.end), None | Some(b'\r' | b'\n'));
        Self { first, removed, inserted, margins, ends_line }
    }
}

impl Entry {
    /// The entry that would put `inserted` in the place of `range` of `text`.
    #[inline]
    pub fn new(text: &LineList, range: Range<ByteOffset>, inserted: LineList, kind: Kind) -> Self {
        Self {
            at: range.start.min(text.end()),
            removed: text.slice(range),
            inserted,
            kind,
            context: None,
        }
    }

    /// Swaps REM for INS. This is doing and redoing; undoing is this on [`Self::inverted`].
    #[inline]
    pub fn apply(&self, text: &mut LineList) {
        text.replace(self.removed_range(), &self.inserted);
    }

    pub fn inverted(&self) -> Self {
        let invert = |context: &Context| Context {
            action: context.action.clone(),
            lines: LineChange {
                removed: context.lines.inserted,
                inserted: context.lines.removed,
                ..context.lines
            },
            edits: context.edits.clone(),
            is_inverted: !context.is_inverted,
            before: context.after,
            after: context.before,
            carets: context.carets.clone().map(|[before, after]| [after, before]),
            swaps: context.swaps.clone(),
        };
        Self {
            at: self.at,
            removed: self.inserted.clone(),
            inserted: self.removed.clone(),
            kind: match self.kind {
                Kind::Cut => Kind::Paste,
                Kind::Paste => Kind::Cut,
                same => same,
            },
            context: self.context.as_deref().map(invert).map(Box::new),
        }
    }

    #[inline]
    pub fn removed_range(&self) -> Range<ByteOffset> {
        self.at..self.at + self.removed.len()
    }

    #[inline]
    pub fn inserted_range(&self) -> Range<ByteOffset> {
        self.at..self.at + self.inserted.len()
    }

    pub fn edits(&self) -> Option<&Arc<EditMap>> {
        self.context.as_ref()?.edits.as_ref()
    }
}
