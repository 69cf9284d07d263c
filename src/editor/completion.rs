//! What a picker lists for the text in its field.

use super::commands::{self, Command};
use super::overlay::{Picker, PickerItem};
use super::settings::{SETTINGS, Setting};
use super::widgets::{Field, List};
use super::work::HEAVY;
use super::{Editor, Overlay, PickerKind, menus};
use crate::base::Result;
use crate::file::unsaved::Work;
use crate::file::{paths, places};
use bstr::ByteSlice;
use fuzzy_matcher::FuzzyMatcher;
use fuzzy_matcher::skim::SkimMatcherV2;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

/// The names in a folder, folders first and with a slash.
pub(super) struct Listing {
    /// As typed, up to and including its last slash.
    folder: Vec<u8>,
    names: Vec<Vec<u8>>,
}

impl Listing {
    fn read(folder: Vec<u8>) -> Self {
        let path = paths::from_typed(&[&folder[..], b"."].concat());
        let name = |entry: std::fs::DirEntry| {
            [entry.file_name().as_bytes(), if entry.path().is_dir() { b"/" } else { b"" }].concat()
        };
        let mut names: Vec<Vec<u8>> =
            std::fs::read_dir(path).into_iter().flatten().flatten().map(name).collect();
        names.sort_by_cached_key(|name| (!name.ends_with(b"/"), name.to_ascii_lowercase()));
        Self { folder, names }
    }

