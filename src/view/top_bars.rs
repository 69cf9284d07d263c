//! The menu bar and the tabs.

use super::Rect;
use super::pen::{Pen, columns_of};
use crate::ui::menus::BAR;
use crate::ui::{App, Control};
use crate::workspace::{Buffer, Workspace};
use accesskit::Role;

const LONGEST_NAME: usize = 28;

/// Returns where each title is.
pub fn draw_menu_bar(pen: &mut Pen, app: &App, area: Rect) -> [Rect; BAR.len()] {
    let (theme, mut row) = (pen.theme, area.inset(pen.px(4), pen.px(2)));
    pen.fill(area, theme.bar);
    pen.tell(area, Role::MenuBar, "", |_| {});
    pen.begin_group();
    let titles = std::array::from_fn(|index| {
        let (title, is_open) = (BAR[index].0, app.open_menu() == Some(index));
        let area = row.cut_left(pen.button_width(title));
        pen.button(
            area,
            title,
            Control::MenuTitle(index),
            (theme.text, if is_open { theme.hover } else { theme.bar }),
        );
        pen.amend(|node| node.set_role(Role::MenuItem));
        area
    });
    pen.end_group();
    titles
}

/// `first` is the leftmost tab in view, which moves as little as keeps the active one there.
pub fn draw_tabs(pen: &mut Pen, workspace: &Workspace, area: Rect, first: &mut usize) {
    let (theme, mut row, active) = (pen.theme, area, workspace.tab_of(workspace.panes.focused()));
    pen.fill(area, theme.bar);
    let width = |buffer: &Buffer| {
        columns_of(&buffer.name()).min(LONGEST_NAME) as i32 * pen.cell().width + pen.px(44)
    };
    let widths: Vec<i32> = workspace.buffers.iter().map(width).collect();
    let new_width = pen.button_width("+") + pen.px(8);
    if widths.iter().sum::<i32>() + new_width > row.width {
        let count = format!("{} files ▾", widths.len());
        let button =
            row.cut_right(pen.button_width(&count) + pen.px(8)).inset(pen.px(4), pen.px(3));
        pen.button(button, &count, Control::ChooseFile, (theme.dim, theme.bar));
    }
    let room = row.width - new_width;
    let leftmost_with = |last: usize| {
        let mut used = 0;
        let fitting = widths[..=last].iter().rev().take_while(|&&width| {
            used += width;
            used <= room
        });
        last + 1 - fitting.count().max(1)
    };
    *first = (*first).min(leftmost_with(widths.len() - 1)).clamp(leftmost_with(active), active);

    pen.tell(area, Role::TabList, "Open files", |_| {});
    pen.begin_group();
    for (index, &width) in widths.iter().enumerate().skip(*first) {
        if width > row.width - new_width && index > *first {
            break;
        }
        draw_tab(pen, &workspace.buffers[index], index, index == active, row.cut_left(width));
    }
    pen.end_group();
    pen.button(
        row.cut_left(new_width).inset(pen.px(4), pen.px(3)),
        "+",
        Control::NewFile,
        (theme.dim, theme.bar),
    );
}

fn draw_tab(pen: &mut Pen, buffer: &Buffer, index: usize, is_active: bool, area: Rect) {
    let theme = pen.theme;
    let is_hovered = [Control::Tab(index), Control::CloseTab(index)].contains(&pen.hovered);
    let (ink, paper) = match (is_active, is_hovered) {
        (true, _) => (theme.text, theme.background),
        (false, true) => (theme.text, theme.current_line),
        (false, false) => (theme.dim, theme.bar),
    };
    pen.fill(area, paper);
    pen.fill(area.top_edge(pen.px(2)), if is_active { theme.accent } else { paper });
    pen.control(area, Control::Tab(index));
    pen.tell(area, Role::Tab, &buffer.name(), |node| {
        node.set_selected(is_active);
        node.set_description(if buffer.is_modified() { "modified" } else { "" });
    });
    let mut row = area.inset(0, pen.px(2));
    row.cut_left(pen.px(14));
    let close = row.cut_right(pen.px(30)).centre(pen.px(18), pen.px(18));
    pen.label(row, &buffer.name(), ink, paper);
    let shows_modified = buffer.is_modified() && pen.hovered != Control::CloseTab(index);
    let (sign, ink) = if shows_modified {
        ("●", theme.warning)
    } else {
        ("×", if is_hovered || is_active { theme.dim } else { theme.faint })
    };
    pen.button(close, sign, Control::CloseTab(index), (ink, paper));
    pen.amend(|node| node.set_description(buffer.name()));
}
