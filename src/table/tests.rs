use super::collation::{Collation, push_number_key};
use super::{Choices, Dialect, Notation, Reader, Records, Separator, Table, Tracker};
use crate::base::Progress;
use crate::text::{ByteOffset, LineList, LineNo};
use std::path::Path;

fn detected(name: &str, text: &str) -> Table {
    let mut tracker = Tracker::default();
    tracker.configure(&text.into(), Some(Path::new(name)), Choices::default(), false);
    tracker.table().unwrap()
}

/// The separator, the header's line, and what else is not as usual.
fn summary(table: Table) -> String {
    let Dialect { separator, quote, has_backslashes, is_padded } = table.dialect;
    let header = if table.has_header() { table.first.to_string() } else { "none".into() };
    let unusual =
        [(quote == b'\'', " single"), (has_backslashes, " backslash"), (is_padded, " padded")];
    format!(
        "{separator} {header}{}",
        unusual.map(|(is_so, word)| if is_so { word } else { "" }).concat()
    )
}

#[test]
fn the_dialect_and_the_header_are_found() {
    let cases = [
        ("a,b\n1,2\n", "comma 1"),
        ("name,city\nAnn,Rome\nBob,Oslo", "comma 1"),
        ("1,2\n3,4\n", "comma none"),
        ("Ann,2024-01-05,7\nBob,2024-02-11,9\n", "comma none"),
        ("Ann,Rome\nBob,Rome\nEve,Rome\n", "comma none"),
        ("country,2020,2021\nPeru,5.1,5.3\nChad,1.2,1.4\n", "comma 1"),
        (",x,y\n0,1.5,a\n1,2.5,b\n", "comma 1"),
        ("Name;Preis\nTee;1,50\nKaffee;2,20\n", "semicolon 1"),
        ("1,5;2,5\n3,5;4,5\n", "semicolon none"),
        ("name\tnote\nAnn\ta, b\nBob\tc, d\n", "tab 1"),
        ("name|age\nLee, Ann|31\nKay, Bob|45\n", "pipe 1"),
        ("id,tags\n1,a|b|c|d\n2,e|f|g|h\n", "comma 1"),
        ("root:x:0:0:root:/root\nbin:x:2:2:bin:/bin\n", ": none"),
        ("a§b\n1§2\n", "§ 1"),
        ("x y z\n1 2 3\n4 5 6\n", "space 1"),
        ("Full Name\nAnn Lee\nBob Kay\n", "comma 1"),
        ("time\n12:30\n13:45\n", "comma 1"),
        ("sep=;\na,b;c\n1,2;3\n", "semicolon 2"),
        ("Sales report\n\nid,sum\n1,20\n2,30\n", "comma 3"),
        ("Sales, March 2024\nid;item;sum\n1;tea;20\n", "semicolon 2"),
        ("Sales, March\nid,item,sum\n1,tea,20\n2,jam,5\n", "comma 2"),
        ("Report,,\n,,\nid,item,sum\n1,tea,20\n", "comma 3"),
        ("# made by a tool, version 2\n# units: kg\nid,mass\n1,20\n", "comma 3"),
        ("#id,mass\n1,20\n2,30\n", "comma 1"),
        ("a,b\n1,2,3\n4,5,6\n", "comma 1"),
        ("a,b,c\n1,2\n\n3,4,5,6\n7,8,9\n", "comma 1"),
        ("a, b\n1, \"x, y\"\n2, z\n", "comma 1 padded"),
        ("id,item\n1,3\" nail\n2,5\" nail\n", "comma 1"),
        ("id,text\n1,'a, b'\n2,'c, d'\n", "comma 1 single"),
        ("id,text\n1,'tis\n2,Ann's\n", "comma 1"),
        ("id,text\n1,\"say \\\"a, b\\\" now\"\n2,x\n", "comma 1 backslash"),
        ("id,path\n1,\"C:\\\"\n2,\"D:\\\"\n", "comma 1"),
        ("id;text\n1;\"a,b\nc,d\ne,f\"\n", "semicolon 1"),
        ("", "comma none"),
    ];
    let wrong = cases.map(|(text, expected)| (text, summary(detected("a.csv", text)), expected));
    let wrong = Vec::from_iter(wrong.iter().filter(|(_, found, expected)| found != expected));
    assert!(wrong.is_empty(), "{wrong:#?}");
    assert_eq!(summary(detected("a.TSV", "name\nLee, Ann\nKay, Bob\n")), "tab 1");
}

