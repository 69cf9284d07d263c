//! Kills, other programs and badly timed answers, one at a time. `interleaving` mixes them.

use super::folder::{Folder, wait_until};
use crate::commands::{Command, Files};
use crate::file::unsaved;
use crate::ui::{App, Input, NOTICEABLE, live};
use std::fs;

fn type_and_kill(folder: &Folder, name: &str, text: &str) {
    let mut editor = folder.open(name);
    editor.write(text);
    folder.kill(editor);
}

fn submit_text(editor: &mut App, text: &str) {
    text.chars().for_each(|character| editor.submit(Input::Text(character.into())));
}

/// From now on, a job runs only when the test runs it.
fn hold_jobs(editor: &mut App) -> std::sync::mpsc::Receiver<Box<dyn FnOnce() + Send>> {
    let (hand_over, held) = std::sync::mpsc::channel();
    editor.workspace.env.jobs.launch =
        Box::new(move |job| hand_over.send(job).map_err(|_| "the test has ended".into()));
    held
}

#[test]
fn a_panic_loses_nothing() {
    let folder = Folder::with(&[]);
    let ended = live(folder.start(), |editor| {
        editor.write("typed");
        editor.submit(Input::Text(" and queued".into()));
        panic!("a fault in the front end");
    });
    assert!(ended.unwrap_err().to_string().contains("Unsaved work will be back"));
    let mut next = folder.start();
    next.workspace.recover_unnamed();
    assert_eq!(next.settle().content(), "typed and queued\n");
    assert!(next.said().starts_with("Recovered"));
}

#[test]
fn work_is_replayed_on_a_file_that_has_only_grown() {
    for old in ["", "\nrent\n"] {
        let folder = Folder::with(&[("a", old)]);
        let mut editor = folder.open("a");
        let seen =
            editor.write("pay 100").press("Backspace Backspace Backspace").write("250").content();
        folder.kill(editor);
        folder.append("a", "outside\n");
        let mut editor = folder.open("a");
        assert_eq!(editor.texts(), [seen + "outside\n"]);
        assert_eq!(editor.command("undo 99").content(), folder.read("a"));
        assert!(!editor.front().is_modified());
    }
}

#[test]
fn work_that_does_not_fit_is_shown_as_passages_and_applies_when_the_old_text_returns() {
    let folder = Folder::with(&[("a", " for rent\n")]);
    type_and_kill(&folder, "a", "pay 250");
    folder.write("a", "another branch\n");
    let mut editor = folder.open("a");
    assert_eq!(editor.texts(), ["another branch\n", "pay 250 for rent\n"]);
    editor.write("edited ").press("Ctrl+S");
    editor.leave();
    folder.write("a", " for rent\n");
    assert_eq!(folder.open("a").texts(), ["pay 250 for rent\n"]);
}

#[test]
fn a_branch_switched_and_switched_back_under_an_open_file_is_no_conflict() {
    let folder = Folder::with(&[("a", "main\n")]);
    let mut editor = folder.open("a");
    editor.write("x");
    folder.write("a", "branch\n");
    editor.command("check-disk").answer_with("Keep mine");
    folder.write("a", "main\n");
    editor.command("check-disk").press("Ctrl+S");
    assert_eq!(folder.read("a"), "xmain\n");
}

#[test]
fn saving_as_a_name_with_unsaved_work_asks_and_leaves_that_work_reachable() {
    let folder = Folder::with(&[("other", "other\n")]);
    type_and_kill(&folder, "notes", "precious");
    let mut editor = folder.open("other");
    editor.command(&format!("save {}", folder.path("notes").display()));
    assert!(editor.question().unwrap().title.contains("unsaved work"));
    editor.answer_with("Overwrite");
    editor.leave();
    let mut editor = folder.open("notes");
    assert_eq!(editor.texts(), ["other\n"]);
    assert_eq!(
        editor.command("recover").press("Enter").answer_with("Open").content(),
        "precious\n"
    );
}

