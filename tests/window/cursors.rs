//! Several cursors, by the mouse and with other programs.

use crate::desk::{Desk, LEFT, LIVE_MARK, RIGHT};

#[test]
fn ctrl_and_a_click_add_a_cursor_or_remove_it_and_a_plain_click_leaves_one() {
    let desk = Desk::with("abc\ndef\nghi\n");
    let app = desk.open();
    app.click(LEFT, app.cell(1, 2));
    for (row, column) in [(2, 3), (3, 1), (2, 3)] {
        app.holding("Ctrl", |app| app.click(LEFT, app.cell(row, column)));
    }
    assert_eq!(app.write("X").saved(), "aXbc\ndef\nXghi\n");
    assert_eq!(app.click(LEFT, app.cell(2, 1)).write("Y").saved(), "aXbc\nYdef\nXghi\n");
}

#[test]
fn a_block_that_is_dragged_down_unequal_lines_gives_each_a_cursor_at_its_end() {
    let desk = Desk::with("a\nbcd\n\nef\n");
    let app = desk.open();
    app.drag(RIGHT, app.cell(1, 1), app.cell(4, 1)).press("End").write("x");
    assert_eq!(app.saved(), "ax\nbcdx\nx\nefx\n");
}

#[test]
fn other_programs_get_the_pieces_as_lines_and_give_a_line_to_each_cursor() {
    let desk = Desk::with("a one\nb one\n");
    let app = desk.open();
    app.command("select-matches /one/");
    assert_eq!([app.paper(1, 4), app.paper(2, 4)], [LIVE_MARK; 2]);
    assert_eq!(app.copied(), "one\none");
    let two_lines = desk.copy("clipboard", "1\r\n2\r\n");
    assert_eq!(app.press("Ctrl+v").await_title("*file.txt").saved(), "a 1\nb 2\n");
    drop(two_lines);
    let _three_lines = desk.copy("clipboard", "x\ny\nz");
    assert_eq!(app.press("Ctrl+v").await_title("*file.txt").saved(), "a 1x\ny\nz\nb 2x\ny\nz\n");
}
