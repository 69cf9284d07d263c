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
fn utf32_is_written_as_iconv_writes_it() {
    let sandbox = Sandbox::with("é😀\n");
    sandbox.batch(&["set encoding utf-32", "save"]).succeeded();
    sandbox.shell("printf 'é😀\\n' | iconv -f utf-8 -t utf-32 | cmp - file.txt").succeeded();
}

#[test]
fn iso_2022_jp_keeps_its_escapes_and_an_edit_adds_those_that_it_needs() {
    let content = b"a\x1b$@0!0\"\x1b(J\r\n\\1\x1b$B0#\x1b(B\\\r\n";
    assert_eq!(Sandbox::with(content).batch(&["print"]).succeeded(), "a亜唖\r\n¥1娃\\\r\n");
    assert_eq!(saved(content, &["type x"]), [b"x", &content[..]].concat());
    let edits = [
        ("1:4", "type b", "a亜b唖\r\n¥1娃\\\r\n"),
        ("1:2", "delete-char", "a唖\r\n¥1娃\\\r\n"),
        ("1:4", "delete-char", "a亜\r\n¥1娃\\\r\n"),
        ("1", "delete-lines", "¥1娃\\\r\n"),
    ];
    for (place, edit, text) in edits {
        let edited = saved(content, &[place, edit]);
        assert_eq!(
            encoding_rs::ISO_2022_JP.decode_without_bom_handling(&edited),
            (text.into(), false)
        );
    }
    assert_eq!(
        saved(b"a\nb\\\n", &["set encoding iso-2022-jp", "type ¥"]),
        b"\x1b(J\\\x1b(Ba\nb\\\n".as_bstr()
    );
    assert_status(&[&b"a\n".repeat(30_000)[..], content].concat(), &["encoding=ISO-2022-JP"]);
    Sandbox::with(content).batch(&["type é", "save"]).failed(1, "cannot hold `é`");
    assert_eq!(
        saved("日本".as_bytes(), &["set encoding iso-2022-jp"]),
        b"\x1b$BF|K\\\x1b(B".as_bstr()
    );
}

