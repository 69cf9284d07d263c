//! Panes: what each shows, and how it stays on its text.

use crate::layout::Scroll;
use crate::ui::{App, Input};

fn numbers() -> String {
    (1..=300).map(|number| format!("{number}\n")).collect()
}

impl App {
    /// For each pane, the text of its top line and of its cursor's.
    fn views(&self) -> Vec<[String; 2]> {
        let view = |pane| {
            let at = self.workspace.view(pane);
            [self.workspace.layout(pane).top_line(), at.cursor.line]
                .map(|line| at.line(line).to_list().to_string())
        };
        self.workspace.panes.shown().into_iter().map(view).collect()
    }
}

/// The second pane has `190` on top and its cursor on `200`. The first has the keyboard.
fn two_panes() -> App {
    let mut editor = App::with_text(numbers());
    editor
        .command("pane right")
        .command("190")
        .command("scroll cursor-to-top")
        .command("200")
        .command("pane next");
    editor
}

#[test]
fn no_edit_undo_or_jump_moves_another_pane_off_its_text() {
    let mut editor = two_panes();
    let lines = "type a\\nb\\n; move-down; mark lines 1 3; move 50; 2,9d; undo 3; redo 2; mark block 1:1 250; prefix #; undo; \
        c /7/seven/ all; mode dos; undo 2; unmark; select-all; indent; earlier 1h; later 1h; undo 99";
    for line in lines.split("; ") {
        let view = editor.command(line).views().remove(1);
        assert_eq!(
            view.each_ref().map(|text| text.trim().trim_start_matches('#')),
            ["190", "200"],
            "{line}: {}",
            editor.said()
        );
    }
}

#[test]
fn a_cursor_whose_text_is_deleted_goes_to_where_that_was() {
    assert_eq!(two_panes().command("195,205d").views()[1], ["190", "206"]);
}

#[test]
fn the_mark_crosses_a_jump_of_any_length() {
    let mut editor = App::with_text(numbers());
    (0..200).for_each(|_| _ = editor.command("top").command("insert-line"));
    editor.command("mark lines 450 451").command("goto-step 0").command("delete");
    assert_eq!(editor.content(), numbers().replace("250\n251\n", ""));
}

#[test]
fn each_pane_has_its_own_file_place_and_wrapping() {
    let mut editor = two_panes();
    editor.command("set wrap on").command("new").write("other");
    assert_eq!(editor.views(), [["other", "other"], ["190", "200"]]);
    assert_eq!(editor.command("previous-file").views(), [["1", "1"], ["190", "200"]]);
    assert_eq!(editor.command("set wrap").said(), "wrap=on");
    assert_eq!(editor.command("pane next").command("set wrap").said(), "wrap=off");
    assert_eq!(editor.command("close").views(), [["other", "other"], ["other", "other"]]);
    assert_eq!(editor.command("pane below").command("pane close").views().len(), 2);
    assert!(editor.command("pane only").command("pane close").said().contains("only pane"));
}

#[test]
fn a_pane_at_the_top_of_its_file_shows_what_is_typed_there() {
    let mut editor = App::with_text(numbers());
    assert_eq!(editor.command("pane right").write("new").press("Enter").views()[0], ["new", "1"]);
}

#[test]
fn panes_can_scroll_together() {
    let mut editor = two_panes();
    let first = editor.workspace.panes.focused();
    editor.command("set scroll-together on").submit(Input::Scroll(first, Scroll::Rows(5)));
    assert_eq!(editor.settle().views(), [["6", "1"], ["195", "200"]]);
}

#[test]
fn a_cursor_goes_along_with_text_that_is_moved_or_put_in_another_case() {
    for lines in [
        "200; move-down",
        "199; move-down",
        "mark lines 198 200; move-up",
        "mark lines 199 201; move 5",
        "mark lines 199 201; move 250",
    ] {
        let mut editor = two_panes();
        for line in lines.split("; ").chain(["undo", "redo"]) {
            assert_eq!(editor.command(line).views()[1][1], "200", "{lines}: {line}");
        }
    }
    let mut editor = App::with_text("abc\ndef\n");
    editor.command("2:3").command("pane right").command("select-all").command("upper");
    assert_eq!(editor.command("pane next").write("|").content(), "ABC\nDE|F\n");
}

#[test]
fn every_file_in_view_is_compared_with_the_disk_and_so_is_one_that_a_macro_comes_to() {
    let folder = super::folder::Folder::with(&[("a", "a\n"), ("b", "b\n")]);
    let mut editor = folder.open("a");
    editor.command("pane right").open_file(&folder.path("b"));
    folder.append("a", "more\n");
    folder.append("b", "more\n");
    editor.submit(Input::GainedFocus);
    assert_eq!(editor.settle().texts(), ["a\nmore\n", "b\nmore\n"]);
    for line in ["pane only", "record", "next-file", "type 1", "save", "next-file", "record"] {
        editor.command(line);
    }
    folder.write("a", "new\n");
    assert!(editor.command("play").question().is_none());
    assert_eq!(folder.read("a"), "n1ew\n");
}
