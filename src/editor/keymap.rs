//! Which key runs which command line.

use super::key::Key;
use super::settings::{KeyStyle, Settings};

/// Menus show the first key listed for a command.
const DESKTOP: &[(&str, &str)] = &[
    ("Left", "left"),
    ("Right", "right"),
    ("Up", "up"),
    ("Down", "down"),
    ("Home", "home"),
    ("End", "end"),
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
    ("Shift+Home", "select home"),
    ("Shift+End", "select end"),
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
    ("Ctrl+G", "prompt goto "),
    ("Ctrl+M", "match-bracket"),
    ("Enter", "newline"),
    ("Shift+Enter", "newline"),
    ("Backspace", "backspace"),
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
    ("Ctrl+N", "new"),
    ("Ctrl+O", "open"),
    ("Ctrl+R", "recent"),
    ("Ctrl+S", "save"),
    ("Ctrl+Shift+S", "save-as"),
    ("Ctrl+W", "close"),
    ("Ctrl+Q", "exit"),
    ("Ctrl+Tab", "next-file"),
    ("Ctrl+PageDown", "next-file"),
    ("F8", "next-file"),
    ("Ctrl+Shift+Tab", "previous-file"),
    ("Ctrl+PageUp", "previous-file"),
    ("F7", "previous-file"),
    ("F4", "next-modified"),
    ("Ctrl+P", "files"),
    ("Esc", "escape"),
    ("Ctrl+Shift+P", "palette"),
    ("F1", "help"),
    ("F2", "prompt-path"),
    ("Ctrl+F2", "prompt-line"),
    ("Alt+F", "menu"),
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

pub struct Keymap(Vec<(Key, String)>);

impl Keymap {
    pub fn new(settings: &Settings) -> Self {
        let classic = if settings.keys == KeyStyle::Classic { CLASSIC } else { &[] };
        let built_in = DESKTOP
            .iter()
            .chain(classic)
            .filter_map(|&(key, line)| Some((key.parse().ok()?, line.to_owned())));
        let mut bindings: Vec<(Key, String)> = Vec::new();
        for (key, line) in built_in.chain(settings.bindings.iter().cloned()) {
            bindings.retain(|(bound, _)| *bound != key);
            bindings.extend((!line.is_empty()).then_some((key, line)));
        }
        Self(bindings)
    }

    pub fn command(&self, key: Key) -> Option<&str> {
        self.0.iter().find(|(bound, _)| *bound == key).map(|(_, line)| line.as_str())
    }

    /// The key that a menu shows for a command line, or nothing.
    pub fn label(&self, line: &str) -> String {
        self.bindings()
            .find(|&(_, bound)| bound == line)
            .map(|(key, _)| key.to_string())
            .unwrap_or_default()
    }

    pub fn bindings(&self) -> impl Iterator<Item = (Key, &str)> {
        self.0.iter().map(|(key, line)| (*key, line.as_str()))
    }
}

#[cfg(test)]
#[test]
fn every_binding_has_a_key_that_reads_back_and_a_command_that_exists() {
    for (key, line) in DESKTOP.iter().chain(CLASSIC) {
        assert_eq!(key.parse::<Key>().unwrap().to_string(), *key);
        assert!(super::commands::parse(line.as_bytes()).is_ok(), "{line}");
    }
}
