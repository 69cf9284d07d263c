//! The grammars that colour text, and finding the one for a file.

use crate::base::{Result, fail, nearest};
use crate::text::{ByteOffset, LineList};
use std::path::Path;
use std::sync::LazyLock;
use syntect::parsing::{SyntaxReference, SyntaxSet};

pub(in crate::workspace) static GRAMMARS: LazyLock<SyntaxSet> =
    LazyLock::new(two_face::syntax::extra_newlines);

pub const PLAIN_TEXT: &str = "Plain Text";
/// Logs have rules of our own, which are faster than their grammar and know levels.
pub(in crate::workspace) const LOG: &str = "Log";

/// Every language, in the order of the alphabet.
pub fn names() -> Vec<&'static str> {
    let grammars = GRAMMARS
        .syntaxes()
        .iter()
        .filter(|it| !it.hidden && !["log", "Highlight non-printables"].contains(&&*it.name));
    let mut names = Vec::from_iter(grammars.map(|it| it.name.as_str()).chain([LOG]));
    names.sort_by_key(|name| name.to_lowercase());
    names.dedup();
    names
}

/// The language that has this name or extension.
pub(in crate::workspace) fn named(word: &str) -> Result<&'static str> {
    let by_name = names().into_iter().find(|name| name.eq_ignore_ascii_case(word));
    match by_name.or_else(|| Some(&GRAMMARS.find_syntax_by_extension(word)?.name)) {
        Some(name) => Ok(name),
        None => fail!("Unknown language `{word}`. Did you mean `{}`?", nearest(word, names())),
    }
}

/// The usual extension of a language's files.
pub(super) fn extension_of(name: &str) -> &'static str {
    let grammar = GRAMMARS.find_syntax_by_name(name);
    grammar.and_then(|it| it.file_extensions.first()).map_or("", String::as_str)
}

/// False where the name and the first bytes tell that there is none, so that plain text pays nothing.
pub(in crate::workspace) fn may_have_language(path: Option<&Path>, text: &LineList) -> bool {
    let is_plain = |path: &Path| {
        let extension = path.extension().unwrap_or_default();
        ["txt", "text", "csv", "tsv", "dat"].iter().any(|plain| extension == *plain)
            && !path.ends_with("CMakeLists.txt")
    };
    let start = text.bytes(ByteOffset(0)..ByteOffset(2));
    match path {
        Some(path) => !is_plain(path) || *start == *b"#!",
        None => *start == *b"#!" || super::logs::starts_with_time(text),
    }
}

/// The language that a file's name or first line shows.
pub(in crate::workspace) fn detect(path: Option<&Path>, text: &LineList) -> &'static str {
    let path = path.unwrap_or(Path::new(""));
    let start = text.bytes(ByteOffset(0)..ByteOffset(200));
    let by_name = || {
        let mut names = [path.file_name(), path.extension()].into_iter().flatten();
        let grammar = names.find_map(|name| GRAMMARS.find_syntax_by_extension(name.to_str()?));
        grammar.filter(|it: &&SyntaxReference| it.name != PLAIN_TEXT)
    };
    let by_first_line =
        || GRAMMARS.find_syntax_by_first_line(String::from_utf8_lossy(&start).lines().next()?);
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    // An older log is `app.log.1`.
    if name.trim_end_matches(|it: char| it.is_ascii_digit() || it == '.').ends_with(".log") {
        return LOG;
    }
    match by_name().or_else(by_first_line) {
        Some(grammar) => &grammar.name,
        None if super::logs::starts_with_time(text) => LOG,
        None => PLAIN_TEXT,
    }
}
