//! Reading `config.toml`.

pub mod preferences;

use super::keys::key::Key;
use super::registry;
use crate::base::{Error, Result, fail};
use crate::workspace::settings::{Setting, Settings};
use crate::workspace::{Theme, Workspace};
use toml::de::{DeTable, DeValue};

/// Applies the settings file. A mistake is reported, and costs only its own setting.
pub fn load_settings(workspace: &mut Workspace) -> Vec<String> {
    let Some(path) = workspace.env.settings_file.clone() else { return Vec::new() };
    let settings = &mut workspace.env.settings;
    let mistakes = match std::fs::read(&path) {
        Ok(text) => {
            *settings =
                Settings { desktop_is_dark: settings.desktop_is_dark, ..Settings::default() };
            read(&String::from_utf8_lossy(&text), settings)
        }
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Vec::new(),
        Err(error) => vec![Error::from(error).to_string()],
    };
    for buffer in workspace.buffers.iter_mut().filter(|buffer| buffer.is_pristine()) {
        buffer.settings = settings.file.clone();
        for pane in workspace.panes.iter_mut().filter(|pane| pane.buffer == buffer.id()) {
            pane.viewport = pane.viewport.with_wrap(settings.file.wrap);
        }
    }
    workspace.apply_settings();
    if let [first, others @ ..] = &mistakes[..] {
        let more =
            if others.is_empty() { String::new() } else { format!(" (and {} more)", others.len()) };
        workspace.env.warn(&Error::Failed(format!("config.toml, {first}{more}")));
    }
    mistakes.iter().map(|mistake| format!("{}, {mistake}", path.display())).collect()
}

/// Returns the mistakes, each with its line.
pub fn read(text: &str, settings: &mut Settings) -> Vec<String> {
    let (text, mut mistakes) = parsable(text);
    for (name, value) in DeTable::parse(&text).iter().flat_map(|table| table.get_ref()) {
        let (section, entries) = match value.get_ref().as_table() {
            Some(section) => (Some(&**name.get_ref()), Vec::from_iter(section)),
            None => (None, vec![(name, value)]),
        };
        for (key, value) in entries {
            let mistake = read_entry(section, key.get_ref(), value.get_ref(), settings).err();
            mistakes
                .extend(mistake.map(|error| (line_at(&text, key.span().start), error.to_string())));
        }
    }
    mistakes.sort();
    mistakes.into_iter().map(|(line, mistake)| format!("line {}: {mistake}", line + 1)).collect()
}

/// The text with blanks in the place of each line that is not TOML, so that such a line alone is lost.
/// With it come those lines, and what is wrong with them.
pub(super) fn parsable(text: &str) -> (String, Vec<(usize, String)>) {
    let text = text.strip_prefix('\u{feff}').map_or(text.into(), |rest| format!("   {rest}"));
    let mut lines = Vec::from_iter(text.split('\n').map(String::from));
    let mut mistakes = Vec::new();
    loop {
        let text = lines.join("\n");
        let Err(error) = DeTable::parse(&text).map(drop) else { return (text, mistakes) };
        let reported = line_at(&text, error.span().map_or(0, |span| span.start));
        let Some(line) = lines.iter().take(reported + 1).rposition(|line| !line.trim().is_empty())
        else {
            return (text, mistakes);
        };
        mistakes.push((line, error.message().to_owned()));
        lines[line] = " ".repeat(lines[line].len());
    }
}

fn line_at(text: &str, offset: usize) -> usize {
    text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

fn read_entry(
    section: Option<&str>,
    name: &str,
    value: &DeValue,
    settings: &mut Settings,
) -> Result {
    let value = spell(value)?;
    match section {
        None => Setting::named(name)?.set(settings, &value)?,
        Some("colours" | "colors") => {
            Theme::DARK.clone().set(name, &value)?;
            settings.colours.push((name.into(), value));
        }
        Some("bindings") => {
            registry::parse(value.as_bytes())?;
            name.parse::<Key>()?;
            settings.bindings.push((name.into(), value));
        }
        Some(other) => fail!("Unknown section `{other}`. There are `colours` and `bindings`"),
    }
    Ok(())
}

/// A value as `set` would be given it.
fn spell(value: &DeValue) -> Result<String> {
    Ok(match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => number.to_string(),
        DeValue::Float(number) => number.to_string(),
        DeValue::Boolean(switch) => switch.to_string(),
        DeValue::Array(items) => {
            items.iter().map(|item| spell(item.get_ref())).collect::<Result<Vec<_>>>()?.join(" ")
        }
        other => fail!("A {} is no setting's value", other.type_str()),
    })
}
