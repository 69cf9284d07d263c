//! Tabs, the status line and fields by mouse; `--tab`; and a session in a real window.

use crate::desk::{ACCENT, App, Desk, LEFT, PANEL, RIGHT};
use crate::support::{FILE, REMINS};

/// The middle of a tab of a file with a name like `a.txt`.
fn tab(number: i32) -> (i32, i32) {
    (84 * number - 50, 42)
}

fn three_tabs(desk: &Desk) -> App<'_> {
    ["a.txt", "b.txt", "c.txt"].into_iter().for_each(|name| desk.files.write(name, name));
    desk.launch(desk.command(REMINS).args(["a.txt", "b.txt", "c.txt"]))
}

#[test]
fn a_tab_is_dragged_along_the_row_and_into_another_pane_and_has_a_menu() {
    let desk = Desk::with("");
    let app = three_tabs(&desk);
    app.drag(LEFT, tab(1), tab(3)).command("switch 1").await_title("b.txt");
    app.command("switch 3").await_title("a.txt").command("pane right").settle();
    app.drag(LEFT, tab(2), (200, 300)).await_title("c.txt").press("Alt+n").await_title("a.txt");
    app.click(RIGHT, tab(1)).press("Down Down Enter").await_title("b.txt");
    app.press("Ctrl+Tab").await_title("b.txt").press("Ctrl+Shift+t").await_title("a.txt");
}

#[test]
fn the_status_line_changes_the_position_and_the_line_ends() {
    let desk = Desk::with("a\nb\n");
    let app = desk.open();
    let (width, height) = app.size();
    app.click(LEFT, (width - 30, height - 12)).write("2\nx");
    app.click(LEFT, (width - 148, height - 12)).press("End Enter");
    assert_eq!(app.saved(), "a\r\nxb\r\n");
}

#[test]
fn a_drag_selects_in_a_field_and_the_first_click_outside_it_counts() {
    let desk = Desk::with("one\n".repeat(20));
    let app = desk.open();
    let [(left, top), _] = app.press("Ctrl+e").write("type abcdef").extent_of(PANEL).unwrap();
    app.drag(LEFT, (left + 400, top + 18), (0, 400)).write("type X\n").press("Ctrl+e").settle();
    app.click(LEFT, app.cell(20, 2)).write("Y");
    assert_eq!(app.saved(), format!("Xone\n{}oYne\n", "one\n".repeat(18)));
}

#[test]
fn the_context_menu_shows_where_it_would_paste() {
    let desk = Desk::with("one\ntwo\nthree\n");
    let app = desk.open();
    let has_rule = || app.pixels(3, 1, 1)[..4] == [ACCENT; 4];
    app.press("Ctrl+c").settle();
    assert!(!has_rule());
    app.click(RIGHT, app.cell(3, 4)).settle();
    assert!(has_rule());
}

#[test]
fn tab_opens_a_file_in_the_running_window_or_else_in_its_own() {
    let desk = Desk::with("first\n");
    desk.files.write("other.txt", "a\nb\n");
    let app = desk.launch(desk.command(REMINS).args(["--tab", FILE]));
    desk.run(REMINS, &["--tab", "other.txt:2"]).succeeded();
    app.await_title("other.txt").write("x").press("Ctrl+s").await_title("other.txt");
    assert_eq!(desk.files.read("other.txt"), "a\nxb\n");
    desk.run(REMINS, &["--tab", "--private", FILE]).failed(2, "window of its own");
}

#[test]
fn a_folder_has_its_own_session_with_the_windows_size() {
    let desk = Desk::with("");
    desk.files.write("project/src/deep.txt", "a\nb\n");
    let app = desk.launch(desk.command(REMINS).arg("project"));
    app.resize(640, 400);
    app.press("Ctrl+p").write("deep\n").await_title("deep.txt - project");
    app.exit_after("Down Ctrl+q");
    let plain = desk.launch(&mut desk.command(REMINS));
    plain.await_title("Untitled");
    plain.exit_after("Ctrl+q");
    let app = desk.launch(desk.command(REMINS).arg("project"));
    assert_eq!(app.await_title("deep.txt - project").size(), (640, 400));
    app.write("x").command("save copy.txt").await_title("copy.txt - project");
    assert_eq!(desk.files.read("project/copy.txt"), "a\nxb\n");
}

#[test]
fn as_gits_editor_it_takes_no_other_tabs_and_ends_with_its_own() {
    let desk = Desk::with("");
    desk.files
        .shell("git init -q; git config user.name a; git config user.email a@b; git add file.txt")
        .succeeded();
    let commit = || desk.launch(desk.command("git").arg("commit").env("GIT_EDITOR", REMINS));
    let mut app = commit();
    app.write("first").command("abort");
    assert_eq!(app.process.exit_status(), Some(1));

    let app = commit();
    app.await_title("COMMIT_EDITMSG");
    app.write("second");
    let other = desk.launch(desk.command(REMINS).args(["--tab", FILE]));
    other.await_title(FILE);
    other.exit_after("Ctrl+w");
    desk.display.move_to(app.window, (1, 1));
    app.command("save").command("new").command("next-file").command("close");
    app.await_title("Untitled");
    app.exit_after("Ctrl+w");
    assert_eq!(desk.files.shell("git log --format=%s").succeeded(), "second\n");
}
