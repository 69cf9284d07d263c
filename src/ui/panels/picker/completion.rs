//! What a picker lists for the text in its field.

use crate::commands::registry::{self, CommandSpec};
use crate::commands::{Command, Files, Keymap, PickerKind, quote};
use crate::file::unsaved::Work;
use crate::file::{likely_readings, paths, places};
use crate::text::Encoding;
use crate::workspace::Workspace;
use crate::workspace::languages::grammars;
use crate::workspace::settings::{SETTINGS, Setting};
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
    pub(in crate::ui) text: Vec<u8>,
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

/// Where the path starts in a command line, if one is being typed.
pub fn path_start(line: &[u8]) -> Option<usize> {
    let takes_path = |row: &CommandSpec| {
        ["FILE", "PATH", "FOLDER"]
            .iter()
            .any(|it| row.arguments.trim_start_matches('[').starts_with(it))
    };
    let space = line.find_byte(b' ')?;
    registry::named(&line[..space].to_str_lossy()).is_ok_and(takes_path).then_some(space + 1)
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
    let command = |row: &CommandSpec| {
        let text = format!("{}{}", row.name, if row.needs_arguments() { " " } else { "" });
        Item { key: keymap.label(row.name), ..item(row.usage(), row.help, text) }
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
        PickerKind::Language => {
            let language = |name: &str| Item {
                command: Setting::named("language")
                    .map_or_else(Command::Fail, |it| Command::Set((it, name.into()))),
                ..item(name, "", "")
            };
            ["auto"].into_iter().chain(grammars::names()).map(language).collect()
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

        PickerKind::CommandLine => {
            let settings = workspace.settings_of(workspace.panes.focused());
            let setting = |it: &Setting| Item {
                key: (it.show)(&settings),
                ..item(it.name, it.help, format!("{} ", it.name))
            };
            registry::all().map(command).chain(SETTINGS.iter().map(setting)).collect()
        }
        _ => Vec::new(),
    }
}

/// What the last word of a command line may become. `choices` are the commands, then the settings.
pub fn completions(choices: &[Item], line: &str) -> Vec<Item> {
    let (commands, settings) = choices.split_at(choices.len() - SETTINGS.len());
    let words = line.split(' ').collect::<Vec<_>>();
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
        ["set" | "keep" | "toggle", _] => settings.into(),
        ["set" | "keep", name, _] => Setting::named(name)
            .map_or(Vec::new(), |setting| keywords(setting.values, setting.help)),
        [name, _] => registry::named(name).map_or(Vec::new(), |row| keywords(row.arguments, "")),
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
    scored.sort_by_key(|(score, item)| {
        (!item.label.eq_ignore_ascii_case(&query), std::cmp::Reverse(*score))
    });
    scored.into_iter().map(|(_, item)| item).collect()
}
