//! Followed files that are renamed, emptied, deleted or out of reach.

use super::{append, follow};
use crate::ui::tests::folder::Folder;

#[test]
fn a_log_is_followed_by_name_and_its_earlier_text_is_an_undo_away() {
    let rotations: [fn(&Folder); 3] = [
        |folder| std::fs::rename(folder.path("log"), folder.path("log.1")).unwrap(),
        |folder| std::fs::remove_file(folder.path("log")).unwrap(),
        |_| {},
    ];
    for (rotate, new) in
        rotations.into_iter().zip(["new\n", "a longer new one\n", "new 1\nnew 2\nnew 3\n"])
    {
        let folder = Folder::with(&[("log", "old 1\nold 2\n")]);
        let mut app = follow(&folder, "log");
        rotate(&folder);
        folder.write("log", new);
        assert!(app.until_content(new).said().contains("begun anew"));
        assert_eq!(app.command("undo").content(), "old 1\nold 2\n");
        append(&folder, b"more\n");
        assert_eq!(
            app.command("redo").until_content(&format!("{new}more\n")).question().map(|_| ()),
            None
        );
    }
}

#[test]
fn following_outlasts_a_file_that_cannot_be_read_for_a_while() {
    let folder = Folder::with(&[("log", "old\n")]);
    let mut app = follow(&folder, "log");
    // Root may read any file, but not a folder.
    std::fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
    std::fs::create_dir(folder.path("log")).unwrap();
    app.until(|app| app.said().contains("still followed"));
    std::fs::remove_dir(folder.path("log")).unwrap();
    folder.write("log", "new\n");
    app.until_content("new\n");
}

#[test]
fn following_outlasts_its_folder_and_a_link_on_its_way() {
    let folder = Folder::with(&[("v1/logs/log", "one\n"), ("v2/logs/log", "three\n")]);
    std::os::unix::fs::symlink("v1", folder.path("current")).unwrap();
    let mut app = follow(&folder, "current/logs/log");
    std::fs::remove_dir_all(folder.path("v1/logs")).unwrap();
    app.until(|app| app.said().contains("is gone"));
    folder.write("v1/logs/log", "two\n");
    app.until_content("two\n");
    std::os::unix::fs::symlink("v2", folder.path("next")).unwrap();
    std::fs::rename(folder.path("next"), folder.path("current")).unwrap();
    app.until_content("three\n");
}

#[test]
fn lines_that_go_to_the_old_file_after_a_rotation_are_shown() {
    let folder = Folder::with(&[("log", "a\n")]);
    let mut app = follow(&folder, "log");
    std::fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
    folder.write("log", "");
    folder.append("log.1", "b\n");
    app.until_content("a\nb\n");
    folder.append("log.1", "c\n");
    append(&folder, b"new\n");
    app.until_content("new\n");
    folder.append("log.1", "late\n");
    app.until(|app| app.texts() == ["new\n", "a\nb\nc\nlate\n"]);
    assert_eq!(app.command("undo").content(), "a\nb\nc\n");
}

#[test]
fn the_last_bytes_before_each_of_several_rotations_are_an_undo_away() {
    let folder = Folder::with(&[("log", "0\n")]);
    let mut app = follow(&folder, "log");
    for round in 1..4 {
        append(&folder, b"last\n");
        std::fs::rename(folder.path("log"), folder.path("log.1")).unwrap();
        folder.write("log", &format!("{round}\n"));
        app.until_content(&format!("{round}\n"));
        assert_eq!(app.command("undo").content(), format!("{}\nlast\n", round - 1));
        app.command("redo");
    }
}

#[test]
fn a_rotated_log_that_has_been_deleted_is_not_kept_open() {
    let folder = Folder::with(&[("log", "old\n")]);
    let mut app = follow(&folder, "log");
    let old = folder.path("log.1");
    std::fs::rename(folder.path("log"), &old).unwrap();
    folder.write("log", "new\n");
    app.until_content("new\n");
    std::fs::remove_file(&old).unwrap();
    append(&folder, b"more\n");
    app.until_content("new\nmore\n");
    let descriptors = std::fs::read_dir("/proc/self/fd").unwrap().flatten();
    let mut open = descriptors.filter_map(|descriptor| descriptor.path().read_link().ok());
    assert!(!open.any(|path| path == folder.path("log.1 (deleted)")));
}

#[test]
fn a_followed_file_that_is_emptied_keeps_its_encoding() {
    let folder = Folder::with(&[]);
    std::fs::write(folder.path("log"), b"\xff\xfea\0\n\0").unwrap();
    let mut app = follow(&folder, "log");
    folder.write("log", "");
    app.until_content("");
    append(&folder, b"b\0\n\0");
    app.until_content("b\n");
}

#[test]
fn a_followed_file_that_starts_anew_with_returns_does_not_end_its_lines_with_them() {
    let folder = Folder::with(&[("log", "a first run, which was longer\n")]);
    let mut app = follow(&folder, "log");
    folder.write("log", "10%\r20%\r");
    app.until_content("10%\r20%\r");
    append(&folder, b"done\nnext\n");
    app.until_content("10%\r20%\rdone\nnext\n");
}
