//! Several cursors.

use crate::commands::check;
use crate::support::Sandbox;

const THREE: &str = "2:4 ; add-cursor 2:8 ; add-cursor 3:4";

fn status(text: &str, script: &str) -> String {
    let commands: Vec<&str> = script.split(" ; ").chain(["status"]).collect();
    let output = Sandbox::with(text).batch(&commands).succeeded().to_string();
    let is_wanted =
        |line: &&str| ["line=", "column=", "cursors="].iter().any(|it| line.starts_with(it));
    output.lines().filter(is_wanted).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_line_command_takes_each_touched_line_once() {
    let cases = [
        ("delete-lines", "k\nz\n"),
        ("home ; type >", "k\n>red tan\n>sky\nz\n"),
        ("duplicate ; type !", "k\nred! tan!\nred tan\nsky!\nsky\nz\n"),
        ("indent ; type !", "k\n\tred! tan!\n\tsky!\nz\n"),
        ("shift-right 2", "k\n  red tan\n  sky\nz\n"),
        ("move-up ; type !", "red! tan!\nsky!\nk\nz\n"),
        ("move-down ; type !", "k\nz\nred! tan!\nsky!\n"),
        ("join ; type !", "k\nred tan! sky! z\n"),
        ("insert-line ; type !", "k\nred tan\n!\nsky\n!\nz\n"),
        ("comment ; type !", "k\n# red! tan!\n# sky!\nz\n"),
        ("comment ; comment", "k\nred tan\nsky\nz\n"),
        ("cut ; bot ; paste", "k\nz\nred tan\nsky\n"),
        ("copy ; paste", "k\nred tan\nred tan\nsky\nsky\nz\n"),
        ("add-cursor 1:1 ; sort-lines -r", "sky\nred tan\nk\nz\n"),
        ("left ; upper", "k\nRED TAN\nSKY\nz\n"),
    ];
    for (script, after) in cases {
        check(&[("k\nred tan\nsky\nz\n", &format!("{THREE} ; {script}"), after)]);
    }
    check(&[
        ("c\n-\nb\n-\na", "add-cursor 3 ; add-cursor 5 ; sort-lines", "a\n-\nb\n-\nc"),
        ("a\n\nb\nc\n", "add-cursor below ; join", "a b\nc\n"),
        ("a\nb\n\nc\nd\n\ne\nf\n", "add-cursor 2 ; add-cursor 7 ; format", "a b\n\nc\nd\n\ne f\n"),
        ("a\nb\nc", "end ; add-cursor 3:2 ; duplicate ; type !", "a!\na\nb\nc!\nc\n"),
        ("a\nb\nc\nd", "2:2 ; add-cursor 4:2 ; move-up ; type !", "b!\na\nd!\nc"),
        ("a\nb\nc\nd", "end ; add-cursor 3:2 ; move-down ; type !", "b\na!\nd\nc!"),
    ]);
}

#[test]
fn cursors_are_added_by_place_by_word_and_by_search() {
    let cats = "cat cats\nCat cat\ncat\n";
    check(&[
        (
            "abcd\na\nabcd\n",
            "1:4 ; add-cursor below ; add-cursor below ; add-cursor below ; type X",
            "abcXd\naX\nabcXd\n",
        ),
        ("a\nb\nc\n", "2 ; add-cursor below ; add-cursor above ; type X", "Xa\nXb\nXc\n"),
        ("a\nb\n", "add-cursor 2:4 ; add-cursor 9 ; type X", "Xa\nb  X\nX\n"),
        (cats, "add-next ; add-next ; type X", "X cats\nCat X\ncat\n"),
        (cats, "1:4 ; add-next ; add-next ; skip-next ; type X", "X cats\nCat cat\nX\n"),
        (cats, "3:2 ; add-next ; add-next ; add-next ; add-next ; type X", "X cats\nCat X\nX\n"),
        (cats, "select word-right ; add-next ; type X", "X Xs\nCat cat\ncat\n"),
        (cats, "select-matches ; type X", "X cats\nCat X\nX\n"),
        (cats, "/s/ ; top ; add-next ; select-matches ; type X", "X cats\nCat X\nX\n"),
        (cats, "/at/ ; select-matches ; type X", "cX cXs\nCX cX\ncX\n"),
        (cats, "mark lines 2 3 ; select-matches /cat/ ; type X", "cat cats\nCat X\nX\n"),
        (cats, "mark block 1:1 2:3 ; select-matches /at/ ; type X", "cX cats\nCX cat\ncat\n"),
        (cats, "set regex on ; select-matches /$/ ; type ;", "cat cats;\nCat cat;\ncat;\n"),
        ("aaa\n", "select-matches /a/ ; type bc", "bcbcbc\n"),
        ("aaa\n", "select-matches /a/ ; delete ; type b", "b\n"),
        ("ab\n\ncd\n", "mark text 1:2 3:1 ; split-mark ; type X", "aX\nX\nXd\n"),
        ("ab\r\ncd", "select-all ; split-mark ; right ; type X", "abX\r\ncdX"),
        ("abc\n\nabc\n", "mark block 1:2 3:2 ; split-mark ; type X", "aXc\n X\naXc\n"),
        (cats, "add-cursor 2:1 ; one-cursor ; type X", "cat cats\nXCat cat\ncat\n"),
    ]);
    assert_eq!(status(cats, "2:6 ; select-matches /cat/"), "line=2 column=8 cursors=4");
    assert_eq!(status(cats, "select-matches /cat/ ; end"), "line=1 column=9 cursors=3");
    assert_eq!(
        status(cats, "select-matches /cat/ ; type X ; top ; undo"),
        "line=1 column=4 cursors=4"
    );
    assert_eq!(status(cats, "select-matches /cat/ ; goto 2"), "line=2 column=1 cursors=1");
    Sandbox::with(cats).batch(&["select-matches /dog/"]).failed(1, "Not found: dog");
    Sandbox::with(" \n").batch(&["add-next"]).failed(1, "no word at the cursor");
}

#[test]
fn the_tools_act_on_each_mark() {
    let text = "x 10 y 2.5\nz 30\n";
    let numbers = "set regex on ; select-matches /[\\d.]+/";
    let cases = [
        ("fill - ; prefix < ; right ; type >", "x <-> y <->\nz <->\n"),
        ("delete ; number 9", "x 9 y 10\nz 11\n"),
        ("delete ; number 09 ; type .", "x 09. y 10.\nz 11.\n"),
        ("!rev ; right ; !echo %", "x 01% y 5.2%\nz 03%\n"),
        (
            "record ; left ; type ( ; word-right ; type ) ; record ; undo 2 ; select-matches /[\\d.]+/ ; play",
            "x (10) y (2).5\nz (30)\n",
        ),
    ];
    for (script, after) in cases {
        check(&[(text, &format!("{numbers} ; {script}"), after)]);
    }
    let commands: Vec<&str> = numbers.split(" ; ").chain(["sum"]).collect();
    assert_eq!(Sandbox::with(text).batch(&commands).succeeded(), "42.5\n");
    check(&[("(a) [b]\n", "add-cursor 1:5 ; match-bracket ; type !", "(a!) [b!]\n")]);
}

#[test]
fn a_clip_gives_each_cursor_its_piece_if_the_counts_agree() {
    let two = "set regex on ; select-matches /<[^>]*>/ ; cut";
    check(&[
        (
            "<a\nb> <c>\n1\n2\n",
            &format!("{two} ; 3:2 ; add-cursor 2:2 ; paste"),
            " \n1<a\nb>\n2<c>\n",
        ),
        ("<a> <c>\r\n", &format!("{two} ; top ; paste"), "<a>\r\n<c> \r\n"),
        (
            "<a><c>\n123\n",
            &format!("{two} ; 2:1 ; add-cursor 2:2 ; add-cursor 2:3 ; paste"),
            "\n<a>\n<c>1<a>\n<c>2<a>\n<c>3\n",
        ),
        ("a\nb\n12\n", "mark text 1:1 2:1 ; cut ; 2:1 ; add-cursor 2:2 ; paste", "\na\nb1a\nb2\n"),
        ("ax\nbyy\n", "mark block 1:1 2:1 ; cut ; add-cursor below ; end ; paste", "xa\nyyb\n"),
    ]);
}

#[test]
fn a_pinned_mark_stays_on_its_text_and_goes_before_the_cursors() {
    check(&[(
        "a\nb\nc\n",
        "mark lines 2 2 ; add-cursor 3:1 ; newline ; upper ; type X",
        "\nXa\nB\n\nXc\n",
    )]);
}

#[test]
fn in_a_batch_a_motion_drops_a_live_block() {
    check(&[("a\nbc\n", "select-block down ; end ; type X", "a\nbcX\n")]);
}

/// Work that measured each cursor from the start of its line would not end.
#[test]
fn a_hundred_thousand_cursors_in_one_line_are_edited_and_moved() {
    let script = "select-matches /b/ ; type XY ; backspace ; left ; select word-left ; upper ; right ; delete-char ; tab ; select right ; cut ; paste ; down ; type _";
    let [before, after] = ["日 ab.", "日 A\t."].map(|unit| unit.repeat(100_000) + "\n\n");
    check(&[(&before, script, &after.replace("\n\n", "\n_\n"))]);
}

#[test]
fn cursors_never_come_to_rest_inside_a_character() {
    check(&[
        ("ae\n日\n", "1:2 ; add-cursor 2:1 ; sort-lines -r ; type X", "X日\nXae\n"),
        ("abc\nabc\n", "1:2 ; add-cursor 2:2 ; c /abc/日/ all ; type X", "日X\n日X\n"),
        ("ccc\r\nb\r\n", "1:3 ; add-cursor 2:1 ; sort-lines ; type X", "bX\r\nXccc\r\n"),
        ("ccc\nb\naa\n", "select-all ; split-mark ; sort-lines ; home ; type X", "Xaa\nXb\nXccc\n"),
        (
            "abc\nabc\n",
            "add-cursor 2:2 ; pane right ; 2:1 ; select end ; type 日 ; pane next ; type X",
            "Xabc\n日X\n",
        ),
        (
            "e\u{301}a e\u{301}b\n",
            "select-matches /e/ ; right ; delete-char",
            "e\u{301} e\u{301}\n",
        ),
        (
            "e\u{301}a e\u{301}b\n",
            "select-matches /e/ ; type o ; delete-char",
            "o\u{301} o\u{301}\n",
        ),
        ("abcdef", "add-cursor 1:2 ; set overwrite on ; type XY", "XYYdef"),
        ("a\nb\n", "add-cursor 2:5 ; indent ; type X", "\tXa\n\tb   X\n"),
        ("a a a\n", "add-next ; add-next ; add-next ; skip-next ; type X", "X X a\n"),
    ]);
}

#[test]
fn format_at_many_cursors_reads_the_file_once() {
    let [before, after] = ["- x a\n  c\n", "- x a c\n"].map(|item| item.repeat(30_000));
    check(&[(&before, "select-matches /x/ ; right ; format", &after)]);
}
