//! Dragging the mark, and pasting where the mouse has clicked.

use super::folder::{Folder, wait_until};
use crate::commands::Modifiers;
use crate::layout::{Layout, Point, Scroll, Size};
use crate::ui::{App, Button, Control, Input, PanePoint, Place, Pointer};
use crate::workspace::PaneId;

const WORDS: &str = "AAA 111 one\nBBB 222 two\nCCC 333 six\n";

/// A cell of a pane's window. Both count from 1.
fn cell(pane: PaneId, row: isize, column: usize) -> Place {
    let spot = PanePoint { pane, point: Point { row: row - 1, x: column as f32 - 0.8 } };
    Place {
        control: Control::Text,
        pixel: (10 * column as i32, 20 * row as i32),
        modifiers: Modifiers::default(),
        is_in_pane: true,
        under: spot,
        held: spot,
    }
}

impl App {
    fn cell(&self, row: isize, column: usize) -> Place {
        cell(self.workspace.panes.focused(), row, column)
    }

    fn tab(&self, index: usize) -> Place {
        Place { control: Control::Tab(index), is_in_pane: false, ..self.cell(-1, 30) }
    }

    fn use_pointer(&mut self, pointer: Pointer) -> &mut Self {
        self.submit(Input::Pointer(pointer));
        self.settle()
    }

    fn grab(&mut self, row: isize, column: usize) -> &mut Self {
        let place = self.cell(row, column);
        self.use_pointer(Pointer::Press { button: Button::Left, clicks: 1, place })
    }

    fn drag_to(&mut self, row: isize, column: usize) -> &mut Self {
        self.use_pointer(Pointer::Move(self.cell(row, column)))
    }

    fn release(&mut self, place: Place) -> &mut Self {
        self.use_pointer(Pointer::Release { button: Button::Left, place })
    }

    fn drop_at(&mut self, row: isize, column: usize) -> &mut Self {
        self.release(self.cell(row, column))
    }

    fn click(&mut self, row: isize, column: usize) -> &mut Self {
        self.grab(row, column).drop_at(row, column)
    }

    fn rest_on_tab(&mut self, index: usize) -> &mut Self {
        let tab = self.tab(index);
        self.use_pointer(Pointer::Move(tab));
        wait_until(|| {
            self.use_pointer(Pointer::Linger(tab));
            self.front().id() == self.workspace.buffers[index].id()
        });
        self
    }

    /// The lines that a pane has on screen.
    fn screen(&self, pane: PaneId) -> Vec<String> {
        let (view, viewport) = self.shown(pane);
        let rows = Layout::new(view, viewport).rows();
        rows.iter().map(|row| row.line.to_list().to_string()).collect()
    }
}

fn with_live_block(text: &str, block: &str) -> App {
    let mut app = App::with_text(text);
    app.command(&format!("mark block {block}")).command("select-mark");
    app
}

#[test]
fn a_block_is_shown_where_it_will_land_and_lands_there_as_one_step() {
    let mut app = with_live_block(WORDS, "1:1 2:4");
    let moved = "111 one\n222 two AAA \nCCC 333 BBB six\n";
    assert_eq!(app.grab(1, 1).drag_to(2, 9).content(), moved);
    assert_eq!(app.texts(), [WORDS], "the file itself waits for the release");
    assert_eq!(app.drop_at(2, 9).texts(), [moved]);
    assert_eq!(app.command("undo").content(), WORDS);
    assert_eq!(app.command("undo").said(), "Nothing to undo");
}

#[test]
fn a_block_is_held_by_the_cell_where_it_was_grabbed() {
    let mut app = with_live_block("abcd\nefgh\n", "1:1 2:3");
    assert_eq!(app.grab(2, 3).drop_at(2, 12).content(), "d        abc\nh        efg\n");
    assert_eq!(app.grab(2, 10).drop_at(4, 2).content(), "d        \nh        \n abc\n efg\n");
}

#[test]
fn a_block_that_is_dropped_across_a_wide_character_lands_on_its_outline() {
    let mut app = with_live_block("abcd 1\nefgh 2\n日本語\n日本語\n", "1:1 2:4");
    assert_eq!(app.grab(1, 1).drop_at(3, 4).content(), " 1\n 2\n日 abcd本語\n日 efgh本語\n");
    assert_eq!(app.command("delete").content(), " 1\n 2\n日 本語\n日 本語\n");
}

