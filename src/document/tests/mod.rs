mod mark_rules;
mod model;
mod pasted_mark;
mod search;
mod tabs;

use super::operations::clipboard::paste;
use super::operations::{clip, typing};
use super::{Clip, Document, DocumentView, Editing, Placement, Selections};
use crate::base::{Progress, Result};
use crate::text::{Column, Format, Hold, LineNo, Position, Region};
use std::ops::{Deref, DerefMut, Range};

/// A document with one pane.
struct Sheet(Document, Selections);

fn document(text: impl AsRef<[u8]>) -> Sheet {
    Sheet(Document::new(text.as_ref().into(), Format::default()), Selections::default())
}

impl Deref for Sheet {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.0
    }
}

impl DerefMut for Sheet {
    fn deref_mut(&mut self) -> &mut Document {
        &mut self.0
    }
}

impl Sheet {
    fn at(&self) -> DocumentView<'_> {
        DocumentView::new(&self.0, &self.1)
    }

    fn edit(&mut self) -> Editing<'_> {
        Editing::new(&mut self.0, &mut self.1)
    }

    fn set_mark(&mut self, region: Region, hold: Hold) {
        self.edit().set_mark(region, hold);
    }

    fn cut(&mut self, progress: &Progress) -> Result<Clip> {
        clip::cut(&mut self.edit(), progress)
    }

    fn paste(&mut self, clip: &Clip, placement: Placement, progress: &Progress) -> Result {
        paste::paste(&mut self.edit(), clip, placement, progress)
    }

    fn type_text(&mut self, text: &[u8], overwrites: bool, progress: &Progress) -> Result {
        typing::type_text(&mut self.edit(), text, overwrites, progress)
    }

    fn delete_lines(&mut self, lines: Range<LineNo>) -> Result {
        self.edit().run(|view| typing::delete_lines(view, &[lines], &Progress::default()))
    }

    /// Applies an operation at the cursor, as its command does.
    fn run(
        &mut self,
        operation: impl FnOnce(DocumentView, &Progress) -> Result<super::Change>,
    ) -> Result {
        let cursor = self.at().cursor;
        self.edit().jump(cursor);
        self.edit().run(|view| operation(view, &Progress::default()))
    }
}

fn at(line: usize, column: usize) -> Position {
    Position::new(LineNo(line), Column(column))
}
