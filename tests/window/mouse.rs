//! Every gesture of the mouse.

use crate::desk::{ACCENT, BACKGROUND, Desk, HELD_MARK, LEFT, LIVE_MARK, MIDDLE, PANEL, RIGHT};
use crate::support::wait_until;
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{ConnectionExt, WindowClass};

const GRID: &str = "abcdef\nghijkl\nmnopqr\n";
const WHEEL_UP: u8 = 4;
const WHEEL_DOWN: u8 = 5;

fn numbered(count: usize) -> String {
    (1..=count).map(|line| format!("{line:05}\n")).collect()
}

#[test]
fn the_left_button_places_the_cursor_and_marks_text_a_word_or_a_line() {
    let desk = Desk::with("one two three\nfour five\n");
    let app = desk.open();
    assert_eq!(app.drag(LEFT, app.cell(1, 9), app.cell(2, 3)).copied(), "three\nfo");
    assert_eq!(
        [app.paper(1, 8), app.paper(1, 9), app.paper(2, 2), app.paper(2, 3)],
        [BACKGROUND, LIVE_MARK, LIVE_MARK, BACKGROUND]
    );
    let word = app.cell(1, 6);
    assert_eq!(app.click(LEFT, word).click(LEFT, word).copied(), "two");
    let line = app.cell(2, 7);
    assert_eq!(
        app.click(LEFT, line).click(LEFT, line).click(LEFT, line).write("X").saved(),
        "one two three\nX\n"
    );
    assert_eq!(app.click(LEFT, app.cell(1, 4)).write("!").title(), "*file.txt - remins");
    assert_eq!(app.saved(), "one! two three\nX\n");
}

#[test]
fn the_gutter_marks_lines_and_shift_extends_a_mark_in_its_shape() {
    let desk = Desk::with("a\nb\nc\nd\n");
    let app = desk.open();
    app.click(LEFT, app.cell(3, -1)).holding("Shift", |app| app.click(LEFT, app.cell(1, -1)));
    assert_eq!(app.copied(), "a\nb\nc\n");
    assert_eq!(app.drag(LEFT, app.cell(4, -1), app.cell(3, -1)).copied(), "c\nd\n");
    app.drag(RIGHT, app.cell(1, 1), app.cell(2, 2))
        .holding("Shift", |app| app.click(LEFT, app.cell(3, 9)));
    assert_eq!(
        [app.paper(3, 8), app.paper(3, 9), app.paper(4, 1)],
        [LIVE_MARK, BACKGROUND, BACKGROUND]
    );
}

#[test]
fn a_block_is_marked_by_the_right_button_or_with_ctrl_or_alt() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    assert_eq!(app.drag(RIGHT, app.cell(1, 2), app.cell(2, 4)).copied(), "bc\nhi\n");
    assert_eq!(
        app.holding("Ctrl", |app| app.drag(LEFT, app.cell(3, 7), app.cell(2, 5))).copied(),
        "kl\nqr\n"
    );
    assert_eq!(
        app.holding("Alt", |app| app.drag(LEFT, app.cell(1, 1), app.cell(3, 2))).copied(),
        "a\ng\nm\n"
    );
    assert_eq!(
        app.drag(RIGHT, app.cell(1, 9), app.cell(3, 9)).write("|").saved(),
        "abcdef  |\nghijkl  |\nmnopqr  |\n"
    );
}

