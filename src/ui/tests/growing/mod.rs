//! Files that are followed as they grow.

mod loading;
mod rotation;

use super::folder::{Folder, wait_until};
use crate::layout::{Scroll, Size};
use crate::text::LineNo;
use crate::ui::{App, Input};
use crate::workspace::Opening;
use std::io::Write;

impl App {
    /// Gives the editor turns until something is so.
    #[track_caller]
    fn until(&mut self, is_so: impl Fn(&Self) -> bool) -> &mut Self {
        wait_until(|| {
            self.run_pending();
            is_so(self)
        });
        self
    }

    #[track_caller]
    fn until_content(&mut self, text: &str) -> &mut Self {
        let is_sifted =
            |app: &App| app.workspace.panes.iter().all(|pane| !pane.pending_filter.is_behind());
        self.until(|app| app.content() == text && app.has_caught_up() && is_sifted(app))
    }

    fn shown_lines(&self) -> Vec<usize> {
        let shown = self.view().shown.unwrap();
        (0..shown.end().0)
            .filter(|&line| shown.contains(LineNo(line)))
            .map(|line| line + 1)
            .collect()
    }

    fn top_line(&self) -> usize {
        self.workspace.layout(self.workspace.panes.focused()).top_line().0 + 1
    }
}

fn follow(folder: &Folder, name: &str) -> App {
    let mut app = folder.start();
    app.workspace
        .open(&folder.path(name), Opening { follows: true, ..Opening::default() })
        .unwrap();
    app.settle();
    app
}

fn append(folder: &Folder, bytes: &[u8]) {
    std::fs::File::options()
        .append(true)
        .open(folder.path("log"))
        .unwrap()
        .write_all(bytes)
        .unwrap();
}

#[test]
fn a_line_and_a_character_that_arrive_in_halves_are_one_row() {
    let folder = Folder::with(&[("log", "ok 1\nER")]);
    let mut app = follow(&folder, "log");
    assert_eq!(app.command("show /ERR/").shown_lines(), [0; 0]);
    append(&folder, b"R caf\xC3");
    assert_eq!(app.until_content("ok 1\nERR caf\u{fffd}").shown_lines(), [2]);
    append(&folder, b"\xA9\nok 3\nERR 4\n");
    assert_eq!(app.until_content("ok 1\nERR café\nok 3\nERR 4\n").shown_lines(), [2, 4]);
    assert!(!app.front().is_modified());
}

#[test]
fn other_encodings_are_followed_by_whole_characters() {
    let folder = Folder::with(&[("log", "")]);
    append(&folder, b"\xff\xfea\0\n\0");
    let mut app = follow(&folder, "log");
    append(&folder, b"b\0\x3d\xd8\x00");
    app.until_content("a\nb");
    append(&folder, b"\xde\n\0");
    assert_eq!(app.until_content("a\nb😀\n").command("undo").said(), "Nothing to undo");
}

#[test]
fn a_table_and_its_filter_take_in_a_record_of_several_lines() {
    let folder = Folder::with(&[("log", "id,note,n\n1,a,5\n2,\"b\n")]);
    let mut app = follow(&folder, "log");
    assert_eq!(app.command("set table on").command("show n > 6").shown_lines(), [1]);
    append(&folder, b"c\",7\n3,d,1\n");
    assert_eq!(app.until_content(&folder.read("log")).shown_lines(), [1, 3, 4]);
}

#[test]
fn edits_undo_and_the_journal_go_on_while_a_file_grows() {
    let folder = Folder::with(&[("log", "a\n")]);
    let mut app = follow(&folder, "log");
    app.press("Ctrl+Home").write("x");
    append(&folder, b"b\n");
    assert_eq!(app.until_content("xa\nb\n").command("undo").content(), "a\nb\n");
    assert!(!app.front().is_modified());
    app.command("redo").command("set follow off").command("set follow on");
    append(&folder, b"c\n");
    app.until_content("xa\nb\nc\n").press("Up").write("y");
    folder.kill(app);
    append(&folder, b"d\n");
    let mut app = follow(&folder, "log");
    append(&folder, b"e\n");
    app.until_content("xa\nb\nyc\nd\ne\n").command("save");
    assert_eq!(folder.read("log"), "xa\nb\nyc\nd\ne\n");
}

#[test]
fn a_change_in_the_middle_of_a_followed_file_is_not_saved_over_unasked() {
    let text = "line\n".repeat(5000);
    let folder = Folder::with(&[("log", &text)]);
    let mut app = follow(&folder, "log");
    app.command("set follow off");
    folder.write("log", &format!("{}LINE\n{}more\n", &text[..10_000], &text[10_005..]));
    app.command("set follow on").until_content(&(text + "more\n")).write("x").command("save");
    assert!(app.question().unwrap().title.contains("changed by another program"));
}

