//! The command line, the palette, the find bar, questions and the history panel.

use crate::ui::{App, HistoryPanel, Overlay};

impl App {
    fn verdict(&self) -> String {
        self.find_bar.as_ref().unwrap().verdict.clone().unwrap_or_else(|error| error.to_string())
    }

    fn prompt(&self) -> String {
        let Some(Overlay::Picker(picker)) = &self.overlay else { panic!("no picker is open") };
        String::from_utf8(picker.field.text()).unwrap()
    }
}

#[test]
fn the_command_line_runs_completes_and_recalls() {
    let mut editor = App::with_text("b\na\n");
    assert_eq!(editor.press("Esc").write("sort-l").press("Tab").prompt(), "sort-lines");
    assert_eq!(editor.press("Enter").content(), "a\nb\n");
    assert_eq!(
        editor.press("Esc").write("set undo-g").press("Tab").write("l").press("Tab").prompt(),
        "set undo-group line"
    );
    assert_eq!(editor.press("Esc Esc Up").prompt(), "sort-lines");

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("notes.txt"), "note\n").unwrap();
    editor.press("Ctrl+A").write(&format!("insert {}/no", folder.path().display()));
    assert_eq!(editor.press("Tab Enter").content(), "a\nnote\nb\n");
}

#[test]
fn the_palette_finds_a_command_by_scattered_letters() {
    assert_eq!(
        App::with_text("a\n").press("Ctrl+Shift+P").write("dupl lin").press("Enter").content(),
        "a\na\n"
    );
}

#[test]
fn the_find_bar_counts_as_one_types_and_explains_a_bad_pattern() {
    let mut editor = App::with_text("cat Cat\nconcat\n");
    assert_eq!(editor.press("Ctrl+F").write("cat").verdict(), "1 of 3");
    assert_eq!(editor.press("Shift+Enter").verdict(), "3 of 3");
    assert_eq!(editor.press("Alt+W").verdict(), "1 of 2");
    assert_eq!(editor.press("Alt+C").verdict(), "1 of 1");
    assert!(editor.press("Alt+R").write("(").verdict().starts_with("Bad pattern: unclosed group"));
}

#[test]
fn the_replace_bar_replaces_one_or_all_with_groups() {
    let mut editor = App::with_text("a1 b2 c3\n");
    editor.press("Ctrl+H Alt+R").write(r"(\w)(\d)").press("Tab").write("$2$1");
    assert_eq!(editor.press("Enter").content(), "1a b2 c3\n");
    assert_eq!(editor.press("Alt+A").content(), "1a 2b 3c\n");
    assert_eq!(editor.press("Ctrl+Z").content(), "1a b2 c3\n");
}

#[test]
fn the_replace_bar_keeps_to_a_block_that_was_marked() {
    let mut editor = App::with_text("aaa\naaa\naaa\n");
    editor.press("Right Alt+Shift+Down Alt+Shift+Right Ctrl+H").write("a").press("Tab").write("X");
    assert_eq!(editor.press("Alt+A").content(), "aXa\naXa\naaa\n");
}

#[test]
fn a_mark_moves_between_files_as_one_step_in_each() {
    let mut editor = App::with_text("ab\ncd\n");
    assert_eq!(editor.press("Alt+B Down Alt+B Ctrl+N Alt+M").content(), "a\nc\n");
    assert_eq!(editor.press("F7").content(), "b\nd\n");
    assert_eq!(editor.press("F11").content(), "ab\ncd\n");
    assert_eq!(editor.press("F4 F11").content(), "");
}

