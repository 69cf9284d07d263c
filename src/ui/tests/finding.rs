//! The palette, the menus' letters, Esc, and fields.

use super::folder::Folder;
use crate::commands::PickerKind;
use crate::document::operations::typing;
use crate::ui::panels::menus::menu_items;
use crate::ui::{App, HistoryPanel, Overlay, Picker};
use crate::workspace::buffer::saving;

fn picker(editor: &App) -> &Picker {
    let Some(Overlay::Picker(picker)) = &editor.overlay else { panic!("a picker") };
    picker
}

#[test]
fn everyday_words_find_what_they_mean_and_nonsense_finds_nothing() {
    #[rustfmt::skip]
    let cases = [
        ("trim", "deblank"), ("trailing whitespace", "deblank"), ("crlf", "mode dos"), ("lf", "mode unix"),
        ("line endings", "menu line-ends"), ("encoding", "menu encoding"), ("utf-8", "set encoding UTF-8"),
        ("sort", "sort-lines"), ("sort reverse", "sort-lines -r"), ("close all", "close-all"), ("close", "close"),
        ("syntax python", "set language Python"), ("rust", "set language Rust"), ("syntax", "languages"),
        ("c++", "set language C++"), ("dark", "toggle theme"), ("light theme", "keep theme light"),
        ("word wrap", "toggle wrap"), ("font size", "ask keep font-size"), ("tab width 4", "set tab-width 4"),
        ("tabs to spaces", "detab"), ("uppercase", "upper"), ("lower", "lower"), ("comment", "comment"),
        ("duplicate", "duplicate"), ("remove duplicates", "unique"), ("diff", "compare"), ("grep", "folder-bar"),
        ("find in files", "folder-bar"), ("replace", "replace-bar"), ("find", "find-bar"), ("goto", "ask goto"),
        ("go to line", "ask goto"), ("quit", "exit"), ("save", "save"), ("save as", "save-as"), ("revert", "reload"),
        ("preferences", "settings"), ("shortcuts", "help"), ("split", "pane right"), ("zoom out", "zoom out"),
        ("line numbers", "toggle line-numbers"), ("invisibles", "toggle whitespace"), ("join", "join"),
        ("delete line", "delete-lines"), ("reopen", "reopen"), ("copy path", "copy-path"), ("tail", "toggle follow"),
        ("readonly", "toggle read-only"), ("macro", "record"), ("paste", "paste"), ("undo", "undo"),
        ("autocomplete", "complete-word"), ("bracket", "smart-bracket"), ("csv", "set table on"),
        ("session off", "keep session off"), ("sav", "save"), ("indent 2", "set indent 2"),
        ("new window", ""), ("print", ""), ("?", ""), ("xyzzy", ""), ("pstprm", ""), ("sort banana", ""),
    ];
    let mut editor = App::with_text("a\n");
    editor.press("Ctrl+Shift+P");
    let mut best = |words: &str| {
        let items = &picker(editor.press("Ctrl+A").write(words)).items;
        items.first().map_or(String::new(), |item| String::from_utf8_lossy(&item.text).into())
    };
    let wrong = Vec::from_iter(
        cases.iter().map(|&(words, line)| (words, line, best(words))).filter(|it| it.1 != it.2),
    );
    assert_eq!(wrong, []);
}

#[test]
fn an_entry_asks_for_its_argument_until_it_is_sound() {
    let mut editor = App::with_text("a\nb/c\nd\n");
    editor.press("Ctrl+Shift+P").write("go to line").press("Enter").write("x").press("Enter");
    assert!(picker(&editor).complaint.as_ref().unwrap().contains("`x` is not a position"));
    assert_eq!(editor.press("Backspace").write("3").press("Enter").view().cursor.line.0, 2);
    editor.press("Ctrl+Shift+P").write("hide lines").press("Enter").write("b/c").press("Enter");
    assert_eq!(editor.view().shown.map(|it| it.count()), Some(2));
}

#[test]
fn every_menu_opens_with_alt_and_a_letter_of_its_title() {
    let mut editor = App::with_text("a\n");
    for (index, (title, _)) in menu_items::BAR.iter().enumerate() {
        let key = editor.keymap.label(&format!("menu {}", title.to_lowercase()));
        assert!(title.to_uppercase().contains(key.strip_prefix("Alt+").unwrap()), "{title}");
        assert_eq!(editor.press(&key).open_menu(), Some(index));
    }
}

