//! Several cursors, held against one.

use super::folder::Folder;
use crate::document::Ruler;
use crate::document::selecting::cursors;
use crate::history::StepId;
use crate::text::{ByteOffset, Caret, Carets, Column, Cursor, LineNo, Position};
use crate::ui::App;
use fastrand::Rng;

const PIECES: [&str; 14] =
    ["ab", "word", " ", "  ", "\t", "-", "(", ")", "日本", "e\u{301}", "7", "\n", "\n", "\n"];

/// Each is tried at cursors anywhere, with or without marks.
const AT_CURSORS: [&str; 13] = [
    "type X",
    "type xy z",
    "type \\n",
    "type a\\nb",
    "paste",
    "paste after",
    "backspace",
    "delete-char",
    "split",
    "fill F",
    "prefix <",
    "type 日",
    "tab",
];
/// These reach beyond their cursor, so they are tried at cursors that are far apart.
const ON_LINES: [&str; 19] = [
    "newline",
    "delete-word-left",
    "delete-word-right",
    "delete-lines",
    "duplicate",
    "indent",
    "outdent",
    "join",
    "open-line",
    "insert-line",
    "move-up",
    "move-down",
    "upper",
    "cut",
    "shift-left 2",
    "comment",
    "paste lines",
    "paste below",
    "select end ; filter tr a-z A-Z",
];
const MOTIONS: [&str; 13] = [
    "left",
    "right",
    "up",
    "down",
    "word-left",
    "word-right",
    "home",
    "end",
    "page-down",
    "first-line",
    "last-line",
    "top",
    "text-end",
];

impl App {
    fn carets(&self) -> Vec<Caret> {
        cursors::all(self.view(), &Default::default()).unwrap().iter().collect()
    }

    fn place(&mut self, carets: &[Caret]) -> &mut Self {
        let carets = Carets::from_unsorted(carets.iter().map(|&caret| (caret, false)).collect());
        self.workspace.edit(self.workspace.panes.focused(), |editing| editing.set_carets(carets));
        self
    }

    pub(super) fn script(&mut self, lines: &str) -> &mut Self {
        lines.split(" ; ").for_each(|line| _ = self.command(line));
        self
    }

    fn places(&self) -> Vec<(Position, ByteOffset)> {
        let place = |it: &Caret| (self.view().position_of(it.cursor), it.anchor);
        self.carets().iter().map(place).collect()
    }

    fn entries_in_last_step(&self) -> usize {
        let history = &self.front().document.history;
        history.steps().entries(history.current()).count()
    }
}

fn random_text(random: &mut Rng) -> String {
    let text: String = (0..random.usize(2..90)).map(|_| random.choice(PIECES).unwrap()).collect();
    if random.u8(..4) == 0 { text.replace('\n', "\r\n") } else { text }
}

/// Carets on cluster boundaries, at least `spacing` lines apart.
fn random_carets(random: &mut Rng, app: &App, spacing: usize, has_marks: bool) -> Vec<Caret> {
    let view = app.view();
    let mut carets = Vec::new();
    let mut ruler = Ruler::new(&view);
    let mut line = LineNo(random.usize(..2));
    while line < view.end_row() + usize::from(spacing == 0) {
        let mut cursor_in = |line| {
            let position = ruler.snapped(Position::new(line, Column(random.usize(..14))));
            ruler.cursor_at(position)
        };
        let (cursor, anchor): (Cursor, _) = (cursor_in(line), cursor_in(line).offset);
        let anchor = if has_marks && !cursor.is_below { anchor } else { cursor.offset };
        carets.push((Caret { cursor, anchor, goal: None }, false));
        line += spacing + random.usize(..2);
    }
    Carets::from_unsorted(carets).iter().collect()
}

/// An editor on `text`, with `clip\n` copied.
fn editor(text: &str) -> App {
    let mut app = App::with_text(format!("clip{text}"));
    app.script("mark text 1:1 1:4 ; cut ; forget");
    app.workspace.buffer_mut(app.workspace.panes.focused()).document.history.clear();
    app.overlay = None;
    app
}

