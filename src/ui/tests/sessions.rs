//! Coming back: the last run's tabs, closed tabs, and choices that last.

use super::folder::Folder;
use crate::commands::config::load_settings;
use crate::file::unsaved;
use crate::ui::App;
use crate::workspace::{session, titles};
use std::os::unix::fs::PermissionsExt;

fn start(folder: &Folder) -> App {
    let mut editor = folder.start();
    session::begin(&mut editor.workspace);
    editor.settle();
    editor
}

fn names(editor: &App) -> String {
    titles(&editor.workspace.buffers).join(" ")
}

fn files() -> Folder {
    let lines = String::from_iter((1..=500).map(|number| format!("line {number}\n")));
    Folder::with(&[("a.txt", &lines), ("b.txt", &lines), ("c.txt", "x;y\n1;one\n2;two\n3;one\n")])
}

/// A filtered table beside a scrolled file with two cursors, and a third tab.
fn arrange(folder: &Folder) -> App {
    let mut editor = start(folder);
    editor.command(&format!("edit {}/*.txt", folder.root.display()));
    for line in
        ["set separator semicolon", "set header 1", "column-width 17", "show y = one", "goto 4:3"]
    {
        editor.command(line);
    }
    for line in ["pane right", "switch 1", "goto 300:2", "add-cursor 301:4", "scroll cursor-to-top"]
    {
        editor.command(line);
    }
    editor
}

#[track_caller]
fn assert_arranged(editor: &App) {
    let workspace = &editor.workspace;
    let [left, right] = workspace.panes.shown()[..] else { panic!("two panes") };
    assert_eq!((&*names(editor), workspace.panes.focused()), ("a.txt b.txt c.txt", right));
    let table = workspace.view(left);
    let text = workspace.view(right);
    assert_eq!((table.shown.map(|it| it.count()), &*table.cursor.to_string()), (Some(3), "4:3"));
    assert_eq!(table.tracker.widths.as_ref().unwrap().columns()[0].width, 17);
    assert_eq!((text.cursor_count(), &*text.cursor.to_string()), (2, "301:4"));
    assert_eq!(workspace.layout(right).top_line().0, 300);
    assert!(workspace.buffers[1].is_dormant());
}

#[test]
fn a_session_comes_back_and_a_run_with_files_leaves_it_alone() {
    let folder = files();
    arrange(&folder).leave();
    folder.open("b.txt").leave();
    let editor = start(&folder);
    assert_arranged(&editor);
    assert_eq!(names(&start(&folder)), "Untitled", "a second window starts empty");
    editor.leave();
    let mut editor = start(&folder);
    assert_arranged(&editor);
    assert_eq!(editor.press("Ctrl+Tab").content(), folder.read("b.txt"));
}

#[test]
fn a_session_of_version_1_opens() {
    assert_opens(include_bytes!("../../../tests/fixtures/version-1.session"));
}

#[test]
fn a_session_of_version_2_opens() {
    assert_opens(include_bytes!("../../../tests/fixtures/version-2.session"));
}

#[track_caller]
fn assert_opens(fixture: &[u8]) {
    // Paths are absolute, so the fixture's folder is swapped for one whose name is as long.
    const WRITTEN_IN: &str = "/tmp/session-fixture";
    let temporary = tempfile::Builder::new().prefix("").rand_bytes(15).tempdir_in("/tmp").unwrap();
    let model = files();
    let folder = Folder::at(temporary.path().into());
    ["a.txt", "b.txt", "c.txt"].into_iter().for_each(|name| folder.write(name, &model.read(name)));

    folder.write("state/sessions/last", "");
    let moved = bstr::ByteSlice::replace(fixture, WRITTEN_IN, folder.root.to_str().unwrap());
    std::fs::write(folder.path("state/sessions/last"), moved).unwrap();
    assert_arranged(&start(&folder));
}

#[test]
fn unsaved_work_comes_back_in_its_tabs_after_a_kill_and_discarded_work_leaves_its_tab() {
    let folder = files();
    let mut editor = start(&folder);
    editor.command("new").write("unnamed").open_file(&folder.path("a.txt"));
    editor.settle().write("kept ").open_file(&folder.path("b.txt"));
    editor.settle();
    folder.kill(editor);
    let mut editor = start(&folder);
    assert_eq!((&*names(&editor), &*editor.front().name()), ("Untitled a.txt b.txt", "b.txt"));
    assert!(editor.texts()[0] == "unnamed\n" && editor.texts()[1].starts_with("kept line 1"));
    editor.press("Ctrl+Q").answer_with("Discard all");
    editor.leave();
    assert_eq!(names(&start(&folder)), "a.txt b.txt");
}

