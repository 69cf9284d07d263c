//! Searching a folder, and comparing files, in a batch.

use crate::support::{FILE, Sandbox};

#[test]
fn a_folder_is_searched_in_every_encoding_but_not_its_binaries_or_ignored_files() {
    let sandbox = Sandbox::with("");
    sandbox.write("p/.gitignore", "*.o\n");
    sandbox.write("p/skipped.o", "café\n");
    sandbox.write("p/binary", b"\x7fELF\0\0\0\x01caf\xc3\xa9\n");
    sandbox.write("p/latin.txt", b"Il est all\xe9 au caf\xe9 pr\xe8s de l'\xe9cole.\r\n");
    sandbox.write("p/sub/wide.txt", b"\xff\xfea\0\n\0c\0a\0f\0\xe9\0");
    sandbox.write("p/utf8.txt", "\u{feff}日 café café\n");
    std::os::unix::fs::symlink("..", sandbox.path("p/sub/loop")).unwrap();
    assert_eq!(
        sandbox.batch(&["search-folder /café/ p"]).succeeded(),
        "p/latin.txt:1:16:Il est allé au café près de l'école.\np/sub/wide.txt:2:1:café\n\
         p/utf8.txt:1:4:日 café café\np/utf8.txt:1:9:日 café café\n"
    );
    assert_eq!(
        sandbox.batch(&["set regex on", r"search-folder /a\ncaf.$/ p/sub"]).succeeded(),
        "p/sub/wide.txt:1:1:a\n"
    );
    sandbox.batch(&["search-folder /CAFÉ/ p"]).failed(1, "Not found");
    sandbox.batch(&["search-folder /a/ missing"]).failed(1, "Cannot search missing");
}

#[test]
fn unsaved_text_is_searched_and_a_large_file_keeps_its_line_numbers() {
    let sandbox = Sandbox::with("old\n");
    sandbox.write(
        "large.txt",
        "needle\n".to_owned() + &"some filler\n".repeat(1_500_000) + "a needle",
    );
    assert_eq!(
        sandbox.batch(&["type needle ", "search-folder /needle/"]).succeeded(),
        format!("{FILE}:1:1:needle old\nlarge.txt:1:1:needle\nlarge.txt:1500002:3:a needle\n")
    );
}

#[test]
fn differences_are_counted_and_taken_over() {
    let sandbox = Sandbox::with("a\nb\nc\n");
    sandbox.write("other.txt", "a\nB\nc\nd");
    let script =
        ["compare other.txt", "take-difference", "next-difference", "take-difference", "print"];
    assert_eq!(sandbox.batch(&script).succeeded(), "2 differences\na\nB\nc\nd");
    sandbox.batch(&["compare missing.txt"]).failed(1, "there is no such file");
}

#[test]
fn an_ignore_file_holds_only_in_its_own_repository() {
    let sandbox = Sandbox::with("");
    for (name, text) in [(".gitignore", "*\n"), ("p/.gitignore", "*.o\n/build\n")] {
        sandbox.write(name, text);
    }
    for name in
        ["p/.git/a", "p/inner/.git/a", "p/src/a.c", "p/src/a.o", "p/inner/b.o", "p/build/c", "q/d"]
    {
        sandbox.write(name, "x\n");
    }
    let found = |folder: &str| {
        let output = sandbox.batch(&[&format!("search-folder /x/ {folder}")]).succeeded();
        output.to_string().replace(":1:1:x\n", " ")
    };
    assert_eq!(found("p"), "p/inner/b.o p/src/a.c ");
    assert_eq!(found("p/src"), "p/src/a.c ");
    assert_eq!(found("p/build"), "p/build/c ");
    assert_eq!(found("q"), "q/d ");
    sandbox.write(".git/a", "");
    assert_eq!([found("p"), found("q")], ["p/inner/b.o p/src/a.c ", "q/d "]);
}

#[test]
fn a_batch_replaces_in_the_results() {
    let sandbox = Sandbox::with("");
    for name in ["p/a", "p/b"] {
        sandbox.write(name, "old old\n");
    }
    sandbox.batch(&["search-folder /old/ p", "replace-in-results new", "save-all"]).succeeded();
    assert_eq!([sandbox.read("p/a"), sandbox.read("p/b")], ["new new\n"; 2]);
}

#[test]
fn a_folder_that_cannot_be_read_is_named() {
    let sandbox = Sandbox::with("");
    for name in ["p/a", "p/closed/b"] {
        sandbox.write(name, "x\n");
    }
    sandbox.shell("chmod 0 p/closed").succeeded();
    let outcome = crate::saving::run_unprivileged(&sandbox, FILE, &["search-folder /x/ p"]);
    sandbox.shell("chmod 755 p/closed").succeeded();
    assert_eq!(outcome.failed(0, "Left out closed/: "), "p/a:1:1:x\n");
}
