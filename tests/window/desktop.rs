//! Window managers, scales, sizes, depths, and idleness.

use crate::desk::{BACKGROUND, CURSOR, Desk, LEFT, RIGHT};
use crate::display::Display;
use crate::support::{FILE, REMINS, wait_for, wait_until};
use rustix::process::Signal;
use std::collections::HashSet;
use std::time::{Duration, Instant};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xfixes::ConnectionExt as _;
use x11rb::protocol::xproto::{
    AtomEnum, ChangeWindowAttributesAux, ConnectionExt as _, EventMask, PropMode,
};
use x11rb::wrapper::ConnectionExt as _;

#[test]
fn under_a_window_manager_it_has_its_properties_and_shows_the_focus() {
    let desk = Desk::with("\n");
    let _openbox = desk.spawn("openbox", &["--startup", "touch managed"]);
    wait_until("openbox", || desk.files.path("home/managed").exists());
    let app = desk.open();
    let display = &desk.display;
    let cursor_edges = || {
        let pixels = app.pixels(1, 1, 1);
        let width = app.grid().width as usize;
        [pixels[5 * width], pixels[6 * width - 1]].map(|pixel| pixel == CURSOR)
    };
    wait_until("a solid cursor", || cursor_edges() == [true, false]);
    assert!(
        ["_NET_WM_ICON", "WM_NORMAL_HINTS", "WM_HINTS", "WM_NAME"]
            .iter()
            .all(|name| !display.property(app.window, name).is_empty())
    );

    let xterm = desk.spawn("xterm", &["-geometry", "10x2-0-0"]);
    wait_until("a hollow cursor", || cursor_edges() == [true, true]);
    drop(xterm);
    wait_until("the focus to return", || cursor_edges() == [true, false]);
    assert_eq!(app.write("x").await_title("*file.txt").saved(), "x\n");
    app.exit_after("Ctrl+q");
}

#[test]
fn the_pointer_changes_over_the_text_the_gutter_and_the_mark() {
    let desk = Desk::with("some text\n");
    let app = desk.open();
    let x = &desk.display.x;
    x.xfixes_query_version(4, 0).unwrap().reply().unwrap();
    app.drag(LEFT, app.cell(1, 1), app.cell(1, 5));
    let shapes = [app.cell(1, 2), app.cell(1, 8), app.cell(1, -1), (600, 10)].map(|pixel| {
        app.point(pixel).settle();
        x.xfixes_get_cursor_image().unwrap().reply().unwrap().cursor_image
    });
    assert_eq!(shapes.into_iter().collect::<HashSet<_>>().len(), 4);
}

#[test]
fn the_scale_follows_xft_dpi_or_the_setting_and_clicks_land() {
    let desk = Desk::on(Display::start("2000x1500x24", &[]), "abcdef\nghijkl\n");
    for (resources, setting, height) in [
        ("", "", 20),
        ("Xft.dpi:\t96\n", "", 20),
        ("Xft.dpi: 144\n", "", 30),
        ("Xft.dpi: 192\n", "", 40),
        ("Xft.dpi: 192\n", "scale = 1", 20),
    ] {
        let display = &desk.display;
        display
            .x
            .change_property8(
                PropMode::REPLACE,
                display.root,
                AtomEnum::RESOURCE_MANAGER,
                AtomEnum::STRING,
                resources.as_bytes(),
            )
            .unwrap()
            .check()
            .unwrap();
        desk.configure(setting);
        let app = desk.open();
        assert_eq!((app.grid().height, app.size().0), (height, 45 * height), "{resources}");
        assert_eq!(app.drag(RIGHT, app.cell(1, 3), app.cell(2, 6)).copied(), "cde\nijk\n");
    }
}

#[test]
fn the_desktops_scale_theme_and_double_click_are_followed_as_they_change() {
    let desk = Desk::with("one two\n");
    let app = desk.open();
    let display = &desk.display;
    let await_look = |height, paper| {
        wait_until("the new look", || (app.grid().height, app.paper(3, 1)) == (height, paper))
    };
    display
        .x
        .change_property8(
            PropMode::REPLACE,
            display.root,
            AtomEnum::RESOURCE_MANAGER,
            AtomEnum::STRING,
            b"Xft.dpi: 144\n",
        )
        .unwrap();
    await_look(30, BACKGROUND);

    desk.files.write("settings", "Net/ThemeName \"Adwaita\"\nGtk/Tint (1, 2, 3)\nXft/DPI 196608\nNet/DoubleClickTime 600000\n");
    let manager = desk.spawn("xsettingsd", &["-c", "settings"]);
    await_look(40, 0xfcfcfa);
    app.click(LEFT, app.cell(1, 6));
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(app.click(LEFT, app.cell(1, 6)).copied(), "two");

    desk.files.write("settings", "Net/ThemeName \"Adwaita-dark\"\nXft/DPI 98304\n");
    manager.signal(Signal::HUP);
    await_look(20, BACKGROUND);
    app.command("set theme light");
    drop(manager);
    await_look(30, 0xfcfcfa);
}

