//! Finding, searching and replacing in the files of a folder, and comparing files.

use super::folder::{Folder, wait_until};
use crate::layout::Scroll;
use crate::ui::{App, Input, Overlay};

fn project() -> (Folder, App) {
    let folder = Folder::with(&[
        ("p/.git/HEAD", "needle\n"),
        ("p/.gitignore", "target\n"),
        ("p/target/main.o", "needle\n"),
        ("p/src/main.rs", "one\n\tNeedle, needle\n"),
        ("p/src/domain.rs", "nothing\n"),
        ("p/notes.txt", "a needle\r\n"),
    ]);
    let editor = folder.open("p/src/domain.rs");
    (folder, editor)
}

fn listed(editor: &mut App) -> Vec<String> {
    wait_until(|| editor.settle().workspace.project.root_being_listed().is_none());
    let Some(Overlay::Picker(picker)) = &editor.overlay else { panic!("a picker") };
    picker.items.iter().map(|item| item.label.clone()).collect()
}

fn summary(editor: &mut App) -> String {
    wait_until(|| !editor.settle().workspace.results.as_ref().unwrap().is_running());
    editor.workspace.results.as_ref().unwrap().summary()
}

#[test]
fn open_files_are_listed_first_and_then_the_repositorys() {
    let (_folder, mut editor) = project();
    assert_eq!(listed(editor.press("Ctrl+P")), ["domain.rs", ".gitignore", "notes.txt", "main.rs"]);
    assert_eq!(listed(editor.write("main")), ["domain.rs", "main.rs"]);
    editor.write(":2").press("Down Enter");
    assert_eq!((&*editor.front().name(), editor.view().cursor.line.0), ("main.rs", 1));
    assert_eq!(editor.press("Ctrl+P Enter").front().name(), "domain.rs");
}

#[test]
fn a_name_that_is_typed_before_the_folder_is_listed_still_opens_its_file() {
    let (_folder, mut editor) = project();
    let key = |name: &str| Input::Key(name.parse().unwrap());
    for input in [key("Ctrl+P"), Input::Text("notes".into()), key("Enter"), Input::Text("x".into())]
    {
        editor.submit(input);
    }
    assert_eq!(editor.settle().content(), "xa needle\r\n");
}

#[test]
fn results_take_in_unsaved_text_and_lead_to_their_matches() {
    let (_folder, mut editor) = project();
    editor.write("needle ").press("Ctrl+Shift+F").write("needle").press("Enter");
    assert_eq!(summary(&mut editor), "4 matches in 3 files");
    assert_eq!(summary(editor.press("Alt+C")), "3 matches in 3 files");
    assert_eq!(
        editor.press("Down Down Enter Enter Esc").write("pin").content(),
        "one\n\tNeedle, pin\n"
    );
    // Its line has moved since the search.
    editor.press("Shift+F8").press("Home Enter Shift+F8 Shift+F7").write("pin");
    assert_eq!(editor.content(), "\r\na pin\r\n");
}

#[test]
fn replacing_in_results_makes_one_step_in_each_file_and_saves_none() {
    let (folder, mut editor) = project();
    editor.write("needle ").command("set read-only on");
    editor.press("Ctrl+Shift+F").write("needle").press("Tab").write("pin").press("Alt+A");
    assert_eq!(editor.question().unwrap().title, "Replace 4 matches in 3 files?");
    editor.answer_with("Replace");
    assert!(
        editor
            .said()
            .starts_with("Replaced 3 matches in 2 files. Nothing is saved yet. Left out domain.rs"),
        "{}",
        editor.said()
    );
    assert_eq!(editor.texts(), ["needle nothing\n", "a pin\r\n", "one\n\tpin, pin\n"]);
    assert_eq!(
        (&*editor.front().name(), &*folder.read("p/notes.txt")),
        ("domain.rs", "a needle\r\n")
    );
    assert!(!editor.command("switch 3").press("Ctrl+Z").front().is_modified());
}

#[test]
fn a_macro_goes_from_result_to_result() {
    let (_folder, mut editor) = project();
    editor
        .command("search-folder /needle/")
        .press("Esc Ctrl+Shift+R Shift+F8")
        .write("pin")
        .press("Ctrl+Shift+R");
    assert_eq!(editor.press("Ctrl+Shift+E").texts()[1..], ["a pin\r\n", "one\n\tpin, needle\n"]);
}

#[test]
fn a_comparison_borrows_the_other_of_two_panes_and_its_copy_lasts_until_a_save() {
    let folder = Folder::with(&[("a.txt", "a\n"), ("b.txt", "b\n")]);
    let compare_with_b = format!("compare {}", folder.path("b.txt").display());
    assert!(
        folder.start().command(&compare_with_b).said().starts_with("There is nothing to compare")
    );
    let mut editor = folder.open("a.txt");
    let panes = editor
        .write("x")
        .command("pane right")
        .command("new")
        .press("Alt+N")
        .workspace
        .panes
        .shown();
    assert_eq!(editor.command("compare").workspace.panes.shown().len(), 2);
    assert_eq!((editor.press("Ctrl+S").workspace.panes.shown(), editor.texts().len()), (panes, 2));
    assert_eq!(
        editor.command("compare").press("Alt+N").command(&compare_with_b).said(),
        "1 difference"
    );
    assert!(folder.open("a.txt").command("compare").command("quit").workspace.has_quit);
}

