//! Recorded editing sessions from the public corpus, which lies beside the project.
#![allow(dead_code)]

use std::ops::Range;
use std::path::{Path, PathBuf};

pub fn shared(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(name)
}

pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(!paths.is_empty(), "{folder:?} is empty");
    paths.sort();
    paths
}

pub struct Trace {
    pub name: String,
    pub start: String,
    pub end: String,
    pub patches: Vec<Patch>,
}

/// What is removed, counted both ways, and what is put in its place.
pub struct Patch {
    pub characters: Range<usize>,
    pub bytes: Range<usize>,
    pub inserted: String,
}

impl Trace {
    pub fn all() -> Vec<Self> {
        files_in(&shared("corpus/traces")).iter().map(|path| Self::read(path)).collect()
    }

    fn read(path: &Path) -> Self {
        let json = std::io::read_to_string(flate2::read::GzDecoder::new(
            std::fs::File::open(path).unwrap(),
        ))
        .unwrap();
        let json: serde_json::Value = serde_json::from_str(&json).unwrap();
        let text = |value: &serde_json::Value| value.as_str().unwrap().to_owned();
        let mut rope = ropey::Rope::from_str(&text(&json["startContent"]));
        let recorded = json["txns"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|change| change["patches"].as_array().unwrap());
        let patches = recorded.map(|patch| {
            let [start, len] = [0, 1].map(|index| patch[index].as_u64().unwrap() as usize);
            let bytes = rope.char_to_byte(start)..rope.char_to_byte(start + len);
            let inserted = text(&patch[2]);
            rope.remove(start..start + len);
            rope.insert(start, &inserted);
            Patch { characters: start..start + len, bytes, inserted }
        });
        let name = path.file_name().unwrap().to_string_lossy().replace(".json.gz", "");
        Self {
            name,
            patches: patches.collect(),
            start: text(&json["startContent"]),
            end: text(&json["endContent"]),
        }
    }
}
