//! A field above a list that follows what is typed: the command line, the palette, Open and others.

pub mod argument;
pub mod completion;
pub mod file_list;
pub mod palette;

use super::field::{Field, FieldInput};
use super::list::List;
use crate::ui::input::{Reply, TAKEN};
use argument::Argument;
use completion::{Item, Listing};
use file_list::FileList;

use super::recall::Recall;
use crate::base::Result;
use crate::commands::{Command, Files, Key, KeyName, PickerKind, registry};
use crate::file::paths;
use crate::workspace::{PaneId, Workspace};
use bstr::ByteSlice;

pub struct Picker {
    pub kind: PickerKind,
    pub field: Field,
    pub items: Vec<Item>,
    pub list: List,
    /// Why what was entered last did not work.
    pub complaint: Option<String>,
    pub source: ItemSource,
    /// The pane that it was opened for.
    pub pane: PaneId,
    pub(in crate::ui) listing: Option<Listing>,
}

/// Where a picker's items come from, unless a path is being typed.
pub enum ItemSource {
    Choices(Vec<Item>),
    /// The commands and the settings, and the lines given before.
    CommandLine(Vec<Item>, Recall),
    Palette(Vec<palette::PaletteEntry>),
    Files(FileList),
    Argument(Argument),
}

impl Picker {
    pub fn new(kind: PickerKind, pane: PaneId, text: &[u8], source: ItemSource) -> Self {
        let mut field = Field::new(text);
        match kind {
            PickerKind::SaveAs => {
                field.select_from(text.rfind_byte(b'/').map_or(0, |slash| slash + 1))
            }
            PickerKind::Argument => field.select_from(0),
            _ => {}
        }
        let items = Vec::new();
        let list = List::new(0, 12);
        Self { kind, field, items, list, complaint: None, source, pane, listing: None }
    }

    fn takes_path(&self) -> bool {
        use PickerKind::*;
        matches!(self.kind, Open | SaveAs | FileArgument | FolderArgument)
    }

    /// Whether what is typed counts, and not just the item that it finds.
    fn takes_text(&self) -> bool {
        self.takes_path() || matches!(self.kind, PickerKind::CommandLine | PickerKind::Argument)
    }

