//! The reference, generated from the command table, the key map and the settings.

use super::commands::{self, Command};
use super::keymap::{CLASSIC, Keymap};
use super::settings::{SETTINGS, Settings};
use super::theme::Theme;

/// A titled table. The window shows it as aligned text, and the manual as Markdown.
pub struct Table {
    pub title: &'static str,
    pub heads: [&'static str; 3],
    pub rows: Vec<[String; 3]>,
}

const MOUSE: [(&str, &str); 9] = [
    ("Click, drag", "Place the cursor; mark text"),
    ("Double, triple click", "Mark a word; a line"),
    ("Drag in the gutter", "Mark lines"),
    ("Right, Ctrl or Alt drag", "Mark a block"),
    ("Shift+click", "Extend the mark in its shape"),
    ("Right click", "Menu; Paste goes to the cell clicked"),
    ("Drag the mark", "Move it; with Ctrl, copy it; Esc cancels"),
    ("Middle click", "Paste the PRIMARY selection"),
    ("Wheel", "Scroll; with Shift, sideways; with Ctrl, zoom"),
];

pub fn command_tables(keymap: &Keymap) -> Vec<Table> {
    let row = |command: &Command| {
        let key = |(key, line): (super::Key, &str)| {
            let (bound, arguments) = commands::parse(line.as_bytes()).ok()?;
            let arguments = String::from_utf8_lossy(&arguments).trim().to_owned();
            (bound.name == command.name).then(|| {
                if arguments.is_empty() { key.to_string() } else { format!("{key} ({arguments})") }
            })
        };
        let aliases: String =
            command.aliases.iter().map(|alias| format!(". Also `{alias}`")).collect();
        [
            command.usage(),
            format!("{}{aliases}", command.help),
            keymap.bindings().filter_map(key).collect::<Vec<_>>().join(", "),
        ]
    };
    let table = |&(title, commands): &(&'static str, &[Command])| Table {
        title,
        heads: ["Command", "Does", "Keys"],
        rows: commands.iter().map(row).collect(),
    };
    let classic = CLASSIC
        .iter()
        .map(|&(key, line)| [line.to_owned(), "With `set keys classic`".to_owned(), key.to_owned()])
        .collect();
    commands::GROUPS
        .iter()
        .map(table)
        .chain([Table { title: "Classic keys", heads: ["Command", "When", "Key"], rows: classic }])
        .collect()
}

pub fn settings_table() -> Table {
    let defaults = Settings::default();
    let row = |setting: &super::settings::Setting| {
        let scope = if setting.is_per_file { " (per file)" } else { "" };
        [
            format!("{} {}", setting.name, setting.values),
            format!("{}{scope}", setting.help),
            (setting.show)(&defaults),
        ]
    };
    Table {
        title: "Settings",
        heads: ["Setting", "Meaning", "Default"],
        rows: SETTINGS.iter().map(row).collect(),
    }
}

pub fn colour_names() -> Vec<String> {
    Theme::NAMES.iter().map(|name| name.replace('_', "-")).collect()
}

/// The page that F1 opens.
pub(super) fn page(keymap: &Keymap) -> String {
    let mut page = String::from(
        "remins\n\nEsc opens the command line, and Ctrl+Shift+P finds a command by a few letters.\n\
         Lines and columns count from 1, and $ is the last line. TEXT may hold \\n, \\t and \\\\.\n",
    );
    let mouse = MOUSE
        .iter()
        .map(|&(gesture, result)| [gesture.into(), result.into(), String::new()])
        .collect();
    let tables = [Table { title: "Mouse", heads: [""; 3], rows: mouse }]
        .into_iter()
        .chain(command_tables(keymap))
        .chain([settings_table()]);
    for table in tables {
        page += &format!("\n{}\n\n", table.title.to_uppercase());
        for [name, help, note] in table.rows {
            let gap =
                if name.chars().count() > 24 { format!("\n{:28}", "") } else { String::from("  ") };
            page += &format!("  {name:24}{gap}{help}\n");
            for notes in note.split(", ").collect::<Vec<_>>().chunks(2).filter(|_| !note.is_empty())
            {
                page += &format!("{:30}{}: {}\n", "", table.heads[2], notes.join(", "));
            }
        }
    }
    page + "\nCOLOURS\n\n"
        + &colour_names()
            .chunks(6)
            .map(|names| format!("  {}\n", names.join("  ")))
            .collect::<String>()
}
