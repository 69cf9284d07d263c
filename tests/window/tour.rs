//! `docs/tour.md`, step by step. The results that are expected are read from that page.

use crate::desk::{App, Desk, LEFT, RIGHT};
use crate::journal::journals;
use crate::support::{REMINS, wait_until};
use bstr::ByteSlice;

const TOUR: &str = include_str!("../../docs/tour.md");

fn open<'a>(desk: &'a Desk, name: &str) -> App<'a> {
    desk.launch(desk.command(REMINS).arg(name))
}

#[test]
fn the_tour_gives_the_results_that_it_shows() {
    let desk = Desk::with("");
    desk.files.copy_samples();
    let mut shown = TOUR.split("```text\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let mut save_and_leave = |app: App, name: &str| {
        app.await_title(&format!("*{name}")).press("Ctrl+s").await_title(name);
        app.exit_after("Ctrl+q");
        assert_eq!(desk.files.read(name), shown.next().unwrap());
    };

    let app = open(&desk, "prices.txt");
    app.drag(RIGHT, app.cell(1, 11), app.cell(4, 18)).press("Ctrl+x Ctrl+Home Ctrl+v");
    save_and_leave(app, "prices.txt");

    let app = open(&desk, "orders.csv");
    // The letter S goes to "Sort ascending" first.
    app.click(RIGHT, app.cell(1, 25)).write("ss").press("Enter");
    app.click(LEFT, app.cell(1, 3)).press("Delete");
    save_and_leave(app, "orders.csv");

    let app = open(&desk, "server.log");
    app.press("Ctrl+f").write("DEBUG").press("Alt+l Esc Ctrl+a Delete").command("show all");
    save_and_leave(app, "server.log");

    let app = open(&desk, "prices.txt");
    for key in ["o", "o", "p", "s"] {
        app.write(key).settle();
    }
    // A record of text is its kind, 1, its length, and the bytes.
    let has_last_key = |name: &String| desk.files.read(name).contains_str(b"\x01\x01s");
    wait_until("the journal", || journals(&desk).iter().any(has_last_key));
    drop(app);
    let app = open(&desk, "prices.txt");
    app.await_title("*prices.txt").press("Ctrl+z").await_title("prices.txt");
    app.press("Ctrl+z Ctrl+z");
    save_and_leave(app, "prices.txt");
    assert_eq!(shown.next(), None);
}
