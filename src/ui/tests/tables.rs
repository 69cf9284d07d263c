//! A table in a window, but for its pixels.

use crate::document::Clip;
use crate::layout::{Point, Scroll, Size};
use crate::text::{Column, LineNo, Position};
use crate::ui::App;
use crate::workspace::{Offer, Selection};

fn table(text: &str) -> App {
    let mut app = App::with_text(text);
    app.command("set table on");
    app
}

#[test]
fn tab_goes_from_field_to_field_and_makes_a_new_record_longer() {
    let mut app = table("a,b\n\"1\",22\n");
    app.press("Tab Tab")
        .write("x")
        .press("Tab")
        .write("y")
        .press("Tab")
        .write("3")
        .press("Tab")
        .write("4");
    assert_eq!(app.press("Shift+Tab").write("z").content(), "a,b\n\"x1\",y22\nz3,4\n");
}

#[test]
fn up_and_down_keep_to_the_column() {
    let mut app = table("name,city\nAlexandra,Rome\nBo,Oslo\nshort\nEve,Bern\n");
    app.press("Tab Down Down").write("1").press("Down Down").write("2");
    assert_eq!(app.content(), "name,city\nAlexandra,Rome\nBo,1Oslo\nshort\nEve,B2ern\n");
}

#[test]
fn every_place_in_a_value_is_found_again_where_it_is_drawn() {
    let long = "long ".repeat(20);
    let mut app = table(&format!("n, text, é\n1, \"a, 日本\n\tb\", x\n22.5, {long}, \n3\n"));
    let pane = app.workspace.panes.focused();
    app.workspace.resize(pane, Size { rows: 10, columns: 30 });
    for _ in 0..160 {
        let view = app.view();
        let layout = app.workspace.layout(pane);
        let is_in_value = |record: &crate::table::Record| {
            let value = record.value_range(record.column_at(view.offset()));
            (value.start..=value.end).contains(&view.offset())
        };
        let rows = layout.rows();
        let row = rows.iter().position(|row| row.line_no == view.cursor.line).unwrap();
        let cells = rows[row].cells(view.cursor.column..view.cursor.column + 1);
        let x = cells.unwrap_or_else(|| panic!("{} is not drawn", view.cursor)).start;
        assert!(x < 30, "{} is out of sight", view.cursor);
        if view.with_record(view.cursor.line, is_in_value) == Some(true) {
            assert_eq!(layout.cell_at(Point { row: row as isize, x: x as f32 }), view.cursor);
        }
        app.press("Right");
    }
}

#[test]
fn new_cursors_and_marks_by_keys_keep_to_the_columns() {
    let text = "name,city,n\nAl,Rome,1\nBartholomew,Oslo,2\n";
    let typed = table(text).press("Down Tab Ctrl+Alt+Down Ctrl+Alt+Down").write("X").content();
    assert_eq!(typed, "name,city,n\nAl,XRome,1\nBartholomew,XOslo,2\n");
    let emptied = table(text).press("Down Tab Alt+Shift+Down Alt+Shift+Right Delete").content();
    assert_eq!(emptied, "name,city,n\nAl,,\nBartholomew,,\n");
}

#[test]
fn a_doubled_quote_is_drawn_once_but_in_the_field_at_the_cursor() {
    let app = table("a,b\n\"3\"\" x\",1\n");
    let layout = app.workspace.layout(app.workspace.panes.focused());
    let x = Position::new(LineNo(1), Column(5));
    assert_eq!(layout.rows()[1].cells(x.column..x.column + 1), Some(4..5));
    assert_eq!(layout.cell_at(Point { row: 1, x: 4.0 }), x);
}

#[test]
fn the_header_is_held_and_scrolling_changes_no_width() {
    let records = String::from_iter(
        (0..2000).map(|it| format!("{},x\n", "w".repeat(if it == 700 { 20 } else { 4 }))),
    );
    let mut app = table(&format!("word,b\n{records}"));
    let pane = app.workspace.panes.focused();
    let edges = |app: &App| {
        Vec::from_iter(app.workspace.layout(pane).boxes().iter().map(|it| it.whole.end))
    };
    let before = edges(&app);
    app.workspace.scroll(pane, Scroll::Rows(695));
    let layout = app.workspace.layout(pane);
    assert_eq!([0, 1].map(|row| layout.rows()[row].line_no), [LineNo(0), LineNo(696)]);
    assert_eq!(layout.cell_at(Point { row: 0, x: 2.0 }), Position::new(LineNo(0), Column(1)));
    assert_eq!(edges(&app), before);
    assert_eq!(app.command("696").workspace.layout(pane).rows()[1].line_no, LineNo(695));
}

