//! Which key runs which command.

use super::key::Key;
use crate::commands::command::Command;
use crate::commands::registry;
use crate::workspace::settings::{KeyStyle, Settings};
use foldhash::HashMap;
use std::cell::OnceCell;

/// Menus show the first key listed for a command.
const DESKTOP: &[(&str, &str)] = &[
    ("Left", "left"),
    ("Right", "right"),
    ("Up", "up"),
    ("Down", "down"),
    ("Home", "smart-home"),
    ("End", "smart-end"),
    ("PageUp", "page-up"),
    ("PageDown", "page-down"),
    ("Ctrl+Left", "word-left"),
    ("Ctrl+Right", "word-right"),
    ("Ctrl+Home", "top"),
    ("Ctrl+End", "text-end"),
    ("Shift+Left", "select left"),
    ("Shift+Right", "select right"),
    ("Shift+Up", "select up"),
    ("Shift+Down", "select down"),
    ("Shift+Home", "select smart-home"),
    ("Shift+End", "select smart-end"),
    ("Shift+PageUp", "select page-up"),
    ("Shift+PageDown", "select page-down"),
    ("Ctrl+Shift+Left", "select word-left"),
    ("Ctrl+Shift+Right", "select word-right"),
    ("Ctrl+Shift+Home", "select top"),
    ("Ctrl+Shift+End", "select text-end"),
    ("Alt+Shift+Left", "select-block left"),
    ("Alt+Shift+Right", "select-block right"),
    ("Alt+Shift+Up", "select-block up"),
    ("Alt+Shift+Down", "select-block down"),
    ("Alt+Shift+Home", "select-block home"),
    ("Alt+Shift+End", "select-block end"),
    ("Alt+Shift+PageUp", "select-block page-up"),
    ("Alt+Shift+PageDown", "select-block page-down"),
    ("Ctrl+Alt+Shift+Home", "select-block first-line"),
    ("Ctrl+Alt+Shift+End", "select-block last-line"),
    ("Ctrl+A", "select-all"),
    ("Ctrl+Up", "scroll up"),
    ("Ctrl+Down", "scroll down"),
    ("F9", "scroll cursor-to-bottom"),
    ("F10", "scroll cursor-to-top"),
    ("Ctrl+G", "ask goto"),
    ("Ctrl+M", "smart-bracket"),
    ("Enter", "smart-newline"),
    ("Shift+Enter", "smart-newline"),
    ("Backspace", "smart-backspace"),
    ("Shift+Backspace", "backspace"),
    ("Delete", "delete-char"),
    ("Ctrl+Backspace", "delete-word-left"),
    ("Ctrl+Delete", "delete-word-right"),
    ("Tab", "tab"),
    ("Shift+Tab", "outdent"),
    ("Ctrl+]", "indent"),
    ("Ctrl+[", "outdent"),
    ("Insert", "toggle overwrite"),
    ("Alt+I", "open-line"),
    ("Ctrl+Enter", "open-line"),
    ("Alt+S", "split"),
    ("Alt+J", "join"),
    ("Alt+P", "format"),
    ("Alt+\\", "literal"),
    ("Ctrl+D", "duplicate"),
    ("Ctrl+Shift+K", "delete-lines"),
    ("Alt+Up", "move-up"),
    ("Alt+Down", "move-down"),
    ("Alt+Left", "shift-left"),
    ("Alt+Right", "shift-right"),
    ("Ctrl+/", "comment"),
    ("Ctrl+Space", "complete-word"),
    ("Ctrl+Shift+U", "upper"),
    ("Ctrl+U", "lower"),
    ("Ctrl+X", "cut"),
    ("Shift+Delete", "cut"),
    ("Ctrl+C", "copy"),
    ("Ctrl+Insert", "copy"),
    ("Ctrl+V", "paste"),
    ("Shift+Insert", "paste"),
    ("Ctrl+Shift+V", "paste block"),
    ("Alt+O", "paste overlay"),
    ("Alt+L", "pin lines"),
    ("Alt+B", "pin block"),
    ("Alt+Shift+B", "select-mark"),
    ("Alt+U", "unmark"),
    ("Alt+C", "copy-here"),
    ("Alt+M", "move"),
    ("Alt+D", "cut mark"),
    ("Ctrl+Alt+Up", "add-cursor above"),
    ("Ctrl+Alt+Down", "add-cursor below"),
    ("Ctrl+Shift+Up", "add-cursor above"),
    ("Ctrl+Shift+Down", "add-cursor below"),
    ("Ctrl+Shift+D", "add-next"),
    ("Ctrl+K", "skip-next"),
    ("Ctrl+Shift+L", "select-matches"),
    ("Alt+Shift+I", "split-mark"),
    ("Ctrl+Z", "undo"),
    ("F11", "undo"),
    ("Ctrl+Y", "redo"),
    ("Ctrl+Shift+Z", "redo"),
    ("F12", "redo"),
    ("Ctrl+Shift+H", "history"),
    ("Ctrl+Shift+R", "record"),
    ("Ctrl+Shift+E", "play"),
    ("Ctrl+F", "find-bar"),
    ("Ctrl+H", "replace-bar"),
    ("F3", "find-next"),
    ("Shift+F3", "find-previous"),
    ("F5", "repeat-locate"),
    ("F6", "repeat-change"),
    ("Ctrl+Shift+F", "folder-bar"),
    ("Shift+F8", "next-result"),
    ("Shift+F7", "previous-result"),
    ("Alt+PageDown", "next-difference"),
    ("Alt+PageUp", "previous-difference"),
    ("Alt+Enter", "take-difference"),
    ("Ctrl+N", "new"),
    ("Ctrl+O", "open"),
    ("Ctrl+R", "recent"),
    ("Ctrl+S", "save"),
    ("Ctrl+Shift+S", "save-as"),
    ("Ctrl+W", "close"),
    ("Ctrl+Shift+T", "reopen"),
    ("Ctrl+Q", "exit"),
    ("Ctrl+Tab", "next-file"),
    ("Ctrl+PageDown", "next-file"),
    ("F8", "next-file"),
    ("Ctrl+Shift+Tab", "previous-file"),
    ("Ctrl+PageUp", "previous-file"),
    ("F7", "previous-file"),
    ("F4", "next-modified"),
    ("Ctrl+P", "files"),
    ("Ctrl+\\", "pane right"),
    ("Ctrl+Alt+\\", "pane below"),
    ("Alt+N", "pane next"),
    ("Ctrl+F6", "pane next"),
    ("Ctrl+Shift+W", "pane close"),
    ("Alt+1", "pane only"),
    ("Esc", "escape"),
    ("Ctrl+E", "prompt"),
    ("Ctrl+Shift+P", "palette"),
    ("F1", "help"),
    ("F2", "prompt-path"),
    ("Ctrl+F2", "prompt-line"),
    ("Alt+F", "menu file"),
    ("Alt+E", "menu edit"),
    ("Alt+A", "menu search"),
    ("Alt+K", "menu mark"),
    ("Alt+R", "menu cursors"),
    ("Alt+X", "menu text"),
    ("Alt+T", "menu table"),
    ("Alt+V", "menu view"),
    ("Alt+H", "menu help"),
    ("Menu", "context-menu"),
    ("Shift+F10", "context-menu"),
    ("Alt+Z", "toggle wrap"),
    ("Ctrl++", "zoom in"),
    ("Ctrl+=", "zoom in"),
    ("Ctrl+-", "zoom out"),
    ("Ctrl+0", "zoom reset"),
];