#[test]
fn a_followed_file_does_not_scroll_under_a_drag() {
    let folder = Folder::with(&[("log", "ab\ncd\nef\n")]);
    let mut app = folder.open("log");
    app.command("set follow on");
    let pane = app.workspace.panes.focused();
    app.workspace.resize(pane, Size { rows: 6, columns: 20 });
    app.command("mark block 3:1 3:1").command("select-mark").grab(3, 1).drag_to(3, 4);
    folder.append("log", &"new\n".repeat(20));
    wait_until(|| app.settle().front().document.text().newlines() == 23);
    assert_eq!(app.screen(pane)[..4], ["ab", "cd", "f  e", "new"]);
    assert!(app.drop_at(3, 4).content().starts_with("ab\ncd\nf  e\nnew\n"));
}

#[test]
fn a_followed_file_goes_on_scrolling_beside_a_drag_in_another_pane() {
    let folder = Folder::with(&[("log", "first\n"), ("notes", WORDS)]);
    let mut app = folder.open("log");
    let log = app.command("set follow on").press("Ctrl+End").workspace.panes.focused();
    app.command("pane right").open_file(&folder.path("notes"));
    app.workspace.resize(log, Size { rows: 6, columns: 20 });
    app.command("mark block 1:1 1:2").command("select-mark").grab(1, 1).drag_to(2, 4);
    folder.append("log", &("new\n".repeat(20) + "last\n"));
    wait_until(|| app.settle().screen(log).contains(&"last".into()));
    assert!(app.is_carrying_mark());
}

#[test]
fn what_is_shown_during_a_drag_is_what_the_release_gives() {
    const PIECES: [&str; 9] = ["ab", "c", " ", "\t", "日本", "\n", "\n", "\r\n", "HID\n"];
    let mut moves = 0;
    for seed in 0..400 {
        let mut random = fastrand::Rng::with_seed(seed);
        let text = String::from_iter((0..90).map(|_| random.choice(PIECES).unwrap()));
        let mut app = App::with_text(&text);
        let pane = app.workspace.panes.focused();
        app.workspace.resize(pane, Size { rows: 8, columns: 12 });
        for line in ["hide /HID/", "set wrap on"] {
            if random.u8(..3) != 0 {
                continue;
            }
            app.command(line);
        }
        let bottom = random.usize(3..30);
        let right = random.usize(3..7);
        app.command(&format!("mark block 1:2 {bottom}:{right}"));
        app.grab(random.isize(1..4), 3);
        if !app.is_carrying_mark() {
            continue;
        }
        let mut place = app.cell(random.isize(1..9), random.usize(1..12));
        place.modifiers.ctrl = random.u8(..4) == 0;
        app.drag_to(7, 11).submit(Input::Scroll(pane, Scroll::Rows(random.isize(0..30))));
        let shown = app.use_pointer(Pointer::Move(place)).screen(pane);
        let top = app.shown(pane).1;
        let top_line = Layout::new(app.view(), top).corner().0;
        app.release(place);
        app.workspace.panes[pane].viewport = app.workspace.layout(pane).aligning(top_line, 0);
        assert_eq!(app.screen(pane), shown, "seed {seed}");
        moves += usize::from(app.content() != text);
        assert_eq!(app.command("undo").content(), text, "seed {seed}");
    }
    assert!(moves > 200, "{moves}");
}

#[test]
fn a_preview_changes_only_the_lines_on_screen() {
    let mut app = App::with_text("abc\n".repeat(1000));
    app.command("mark block 1:1 $:1");
    assert_eq!(app.grab(1, 1).drag_to(1, 3).content().matches("bca").count(), 25);
    assert_eq!(app.drop_at(1, 3).content(), "bca\n".repeat(1000));
}

#[test]
fn a_block_takes_the_rows_that_its_own_pane_shows_into_another() {
    let mut app = App::with_text("a1\nb2\na3\nc4\n");
    let unfiltered = app.workspace.panes.focused();
    app.command("pane right").command("show /a/").command("mark block 1:1 3:1").grab(1, 1);
    let target = cell(unfiltered, 3, 4);
    let moved = ["1", "b2", "3  a", "c4 a", ""];
    assert_eq!(app.use_pointer(Pointer::Move(target)).screen(unfiltered), moved);
    assert_eq!(app.release(target).screen(unfiltered), moved);
}

