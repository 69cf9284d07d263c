//! Writing a choice into `config.toml`, and leaving the rest of that file as the user wrote it.

use super::parsable;
use crate::base::{Error, Progress, Result, fail};
use crate::commands::help::settings_template;
use crate::file::{Save, StateFolder, is_write_protected, paths};
use crate::text::Format;
use crate::workspace::Workspace;
use crate::workspace::settings::Setting;
use std::path::Path;
use toml::de::DeTable;

/// It does nothing in a batch, which has no settings file.
pub fn keep(workspace: &mut Workspace, setting: &'static Setting, value: String) {
    let env = &mut workspace.env;
    let state = StateFolder::default();
    let Some(path) = env.settings_file.clone() else { return };
    env.jobs.start_errand(move || {
        let attempt =
            format!("`{}` lasts only until exit. Cannot write {}", setting.name, path.display());
        write(&path, setting, &value, state).map_err(|error| error.during(attempt))
    });
}

fn write(path: &Path, setting: &Setting, value: &str, state: StateFolder) -> Result {
    let old = match std::fs::read_to_string(path) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => settings_template(),
        read => read.map_err(Error::from)?,
    };
    if is_write_protected(path) {
        fail!("it is read-only");
    }
    std::fs::create_dir_all(paths::folder_of(path))?;
    let text = with_value(&old, setting, value).as_str().into();
    let save = Save {
        path: path.into(),
        text,
        format: Format::default(),
        expected: None,
        makes_private: false,
        followed: None,
        state,
    };
    save.run(&Progress::default()).map(drop)
}

/// A setting that is there gets the new value. Else its line goes below its example, as in
/// `# theme = "dark"`, or below the last of the other settings.
fn with_value(text: &str, setting: &Setting, value: &str) -> String {
    let (clean, _) = parsable(text);
    let table = DeTable::parse(&clean).map(|it| it.into_inner()).unwrap_or_default();
    let is_it = |name: &str| Setting::named(name).is_ok_and(|it| it.name == setting.name);
    let (sections, settings): (Vec<_>, Vec<_>) =
        table.iter().partition(|(_, value)| value.get_ref().is_table());
    let mut text = text.to_owned();
    if let Some((_, old)) = settings.iter().find(|(name, _)| is_it(name.get_ref())) {
        text.replace_range(old.span(), &spelled(value));
        return text;
    }
    let ending = if text.contains("\r\n") { "\r\n" } else { "\n" };
    if !text.is_empty() && !text.ends_with('\n') {
        text += ending;
    }
    let top =
        &text[..sections.iter().map(|(name, _)| name.span().start).min().unwrap_or(text.len())];
    let line_after =
        |offset: usize| offset + text[offset..].find('\n').map_or(0, |newline| newline + 1);
    let example = top.find(&format!("# {} = ", setting.name));
    let place = example.or(settings.iter().map(|(_, value)| value.span().end).max());
    let start = if text.starts_with('\u{feff}') { '\u{feff}'.len_utf8() } else { 0 };
    let place = place.map_or(if sections.is_empty() { text.len() } else { start }, line_after);
    text.insert_str(place, &format!("{} = {}{ending}", setting.name, spelled(value)));
    text
}

fn spelled(value: &str) -> String {
    match value {
        "on" => "true".into(),
        "off" => "false".into(),
        _ if value.parse::<i64>().is_ok_and(|number| number.to_string() == value) => value.into(),
        _ => format!("\"{}\"", value.replace('\\', r"\\").replace('"', "\\\"")),
    }
}

#[cfg(test)]
#[test]
fn a_choice_changes_only_its_own_value_or_adds_one_line() {
    let cases = [
        ("", "theme = \"light\"\n"),
        (
            "# mine\nTheme = 'dark' # at night\nwrap = true\n",
            "# mine\nTheme = \"light\" # at night\nwrap = true\n",
        ),
        (
            "wrap = true # yes\r\n\r\n# keys\r\n[bindings]\r\n",
            "wrap = true # yes\r\ntheme = \"light\"\r\n\r\n# keys\r\n[bindings]\r\n",
        ),
        (
            "# theme = \"dark\"\n\nwrap = true",
            "# theme = \"dark\"\ntheme = \"light\"\n\nwrap = true\n",
        ),
        (
            "\u{feff}[colours]\ntheme = \"x\"\n",
            "\u{feff}theme = \"light\"\n[colours]\ntheme = \"x\"\n",
        ),
        ("é == broken\ntheme = \"dark\"\n", "é == broken\ntheme = \"light\"\n"),
    ];
    for (before, after) in cases {
        assert_eq!(with_value(before, Setting::named("theme").unwrap(), "light"), after);
    }
}
