//! The find bar.

use super::Rect;
use super::pen::Pen;
use crate::ui::menus::Popup;
use crate::ui::{App, Control, FindBar, FindControl};

const TOGGLES: [(&str, FindControl); 5] = [
    ("Case", FindControl::MatchCase),
    ("Word", FindControl::WholeWord),
    ("Regex", FindControl::Regex),
    ("In mark", FindControl::InMark),
    ("Filter", FindControl::Filter),
];
const VERDICT_COLUMNS: i32 = 18;

/// An explanation of a bad pattern gets a row of its own.
fn is_verdict_long(bar: &FindBar) -> bool {
    bar.verdict.as_ref().is_err_and(|error| {
        error.to_string().len() > VERDICT_COLUMNS as usize || bar.folder.is_some()
    })
}

pub fn height(pen: &Pen, bar: &FindBar) -> i32 {
    let rows = 1 + i32::from(bar.shows_replace) + i32::from(is_verdict_long(bar));
    rows * (pen.row_height() + pen.px(6)) + pen.px(6)
}

/// The keyboard stays in the field, so the switches and the match's line must be announced.
fn narrate(pen: &mut Pen, app: &App, bar: &FindBar, verdict: &str, area: Rect) {
    let on =
        Vec::from_iter(TOGGLES.iter().filter(|it| bar.is_on(it.1, &app.workspace)).map(|it| it.0));
    pen.announce(
        area,
        &format!("Options: {}", if on.is_empty() { "none".into() } else { on.join(", ") }),
    );
    let at = app.workspace.subject(app.workspace.panes.focused());
    match at.live_mark().map(|mark| at.bytes_of(mark.region)).filter(|_| !verdict.is_empty()) {
        Some(found) => {
            let line = at.line(at.text().line_at(found.start));
            let around = line.bytes(
                (found.start - 80).max(line.start)..(found.start + 160).min(line.content_end),
            );
            pen.announce(
                area,
                &format!(
                    "{verdict}, line {}: {}",
                    at.cursor.line,
                    String::from_utf8_lossy(&around)
                ),
            );
        }
        None => pen.announce(area, verdict),
    }
}

pub fn draw(pen: &mut Pen, app: &App, bar: &FindBar, area: Rect) {
    let (theme, height, gap) = (pen.theme, pen.row_height(), pen.px(6));
    let (verdict, verdict_ink) = match &bar.verdict {
        Ok(count) => (count.clone(), theme.dim),
        Err(error) => (error.to_string(), theme.error),
    };
    let (verdict_width, needs_own_row) = (VERDICT_COLUMNS * pen.cell().width, is_verdict_long(bar));
    pen.fill(area, theme.bar);
    pen.fill(area.top_edge(pen.px(1)), theme.border);
    let mut inside = area.inset(pen.px(10), gap);
    let mut next_row = || inside.cut_top(height + gap).top_edge(height);
    let button = |pen: &mut Pen, row: &mut Rect, text, control, colours| {
        row.cut_left(pen.px(4));
        let area = row.cut_left(pen.button_width(text));
        pen.button(area, text, Control::Find(control), colours);
        area
    };

    if needs_own_row {
        pen.label(next_row(), &verdict, verdict_ink, theme.bar);
    }
    let mut row = next_row();
    pen.button(
        row.cut_right(height),
        "×",
        Control::Find(FindControl::Close),
        (theme.dim, theme.bar),
    );
    let (toggles, actions): (_, &[_]) = match bar.folder {
        Some(_) => (&TOGGLES[..3], &[("Search", FindControl::SearchFolder)]),
        None => (
            &TOGGLES[..],
            &[
                ("↑", FindControl::Previous),
                ("↓", FindControl::Next),
                ("Select all", FindControl::SelectAll),
            ],
        ),
    };
    let controls_width: i32 =
        toggles.iter().chain(actions).map(|(text, _)| pen.button_width(text) + pen.px(4)).sum();
    let name = if bar.folder.is_some() { "Find in the folder" } else { "Find" };
    // A field keeps its selection in sight under its own menu.
    let is_in_front = app
        .overlay
        .as_ref()
        .is_none_or(|it| it.popup() == Some(Popup::Field) && app.covered.is_none());
    let field_width =
        (row.width - controls_width - verdict_width - gap).clamp(pen.px(120), pen.px(520));
    let control = |column| Control::Find(FindControl::FindField(column));
    pen.field(
        row.cut_left(field_width),
        &bar.find,
        (name, name),
        bar.has_focus(false) && is_in_front,
        control,
    );
    // The count stands by the field, so that it is not read as part of a switch's name.
    row.cut_left(gap);
    let verdict_area = row.cut_left(if bar.folder.is_some() { 0 } else { verdict_width });
    pen.label(verdict_area, if needs_own_row { "" } else { &verdict }, verdict_ink, theme.bar);
    for &(text, action) in actions {
        button(pen, &mut row, text, action, (theme.text, theme.hover));
    }
    for &(text, toggle) in toggles {
        let is_on = bar.is_on(toggle, &app.workspace);
        let colours = if is_on { (theme.text, theme.live_mark) } else { (theme.dim, theme.bar) };
        let area = button(pen, &mut row, text, toggle, colours);
        pen.amend(|node| node.set_toggled(is_on.into()));
        pen.fill(
            area.inset(pen.px(4), 0).bottom_edge(if is_on { pen.px(2) } else { 0 }),
            theme.accent,
        );
    }
    if pen.narration.is_some() {
        narrate(pen, app, bar, &verdict, verdict_area);
    }

    if bar.shows_replace {
        let mut row = next_row();
        let control = |column| Control::Find(FindControl::ReplaceField(column));
        pen.field(
            row.cut_left(field_width),
            &bar.replace,
            ("Replace with", "Replace with"),
            bar.has_focus(true) && is_in_front,
            control,
        );
        row.cut_left(gap);
        if bar.folder.is_none() {
            button(pen, &mut row, "Replace", FindControl::Replace, (theme.text, theme.hover));
        }
        button(pen, &mut row, "Replace all", FindControl::ReplaceAll, (theme.text, theme.hover));
    }
}
