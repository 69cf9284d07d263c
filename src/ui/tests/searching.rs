//! Regular expressions in the find bar, and searches that take long.

use crate::ui::App;

fn replace_bar(text: &str, pattern: &str, replacement: &str) -> App {
    let mut editor = App::with_text(text);
    editor.press("Ctrl+H Alt+R").write(pattern).press("Tab").write(replacement);
    editor
}

/// The bar's verdict, once the count has come back from its thread.
fn final_verdict(editor: &mut App) -> String {
    loop {
        match editor.settle().find_bar.as_ref().unwrap().verdict.clone() {
            Ok(verdict) if verdict == "Counting…" => std::thread::park(),
            verdict => return verdict.unwrap_or_else(|error| error.to_string()),
        }
    }
}

#[test]
fn replace_in_the_bar_steps_past_its_own_work() {
    assert_eq!(replace_bar("abc\ndef\n", "$", "X").press("Enter Enter").content(), "abcX\ndefX\n");
    assert_eq!(replace_bar("abc\ndef\n", "^.", "").press("Enter Enter").content(), "bc\nef\n");
    assert_eq!(
        replace_bar("a\nb\nc\n", "$", "X").press("Enter Down Enter").content(),
        "aX\nb\ncX\n"
    );
}

#[test]
fn find_next_reaches_each_match_inside_one_cluster() {
    let mut editor = App::with_text("e\u{301}\u{301}x\n");
    editor.press("Ctrl+F Alt+R").write(".");
    for expected in ["1 of 4", "2 of 4", "3 of 4", "4 of 4", "1 of 4"] {
        assert_eq!(final_verdict(&mut editor), expected);
        editor.press("Enter");
    }
}

#[test]
fn the_replace_field_has_the_escapes_of_the_command() {
    let mut editor = replace_bar("ab\r\n", "(a)", r"\U\1\E\\1\\n\r\n");
    assert_eq!(editor.press("Alt+A").content(), "A\\1\\n\r\nb\r\n");
}

#[test]
fn the_bar_says_when_a_pattern_is_too_hard() {
    let mut editor = App::with_text("a".repeat(60));
    editor.press("Ctrl+F Alt+R").write(r"(a|aa)+\1(?=b)");
    assert!(final_verdict(&mut editor).contains("too hard"));
}

#[test]
fn a_slow_search_of_a_small_file_leaves_the_window_free_and_can_be_cancelled() {
    let text = "A".repeat(400_000);
    for command in ["c /.*[^A-Z]|[A-Z]/x/ all", r"/^.*?(?=.*\d)/", r"c /^.*?(?=.*\d)/x/"] {
        let mut editor = App::with_text(&text);
        editor.command("set regex on").submit_line(command);
        editor.run_pending();
        assert!(editor.activity().is_some(), "{command}");
        // An Esc that comes at once is taken for typing ahead.
        std::thread::sleep(std::time::Duration::from_millis(400));
        assert_eq!(editor.press("Esc").said(), "Cancelled");
        assert!(editor.content() == text);
    }
}

#[test]
fn a_block_of_no_columns_limits_no_search_and_leaves_the_clipboard_alone() {
    let mut editor = App::with_text("ab\nab\n");
    editor.press("Shift+Right Ctrl+C Home Alt+Shift+Down Ctrl+X");
    assert!(editor.said().contains("no columns wide"), "{}", editor.said());
    editor.press("Ctrl+H").write("b").press("Tab").write("c").press("Alt+A");
    assert_eq!(editor.content(), "ac\nac\n");
}