    /// What to show in the place of a list that is empty.
    pub fn excuse(&self) -> Option<&'static str> {
        let is_listing = matches!(&self.source, ItemSource::Files(files) if files.is_listing());
        (self.items.is_empty() && !self.takes_text()).then_some(if is_listing {
            "Listing the folder…"
        } else {
            "Nothing matches"
        })
    }

    pub fn receive(&mut self, listing: Listing) -> Reply {
        self.listing = Some(listing);
        TAKEN.and(self.refill())
    }

    /// Takes in the folder's files once they have been listed. The row that the user is on stays theirs.
    pub fn follow(&mut self, workspace: &Workspace) {
        if let ItemSource::Files(files) = &mut self.source
            && files.follow(workspace)
        {
            let chosen =
                self.list.selected().filter(|&row| row > 0).map(|row| self.items[row].clone());
            self.refill();
            let is_same = |item: &Item| {
                chosen
                    .as_ref()
                    .is_some_and(|it| (&it.label, &it.detail) == (&item.label, &item.detail))
            };
            self.items.iter().position(is_same).inspect(|&row| self.list.select(row));
        }
    }

    /// Makes the list fit the field. Returns the command that lists a folder, if that comes first.
    pub fn refill(&mut self) -> Option<Command> {
        let mut text = self.field.text();
        // `/` or `~/` typed after the folder that was offered takes its place.
        if let Some(slash) = text.rfind("//").max(text.rfind("/~/"))
            && self.takes_path()
        {
            text.drain(..=slash);
            self.field.set_text(&text);
        }
        let typed = text.to_str_lossy();
        let path_start = match self.source {
            ItemSource::CommandLine(..) => completion::path_start(&text),
            _ => self.takes_path().then_some(0),
        };
        self.items = match (path_start, &self.source) {
            (Some(start), _) => {
                let name_start =
                    text[start..].rfind_byte(b'/').map_or(start, |slash| start + slash + 1);
                let folder = &text[start..name_start];
                let Some(listing) =
                    self.listing.as_ref().filter(|listing| listing.folder == folder)
                else {
                    return Some(Command::ListFolder(folder.into()));
                };
                // A name that is selected is about to be typed over, so it hides nothing.
                let is_selected = self.field.view().mark.is_some();
                listing.items(&text[..start], if is_selected { &[] } else { &text[name_start..] })
            }
            (_, ItemSource::Choices(choices)) => completion::best_first(choices, &typed),
            (_, ItemSource::CommandLine(choices, _)) => completion::completions(choices, &typed),
            (_, ItemSource::Palette(entries)) => palette::matching(entries, &typed),
            (_, ItemSource::Files(files)) => files.items(&typed),
            (_, ItemSource::Argument(_)) => Vec::new(),
        };
        self.items
            .retain(|item| self.kind != PickerKind::FolderArgument || item.label.ends_with('/'));
        self.list = List::new(self.items.len(), self.list.height());
        if !self.takes_text() {
            self.list.select(0);
        }
        None
    }

    fn retype(&mut self, text: &[u8]) -> Reply {
        self.field.set_text(text);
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
        match (key.name, &mut self.source) {
            (KeyName::Tab, _) => return Ok(self.complete(key.is_forward())),
            (KeyName::Up | KeyName::Down, ItemSource::CommandLine(_, recall))
                if self.list.selected().is_none() =>
            {
                let recalled = recall.step(self.field.text(), key.is_forward());
                return Ok(recalled.map_or(TAKEN, |line| self.retype(&line)));
            }
            (KeyName::Up | KeyName::Down | KeyName::PageUp | KeyName::PageDown, _) => {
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
        let is_for_reading = self.takes_path() && self.kind != PickerKind::SaveAs;
        let first_fit =
            (is_for_reading && !typed.is_empty() && !paths::from_typed(&typed).exists())
                .then_some(0);
        let item =
            clicked.or(self.list.selected()).or(first_fit).and_then(|index| self.items.get(index));
        if !self.takes_text() {
            let awaited = if let ItemSource::Files(files) = &self.source {
                files.awaited_choice(&typed.to_str_lossy())
            } else {
                None
            };
            let command = item.map(|item| item.command.clone()).or(awaited);
            return command.map_or(TAKEN, |command| Reply::Close(vec![command.into()]));
        }
        let mut text = item.map_or(typed, |item| item.text.clone());
        let path = paths::from_typed(&text);
        let wants_it = self.kind == PickerKind::FolderArgument && item.is_none();
        let is_folder = self.takes_path() && !wants_it && (text.is_empty() || path.is_dir());
        text.extend((is_folder && text.last().is_some_and(|&last| last != b'/')).then_some(b'/'));
        let command = match (self.kind, &self.source) {
            _ if is_folder => return self.retype(&text),
            (_, ItemSource::Argument(argument)) => match argument.command(&text) {
                Ok(command) => command,
                Err(error) => {
                    self.complaint = Some(error.to_string());
                    return TAKEN;
                }
            },
            (PickerKind::Open, _) => Command::Edit(Files::Exactly(vec![path])),
            (PickerKind::SaveAs, _) if clicked.is_none() => {
                self.field.set_text(&text);
                return Reply::Close(vec![
                    Command::Show.at(self.pane),
                    Command::Save(Some(path)).at(self.pane),
                ]);
            }
            (PickerKind::CommandLine, _)
                if item.is_none() || !matches!(text.last(), Some(b' ' | b'/')) =>
            {
                self.field.set_text(&text);
                registry::parse(&text).unwrap_or_else(Command::Fail)
            }
            _ => return self.retype(&text),
        };
        Reply::Close(vec![command.into()])
    }
}
