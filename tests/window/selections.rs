//! CLIPBOARD, PRIMARY and drag and drop, against other programs.

use crate::desk::{Desk, LEFT, MIDDLE, RIGHT};
use crate::peer::Peer;
use crate::support::{FILE, REMINS, wait_for, wait_until};
use bstr::ByteSlice;
use x11rb::protocol::Event;

#[test]
fn the_clipboard_and_primary_are_separate_here_and_in_xterm() {
    let desk = Desk::with("one two\n");
    let app = desk.open();
    app.drag(LEFT, app.cell(1, 1), app.cell(1, 4)).press("Ctrl+c").drag(
        LEFT,
        app.cell(1, 5),
        app.cell(1, 8),
    );
    assert_eq!(app.click(MIDDLE, app.cell(2, 1)).press("Ctrl+v").saved(), "one two\ntwoone\n");

    let display = &desk.display;
    let _xterm = desk.spawn(
        "xterm",
        &["-geometry", "30x5+920+0", "-e", "sh", "-c", "stty raw; touch ready; head -c 3 > pasted"],
    );
    wait_until("xterm", || desk.files.path("ready").exists());
    let is_xterm = |&window: &u32| display.property(window, "WM_CLASS").starts_with(b"xterm");
    display.move_to(
        wait_for("its window", || display.windows(display.root).into_iter().find(is_xterm)),
        (30, 30),
    );
    [true, false].into_iter().for_each(|is_down| display.button(MIDDLE, is_down));
    wait_until("xterm to paste", || desk.files.read("pasted") == "two");
}

#[test]
fn text_from_xclip_goes_one_line_to_a_row_and_later_keys_land_after_it() {
    let desk = Desk::with("a\nb\nc\n");
    let app = desk.open();
    let _xclip = desk.copy("clipboard", "1\r\n2\r\n3\r\n");
    assert_eq!(
        app.drag(RIGHT, app.cell(1, 2), app.cell(3, 2)).press("Ctrl+v").saved(),
        "a1\nb2\nc3\n"
    );
    assert!(app.log().contains_str("arboard read 9 bytes"));
    let _xclip = desk.copy("clipboard", b"bad \xff");
    assert_eq!(app.press("Ctrl+Home Ctrl+v x y").saved(), b"bad \xffxya1\nb2\nc3\n".as_bstr());
}

#[test]
fn any_size_goes_both_ways() {
    let desk = Desk::with("\n");
    let app = desk.open();
    let peer = Peer::new(&desk.display);
    for len in [200, 300_000, 20_000_000, 100_000_000] {
        let text = (0..len / 100)
            .flat_map(|line| format!("{line:<99}\n").into_bytes())
            .collect::<Vec<u8>>();
        peer.own("CLIPBOARD");
        app.press("Ctrl+a Ctrl+v");
        // A short text is asked for twice: to see how it will come, and by arboard.
        (0..if len == 200 { 2 } else { 1 })
            .for_each(|_| peer.serve("UTF8_STRING", &text, usize::MAX));
        assert!(app.saved() == text, "{len} bytes in");
        app.press("Ctrl+a Ctrl+c").settle();
        assert!(peer.fetch("CLIPBOARD", "UTF8_STRING") == text, "{len} bytes out");
        assert!(
            len > 20_000_000 || peer.fetch("PRIMARY", "UTF8_STRING") == text,
            "{len} bytes out of the mark"
        );
    }
}

#[test]
fn an_owner_that_is_silent_or_dies_gives_a_message_and_no_half_paste() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    let peer = Peer::new(&desk.display);
    peer.own("CLIPBOARD");
    app.press("Ctrl+v");
    peer.await_request();
    app.await_error().press("Ctrl+v");
    peer.serve("UTF8_STRING", &[b'x'; 1_000_000], 2);
    drop(peer);
    assert_eq!(app.await_error().write("b").saved(), "ba\n");
}

#[test]
fn older_targets_are_served_and_read() {
    let desk = Desk::with("é日\n");
    let app = desk.open();
    let peer = Peer::new(&desk.display);
    app.copied();
    assert_eq!(peer.fetch("CLIPBOARD", "STRING"), b"\xe9?\n");
    assert_eq!(peer.fetch("CLIPBOARD", "text/plain;charset=utf-8"), "é日\n".as_bytes());
    peer.own("CLIPBOARD");
    app.press("Ctrl+v");
    peer.serve("STRING", b"\xfc", 1);
    assert_eq!(app.saved(), "üé日\n");
}

