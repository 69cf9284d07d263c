//! The habits of a file: what `.editorconfig` asks for, or else what its text shows.

use super::FileSettings;
use crate::base::{Error, Result};
use crate::file::{format_named, paths};
use crate::text::{ByteOffset, Column, Delimiter, LineList};
use crate::workspace::languages::Language;
use bstr::ByteSlice;
use std::path::Path;

/// Takes the indentation from the start of the file's text, or else from its language.
pub(in crate::workspace) fn imitate(
    text: &LineList,
    path: Option<&Path>,
    settings: &mut FileSettings,
) {
    let detected = detect_indentation(&text.bytes(ByteOffset(0)..ByteOffset(16 << 10)));
    let usual = Language::of(settings.language, path).or_of_script(text).usual_indentation();
    // `make` and `gofmt` leave no choice of a tab.
    let usual = usual.filter(|spaces| spaces.is_none() || !settings.is_indent_chosen);
    settings.indent_spaces = detected.or(usual).unwrap_or(settings.indent_spaces);
}

fn properties_of(path: &Path) -> Result<ec4rs::Properties> {
    // The crate looks in each folder that the path names, and `a/../b` is not in `a`.
    ec4rs::properties_of(paths::without_dots(path))
        .map_err(|error| Error::Failed(format!(".editorconfig was not applied: {error}")))
}

/// For a file that is saved under a new name: what saving does to it is up to its new folder.
pub(in crate::workspace) fn follow(
    old: Option<&Path>,
    new: &Path,
    defaults: &FileSettings,
    settings: &mut FileSettings,
) {
    let asked_of = |path: Option<&Path>| {
        let mut asked = defaults.clone();
        path.map(|path| adopt(path, &mut asked));
        (asked.trim_on_save, asked.final_newline)
    };
    // What differs from the old folder's rules is the user's own choice.
    let old = asked_of(old);
    let new = asked_of(Some(new));
    if settings.trim_on_save == old.0 {
        settings.trim_on_save = new.0;
    }
    if settings.final_newline == old.1 {
        settings.final_newline = new.1;
    }
}

/// Applies `.editorconfig`. Returns the delimiter asked for, if any.
pub(in crate::workspace) fn adopt(
    path: &Path,
    settings: &mut FileSettings,
) -> Result<Option<Delimiter>> {
    let properties = properties_of(path)?;
    let value =
        |key| properties.get_raw_for_key(key).filter_unset().into_option().map(str::to_lowercase);
    let number = |key| value(key)?.parse::<usize>().ok().filter(|&number| number > 0);
    let switch = |key| value(key)?.parse::<bool>().ok();

    settings.tab_width = number("tab_width")
        .or(number("indent_size"))
        .map_or(settings.tab_width, |width| width.min(64));
    let size = number("indent_size").map(|size| size.min(64));
    settings.indent_spaces = match value("indent_style").as_deref() {
        Some("tab") => None,
        Some("space") => size.or(settings.indent_spaces).or(Some(settings.tab_width)),
        _ => settings.indent_spaces.map(|detected| size.unwrap_or(detected)),
    };
    settings.margins.end = number("max_line_length").map_or(settings.margins.end, Column);
    settings.trim_on_save = switch("trim_trailing_whitespace").unwrap_or(settings.trim_on_save);
    settings.final_newline =
        switch("insert_final_newline").filter(|&wanted| wanted).or(settings.final_newline);
    settings.format =
        value("charset").and_then(|name| format_named(&name).ok()).unwrap_or(settings.format);
    Ok(match value("end_of_line").as_deref() {
        Some("crlf") => Some(Delimiter::CrLf),
        Some("lf") => Some(Delimiter::Lf),
        _ => None,
    })
}

/// Tabs, or the most common step between lines indented with spaces. `None` if nothing shows.
fn detect_indentation(text: &[u8]) -> Option<Option<usize>> {
    let mut tabbed = 0;
    let mut spaced = 0;
    let mut steps = [0usize; 9];
    let mut previous = 0;
    for line in text.lines().filter(|line| !line.trim_ascii().is_empty()) {
        let spaces = line.iter().take_while(|&&byte| byte == b' ').count();
        tabbed += usize::from(line[0] == b'\t');
        spaced += usize::from(spaces > 1);
        if let step @ 2..=8 = spaces.saturating_sub(previous) {
            steps[step] += 1;
        }
        previous = spaces;
    }
    let commonest = (2..=8).rev().filter(|&step| steps[step] > 0).max_by_key(|&step| steps[step]);
    if tabbed > spaced { Some(None) } else { commonest.map(Some) }
}
