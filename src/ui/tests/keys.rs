//! What keys do to the text, and how they are grouped into steps.

use crate::commands::{config, help};
use crate::layout::Size;
use crate::ui::{App, Input};

#[test]
fn each_key_does_what_the_reference_says() {
    let cases = [
        ("  ab\n", "End Enter", "  ab\n  \n"),
        ("ab", "Right Alt+S", "a\nb\n"),
        ("a  \n  b", "Alt+J", "a b\n"),
        ("ab", "End Backspace Backspace Tab", "\t"),
        (" a\nb\n", "Alt+I", " a\n \nb\n"),
        ("one two\n", "End Ctrl+Backspace", "one \n"),
        ("one two\n", "Ctrl+Shift+Right Delete", " two\n"),
        ("a\nb\nc\n", "Alt+L Down Alt+L Down Alt+M", "c\na\nb\n"),
        ("a\nb\n", "Alt+L Down Alt+C", "a\nb\na\n"),
        ("abc\ndef\n", "Alt+B Down Right Alt+B Alt+D", "c\nf\n"),
        ("abc\ndef\n", "Alt+B Down Alt+B Alt+U Alt+D", "abc\ndef\n"),
        ("abc\ndef\n", "Alt+Shift+Down Alt+Shift+Right Ctrl+X End Ctrl+V", "bca\nefd\n"),
        ("abc\ndef\n", "Right Alt+Shift+Down Backspace Delete", "c\nf\n"),
        ("a\nb\n", "Ctrl+X Ctrl+V", "a\nb\n"),
        ("a\nb\n", "Shift+Delete Down Shift+Insert", "b\na\n"),
        ("a\nb\n", "Ctrl+A Tab Tab Shift+Tab", "\ta\n\tb\n"),
        ("a\nb\n", "Ctrl+D Alt+Down Alt+Down", "a\nb\na\n"),
        ("a\nb\n", "Ctrl+A Ctrl+/", "# a\n# b\n"),
        ("a\nb\n", "Ctrl+A Ctrl+/ Ctrl+/", "a\nb\n"),
        ("f(a(b))c\n", "Right Ctrl+M Delete", "f(a(b)c\n"),
        ("a\nb\n", "Alt+P", "a b\n"),
        ("\n", "Alt+\\ Ctrl+A", "\u{1}\n"),
        ("ab\n", "Delete Right Backspace F11 F11 F12", "b\n"),
        ("e\u{301}日x\n", "Right Right Backspace Backspace", "x\n"),
    ];
    for (before, keys, after) in cases {
        assert_eq!(App::with_text(before).press(keys).content(), after, "{keys} on {before:?}");
    }
}

#[test]
fn typing_is_undone_by_words_or_by_lines() {
    let mut editor = App::with_text("");
    assert_eq!(editor.write("this is a test").press("Ctrl+Z").content(), "this is a \n");
    assert_eq!(editor.press("Ctrl+Y").content(), "this is a test\n");
    assert_eq!(editor.press("Backspace Backspace Backspace Ctrl+Z").content(), "this is a test\n");
    assert_eq!(
        editor.command("set undo-group line").write(" of more words").press("Ctrl+Z").content(),
        "this is a test\n"
    );
    assert_eq!(
        editor.write("ab").press("Left").write("c").press("Ctrl+Z").content(),
        "this is a testab\n"
    );
}

#[test]
fn overwriting_stops_at_the_end_of_the_line() {
    assert_eq!(App::with_text("ab\ncd\n").press("Insert").write("XYZ").content(), "XYZ\ncd\n");
}

#[test]
fn a_pinned_mark_outlives_typing_and_a_live_one_is_replaced() {
    assert_eq!(
        App::with_text("ab\ncd\n").press("Alt+L Down").write("X").press("Alt+D").content(),
        "Xcd\n"
    );
    assert_eq!(App::with_text("ab\ncd\n").press("Shift+Down").write("X").content(), "Xcd\n");
}

#[test]
fn a_macro_plays_as_one_step() {
    let mut editor = App::with_text("a\nb\nc\nd\n");
    editor
        .press("Ctrl+Shift+R")
        .write("- ")
        .press("End")
        .write(" ;")
        .press("Down Home Ctrl+Shift+R");
    assert_eq!(editor.command("play 3").content(), "- a ;\n- b ;\n- c ;\n- d ;\n");
    assert_eq!(editor.press("Ctrl+Z").content(), "- a ;\nb\nc\nd\n");
}

#[test]
fn keys_typed_during_long_work_land_after_it() {
    let mut editor = App::with_text("x\n".repeat(1_000_000));
    editor.command("mark block 1:1 $").command("select-mark");
    editor.submit(Input::Text("#".into()));
    editor.run_pending();
    assert!(editor.activity().is_some(), "the work is on a thread");
    assert!(editor.write("!").content() == "#!x\n".repeat(1_000_000));
    assert!(editor.press("Ctrl+Z").content() == "x\n".repeat(1_000_000));
}

#[test]
fn classic_keys_change_tab_paste_closing_and_the_cursor() {
    let mut editor = App::with_text("a\nb\n");
    editor.command("set keys classic");
    assert_eq!(editor.press("Ctrl+C Ctrl+V Tab Right").write("x").content(), "a        x\na\nb\n");
    assert!(!editor.press("F3").workspace.has_quit && editor.said().contains("is modified"));
    assert!(editor.press("F11 F11 Ctrl+Q").workspace.has_quit);
}

