//! Tables.

use crate::support::{Outcome, Sandbox};

const NOTES: &str = "id,note,n\r\n\"1\",\"up,\n\"\"x\"\"\",7\r\n2,3\" nail,8\r\n";
const PEOPLE: &str = "name,city,age\nAnn,Rome,31\nBob,Oslo,4\nEve,Rome,\n";

/// Runs commands that are divided by ` ; ` on a file of this name.
fn run(name: &str, text: &str, script: &str) -> Outcome {
    let sandbox = Sandbox::new();
    sandbox.write(name, text);
    crate::support::run(&mut sandbox.batch_command(name, &Vec::from_iter(script.split(" ; "))), b"")
}

/// Each case is a `.csv` file, a script, and the text after it. Undo and redo must give both again.
#[track_caller]
fn check(cases: &[(&str, &str, &str)]) {
    for &(before, script, after) in cases {
        let outcome = run(
            "a.csv",
            before,
            &format!("{script} ; show all ; print ; undo 99 ; print ; redo 99 ; print"),
        );
        assert_eq!(
            outcome.output,
            format!("{after}{before}{after}"),
            "{script}: {}",
            outcome.errors
        );
    }
}

#[track_caller]
fn answer(text: &str, script: &str) -> String {
    let outcome = run("a.csv", text, script);
    assert_eq!(outcome.status, Some(0), "{script}: {}", outcome.errors);
    format!("{}{}", outcome.output, outcome.errors).trim_end().replace('\n', " ")
}

#[test]
fn columns_are_deleted_inserted_and_moved_and_other_fields_keep_their_bytes() {
    check(&[
        (NOTES, "mark column 2 ; delete", "id,n\r\n\"1\",7\r\n2,8\r\n"),
        (NOTES, "mark column note n ; delete", "id\r\n\"1\"\r\n2\r\n"),
        (NOTES, "move-column n 1", "n,id,note\r\n7,\"1\",\"up,\n\"\"x\"\"\"\r\n8,2,3\" nail\r\n"),
        (NOTES, "mark column 2 ; cut ; paste", NOTES),
        (NOTES, "mark column 3 ; cut ; paste", NOTES),
        (
            NOTES,
            "mark column 1 ; 1:9 ; move",
            "note,id,n\r\n\"up,\n\"\"x\"\"\",\"1\",7\r\n3\" nail,2,8\r\n",
        ),
        ("a,b\n1,2", "insert-column 3 \"c, d\"", "a,b,\"c, d\"\n1,2,"),
        ("a,b\n1,2", "insert-column 1 new name", "new name,a,b\n,1,2"),
        ("Title\n\na,b\n1,2\n\n3\n", "move-column a 2", "Title\n\nb,a\n2,1\n\n,3\n"),
        ("# x, y\na,b,c\n1\n1,2,3,4\n", "mark column b ; delete", "# x, y\na,c\n1\n1,3,4\n"),
        (
            "a, b, c\n1, \"x, y\", 3\n",
            "move-column 3 1 ; mark column a ; delete",
            "c, b\n3, \"x, y\"\n",
        ),
        ("a,b\n,1\n", "mark column 2 ; delete", "a\n\"\"\n"),
        ("a,b\n1,2\n", "mark column 1 ; copy ; 1:3 ; paste after", "a,b,a\n1,2,1\n"),
        ("a,b,c\n1,2,3\n", "mark column 1 ; shift-right ; shift-right 5", "b,c,a\n2,3,1\n"),
        ("a§b\n1§2\n", "move-column 2 1", "b§a\n2§1\n"),
        (
            "sep=;\na;b\n1,5;\"x;y\"\n",
            "convert-table comma ; move-column 2 1",
            "sep=,\nb,a\n\"x;y\",\"1,5\"\n",
        ),
        ("a,b\n1,2\n", "convert-table tab ; undo ; move-column 2 1", "b,a\n2,1\n"),
    ]);
}

