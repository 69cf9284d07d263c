//! Reading `config.toml`, and changing settings while running.

use super::keymap::Keymap;
use super::settings::{Setting, Settings};
use super::{Editor, Theme, commands};
use crate::base::{Error, Result, fail};
use crate::file::paths;
use crate::text::Format;
use toml::de::{DeTable, DeValue};

impl Editor {
    /// Applies the settings file. A mistake is reported, and costs only its own setting.
    pub fn load_settings(&mut self) -> Vec<String> {
        let Some(path) = paths::settings_file() else { return Vec::new() };
        let mistakes = match std::fs::read(&path) {
            Ok(text) => {
                self.settings = Settings::default();
                read(&String::from_utf8_lossy(&text), &mut self.settings)
            }
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Vec::new(),
            Err(error) => vec![Error::from(error).to_string()],
        };
        for buffer in self.buffers.iter_mut().filter(|buffer| buffer.is_pristine()) {
            buffer.settings = self.settings.file.clone();
        }
        self.apply_settings();
        if let Some(first) = mistakes.first() {
            let more = if mistakes.len() > 1 {
                format!(" (and {} more)", mistakes.len() - 1)
            } else {
                String::new()
            };
            self.warn(&Error::Failed(format!("config.toml, {first}{more}")));
        }
        mistakes.iter().map(|mistake| format!("{}, {mistake}", path.display())).collect()
    }

    /// The settings as they are for the active file.
    pub(super) fn effective_settings(&self) -> Settings {
        let mut file = self.buffer().settings.clone();
        file.format = self.document().format();
        Settings { file, ..self.settings.clone() }
    }

    pub(super) fn set(&mut self, setting: &Setting, value: &str) -> Result {
        let mut changed = self.effective_settings();
        setting.set(&mut changed, value)?;
        let file = std::mem::replace(&mut changed.file, self.settings.file.clone());
        let document = self.document_mut();
        match (setting.name, file.final_newline) {
            ("encoding", _) => {
                document.set_format(Format { bare_cr: document.format().bare_cr, ..file.format })?
            }
            ("final-newline", Some(wanted)) => document.set_final_newline(wanted)?,
            _ => {}
        }
        self.buffer_mut().disk.guessed &= setting.name != "encoding";
        (self.settings, self.buffer_mut().settings) = (changed, file);
        self.apply_settings();
        if setting.name == "wrap" {
            self.reveal_cursor();
        }
        Ok(())
    }

    fn apply_settings(&mut self) {
        self.keymap = Keymap::new(&self.settings);
        for index in 0..self.buffers.len() {
            self.buffers[index].apply_settings(&self.settings);
            self.review_journal(index);
        }
    }
}

/// Returns the mistakes, each with its line.
pub(super) fn read(text: &str, settings: &mut Settings) -> Vec<String> {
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
            if !value.is_empty() {
                commands::parse(value.as_bytes())?;
            }
            settings.bindings.push((name.parse()?, value));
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
