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
    ]);
}

#[test]
fn sum_is_exact() {
    assert_eq!(
        Sandbox::with("1.5e3 −5 25e-2\n").batch(&["select-all", "sum"]).succeeded(),
        "1495.25\n"
    );
    Sandbox::with("1\nof 1,234.50\n").batch(&["select-all", "sum"]).failed(1, "Line 2 has a comma");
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
        "line=3\ncolumn=2\nlines=3\nmodified=no\nencoding=UTF-8\neol=crlf\nmark=block 1:2 2:2\npanes=1\ncursors=1\ncd\r\nef"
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

/// As [`check`], in a file whose name tells its language.
#[track_caller]
fn check_in(name: &str, cases: &[(&str, &str, &str)]) {
    for &(before, script, after) in cases {
        let sandbox = Sandbox::new();
        sandbox.write(name, before);
        let edit = format!("edit {name}");
        let commands: Vec<&str> =
            [&*edit].into_iter().chain(script.split(" ; ")).chain(["print"]).collect();
        assert_eq!(sandbox.batch(&commands).succeeded(), after, "{script} on {before:?}");
    }
}

#[test]
fn format_ends_a_paragraph_where_its_prefix_changes() {
    check(&[
        ("  aa\nbb\ncc\n", "3 ; format", "  aa bb cc\n"),
        ("  aa\nbb\n  cc\ndd\n", "select-all ; format", "  aa bb\n  cc dd\n"),
        ("aa\n bb\n    code\n", "format", "aa bb\n    code\n"),
        ("> a\n> b\n> > c\n>> d\ne\n", "select-all ; format", "> a b\n> > c d\ne\n"),
        ("a\nb\nc\nd\n", "mark lines 2 3 ; format", "a\nb c\nd\n"),
        ("a\n\nb\nc\n", "2 ; format ; bot ; format", "a\n\nb\nc\n"),
        ("#  a  b \r\n# c", "margins 1 5 ; format", "# a b\r\n# c"),
    ]);
    check_in(
        "a.rs",
        &[
            ("// note\nfn f() {}\n", "format ; 2 ; format", "// note\nfn f() {}\n"),
            ("//a\n//b\nc();\n", "format", "//a b\nc();\n"),
            ("/// a\n/// b\n// c\n", "select-all ; format", "/// a b\n// c\n"),
            ("/*\n * a\n * b\n */\n", "select-all ; format", "/*\n * a b\n */\n"),
            ("/// ```\n/// a\n/// b\n", "mark lines 2 3 ; format", "/// ```\n/// a\n/// b\n"),
        ],
    );
    check_in("a.el", &[(";; aa bb\n(c)\n", "margins 1 6 ; format", ";; aa\n;; bb\n(c)\n")]);
}

#[test]
fn format_hangs_list_items_and_leaves_other_markdown_alone() {
    check(&[
        ("- aa bb cc\n+ dd\n", "margins 1 7 ; format", "- aa bb\n  cc\n+ dd\n"),
        ("9. a\n   b\n10) c\nd\n", "select-all ; format", "9. a b\n10) c d\n"),
        ("# * aa bb\n#   - c\n", "margins 1 7 ; select-all ; format", "# * aa\n#   bb\n#   - c\n"),
    ]);
    let unchanged = [
        "- red\n- tan\n",
        "# One\n# Two\ntext\n",
        "Title\n===\ntext\n",
        "| a |\n|---|\n| b |\n",
        "a | b\n--|--\nc | d\n",
        "a\n```sh\nb\nc\n\nd\ne\n```\nf\n",
    ];
    for text in unchanged {
        check_in("a.md", &[(text, "select-all ; format ; unmark ; 6 ; format", text)]);
    }
    check_in("a.md", &[("~~~\na\n~~~\nb\nc\n", "4 ; format", "~~~\na\n~~~\nb c\n")]);
}

#[test]
fn format_starts_no_line_with_a_word_that_would_read_as_a_prefix() {
    for sign in [">", "-", "1.", "#", "//", "|"] {
        let text = format!("aaa bbb ccc {sign} ddd eee\n");
        let again = "margins 1 12 ; format ; margins 1 8 ; select-all ; format";
        check(&[
            (&text, "margins 1 12 ; format", &format!("aaa bbb\nccc {sign} ddd\neee\n")),
            (&text, again, &format!("aaa bbb\nccc {sign}\nddd eee\n")),
        ]);
    }
    check(&[("aaa > - b\n", "margins 1 4 ; format", "aaa > -\nb\n")]);
    check_in("a.py", &[("# aa #1\n", "margins 1 4 ; format", "# aa\n# #1\n")]);
}

#[test]
fn format_keeps_code_out_of_a_block_comment() {
    let text = "/* aaa\n   bbb */\nint x;\n";
    let script = "margins 1 12 ; select-all ; format";
    check_in(
        "a.c",
        &[
            (text, "format ; 2 ; format ; select-all ; format", text),
            ("f();\n/* aa bb cc dd */\ng();\n", script, "f();\n/* aa bb cc\ndd */\ng();\n"),
        ],
    );
}

#[test]
fn format_keeps_the_mark_on_its_word_and_makes_no_needless_step() {
    check(&[("a   bb  c\n", "mark text 1:5 1:6 ; format ; delete", "a  c\n")]);
    let status = Sandbox::with("- aa\r\n  bb\n").batch(&["margins 1 5", "format", "status"]);
    assert!(status.succeeded().to_string().contains("modified=no"));
}

#[test]
fn comment_twice_changes_nothing() {
    let texts = [
        ("a.rs", "/// doc\n"),
        ("a.rs", "//! doc\n"),
        ("a.rs", "//tight\n  //\n\n// // twice"),
        ("a.rs", "\ta\n  // b \n"),
        ("a.sh", "#!/bin/sh\n"),
        ("a.css", "/*a*/ \n/* b */\n"),
        ("a.css", "/* open\n"),
    ];
    for (name, text) in texts {
        check_in(name, &[(text, "comment ; comment", text)]);
        check_in(name, &[(text, "select-all ; comment ; comment", text)]);
    }
    check_in("a.rs", &[("/// doc\n", "comment", "// /// doc\n"), ("//a\n", "comment", "a\n")]);
    check_in("a.css", &[("a\n", "comment", "/* a */\n"), ("/* a */\n", "comment", "a\n")]);
}

#[test]
fn a_line_that_holds_the_closing_sign_is_not_commented_out() {
    for text in ["/* x */ a { b: c; } /* y */\n", "a /* b */\n", "/** doc */\n"] {
        let sandbox = Sandbox::new();
        sandbox.write("a.css", text);
        sandbox.batch(&["edit a.css", "comment"]).failed(1, "Line 1 cannot be commented out");
    }
}

#[test]
fn numbers_sort_exactly() {
    let rising = [
        "none",
        "-1e400",
        "-9007199254740993",
        "-9007199254740992",
        "−5",
        "-1e-400",
        "0",
        "0.1",
        "0.10000000000000000001",
        "10.0.0.1",
        "10.0.0.9",
        "10.0.0.10",
        "10.1.0.1",
        "10.2.0.1",
        "10.10.0.1",
        "99999999999999999999",
        "1e20",
        "100000000000000000001",
        "1e400",
        "1e401",
    ];
    let falling: String = rising.iter().rev().map(|line| format!("{line}\n")).collect();
    let rising = rising.join("\n") + "\n";
    check(&[(&falling, "sort-lines -n -u", &rising), (&rising, "sort-lines -n -r", &falling)]);
}

#[test]
fn a_unique_sort_drops_only_keys_that_repeat() {
    check(&[
        ("b\na\nb\n", "sort-lines -n -u", "b\na\n"),
        ("a 1\na1\na  1\na+1\n1 a\n1a\n", "sort-lines -n -u", "a 1\na1\na+1\n1 a\n1a\n"),
        ("7 b\n7 a\n07 b\n", "sort-lines -n -u", "7 b\n7 a\n"),
        ("10\n 10.0\n1e1\n-0\n0\n", "sort-lines -n -u", "-0\n10\n"),
        ("7 b\n7 a\n", "mark block 1:1 2:1 ; sort-lines -n -u", "7 b\n"),
    ]);
}

#[test]
fn motions_after_select_all_start_from_the_ends_of_the_mark() {
    check(&[
        ("ab", "select-all ; right ; type X", "abX"),
        ("ab", "1:9 ; select-all ; right ; type X", "abX"),
        ("ab", "1:2 ; select-all ; left ; type X", "Xab"),
        ("ab", "select-all ; select left ; type X", "Xb"),
        ("a\nb\nc", "select-all ; select up ; type X", "X\nc"),
    ]);
}

#[test]
fn undo_and_redo_put_the_cursor_on_its_character_under_other_tab_stops() {
    check(&[
        ("\t\tabc\n", "end ; type X ; set tab-width 2 ; undo ; type Y", "\t\tabcY\n"),
        ("\tabc\n", "1:10 ; type X ; undo ; tabs 16 ; redo ; type Y", "\taXYbc\n"),
        ("\ta\n", "1:12 ; type X ; tabs 2 ; undo ; type Y", "\ta  Y\n"),
    ]);
}

#[test]
fn a_block_grows_with_the_case_of_its_text() {
    check(&[
        ("maß x\n", "mark block 1:1 1:3 ; upper ; lower", "mass x\n"),
        ("maß x\n", "mark block 1:1 1:3 ; upper ; undo ; delete", " x\n"),
        ("ßa x\nabCDEF\n", "mark block 1:1 2:2 ; upper ; lower", "ssA x\nabCDEF\n"),
        ("ßa x\nab\n", "mark block 1:1 2:2 ; upper ; lower", "ssa x\nab\n"),
        ("ß\nabcd\n", "mark block 1:1 2:3 ; upper ; delete", "\nd\n"),
        ("ΟΔΟΣ 日 İx\n", "select-all ; lower", "οδος 日 i\u{307}x\n"),
    ]);
}

#[test]
fn a_macro_played_to_the_end_edits_each_place_once() {
    check(&[
        ("a\nb\nc", "record ; home ; type -  ; down ; record ; play end", "- a\n- b\n- c"),
        ("a\nb\nc\n", "record ; down ; end ; type ! ; record ; play end", "a\nb!\nc!\n"),
        (
            "x a\nx b\nx c\n",
            "record ; /x/ ; end ; type ! ; record ; play end",
            "x a!\nx b!\nx c!\n",
        ),
        (
            "1 a\n2 a\n3 a\n",
            "/a/ ; record ; type < ; /a/ ; record ; play end",
            "1 <a\n2 <a\n3 <a\n",
        ),
        ("a\nb\nc\n", "3 ; record ; type - ; home ; up ; record ; play end", "-a\n-b\n-c\n"),
        ("a\nb\nc\nd\n", "record ; delete-lines ; down ; record ; play end", "b\nd\n"),
        ("a\n", "record ; type x ; record ; play end", "xxa\n"),
    ]);
}

#[test]
fn a_script_moves_through_right_to_left_text_by_the_files_columns() {
    let sandbox = Sandbox::with("abcd\nאבגד\n");
    assert_eq!(sandbox.batch(&["1:2", "down", "type x", "print 2 2"]).succeeded(), "אxבגד\n");
}

#[test]
fn a_wide_character_over_a_blocks_edge_does_not_widen_the_output_of_a_shell_command() {
    check(&[("日本語\nabcdef\n", "mark block 1:1 2:3 ; !tr a A", "日本語\nAbcdef\n")]);
}

#[test]
fn shell_output_keeps_its_returns_unless_it_is_plainly_text_of_the_other_kind() {
    check(&[
        ("a\r\nb\nc\n", "!base64 ; !base64 -d ; type x", "xa\r\nb\nc\n"),
        ("a\r\nb\n", "mark lines 2 2 ; !printf 'c\\r\\n'", "a\r\nc\r\n"),
        ("a\n", "!printf 'b\\0\\r\\n'", "b\0\r\n"),
        ("a\0\r\n", "!echo b", "b\n"),
    ]);
    for (text, command, result, change) in [
        ("a\r\n", "!echo b", "b\r\n", "from LF to CRLF"),
        ("a\n", "!printf 'b\\r\\n'", "b\n", "from CRLF to LF"),
    ] {
        assert_eq!(Sandbox::with(text).batch(&[command, "print"]).failed(0, change), result);
    }
}

#[test]
fn deblank_keeps_a_tables_separators_and_what_is_inside_quotes() {
    for (name, text, result) in [
        (
            "a.tsv",
            "Title \t\t\na\tb\tc \n1\t\t\n2\tx \t \n",
            "Title \t\t\na\tb\tc\n1\t\t\n2\tx \t\n",
        ),
        ("a.csv", "a,b\n1,\"x \ny \" \n2,z\t \n3,\"open \n", "a,b\n1,\"x \ny \"\n2,z\n3,\"open \n"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(name, text);
        let mut deblank = sandbox.batch_command(name, &["deblank", "print"]);
        assert_eq!(crate::support::run(&mut deblank, b"").succeeded(), result);
    }
}

#[test]
fn a_possessive_repeat_gives_nothing_back_whatever_else_the_pattern_has() {
    check(&[
        ("aaa b\n", "set regex on ; c /a++a|b/X/ all", "aaa X\n"),
        ("aaa b\n", "set regex on ; c /a++a|b(?!c)/X/ all", "aaa X\n"),
    ]);
}

#[test]
fn the_wave_dash_and_its_like_are_saved_in_japanese_encodings() {
    for (encoding, bytes) in
        [("shift_jis", b"\x81\x60\x81\x7c\n"), ("euc-jp", b"\xa1\xc1\xa1\xdd\n")]
    {
        let sandbox = Sandbox::with("\u{301c}\u{2212}\n");
        let script = format!(
            "$REMINS --batch -c 'set encoding {encoding}' -c save -c print {FILE} 2> remarks"
        );
        let output = sandbox.shell(&script).succeeded();
        assert_eq!((sandbox.read(FILE), output), (bytes.into(), "\u{ff5e}\u{ff0d}\n".into()));
        assert!(String::from_utf8_lossy(sandbox.read("remarks").as_ref()).contains("twins"));
    }
}