#[test]
fn the_menu_alone_cuts_pastes_undoes_and_redoes_each_shape() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    app.drag(RIGHT, app.cell(1, 2), app.cell(2, 4))
        .menu(app.cell(1, 3), "Cut")
        .menu(app.cell(2, 9), "Paste");
    assert_eq!(app.saved(), "adef\ngjkl    bc\nmnopqr  hi\n");
    assert_eq!(app.paper(3, 10), HELD_MARK);
    assert_eq!(app.menu(app.cell(5, 5), "Undo").menu(app.cell(5, 9), "Undo").saved(), GRID);
    assert_eq!(app.menu(app.cell(5, 5), "Redo").saved(), "adef\ngjkl\nmnopqr\n");

    app.click(LEFT, app.cell(1, -1)).menu(app.cell(1, 2), "Cut").menu(app.cell(2, 3), "Paste");
    assert_eq!(app.saved(), "gjkl\nadef\nmnopqr\n");
    app.drag(LEFT, app.cell(3, 1), app.cell(3, 3)).menu(app.cell(3, 1), "Copy");
    assert_eq!(
        app.drag(LEFT, app.cell(1, 2), app.cell(1, 5)).menu(app.cell(1, 3), "Paste").saved(),
        "gmn\nadef\nmnopqr\n"
    );
    assert_eq!(
        app.menu(app.cell(2, 3), "Paste as lines").menu(app.cell(3, 7), "Paste as block").saved(),
        "gmn\nmn\nadef  mn\nmnopqr\n"
    );
    assert_eq!(
        app.drag(LEFT, app.cell(1, -1), app.cell(3, -1)).menu(app.cell(2, 1), "Delete").saved(),
        "mnopqr\n"
    );
}

#[test]
fn dragging_a_mark_moves_it_with_ctrl_copies_it_and_esc_cancels() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    app.drag(RIGHT, app.cell(1, 1), app.cell(2, 3))
        .point(app.cell(1, 1))
        .button(LEFT, true)
        .point(app.cell(1, 6));
    assert!(app.pixels(2, 7, 1).contains(&ACCENT), "the landing is outlined");
    assert_eq!(app.press("Esc").button(LEFT, false).saved(), GRID);
    assert_eq!(app.drag(LEFT, app.cell(1, 1), app.cell(1, 4)).saved(), "cdeabf\nijkghl\nmnopqr\n");
    assert_eq!(app.press("Ctrl+z").saved(), GRID);

    assert_eq!(
        app.click(LEFT, app.cell(1, -1)).drag(LEFT, app.cell(1, 3), app.cell(3, 3)).saved(),
        "ghijkl\nmnopqr\nabcdef\n"
    );
    app.drag(LEFT, app.cell(1, 1), app.cell(1, 3))
        .holding("Ctrl", |app| app.drag(LEFT, app.cell(1, 2), app.cell(2, 4)));
    assert_eq!(app.saved(), "ghijkl\nmnoghpqr\nabcdef\n");
}

#[test]
fn a_dragged_block_is_drawn_where_it_will_land_and_ctrl_shows_the_copy_at_once() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    let first_cells = app.drag(RIGHT, app.cell(1, 1), app.cell(2, 3)).pixels(3, 1, 2);
    app.point(app.cell(1, 2)).button(LEFT, true).point(app.cell(2, 11));
    assert_eq!([app.paper(1, 1), app.paper(3, 9)], [BACKGROUND; 2]);
    assert!(app.pixels(3, 10, 1).contains(&LIVE_MARK) && app.pixels(3, 1, 2) == first_cells);
    let moved = app.pixels(1, 1, 6);
    app.holding("Ctrl", |app| {
        assert!(app.pixels(1, 1, 6) != moved, "the original is back");
        app
    });
    assert!(app.pixels(1, 1, 6) == moved);
    assert_eq!(app.button(LEFT, false).saved(), "cdef\nijkl     ab\nmnopqr   gh\n");
}

#[test]
fn a_mark_that_is_released_over_the_tabs_the_desktop_or_another_window_stays() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    let other = desk.display.connect();
    let cover = other.generate_id().unwrap();
    let root = desk.display.root;
    let class = WindowClass::INPUT_OUTPUT;
    other
        .create_window(0, cover, root, 400, 300, 200, 200, 0, class, 0, &Default::default())
        .unwrap();
    other.map_window(cover).unwrap().check().unwrap();
    app.drag(RIGHT, app.cell(1, 1), app.cell(2, 3));
    for pixel in [(30, 42), (1000, 200), (500, 400)] {
        app.drag(LEFT, app.cell(1, 1), pixel).point(app.cell(1, 1));
        assert_eq!(app.title(), "file.txt - remins", "{pixel:?}");
    }
}

