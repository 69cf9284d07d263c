//! What each command does to the text.

use crate::support::{FILE, Sandbox};

/// Each case is a file, commands divided by ` ; `, and the text after them. Undoing all of it must
/// give the file back, and redoing all of it the text.
#[track_caller]
pub fn check(cases: &[(&str, &str, &str)]) {
    for &(before, script, after) in cases {
        let commands: Vec<&str> =
            script.split(" ; ").chain(["save", "undo 999", "print", "redo 999", "print"]).collect();
        let sandbox = Sandbox::with(before);
        let outcome = sandbox.batch(&commands);
        assert_eq!(outcome.errors, "", "{script}");
        assert_eq!(sandbox.read(FILE), after, "{script}");
        assert_eq!(outcome.output, format!("{before}{after}"), "undo and redo of {script}");
    }
}

#[test]
fn blocks_are_cut_and_pasted_by_cells() {
    check(&[
        ("\tX\n01234567Y\n", "mark block 1:3 2:4 ; cut", "      X\n014567Y\n"),
        ("日本語\nabcdef\n", "mark block 1:2 2:3 ; cut ; bot ; paste", "日語\nadef\n本\nbc\n"),
        (
            "abcdef\nab\n\nabcdef\n",
            "mark block 1:5 $ ; select-mark ; type X",
            "abcdXef\nab  X\n    X\nabcdXef\n",
        ),
        ("Aa\r\nBa\r\n", "mark block 1:1 2:1 ; copy ; bot ; paste", "Aa\r\nBa\r\nA\r\nB\r\n"),
        ("abc\ndef\n", "mark block 1:2 2:2 ; cut ; undo ; cut ; bot ; paste", "ac\ndf\nb\ne\n"),
        ("abcdefghij\n0123456789\n", "mark block 1:5 $:8 ; cut", "abcdij\n012389\n"),
        ("abc\na\n12\n34\n", "mark block 1:2 2:3 ; copy ; 3:2 ; paste", "abc\na\n1bc2\n3  4\n"),
        ("ab\ncd\n", "mark block 1:1 2:1 ; copy ; 2:5 ; paste", "ab\ncd  a\n    c\n"),
        ("ab....\ncd....\n", "mark block 1:1 2:2 ; copy ; 1:4 ; paste overlay", "ab.ab.\ncd.cd.\n"),
        ("ab12\ncd34\n", "mark block 1:1 2:1 ; 1:4 ; move", "b1a2\nd3c4\n"),
        (
            "x\ny\nz\n",
            "mark text 3:1 3:1 ; copy ; mark block 1:2 2 ; select-mark ; paste",
            "xz\nyz\nz\n",
        ),
        ("ab\ncd\n", "mark block 1:2 2:2 ; copy ; top ; paste lines", "b\nd\nab\ncd\n"),
        ("ab\ncd\n", "mark lines 1 2 ; copy ; 1:2 ; paste block", "aabb\nccdd\n"),
    ]);
}

#[test]
fn lines_keep_their_delimiters_and_the_last_may_lack_one() {
    check(&[
        ("ab", "1:2 ; split", "a\nb\n"),
        ("a\nb", "join", "a b\n"),
        ("a\nb", "2 ; backspace", "ab\n"),
        ("ab", "end ; backspace ; backspace ; type cd", "cd"),
        ("ab", "insert-line", "ab\n\n"),
        ("ab", "bot ; type c", "ab\nc\n"),
        ("", r"type a\tb\\\nc", "a\tb\\\nc\n"),
        ("a\r\n", r"end ; type \nb", "a\r\nb\r\n"),
        ("a\nb\n", "1:4 ; type x ; 99 ; type y", "a  x\nb\ny\n"),
        ("a\nb\nc\n", "2 ; cut ; paste ; copy ; paste after", "a\nb\nc\nb\n"),
        ("a\nb\nc\n", "mark lines 1 1 ; 2 ; move", "b\na\nc\n"),
        ("one\ntwo\n", "mark text 1:3 2:1 ; delete", "onwo\n"),
        ("a\nb\nc\n", "2,9d", "a\n"),
        ("a\nb", "mode dos ; set final-newline on", "a\r\nb\r\n"),
        ("a\r\nb\n", "MODE unix ; set final-newline off", "a\nb"),
    ]);
}

