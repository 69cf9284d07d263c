//! Shell commands in the window.

use crate::ui::App;

#[test]
fn with_nothing_marked_it_asks_where_the_output_is_to_go() {
    let mut app = App::with_text("b\na\n");
    assert_eq!(app.command("!true").answer_with("Cancel").texts(), ["b\na\n"]);
    assert_eq!(app.command("!true").press("Enter").said(), "!true gave no output");
    assert_eq!(app.command("!sort").answer_with("Replace").texts(), ["a\nb\n"]);
    app.command("!head -1; echo oops >&2; exit 2").answer_with("New tab");
    assert_eq!(app.texts(), ["a\nb\n", "a\noops\n"]);
    assert!(app.said().contains("failed (exit status: 2)"), "{}", app.said());
}

#[test]
fn a_mark_or_an_empty_file_needs_no_question() {
    assert_eq!(App::with_text("").command("!echo a").texts(), ["a\n"]);
    assert_eq!(App::with_text("b\na\n").press("Ctrl+A").command("!sort").texts(), ["a\nb\n"]);
}

#[test]
fn a_macro_remembers_the_answer() {
    let mut app = App::with_text("a\n");
    app.command("record").command("!sed s/a/aa/").answer_with("Replace").command("record");
    assert_eq!(app.command("play 2").content(), "aaaa\n");
}