/// What `keys = "classic"` changes.
pub const CLASSIC: &[(&str, &str)] = &[
    ("F3", "close-unmodified"),
    ("Ctrl+Q", "close-unmodified"),
    ("Tab", "next-stop"),
    ("Shift+Tab", "previous-stop"),
    ("Ctrl+V", "paste below"),
];

pub struct Keymap {
    /// In the order given. Of several for one key, the last holds.
    bindings: Vec<Binding>,
    /// Where that one is, for each key.
    places: HashMap<Key, usize>,
    made_from: (KeyStyle, Vec<(String, String)>),
}

struct Binding {
    key: Key,
    /// An empty one leaves the key unbound.
    line: String,
    /// Read from the line when it is first needed. Reading them all would be a tenth of a start.
    command: OnceCell<Option<Command>>,
}

impl Keymap {
    pub fn new(settings: &Settings) -> Self {
        let classic = if settings.keys == KeyStyle::Classic { CLASSIC } else { &[] };
        let own = settings.bindings.iter().map(|(key, line)| (key.as_str(), line.as_str()));
        let own = own.filter(|(_, line)| registry::parse(line.as_bytes()).is_ok());
        let binding = |(key, line): (&str, &str)| {
            Some(Binding { key: key.parse().ok()?, line: line.into(), command: OnceCell::new() })
        };
        let bindings =
            Vec::from_iter(DESKTOP.iter().chain(classic).copied().chain(own).filter_map(binding));
        let places = bindings.iter().map(|it| it.key).zip(0..).collect();
        Self { bindings, places, made_from: (settings.keys, settings.bindings.clone()) }
    }

    pub fn follow(&mut self, settings: &Settings) {
        if (self.made_from.0, &self.made_from.1) != (settings.keys, &settings.bindings) {
            *self = Self::new(settings);
        }
    }

    pub fn command(&self, key: Key) -> Option<&Command> {
        let Binding { line, command, .. } = &self.bindings[*self.places.get(&key)?];
        command
            .get_or_init(
                || if line.is_empty() { None } else { registry::parse(line.as_bytes()).ok() },
            )
            .as_ref()
    }

    /// The key that a menu shows for a command line, or nothing.
    pub fn label(&self, line: &str) -> String {
        self.bindings()
            .find(|&(_, bound)| bound == line)
            .map(|(key, _)| key.to_string())
            .unwrap_or_default()
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Key, &str)> {
        let holds =
            |&(place, it): &(usize, &Binding)| self.places[&it.key] == place && !it.line.is_empty();
        self.bindings.iter().enumerate().filter(holds).map(|(_, it)| (it.key, it.line.as_str()))
    }
}

#[cfg(test)]
#[test]
fn every_binding_has_a_key_that_reads_back_and_a_command_that_exists() {
    for (key, line) in DESKTOP.iter().chain(CLASSIC) {
        assert_eq!(key.parse::<Key>().unwrap().to_string(), *key);
        assert!(registry::parse(line.as_bytes()).is_ok(), "{line}");
    }
}