#[test]
fn a_table_keeps_its_dialect_and_its_header_through_edits_and_undo() {
    let tags = "id,tags\n1,a;b\n2,c;d\n3,e;f\n";
    check(&[
        (
            "name;price, EUR\na;1,5\nb;2,5\n",
            "set separator semicolon ; convert-table comma ; undo ; mark column 1 ; delete",
            "price, EUR\n1,5\n2,5\n",
        ),
        (tags, "mark column 1 ; cut ; paste", tags),
        (
            tags,
            "mark column 1 ; delete ; undo ; move-column tags 1",
            "tags,id\na;b,1\nc;d,2\ne;f,3\n",
        ),
        (
            "t\nx\na,b\n3,4\n1,2\n",
            "set header 3 ; delete-lines 1 ; sort-by a",
            "x\na,b\n1,2\n3,4\n",
        ),
        (
            "k,note,\n,\"l\nm\",3\nz,k,4\nb,j,5\n",
            "mark column 2 ; delete ; sort-by k",
            "k,\nb,5\nz,4\n,3\n",
        ),
        (
            "Title\nk,v\nb,1\na,3\n",
            "move-down ; move-down ; move-down ; sort-by k",
            "k,v\na,3\nb,1\nTitle\n",
        ),
    ]);
}

#[test]
fn blanks_and_odd_quotes_move_no_value_to_another_column() {
    check(&[
        (
            "a   b   c\n1   2   3\n44  5   6\n",
            "mark fields 2:2 2:2 ; delete",
            "a   b   c\n1   \"\"   3\n44  5   6\n",
        ),
        ("a   b\n1   2\n44  5\n", "insert-column 2 x", "a   x b\n1   \"\" 2\n44  \"\" 5\n"),
        (
            "a,b,c\n1,w,\"u,v\"\n2, x,\"y,z\"\n3,w,k\n",
            "mark column b ; delete",
            "a,c\n1,\"u,v\"\n2,\"y,z\"\n3,k\n",
        ),
        ("a,b\n\"x\" ,2\n", "convert-table space", "a b\nx 2\n"),
        ("a,b,c\n1,2,3\n", "mark column 3 ; cut ; paste after", "a,b,c\n1,2,3\n"),
    ]);
    run("a.csv", "a,b,c\n1,\"x,\"y\"\n2,3,4\n5,6,7\n", "mark column 3 ; delete")
        .failed(1, "line 2 has a stray quote");
}

#[test]
fn values_that_start_and_end_with_a_line_break_are_filtered_whole() {
    let records = String::from_iter((0..5000).map(|it| format!("{it},\"\nfoo {it}\n\"\n")));
    let shown = run("a.csv", &format!("id,body\n{records}"), "show /foo/ ; show /4321/ ; print");
    assert_eq!(shown.succeeded(), "id,body\n4321,\"\nfoo 4321\n\"\n");
}

#[test]
fn filters_say_how_they_read_numbers_and_keep_to_what_is_shown() {
    assert!(answer("a,b\n1,1.200\n2,3.400\n", "show b > 100").contains("decimal point"));
    check(&[("id,n\n1,a\n2,b\n", "show n = a ; delete-lines 1 $", "id,n\n2,b\n")]);
    let text =
        |before, script| run("a.txt", before, &format!("{script} ; show all ; print")).succeeded();
    assert_eq!(text("E a\n\n  E b\n", r"show /E/ ; set regex on ; c /^\s+// all"), "E a\n\nE b\n");
    assert_eq!(text("E a\nE  b\nok\nE c\n", "show /E/ ; format"), "E a E b\nok\nE c\n");
    assert!(run("a.txt", "ok\nok\n1\n2\nx\n", "hide /ok/ ; stats").errors.contains("line 5"));
}

