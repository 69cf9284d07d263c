//! The manual's reference pages are made from the tables. `UPDATE_DOCS=1 cargo test` rewrites them.

use crate::commands::help::{self, HelpTable};
use crate::commands::{Keymap, registry};
use crate::ui::panels::menus::menu_items as menus;
use crate::workspace::settings::Settings;

/// What follows this line in a page is generated.
const MARKER: &str = "<!-- Generated from the tables in the source. -->\n";

fn markdown(table: HelpTable, heads: [&str; 3]) -> String {
    let row = |cells: [String; 3]| {
        format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
    };
    let rows: String = table
        .rows
        .into_iter()
        .map(|[name, help, note]| row([format!("`{name}`"), help, note]))
        .collect();
    format!("\n## {}\n\n{}|---|---|---|\n{rows}", table.title, row(heads.map(String::from)))
}

fn assert_in_step(page: &str, generated: String) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(page);
    let text = std::fs::read_to_string(&path).unwrap();
    let (introduction, old) = text.split_once(MARKER).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return std::fs::write(path, [introduction, MARKER, &generated].concat()).unwrap();
    }
    assert!(old == generated, "docs/{page} is out of date: run the tests with UPDATE_DOCS=1");
}

#[test]
fn the_command_reference_is_in_step_with_the_table() {
    assert_in_step(
        "commands.md",
        help::command_tables(&Keymap::new(&Settings::default()))
            .into_iter()
            .map(|table| markdown(table, ["Command", "Does", "Keys"]))
            .collect(),
    );
}

#[test]
fn the_settings_reference_is_in_step_with_the_table() {
    assert_in_step(
        "settings.md",
        format!(
            "{}\n## Colours\n\n{}.\n",
            markdown(help::settings_table(), ["Setting", "Meaning", "Default"]),
            help::colour_names().join(", ")
        ),
    );
}

#[test]
fn every_menu_item_is_a_command_and_no_name_is_taken_twice() {
    for (label, line) in menus::BAR.iter().flat_map(|(_, items)| *items).chain(menus::CONTEXT) {
        assert!(registry::parse(line.as_bytes()).is_ok(), "{label}");
    }
    for command in registry::all() {
        for name in command.aliases.iter().chain([&command.name]) {
            assert_eq!(registry::named(name).unwrap().help, command.help, "{name}");
        }
    }
}
