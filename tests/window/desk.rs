//! A desk is a display with a folder; an app is a running editor on it.

use crate::display::Display;
use crate::support::{FILE, Outcome, REMINS, Running, Sandbox, run, wait_for, wait_until};
use bstr::{BString, ByteSlice};
use std::cell::Cell;
use std::process::{Command, Stdio};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ChangeWindowAttributesAux, ClientMessageEvent, ConfigureWindowAux, ConnectionExt, EventMask,
    Window,
};

pub const BACKGROUND: u32 = 0x1f232b;
pub const PANEL: u32 = 0x2a2f3a;
pub const CURSOR: u32 = 0x8ab8ff;
pub const ACCENT: u32 = 0x6ea8fe;
pub const LIVE_MARK: u32 = 0x33507c;
pub const HELD_MARK: u32 = 0x2c5748;
const ERROR: u32 = 0xf08b8b;
pub const LEFT: u8 = 1;
pub const MIDDLE: u8 = 2;
pub const RIGHT: u8 = 3;

pub struct Desk {
    pub display: Display,
    pub files: Sandbox,
    launches: Cell<u32>,
}

pub struct App<'a> {
    pub desk: &'a Desk,
    pub process: Running,
    pub window: Window,
    log: String,
}

/// Where the editor's log says that its text is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub left: i32,
    pub top: i32,
    pub columns: i32,
    pub rows: i32,
    pub width: i32,
    pub height: i32,
}

impl Desk {
    pub fn with(content: impl AsRef<[u8]>) -> Self {
        Self::on(Display::start("1280x1024x24", &[]), content)
    }

    pub fn on(display: Display, content: impl AsRef<[u8]>) -> Self {
        let desk = Self { display, files: Sandbox::with(content), launches: Cell::new(0) };
        desk.configure("");
        desk
    }

    /// The cursor is kept from blinking, so that pixels can be compared.
    pub fn configure(&self, settings: &str) {
        self.files
            .write("home/config/remins/config.toml", format!("cursor-blink = false\n{settings}"));
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = self.files.command(program);
        command.env("DISPLAY", self.display.name());
        command
    }

    pub fn spawn(&self, program: &str, arguments: &[&str]) -> Running {
        Running(
            self.command(program)
                .args(arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        )
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Outcome {
        run(self.command(program).args(arguments), b"")
    }

    pub fn open(&self) -> App<'_> {
        self.launch(self.command(REMINS).arg(FILE))
    }

    pub fn launch(&self, command: &mut Command) -> App<'_> {
        let log = format!("home/log{}", self.launches.replace(self.launches.get() + 1));
        let known = self.display.windows(self.display.root);
        let errors = std::fs::File::create(self.files.path(&log)).unwrap();
        let process = Running(command.env("REMINS_LOG", "trace").stderr(errors).spawn().unwrap());
        // A dead editor's window may still be listed, and its number may be given to the new one.
        wait_until("the first frame", || {
            self.files.read(&log).contains_str("the first frame is out")
        });
        let is_ours = |&window: &Window| {
            let is_editor = self.display.property(window, "WM_CLASS") == b"remins\0remins\0";
            is_editor
                && (!known.contains(&window)
                    || self.display.property(window, "_NET_WM_PID") == process.0.id().to_ne_bytes())
        };
        let window = wait_for("the window", || {
            self.display.windows(self.display.root).into_iter().find(is_ours)
        });
        let app = App { desk: self, process, window, log };
        self.display.move_to(window, (1, 1));
        app.settle();
        app
    }

    pub fn paste(&self, selection: &str) -> BString {
        self.run("xclip", &["-o", "-selection", selection]).succeeded()
    }

    pub fn owner(&self, selection: &str) -> Window {
        self.display
            .x
            .get_selection_owner(self.display.atom(selection))
            .unwrap()
            .reply()
            .unwrap()
            .owner
    }

    /// Has xclip hold `text`.
    pub fn copy(&self, selection: &str, text: impl AsRef<[u8]>) -> Running {
        let before = self.owner(&selection.to_uppercase());
        self.files.write("home/clip", text);
        let xclip = self.spawn("xclip", &["-quiet", "-selection", selection, "home/clip"]);
        wait_until("xclip to own the selection", || {
            ![before, 0].contains(&self.owner(&selection.to_uppercase()))
        });
        xclip
    }
}

