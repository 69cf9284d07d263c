//! What all ways of searching share: the last query, and the match that it led to.

use super::{Editor, commands};
use crate::base::{Error, Result, fail};
use crate::document::{Document, DocumentId, PatternOptions, Scope};
use crate::text::{ByteOffset, Hold};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Search {
    /// What F3 and F5 look for.
    pub last: Option<Query>,
    /// The arguments of the last `c` command.
    pub last_change: Option<Vec<u8>>,
    /// The match that was last gone to, in the text as it then was.
    found: Option<(DocumentId, u64, Range<ByteOffset>)>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Query {
    pub text: Vec<u8>,
    pub options: PatternOptions,
    pub in_mark: bool,
}

impl Query {
    pub fn scope(&self, document: &Document) -> Result<Scope> {
        Ok(if self.in_mark {
            document.scope_of(document.require_mark()?.region)
        } else {
            Scope::EVERYWHERE
        })
    }

    pub fn not_found(&self) -> Error {
        Error::Failed(format!(
            "Not found{}: {}",
            if self.in_mark { " in the mark" } else { "" },
            String::from_utf8_lossy(&commands::escape(&self.text))
        ))
    }
}

impl Editor {
    pub(super) fn search_options(&self, is_bar: bool) -> PatternOptions {
        let settings = &self.settings;
        PatternOptions {
            regex: settings.regex,
            match_case: settings.match_case.unwrap_or(!is_bar),
            whole_word: settings.whole_word,
            at_line_start: false,
        }
    }

    /// The match that a search last went to, while the text is unchanged and the cursor is on it.
    pub fn current_match(&self) -> Option<Range<ByteOffset>> {
        let (document, (id, revision, range)) =
            (self.shown_document(), self.search.found.as_ref()?);
        let is_current = (*id, *revision) == (document.id, document.revision());
        (is_current && (range.start..=range.end).contains(&document.offset_at(document.cursor())))
            .then(|| range.clone())
    }

    /// Goes to a match. With `marks` it becomes a live mark, unless a pinned one is in the way.
    pub(super) fn show_match(&mut self, range: Range<ByteOffset>, marks: bool) {
        let document = self.document_mut();
        document.jump(document.position_at(range.start));
        self.reveal_cursor();
        let document = self.document_mut();
        if marks && document.mark.is_none_or(|mark| mark.hold != Hold::Pinned) {
            document.select_range(range.clone());
        }
        self.search.found = Some((document.id, document.revision(), range));
        self.reveal_cursor();
    }

    /// What the find commands look for: the bar's text if it is open, or else the last search.
    pub(super) fn standing_query(&mut self) -> Result<Query> {
        self.stop_searching_as_typed();
        self.search.last = self.bar_query().or(self.search.last.take());
        match self.search.last.clone() {
            Some(query) => {
                Ok(Query { in_mark: query.in_mark && self.document().mark.is_some(), ..query })
            }
            None => fail!("There is no search to repeat"),
        }
    }
}
