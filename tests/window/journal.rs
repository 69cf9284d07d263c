//! Unsaved work and undo history outlive the process.

use crate::desk::{App, Desk};
use crate::display::Display;
use crate::support::{FILE, REMINS, wait_until};
use bstr::{BString, ByteSlice};
use rustix::process::Signal;
use std::os::unix::fs::PermissionsExt;
use std::time::{Duration, Instant};

const JOURNALS: &str = "home/state/remins/journals";

pub fn journals(desk: &Desk) -> Vec<String> {
    desk.files
        .list(JOURNALS)
        .into_iter()
        .filter(|name| name.ends_with(".journal"))
        .map(|name| format!("{JOURNALS}/{name}"))
        .collect()
}

/// Kills the editor once the journal's thread has written `text`, which it has when a later key is there.
fn type_and_kill(app: App, text: &str) {
    // A record of text is its kind, 1, its length, and the bytes.
    let has_later_key = |name: &String| app.desk.files.read(name).contains_str(b"\x01\x01~");
    app.write(text).settle();
    app.write("~");
    wait_until("the journal", || journals(app.desk).iter().any(has_later_key));
}

fn all_text(app: &App) -> BString {
    let copies = || app.log().find_iter("command copy").count();
    let before = copies();
    app.press("Ctrl+a Ctrl+c");
    wait_until("the copy", || copies() > before);
    app.settle();
    app.desk.paste("clipboard")
}

