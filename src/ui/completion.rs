//! What a picker lists for the text in its field.

use super::menus;
use crate::commands::table::{self, Row};
use crate::commands::{Command, Files, Keymap, PickerKind, quote};
use crate::file::unsaved::Work;
use crate::file::{likely_readings, paths, places};
use crate::text::Encoding;
use crate::workspace::settings::{SETTINGS, Setting};
use crate::workspace::{Buffer, Workspace};
use bstr::{ByteSlice, ByteVec};
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

#[derive(Clone)]
pub struct Item {
    pub label: String,
    pub detail: String,
    pub key: String,
    /// What the field would hold if this were typed.
    pub(super) text: Vec<u8>,
    /// What choosing it does, in a picker that takes no text.
    pub(super) command: Command,
}

/// The names in a folder, folders first and with a slash.
pub struct Listing {
    /// As typed, up to and including its last slash.
    pub folder: Vec<u8>,
    pub names: Vec<Vec<u8>>,
}

impl Listing {
    /// The names that start with `typed`. `before` is what the field holds in front of the path.
    pub fn items(&self, before: &[u8], typed: &[u8]) -> Vec<Item> {
        let fits = |name: &&Vec<u8>| {
            name.get(..typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(typed))
                && (name[0] != b'.' || !typed.is_empty())
        };
        let entry = |name: &Vec<u8>| {
            let path = [&self.folder[..], name].concat();
            let needs_quotes = !before.is_empty() && !name.ends_with(b"/") && path.contains(&b' ');
            item(
                name.to_str_lossy(),
                "",
                [before, &if needs_quotes { quote(&path) } else { path }].concat(),
            )
        };
        let folder = paths::canonical(&paths::from_typed(&[&self.folder[..], b"."].concat()));
        let parent = folder
            .parent()
            .filter(|_| typed.is_empty() && before.is_empty())
            .map(|parent| item("../", "", parent.join("").as_os_str().as_bytes()));
        parent.into_iter().chain(self.names.iter().filter(fits).map(entry)).collect()
    }
}

fn item(label: impl Into<String>, detail: &str, text: impl Into<Vec<u8>>) -> Item {
    Item {
        label: label.into(),
        detail: detail.into(),
        key: String::new(),
        text: text.into(),
        command: Command::Nothing,
    }
}

/// Where the path starts in a picker's text, if one is being typed.
pub fn path_start(kind: PickerKind, text: &[u8]) -> Option<usize> {
    match kind {
        PickerKind::Open | PickerKind::SaveAs => Some(0),
        PickerKind::CommandLine => {
            let takes_path = |command: &Row| {
                command.arguments.contains("FILE") || command.arguments.contains("PATH")
            };
            let space = text.find_byte(b' ')?;
            table::named(&text[..space].to_str_lossy()).is_ok_and(takes_path).then_some(space + 1)
        }
        _ => None,
    }
}

pub fn unsaved(works: Vec<Work>) -> Vec<Item> {
    let row = |work: Work| Item {
        key: work.date(),
        command: Command::AskAboutWork(work.clone().into()),
        ..item(&work.name, &work.describe(), "")
    };
    works.into_iter().map(row).collect()
}

