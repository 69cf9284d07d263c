//! Compiling a pattern for `regex-automata`, which serves plain text and most regular expressions.

use super::haystack::{Rewritings, stand_in};
use super::options::{PatternOptions, Reach};
use crate::base::{Error, Result};
use regex_automata::meta::Regex;
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};
use std::ops::RangeInclusive;

/// A pattern whose matches can be longer than this has its reach counted in lines.
const LONGEST_BYTE_REACH: usize = 64 << 10;

pub(super) type SyntaxError = Box<regex_syntax::Error>;

pub(super) fn parse(
    syntax: &str,
    options: PatternOptions,
) -> std::result::Result<Hir, SyntaxError> {
    let mut parser = regex_syntax::ParserBuilder::new();
    parser.utf8(false).multi_line(true).crlf(true).case_insensitive(!options.match_case);
    Ok(parser.build().parse(syntax)?)
}

pub(super) fn compile(
    hir: Hir,
    options: PatternOptions,
    names_return: bool,
) -> Result<(Regex, Reach, Rewritings)> {
    let mut hir = either_delimiter(hir);
    if options.whole_word {
        hir = Hir::concat(vec![
            Hir::look(Look::WordStartHalfUnicode),
            hir,
            Hir::look(Look::WordEndHalfUnicode),
        ]);
    }
    if options.at_line_start {
        hir = Hir::concat(vec![Hir::look(Look::StartLF), hir]);
    }
    let takes_delimiter = can_take(&hir, &('\n'..='\n')) || can_take(&hir, &('\r'..='\r'));
    let reading = Rewritings {
        // For plain text, `either_delimiter` has done all that is needed, and costs no copy.
        folds_crlf: takes_delimiter && !names_return && (options.regex || options.whole_word),
        replaces_bad_bytes: options.regex
            && hir.properties().is_utf8()
            && can_take(&hir, &(stand_in(0x80)..=stand_in(0xff))),
    };
    let reach = match hir.properties().maximum_len() {
        // Each byte that is matched may be a folded CRLF.
        Some(len) if len <= LONGEST_BYTE_REACH => Reach::Bytes(2 * len),
        _ => most_newlines(&hir)
            .map(Reach::Newlines)
            .or_else(|| stops(&hir))
            .unwrap_or(Reach::Unbounded),
    };
    let regex = Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir);
    Ok((regex.map_err(|_| "Bad pattern: it is too large")?, reach, reading))
}

pub(super) fn explain(error: SyntaxError) -> Error {
    let (reason, span) = match &*error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return Error::Failed(format!("Bad pattern: {error}")),
    };
    Error::Failed(format!("Bad pattern: {reason}, at character {}", span.start.column))
}

/// Makes each literal `\n` match CRLF too, and `[^\n]` stop before one, where CRLFs are not folded.
fn either_delimiter(hir: Hir) -> Hir {
    let each = |parts: Vec<Hir>| parts.into_iter().map(either_delimiter).collect();
    match hir.into_kind() {
        HirKind::Literal(literal) => {
            let optional_return = || {
                Hir::repetition(Repetition {
                    min: 0,
                    max: Some(1),
                    greedy: true,
                    sub: Box::new(Hir::literal(*b"\r")),
                })
            };
            let parts = literal.0.split_inclusive(|&byte| byte == b'\n').map(|line| {
                match line.strip_suffix(b"\n") {
                    Some(text) => Hir::concat(vec![
                        Hir::literal(text),
                        optional_return(),
                        Hir::literal(*b"\n"),
                    ]),
                    None => Hir::literal(line),
                }
            });
            Hir::concat(parts.collect())
        }
        HirKind::Repetition(repetition) => Hir::repetition(Repetition {
            sub: Box::new(either_delimiter(*repetition.sub)),
            ..repetition
        }),
        HirKind::Capture(capture) => {
            Hir::capture(Capture { sub: Box::new(either_delimiter(*capture.sub)), ..capture })
        }
        HirKind::Concat(parts) => Hir::concat(each(parts)),
        HirKind::Alternation(parts) => Hir::alternation(each(parts)),
        HirKind::Empty => Hir::empty(),
        HirKind::Class(Class::Unicode(mut class)) => {
            let has = |wanted: char| {
                class.iter().any(|range| (range.start()..=range.end()).contains(&wanted))
            };
            if has(char::MAX) && !has('\n') {
                class.difference(&ClassUnicode::new([ClassUnicodeRange::new('\r', '\r')]));
            }
            Hir::class(Class::Unicode(class))
        }
        HirKind::Class(class) => Hir::class(class),
        HirKind::Look(look) => Hir::look(look),
    }
}

/// How many line ends a match can hold. `None` means any number.
pub(super) fn most_newlines(hir: &Hir) -> Option<usize> {
    most_of(hir, 1 << b'\n')
}

/// The printing characters that no endless repetition can take.
fn stops(hir: &Hir) -> Option<Reach> {
    let set = (b' '..=b'~').map(|byte| 1 << byte).filter(|&one| most_of(hir, one).is_some()).sum();
    let count = most_of(hir, set).filter(|&count| set != 0 && count < LONGEST_BYTE_REACH)?;
    Some(Reach::Stops { set, count })
}

/// How many bytes of an ASCII `set` a match can hold.
fn most_of(hir: &Hir, set: u128) -> Option<usize> {
    let has = |code: u32| code < 128 && set >> code & 1 == 1;
    let meets = |first: u32, last: u32| (first..=last.min(127)).any(has);
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => {
            Some(literal.0.iter().filter(|&&byte| has(byte.into())).count())
        }
        HirKind::Class(Class::Unicode(class)) => {
            let mut ascii = class.iter().take_while(|range| range.start().is_ascii());
            Some(ascii.any(|range| meets(range.start().into(), range.end().into())).into())
        }
        HirKind::Class(Class::Bytes(class)) => {
            Some(class.iter().any(|range| meets(range.start().into(), range.end().into())).into())
        }
        HirKind::Capture(capture) => most_of(&capture.sub, set),
        HirKind::Repetition(repetition) => match most_of(&repetition.sub, set)? {
            0 => Some(0),
            each => each.checked_mul(repetition.max? as usize),
        },
        HirKind::Concat(parts) | HirKind::Alternation(parts) => {
            parts.iter().try_fold(0usize, |total, part| total.checked_add(most_of(part, set)?))
        }
    }
}

/// Whether a match can hold one of the `wanted` characters.
fn can_take(hir: &Hir, wanted: &RangeInclusive<char>) -> bool {
    let overlaps = |start: char, end: char| start <= *wanted.end() && *wanted.start() <= end;
    match hir.kind() {
        HirKind::Literal(literal) => {
            String::from_utf8_lossy(&literal.0).chars().any(|taken| wanted.contains(&taken))
        }
        HirKind::Class(Class::Unicode(class)) => {
            class.iter().any(|range| overlaps(range.start(), range.end()))
        }
        HirKind::Class(Class::Bytes(class)) => {
            class.iter().any(|range| overlaps(range.start().into(), range.end().into()))
        }
        other => other.subs().iter().any(|part| can_take(part, wanted)),
    }
}