#[test]
fn a_start_tells_of_unsaved_work_and_recover_follows_a_renamed_file() {
    let folder = Folder::with(&[("old", "text\n"), ("other", "same\n")]);
    type_and_kill(&folder, "old", "my ");
    fs::rename(folder.path("old"), folder.path("new")).unwrap();
    let mut editor = folder.open("other");
    wait_until(|| editor.settle().said().contains("`recover`"));
    editor.command("recover").press("Enter").answer_with("Open");
    assert_eq!((editor.front().name(), editor.content()), ("new".into(), "my text\n".into()));
    wait_until(|| editor.settle().workspace.recoverable.count == Some(0));
}

#[test]
fn the_work_of_two_editors_on_one_file_can_each_be_opened_or_dropped() {
    let folder = Folder::with(&[("a", "\n")]);
    let [mut first, mut second] = [folder.open("a"), folder.open("a")];
    first.write("first");
    first.fail();
    second.write("second");
    folder.kill(second);
    let mut editor = folder.open("a");
    editor.command("recover").press("Enter").answer_with("Open");
    assert_eq!(editor.texts(), ["first\n", "second\n"]);
    editor.command("recover").press("Enter").answer_with("Drop");
    assert!(
        unsaved::list(&folder.state()).is_empty()
            && folder.path("state/rescued").read_dir().unwrap().count() == 0
    );
}

#[test]
fn a_journal_that_cannot_be_written_is_shown_tried_again_and_owned_up_to() {
    let folder = Folder::with(&[("a", "\n")]);
    let block = |editor: &mut App| {
        wait_until(|| {
            fs::remove_dir_all(folder.path("state")).is_ok()
                && fs::write(folder.path("state"), "").is_ok()
        });
        editor.write("x");
        wait_until(|| editor.settle().front().journal.trouble.is_some());
    };
    let mut editor = folder.open("a");
    block(editor.write("one "));
    assert!(editor.write(" two ").front().journal.trouble.is_some());
    assert!(!editor.press("Ctrl+Q").answer_with("Keep for next time").workspace.has_quit);
    fs::remove_file(folder.path("state")).unwrap();
    wait_until(|| editor.settle().front().journal.trouble.is_none());
    folder.kill(editor);

    let mut editor = folder.open("a");
    assert_eq!(editor.content(), "one x two \n");
    block(&mut editor);
    let message = editor.fail();
    assert!(
        message.contains("a could not all be kept") && !message.contains("will be back"),
        "{message}"
    );
}

#[test]
fn keys_that_wait_behind_a_command_survive_a_kill_and_leave_nothing_once_they_land() {
    for is_killed in [true, false] {
        let folder = Folder::with(&[("a", "\n")]);
        let mut editor = folder.open("a");
        let gate = folder.path("go");
        let wait = format!(
            "until [ -e {} ] || [ ! -d {} ]; do sleep 0.01; done; cat",
            gate.display(),
            folder.root.display()
        );
        editor.submit_filter(wait);
        submit_text(&mut editor, "waitinx");
        editor.submit(Input::Key("Backspace".parse().unwrap()));
        submit_text(&mut editor, "g");
        editor.run_pending();
        editor.after_frame();
        if is_killed {
            folder.kill(editor);
            assert_eq!(folder.open("a").texts(), ["\n", "waiting"]);
        } else {
            folder.write("go", "");
            editor.settle();
            folder.kill(editor);
            assert_eq!(folder.open("a").texts(), ["waiting\n"]);
        }
    }
}

#[test]
fn what_is_typed_into_a_loading_file_is_journalled_at_once() {
    let text = "0123456789abcde\n".repeat(100_000);
    let folder = Folder::with(&[("a", &text)]);
    let mut editor = folder.start();
    editor.workspace.env.jobs.launch = Box::new(|_| Ok(()));
    editor.open_file(&folder.path("a"));
    submit_text(&mut editor, "early");
    while editor.run_pending() {}
    assert!(!editor.front().is_whole());
    folder.kill(editor);
    assert!(folder.open("a").texts() == [format!("early{text}")]);
}

