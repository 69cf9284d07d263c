//! Editing by byte offset, for programs.

use super::record::History;
use crate::text::{ByteOffset, LineList};
use std::fmt;

/// A text with undo, edited by byte offset.
///
/// No call fails: offsets and lengths that are too large stop at the end of the text. Each
/// [`insert`](Self::insert) and [`delete`](Self::delete) is one step, even if it changes nothing,
/// and changes exactly the bytes asked for, even inside a character or a line's delimiter.
///
/// ```
/// use remins::ByteEditor;
///
/// let mut editor = ByteEditor::new("The quick fox");
/// editor.insert(10, "brown ").delete(4, 6).insert(usize::MAX, "!");
/// assert_eq!(editor.to_string(), "The brown fox!");
///
/// editor.undo().undo().redo();
/// assert_eq!(editor.to_vec(), b"The brown fox");
/// ```
#[derive(Clone, Debug)]
pub struct ByteEditor {
    history: History,
}

impl ByteEditor {
    /// An editor of a string or of any bytes.
    pub fn new(content: impl AsRef<[u8]>) -> Self {
        Self { history: History::new(content.as_ref().into()) }
    }

    /// Inserts `text` before the byte at `position`.
    pub fn insert(&mut self, position: usize, text: impl AsRef<[u8]>) -> &mut Self {
        self.replace(position, 0, text)
    }

    /// Deletes `length` bytes from `offset` on.
    pub fn delete(&mut self, offset: usize, length: usize) -> &mut Self {
        self.replace(offset, length, [])
    }

    /// Deletes and inserts at one place, as one step.
    #[inline]
    pub fn replace(&mut self, offset: usize, length: usize, text: impl AsRef<[u8]>) -> &mut Self {
        self.history.replace(ByteOffset(offset)..ByteOffset(offset) + length, text.as_ref().into());
        self
    }

    /// Takes back the latest step, if there is one.
    pub fn undo(&mut self) -> &mut Self {
        self.history.undo();
        self
    }

    /// Repeats the step last undone, unless there has been a change since.
    pub fn redo(&mut self) -> &mut Self {
        self.history.redo();
        self
    }

    /// The content, without copying it.
    pub fn text(&self) -> &LineList {
        self.history.text()
    }

    /// A copy of the content.
    pub fn to_vec(&self) -> Vec<u8> {
        self.text().to_vec()
    }
}

/// Invalid UTF-8 is shown as `U+FFFD`.
impl fmt::Display for ByteEditor {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.text().fmt(formatter)
    }
}
