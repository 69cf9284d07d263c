//! What regular expressions match, and what their replacements give.

use crate::commands::check;
use crate::support::{FILE, Sandbox};
use bstr::{BString, ByteSlice};

/// [`check`] with regular expressions on.
#[track_caller]
fn check_regex(cases: &[(&str, &str, &str)]) {
    for &(before, script, after) in cases {
        check(&[(before, &format!("set regex on ; {script}"), after)]);
    }
}

fn saved(content: &[u8], reading: &str, command: &str) -> BString {
    let sandbox = Sandbox::with(content);
    let script = format!("reload {reading} ; set regex on ; {command} ; save");
    sandbox.batch(&Vec::from_iter(script.split(" ; "))).succeeded();
    sandbox.read(FILE)
}

#[test]
fn stepping_visits_what_all_visits() {
    check_regex(&[
        ("abc\ndef\n", "c /$/X/ ; repeat-change", "abcX\ndefX\n"),
        ("abc\ndef\n", "c /^.// ; repeat-change", "bc\nef\n"),
        ("ab cd\n", r"c /\b\w/-/ ; repeat-change", "-b -d\n"),
        ("a a\n", "c /a/aa/ ; repeat-change", "aa aa\n"),
        ("xxa\n", "c /x*/-/ ; repeat-change", "-a-\n"),
        ("abc\n", r"c /(?<=(\w))\w/$1/ ; repeat-change", "aab\n"),
        ("ab\ncd\nef\n", "2 ; c /^.// ; repeat-change ; repeat-change", "b\nd\nf\n"),
        ("abc\ndef\n", "bot ; set prior on ; c /.$// ; repeat-change", "ab\nde\n"),
        ("abc\ndef\n", "/^./ ; replace-next ; replace-next X", "bc\nXef\n"),
        ("abc\ndef\n", "c /^.// ; find-next ; type X", "bc\nXef\n"),
        ("xxa\n", "/x*/ ; find-next ; type -", "xxa-\n"),
    ]);
}

#[test]
fn stepping_starts_afresh_after_a_move_an_undo_or_a_whole_lap() {
    check_regex(&[
        ("abc\ndef\n", "c /$/X/ ; top ; repeat-change", "abcXX\ndef\n"),
        ("abc\ndef\n", "c /^.// ; undo ; repeat-change", "bc\ndef\n"),
        ("abc\ndef\n", "c /^.// ; repeat-change ; repeat-change", "c\nef\n"),
    ]);
    Sandbox::with("abc\n")
        .batch(&["set regex on", "set autowrap off", "c /$/X/", "repeat-change"])
        .failed(1, "Not found");
}

#[test]
fn a_delimiter_is_one_thing_to_every_pattern() {
    check_regex(&[
        ("a;b\r\nc\r\n", r"c /[;\n]/ / all", "a b c "),
        ("a;b\r\nc\r\n", r"c /;|\n/ / all", "a b c "),
        ("a \r\nb\r\nc", r"c /\s+$// all", "a\r\nb\r\nc"),
        ("a\r\nb \r\nc", r"c /\s{2}/-/ all", "a\r\nb-c"),
        ("a\r\n", "c /[^a]/-/ all", "a-"),
        ("a\r\n", "c /(?s)./-/ all", "--"),
        ("a\r\nb\nc", r"c /(\s)/[$1]/ all", "a[\r\n]b[\n]c"),
        ("a\r\nb\r\n", r"c /(?<=a\n)b(?=\n)/X/", "a\r\nX\r\n"),
        ("a\r\r\nb", r"c /[;\n]/-/ all", "a\r-b"),
    ]);
    check(&[("a\r\nb\r\n", r"end ; /\n/ ; type X", "a\r\nbX\r\n")]);
}

#[test]
fn a_pattern_that_names_a_cr_can_take_a_crlf_apart() {
    check_regex(&[
        ("a\r\nb\r\n", r"c /\r// all", "a\nb\n"),
        ("a\r\nb\r\n", r"c /\x0D// all", "a\nb\n"),
        ("a\r\nb\n", r"c /\r\n/;/ all", "a;b\n"),
        ("a\r\nb\r\n", r"c /[^\r\n]+/X/ all", "X\r\nX\r\n"),
        ("a\r\nb\r\n", r"c /(?<=b)\r// all", "a\r\nb\n"),
        ("\\r\r\n", r"c /\\r\s/X/", "X"),
    ]);
}

#[test]
fn a_replacement_has_groups_case_and_line_ends() {
    check_regex(&[
        ("fn a\n", r"c /fn (\w+)/fn \1_x/ all", "fn a_x\n"),
        ("a\n", r"c /(a)/\10\0/", "a0a\n"),
        ("maß ΟΔΟΣ\n", r"c /(\w+) (?<b>\w+)/\U$1x \L${b}Y\E Z$1/", "MASSX οδοςy Zmaß\n"),
        ("a,b\n", r"c /,/\r\n/", "a\nb\n"),
        ("a,b\r\n", r"c /,/\r\n/", "a\r\nb\r\n"),
        ("a\n", r"c /(a)/\\1 \\n \\$1 \q \t $ $$1 ${/", "\\1 \\n \\a \\q \t $ $1 ${\n"),
        ("a\n", r"/(a)/ ; replace-all \\1\U\1", "\\1A\n"),
    ]);
    check(&[("a\n", r"c /a/\1\U$1\\\t/", "\\1\\U$1\\\t\n")]);
}

