//! Reading `config.toml`.

use super::key::Key;
use super::table;
use crate::base::{Error, Result, fail};
use crate::file::paths;
use crate::workspace::settings::{Setting, Settings};
use crate::workspace::{Theme, Workspace};
use toml::de::{DeTable, DeValue};

/// Applies the settings file. A mistake is reported, and costs only its own setting.
pub fn load_settings(workspace: &mut Workspace) -> Vec<String> {
    let Some(path) = paths::settings_file() else { return Vec::new() };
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
    // A line that is not TOML is blanked and the rest read again, so that it alone is lost.
    let mut lines: Vec<&str> = text.trim_start_matches('\u{feff}').lines().collect();
    let mut mistakes = Vec::new();
    loop {
        let text = lines.join("\n");
        let line_at = |offset: usize| {
            text.as_bytes()[..offset.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
        };
        match DeTable::parse(&text) {
            Ok(table) => {
                let mut report = |offset, outcome: Result| {
                    mistakes.extend(outcome.err().map(|error| (line_at(offset), error.to_string())))
                };
                for (name, value) in table.get_ref() {
                    let Some(section) = value.get_ref().as_table() else {
                        report(
                            name.span().start,
                            read_entry(None, name.get_ref(), value.get_ref(), settings),
                        );
                        continue;
                    };
                    for (key, value) in section {
                        report(
                            key.span().start,
                            read_entry(
                                Some(name.get_ref()),
                                key.get_ref(),
                                value.get_ref(),
                                settings,
                            ),
                        );
                    }
                }
                break;
            }
            Err(error) => {
                let reported = line_at(error.span().map_or(0, |span| span.start));
                let Some(line) =
                    lines.iter().take(reported + 1).rposition(|line| !line.trim().is_empty())
                else {
                    break;
                };
                mistakes.push((line, error.message().to_owned()));
                lines[line] = "";
            }
        }
    }
    mistakes.sort();
    mistakes.into_iter().map(|(line, mistake)| format!("line {}: {mistake}", line + 1)).collect()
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
            table::parse(value.as_bytes())?;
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
