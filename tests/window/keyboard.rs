//! Layouts, dead keys and input methods. Keys are named by their place on a US keyboard.

use crate::desk::{App, Desk};
use crate::support::{FILE, REMINS, Running, wait_for, wait_until};
use bstr::{BString, ByteSlice};
use rustix::process::Signal;
use x11rb::protocol::xproto::ConnectionExt;

fn set_layout(app: &App, arguments: &[&str]) {
    // The XTEST keyboard takes over at its first key, and only then does a new layout reach it.
    app.press("Shift").settle();
    app.desk.run("setxkbmap", arguments).succeeded();
    app.settle();
}

#[test]
fn shortcuts_work_under_any_layout_and_plain_keys_type_its_letters() {
    let desk = Desk::with("");
    let app = desk.open();
    let edit = "Shift+Home Ctrl+c End Ctrl+v Ctrl+v Ctrl+z";
    set_layout(&app, &["us,ru", "-option", "grp:menu_toggle"]);
    assert_eq!(app.press("q Menu q").press(edit).saved(), "qйqй\n");
    set_layout(&app, &["ru"]);
    assert_eq!(app.press("Enter Shift+w").press(edit).saved(), "qйqй\nЦЦ\n");
    set_layout(&app, &["fr"]);
    assert_eq!(
        app.press("Enter q 2 Shift+2").press(&edit.replace('z', "w")).saved(),
        "qйqй\nЦЦ\naé2aé2\n"
    );
}

#[test]
fn dead_keys_altgr_and_compose_work_in_the_text_and_in_prompts() {
    let desk = Desk::with("");
    let app = desk.open();
    set_layout(&app, &["de", "-option", "compose:menu"]);
    let keys = "= e AltGr+q AltGr+7 Menu o c";
    assert_eq!(app.press(keys).saved(), "é@{©\n");
    assert_eq!(app.press("Esc t z p e Space").press(keys).press("Enter").saved(), "é@{©é@{©\n");
    assert_eq!(app.press("Ctrl+h").press(keys).press("Tab x Alt+a").saved(), "xx\n");
}

#[test]
fn under_a_layout_that_is_not_latin_a_keys_place_wins_over_its_punctuation() {
    for layout in ["il", "il,us"] {
        let desk = Desk::with("a\n");
        let app = desk.open();
        set_layout(&app, &[layout]);
        assert_eq!(app.press("q w Ctrl+/").saved(), "# /'a\n");
        app.exit_after("Ctrl+q");
    }
}

#[test]
fn the_key_for_lam_and_alef_types_both() {
    let desk = Desk::with("");
    let app = desk.open();
    set_layout(&app, &["ara"]);
    assert_eq!(app.press("b Shift+b").saved(), "\u{644}\u{627}\u{644}\u{622}\n");
}

#[test]
fn compose_works_in_a_locale_whose_name_has_no_encoding() {
    for locale in ["en_IN", "de_DE@euro", "he_IL", "xx_YY"] {
        let desk = Desk::with("");
        let app = desk.launch(desk.command(REMINS).arg(FILE).env("LANG", locale));
        set_layout(&app, &["us", "-option", "compose:menu"]);
        assert_eq!(app.press("Menu ' e Menu = e").saved(), "é€\n", "{locale}");
    }
}

#[test]
fn a_display_that_does_not_trust_us_gives_the_core_key_map() {
    let desk = Desk::with("");
    let generate =
        format!("touch cookie && xauth -f cookie generate {} . untrusted", desk.display.name());
    desk.run("sh", &["-c", &generate]).succeeded();
    // Such a display passes on no answer to a ping, so this waits on the file.
    let _editor =
        desk.spawn("sh", &["-c", "XAUTHORITY=cookie REMINS_LOG=info exec $REMINS file.txt 2>log"]);
    let display = &desk.display;
    display.move_to(wait_for("the window", || display.windows(display.root).pop()), (99, 99));
    let types = |keys: &str, text: &str| {
        display.press(&format!("{keys} Ctrl+s"));
        wait_until(text, || desk.files.read(FILE) == text);
    };
    types("a Shift+a CapsLock a CapsLock Shift+1 NumLock Keypad1", "aAA!1\n");
    assert!(desk.files.read("log").contains_str("no XKEYBOARD"));
    desk.run("setxkbmap", &["de"]).succeeded();
    types("y AltGr+q = e", "aAA!1z@é\n");
}

