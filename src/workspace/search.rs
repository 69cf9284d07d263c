//! What all ways of searching share: the last query, and the match that it led to.

use super::settings::Settings;
use crate::base::Result;
use crate::document::search::{Direction, Pattern, PatternOptions, Scope, Search, Stepper};
use crate::document::{DocumentId, DocumentView};
use crate::text::{ByteOffset, Position};
use std::ops::Range;

#[derive(Clone, PartialEq)]
pub struct Query {
    pub text: Vec<u8>,
    pub options: PatternOptions,
    pub in_mark: bool,
}

impl Query {
    /// With the options that the settings give to the find bar, or to commands.
    pub fn new(text: Vec<u8>, in_mark: bool, settings: &Settings, is_bar: bool) -> Self {
        let regex = settings.regex;
        let whole_word = settings.whole_word;
        let match_case = settings.match_case.unwrap_or(!is_bar);
        Self {
            text,
            options: PatternOptions { regex, match_case, whole_word, at_line_start: false },
            in_mark,
        }
    }

    pub fn scope(&self, view: DocumentView) -> Result<Scope> {
        let mark = self.in_mark.then(|| view.require_mark()).transpose()?;
        Ok(Scope::of(view, mark.map(|mark| mark.region)))
    }

    pub fn compile(&self, view: DocumentView, wraps: bool) -> Result<Search> {
        Ok(Search {
            pattern: Pattern::new(&self.text, self.options)?,
            scope: self.scope(view)?,
            wraps,
        })
    }
}

/// Typed text, as it reads without and with regular expressions, which have escapes of their own.
#[derive(Clone)]
pub struct Phrase {
    pub plain: Vec<u8>,
    pub regex: Vec<u8>,
}

impl Phrase {
    pub fn read(&self, is_regex: bool) -> &[u8] {
        if is_regex { &self.regex } else { &self.plain }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    Next,
    All,
    Marked,
}

/// The arguments of `c /OLD/NEW/ all`.
#[derive(Clone)]
pub struct Substitution {
    pub old: Phrase,
    pub new: Phrase,
    pub extent: Extent,
}

#[derive(Default)]
pub struct Searches {
    /// What F3 and F5 look for.
    pub last: Option<Query>,
    pub last_change: Option<Substitution>,
    /// How far the last step came, and what it looked for.
    pub stepper: Option<(Query, Stepper)>,
    /// `play end` is running, and ends where a search would go round the end of the file. Such a search
    /// clears this.
    pub stops_at_end: bool,
    /// The word that a double click or `add-next` has last marked. While that is the main mark, only whole
    /// words count.
    pub marked_word: Option<(DocumentId, u64, Range<ByteOffset>)>,
    found: Option<LastMatch>,
}

/// The match that was last gone to.
struct LastMatch {
    /// The document and its revision at that time.
    text: (DocumentId, u64),
    range: Range<ByteOffset>,
    /// The cursor steps over whole clusters, so it may have been left just outside `range`.
    cursor: Position,
}

impl Searches {
    /// Notes the match that the cursor has just been put on.
    pub fn arrive(&mut self, text: (DocumentId, u64), cursor: Position, range: Range<ByteOffset>) {
        self.found = Some(LastMatch { text, range, cursor });
        self.stepper = None;
    }

    pub fn leave_match(&mut self) {
        self.found = None;
    }

    /// That match, while the text is unchanged and the cursor is on it.
    pub fn current_match(&self, view: DocumentView) -> Option<Range<ByteOffset>> {
        let LastMatch { text, range, cursor } = self.found.as_ref()?;
        let is_on_it =
            || *cursor == view.cursor || (range.start..=range.end).contains(&view.offset());
        (*text == (view.id, view.revision()) && is_on_it()).then(|| range.clone())
    }

    /// The stepper of the last step, if a step for `query` can go on from there.
    pub fn resumed_stepper(
        &self,
        view: DocumentView,
        query: &Query,
        direction: Direction,
    ) -> Option<Stepper> {
        let (last_query, stepper) = self.stepper.as_ref()?;
        (last_query == query && stepper.can_resume(view, direction)).then(|| stepper.clone())
    }
}
