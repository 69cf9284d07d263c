//! What a real AT-SPI client hears, on a session bus of its own.

use crate::desk::{App, Desk};
use crate::support::{REMINS, Running, run, wait_for, wait_until};
use bstr::ByteSlice;
use std::io::Write;
use std::process::{Command, Stdio};

struct Bus<'a> {
    desk: &'a Desk,
    _daemon: Running,
}

impl<'a> Bus<'a> {
    fn start(desk: &'a Desk) -> Self {
        let address = format!("--address=unix:path={}", desk.files.path("bus").display());
        let mut daemon = desk.command("dbus-daemon");
        daemon
            .args(["--session", "--nofork", &address])
            .env("XDG_RUNTIME_DIR", desk.files.path(""))
            .env("GSETTINGS_BACKEND", "memory");
        let daemon = Running(daemon.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
        wait_until("the bus", || desk.files.path("bus").exists());
        Self { desk, _daemon: daemon }
    }

    fn command(&self, program: &str) -> Command {
        let mut command = self.desk.command(program);
        command.env(
            "DBUS_SESSION_BUS_ADDRESS",
            format!("unix:path={}", self.desk.files.path("bus").display()),
        );
        command
    }

    /// As a screen reader does when it starts.
    fn start_reader(&self) -> Reader<'a> {
        let enable = "--session --print-reply --dest=org.a11y.Bus /org/a11y/bus org.freedesktop.DBus.Properties.Set \
            string:org.a11y.Status string:IsEnabled variant:boolean:true";
        run(self.command("dbus-send").args(enable.split_whitespace()), b"").succeeded();
        let mut client = self.command("/usr/bin/python3");
        client
            .args(["-c", include_str!("screen_reader.py")])
            .stdin(Stdio::piped())
            .stderr(Stdio::null());
        let process = Running(
            client
                .stdout(std::fs::File::create(self.desk.files.path("heard")).unwrap())
                .spawn()
                .unwrap(),
        );
        let mut reader = Reader { desk: self.desk, process, read: 0 };
        reader.hears("ready");
        reader
    }
}

struct Reader<'a> {
    desk: &'a Desk,
    process: Running,
    read: usize,
}

impl Reader<'_> {
    /// Waits for a line that starts so, after the last that was awaited. Returns the rest of it.
    #[track_caller]
    fn hears(&mut self, start: &str) -> String {
        let (at, rest) = wait_for(start, || {
            let heard = self.desk.files.read("heard");
            let at = self.read + heard[self.read..].find(start)? + start.len();
            Some((at, heard[at..].split_once_str("\n")?.0.to_str_lossy().into_owned()))
        });
        self.read = at;
        rest
    }

    fn orders(&mut self, line: &str) -> &mut Self {
        writeln!(self.process.0.stdin.as_mut().unwrap(), "{line}").unwrap();
        self
    }
}

fn threads(app: &App) -> String {
    app.desk
        .files
        .shell(&format!("cat /proc/{}/task/*/comm", app.process.0.id()))
        .output
        .to_string()
}

#[test]
fn a_reader_hears_the_text_the_cursor_the_mark_and_every_panel() {
    let desk = Desk::with("");
    desk.files.write("t.csv", "city,zip\n".to_owned() + &"Rome,00100\n".repeat(100_000));
    let bus = Bus::start(&desk);
    let mut reader = bus.start_reader();
    let app = desk.launch(bus.command(REMINS).arg("t.csv"));
    reader.hears("focus entry: t.csv");
    assert!(reader.orders("count,entry,t.csv").hears("length ").parse::<usize>().unwrap() < 1000);
    reader.orders("place,entry,t.csv").hears(r"caret 'ci|ty,zip\n'");
    for (keys, heard) in [
        ("Down End", "said 2: zip"),
        ("Left", r"caret 'Rome,0010|0\n'"),
        ("Shift+Left Shift+Left", "marked ['10']"),
        ("End x", "typed 'x' in t.csv"),
        ("Alt+f Down", "focus menu item: New"),
        ("Esc Ctrl+f", "focus entry: Find"),
        ("q", "typed 'q' in Find"),
        ("Esc Ctrl+p", "focus list item: t.csv"),
        ("Esc Ctrl+Shift+h", "focus list item: "),
        ("Esc Ctrl+y", "said Nothing to redo"),
        ("Ctrl+w", "focus push button: Save"),
    ] {
        app.press(keys);
        reader.hears(heard);
    }
    reader.orders("click,push button,Cancel").hears("focus entry: t.csv");
}

#[test]
fn nothing_is_started_until_a_reader_is() {
    let desk = Desk::with("a\n");
    let bus = Bus::start(&desk);
    let app = desk.launch(bus.command(REMINS).arg("file.txt"));
    wait_until("the answer", || app.log().contains_str("accessibility is off"));
    assert!(!threads(&app).contains("async-io"));
    let mut reader = bus.start_reader();
    desk.display.move_to(desk.display.root, (1200, 1000));
    app.point((300, 300));
    reader.hears("focus entry: file.txt");
    assert!(threads(&app).contains("async-io"));
}
