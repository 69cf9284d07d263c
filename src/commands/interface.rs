//! Panes, help and settings.

use super::command::{Command, PaneChange, Way};
use super::config::preferences;
use super::help;
use super::keys::keymap::Keymap;
use super::outcome::{DONE, Outcome};
use crate::base::{Result, fail};
use crate::document::operations::lines::line_tools;
use crate::file::paths;
use crate::layout::Size;
use crate::text::{Column, Format, Tabs};
use crate::workspace::settings::{FONT_SIZES, Setting};
use crate::workspace::{Axis, Buffer, Opening, PaneId, Workspace};

const HELP: &str = "Help";
const MOST_PANES: usize = 64;
/// A smaller pane would have no room left for text in each half.
const LEAST_TO_SPLIT: Size = Size { rows: 6, columns: 20 };

pub fn change_panes(
    workspace: &mut Workspace,
    pane: PaneId,
    change: PaneChange,
) -> Result<Outcome> {
    let shown = workspace.panes.shown();
    let size = workspace.panes[pane].viewport.size;
    let Some(index) = shown.iter().position(|&it| it == pane) else {
        fail!("That pane has been closed")
    };

    match change {
        PaneChange::Split(_) if shown.len() == MOST_PANES => {
            fail!("There can be at most {MOST_PANES} panes")
        }
        PaneChange::Split(Axis::SideBySide) if size.columns < LEAST_TO_SPLIT.columns => {
            fail!("This pane is too narrow to split")
        }
        PaneChange::Split(Axis::Stacked) if size.rows < LEAST_TO_SPLIT.rows => {
            fail!("This pane is too low to split")
        }
        PaneChange::Split(axis) => {
            let new = workspace.panes.divide(pane, axis);
            workspace.focus(new);
        }
        PaneChange::Next => workspace.focus(shown[(index + 1) % shown.len()]),
        PaneChange::Close if !workspace.panes.close(pane) => {
            fail!("This is the only pane. `close` closes its file")
        }
        PaneChange::Close => {}
        PaneChange::Grow(share) => workspace.panes.grow(pane, share),
        PaneChange::Only => shown
            .into_iter()
            .filter(|&other| other != pane)
            .for_each(|other| _ = workspace.panes.close(other)),
    }
    DONE
}

pub fn is_help(buffer: &Buffer) -> bool {
    buffer.disk.path.is_none() && buffer.disk.label == HELP
}

pub fn show_help(workspace: &mut Workspace) -> Result<Outcome> {
    let page = help::page(&Keymap::new(&workspace.env.settings));
    match workspace.buffers.iter().find(|it| is_help(it)) {
        _ if !workspace.env.is_window() => workspace.answer(page.trim_end()),
        Some(open) => _ = workspace.show(open.id()),
        None => {
            _ = workspace.open_unnamed(
                HELP,
                page.as_str().into(),
                Opening { read_only: true, ..Opening::default() },
            )
        }
    }
    DONE
}

pub fn show_setting(workspace: &mut Workspace, pane: PaneId, setting: &Setting) -> Result<Outcome> {
    workspace.answer(&format!("{}={}", setting.name, (setting.show)(&workspace.settings_of(pane))));
    DONE
}

