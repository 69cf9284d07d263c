//! Dividing the window among the panes: their titles and the dividers between them.

use super::drawing::abridging::abridged;
use super::drawing::grid::Grid;
use super::drawing::pen::{MouseTarget, Pen};
use super::drawing::slider::{Slider, Slides};
use super::{Rect, text_area};
use crate::ui::{App, Control, TabLanding};
use crate::workspace::{Axis, PaneId, Split};

/// Adds each pane's grid to `grids`. `titles` are those of the tabs.
pub fn draw(
    pen: &mut Pen,
    app: &App,
    titles: &[String],
    split: &Split,
    mut area: Rect,
    grids: &mut Vec<Grid>,
) {
    let (axis, share, halves) = match split {
        Split::Two { axis, share, halves } => (*axis, *share, halves),
        Split::One(pane) => {
            let frame = area;
            if let Split::Two { .. } = app.workspace.panes.split() {
                draw_title(
                    pen,
                    app,
                    *pane,
                    &titles[app.workspace.tab_of(*pane)],
                    area.cut_top(pen.row_height()),
                );
            }
            grids.push(text_area::draw(pen, app, *pane, frame, area));
            if app
                .tab_drag
                .as_ref()
                .is_some_and(|drag| drag.landing == Some(TabLanding::Pane(*pane)))
            {
                (0..pen.px(2))
                    .for_each(|depth| pen.outline(frame.inset(depth, depth), pen.theme.accent));
            }
            return;
        }
    };
    let is_level = axis == Axis::SideBySide;
    let (start, travel) = if is_level { (area.x, area.width) } else { (area.y, area.height) };
    // Neither half can be dragged out of sight.
    let least = (3 * pen.row_height()).min(travel / 2);
    let len = ((travel as f32 * share).round() as i32).clamp(least, travel - least);
    let first = if is_level { area.cut_left(len) } else { area.cut_top(len) };
    let line = if is_level { area.cut_left(pen.px(1)) } else { area.cut_top(pen.px(1)) };
    draw(pen, app, titles, &halves[0], first, grids);
    draw(pen, app, titles, &halves[1], area, grids);

    let reach = pen.px(3);
    let handle = if is_level { line.inset(-reach, 0) } else { line.inset(0, -reach) };
    let is_hovered = pen.pointer.is_some_and(|pixel| handle.contains(pixel));
    pen.fill(line, if is_hovered { pen.theme.accent } else { pen.theme.border });
    let slides = Slides::Divider(halves[1].panes()[0], axis);
    let slider = Slider {
        slides,
        start: start - reach,
        travel,
        thumb_start: start + len - reach,
        thumb_len: 2 * reach + pen.px(1),
    };
    pen.targets.push((handle, MouseTarget::Slider(slider)));
}

fn draw_title(pen: &mut Pen, app: &App, pane: PaneId, title: &str, area: Rect) {
    let theme = pen.theme;
    let buffer = app.workspace.buffer(pane);
    let mut row = area;
    let (ink, paper) = if pane == app.workspace.panes.focused() {
        (theme.text, theme.live_mark)
    } else {
        (theme.dim, theme.bar)
    };
    pen.scene.begin_layer();
    pen.fill(area, paper);
    pen.fill(
        area.left_edge(pen.px(3)),
        if pane == app.workspace.panes.focused() { theme.accent } else { paper },
    );
    pen.control(area, Control::PaneTitle);
    pen.button(
        row.cut_right(pen.px(30)).centre(pen.px(18), pen.px(18)),
        "×",
        Control::ClosePane(pane),
        (ink, paper),
    );
    row.cut_left(pen.px(14));
    let room = (row.width / pen.cell().width - 3).max(0) as usize;
    pen.lead(&mut row, &abridged(&[title], room).concat(), ink, paper);
    pen.label(row, if buffer.is_modified() { "●" } else { "" }, theme.warning, paper);
}
