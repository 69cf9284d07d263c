//! Filters, under any commands.

use crate::text::LineNo;
use crate::ui::App;

/// `#` stands for a small number.
const COMMANDS: &str = "goto #:#; down; up; left; right; end; select down; select right; select-all; select-block down; \
    mark lines # 1#; mark block #:# 1#:#; mark text #:# 1#:#; select-mark; copy; cut; delete; paste; paste lines; \
    paste block; move #:#; copy-here #:#; type x; type a\\nb; newline; backspace; delete-char; join; split; open-line; \
    delete-lines; #,1#d; duplicate; move-up; move-down; indent; comment; fill f; prefix p; number; upper; sort-lines -r; \
    sort-lines -u; unique; format; deblank; shift-right; c /a/b/ all; c /\\n/ / all; c /a/\\n/; !rev; add-cursor below; \
    select-matches /a/; split-mark; undo; redo; mark column 1; mark fields #:1 1#:2; sort-by 1:desc";

#[test]
fn no_command_changes_a_hidden_line_or_loses_track_of_one() {
    let seeds = std::env::var("FUZZ_SEEDS").map_or(300, |count| 20 * count.parse::<u64>().unwrap());
    for seed in 0..seeds {
        let mut random = fastrand::Rng::with_seed(seed);
        let line = |number| match random.u8(..3) {
            0 => format!("HID,{number}\n"),
            _ => random.choice(["a,b\n", "ba,1 \n", "\n", "a a,\tc\n"]).unwrap().into(),
        };
        let text = format!("x,y\n{}", String::from_iter((0..20).map(line)));
        let text = if seed % 4 == 0 { text.trim_end() } else { &text };
        let mut app = App::with_text(text);
        let mut script = Vec::new();
        let hidden = Vec::from_iter(text.lines().filter(|line| line.starts_with("HID")));
        app.command(if seed % 2 == 0 { "set table on" } else { "nothing" }).command("hide /HID/");
        for _ in 0..25 {
            let template = random.choice(Vec::from_iter(COMMANDS.split("; "))).unwrap();
            script.push(String::from_iter(
                template.chars().map(|it| if it == '#' { random.char('1'..='9') } else { it }),
            ));
            let content = app.command(&script[script.len() - 1]).content();
            let shown = app.view().shown.unwrap();
            let is_hidden = |(number, _): &(usize, &str)| !shown.contains(LineNo(*number));
            let still_hidden = content.lines().enumerate().filter(is_hidden).map(|(_, line)| line);
            assert_eq!(Vec::from_iter(still_hidden), hidden, "seed {seed}: {script:?} in {text:?}");
            assert_eq!(shown.end(), app.view().end_row(), "seed {seed}: {script:?}");
            assert_eq!(content.matches("HID").count(), hidden.len(), "seed {seed}: {script:?}");
        }
    }
}

#[test]
fn the_find_bar_filters_as_one_types_and_its_filter_outlasts_it() {
    let mut app = App::with_text("ab\nac\nb\n");
    let count = |app: &mut App| app.view().shown.map(|shown| shown.count());
    assert_eq!(count(app.press("Ctrl+F Alt+L").write("a")), Some(2));
    assert_eq!(count(app.write("b")), Some(1));
    assert_eq!(count(app.press("Backspace Backspace")), None);
    assert_eq!(count(app.write("b").press("Esc")), Some(2));
    assert_eq!(count(app.press("Ctrl+F").write("a").press("Alt+L")), Some(1));
    assert_eq!(count(app.press("Alt+L")), Some(2));
}

#[test]
fn a_filter_follows_its_column_through_an_undo_and_another_panes_edit() {
    let mut app = App::with_text("id,name,amount\n9,a,5\n1,b,7\n");
    let shown = |app: &mut App| {
        let lines = app.command("show").view().shown.unwrap();
        [1, 2].map(|line| lines.contains(LineNo(line)))
    };
    app.command("set table on").command("move-column amount 1").command("show amount > 6");
    assert_eq!(shown(app.command("undo")), [false, true]);
    app.command("pane right").command("insert-column 1 new").command("pane next");
    assert_eq!(shown(&mut app), [false, true]);
    assert_eq!(shown(app.command("goto 1:13").write("gross ")), [false, true], "it is renamed");
    app.command("pane next").command("mark column 4").command("delete").command("pane next");
    assert!(app.command("show").said().contains("`gross amount` is gone"), "{}", app.said());
}