pub fn set(
    workspace: &mut Workspace,
    pane: PaneId,
    setting: &Setting,
    value: &str,
) -> Result<Outcome> {
    let mut changed = workspace.settings_of(pane);
    setting.set(&mut changed, value)?;
    let mut file = std::mem::replace(&mut changed.file, workspace.env.settings.file.clone());
    // Naming a separator or a header says that the file is a table.
    if matches!(setting.name, "separator" | "header")
        && !matches!(value, "auto" | "off")
        && workspace.view(pane).table().is_none()
    {
        file.is_table = Some(true);
    }
    file.wrap &= !(setting.name == "table" && file.is_table == Some(true));
    workspace.edit(pane, |editing| match (setting.name, file.final_newline) {
        ("encoding", _) => editing.run(|view| {
            Ok(line_tools::set_format(
                view,
                Format { bare_cr: view.format().bare_cr, ..file.format },
            ))
        }),
        ("final-newline", Some(wanted)) => editing
            .without_filter(|it| it.run(|view| Ok(line_tools::set_final_newline(view, wanted)))),
        _ => Ok(()),
    })?;
    workspace.panes[pane].viewport = workspace.panes[pane].viewport.with_wrap(file.wrap);
    let (buffer, env) = workspace.buffer_and_env(pane);
    buffer.disk.known.guessed &= setting.name != "encoding";
    (env.settings, buffer.settings) = (changed, file);
    if setting.name == "language" && env.is_window() {
        buffer.choose_indentation();
    }
    workspace.apply_settings();
    if matches!(setting.name, "table" | "separator")
        && workspace.view(pane).marked_fields().is_some()
    {
        workspace.drop_marks();
    }
    if matches!(setting.name, "wrap" | "table" | "separator" | "hold-column") {
        workspace.reveal_cursor(pane);
    }
    if setting.name == "follow" && workspace.buffer(pane).is_live() {
        return Ok(Outcome::Then(vec![Command::Go(Way::EndRow).at(pane)]));
    }
    DONE
}

/// As `set`, but also for files that are opened later, and for later runs.
pub fn keep(
    workspace: &mut Workspace,
    pane: PaneId,
    setting: &'static Setting,
    value: &str,
) -> Result<Outcome> {
    let outcome = set(workspace, pane, setting, value)?;
    if workspace.env.is_window() {
        setting.set(&mut workspace.env.settings, value)?;
        preferences::keep(workspace, setting, value.into());
    }
    Ok(outcome)
}

pub fn toggle(
    workspace: &mut Workspace,
    pane: PaneId,
    setting: &'static Setting,
) -> Result<Outcome> {
    match setting.values.split('|').collect::<Vec<_>>()[..] {
        [first, second] if second == second.to_lowercase() => {
            let value = if setting.is_on(&workspace.settings_of(pane)) { second } else { first };
            if workspace.env.is_window() {
                workspace.env.say(format!("`{}` is {value}", setting.name));
            }
            if setting.is_preference() {
                keep(workspace, pane, setting, value)
            } else {
                set(workspace, pane, setting, value)
            }
        }
        _ => {
            fail!("`{0}` has more than two values. Use `set {0} {1}`", setting.name, setting.values)
        }
    }
}

/// One number is the tab width, and several are the columns of the stops.
pub fn set_tabs(workspace: &mut Workspace, pane: PaneId, numbers: &[usize]) -> Result<Outcome> {
    let tabs = match *numbers {
        [width] => set(workspace, pane, Setting::named("tab-width")?, &width.to_string())
            .map(|_| Tabs::every(width))?,
        [1..=10_000, .., 0..=10_000] if numbers.is_sorted_by(|left, right| left < right) => {
            workspace
                .view(pane)
                .style
                .tabs
                .with_stops(numbers.iter().map(|number| Column(number - 1)).collect())
        }
        _ => fail!("Tab stops must be rising columns from 1 to 10000"),
    };
    workspace.buffer_mut(pane).document.style.tabs = tabs;
    DONE
}

pub fn edit_settings(workspace: &mut Workspace) -> Result<Outcome> {
    if !workspace.env.is_window() {
        fail!("That needs the window");
    }
    let path =
        workspace.env.settings_file.clone().ok_or("Neither XDG_CONFIG_HOME nor HOME is set")?;
    std::fs::create_dir_all(paths::folder_of(&path))?;
    if !path.exists() {
        std::fs::write(&path, help::settings_template())?;
    }
    workspace.open(&path, Opening::default()).and(DONE)
}

/// A `step` of 0 returns to the set size.
pub fn zoom(workspace: &mut Workspace, step: i32) -> Result<Outcome> {
    let settings = &mut workspace.env.settings;
    let size = settings.zoomed_font_size();
    let zoomed = size
        .saturating_add_signed(step * (1 + size as i32 / 20))
        .clamp(*FONT_SIZES.start(), *FONT_SIZES.end());
    let zoom = if step == 0 { 0 } else { zoomed as i32 - settings.font_size as i32 };
    if std::mem::replace(&mut settings.zoom, zoom) != zoom {
        preferences::keep(workspace, Setting::named("zoom")?, zoom.to_string());
    }
    DONE
}
