//! Editors in their windows.

use crate::editors::Editor;
use crate::screen::Screen;
use crate::support::Sandbox;
use crate::{inputs, median, milliseconds, percentile, print_head, print_row};
use std::time::Duration;

/// Editors take turns, so that a slow minute of the machine falls on all of them.
const ROUNDS: usize = 5;
const STARTS_PER_ROUND: usize = 3;
const KEYS_PER_ROUND: usize = 40;
const PAGES_PER_ROUND: usize = 20;
const HUGE_ROUNDS: usize = 3;

#[derive(Clone, Default)]
struct Samples {
    start: Vec<f64>,
    memory: Vec<f64>,
    key: Vec<f64>,
    page: Vec<f64>,
    loaded: Vec<f64>,
}

/// `EDITORS=remins,nedit` leaves the others out.
fn editors() -> impl Iterator<Item = Editor> {
    Editor::ALL.into_iter().filter(|editor| {
        std::env::var("EDITORS").map_or(true, |names| names.contains(editor.name()))
    })
}

pub fn time_typing(screen: &Screen) -> impl Iterator<Item = f64> {
    let time = |_| [screen.time_key("x"), screen.time_key("Backspace")][0];
    (0..KEYS_PER_ROUND).map(time).filter(|time| !time.is_nan())
}

fn print_comparison(
    name: &str,
    samples: &[Samples],
    summarise: impl Fn(&Samples) -> f64,
    peer: impl Fn(&[f64]) -> f64,
) {
    let values: Vec<f64> = samples.iter().map(summarise).collect();
    print_row(name, values.iter().copied().chain([values[0] / peer(&values)]));
}

pub fn small_file() {
    let screen = Screen::new();
    let sandbox = Sandbox::new();
    sandbox.write("small.txt", inputs::prose(5000));
    sandbox.write("huge.txt", inputs::gibibyte());
    sandbox
        .write("line.txt", inputs::prose(250_000).replace('\n', " ") + "\n" + &inputs::prose(50));
    sandbox.write(
        "source.rs",
        format!("answer = compute(42, \"{}\") + other; // note\n", "text ".repeat(7)).repeat(5000),
    );
    sandbox.shell("sync -f .").succeeded();
    let harder = [
        ("huge.txt", "Down", "in 1 GiB"),
        ("line.txt", "End", "at the end of a 20 MB line"),
        ("source.rs", "Down", "in coloured source"),
    ];
    let mut samples = vec![Samples::default(); Editor::ALL.len()];
    let mut harder_keys = vec![Vec::new(); harder.len()];
    for _ in 0..ROUNDS {
        for editor in editors() {
            let samples = &mut samples[editor as usize];
            samples.start.extend(
                (1..STARTS_PER_ROUND).map(|_| screen.launch(editor, &sandbox, "small.txt").2),
            );
            let (running, _, start) = screen.launch(editor, &sandbox, "small.txt");
            screen.prepare(editor);
            samples.start.push(start);
            samples.key.extend(time_typing(&screen));
            samples.page.extend(
                (0..PAGES_PER_ROUND)
                    .map(|_| screen.time_key("PageDown"))
                    .filter(|time| !time.is_nan()),
            );
            samples.memory.push(running.memory("VmHWM") as f64 / 1e6);
        }
        for ((file, key, _), times) in harder.iter().zip(&mut harder_keys) {
            let _running = screen.launch(Editor::Remins, &sandbox, file);
            screen.prepare(Editor::Remins);
            screen.0.press(key);
            screen.await_quiet(Duration::from_millis(400));
            times.extend(time_typing(&screen));
        }
    }
    print_head(
        &[&["400 KB file"][..], &Editor::ALL.map(Editor::name), &["remins ÷ nedit"]].concat(),
    );
    let nedit = |values: &[f64]| values[Editor::Nedit as usize];
    print_comparison("Start to text, ms", &samples, |samples| median(&samples.start), nedit);
    print_comparison("Key to pixels, ms", &samples, |samples| median(&samples.key), nedit);
    print_comparison(
        "Key to pixels, p95, ms",
        &samples,
        |samples| percentile(&samples.key, 0.95),
        nedit,
    );
    print_comparison("Page Down, ms", &samples, |samples| median(&samples.page), nedit);
    print_comparison("Peak memory, MB", &samples, |samples| median(&samples.memory), nedit);

    print_head(&["Key to pixels in remins", "ms", "÷ nedit above", "p95, ms", "÷ nedit above"]);
    for ((_, _, place), times) in harder.iter().zip(&harder_keys) {
        let against_nedit = |share| {
            [
                percentile(times, share),
                percentile(times, share) / percentile(&samples[Editor::Nedit as usize].key, share),
            ]
        };
        print_row(place, [0.5, 0.95].map(against_nedit).concat());
    }
}

pub fn huge_file() {
    let screen = Screen::new();
    let sandbox = Sandbox::new();
    sandbox.write("small.txt", inputs::prose(5000));
    sandbox.write("huge.txt", inputs::gibibyte());
    sandbox.shell("sync -f .").succeeded();
    let mut samples = vec![Samples::default(); Editor::ALL.len() - 1];
    let mut starts = [Vec::new(), Vec::new()];
    for _ in 0..HUGE_ROUNDS {
        for editor in editors().filter(|&editor| editor != Editor::Floor) {
            let samples = &mut samples[editor as usize];
            let (running, started, start) = screen.launch(editor, &sandbox, "huge.txt");
            screen.focus();
            screen.0.press("Ctrl+End");
            samples.loaded.push(milliseconds(screen.await_text(false) - started));
            samples.start.push(start);
            samples.memory.push(running.memory("VmHWM") as f64 / 1e6);
        }
        for _ in 0..5 {
            starts.iter_mut().zip(["small.txt", "huge.txt"]).for_each(|(times, file)| {
                times.push(screen.launch(Editor::Remins, &sandbox, file).2)
            });
        }
    }
    print_head(
        &[
            &["1 GiB file (1074 MB)"][..],
            &Editor::ALL.map(Editor::name)[..samples.len()],
            &["remins ÷ best peer"],
        ]
        .concat(),
    );
    let best = |values: &[f64]| values[1..].iter().copied().fold(f64::NAN, f64::min);
    print_comparison("First screen, ms", &samples, |samples| median(&samples.start), best);
    print_comparison(
        "Last screen, by Ctrl+End, ms",
        &samples,
        |samples| median(&samples.loaded),
        best,
    );
    print_comparison("Peak memory, MB", &samples, |samples| median(&samples.memory), best);
    let [small, huge] = starts.map(|times| median(&times));
    print_head(&["remins alone", "400 KB", "1 GiB", "ratio"]);
    print_row("First screen, ms", [small, huge, huge / small]);
}
