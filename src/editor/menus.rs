//! The menu bar and the context menu.

use super::widgets::List;
use super::{Editor, Overlay};
use crate::text::Position;

/// A label and its command line. An empty label is a rule between groups.
type Items = &'static [(&'static str, &'static str)];

const RULE: (&str, &str) = ("", "");

pub const BAR: [(&str, Items); 6] = [
    (
        "File",
        &[
            ("New", "new"),
            ("Open…", "open"),
            ("Open recent…", "recent"),
            ("Recover unsaved work…", "recover"),
            ("Switch to…", "files"),
            RULE,
            ("Save", "save"),
            ("Save as…", "save-as"),
            ("Save all", "save-all"),
            ("Reload", "reload"),
            ("Read-only", "toggle read-only"),
            RULE,
            ("Settings", "settings"),
            RULE,
            ("Close", "close"),
            ("Exit", "exit"),
        ],
    ),
    (
        "Edit",
        &[
            ("Undo", "undo"),
            ("Redo", "redo"),
            ("History", "history"),
            RULE,
            ("Cut", "cut"),
            ("Copy", "copy"),
            ("Paste", "paste"),
            ("Select all", "select-all"),
            RULE,
            ("Indent", "indent"),
            ("Outdent", "outdent"),
            ("Toggle comment", "comment"),
            ("Duplicate lines", "duplicate"),
            ("Move lines up", "move-up"),
            ("Move lines down", "move-down"),
            ("Reflow", "format"),
            RULE,
            ("Record macro", "record"),
            ("Play macro", "play"),
            ("Play macro to the end", "play end"),
        ],
    ),
    (
        "Search",
        &[
            ("Find…", "find-bar"),
            ("Replace…", "replace-bar"),
            ("Find next", "find-next"),
            ("Find previous", "find-previous"),
            RULE,
            ("Go to line…", "prompt goto "),
            ("Matching bracket", "match-bracket"),
        ],
    ),
    (
        "Mark",
        &[
            ("Mark lines", "pin lines"),
            ("Mark block", "pin block"),
            ("Unmark", "unmark"),
            ("Copy to cursor", "copy-here"),
            ("Move to cursor", "move"),
            RULE,
            ("Paste as block", "paste block"),
            ("Paste over", "paste overlay"),
            ("Shift left", "shift-left"),
            ("Shift right", "shift-right"),
            RULE,
            ("Fill…", "prompt fill "),
            ("Prefix…", "prompt prefix "),
            ("Number…", "prompt number 1 1"),
            ("Sum", "sum"),
            ("Sort lines", "sort-lines"),
            ("Upper case", "upper"),
            ("Lower case", "lower"),
            ("Shell command…", "prompt !"),
        ],
    ),
    (
        "View",
        &[
            ("Wrap lines", "toggle wrap"),
            ("White space", "toggle whitespace"),
            ("Line numbers", "toggle line-numbers"),
            ("Syntax colours", "toggle syntax"),
            ("Dark theme", "toggle theme"),
            RULE,
            ("Zoom in", "zoom in"),
            ("Zoom out", "zoom out"),
            ("Normal size", "zoom reset"),
        ],
    ),
    (
        "Help",
        &[
            ("Keys and commands", "help"),
            ("Command palette…", "palette"),
            ("Command line", "escape"),
        ],
    ),
];

pub const CONTEXT: Items = &[
    ("Cut", "cut"),
    ("Copy", "copy"),
    ("Paste", "paste"),
    ("Paste as block", "paste block"),
    ("Paste as lines", "paste lines"),
    ("Delete", "delete"),
    RULE,
    ("Undo", "undo"),
    ("Redo", "redo"),
];

pub struct Menu {
    pub items: Vec<MenuItem>,
    pub list: List,
    pub anchor: Anchor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Title(usize),
    Pixel((i32, i32)),
    Cursor,
}

pub struct MenuItem {
    pub label: &'static str,
    pub key: String,
    pub is_checked: bool,
    pub is_enabled: bool,
    /// A rule is drawn above it.
    pub starts_group: bool,
    pub(super) lines: Vec<String>,
}

impl Editor {
    pub(super) fn open_menu(&mut self, index: usize) {
        self.show_menu(BAR[index].1, Anchor::Title(index), None);
    }

    /// Pasting goes to `paste_at`, or without it to the live mark or the cursor.
    pub(super) fn open_context_menu(
        &mut self,
        pixel: Option<(i32, i32)>,
        paste_at: Option<Position>,
    ) {
        self.show_menu(CONTEXT, pixel.map_or(Anchor::Cursor, Anchor::Pixel), paste_at);
    }

    pub fn open_menu_index(&self) -> Option<usize> {
        match self.overlay {
            Some(Overlay::Menu(Menu { anchor: Anchor::Title(index), .. })) => Some(index),
            _ => None,
        }
    }

    fn show_menu(&mut self, table: Items, anchor: Anchor, paste_at: Option<Position>) {
        let item = |(index, &(label, line)): (usize, &(&'static str, &'static str))| {
            let goto = paste_at
                .filter(|_| line.starts_with("paste"))
                .map(|position| format!("goto {position}"));
            MenuItem {
                label,
                key: self.keymap.label(line),
                is_checked: line.strip_prefix("toggle ").is_some_and(|setting| self.is_on(setting))
                    || (line == "record" && self.is_recording()),
                is_enabled: self.would_act(line),
                starts_group: index > 0 && table[index - 1] == RULE,
                lines: goto.into_iter().chain([line.to_owned()]).collect(),
            }
        };
        let items: Vec<_> =
            table.iter().enumerate().filter(|(_, item)| **item != RULE).map(item).collect();
        self.show(Overlay::Menu(Menu { list: List::new(items.len(), items.len()), items, anchor }));
    }

    fn would_act(&self, line: &str) -> bool {
        let history = &self.document().history;
        match line {
            "undo" => history.has_pending() || history.current() != history.steps().origin(),
            "redo" => {
                !history.has_pending()
                    && history.steps().descendant(history.current(), 1) != history.current()
            }
            "delete" | "sum" | "prompt fill " | "prompt prefix " | "prompt number 1 1" => {
                self.document().mark.is_some()
            }
            "unmark" | "copy-here" | "move" => self.mark_owner().is_some(),
            "play" | "play end" => !self.macros.recorded.is_empty(),
            _ => true,
        }
    }
}