#[test]
fn an_edit_at_many_cursors_equals_the_same_edit_at_each_and_is_undone_with_its_cursors() {
    let seeds =
        std::env::var("FUZZ_SEEDS").map_or(1500, |count| 100 * count.parse::<u64>().unwrap());
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let text = random_text(random);
        let is_on_lines = random.bool();
        let script = *random.choice(if is_on_lines { &ON_LINES[..] } else { &AT_CURSORS }).unwrap();
        let mut many = editor(&text);
        let mut one = editor(&text);
        let needs_marks = script.starts_with("fill") || script.starts_with("prefix");
        let has_marks =
            needs_marks || (random.bool() && !script.contains("filter") && script != "split");
        let mut carets = random_carets(random, &many, if is_on_lines { 3 } else { 0 }, has_marks);
        carets.retain(|it| it.mark().is_some() == has_marks || !(needs_marks || is_on_lines));
        if script.contains("filter") {
            carets
                .retain(|it| text[it.anchor.0..].starts_with(|next| next != '\n' && next != '\r'));
        }
        if carets.len() < 2 {
            continue;
        }
        many.place(&carets).script(script);
        for &caret in carets.iter().rev() {
            one.place(&[caret]).script(script);
        }
        let case = format!("seed {seed}: `{script}` in {text:?} at {carets:?}");
        assert_eq!(many.content(), one.content(), "{case}");

        let changed = many.content();
        let landed = many.places();
        many.command("unmark");
        if changed != text && !script.contains(['\\', ';']) && script != "type xy z" {
            assert_eq!(many.front().document.history.current(), StepId(1), "{case}");
            assert_eq!(many.entries_in_last_step(), 1, "{case}");
            assert_eq!(many.script("one-cursor ; undo").content(), text, "{case}");
            assert_eq!(many.carets(), carets, "{case}");
            assert_eq!(
                (many.command("redo").content(), many.places()),
                (changed, landed),
                "{case}"
            );
        }
    }
}

#[test]
fn a_motion_takes_each_cursor_where_it_would_take_one() {
    for seed in 0..1000 {
        let random = &mut Rng::with_seed(seed);
        let mut app = App::with_text(random_text(random));
        let select = if random.bool() { "select " } else { "" };
        let has_marks = random.bool();
        let motion = format!("{select}{}", random.choice(MOTIONS).unwrap());
        let carets = random_carets(random, &app, 0, has_marks);
        let alone = |&caret: &Caret| {
            (Caret { goal: None, ..app.place(&[caret]).command(&motion).carets()[0] }, false)
        };
        let expected: Vec<Caret> =
            Carets::from_unsorted(carets.iter().map(alone).collect()).iter().collect();
        let found = app.place(&carets).command(&motion).places();
        assert_eq!(found, app.place(&expected).places(), "seed {seed}: {motion}");
    }
}

#[test]
fn a_run_of_keys_is_one_entry_that_does_what_the_keys_did_one_by_one() {
    for seed in 0..400 {
        let random = &mut Rng::with_seed(seed);
        let text = random_text(random);
        let mut run = App::with_text(&text);
        let mut apart = App::with_text(&text);
        let has_marks = random.bool();
        let carets = random_carets(random, &run, 0, has_marks);
        let key = random.choice(["type x", "type 日", "backspace", "delete-char"]).unwrap();
        let _ = (run.place(&carets), apart.place(&carets));
        for _ in 0..4 {
            let _ = (run.command(key), apart.command(key).command("nothing"));
        }
        let after = (apart.content(), apart.places());
        assert_eq!((run.command("nothing").content(), run.places()), after, "seed {seed}");
        if key.starts_with("type") && !carets.iter().any(|it| it.cursor.offset.0 == text.len()) {
            assert_eq!(run.entries_in_last_step(), 1, "seed {seed}");
        }
        while run.front().is_modified() {
            run.command("undo");
        }
        assert_eq!(run.content(), text, "seed {seed}");
        assert_eq!(run.command("redo 9").content(), after.0, "seed {seed}");
    }
}

#[test]
fn a_live_block_becomes_cursors_at_a_motion_that_leaves_its_rectangle() {
    let text = "a\nbcd ef\n\ngh\n";
    let cases = [
        ("End", "a;\nbcd ef;\n;\ngh;\n"),
        ("End Home", ";a\n;bcd ef\n;\n;gh\n"),
        ("Shift+End", ";\n;\n;\n;\n"),
        ("End Esc", "a\nbcd ef\n\ngh;\n"),
        ("Shift+Right", ";\n;cd ef\n;\n;h\n"),
        ("Up", "a\nbcd ef\n;\ngh\n"),
    ];
    for (keys, typed) in cases {
        let mut app = App::with_text(text);
        app.press("Alt+Shift+Down Alt+Shift+Down Alt+Shift+Down").press(keys);
        assert_eq!(app.write(";").content(), typed, "{keys}");
    }
}

