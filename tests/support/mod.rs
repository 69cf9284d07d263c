//! A private folder in which to run the real binary. Each test program uses a part of this.
#![allow(dead_code)]

use bstr::BString;
use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

pub const REMINS: &str = env!("CARGO_BIN_EXE_remins");
/// The file that a test edits, unless it names another.
pub const FILE: &str = "file.txt";

/// It is the working folder, and holds the home folder of all that runs in it.
pub struct Sandbox(tempfile::TempDir);

#[derive(Debug)]
pub struct Outcome {
    pub status: Option<i32>,
    pub output: BString,
    pub errors: String,
}

impl Sandbox {
    pub fn new() -> Self {
        let sandbox = Self(tempfile::tempdir().unwrap());
        fs::create_dir(sandbox.path("home")).unwrap();
        sandbox
    }

    pub fn with(content: impl AsRef<[u8]>) -> Self {
        let sandbox = Self::new();
        sandbox.write(FILE, content);
        sandbox
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(&name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    /// The files that the manual's examples use.
    pub fn copy_samples(&self) {
        let samples = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/samples");
        for sample in samples.read_dir().unwrap().map(Result::unwrap) {
            self.write(sample.file_name(), std::fs::read(sample.path()).unwrap());
        }
    }

    pub fn read(&self, name: impl AsRef<Path>) -> BString {
        fs::read(self.path(name)).unwrap_or_default().into()
    }

    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// A command that sees nothing of the user's environment, their display least of all.
    pub fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env_clear().current_dir(self.0.path()).stdin(Stdio::null());
        command
            .env("PATH", std::env::var_os("PATH").unwrap())
            .env("LANG", "C.UTF-8")
            .env("REMINS", REMINS);
        command
            .env("HOME", self.path("home"))
            .env("XDG_STATE_HOME", self.path("home/state"))
            .env("XDG_CONFIG_HOME", self.path("home/config"));
        command
    }

    /// The script finds the binary in `$REMINS`.
    pub fn shell(&self, script: &str) -> Outcome {
        run(self.command("sh").args(["-c", script]), b"")
    }

    pub fn batch_command(&self, file: impl AsRef<OsStr>, commands: &[&str]) -> Command {
        let mut command = self.command(REMINS);
        command
            .arg("--batch")
            .args(commands.iter().flat_map(|line| ["-c", line]))
            .arg("--")
            .arg(file);
        command
    }

    pub fn batch(&self, commands: &[&str]) -> Outcome {
        run(&mut self.batch_command(FILE, commands), b"")
    }
}

pub fn run(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let done = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().unwrap()
    });
    Outcome {
        status: done.status.code(),
        output: done.stdout.into(),
        errors: String::from_utf8_lossy(&done.stderr).into(),
    }
}

impl Outcome {
    #[track_caller]
    pub fn succeeded(self) -> BString {
        assert_eq!((self.status, &*self.errors), (Some(0), ""));
        self.output
    }

    #[track_caller]
    pub fn failed(self, status: i32, cause: &str) -> BString {
        assert!(
            self.status == Some(status) && self.errors.contains(cause),
            "{:?}: {}",
            self.status,
            self.errors
        );
        self.output
    }
}

/// A child that does not outlive its test.
pub struct Running(pub Child);

impl Running {
    pub fn signal(&self, signal: rustix::process::Signal) {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.0), signal).unwrap();
    }

    #[track_caller]
    pub fn exit_status(&mut self) -> Option<i32> {
        wait_for("the program to exit", || self.0.try_wait().unwrap()).code()
    }

    /// A field of `/proc/PID/status` that is given in kB, in bytes.
    pub fn memory(&self, field: &str) -> usize {
        let status = fs::read_to_string(format!("/proc/{}/status", self.0.id())).unwrap();
        let value =
            status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().nth(1));
        value.unwrap().parse::<usize>().unwrap() * 1024
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// Polls a condition. The limit is there only to end a test that has failed.
#[track_caller]
pub fn wait_for<T>(what: &str, mut condition: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(value) = condition() {
            return value;
        }
        assert!(started.elapsed() < Duration::from_secs(60), "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(2));
    }
}

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    wait_for(what, || condition().then_some(()));
}