#[test]
fn escape_closes_help_then_drops_a_live_mark_and_then_opens_the_command_line() {
    let mut editor = App::with_text("ab\n");
    editor.press("Ctrl+N").command("switch 1").press("Shift+Right F1 Esc");
    assert_eq!(
        (&*editor.content(), editor.texts().len(), editor.view().has_marks()),
        ("ab\n", 2, true)
    );
    assert!(!editor.press("Esc").view().has_marks() && editor.overlay.is_none());
    assert!(
        picker(editor.press("Alt+L Esc")).kind == PickerKind::CommandLine
            && editor.view().has_marks()
    );
}

#[test]
fn saving_works_whatever_is_open() {
    let folder = Folder::with(&[("a.txt", "\n")]);
    let mut editor = folder.open("a.txt");
    for (count, key) in (1..).zip(["Ctrl+E", "Ctrl+F", "Ctrl+Shift+P", "Ctrl+G", "Alt+E"]) {
        editor.write("x").press(key).press("Ctrl+S");
        assert_eq!(folder.read("a.txt").len(), count + 1, "{key}");
        assert_eq!(editor.is_text_focused(), key == "Alt+E");
        (editor.overlay, editor.find_bar) = (None, None);
    }
    editor.write("x").press("Ctrl+E");
    folder.write("a.txt", "theirs\n");
    assert!(editor.press("Ctrl+S").question().is_some());
}

#[test]
fn a_field_recalls_undoes_and_has_a_menu() {
    let mut editor = App::with_text("one two\n");
    let text = |editor: &mut App| {
        String::from_utf8(editor.find_bar.as_ref().unwrap().find.text()).unwrap()
    };
    editor
        .press("Ctrl+F")
        .write("one")
        .press("Esc Ctrl+F")
        .write("two")
        .press("Enter Ctrl+A")
        .write("draft");
    assert_eq!(
        ["Up", "Up", "Down", "Down", "Ctrl+Z"].map(|key| text(editor.press(key))),
        ["two", "one", "two", "draft", "two"]
    );
    editor.press("Esc Ctrl+E").write("upper").press("Ctrl+A Menu Down Enter");
    assert_eq!(picker(&editor).field.text(), b"");
    assert_eq!(picker(editor.press("Ctrl+V")).field.text(), b"upper");
}

#[test]
fn save_as_stays_open_on_an_error_and_offers_to_make_a_folder() {
    let folder = Folder::with(&[("a.txt", "text\n")]);
    let mut editor = folder.open("a.txt");
    editor.press("Ctrl+Shift+S").write(&"n".repeat(300)).press("Enter");
    assert!(picker(&editor).complaint.as_ref().unwrap().contains("too long"));
    editor
        .write("new/deeper/b.txt")
        .press("Enter")
        .answer_with("Cancel")
        .press("Enter")
        .press("Enter");
    assert_eq!((&*folder.read("new/deeper/b.txt"), editor.overlay.is_none()), ("text\n", true));
}

#[test]
fn labels_say_what_happened() {
    let mut editor = App::with_text("a\nb\nc\nd\ne\nf\n");
    for (act, label) in
        [("move-down", "move 3 lines"), ("move-up", "move 3 lines"), ("move 7:1", "move 3 lines")]
    {
        let history = &editor.command("mark lines 2 4").command(act).front().document.history;
        assert_eq!(HistoryPanel::describe(history, history.current()), label, "{act}");
    }
    assert_eq!(editor.command("set regex on").command(r"/\d\\/").said(), r"Not found: \d\\");
}

#[test]
fn a_save_that_was_overtaken_by_an_edit_says_so() {
    let folder = Folder::with(&[("a.txt", "\n")]);
    let mut editor = folder.open("a.txt");
    let pane = editor.write("a").workspace.panes.focused();
    let path = folder.path("a.txt");
    let (buffer, env) = editor.workspace.buffer_and_env(pane);
    saving::begin(buffer, path, false, false, env);
    let typed =
        editor.workspace.edit(pane, |it| typing::type_text(it, b"b", false, &Default::default()));
    typed.unwrap();
    assert_eq!(editor.settle().said(), "Saved a.txt, but it has been edited since");
    assert_eq!(folder.read("a.txt"), "a\n");
    assert_eq!(editor.press("Ctrl+S").said(), "Saved a.txt");
}
