//! The find bar. It searches and counts on snapshots, so its fields stay live meanwhile.

pub mod result_list;

use super::field::{Field, FieldInput};
use super::recall::Recalls;
use crate::base::{Error, Result, counted};
use crate::commands::{Command, Key, KeyName, Sought};
use crate::document::search::{
    Direction, Pattern, Scope, SoFar, count_matches, find_around, find_so_far,
};
use crate::document::{DocumentId, DocumentView};
use crate::text::{ByteOffset, Hold, LineNo, LineSet, Position, Region, Shape};
use crate::ui::input::{Button, DISMISSED, FindControl, Reply, TAKEN};
use crate::workspace::{Job, Phrase, Query, Workspace};
use bstr::ByteSlice;
use result_list::ResultList;

/// A document at one revision.
type DocumentRevision = (DocumentId, u64);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Focus {
    Find,
    Replace,
}

pub struct FindBar {
    pub find: Field,
    pub replace: Field,
    pub shows_replace: bool,
    /// `None` while the text has the keyboard.
    pub focus: Option<Focus>,
    /// The count, or what is wrong with the pattern.
    pub verdict: Result<String>,
    pub highlight: Option<(Pattern, Scope)>,
    /// It searches a folder, and not the file in front.
    pub folder: Option<ResultList>,
    in_mark: bool,
    /// Only the lines that match are shown. They stay so when the bar closes.
    filters: bool,
    /// What this bar has the pane filtered by.
    filtered_by: Option<Query>,
    /// Where the cursor was when typing in the bar began.
    origin: ByteOffset,
    /// The text as it was when the bar opened. Until that changes, undo belongs to the fields.
    opened_on: DocumentRevision,
    has_found: bool,
    /// A search is to go on from there, once the text is longer than this.
    wanted_search: Option<(ByteOffset, usize)>,
    searching: Option<Searching>,
    counted: Option<CountKey>,
    counting: Option<Job<Tally>>,
    /// The last count, to go on from when text arrives.
    tally: Option<Tally>,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// How many matches there are, and how many of them start at or before the current one.
    counts: (usize, usize),
    /// The same for the text before `settled_end`, which no arrival can change.
    settled: (usize, usize),
    settled_end: ByteOffset,
    /// How much text there was, and how many lines a filter had judged.
    extent: (usize, Option<LineNo>),
}

struct Searching {
    /// `None` while it waits for more text.
    job: Option<Job<Option<SoFar>>>,
    /// The result is dropped if the user has typed or moved since.
    began: (DocumentRevision, Position),
}

/// What a verdict was worked out for.
struct CountKey {
    query: Query,
    mark: Option<Region>,
    shown: Option<LineSet>,
    text: DocumentRevision,
    current: Option<ByteOffset>,
}

fn focused(workspace: &Workspace) -> (DocumentView<'_>, DocumentRevision) {
    let view = workspace.view(workspace.panes.focused());
    (view, (view.id, view.revision()))
}