#[test]
fn keys_typed_before_a_question_shows_are_no_answer_and_are_not_lost() {
    let folder = Folder::with(&[("a", "\n")]);
    let mut editor = folder.open("a");
    editor.write("one");
    folder.write("a", "theirs\n");
    let held = hold_jobs(&mut editor);
    (0..2).for_each(|_| editor.submit_line("save"));
    editor.submit(Input::Key("Enter".parse().unwrap()));
    while editor.run_pending() {}
    held.recv().unwrap()();
    assert_eq!(editor.write("two").answer_with("Cancel").content(), "one\ntwo\n");
}

#[test]
fn letters_typed_ahead_of_a_question_do_not_answer_it() {
    let (_folder, mut editor) = two_modified_files();
    editor.submit_filter("sleep 0.2; cat");
    editor.submit(Input::Key("Ctrl+W".parse().unwrap()));
    assert_eq!(editor.write("done").answer_with("Cancel").texts(), ["one\n", "twodone\n"]);
}

fn two_modified_files() -> (Folder, App) {
    let folder = Folder::with(&[("a", "\n"), ("b", "\n")]);
    let mut editor = folder.open("a");
    editor.write("one").open_file(&folder.path("b"));
    editor.write("two");
    (folder, editor)
}

#[test]
fn keys_behind_a_command_stay_with_their_file_when_a_save_of_another_ends_in_a_question() {
    let (folder, mut editor) = two_modified_files();
    folder.write("a", "theirs\n");
    let held = hold_jobs(&mut editor);
    editor.runner.schedule([Command::Save(None).on(editor.workspace.buffers[0].id())]);
    editor.submit_filter("cat");
    submit_text(&mut editor, "xyz");
    while editor.run_pending() {}
    held.try_iter().for_each(|job| job());
    assert_eq!(editor.settle().answer_with("Cancel").texts(), ["one\n", "twoxyz\n"]);
}

#[test]
fn one_question_on_leaving_covers_every_modified_file() {
    let cases = [
        ("Save all", "one\ntwo\n", "one\ntwo\n"),
        ("Keep for next time", "\n\n", "one\ntwo\n"),
        ("Discard all", "\n\n", "\n\n"),
    ];
    for (answer, on_disk, next_time) in cases {
        let (folder, mut editor) = two_modified_files();
        assert!(editor.press("Ctrl+Q").question().unwrap().detail.starts_with("a\nb\n"));
        assert_eq!(editor.answer_with("Cancel").texts(), ["one\n", "two\n"]);
        assert!(editor.press("Ctrl+Q").answer_with(answer).workspace.has_quit);
        editor.leave();
        assert_eq!(folder.read("a") + &folder.read("b"), on_disk, "{answer}");
        assert_eq!(folder.open("a").content() + &folder.open("b").content(), next_time, "{answer}");
    }
}

#[test]
fn quit_asks_unless_keys_are_classic() {
    let (_folder, mut editor) = two_modified_files();
    assert_eq!(editor.command("quit").answer_with("Cancel").workspace.buffers.len(), 2);
    assert_eq!(editor.command("quit").answer_with("Discard").texts(), ["one\n"]);
    assert!(editor.command("set keys classic").command("quit").workspace.has_quit);
}

#[test]
fn an_answer_or_a_name_is_for_the_file_that_was_asked_about() {
    let (folder, mut editor) = two_modified_files();
    let drop_a = |editor: &mut App| {
        editor.submit(Input::Command(Command::Edit(Files::Exactly(vec![folder.path("a")]))))
    };
    drop_a(editor.press("Ctrl+Shift+S"));
    editor.write("c").press("Enter").write("!");
    assert_eq!(folder.read("c"), "two\n");
    drop_a(editor.press("Ctrl+W"));
    assert_eq!(editor.settle().answer_with("Discard").texts(), ["one\n"]);
}

#[test]
fn esc_takes_back_the_macro_and_nothing_before_it() {
    let mut editor = App::with_text("ab\n".repeat(300_000));
    editor
        .command("record")
        .write("m")
        .command("mark block 2:1 $:1")
        .command("move 2:3")
        .command("record");
    let before = editor.write("earlier").content();
    // The move's worker does not start until Esc has been pressed.
    let held = hold_jobs(&mut editor);
    editor.submit_line("play");
    while editor.run_pending() {}
    std::thread::sleep(NOTICEABLE);
    editor.submit(Input::Key("Esc".parse().unwrap()));
    held.recv().unwrap()();
    assert!(editor.settle().content() == before);
    assert!(editor.press("Ctrl+Z").content() == before.replace("earlier", ""));
}

