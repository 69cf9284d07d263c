//! Files that are still loading.

use crate::text::LineNo;
use crate::ui::tests::folder::Folder;
use crate::ui::{App, Input};

/// An editor on a file of which only the head has arrived, and the job that will load the rest.
fn loading(folder: &Folder) -> (App, Box<dyn FnOnce() + Send>) {
    let mut app = folder.start();
    let (hold, held) = std::sync::mpsc::channel();
    let launch = std::mem::replace(
        &mut app.workspace.env.jobs.launch,
        Box::new(move |job| hold.send(job).or(Ok(()))),
    );
    app.workspace.env.settings.journal = false;
    app.open_file(&folder.path("big"));
    app.run_pending();
    app.workspace.env.jobs.launch = launch;
    (app, held.recv().unwrap())
}

fn numbered_lines() -> Folder {
    Folder::with(&[(
        "big",
        &String::from_iter((1..=400_000).map(|line| format!("line {line}.\n"))),
    )])
}

#[test]
fn searches_and_filters_work_on_what_has_arrived_and_go_on_with_the_rest() {
    let (mut app, load) = loading(&numbered_lines());
    app.submit_line("show /0000./");
    app.submit_line("/ 50000./");
    assert_eq!(app.until(App::has_caught_up).view().cursor.line, LineNo(49_999));
    assert_eq!(app.shown_lines().len(), 8);
    app.submit_line("/ 390000./");
    app.until(|app| app.runner.waiting_command().is_some());
    load();
    assert_eq!(app.settle().view().cursor.line, LineNo(389_999));
    assert_eq!(app.shown_lines().len(), 40);
}

#[test]
fn the_end_of_a_loading_file_is_shown_at_once_and_keys_wait_for_it() {
    let folder = numbered_lines();
    let (mut app, load) = loading(&folder);
    app.submit(Input::Key("Ctrl+End".parse().unwrap()));
    app.submit(Input::Text("x".into()));
    let pane = app.workspace.panes.focused();
    assert!(
        app.until(|app| app.previews_end(pane)).content().ends_with("line 399999.\nline 400000.\n")
    );
    load();
    assert!(
        app.settle().content().starts_with("line 1.\n")
            && app.content().ends_with("line 400000.\nx\n")
    );
}

#[test]
fn keys_that_were_meant_for_the_end_do_not_strike_elsewhere() {
    let folder = numbered_lines();
    let (mut app, load) = loading(&folder);
    app.submit(Input::Key("Ctrl+End".parse().unwrap()));
    app.until(|app| app.end_preview.is_some());
    ["Ctrl+Shift+K", "Esc"]
        .into_iter()
        .for_each(|key| app.submit(Input::Key(key.parse().unwrap())));
    load();
    assert!(app.settle().said().contains("dropped") && !app.front().is_modified());
}
