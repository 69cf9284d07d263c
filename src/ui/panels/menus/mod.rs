//! The menu bar and the context menu.

pub mod menu_items;

use super::list::List;
use crate::base::{Result, fail};
use crate::commands::{Action, Command, Key, KeyName, Keymap, PaneChange, Runner, registry};
use crate::text::{Delimiter, Position};
use crate::ui::input::{Reply, TAKEN};
use crate::workspace::{PaneId, Workspace};
use menu_items::{BAR, MenuItems, RULE};

/// A menu that is not in the bar.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Popup {
    /// It pastes at this cell, or without one at the live mark or the cursor.
    Context(Option<Position>),
    Header,
    Dialect,
    /// For the file of this pane.
    Tab(PaneId),
    Field,
    LineEnds,
    Encoding,
    Indentation,
    /// What could finish the word at the cursor.
    Words,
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
    Cursor(Popup),
}

impl Anchor {
    /// For the `menu` command.
    pub fn named(name: &str) -> Result<Self> {
        Ok(match &*name.to_lowercase() {
            "" => Self::Title(0),
            "line-ends" => Self::Cursor(Popup::LineEnds),
            "encoding" => Self::Cursor(Popup::Encoding),
            "indentation" => Self::Cursor(Popup::Indentation),
            _ if let Some(index) =
                BAR.iter().position(|(title, _)| title.eq_ignore_ascii_case(name)) =>
            {
                Self::Title(index)
            }
            _ => fail!("There is no menu `{name}`"),
        })
    }

    pub fn popup(self) -> Option<Popup> {
        if let Self::Pixel(_, popup) | Self::Cursor(popup) = self { Some(popup) } else { None }
    }

    fn items(self) -> MenuItems {
        match self {
            Self::Title(index) => BAR[index].1,
            Self::Pixel(_, popup) | Self::Cursor(popup) => match popup {
                Popup::Context(_) => menu_items::CONTEXT,
                Popup::Header => menu_items::HEADER,
                Popup::Dialect => menu_items::DIALECT,
                Popup::Tab(_) => menu_items::TAB,
                Popup::Field => menu_items::FIELD,
                Popup::LineEnds => menu_items::LINE_ENDS,
                Popup::Encoding => menu_items::ENCODING,
                Popup::Indentation => menu_items::INDENTATION,
                Popup::Words => &[],
            },
        }
    }
}

pub struct MenuItem {
    pub label: String,
    pub key: String,
    /// `None` for an item that is no switch.
    pub is_checked: Option<bool>,
    pub is_enabled: bool,
    /// A rule is drawn above it.
    pub starts_group: bool,
    pub(in crate::ui) actions: Vec<Action>,
}

impl Menu {
    pub fn new(anchor: Anchor, workspace: &Workspace, keymap: &Keymap, runner: &Runner) -> Self {
        let rows = anchor.items();
        let popup = anchor.popup();
        let pane =
            if let Some(Popup::Tab(pane)) = popup { pane } else { workspace.panes.focused() };
        let view = workspace.view(pane);
        let mut settings = workspace.settings_of(pane);
        settings.file.is_table = Some(view.table().is_some());
        let item = |(index, &(label, line)): (usize, &(&str, &str))| {
            let command = registry::parse(line.as_bytes()).unwrap_or_else(Command::Fail);
            MenuItem {
                label: label.into(),
                key: keymap.label(line),
                is_checked: match &command {
                    Command::Set((setting, value)) => Some((setting.show)(&settings) == *value),
                    Command::Toggle(setting) => Some(setting.is_on(&settings)),
                    Command::Mode(delimiter) => Some(
                        view.line_ends() == if *delimiter == Delimiter::Lf { "lf" } else { "crlf" },
                    ),
                    Command::Record => Some(runner.macros.is_recording()),
                    _ => None,
                },
                is_enabled: popup == Some(Popup::Field)
                    || would_act(&command, pane, workspace, runner),
                starts_group: index > 0 && rows[index - 1] == RULE,
                actions: match (popup, command) {
                    (Some(Popup::Context(Some(cell))), paste @ Command::Paste(_)) => {
                        vec![Command::Goto(cell.into()).into(), paste.into()]
                    }
                    (Some(Popup::Tab(pane)), command) => vec![command.at(pane)],
                    (_, command) => vec![command.into()],
                },
            }
        };
        let items: Vec<_> =
            rows.iter().enumerate().filter(|(_, row)| **row != RULE).map(item).collect();
        Self { list: List::new(items.len(), items.len()), items, anchor }
    }

    /// The first `typed` bytes of each word are in the text already.
    pub fn of_words(words: Vec<String>, typed: usize) -> Self {
        let item = |word: String| MenuItem {
            actions: vec![Command::Type(word[typed..].into()).into()],
            label: word,
            key: String::new(),
            is_checked: None,
            is_enabled: true,
            starts_group: false,
        };
        let mut list = List::new(words.len(), words.len());
        list.select(0);
        Self {
            items: words.into_iter().map(item).collect(),
            list,
            anchor: Anchor::Cursor(Popup::Words),
        }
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

pub(super) fn would_act(
    command: &Command,
    pane: PaneId,
    workspace: &Workspace,
    runner: &Runner,
) -> bool {
    let view = workspace.view(pane);
    let history = &workspace.buffer(pane).document.history;
    match command {
        Command::Undo(_) => history.has_pending() || history.current() != history.steps().origin(),
        Command::Redo(_) => {
            !history.has_pending()
                && history.steps().descendant(history.current(), 1) != history.current()
        }
        Command::Delete | Command::Sum | Command::SplitMark => view.has_marks(),
        Command::Mark(_) | Command::InsertColumn(_) | Command::SortBy(_) | Command::CheckTable => {
            view.table().is_some()
        }
        Command::ShowOnly(_) => view.shown.is_some(),
        Command::OneCursor => view.carets.is_some(),
        Command::Reopen => !workspace.closed_tabs.is_empty(),
        Command::CloseOthers => workspace.buffers.len() > 1,
        Command::CopyPath | Command::Compare(None) => workspace.buffer(pane).disk.path.is_some(),
        Command::NextResult(_) => workspace.results.is_some(),
        Command::AskFor(start) if matches!(&start[..], b"fill" | b"prefix" | b"number") => {
            view.mark.is_some() || view.carets.is_some()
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
