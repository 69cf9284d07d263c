//! The keys that mind a program's indentation, strings and words.

use super::folder::Folder;
use crate::layout::Size;
use crate::text::ByteOffset;
use crate::ui::App;
use crate::workspace::Theme;

/// `|` is the cursor, in the text before and in the result.
fn after(name: &str, text: &str, act: impl FnOnce(&mut App) -> &mut App) -> String {
    let folder = Folder::with(&[(name, &text.replace('|', ""))]);
    let mut editor = folder.open(name);
    let cursor = editor.view().position_at(ByteOffset(text.find('|').unwrap()));
    act(editor.command(&format!("goto {cursor}")));
    let mut result = editor.content();
    result.insert(editor.view().offset().0, '|');
    result
}

#[test]
fn enter_and_backspace_go_by_levels() {
    let cases = [
        ("a.py", "if a:|\n", "Enter", "if a:\n    |\n"),
        ("a.py", "if a:  # why|\n", "Enter", "if a:  # why\n    |\n"),
        ("a.py", "# note:|\n", "Enter", "# note:\n|\n"),
        ("a.py", "x = '('|\n", "Enter", "x = '('\n|\n"),
        ("a.rs", "label:|\n", "Enter", "label:\n|\n"),
        ("a.rs", "  f(|)\r\n", "Enter", "  f(\r\n    |\r\n  )\r\n"),
        ("a.go", "f {|}", "Enter", "f {\n\t|\n}\n"),
        ("a.py", "    a|\n", "Enter Enter", "    a\n\n    |\n"),
        ("a.py", "    |a\n", "Enter", "\n    |a\n"),
        ("a.py", "    a\n        |b\n", "Backspace", "    a\n    |b\n"),
        ("a.py", "    a\n     |b\n", "Backspace Backspace Backspace", "    a|b\n"),
        ("a.py", "    a    |b\n", "Backspace", "    a   |b\n"),
        ("Makefile", "all:\n|\n", "Tab", "all:\n\t|\n"),
        ("a.csv", "a,b\n1,(|\n", "Enter", "a,b\n1,(\n|\n"),
    ];
    for (name, before, keys, expected) in cases {
        assert_eq!(after(name, before, |it| it.press(keys)), expected, "{keys} on {before:?}");
    }
    assert_eq!(after("a.py", "if a:|\n", |it| it.command("newline")), "if a:\n|\n");
    assert_eq!(
        after("a.py", "if a:|\n", |it| it.command("set auto-indent off").press("Enter")),
        "if a:\n|\n"
    );
}

#[test]
fn python_can_be_typed_without_a_thought_for_its_indentation() {
    let program = "def f(a,\n    b):\n    if a:\n        y = (\n            1)\n        print(y)\n    else:\n        return 2\n    pass\nf()";
    let typed = after("a.py", "|\n", |editor| {
        for (index, line) in program.lines().enumerate() {
            if index > 0 {
                editor.press("Enter");
            }
            editor.write(line.trim_start());
        }
        editor
    });
    assert_eq!(typed, format!("{program}|\n"));
}

#[test]
fn a_closing_bracket_finds_its_level() {
    let typed = |before| after("a.rs", before, |it| it.write("}"));
    assert_eq!(
        typed("  if a {\n      b(\"{\"); // {\n      |\n"),
        "  if a {\n      b(\"{\"); // {\n  }|\n"
    );
    assert_eq!(typed("a {\n    b |\n"), "a {\n    b }|\n");
    assert_eq!(typed("a\n    |\n"), "a\n    }|\n");
    assert_eq!(typed("a { r\"\n    |\n"), "a { r\"\n    }|\n");
}

#[test]
fn every_cursor_gets_its_own_level() {
    let result = after("a.rs", "|a {}\n    b {}\n", |it| {
        it.command("select-matches /{/").press("Right Enter").write("x")
    });
    assert_eq!(result.replace('|', ""), "a {\n    x\n}\n    b {\n        x\n    }\n");
}