#[test]
fn caps_lock_and_num_lock_change_text_but_not_shortcuts() {
    let desk = Desk::with("");
    let app = desk.open();
    assert_eq!(app.press("CapsLock a Shift+a 1 Home Keypad1 NumLock Keypad1").saved(), "Aa11\n");
}

#[test]
fn text_typed_through_a_remapped_keycode_arrives() {
    let desk = Desk::with("");
    let app = desk.open();
    // xdotool puts each mapping back after the delay, whether or not anyone has read it.
    desk.run("xdotool", &["type", "--delay", "1200", "é日Ж€"]).succeeded();
    assert_eq!(app.saved(), "é日Ж€\n");
}

fn await_input_method(app: &App) {
    wait_until("the input method", || {
        // After a time-out it is tried again only when a key is pressed.
        let log = app.press("Shift").log();
        log.rfind("the input method is ready") > log.rfind("no input method")
    });
}

fn start_fcitx(app: &App) -> Running {
    let fcitx =
        app.desk.spawn("fcitx5", &["--disable=all", "--enable=keyboard,xcb,xim,unicode,classicui"]);
    await_input_method(app);
    fcitx
}

/// Replaces the text with a character, by its code in fcitx5. On a busy machine fcitx5 may be so slow
/// to load its fonts that the editor rightly gives it up, and then this starts again.
fn commit(app: &App, code: &str) -> BString {
    let display = &app.desk.display;
    let cursor = app.cell(4, 8);
    let is_at_cursor = |window: u32| {
        let (x, y) = display.on_root(window, (0, 0));
        window != app.window && (x - cursor.0).abs() < 30 && (0..40).contains(&(y - cursor.1))
    };
    let failures = || app.log().find_iter("no input method").count();
    wait_for("an undisturbed commit", || {
        let before = failures();
        await_input_method(app);
        app.press("Ctrl+a Delete").write("\n\n\nbefore ").saved();
        app.press("Ctrl+Shift+u").write(code);
        wait_until("the candidate window", || {
            failures() > before || display.windows(display.root).into_iter().any(is_at_cursor)
        });
        Some(app.press("Enter").saved().trim_ascii().into()).filter(|_| failures() == before)
    })
}

#[test]
fn an_input_method_commits_at_the_cursor_and_typing_outlives_it() {
    let desk = Desk::with("");
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("XMODIFIERS", "@im=fcitx"));
    assert_eq!(app.write("absent").saved(), "absent\n");

    let fcitx = start_fcitx(&app);
    assert_eq!(commit(&app, "65e5"), "before 日");
    fcitx.signal(Signal::STOP);
    assert_eq!(app.write(" frozen").saved(), "\n\n\nbefore 日 frozen\n");
    drop(fcitx);
    wait_until("its name to be free", || desk.owner("@server=fcitx") == 0);
    assert_eq!(app.write(" dead").saved(), "\n\n\nbefore 日 frozen dead\n");

    let _fcitx = start_fcitx(&app);
    assert_eq!(commit(&app, "672c"), "before 本");
}

#[test]
fn a_burst_of_keys_passes_through_an_input_method_whole_and_in_order() {
    let desk = Desk::with("");
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("XMODIFIERS", "@im=fcitx"));
    let _fcitx = start_fcitx(&app);
    let text = "the quick brown fox 0123456789\n".repeat(20);
    let before = desk.display.atom("BEFORE");
    assert_eq!(app.write(text.trim_end()).saved(), text);
    // The server keeps every atom for good. Those that fcitx5 makes for its answers are its own affair.
    let name = |atom| desk.display.x.get_atom_name(atom).unwrap().reply().unwrap().name;
    let made = (before + 1..desk.display.atom("AFTER")).map(name);
    assert_eq!(made.filter(|name| name.starts_with(b"_XIM")).count(), 0);
}