#[test]
fn values_get_quotes_only_if_they_need_them() {
    check(&[
        (NOTES, "mark fields 4:n 4:n ; fill 8,5", &NOTES.replace(",8", ",\"8,5\"")),
        (NOTES, "mark fields 3:1 3:id ; fill 1", NOTES),
        (
            NOTES,
            "mark column note ; upper",
            "id,note,n\r\n\"1\",\"UP,\n\"\"X\"\"\",7\r\n2,\"3\"\" NAIL\",8\r\n",
        ),
        (NOTES, "mark fields 3:2 4:3 ; cut", "id,note,n\r\n\"1\",,\r\n2,,\r\n"),
        (NOTES, "mark fields 2:2 4:3 ; cut ; paste", NOTES),
        (
            PEOPLE,
            "mark column age ; prefix # ; number 9",
            "name,city,age\nAnn,Rome,9#31\nBob,Oslo,10#4\nEve,Rome,11#\n",
        ),
        (
            PEOPLE,
            "mark fields 2:1 3:1 ; select-mark ; type a ; type ,b ; backspace ; type c",
            "name,city,age\n\"a,c\",Rome,31\n\"a,c\",Oslo,4\nEve,Rome,\n",
        ),
        (PEOPLE, "2:4 ; type ,", "name,city,age\nAnn,,Rome,31\nBob,Oslo,4\nEve,Rome,\n"),
        (
            PEOPLE,
            "mark column city ; !sed s/o/,/",
            "name,city,age\nAnn,\"R,me\",31\nBob,\"Osl,\",4\nEve,\"R,me\",\n",
        ),
        (
            NOTES,
            "mark column 2 3 ; !tr 7u 9U",
            "id,note,n\r\n\"1\",\"Up,\n\"\"x\"\"\",9\r\n2,3\" nail,8\r\n",
        ),
        (
            NOTES,
            "mark column 2 ; c /\"/ in/ marked",
            "id,note,n\r\n\"1\",\"up,\n inx in\",7\r\n2,3 in nail,8\r\n",
        ),
        (
            PEOPLE,
            "mark column 1 2 ; set regex on ; c /^(.)(.*)$/$2,\\L$1/ marked ; mark column 2 ; delete",
            "name,age\n\"nn,a\",31\n\"ob,b\",4\n\"ve,e\",\n",
        ),
        ("a,b\n1\n", "mark column b ; fill x", "a,b\n1,x\n"),
        (
            PEOPLE,
            "mark fields 2:1 3:2 ; copy ; 4:5 ; paste",
            "name,city,age\nAnn,Rome,31\nBob,Oslo,4\nEve,Ann,Rome\n,Bob,Oslo\n",
        ),
        (
            PEOPLE,
            "mark fields 2:3 3:3 ; move 3:10",
            "name,city,age\nAnn,Rome,\nBob,Oslo,31\nEve,Rome,4\n",
        ),
        (
            PEOPLE,
            "mark block 1:1 $:2 ; cut ; 2:2 ; type X",
            "me,city,age\nnX,Rome,31\nb,Oslo,4\ne,Rome,\n",
        ),
        (
            PEOPLE,
            "2 ; next-field ; next-field ; next-field ; type X ; previous-field ; type Y",
            "name,city,age\nAnn,Rome,Y31\nXBob,Oslo,4\nEve,Rome,\n",
        ),
    ]);
    assert_eq!(
        run("a.tsv", "a\tb\n1\t2\n", "mark column b ; fill 8,5 ; print").output,
        "a\tb\n1\t8,5\n"
    );
    run("a.csv", PEOPLE, "mark column 1 ; !head -1").failed(1, "gave 1 line for 3 records");
    run("a.csv", PEOPLE, "mark column town").failed(1, "There is no column `town`");
    run("a.txt", PEOPLE, "mark column 1").failed(1, "not a table");
}

#[test]
fn records_are_sorted_stably_by_several_keys() {
    let column = |values: &str| {
        format!("v;k\n{}", String::from_iter(values.split('|').map(|it| format!("{it};0\n"))))
    };
    for (before, key, after) in [
        ("10|9||-1", "v", "-1|9|10|"),
        ("10|9||-1", "v:desc", "10|9|-1|"),
        ("1.200,50|300|2,5", "v", "2,5|300|1.200,50"),
        ("$1,200.50|$74.69|$9", "1", "$9|$74.69|$1,200.50"),
        ("b|É|a10|A9|e||d", "v", "A9|a10|b|d|É|e|"),
        ("1.5|n/a|1.25", "v:number", "1.25|1.5|n/a"),
        ("1.5|1.25", "\"v\":text", "1.5|1.25"),
    ] {
        check(&[(&column(before), &format!("sort-by {key}"), &column(after))]);
    }
    check(&[
        (
            PEOPLE,
            "sort-by city:desc name:desc",
            "name,city,age\nEve,Rome,\nAnn,Rome,31\nBob,Oslo,4\n",
        ),
        ("T\n\na,n\n\"x\ny\",2\n\nz,1", "sort-by n", "T\n\na,n\nz,1\n\n\"x\ny\",2"),
        ("2,b\n1,a\n", "sort-by 1", "1,a\n2,b\n"),
        (PEOPLE, "unique city", "name,city,age\nAnn,Rome,31\nBob,Oslo,4\n"),
        ("a,b\n1,2\n\"1\",2\n1,3\n", "unique", "a,b\n1,2\n1,3\n"),
    ]);
    crate::commands::check(&[
        ("b\nA\na\nB\n", "sort-lines -f", "A\na\nb\nB\n"),
        ("v10\nv9\nV1\n", "sort-lines -V", "V1\nv9\nv10\n"),
    ]);
    let unique = run("a.txt", "b\na\nb\na", "unique ; print");
    assert_eq!([unique.output, unique.errors.into()], ["b\na\n", "Dropped 2 repeated lines\n"]);
}