impl FindBar {
    /// A short live mark becomes the text to find, and any other the place to search.
    pub fn open(
        workspace: &Workspace,
        shows_replace: bool,
        folder: Option<ResultList>,
        old: Option<Self>,
    ) -> (Self, Reply) {
        let (view, opened_on) = focused(workspace);
        let searches = &workspace.searches;
        let live = view.live_mark().map(|mark| {
            (mark.region.shape(), view.bytes_of(mark.region), view.lines_of(mark.region))
        });
        let seed = live.filter(|(shape, bytes, lines)| {
            *shape == Shape::Text && lines.end - lines.start == 1 && bytes.end - bytes.start < 1000
        });
        let seed = seed.map(|(_, bytes, _)| bytes);
        let new_seed = if searches.current_match(view) == seed { None } else { seed.clone() };
        let text = match new_seed.map(|bytes| view.text().bytes(bytes)) {
            Some(text) if workspace.env.settings.regex => {
                regex_syntax::escape(&text.to_str_lossy()).into_bytes()
            }
            Some(text) => text.into_owned(),
            None => searches.last.as_ref().map(|query| query.text.clone()).unwrap_or_default(),
        };
        let was_in_mark = old.as_ref().is_some_and(|bar| bar.in_mark);
        let mut bar = Self {
            find: Field::new(&text),
            replace: Field::new(&old.map(|bar| bar.replace.text()).unwrap_or_default()),
            shows_replace,
            focus: Some(Focus::Find),
            verdict: Ok(String::new()),
            highlight: None,
            in_mark: folder.is_none()
                && !view.has_empty_block()
                && view
                    .mark
                    .is_some_and(|mark| was_in_mark || (mark.hold == Hold::Live && seed.is_none())),
            folder,
            filters: false,
            filtered_by: None,
            origin: seed.map_or(view.offset(), |bytes| bytes.start),
            opened_on,
            has_found: false,
            wanted_search: None,
            searching: None,
            counted: None,
            counting: None,
            tally: None,
        };
        bar.find.select_from(0);
        let pin = bar.in_mark.then(|| Command::Seek(bar.query(workspace)));
        (bar, TAKEN.and(pin))
    }

    pub fn query(&self, workspace: &Workspace) -> Query {
        Query::new(self.find.text(), self.in_mark, &workspace.env.settings, true)
    }

    pub fn has_focus(&self, replace: bool) -> bool {
        self.focus == Some(if replace { Focus::Replace } else { Focus::Find })
    }

    /// Whether it has a use for this letter with Alt.
    pub fn takes_alt(&self, letter: char) -> bool {
        self.focus.is_some() && ("cwrml".contains(letter) || (letter == 'a' && self.shows_replace))
    }

    /// Whether one of its toggles is on.
    pub fn is_on(&self, toggle: FindControl, workspace: &Workspace) -> bool {
        switch(&mut self.query(workspace), toggle).map_or(self.filters, |is_on| *is_on)
    }

    pub fn stop_searching(&mut self) {
        (self.wanted_search, self.searching) = (None, None);
    }

    fn seek(&mut self, query: Query, workspace: &Workspace) -> Command {
        let is_new = workspace.searches.last.as_ref() != Some(&query) && self.folder.is_none();
        (self.wanted_search, self.searching) = (is_new.then_some((self.origin, 0)), None);
        Command::Seek(query)
    }

    pub fn edit(&mut self, input: FieldInput, workspace: &Workspace) -> Result<Reply> {
        let before = self.find.text();
        let reply = match self.focus {
            Some(Focus::Find) => self.find.take(input)?,
            Some(Focus::Replace) => self.replace.take(input)?,
            None => Reply::Pass,
        };
        self.in_mark &= focused(workspace).0.mark.is_some();
        Ok(reply
            .and((self.find.text() != before).then(|| self.seek(self.query(workspace), workspace))))
    }

