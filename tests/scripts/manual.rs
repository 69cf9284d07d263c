//! The manual and `LOGIC.md` tell the truth about the code.

use crate::support::Sandbox;
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn sources(folder: &Path) -> String {
    let read = |path: PathBuf| {
        if path.is_dir() { sources(&path) } else { read_to_string(path).unwrap_or_default() }
    };
    folder.read_dir().unwrap().map(|entry| read(entry.unwrap().path())).collect()
}

#[test]
fn the_names_in_logic_exist() {
    let logic = read_to_string(project("LOGIC.md")).unwrap();
    let code = sources(&project("src")) + &sources(&project("tests"));
    let is_defined = |name: &str| {
        let definitions = ["fn ", "struct ", "enum ", "const ", "static "]
            .map(|keyword| format!("{keyword}{name}"));
        let is_whole = |definition: &String| {
            code.split(definition).skip(1).any(|after| after.starts_with(['(', '<', ' ', ':']))
        };
        definitions.iter().any(is_whole) || code.contains(&format!(" {name}: bool"))
    };
    let quoted: Vec<&str> = logic
        .split('`')
        .skip(1)
        .step_by(2)
        .filter(|quote| !quote.contains([' ', '-', '¶']))
        .collect();
    assert!(quoted.len() > 50);
    for name in quoted.into_iter().filter(|name| !["poll", "debug"].contains(name)) {
        assert!(
            if name.contains('/') {
                project(name).exists()
            } else {
                name.split("::").all(is_defined)
            },
            "{name}"
        );
    }
}

/// In a `console` block, a line that starts with `$` is a command, and the others are its output.
#[test]
fn the_examples_in_the_manual_print_what_they_show() {
    let manual = read_to_string(project("README.md")).unwrap() + &sources(&project("docs"));
    let blocks = manual.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let examples: Vec<&str> = blocks.collect();
    assert!(examples.len() >= 8);
    for example in examples {
        let (commands, output): (Vec<_>, Vec<_>) =
            example.split_inclusive('\n').partition(|line| line.starts_with("$ "));
        let script: String = commands.iter().map(|line| &line[2..]).collect();
        let sandbox = Sandbox::new();
        sandbox.copy_samples();
        let outcome = sandbox.shell(&format!("set -e; remins() {{ $REMINS \"$@\"; }}\n{script}"));
        assert_eq!(outcome.succeeded(), output.concat(), "{example}");
    }
}