#[test]
fn the_view_stays_at_the_end_until_the_user_scrolls_away() {
    let folder = Folder::with(&[("log", &"a\n".repeat(100))]);
    let mut app = follow(&folder, "log");
    let grow = |app: &mut App| {
        append(&folder, "b\n".repeat(50).as_bytes());
        app.until_content(&folder.read("log")).top_line()
    };
    assert_eq!(grow(&mut app), 128);
    app.submit(Input::Scroll(app.workspace.panes.focused(), Scroll::Rows(-10)));
    assert_eq!(grow(app.settle()), 118);
    assert_eq!(grow(app.press("Ctrl+End")), 228);
    // A cursor that the user has placed is not scrolled out of sight.
    assert_eq!(grow(app.press("Up Up Up")), 248);
}

#[test]
fn the_find_bar_counts_the_matches_that_arrive() {
    let folder = Folder::with(&[("log", "ab\na")]);
    let mut app = follow(&folder, "log");
    app.press("Ctrl+f").write("ab");
    append(&folder, b"b\nab\n");
    app.until(|app| app.find_bar.as_ref().unwrap().verdict == Ok("1 of 3".into()));
}

#[test]
fn stepping_through_matches_takes_in_those_that_arrive() {
    let folder = Folder::with(&[("log", "foo 1\nfoo 2\n")]);
    let mut app = follow(&folder, "log");
    app.command("top").command("/foo/").command("find-next");
    append(&folder, b"foo 3\n");
    app.until_content(&folder.read("log")).command("find-next");
    assert_eq!(app.view().cursor.line, LineNo(2));

    app.command("goto 2:1").command("set prior on").command("c /foo/x/");
    append(&folder, b"end\n");
    app.until_content("x 1\nfoo 2\nfoo 3\nend\n");
    assert_eq!(app.command("repeat-change").content(), "x 1\nfoo 2\nx 3\nend\n");
}

#[test]
fn a_writer_is_heard_after_a_save_and_after_its_log_has_been_renamed() {
    let folder = Folder::with(&[("log", "a\n")]);
    let mut writer = std::fs::File::options().append(true).open(folder.path("log")).unwrap();
    let mut app = follow(&folder, "log");
    app.press("Ctrl+Home").write("x").command("save");
    writer.write_all(b"b\n").unwrap();
    app.until_content("xa\nb\n");
    std::fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
    writer.write_all(b"c\n").unwrap();
    folder.write("log", "new\n");
    assert_eq!(app.until_content("new\n").command("undo").content(), "xa\nb\nc\n");
}

#[test]
fn a_log_is_not_saved_under_a_writer_that_would_damage_it() {
    let folder = Folder::with(&[("log", "a\n")]);
    let _writer = std::fs::File::options().write(true).open(folder.path("log")).unwrap();
    let mut app = follow(&folder, "log");
    assert!(app.press("Ctrl+Home").write("x").command("save").said().contains("would damage"));
    assert_eq!(folder.read("log"), "a\n");
}

#[test]
fn a_pane_keeps_to_the_end_through_an_edit_in_another_and_a_resize_while_hidden() {
    let folder = Folder::with(&[("log", &"a\n".repeat(100))]);
    let mut app = follow(&folder, "log");
    let first = app.workspace.panes.focused();
    app.command("pane right").press("Ctrl+Home").write("x");
    let grow = |app: &mut App| {
        append(&folder, "b\n".repeat(60).as_bytes());
        app.until_content(&format!("x{}", folder.read("log")));
        app.workspace.layout(first).lines_in_view().contains(&app.view().end_row())
    };
    assert!(grow(&mut app));
    app.command("pane close").command("new");
    let front = app.workspace.panes.focused();
    let size = Size { rows: 10, columns: 80 };
    app.workspace.resize(front, size);
    assert!(grow(app.command("previous-file")));
}

#[test]
fn a_filter_finds_a_match_whose_lines_arrive_apart() {
    let folder = Folder::with(&[("log", "ok\nError\n")]);
    let mut app = follow(&folder, "log");
    app.command("show /Error\\n at/");
    for (line, shown) in [(" at a\n", [2, 3]), ("ok\n", [2, 3]), ("ok\n", [2, 3])] {
        append(&folder, line.as_bytes());
        assert_eq!(app.until_content(&folder.read("log")).shown_lines(), shown);
    }
}

