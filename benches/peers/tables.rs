//! Tables: against DuckDB and Miller without a window, and against plain text in one.

use crate::batch::measure;
use crate::editors::Editor;
use crate::screen::Screen;
use crate::support::{Running, Sandbox};
use crate::windows::time_typing;
use crate::{inputs, median, milliseconds, print_head, print_row};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

const ROUNDS: usize = 5;
/// Longer than a gibibyte takes to load, or to filter.
const SETTLED: Duration = Duration::from_millis(1500);

pub fn run() {
    let sandbox = Sandbox::new();
    let million = inputs::orders(1_000_000);
    sandbox.write("million.csv", &million);
    commands(&sandbox);

    let (header, body) = million.split_at(million.find('\n').unwrap() + 1);
    sandbox.write("huge.csv", [header, &body.repeat((1 << 30) / body.len() + 1)].concat());
    sandbox.write("small.csv", inputs::orders(5000));
    sandbox.write("wide.csv", inputs::measurements(2000, 2000));
    sandbox.shell("ln huge.csv huge.txt && sync -f .").succeeded();
    filter(&sandbox);
    in_a_window(&sandbox);
}

/// The peers read every field as text, as remins does, and what they write is synced too.
fn commands(sandbox: &Sandbox) {
    let table = "read_csv('work', all_varchar = true)";
    let copy = |query: &str| {
        format!(
            "sh -c \"duckdb -c \\\"COPY ({query}) TO 'out' (HEADER)\\\" && sync out && mv out work\""
        )
    };
    let miller = |verb| format!("sh -c 'mlr --csv {verb} work > out && sync out && mv out work'");
    let ours = |script| format!("$REMINS --batch -c 'set table on' {script} work > /dev/null");
    let changes = [
        (
            "Delete a column",
            "-c 'mark column city' -c delete -c save",
            format!("SELECT * EXCLUDE city FROM {table}"),
            "cut -x -f city",
        ),
        (
            "Sort by a number",
            "-c 'sort-by amount' -c save",
            format!("FROM {table} ORDER BY amount::DOUBLE, id::INT"),
            "sort -nf amount",
        ),
        (
            "Keep the tenth that passes a test",
            "-c 'hide amount < 1000' -c select-all -c delete -c save",
            format!("FROM {table} WHERE amount::DOUBLE < 1000"),
            "filter \"\\$amount < 1000\"",
        ),
    ];
    print_head(&["A million records", "remins, ms", "DuckDB, ms", "Miller, ms", "remins ÷ DuckDB"]);
    let compare = |name, commands: [String; 3]| {
        let [ours, duckdb, miller] =
            measure(sandbox, commands.map(|it| ("million.csv", it))).map(|[time, _]| time);
        print_row(name, [ours, duckdb, miller, ours / duckdb]);
    };
    for (name, script, query, verb) in changes {
        compare(name, [ours(script), copy(&query), miller(verb)]);
        assert!(sandbox.read("0.out") == sandbox.read("1.out"), "{name}: the results differ");
    }
    let totals = "count(*), count(amount), count(DISTINCT amount), sum(amount), min(amount), max(amount), avg(amount)";
    compare(
        "`stats`",
        [
            ours("-c 'stats amount'"),
            format!("duckdb -c \"SELECT {totals} FROM read_csv('work')\" > /dev/null"),
            "mlr --csv stats1 -a count,null_count,distinct_count,sum,min,max,mean -f amount work > /dev/null".into(),
        ],
    );
}

/// remins prints a line once it has loaded the file, and another when it has filtered it.
fn filter(sandbox: &Sandbox) {
    print_head(&["1 GiB, once loaded", "remins, ms", "rg -c, ms", "ratio"]);
    for (name, word) in
        [("`show` a rare word", "Zebulon"), ("One in every twentieth record", "Lisbon")]
    {
        let mut samples = [Vec::new(), Vec::new()];
        for _ in 0..ROUNDS {
            let script = ["print 1", &format!("show /{word}/"), "print 1"];
            let mut command = sandbox.batch_command("huge.csv", &script);
            let mut editor = Running(command.stdout(Stdio::piped()).spawn().unwrap());
            let lines = BufReader::new(editor.0.stdout.take().unwrap()).lines();
            let times = Vec::from_iter(lines.take(2).map(|_| Instant::now()));
            assert_eq!(editor.exit_status(), Some(0));
            samples[0].push(milliseconds(times[1] - times[0]));
            let started = Instant::now();
            sandbox.shell(&format!("exec rg -c {word} huge.csv")).succeeded();
            samples[1].push(milliseconds(started.elapsed()));
        }
        let [ours, theirs] = samples.map(|times| median(&times));
        print_row(name, [ours, theirs, ours / theirs]);
    }
}

fn in_a_window(sandbox: &Sandbox) {
    let screen = Screen::new();
    let cases = [
        ("1 GiB as plain text", "huge.txt", "nothing"),
        ("1 GiB as a table", "huge.csv", "nothing"),
        ("The same, filtered", "huge.csv", "show city = Lisbon"),
        ("2,000 columns", "wide.csv", "nothing"),
        ("400 KB as a table", "small.csv", "nothing"),
    ];
    let mut samples = cases.map(|_| [Vec::new(), Vec::new(), Vec::new(), Vec::new()]);
    for _ in 0..3 {
        for ((_, file, command), [starts, keys, pages, peaks]) in cases.iter().zip(&mut samples) {
            starts.extend((0..2).map(|_| screen.launch(Editor::Remins, sandbox, file).2));
            let running = screen.open(sandbox, file, &[command, "goto 3"], SETTLED);
            keys.extend(time_typing(&screen));
            pages.extend((0..20).map(|_| screen.time_key("PageDown")));
            peaks.push(running.memory("VmHWM") as f64 / 1e6);
        }
    }
    print_head(&["In a window", "First screen, ms", "Key, ms", "Page Down, ms", "Peak memory, MB"]);
    for ((name, ..), samples) in cases.iter().zip(samples) {
        print_row(name, samples.map(|values| median(&values)));
    }
}
