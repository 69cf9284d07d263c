//! The status line.

use super::Rect;
use super::pen::{Pen, wrapped};
use crate::base::grouped;
use crate::ui::{App, Control};
use crate::workspace::{Colour, Theme};

/// What is known of the file, from right to left. In a narrow window the last go first.
fn facts(app: &App, theme: &Theme, cursors_off_screen: usize) -> Vec<(String, Colour)> {
    let (workspace, pane) = (&app.workspace, app.workspace.panes.focused());
    let (disk, document) = (&app.front().disk, app.shown(pane).0);
    let (cursor, guess) = (document.cursor, if disk.known.guessed { " (guess)" } else { "" });
    let notice = |is_so: bool, text: &str| is_so.then(|| (text.to_owned(), theme.warning));
    let line_ends = document.line_ends();
    let alarm = |is_so: bool, text: &str| is_so.then(|| (text.to_owned(), theme.error));
    let facts = [
        Some((format!("{:>14}", format!("Ln {}, Col {}", cursor.line, cursor.column)), theme.dim)),
        alarm(disk.damage.is_some(), "damaged on disk"),
        alarm(workspace.buffers.iter().any(|it| it.journal.trouble.is_some()), "journal failing"),
        notice(disk.is_deleted, "deleted"),
        (disk.is_private() || workspace.env.state.is_read_only())
            .then(|| ("private".into(), theme.dim)),
        document.carets.map(|carets| match (grouped(carets.len()), cursors_off_screen) {
            (count, 0) => (format!("{count} cursors"), theme.accent),
            (count, hidden) => {
                (format!("{count} cursors, {} off screen", grouped(hidden)), theme.warning)
            }
        }),
        (document.mark.filter(|_| document.acting_carets().is_none()))
            .map(|mark| (document.describe(mark.region), theme.accent)),
        notice(app.runner.macros.is_recording(), "recording"),
        notice(workspace.env.settings.overwrite, "overwrite"),
        notice(document.read_only || disk.is_write_protected, "read-only"),
        Some(if line_ends == "mixed" {
            ("mixed line ends".into(), theme.warning)
        } else {
            (line_ends.to_uppercase(), theme.dim)
        }),
        Some((
            format!("{}{guess}", document.format()),
            if guess.is_empty() { theme.dim } else { theme.warning },
        )),
        workspace
            .highlighter
            .colours(pane)
            .and_then(|it| it.note.clone())
            .map(|note| (note, theme.dim)),
    ];
    facts.into_iter().flatten().collect()
}

/// Returns a message that is too long for the line.
pub fn draw<'a>(
    pen: &mut Pen,
    app: &'a App,
    area: Rect,
    shows_progress: bool,
) -> Option<(&'a str, Colour)> {
    let (theme, buffer, mut row) = (pen.theme, app.front(), area.inset(pen.px(12), 0));
    pen.fill(area, theme.bar);
    let mut message =
        app.workspace.env.message.as_ref().map(|message| {
            (&*message.text, if message.is_error { theme.error } else { theme.text })
        });
    for (fact, ink) in facts(app, theme, pen.cursors_off_screen) {
        if pen.width_of(&fact) + row.width.min(16 * pen.cell().width) <= row.width {
            pen.trail(&mut row, &fact, ink, theme.bar);
        }
    }
    let count = app.workspace.leftovers.count.unwrap_or(0);
    let recover = format!("{count} to recover");
    if count > 0 && pen.button_width(&recover) + 16 * pen.cell().width <= row.width {
        let button = row.cut_right(pen.button_width(&recover)).inset(0, pen.px(2));
        pen.button(button, &recover, Control::Recover, (theme.warning, theme.bar));
    }
    pen.scene.begin_layer();
    if let Some((label, fraction)) = app.activity().filter(|_| shows_progress) {
        pen.lead(&mut row, label, theme.text, theme.bar);
        let track = row.cut_left(pen.px(140)).centre(pen.px(140), pen.px(6));
        pen.round(track, theme.border, 3);
        pen.round(track.left_edge((track.width as f32 * fraction) as i32), theme.accent, 3);
        row.cut_left(2 * pen.cell().width);
        pen.label(row, if app.has_caught_up() { "" } else { "Esc cancels" }, theme.dim, theme.bar);
    } else if let Some((text, ink)) = message.take_if(|(text, _)| pen.width_of(text) <= row.width) {
        pen.label(row, text, ink, theme.bar);
    } else {
        let modified = if buffer.is_modified() { "modified" } else { "" };
        let path = buffer.disk.path.as_ref().map(|path| path.to_string_lossy().into_owned());
        let name = path
            .filter(|path| pen.width_of(path) + 10 * pen.cell().width <= row.width)
            .unwrap_or_else(|| buffer.name());
        pen.lead(&mut row, &name, theme.dim, theme.bar);
        pen.label(row, modified, theme.warning, theme.bar);
    }
    message
}

/// Shows a long message whole, at the bottom of `area`. A click goes through it.
pub fn draw_long_message(pen: &mut Pen, area: Rect, (text, ink): (&str, Colour)) {
    let (cell, area, margin) = (pen.cell(), area.inset(pen.px(12), pen.px(12)), pen.px(12));
    let rows = wrapped(text, ((area.width - 2 * margin) / cell.width).max(0) as usize);
    let width = rows.iter().map(|row| pen.width_of(row)).max().unwrap_or(0);
    let panel = area
        .bottom_edge(rows.len().min(8) as i32 * cell.height + margin + pen.px(4))
        .left_edge(width + 2 * margin);
    pen.panel(panel);
    let mut inside = panel.inset(margin, pen.px(8));
    for row in rows.iter().take(8) {
        pen.label(inside.cut_top(cell.height), row, ink, pen.theme.panel);
    }
}
