//! What all ways of searching share: the last query, and the match that it led to.

use super::{Editor, commands};
use crate::base::{Error, Result, fail};
use crate::document::{
    self, Direction, Document, DocumentId, Pattern, PatternOptions, Scope, Stepper,
};
use crate::text::{ByteOffset, Hold, Position};
use std::ops::Range;

#[derive(Default)]
pub(super) struct Search {
    /// What F3 and F5 look for.
    pub last: Option<Query>,
    /// The arguments of the last `c` command.
    pub last_change: Option<Vec<u8>>,
    found: Option<Found>,
    /// How far the last step came, and what it looked for.
    pub stepper: Option<(Query, Stepper)>,
}

/// The match that was last gone to.
struct Found {
    /// The document and its revision at that time.
    text: (DocumentId, u64),
    range: Range<ByteOffset>,
    /// The cursor steps over whole clusters, so it may have been left just outside `range`.
    cursor: Position,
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

    pub fn compile(&self, document: &Document, wraps: bool) -> Result<document::Search> {
        let pattern = Pattern::new(&self.text, self.options)?;
        Ok(document::Search { pattern, scope: self.scope(document)?, wraps })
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
        let (document, found) = (self.shown_document(), self.search.found.as_ref()?);
        let is_current = found.text == (document.id, document.revision())
            && (found.cursor == document.cursor()
                || (found.range.start..=found.range.end)
                    .contains(&document.offset_at(document.cursor())));
        is_current.then(|| found.range.clone())
    }

    /// The stepper of the last step, if a step for `query` can go on from there.
    pub(super) fn resumed_stepper(&self, query: &Query, direction: Direction) -> Option<Stepper> {
        let (last_query, stepper) = self.search.stepper.as_ref()?;
        (last_query == query && stepper.can_resume(self.document(), direction))
            .then(|| stepper.clone())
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
        let (text, cursor) = ((document.id, document.revision()), document.cursor());
        self.search.found = Some(Found { text, range, cursor });
        self.search.stepper = None;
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
