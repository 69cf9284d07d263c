//! Imports run one way, between layers and inside them, and no type is spread about.

use crate::manual::{project, sources};
use regex_automata::meta::Regex;
use std::collections::{BTreeMap, BTreeSet};
use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// The first group of every match.
fn captures<'a>(pattern: &str, code: &'a str) -> Vec<&'a str> {
    Regex::new(pattern)
        .unwrap()
        .captures_iter(code)
        .map(|found| &code[found.get_group(1).unwrap().range()])
        .collect()
}

/// The modules in a folder by name, but for tests. The folder's own is called `mod`.
fn modules(folder: &Path) -> BTreeMap<String, PathBuf> {
    let paths = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let named = paths.map(|path| (path.file_stem().unwrap().to_str().unwrap().to_owned(), path));
    named
        .filter(|(name, path)| {
            name != "tests" && (path.is_dir() || path.extension().unwrap() == "rs")
        })
        .collect()
}

/// A file's code without its comments and tests.
fn code_of(file: &Path) -> String {
    let text = read_to_string(file).unwrap();
    let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    code.lines()
        .filter(|line| !line.trim_start().starts_with("//"))
        .flat_map(|line| [line, "\n"])
        .collect()
}

/// Every file below `path`, and how many folders down it is.
fn files(path: &Path, depth: usize) -> Vec<(PathBuf, usize)> {
    match path.is_dir() {
        true => modules(path)
            .into_iter()
            .flat_map(|(name, path)| files(&path, depth + usize::from(name != "mod")))
            .collect(),
        false => vec![(path.into(), depth)],
    }
}

/// Which of a folder's modules each of them uses.
fn imports(folder: &Path) -> BTreeMap<String, BTreeSet<String>> {
    let modules = modules(folder);
    let own_code = code_of(&folder.join("mod.rs"));
    let exports = captures(r"(?m)^pub\S* use (\w+::[^;]*);", &own_code);
    let exports = Vec::from_iter(exports.iter().map(|export| captures(r"(\w+)", export)));
    let home = |name: &str| match exports.iter().find(|words| words.contains(&name)) {
        _ if modules.contains_key(name) => name.to_owned(),
        Some(words) => words[0].to_owned(),
        None => "mod".into(),
    };
    let full_path =
        folder.strip_prefix(project("src")).unwrap().to_str().unwrap().replace('/', "::");
    let used_by = |(module, path): (&String, &PathBuf)| {
        let mut used = BTreeSet::new();
        for (file, depth) in files(path, 1).into_iter().filter(|_| module != "mod") {
            let pattern = format!(
                r"[^:](?:{}|crate::{full_path}::)(\w+|\{{[^}}]*\}})",
                "super::".repeat(depth)
            );
            let code = code_of(&file);
            let names = captures(&pattern, &code)
                .into_iter()
                .flat_map(|list| captures(r"(?:^|[{,])\s*(\w+)", list));
            used.extend(names.filter(|&name| name != "super").map(home));
        }
        if module == "mod" {
            let code = own_code
                .lines()
                .filter(|line| !line.starts_with("pub use"))
                .collect::<Vec<_>>()
                .join("\n");
            used.extend(
                captures(r"[^:\w.](\w+)::", &code)
                    .into_iter()
                    .map(String::from)
                    .filter(|name| modules.contains_key(name)),
            );
        }
        used.remove(module);
        (module.clone(), used)
    };
    modules.iter().map(used_by).collect()
}

#[test]
fn each_layer_uses_only_those_above_it() {
    let logic = read_to_string(project("LOGIC.md")).unwrap();
    let layers = captures(r"(?m)^\| `src/(\w+)/`", &logic);
    assert_eq!(
        layers.len(),
        modules(&project("src")).values().filter(|path| path.is_dir()).count()
    );
    for (index, layer) in layers.iter().enumerate() {
        let code = sources(&project("src").join(layer));
        for lower in &layers[index + 1..] {
            assert!(!code.contains(&format!("crate::{lower}")), "{layer} uses {lower}");
        }
    }
}

#[test]
fn no_modules_of_a_layer_use_each_other_in_a_circle() {
    let roots = files(&project("src"), 0).into_iter().filter(|(file, _)| file.ends_with("mod.rs"));
    let mut circles = Vec::new();
    for (root, _) in roots {
        let mut left = imports(root.parent().unwrap());
        // What uses nothing that is left, or is used by nothing, is in no circle.
        while let Some(free) = left.iter().find_map(|(name, used)| {
            let is_used = left.values().any(|used| used.contains(name));
            (!is_used || !used.iter().any(|it| left.contains_key(it))).then(|| name.clone())
        }) {
            left.remove(&free);
        }
        circles.extend((!left.is_empty()).then(|| format!("{}: {left:?}", root.display())));
    }
    assert!(circles.is_empty(), "{}", circles.join("\n"));
}

#[test]
fn no_type_has_methods_in_more_than_three_files() {
    for (layer, folder) in modules(&project("src")) {
        let mut homes = BTreeMap::<String, BTreeSet<PathBuf>>::new();
        for (file, _) in files(&folder, 0) {
            for name in captures(r"(?m)^impl(?:<[^>]*>)? (\w+)(?:<[^>]*>)? \{", &code_of(&file)) {
                homes.entry(name.into()).or_default().insert(file.clone());
            }
        }
        homes.retain(|_, files| files.len() > 3);
        assert!(homes.is_empty(), "{layer}: {homes:?}");
    }
}
