//! Layouts, dead keys and input methods. Keys are named by their place on a US keyboard.

use crate::desk::{App, Desk};
use crate::support::{FILE, REMINS, Running, wait_for, wait_until};
use bstr::ByteSlice;
use rustix::process::Signal;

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

fn start_fcitx(app: &App) -> Running {
    let connections = || app.log().find_iter("the input method is ready").count();
    let before = connections();
    let fcitx =
        app.desk.spawn("fcitx5", &["--disable=all", "--enable=keyboard,xcb,xim,unicode,classicui"]);
    wait_until("the input method", || connections() > before);
    fcitx
}

#[test]
fn an_input_method_commits_at_the_cursor_and_typing_outlives_it() {
    let desk = Desk::with("\n".repeat(10));
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("XMODIFIERS", "@im=fcitx"));
    let last_line = || app.saved().lines().next_back().unwrap().to_str().unwrap().to_owned();
    assert_eq!(app.press("Ctrl+End").write("absent ").saved().lines().count(), 11);

    let fcitx = start_fcitx(&app);
    app.press("Ctrl+Shift+u").write("65e5");
    let (display, cursor) = (&desk.display, app.cell(11, 8));
    let is_at_cursor = |&window: &u32| {
        let (x, y) = display.on_root(window, (0, 0));
        window != app.window && (x - cursor.0).abs() < 30 && (0..40).contains(&(y - cursor.1))
    };
    wait_for("the candidate window", || {
        display.windows(display.root).into_iter().find(is_at_cursor)
    });
    app.write("\n ok ");
    assert_eq!(last_line(), "absent 日 ok ");

    fcitx.signal(Signal::STOP);
    app.write("frozen ");
    assert_eq!(last_line(), "absent 日 ok frozen ");
    drop(fcitx);
    wait_until("its name to be free", || desk.owner("@server=fcitx") == 0);
    app.write("dead ");
    assert_eq!(last_line(), "absent 日 ok frozen dead ");

    let _fcitx = start_fcitx(&app);
    app.press("Ctrl+Shift+u").write("672c\n");
    assert_eq!(last_line(), "absent 日 ok frozen dead 本");
}
