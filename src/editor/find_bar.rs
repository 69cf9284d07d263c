//! The find bar.

use super::search::Query;
use super::widgets::Field;
use super::work::LIGHT;
use super::{Button, Editor, Key, KeyName, commands};
use crate::base::{Error, Progress, Result, counted};
use crate::document::{Direction, Document, DocumentId, Pattern, Scope};
use crate::text::{ByteOffset, Hold, Shape};
use bstr::ByteSlice;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FindControl {
    /// This many cells into the field.
    FindField(usize),
    ReplaceField(usize),
    MatchCase,
    WholeWord,
    Regex,
    InMark,
    Previous,
    Next,
    Replace,
    ReplaceAll,
    Close,
}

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
    pub in_mark: bool,
    /// The count, or what is wrong with the pattern.
    pub verdict: Result<String>,
    pub highlight: Option<(Pattern, Scope)>,
    /// Where the cursor was when typing in the bar began.
    origin: ByteOffset,
    counted: Option<Counted>,
    counting: Progress,
    searching: Progress,
    /// The text as it was when the bar opened. Until that changes, undo belongs to the fields.
    opened_on: (DocumentId, u64),
    /// Typing in the bar has led to a match.
    has_led: bool,
}

/// What a bar's verdict was worked out for.
#[derive(PartialEq)]
struct Counted {
    query: Query,
    scope: Result<Scope>,
    text: (DocumentId, u64),
    current: Option<Range<ByteOffset>>,
}

impl FindBar {
    pub fn focused_field(&mut self) -> Option<&mut Field> {
        self.focus
            .map(|focus| if focus == Focus::Find { &mut self.find } else { &mut self.replace })
    }

    pub fn has_focus(&self, replace: bool) -> bool {
        self.focus == Some(if replace { Focus::Replace } else { Focus::Find })
    }
}

impl Drop for FindBar {
    fn drop(&mut self) {
        self.counting.cancel();
        self.searching.cancel();
    }
}

impl Editor {
    pub(super) fn open_find_bar(&mut self, shows_replace: bool) -> Result {
        self.require_window()?;
        let document = self.document();
        let mark = document
            .mark
            .map(|mark| (mark, document.bytes_of(mark.region), document.lines_of(mark.region)));
        let seed = mark.clone().filter(|(mark, _, lines)| {
            mark.hold == Hold::Live
                && mark.region.shape() == Shape::Text
                && lines.end - lines.start == 1
        });
        let seed = seed.map(|(_, bytes, _)| bytes).filter(|bytes| bytes.end - bytes.start < 1000);
        let in_mark = seed.is_none() && mark.is_some_and(|(mark, ..)| mark.hold == Hold::Live);
        let origin =
            seed.as_ref().map_or(document.offset_at(document.cursor()), |bytes| bytes.start);
        let text = match seed
            .filter(|bytes| self.current_match().as_ref() != Some(bytes))
            .map(|bytes| document.text().bytes(bytes))
        {
            Some(text) if self.settings.regex => {
                regex_syntax::escape(&String::from_utf8_lossy(&text)).into_bytes()
            }
            Some(text) => text.into_owned(),
            None => self.search.last.as_ref().map(|query| query.text.clone()).unwrap_or_default(),
        };
        let old = self.find_bar.take();
        self.find_bar = Some(FindBar {
            find: Field::new(&text),
            replace: Field::new(&old.as_ref().map(|bar| bar.replace.text()).unwrap_or_default()),
            shows_replace,
            focus: Some(Focus::Find),
            in_mark: false,
            verdict: Ok(String::new()),
            highlight: None,
            origin,
            counted: None,
            counting: Progress::default(),
            searching: Progress::default(),
            opened_on: (self.document().id, self.document().revision()),
            has_led: false,
        });
        self.focused_field().map(Field::select_all);
        self.set_in_mark(
            in_mark || old.is_some_and(|bar| bar.in_mark && self.document().mark.is_some()),
        )
    }

    /// Searching in a mark pins it, or the first match would take its place.
    fn set_in_mark(&mut self, in_mark: bool) -> Result {
        if in_mark {
            self.document().require_mark()?;
            self.document_mut().mark.iter_mut().for_each(|mark| mark.hold = Hold::Pinned);
        }
        self.find_bar.iter_mut().for_each(|bar| bar.in_mark = in_mark);
        Ok(())
    }