#[test]
fn editorconfig_is_that_of_the_files_own_folder_and_may_have_empty_values() {
    let folder = Folder::with(&[
        (".editorconfig", "root = true\n[*]\nindent_size =\ninsert_final_newline = true\n"),
        ("strict/.editorconfig", "[*]\ntrim_trailing_whitespace = true\n"),
        ("strict/a", "a "),
        ("loose/a", "a "),
    ]);
    folder.open("strict/../loose/a").press("Ctrl+S");
    folder.open("strict/a").command(&format!("save {}", folder.path("loose/b").display()));
    folder.open("loose/../strict/a").press("Ctrl+S");
    assert_eq!(
        ["loose/a", "loose/b", "strict/a"].map(|name| folder.read(name)),
        ["a \n", "a \n", "a\n"]
    );
}

/// The fixtures are never replaced. This one holds a saved change, and unsaved typing with quotes.
#[test]
fn a_journal_of_version_2_opens() {
    let folder = Folder::with(&[("a", "one\n2\nthree\n")]);
    type_and_kill(&folder, "a", "x");
    let journal = folder.path("state/journals").read_dir().unwrap().next().unwrap().unwrap().path();
    fs::write(journal, include_bytes!("../../../tests/fixtures/version-2.journal")).unwrap();
    assert_eq!(folder.passages(), ["[near line 2]\n2\nunsaved three\n"]);
    let mut editor = folder.open("a");
    assert_eq!(editor.content(), "one\n2\nunsaved three\n");
    assert_eq!(editor.command("undo 9").content(), "one\ntwo\nthree\n");
}

#[test]
fn a_refused_save_leaves_the_twins_of_japanese_characters_alone() {
    let text = "£5 — a−b 😀\n";
    let folder = Folder::with(&[("a", text)]);
    let mut editor = folder.open("a");
    let question = editor.command("set encoding shift_jis").command("save").question();
    assert_eq!(question.unwrap().title, "Shift_JIS cannot hold `😀` (U+1F600) at 1:10");
    assert_eq!(editor.content(), text);
}

#[test]
fn converted_twins_are_told_of_by_the_save_that_writes_them() {
    let rules = "root = true\n[*]\ntrim_trailing_whitespace = true\n";
    let folder = Folder::with(&[("a.csv", "n,v\n1,£5 \n"), (".editorconfig", rules)]);
    let mut editor = folder.open("a.csv");
    assert!(editor.command("set encoding shift_jis").command("save").said().contains("twins"));
    assert_eq!(editor.content(), "n,v\n1,￡5 \n", "a conversion is no edit of the field");
    editor.write("£");
    folder.write("a.csv", "other\n");
    assert!(editor.command("save").answer_with("Overwrite").said().contains("twins"));
}

#[test]
fn what_is_aborted_comes_back_only_when_it_is_asked_for() {
    let folder = Folder::with(&[("a", "pick\n")]);
    let mut editor = folder.open("a");
    editor.workspace.buffers[0].is_reason_for_run = true;
    editor.write("given up ").open_file(&folder.path("other"));
    editor.write("kept").command("abort");
    editor.leave();
    // It stays open, so that `recover` lists only one piece of work.
    let other = folder.open("other");
    assert_eq!(other.content(), "kept\n");
    let mut editor = folder.open("a");
    assert_eq!(editor.content(), "pick\n");
    assert_eq!(editor.command("recover").press("Enter Enter").content(), "given up pick\n");
}

#[test]
fn closing_all_files_leaves_an_empty_tab_even_if_the_run_was_for_them() {
    let folder = Folder::with(&[("a", "1\n")]);
    let mut editor = folder.open("a");
    editor.workspace.buffers[0].is_reason_for_run = true;
    assert!(!editor.command("close-all").workspace.has_quit);
    assert_eq!(editor.texts(), [""]);
}