#[test]
fn wrapped_lines_are_walked_by_rows() {
    let mut editor = App::with_text("aaa bbb ccc ddd\nnext\n");
    let pane = editor.workspace.panes.focused();
    editor.workspace.resize(pane, Size { rows: 10, columns: 10 });
    assert_eq!(editor.press("Alt+Z Right Down").write("X").content(), "aaa bbb cXcc ddd\nnext\n");
    assert_eq!(editor.workspace.layout(pane).rows().len(), 4);
}

#[test]
fn a_mistake_in_the_settings_costs_only_its_own_line() {
    let mut editor = App::with_text("a\n");
    let text = "theme = \"light\"\nfont-size = 900\nwrap == on\ntab-widht = 3\nindent = 2\n[bindings]\n\"Ctrl+K\" = \"upper\"\n[colours]\ncursor = \"#010203\"\n";
    let mistakes = config::read(text, &mut editor.workspace.env.settings);
    let lines: Vec<&str> = mistakes.iter().map(|mistake| &mistake[..6]).collect();
    assert_eq!(lines, ["line 2", "line 3", "line 4"], "{mistakes:?}");
    assert!(mistakes[2].contains("`tab-width`"));
    let settings = &editor.workspace.env.settings;
    assert_eq!(
        (
            settings.is_dark != Some(false),
            settings.font_size,
            settings.file.indent_spaces,
            settings.theme().cursor.0
        ),
        (false, 15, Some(2), 0x010203)
    );
    assert_eq!(editor.command("set regex off").press("Ctrl+K").content(), "A\n");
}

#[test]
fn a_live_mark_that_an_undo_leaves_behind_is_spared_by_typing_and_dropped_by_a_motion() {
    let stranded = || {
        let mut editor = App::with_text("a\nb\nc\n");
        editor.write("x").press("Down Down Home Shift+End Ctrl+Z");
        editor
    };
    assert_eq!(stranded().write("y").content(), "ya\nb\nc\n");
    assert_eq!(stranded().press("Down Ctrl+X").content(), "a\nc\n");
}

#[test]
fn the_settings_template_holds_only_valid_settings() {
    let template = help::settings_template();
    let enabled: Vec<&str> = template
        .lines()
        .map(|line| line.strip_prefix("# ").filter(|rest| rest.contains(" = ")).unwrap_or(line))
        .collect();
    assert_eq!(config::read(&enabled.join("\n"), &mut Default::default()), [""; 0]);
}

#[test]
fn a_unique_sort_says_how_many_lines_went() {
    let mut editor = App::with_text("a\nb\na\na\n");
    assert_eq!(editor.command("sort-lines -u").said(), "Dropped 2 repeated lines");
}

#[test]
fn a_pasted_mark_does_not_outlive_the_cursor_unless_keys_are_classic() {
    let after = |style: &str, keys: &str| {
        App::with_text("a\nb\nc\n")
            .command(style)
            .press("Ctrl+C")
            .command("paste")
            .press(keys)
            .content()
    };
    assert_eq!(after("set keys desktop", "Down Ctrl+Shift+K"), "a\na\nc\n");
    assert_eq!(after("set keys desktop", "Delete"), "a\nb\nc\n");
    assert_eq!(after("set keys classic", "Down Ctrl+Shift+K"), "a\nb\nc\n");
}

#[test]
fn a_block_edit_says_how_many_tabs_it_turned_into_spaces() {
    let mut editor = App::with_text("a\tb\nc\td\n");
    editor.command("mark block 1:4 2:4").press("Ctrl+X");
    assert_eq!(editor.said(), "Cut block 2 × 1. A block's edge turned 2 tabs into spaces");
}

#[test]
fn undoing_a_new_line_leaves_the_cursor_where_it_was() {
    for keys in ["Ctrl+D", "Ctrl+Enter", "Shift+Down Ctrl+D"] {
        let mut app = App::with_text("one\ntwo\nthree\nfour\n");
        let (last, first) = keys.rsplit_once(' ').map_or((keys, "Alt+U"), |(a, b)| (b, a));
        let before = app.command("goto 2:3").press(first).view().cursor;
        assert_eq!(app.press(last).press("Ctrl+Z").view().cursor, before, "{keys}");
    }
}

#[test]
fn desktop_keys_cut_from_the_file_in_view_and_eskesens_reach_across() {
    let two_files = |style: &str| {
        let mut app = App::with_text("a\nb\n");
        app.command(&format!("set keys {style}"))
            .press("Alt+L")
            .command("new")
            .write("x")
            .press("Home");
        app
    };
    assert_eq!(two_files("desktop").press("Ctrl+X").texts(), ["a\nb\n", ""]);
    assert_eq!(two_files("desktop").press("Ctrl+C Ctrl+V").texts(), ["a\nb\n", "x\nx\n"]);
    assert_eq!(two_files("desktop").press("Alt+D").texts(), ["b\n", "x\n"]);
    assert_eq!(two_files("classic").press("Ctrl+X").texts(), ["b\n", "x\n"]);
}
