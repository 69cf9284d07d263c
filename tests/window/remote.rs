//! A display at the far end of a slow link, with no shared memory.

use crate::desk::{App, Desk, LEFT, RIGHT};
use crate::display::Display;
use crate::support::{FILE, REMINS};
use std::io::{Read, Write};
use std::net::TcpListener;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, mpsc};
use std::time::{Duration, Instant};

const DELAY: Duration = Duration::from_millis(50);
const X11_PORT: u16 = 6000;
const COPY_AREA: u8 = 62;

type Tape = Arc<Mutex<Vec<u8>>>;

/// A proxy on the loopback address for one client, which records and delays both directions.
struct Proxy {
    display_name: String,
    sent: Tape,
    received: Tape,
}

fn relay(mut from: impl Read + Send + 'static, mut to: impl Write + Send + 'static, tape: Tape) {
    let (queue, arrivals) = mpsc::channel();
    std::thread::spawn(move || {
        let mut buffer = vec![0; 1 << 16];
        while let Ok(len @ 1..) = from.read(&mut buffer) {
            tape.lock().unwrap().extend(&buffer[..len]);
            queue.send((Instant::now() + DELAY, buffer[..len].to_vec())).ok();
        }
    });
    std::thread::spawn(move || {
        arrivals.iter().try_for_each(|(due, bytes): (Instant, Vec<u8>)| {
            std::thread::sleep(due.saturating_duration_since(Instant::now()));
            to.write_all(&bytes)
        })
    });
}

impl Proxy {
    fn to(display: &Display) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let display_name =
            format!("127.0.0.1:{}", listener.local_addr().unwrap().port() - X11_PORT);
        let server = UnixStream::connect(format!("/tmp/.X11-unix/X{}", display.number)).unwrap();
        let proxy = Self { display_name, sent: Tape::default(), received: Tape::default() };
        let sent = proxy.sent.clone();
        let received = proxy.received.clone();
        std::thread::spawn(move || {
            let (client, _) = listener.accept().unwrap();
            relay(client.try_clone().unwrap(), server.try_clone().unwrap(), sent);
            relay(server, client, received);
        });
        proxy
    }

    /// The requests that a key causes. None of them may have needed a reply.
    fn requests_for(&self, app: &App, keys: &str) -> Vec<u8> {
        app.settle();
        [&self.sent, &self.received].iter().for_each(|tape| tape.lock().unwrap().clear());
        app.press(keys).settle();
        assert!(
            self.received.lock().unwrap().chunks(32).all(|packet| packet[0] > 1),
            "a reply or an error came"
        );
        self.sent.lock().unwrap().clone()
    }
}

fn tallest_copy(mut requests: &[u8]) -> u16 {
    let mut tallest = 0;
    let word = |request: &[u8], at: usize| u16::from_ne_bytes([request[at], request[at + 1]]);
    while !requests.is_empty() {
        let is_within_one_drawable = requests[0] == COPY_AREA && requests[4..8] == requests[8..12];
        tallest = tallest.max(if is_within_one_drawable { word(requests, 26) } else { 0 });
        requests = &requests[4 * usize::from(word(requests, 2))..];
    }
    tallest
}

fn prose() -> String {
    let mut random = fastrand::Rng::with_seed(5);
    (0..300)
        .map(|_| {
            (0..80)
                .map(|_| random.choice("etaoin shrdlu".chars().collect::<Vec<_>>()).unwrap())
                .chain(['\n'])
                .collect::<String>()
        })
        .collect()
}

#[test]
fn a_keystroke_sends_a_few_kilobytes_and_scrolling_copies_on_the_server() {
    let desk = Desk::with(prose());
    let proxy = Proxy::to(&desk.display);
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("DISPLAY", &proxy.display_name));
    app.press("Down Right x");
    for key in ["e", "Shift+q", "Backspace", "Right"] {
        let len = proxy.requests_for(&app, key).len();
        assert!(len < 6000, "{key}: {len} bytes");
    }
    let scroll = proxy.requests_for(&app, "Ctrl+Down");
    assert!(scroll.len() < 12_000 && tallest_copy(&scroll) > 500, "{} bytes", scroll.len());
}

#[test]
fn without_shared_memory_the_picture_is_the_same() {
    let pictures = |options: &[&str]| {
        let desk = Desk::on(Display::start("1280x1024x24", options), prose());
        let app = desk.open();
        let mut pictures = Vec::new();
        for keys in [
            "x",
            "Enter",
            "Ctrl+Down Ctrl+Down",
            "PageDown",
            "Ctrl+Up",
            "Ctrl+f e",
            "Ctrl+Shift+p s",
            "Esc Esc",
            "Alt+z",
            "Ctrl+=",
            "Ctrl+Shift+h Down",
            "Esc",
        ] {
            pictures.push(app.press(keys).screenshot());
        }
        app.resize(701, 503);
        pictures.push(
            app.drag(RIGHT, app.cell(2, 3), app.cell(9, 30)).click(LEFT, (70, 10)).screenshot(),
        );
        pictures
    };
    let shared = pictures(&[]);
    let mirrored = pictures(&["-extension", "MIT-SHM"]);
    assert_eq!(
        shared.iter().zip(&mirrored).position(|(shared, mirrored)| shared != mirrored),
        None
    );
}

/// The proxy takes one connection and refuses the rest, as `ssh -X` does after twenty minutes.
#[test]
fn the_clipboard_works_both_ways_when_no_new_connection_can_be_made() {
    let desk = Desk::with("");
    let proxy = Proxy::to(&desk.display);
    let app = desk.launch(desk.command(REMINS).arg(FILE).env("DISPLAY", &proxy.display_name));
    let peer = crate::peer::Peer::new(&desk.display);
    let text = "a line of text\n".repeat(40_000);
    peer.own("CLIPBOARD");
    app.press("Ctrl+v");
    peer.serve("UTF8_STRING", text.as_bytes(), usize::MAX);
    assert!(app.saved() == text);
    app.press("Ctrl+a Ctrl+c").settle();
    assert!(peer.fetch("CLIPBOARD", "UTF8_STRING") == text.as_bytes());
}