    pub(super) fn bar_query(&self) -> Option<Query> {
        let bar = self.find_bar.as_ref()?;
        Some(Query {
            text: bar.find.text(),
            options: self.search_options(true),
            in_mark: bar.in_mark,
        })
    }

    pub(super) fn stop_searching_as_typed(&mut self) {
        self.find_bar.iter().for_each(|bar| bar.searching.cancel());
    }

    /// Goes to the first match from where the search began. The field stays live meanwhile.
    pub(super) fn search_as_typed(&mut self) -> Result {
        self.stop_searching_as_typed();
        let (Some(query), Some(bar)) = (self.bar_query(), &mut self.find_bar) else {
            return Ok(());
        };
        let is_new = self.search.last.replace(query.clone()).as_ref() != Some(&query);
        let buffer = &self.buffers[self.active];
        let (Ok(search), true) = (
            query.compile(&buffer.document, self.settings.search_wraps),
            is_new && !buffer.is_recovering,
        ) else {
            return Ok(());
        };
        bar.searching = Progress::default();
        let (origin, progress) = (bar.origin, bar.searching.clone());
        let cursor = self.document().cursor();
        let cost = search.pattern.worst_cost(self.document().text().len());
        let search = move |document: &Document, progress: &Progress| {
            document.find_around(&search, origin, Direction::Forward, progress)
        };
        self.consult(cost, progress, search, move |editor, found| match found {
            Some((range, _)) if editor.document().cursor() == cursor => {
                editor.show_match(range, true);
                // A macro holds commands and not keys, so it is given the one that does the same.
                if editor
                    .find_bar
                    .as_mut()
                    .is_some_and(|bar| !std::mem::replace(&mut bar.has_led, true))
                {
                    editor
                        .macros
                        .recording
                        .iter_mut()
                        .for_each(|lines| lines.push("find-next".into()));
                }
            }
            _ => editor.document_mut().drop_live_mark(),
        })
    }

    /// Brings the highlights and the count up to date with the text, the pattern and the cursor.
    pub(super) fn refresh_find_bar(&mut self) {
        let Some(query) = self.bar_query() else { return };
        let (document, current) = (&self.buffers[self.active].document, self.current_match());
        let scope = query.scope(document);
        let state = Some(Counted {
            query: query.clone(),
            scope: scope.clone(),
            text: (document.id, document.revision()),
            current: current.clone(),
        });
        let Some(bar) = self.find_bar.as_mut().filter(|bar| bar.counted != state) else { return };
        bar.counted = state;
        std::mem::take(&mut bar.counting).cancel();
        let search =
            Pattern::new(&query.text, query.options).and_then(|pattern| Ok((pattern, scope?)));
        bar.highlight = search.as_ref().ok().cloned();
        bar.verdict = if query.text.is_empty() {
            Ok(String::new())
        } else {
            search.as_ref().map(|_| "Counting…".into()).map_err(Error::clone)
        };
        let (Ok((pattern, scope)), progress) = (search, bar.counting.clone()) else { return };
        let at = current.map(|range| range.start);
        let cost = pattern.worst_cost(document.text().len());
        // A pattern can also fail while it runs, and the bar is the place to say so.
        let count = move |document: &Document, progress: &Progress| {
            Ok(document.count_matches(&pattern, &scope, at.unwrap_or_default(), progress))
        };
        let show = move |editor: &mut Self, counts: Result<(usize, usize)>| {
            let verdict = counts.and_then(|(total, index)| match at {
                _ if total == 0 => Err("No matches".into()),
                Some(_) if index > 0 => Ok(format!("{index} of {total}")),
                _ => Ok(counted(total, "match")),
            });
            editor.find_bar.iter_mut().for_each(|bar| bar.verdict = verdict.clone());
        };
        self.consult(cost, progress, count, show).unwrap_or_else(|error| self.warn(&error));
    }

