//! The habits of a file: what `.editorconfig` asks for, or else what its text shows.

use super::settings::FileSettings;
use crate::file::format_named;
use crate::text::{ByteOffset, Column, Delimiter, LineList};
use bstr::ByteSlice;
use std::path::Path;

/// Adjusts `settings` to the file. Returns the delimiter asked for, if any.
pub(super) fn adopt(
    path: &Path,
    head: &LineList,
    settings: &mut FileSettings,
) -> Option<Delimiter> {
    if let Some(indent_spaces) =
        detect_indentation(&head.bytes(ByteOffset(0)..ByteOffset(16 << 10)))
    {
        settings.indent_spaces = indent_spaces;
    }
    let properties = ec4rs::properties_of(path)
        .inspect_err(|error| log::warn!("cannot read .editorconfig: {error}"))
        .ok()?;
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
    value("end_of_line").map(|name| if name == "crlf" { Delimiter::CrLf } else { Delimiter::Lf })
}

/// Tabs, or the most common step between lines indented with spaces. `None` if nothing shows.
fn detect_indentation(text: &[u8]) -> Option<Option<usize>> {
    let (mut tabbed, mut spaced, mut steps, mut previous) = (0, 0, [0usize; 9], 0);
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