#[test]
fn the_middle_button_pastes_primary_at_the_pointer() {
    let desk = Desk::with(GRID);
    let app = desk.open();
    assert_eq!(
        app.drag(LEFT, app.cell(1, 1), app.cell(1, 3)).click(MIDDLE, app.cell(2, 3)).saved(),
        "abcdef\nghabijkl\nmnopqr\n"
    );
    let _xclip = desk.copy("primary", "XY");
    assert_eq!(app.click(MIDDLE, app.cell(3, 2)).saved(), "abcdef\nghabijkl\nmXYnopqr\n");
}

#[test]
fn the_wheel_and_the_scrollbar_scroll() {
    let desk = Desk::with(numbered(1000));
    let app = desk.open();
    let top_line =
        || app.click(LEFT, app.cell(1, -1)).copied().to_string().trim().parse::<i32>().unwrap();
    let middle = app.cell(9, 9);
    let (width, height) = app.size();
    app.click(WHEEL_DOWN, middle)
        .click(WHEEL_DOWN, middle)
        .click(WHEEL_DOWN, middle)
        .click(WHEEL_UP, middle);
    assert_eq!(top_line(), 7);
    app.drag(LEFT, (width - 6, app.cell(1, 1).1), (width - 6, height / 2));
    assert!((400..560).contains(&top_line()));
    app.drag(LEFT, (width - 6, height / 2), (width - 6, height + 50));
    assert_eq!(top_line(), 1002 - app.grid().rows);
}

#[test]
fn a_drag_held_past_the_edge_scrolls() {
    let desk = Desk::with(numbered(200));
    let app = desk.open();
    app.point(app.cell(1, 1)).button(LEFT, true).point((app.cell(1, 1).0, app.size().1 + 200));
    wait_until("the mark to reach the end", || {
        app.settle();
        desk.paste("primary") == numbered(200)
    });
}

#[test]
fn the_highlight_stays_under_the_pointer_far_to_the_right_at_any_zoom() {
    let line: String =
        (0..200).map(|column| if (150..160).contains(&column) { '1' } else { '0' }).collect();
    let desk = Desk::with(format!("{line}\n").repeat(3));
    let app = desk.open();
    let mut widths = Vec::new();
    for zoom in [WHEEL_UP, WHEEL_UP, WHEEL_DOWN] {
        let middle = app.cell(2, 2);
        app.holding("Ctrl", |app| app.click(zoom, middle).click(zoom, middle)).press("Home");
        app.holding("Shift", |app| (0..17).fold(app, |app, _| app.click(WHEEL_DOWN, middle)));
        let first = 151 - (17 * 8).min(201 - app.grid().columns);
        assert_eq!(
            app.drag(RIGHT, app.cell(1, first), app.cell(2, first + 10)).copied(),
            "1111111111\n".repeat(2)
        );
        assert_eq!(
            [-1, 0, 9, 10].map(|offset| app.paper(1, first + offset)),
            [BACKGROUND, LIVE_MARK, LIVE_MARK, BACKGROUND]
        );
        widths.push(app.grid().width);
    }
    assert!(widths[0] < widths[1] && widths[2] < widths[1], "{widths:?}");
}

#[test]
fn menus_and_tabs_work_by_mouse() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    let [(left, top), _] = app.click(LEFT, (20, 12)).extent_of(PANEL).expect("the File menu");
    assert_eq!(app.click(LEFT, (left + 40, top + 14)).title(), "Untitled - remins");
    assert_eq!(app.click(LEFT, (30, 42)).title(), "file.txt - remins");
    assert_eq!(app.click(LEFT, (93, 42)).title(), "Untitled - remins", "the close button");
}