#[test]
fn no_command_tears_a_line_that_has_half_arrived() {
    let scripts = "goto 3:1, move-up; goto 2:1, move-down; move-column 1 2; goto 3:1, duplicate; 3,3d; \
        bot, type x; goto 2:1, join; mark lines 1 1, move 4:1; c /a/b/ all; select-all, upper; mode dos; \
        insert-column 1; set final-newline on; select-all, !rev; goto 3:2, newline";
    for script in scripts.split("; ") {
        let folder = Folder::with(&[("log", "one,1\ntwo,2\nhal,f")]);
        let mut app = follow(&folder, "log");
        app.command("set table on");
        let said = script.split(", ").fold(&mut app, |app, line| app.command(line)).said();
        assert!(said.contains("still arriving"), "{script}: {said}");
        append(&folder, b" line\n");
        app.until_content("one,1\ntwo,2\nhal,f line\n");
        assert!(app.command("set final-newline off").said().contains("needs its line end"));
    }
}

#[test]
fn a_save_does_not_finish_a_line_that_has_half_arrived() {
    let rules = "root = true\n[*]\ntrim_trailing_whitespace = true\ninsert_final_newline = true\n";
    let folder = Folder::with(&[("log", "a\nhalf "), (".editorconfig", rules)]);
    let mut app = follow(&folder, "log");
    app.press("Ctrl+Home").write("x").command("save");
    append(&folder, b"line\n");
    app.until_content("xa\nhalf line\n");
}

#[test]
fn a_save_keeps_what_is_appended_while_it_is_written() {
    let folder = Folder::with(&[("log", "first\n")]);
    let mut app = follow(&folder, "log");
    let is_done = std::sync::atomic::AtomicBool::new(false);
    let written = std::thread::scope(|scope| {
        let writer = scope.spawn(|| {
            let is_running = |_: &usize| !is_done.load(std::sync::atomic::Ordering::Relaxed);
            let lines = (0..200_000).take_while(is_running).map(|number| format!("{number}\n"));
            String::from_iter(lines.inspect(|line| {
                append(&folder, line.as_bytes());
                std::thread::sleep(std::time::Duration::from_micros(200));
            }))
        });
        let said = Vec::from_iter(
            (0..8).map(|_| app.command("top").write("x").command("save").said().to_owned()),
        );
        is_done.store(true, std::sync::atomic::Ordering::Relaxed);
        assert_eq!(said, ["Saved log"; 8]);
        writer.join().unwrap()
    });
    assert!(folder.read("log") == format!("xxxxxxxxfirst\n{written}"));
    app.until_content(&folder.read("log"));
}

#[test]
fn a_line_that_has_half_arrived_is_not_sorted_away() {
    let folder = Folder::with(&[("log", "c\nb\nah")]);
    let mut app = follow(&folder, "log");
    assert!(app.command("sort-lines").said().contains("still arriving"));
    app.command("mark lines 1 2").command("sort-lines");
    append(&folder, b"a\n");
    app.until_content("b\nc\naha\n");
}

#[test]
fn a_save_takes_in_the_lines_that_came_just_before_it() {
    let folder = Folder::with(&[("log", "a\n")]);
    let mut app = follow(&folder, "log");
    app.press("Ctrl+Home").write("x");
    append(&folder, b"b\n");
    assert!(app.command("save").question().is_none());
    assert_eq!(folder.read("log"), "xa\nb\n");
    append(&folder, b"c\nd\n");
    app.press("Ctrl+Home Ctrl+Shift+K").command("save").until_content("b\nc\nd\n");
    assert_eq!(folder.read("log"), "b\nc\nd\n");
}

#[test]
fn an_undo_past_a_private_save_is_recovered_with_each_new_line_once() {
    let folder = Folder::with(&[("log", "a\n")]);
    let mut app = follow(&folder, "log");
    app.command("set private on").press("Ctrl+Home").write("x").command("save");
    append(&folder, b"b\n");
    app.until_content("xa\nb\n").command("undo");
    folder.kill(app);
    assert_eq!(folder.open("log").content(), "a\nb\n");
}

#[test]
fn a_followed_file_is_read_rightly_wherever_its_first_part_ends() {
    let cases: [(&[u8], &[u8], &str); 3] = [
        (b"10%\r20%\r", b"done\nnext\n", "10%\r20%\rdone\nnext\n"),
        (b"\xff\xfea\0\n\0b", b"\0c\0\n\0", "a\nbc\n"),
        (
            b"\x8a\xae\x97\xb9\x82\xb5\x82\xdc\x82\xb5\x82\xbd\n",
            b"\x8a\xaeok",
            "完了しました\n完ok",
        ),
    ];
    for (first, later, text) in cases {
        let folder = Folder::with(&[]);
        std::fs::write(folder.path("log"), first).unwrap();
        let mut app = follow(&folder, "log");
        append(&folder, later);
        app.until_content(text);
    }
}
