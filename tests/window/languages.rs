//! Text that goes from right to left, letters that join, and emoji.

use crate::desk::{App, BACKGROUND, CURSOR, Desk, LEFT, LIVE_MARK, RIGHT};
use crate::glyphs::{inked, is_glyph};
use crate::support::{REMINS, wait_until};
use std::collections::HashSet;

/// Waits until there is a glyph in each of these cells, by row and column.
fn await_glyphs(app: &App, cells: &[(i32, i32)]) {
    wait_until("the glyphs", || cells.iter().all(|&(row, column)| is_glyph(app, row, column)));
}

#[test]
fn hebrew_is_drawn_from_the_right_and_the_mouse_and_the_cursor_agree() {
    let desk = Desk::with("\nab אבג cd\nab דהו cd\nא\nג\n(א)\n(a)\n");
    let app = desk.open();
    await_glyphs(&app, &[(2, 4), (2, 6)]);
    assert_eq!(
        [app.pixels(2, 6, 1), app.pixels(2, 4, 1)],
        [app.pixels(4, 1, 1), app.pixels(5, 1, 1)]
    );
    assert_eq!(app.pixels(6, 1, 1), app.pixels(7, 1, 1), "a bracket is mirrored");

    app.drag(RIGHT, app.cell(2, 5), app.cell(3, 7));
    assert_eq!([4, 5, 6].map(|column| app.paper(3, column) == LIVE_MARK), [false, true, true]);
    assert_eq!(app.copied(), "אב\nדה\n");
    assert_eq!(app.drag(RIGHT, app.cell(2, 4), app.cell(3, 7)).copied(), "אבג\nדהו\n");

    app.click(LEFT, app.cell(2, 9)).click(LEFT, app.cell(2, 6));
    assert!(app.pixels(2, 6, 1).contains(&CURSOR));
    assert!(app.write("1").saved().starts_with("\nab א1בג cd\n".as_bytes()));
}

#[test]
fn the_fields_of_a_table_are_ordered_alone() {
    let desk = Desk::with("");
    desk.files.write("t.csv", "one,two\nאב,גד\nב,ג\n");
    let app = desk.launch(desk.command(REMINS).arg("t.csv"));
    await_glyphs(&app, &[(2, 2), (3, 2)]);
    assert_eq!(app.pixels(2, 2, 1), app.pixels(3, 2, 1));
    app.click(LEFT, app.cell(2, 2)).write("x").saved();
    assert_eq!(desk.files.read("t.csv"), "one,two\nאבx,גד\nב,ג\n");
}

#[test]
fn arabic_joins_and_a_conjunct_forms() {
    let desk = Desk::with("\nببب\nب\nक्ष\nक्\u{200c}ष\nก\nกี่\n");
    let app = desk.open();
    await_glyphs(&app, &[(2, 1), (2, 2), (2, 3), (4, 1), (5, 1), (6, 1), (7, 1)]);
    let forms = HashSet::from([
        app.pixels(2, 1, 1),
        app.pixels(2, 2, 1),
        app.pixels(2, 3, 1),
        app.pixels(3, 1, 1),
    ]);
    assert_eq!(forms.len(), 4);
    let word = app.pixels(2, 1, 3);
    let width = app.grid().width as usize;
    let is_unbroken =
        |row: &[u32]| row[width - 2..2 * width + 2].iter().all(|&it| it != BACKGROUND);
    assert!(word.chunks(3 * width).any(is_unbroken));
    assert_ne!(app.pixels(4, 1, 2), app.pixels(5, 1, 2));
    let above = |row| inked(&app.pixels(row, 1, 1)[..4 * width]);
    assert!(above(7) > above(6), "a vowel and a tone mark stack");
}

#[test]
fn emoji_are_in_colour_with_their_sequences() {
    let desk = Desk::with("\n👍\n👍🏿\n🇯🇵\n🇯🇲\n👩\n👩\u{200d}🚀\n❤\u{fe0f}\n");
    let app = desk.open();
    await_glyphs(&app, &Vec::from_iter((2..=8).map(|row| (row, 1))));
    assert_eq!(HashSet::<_>::from_iter((2..=8).map(|row| app.pixels(row, 1, 2))).len(), 7);
    let is_red = |pixel: &u32| pixel >> 16 > 160 && pixel >> 8 & 255 < 90;
    assert!([4, 8].into_iter().all(|row| app.pixels(row, 1, 2).iter().any(is_red)));
}