    /// Keys that it has no use for act on the text.
    pub fn key(
        &mut self,
        key: Key,
        command: &Command,
        workspace: &Workspace,
        recalls: &mut Recalls,
    ) -> Result<Reply> {
        let Some(focus) = self.focus else { return Ok(Reply::Pass) };
        let query = self.query(workspace);
        let control = match (key.name, key.modifiers.alt) {
            (KeyName::Up | KeyName::Down | KeyName::PageUp | KeyName::PageDown, _)
                if let Some(results) =
                    self.folder.as_mut().filter(|it| it.takes(key, &query, workspace))
                    && results.list.navigate(key) =>
            {
                return Ok(TAKEN);
            }
            (KeyName::Up | KeyName::Down, _) if key.plain().is_some() => {
                let (field, recall) = match focus {
                    Focus::Find => (&mut self.find, &mut recalls.searches),
                    Focus::Replace => (&mut self.replace, &mut recalls.replacements),
                };
                match recall.step(field.text(), key.is_forward()) {
                    Some(text) => field.set_text(&text),
                    None if key.is_forward() && self.folder.is_none() => {
                        return self.press(FindControl::Next, Button::Left, 1, workspace);
                    }
                    None => return Ok(TAKEN),
                }
                let seek =
                    (focus == Focus::Find).then(|| self.seek(self.query(workspace), workspace));
                return Ok(TAKEN.and(seek));
            }
            (KeyName::Enter, _)
                if let Some(results) = &self.folder
                    && key.plain().is_some() =>
            {
                // The keyboard stays here, so that one Enter too many cannot overwrite a match.
                match results.chosen(&query, workspace) {
                    Some(command) => return Ok(Reply::run(command)),
                    None => FindControl::SearchFolder,
                }
            }
            (KeyName::Enter | KeyName::Char('m' | 'l'), true) if self.folder.is_some() => {
                return Ok(TAKEN);
            }
            (KeyName::Tab, _) if key.plain().is_some() => {
                let to_replace = focus == Focus::Find && self.shows_replace;
                self.focus = Some(if to_replace { Focus::Replace } else { Focus::Find });
                return self.edit(FieldInput::Command(&Command::SelectAll), workspace);
            }
            (KeyName::Enter, true) if !key.modifiers.ctrl => FindControl::SelectAll,
            (KeyName::Enter, _) if key.plain().is_none() && self.shows_replace => {
                FindControl::ReplaceAll
            }
            (KeyName::Enter, _) if focus == Focus::Replace => FindControl::Replace,
            (KeyName::Enter, _) if key.modifiers.shift => FindControl::Previous,
            (KeyName::Enter, _) => FindControl::Next,
            (KeyName::Char('c'), true) => FindControl::MatchCase,
            (KeyName::Char('w'), true) => FindControl::WholeWord,
            (KeyName::Char('r'), true) => FindControl::Regex,
            (KeyName::Char('m'), true) => FindControl::InMark,
            (KeyName::Char('l'), true) => FindControl::Filter,
            (KeyName::Char('a'), true) if self.shows_replace => FindControl::ReplaceAll,
            _ if matches!(command, Command::Undo(_) | Command::Redo(_))
                && self.opened_on != focused(workspace).1 =>
            {
                return Ok(Reply::Pass);
            }
            _ => return self.edit(FieldInput::Command(command), workspace),
        };
        self.press(control, Button::Left, 1, workspace)
    }

    pub fn press(
        &mut self,
        control: FindControl,
        button: Button,
        clicks: u8,
        workspace: &Workspace,
    ) -> Result<Reply> {
        let view = focused(workspace).0;
        let typed = self.replace.text();
        self.origin =
            workspace.searches.current_match(view).map_or(view.offset(), |found| found.start);
        let replacement = Phrase { regex: typed.replace(b"\n", br"\n"), plain: typed };
        let query = self.query(workspace);
        Ok(Reply::run(match control {
            FindControl::Result(row) => {
                self.focus = None;
                Command::ShowResult(row)
            }
            FindControl::SearchFolder | FindControl::ReplaceAll
                if let Some(results) = &mut self.folder =>
            {
                Pattern::new(&query.text, query.options)?;
                let search = results.search(query);
                if control == FindControl::ReplaceAll {
                    return Ok(Reply::run(search).and(Some(Command::AskToReplace(replacement))));
                }
                search
            }
            FindControl::FindField(column) | FindControl::ReplaceField(column) => {
                self.focus = Some(if control == FindControl::FindField(column) {
                    Focus::Find
                } else {
                    Focus::Replace
                });
                return self.edit(FieldInput::Press { column, button, clicks }, workspace);
            }
            FindControl::Previous => Command::FindNext(Direction::Backward),
            FindControl::Next => Command::FindNext(Direction::Forward),
            FindControl::Replace => Command::ReplaceNext(replacement),
            FindControl::ReplaceAll => Command::ReplaceAll(replacement),
            FindControl::SelectAll if self.verdict.is_err() || self.find.text().is_empty() => {
                return Ok(TAKEN);
            }
            FindControl::SelectAll => {
                let seek = Command::Seek(query);
                let select = Command::SelectMatches(Sought::LastSearch);
                return Ok(Reply::Close(vec![seek.into(), select.into()]));
            }
            FindControl::Filter => {
                self.filters ^= true;
                return Ok(TAKEN);
            }
            FindControl::Close => return Ok(DISMISSED),
            toggle => {
                let mut query = Query { in_mark: self.in_mark && view.mark.is_some(), ..query };
                if let Some(is_on) = switch(&mut query, toggle) {
                    *is_on ^= true;
                }
                query.scope(view)?;
                self.in_mark = query.in_mark;
                let results = self.folder.as_mut().filter(|it| {
                    it.results(workspace).is_some_and(|it| it.query.text == query.text)
                });
                let again = results.map(|it| it.search(query.clone()));
                return Ok(Reply::run(self.seek(query, workspace)).and(again));
            }
        }))
    }