#[test]
fn the_history_panel_previews_each_step_and_reaches_abandoned_ones() {
    let mut editor = App::with_text("abcd\nefgh\n");
    editor
        .command("mark block 1:2 2:4")
        .press("Ctrl+X Ctrl+Z Alt+U Ctrl+Home")
        .write("X")
        .press("Ctrl+Shift+H");
    let rows = &editor.history_panel.as_ref().unwrap().rows;
    let history = &editor.front().document.history;
    let shown: Vec<_> =
        rows.iter().map(|row| (row.lane, HistoryPanel::describe(history, row.id))).collect();
    assert_eq!(
        shown,
        [(0, "type “X”".into()), (1, "cut block 2 × 3".into()), (0, "original text".into())]
    );
    assert_eq!(editor.press("Down").content(), "a\ne\n");
    assert_eq!(editor.press("Esc").content(), "Xabcd\nefgh\n");
    assert_eq!(
        editor.press("Ctrl+Shift+H Down Enter").front().document.text().to_string(),
        "a\ne\n"
    );
}

#[test]
fn the_help_page_is_read_only_and_names_keys() {
    let mut editor = App::with_text("");
    let page = editor.press("F1").content();
    assert!(page.contains("Ctrl+Shift+P") && page.contains("sort-lines"));
    assert_eq!(editor.write("x").content(), page);
}

#[test]
fn no_loose_match_in_the_palette_discards_work() {
    for query in ["quit", "discard", "close without saving", "forget"] {
        let mut editor = App::with_text("");
        editor.write("precious").press("Ctrl+Shift+P").write(query).press("Enter");
        assert!(
            !editor.workspace.has_quit
                && editor.workspace.buffers[0].document.history.steps().count() > 0,
            "{query}"
        );
    }
}

#[test]
fn a_macro_repeats_a_search_that_was_typed_and_undo_in_the_field_spares_the_text() {
    let mut editor = App::with_text("a foo\nb foo\nc foo\n");
    editor.press("Ctrl+Shift+R Ctrl+F").write("foo").press("Esc").write("X").press("Ctrl+Shift+R");
    assert_eq!(editor.command("play 9").content(), "a X\nb X\nc X\n");
    assert_eq!(editor.press("Ctrl+F").write("X").press("Ctrl+Z").content(), "a X\nb X\nc X\n");
}

#[test]
fn the_file_dialogs_take_a_whole_path_the_start_of_a_name_or_a_new_name() {
    let mut editor = App::with_text("");
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("mouse.txt"), "squeak\n").unwrap();
    assert_eq!(
        editor
            .press("Ctrl+O")
            .write(&format!("{}/mou", folder.path().display()))
            .press("Enter")
            .content(),
        "squeak\n"
    );
    assert_eq!(
        editor.press("Ctrl+Shift+S").write("rat.txt").prompt(),
        format!("{}/rat.txt", folder.path().display())
    );
}

#[test]
fn the_history_panel_marks_what_was_typed_in_a_block() {
    let mut editor = App::with_text("abcd\nefgh\n");
    editor.press("Right Alt+Shift+Down").write("XYZ").press("Ctrl+Shift+H");
    assert_eq!(
        crate::document::target::describing::mark_arguments(
            editor.view(),
            editor.view().mark.unwrap().region
        ),
        "block 1:2 2:4"
    );
}

#[test]
fn the_list_of_encodings_shows_each_reading_and_reloads_in_it() {
    let folder = super::folder::Folder::with(&[]);
    std::fs::write(folder.path("word"), b"id\n\xe4\xe0\n").unwrap();
    let mut app = folder.open("word");
    let Some(crate::ui::Overlay::Picker(picker)) = &app.command("encodings").overlay else {
        panic!()
    };
    let readings = Vec::from_iter(picker.items.iter().map(|it| (&*it.label, &*it.detail)));
    assert!(
        readings.contains(&("windows-1251", "да")) && readings.contains(&("windows-1252", "äà")),
        "{readings:?}"
    );
    assert_eq!(app.write("koi8").press("Enter").content(), "id\nДЮ\n");
}

#[test]
fn what_the_mouse_drags_has_a_command_too() {
    let mut app = App::with_text("a,b\n1,2\n");
    app.command("set separator comma")
        .command("column-width 12")
        .command("pane right")
        .command("pane grow");
    assert_eq!(app.workspace.layout(app.workspace.panes.focused()).boxes()[0].whole, 0..14);
    assert!(
        matches!(app.workspace.panes.split(), crate::workspace::Split::Two { share, .. } if *share == 0.4)
    );
}