#[test]
fn the_scaling_factor_counts_once_beside_the_resolution() {
    for dpi in [96, 192] {
        let desk = Desk::with("");
        let x = &desk.display.x;
        let root = desk.display.root;
        let resources = format!("Xft.dpi: {dpi}\n");
        let name = AtomEnum::RESOURCE_MANAGER;
        let kind = AtomEnum::STRING;
        x.change_property8(PropMode::REPLACE, root, name, kind, resources.as_bytes())
            .unwrap()
            .check()
            .unwrap();
        desk.files.write("settings", "Gdk/WindowScalingFactor 2\n");
        let _manager = desk.spawn("xsettingsd", &["-c", "settings"]);
        wait_until("the settings", || desk.owner("_XSETTINGS_S0") != 0);
        assert_eq!(desk.open().grid().height, 40, "{dpi}");
    }
}

#[test]
fn the_time_of_the_last_key_and_the_wish_for_a_clipboard_manager_are_told() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    app.press("Ctrl+c").settle();
    let first = desk.display.property(app.window, "_NET_WM_USER_TIME");
    assert_eq!(first.len(), 4);
    wait_until("a later time", || {
        app.press("Left").settle();
        desk.display.property(app.window, "_NET_WM_USER_TIME") != first
    });
    let targets =
        desk.run("xclip", &["-o", "-selection", "clipboard", "-t", "TARGETS"]).succeeded();
    assert!(targets.to_string().contains("SAVE_TARGETS"));
}

#[test]
fn a_launcher_is_told_that_the_window_has_come() {
    let desk = Desk::with("");
    let (launcher, id) = (desk.display.connect(), "a launcher-12-host-remins-0_TIME345");
    let watch = ChangeWindowAttributesAux::new().event_mask(EventMask::PROPERTY_CHANGE);
    launcher.change_window_attributes(desk.display.root, &watch).unwrap().check().unwrap();
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("DESKTOP_STARTUP_ID", id));
    let mut message = Vec::new();
    let end = wait_for("the message", || {
        if let Some(Event::ClientMessage(part)) = launcher.poll_for_event().unwrap() {
            message.extend(part.data.as_data8());
        }
        message.iter().position(|&byte| byte == 0)
    });
    assert_eq!(message[..end], *format!("remove: ID=\"{id}\"").as_bytes());
    assert_eq!(desk.display.property(app.window, "_NET_STARTUP_ID"), id.as_bytes());
    assert_eq!(app.command("!echo x$DESKTOP_STARTUP_ID").saved(), "x\n");
}

#[test]
fn a_hang_up_that_was_ignored_stays_ignored() {
    let desk = Desk::with("");
    let app =
        desk.launch(desk.command("nohup").args([REMINS, FILE]).stdout(std::process::Stdio::null()));
    app.process.signal(Signal::HUP);
    app.settle();
    assert_eq!(app.write("alive").saved(), "alive\n");
}

#[test]
fn it_works_from_one_pixel_to_4k_and_repaints_when_uncovered() {
    let desk =
        Desk::on(Display::start("3840x2160x24", &[]), format!("{}\n", "x".repeat(500)).repeat(200));
    let app = desk.open();
    let before = app.screenshot();
    app.resize(1, 1);
    app.point((0, 0)).press("Ctrl+f Ctrl+Shift+p Esc Esc Ctrl+Shift+h Esc").settle();
    app.resize(3840, 2160);
    assert_eq!(app.pixels(app.grid().rows, app.grid().columns, 1), app.pixels(2, 2, 1));
    app.resize(900, 700);
    drop(desk.open());
    wait_until("the same picture", || app.screenshot() == before);
}

#[test]
fn depth_16_shows_the_same_picture() {
    let [full, reduced] = ["1280x1024x24", "1280x1024x16"].map(|screen| {
        let desk = Desk::on(Display::start(screen, &[]), "some text\n");
        desk.open().write("more ").screenshot()
    });
    let reduce = |rgb: u32| {
        [(16, 31, 11), (8, 63, 5), (0, 31, 0)]
            .map(|(from, most, to)| (((rgb >> from & 255) * most + 127) / 255) << to)
            .iter()
            .sum::<u32>()
    };
    assert!(full.contains(&BACKGROUND) && full.into_iter().map(reduce).eq(reduced));
}

#[test]
fn once_the_cursor_stops_blinking_nothing_wakes() {
    let desk = Desk::with("\n");
    desk.files.write("home/config/remins/config.toml", "");
    let app = desk.open();
    app.write("x").await_title(&format!("*{FILE}"));
    wait_until("a blink", || !app.pixels(1, 2, 1).contains(&CURSOR));
    let switches = || {
        desk.files
            .shell(&format!("grep -h ctxt_switches /proc/{}/task/*/status", app.process.0.id()))
            .output
    };
    let mut quiet_since = (switches(), Instant::now());
    wait_until("three quiet seconds", || {
        std::thread::sleep(Duration::from_millis(100));
        if switches() != quiet_since.0 {
            quiet_since = (switches(), Instant::now());
        }
        quiet_since.1.elapsed() > Duration::from_secs(3)
    });
    assert!(app.pixels(1, 2, 1).contains(&CURSOR), "it rests visible");
}