#[test]
fn a_record_that_is_found_from_nearby_text_is_the_one_that_reading_from_the_top_gives() {
    let pieces =
        ["a", ",", ",", "\n", "\n", "\"", "\"", ",\"", "\",", "\"\"", "\"\n", " ", "\\", "\r\n"];
    for seed in 0..3000 {
        let mut random = fastrand::Rng::with_seed(seed);
        let filler = "x".repeat(random.usize(..900));
        let mut piece =
            |_| if random.u8(..15) == 0 { &filler } else { random.choice(pieces).unwrap() };
        let text: String = (0..60).map(&mut piece).collect();
        let has_backslashes = seed % 2 == 0;
        let is_padded = seed % 3 == 0;
        let dialect = Dialect { has_backslashes, is_padded, ..Dialect::plain(Separator::COMMA) };
        let list = LineList::from(&text[..]);
        let table = Table { dialect, first: LineNo(0), body: LineNo(0), fields: 1 };
        let reader = Reader::new(&list, table, None);
        let mut records = Records::of(text.as_bytes(), dialect);
        let places =
            Vec::from_iter((0..text.len()).filter(|_| random.u8(..30) == 0).map(ByteOffset));
        let long_records = reader.long_records_at(&places, &Progress::default()).unwrap();
        while let Some(record) = records.advance() {
            if record.lines.end - record.lines.start > 1 {
                let has_place = places.iter().any(|place| record.whole().contains(place));
                assert_eq!(long_records.contains(&record.lines), has_place, "seed {seed}");
            }
            for line in (record.lines.start.0..record.lines.end.0).map(LineNo) {
                let found = reader.with_record(line, |it| (it.whole(), it.len(), it.flaw));
                let expected =
                    (!record.is_blank()).then(|| (record.whole(), record.len(), record.flaw));
                assert_eq!(found, expected, "seed {seed}, line {line} of {text:?}");
            }
        }
    }
}

#[test]
fn chunks_never_divide_a_record() {
    let text = LineList::from(&"1,\"a\n\n,\n\",\"\n\"\n".repeat(600_000)[..]);
    let table = Table {
        dialect: Dialect::plain(Separator::COMMA),
        first: LineNo(0),
        body: LineNo(0),
        fields: 3,
    };
    let reader = Reader::new(&text, table, None);
    let counts = reader.map(reader.all(), &Progress::default(), |chunk| {
        Ok(std::iter::from_fn(|| chunk.next().unwrap().map(|record| assert_eq!(record.len(), 3)))
            .count())
    });
    let counts = counts.unwrap();
    assert!(counts.len() > 2);
    assert_eq!(counts.into_iter().sum::<usize>(), 600_000);
}

#[test]
fn numbers_are_read_as_people_write_them() {
    let cases = [
        ("1,200.50", "1200.50 -"),
        ("1.200,50", "- 1200.50"),
        ("1 200,50", "- 1200.50"),
        ("1\u{a0}200\u{a0}€", "1200 1200"),
        ("1'200.5", "1200.5 -"),
        ("12,34,567", "1234567 -"),
        ("1,200", "1200 1.200"),
        ("0,200", "- 0.200"),
        ("$74.69", "74.69 -"),
        ("-$5", "-5 -5"),
        ("$ -5", "-5 -5"),
        ("(12)", "-12 -12"),
        ("−7", "-7 -7"),
        (" 12% ", "12 12"),
        (".5", "0.5 -"),
        ("1.5e3", "1500 -"),
        ("007", "7 7"),
        (
            "12345678901234567890123456789",
            "12345678901234567890123456789 12345678901234567890123456789",
        ),
        ("1,20,0", "- -"),
        ("2024-01-05", "- -"),
        ("1.2.2020", "- -"),
        ("555 1234", "- -"),
        ("- 5", "- -"),
        ("$", "- -"),
        ("7 kg", "- -"),
    ];
    for (text, expected) in cases {
        let read = Notation::BOTH
            .map(|it| it.read(text.as_bytes()).map_or("-".into(), |it| it.to_string()));
        assert_eq!(read.join(" "), expected, "{text}");
    }
}

#[test]
fn keys_are_in_the_order_of_their_values() {
    let numbers = [
        "-1e30", "-12", "-1.25", "-1.2", "-0.001", "0", "0.001", "1", "1.01", "1.1", "9", "10",
        "101", "1e300",
    ];
    let keys = numbers.map(|text| {
        let mut key = Vec::new();
        let number = Notation::Point.read(text.as_bytes()).unwrap();
        push_number_key(number, &mut key);
        (key, number)
    });
    assert!(keys.is_sorted_by(|one, next| one.0 < next.0 && one.1 < next.1));
    let words = ["a", "A2", "a10", "Ärger", "b", "École", "Ed", "Øre", "Straße", "strasser", "z"];
    assert!(
        words.map(|it| Collation::NATURAL.key(it.as_bytes())).is_sorted_by(|one, next| one < next)
    );
    assert_eq!(Collation::NATURAL.key("É07".as_bytes()), Collation::NATURAL.key(b"e7"));
}
