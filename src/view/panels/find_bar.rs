//! The find bar.

use crate::ui::panels::menus::Popup;
use crate::ui::{App, Control, FindBar, FindControl};
use crate::view::Rect;
use crate::view::drawing::flow::Flow;
use crate::view::drawing::pen::Pen;

const TOGGLES: [(&str, FindControl); 5] = [
    ("Case", FindControl::MatchCase),
    ("Word", FindControl::WholeWord),
    ("Regex", FindControl::Regex),
    ("In mark", FindControl::InMark),
    ("Filter", FindControl::Filter),
];
const ACTIONS: [(&str, FindControl); 3] = [
    ("↑", FindControl::Previous),
    ("↓", FindControl::Next),
    ("Select all", FindControl::SelectAll),
];
const FOLDER_ACTIONS: [(&str, FindControl); 1] = [("Search", FindControl::SearchFolder)];
const REPLACING: [(&str, FindControl); 2] =
    [("Replace", FindControl::Replace), ("Replace all", FindControl::ReplaceAll)];
const VERDICT_COLUMNS: i32 = 18;

/// An explanation of a bad pattern gets a row of its own.
fn is_verdict_long(bar: &FindBar) -> bool {
    bar.verdict.as_ref().is_err_and(|error| {
        error.to_string().len() > VERDICT_COLUMNS as usize || bar.folder.is_some()
    })
}

