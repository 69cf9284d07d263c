//! A private X server, and a client that works its pointer and keyboard.
#![allow(dead_code)]

use crate::support::Running;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use x11rb::connection::Connection;
use x11rb::protocol::xproto::{self, Atom, AtomEnum, ConnectionExt, ImageFormat, MapState, Window};
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::wrapper::ConnectionExt as _;

/// What keycodes from 10 on give on a US keyboard, without Shift and with it.
const PLAIN: &str = "1234567890-=\0\tqwertyuiop[]\n\0asdfghjkl;'`\0\\zxcvbnm,./\0\0\0 ";
const SHIFTED: &str = "!@#$%^&*()_+\0\0QWERTYUIOP{}\0\0ASDFGHJKL:\"~\0|ZXCVBNM<>?";
#[rustfmt::skip]
const NAMED: [(&str, u8); 29] = [
    ("Esc", 9), ("Backspace", 22), ("Tab", 23), ("Enter", 36), ("Ctrl", 37), ("Shift", 50), ("Alt", 64), ("Space", 65),
    ("CapsLock", 66), ("F1", 67), ("F3", 69), ("F8", 74), ("NumLock", 77), ("Keypad1", 87), ("F11", 95), ("F12", 96),
    ("AltGr", 108), ("Home", 110), ("Up", 111), ("PageUp", 112), ("Left", 113), ("Right", 114), ("End", 115),
    ("Down", 116), ("PageDown", 117), ("Insert", 118), ("Delete", 119), ("Super", 133), ("Menu", 135),
];

pub struct Display {
    pub x: RustConnection,
    pub root: Window,
    pub number: u32,
    server: Running,
}

/// The place of a key on a US keyboard, whatever the layout is now.
pub fn keycode(name: &str) -> u8 {
    let named = NAMED.iter().find(|&&(known, _)| known == name).map(|&(_, code)| code);
    named.unwrap_or_else(|| 10 + PLAIN.find(name).or(SHIFTED.find(name)).unwrap() as u8)
}

impl Display {
    /// `screen` is as `1280x1024x24`.
    pub fn start(screen: &str, options: &[&str]) -> Self {
        let mut command = Command::new("Xvfb");
        command
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", screen])
            .args(options);
        let mut server = Running(
            command
                .stdout(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .expect("Xvfb is installed"),
        );
        let number = BufReader::new(server.0.stdout.as_mut().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap()
            .parse()
            .unwrap();
        let (x, _) = RustConnection::connect(Some(&format!(":{number}"))).unwrap();
        Self { root: x.setup().roots[0].root, x, number, server }
    }

    pub fn name(&self) -> String {
        format!(":{}", self.number)
    }

    pub fn connect(&self) -> RustConnection {
        RustConnection::connect(Some(&self.name())).unwrap().0
    }

    /// Lets the server remove its socket, as a kill would not.
    pub fn stop(&mut self) {
        if self.server.0.try_wait().unwrap().is_none() {
            self.server.signal(rustix::process::Signal::TERM);
            self.server.exit_status();
        }
    }

    pub fn atom(&self, name: &str) -> Atom {
        self.x.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom
    }

    /// Empty if there is no such property or window.
    pub fn property(&self, window: Window, name: &str) -> Vec<u8> {
        let reply = self
            .x
            .get_property(false, window, self.atom(name), AtomEnum::ANY, 0, 1 << 20)
            .unwrap()
            .reply();
        reply.map(|reply| reply.value).unwrap_or_default()
    }

    /// Every window below `parent` that is on the screen.
    pub fn windows(&self, parent: Window) -> Vec<Window> {
        let children = self
            .x
            .query_tree(parent)
            .unwrap()
            .reply()
            .map(|tree| tree.children)
            .unwrap_or_default();
        let is_shown = |&window: &Window| {
            self.x
                .get_window_attributes(window)
                .unwrap()
                .reply()
                .is_ok_and(|it| it.map_state == MapState::VIEWABLE)
        };
        children
            .into_iter()
            .filter(is_shown)
            .flat_map(|child| [vec![child], self.windows(child)].concat())
            .collect()
    }

    pub fn size_of(&self, window: Window) -> (i32, i32) {
        let geometry = self.x.get_geometry(window).unwrap().reply().unwrap();
        (geometry.width.into(), geometry.height.into())
    }

    /// Off the screen for a window that has gone.
    pub fn on_root(&self, window: Window, (x, y): (i32, i32)) -> (i32, i32) {
        let place =
            self.x.translate_coordinates(window, self.root, x as i16, y as i16).unwrap().reply();
        place.map_or((-1, -1), |place| (place.dst_x.into(), place.dst_y.into()))
    }

    pub fn image(
        &self,
        window: Window,
        (x, y): (i32, i32),
        (width, height): (i32, i32),
    ) -> Vec<u32> {
        let image = self
            .x
            .get_image(
                ImageFormat::Z_PIXMAP,
                window,
                x as i16,
                y as i16,
                width as u16,
                height as u16,
                u32::MAX,
            )
            .unwrap()
            .reply()
            .unwrap();
        match image.depth {
            16 => image
                .data
                .as_chunks()
                .0
                .iter()
                .map(|&pixel| u16::from_le_bytes(pixel).into())
                .collect(),
            _ => image
                .data
                .as_chunks()
                .0
                .iter()
                .map(|&pixel| u32::from_le_bytes(pixel) & 0xff_ffff)
                .collect(),
        }
    }

    /// Queues an input event without sending it.
    pub fn fake(&self, kind: u8, detail: u8, (x, y): (i32, i32)) {
        self.x.xtest_fake_input(kind, detail, 0, self.root, x as i16, y as i16, 0).unwrap();
    }

    pub fn move_to(&self, window: Window, pixel: (i32, i32)) {
        self.fake(xproto::MOTION_NOTIFY_EVENT, 0, self.on_root(window, pixel));
        self.x.sync().unwrap();
    }

    pub fn button(&self, number: u8, is_down: bool) {
        self.fake(
            if is_down { xproto::BUTTON_PRESS_EVENT } else { xproto::BUTTON_RELEASE_EVENT },
            number,
            (0, 0),
        );
        self.x.sync().unwrap();
    }

    pub fn key(&self, name: &str, is_down: bool) {
        self.fake(
            if is_down { xproto::KEY_PRESS_EVENT } else { xproto::KEY_RELEASE_EVENT },
            keycode(name),
            (0, 0),
        );
    }

    /// Presses chords such as `Ctrl+s`, divided by spaces.
    pub fn press(&self, chords: &str) {
        for chord in chords.split(' ') {
            chord.split('+').for_each(|name| self.key(name, true));
            chord.rsplit('+').for_each(|name| self.key(name, false));
        }
        self.x.sync().unwrap();
    }

    pub fn write(&self, text: &str) {
        for character in text.chars() {
            let name = character.to_string();
            let chord = if PLAIN.contains(character) { vec![&*name] } else { vec!["Shift", &name] };
            chord.iter().for_each(|name| self.key(name, true));
            chord.iter().rev().for_each(|name| self.key(name, false));
        }
        self.x.sync().unwrap();
    }
}

impl Drop for Display {
    fn drop(&mut self) {
        self.stop();
    }
}
