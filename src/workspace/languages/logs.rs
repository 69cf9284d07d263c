//! The times and the levels in the lines of a log.

use crate::text::{ByteOffset, LineList};
use crate::workspace::theme::Token;
use bstr::ByteSlice;
use regex_automata::meta::Regex;
use std::ops::Range;
use std::sync::LazyLock;

/// A level counts in capitals, or else after `level=`, a quote or a bracket, or before a colon. So the
/// words of a message are left alone.
fn level(words: &str) -> String {
    format!(r#"\b(?:{words})\b|(?i:(?:level=|\[)(?:{words})\b\]?|"(?:{words})"|\b(?:{words}):)"#)
}

const TIME: &str = concat!(
    r"\b(?:\d{4}[-/]\d\d[-/]\d\d[T ]|\d\d/[A-Z][a-z]{2}/\d{4}:|[A-Z][a-z]{2} [ \d]\d )?",
    r"\d\d:\d\d:\d\d(?:[.,]\d+)?(?:Z| ?[-+]\d\d:?\d\d)?|\b\d{4}-\d\d-\d\d\b|^\[ *\d+\.\d+\]"
);

const TOKENS: [Token; 5] =
    [Token::Type, Token::Error, Token::Warning, Token::String, Token::Comment];

static PATTERNS: LazyLock<Regex> = LazyLock::new(|| {
    let patterns = [
        TIME.into(),
        level("ERROR|ERR|FATAL|CRITICAL|CRIT|SEVERE|PANIC|EMERG|ALERT"),
        level("WARNING|WARN"),
        level("INFO|NOTICE"),
        level("DEBUG|TRACE"),
    ];
    Regex::new_many(&patterns.map(|it| format!("(?-u){it}"))).expect("patterns that are sound")
});

/// In order.
pub(in crate::workspace) fn tokens(line: &[u8]) -> impl Iterator<Item = (Range<usize>, Token)> {
    PATTERNS.find_iter(line).map(|found| (found.range(), TOKENS[found.pattern().as_usize()]))
}

/// Whether there is a time of day near the start of the first line.
pub(super) fn starts_with_time(text: &LineList) -> bool {
    let is_time = |bytes: &[u8]| {
        let fits =
            |(byte, model): (&u8, &u8)| byte == model || (*model == b'0' && byte.is_ascii_digit());
        bytes.iter().zip(b"00:00:00").all(fits)
    };
    let start = text.bytes(ByteOffset(0)..ByteOffset(48));
    start.lines().next().is_some_and(|line| line.windows(8).any(is_time))
}

#[cfg(test)]
#[test]
fn times_and_levels_are_found_and_the_words_of_a_message_are_not() {
    let found = |line: &'static str| {
        Vec::from_iter(tokens(line.as_bytes()).map(|(range, token)| (&line[range], token)))
    };
    assert_eq!(
        found("2026-01-02T03:04:05.678Z WARN no error so far"),
        [("2026-01-02T03:04:05.678Z", Token::Type), ("WARN", Token::Warning)]
    );
    assert_eq!(
        found("Jan  2 03:04:05 host [error] INFORMAL"),
        [("Jan  2 03:04:05", Token::Type), ("[error]", Token::Error)]
    );
}
