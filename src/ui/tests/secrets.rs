//! What the state folder must not keep: secrets, and text that the user never changed.

use super::folder::Folder;
use crate::ui::App;
use bstr::ByteSlice;
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};

const TEXT: &str = "password\nuser\n";

fn with_mode(mode: u32) -> Folder {
    let folder = Folder::with(&[("a", TEXT)]);
    fs::set_permissions(folder.path("a"), Permissions::from_mode(mode)).unwrap();
    folder
}

fn delete_password_and_save(folder: &Folder) -> App {
    let mut editor = folder.open("a");
    editor.press("Ctrl+Shift+K Ctrl+S");
    editor
}

#[test]
fn a_private_file_leaves_no_history_and_no_place() {
    let in_memory = tempfile::tempdir_in("/dev/shm").unwrap();
    let shared_memory = Folder::at(in_memory.path().into());
    shared_memory.write("a", TEXT);
    for folder in [with_mode(0o600), shared_memory] {
        let mut editor = delete_password_and_save(&folder);
        assert_eq!(editor.press("Ctrl+Z").content(), TEXT, "undo works while it is open");
        editor.press("Ctrl+Y");
        editor.leave();
        assert_eq!((folder.read("a"), folder.kept()), ("user\n".into(), "".into()));
    }
}

#[test]
fn a_private_file_keeps_unsaved_work_and_can_be_told_to_keep_history() {
    let folder = with_mode(0o600);
    let mut editor = delete_password_and_save(&folder);
    editor.write("new ");
    folder.kill(editor);
    assert!(!folder.kept().contains_str("password"));
    let mut editor = folder.open("a");
    assert_eq!(editor.command("set private off").press("Ctrl+S").content(), "new user\n");
    editor.leave();
    assert_eq!(folder.open("a").command("undo 9").content(), "user\n");
}

#[test]
fn history_from_before_a_file_was_private_opens_and_goes_at_its_next_save() {
    let folder = with_mode(0o644);
    delete_password_and_save(&folder).leave();
    fs::set_permissions(folder.path("a"), Permissions::from_mode(0o600)).unwrap();
    folder.open("a").leave();
    let mut editor = folder.open("a");
    assert_eq!(editor.press("Ctrl+Z").content(), TEXT);
    editor.press("Ctrl+Y").write("x").press("Ctrl+S");
    folder.kill(editor);
    assert_eq!(folder.kept(), "");
}

#[test]
fn saving_a_private_file_under_another_name_makes_a_private_file() {
    let folder = with_mode(0o600);
    folder.write("old", "");
    for name in ["new", "old"] {
        folder.open("a").command(&format!("save-anyway {}", folder.path(name).display()));
        assert_eq!(
            (folder.read(name), folder.path(name).metadata().unwrap().mode() & 0o777),
            (TEXT.into(), 0o600)
        );
    }
}

#[test]
fn a_private_run_writes_no_state_even_to_overwrite_in_place() {
    let folder = with_mode(0o644);
    fs::hard_link(folder.path("a"), folder.path("twin")).unwrap();
    let mut editor = App::with_state(folder.state().read_only());
    editor.open_file(&folder.path("a"));
    editor.press("Ctrl+Shift+K Ctrl+S").write("unsaved").press("Ctrl+N").write("more");
    assert!(editor.fail().contains("it had no journal"));
    assert_eq!((folder.read("twin"), folder.path("state").exists()), ("user\n".into(), false));
}

#[test]
fn forgetting_all_empties_the_folder_and_asks_about_unsaved_work() {
    let folder = with_mode(0o644);
    delete_password_and_save(&folder).leave();
    let mut editor = folder.open("b");
    editor.write("draft");
    folder.kill(editor);
    let mut editor = folder.start();
    editor.command("forget all").answer_with("Keep it");
    assert!(!folder.kept().contains_str("password"));
    assert_eq!(folder.passages(), ["draft\n"]);
    editor.command("forget all").answer_with("Erase it too");
    editor.leave();
    assert_eq!(folder.kept(), "");
}

#[test]
fn with_the_journal_off_opening_a_file_removes_its_old_history() {
    let folder = with_mode(0o644);
    delete_password_and_save(&folder).leave();
    assert!(folder.kept().contains_str("password"));
    let mut editor = folder.start();
    editor.command("set journal off").open_file(&folder.path("a"));
    assert!(!folder.kept().contains_str("password"));
}

