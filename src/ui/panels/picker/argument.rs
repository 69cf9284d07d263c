//! Asking for the one argument that a menu item or a palette entry lacks.

use crate::base::Result;
use crate::commands::{Command, PickerKind, quote, registry};
use crate::file::paths;
use crate::ui::panels::menus::menu_items::{BAR, DIALECT, ENCODING, INDENTATION, OTHERS};
use crate::workspace::settings::{Setting, Settings};
use crate::workspace::{PaneId, Workspace};
use bstr::ByteSlice;
use std::os::unix::ffi::OsStrExt;

/// What to enter, where a command's own help would not say it plainly.
const HINTS: [(&str, &str); 12] = [
    ("goto", "A line, or a line and a column, such as 12:5"),
    ("hide", "Text that the lines hold"),
    ("fill", "The text for each row of the mark"),
    ("prefix", "The text to put before each row of the mark"),
    ("number", "The first number and perhaps a step, such as 10 5"),
    ("filter", "A command that reads the mark or the file, such as sort -r"),
    ("convert-table", "comma, semicolon, tab, pipe, space or any character"),
    ("column-width", "A number of cells"),
    ("move-column", "Its name or number, and its new number"),
    ("earlier", "A number of steps, or a time such as 10s, 5m or 2h"),
    ("later", "A number of steps, or a time such as 10s, 5m or 2h"),
    ("play", "How many times"),
];

pub struct Argument {
    pub title: String,
    pub hint: String,
    pub kind: PickerKind,
    /// What the field holds at first.
    pub offered: Vec<u8>,
    /// The command line so far. If it ends in a slash, the argument is a pattern.
    start: Vec<u8>,
    setting: Option<&'static Setting>,
}

impl Argument {
    pub fn new(start: Vec<u8>, workspace: &Workspace, pane: PaneId) -> Result<Self> {
        let (row, given) = registry::split(&start)?;
        let is_setting = matches!(row.name, "set" | "keep");
        let setting =
            is_setting.then(|| Setting::named(given.to_str_lossy().trim())).transpose()?;
        let mut items = BAR
            .iter()
            .map(|(_, items)| *items)
            .chain([DIALECT, ENCODING, INDENTATION, OTHERS])
            .flatten();
        let label = items.find(|(_, line)| {
            line.strip_prefix("ask ").is_some_and(|line| line.as_bytes() == start)
        });
        let title = setting
            .map(Setting::title)
            .or(label.map(|(label, _)| label.trim_end_matches('…').into()));
        let hint = HINTS.iter().find(|(name, _)| *name == row.name).map(|&(_, hint)| hint);
        let kind = match row.arguments {
            "[FOLDER]" => PickerKind::FolderArgument,
            syntax if syntax.contains("FILE") || syntax.contains("PATH") => {
                PickerKind::FileArgument
            }
            _ => PickerKind::Argument,
        };
        let offered = match setting {
            Some(setting) => (setting.show)(&workspace.settings_of(pane)).into(),
            None if kind == PickerKind::Argument => Vec::new(),
            None => workspace.nearest_folder(pane).join("").as_os_str().as_bytes().into(),
        };
        let hint = hint.or(setting.map(|it| it.help)).unwrap_or(row.help).into();
        Ok(Self { title: title.unwrap_or(row.name.into()), hint, kind, offered, start, setting })
    }

    pub fn command(&self, typed: &[u8]) -> Result<Command> {
        if let Some(setting) = self.setting {
            setting.set(&mut Settings::default(), typed.to_str_lossy().trim())?;
        }
        let rest = match self.kind {
            PickerKind::Argument if self.start.ends_with(b"/") => typed.replace("/", r"\/"),
            PickerKind::Argument => [b" ", typed].concat(),
            _ => [b" ", &quote(paths::from_typed(typed).as_os_str().as_bytes())[..]].concat(),
        };
        registry::parse(&[&self.start[..], &rest].concat())
    }
}
