//! What floats over the text: a menu, a picker or a question.

use crate::commands::PickerKind;
use crate::ui::panels::menus::menu_items::BAR;
use crate::ui::panels::menus::{Anchor, Menu, Popup};
use crate::ui::{Control, Dialog, Item, ItemSource, List, Overlay, Picker};
use crate::view::Rect;
use crate::view::drawing::abridging::abridged;
use crate::view::drawing::pen::{Pen, columns_of, wrapped};
use crate::workspace::Colour;
use accesskit::Role;

const PICKER_COLUMNS: i32 = 92;
/// With fewer columns, a picker's buttons would leave its field too little room.
const NARROW_PICKER: usize = 44;
const PICKER_ROWS: i32 = 14;
const MOST_WORDS: usize = 8;
const QUESTION_COLUMNS: i32 = 58;

/// `titles` are those of the menu bar.
pub fn draw(pen: &mut Pen, overlay: &Overlay, window: Rect, titles: &[Rect]) {
    match overlay {
        Overlay::Menu(menu) => {
            let beside = match menu.anchor {
                Anchor::Title(index) => titles[index],
                Anchor::Pixel((x, y), _) => Rect::new(x + 1, y, 0, 1),
                Anchor::Cursor(_) => pen.caret_area,
            };
            draw_menu(pen, menu, window, beside);
        }
        Overlay::Picker(picker) => draw_picker(pen, picker, window),
        Overlay::Dialog(dialog) => draw_dialog(pen, dialog, window),
    }
}

impl Pen<'_> {
    /// The ground of a list's row. Returns its colour.
    pub fn list_row(
        &mut self,
        row: Rect,
        control: Control,
        is_selected: bool,
        ground: Colour,
    ) -> Colour {
        let paper = match (is_selected, self.hovered == control) {
            (true, _) => self.theme.live_mark,
            (false, true) => self.theme.hover,
            (false, false) => ground,
        };
        self.round(row, paper, 4);
        let bar = row.inset(0, self.px(4)).left_edge(if is_selected { self.px(3) } else { 0 });
        self.fill(bar, self.theme.accent);
        self.control(row, control);
        paper
    }

    /// Tells of a row of a list, which has the keyboard if it is selected.
    pub fn tell_row(
        &mut self,
        row: Rect,
        role: Role,
        (name, detail, key): (&str, &str, &str),
        list: &List,
        index: usize,
    ) {
        self.tell(row, role, name, |node| {
            node.set_description([detail, key].join(" ").trim());
            node.set_selected(list.selected() == Some(index));
            node.set_position_in_set(index);
        });
        self.tell_focus(list.selected() == Some(index));
    }

    /// It is the last thing in the window, so its group is never ended.
    fn dialog(&mut self, area: Rect, role: Role, name: &str) -> Rect {
        self.control(area, Control::Panel);
        self.tell(area, role, name, |node| node.set_modal());
        self.tell_focus(true);
        self.begin_group();
        self.panel(area)
    }
}

fn draw_menu(pen: &mut Pen, menu: &Menu, window: Rect, beside: Rect) {
    let theme = pen.theme;
    let height = pen.row_height();
    let rule = pen.px(7);
    let frame = 2 * pen.px(5);
    let rules = menu.items.iter().filter(|item| item.starts_group).count() as i32 * rule;
    let top = if let Anchor::Title(_) = menu.anchor { beside.bottom() } else { 0 };
    let wanted = menu.items.len().min(if menu.anchor.popup() == Some(Popup::Words) {
        MOST_WORDS
    } else {
        usize::MAX
    });
    let rows = ((window.height - top - rules - frame) / height).min(wanted as i32).max(1);
    let columns =
        menu.items.iter().map(|item| columns_of(&item.label) + columns_of(&item.key)).max();
    let full_width = (columns.unwrap_or(0) as i32 + 9) * pen.cell().width + frame;
    let width = full_width.min(window.width);
    let total = rows * height + rules + frame;
    let y = match beside.bottom() {
        below if below + total <= window.height || top > 0 => below,
        _ => (beside.y - total).max(0),
    };
    let title = if let Anchor::Title(index) = menu.anchor { BAR[index].0 } else { "Context menu" };
    let mut inside = pen.dialog(
        Rect::new(beside.x.min(window.width - width).max(0), y, width, total),
        Role::Menu,
        title,
    );
    pen.amend(|node| node.set_size_of_set(menu.items.len()));
    pen.list_scrollbar(&mut inside, &menu.list, rows);
    for index in menu.list.visible() {
        let item = &menu.items[index];
        if item.starts_group {
            let gap = inside.cut_top(rule);
            pen.fill(gap.centre(gap.width - frame, pen.px(1)), theme.border);
        }
        let mut row = inside.cut_top(height);
        let paper = pen.list_row(
            row,
            Control::Item(index),
            menu.list.selected() == Some(index),
            theme.panel,
        );
        pen.tell_row(row, Role::MenuItem, (&item.label, "", &item.key), &menu.list, index);
        pen.amend(|node| match (item.is_enabled, item.is_checked) {
            (false, _) => node.set_disabled(),
            (_, Some(is_checked)) => {
                node.set_role(Role::MenuItemCheckBox);
                node.set_toggled(is_checked.into());
            }
            _ => {}
        });
        row = row.inset(pen.px(6), 0);
        pen.label(
            row.cut_left(2 * pen.cell().width),
            if item.is_checked == Some(true) {
                "✓"
            } else if item.is_enabled {
                ""
            } else {
                "–"
            },
            if item.is_enabled { theme.accent } else { theme.faint },
            paper,
        );
        // In a narrow window, the name matters more than the key.
        if pen.width_of(&item.label) + pen.width_of(&item.key) + 2 * pen.cell().width <= row.width {
            let ink = if item.is_enabled { theme.dim } else { theme.faint };
            pen.trail(&mut row, &item.key, ink, paper);
        }
        pen.label(row, &item.label, if item.is_enabled { theme.text } else { theme.faint }, paper);
    }
}