#[test]
fn column_tools_act_on_each_row() {
    check(&[
        ("abc\na\n", "mark block 1:2 2:3 ; fill -", "a-\na-\n"),
        ("a\nb\n", "mark lines 1 $ ; prefix > ", "> a\n> b\n"),
        ("a\nb\nc\n", "mark block 1:2 3:2 ; number 008 2", "a008\nb010\nc012\n"),
        ("x 10\ny 9\nz 10\n", "mark block 1:3 3:4 ; sort-lines -n", "y 9\nx 10\nz 10\n"),
        ("b\na\nb\nc", "sort-lines -r -u", "c\nb\na"),
        ("aßc\ndéf\n", "mark block 1:2 2:2 ; upper", "aSSc\ndÉf\n"),
        ("AB\n", "mark lines 1 1 ; lower", "ab\n"),
        ("ab\ncd\n", "mark block 1:2 2:2 ; shift-right 3 ; shift-left", "a  b\nc  d\n"),
        ("a2x\nb1y\n", "mark block 1:2 2:2 ; !sort", "a1x\nb2y\n"),
        ("$(touch no) `x`\n", "!tr a-z A-Z", "$(TOUCH NO) `X`\n"),
        ("one two\n", "mark text 1:5 1:7 ; !tr a-z A-Z", "one TWO\n"),
        ("aa bb cc dd\n", "margins 3 8 ; format", "  aa bb\n  cc dd\n"),
        ("a \t\n\tb \n", "deblank ; tabs 4 ; detab", "a\n    b\n"),
        ("\ta\tb\n", "tabs 3 6 ; detab", "  a  b\n"),
    ]);
}

#[test]
fn locate_and_change_follow_the_search_settings() {
    check(&[
        ("ab ab ab\n", "/ab/ ; /ab/ ; type 1 ; >ab ; type 2", "ab 1ab 2ab\n"),
        ("a,b\r\n", r"set regex on ; c /,[^\n]*// all", "a\r\n"),
        ("ab ab\n", "end ; <ab ; type X", "ab Xab\n"),
        ("x\n ab\nab\n", "find ab ; type X", "x\n ab\nXab\n"),
        ("a A a\n", "c /a/b/ ; repeat-change", "b A b\n"),
        ("a A a\n", "set case off ; c ,a,/, all", "/ / /\n"),
        ("aaa\naaa\n", "mark block 1:2 2:2 ; c /a/X/ marked", "aXa\naXa\n"),
        ("k=v\r\n", r"set regex on ; c /(\w)=(\w)$/$2=$1/ all", "v=k\r\n"),
        ("a a\n", "end ; set prior on ; c /a/X/", "a X\n"),
    ]);
    Sandbox::with("a\nb\n").batch(&["2", "set autowrap off", "/a/"]).failed(1, "Not found: a");
}

#[test]
fn the_mark_stays_on_its_text_through_changes_all_over_the_file() {
    check(&[
        ("a \nbcd\ne \n", "mark text 2:2 2:2 ; deblank ; delete", "a\nbd\ne\n"),
        ("abcda\n", "mark text 1:3 1:3 ; c /a/XX/ all ; delete", "XXbdXX\n"),
        ("a\nbcd\na\n", "c /a/XX/ all ; mark text 2:2 2:2 ; undo ; delete", "a\nbd\na\n"),
        ("a\nb\nc\na\n", r"mark lines 2 2 ; c /a/X\nY/ all ; delete", "X\nY\nc\nX\nY\n"),
        ("a\nbcd\n", "mark text 2:2 2:2 ; mode dos ; delete", "a\r\nbd\r\n"),
    ]);
}

#[test]
fn keys_in_a_live_block_keep_together_beside_a_wide_character() {
    check(&[
        (
            "日本\nabcd\n",
            "mark block 1:2 2 ; select-mark ; type X ; type Y Z",
            "日XY Z本\naXY Zbcd\n",
        ),
        (
            "日本\nabcd\n",
            "mark block 1:2 2 ; select-mark ; type XY ; backspace ; backspace",
            "日本\nabcd\n",
        ),
        ("\ta\n\tb\n", "mark block 1:1 2 ; select-mark ; delete-char", "a\nb\n"),
    ]);
}

