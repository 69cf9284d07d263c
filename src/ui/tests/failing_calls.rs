//! Each system call of a save and of a journal write fails in turn, or is where the kill lands.
//!
//! The test runs itself again as the editor, and `strace` does the harm. It counts calls thread by
//! thread, so the Nth call fails in the save and in the journal alike.

use super::folder::Folder;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

const CHILD_FOLDER: &str = "REMINS_TEST_FOLDER";
const CALLS: &str = "openat open read write pread64 pwrite64 fcntl lseek copy_file_range sendfile ftruncate fsync fdatasync \
    linkat rename renameat renameat2 unlink mkdir flock statx fchmod fchown listxattr flistxattr getdents64";

/// The first is in the file before the save, and the second after it.
fn versions(grows: bool) -> [String; 2] {
    let short = "short\n".repeat(4000);
    let long = "a longer line\n".repeat(4000);
    if grows { [short, long] } else { [long, short] }
}

fn be_the_editor(folder: &Folder) {
    rustix::process::set_ptracer(rustix::process::PTracer::Any).ok();
    let mut editor = folder.open("a");
    editor.submit_filter(format!("cat {}", folder.path("new").display()));
    editor.settle();
    editor.workspace.confirm_journals().iter().for_each(Result::unwrap);
    println!("ready");
    while std::io::stdin().read_line(&mut String::new()).is_err() {}
    let is_saved = !editor.press("Ctrl+S").front().is_modified();
    editor.command("top").write("x");
    let is_kept = crate::ui::live(editor, |_| Ok(())).is_ok();
    std::process::exit(100 + i32::from(is_saved) + 2 * i32::from(is_kept));
}

/// Returns whether there was an Nth such call to harm.
fn harm(call: &str, harm: &str, nth: usize, (is_linked, grows): (bool, bool)) -> bool {
    let [old, new] = versions(grows);
    let folder = Folder::with(&[("a", &old), ("new", &new)]);
    if is_linked {
        std::fs::hard_link(folder.path("a"), folder.path("twin")).unwrap();
    }
    let mut editor = Command::new(std::env::current_exe().unwrap());
    editor.args(["--exact", "--nocapture", std::thread::current().name().unwrap()]);
    editor.env(CHILD_FOLDER, &folder.root).env("TMPDIR", &folder.root);
    let mut editor = editor.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let mut said = BufReader::new(editor.stdout.take().unwrap()).lines();
    said.find(|line| line.as_ref().unwrap().ends_with("ready")).unwrap().unwrap();

    let mut strace = Command::new("strace");
    strace.args(["-f", "-p", &editor.id().to_string(), "-o"]).arg(folder.path("trace"));
    strace.args([format!("--trace=?{call}"), format!("--inject=?{call}:{harm}:when={nth}")]);
    let mut strace = strace.stderr(Stdio::piped()).spawn().expect("strace");
    let mut complaints = BufReader::new(strace.stderr.take().unwrap()).lines();
    complaints
        .find(|line| line.as_ref().unwrap().contains("attached"))
        .expect("strace to attach")
        .unwrap();
    editor.stdin.take().unwrap().write_all(b"\n").ok();
    let status = editor.wait().unwrap().code();
    strace.wait().unwrap();

    let case =
        format!("{harm} at {call} {nth}, linked: {is_linked}, grows: {grows}, status {status:?}");
    let (is_saved, is_kept) = match status {
        Some(code @ 100..=103) => (code & 1 == 1, code & 2 == 2),
        _ if harm == "signal=KILL" => (false, false),
        _ => panic!("{case}"),
    };
    assert!(!is_saved || folder.read("a") == new, "{case}: it said that it had saved");
    if let Some(spare) = folder
        .root
        .read_dir()
        .unwrap()
        .flatten()
        .find(|entry| entry.file_name().to_string_lossy().starts_with("remins-recovery-"))
    {
        // The child had a temporary folder of its own, in which this process would not look.
        std::fs::create_dir_all(folder.path("state/recovery")).unwrap();
        for copy in spare.path().read_dir().unwrap().flatten() {
            std::fs::rename(copy.path(), folder.path("state/recovery").join(copy.file_name()))
                .unwrap();
        }
    }
    let is_torn = ![&old, &new].contains(&&folder.read("a"));
    if is_torn {
        let mut twin = folder.open("twin");
        assert!(twin.answer_with("Mend").content() == new && folder.read("a") == new, "{case}");
        twin.leave();
    }
    let texts = folder.open("a").texts();
    let has_key = texts[0] == format!("x{new}");
    assert!(has_key || (texts[0] == new && !is_kept), "{case}: work was lost");
    status.is_none() || folder.read("trace").contains("INJECTED")
}

#[test]
fn no_failing_system_call_and_no_kill_at_one_damages_a_file_or_loses_work() {
    if let Some(root) = std::env::var_os(CHILD_FOLDER) {
        return be_the_editor(&Folder::at(root.into()));
    }
    let mut harmed = 0;
    for kind in [(false, true), (true, true), (true, false)] {
        for call in CALLS.split_whitespace() {
            for how in ["error=EIO", "signal=KILL"] {
                harmed += (1..).take_while(|&nth| harm(call, how, nth, kind)).count();
            }
        }
    }
    assert!(harmed > 200, "only {harmed} calls were harmed");
}
