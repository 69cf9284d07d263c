//! Many cursors against one, and against replace-all.

use crate::batch::{measure, print_pair};
use crate::screen::Screen;
use crate::support::Sandbox;
use crate::windows::time_typing;
use crate::{inputs, median, print_head, print_row};
use std::time::Duration;

const ROUNDS: usize = 5;
/// Longer than any one key takes, and than the journal takes to follow it.
const SETTLED: Duration = Duration::from_millis(450);

/// Prose in which every `spacing`th line has a `#`.
fn marked_prose(lines: usize, spacing: usize) -> String {
    let mut text = inputs::prose(lines).into_bytes();
    text.iter_mut().skip(39).step_by(80 * spacing).for_each(|byte| *byte = b'#');
    String::from_utf8(text).unwrap()
}

pub fn run() {
    let screen = Screen::new();
    let sandbox = Sandbox::new();
    sandbox.write("dense.txt", marked_prose(1000, 1));
    sandbox.write("sparse.txt", marked_prose(10_000, 10));
    sandbox.write("million.txt", marked_prose(1_000_000, 1));
    sandbox.write("empty", "");

    print_head(&["Key to pixels", "1,000 cursors, ms", "one, ms", "ratio"]);
    for (name, file) in
        [("A cursor in every tenth line", "sparse.txt"), ("In every line", "dense.txt")]
    {
        let mut times = [Vec::new(), Vec::new()];
        for _ in 0..ROUNDS {
            for (last, times) in ["nothing", "one-cursor"].into_iter().zip(&mut times) {
                let _running =
                    screen.open(&sandbox, file, &["select-matches /#/", "right", last], SETTLED);
                times.extend(time_typing(&screen));
            }
        }
        let [many, one] = times.map(|times| median(&times));
        print_row(name, [many, one, many / one]);
    }

    print_head(&[
        "A million matches",
        "cursors, ms",
        "replace-all, ms",
        "ratio",
        "MB",
        "MB",
        "ratio",
    ]);
    let scripts = ["-c 'select-matches /#/' -c 'type X'", "-c 'c /#/X/ all'"];
    let batch = |script| ("empty", format!("$REMINS --batch {script} million.txt"));
    print_pair("Open, and replace each by a key", measure(&sandbox, scripts.map(batch)));

    print_head(&[
        "A million rows",
        "ten keys, MB",
        "one, MB",
        "ratio",
        "journal, MB",
        "MB",
        "ratio",
    ]);
    let ways = [
        ("Cursors", &["select-matches /#/"][..]),
        ("A block", &["mark block 1:40 $", "select-mark"]),
    ];
    for (name, commands) in ways {
        let [ten, one] = ["abcdefghij", "a"].map(|keys| {
            let running = screen.open(&sandbox, "million.txt", commands, SETTLED);
            for key in keys.chars() {
                screen.0.write(&key.to_string());
                screen.await_quiet(SETTLED);
            }
            let journal = sandbox.shell("find home -type f -exec cat {} + | wc -c").succeeded();
            let journal: f64 = journal.to_string().trim().parse().unwrap();
            [running.memory("VmHWM") as f64 / 1e6, journal / 1e6]
        });
        print_pair(name, [ten, one]);
    }
}
