//! Each way of searching, against a simpler way that must give the same result.

use super::{at, document};
use crate::base::{Error, Progress};
use crate::document::search::*;
use crate::text::{Block, ByteOffset};
use regex_automata::meta::Regex;
use std::time::{Duration, Instant};

const NO_HURRY: Duration = Duration::from_secs(3600);

fn pattern(source: &str) -> Pattern {
    Pattern::new(
        source.as_bytes(),
        PatternOptions { regex: true, match_case: true, ..Default::default() },
    )
    .unwrap()
}

fn replaced(text: &str, source: &str, replacement: &str, scope: Scope) -> String {
    let mut document = document(text);
    let pattern = pattern(source);
    let template = Template::new(replacement.as_bytes(), &pattern).unwrap();
    let search = Search { pattern, scope, wraps: false };
    document.run(|view, progress| Ok(replace_all(view, &search, &template, progress)?.0)).unwrap();
    document.text().to_string()
}

#[test]
fn matches_are_found_across_runs_windows_and_lines() {
    let mut random = fastrand::Rng::with_seed(1);
    let progress = &Progress::default();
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
            matches_within(
                &document,
                &pattern,
                &Scope::EVERYWHERE,
                [document.text().all()],
                NO_HURRY
            ),
            all,
            "{source}"
        );
        let search = Search { pattern, scope: Scope::EVERYWHERE, wraps: true };
        let find =
            |from, direction| find_around(&document, &search, from, direction, progress).unwrap();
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

fn random_text(random: &mut fastrand::Rng, pieces: usize) -> String {
    let alphabet = ["a", "a", "b", " ", ";", "\n", "\n", "é", "\u{301}"];
    (0..pieces).map(|_| random.choice(alphabet).unwrap()).collect()
}

/// It always has a group 1.
fn random_pattern(random: &mut fastrand::Rng) -> String {
    let atoms = r"a b . \s \S \w \W \n [;\n] [^a] [^\n] (?s:.) (?:a|\n) (?:\s|ab)";
    let assertions = r"^ $ \b \B (?<=a) (?<!\s) (?=\n) (?!b) (?<=\s\s) (?<=^.)";
    let mut part = || {
        let repeat = random.choice(["", "", "", "*", "+", "?", "{2}", "*?"]).unwrap();
        let (choices, repeat) =
            if random.u8(..3) == 0 { (assertions, "") } else { (atoms, repeat) };
        format!("{}{repeat}", random.choice(choices.split(' ').collect::<Vec<_>>()).unwrap())
    };
    let [one, two, three] = [part(), part(), part()];
    match random.u8(..6) {
        0 | 1 => format!("({one})"),
        2 => format!("({one}){two}"),
        3 => format!("{one}({two}){three}"),
        4 => format!("({one})|{two}{three}"),
        _ => format!(r"({one}){two}\1"),
    }
}

fn random_replacement(random: &mut fastrand::Rng) -> &'static str {
    random.choice(["", "X", "a", "aa b", r"\n", "$1$0", r"<\U$1>"]).unwrap()
}

#[test]
fn as_many_steps_as_there_are_matches_equal_replace_all() {
    let mut random = fastrand::Rng::with_seed(2);
    let progress = &Progress::default();
    for _ in 0..400 {
        let source = random_pattern(&mut random);
        let pattern = pattern(&source);
        for _ in 0..10 {
            let text =
                random_text(&mut random, 14).replace('\n', random.choice(["\n", "\r\n"]).unwrap());
            let replacement = random_replacement(&mut random);
            let template = Template::new(replacement.as_bytes(), &pattern).unwrap();
            let direction = random.choice([Direction::Forward, Direction::Backward]).unwrap();
            let block = Scope::Block(Block::at(at(0, 1), 3, 3));
            let scope = if random.u8(..4) == 0 { block } else { Scope::EVERYWHERE };
            let mut stepped = document(&text);
            let mut at_once = document(&text);
            let matches = matches_within(
                &stepped,
                &pattern,
                &scope,
                [ByteOffset(0)..stepped.text().end() + 1],
                NO_HURRY,
            );
            let search = Search { pattern: pattern.clone(), scope, wraps: true };
            let (change, count) = replace_all(at_once.at(), &search, &template, progress).unwrap();
            at_once.edit().apply(change).unwrap();

            // It may start at any match, and wraps to reach the others.
            let from = random.choice(matches).map_or(ByteOffset(0), |found| found.start);
            let mut stepper = Stepper::new(stepped.at(), &search.scope, from, direction);
            for _ in 0..count {
                assert!(stepper.advance(stepped.at(), &search, progress).unwrap().is_some());
                stepper.replace(&mut stepped.edit(), &search, &template, progress).unwrap();
                assert!(stepper.can_resume(stepped.at(), direction));
            }
            assert_eq!(
                stepped.text().to_string(),
                at_once.text().to_string(),
                "/{source}/{replacement}/ on {text:?}, {direction:?} from {from} in {:?}",
                search.scope
            );
        }
    }
}