    /// Keeps the search and the count up to date. `Pass` if there is nothing new.
    pub fn follow(&mut self, workspace: &Workspace) -> Reply {
        let query = self.query(workspace);
        // A pattern that is only half typed leaves the filter as it is.
        let wanted = Some(&query).filter(|query| self.filters && !query.text.is_empty());
        if wanted != self.filtered_by.as_ref()
            && wanted.is_none_or(|it| Pattern::new(&it.text, it.options).is_ok())
        {
            let replaces = std::mem::replace(&mut self.filtered_by, wanted.cloned()).is_some();
            return Reply::run(Command::Narrow { query: wanted.cloned(), replaces });
        }
        self.follow_search(&query, workspace).unwrap_or_else(|| self.follow_count(query, workspace))
    }

    fn follow_search(&mut self, query: &Query, workspace: &Workspace) -> Option<Reply> {
        let (view, text) = focused(workspace);
        let buffer = workspace.buffer(workspace.panes.focused());
        let is_whole = buffer.has_caught_up();
        if let Some((from, _)) =
            self.wanted_search.take_if(|&mut (_, len)| is_whole || view.text().len() > len)
            && !buffer.is_recovering()
            && let Ok(search) = query.compile(view, workspace.env.settings.search_wraps)
        {
            let frozen = view.freeze();
            let cost = search.pattern.worst_cost(view.text().len());
            let job = workspace.env.jobs.start_if_heavy(cost, move |progress| {
                let view = frozen.view();
                if !is_whole {
                    return find_so_far(view, &search, from, Direction::Forward, progress)
                        .map(Some);
                }
                let found = find_around(&view, &search, from, Direction::Forward, progress)?;
                // In a very long line, this is too much work for the event loop.
                Ok(found
                    .inspect(|(range, _)| _ = view.position_at(range.end))
                    .map(|(range, _)| SoFar::Found(range)))
            });
            self.searching = Some(Searching { job: Some(job), began: (text, view.cursor) });
        }
        if self.searching.as_ref()?.began != (text, view.cursor) {
            self.stop_searching();
        }
        let found = match self.searching.as_ref()?.job.as_ref()?.finished()? {
            Ok(Some(SoFar::Later { from, wanted_len })) => {
                (self.wanted_search, self.searching.as_mut()?.job) =
                    (Some((from, wanted_len)), None);
                return Some(TAKEN);
            }
            Ok(Some(SoFar::Found(range))) => Ok(Some(range)),
            other => other.and(Ok(None)),
        };
        let is_first =
            matches!(found, Ok(Some(_))) && !std::mem::replace(&mut self.has_found, true);
        self.searching = None;
        Some(Reply::run(
            found.map_or_else(Command::Fail, |found| Command::ShowMatch { found, is_first }),
        ))
    }