fn numbered() -> String {
    String::from_iter((1..=300).map(|number| format!("line {number}\n")))
}

#[test]
fn the_gutter_marks_what_has_changed_since_the_last_save() {
    let folder = Folder::with(&[("a.txt", &numbered())]);
    let mut editor = folder.open("a.txt");
    let marks = |editor: &mut App| {
        let hunks = editor.workspace.panes[editor.workspace.panes.focused()].changes.hunks().iter();
        Vec::from_iter(
            hunks.map(|it| {
                (it.own.start.0, it.own.end - it.own.start, it.other.end - it.other.start)
            }),
        )
    };
    editor.write("x").press("Down Down End Enter Down Down Ctrl+Shift+K");
    assert_eq!(marks(&mut editor), [(0, 1, 1), (3, 1, 0), (5, 0, 1)]);
    assert_eq!(marks(editor.press("Alt+PageDown Alt+Enter")), [(3, 1, 0), (5, 0, 1)]);
    assert_eq!(marks(editor.press("Ctrl+S")), []);
}

#[test]
fn compared_panes_scroll_together_and_a_difference_can_be_taken_over() {
    let other =
        numbered().replace("line 5\n", "").replace("line 200", "two hundred").replace('\n', "\r\n");
    let folder = Folder::with(&[("a.txt", &numbered()), ("b.txt", &other)]);
    let mut editor = folder.open("a.txt");
    assert_eq!(
        editor.command(&format!("compare {}", folder.path("b.txt").display())).said(),
        "2 differences"
    );
    let panes = editor.workspace.panes.shown();
    editor.submit(Input::Scroll(panes[0], Scroll::Rows(100)));
    editor.settle();
    assert_eq!([0, 1].map(|side| editor.workspace.layout(panes[side]).top_line().0), [100, 99]);
    editor.press("Alt+PageDown Alt+Enter Alt+PageDown Alt+Enter");
    assert_eq!(editor.content(), other.replace('\r', ""));
    assert_eq!(editor.press("Alt+PageDown").said(), "There are no differences");
    assert_eq!(
        (editor.command("end-compare").workspace.panes.shown().len(), editor.texts().len()),
        (1, 2)
    );
}

#[test]
fn a_file_that_has_changed_on_disk_can_be_compared_and_the_copy_goes_with_its_pane() {
    for closing in ["pane only", "end-compare", "pane next; close", "pane next; pane close"] {
        let folder = Folder::with(&[("a.txt", "a\nb\nc\n")]);
        let mut editor = folder.open("a.txt");
        editor.write("mine ");
        folder.write("a.txt", "a\nb\ntheirs\n");
        editor.press("Ctrl+W").answer_with("Save").answer_with("Compare");
        assert_eq!((editor.said(), &editor.texts()[1][..]), ("2 differences", "a\nb\ntheirs\n"));
        editor.press("Alt+PageDown Alt+Enter");
        closing.split("; ").for_each(|line| _ = editor.command(line));
        assert_eq!(
            (editor.texts(), editor.workspace.panes.shown().len()),
            (vec!["mine a\nb\ntheirs\n".into()], 1),
            "{closing}"
        );
    }
}

#[test]
fn two_hard_links_are_one_tab_and_are_replaced_in_once() {
    let folder = Folder::with(&[("p/a", "x\n")]);
    std::fs::hard_link(folder.path("p/a"), folder.path("p/b")).unwrap();
    let mut app = folder.start();
    app.command(&format!("search-folder /x/ {}", folder.path("p").display()));
    assert_eq!(app.command("replace-in-results xx").texts(), ["xx\n"]);
    app.command(&format!("edit {}", folder.path("p/b").display()));
    assert!(app.texts() == ["xx\n"] && app.said().contains("hard link"), "{}", app.said());
}

#[test]
fn the_gutter_compares_many_repeated_lines_on_a_worker() {
    let text = String::from_iter((0..5000).map(|number| format!("{}\n", number * 7 % 100)));
    let folder = Folder::with(&[("a", &text)]);
    let mut app = folder.open("a");
    let (hold, held) = std::sync::mpsc::channel();
    app.workspace.env.jobs.launch = Box::new(move |job| hold.send(job).or(Ok(())));
    let hunks = |app: &mut App| {
        let panes = &app.settle().workspace.panes;
        panes[panes.focused()].changes.hunks().len()
    };
    assert_eq!(hunks(app.command("sort-lines -n")), 0);
    for job in held.try_iter() {
        job();
    }
    assert!(hunks(&mut app) > 0);
}
