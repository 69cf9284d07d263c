//! Files that are larger than the memory allowed, and memory that comes back.

use crate::support::Sandbox;
use bstr::ByteSlice;

/// It leaves the editor about 60 MB, of which a third is for text.
const LIMIT: &str = "ulimit -d 110000";
const LINES: usize = 3_000_000;

/// `big` has 120 MB of lines such as `0000042,the quick brown fox,jumps over.`
fn with_big_file() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .shell(&format!("seq -w {LINES} | sed 's/$/,the quick brown fox,jumped over/' > big"))
        .succeeded();
    sandbox
}

/// Runs commands that are divided by ` ; `.
fn batch(script: &str) -> String {
    String::from_iter(script.split(" ; ").map(|command| format!(" -c '{command}'"))).replacen(
        " -c",
        "$REMINS --batch -c",
        1,
    )
}

/// Checks that a script makes the same of a file, under the limit, as a shell command does without.
#[track_caller]
fn check(sandbox: &Sandbox, script: &str, input: &str, expected: &str) {
    let ours = batch(&format!("{script} ; save out"));
    sandbox
        .shell(&format!(
            "({LIMIT}; {input} {ours} {}) && {expected} | cmp - out",
            if input.is_empty() { "big" } else { "-" }
        ))
        .succeeded();
}

#[test]
fn a_file_past_the_limit_is_searched_edited_saved_and_undone() {
    let sandbox = with_big_file();
    check(&sandbox, "/2999999,/ ; type x ; top ; delete-lines", "", "sed '1d; 2999999s/^/x/' big");
    check(&sandbox, "mark block 1:9 $:12 ; cut ; save cut ; undo", "", "cat big");
    sandbox.shell("cut -c -8,13- big | cmp - cut").succeeded();
    check(
        &sandbox,
        r"type x ; set regex on ; c /(?s)2999998.*\n3// all",
        "",
        r"sed '1s/^/x/; 2999998,2999999d; $s/^3//' big",
    );
    assert_eq!(sandbox.list("home/.cache/remins"), [""; 0]);
}

#[test]
fn whole_files_are_rewritten_past_the_limit() {
    let sandbox = with_big_file();
    check(&sandbox, "c /quick/slow/ all", "", "sed s/quick/slow/ big");
    check(&sandbox, "set table on ; mark column 2 ; delete", "", "cut -d, -f1,3 big");
    check(&sandbox, "show /77,/ ; select-all ; delete", "", "grep -v 77, big");
}

#[test]
fn standard_input_and_other_encodings_go_past_the_limit() {
    let sandbox = with_big_file();
    check(&sandbox, "mode dos", "cat big |", r"sed 's/$/\r/' big");
    check(&sandbox, "set encoding utf-8", "iconv -t utf-16 big |", "cat big");
}

#[test]
fn what_needs_memory_for_every_line_is_refused_with_how_much() {
    let sandbox = with_big_file();
    for script in ["sort-lines", "unique", "set table on ; sort-by 1", "set table on ; stats 1"] {
        sandbox
            .shell(&format!("{LIMIT}; {} big", batch(script)))
            .failed(1, "MiB of memory, but the limit is");
    }
    sandbox
        .shell(&batch("set memory-limit 128 ; edit big ; sort-lines"))
        .failed(1, "`memory-limit`");
}

#[test]
fn a_disk_without_room_is_an_error_that_names_the_place() {
    let sandbox = with_big_file();
    let full = format!("{LIMIT}; ulimit -f 8000");
    sandbox
        .shell(&format!("{full}; $REMINS --batch big"))
        .failed(1, "114.4 MiB of text does not fit in memory, nor in");
    sandbox
        .shell(&format!("{full}; cat big | $REMINS --batch -"))
        .failed(1, ".cache/remins/ (File too large)");
    sandbox.shell(&format!("{full}; {}", batch("!cat big | head -c 10000000 ; c /e/EEEEEEEEEEEEEEEEEEEE/ all ; c /o/OOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOOO/ all ; upper ; mode dos"))).failed(1, "memory");
    let elsewhere = batch("set overflow-folder big/below ; edit big");
    sandbox.shell(&format!("{LIMIT}; {elsewhere}")).failed(1, "nor in big/below (Not a directory)");
}

/// A command that prints the editor's private memory once that is below so many kB. `sh` is its child.
fn await_memory(most: usize) -> String {
    let read = "set -- $(grep RssAnon /proc/$PPID/status)";
    format!("!for i in $(seq 600); do {read}; [ $2 -lt {most} ] && break; sleep 0.1; done; echo $2")
}

#[test]
fn memory_comes_back_after_a_close_and_a_clip_still_pastes() {
    let sandbox = with_big_file();
    let wait = await_memory(20_000);
    let round = ["edit big", "mark lines 2000000 2000000", "copy", "close"];
    let commands = [
        &round.repeat(3)[..],
        &[&wait, "bot", "paste", "print", "new", "!grep -c 'remins/#' /proc/$PPID/maps", "print"],
    ]
    .concat();
    let output = sandbox.batch(&commands).succeeded();
    let lines = Vec::from_iter(output.lines().map(|line| line.to_str().unwrap()));
    assert!(lines[0].parse::<usize>().unwrap() < 20_000, "{output}");
    // The file was read once, so it went to disk once.
    assert_eq!(lines[1..], ["2000000,the quick brown fox,jumped over", "1"]);
}

#[test]
fn small_files_and_secrets_stay_off_the_disk() {
    let sandbox = with_big_file();
    sandbox
        .shell("head -c 30000000 big > secret && chmod 600 secret && head -c 3000000 big > small")
        .succeeded();
    let sizes = "!grep 'remins/#' /proc/$PPID/maps | tr - ' ' | while read a b rest; do echo $(((0x$b - 0x$a) / 1000000)); done";
    let commands = [
        "edit secret",
        "close",
        "edit small",
        "close",
        "edit big",
        "close",
        &await_memory(55_000),
        "new",
        sizes,
        "print",
    ];
    assert_eq!(sandbox.batch(&commands).succeeded(), "118\n");
}

#[test]
fn piped_text_comes_back_once_a_secret_has_been_closed() {
    let sandbox = with_big_file();
    sandbox.shell("echo word > secret && chmod 600 secret").succeeded();
    let commands =
        ["edit secret", "close", "new", "!cat big", "discard", &await_memory(40_000), "print"];
    let kilobytes: usize = sandbox.batch(&commands).succeeded().to_string().trim().parse().unwrap();
    assert!(kilobytes < 40_000, "{kilobytes} kB");
}

#[test]
fn a_reload_stores_only_what_differs_even_at_both_ends() {
    let sandbox = with_big_file();
    let change = ["new", "!sed -i '1s/^/x/; 1500000d; $s/$/y/' big", "discard", "reload"];
    let commands = [
        &["edit big"][..],
        &change.repeat(2),
        &["save copy", "new", "!grep VmHWM /proc/$PPID/status", "print"],
    ]
    .concat();
    let report = sandbox.batch(&commands).succeeded().to_string();
    assert!(
        report.split_whitespace().nth(1).unwrap().parse::<usize>().unwrap() < 170_000,
        "{report}"
    );
    sandbox.shell("cmp big copy").succeeded();
}