#[test]
fn a_crlf_file_gets_the_result_of_the_lf_file() {
    let mut random = fastrand::Rng::with_seed(3);
    for round in 0..600 {
        // A few texts fill several windows.
        let pieces = if round % 50 == 0 { 250_000 } else { 30 };
        let text = format!("\n{}", random_text(&mut random, pieces));
        let source = random_pattern(&mut random);
        let replacement = random_replacement(&mut random);
        if pieces > 30 && source.contains("(?s:.)") {
            continue;
        }
        let [lf, crlf] = [text.clone(), text.replace('\n', "\r\n")]
            .map(|text| replaced(&text, &source, replacement, Scope::EVERYWHERE));
        assert!(crlf == lf.replace('\n', "\r\n"), "/{source}/{replacement}/ on {text:.30?}");
    }
}

#[test]
fn the_two_engines_agree() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let text = random_text(&mut random, 30);
        let source = random_pattern(&mut random);
        let scope = match random.bool() {
            true => Scope::Block(Block::at(at(0, 1), 9, 2)),
            false => Scope::EVERYWHERE,
        };
        assert_eq!(
            replaced(&text, &format!("(?<!#)(?:{source})"), "<$0>", scope.clone()),
            replaced(&text, &source, "<$0>", scope),
            "{source} on {text:?}"
        );
    }
}

#[test]
fn look_around_sees_across_windows() {
    let lines = "é price\n5 é\n".repeat(50_000);
    for source in [r"(?<=price\n)5", r"(?<=price\s{1,})5", r"5(?= é\né price|\W+é\n\z)"] {
        assert!(
            replaced(&lines, source, "9", Scope::EVERYWHERE) == lines.replace('5', "9"),
            "{source}"
        );
    }
}

/// Each would take minutes.
fn slow_searches() -> [(String, Pattern); 2] {
    let line = "A".repeat(400_000);
    [(line.clone(), pattern(".*[^A-Z]|[A-Z]")), (line, pattern(r"^.*?(?=.*\d)"))]
}

#[test]
fn a_slow_search_can_be_cancelled() {
    for (text, pattern) in slow_searches() {
        let progress = Progress::default();
        let started = Instant::now();
        let outcome = std::thread::scope(|threads| {
            threads.spawn(|| {
                std::thread::sleep(Duration::from_millis(50));
                progress.cancel();
            });
            count_matches(
                &document(&text),
                &pattern,
                &Scope::EVERYWHERE,
                ByteOffset(0)..ByteOffset(usize::MAX),
                ByteOffset(0),
                &progress,
            )
        });
        assert_eq!(outcome, Err(Error::Cancelled));
        assert!(started.elapsed() < Duration::from_secs(10));
    }
}

#[test]
fn highlighting_gives_up_on_a_slow_search() {
    for (text, pattern) in slow_searches() {
        let document = document(&text);
        let started = Instant::now();
        let all = [document.text().all()];
        let limit = Duration::from_millis(20);
        assert!(
            matches_within(&document, &pattern, &Scope::EVERYWHERE, all, limit).len() < text.len()
        );
        assert!(started.elapsed() < Duration::from_secs(10));
    }
}
