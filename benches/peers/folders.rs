//! A large folder against ripgrep, and a long session against a short one.

use crate::batch::measure;
use crate::screen::Screen;
use crate::support::{REMINS, Running, Sandbox};
use crate::windows::time_typing;
use crate::{inputs, median, print_head, print_row};
use std::time::Duration;

const SETTLED: Duration = Duration::from_millis(1500);
const STARTS: usize = 21;

/// Files of 4 KB, fifty to a folder. Every thousandth has a rare word, and every tenth a common one.
fn plant(sandbox: &Sandbox, numbers: std::ops::Range<usize>) {
    let prose = inputs::prose(5000);
    for number in numbers {
        let words = [(1000, "zebra\n"), (10, "giraffe\n")]
            .map(|(every, word)| if number % every == 0 { word } else { "" });
        let path =
            format!("tree/part_{}/module_{}/source_file_{number}.txt", number / 2500, number / 50);
        sandbox.write(path, prose[number % 100 * 4000..][..4000].to_owned() + &words.concat());
    }
    sandbox.shell("sync -f .").succeeded();
}

pub fn run() {
    let screen = Screen::new();
    let sandbox = Sandbox::new();
    sandbox.write("empty", "");
    sandbox.write("small.txt", inputs::prose(5000));
    plant(&sandbox, 0..50_000);
    print_head(&["50,000 files, 200 MB", "remins, ms", "rg, ms", "ratio"]);
    for (name, flags, pattern) in [
        ("50 matches", "-F", "zebra"),
        ("5,000 matches", "-F", "giraffe"),
        ("A regular expression", "", r"\bz\w+a\b"),
    ] {
        let regex = if flags.is_empty() { "on" } else { "off" };
        let commands = [
            format!(
                "$REMINS --batch -c 'set regex {regex}' -c 'search-folder /{pattern}/ tree' > work"
            ),
            format!("rg --vimgrep {flags} '{pattern}' tree > work"),
        ];
        let [[own, _], [peer, _]] = measure(&sandbox, commands.map(|command| ("empty", command)));
        let sorted = |file: &str| sandbox.shell(&format!("sort {file}")).succeeded();
        assert!(sorted("0.out") == sorted("1.out"), "{name}: the results differ");
        print_row(name, [own, peer, own / peer]);
    }

    plant(&sandbox, 50_000..100_000);
    print_head(&["Key to pixels", "in Ctrl+P, ms", "in the text, ms", "ratio"]);
    let running = screen.open(&sandbox, "small.txt", &["folder tree"], SETTLED);
    let in_text = median(&Vec::from_iter(time_typing(&screen)));
    screen.0.press("Ctrl+p");
    screen.await_quiet(SETTLED);
    let keys = ["s", "o", "u", "r", "4", "2", "1"];
    let in_list = median(&Vec::from_iter((0..5).flat_map(|_| {
        let times = keys.map(|key| screen.time_key(key));
        screen.0.press("Ctrl+a Backspace");
        screen.await_quiet(SETTLED / 5);
        times
    })));
    print_row("100,000 files", [in_list, in_text, in_list / in_text]);
    drop(running);

    print_head(&["A start with no file", "100 tabs, ms", "one, ms", "ratio"]);
    let start = |state: &str| {
        screen.start(sandbox.command(REMINS).env("XDG_STATE_HOME", sandbox.path(state)))
    };
    for (state, files) in
        [("many", "tree/part_0/module_[01]/*"), ("one", "tree/part_0/module_0/source_file_0.txt")]
    {
        let mut editor = sandbox.command(REMINS);
        let mut running = Running(
            editor
                .env("XDG_STATE_HOME", sandbox.path(state))
                .env("DISPLAY", screen.0.name())
                .spawn()
                .unwrap(),
        );
        screen.await_quiet(SETTLED);
        screen.focus();
        screen.0.press("Ctrl+e");
        screen.0.write(&format!("edit {files}\n"));
        screen.0.press("Ctrl+q");
        assert_eq!(running.exit_status(), Some(0));
    }
    let rounds = Vec::from_iter((0..STARTS).map(|_| ["many", "one"].map(|state| start(state).2)));
    let [many, one] =
        [0, 1].map(|index| median(&Vec::from_iter(rounds.iter().map(|round| round[index]))));
    print_row("Start to text", [many, one, many / one]);
}