impl App<'_> {
    pub fn display(&self) -> &Display {
        &self.desk.display
    }

    pub fn log(&self) -> BString {
        self.desk.files.read(&self.log)
    }

    pub fn tell(&self, kind: &str, data: [u32; 5]) {
        let message = ClientMessageEvent::new(32, self.window, self.display().atom(kind), data);
        self.display()
            .x
            .send_event(false, self.window, EventMask::NO_EVENT, message)
            .unwrap()
            .check()
            .unwrap();
    }

    /// Waits until the editor has taken every event so far and painted the result, by a ping.
    pub fn settle(&self) {
        let x = &self.display().x;
        let ping = self.display().atom("_NET_WM_PING");
        x.change_window_attributes(
            self.display().root,
            &ChangeWindowAttributesAux::new().event_mask(EventMask::SUBSTRUCTURE_NOTIFY),
        )
        .unwrap();
        self.tell("WM_PROTOCOLS", [ping, 0, self.window, 0, 0]);
        let is_answer = |event: Event| matches!(event, Event::ClientMessage(message) if message.data.as_data32()[..3] == [ping, 0, self.window]);
        wait_until("the answer to a ping", || {
            std::iter::from_fn(|| x.poll_for_event().unwrap()).any(is_answer)
        });
    }

    pub fn grid(&self) -> Grid {
        self.settle();
        let log = self.log().to_string();
        let line = log.rsplit_once("text at ").unwrap().1.lines().next().unwrap();
        let numbers: Vec<i32> =
            line.split([' ', ',', ':']).filter_map(|word| word.parse().ok()).collect();
        let [left, top, columns, rows, width, height] = numbers[..] else { panic!("{line}") };
        Grid { left, top, columns, rows, width, height }
    }

    /// Just inside the left edge of a cell of the window. Both count from 1; column -1 is the gutter.
    pub fn cell(&self, row: i32, column: i32) -> (i32, i32) {
        let grid = self.grid();
        (
            grid.left + (column - 1) * grid.width + 2,
            grid.top + (row - 1) * grid.height + grid.height / 2,
        )
    }

    pub fn size(&self) -> (i32, i32) {
        self.display().size_of(self.window)
    }

    pub fn resize(&self, width: u32, height: u32) {
        self.display()
            .x
            .configure_window(self.window, &ConfigureWindowAux::new().width(width).height(height))
            .unwrap();
        wait_until("the new size", || self.size() == (width as i32, height as i32));
        self.settle();
    }

    pub fn screenshot(&self) -> Vec<u32> {
        self.settle();
        self.display().image(self.window, (0, 0), self.size())
    }

    pub fn pixels(&self, row: i32, column: i32, columns: i32) -> Vec<u32> {
        let grid = self.grid();
        let (x, y) = self.cell(row, column);
        self.display().image(
            self.window,
            (x - 2, y - grid.height / 2),
            (columns * grid.width, grid.height),
        )
    }

    /// The colour behind a cell's character.
    pub fn paper(&self, row: i32, column: i32) -> u32 {
        self.pixels(row, column, 1)[self.grid().width as usize - 2]
    }

    /// The corners of the smallest rectangle around all pixels of a colour.
    pub fn extent_of(&self, colour: u32) -> Option<[(i32, i32); 2]> {
        let pixels = self.screenshot();
        let width = self.size().0 as usize;
        let is_patch = |index: usize| {
            [0, 1, 2, 3].iter().all(|offset| pixels.get(index + offset) == Some(&colour))
        };
        let places: Vec<(i32, i32)> = (0..pixels.len())
            .filter(|&index| is_patch(index))
            .map(|index| ((index % width) as i32, (index / width) as i32))
            .collect();
        let xs = || places.iter().map(|place| place.0);
        Some([(xs().min()?, places[0].1), (xs().max()? + 3, places[places.len() - 1].1)])
    }

    pub fn point(&self, pixel: (i32, i32)) -> &Self {
        self.display().move_to(self.window, pixel);
        self
    }

    pub fn button(&self, button: u8, is_down: bool) -> &Self {
        self.display().button(button, is_down);
        self
    }

    pub fn click(&self, button: u8, pixel: (i32, i32)) -> &Self {
        self.point(pixel).button(button, true).button(button, false)
    }

    pub fn drag(&self, button: u8, from: (i32, i32), to: (i32, i32)) -> &Self {
        self.point(from)
            .button(button, true)
            .point(((from.0 + to.0) / 2, (from.1 + to.1) / 2))
            .point(to)
            .button(button, false)
    }

    pub fn holding(&self, key: &str, act: impl FnOnce(&Self) -> &Self) -> &Self {
        self.display().key(key, true);
        act(self);
        self.display().key(key, false);
        self
    }

    /// Right-clicks, and chooses an item of the menu.
    pub fn menu(&self, pixel: (i32, i32), item: &str) -> &Self {
        let items =
            ["Cut", "Copy", "Paste", "Paste as block", "Paste as lines", "Delete", "Undo", "Redo"];
        let [(left, top), (_, bottom)] = self.click(RIGHT, pixel).extent_of(PANEL).expect("a menu");
        let index = items.iter().position(|&known| known == item).unwrap() as i32;
        self.click(LEFT, (left + 30, top + (bottom - top) * (2 * index + 1) / 16))
    }

    pub fn press(&self, chords: &str) -> &Self {
        self.display().press(chords);
        self
    }

    pub fn write(&self, text: &str) -> &Self {
        self.display().write(text);
        self
    }

    pub fn command(&self, line: &str) -> &Self {
        self.press("Ctrl+e").write(line).press("Enter")
    }

    pub fn title(&self) -> String {
        self.settle();
        String::from_utf8(self.display().property(self.window, "_NET_WM_NAME")).unwrap()
    }

    #[track_caller]
    pub fn await_title(&self, name: &str) -> &Self {
        wait_until(&format!("the title {name}"), || self.title() == format!("{name} - remins"));
        self
    }

    /// Waits for the status line to show an error.
    #[track_caller]
    pub fn await_error(&self) -> &Self {
        wait_until("an error message", || {
            self.screenshot().iter().filter(|&&pixel| pixel == ERROR).count() > 10
        });
        self
    }

    /// Presses Ctrl+S, and reads the file once it has been written.
    pub fn saved(&self) -> BString {
        let saves = || self.log().find_iter("saved ").count();
        let before = saves();
        self.press("Ctrl+s");
        wait_until("the save", || saves() > before);
        self.desk.files.read(FILE)
    }

    pub fn copied(&self) -> BString {
        self.press("Ctrl+c").settle();
        self.desk.paste("clipboard")
    }

    pub fn exit_after(mut self, chords: &str) {
        self.press(chords);
        assert_eq!(self.process.exit_status(), Some(0));
    }
}
