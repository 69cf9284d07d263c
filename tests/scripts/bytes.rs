//! Encodings, line ends and bytes that are no text.

use crate::support::{FILE, Sandbox};
use bstr::{BString, ByteSlice};

fn saved(content: &[u8], commands: &[&str]) -> BString {
    let sandbox = Sandbox::with(content);
    sandbox.batch(&[commands, &["save"]].concat()).succeeded();
    sandbox.read(FILE)
}

#[track_caller]
fn assert_status(content: &[u8], facts: &[&str]) {
    let status = Sandbox::with(content).batch(&["status"]).succeeded();
    assert!(
        facts.iter().all(|fact| status.lines().any(|line| line == fact.as_bytes())),
        "{status}"
    );
}

#[test]
fn a_byte_order_mark_is_kept_and_takes_no_column() {
    assert_eq!(saved(b"\xef\xbb\xbfa\n", &["type b"]), b"\xef\xbb\xbfba\n".as_bstr());
    assert_eq!(saved(b"\xff\xfea\0\n\0", &["1:2", "type b"]), b"\xff\xfea\0b\0\n\0".as_bstr());
}

#[test]
fn stray_bytes_leave_a_file_in_utf8_and_survive_a_move() {
    let content = b"caf\xc3\xa9 na\xc3\xafve\nbad \xff \xe2\x82\nend\n";
    assert_status(content, &["encoding=UTF-8"]);
    assert_eq!(
        saved(content, &["type é", "2", "cut", "bot", "paste"]),
        b"\xc3\xa9caf\xc3\xa9 na\xc3\xafve\nend\nbad \xff \xe2\x82\n".as_bstr()
    );
}

#[test]
fn a_character_that_the_encoding_lacks_stops_the_save() {
    let sandbox = Sandbox::with(b"caf\xe9\n");
    sandbox.batch(&["end", "type Ж", "save"]).failed(1, "cannot hold `Ж` (U+0416) at 1:5");
    assert_eq!(sandbox.read(FILE), b"caf\xe9\n".as_bstr());
    Sandbox::with("1¥\n").batch(&["set encoding shift_jis", "save"]).failed(1, "cannot hold `¥`");
    assert_eq!(saved(b"caf\xe9\n", &["end", "type Ж", "set encoding utf-8"]), "caféЖ\n");
}

#[test]
fn both_codes_of_one_character_are_kept() {
    let japanese = encoding_rs::SHIFT_JIS.encode("これは日本語の文章です。\n").0;
    let content = [&japanese, &b"\x87\x92 \x81\xe7\n"[..]].concat();
    assert_status(&content, &["encoding=Shift_JIS"]);
    assert_eq!(saved(&content, &["type x"]), [b"x", &content[..]].concat());
}

#[test]
fn reload_corrects_a_guess() {
    assert_eq!(Sandbox::with(b"\xe0\n").batch(&["reload koi8-r", "print"]).succeeded(), "Ю\n");
}

#[test]
fn nuls_and_odd_line_ends_are_kept() {
    assert_eq!(saved(b"a\0b\nend\n", &["/end/", "type X"]), "a\0b\nXend\n");
    assert_eq!(saved(b"a\r\nb\nc\rd\r\n", &["1:2", "type X"]), "aX\r\nb\nc\rd\r\n");
    assert_status(b"a\r\nb\nc\rd\r\n", &["eol=mixed", "lines=3"]);
    assert_status(b"a\rb\r", &["eol=cr", "lines=2"]);
    assert_eq!(saved(b"a\rb\r", &["bot", "type c"]), "a\rb\rc\r");
}

#[test]
fn any_bytes_are_saved_back_unchanged_whatever_they_are_read_as() {
    let mut random = fastrand::Rng::with_seed(7);
    let starts: [&[u8]; 4] = [b"", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];
    let readings = [
        "",
        "reload shift_jis",
        "reload gb18030",
        "reload big5",
        "reload euc-jp",
        "reload utf-16be",
        "reload windows-1253",
    ];
    for (start, reading) in
        starts.into_iter().flat_map(|start| readings.map(|reading| (start, reading)))
    {
        for len in [1, 300, 20_001] {
            let lowest = random.u8(..2);
            let content: Vec<u8> =
                start.iter().copied().chain((0..len).map(|_| random.u8(lowest..))).collect();
            assert!(
                saved(&content, &[reading, "type x", "undo"]) == content,
                "{start:?} {reading} {len}"
            );
        }
    }
}

#[test]
fn a_text_reads_the_same_however_windows_saved_it() {
    let text = "naïve café\r\nsecond line\r\n";
    let utf16 = |to_bytes: fn(u16) -> [u8; 2], mark: &str| {
        [mark, text].concat().encode_utf16().flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
    ];
    for variant in variants {
        assert_eq!(
            Sandbox::with(&variant).batch(&["print"]).succeeded(),
            text,
            "{:?}",
            variant.as_bstr()
        );
    }
}