#[test]
fn any_mixture_of_escapes_is_saved_back_unchanged() {
    let parts: [&[u8]; 14] = [
        b" ", b"\x1b$B", b"\x1b$@", b"\x1b(B", b"\x1b(J", b"\x1b(I", b"\x1b", b"0!", b"-r", b"a",
        b"\\", b"\r", b"\n", b"\xff",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for len in (1..150).map(|round| round % 12 + 1).chain([600_000]) {
        let content = Vec::from_iter((0..len).flat_map(|_| random.choice(parts).unwrap()).copied());
        assert!(
            saved(&content, &["reload iso-2022-jp", "type x", "undo"]) == content,
            "{:?}",
            content[..content.len().min(40)].as_bstr()
        );
    }
}

#[test]
fn a_short_asian_line_is_not_taken_for_damaged_utf8() {
    use encoding_rs::{BIG5, EUC_JP, GBK, SHIFT_JIS, WINDOWS_874};
    let lines = [
        (EUC_JP, "設定を保存しました"),
        (EUC_JP, "今日は天気がいい"),
        (SHIFT_JIS, "設定を保存しました"),
        (GBK, "无法打开文件"),
        (BIG5, "無法開啟檔案"),
        (WINDOWS_874, "สวัสดีครับ"),
    ];
    for (encoding, line) in lines {
        let content = encoding.encode(line).0;
        assert_eq!(
            Sandbox::with(&content).batch(&["print"]).succeeded().trim_ascii_end(),
            line.as_bytes()
        );
        assert_status(&line.as_bytes()[..line.len() - 1], &["encoding=UTF-8"]);
    }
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
    let starts: [&[u8]; 5] = [b"", b"\xff\xfe\0\0", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf"];
    let readings = [
        "",
        "reload shift_jis",
        "reload gb18030",
        "reload big5",
        "reload euc-jp",
        "reload utf-16be",
        "reload utf-32le",
        "reload iso-2022-jp",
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
    let utf32 = |to_bytes: fn(u32) -> [u8; 4], mark: &str| {
        [mark, text].concat().chars().map(u32::from).flat_map(to_bytes).collect::<Vec<u8>>()
    };
    let variants = [
        format!("\u{feff}{text}").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        utf16(u16::to_be_bytes, ""),
        utf32(u32::to_le_bytes, "\u{feff}"),
        utf32(u32::to_be_bytes, "\u{feff}"),
        utf32(u32::to_le_bytes, ""),
        utf32(u32::to_be_bytes, ""),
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

/// UTF-16 in which `1` and `2` stand for two different lone surrogates.
fn with_lone_surrogates(text: &str) -> BString {
    let unit = |unit| if matches!(unit, 0x31 | 0x32) { 0xd800 + unit } else { unit };
    format!("\u{feff}{text}").encode_utf16().map(unit).flat_map(u16::to_le_bytes).collect()
}

#[test]
fn characters_that_a_tool_does_not_change_keep_their_bytes() {
    let cases = [
        ("upper", "B2 É\nA1\n"),
        ("format", "b2 é a1\n"),
        ("join", "b2 é a1\n"),
        ("comment", "# b2 é\n# a1\n"),
        ("sort-lines", "a1\nb2 é\n"),
        ("!sort", "a1\nb2 é\n"),
        ("!tr ab AB", "B2 é\nA1\n"),
    ];
    let before = with_lone_surrogates("b2 é\na1\n");
    for (command, after) in cases {
        assert_eq!(
            saved(&before, &["select-all", command]),
            with_lone_surrogates(after),
            "{command}"
        );
    }
    for command in ["upper", "!tr a A"] {
        assert_eq!(
            saved(b"a\x81\xe7\x87\x92\n", &["reload shift_jis", "select-all", command]),
            b"A\x81\xe7\x87\x92\n".as_bstr()
        );
    }
}

/// The status after another program has run `shell` and the file has been reloaded.
fn status_after_reload(content: &[u8], first: &[&str], shell: &str) -> String {
    let then = ["new", &format!("!{shell}"), "discard", "reload", "status"];
    Sandbox::with(content).batch(&[first, &then].concat()).succeeded().to_string()
}

#[test]
fn a_crlf_is_counted_however_its_halves_came_together() {
    let status = status_after_reload(b"a\nb\n", &[], "sed -i 's/$/\\r/' file.txt");
    assert!(status.contains("eol=crlf"), "{status}");
    let status = Sandbox::with("a\rx\nb\r\n").batch(&["1:3", "delete-char", "status"]).succeeded();
    assert!(status.contains_str("eol=crlf"), "{status}");
}

#[test]
fn the_same_bytes_read_the_same() {
    for (lines_before, encoding) in [(150_000, "windows-1252"), (600_000, "UTF-8")] {
        let ascii = |lines| b"a\n".repeat(lines);
        let content = [ascii(lines_before), b"caf\xe9 cr\xe8me\n".into(), ascii(600_000)].concat();
        let fact = format!("encoding={encoding}");
        assert_status(&content, &[&fact]);
        assert!(status_after_reload(&content, &[], "touch file.txt").contains(&fact));
        let piped = Sandbox::with(&content).shell("cat file.txt | $REMINS --batch -c status -");
        assert!(piped.succeeded().contains_str(&fact));
    }
    let converted = ["set encoding macintosh", "save"];
    let status = status_after_reload("café\n".as_bytes(), &converted, "touch file.txt");
    assert!(status.contains("encoding=macintosh"), "{status}");
}

#[test]
fn a_file_that_states_a_wrong_size_is_read_whole() {
    for path in ["/sys/devices/system/cpu/possible", "/proc/version"] {
        // A container may have no /sys.
        let Ok(content) = std::fs::read(path) else { continue };
        for call in
            ["-c print $F", "-c reload -c print $F", "-c \"insert $F\" -c print", "-c print - <$F"]
        {
            let outcome = Sandbox::new().shell(&format!("F={path}; $REMINS --batch {call}"));
            assert_eq!(outcome.succeeded(), content, "{call} with {path}");
        }
    }
}

#[test]
fn a_malformed_byte_is_not_saved_where_it_would_swallow_its_new_neighbour() {
    let cases: [(&[u8], &[&str]); 2] = [
        (b"\xff\xfez\0\n\0a\0b", &["sort-lines", "save"]),
        (b"\x93\xfa\x81,x\n", &["reload shift_jis", "c /,/|/", "save"]),
    ];
    for (content, commands) in cases {
        let sandbox = Sandbox::with(content);
        sandbox.batch(commands).failed(1, "the invalid byte at 1:");
        assert_eq!(sandbox.read(FILE), content.as_bstr());
    }
}

#[test]
fn a_field_that_is_changed_keeps_the_bytes_of_its_other_characters() {
    let commands = ["reload shift_jis", "set table on", "set header 1", "mark column 1", "upper"];
    assert_eq!(saved(b"n,v\na \x87\x9c b,1\n", &commands), b"n,v\nA \x87\x9c B,1\n".as_bstr());
}

#[test]
fn a_crlf_at_the_edge_of_the_sample_does_not_make_a_cr_file() {
    let content = "a".repeat((1 << 20) - 1) + "\r\nb\r\n";
    assert_status(content.as_bytes(), &["eol=crlf", "lines=2"]);
}
