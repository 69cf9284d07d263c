//! Searching in windows, against one search of the whole text.

use super::{at, document};
use crate::base::Progress;
use crate::document::{Direction, Pattern, PatternOptions, Scope, Template};
use crate::text::{Block, ByteOffset};
use regex_automata::meta::Regex;

fn pattern(source: &str) -> Pattern {
    Pattern::new(
        source.as_bytes(),
        PatternOptions { regex: true, match_case: true, ..Default::default() },
    )
    .unwrap()
}

fn replaced(text: &str, source: &str, replacement: &str, scope: Scope) -> String {
    let (mut document, pattern) = (document(text), pattern(source));
    let template = Template::new(replacement.as_bytes(), &pattern).unwrap();
    document
        .replace(
            &pattern,
            &template,
            &scope,
            ByteOffset(0)..ByteOffset(usize::MAX),
            &Progress::default(),
        )
        .unwrap();
    document.text().to_string()
}

#[test]
fn matches_are_found_across_runs_windows_and_lines() {
    let (mut random, progress) = (fastrand::Rng::with_seed(1), &Progress::default());
    let text: String =
        (0..700_000).map(|_| random.choice(['a', 'a', 'b', 'c', ' ', '\n']).unwrap()).collect();
    let mut document = document(&text);
    for _ in 0..3000 {
        let start = ByteOffset(random.usize(..text.len()));
        document.history.replace(start..start + 2, "ba".into());
    }
    let text = document.text().to_vec();
    for source in ["abcab", r"c\nb a", "^a+$", r"\bab?c\b", r"b[^c]{9,}b", r"a+\s+b+"] {
        let all: Vec<_> = Regex::new(&format!("(?m){source}"))
            .unwrap()
            .find_iter(&text)
            .map(|found| ByteOffset(found.start())..ByteOffset(found.end()))
            .collect();
        let pattern = pattern(source);
        assert!(all.len() > 50, "{source}");
        assert_eq!(
            document.matches_within(&pattern, &Scope::EVERYWHERE, document.text().all()),
            all,
            "{source}"
        );
        let find = |from, direction| {
            document
                .find_around(&pattern, &Scope::EVERYWHERE, from, direction, true, progress)
                .unwrap()
        };
        assert_eq!(
            find(all[20].end, Direction::Forward),
            Some((all[21].clone(), false)),
            "{source}"
        );
        assert_eq!(
            find(document.text().end(), Direction::Forward),
            Some((all[0].clone(), true)),
            "{source}"
        );
        assert_eq!(
            find(all[0].start, Direction::Backward).map(|(found, wrapped)| (found.end, wrapped)),
            Some((all[all.len() - 1].end, true)),
            "{source}"
        );
    }
}

#[test]
fn line_ends_in_patterns_and_replacements_follow_the_file() {
    assert_eq!(replaced("ab\r\ncd\r\n", "$", ";", Scope::EVERYWHERE), "ab;\r\ncd;\r\n");
    assert_eq!(
        replaced("ab\r\ncd\r\n", r"(b)\n(c)", "$2\n$1$$", Scope::EVERYWHERE),
        "ac\r\nb$d\r\n"
    );
    assert_eq!(replaced("é\n", "x*", "-", Scope::EVERYWHERE), "-é-\n");
}

#[test]
fn a_block_confines_matches_to_its_columns() {
    let block = Scope::Block(Block::at(at(0, 1), 2, 3));
    assert_eq!(replaced("aaaaa\naaaaa\naaaaa\n", "aa", "-", block), "a-aa\na-aa\naaaaa\n");
}
