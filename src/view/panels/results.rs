//! The list of a folder's matches, above the find bar.

use crate::ui::{App, Control, FindControl, ResultList};
use crate::view::Rect;
use crate::view::drawing::pen::{Pen, columns_of};
use crate::workspace::project::folder_search::Hit;
use accesskit::Role;
use bstr::ByteSlice;

const MOST_ROWS: usize = 10;
/// How many bytes of a line are shown before its match, and how many after its start.
const BEFORE: usize = 32;
const AFTER: usize = 400;

/// It leaves at least half of `room` to the text.
pub fn height(pen: &Pen, results: &ResultList, room: Rect) -> i32 {
    let rows = (results.list.len().min(MOST_ROWS) as i32)
        .min((room.height / 2 / pen.row_height() - 1).max(1));
    (rows + 1) * pen.row_height() + pen.px(4)
}

pub fn draw(pen: &mut Pen, app: &App, results: &ResultList, area: Rect) {
    let theme = pen.theme;
    let height = pen.row_height();
    let list = &results.list;
    pen.fill(area, theme.bar);
    pen.fill(area.top_edge(pen.px(1)), theme.border);
    pen.control(area, Control::Panel);
    let mut inside = area.inset(pen.px(10), pen.px(2));
    let mut heading = inside.cut_top(height).inset(pen.px(6), 0);
    let found = results.results(&app.workspace);
    let summary = found.map_or("Enter searches".into(), |it| it.summary());
    pen.announce(heading, if found.is_some_and(|it| it.is_running()) { "" } else { &summary });
    pen.lead(&mut heading, &summary, theme.text, theme.bar);
    let has_keyboard = app.find_bar.as_ref().is_some_and(|bar| bar.focus.is_some());
    let next = format!("Next: {}", app.keymap.label("next-result"));
    pen.trail(
        &mut heading,
        if has_keyboard || list.len() == 0 { "" } else { &next },
        theme.dim,
        theme.bar,
    );
    pen.label_end(heading, &format!("under {}", results.root.display()), theme.dim, theme.bar);

    // The panel grows with the list, perhaps behind a question, when the list is not told its height.
    let rows = inside.height / height;
    let room = if list.len() <= rows as usize { MOST_ROWS as i32 } else { rows };
    pen.list_scrollbar(&mut inside, list, room);
    pen.tell(inside, Role::ListBox, "Results", |node| node.set_size_of_set(list.len()));
    pen.begin_group();
    let hits = found.and_then(|it| it.hits.get(list.visible())).unwrap_or_default();
    let place = |hit: &Hit| format!("{}:{}", hit.path.display(), hit.line);
    let widest = hits.iter().map(|hit| columns_of(&place(hit))).max().unwrap_or(0);
    for (index, hit) in list.visible().zip(hits) {
        let mut row = inside.cut_top(height);
        // Without the keyboard, the selected row must not look as if Down would move it.
        let control = Control::Find(FindControl::Result(index));
        let is_selected = list.selected() == Some(index);
        let paper = pen.list_row(
            row,
            control,
            is_selected && has_keyboard,
            if is_selected { theme.panel } else { theme.bar },
        );
        let [before, matched, after] = excerpt(hit);
        pen.tell_row(
            row,
            Role::ListBoxOption,
            (&place(hit), &[&*before, &matched, &after].concat(), ""),
            list,
            index,
        );
        row = row.inset(pen.px(6), 0);
        let width = (widest as i32 * pen.cell().width).min(row.width * 2 / 5);
        pen.label_end(row.cut_left(width), &place(hit), theme.dim, paper);
        row.cut_left(2 * pen.cell().width);
        pen.label(row.cut_left(pen.width_of(&before)), &before, theme.text, paper);
        let marked = row.cut_left(pen.width_of(&matched));
        pen.fill(marked.inset(0, pen.px(3)), theme.current_found);
        pen.label(marked, &matched, theme.text, theme.current_found);
        pen.label(row, &after, theme.text, paper);
    }
    pen.end_group();
}

/// What comes before a match in its line, the match, and what comes after.
fn excerpt(Hit { text, bytes, .. }: &Hit) -> [String; 3] {
    let [start, end] =
        [bytes.start, bytes.end.min(bytes.start + AFTER)].map(|it| it.min(text.len()));
    let before = text[..start].trim_ascii_start();
    let kept = before.char_indices().rev().take(BEFORE).last().map_or(0, |(index, ..)| index);
    let parts = [&before[kept..], &text[start..end], &text[end..text.len().min(start + AFTER)]];
    let [before, matched, after] = parts.map(|part| part.to_str_lossy().replace('\t', " "));
    [if kept > 0 { format!("…{before}") } else { before }, matched, after]
}
