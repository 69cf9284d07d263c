//! The history panel.

use crate::history::History;
use crate::ui::{Control, HistoryPanel, StepRow};
use crate::view::Rect;
use crate::view::drawing::pen::Pen;
use crate::workspace::Colour;
use accesskit::Role;

const COLUMNS: i32 = 44;

pub fn width(pen: &Pen, room: Rect) -> i32 {
    (COLUMNS * pen.cell().width).min(room.width * 3 / 5)
}

pub fn draw(pen: &mut Pen, panel: &HistoryPanel, history: &History, area: Rect) {
    let theme = pen.theme;
    let height = pen.row_height();
    pen.fill(area, theme.bar);
    pen.fill(area.left_edge(pen.px(1)), theme.border);
    pen.control(area, Control::Panel);
    let mut inside = area.inset(pen.px(6), pen.px(6));

    let flow = pen.flow_of_raised(&["Cancel", "Go to this step"], inside.width, height);
    let buttons = flow.at_right(inside.cut_bottom(flow.height()));
    let mut heading = inside.cut_top(height).inset(pen.px(6), 0);
    pen.trail(
        &mut heading,
        &format!("step {} of {}", panel.selected().0, history.steps().newest().0),
        theme.dim,
        theme.bar,
    );
    pen.label(heading, "History", theme.text, theme.bar);

    pen.raised_button(buttons[1], "Go to this step", Control::Accept, true);
    pen.raised_button(buttons[0], "Cancel", Control::Dismiss, false);
    let mut spans = inside.cut_bottom(2 * height + pen.px(10)).inset(pen.px(6), pen.px(4));
    pen.fill(spans.top_edge(pen.px(1)), theme.border);
    spans.cut_top(pen.px(2));
    for ((name, ink), text) in [("REM", theme.error), ("INS", theme.string)]
        .into_iter()
        .zip(HistoryPanel::spans(history, panel.selected()))
    {
        let mut row = spans.cut_top(height);
        pen.lead(&mut row, name, ink, theme.bar);
        pen.label(row, &text, theme.text, theme.bar);
    }

    let room = inside.height / height;
    pen.list_scrollbar(&mut inside, &panel.list, room);
    pen.tell(inside, Role::ListBox, "History", |node| node.set_size_of_set(panel.list.len()));
    pen.begin_group();
    for index in panel.list.visible() {
        let step = panel.rows[index];
        let mut row = inside.cut_top(height);
        let paper = pen.list_row(
            row,
            Control::HistoryRow(index),
            panel.list.selected() == Some(index),
            theme.bar,
        );
        let what = HistoryPanel::describe(history, step.id);
        let age = HistoryPanel::age(history, step.id);
        pen.tell_row(row, Role::ListBoxOption, (&what, &age, ""), &panel.list, index);
        row = row.inset(pen.px(4), 0);
        let is_abandoned = !history.steps().is_on_timeline(step.id);
        let dot = if step.id == history.current() {
            theme.accent
        } else if is_abandoned {
            theme.faint
        } else {
            theme.dim
        };
        draw_graph(pen, row.cut_left((panel.lane_count as i32 + 1) * lane_width(pen)), step, dot);
        pen.trail(&mut row, &format!("{age:>3}"), theme.dim, paper);
        pen.trail(
            &mut row,
            if step.id == history.current() { "current" } else { "" },
            theme.accent,
            paper,
        );
        pen.trail(
            &mut row,
            if history.saved() == Some(step.id) { "saved" } else { "" },
            theme.string,
            paper,
        );
        pen.label(row, &what, if is_abandoned { theme.dim } else { theme.text }, paper);
    }
    pen.end_group();
}

fn lane_width(pen: &Pen) -> i32 {
    pen.px(12)
}

fn draw_graph(pen: &mut Pen, area: Rect, step: StepRow, dot: Colour) {
    let thickness = pen.px(2);
    let line = pen.theme.faint;
    let lane_width = lane_width(pen);
    let node = |lane: u32| {
        Rect { x: area.x + lane as i32 * lane_width, width: lane_width, ..area }
            .centre(thickness, thickness)
    };
    for lane in 0..u32::BITS - (step.above | step.below).leading_zeros() {
        let has = |lanes: u32| lanes >> lane & 1 == 1;
        if has(step.above) {
            pen.fill(node(lane).union(Rect { y: area.y, ..node(lane) }), line);
        }
        if has(step.below) {
            pen.fill(node(lane).union(Rect { y: area.bottom() - thickness, ..node(lane) }), line);
        }
        if has(step.children) || step.parent_lane == Some(lane) {
            pen.fill(node(lane).union(node(step.lane)), line);
        }
    }
    pen.round(node(step.lane).inset(-pen.px(3), -pen.px(3)), dot, 4);
}