#[test]
fn the_find_bar_puts_a_cursor_on_every_match_and_gives_the_text_the_keyboard() {
    let mut app = App::with_text("Cat cat\ncats\n");
    app.press("Ctrl+H").write("cat").press("Alt+W Alt+Enter").write("dog");
    assert_eq!(app.content(), "dog dog\ncats\n");
    assert_eq!(app.press("Ctrl+E").write("prefix !").press("Enter").content(), "dog! dog!\ncats\n");
}

#[test]
fn another_pane_keeps_its_cursors_on_their_text() {
    let mut app = App::with_text("a1\nb1\nc1\n");
    app.script(
        "select-matches /1/ ; right ; pane right ; top ; type new\\n ; move-down ; pane next",
    );
    assert_eq!(app.write("!").content(), "new\nb1!\na1!\nc1!\n");
}

#[test]
fn a_journal_brings_back_the_keys_and_the_cursors_of_every_step() {
    for seed in 0..25 {
        let random = &mut Rng::with_seed(seed);
        let text = random_text(random);
        let folder = Folder::with(&[("a", &text)]);
        let mut app = folder.open("a");
        let carets = random_carets(random, &app, 0, seed % 2 == 0);
        app.place(&carets);
        for _ in 0..12 {
            let keys = [
                "type x",
                "type x",
                "type  ",
                "backspace",
                "delete-char",
                "left",
                "undo",
                "newline",
            ];
            app.command(random.choice(keys).unwrap());
        }
        let walk_back = |app: &mut App| {
            let step_back = |_| {
                let has_step =
                    app.command("nothing").front().document.history.current() > StepId(0);
                (app.content(), has_step.then(|| app.command("undo").places()))
            };
            Vec::from_iter((0..13).map(step_back))
        };
        let step = app.command("nothing").front().document.history.current();
        let expected = walk_back(&mut app);
        app.command(&format!("goto-step {}", step.0));
        folder.kill(app);
        assert_eq!(walk_back(&mut folder.open("a")), expected, "seed {seed}");
    }
}

#[test]
fn further_keys_in_many_rows_add_next_to_nothing_to_the_journal() {
    for script in ["select-matches /b/", "mark block 1:2 $ ; select-mark"] {
        let [one, ten] = ["x", "xyz abcdef"].map(|keys| {
            let folder = Folder::with(&[("a", &"abc\n".repeat(10_000))]);
            let mut app = folder.open("a");
            app.script(script);
            keys.chars().for_each(|key| _ = app.write(&key.to_string()));
            let typed = app.content();
            folder.kill(app);
            let len = folder.kept().len();
            assert!(folder.passages() == [typed.clone()] && folder.open("a").content() == typed);
            len
        });
        assert!(ten < one + 2000, "{script}: {ten} bytes against {one}");
    }
}

/// The fixture holds `b` marked twice and typed over with two keys.
#[test]
fn a_journal_of_version_3_opens() {
    let folder = Folder::with(&[("a", "ab\ncb\n")]);
    let mut app = folder.open("a");
    app.command("select-matches /b/").write("X").write("Y");
    folder.kill(app);
    let journal = folder.path("state/journals").read_dir().unwrap().next().unwrap().unwrap().path();
    std::fs::write(journal, include_bytes!("../../../tests/fixtures/version-3.journal")).unwrap();
    assert_eq!(folder.passages(), ["aXY\ncXY\n"]);
    let mut app = folder.open("a");
    assert_eq!(app.content(), "aXY\ncXY\n");
    assert_eq!(app.command("undo").write("!").content(), "a!\nc!\n");
}

#[test]
fn several_cursors_and_macros_go_by_lines_however_those_are_wrapped() {
    let line = "word ".repeat(40);
    let text = format!("{line}\n{line}\n{line}\n");
    let mut app = App::with_text(&text);
    app.command("set wrap on").press("Ctrl+Alt+Down Down End").write(";");
    assert_eq!(app.content(), format!("{line}\n{line};\n{line};\n"));

    let mut app = App::with_text(&text);
    app.command("set wrap on").command("record").press("End").write(";").press("Home Down");
    assert_eq!(app.command("record").command("play 2").content(), format!("{line};\n").repeat(3));
}

#[test]
fn a_key_at_several_cursors_is_listed_and_marked_as_that() {
    let mut app = App::with_text("a\n-\n-\na\n-\na\n");
    app.command("select-matches /a/").write("xy").command("history");
    let history = &app.front().document.history;
    let label = crate::ui::HistoryPanel::describe(history, history.current());
    assert_eq!(label, "type “xy” at 3 cursors");
    let marked = app.view().carets.unwrap().iter().map(|it| (it.range().start.0, it.range().end.0));
    assert_eq!(Vec::from_iter(marked), [(0, 2), (7, 9), (12, 14)]);
}
