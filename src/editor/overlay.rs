//! What floats over the text and takes the keyboard: a menu, a picker or a question.

use super::completion::Listing;
use super::menus::{BAR, Menu};
use super::widgets::{Field, List};
use super::{Action, Editor, Front, Key, KeyName, commands};
use crate::base::{Result, fail};
use crate::file::paths;
use crate::file::unsaved::Work;

pub enum Overlay {
    Menu(Menu),
    Picker(Box<Picker>),
    Question(Question),
}

/// A field above a list that follows what is typed.
pub struct Picker {
    pub kind: PickerKind,
    pub field: Field,
    pub items: Vec<PickerItem>,
    pub list: List,
    pub(super) listing: Option<Listing>,
    /// The rows of the list of unsaved work.
    pub(super) works: Vec<Work>,
    /// How many commands back the command line has gone.
    recalled: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PickerKind {
    CommandLine,
    Palette,
    Open,
    SaveAs,
    Recent,
    Files,
    Unsaved,
}

pub struct PickerItem {
    pub label: String,
    pub detail: String,
    pub key: String,
    /// What the field would hold if this were typed, or the command line that it stands for.
    pub(super) value: Vec<u8>,
    pub(super) work: Option<Work>,
}

pub struct Question {
    pub title: String,
    pub detail: String,
    /// Each button's label and actions. One with none drops the commands that were waiting.
    pub choices: Vec<(&'static str, Vec<Action>)>,
    pub list: List,
    /// False for a question that may come up in the midst of typing.
    takes_letters: bool,
}

impl Question {
    /// A question that the user's own command raised. Enter takes the first choice.
    pub(super) fn expected(
        title: String,
        detail: &str,
        choices: Vec<(&'static str, Vec<Action>)>,
    ) -> Self {
        let mut list = List::new(choices.len(), choices.len());
        list.select(0);
        Self { title, detail: detail.into(), choices, list, takes_letters: true }
    }

    /// A question that a stray key must not answer. Enter takes the last, harmless choice.
    pub(super) fn sudden(
        title: String,
        detail: &str,
        choices: Vec<(&'static str, Vec<Action>)>,
    ) -> Self {
        let mut question = Self { takes_letters: false, ..Self::expected(title, detail, choices) };
        question.list.select(usize::MAX);
        question
    }

    fn choice_for(&self, letter: char) -> Option<usize> {
        self.choices
            .iter()
            .position(|(label, _)| label.to_lowercase().starts_with(letter.to_ascii_lowercase()))
    }
}

impl Editor {
    pub(super) fn show(&mut self, overlay: Overlay) {
        self.suspend_agenda();
        self.gesture = None;
        let is_about_file = match &overlay {
            Overlay::Picker(picker) => picker.kind == PickerKind::SaveAs,
            other => matches!(other, Overlay::Question(_)),
        };
        self.agenda.asked_about = is_about_file.then_some(self.document().id);
        self.overlay = Some(overlay);
    }

    /// Asks in the window. A batch fails instead, with `advice` on what to write.
    pub(super) fn ask(&mut self, question: Question, advice: &str) -> Result {
        if self.front == Front::Batch {
            fail!("{}. {advice}", question.title.trim_end_matches(['.', '?']));
        }
        let is_sudden = !question.takes_letters;
        self.show(Overlay::Question(question));
        if is_sudden && !self.is_answer_next() {
            self.hold_input();
        }
        Ok(())
    }

    pub(super) fn require_window(&self) -> Result {
        if self.front == Front::Batch {
            fail!("That needs the window");
        }
        Ok(())
    }

    pub(super) fn open_picker(&mut self, kind: PickerKind, text: &[u8]) -> Result {
        self.require_window()?;
        let mut field = Field::new(text);
        if kind == PickerKind::SaveAs {
            field.select_after_last_slash();
        }
        let picker = Picker {
            kind,
            field,
            items: Vec::new(),
            list: List::new(0, 12),
            listing: None,
            works: Vec::new(),
            recalled: 0,
        };
        self.show(Overlay::Picker(picker.into()));
        self.refill_picker()
    }

    /// The list that the wheel and the window's height act on.
    pub fn focused_list(&mut self) -> Option<&mut List> {
        match &mut self.overlay {
            Some(Overlay::Menu(menu)) => Some(&mut menu.list),
            Some(Overlay::Picker(picker)) => Some(&mut picker.list),
            Some(Overlay::Question(_)) => None,
            None => self.history_panel.as_mut().map(|panel| &mut panel.list),
        }
    }

    /// Returns whether there is an overlay. If so, it takes every key.
    pub(super) fn key_in_overlay(&mut self, key: Key) -> Result<bool> {
        let title = self.open_menu_index();
        let Some(overlay) = &mut self.overlay else { return Ok(false) };
        let forward = matches!(key.name, KeyName::Right | KeyName::Down)
            || (key.name == KeyName::Tab && !key.modifiers.shift);
        match (overlay, key.name) {
            (_, KeyName::Escape) => self.overlay = None,
            (_, KeyName::Enter) => self.choose(None)?,
            (Overlay::Menu(menu), KeyName::Up | KeyName::Down | KeyName::Tab) => {
                menu.list.cycle(forward)
            }
            (Overlay::Menu(_), KeyName::Left | KeyName::Right) if let Some(title) = title => {
                self.open_menu((title + if forward { 1 } else { BAR.len() - 1 }) % BAR.len());
            }
            (Overlay::Menu(menu), _) => drop(menu.list.navigate(key)),
            (Overlay::Question(question), KeyName::Left | KeyName::Right | KeyName::Tab) => {
                question.list.cycle(forward)
            }
            (Overlay::Question(question), KeyName::Char(letter))
                if key.modifiers.alt
                    && let Some(index) = question.choice_for(letter) =>
            {
                self.choose(Some(index))?;
            }
            (Overlay::Question(_), _) => {}
            (Overlay::Picker(_), KeyName::Tab) => self.complete(forward)?,
            (Overlay::Picker(picker), KeyName::Up | KeyName::Down)
                if picker.kind == PickerKind::CommandLine && picker.list.selected().is_none() =>
            {
                let history = &self.command_history;
                picker.recalled = if forward {
                    picker.recalled.saturating_sub(1)
                } else {
                    history.len().min(picker.recalled + 1)
                };
                picker.field = Field::new(
                    history.get(history.len() - picker.recalled).map_or(&[], |line| line),
                );
                self.refill_picker()?;
            }
            (
                Overlay::Picker(picker),
                KeyName::Up | KeyName::Down | KeyName::PageUp | KeyName::PageDown,
            ) => drop(picker.list.navigate(key)),
            (Overlay::Picker(_), _) => drop(self.key_in_field(key)?),
        }
        Ok(true)
    }

    pub(super) fn text_in_overlay(&mut self, text: &[u8]) {
        let letter = text.first().map_or(' ', |&byte| char::from(byte.to_ascii_lowercase()));
        match &mut self.overlay {
            Some(Overlay::Question(question)) if question.takes_letters => {
                if let Some(index) = question
                    .choice_for(letter)
                    .or(question.list.selected().filter(|_| letter == ' '))
                {
                    self.choose(Some(index)).unwrap_or_else(|error| self.warn(&error));
                }
            }
            Some(Overlay::Menu(menu)) => {
                let rows = (0..menu.items.len())
                    .cycle()
                    .skip(menu.list.selected().map_or(0, |row| row + 1))
                    .take(menu.items.len());
                rows.into_iter()
                    .find(|&row| menu.items[row].label.to_lowercase().starts_with(letter))
                    .inspect(|&row| menu.list.select(row));
            }
            _ => {}
        }
    }

    /// Takes the item clicked, or else the one selected, or else what was typed.
    pub(super) fn choose(&mut self, clicked: Option<usize>) -> Result {
        let lines = match &self.overlay {
            Some(Overlay::Menu(menu)) => {
                match clicked.or(menu.list.selected()).and_then(|index| menu.items.get(index)) {
                    Some(item) if item.is_enabled => {
                        item.lines.iter().cloned().map(Action::from).collect()
                    }
                    _ => return Ok(()),
                }
            }
            Some(Overlay::Question(question)) => clicked
                .or(question.list.selected())
                .and_then(|index| question.choices.get(index))
                .map(|(_, lines)| lines.clone())
                .unwrap_or_default(),
            Some(Overlay::Picker(picker)) if picker.kind == PickerKind::Unsaved => {
                let item = clicked.or(picker.list.selected()).and_then(|row| picker.items.get(row));
                let Some(work) = item.and_then(|item| item.work.clone()) else { return Ok(()) };
                vec![Action::AskAboutWork(work)]
            }
            Some(Overlay::Picker(_)) => match self.picked_command(clicked)? {
                Some(line) => vec![line.into()],
                None => return Ok(()),
            },
            None => return Ok(()),
        };
        self.overlay = None;
        self.find_bar.iter_mut().for_each(|bar| bar.focus = None);
        if !lines.is_empty() {
            self.schedule(lines);
            self.schedule(self.agenda.asked_about.map(Action::Show));
            self.resume_agenda();
        }
        Ok(())
    }

    /// The command line that a picker ends with. `None` if it stays open, as for a folder.
    fn picked_command(&mut self, clicked: Option<usize>) -> Result<Option<Vec<u8>>> {
        let Some(Overlay::Picker(picker)) = &mut self.overlay else { return Ok(None) };
        let item = clicked
            .or(picker.list.selected())
            .or_else(|| {
                // The start of a name means that file, and not a new one.
                let path = paths::from_typed(&picker.field.text());
                (picker.kind == PickerKind::Open && !path.as_os_str().is_empty() && !path.exists())
                    .then_some(0)
            })
            .and_then(|index| picker.items.get(index))
            .map(|item| item.value.clone());
        let (kind, mut text) = (picker.kind, item.clone().unwrap_or_else(|| picker.field.text()));
        let is_folder = matches!(kind, PickerKind::Open | PickerKind::SaveAs)
            && (text.is_empty() || paths::from_typed(&text).is_dir());
        let is_unfinished = kind == PickerKind::CommandLine
            && item.is_some()
            && matches!(text.last(), Some(b' ' | b'/'));
        if is_folder || is_unfinished || (clicked.is_some() && kind == PickerKind::SaveAs) {
            text.extend(
                (is_folder && text.last().is_some_and(|&last| last != b'/')).then_some(b'/'),
            );
            picker.field = Field::new(&text);
            return self.refill_picker().map(|()| None);
        }
        Ok(match kind {
            PickerKind::Open => Some([b"edit ", &commands::quote(&text)[..]].concat()),
            PickerKind::SaveAs => Some([b"save ", &commands::quote(&text)[..]].concat()),
            PickerKind::CommandLine => {
                self.command_history.retain(|old| *old != text);
                self.command_history.extend((!text.is_empty()).then(|| text.clone()));
                Some(text)
            }
            _ => item,
        })
    }

    /// Tab: fills in what all the items share, or else steps through them.
    fn complete(&mut self, forward: bool) -> Result {
        let Some(Overlay::Picker(picker)) = &mut self.overlay else { return Ok(()) };
        let values =
            picker.items.iter().filter(|item| item.label != "../").map(|item| &item.value[..]);
        let shared = values.reduce(|shared, value| {
            &shared[..shared.iter().zip(value).take_while(|(left, right)| left == right).count()]
        });
        let completes_text =
            matches!(picker.kind, PickerKind::CommandLine | PickerKind::Open | PickerKind::SaveAs);
        match shared.filter(|shared| completes_text && shared.len() > picker.field.text().len()) {
            Some(shared) => picker.field = Field::new(shared),
            None => {
                picker.list.cycle(forward);
                return Ok(());
            }
        }
        self.refill_picker()
    }
}