#[test]
fn lines_are_not_dragged_out_of_a_filter_with_those_that_it_hides() {
    let mut app = App::with_text("a1\nb2\na3\nc4\n");
    let unfiltered = app.workspace.panes.focused();
    app.command("pane right").command("show /a/").command("mark lines 1 3").grab(1, 1);
    assert!(app.release(cell(unfiltered, 4, 1)).said().contains("hide different lines"));
    assert_eq!(app.content(), "a1\nb2\na3\nc4\n");
}

#[test]
fn a_release_outside_every_pane_cancels() {
    for mark in ["block 1:1 2:4", "lines 1 1", "text 1:1 1:4"] {
        let mut app = App::with_text(WORDS);
        let outside = Place { is_in_pane: false, ..app.cell(3, 90) };
        app.command(&format!("mark {mark}")).grab(1, 1).drag_to(3, 9);
        assert_eq!(app.use_pointer(Pointer::Move(outside)).content(), WORDS, "{mark}");
        assert_eq!(app.release(outside).content(), WORDS, "{mark}");
        assert!(app.view().mark.is_some(), "{mark}");
    }
}

#[test]
fn resting_on_a_tab_shows_its_file_and_the_drag_goes_on() {
    let mut app = with_live_block(WORDS, "1:1 2:4");
    app.command("new").write("x\ny").command("switch 1");
    app.grab(1, 1).rest_on_tab(1).press("Esc");
    assert_eq!(app.content(), WORDS, "a cancelled drag comes back");
    assert_eq!(app.grab(1, 1).rest_on_tab(1).drag_to(1, 3).content(), "x AAA \ny BBB \n");
    assert_eq!(app.drop_at(1, 3).texts(), ["111 one\n222 two\nCCC 333 six\n", "x AAA \ny BBB \n"]);
}

#[test]
fn a_block_goes_to_the_cell_that_was_clicked_and_anything_else_to_the_lines_end() {
    let text = "12\n34\na\nlong line\n";
    for (keys, last_lines) in
        [("Ctrl+V", "a    1\nlong 3line\n"), ("Alt+C", "a    1\nlong 3line\n")]
    {
        let mut app = App::with_text(text);
        app.command("mark block 1:1 2:1").command("copy").click(3, 6).press(keys);
        assert_eq!(app.content(), format!("12\n34\n{last_lines}"), "{keys}");
    }
    let mut app = App::with_text(text);
    app.command("mark text 1:1 1:2").command("copy").click(3, 6).press("Ctrl+V");
    assert_eq!(app.click(3, 8).write("!").content(), "12\n34\na12!\nlong line\n");
    app.command("mark block 1:1 2:1").command("copy").click(3, 8).press("Home End Ctrl+V");
    assert_eq!(app.content(), "12\n34\na12!1\nlong3 line\n", "a key forgets the click");
}

#[test]
fn fields_go_to_the_last_field_after_a_click_right_of_it() {
    let folder = Folder::with(&[("a.csv", "id,name\n1,ann\n2,bob\n3,cy\n4,di\n5,ed\n")]);
    let mut app = folder.open("a.csv");
    app.command("mark fields 5:2 6:2").command("copy").click(3, 30).press("Ctrl+V");
    assert_eq!(app.content(), "id,name\n1,ann\n2,di\n3,ed\n4,di\n5,ed\n");
}

#[test]
fn a_pasted_row_that_starts_with_a_combining_mark_keeps_its_cursor() {
    let mut app = App::with_text("1\n\u{301}x\n3\nab\nab\nab\n");
    app.command("mark text 1:1 3:1").command("copy");
    app.command("mark block 4:3 6").command("select-mark").press("Ctrl+V").write("X");
    assert_eq!(app.content(), "1\n\u{301}x\n3\nab1X\nab\u{301}xX\nab3X\n");
}

#[test]
fn typing_goes_on_after_the_rows_that_were_pasted_into_a_live_block() {
    let text = "1\n\n333\na|\nb|\nc|\n";
    for (copied, result) in [
        ("text 1:1 3:3", "a1X|\nbX|\nc333X|\n"),
        ("block 1:1 3:3", "a1  X|\nb   X|\nc333X|\n"),
        ("lines 1 2", "a1X|\nbX|\ncX|\n"),
    ] {
        let mut app = App::with_text(text);
        app.command(&format!("mark {copied}")).command("copy");
        app.command("mark block 4:2 6").command("select-mark").press("Ctrl+V").write("X");
        assert_eq!(app.content(), format!("1\n\n333\n{result}"), "{copied}");
        assert_eq!(app.command("undo 2").content(), text, "{copied}");
    }
}