#[test]
fn files_that_have_gone_or_shrunk_and_a_damaged_session_do_no_harm() {
    let folder = files();
    arrange(&folder).leave();
    let kept = std::fs::read(folder.path("state/sessions/last")).unwrap();
    folder.write("a.txt", "é\n");
    std::fs::remove_file(folder.path("b.txt")).unwrap();
    let mut editor = start(&folder);
    assert_eq!(editor.press("Ctrl+Tab").said(), "b.txt no longer exists");
    editor.leave();
    std::fs::create_dir(folder.path("b.txt")).unwrap();
    let editor = start(&folder);
    assert!(editor.front().disk.is_partly_read());
    editor.leave();
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let mut damaged = kept.clone();
        damaged[random.usize(..kept.len())] = random.u8(..);
        std::fs::write(folder.path("state/sessions/last"), damaged).unwrap();
        let mut editor = start(&folder);
        assert!(editor.press("Ctrl+Tab Ctrl+Tab Down").has_caught_up());
        editor.leave();
    }
}

#[test]
fn secrets_and_forgotten_files_are_in_no_session_and_a_setting_keeps_none() {
    let folder = files();
    std::fs::set_permissions(folder.path("b.txt"), PermissionsExt::from_mode(0o600)).unwrap();
    arrange(&folder).leave();
    unsaved::forget(&folder.state(), Some(&folder.path("c.txt"))).unwrap();
    let mut editor = start(&folder);
    assert_eq!((&*names(&editor), editor.workspace.panes.shown().len()), ("a.txt", 1));
    editor.command("set session off");
    editor.leave();
    assert_eq!(names(&start(&folder)), "Untitled");
}

#[test]
fn a_tab_that_has_not_been_shown_gives_words_and_is_dropped_if_it_has_become_private() {
    let folder = files();
    arrange(&folder).leave();
    folder.write("b.txt", "hunter2\n");
    let mut editor = start(&folder);
    assert_eq!(editor.press("Ctrl+N").write("hun").press("Ctrl+Space").content(), "hunter2\n");
    std::fs::set_permissions(folder.path("b.txt"), PermissionsExt::from_mode(0o600)).unwrap();
    editor.leave();
    assert_eq!(names(&start(&folder)), "a.txt c.txt Untitled");
}

#[test]
fn closed_tabs_come_back_where_they_were() {
    let folder = files();
    let mut editor = folder.start();
    editor
        .command(&format!("edit {}/*.txt", folder.root.display()))
        .command("switch 2")
        .command("goto 99");
    assert_eq!(names(editor.press("Ctrl+W")), "a.txt c.txt");
    assert_eq!(names(editor.press("Ctrl+Shift+T")), "a.txt b.txt c.txt");
    assert_eq!(editor.view().cursor.to_string(), "99:1");
    assert_eq!(names(editor.command("move-tab 1")), "b.txt a.txt c.txt");
    editor.write("x").command("switch 3").command("close-others").answer_with("Cancel");
    assert_eq!(names(&editor), "b.txt a.txt c.txt");
    assert!(
        editor.write("y").command("close-all").write("d").question().is_some(),
        "a stray letter discards nothing"
    );
    assert_eq!(names(editor.answer_with("Save all")), "Untitled");
    assert!(folder.read("b.txt").contains("xline 99"));
}

#[test]
fn files_of_one_name_are_told_apart_by_their_folders() {
    let folder = Folder::with(&[("a/x/mod.rs", ""), ("b/x/mod.rs", ""), ("b/y/mod.rs", "")]);
    let mut editor = folder.start();
    editor.command(&format!("edit {}/*/*/mod.rs", folder.root.display())).press("Ctrl+N Ctrl+N");
    assert_eq!(names(&editor), "a/x/mod.rs b/x/mod.rs y/mod.rs Untitled Untitled 2");
}

#[test]
fn choices_from_menus_last_and_those_about_one_file_do_not() {
    let folder = Folder::with(&[(
        "dotfiles/config.toml",
        "# mine\ntheme = \"dark\"  # easy\n\n[bindings]\n",
    )]);
    std::os::unix::fs::symlink("dotfiles/config.toml", folder.path("config.toml")).unwrap();
    let configured = || {
        let mut editor = folder.start();
        editor.workspace.env.settings_file = Some(folder.path("config.toml"));
        assert_eq!(load_settings(&mut editor.workspace), [""; 0]);
        editor
    };
    let mut editor = configured();
    editor
        .command("toggle theme")
        .press("Ctrl+= Ctrl+= Insert")
        .command("toggle read-only")
        .command("set whitespace on");
    editor.leave();
    assert_eq!(
        folder.read("dotfiles/config.toml"),
        "# mine\ntheme = \"light\"  # easy\nzoom = 2\n\n[bindings]\n"
    );
    assert_eq!(configured().workspace.env.settings.zoomed_font_size(), 17);
}
