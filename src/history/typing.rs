//! Gathering keystrokes in a pending entry.

use super::entry::{Entry, Kind};
use super::grouping::{Grouping, Typing};
use super::record::History;
use crate::text::{ByteOffset, LineList};
use std::fmt;

/// Why [`History::append`] changed nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum AppendError {
    /// No entry is open: call [`History::begin`] first.
    NotBegun,
    /// The text to delete is not what stands at the cursor.
    NotAtCursor,
}

impl fmt::Display for AppendError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::NotBegun => "append was called without begin",
            Self::NotAtCursor => "the text to delete is not at the cursor",
        })
    }
}

impl std::error::Error for AppendError {}

impl History {
    /// Where [`append`](Self::append) acts. Undo and redo leave it at the change.
    pub fn cursor(&self) -> ByteOffset {
        self.cursor
    }

    /// Moves the cursor, at most to the end of the text.
    pub fn set_cursor(&mut self, cursor: ByteOffset) {
        self.cursor = cursor.min(self.text.end());
    }

    /// Chooses whether typing a new word ends a step. It does unless this is called.
    pub fn set_grouping(&mut self, grouping: Grouping) {
        self.grouping = grouping;
    }

    /// Opens a pending entry. One that is open already goes on if it is of the same kind, is still
    /// on its line, and ends at the cursor; otherwise it is committed first.
    pub fn begin(&mut self, kind: Kind) {
        let continues_at = Some(self.cursor);
        if !self
            .typing
            .is_some_and(|typing| typing.kind == kind && typing.continues_at == continues_at)
        {
            self.commit();
            self.typing = Some(Typing { kind, continues_at, last_byte: None });
        }
    }

    /// Adds `text` to the pending entry and carries it out at the cursor.
    ///
    /// For [`Kind::Backspace`] the text is deleted before the cursor. For `Delete`, `DeleteRow`,
    /// `Join` and `Cut` it is deleted after the cursor. For the other kinds it is inserted.
    ///
    /// ```
    /// use remins::{History, Kind, LineList};
    ///
    /// let mut history = History::new(LineList::new());
    /// for key in "this is a test".bytes() {
    ///     history.begin(Kind::Insert);
    ///     history.append([key])?;
    /// }
    /// history.undo();
    /// assert_eq!(history.text().to_string(), "this is a ");
    /// # Ok::<(), remins::AppendError>(())
    /// ```
    pub fn append(&mut self, text: impl AsRef<[u8]>) -> Result<(), AppendError> {
        let text = text.as_ref();
        let cursor = self.cursor;
        let Typing { kind, last_byte, continues_at } = self.typing.ok_or(AppendError::NotBegun)?;
        let Some(&first_byte) = text.first() else { return Ok(()) };
        let (range, inserted) = match kind {
            Kind::Backspace => (cursor - text.len()..cursor, LineList::new()),
            Kind::Delete | Kind::DeleteRow | Kind::Join | Kind::Cut => {
                (cursor..cursor + text.len(), LineList::new())
            }
            _ => (cursor..cursor, text.into()),
        };
        if inserted.is_empty() && *self.text.bytes(range.clone()) != *text {
            return Err(AppendError::NotAtCursor);
        }
        if kind == Kind::Insert
            && last_byte.is_some_and(|last| self.grouping.parts(last, first_byte))
        {
            self.commit();
        }
        let on_its_line = continues_at.is_some() && inserted.newlines() == 0;
        self.record(Entry::new(&self.text, range, inserted, kind));
        self.typing = Some(Typing {
            kind,
            continues_at: on_its_line.then_some(self.cursor),
            last_byte: text.last().copied(),
        });
        Ok(())
    }

    pub(crate) fn grouping(&self) -> Grouping {
        self.grouping
    }
}
