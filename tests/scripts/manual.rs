//! `LOGIC.md` tells the truth about the code.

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
    let (logic, code) = (
        read_to_string(project("LOGIC.md")).unwrap(),
        sources(&project("src")) + &sources(&project("tests")),
    );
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