    /// The names that start with `typed`. `before` is what the field holds in front of the path.
    fn items(&self, before: &[u8], typed: &[u8]) -> Vec<PickerItem> {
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
                [before, &if needs_quotes { commands::quote(&path) } else { path }].concat(),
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

fn item(label: impl Into<String>, detail: &str, value: impl Into<Vec<u8>>) -> PickerItem {
    PickerItem {
        label: label.into(),
        detail: detail.into(),
        key: String::new(),
        value: value.into(),
        work: None,
    }
}

/// Where the path starts in a picker's text, if one is being typed.
fn path_start(kind: PickerKind, text: &[u8]) -> Option<usize> {
    match kind {
        PickerKind::Open | PickerKind::SaveAs => Some(0),
        PickerKind::CommandLine => {
            let takes_path = |command: &Command| {
                command.arguments.contains("FILE") || command.arguments.contains("PATH")
            };
            let space = text.find_byte(b' ')?;
            commands::named(&text[..space].to_str_lossy())
                .is_ok_and(takes_path)
                .then_some(space + 1)
        }
        _ => None,
    }
}

impl Editor {
    pub(super) fn refill_picker(&mut self) -> Result {
        if let Some(Overlay::Picker(picker)) = &mut self.overlay {
            restart_absolute_path(picker);
        }
        let Some(Overlay::Picker(picker)) = &self.overlay else { return Ok(()) };
        let (kind, text) = (picker.kind, picker.field.text());
        let items = match path_start(kind, &text) {
            Some(start) => {
                let name_start =
                    text[start..].rfind_byte(b'/').map_or(start, |slash| start + slash + 1);
                let folder = text[start..name_start].to_vec();
                let Some(listing) =
                    picker.listing.as_ref().filter(|listing| listing.folder == folder)
                else {
                    return self.list_folder(folder);
                };
                // A name that is selected is about to be typed over, so it hides nothing.
                let is_selected = picker.field.document().mark.is_some();
                listing.items(&text[..start], if is_selected { &[] } else { &text[name_start..] })
            }
            None if kind == PickerKind::CommandLine => {
                self.command_completions(&text.to_str_lossy())
            }
            None if kind == PickerKind::Unsaved => {
                let row = |work: &Work| PickerItem {
                    key: work.date(),
                    work: Some(work.clone()),
                    ..item(&work.name, &work.describe(), "")
                };
                best_first(picker.works.iter().map(row).collect(), &text.to_str_lossy())
            }
            None => best_first(self.choices(kind), &text.to_str_lossy()),
        };
        if let Some(Overlay::Picker(picker)) = &mut self.overlay {
            fill(picker, items);
        }
        Ok(())
    }

    fn list_folder(&mut self, folder: Vec<u8>) -> Result {
        let show = |editor: &mut Self, listing| {
            if let Some(Overlay::Picker(picker)) = &mut editor.overlay {
                picker.listing = Some(listing);
            }
            editor.refill_picker()
        };
        self.on_document(
            self.active,
            "Listing the folder",
            HEAVY,
            |_, _| Ok(Listing::read(folder)),
            show,
        )
    }

    fn command_completions(&self, text: &str) -> Vec<PickerItem> {
        let words: Vec<&str> = text.split(' ').collect();
        let (before, last) = text.split_at(text.len() - words[words.len() - 1].len());
        let keywords = |syntax: &'static str, help: &str| {
            let words = syntax
                .split(['|', ' ', '[', ']'])
                .filter(|word| word.starts_with(|first: char| first.is_ascii_lowercase()));
            words.map(|word| item(word, help, format!("{before}{word}"))).collect()
        };
        let settings = self.effective_settings();
        let setting = |setting: &Setting| PickerItem {
            key: (setting.show)(&settings),
            ..item(setting.name, setting.help, format!("{before}{} ", setting.name))
        };
        let mut items: Vec<PickerItem> = match words[..] {
            [""] => Vec::new(),
            [_] => commands::all()
                .map(|command| {
                    self.command_item(
                        command,
                        format!(
                            "{}{}",
                            command.name,
                            if command.needs_arguments() { " " } else { "" }
                        ),
                    )
                })
                .collect(),
            ["set" | "toggle", _] => SETTINGS.iter().map(setting).collect(),
            ["set", name, _] => Setting::named(name)
                .map_or(Vec::new(), |setting| keywords(setting.values, setting.help)),
            [name, _] => {
                commands::named(name).map_or(Vec::new(), |command| keywords(command.arguments, ""))
            }
            _ => Vec::new(),
        };
        items.retain(|item| item.label.starts_with(&last.to_lowercase()));
        items.sort_by_key(|item| item.label.split(' ').next() != Some(last));
        items
    }

    fn command_item(&self, command: &Command, value: String) -> PickerItem {
        PickerItem {
            key: self.keymap.label(command.name),
            ..item(command.usage(), command.help, value)
        }
    }

    fn choices(&self, kind: PickerKind) -> Vec<PickerItem> {
        let file = |path: &Path, name: String, line: Vec<u8>| {
            item(name, &paths::folder_of(path).to_string_lossy(), line)
        };
        match kind {
            PickerKind::Recent => {
                let open = |path: &Path| {
                    [b"edit ", &commands::quote(path.as_os_str().as_bytes())[..]].concat()
                };
                places::recent(&self.state)
                    .iter()
                    .map(|(path, _)| {
                        file(
                            path,
                            path.file_name().unwrap_or_default().to_string_lossy().into(),
                            open(path),
                        )
                    })
                    .collect()
            }
            PickerKind::Files => {
                let switch = |(index, buffer): (usize, &super::Buffer)| {
                    let name = format!(
                        "{}{}",
                        buffer.name(),
                        if buffer.is_modified() { " ●" } else { "" }
                    );
                    file(
                        buffer.path.as_deref().unwrap_or(Path::new("")),
                        name,
                        format!("switch {}", index + 1).into(),
                    )
                };
                self.buffers.iter().enumerate().map(switch).collect()
            }
            _ => {
                let in_menus = menus::BAR.iter().flat_map(|&(title, items)| {
                    items.iter().map(move |&(label, line)| (title, label, line))
                });
                let in_menus = in_menus.filter(|(_, label, _)| !label.is_empty());
                let menu_items = in_menus.clone().map(|(title, label, line)| PickerItem {
                    key: self.keymap.label(line),
                    ..item(format!("{title}: {label}"), line, line)
                });
                let line = |command: &Command| {
                    if command.needs_arguments() {
                        format!("prompt {} ", command.name)
                    } else {
                        command.name.into()
                    }
                };
                let others = commands::all().filter(|command| {
                    command.is_in_palette
                        && !in_menus.clone().any(|(_, _, line)| line == command.name)
                });
                menu_items
                    .chain(others.map(|command| self.command_item(command, line(command))))
                    .collect()
            }
        }
    }
}

/// `/` or `~/` typed after the folder that was offered takes its place.
fn restart_absolute_path(picker: &mut Picker) {
    let text = picker.field.text();
    if matches!(picker.kind, PickerKind::Open | PickerKind::SaveAs)
        && let Some(slash) = text.rfind("//").max(text.rfind("/~/"))
    {
        picker.field = Field::new(&text[slash + 1..]);
    }
}

fn fill(picker: &mut Picker, items: Vec<PickerItem>) {
    picker.list = List::new(items.len(), picker.list.height());
    picker.items = items;
    if !matches!(picker.kind, PickerKind::CommandLine | PickerKind::Open | PickerKind::SaveAs) {
        picker.list.select(0);
    }
}

/// The items that match, those whose label does before those whose detail does.
fn best_first(items: Vec<PickerItem>, query: &str) -> Vec<PickerItem> {
    let matcher = SkimMatcherV2::default().ignore_case();
    let query: String = query.split_whitespace().collect();
    let score = |item: &PickerItem| {
        let by_label = matcher.fuzzy_match(&item.label, &query);
        by_label.or_else(|| {
            matcher
                .fuzzy_match(&format!("{} {}", item.label, item.detail), &query)
                .map(|score| score / 2)
        })
    };
    let mut scored: Vec<_> =
        items.into_iter().filter_map(|item| Some((score(&item)?, item))).collect();
    scored.sort_by_key(|&(score, _)| std::cmp::Reverse(score));
    scored.into_iter().map(|(_, item)| item).collect()
}