pub fn draw_picker(pen: &mut Pen, picker: &Picker, window: Rect) {
    let theme = pen.theme;
    let height = pen.row_height();
    let gap = pen.px(5);
    let cell = pen.cell();
    let (title, hint, accept) = match picker.kind {
        PickerKind::CommandLine => {
            ("Command", "Tab completes, Up recalls, `help` lists them all", None)
        }
        PickerKind::Palette => ("Do", "A word or two, such as trim, diff or theme", None),
        PickerKind::Open => ("Open", "Path", Some("Open")),
        PickerKind::SaveAs => ("Save as", "Path", Some("Save")),
        PickerKind::Recent => ("Recent", "A few letters of a name", None),
        PickerKind::Files => ("Go to file", "A few letters of a name, and perhaps :LINE", None),
        PickerKind::Language => ("Language", "A few letters of its name", None),
        _ if let ItemSource::Argument(it) = &picker.source => (&*it.title, &*it.hint, Some("OK")),
        PickerKind::Argument | PickerKind::FileArgument | PickerKind::FolderArgument => {
            ("", "", None)
        }
        PickerKind::Encoding => ("Read as", "The line that looks right", None),
        PickerKind::Unsaved => ("Unsaved work", "Enter opens or drops the one selected", None),
    };
    let mut room = window.inset(pen.px(12), pen.px(12));
    room.cut_top((2 * height).min(room.height / 8));
    let field_height = height + pen.px(4);
    let columns = (PICKER_COLUMNS.min(room.width / cell.width) - 4).max(0) as usize;
    let (note, note_ink) = picker
        .complaint
        .as_deref()
        .map_or((picker.excuse(), theme.dim), |it| (Some(it), theme.error));
    let note_rows = note.map(|note| wrapped(note, columns)).unwrap_or_default();
    let note_height = note_rows.len() as i32 * height;
    let most_rows =
        ((room.height - field_height - note_height - 3 * gap) / height).clamp(1, PICKER_ROWS);
    let list_height = match picker.list.visible().len() as i32 {
        0 => 0,
        rows => rows * height + gap,
    };
    // In a narrow window, the buttons go below the field.
    let labels = Vec::from_iter(accept.into_iter().flat_map(|accept| [accept, "Cancel"]));
    let flow = pen.flow_of_raised(&labels, room.width - 2 * gap, field_height);
    let has_row_of_buttons = accept.is_some() && columns < NARROW_PICKER;
    let buttons_height = if has_row_of_buttons { flow.height() + gap } else { 0 };
    let panel = room.top_edge(field_height + buttons_height + note_height + list_height + 2 * gap);
    let mut inside = pen.dialog(
        panel.centre(PICKER_COLUMNS * cell.width, panel.height),
        Role::Dialog,
        if picker.kind == PickerKind::Palette { "Command palette" } else { title },
    );

    let mut head = inside.cut_top(field_height + buttons_height);
    let mut row = head.cut_top(if has_row_of_buttons {
        field_height.min(head.height / 2)
    } else {
        field_height
    });
    if let Some(accept) = accept {
        head.cut_top(gap.min(head.height / 4));
        let buttons = flow.at_right(if has_row_of_buttons { head } else { row });
        pen.raised_button(buttons[1], "Cancel", Control::Dismiss, false);
        pen.raised_button(buttons[0], accept, Control::Accept, true);
        if !has_row_of_buttons {
            row.width = buttons[0].x - pen.px(6) - row.x;
        }
    }
    row.cut_left(pen.px(8));
    if pen.width_of(title) < row.width / 2 {
        pen.lead(&mut row, title, theme.dim, theme.panel);
    }
    pen.field(row, &picker.field, (title, hint), true, Control::PickerField);

    pen.announce(inside, note.unwrap_or_default());
    for row in note_rows {
        pen.label(inside.cut_top(height).inset(pen.px(8), 0), row, note_ink, theme.panel);
    }
    inside.cut_top(gap);
    pen.list_scrollbar(&mut inside, &picker.list, most_rows);
    pen.tell(inside, Role::ListBox, "", |node| node.set_size_of_set(picker.items.len()));
    pen.begin_group();
    let visible = &picker.items[picker.list.visible()];
    let widest = |part: fn(&Item) -> &String| {
        visible.iter().map(|item| pen.width_of(part(item))).max().unwrap_or(0)
    };
    // Labels get all that the other two columns leave, and at least half. In a narrow list they come first.
    let has_keys = columns >= NARROW_PICKER;
    let row_width = inside.width - 2 * pen.px(8);
    let shared = row_width - widest(|it| &it.key) - 4 * cell.width;
    let room_for_labels =
        if has_keys { (shared - widest(|it| &it.detail)).max(shared / 2) } else { row_width };
    let label_width = widest(|it| &it.label).min(room_for_labels);
    let labels = Vec::from_iter(visible.iter().map(|item| &*item.label));
    let labels = abridged(&labels, (label_width / cell.width).max(0) as usize);
    let has_folders = matches!(picker.kind, PickerKind::Files | PickerKind::Recent);
    for (index, label) in picker.list.visible().zip(labels) {
        let item = &picker.items[index];
        let mut row = inside.cut_top(height);
        let paper = pen.list_row(
            row,
            Control::Item(index),
            picker.list.selected() == Some(index),
            theme.panel,
        );
        pen.tell_row(
            row,
            Role::ListBoxOption,
            (&item.label, &item.detail, &item.key),
            &picker.list,
            index,
        );
        row = row.inset(pen.px(8), 0);
        if has_keys {
            pen.trail(&mut row, &item.key, theme.accent, paper);
        }
        pen.label(
            row.cut_left(label_width),
            &label,
            if item.label.ends_with('/') { theme.function } else { theme.text },
            paper,
        );
        row.cut_left(2 * cell.width);
        (if has_folders { Pen::label_end } else { Pen::label })(
            pen,
            row,
            &item.detail,
            theme.dim,
            paper,
        );
    }
}

