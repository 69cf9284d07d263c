//! The menu bar and the tabs.

use crate::commands::{Command, Key, KeyName, Modifiers};
use crate::ui::panels::menus::Popup;
use crate::ui::panels::menus::menu_items::BAR;
use crate::ui::{App, Control, Overlay, TabLanding};
use crate::view::Rect;
use crate::view::drawing::abridging::abridged;
use crate::view::drawing::flow::Flow;
use crate::view::drawing::pen::{Pen, columns_of};
use crate::workspace::Buffer;
use accesskit::Role;

/// Names are shortened to make their tabs fit, but to no fewer columns than this.
const SHORTEST_NAME: usize = 24;

/// Which letter of a menu's title opens it with Alt. The find bar takes some of those keys for itself.
fn access_letter(app: &App, title: &str) -> Option<usize> {
    let opens_it = |letter: char| {
        let key = Key {
            name: KeyName::Char(letter.to_ascii_lowercase()),
            modifiers: Modifiers { alt: true, ..Modifiers::default() },
        };
        matches!(app.keymap.command(key), Some(Command::Menu(name)) if name.eq_ignore_ascii_case(title))
            && app.find_bar.as_ref().is_none_or(|bar| !bar.takes_alt(letter.to_ascii_lowercase()))
    };
    title.chars().position(opens_it)
}

fn flow_of_titles(pen: &Pen, width: i32) -> Flow {
    let widths = BAR.iter().map(|(title, _)| pen.button_width(title));
    Flow::new(widths, width - 2 * pen.px(4), pen.row_height() - pen.px(2), 0)
}

pub fn menu_bar_height(pen: &Pen, width: i32) -> i32 {
    flow_of_titles(pen, width).height() + 2 * pen.px(2)
}

/// Returns where each title is.
pub fn draw_menu_bar(pen: &mut Pen, app: &App, area: Rect) -> [Rect; BAR.len()] {
    let theme = pen.theme;
    let places = flow_of_titles(pen, area.width).at_left(area.inset(pen.px(4), pen.px(2)));
    pen.fill(area, theme.bar);
    pen.tell(area, Role::MenuBar, "", |_| {});
    pen.begin_group();
    let titles = std::array::from_fn(|index| {
        let title = BAR[index].0;
        let is_open = app.open_menu() == Some(index);
        let area = places[index];
        pen.button(
            area,
            title,
            Control::MenuTitle(index),
            (theme.text, if is_open { theme.hover } else { theme.bar }),
        );
        pen.amend(|node| node.set_role(Role::MenuItem));
        pen.underline(area, title, access_letter(app, title), theme.dim);
        area
    });
    pen.end_group();
    titles
}

/// `first` is the leftmost tab in view, which moves as little as keeps the active one there.
pub fn draw_tabs(pen: &mut Pen, app: &App, titles: &[String], area: Rect, first: &mut usize) {
    let workspace = &app.workspace;
    let theme = pen.theme;
    let mut row = area;
    let active = workspace.tab_of(workspace.panes.focused());
    pen.fill(area, theme.bar);
    pen.control(area, Control::TabBar);
    let new_width = pen.button_width("+") + pen.px(8);
    let padding = pen.px(44);
    let room = (row.width - new_width - padding * titles.len() as i32) / pen.cell().width;
    let titles = Vec::from_iter(titles.iter().map(String::as_str));
    let labels = abridged(&titles, fair_share(&titles, room.max(0) as usize).max(SHORTEST_NAME));
    let widths = Vec::from_iter(labels.iter().map(|label| pen.width_of(label) + padding));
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
        let area = row.cut_left(width);
        draw_tab(pen, &workspace.buffers[index], &labels[index], index, index == active, area);
        if matches!(app.overlay.as_ref().and_then(Overlay::popup), Some(Popup::Tab(pane)) if workspace.panes.of(workspace.buffers[index].id()) == Some(pane))
        {
            pen.outline(area, theme.accent);
        }
        if app.tab_drag.as_ref().is_some_and(|drag| drag.landing == Some(TabLanding::Row(index))) {
            pen.fill(
                if index < active { area.left_edge(pen.px(3)) } else { area.right_edge(pen.px(3)) },
                theme.accent,
            );
        }
    }
    pen.end_group();
    pen.button(
        row.cut_left(new_width).inset(pen.px(4), pen.px(3)),
        "+",
        Control::NewFile,
        (theme.dim, theme.bar),
    );
}

/// The most columns that any name may have, for all to fit in `room`. Short names leave more to the others.
fn fair_share(names: &[&str], mut room: usize) -> usize {
    let mut widths = Vec::from_iter(names.iter().map(|name| columns_of(name)));
    widths.sort_unstable();
    for (index, &width) in widths.iter().enumerate() {
        let share = room / (widths.len() - index);
        if width > share {
            return share;
        }
        room -= width;
    }
    usize::MAX
}

fn draw_tab(
    pen: &mut Pen,
    buffer: &Buffer,
    label: &str,
    index: usize,
    is_active: bool,
    area: Rect,
) {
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
    pen.label(row, label, ink, paper);
    let shows_modified = buffer.is_modified() && pen.hovered != Control::CloseTab(index);
    let (sign, ink) = if shows_modified {
        ("●", theme.warning)
    } else {
        ("×", if is_hovered || is_active { theme.dim } else { theme.faint })
    };
    pen.button(close, sign, Control::CloseTab(index), (ink, paper));
    pen.amend(|node| node.set_description(buffer.name()));
}