#[test]
fn a_log_that_is_rotated_and_reloaded_is_not_unsaved_work() {
    let log = |round: u32| format!("{round} {round:028}\n").repeat(600_000);
    let folder = Folder::with(&[("log", &log(0))]);
    let mut editor = folder.open("log");
    for round in 1..3 {
        fs::remove_file(folder.path("log")).unwrap();
        assert!(!editor.command("check-disk").front().is_modified());
        folder.write("log", &log(round));
        assert!(editor.command("check-disk").content() == log(round));
    }
    fs::remove_file(folder.path("log")).unwrap();
    editor.command("check-disk").command("top").write("x");
    folder.kill(editor);
    assert!(folder.kept().len() < 20_000, "{}", folder.kept().len());
    assert!(folder.passages()[0].contains("x2 000"));
}

#[test]
fn a_small_file_that_is_deleted_while_being_edited_comes_back_whole() {
    let text = "a line of text\n".repeat(5000);
    let folder = Folder::with(&[("a", &text)]);
    let mut editor = folder.open("a");
    editor.write("x");
    fs::remove_file(folder.path("a")).unwrap();
    editor.command("check-disk");
    folder.kill(editor);
    assert!(folder.open("a").texts() == [format!("x{text}")]);
}

#[test]
fn forgetting_a_modified_file_does_not_put_the_rest_of_it_in_the_journal() {
    let folder = with_mode(0o600);
    let mut editor = folder.open("a");
    editor.press("Down").write("x").command("forget all").write("y");
    folder.kill(editor);
    assert!(!folder.kept().contains_str("password"));
    assert_eq!(folder.open("a").content(), "password\nxyuser\n");
}

#[test]
fn a_private_file_that_has_been_deleted_cannot_be_kept_for_next_time() {
    let folder = with_mode(0o600);
    let mut editor = folder.open("a");
    editor.write("x");
    fs::remove_file(folder.path("a")).unwrap();
    let choices = &editor.command("check-disk").press("Ctrl+Q").question().unwrap().choices;
    assert_eq!(
        choices.iter().map(|(label, _)| *label).collect::<Vec<_>>(),
        ["Save", "Discard", "Cancel"]
    );
}

#[test]
fn text_that_a_command_only_copies_does_not_reach_a_private_files_journal() {
    let record = |number: usize| format!("user{number},n,pw!{}#z\n", (number * 7919) % 97);
    let text = format!("user,name,password\n{}", String::from_iter((0..50).map(record)));
    for script in [
        "move-column 1 2",
        "move-column 3 1",
        "move-column 3 1; mark lines 2 20; cut; bot; paste",
        r"set regex on; c /user(\d+)/u$1/ all",
        "insert-column 2 new",
        "mark column name; number",
        "mode dos; mark lines 2 9; cut; bot; paste",
        "sort-by password",
        "select-all; !tac",
        "mark block 2:7 $:20; cut; goto 2:1; paste",
        "mode dos; save; undo",
    ] {
        let folder = Folder::with(&[("a.csv", &text)]);
        fs::set_permissions(folder.path("a.csv"), Permissions::from_mode(0o600)).unwrap();
        let mut editor = folder.open("a.csv");
        let edited = script.split("; ").fold(&mut editor, |it, line| it.command(line)).content();
        folder.kill(editor);
        // The journal is written afresh when it is recovered, and must still hold no secret.
        for _ in 0..2 {
            assert!(
                !folder.kept().contains_str("pw!") && !folder.kept().contains_str("#z"),
                "{script}"
            );
            let editor = folder.open("a.csv");
            assert!(editor.front().is_modified() && editor.content() == edited, "{script}");
            folder.kill(editor);
        }
    }
}

#[test]
fn abort_asks_about_a_private_files_changes_and_leaves_none_behind() {
    let folder = with_mode(0o600);
    let mut editor = folder.open("a");
    assert!(editor.write("NEWSECRET").command("abort").question().is_some());
    assert!(editor.answer_with("Discard").workspace.has_quit);
    editor.leave();
    assert!(!folder.kept().contains_str("NEWSECRET"));
}

#[test]
fn what_is_made_from_a_private_file_is_private() {
    for command in ["tally", "!cat"] {
        let folder = with_mode(0o600);
        let mut editor = folder.open("a");
        if editor.command(command).question().is_some() {
            editor.answer_with("New tab");
        }
        editor.command("bot").write("note");
        for outcome in editor.workspace.confirm_journals() {
            outcome.unwrap();
        }
        assert!(editor.front().journal.is_on());
        assert!(!folder.kept().contains_str("password"), "{command}");
        editor.command(&format!("save {}", folder.path("made").display()));
        assert!(folder.read("made").contains("password"));
        assert_eq!(folder.path("made").metadata().unwrap().mode() & 0o777, 0o600, "{command}");
    }
}