#[test]
fn cells_from_a_spreadsheet_are_pasted_as_fields_and_other_text_as_text() {
    let cases = [
        ("x\ty, z\r\n\"p\nq\"\t\r\n", "a,b,c\n1,x,\"y, z\"\n4,\"p\nq\",\n"),
        ("x\ny\n", "a,b,c\n1,x,3\n4,y,6\n"),
        ("word", "a,b,c\n1,word2,3\n4,5,6\n"),
        ("7,8\n", "a,b,c\n1,\"7,8\",3\n4,5,6\n"),
    ];
    for (foreign, pasted) in cases {
        let mut app = table("a,b,c\n1,2,3\n4,5,6\n");
        app.workspace.own(Selection::Clipboard, Offer::Copied(Clip::plain(foreign.into())));
        assert_eq!(app.script("2:3 ; paste").content(), pasted);
    }
    let mut app = table("a,b\n1,2\n");
    app.workspace.own(Selection::Clipboard, Offer::Copied(Clip::plain("7,8\n".into())));
    assert_eq!(app.script("2:1 ; paste").content(), "a,b\n7,8\n1,2\n");
}

#[test]
fn a_mark_of_numbers_is_added_up_and_any_other_is_not() {
    let mut app = table("a,n\nx,\"1,200.50\"\ny,$2\n");
    assert_eq!(
        app.command("mark column n").mark_sum.text.as_deref(),
        Some("2 numbers, sum 1202.50")
    );
    assert_eq!(app.command("mark column a n").mark_sum.text, None);
}

#[test]
fn matches_in_marked_fields_are_replaced_one_by_one_with_the_quotes_that_they_need() {
    let mut app = table("a,b\nx-x-x,-\n\"p\"\"-\",q\n");
    app.script("mark column a ; select-mark").press("Ctrl+H").write("-").press("Tab").write(",");
    app.press("Enter Enter Enter");
    assert_eq!(app.content(), "a,b\n\"x,x,x\",-\n\"p\"\",\",q\n");
}

#[test]
fn a_line_that_is_too_long_to_align_leaves_the_others_aligned() {
    let app = table(&format!("a,b\n1,{}\n2,y\n", "x".repeat(300_000)));
    let rows = app.workspace.layout(app.workspace.panes.focused()).rows();
    assert_eq!([0, 1, 2].map(|row| rows[row].aligned.is_some()), [true, false, true]);
}

#[test]
fn a_save_trims_only_the_fields_that_were_edited_and_no_separator() {
    let folder = super::folder::Folder::with(&[
        (".editorconfig", "root = true\n[*]\ntrim_trailing_whitespace = true\n"),
        ("a.tsv", "n\tv\tw\n3\t\t\n2\tx\tkept \n1\ty\tz\n"),
        ("b.csv", "n,v\n1,\"a \nb \"\n2,c \n"),
    ]);
    let mut app = folder.open("a.tsv");
    app.command("goto 3:1").write("2").command("goto 4:1").press("End").write("z  ");
    app.command("sort-by n").command("save");
    assert_eq!(folder.read("a.tsv"), "n\tv\tw\n1\ty\tzz\n3\t\t\n22\tx\tkept \n");
    app.command("set table off").command("goto 2:1").write("1").command("save");
    assert_eq!(folder.read("a.tsv"), "n\tv\tw\n11\ty\tzz\n3\t\t\n22\tx\tkept \n");
    app.command(&format!("save {}", folder.path("a.bak").display()));
    assert_eq!(folder.read("a.bak"), folder.read("a.tsv"));
    assert!(folder.read("a.bak").contains("3\t\t\n"));
    folder.write("c.txt", "n\tv\n1\t\n");
    folder.open("c.txt").command(&format!("save {}", folder.path("d.tsv").display()));
    assert_eq!(folder.read("d.tsv"), "n\tv\n1\t\n");
    folder.open("b.csv").command("convert-table ;").command("save");
    assert_eq!(folder.read("b.csv"), "n;v\n1;\"a \nb \"\n2;c \n");
}
