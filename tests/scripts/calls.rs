//! Arguments, exit statuses, and what a batch leaves alone.

use crate::support::{FILE, Sandbox, run};
use bstr::ByteSlice;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

#[test]
fn a_failure_is_named_with_the_nearest_spelling_and_stops_the_batch() {
    let cases = [
        ("delte", "Unknown command `delte`. Did you mean `delete`?"),
        ("paste overlya", "`overlya`. Did you mean `overlay`?"),
        ("set regx on", "Did you mean `regex`?"),
        ("goto 1:x", "`1:x` is not a position"),
        ("!echo oops >&2; exit 3", "oops"),
        // The loop outlives the command, and ends only with the editor.
        ("!while kill -0 $PPID; do sleep 0.1; done >/dev/null & echo oops >&2; exit 3", "oops"),
        ("close", "unsaved changes"),
    ];
    for (command, cause) in cases {
        let sandbox = Sandbox::with("a\n");
        assert_eq!(sandbox.batch(&["print", "type x", command, "save"]).failed(1, cause), "a\n");
        assert_eq!(sandbox.read(FILE), "a\n");
    }
}

#[test]
fn a_misspelt_command_after_a_save_still_leaves_the_file_untouched() {
    let sandbox = Sandbox::with("a\n");
    sandbox.batch(&["cut", "save", "bogus"]).failed(1, "`bogus`");
    assert_eq!(sandbox.read(FILE), "a\n");
}

#[test]
fn wrong_calls_have_status_2_and_no_display_is_explained() {
    let sandbox = Sandbox::new();
    sandbox.shell("$REMINS --bacth").failed(2, "Did you mean `--batch`?");
    sandbox.shell("$REMINS -c print").failed(2, "need --batch");
    sandbox.shell("$REMINS --batch -c").failed(2, "-c");
    sandbox.shell("$REMINS x").failed(1, "DISPLAY is not set");
    sandbox.shell("DISPLAY=nonsense $REMINS x").failed(1, "Cannot open display nonsense");
    assert!(sandbox.shell("$REMINS --help").succeeded().contains_str("--install-desktop"));
    assert_eq!(
        sandbox.shell("$REMINS --version").succeeded(),
        concat!("remins ", env!("CARGO_PKG_VERSION"), "\n")
    );
}

#[test]
fn a_batch_reads_no_settings_and_writes_only_on_save() {
    let sandbox = Sandbox::with("a\n");
    sandbox.write("home/config/remins/config.toml", "read-only = true\n");
    assert_eq!(sandbox.batch(&["type x", "print"]).succeeded(), "xa\n");
    assert_eq!(
        (sandbox.read(FILE), sandbox.list("home")),
        ("a\n".into(), vec!["config".to_owned()])
    );
}

#[test]
fn scripts_standard_input_and_positions_are_taken() {
    let sandbox = Sandbox::with("ab\ncd\n");
    sandbox.write("script", "\u{feff}# a comment\r\ntype X\r\n\r\nprint\r\nbogus\r\n");
    assert_eq!(
        sandbox.shell("$REMINS --batch --script script file.txt:2:2").failed(1, "script, line 5"),
        "ab\ncXd\n"
    );
    assert_eq!(
        sandbox.shell("cat file.txt | $REMINS --batch -c 'type X' -c print +2 -").succeeded(),
        "ab\nXcd\n"
    );
}

#[test]
fn names_may_hold_spaces_a_dash_a_colon_or_bad_bytes() {
    for name in [&b"with space"[..], b"-dash", b"+3", b"bad\xff", b"a:1"].map(OsStr::from_bytes) {
        let sandbox = Sandbox::new();
        sandbox.write(name, "a\n");
        run(&mut sandbox.batch_command(name, &["type x", "save"]), b"").succeeded();
        assert_eq!(sandbox.read(name), "xa\n", "{name:?}");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let sandbox = Sandbox::with("line\n".repeat(200_000));
    assert_eq!(
        sandbox
            .shell("{ $REMINS --batch -c print file.txt || echo failed >&2; } | head -1")
            .succeeded(),
        "line\n"
    );
}

#[test]
fn the_desktop_entry_is_valid_wherever_the_binary_lies() {
    let sandbox = Sandbox::new();
    let script = "cp $REMINS './my $editor' && XDG_DATA_HOME=$PWD/data './my $editor' --install-desktop >/dev/null && desktop-file-validate data/applications/remins.desktop";
    assert_eq!(sandbox.shell(script).succeeded(), "");
    assert!(sandbox.read("data/icons/hicolor/scalable/apps/remins.svg").starts_with(b"<svg"));
    assert!(
        sandbox.read("data/applications/mimeinfo.cache").contains_str("text/csv=remins.desktop")
    );
}

#[test]
fn the_package_holds_a_program_that_runs_with_its_manual_page_and_notices() {
    let sandbox = Sandbox::new();
    let mut build = std::process::Command::new(crate::manual::project(".ci/deb"));
    build.arg(crate::support::REMINS).env("CARGO_TARGET_DIR", sandbox.path("out"));
    build.env("DPKG_DEB_COMPRESSOR_TYPE", "none");
    crate::support::run(&mut build, b"").succeeded();
    let script = "dpkg-deb -x out/*.deb . && cd usr && bin/remins --batch -c 'type a' -c print && ls share/icons/*/*/* \
        && desktop-file-validate share/applications/* && cat share/applications/* \
        && zcat share/man/man1/* | groff -man -ww -Tascii -P-cbou 2>&1 \
        && cat share/doc/remins/copyright && zcat share/doc/remins/crate-licences.gz";
    let output = sandbox.shell(script).succeeded();
    for part in [
        "remins.svg",
        "\nExec=remins --tab %F\n",
        "--follow",
        "sort-by",
        "tab-width",
        "Bitstream",
        "K.Kosako",
        "The grammars under",
        "==== fontdue",
    ] {
        assert!(output.contains_str(part), "{part}");
    }
    assert!(output.starts_with(b"a\n") && !output.contains_str("troff:"));
}

#[test]
fn a_place_is_taken_as_grep_compilers_and_vi_give_it() {
    let sandbox = Sandbox::new();
    sandbox.write("m.go", "func\n日本 x\n\t\tcall(a)\nend\n");
    for (arguments, place) in [
        ("'m.go:3:\t\tcall(a: 1)'", "3:1"),
        ("'m.go:2:6: undefined: x'", "2:6"),
        ("'m.go:2:12 apples'", "2:1"),
        ("m.go:3:8", "3:22"),
        ("m.go:3:17", "3:17"),
        ("m.go:2:4", "2:3"),
        ("+/call m.go", "3:17"),
        ("m.go +/func", "1:1"),
        ("+ m.go", "4:1"),
        ("+/ m.go", "1:1"),
    ] {
        let script =
            format!("$REMINS --batch -c status {arguments} | head -2 | cut -d= -f2 | paste -sd:");
        assert_eq!(sandbox.shell(&script).succeeded(), format!("{place}\n"), "{arguments}");
    }
}

#[test]
fn a_pipe_from_the_shell_is_read_and_abort_gives_status_1() {
    let sandbox = Sandbox::with("a\n");
    let output = sandbox.shell("bash -c '$REMINS --batch -c print <(echo piped)'").succeeded();
    assert_eq!(output, "piped\n");
    sandbox.batch(&["type x", "abort", "save"]).failed(1, "Aborted");
    assert_eq!(sandbox.read(FILE), "a\n");
}
