//! A save keeps a file's identity, and never leaves it half written.

use crate::support::{FILE, Outcome, REMINS, Running, Sandbox, run, wait_until};
use std::fs::{self, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;

const NOBODY: u32 = 65534;
const EDIT: &[&str] = &["type new ", "save"];

fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

fn set_mode(sandbox: &Sandbox, name: &str, mode: u32) {
    fs::set_permissions(sandbox.path(name), Permissions::from_mode(mode)).unwrap();
}

fn edit_unprivileged(sandbox: &Sandbox, file: &str) -> Outcome {
    run_unprivileged(sandbox, file, EDIT)
}

/// Root is bound by no permission, so it runs a copy of the binary as another user.
pub fn run_unprivileged(sandbox: &Sandbox, file: &str, commands: &[&str]) -> Outcome {
    sandbox.shell("cp $REMINS home/remins && chmod 777 . home").succeeded();
    let mut command = sandbox.command(sandbox.path("home/remins"));
    command.args(sandbox.batch_command(file, commands).get_args());
    if is_root() {
        command.uid(NOBODY).gid(NOBODY);
    }
    run(&mut command, b"")
}

#[test]
fn symbolic_links_stay_links() {
    for old in [Some("text\n"), None] {
        let sandbox = Sandbox::new();
        sandbox.write("folder/other", "");
        old.inspect(|old| sandbox.write("folder/target", old));
        symlink("target", sandbox.path("folder/link")).unwrap();
        symlink("folder/link", sandbox.path(FILE)).unwrap();
        sandbox.batch(EDIT).succeeded();
        assert!(sandbox.path(FILE).is_symlink() && sandbox.path("folder/link").is_symlink());
        assert_eq!(sandbox.read("folder/target"), format!("new {}", old.unwrap_or("\n")));
    }
}

#[test]
fn both_names_of_a_hard_link_see_the_new_text() {
    let sandbox = Sandbox::with("one\ntwo\n");
    fs::hard_link(sandbox.path(FILE), sandbox.path("twin")).unwrap();
    sandbox.batch(EDIT).succeeded();
    assert_eq!(sandbox.read("twin"), "new one\ntwo\n");
    sandbox.batch(&["1,1d", "save"]).succeeded();
    assert_eq!(sandbox.read("twin"), "two\n");
    assert_eq!(sandbox.list("home/state/remins/recovery"), [""; 0]);
}

#[test]
fn a_writable_file_in_a_read_only_folder_is_saved() {
    let sandbox = Sandbox::new();
    sandbox.write("locked/file", "text\n");
    set_mode(&sandbox, "locked/file", 0o666);
    set_mode(&sandbox, "locked", 0o555);
    let outcome = edit_unprivileged(&sandbox, "locked/file");
    set_mode(&sandbox, "locked", 0o755);
    outcome.succeeded();
    assert_eq!(sandbox.read("locked/file"), "new text\n");
}

#[test]
fn the_mode_owner_attributes_and_acl_are_kept() {
    let sandbox = Sandbox::with("text\n");
    set_mode(&sandbox, FILE, 0o750);
    if is_root() {
        chown(sandbox.path(FILE), Some(1234), Some(5678)).unwrap();
    }
    sandbox
        .shell("setfattr -n user.note -v kept file.txt && setfacl -m u:4321:r file.txt")
        .succeeded();
    let identity = || {
        sandbox
            .shell("stat -c '%a %u %g' file.txt && getfattr -d file.txt && getfacl -n file.txt")
            .succeeded()
    };
    let before = identity();
    let inode = sandbox.path(FILE).metadata().unwrap().ino();
    sandbox.batch(EDIT).succeeded();
    assert_eq!((identity(), sandbox.read(FILE)), (before, "new text\n".into()));
    assert_ne!(sandbox.path(FILE).metadata().unwrap().ino(), inode, "it was renamed into place");
}

#[test]
fn a_file_of_another_owner_stays_theirs() {
    let sandbox = Sandbox::with("text\n");
    set_mode(&sandbox, FILE, 0o666);
    let owner = sandbox.path(FILE).metadata().unwrap().uid();
    edit_unprivileged(&sandbox, FILE).succeeded();
    assert_eq!(
        (sandbox.read(FILE), sandbox.path(FILE).metadata().unwrap().uid()),
        ("new text\n".into(), owner)
    );
}

#[test]
fn a_read_only_file_is_never_silently_replaced_and_an_unreadable_one_is_refused() {
    let sandbox = Sandbox::with("text\n");
    set_mode(&sandbox, FILE, 0o444);
    edit_unprivileged(&sandbox, FILE).failed(1, "read-only");
    sandbox.batch(EDIT).failed(1, "read-only");
    assert_eq!(sandbox.read(FILE), "text\n");
    set_mode(&sandbox, FILE, 0o000);
    edit_unprivileged(&sandbox, FILE).failed(1, "Cannot open file.txt: Permission denied");
}

#[test]
fn a_file_size_limit_leaves_the_old_bytes_and_no_stray_file() {
    for link in ["true", "ln file.txt home/twin"] {
        let old = "line\n".repeat(10_000);
        let sandbox = Sandbox::with(&old);
        sandbox
            .shell(&format!("{link}; ulimit -f 8; $REMINS --batch -c 'type x' -c save file.txt"))
            .failed(1, "File too large");
        assert!(sandbox.read(FILE) == old);
        assert_eq!(sandbox.list(""), [FILE, "home"]);
    }
}

#[test]
fn a_change_by_another_program_is_not_overwritten_but_our_own_saves_never_ask() {
    let sandbox = Sandbox::with("text\n");
    sandbox
        .batch(&["!cat; echo TEXT > file.txt", "type x", "save"])
        .failed(1, "changed by another program");
    assert_eq!(sandbox.read(FILE), "TEXT\n");
    sandbox.batch(&["type x", "save"].repeat(50)).succeeded();
    assert_eq!(sandbox.read(FILE), format!("{}TEXT\n", "x".repeat(50)));
    sandbox.batch(&["!cat; : > file.txt", "save"]).failed(1, "changed by another program");
}

#[test]
fn what_is_no_regular_file_is_refused_by_name() {
    let sandbox = Sandbox::new();
    sandbox.shell("mkfifo pipe; $REMINS --batch pipe").failed(1, "FIFO");
    sandbox.shell("$REMINS --batch -c 'save pipe'").failed(1, "FIFO");
    sandbox.shell("$REMINS --batch /dev/zero").failed(1, "device");
    sandbox.shell("$REMINS --batch home").failed(1, "directory");
}

#[test]
fn a_file_cut_short_while_loading_is_never_saved_in_part() {
    let content = "0123456789abcde\n".repeat(4 << 20);
    let sandbox = Sandbox::with(&content);
    let mut command = sandbox.batch_command(FILE, &["save copy"]);
    let mut editor =
        Running(command.stderr(fs::File::create(sandbox.path("errors")).unwrap()).spawn().unwrap());
    let process = format!("/proc/{}/task", editor.0.id());
    wait_until("loading to begin", || {
        fs::read_dir(&process).is_ok_and(|threads| threads.count() > 1)
            || editor.0.try_wait().unwrap().is_some()
    });
    fs::File::options().write(true).open(sandbox.path(FILE)).unwrap().set_len(1000).unwrap();
    // Whichever side wins the race, the copy is whole or absent.
    match editor.exit_status() {
        Some(0) => assert!(sandbox.read("copy") == content),
        status => assert!(
            status == Some(1)
                && sandbox.read("errors").to_string().contains("cut it short")
                && !sandbox.path("copy").exists()
        ),
    }
}

#[test]
fn a_kill_in_mid_save_leaves_a_whole_file_or_a_whole_recovery_copy() {
    let mut random = fastrand::Rng::with_seed(3);
    let versions = ["a", "b"].map(|letter| format!("{}\n", letter.repeat(99)).repeat(30_000));
    for round in 0..12 {
        let sandbox = Sandbox::with(&versions[0]);
        if round % 2 == 1 {
            fs::hard_link(sandbox.path(FILE), sandbox.path("home/twin")).unwrap();
        }
        sandbox.write("home/new", &versions[1]);
        let commands = [
            &["!cat home/new; touch home/ready"][..],
            &["save", "undo", "save", "redo"].repeat(500),
        ]
        .concat();
        let editor = Running(
            sandbox
                .command(REMINS)
                .args(sandbox.batch_command(FILE, &commands).get_args())
                .spawn()
                .unwrap(),
        );
        wait_until("the saves to begin", || sandbox.path("home/ready").exists());
        std::thread::sleep(std::time::Duration::from_micros(random.u64(..80_000)));
        drop(editor);
        let copies = sandbox
            .list("home/state/remins/recovery")
            .into_iter()
            .map(|name| format!("home/state/remins/recovery/{name}"));
        assert!(
            copies
                .chain([FILE.into()])
                .any(|name| versions.iter().any(|version| sandbox.read(&name) == *version)),
            "round {round}"
        );
    }
}

#[test]
fn a_batch_refuses_a_torn_file_under_any_name_until_it_is_whole_again() {
    let sandbox = Sandbox::with("one\ntwo\n");
    fs::hard_link(sandbox.path(FILE), sandbox.path("twin")).unwrap();
    // Killed when the new bytes have been written, and the old end has not been cut off.
    sandbox.shell("strace -f -o home/trace --inject=ftruncate:signal=KILL $REMINS --batch -c 1,1d -c save file.txt");
    assert_eq!(sandbox.read(FILE), "two\ntwo\n");
    let [copy] = &sandbox.list("home/state/remins/recovery")[..] else { panic!("no copy") };
    let copy = format!("home/state/remins/recovery/{copy}");
    for script in ["-c save file.txt", "-c print twin", "-c 'save twin'", "-c 'insert twin'"] {
        sandbox.shell(&format!("$REMINS --batch {script}")).failed(1, &copy);
    }
    assert_eq!(sandbox.read(&copy), "two\n");
    // Seven hours east of Greenwich, that is the next day.
    let list =
        format!("touch -d '2024-02-29 20:05:30Z' {copy}; TZ=EAST-7 $REMINS --batch -c recover");
    let listed = sandbox.shell(&list).succeeded();
    assert!(listed.starts_with(b"2024-03-01 03:05 "), "{listed}");
    sandbox.shell(&format!("cp {copy} twin")).succeeded();
    assert_eq!(sandbox.batch(&["print"]).succeeded(), "two\n");
    assert!(!sandbox.path(copy).exists());
}

#[test]
fn lines_appended_while_a_save_is_being_written_are_not_lost() {
    // The save is stopped at this call, the line is appended, and the save goes on.
    for (link, call, is_saved) in [
        ("true", "linkat", false),
        ("ln file.txt twin", "linkat", false),
        ("ln file.txt twin", "fdatasync", true),
    ] {
        let sandbox = Sandbox::with("one\ntwo\n");
        let outcome = sandbox.shell(&format!(
            "{link}; strace -f -o home/trace --inject={call}:signal=STOP:when=1 \
                 sh -c 'echo $$ > home/pid; exec $REMINS --batch -c 1,1d -c save file.txt' & \
             until grep -qs 'stopped by SIGSTOP' home/trace; do sleep 0.01; done; \
             echo appended >> file.txt; kill -CONT $(cat home/pid); wait $!"
        ));
        if is_saved {
            outcome.succeeded();
            assert_eq!(sandbox.read(FILE), "two\nappended\n");
        } else {
            outcome.failed(1, "changed by another program");
            assert_eq!(sandbox.read(FILE), "one\ntwo\nappended\n");
        }
    }
}

#[test]
fn a_hard_linked_file_is_saved_though_the_recovery_folder_is_read_only() {
    let sandbox = Sandbox::with("text\n");
    sandbox
        .shell("ln file.txt twin; chmod 666 twin; mkdir -p home/state/remins/recovery")
        .succeeded();
    set_mode(&sandbox, "home/state/remins/recovery", 0o555);
    edit_unprivileged(&sandbox, FILE).succeeded();
    assert_eq!(sandbox.read("twin"), "new text\n");
}

#[test]
fn ones_own_read_only_file_is_saved_on_request_with_its_attributes_and_links() {
    for link in ["true", "ln file.txt twin"] {
        let sandbox = Sandbox::with("text\n");
        sandbox
            .shell(&format!("{link}; setfattr -n user.note -v kept file.txt; chmod 444 file.txt"))
            .succeeded();
        if is_root() {
            chown(sandbox.path(FILE), Some(NOBODY), Some(NOBODY)).unwrap();
        }
        run_unprivileged(&sandbox, FILE, &["type new ", "save-anyway"]).succeeded();
        let facts = sandbox.shell(
            "cat file.txt; stat -c %a file.txt; getfattr --only-values -n user.note file.txt",
        );
        assert_eq!(facts.succeeded(), "new text\n444\nkept");
    }
}

#[test]
fn a_private_text_makes_a_new_file_private_and_leaves_the_mode_of_an_old_one() {
    let sandbox = Sandbox::with("text\n");
    let modes = sandbox.shell(
        "touch old linked; ln linked twin; chmod 644 old linked; chmod 600 file.txt; \
         for name in new old linked; do $REMINS --batch -c \"save $name\" file.txt; done; \
         stat -c %a new old linked",
    );
    assert_eq!(modes.succeeded(), "600\n644\n644\n");
}

#[test]
fn a_line_appended_after_a_kill_at_the_very_end_of_a_save_is_no_damage() {
    let sandbox = Sandbox::with("one\ntwo\n");
    sandbox.shell(
        "ln file.txt twin; \
         strace -f -o home/trace --inject=unlink,unlinkat:signal=KILL $REMINS --batch -c 1,1d -c save file.txt; \
         echo more >> file.txt",
    );
    assert_eq!(sandbox.list("home/state/remins/recovery").len(), 1);
    assert_eq!(sandbox.batch(&["save", "print"]).succeeded(), "two\nmore\n");
}

#[test]
fn an_emptied_utf_16_file_is_not_saved_as_utf_16_without_its_mark() {
    let sandbox = Sandbox::with(b"\xff\xfea\0\n\0");
    sandbox.batch(&["!: > file.txt; cat", "reload", "type hi", "save"]).succeeded();
    assert_eq!(sandbox.read(FILE), "hi\n");
}
