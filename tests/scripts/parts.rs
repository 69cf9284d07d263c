//! Large changes are made in parts, on every processor. Nothing may show where the parts meet.

use crate::support::{FILE, Sandbox};

/// Enough for three parts of lines, and for three parts of bytes.
fn lines() -> Vec<String> {
    let line = |index: usize| {
        format!("{:05} {index:06} {}", index * 7919 % 50_000, "ab ".repeat(20 + index % 21))
    };
    (0..100_001).map(line).collect()
}

/// The last line has no delimiter.
#[track_caller]
fn assert_gives(commands: &[&str], expected: &[String]) {
    let before = lines().join("\n");
    let sandbox = Sandbox::with(&before);
    sandbox.batch(&[commands, &["save", "undo 9", "save undone"]].concat()).succeeded();
    assert!(sandbox.read(FILE) == expected.join("\n"), "the result of {commands:?}");
    assert!(sandbox.read("undone") == before, "the undoing of {commands:?}");
}

#[test]
fn a_block_that_is_cut_and_pasted_keeps_each_row_with_its_line() {
    let swapped = |line: &String| format!("{}{}{}", &line[6..13], &line[..6], &line[13..]);
    let expected: Vec<_> = lines().iter().map(swapped).collect();
    assert_gives(&["mark block 1:7 $:13", "cut", "1:1", "paste"], &expected);
}

#[test]
fn a_sort_by_a_block_keeps_equal_keys_in_their_order() {
    let mut expected = lines();
    expected.sort_by(|left, right| left[..2].cmp(&right[..2]));
    assert_gives(&["mark block 1:1 $:2", "sort-lines"], &expected);
}

#[test]
fn a_sort_under_a_filter_leaves_hidden_lines_in_their_places() {
    let mut expected = lines();
    let is_shown = |line: &String| !line.contains("7 ab");
    let mut shown: Vec<_> = expected.iter().filter(|line| is_shown(line)).cloned().collect();
    shown.sort();
    expected.iter_mut().filter(|line| is_shown(line)).zip(shown).for_each(|(old, new)| *old = new);
    assert_gives(&["hide /7 ab/", "sort-lines", "show all"], &expected);
}

#[test]
fn a_long_save_starts_with_the_byte_order_mark_and_has_it_once() {
    let (mut lines, marked) =
        (lines(), |lines: &[String]| format!("\u{feff}{}", lines.join("\r\n")));
    let sandbox = Sandbox::with(marked(&lines));
    sandbox.batch(&["sort-lines", "save"]).succeeded();
    lines.sort();
    assert!(sandbox.read(FILE) == marked(&lines));
}

#[test]
fn empty_matches_at_the_edges_of_lines_are_replaced_once_each() {
    let expected: Vec<_> = lines().iter().map(|line| format!("<{line}>")).collect();
    assert_gives(&["set regex on", "c /^/</ all", "c /$/>/ all"], &expected);
}