    /// Reads the active document without holding up input. A result that comes too late is dropped.
    /// `cost` is about how many bytes `read` may go through.
    fn consult<T: Send + 'static>(
        &mut self,
        cost: usize,
        progress: Progress,
        read: impl FnOnce(&Document, &Progress) -> Result<T> + Send + 'static,
        finish: impl FnOnce(&mut Self, T) + Send + 'static,
    ) -> Result {
        if cost < LIGHT {
            return read(self.document(), &progress).map(|value| finish(self, value));
        }
        let (snapshot, watched) = (self.document().snapshot(), progress.clone());
        let asked_of = (snapshot.id, snapshot.revision());
        self.in_background(
            move || read(&snapshot, &progress),
            move |editor, outcome| match outcome {
                _ if watched.check().is_err()
                    || asked_of != (editor.document().id, editor.document().revision()) => {}
                Ok(value) => {
                    finish(editor, value);
                    editor.refresh_find_bar();
                }
                Err(error) => editor.warn(&error),
            },
        )
    }

    /// Returns whether the bar took the key. Keys that it has no use for act on the text.
    pub(super) fn key_in_find_bar(&mut self, key: Key) -> Result<bool> {
        let text = (self.document().id, self.document().revision());
        let Some((bar, focus)) =
            self.find_bar.as_mut().and_then(|bar| bar.focus.map(|focus| (bar, focus)))
        else {
            return Ok(false);
        };
        let control = match (key.name, key.modifiers.alt) {
            (KeyName::Tab, _) if key.plain().is_some() => {
                bar.focus = Some(if focus == Focus::Find && bar.shows_replace {
                    Focus::Replace
                } else {
                    Focus::Find
                });
                bar.focused_field().map(Field::select_all);
                return Ok(true);
            }
            (KeyName::Enter, _) if key.plain().is_none() && bar.shows_replace => {
                FindControl::ReplaceAll
            }
            (KeyName::Enter, _) if focus == Focus::Replace => FindControl::Replace,
            (KeyName::Enter, _) if key.modifiers.shift => FindControl::Previous,
            (KeyName::Enter | KeyName::Down, _) => FindControl::Next,
            (KeyName::Up, _) => FindControl::Previous,
            (KeyName::Char('c'), true) => FindControl::MatchCase,
            (KeyName::Char('w'), true) => FindControl::WholeWord,
            (KeyName::Char('r'), true) => FindControl::Regex,
            (KeyName::Char('m'), true) => FindControl::InMark,
            (KeyName::Char('a'), true) if bar.shows_replace => FindControl::ReplaceAll,
            _ if bar.opened_on != text
                && matches!(self.keymap.command(key), Some("undo" | "redo")) =>
            {
                return Ok(false);
            }
            _ => return self.key_in_field(key),
        };
        self.press_find_control(control, Button::Left, 1).map(|()| true)
    }

    pub(super) fn press_find_control(
        &mut self,
        control: FindControl,
        button: Button,
        clicks: u8,
    ) -> Result {
        let origin = self
            .current_match()
            .map_or(self.document().offset_at(self.document().cursor()), |found| found.start);
        let (options, Some(bar)) = (self.search_options(true), &mut self.find_bar) else {
            return Ok(());
        };
        bar.origin = origin;
        let (in_mark, typed) = (bar.in_mark, bar.replace.text());
        // After a regular expression, the field has the same escapes as the command.
        let replacement =
            if options.regex { typed.replace(b"\n", br"\n") } else { commands::escape(&typed) };
        let line = match control {
            FindControl::FindField(column) | FindControl::ReplaceField(column) => {
                bar.focus = Some(if control == FindControl::FindField(column) {
                    Focus::Find
                } else {
                    Focus::Replace
                });
                return self.press_field(column, button, clicks);
            }
            FindControl::Previous => b"find-previous".to_vec(),
            FindControl::Next => b"find-next".to_vec(),
            FindControl::Replace => [b"replace-next ", &replacement[..]].concat(),
            FindControl::ReplaceAll => [b"replace-all ", &replacement[..]].concat(),
            FindControl::Close => b"escape".to_vec(),
            toggle => {
                match toggle {
                    FindControl::MatchCase => {
                        self.settings.match_case = (!options.match_case).then_some(true)
                    }
                    FindControl::WholeWord => self.settings.whole_word ^= true,
                    FindControl::Regex => self.settings.regex ^= true,
                    _ => self.set_in_mark(!in_mark)?,
                }
                return self.search_as_typed();
            }
        };
        self.schedule([line]);
        Ok(())
    }

    /// Whether a toggle of the bar is on.
    pub fn is_find_option_on(&self, control: FindControl) -> bool {
        self.bar_query().is_some_and(|Query { options, in_mark, .. }| match control {
            FindControl::MatchCase => options.match_case,
            FindControl::WholeWord => options.whole_word,
            FindControl::Regex => options.regex,
            FindControl::InMark => in_mark,
            _ => false,
        })
    }
}
