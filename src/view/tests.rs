//! Random keys, clicks, drags, resizes and commands, through the editor and its painter.
//!
//! `FUZZ_SEEDS=1000 cargo test random_input` runs it for longer.

use super::drawing::pen::MouseTarget;
use super::{Blink, Canvas, MouseAction, Rect, View};
use crate::commands::{Key, KeyName, Modifiers, registry};
use crate::document::DocumentId;
use crate::ui::{App, Button, Input, Overlay};
use fastrand::Rng;

const INPUTS_PER_SEED: usize = 400;

const PIECES: [&[u8]; 24] = [
    b"word ",
    b"ab",
    b"12.5 ",
    b"(",
    b",",
    b",\"",
    b"\",",
    b")",
    b"\t",
    b"  ",
    b"\n",
    b"\n",
    b"\r\n",
    b"\r",
    b"\xff",
    b"\xe2\x82",
    b"\0",
    "日本".as_bytes(),
    "שלום ".as_bytes(),
    "سلام".as_bytes(),
    "क्षि👍🏽".as_bytes(),
    "e\u{301}".as_bytes(),
    "\u{200b}".as_bytes(),
    b"a rather long stretch of text that fills a row ",
];

/// `#` stands for a small number.
const COMMANDS: &str = "goto #:#; mark lines # #; mark block #:# #:#; mark block #:# #; mark text #:# #:#; select-mark; \
    paste after; paste lines; paste block; paste overlay; paste-primary; delete; move #:#; copy-here #:#; fill <\\t>; \
    prefix 日; number 0# #; sum; sort-lines; sort-lines -n -r -u; deblank; detab; mode dos; mode unix; tabs 3; \
    tabs 2 7 11; margins 3 2#; format; shift-left #; shift-right #; #,#d; #u; #r; earlier #; later #; goto-step #; \
    /b/; <a; find w; c /a/\\n/; c /b//all; c /\\n/ /marked; c /^|$/x/all; toggle regex; toggle wrap; toggle whitespace; \
    toggle theme; toggle keys; toggle line-numbers; set final-newline on; set final-newline off; set scale 1.5; \
    set scale auto; set encoding utf-16le; type a\\nb; play 2; status; bot; insert-line; history; sort; \
    pane right; pane below; pane next; pane close; toggle scroll-together; add-cursor #:#; add-cursor #:#; \
    add-cursor 1#:#; select-matches /b/; select-matches /a/; select-matches /\\n/; split-mark; one-cursor; \
    set table on; set table on; set separator space; set separator b; set header #; set header auto; toggle hold-column; \
    mark column 1; mark column 2 #; mark fields #:1 1#:2; sort-by 1:desc 2; insert-column #; move-column 1 #; unique; \
    stats; check-table; column-width 1#; pane grow; next-difference; set language rust; set language python; set indent 2; smart-type }; ask goto; move-tab #; \
    convert-table comma; show /a/; hide /word/; show 1 ~ a; show all; home; end; first-line; last-line; next-stop; \
    previous-stop; match-bracket; newline; next-field; previous-field; tally; table-status; prompt-filter; replace-next x; \
    replace-all y; locate-forward a; locate-backward b; compare; end-compare; print; languages; switch 1; copy-path; \
    check-disk; nothing; filter tac";

/// Each run starts with some of these, so that features meet more often than by chance.
const OPENINGS: [&str; 7] = [
    "set table on",
    "set wrap on",
    "set language python",
    "pane right",
    "hide /word/",
    "select-matches /b/",
    "compare",
];

/// These leave the file, or reach the user's own files.
const LEFT_OUT: &str = "abort exit close new help open recent save save-as folder-bar folder search-folder \
    replace-in-results forget edit view recover mend insert reload encodings save-anyway save-all file close-others \
    close-all close-unmodified discard quit keep settings";

fn is_left_out(name: &str) -> bool {
    LEFT_OUT.split(' ').any(|left_out| left_out == name)
}

struct Fuzz {
    random: Rng,
    editor: App,
    view: View,
    /// The window as painting only the damage has left it.
    pixels: Vec<u32>,
    keys: Vec<Key>,
    time: u32,
}

impl Fuzz {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    /// A picker is typed into but never accepted, since it could run or overwrite anything.
    fn submit(&mut self, input: Input) {
        let accepts = matches!(input, Input::Key(Key { name: KeyName::Enter, .. }));
        self.editor.submit(if accepts && self.has_picker() {
            Input::Key("Esc".parse().unwrap())
        } else {
            input
        });
    }

    fn has_picker(&self) -> bool {
        matches!(self.editor.overlay, Some(Overlay::Picker(_)))
    }

