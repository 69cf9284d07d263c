//! Opening, saving, closing, and changes by other programs.

use crate::desk::{Desk, LEFT, PANEL};
use crate::support::{FILE, REMINS, wait_for, wait_until};
use bstr::ByteSlice;

const PROGRESS_TRACK: u32 = 0x393f4d;

#[test]
fn closing_with_changes_offers_save_discard_and_cancel() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    app.write("x").tell("WM_PROTOCOLS", [desk.display.atom("WM_DELETE_WINDOW"), 0, 0, 0, 0]);
    let [_, (right, bottom)] = app.extent_of(PANEL).expect("a question");
    assert_eq!(app.click(LEFT, (right - 50, bottom - 32)).extent_of(PANEL), None, "Cancel");
    app.exit_after("y Ctrl+q Enter");
    assert_eq!(desk.files.read(FILE), "xya\n");
    let app = desk.open();
    app.write("z").await_title("*file.txt");
    app.exit_after("Ctrl+q Alt+d");
    assert_eq!(desk.open().saved(), "xya\n", "discarded changes do not come back");
}

#[test]
fn an_unnamed_file_is_asked_for_a_name_and_overwrites_only_after_asking() {
    let desk = Desk::with("old\n");
    let app = desk.launch(&mut desk.command(REMINS));
    app.write("new").press("Ctrl+s").write("other.txt\n").await_title("other.txt");
    assert_eq!(desk.files.read("other.txt"), "new\n");
    app.press("Ctrl+Shift+s Ctrl+a").write("file.txt\n").press("Enter Esc");
    assert_eq!(app.write("er").await_title("*other.txt").desk.files.read(FILE), "old\n");
    app.press("Ctrl+Shift+s Ctrl+a").write("file.txt\n").press("Alt+o").await_title(FILE);
    assert_eq!(desk.files.read(FILE), "newer\n");
}

#[test]
fn the_folder_listing_opens_a_file_by_mouse() {
    let desk = Desk::with("");
    desk.files.write("zoo/ant.txt", "ant\n");
    let app = desk.open();
    let click_last_row_of = |rows: i32| {
        let is_listed =
            |[(_, top), (_, bottom)]: &[(i32, i32); 2]| (bottom - top - 30) / 26 == rows;
        let [(left, _), (_, bottom)] =
            wait_for("the listing", || app.extent_of(PANEL).filter(is_listed));
        app.click(LEFT, (left + 40, bottom - 16));
    };
    app.press("Ctrl+o z");
    click_last_row_of(1);
    click_last_row_of(2);
    assert_eq!(app.await_title("ant.txt").copied(), "ant\n");
}

#[test]
fn a_change_on_disk_is_reloaded_on_return_or_asked_about() {
    let desk = Desk::with("one\n");
    let app = desk.open();
    let change_elsewhere = |text: &str| {
        app.point((1000, 900)).settle();
        desk.files.write(FILE, text);
        app.point((1, 1));
    };
    change_elsewhere("two\n");
    wait_until("the reload", || app.log().contains_str("command check-disk"));
    assert_eq!(app.write("x").saved(), "xtwo\n");
    assert_eq!(app.press("Ctrl+z Ctrl+z").saved(), "one\n", "a reload is a step");

    app.press("End").write("!").await_title("*file.txt");
    change_elsewhere("three\n");
    wait_for("a question", || app.extent_of(PANEL));
    app.press("Enter Ctrl+s");
    wait_for("another before overwriting", || app.extent_of(PANEL));
    assert_eq!(desk.files.read(FILE), "three\n");
    app.press("Alt+o").await_title(FILE);
    assert_eq!(desk.files.read(FILE), "one!\n");
}

#[test]
fn a_failed_save_is_shown_and_loses_nothing() {
    let desk = Desk::with("");
    let app = desk.launch(desk.command(REMINS).arg("blocked/new.txt"));
    desk.files.write("blocked", "a file where the folder should be");
    assert_eq!(app.write("kept").press("Ctrl+s").await_error().title(), "*new.txt - remins");
    std::fs::remove_file(desk.files.path("blocked")).unwrap();
    std::fs::create_dir(desk.files.path("blocked")).unwrap();
    app.saved();
    assert_eq!(desk.files.read("blocked/new.txt"), "kept\n");
    desk.run(REMINS, &["/dev/zero"]).failed(1, "it is a device");
}

#[test]
fn typing_and_saving_while_a_file_loads_writes_it_whole() {
    let content = "0123456789abcde\n".repeat(8 << 20);
    let desk = Desk::with(&content);
    assert!(desk.open().write("x").saved() == format!("x{content}"));
}

#[test]
fn a_slow_command_leaves_the_window_answering_and_esc_cancels_it() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    app.command("!sleep 1000").press("Alt+r");
    wait_for("the progress bar", || app.extent_of(PROGRESS_TRACK));
    assert_eq!(app.press("Esc x").saved(), "xa\n");
}

#[test]
fn the_cursors_place_and_editorconfig_are_taken_up() {
    let desk = Desk::with("a\nb\n");
    desk.files
        .write(".editorconfig", "root = true\n[*.txt]\nindent_style = space\nindent_size = 3\n");
    desk.open().exit_after("Down Ctrl+q");
    assert_eq!(desk.open().press("Tab").saved(), "a\n   b\n");
}

#[test]
fn the_trace_shows_events_commands_and_entries_but_no_text() {
    let desk = Desk::with("classified\n");
    let app = desk.open();
    app.write("secret")
        .press("Ctrl+f")
        .write("missing")
        .press("Enter Esc")
        .command("bogus")
        .saved();
    let log = app.log();
    assert!(
        ["event KeyPress", "command smart-type", "REM(0 bytes", "INS(1 bytes"]
            .iter()
            .all(|part| log.contains_str(part)),
        "{log}"
    );
    assert!(
        !["classified", "secret", "missing", "bogus", "'s'"]
            .iter()
            .any(|part| log.contains_str(part)),
        "{log}"
    );
}

#[test]
fn it_serves_as_the_editor_of_git() {
    let desk = Desk::with("a\n");
    let script = "git init -q . && git add file.txt && EDITOR=$REMINS git -c user.name=Test -c user.email=test@example.invalid commit -q";
    let app = desk.launch(desk.command("sh").args(["-c", script]));
    app.write("Add a file");
    app.exit_after("Ctrl+s Ctrl+q");
    assert_eq!(desk.run("git", &["log", "--format=%s"]).succeeded(), "Add a file\n");
}
