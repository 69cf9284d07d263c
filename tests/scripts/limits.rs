//! Huge files, long lines, and what cannot fit.

use crate::support::{FILE, Sandbox};
use bstr::ByteSlice;

/// A command that makes the editor's own memory use its text. `sh` is the editor's child.
const REPORT_MEMORY: [&str; 3] = ["new", "!grep -E 'VmHWM|RssFile' /proc/$PPID/status", "print"];

/// The peak, less the pages of the program itself, which is far larger when built for tests.
fn peak_memory(sandbox: &Sandbox, commands: &[&str]) -> usize {
    let report = sandbox.batch(&[commands, &REPORT_MEMORY].concat()).succeeded().to_string();
    let kilobytes: Vec<usize> =
        report.split_whitespace().filter_map(|word| word.parse().ok()).collect();
    (kilobytes[0] - kilobytes[1]) * 1024
}

#[test]
fn ten_million_short_lines_are_loaded_cut_pasted_and_undone_without_a_copy() {
    let len = 60_000_000;
    let sandbox = Sandbox::with("ab\n".repeat(len / 3));
    let peak = peak_memory(
        &sandbox,
        &["mark lines 5 10000004", "cut", "bot", "paste", "paste", "undo 2", "redo"],
    );
    assert!((len..len + len / 50 + 8_000_000).contains(&peak), "{peak}");
}

#[test]
fn a_reload_stores_only_the_new_bytes() {
    let len = 30_000_000;
    let sandbox = Sandbox::with("log line.\n".repeat(len / 10));
    let grow = ["new", "!echo more >> file.txt", "discard", "reload"];
    let peak = peak_memory(&sandbox, &[&grow.repeat(5)[..], &["undo", "save before"]].concat());
    assert!(peak < len + 12_000_000, "{peak}");
    assert!(sandbox.read("before").ends_with_str("line.\nmore\nmore\nmore\nmore\n"));
}

#[test]
fn the_cursor_is_in_the_right_cell_of_a_very_long_line() {
    for (piece, count, width) in
        [("0123456789", 10_000_000, 10), ("日", 100_000, 2), ("abc\t", 100_000, 8)]
    {
        let sandbox = Sandbox::with(piece.repeat(count));
        let middle = format!("1:{}", count / 2 * width + 1);
        let status = sandbox
            .batch(&["end", "type X", "toggle wrap", "status", &middle, "type Y", "save"])
            .succeeded();
        assert!(status.contains_str(format!("column={}\n", count * width + 2)), "{status}");
        assert_eq!(sandbox.read(FILE).find_byte(b'Y'), Some(count / 2 * piece.len()));
    }
}

#[test]
fn what_cannot_fit_is_refused_with_the_limit() {
    let sandbox = Sandbox::with("a\nb\n");
    sandbox
        .shell("truncate -s 8G big; ulimit -v 1000000; $REMINS --batch big")
        .failed(1, "address-space limit");
    sandbox.shell("ulimit -v 1000000; yes | $REMINS --batch -").failed(1, "address-space limit");
    sandbox.shell("ulimit -v 1000000; $REMINS --batch -c '!yes'").failed(1, "limit of");
    sandbox.batch(&["1:99999999999999", "type x"]).failed(1, "limit");
    sandbox.batch(&["mark block 1:1 2:1", "shift-right 99999999999999"]).failed(1, "limit");
}

#[test]
fn padding_past_the_limit_is_refused() {
    let sandbox = Sandbox::with("a\nb\n");
    let scripts: [&[&str]; 6] = [
        &["1:1048579", "type x"],
        &["mark text 1:1 1:1", "copy", "1:2000000", "paste"],
        &["mark block 1:1 2:1", "copy", "3:2000000", "paste"],
        &["mark block 1:1 2:2000000", "copy", "paste"],
        &["mark block 1:2000000 2", "fill x"],
        &["shift-right 2000000"],
    ];
    for script in scripts {
        sandbox.batch(script).failed(1, "the limit is 1048576");
    }
    assert_eq!(sandbox.batch(&["1:1048578", "type x", "print 1 1"]).succeeded().len(), 1_048_579);
}

#[test]
fn a_million_rows_are_numbered_and_sorted() {
    let sandbox = Sandbox::with("x\n".repeat(1_000_000));
    sandbox.batch(&["mark block 1:1 $:1", "number 0999999 -1", "sort-lines", "save"]).succeeded();
    assert!(
        sandbox.read(FILE) == (0..1_000_000).map(|row| format!("{row:07}x\n")).collect::<String>()
    );
}

#[test]
fn a_replacement_of_many_groups_is_made_or_refused_but_never_runs_out_of_memory() {
    let sandbox = Sandbox::with(format!("{:030}\n", 1).repeat(400_000));
    let change = format!("c /.+/{}/ all", "$0".repeat(80));
    let script =
        format!("ulimit -d 600000; $REMINS --batch -c 'set regex on' -c '{change}' {FILE}");
    let outcome = sandbox.shell(&script);
    assert!(matches!(outcome.status, Some(0 | 1)), "{outcome:?}");
}