#[test]
fn what_has_nothing_to_do_changes_nothing() {
    check(&[
        ("a\nb", "select-all ; cut ; paste", "a\nb"),
        ("abc\n", "mark block 1:7 1:8 ; cut ; undo ; cut", "abc\n"),
        ("a\n\n\n", "set final-newline off ; save ; save", "a\n\n"),
        ("a\nb\r\nc\n", "mark lines 1 2 ; !sort -r", "b\r\na\nc\n"),
        ("a\r\n", "!echo x", "x\r\n"),
    ]);
}

#[test]
fn sum_is_exact() {
    assert_eq!(
        Sandbox::with("1.5e3 −5 25e-2\n").batch(&["select-all", "sum"]).succeeded(),
        "1495.25\n"
    );
    Sandbox::with("1\n1,234.50\n").batch(&["select-all", "sum"]).failed(1, "Line 2 has a comma");
    let sandbox = Sandbox::with("1 0.1\n2 0.2\n3 -10\n");
    assert_eq!(sandbox.batch(&["mark block 1:3 $:9", "sum"]).succeeded(), "-9.7\n");
}

#[test]
fn only_the_latest_save_point_is_unmodified() {
    let steps = ["type a", "save", "type b", "undo", "undo", "type c"];
    let commands: Vec<&str> = steps.into_iter().flat_map(|step| [step, "status"]).collect();
    let output = Sandbox::with("").batch(&commands).succeeded().to_string();
    let modified: Vec<&str> =
        output.lines().filter_map(|line| line.strip_prefix("modified=")).collect();
    assert_eq!(modified, ["yes", "no", "yes", "no", "yes", "yes"]);
}

#[test]
fn history_commands_reach_abandoned_branches_and_heed_their_settings() {
    let text_after = |script: &str| {
        Sandbox::with("x\n")
            .batch(&script.split(" ; ").chain(["print"]).collect::<Vec<_>>())
            .succeeded()
    };
    assert_eq!(text_after("type a ; 1u ; type b ; 1r"), "bx\n");
    assert_eq!(text_after("type a ; undo ; type b ; earlier"), "ax\n");
    assert_eq!(text_after("type a ; undo ; type b ; earlier 2h"), "x\n");
    assert_eq!(text_after("type a ; undo ; type b ; earlier 2 ; later 5m"), "bx\n");
    assert_eq!(text_after("set undo-limit 2 ; type a b c ; undo 9"), "a x\n");
    assert_eq!(text_after("set undo off ; type a ; undo"), "ax\n");
}

#[test]
fn status_and_print_report_the_state() {
    let output = Sandbox::with("ab\r\ncd\r\nef")
        .batch(&["mark block 1:2 2:2", "3:2", "status", "print 2 3"])
        .succeeded();
    assert_eq!(
        output,
        "line=3\ncolumn=2\nlines=3\nmodified=no\nencoding=UTF-8\neol=crlf\nmark=block 1:2 2:2\ncd\r\nef"
    );
}

#[test]
fn several_files_are_opened_by_wildcard_and_share_the_mark() {
    let sandbox = Sandbox::with("one\ntwo\n");
    sandbox.write("a.log", "a\n");
    sandbox.write("b.log", "b\n");
    sandbox
        .batch(&["mark lines 1 1", "edit *.log", "move", "file", "insert b.log", "file", "save"])
        .succeeded();
    assert_eq!(
        [FILE, "a.log", "b.log"].map(|name| sandbox.read(name)),
        ["two\n", "a\nb\none\n", "b\none\n"]
    );
    sandbox.batch(&["type 1", "edit a.log", "type 2", "save-all"]).succeeded();
    assert!(sandbox.read(FILE).starts_with(b"1") && sandbox.read("a.log").starts_with(b"2"));
    sandbox.batch(&["view a.log", "type x"]).failed(1, "read-only");
}
