//! `--edu`.

use crate::support::{Outcome, REMINS, Running, Sandbox, run};
use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

fn edu(script: &str) -> Outcome {
    run(Sandbox::new().command(REMINS).arg("--edu"), script.as_bytes())
}

/// Sends `input`, and returns the next line of output while the input is still open.
fn ask(editor: &mut Running, input: &str) -> String {
    editor.0.stdin.as_mut().unwrap().write_all(input.as_bytes()).unwrap();
    BufReader::new(editor.0.stdout.as_mut().unwrap()).lines().next().unwrap().unwrap()
}

fn start(sandbox: &Sandbox) -> Running {
    Running(
        sandbox
            .command(REMINS)
            .arg("--edu")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap(),
    )
}

#[test]
fn line_0_does_not_exist_and_idle_commands_are_steps() {
    assert_eq!(edu("0,0p\n").succeeded(), ".\n");
    assert_eq!(edu("1,3c\na\nb\nc\n.\n0,1p\n0,2d\n1,2p").succeeded(), ".\na\nc\n.\n");
    assert_eq!(edu("1,1c\r\na\n.\r\n7,8d\r\n1u\r\n1,1p\r\nq\r\n1,1p\n").succeeded(), "a\n");
    let long = "x".repeat(1 << 20);
    assert!(edu(&format!("1,1c\n{long}\n.\n1,1p\n")).succeeded() == format!("{long}\n"));
}

#[test]
fn a_malformed_command_is_reported_by_line_after_the_output_so_far() {
    for (bad, line) in [
        ("1,2x\n", 2),
        ("2,1p\n", 2),
        ("p\n", 2),
        ("\n", 2),
        ("5,5c\nx\n.\n", 2),
        ("1,1c\na\nb\n.\n", 4),
        ("1,3c\n", 3),
    ] {
        assert_eq!(
            edu(&format!("1,1p\n{bad}1,1p\n")).failed(1, &format!("Input line {line}:")),
            ".\n",
            "{bad:?}"
        );
    }
}

#[test]
fn it_answers_before_the_input_ends_and_stops_quietly_at_a_closed_pipe() {
    let sandbox = Sandbox::new();
    let mut editor = start(&sandbox);
    assert_eq!(ask(&mut editor, "1,1c\nfirst\n.\n1,1p\n"), "first");
    assert_eq!(ask(&mut editor, "1u\n1,1p\n"), ".");
    assert_eq!(
        sandbox.shell("echo 1,999999999999999p | $REMINS --edu | head -1").succeeded(),
        ".\n"
    );
}

#[test]
fn a_million_copies_of_a_line_are_stored_once() {
    let sandbox = Sandbox::new();
    let mut editor = start(&sandbox);
    let line = "x".repeat(1023);
    let block = format!("{line}\n").repeat(1000);
    for first in (1..1_000_000).step_by(1000) {
        editor
            .0
            .stdin
            .as_mut()
            .unwrap()
            .write_all(format!("{first},{}c\n{block}.\n", first + 999).as_bytes())
            .unwrap();
    }
    assert_eq!(ask(&mut editor, "1000000,1000000p\n"), line);
    assert!(editor.memory("VmHWM") < 100_000_000);
}

#[test]
fn random_scripts_agree_with_a_list_of_whole_versions() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut versions = vec![Vec::<String>::new()];
        let mut current = 0;
        let mut script = String::new();
        let mut expected = String::new();
        for _ in 0..1500 {
            let mut lines = versions[current].clone();
            let first = random.usize(0..=lines.len() + 1);
            let last = first + random.usize(..12);
            let count = random.usize(1..[4, 60][seed as usize % 2]);
            let existing = first.saturating_sub(1).min(lines.len())..last.min(lines.len());
            match random.u8(..12) {
                0..=5 if first > 0 => {
                    let new: Vec<String> = (first..=last)
                        .map(|_| random.u8(..40).to_string().repeat(random.usize(..30)))
                        .collect();
                    writeln!(script, "{first},{last}c\n{}\n.", new.join("\n")).unwrap();
                    lines.splice(existing, new);
                }
                0..=6 => {
                    writeln!(script, "{first},{last}d").unwrap();
                    lines.drain(existing);
                }
                jump @ 7..=8 => {
                    writeln!(script, "{count}{}", if jump == 7 { 'u' } else { 'r' }).unwrap();
                    current = if jump == 7 {
                        current.saturating_sub(count)
                    } else {
                        (current + count).min(versions.len() - 1)
                    };
                    continue;
                }
                _ => {
                    writeln!(script, "{first},{last}p").unwrap();
                    (first..=last).for_each(|line| {
                        writeln!(
                            expected,
                            "{}",
                            lines.get(line.wrapping_sub(1)).map_or(".", |line| line)
                        )
                        .unwrap()
                    });
                    continue;
                }
            }
            current += 1;
            versions.splice(current.., [lines]);
        }
        assert!(edu(&script).succeeded() == expected, "seed {seed}");
    }
}