    fn use_mouse(&mut self, action: MouseAction) {
        let window = self.view.window;
        let pixel =
            (self.random.i32(-20..window.width + 20), self.random.i32(-20..window.height + 20));
        let pixel = self.view.mouse.pixel.filter(|_| self.random.u8(..3) == 0).unwrap_or(pixel);
        let [ctrl, alt, shift] = [(); 3].map(|()| self.random.u8(..6) == 0);
        // The File menu is left alone: it reads and writes the user's own settings.
        if self.editor.open_menu() != Some(0) && !self.has_picker() {
            let input =
                self.view.mouse.take(&self.editor, action, pixel, Modifiers { ctrl, alt, shift });
            if let Some(input) = input {
                self.editor.submit(input);
            }
        }
        if let Some(input) = self.view.mouse.lingering(&self.editor) {
            self.editor.submit(input);
        }
        self.editor.settle();
        self.check_frame();
    }

    fn act(&mut self) {
        let is_stuck = self.editor.open_menu() == Some(0)
            || (self.editor.overlay.is_some() && self.random.u8(..4) == 0);
        match self.random.u8(..20) {
            _ if is_stuck => self.editor.overlay = None,
            0..=6 => {
                let key = self.pick(&self.keys.clone());
                self.submit(Input::Key(key));
            }
            7..=9 => {
                let text = self.pick(&["a", "b", " ", "1", "(", "日", "א", "\u{301}", "\\"]);
                self.submit(Input::Text(text.into()));
            }
            10..=13 => {
                let template = self.pick(&COMMANDS.split("; ").collect::<Vec<_>>());
                let line: String = template
                    .chars()
                    .map(
                        |character| {
                            if character == '#' { self.random.digit(10) } else { character }
                        },
                    )
                    .collect();
                self.editor.submit_line(line);
            }
            14..=17 => {
                let button = self.pick(&[
                    Button::Left,
                    Button::Left,
                    Button::Left,
                    Button::Right,
                    Button::Middle,
                ]);
                self.time += self.pick(&[50, 1000]);
                self.use_mouse(MouseAction::Press(button, self.time));
                (0..self.random.u8(..3)).for_each(|_| self.use_mouse(MouseAction::Move));
                if self.random.u8(..8) > 0 {
                    self.use_mouse(MouseAction::Release(button));
                }
            }
            18 => {
                let notches = (self.random.isize(-1..=1), self.random.isize(-1..=1));
                self.use_mouse(MouseAction::Wheel(notches.0 as f32, notches.1 as f32));
            }
            _ => {
                self.view.caret = self.pick(&[Blink::Solid, Blink::BlinkedOff, Blink::Hollow]);
                self.view.window = Rect::new(
                    0,
                    0,
                    self.pick(&[1, 40, 300, 420, 500]),
                    self.pick(&[1, 30, 130, 260, 300]),
                );
                self.pixels = vec![0; self.view.window.area()];
                self.view.expose(self.view.window);
            }
        }
        self.editor.settle();
        self.check_frame();
    }

    fn paint(&mut self, area: Rect) -> Vec<u32> {
        let mut pixels = vec![u32::MAX; area.area()];
        self.view.paint(Canvas { area, pixels: &mut pixels });
        pixels
    }

    fn check_frame(&mut self) {
        self.view.compose(&mut self.editor);
        let window = self.view.window;
        for area in self.view.take_damage() {
            for (y, row) in (area.y..).zip(self.paint(area).chunks(area.width as usize)) {
                self.pixels[(y * window.width + area.x) as usize..][..row.len()]
                    .copy_from_slice(row);
            }
        }
        let whole = self.paint(window);
        let wrong = (whole != self.pixels)
            .then(|| {
                whole.iter().zip(&self.pixels).position(|(whole, piecemeal)| whole != piecemeal)
            })
            .flatten();
        assert_eq!(
            wrong.map(|index| (index as i32 % window.width, index as i32 / window.width)),
            None,
            "a stale pixel"
        );
    }

    fn assert_undo_restores(&mut self, id: DocumentId, original: &[u8]) {
        if let Some(buffer) =
            self.editor.workspace.buffers.iter_mut().find(|buffer| buffer.document.id == id)
        {
            let history = &mut buffer.document.history;
            // Step by step, since one jump would merely take the first snapshot.
            while history.undo() {}
            history.text().assert_invariants();
            assert_eq!(history.text().to_vec(), original);
        }
    }
}