#[test]
fn a_clip_keeps_its_shape_and_bytes_within_and_between_editors() {
    let desk = Desk::with(b"\xc3\xa9\xc3\xa9\xff.\n..\0.\n");
    let first = desk.open();
    first.drag(RIGHT, first.cell(1, 3), first.cell(2, 4)).press("Ctrl+c Ctrl+End Ctrl+v");
    assert!(
        first.saved().ends_with(b"\n\xff\n\0\n") && !first.log().contains_str("SelectionRequest")
    );
    desk.files.write("other", "ab\ncd\n");
    desk.launch(desk.command(REMINS).arg("other")).press("Right Ctrl+v").saved();
    assert_eq!(desk.files.read("other"), b"a\xffb\nc\0d\n".as_bstr());
}

#[test]
fn the_clip_is_handed_to_a_clipboard_manager_at_exit() {
    let desk = Desk::with("kept\n");
    let mut app = desk.open();
    let manager = Peer::new(&desk.display);
    manager.own("CLIPBOARD_MANAGER");
    app.press("Ctrl+c Ctrl+q");
    let request = manager.await_request();
    assert_eq!(request.target, desk.display.atom("SAVE_TARGETS"));
    assert_eq!(manager.fetch("CLIPBOARD", "UTF8_STRING"), b"kept\n");
    manager.notify(request);
    assert_eq!(app.process.exit_status(), Some(0));
}

#[test]
fn several_targets_are_served_at_once_and_the_timestamp_is_the_keys() {
    for text in ["é\n".to_owned(), "é".repeat(300_000) + "\n"] {
        let desk = Desk::with(&text);
        let app = desk.open();
        let peer = Peer::new(&desk.display);
        app.press("Ctrl+c");
        wait_until("the copy", || desk.owner("CLIPBOARD") == app.window);
        let answers =
            peer.fetch_each("CLIPBOARD", &["UTF8_STRING", "PIXMAP", "STRING", "TIMESTAMP"]);
        let latin1 = Vec::from_iter(text.chars().map(|it| it as u8));
        assert!(answers[..3] == [Some(text.into_bytes()), None, Some(latin1)]);
        assert!(answers[3].as_ref().is_some_and(|time| time.len() == 4 && *time != [0; 4]));
    }
}

#[test]
fn a_copy_that_has_waited_does_not_take_the_clipboard_from_a_later_one() {
    let desk = Desk::with("a\n");
    let app = desk.open();
    let peer = Peer::new(&desk.display);
    app.command("!while [ ! -e go ]; do sleep 0.05; done; cat").press("Alt+r Ctrl+c").settle();
    // The server's clock counts milliseconds, and must have moved on.
    std::thread::sleep(std::time::Duration::from_millis(5));
    peer.own("CLIPBOARD");
    desk.files.write("go", "");
    wait_until("the copy's turn", || app.log().contains_str("a later claim"));
    app.press("Ctrl+v");
    peer.serve("UTF8_STRING", b"theirs", 1);
    assert!(app.saved().contains_str("theirs"));
}

#[test]
fn dropped_files_open() {
    let desk = Desk::with("");
    desk.files.write("two words", "dropped\n");
    let app = desk.open();
    let source = Peer::new(&desk.display);
    let display = &desk.display;
    let is_accepted_in = |kind: Event, name: &str| match kind {
        Event::ClientMessage(message) if message.type_ == display.atom(name) => {
            Some(message.data.as_data32()[1] & 1 == 1)
        }
        _ => None,
    };
    source.own("XdndSelection");
    app.tell("XdndEnter", [source.window, 5 << 24, display.atom("text/uri-list"), 0, 0]);
    app.tell("XdndPosition", [source.window, 0, 0, 0, display.atom("XdndActionCopy")]);
    assert!(source.await_event(|event| is_accepted_in(event, "XdndStatus")));
    app.tell("XdndDrop", [source.window, 0, 0, 0, 0]);
    source.serve(
        "text/uri-list",
        format!("file://{}\r\n", desk.files.path("two%20words").display()).as_bytes(),
        1,
    );
    assert!(source.await_event(|event| is_accepted_in(event, "XdndFinished")));
    assert_eq!(app.await_title("two words").copied(), "dropped\n");
    app.press("F8").await_title(FILE);

    app.tell("XdndDrop", [source.window, 0, 0, 0, 0]);
    source.serve(
        "text/uri-list",
        format!("file://elsewhere{}", desk.files.path("two%20words").display()).as_bytes(),
        1,
    );
    app.await_error().await_title(FILE);
}