#[test]
fn groups_keep_their_spelling_on_disk() {
    let both_codes = b"a\x87\x92 b\x81\xe7\n";
    let swapped = saved(both_codes, "shift_jis", r"c /(\S+) (\S+)/$2 \U$1/ all");
    assert_eq!(swapped, b"b\x81\xe7 A\x87\x92\n".as_bstr());
    let swapped = saved(both_codes, "shift_jis", r"c /(\S+) (\S+)/$2 $1/");
    assert_eq!(swapped, b"b\x81\xe7 a\x87\x92\n".as_bstr());
}

#[test]
fn pasted_fields_keep_their_spelling_on_disk() {
    let table = b"\x87\x92,a\nb\x87\x92,c\n";
    let copy = "set table on ; set header off ; mark fields 1:1 2:1 ; copy";
    let pasted =
        saved(table, "shift_jis", &format!("{copy} ; mark fields 1:2 1:2 ; select-mark ; paste"));
    assert_eq!(pasted, b"\x87\x92,\x87\x92\nb\x87\x92,b\x87\x92\n".as_bstr());
    let pasted = saved(table, "shift_jis", &format!("{copy} ; set table off ; select-all ; paste"));
    assert_eq!(pasted, b"\x87\x92\nb\x87\x92\n".as_bstr());
    let one = "set table on ; set header off ; mark fields 1:1 1:1 ; copy ; mark fields 1:2 2:2 ; select-mark ; paste";
    assert_eq!(
        saved(table, "shift_jis", one),
        b"\x87\x92,\x87\x92\nb\x87\x92,\x87\x92\n".as_bstr()
    );
    // A field that has the value already is left as it is.
    let same = b"\x87\x92,\"\x81\xe7\"\nb,b\n";
    assert_eq!(
        saved(same, "shift_jis", &format!("{copy} ; mark fields 1:2 1:2 ; select-mark ; paste")),
        same.as_bstr()
    );
}

#[test]
fn a_field_keeps_the_spelling_of_a_character_that_starts_as_the_new_one_does() {
    let prefixed = saved(
        b"\x87\x9c,1\n",
        "shift_jis",
        "set table on ; set header off ; mark column 1 ; prefix →",
    );
    assert_eq!(prefixed, b"\x81\xa8\x87\x9c,1\n".as_bstr());
}

#[test]
fn look_around_and_back_references_work() {
    check_regex(&[
        ("5 price 5\n", r"c /(?<=price )\d/9/", "5 price 9\n"),
        ("the the cat\n", r"c /\b(\w+) \1\b/\1/", "the cat\n"),
        ("aA b\n", r"set case off ; c /(?<x>a)\k<x>/${x}/", "a b\n"),
        ("a\r\na\r\nb\r\n", r"c /^(.*\n)\1/$1/ all", "a\r\nb\r\n"),
        ("1234567\n", r"c /\B(?=(\d{3})+$)/,/ all", "1,234,567\n"),
        ("ab\n", "c /(?x) a (?=b) # a comment/X/", "Xb\n"),
        ("abcd\n", r"mark text 1:2 1:3 ; c /(?<=a)\w+/X/ marked", "aXd\n"),
        ("abc\n", r"mark block 1:2 1:2 ; c /(?<=a).(?=c)/X/ marked", "aXc\n"),
        (" aa\naa\n", r"find (a)\1 ; type X", " aa\nXaa\n"),
    ]);
}

#[test]
fn bad_and_runaway_patterns_are_explained() {
    let sandbox = Sandbox::with(format!("{}\n", "a".repeat(60)));
    for (command, cause) in [
        (r"c /(a|aa)+\1(?=b)/X/", "too hard"),
        ("c /(?<=a/X/", "Bad pattern: Opening parenthesis without closing"),
        (r"c /(a)\2/X/", "Bad pattern: Invalid back reference"),
        (r"c /(?=a)a\Ka/X/", "not supported"),
        (r"c /(a)/\2/", "no group 2"),
    ] {
        sandbox.batch(&["set regex on", command]).failed(1, cause);
    }
}

#[test]
fn open_classes_take_a_bad_byte_but_no_part_of_a_character() {
    let cases: &[(&[u8], &str, &[u8])] = &[
        (b"a\xffb\nc\n", "c /^.*$/X/ all", b"X\nX\n"),
        (b"\xc3\xa9\xc3 \xa9\n", "c /./<$0>/ all", b"<\xc3\xa9><\xc3>< ><\xa9>\n"),
        (b"\xc3\xa9\xff", "c /[^é]/X/ all", b"\xc3\xa9X"),
        (b"\xc3\xa9\n\xff\xfe\n", "c /../X/ all", b"\xc3\xa9\nX\n"),
        (b"\xff\xfe\xfd\r\n", r"c /\S\W\D\s/X/", b"X"),
        (b"\xff\xfe\xfe\n", r"c /(.)\1/X/", b"\xffX\n"),
        (b"\x80a\n", "c /^/X/ all", b"X\x80a\n"),
        (b"a\xff\n", r"c /(?-u:\xFF)/X/", b"aX\n"),
        (b"a\xffb\n", r"c /.+/\U$0/", b"A\xffB\n"),
    ];
    for &(before, command, after) in cases {
        assert_eq!(saved(before, "utf-8", command), after.as_bstr(), "{command}");
    }
}