    fn follow_count(&mut self, query: Query, workspace: &Workspace) -> Reply {
        let (view, text) = focused(workspace);
        let current = workspace.searches.current_match(view).map(|found| found.start);
        let mark = if query.in_mark { view.mark.map(|mark| mark.region) } else { None };
        let shown = view.shown.cloned();
        let state = CountKey { query, mark, shown, text, current };
        let has_grown = self.tally.is_some_and(|tally| tally.extent != extent_of(view));
        if !self.counted.as_ref().is_some_and(|counted| counted.goes_on_in(&state)) {
            self.tally = None;
        } else if let Some(job) = &self.counting {
            let Some(tally) = job.finished() else { return Reply::Pass };
            (self.tally, self.counting) = (tally.clone().ok(), None);
            self.verdict = tally.and_then(|tally| match tally.counts {
                (0, _) => Err(Error::from("No matches")),
                (total, index @ 1..) if current.is_some() => Ok(format!("{index} of {total}")),
                (total, _) => Ok(counted(total, "match")),
            });
            return TAKEN;
        } else if !has_grown {
            return Reply::Pass;
        }
        self.count(&state, workspace);
        self.counted = Some(state);
        TAKEN
    }

    fn count(&mut self, CountKey { query, current, .. }: &CountKey, workspace: &Workspace) {
        let view = focused(workspace).0;
        let search = Pattern::new(&query.text, query.options)
            .and_then(|pattern| Ok((pattern, query.scope(view)?)));
        self.highlight = search.clone().ok();
        if self.folder.is_some() {
            return self.verdict = if query.text.is_empty() {
                Ok(String::new())
            } else {
                search.map(|_| String::new())
            };
        } else if self.tally.is_none() {
            self.verdict = if query.text.is_empty() {
                Ok(String::new())
            } else {
                search.map(|_| "Counting…".into())
            };
        }
        self.counting = self.highlight.clone().map(|(pattern, scope)| {
            let document = view.snapshot();
            let current = current.unwrap_or_default();
            let earlier = self.tally.unwrap_or_default();
            let extent = extent_of(view);
            let last = view.shown.map_or(view.end_row(), |shown| shown.end()) - 1;
            let settled_end = if pattern.lines_spanned() == Some(0) {
                view.text().line_start(last)
            } else {
                ByteOffset(0)
            };
            workspace.env.jobs.start_if_heavy(
                pattern.worst_cost(view.text().end() - earlier.settled_end),
                move |progress| {
                    let add = |(total, up_to): (usize, usize), starts| {
                        count_matches(&document, &pattern, &scope, starts, current, progress)
                            .map(|more| (total + more.0, up_to + more.1))
                    };
                    let settled = add(earlier.settled, earlier.settled_end..settled_end)?;
                    Ok(Tally {
                        counts: add(settled, settled_end..ByteOffset(usize::MAX))?,
                        settled,
                        settled_end,
                        extent,
                    })
                },
            )
        });
    }
}

impl CountKey {
    /// Whether nothing has changed, but that text may have arrived.
    fn goes_on_in(&self, now: &Self) -> bool {
        let has_same_filter = match (&self.shown, &now.shown) {
            (Some(old), Some(new)) => old == new || old.end() < new.end(),
            (old, new) => old == new,
        };
        has_same_filter
            && (&self.query, self.mark, self.text, self.current)
                == (&now.query, now.mark, now.text, now.current)
    }
}

fn extent_of(view: DocumentView) -> (usize, Option<LineNo>) {
    (view.text().len(), view.shown.map(|shown| shown.end()))
}

fn switch(query: &mut Query, toggle: FindControl) -> Option<&mut bool> {
    match toggle {
        FindControl::MatchCase => Some(&mut query.options.match_case),
        FindControl::WholeWord => Some(&mut query.options.whole_word),
        FindControl::Regex => Some(&mut query.options.regex),
        FindControl::InMark => Some(&mut query.in_mark),
        _ => None,
    }
}
