//! Showing only some lines.

use crate::commands::check;
use crate::support::{FILE, Sandbox};

const LOG: &str = "E a\nok a\nE b\nok b\n";

fn shown(text: &str, script: &str) -> String {
    Sandbox::with(text)
        .batch(&Vec::from_iter(script.split(" ; ").chain(["print"])))
        .succeeded()
        .to_string()
}

#[test]
fn commands_take_only_the_lines_that_are_shown() {
    let cases = [
        ("c /a/z/ all", "E z\nok a\nE b\nok b\n"),
        ("select-all ; delete", "ok a\nok b\n"),
        ("select-all ; type X", "ok a\nok b\nX\n"),
        ("1,4d", "ok a\nok b\n"),
        ("mark text 1:2 3:1 ; delete", "E\nok a\n b\nok b\n"),
        ("mark lines 1 4 ; cut ; bot ; paste", "ok a\nok b\nE a\nE b\n"),
        ("mark lines 1 3 ; move 5:1", "ok a\nok b\nE a\nE b\n"),
        ("mark block 1:1 4:1 ; cut ; 1:3 ; paste", " aE\nok a\n bE\nok b\n"),
        ("mark block 1:1 3:1 ; copy ; 3:1 ; paste", "E a\nok a\nEE b\nok b\nE\n"),
        ("mark lines 1 4 ; number", "1E a\nok a\n2E b\nok b\n"),
        ("select-all ; lower ; indent", "\te a\nok a\n\te b\nok b\n"),
        ("sort-lines -r", "E b\nok a\nE a\nok b\n"),
        ("!tac", "E b\nok a\nE a\nok b\n"),
        ("!head -1", "E a\nok a\nok b\n"),
        ("!sed p", "E a\nok a\nE a\nE b\nE b\nok b\n"),
        ("add-cursor below ; end ; type !", "E a!\nok a\nE b!\nok b\n"),
        ("select-matches / / ; type _", "E_a\nok a\nE_b\nok b\n"),
        ("down ; type 1 ; end ; right ; left ; type 2", "E a\nok a\n1E b2\nok b\n"),
        ("2 ; type X", "E a\nok a\nXE b\nok b\n"),
        ("/b/ ; /b/ ; type X", "E a\nok a\nE Xb\nok b\n"),
    ];
    for (script, after) in cases {
        check(&[(LOG, &format!("show /E/ ; {script} ; show all"), after)]);
    }
    for script in ["join", "end ; delete-char", "3 ; backspace", "move-down", "mode dos"] {
        let commands = Vec::from_iter(["show /E/"].into_iter().chain(script.split(" ; ")));
        Sandbox::with(LOG).batch(&commands).failed(1, "line 2, which is hidden");
    }
}

#[test]
fn filters_stack_and_edited_lines_stay_until_they_are_run_again() {
    assert_eq!(shown(LOG, "show /E/ ; hide /a/"), "E b\n");
    assert_eq!(shown(LOG, "set regex on ; set case off ; show /^e|b$/"), "E a\nE b\nok b\n");
    assert_eq!(shown(LOG, "show /E/ ; delete-char ; end ; type \\nnew"), " a\nnew\nE b\n");
    assert_eq!(shown(LOG, "show /E/ ; delete-char ; show"), "E b\n");
    assert_eq!(shown(LOG, "4 ; type X ; show /E/ ; undo"), "E a\nE b\nok b\n");
    assert_eq!(shown(LOG, "show /E/ ; pane right"), LOG);
    assert_eq!(shown(LOG, "show /E/ ; pane right ; 2,2d ; pane next"), "E a\nE b\n");
    assert_eq!(
        shown(LOG, "show /E/ ; down ; right ; show all ; type X"),
        "E a\nok a\nEX b\nok b\n"
    );
}

#[test]
fn a_save_writes_and_tidies_every_line() {
    let sandbox = Sandbox::with("E \nok \n");
    sandbox.batch(&["show /E/", "set trim-on-save on", "save"]).succeeded();
    assert_eq!(sandbox.read(FILE), "E\nok\n");
}

#[test]
fn a_last_line_that_was_erased_is_sorted_like_any_empty_line() {
    check(&[
        ("a\nb\nc", "3:2 ; backspace ; sort-lines", "\na\nb"),
        ("a\nb\nc", "3:2 ; backspace ; sort-lines -r", "b\na\n"),
        ("b\nH\na\nc", "hide /H/ ; 4:2 ; backspace ; sort-lines ; show all", "\nH\na\nb"),
    ]);
}

#[test]
fn a_filtered_header_is_neither_moved_nor_taken_by_a_cursor_of_its_own() {
    let (table, show) = ("n,v\nb,1\na,2\nc,1\n", "set table on ; set header 1 ; show v = 1");
    for (script, after) in [
        ("mark lines 1 2 ; move 5:1", "n,v\na,2\nc,1\nb,1\n"),
        ("select-all ; split-mark ; delete-lines", "n,v\na,2\n"),
        ("select-all ; split-mark ; sort-lines", table),
    ] {
        check(&[(table, &format!("{show} ; {script} ; show all"), after)]);
    }
}

#[test]
fn a_shell_command_at_several_cursors_is_never_given_a_hidden_line() {
    let sandbox = Sandbox::with("a1\nhidden\na2\na3\n");
    let script = ["show /a/", "add-cursor 4:1", "select down", "!cat >> seen"];
    sandbox.batch(&script).failed(1, "hidden lines");
    assert!(!sandbox.path("seen").exists());
}