#[test]
fn columns_are_counted_and_added_up_exactly() {
    assert_eq!(
        answer(PEOPLE, "stats age"),
        "count=3 empty=1 distinct=2 sum=35 min=4 max=31 mean=17.5"
    );
    assert_eq!(answer(PEOPLE, "2:6 ; stats"), "count=3 empty=0 distinct=2");
    assert_eq!(
        answer("n\n0.1\n0.2\n0.7\n", "stats n"),
        "count=3 empty=0 distinct=3 sum=1.0 min=0.1 max=0.7 mean=0.3333333"
    );
    assert!(
        answer("k,n\na,\"1,200\"\n", "stats n")
            .ends_with("sum=1200 min=1200 max=1200 mean=1200 decimal=point")
    );
    assert!(
        answer("k;n\na;1.200\nb;2.000\n", "mark column n ; sum")
            .starts_with("3200 The numbers were read with a decimal comma")
    );
    assert_eq!(answer("k;n\na;1.200\nb;1,5\n", "mark column n ; sum"), "1201.5");
    assert_eq!(answer("1 200,50\n    3,25\n", "mark block 1:1 2:8 ; sum"), "1203.75");
    assert_eq!(answer("10 200\n20 300\n", "mark block 1:1 2:6 ; sum"), "530");
    assert_eq!(answer(PEOPLE, "tally city ; print"), "Rome\t2 Oslo\t1");
    assert_eq!(
        run("a.txt", "xb\nya\nza\n", "mark block 1:2 3:2 ; tally ; print").output,
        "a\t2\nb\t1\n"
    );
    run("a.csv", PEOPLE, "mark column 1 ; sum")
        .failed(1, "Line 2 has a value that is not a number");
}

#[test]
fn the_settings_override_what_is_detected() {
    assert_eq!(
        answer(NOTES, "table-status"),
        "separator=comma quote=double header=1 fields=3 records=2"
    );
    assert_eq!(
        answer(NOTES, "set header off ; table-status"),
        "separator=comma quote=double header=none fields=3 records=3"
    );
    assert_eq!(
        answer("a,b\nc;d\n1;2\n", "set separator semicolon ; set header 2 ; table-status"),
        "separator=semicolon quote=double header=2 fields=2 records=1"
    );
    assert!(
        run("a.txt", "a|b\n1|2\n", "set table on ; table-status")
            .output
            .starts_with(b"separator=pipe")
    );
    run("a.csv", NOTES, "set table off ; table-status").failed(1, "not a table");
    assert!(
        answer("", "type a;b\\n1;2 ; table-status")
            .starts_with("separator=semicolon quote=double header=1")
    );
    assert!(answer(PEOPLE, "type Title\\n ; table-status").contains("header=2"));
}

#[test]
fn an_unclosed_quote_is_named_and_swallows_nothing() {
    let broken = "a,b\n1,\"open\n2,\"x\"\n3\n4,5\n";
    assert!(
        answer(broken, "table-status")
            .ends_with("records=4 A quote opens in line 2 and is not closed")
    );
    assert!(answer(broken, "check-table ; status").starts_with("line=2 column=3"));
    assert!(
        answer(broken, "check-table ; check-table")
            .ends_with("Line 4 has 1 field where the table has 2 (2 faulty records in all)")
    );
    assert_eq!(answer(PEOPLE, "check-table"), "Every record is sound");
    for script in
        ["mark column 1 ; delete", "sort-by 1", "insert-column 1", "stats 1", "convert-table tab"]
    {
        run("a.csv", broken, script).failed(1, "a quote opens in line 2");
    }
}

fn parsed(text: &[u8]) -> Vec<Vec<String>> {
    let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text);
    reader.into_records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

