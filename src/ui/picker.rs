//! A field above a list that follows what is typed: the command line, the palette, Open and others.

use super::completion::{self, Item, Listing};
use super::field::{Field, FieldInput};
use super::input::{Reply, TAKEN};
use super::list::List;
use crate::base::Result;
use crate::commands::{Command, Files, Key, KeyName, PickerKind, table};
use crate::file::paths;
use crate::workspace::PaneId;
use bstr::ByteSlice;

pub struct Picker {
    pub kind: PickerKind,
    pub field: Field,
    pub items: Vec<Item>,
    pub list: List,
    /// The pane that it was opened for.
    pane: PaneId,
    /// All that it chooses from. For the command line, that is the commands and the settings.
    choices: Vec<Item>,
    listing: Option<Listing>,
    /// The command lines given before, and how many of them Up has gone back.
    earlier: Vec<Vec<u8>>,
    recalled: usize,
}

impl Picker {
    pub fn new(
        kind: PickerKind,
        pane: PaneId,
        text: &[u8],
        choices: Vec<Item>,
        earlier: Vec<Vec<u8>>,
    ) -> Self {
        let mut field = Field::new(text);
        if kind == PickerKind::SaveAs {
            field.select_from(text.rfind_byte(b'/').map_or(0, |slash| slash + 1));
        }
        Self {
            kind,
            field,
            items: Vec::new(),
            list: List::new(0, 12),
            pane,
            choices,
            listing: None,
            earlier,
            recalled: 0,
        }
    }

    fn takes_path(&self) -> bool {
        matches!(self.kind, PickerKind::Open | PickerKind::SaveAs)
    }

    /// Whether what is typed counts, and not just the item that it finds.
    fn takes_text(&self) -> bool {
        self.takes_path() || self.kind == PickerKind::CommandLine
    }

    pub fn receive(&mut self, listing: Listing) -> Reply {
        self.listing = Some(listing);
        TAKEN.and(self.refill())
    }

    /// Makes the list fit the field. Returns the command that lists a folder, if that comes first.
    pub fn refill(&mut self) -> Option<Command> {
        let mut text = self.field.text();
        // `/` or `~/` typed after the folder that was offered takes its place.
        if let Some(slash) = text.rfind("//").max(text.rfind("/~/")).filter(|_| self.takes_path()) {
            text.drain(..=slash);
            self.field = Field::new(&text);
        }
        self.items = match completion::path_start(self.kind, &text) {
            Some(start) => {
                let name_start =
                    text[start..].rfind_byte(b'/').map_or(start, |slash| start + slash + 1);
                let folder = &text[start..name_start];
                let Some(listing) =
                    self.listing.as_ref().filter(|listing| listing.folder == folder)
                else {
                    return Some(Command::ListFolder(folder.into()));
                };
                // A name that is selected is about to be typed over, so it hides nothing.
                let is_selected = self.field.subject().mark.is_some();
                listing.items(&text[..start], if is_selected { &[] } else { &text[name_start..] })
            }
            None if self.kind == PickerKind::CommandLine => {
                completion::completions(&self.choices, &text.to_str_lossy())
            }
            None => completion::best_first(&self.choices, &text.to_str_lossy()),
        };
        self.list = List::new(self.items.len(), self.list.height());
        if !self.takes_text() {
            self.list.select(0);
        }
        None
    }

    fn retype(&mut self, text: &[u8]) -> Reply {
        self.field = Field::new(text);
        TAKEN.and(self.refill())
    }

    pub fn edit(&mut self, input: FieldInput) -> Result<Reply> {
        let before = self.field.text();
        Ok(match self.field.take(input)? {
            Reply::Pass => TAKEN,
            reply if self.field.text() == before => reply,
            reply => reply.and(self.refill()),
        })
    }

    pub fn key(&mut self, key: Key, command: &Command) -> Result<Reply> {
        match key.name {
            KeyName::Tab => return Ok(self.complete(key.is_forward())),
            KeyName::Up | KeyName::Down
                if self.kind == PickerKind::CommandLine && self.list.selected().is_none() =>
            {
                self.recalled = self
                    .recalled
                    .saturating_add_signed(if key.is_forward() { -1 } else { 1 })
                    .min(self.earlier.len());
                return Ok(self.retype(
                    &self
                        .earlier
                        .get(self.earlier.len() - self.recalled)
                        .cloned()
                        .unwrap_or_default(),
                ));
            }
            KeyName::Up | KeyName::Down | KeyName::PageUp | KeyName::PageDown => {
                _ = self.list.navigate(key)
            }
            _ => return self.edit(FieldInput::Command(command)),
        }
        Ok(TAKEN)
    }

    /// Tab: fills in what all the items share, or else steps through them.
    fn complete(&mut self, forward: bool) -> Reply {
        let texts = self.items.iter().filter(|item| item.label != "../").map(|item| &item.text[..]);
        let shared = texts.reduce(|shared, text| {
            &shared[..shared.iter().zip(text).take_while(|(one, other)| one == other).count()]
        });
        match shared.filter(|shared| shared.len() > self.field.text().len()).map(<[u8]>::to_vec) {
            Some(shared) if self.takes_text() => return self.retype(&shared),
            _ => self.list.cycle(forward),
        }
        TAKEN
    }

    /// Takes the item clicked, or else the one selected, or else what was typed. A folder, or a
    /// command that lacks its arguments, only goes into the field.
    pub fn choose(&mut self, clicked: Option<usize>) -> Reply {
        // The start of a name means that file, and not a new one.
        let typed = self.field.text();
        let first_fit = (self.kind == PickerKind::Open
            && !typed.is_empty()
            && !paths::from_typed(&typed).exists())
        .then_some(0);
        let item =
            clicked.or(self.list.selected()).or(first_fit).and_then(|index| self.items.get(index));
        if !self.takes_text() {
            return item.map_or(TAKEN, |item| Reply::Close(vec![item.command.clone().into()]));
        }
        let mut text = item.map_or(typed, |item| item.text.clone());
        let path = paths::from_typed(&text);
        let is_folder = self.takes_path() && (text.is_empty() || path.is_dir());
        text.extend((is_folder && text.last().is_some_and(|&last| last != b'/')).then_some(b'/'));
        let command = match self.kind {
            _ if is_folder => return self.retype(&text),
            PickerKind::Open => Command::Edit(Files::Exactly(vec![path])).into(),
            PickerKind::SaveAs if clicked.is_none() => {
                return Reply::Close(vec![
                    Command::Show.at(self.pane),
                    Command::Save(Some(path)).at(self.pane),
                ]);
            }
            PickerKind::CommandLine
                if item.is_none() || !matches!(text.last(), Some(b' ' | b'/')) =>
            {
                self.field = Field::new(&text);
                table::parse(&text).unwrap_or_else(Command::Fail).into()
            }
            _ => return self.retype(&text),
        };
        Reply::Close(vec![command])
    }
}