fn draw_dialog(pen: &mut Pen, dialog: &Dialog, window: Rect) {
    let Dialog { question, buttons: list } = dialog;
    let letters = dialog.letters();
    let theme = pen.theme;
    let cell = pen.cell();
    let margin = pen.px(20).min(window.width / 16).min(window.height / 16);
    let width = (QUESTION_COLUMNS * cell.width + 2 * margin).min(window.width);
    let columns = ((width - 2 * margin) / cell.width).max(0) as usize;
    let paragraphs = [
        (wrapped(&question.title, columns), theme.text),
        (question.detail.lines().flat_map(|line| wrapped(line, columns)).collect(), theme.dim),
    ];
    let rows = paragraphs.iter().map(|(rows, _)| rows.len() as i32).sum::<i32>();
    let labels = Vec::from_iter(question.choices.iter().map(|(label, _)| *label));
    let flow = pen.flow_of_raised(&labels, width - 2 * margin, pen.row_height() + pen.px(4));
    let buttons_height = flow.height();
    let panel = window.centre(width, rows * cell.height + buttons_height + 3 * margin + pen.px(6));
    pen.dialog(panel, Role::AlertDialog, &question.title);
    pen.amend(|node| node.set_description(&*question.detail));
    let mut inside = panel.inset(margin, margin);
    let buttons = flow.at_right(inside.cut_bottom(buttons_height));
    for (rows, ink) in paragraphs {
        rows.into_iter()
            .for_each(|row| pen.label(inside.cut_top(cell.height), row, ink, theme.panel));
        inside.cut_top(pen.px(6));
    }
    for (index, (label, button)) in labels.into_iter().zip(buttons).enumerate().rev() {
        let is_default = list.selected() == Some(index);
        pen.raised_button(button, label, Control::Item(index), is_default);
        pen.underline(
            button,
            label,
            letters[index].map(|(at, _)| at),
            if is_default { theme.background } else { theme.dim },
        );
        pen.tell_focus(is_default);
    }
}