#[test]
fn results_that_arrive_behind_a_question_are_all_shown() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a"), "x\nx\nx\n").unwrap();
    let mut editor = App::with_text("");
    let mut view = View::new(&editor, Rect::new(0, 0, 900, 700), 1.0);
    editor.submit_line(format!("folder {}", folder.path().display()));
    editor.submit_line("folder-bar");
    editor.submit(Input::Text("x".into()));
    view.compose(editor.settle());
    editor.submit(Input::Key("Alt+A".parse().unwrap()));
    view.compose(editor.settle());
    assert!(editor.overlay.is_some());
    assert_eq!(editor.find_bar.unwrap().folder.unwrap().list.visible(), 0..3);
}

#[test]
fn no_button_vanishes_in_a_small_window() {
    use crate::ui::{Control, FindControl::*};
    let find = [MatchCase, WholeWord, Regex, InMark, Filter, Previous, Next, SelectAll];
    let find = find.into_iter().chain([Replace, ReplaceAll, Close]).map(Control::Find);
    let titles = (0..crate::ui::panels::menus::menu_items::BAR.len()).map(Control::MenuTitle);
    // Each with the least height at which its part of the window is shown.
    let cases = [
        ("exit", Vec::from_iter((0..3).map(Control::Item)), 60),
        ("replace-bar", find.collect(), 60),
        ("save-as", vec![Control::Accept, Control::Dismiss], 60),
        ("history", vec![Control::Accept, Control::Dismiss], 60),
        ("show /x/", vec![Control::ShowAll], 60),
        ("nothing", titles.collect(), 160),
    ];
    for (line, controls, least_height) in cases {
        for (width, height) in [(120, least_height), (300, 200), (300, 700), (520, 400)] {
            for scale in [1, 2] {
                let mut editor = App::with_text("");
                editor.submit_line("type x");
                editor.submit_line(line);
                let window = Rect::new(0, 0, width * scale, height * scale);
                let mut view = View::new(&editor, window, scale as f32);
                view.compose(editor.settle());
                for control in &controls {
                    let is_reached = |(area, _): &(Rect, MouseTarget)| {
                        let middle = area.centre(1, 1);
                        let mut targets = view.mouse.targets.iter();
                        let top = targets.rfind(|(other, _)| other.contains((middle.x, middle.y)));
                        area.intersection(window).area() >= 30
                            && matches!(top, Some((_, MouseTarget::Control(found))) if found == control)
                    };
                    let is_there = view.mouse.targets.iter().any(is_reached);
                    assert!(is_there, "{control:?} of `{line}` in {window:?}");
                }
            }
        }
    }
}

#[test]
fn every_command_is_fuzzed_unless_it_is_left_out() {
    let app = App::with_text("");
    let bound = app.keymap.bindings().map(|(_, line)| line.to_string());
    let lines = COMMANDS.split("; ").map(|line| line.replace('#', "1")).chain(bound);
    let fuzzed = Vec::from_iter(lines.map(|line| registry::split(line.as_bytes()).unwrap().0.name));
    let is_missed = |name: &&str| !(name.is_empty() || fuzzed.contains(name) || is_left_out(name));
    assert_eq!(Vec::from_iter(registry::all().map(|row| row.name).filter(is_missed)), [""; 0]);
}

#[test]
fn random_input_never_panics_paints_as_a_full_repaint_would_and_can_be_undone() {
    let seeds = std::env::var("FUZZ_SEEDS").map_or(20, |count| count.parse().unwrap());
    for seed in 0..seeds {
        println!("seed {seed}");
        let mut random = Rng::with_seed(seed);
        let original: Vec<u8> = (0..random.usize(..300))
            .flat_map(|_| PIECES[random.usize(..PIECES.len())])
            .copied()
            .collect();
        let editor = App::with_text(&original);

        let keys = editor
            .keymap
            .bindings()
            .filter(|(_, line)| !is_left_out(line))
            .map(|(key, _)| key)
            .collect();
        let id = editor.front().document.id;
        let window = Rect::new(0, 0, 500, 300);
        let mut fuzz = Fuzz {
            random,
            view: View::new(&editor, window, 1.0),
            editor,
            pixels: vec![0; window.area()],
            keys,
            time: 0,
        };
        fuzz.view.is_narrated = seed % 2 == 1;
        for line in OPENINGS.into_iter().filter(|_| fuzz.random.u8(..3) == 0) {
            fuzz.editor.submit_line(line);
        }
        fuzz.editor.settle();
        fuzz.check_frame();
        for _ in 0..INPUTS_PER_SEED {
            fuzz.act();
            if fuzz.editor.workspace.has_quit || fuzz.editor.front().document.text().len() > 1 << 20
            {
                break;
            }
        }
        fuzz.assert_undo_restores(id, &original);
    }
}
