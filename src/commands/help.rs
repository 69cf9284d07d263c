//! The reference, generated from the registry, the key map and the settings.

use super::keys::keymap::{CLASSIC, Keymap};
use super::registry::{self, CommandSpec};
use crate::workspace::Theme;
use crate::workspace::settings::{SETTINGS, Setting, Settings};

/// A titled table. The window shows it as aligned text, and the manual as Markdown.
pub struct HelpTable {
    pub title: &'static str,
    pub rows: Vec<[String; 3]>,
}

const MOUSE: [(&str, &str); 9] = [
    ("Click, drag", "Place the cursor; mark text"),
    ("Double, triple click", "Mark a word; a line"),
    ("Drag in the gutter", "Mark lines"),
    ("Right, Ctrl or Alt drag", "Mark a block"),
    ("Shift+click", "Extend the mark in its shape"),
    ("Right click", "Menu; Paste goes to the cell clicked"),
    ("Drag the mark", "Move it, also to another pane; with Ctrl, copy it; Esc cancels"),
    ("Middle click", "Paste the PRIMARY selection"),
    ("Wheel", "Scroll; with Shift, sideways; with Ctrl, zoom"),
];

pub fn command_tables(keymap: &Keymap) -> Vec<HelpTable> {
    let row = |command: &CommandSpec| {
        let key = |(key, line): (super::keys::key::Key, &str)| {
            let (bound, arguments) = registry::split(line.as_bytes()).ok()?;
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
    let table = |&(title, commands): &(&'static str, &[CommandSpec])| HelpTable {
        title,
        rows: commands.iter().map(row).collect(),
    };
    let classic = CLASSIC
        .iter()
        .map(|&(key, line)| [line.to_owned(), "With `set keys classic`".to_owned(), key.to_owned()])
        .collect();
    registry::GROUPS
        .iter()
        .map(table)
        .chain([HelpTable { title: "Classic keys", rows: classic }])
        .collect()
}

pub fn settings_table() -> HelpTable {
    let defaults = Settings::default();
    let row = |setting: &Setting| {
        let scope = if setting.is_per_file { " (per file)" } else { "" };
        [
            format!("{} {}", setting.name, setting.values),
            format!("{}{scope}", setting.help),
            (setting.show)(&defaults),
        ]
    };
    HelpTable { title: "Settings", rows: SETTINGS.iter().map(row).collect() }
}

/// A settings file that changes nothing, and shows how to.
pub fn settings_template() -> String {
    let defaults = Settings::default();
    let entry = |setting: &Setting| {
        format!(
            "# {} ({})\n# {} = \"{}\"\n\n",
            setting.help,
            setting.values,
            setting.name,
            (setting.show)(&defaults)
        )
    };
    let sections =
        "[colours]\n# cursor = \"#d03020\"\n\n[bindings]\n# \"Ctrl+K\" = \"delete-lines\"\n";
    SETTINGS.iter().map(entry).collect::<String>() + sections
}

pub fn colour_names() -> Vec<String> {
    Theme::NAMES.iter().map(|name| name.replace('_', "-")).collect()
}

/// The page that F1 opens.
pub(super) fn page(keymap: &Keymap) -> String {
    let mut page = String::from(
        "remins\n\nCtrl+E opens the command line, and Ctrl+Shift+P finds a command. Esc closes this page.\n\
         Lines and columns count from 1, and $ is the last line. TEXT may hold \\n, \\t and \\\\.\n\
         In brackets are a command's keys, or a setting's default.\n",
    );
    let mouse = MOUSE
        .iter()
        .map(|&(gesture, result)| [gesture.into(), result.into(), String::new()])
        .collect();
    let tables = [HelpTable { title: "Mouse", rows: mouse }]
        .into_iter()
        .chain(command_tables(keymap))
        .chain([settings_table()]);
    for table in tables {
        page += &format!("\n{}\n\n", table.title.to_uppercase());
        for [name, help, note] in table.rows {
            page +=
                &entry(&name, &if note.is_empty() { help } else { format!("{help}  [{note}]") });
        }
    }
    page + "\nCOLOURS\n\n" + &entry("[colours]", &colour_names().join(", "))
}

/// A name, and beside it a text that is wrapped to fit a window of the usual size.
fn entry(name: &str, text: &str) -> String {
    const INDENT: usize = 28;
    const WIDTH: usize = 90;
    let mut lines = vec![format!("  {name:0$} ", INDENT - 3)];
    for (index, word) in text.split(' ').enumerate() {
        let used = lines[lines.len() - 1].chars().count();
        if used + 1 + word.len() > WIDTH || (index == 0 && used > INDENT) {
            lines.push(" ".repeat(INDENT));
        }
        if let Some(line) = lines.last_mut() {
            line.extend([" ", word]);
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
