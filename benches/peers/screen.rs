//! Telling from the screen alone when an editor has answered: XTEST in, DAMAGE and pixels out.

use crate::display::Display;
use crate::editors::Editor;
use crate::milliseconds;
use crate::support::{Running, Sandbox};
use rustix::event::{PollFd, PollFlags, poll};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::damage::{ConnectionExt as _, ReportLevel};
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, InputFocus, Rectangle};

/// The part of the screen that is all text in every editor.
const SAMPLE: ((i32, i32), (i32, i32)) = ((150, 250), (200, 80));
/// The part that is watched for an answer: not the status line.
const WATCHED: (i32, i32) = (860, 600);
const FIND_FIELD: ((i32, i32), (i32, i32)) = ((16, 642), (40, 20));
/// An answer is complete when nothing has been drawn for this long.
const QUIET: Duration = Duration::from_millis(25);
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Screen(pub Display);

impl Screen {
    pub fn new() -> Self {
        let display = Display::start("1280x1024x24", &[]);
        display.x.damage_query_version(1, 1).unwrap().reply().unwrap();
        display
            .x
            .damage_create(
                display.x.generate_id().unwrap(),
                display.root,
                ReportLevel::RAW_RECTANGLES,
            )
            .unwrap();
        display.move_to(display.root, (700, 560));
        Self(display)
    }

    fn next_damage(&self, patience: Duration) -> Option<(Instant, Rectangle)> {
        self.0.x.flush().unwrap();
        loop {
            match self.0.x.poll_for_event().unwrap() {
                Some(Event::DamageNotify(damage)) => return Some((Instant::now(), damage.area)),
                Some(_) => {}
                None if poll(
                    &mut [PollFd::new(self.0.x.stream(), PollFlags::IN)],
                    Some(&patience.try_into().unwrap()),
                )
                .unwrap()
                    == 0 =>
                {
                    return None;
                }
                None => {}
            }
        }
    }

    pub fn await_quiet(&self, quiet: Duration) {
        while self.next_damage(quiet).is_some() {}
    }

    /// When the sample came to hold text, or ceased to. Text has many sharp edges.
    pub fn await_text(&self, is_wanted: bool) -> Instant {
        loop {
            let mut latest = self.next_damage(PATIENCE).expect("the editor draws").0;
            while let Some((time, _)) = self.next_damage(Duration::ZERO) {
                latest = time;
            }
            let pixels = self.0.image(self.0.root, SAMPLE.0, SAMPLE.1);
            let edges = pixels
                .windows(2)
                .filter(|pair| (pair[0] >> 8 & 255).abs_diff(pair[1] >> 8 & 255) > 48)
                .count();
            if (edges > 600) == is_wanted {
                // Whatever was drawn before the picture was taken may have been needed for it.
                return std::iter::from_fn(|| self.0.x.poll_for_event().unwrap())
                    .next()
                    .map_or(latest, |_| Instant::now());
            }
        }
    }

    /// Returns the editor, when it was started, and the milliseconds until its text showed.
    pub fn launch(&self, editor: Editor, sandbox: &Sandbox, file: &str) -> (Running, Instant, f64) {
        sandbox.shell("rm -rf home; mkdir home").succeeded();
        self.start(&mut editor.command(sandbox, file))
    }

    /// The same, with whatever an earlier run has left.
    pub fn start(&self, command: &mut Command) -> (Running, Instant, f64) {
        command.env("DISPLAY", self.0.name()).stdout(Stdio::null()).stderr(Stdio::null());
        self.await_quiet(4 * QUIET);
        let started = Instant::now();
        let running = Running(
            command.spawn().unwrap_or_else(|error| panic!("cannot start {command:?}: {error}")),
        );
        (running, started, milliseconds(self.await_text(true) - started))
    }

    fn top_level(&self) -> u32 {
        self.0
            .windows(self.0.root)
            .into_iter()
            .find(|&window| self.0.size_of(window).0 > 300)
            .unwrap()
    }

    pub fn focus(&self) {
        self.0.x.set_input_focus(InputFocus::POINTER_ROOT, self.top_level(), 0u32).unwrap();
    }

    /// Gives the editor the same window as every other, and the keyboard.
    pub fn resize(&self) {
        self.0
            .x
            .configure_window(
                self.top_level(),
                &ConfigureWindowAux::new().x(0).y(0).width(900).height(700),
            )
            .unwrap();
        self.focus();
        self.await_quiet(12 * QUIET);
    }

    /// The same, and waits until it takes text.
    pub fn prepare(&self, editor: Editor) {
        self.resize();
        self.0.press(if editor == Editor::Gvim { "i x Backspace" } else { "x Backspace" });
        self.await_quiet(12 * QUIET);
    }

    /// Starts remins, runs some commands, and waits until it has drawn nothing for a while.
    pub fn open(
        &self,
        sandbox: &Sandbox,
        file: &str,
        commands: &[&str],
        quiet: Duration,
    ) -> Running {
        let running = self.launch(Editor::Remins, sandbox, file).0;
        self.resize();
        for command in commands {
            self.0.press("Ctrl+e");
            self.0.write(command);
            self.0.press("Enter");
        }
        self.await_quiet(quiet);
        running
    }

    /// The milliseconds from a key until the find bar's field changes, while the rest of the window is never still.
    pub fn time_key_in_find_bar(&self, key: &str) -> f64 {
        std::thread::sleep(2 * QUIET);
        while self.next_damage(Duration::ZERO).is_some() {}
        let field = || self.0.image(self.0.root, FIND_FIELD.0, FIND_FIELD.1);
        let before = field();
        [true, false].into_iter().for_each(|is_down| self.0.key(key, is_down));
        let pressed = Instant::now();
        while field() == before {
            self.next_damage(200 * QUIET).expect("the editor answers");
            assert!(pressed.elapsed() < PATIENCE);
        }
        milliseconds(pressed.elapsed())
    }

    /// The milliseconds from a key to the last drawing on any of the pixels that it changed.
    pub fn time_key(&self, key: &str) -> f64 {
        let before = self.0.image(self.0.root, (0, 0), WATCHED);
        self.await_quiet(QUIET / 5);
        [true, false].into_iter().for_each(|is_down| self.0.key(key, is_down));
        let pressed = Instant::now();
        let mut drawings = vec![self.next_damage(200 * QUIET).expect("the editor answers")];
        drawings.extend(std::iter::from_fn(|| self.next_damage(QUIET)));
        let after = self.0.image(self.0.root, (0, 0), WATCHED);
        let has_changed = |area: &Rectangle| {
            let span = |start: i16, len: u16, end: i32| {
                i32::from(start).max(0)..(i32::from(start) + i32::from(len)).min(end)
            };
            let mut pixels = span(area.y, area.height, WATCHED.1).flat_map(|y| {
                span(area.x, area.width, WATCHED.0).map(move |x| (y * WATCHED.0 + x) as usize)
            });
            pixels.any(|index| before[index] != after[index])
        };
        drawings
            .iter()
            .rfind(|(_, area)| has_changed(area))
            .map_or(f64::NAN, |&(time, _)| milliseconds(time - pressed))
    }
}