#[test]
fn after_a_kill_the_work_is_back_and_undo_returns_to_the_disk() {
    let desk = Desk::with("\n");
    type_and_kill(desk.open(), "one two");
    let mode = |name: &str| desk.files.path(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(
        [mode("home/state/remins"), mode(JOURNALS), mode(&journals(&desk)[0])],
        [0o700, 0o700, 0o600]
    );
    let app = desk.open();
    assert!(all_text(app.await_title("*file.txt")).starts_with(b"one two"));
    assert_eq!(desk.files.read(FILE), "\n");
    assert_eq!(all_text(app.command("undo 9999").await_title(FILE)), "\n");
}

#[test]
fn a_signal_loses_nothing() {
    let desk = Desk::with("\n");
    for (signal, word) in [(Signal::TERM, "term"), (Signal::HUP, "hup")] {
        // Under `nohup` the editor would inherit an ignored hang-up, and rightly keep to that.
        let mut app = desk.launch(desk.command("env").args(["--default-signal", REMINS, FILE]));
        app.write(word).process.signal(signal);
        assert_eq!(app.process.exit_status(), Some(1));
    }
    assert_eq!(desk.open().saved(), "termhup\n");
}

#[test]
fn when_the_server_goes_named_and_unnamed_files_come_back() {
    let mut desk = Desk::with("\n");
    let app = desk.open();
    app.write("named").press("Ctrl+n").write("unnamed").settle();
    let mut process = app.process;
    desk.display.stop();
    assert_eq!(process.exit_status(), Some(1));
    desk.display = Display::start("1280x1024x24", &[]);
    assert_eq!(desk.open().saved(), "named\n");
    assert_eq!(
        all_text(desk.launch(&mut desk.command(REMINS)).await_title("*Untitled")),
        "unnamed\n"
    );
}

#[test]
fn undo_reaches_back_across_restarts_until_it_is_forgotten() {
    let desk = Desk::with("text\n");
    desk.open().exit_after("a Space b Ctrl+s Ctrl+q");
    let app = desk.open();
    assert_eq!(app.press("Ctrl+z").saved(), "a text\n");
    app.command("forget");
    app.exit_after("Ctrl+q");
    assert_eq!(journals(&desk), [""; 0]);
    assert_eq!(desk.open().press("Ctrl+z").saved(), "a text\n");
}

#[test]
fn with_the_journal_off_nothing_is_kept() {
    let desk = Desk::with("\n");
    desk.configure("journal = false");
    desk.open().exit_after("a Ctrl+s Ctrl+q");
    assert_eq!(desk.files.list(JOURNALS), [""; 0]);
}

#[test]
fn a_journal_is_never_applied_to_a_changed_file_but_its_text_is_kept() {
    let desk = Desk::with("old\n");
    type_and_kill(desk.open(), "precious");
    desk.files.write(FILE, "new\n");
    let app = desk.open();
    assert_eq!(app.await_error().press("Ctrl+z").saved(), "new\n");
    assert!(all_text(app.press("F8")).starts_with(b"precious"));
}

#[test]
fn two_editors_on_one_file_are_warned_and_keep_separate_journals() {
    let desk = Desk::with("\n");
    let first = desk.open();
    first.write("first").settle();
    let second = desk.open();
    second.await_error().write("second").settle();
    for mut app in [first, second] {
        app.process.signal(Signal::TERM);
        app.process.exit_status();
    }
    let first = desk.open();
    assert_eq!(all_text(&first), "first\n");
    assert_eq!(all_text(&desk.open()), "second\n");
}

/// The fixture holds a saved block cut, an abandoned step, and unsaved typing. Never replace it.
#[test]
fn a_journal_of_version_1_opens() {
    let desk = Desk::with("ad\neh\n");
    desk.open().exit_after("x Backspace Ctrl+s Ctrl+q");
    let fixture = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures/version-1.journal");
    std::fs::copy(fixture, desk.files.path(&journals(&desk)[0])).unwrap();
    let app = desk.open();
    assert_eq!(all_text(app.await_title("*file.txt")), "aunsaved d\neh\n");
    assert_eq!(all_text(app.command("earlier")), "agoned\neh\n");
    assert_eq!(app.command("undo 9").press("Ctrl+x Ctrl+z").copied(), "bc\nfg\n");
    assert_eq!(all_text(&app), "abcd\nefgh\n");
}

/// `SOAK_KILLS=200 cargo test kills_at_random` runs it for longer.
#[test]
fn kills_at_random_moments_damage_nothing_and_lose_at_most_the_last_second() {
    let tail = "0123456789abcde\n".repeat(50_000);
    let desk = Desk::with(&tail);
    let mut random = fastrand::Rng::with_seed(11);
    let mut typed = String::new();
    for kill in 0..std::env::var("SOAK_KILLS").map_or(6, |count| count.parse().unwrap()) {
        if kill % 2 == 1 {
            // A second name forces the save to overwrite in place.
            std::fs::hard_link(desk.files.path(FILE), desk.files.path("twin")).unwrap();
        }
        let app = desk.open();
        app.command(&format!("1:{}", typed.len() + 1));
        let started = Instant::now();
        let lifetime = Duration::from_millis(random.u64(..1600));
        let mut shown = vec![(started, typed.len())];
        while started.elapsed() < lifetime {
            let word: String = (0..random.usize(1..5))
                .map(|_| random.choice(['g', 'h', 'i', ' ']).unwrap())
                .collect();
            app.write(&word);
            typed += &word;
            if random.u8(..4) == 0 {
                app.press("Ctrl+s");
            }
            app.settle();
            shown.push((Instant::now(), app.log().find_iter("command type").count() + shown[0].1));
            std::thread::sleep(Duration::from_millis(random.u64(..25)));
        }
        let killed = Instant::now();
        drop(app);
        let must_be_kept = shown
            .iter()
            .rfind(|(when, _)| killed - *when > Duration::from_secs(1))
            .unwrap_or(&shown[0])
            .1;
        let is_whole = |text: &[u8]| {
            text.strip_suffix(tail.as_bytes())
                .is_some_and(|head| typed.as_bytes().starts_with(head))
        };
        let has_copy = !desk.files.list("home/state/remins/recovery").is_empty();
        assert!(is_whole(&desk.files.read(FILE)) || has_copy, "kill {kill}: the file is damaged");

        let is_torn = !is_whole(&desk.files.read(FILE));
        let app = desk.open();
        if is_torn {
            app.press("Alt+m");
        }
        let recovered = all_text(&app);
        assert!(
            is_whole(&recovered) && recovered.len() - tail.len() >= must_be_kept,
            "kill {kill}: work was lost"
        );
        app.exit_after("Ctrl+s Ctrl+q");
        typed.truncate(recovered.len() - tail.len());
        std::fs::remove_file(desk.files.path("twin")).ok();
    }
}

#[test]
fn a_failed_save_of_a_hard_linked_file_is_not_taken_for_another_programs_change() {
    let text = "line\n".repeat(100);
    let desk = Desk::with(&text);
    desk.files.shell("ln file.txt twin").succeeded();
    let mut strace = desk.command("strace");
    strace.args([
        "-D",
        "-f",
        "-o",
        "/dev/null",
        "--trace=fdatasync",
        "--inject=fdatasync:error=ENOSPC",
    ]);
    let mut app = desk.launch(strace.arg("-P").arg(desk.files.path(FILE)).args([REMINS, FILE]));
    app.write("x").press("Ctrl+s").await_error().process.signal(Signal::TERM);
    assert_eq!((app.process.exit_status(), desk.files.read(FILE)), (Some(1), text[..].into()));
    assert_eq!(desk.open().await_title("*file.txt").saved(), format!("x{text}"));
}
