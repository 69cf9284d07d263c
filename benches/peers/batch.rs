//! Work without a window: against vim and the Unix tools, and against ten times as much.

use crate::support::{Running, Sandbox};
use crate::{inputs, median, milliseconds, print_head, print_row};
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Instant;

const ROUNDS: usize = 7;
const VIM: &str = "vim.gtk3 -u NONE -i NONE -n -es";
const CUT: &str = "-c 'mark block 1:5 $:15' -c cut";
const REPLACE: &str = "-c 'c /th/TH/ all'";

/// Medians of milliseconds and of peak megabytes for each command. They take turns, each time on a
/// new copy of its input, called `work`, which is left as `N.out`.
pub fn measure<const N: usize>(sandbox: &Sandbox, runs: [(&str, String); N]) -> [[f64; 2]; N] {
    let mut samples = [(); N].map(|()| [Vec::new(), Vec::new()]);
    for _ in 0..ROUNDS {
        for (index, ((input, command), [times, peaks])) in runs.iter().zip(&mut samples).enumerate()
        {
            sandbox.shell(&format!("cp {input} work && sync -f .")).succeeded();
            let started = Instant::now();
            let outcome = sandbox.shell(&format!("exec time -q -f %M -o peak {command}"));
            times.push(milliseconds(started.elapsed()));
            assert!(outcome.status == Some(0), "{command}: {}", outcome.errors);
            peaks.push(sandbox.read("peak").to_string().trim().parse::<f64>().unwrap() * 1.024e-3);
            sandbox.shell(&format!("mv work {index}.out")).succeeded();
        }
    }
    samples.map(|samples| samples.map(|values| median(&values)))
}

fn print_scaling_head(title: &str) {
    print_head(&[title, "ms", "ms", "ratio", "MB", "MB", "ratio"]);
}

pub fn print_pair(name: &str, [[time, peak], [other_time, other_peak]]: [[f64; 2]; 2]) {
    print_row(name, [time, other_time, time / other_time, peak, other_peak, peak / other_peak]);
}

pub fn commands() {
    let sandbox = Sandbox::new();
    sandbox.write("huge", inputs::gibibyte());
    sandbox.write("million", inputs::prose(1_000_000));
    sandbox.write("ten-million", inputs::prose(10_000_000));
    sandbox.write("empty", "");

    print_head(&[
        "80 MB: open, change, save",
        "remins, ms",
        "vim, ms",
        "ratio",
        "remins, MB",
        "vim, MB",
        "ratio",
    ]);
    let matches = sandbox.read("million").to_string().matches(" ha").count();
    let changes = [
        ("Cut 11 columns".to_owned(), CUT, "-c 'exe \"normal! gg5|\\<C-v>G15|d\"'"),
        (format!("Replace {matches} matches"), "-c 'c / ha/ HA_/ all'", "-c '%s/ ha/ HA_/g'"),
    ];
    for (name, ours, theirs) in changes {
        let results = measure(
            &sandbox,
            [
                ("million", format!("$REMINS --batch {ours} -c save work")),
                ("million", format!("{VIM} {theirs} -c wq work")),
            ],
        );
        assert!(sandbox.read("0.out") == sandbox.read("1.out"), "{name}: the results differ");
        print_pair(&name, results);
    }
    let [[write, _]] =
        measure(&sandbox, [("empty", "dd if=million of=work bs=1M conv=fsync status=none".into())]);
    print_row("Only copy and sync, by dd", [write].into_iter().chain([f64::NAN; 5]));

    against_filters(&sandbox);
    search(&sandbox);

    print_scaling_head("Ten million lines against one million");
    for (name, commands) in
        [("Load", ""), ("Cut a block", CUT), ("Replace all", REPLACE), ("Sort", "-c sort-lines")]
    {
        print_pair(
            name,
            measure(
                &sandbox,
                ["ten-million", "million"]
                    .map(|file| ("empty", format!("$REMINS --batch {commands} {file}"))),
            ),
        );
    }
}

/// Each peer does what a save does: it writes a new file, syncs it, and renames it over the old.
fn against_filters(sandbox: &Sandbox) {
    print_head(&["80 MB, with a synced save", "remins, ms", "peer, ms", "ratio"]);
    let jobs = [
        ("Cut 11 columns, against `cut`", CUT, "cut -c1-4,16-"),
        ("Sort, against `LC_ALL=C sort`", "-c sort-lines", "LC_ALL=C sort"),
        ("Replace, against `sed`", "-c 'c / ha/ HA_/ all'", "sed \"s/ ha/ HA_/g\""),
    ];
    for (name, ours, theirs) in jobs {
        let [[own, _], [peer, _]] = measure(
            sandbox,
            [
                ("million", format!("$REMINS --batch {ours} -c save work")),
                ("million", format!("sh -c '{theirs} work > new && sync new && mv new work'")),
            ],
        );
        assert!(sandbox.read("0.out") == sandbox.read("1.out"), "{name}: the results differ");
        print_row(name, [own, peer, own / peer]);
    }
}

/// remins prints a line once it has loaded the file, and another when it has not found the word.
fn search(sandbox: &Sandbox) {
    let mut samples = [Vec::new(), Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        let mut command = sandbox.command("sh");
        command
            .args(["-c", "exec $REMINS --batch -c 'print 1' -c /zebra/ huge 2>&1"])
            .stdout(Stdio::piped());
        let started = Instant::now();
        let mut editor = Running(command.spawn().unwrap());
        let lines = BufReader::new(editor.0.stdout.take().unwrap()).lines();
        let times: Vec<f64> = lines.map(|_| milliseconds(started.elapsed())).collect();
        assert_eq!(editor.exit_status(), Some(1));
        let started = Instant::now();
        assert_eq!(sandbox.shell("exec grep -c zebra huge").output, "0\n");
        samples
            .iter_mut()
            .zip([times[1] - times[0], times[1], milliseconds(started.elapsed())])
            .for_each(|(times, time)| times.push(time));
    }
    let [alone, with_loading, grep] = samples.map(|times| median(&times));
    print_head(&["1 GiB, an absent word", "remins, ms", "grep -c, ms", "ratio"]);
    print_row("Search the open file", [alone, grep, alone / grep]);
    print_row("Start, load and search", [with_loading, grep, with_loading / grep]);
}

pub fn edu() {
    let sandbox = Sandbox::new();
    sandbox.write("empty", "");
    print_scaling_head("`--edu`, ten times the work against once");
    let scripts = [
        ("100,000 mixed commands", inputs::edu_mixed as fn(usize) -> String, 100_000),
        ("20,000 edits, then 20,000 jumps", inputs::edu_jumps, 20_000),
    ];
    for (name, make, count) in scripts {
        sandbox.write("once", make(count));
        sandbox.write("tenfold", make(10 * count));
        let name = format!("{name} ({:.0} MB in)", sandbox.read("once").len() as f64 / 1e6);
        print_pair(
            &name,
            measure(
                &sandbox,
                ["tenfold", "once"]
                    .map(|script| ("empty", format!("$REMINS --edu < {script} > /dev/null"))),
            ),
        );
    }
}