#[test]
fn the_csv_crate_reads_each_result_as_intended_and_other_fields_keep_their_bytes() {
    let pieces = ["a", "B", "7", ",", "\"", "\n", "\r\n", " ", "é", ";"];
    let quoted = |value: &str| format!("\"{}\"", value.replace('"', "\"\""));
    let needs_quotes = |value: &str| value.contains([',', '"', '\r', '\n']);
    let minimal = |value: &str| if needs_quotes(value) { quoted(value) } else { value.into() };
    for seed in 0..250 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let width = random.usize(3..6);
        let delimiter = random.choice(["\n", "\r\n"]).unwrap();
        let mut field = |_| {
            let value =
                String::from_iter((0..random.usize(..4)).map(|_| random.choice(pieces).unwrap()));
            // A blank before a quote would make a padded dialect as likely as this one.
            let value = value.trim_start_matches(' ');
            if random.bool() { quoted(value) } else { minimal(value) }
        };
        let mut rows = vec![Vec::from_iter((0..width).map(|it| format!("h{it}")))];
        rows.extend((0..6).map(|_| Vec::from_iter((0..width).map(&mut field))));
        let written = |rows: &[Vec<String>]| {
            String::from_iter(rows.iter().map(|row| row.join(",") + delimiter))
        };
        let before = written(&rows);
        let from = random.usize(..width);
        let to = random.usize(..width);
        let values = parsed(before.as_bytes());
        let mut change = |new: &dyn Fn(&str) -> String| {
            for (row, values) in
                rows.iter_mut().zip(&values).skip(1).filter(|(_, it)| new(&it[from]) != it[from])
            {
                row[from] = minimal(&new(&values[from]));
            }
        };
        let script = match seed % 7 {
            0 => (change(&|_| "8,5".into()), "fill 8,5".into()).1,
            1 => (change(&|old| format!("\"{old}")), "prefix \"".into()).1,
            2 => (change(&|old| old.to_uppercase()), "upper".into()).1,
            3 => (change(&|old| old.replace(',', "")), "c /,// marked".into()).1,
            4 => (rows.iter_mut().for_each(|row| drop(row.remove(from))), "delete".into()).1,
            5 => {
                (
                    rows.iter_mut().for_each(|row| row.insert(0, row[from].clone())),
                    "copy ; paste".into(),
                )
                    .1
            }
            _ => {
                for row in &mut rows {
                    let moved = row.remove(from);
                    row.insert(to, moved);
                }
                format!("move-column h{from} {}", to + 1)
            }
        };
        let expected = written(&rows);
        if expected != before {
            let after = run("a.csv", &before, &format!("mark column h{from} ; {script} ; print"))
                .succeeded();
            assert_eq!(
                parsed(&after),
                parsed(expected.as_bytes()),
                "seed {seed}: {script} in {before:?}"
            );
            assert_eq!(after, expected, "seed {seed}: {script} in {before:?}");
        }
    }
}

#[test]
fn a_filter_takes_whole_records_and_spares_the_header() {
    assert_eq!(answer(PEOPLE, "show age > 5 ; print"), "name,city,age Ann,Rome,31");
    assert_eq!(answer(PEOPLE, "show city = Rome ; hide age= ; print"), "name,city,age Ann,Rome,31");
    assert_eq!(answer(PEOPLE, "hide name < b ; show name ~ v ; print"), "name,city,age Eve,Rome,");
    assert_eq!(answer(PEOPLE, "show 3 != 4.0 ; stats name"), "count=2 empty=0 distinct=2");
    assert_eq!(
        run("a.csv", NOTES, "show /x/ ; print").output,
        "id,note,n\r\n\"1\",\"up,\n\"\"x\"\"\",7\r\n"
    );
    check(&[
        (PEOPLE, "show city = Rome ; select-all ; delete", "name,city,age\nBob,Oslo,4\n"),
        ("T\n\na,b\n1,2\n3,4\n", "hide a = 1 ; select-all ; delete", "T\n\na,b\n1,2\n"),
        (
            PEOPLE,
            "show city = Rome ; sort-by name:desc",
            "name,city,age\nEve,Rome,\nBob,Oslo,4\nAnn,Rome,31\n",
        ),
        (
            PEOPLE,
            "show city = Rome ; mark column age ; fill 0",
            "name,city,age\nAnn,Rome,0\nBob,Oslo,4\nEve,Rome,0\n",
        ),
        (
            PEOPLE,
            "show /Oslo/ ; select-all ; copy ; bot ; paste",
            &format!("{PEOPLE}name,city,age\nBob,Oslo,4\n"),
        ),
    ]);
    run("a.csv", PEOPLE, "show /Rome/ ; mark column 1 ; delete")
        .failed(1, "while lines are hidden");
}

#[test]
fn sorting_lines_does_not_mix_a_marked_columns_header_with_its_records() {
    let sandbox = Sandbox::with("n,v\nz,1\na,2\n");
    sandbox.batch(&["set table on", "mark column 2", "sort-lines"]).failed(1, "sort-by");
}
