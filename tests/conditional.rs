//! Tests that need what a checkout may lack, and are reported as ignored without it: the public
//! corpus in `../shared`, and the right to make a mount namespace.

mod support;
#[path = "support/traces.rs"]
mod traces;

use libtest_mimic::{Arguments, Trial};
use remins::ByteEditor;
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use support::{FILE, REMINS, Sandbox, run};
use traces::{Trace, files_in, shared};

fn main() {
    let has_corpus = shared("corpus").is_dir();
    let can_mount = Sandbox::new().shell("unshare -rm mount -t tmpfs none home").status == Some(0);
    let trial = |name: &str, is_possible: bool, test: fn()| {
        let run = move || {
            test();
            Ok(())
        };
        Trial::test(name, run).with_ignored_flag(!is_possible)
    };
    let trials = vec![
        trial(
            "every_trace_replays_undoes_and_redoes",
            has_corpus,
            every_trace_replays_undoes_and_redoes,
        ),
        trial("every_edu_script_gives_its_output", has_corpus, every_edu_script_gives_its_output),
        trial("every_encoding_reads_as_iconv_does", has_corpus, every_encoding_reads_as_iconv_does),
        trial(
            "the_separators_of_messy_tables_are_found",
            has_corpus,
            the_separators_of_messy_tables_are_found,
        ),
        trial(
            "every_record_of_csv_spectrum_is_read",
            has_corpus,
            every_record_of_csv_spectrum_is_read,
        ),
        trial("a_full_disk_leaves_the_old_bytes", can_mount, a_full_disk_leaves_the_old_bytes),
        trial(
            "a_bind_mounted_file_is_saved_in_place",
            can_mount,
            a_bind_mounted_file_is_saved_in_place,
        ),
    ];
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn every_trace_replays_undoes_and_redoes() {
    for Trace { name, start, end, patches } in Trace::all() {
        let mut editor = ByteEditor::new(&start);
        for patch in &patches {
            editor
                .delete(patch.bytes.start, patch.bytes.len())
                .insert(patch.bytes.start, &patch.inserted);
        }
        assert!(editor.to_string() == end, "{name}");
        assert!(
            (0..2 * patches.len()).fold(&mut editor, |editor, _| editor.undo()).to_string()
                == start,
            "{name}"
        );
        assert!(
            (0..2 * patches.len()).fold(&mut editor, |editor, _| editor.redo()).to_string() == end,
            "{name}"
        );
    }
}

fn every_edu_script_gives_its_output() {
    let scripts = files_in(&shared("corpus/edu"))
        .into_iter()
        .filter(|path| path.extension().unwrap() == "in");
    let mut cases: Vec<_> = scripts
        .map(|path| {
            [&path, &path.with_extension("out")].map(|path| fs::read_to_string(path).unwrap())
        })
        .collect();
    // The specification ends with an example: its input and its output, each between fences.
    let specification =
        fs::read_to_string(shared("sources/edu.txt")).unwrap().replace("\r\n", "\n");
    let fenced: Vec<&str> = specification.rsplit("```\n").collect();
    cases.push([fenced[3].into(), fenced[1].into()]);
    for [input, output] in cases {
        assert_eq!(
            run(Sandbox::new().command(REMINS).arg("--edu"), input.as_bytes()).succeeded(),
            output
        );
    }
}

fn every_encoding_reads_as_iconv_does() {
    for path in files_in(&shared("corpus/encodings")).iter().flat_map(|folder| files_in(folder)) {
        let content = fs::read(&path).unwrap();
        let encoding = path.parent().and_then(Path::file_name).unwrap();
        let sandbox = Sandbox::with(&content);
        let expected =
            run(sandbox.command("iconv").args(["-t", "UTF-8", "-f"]).arg(encoding), &content)
                .succeeded();
        let read = sandbox.batch(&["print", "type x", "undo", "save"]).succeeded();
        assert_eq!(
            read,
            expected.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&expected),
            "{path:?}"
        );
        assert!(sandbox.read(FILE) == content, "{path:?}");
    }
}

fn a_full_disk_leaves_the_old_bytes() {
    for link in ["true", "ln small/file.txt small/twin"] {
        let sandbox = Sandbox::with("line\n".repeat(8000));
        let script = format!(
            "mkdir small && unshare -rm sh -c 'mount -t tmpfs -o size=64k none small && cp file.txt small && {link} && \
             $REMINS --batch -c select-all -c duplicate -c save small/file.txt; \
             status=$?; cmp file.txt small/file.txt; ls -A small | grep -v twin; exit $status'"
        );
        assert_eq!(sandbox.shell(&script).failed(1, "No space left on device"), "file.txt\n");
    }
}

fn a_bind_mounted_file_is_saved_in_place() {
    let sandbox = Sandbox::with("text\n");
    sandbox.shell("touch bound && unshare -rm sh -c 'mount --bind file.txt bound && $REMINS --batch -c upper -c save bound'").succeeded();
    assert_eq!(sandbox.read(FILE), "TEXT\n");
}

fn the_separators_of_messy_tables_are_found() {
    let folder = shared("corpus/tables");
    let sandbox = Sandbox::new();
    let labels = fs::read_to_string(folder.join("dialects.tsv")).unwrap();
    let is_wrong = |label: &&str| {
        let [name, separator, quote] = Vec::from_iter(label.split('\t'))[..] else {
            panic!("{label}")
        };
        let status = run(&mut sandbox.batch_command(folder.join(name), &["table-status"]), b"");
        !status.output.starts_with(format!("separator={separator}\nquote={quote}\n").as_bytes())
    };
    assert_eq!(Vec::from_iter(labels.lines().skip(1).filter(is_wrong)), [""; 0]);
}

/// Each value is copied into a new file, where it is written as a spreadsheet would be given it.
fn every_record_of_csv_spectrum_is_read() {
    let files = files_in(&shared("corpus/csv-spectrum"));
    for file in files.iter().filter(|file| file.extension().is_some_and(|it| it == "csv")) {
        let json = fs::read(file.with_extension("json")).unwrap();
        let expected: Vec<BTreeMap<String, String>> = serde_json::from_slice(&json).unwrap();
        let mark = format!("mark column 1 {}", expected[0].len());
        let output = run(
            &mut Sandbox::new().batch_command(file, &[&mark, "copy", "new", "paste", "print"]),
            b"",
        )
        .succeeded();
        let mut reader = csv::ReaderBuilder::new().delimiter(b'\t').from_reader(&output[..]);
        let found: Vec<BTreeMap<String, String>> =
            reader.deserialize().map(Result::unwrap).collect();
        assert_eq!(found, expected, "{}", file.display());
    }
}
