//! What to look for, and what to put in its place.

use crate::base::{Error, Result, fail};
use crate::text::{Builder, LineList};
use regex_automata::PatternID;
use regex_automata::meta::Regex;
use regex_automata::util::captures::Captures;
use regex_syntax::hir::{
    Capture, Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition,
};
use std::fmt::Write;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PatternOptions {
    pub regex: bool,
    pub match_case: bool,
    pub whole_word: bool,
    /// A match must start in the first column.
    pub at_line_start: bool,
}

/// A compiled search. Matching takes time linear in the text, whatever the pattern.
#[derive(Clone)]
pub struct Pattern {
    pub(super) regex: Regex,
    pub(super) reach: Reach,
    is_regex: bool,
}

/// How far a match can extend, and so how much text must lie in one slice to find it.
#[derive(Clone, Copy)]
pub(super) enum Reach {
    Bytes(usize),
    Newlines(usize),
    Unbounded,
}

impl Pattern {
    pub fn new(source: &[u8], options: PatternOptions) -> Result<Self> {
        if source.is_empty() {
            fail!("There is nothing to search for");
        }
        let mut syntax = String::new();
        for chunk in source.utf8_chunks() {
            if options.regex {
                syntax.push_str(chunk.valid())
            } else {
                regex_syntax::escape_into(chunk.valid(), &mut syntax)
            }
            chunk
                .invalid()
                .iter()
                .for_each(|byte| write!(syntax, r"(?-u:\x{byte:02X})").unwrap_or_default());
        }
        let mut parser = regex_syntax::ParserBuilder::new();
        parser.utf8(false).multi_line(true).crlf(true).case_insensitive(!options.match_case);
        let mut hir = either_delimiter(parser.build().parse(&syntax).map_err(explain)?);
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
        let reach = match hir.properties().maximum_len() {
            Some(len) if len <= 64 << 10 => Reach::Bytes(len),
            _ => most_newlines(&hir).map_or(Reach::Unbounded, Reach::Newlines),
        };
        let regex =
            Regex::builder().configure(Regex::config().utf8_empty(false)).build_from_hir(&hir);
        Ok(Self {
            regex: regex.map_err(|_| "Bad pattern: it is too large")?,
            reach,
            is_regex: options.regex,
        })
    }
}

fn explain(error: regex_syntax::Error) -> Error {
    let (reason, span) = match &error {
        regex_syntax::Error::Parse(error) => (error.kind().to_string(), error.span()),
        regex_syntax::Error::Translate(error) => (error.kind().to_string(), error.span()),
        _ => return Error::Failed(format!("Bad pattern: {error}")),
    };
    Error::Failed(format!("Bad pattern: {reason}, at character {}", span.start.column))
}

/// Makes each literal `\n` match CRLF too, and `[^\n]` stop before one.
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

fn most_newlines(hir: &Hir) -> Option<usize> {
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Some(0),
        HirKind::Literal(literal) => Some(memchr::memchr_iter(b'\n', &literal.0).count()),
        HirKind::Class(Class::Unicode(class)) => {
            Some(class.iter().filter(|range| (range.start()..=range.end()).contains(&'\n')).count())
        }
        HirKind::Class(Class::Bytes(class)) => Some(
            class.iter().filter(|range| (range.start()..=range.end()).contains(&b'\n')).count(),
        ),
        HirKind::Capture(capture) => most_newlines(&capture.sub),
        HirKind::Repetition(repetition) => match most_newlines(&repetition.sub)? {
            0 => Some(0),
            each => each.checked_mul(repetition.max? as usize),
        },
        HirKind::Concat(parts) | HirKind::Alternation(parts) => {
            parts.iter().try_fold(0usize, |total, part| total.checked_add(most_newlines(part)?))
        }
    }
}

/// A replacement. After a regular expression, `$1` and `${name}` are its groups and `$$` is `$`.
#[derive(Clone)]
pub struct Template(Vec<Part>);

#[derive(Clone)]
enum Part {
    Text(LineList),
    Group(usize),
}

impl Template {
    pub fn new(source: &[u8], pattern: &Pattern) -> Result<Self> {
        let (mut parts, mut rest) = (Vec::new(), source);
        while let Some(dollar) = memchr::memchr(b'$', rest).filter(|_| pattern.is_regex) {
            let after = &rest[dollar + 1..];
            let (name, len) = match after.strip_prefix(b"{").zip(memchr::memchr(b'}', after)) {
                Some((inside, close)) => (&inside[..close - 1], close + 1),
                None => {
                    let digits = after.iter().take_while(|byte| byte.is_ascii_digit()).count();
                    (&after[..digits], digits)
                }
            };
            if len == 0 {
                parts.push(Part::Text(rest[..=dollar].into()));
                rest = after.strip_prefix(b"$").unwrap_or(after);
                continue;
            }
            let (name, groups) = (String::from_utf8_lossy(name), pattern.regex.group_info());
            let index = name.parse().ok().or_else(|| groups.to_index(PatternID::ZERO, &name));
            let Some(index) = index.filter(|&index| index < groups.group_len(PatternID::ZERO))
            else {
                fail!("The pattern has no group {name}. Write $$ for a dollar sign");
            };
            parts.extend([Part::Text(rest[..dollar].into()), Part::Group(index)]);
            rest = &after[len..];
        }
        parts.push(Part::Text(rest.into()));
        Ok(Self(parts))
    }

    pub(super) fn map_text(&self, convert: impl Fn(&LineList) -> LineList) -> Self {
        Self(
            self.0
                .iter()
                .map(|part| {
                    if let Part::Text(text) = part {
                        Part::Text(convert(text))
                    } else {
                        part.clone()
                    }
                })
                .collect(),
        )
    }

    pub(super) fn uses_groups(&self) -> bool {
        self.0.iter().any(|part| matches!(part, Part::Group(_)))
    }

    #[inline]
    pub(super) fn expand(&self, haystack: &[u8], groups: &Captures, output: &mut Builder) {
        for part in &self.0 {
            match part {
                Part::Text(text) => output.push_list(text),
                Part::Group(index) => {
                    output.push_bytes(groups.get_group(*index).map_or(&[], |span| &haystack[span]))
                }
            }
        }
    }
}