/// All that a picker chooses from.
pub fn choices(kind: PickerKind, workspace: &Workspace, keymap: &Keymap) -> Vec<Item> {
    let file = |path: &Path, name: String, command| Item {
        command,
        ..item(name, &paths::folder_of(path).to_string_lossy(), "")
    };
    let command = |row: &Row| {
        let text = format!("{}{}", row.name, if row.needs_arguments() { " " } else { "" });
        let command = table::parse(text.as_bytes()).ok().filter(|_| !row.needs_arguments());
        Item {
            key: keymap.label(row.name),
            command: command.unwrap_or(Command::AskForLine(text.clone().into())),
            ..item(row.usage(), row.help, text)
        }
    };
    match kind {
        PickerKind::Recent => {
            let open = |(path, _): &(PathBuf, _)| {
                file(
                    path,
                    path.file_name().unwrap_or_default().to_string_lossy().into(),
                    Command::Edit(Files::Exactly(vec![path.clone()])),
                )
            };
            places::recent(&workspace.env.state).iter().map(open).collect()
        }
        PickerKind::Files => {
            let switch = |(buffer, number): (&Buffer, usize)| {
                let name = buffer.name() + if buffer.is_modified() { " ●" } else { "" };
                file(
                    buffer.disk.path.as_deref().unwrap_or(Path::new("")),
                    name,
                    Command::Switch(number),
                )
            };
            workspace.buffers.iter().zip(1..).map(switch).collect()
        }
        PickerKind::Encoding => {
            let reading = |(encoding, line): (Encoding, String)| Item {
                command: Command::Reload(Some(encoding)),
                ..item(encoding.name(), &line, "")
            };
            likely_readings(&workspace.buffer(workspace.panes.focused()).disk.known)
                .into_iter()
                .map(reading)
                .collect()
        }
        PickerKind::Palette => {
            let in_menus = menus::BAR.iter().flat_map(|&(title, items)| {
                items.iter().map(move |&(label, line)| (title, label, line))
            });
            let in_menus = in_menus.filter(|(_, label, _)| !label.is_empty());
            let menu_items = in_menus.clone().map(|(title, label, line)| Item {
                key: keymap.label(line),
                command: table::parse(line.as_bytes()).unwrap_or_else(Command::Fail),
                ..item(format!("{title}: {label}"), line, "")
            });
            let others = table::all().filter(|row| {
                row.is_in_palette && !in_menus.clone().any(|(.., line)| line == row.name)
            });
            menu_items.chain(others.map(command)).collect()
        }
        PickerKind::CommandLine => {
            let settings = workspace.settings_of(workspace.panes.focused());
            let setting = |it: &Setting| Item {
                key: (it.show)(&settings),
                ..item(it.name, it.help, format!("{} ", it.name))
            };
            table::all().map(command).chain(SETTINGS.iter().map(setting)).collect()
        }
        _ => Vec::new(),
    }
}

/// What the last word of a command line may become. `choices` are the commands, then the settings.
pub fn completions(choices: &[Item], line: &str) -> Vec<Item> {
    let ((commands, settings), words) =
        (choices.split_at(choices.len() - SETTINGS.len()), line.split(' ').collect::<Vec<_>>());
    let (before, last) = line.split_at(line.len() - words[words.len() - 1].len());
    let keywords = |syntax: &'static str, help: &str| {
        let words = syntax
            .split(['|', ' ', '[', ']'])
            .filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase()));
        words.map(|word| item(word, help, word)).collect()
    };
    let mut items: Vec<Item> = match words[..] {
        [""] => Vec::new(),
        [_] => commands.into(),
        ["set" | "toggle", _] => settings.into(),
        ["set", name, _] => Setting::named(name)
            .map_or(Vec::new(), |setting| keywords(setting.values, setting.help)),
        [name, _] => table::named(name).map_or(Vec::new(), |row| keywords(row.arguments, "")),
        _ => Vec::new(),
    };
    items.retain(|item| item.label.starts_with(&last.to_lowercase()));
    items.sort_by_key(|item| item.label.split(' ').next() != Some(last));
    items.iter_mut().for_each(|item| item.text.insert_str(0, before));
    items
}

/// The items that match, those whose label does before those whose detail does.
pub fn best_first(items: &[Item], query: &str) -> Vec<Item> {
    let matcher = SkimMatcherV2::default().ignore_case();
    let query: String = query.split_whitespace().collect();
    let score = |item: &Item| {
        let by_label = matcher.fuzzy_match(&item.label, &query);
        by_label.or_else(|| {
            matcher
                .fuzzy_match(&format!("{} {}", item.label, item.detail), &query)
                .map(|score| score / 2)
        })
    };
    let mut scored: Vec<_> =
        items.iter().filter_map(|item| Some((score(item)?, item.clone()))).collect();
    scored.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    scored.into_iter().map(|(_, item)| item).collect()
}