#[test]
fn a_new_file_has_its_languages_indentation_unless_the_user_has_chosen() {
    let folder = Folder::with(&[("script", "#!/usr/bin/env python3\n")]);
    let level = |name: &str| folder.open(name).front().settings.indent_spaces;
    assert_eq!(
        ["a.py", "a.rs", "a.json", "script"].map(level),
        [Some(4), Some(4), Some(2), Some(4)]
    );
    assert_eq!(["Makefile", "a.go", "a.txt"].map(level), [None; 3]);
    let mut editor = folder.start();
    editor.command("keep indent 3");
    for (name, spaces) in [("b.py", Some(3)), ("b.go", None)] {
        editor.open_file(&folder.path(name));
        assert_eq!(editor.settle().front().settings.indent_spaces, spaces);
    }
    let mut unnamed = folder.start();
    unnamed.write("a").command(&format!("save {}", folder.path("c.py").display()));
    assert_eq!(unnamed.front().settings.indent_spaces, Some(4));
}

#[test]
fn brackets_in_strings_and_comments_pair_only_with_each_other() {
    let cases = [
        (
            "a.rs",
            "f|(')', \")\\\"\", r\"\\\", &'a /* ) */ b)\n",
            "f(')', \")\\\"\", r\"\\\", &'a /* ) */ b|)\n",
        ),
        ("a.py", "f('''\n(''', # (\n|)\n", "f|('''\n(''', # (\n)\n"),
        ("a.py", "f(\"|(a)\")\n", "f(\"(a|)\")\n"),
        ("a.txt", "|(don't) ')'\n", "(don't|) ')'\n"),
    ];
    for (name, before, expected) in cases {
        assert_eq!(after(name, before, |it| it.press("Ctrl+M")), expected);
    }
}

#[test]
fn home_and_end_go_to_a_wrapped_rows_edges_first() {
    let mut editor = App::with_text("aaa bbb ccc ddd eee fff\n");
    editor.workspace.resize(editor.workspace.panes.focused(), Size { rows: 10, columns: 10 });
    editor.press("Alt+Z").command("goto 1:11");
    let columns =
        ["End", "End", "Up", "Home", "Home"].map(|key| editor.press(key).view().cursor.column.0);
    assert_eq!(columns, [15, 23, 15, 8, 0]);
}

#[test]
fn a_word_is_completed_from_the_open_files_nearest_first() {
    let mut editor = App::with_text("elsewhere\n");
    editor.command("new").write("counter country e").press("Ctrl+Space");
    assert_eq!(editor.content(), "counter country elsewhere\n");
    editor
        .write(" cou")
        .press("Ctrl+Space Enter")
        .write(" c")
        .press("Ctrl+Space")
        .write("ounte")
        .press("Tab");
    assert_eq!(editor.content(), "counter country elsewhere country counter\n");
    assert!(editor.write(" c").press("Ctrl+Space").write(" ").overlay.is_none());
    assert!(editor.write("z").press("Ctrl+Space").said().starts_with("No word"));

    assert_eq!(
        App::with_text("foo\nfoobar\n").press("Shift+End Ctrl+Space").content(),
        "foobar\nfoobar\n"
    );
}

#[test]
fn the_end_of_a_large_file_is_coloured_and_so_is_a_log() {
    let source = "let a = 1; // note\n".repeat(200_000);
    let log = "12:00:00 ERROR bad\n".repeat(200_000);
    let folder = Folder::with(&[("a.rs", &source), ("a.log", &log)]);
    for (name, wanted) in [("a.rs", Theme::DARK.comment), ("a.log", Theme::DARK.error)] {
        let mut editor = folder.open(name);
        editor.press("Ctrl+End");
        let place = editor.view().text().end() - 7;
        super::folder::wait_until(|| {
            let pane = editor.workspace.panes.focused();
            let workspace = &editor.settle().workspace;
            let tokens = workspace
                .highlighter
                .colours(pane)
                .unwrap()
                .in_text(workspace.buffer(pane).document.text());
            tokens
                .take_while(|&(at, _)| at <= place)
                .last()
                .is_some_and(|(at, token)| place - at < 19 && Theme::DARK.ink(token) == wanted)
        });
    }
}
