//! Panes, by the mouse.

use crate::desk::{ACCENT, App, Desk, LEFT, LIVE_MARK, MIDDLE, RIGHT};
use crate::support::{FILE, wait_until};

const WHEEL_DOWN: u8 = 5;

/// `file.txt` on the left, with the keyboard, and `other.txt` on the right. Also returns how far
/// right a cell of the second pane is from the same cell of the first.
fn side_by_side<'a>(desk: &'a Desk, other: &str) -> (App<'a>, i32) {
    desk.files.write("other.txt", other);
    let app = desk.open();
    let right = app.command("pane right").command("edit other.txt").grid().left;
    let distance = right - app.command("pane next").grid().left;
    (app, distance)
}

#[test]
fn a_mark_of_any_shape_is_moved_or_copied_to_another_pane() {
    let cases = [
        ("mark block 1:2 2:3", None, "ad\neh\n", "1bc2\n3fg4\n"),
        ("mark block 1:2 2:3", Some("Ctrl"), "abcd\nefgh\n", "1bc2\n3fg4\n"),
        ("mark lines 1 1", None, "efgh\n", "abcd\n12\n34\n"),
        ("mark text 1:2 1:3", None, "ad\nefgh\n", "1bc2\n34\n"),
    ];
    for (mark, key, left, right) in cases {
        let desk = Desk::with("abcd\nefgh\n");
        let (app, distance) = side_by_side(&desk, "12\n34\n");
        let (x, y) = app.command(mark).cell(1, 2);
        match key {
            Some(key) => app.holding(key, |app| app.drag(LEFT, (x, y), (x + distance, y))),
            None => app.drag(LEFT, (x, y), (x + distance, y)),
        };
        app.await_title("*other.txt").command("save-all").await_title("other.txt");
        assert_eq!([desk.files.read(FILE), desk.files.read("other.txt")], [left, right], "{mark}");
    }
}

#[test]
fn a_mark_that_rests_on_the_edge_of_another_pane_scrolls_it() {
    let desk = Desk::with("ab\n");
    let (app, distance) = side_by_side(&desk, &format!("{}{}\n", "\n".repeat(80), "█".repeat(9)));
    let rows = app.grid().rows;
    let (x, y) = app.command("mark text 1:1 1:2").cell(1, 1);
    let before = app.screenshot();
    app.point((x, y)).button(LEFT, true).point((x + distance, app.cell(rows, 1).1));
    let inked =
        |pixels: Vec<u32>| pixels.iter().filter(|&&pixel| pixel & 0xff_ffff > 0xc0_0000).count();
    let least = inked(before) + 1000;
    wait_until("the last line to come into view", || inked(app.screenshot()) > least);
    app.button(LEFT, false).await_title("*other.txt").press("Ctrl+s").await_title("other.txt");
    assert!(desk.files.read("other.txt").starts_with("\n".repeat(79).as_bytes()));
}

#[test]
fn the_wheel_scrolls_the_pane_under_it_and_a_click_focuses_it() {
    let desk = Desk::with("a\n");
    let (app, distance) =
        side_by_side(&desk, &(1..99).map(|line| format!("{line}\n")).collect::<String>());
    let (x, y) = app.cell(1, 1);
    app.click(WHEEL_DOWN, (x + distance, y));
    assert!(app.title().starts_with(FILE) && app.extent_of(LIVE_MARK).unwrap()[1].0 < distance);
    app.click(LEFT, (x + distance, y));
    assert!(app.extent_of(LIVE_MARK).unwrap()[0].0 >= distance, "the title is lit");
    assert_eq!(app.copied(), "4\n");
}

#[test]
fn a_divider_drags() {
    let desk = Desk::with("a\n");
    let (app, _) = side_by_side(&desk, "");
    let grid = app.grid();
    let (width, height) = app.size();
    app.drag(LEFT, (width / 2, height / 2), (width / 2 - 10 * grid.width, height / 2));
    assert_eq!(app.grid().columns, grid.columns - 10);
}

#[test]
fn with_wrapping_a_blocks_outline_covers_the_lines_that_it_will_land_on() {
    let desk = Desk::with(format!("ab\ncd\n{}\nlast\n", "word ".repeat(30)));
    let app = desk.open();
    app.command("set wrap on").drag(RIGHT, app.cell(1, 1), app.cell(2, 3));
    app.point(app.cell(1, 1)).button(LEFT, true).point(app.cell(3, 2));
    let is_outlined = |row| app.pixels(row, 2, 2).contains(&ACCENT);
    assert_eq!([3, 4, 5].map(is_outlined), [true, false, true]);
    app.button(LEFT, false);
}

#[test]
fn a_middle_click_past_the_end_of_a_line_pastes_a_block_at_the_pointer() {
    let desk = Desk::with("ab\ncd\n");
    let app = desk.open();
    app.drag(RIGHT, app.cell(1, 1), app.cell(2, 2)).click(MIDDLE, app.cell(1, 6));
    assert_eq!(app.saved(), "ab   a\ncd   c\n");
}

#[test]
fn the_outline_follows_the_wheel_and_a_pane_too_narrow_is_not_split() {
    let desk = Desk::with("ab\n");
    let (app, distance) = side_by_side(&desk, &"\n".repeat(99));
    let (x, y) = app.command("mark block 1:1 1:2").cell(1, 1);
    let target = (x + distance, app.cell(9, 1).1);
    let outline = || app.display().image(app.window, (target.0, target.1 - 20), (9, 40));
    app.point((x, y)).button(LEFT, true).point(target).settle();
    let before = outline();
    app.click(WHEEL_DOWN, target).settle();
    assert!(before.contains(&ACCENT) && outline() == before);
    app.button(LEFT, false);
    (0..6).for_each(|_| app.command("pane right").settle());
    assert!(app.await_error().grid().columns > 1);
}
