//! Text that is still arriving, and text for which there is no room.

use crate::desk::{App, Desk};
use crate::support::{FILE, REMINS, wait_until};
use std::io::Write;
use std::process::Stdio;

#[track_caller]
fn await_text(app: &App, text: &str) {
    wait_until("the text to arrive", || {
        app.press("Ctrl+a Ctrl+c").settle();
        app.desk.run("xclip", &["-o", "-selection", "clipboard"]).output == text
    });
}

#[test]
fn a_followed_file_grows_on_screen_unasked() {
    let desk = Desk::with("a\n");
    let app = desk.launch(desk.command(REMINS).args(["--follow", FILE]));
    let empty = app.pixels(3, 2, 4);
    desk.files.shell("printf 'b\\nccccc\\n' >> file.txt").succeeded();
    wait_until("the new lines", || app.pixels(3, 2, 4) != empty);
    await_text(&app, "a\nb\nccccc\n");
    assert_eq!(app.title(), "file.txt - remins");
}

#[test]
fn a_pipe_is_shown_as_it_comes_and_a_save_asks_to_stop_it() {
    let desk = Desk::with("");
    let mut app = desk.launch(desk.command(REMINS).arg("-").stdin(Stdio::piped()));
    let mut pipe = app.process.0.stdin.take().unwrap();
    for (row, line) in [(1, "one\n"), (2, "two\n")] {
        let empty = app.pixels(row, 2, 2);
        pipe.write_all(line.as_bytes()).unwrap();
        wait_until("the new line", || {
            app.pixels(row, 2, 2) != empty && app.pixels(row, 2, 1) != app.pixels(row, 9, 1)
        });
    }
    await_text(&app, "one\ntwo\n");
    app.command("save out").press("Enter").await_title("out");
    assert_eq!(desk.files.read("out"), "one\ntwo\n");
}

#[test]
fn a_pipe_that_begins_with_a_backlog_is_followed_to_its_end() {
    let desk = Desk::with("");
    let mut app = desk.launch(desk.command(REMINS).arg("-").stdin(Stdio::piped()));
    let mut pipe = app.process.0.stdin.take().unwrap();
    pipe.write_all(("a\n".repeat(2_000_000) + "bbbb\n").as_bytes()).unwrap();
    let last = app.grid().rows - 1;
    wait_until("the last line", || app.pixels(last, 3, 1) != app.pixels(last, 9, 1));
}

#[test]
fn an_edited_pipe_is_kept_with_all_that_came_after_the_edit() {
    let desk = Desk::with("");
    let mut app = desk.launch(desk.command(REMINS).arg("-").stdin(Stdio::piped()));
    let mut pipe = app.process.0.stdin.take().unwrap();
    pipe.write_all(b"one\ntwo\n").unwrap();
    await_text(&app, "one\ntwo\n");
    app.press("Ctrl+Home").write("x").await_title("*Standard input");
    pipe.write_all(b"three\n").unwrap();
    await_text(&app, "xone\ntwo\nthree\n");
    app.process.signal(rustix::process::Signal::TERM);
    app.process.exit_status();
    await_text(&desk.launch(&mut desk.command(REMINS)), "xone\ntwo\nthree\n");
}

#[test]
fn of_a_file_that_fits_nowhere_the_end_can_be_viewed() {
    let desk = Desk::with("");
    desk.files.shell("truncate -s 300M file.txt && printf '\\nthe end\\n' >> file.txt").succeeded();
    desk.configure("memory-limit = 128\noverflow-folder = \"file.txt/below\"\n");
    let app = desk.open();
    wait_until("the question", || app.extent_of(crate::desk::PANEL).is_some());
    app.press("Left Left Enter").await_title("End of file.txt");
    await_text(&app, "the end\n");
}

#[test]
fn a_change_of_every_row_past_the_limit_is_recovered() {
    let desk = Desk::with("");
    desk.files.shell("seq -w 2500000 | sed 's/$/,the quick brown fox,jumped over/' > file.txt; cut -c 3- file.txt > wanted").succeeded();
    let open =
        || desk.launch(desk.command("sh").args(["-c", "ulimit -d 170000; exec $REMINS file.txt"]));
    let mut app = open();
    app.command("mark block 1:1 $:2").command("delete").await_title("*file.txt");
    app.process.signal(rustix::process::Signal::TERM);
    app.process.exit_status();
    let app = open();
    app.await_title("*file.txt").press("Ctrl+s").await_title("file.txt");
    desk.files.shell("cmp file.txt wanted").succeeded();
}
