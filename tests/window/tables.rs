//! Tables, by the mouse alone.
//!
//! Every column here is three cells wide, with one of padding on either side.

use crate::desk::{App, Desk, LEFT, RIGHT};

const TABLE: &str = "a,b,c\n1,x,\"p\"\n2,y,q\n";

fn table(desk: &Desk) -> App<'_> {
    let app = desk.open();
    app.command("set table on");
    app
}

/// The middle of a field.
fn field(app: &App, row: i32, column: i32) -> (i32, i32) {
    app.cell(row, 5 * column - 2)
}

#[test]
fn a_click_on_a_header_marks_its_column_and_other_programs_get_cells() {
    let desk = Desk::with(TABLE);
    let app = table(&desk);
    app.click(LEFT, field(&app, 1, 2));
    assert_eq!(app.copied(), "b\nx\ny\n");
    app.holding("Shift", |app| app.click(LEFT, field(app, 1, 3)));
    assert_eq!(app.copied(), "b\tc\nx\tp\ny\tq\n");
}

#[test]
fn a_marked_column_is_dragged_to_another_place() {
    let desk = Desk::with(TABLE);
    let app = table(&desk);
    app.click(LEFT, field(&app, 1, 3)).press("Shift").drag(LEFT, field(&app, 2, 3), app.cell(2, 1));
    assert_eq!(app.saved(), "c,a,b\n\"p\",1,x\nq,2,y\n");
}

#[test]
fn a_right_drag_marks_fields_which_the_menu_cuts_and_pastes() {
    let desk = Desk::with(TABLE);
    let app = table(&desk);
    app.drag(RIGHT, field(&app, 2, 2), field(&app, 3, 2)).menu(field(&app, 2, 2), "Cut");
    assert_eq!(app.menu(field(&app, 2, 3), "Paste").saved(), "a,b,c\n1,,x\n2,,y\n");
}

#[test]
fn the_menu_of_a_header_sorts_by_its_column() {
    let desk = Desk::with(TABLE);
    let app = table(&desk);
    app.click(RIGHT, field(&app, 1, 2)).write("ss").press("Enter");
    assert_eq!(app.saved(), "a,b,c\n2,y,q\n1,x,\"p\"\n");
}

#[test]
fn a_column_is_widened_by_its_edge() {
    let desk = Desk::with(TABLE);
    let app = table(&desk);
    let width = app.cell(1, 2).0 - app.cell(1, 1).0;
    let (x, y) = app.cell(1, 1);
    let edge = app.grid().left + 5 * width;
    app.drag(LEFT, (edge, y), (edge + 10 * width, y))
        .click(LEFT, (x + 16 * width, app.cell(2, 1).1));
    assert_eq!(app.write("!").saved(), "a,b,c\n1,!x,\"p\"\n2,y,q\n");
}
