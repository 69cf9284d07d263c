//! Commands for prompts, menus, help and settings.

use super::{Arguments, Command};
use crate::base::{Result, fail};
use crate::editor::settings::{FONT_SIZES, Setting};
use crate::editor::{Editor, Front, PickerKind, help};
use crate::file::paths;
use std::os::unix::ffi::OsStrExt;

pub const COMMANDS: &[Command] = &[
    Command::new("escape", "", "Close what is open, or else open the command line", escape)
        .at_once(),
    Command::new(
        "prompt",
        "[TEXT]",
        "Open the command line with this text in it",
        |editor, arguments| editor.open_picker(PickerKind::CommandLine, arguments.raw()),
    )
    .at_once(),
    Command::new("prompt-path", "", "Put the file's path in the command line", prompt_path)
        .at_once(),
    Command::new("prompt-line", "", "Put the cursor's line in the command line", prompt_line)
        .nearby(),
    Command::new("palette", "", "Find a command by a few of its letters", |editor, _| {
        editor.open_picker(PickerKind::Palette, b"")
    })
    .at_once(),
    Command::new("menu", "", "Open the menu bar", |editor, _| {
        editor.require_window().map(|()| editor.open_menu(0))
    })
    .at_once(),
    Command::new("context-menu", "", "Open the context menu at the cursor", |editor, _| {
        editor.require_window().map(|()| editor.open_context_menu(None, None))
    })
    .at_once(),
    Command::new("help", "", "Show every key, command and setting", show_help).at_once(),
    Command::new("set", "NAME [VALUE]", "Change a setting, or show it", set),
    Command::new("toggle", "NAME", "Switch a setting that has two values", toggle),
    Command::new("settings", "", "Edit the settings file. Saving it applies it", edit_settings)
        .at_once(),
    Command::new("zoom", "in|out|reset", "Change the size of the text", zoom)
        .at_once()
        .over_history_panel(),
    Command::new("nothing", "", "Do nothing, as an empty command line does", |_, _| Ok(()))
        .at_once(),
];

fn escape(editor: &mut Editor, _: Arguments) -> Result {
    if editor.find_bar.take().is_some() {
        Ok(())
    } else {
        editor.open_picker(PickerKind::CommandLine, b"")
    }
}

fn prompt_path(editor: &mut Editor, _: Arguments) -> Result {
    let path = std::path::absolute(editor.buffer().path.as_ref().ok_or("This file has no name")?)?;
    editor.open_picker(PickerKind::CommandLine, path.as_os_str().as_bytes())
}

fn prompt_line(editor: &mut Editor, _: Arguments) -> Result {
    let line = editor.document().line(editor.document().cursor().line);
    editor.open_picker(
        PickerKind::CommandLine,
        &line.bytes(line.start..line.content_end.min(line.start + 4096)),
    )
}

fn show_help(editor: &mut Editor, _: Arguments) -> Result {
    let page = help::page(&editor.keymap);
    match editor.buffers.iter().position(|buffer| buffer.path.is_none() && buffer.label == "Help") {
        _ if editor.front == Front::Batch => editor.answer(page.trim_end()),
        Some(index) => editor.activate(index),
        None => editor.open_unnamed("Help", page.as_str().into(), true),
    }
    Ok(())
}

fn set(editor: &mut Editor, mut arguments: Arguments) -> Result {
    let setting = Setting::named(&arguments.word("a setting")?)?;
    if arguments.is_empty() {
        editor.answer(&format!(
            "{}={}",
            setting.name,
            (setting.show)(&editor.effective_settings())
        ));
        return Ok(());
    }
    editor.set(setting, String::from_utf8_lossy(arguments.raw()).trim())
}

impl Editor {
    /// Whether a setting has the first of its values, such as `on`.
    pub(in crate::editor) fn is_on(&self, name: &str) -> bool {
        Setting::named(name).is_ok_and(|setting| {
            setting.values.split('|').next() == Some(&(setting.show)(&self.effective_settings()))
        })
    }
}

fn toggle(editor: &mut Editor, arguments: Arguments) -> Result {
    let setting = Setting::named(&arguments.last(|arguments| arguments.word("a setting"))?)?;
    match setting.values.split('|').collect::<Vec<_>>()[..] {
        [first, second] if second == second.to_lowercase() => {
            editor.set(setting, if editor.is_on(setting.name) { second } else { first })
        }
        _ => {
            fail!("`{0}` has more than two values. Use `set {0} {1}`", setting.name, setting.values)
        }
    }
}

fn edit_settings(editor: &mut Editor, _: Arguments) -> Result {
    editor.require_window()?;
    let path = paths::settings_file().ok_or("Neither XDG_CONFIG_HOME nor HOME is set")?;
    std::fs::create_dir_all(paths::folder_of(&path))?;
    if !path.exists() {
        std::fs::write(&path, help::settings_template())?;
    }
    editor.open(&path, false, None)
}

fn zoom(editor: &mut Editor, arguments: Arguments) -> Result {
    let step =
        arguments.last(|arguments| arguments.choice(&[("in", 1), ("out", -1), ("reset", 0)]))?;
    let settings = &mut editor.settings;
    let size = settings.zoomed_font_size();
    let zoomed = size
        .saturating_add_signed(step * (1 + size as i32 / 20))
        .clamp(*FONT_SIZES.start(), *FONT_SIZES.end());
    settings.zoom = if step == 0 { 0 } else { zoomed as i32 - settings.font_size as i32 };
    Ok(())
}