/// A field, and the buttons that go with it.
struct Group {
    buttons: Vec<(&'static str, FindControl)>,
    /// Only if the buttons do not fit beside the field, and go below it.
    flow: Option<Flow>,
}

/// How the bar is laid out in some width.
struct Arrangement {
    find: Group,
    replace: Option<Group>,
    field_width: i32,
    verdict_width: i32,
    rows: i32,
}

impl Arrangement {
    fn new(pen: &Pen, bar: &FindBar, width: i32) -> Self {
        let (actions, toggles, replacing) = match bar.folder {
            Some(_) => (&FOLDER_ACTIONS[..], &TOGGLES[..3], &REPLACING[1..]),
            None => (&ACTIONS[..], &TOGGLES[..], &REPLACING[..]),
        };
        let width = width - 2 * pen.px(10);
        let width_of = |(text, _): &(&str, _)| pen.button_width(text);
        let buttons = [actions, toggles].concat();
        let buttons_width: i32 = buttons.iter().map(|button| width_of(button) + pen.px(4)).sum();
        // What the field, the count and the buttons share, once the button that closes has its place.
        let room = width - pen.row_height() - pen.px(6);
        let count_width = if bar.folder.is_some() { 0 } else { VERDICT_COLUMNS * pen.cell().width };
        let is_narrow = room - count_width - buttons_width < pen.px(120);
        let verdict_width = if is_narrow { count_width.min(room * 2 / 5) } else { count_width };
        let beside_field = verdict_width + if is_narrow { 0 } else { buttons_width };
        let group = |buttons: Vec<_>| {
            let flow =
                || Flow::new(buttons.iter().map(width_of), width, pen.row_height(), pen.px(4));
            Group { flow: is_narrow.then(flow), buttons }
        };
        let find = group(buttons);
        let replace = bar.shows_replace.then(|| group(replacing.to_vec()));
        let rows_of = |group: &Group| 1 + group.flow.as_ref().map_or(0, Flow::row_count);
        let rows =
            i32::from(is_verdict_long(bar)) + rows_of(&find) + replace.as_ref().map_or(0, rows_of);
        let field_width = (room - beside_field).min(pen.px(520));
        Self { find, replace, field_width, verdict_width, rows }
    }
}

pub fn height(pen: &Pen, bar: &FindBar, width: i32) -> i32 {
    Arrangement::new(pen, bar, width).rows * (pen.row_height() + pen.px(6)) + pen.px(6)
}

/// The keyboard stays in the field, so the switches and the match's line must be announced.
fn narrate(pen: &mut Pen, app: &App, bar: &FindBar, verdict: &str, area: Rect) {
    let on =
        Vec::from_iter(TOGGLES.iter().filter(|it| bar.is_on(it.1, &app.workspace)).map(|it| it.0));
    pen.announce(
        area,
        &format!("Options: {}", if on.is_empty() { "none".into() } else { on.join(", ") }),
    );
    let view = app.workspace.view(app.workspace.panes.focused());
    match view.live_mark().map(|mark| view.bytes_of(mark.region)) {
        Some(found) if !verdict.is_empty() => {
            let line = view.line(view.text().line_at(found.start));
            let around = line.bytes(
                (found.start - 80).max(line.start)..(found.start + 160).min(line.content_end),
            );
            pen.announce(
                area,
                &format!(
                    "{verdict}, line {}: {}",
                    view.cursor.line,
                    String::from_utf8_lossy(&around)
                ),
            );
        }
        _ => pen.announce(area, verdict),
    }
}

pub fn draw(pen: &mut Pen, app: &App, bar: &FindBar, area: Rect) {
    let theme = pen.theme;
    let gap = pen.px(6);
    let Arrangement { find, replace, field_width, verdict_width, rows } =
        Arrangement::new(pen, bar, area.width);
    let (verdict, verdict_ink) = match &bar.verdict {
        Ok(count) => (count.clone(), theme.dim),
        Err(error) => (error.to_string(), theme.error),
    };
    pen.fill(area, theme.bar);
    pen.fill(area.top_edge(pen.px(1)), theme.border);
    let mut inside = area.inset(pen.px(10), 0);
    inside.cut_top(gap.min(area.height / 8));
    // In a low window the rows get lower, so that none is lost.
    let pitch = inside.height / rows;
    let row_height = pen.row_height().min(pitch);
    let mut next_rows = |count: i32| inside.cut_top(count * pitch);
    // A field keeps its selection in sight under its own menu.
    let is_in_front = app
        .overlay
        .as_ref()
        .is_none_or(|it| it.popup() == Some(Popup::Field) && app.covered.is_none());

    let needs_own_row = is_verdict_long(bar);
    if needs_own_row {
        pen.label(next_rows(1).top_edge(row_height), &verdict, verdict_ink, theme.bar);
    }
    let mut row = next_rows(1).top_edge(row_height);
    let close = row.cut_right(pen.row_height());
    pen.button(close, "×", Control::Find(FindControl::Close), (theme.dim, theme.bar));
    let name = if bar.folder.is_some() { "Find in the folder" } else { "Find" };
    let control = |column| Control::Find(FindControl::FindField(column));
    let has_focus = bar.has_focus(false) && is_in_front;
    pen.field(row.cut_left(field_width), &bar.find, (name, name), has_focus, control);
    // The count stands by the field, so that it is not read as part of a switch's name.
    row.cut_left(gap);
    let verdict_area = row.cut_left(verdict_width);
    pen.label(verdict_area, if needs_own_row { "" } else { &verdict }, verdict_ink, theme.bar);
    draw_buttons(pen, app, bar, &find, row, &mut next_rows);
    if pen.narration.is_some() {
        narrate(pen, app, bar, &verdict, verdict_area);
    }

    if let Some(replace) = replace {
        let mut row = next_rows(1).top_edge(row_height);
        let name = "Replace with";
        let control = |column| Control::Find(FindControl::ReplaceField(column));
        let has_focus = bar.has_focus(true) && is_in_front;
        pen.field(row.cut_left(field_width), &bar.replace, (name, name), has_focus, control);
        row.cut_left(gap);
        draw_buttons(pen, app, bar, &replace, row, &mut next_rows);
    }
}

/// They go in `beside_field`, or else in as many further rows as they need.
fn draw_buttons(
    pen: &mut Pen,
    app: &App,
    bar: &FindBar,
    group: &Group,
    mut beside_field: Rect,
    next_rows: &mut impl FnMut(i32) -> Rect,
) {
    let theme = pen.theme;
    let next_beside = |(text, _): &(&str, _)| {
        beside_field.cut_left(pen.px(4));
        beside_field.cut_left(pen.button_width(text))
    };
    let places = match &group.flow {
        Some(flow) => flow.at_left(next_rows(flow.row_count())),
        None => group.buttons.iter().map(next_beside).collect(),
    };
    for (&(text, control), area) in group.buttons.iter().zip(places) {
        if !TOGGLES.contains(&(text, control)) {
            pen.button(area, text, Control::Find(control), (theme.text, theme.hover));
            continue;
        }
        let is_on = bar.is_on(control, &app.workspace);
        let colours = if is_on { (theme.text, theme.live_mark) } else { (theme.dim, theme.bar) };
        pen.button(area, text, Control::Find(control), colours);
        pen.amend(|node| node.set_toggled(is_on.into()));
        if is_on {
            pen.fill(area.inset(pen.px(4), 0).bottom_edge(pen.px(2)), theme.accent);
        }
    }
}
