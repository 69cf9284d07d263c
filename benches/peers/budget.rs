//! Text that is past the memory limit, memory that comes back, and a log that grows.

use crate::batch::measure;
use crate::screen::Screen;
use crate::support::{Running, Sandbox};
use crate::{inputs, median, milliseconds, percentile, print_head, print_row};
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

const LIMIT: &str = "ulimit -d 400000";
/// A command that prints the editor's private memory in kB. `sh` is its child.
const MEMORY: &str = "!grep RssAnon /proc/$PPID/status | tr -dc '0-9\\n'";

pub fn run() {
    let sandbox = Sandbox::new();
    sandbox.write("huge", inputs::gibibyte().repeat(2));
    sandbox.write("empty", "");
    past_the_limit(&sandbox);
    rounds(&sandbox);
    following(&sandbox);
}

fn past_the_limit(sandbox: &Sandbox) {
    print_head(&["2 GiB under `ulimit -d 400000`", "remins, ms", "peer, ms", "ratio"]);
    let ours = format!("sh -c '{LIMIT}; exec $REMINS --batch huge'");
    let [load, copy] =
        measure(sandbox, [ours, "sh -c 'cp huge copy && rm copy'".into()].map(|it| ("empty", it)));
    print_row("Load and leave, against `cp` and `rm`", [load[0], copy[0], load[0] / copy[0]]);

    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..5 {
        let script = format!("{LIMIT}; exec $REMINS --batch -c 'print 1' -c /zebra/ huge 2>&1");
        let mut editor = Running(
            sandbox.command("sh").args(["-c", &script]).stdout(Stdio::piped()).spawn().unwrap(),
        );
        let times = Vec::from_iter(
            BufReader::new(editor.0.stdout.take().unwrap()).lines().map(|_| Instant::now()),
        );
        assert_eq!(editor.exit_status(), Some(1));
        samples[0].push(milliseconds(times[1] - times[0]));
        let started = Instant::now();
        assert_eq!(sandbox.shell("exec rg -c zebra huge").status, Some(1));
        samples[1].push(milliseconds(started.elapsed()));
    }
    let [ours, theirs] = samples.map(|times| median(&times));
    print_row("Search for an absent word, against `rg -c`", [ours, theirs, ours / theirs]);
}

fn rounds(sandbox: &Sandbox) {
    sandbox.write("large", inputs::prose(2_500_000));
    let change = "!sed -i '1s/^/x/; $s/$/y/' large";
    let round = [
        "edit large",
        "new",
        change,
        "discard",
        "reload",
        "close",
        "new",
        "!sleep 2",
        MEMORY,
        "print",
        "discard",
    ];
    let output = crate::support::run(&mut sandbox.batch_command("empty", &round.repeat(20)), b"")
        .succeeded()
        .to_string();
    let megabytes =
        Vec::from_iter(output.lines().map(|line| line.parse::<f64>().unwrap() * 1.024e-3));
    print_head(&["Open, change both ends, reload and close 200 MB", "round 1", "5", "10", "20"]);
    print_row("Private memory afterwards, MB", [0, 4, 9, 19].map(|round| megabytes[round]));
}

/// The key changes the find bar, since the text changes by itself.
fn following(sandbox: &Sandbox) {
    let screen = Screen::new();
    let lines = inputs::prose(100);
    let is_done = AtomicBool::new(false);
    print_head(&["A log that gains 100,000 lines a second", "Key to pixels, ms", "p95, ms"]);
    for (name, filter) in [("Followed", "nothing"), ("Followed and filtered", "show /their/")] {
        sandbox.write("log", &lines);
        is_done.store(false, Relaxed);
        let _running = screen.open(
            sandbox,
            "log",
            &["set follow on", filter, "find-bar"],
            Duration::from_millis(300),
        );
        let times = std::thread::scope(|scope| {
            scope.spawn(|| {
                let mut log =
                    std::fs::File::options().append(true).open(sandbox.path("log")).unwrap();
                let started = Instant::now();
                for due in (0..).map(Duration::from_millis).take_while(|_| !is_done.load(Relaxed)) {
                    std::thread::sleep(due.saturating_sub(started.elapsed()));
                    log.write_all(lines.as_bytes()).unwrap();
                }
            });
            let times = Vec::from_iter(
                ["q", "Backspace"]
                    .repeat(60)
                    .into_iter()
                    .map(|key| screen.time_key_in_find_bar(key)),
            );
            is_done.store(true, Relaxed);
            times
        });
        print_row(name, [median(&times), percentile(&times, 0.95)]);
    }
}
