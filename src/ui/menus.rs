//! The menu bar and the context menu.

use super::input::{Reply, TAKEN};
use super::list::List;
use crate::commands::{Action, Command, Key, KeyName, Keymap, PaneChange, Runner, table};
use crate::text::Position;
use crate::workspace::Workspace;

/// A label and its command line. An empty label is a rule between groups.
type Items = &'static [(&'static str, &'static str)];

const RULE: (&str, &str) = ("", "");

pub const BAR: [(&str, Items); 8] = [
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
            ("Reload in another encoding…", "encodings"),
            ("Follow as it grows", "toggle follow"),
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
            ("Show only…", "prompt-filter"),
            ("Hide lines…", "prompt hide /"),
            ("Show all lines", "show all"),
            RULE,
            ("Go to line…", "prompt goto "),
            ("Matching bracket", "smart-bracket"),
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
        "Cursors",
        &[
            ("Add cursor above", "add-cursor above"),
            ("Add cursor below", "add-cursor below"),
            RULE,
            ("Add next occurrence", "add-next"),
            ("Skip this occurrence", "skip-next"),
            ("Select all matches", "select-matches"),
            ("Split mark into lines", "split-mark"),
            RULE,
            ("One cursor", "one-cursor"),
        ],
    ),
    (
        "Table",
        &[
            ("Mark column", "mark column"),
            ("Insert column before", "insert-column before"),
            ("Insert column after", "insert-column after"),
            RULE,
            ("Sort ascending", "sort-by"),
            ("Sort descending", "sort-by :desc"),
            ("Drop repeats", "unique"),
            RULE,
            ("Statistics", "stats"),
            ("Tally values", "tally"),
            ("Next faulty record", "check-table"),
            RULE,
            ("Read as a table", "set table on"),
            ("Change the separator…", "prompt convert-table "),
            ("Column width…", "prompt column-width "),
            ("Hold first column", "toggle hold-column"),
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
            ("Split right", "pane right"),
            ("Split below", "pane below"),
            ("Next pane", "pane next"),
            ("Close pane", "pane close"),
            ("Only this pane", "pane only"),
            ("Scroll together", "toggle scroll-together"),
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
            ("Command line", "prompt"),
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

const HEADER: Items = &[
    ("Cut", "cut"),
    ("Copy", "copy"),
    ("Paste before", "paste"),
    ("Paste after", "paste after"),
    RULE,
    ("Sort ascending", "sort-by"),
    ("Sort descending", "sort-by :desc"),
    ("Filter…", "prompt-filter"),
    ("Show all records", "show all"),
    RULE,
    ("Insert column before", "insert-column before"),
    ("Insert column after", "insert-column after"),
    ("Delete", "delete"),
    RULE,
    ("Statistics", "stats"),
    ("Tally values", "tally"),
    RULE,
    ("Hold first column", "toggle hold-column"),
];

const DIALECT: Items = &[
    ("Table", "set table on"),
    ("Plain text", "set table off"),
    RULE,
    ("Detect the separator", "set separator auto"),
    ("Comma", "set separator comma"),
    ("Semicolon", "set separator semicolon"),
    ("Tab", "set separator tab"),
    ("Pipe", "set separator pipe"),
    ("Space", "set separator space"),
    ("Another separator…", "prompt set separator "),
    RULE,
    ("Detect the header", "set header auto"),
    ("No header", "set header off"),
    ("Header in line 1", "set header 1"),
    ("Header in another line…", "prompt set header "),
];

/// A menu that opens where the pointer is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Popup {
    Context,
    Header,
    Dialect,
}

pub struct Menu {
    pub items: Vec<MenuItem>,
    pub list: List,
    pub anchor: Anchor,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    Title(usize),
    Pixel((i32, i32), Popup),
    Cursor,
}

pub struct MenuItem {
    pub label: &'static str,
    pub key: String,
    /// `None` for an item that is no switch.
    pub is_checked: Option<bool>,
    pub is_enabled: bool,
    /// A rule is drawn above it.
    pub starts_group: bool,
    actions: Vec<Action>,
}

impl Menu {
    /// The context menu pastes at `paste_at`, or without it at the live mark or the cursor.
    pub fn new(
        anchor: Anchor,
        paste_at: Option<Position>,
        workspace: &Workspace,
        keymap: &Keymap,
        runner: &Runner,
    ) -> Self {
        let rows = match anchor {
            Anchor::Title(index) => BAR[index].1,
            Anchor::Pixel(_, Popup::Header) => HEADER,
            Anchor::Pixel(_, Popup::Dialect) => DIALECT,
            Anchor::Pixel(_, Popup::Context) | Anchor::Cursor => CONTEXT,
        };
        let mut settings = workspace.settings_of(workspace.panes.focused());
        settings.file.is_table =
            Some(workspace.subject(workspace.panes.focused()).table().is_some());
        let item = |(index, &(label, line)): (usize, &(&'static str, &'static str))| {
            let command = table::parse(line.as_bytes()).unwrap_or_else(Command::Fail);
            let goto = paste_at
                .filter(|_| matches!(command, Command::Paste(_)))
                .map(|cell| Command::Goto(cell.into()));
            MenuItem {
                label,
                key: keymap.label(line),
                is_checked: match &command {
                    Command::Set((setting, value)) => Some((setting.show)(&settings) == *value),
                    Command::Toggle(setting) => Some(setting.is_on(&settings)),
                    Command::Record => Some(runner.macros.is_recording()),
                    _ => None,
                },
                is_enabled: would_act(&command, workspace, runner),
                starts_group: index > 0 && rows[index - 1] == RULE,
                actions: goto.into_iter().chain([command]).map(Action::from).collect(),
            }
        };
        let items: Vec<_> =
            rows.iter().enumerate().filter(|(_, row)| **row != RULE).map(item).collect();
        Self { list: List::new(items.len(), items.len()), items, anchor }
    }

    pub fn key(&mut self, key: Key) -> Reply {
        match key.name {
            KeyName::Up | KeyName::Down | KeyName::Tab => self.list.cycle(key.is_forward()),
            _ => _ = self.list.navigate(key),
        }
        TAKEN
    }

    /// Selects the next item that starts with it.
    pub fn letter(&mut self, letter: char) -> Reply {
        let after =
            (0..self.items.len()).cycle().skip(self.list.selected().map_or(0, |row| row + 1));
        let found = after
            .take(self.items.len())
            .find(|&row| self.items[row].label.to_lowercase().starts_with(letter));
        found.inspect(|&row| self.list.select(row));
        TAKEN
    }

    pub fn choose(&self, clicked: Option<usize>) -> Reply {
        let item = clicked.or(self.list.selected()).and_then(|index| self.items.get(index));
        item.filter(|item| item.is_enabled).map_or(TAKEN, |item| Reply::Close(item.actions.clone()))
    }
}

fn would_act(command: &Command, workspace: &Workspace, runner: &Runner) -> bool {
    let pane = workspace.panes.focused();
    let (at, history) = (workspace.subject(pane), &workspace.buffer(pane).document.history);
    match command {
        Command::Undo(_) => history.has_pending() || history.current() != history.steps().origin(),
        Command::Redo(_) => {
            !history.has_pending()
                && history.steps().descendant(history.current(), 1) != history.current()
        }
        Command::Delete | Command::Sum | Command::SplitMark => at.has_marks(),
        Command::Mark(_) | Command::InsertColumn(_) | Command::SortBy(_) | Command::CheckTable => {
            at.table().is_some()
        }
        Command::ShowOnly(_) => at.shown.is_some(),
        Command::OneCursor => at.carets.is_some(),
        Command::AskForLine(text) if matches!(&text[..], b"fill " | b"prefix " | b"number 1 1") => {
            at.mark.is_some() || at.carets.is_some()
        }
        Command::Unmark | Command::CopyHere(_) | Command::Move(_) => {
            workspace.mark_owner(pane).is_some()
        }
        Command::Play(_) => runner.macros.can_play(),
        Command::Pane(PaneChange::Next | PaneChange::Close | PaneChange::Only) => {
            workspace.panes.shown().len() > 1
        }
        _ => true,
    }
}
