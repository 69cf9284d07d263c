//! What to look for: the user's text compiled for one of two engines.

use super::automaton;
use super::backtracker::Backtracker;
use super::haystack::{Rewritings, stand_in};
use super::options::{PatternOptions, Reach};
use crate::base::{Error, Result, fail};
use regex_automata::PatternID;
use regex_automata::meta::Regex;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A compiled search. It is stored as its source.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "StoredPattern", try_from = "StoredPattern")]
pub struct Pattern {
    source: Arc<StoredPattern>,
    pub(super) engine: Engine,
    pub(super) reach: Reach,
    most_newlines: Option<usize>,
    pub(super) reading: Rewritings,
    /// It asks for a CR by name, and so may take a CRLF apart.
    pub(super) names_return: bool,
}

type StoredPattern = (Vec<u8>, PatternOptions);

impl From<Pattern> for StoredPattern {
    fn from(pattern: Pattern) -> Self {
        Arc::unwrap_or_clone(pattern.source)
    }
}

impl TryFrom<StoredPattern> for Pattern {
    type Error = Error;

    fn try_from((text, options): StoredPattern) -> Result<Self> {
        Self::new(&text, options)
    }
}

#[derive(Clone)]
pub(super) enum Engine {
    /// Finds one match in time linear in the text. Finding all of them can be quadratic: on a line
    /// of capitals, `.*[^A-Z]|[A-Z]` reads to the line's end before it settles for each letter.
    Automaton(Regex),
    /// Only for what an automaton cannot do. It can take exponential time, so it has a limit.
    Backtracker(Backtracker),
}

impl Pattern {
    pub fn new(source: &[u8], options: PatternOptions) -> Result<Self> {
        if source.is_empty() {
            fail!("There is nothing to search for");
        }
        let automaton = |hir, names_return| {
            let most_newlines = automaton::most_newlines(&hir);
            let (regex, reach, reading) = automaton::compile(hir, options, names_return)?;
            let engine = Engine::Automaton(regex);
            let source = Arc::new((source.into(), options));
            Ok(Self { source, engine, reach, most_newlines, reading, names_return })
        };
        if !options.regex {
            let syntax = to_syntax(source, regex_syntax::escape, byte_escape);
            let hir = automaton::parse(&syntax, options).map_err(automaton::explain)?;
            return automaton(hir, source.contains(&b'\r'));
        }
        let syntax = to_syntax(source, str::to_owned, |byte| stand_in(byte).into());
        let names_return = names_return(&syntax);
        let backtracker = || {
            let (backtracker, reach, reading) =
                Backtracker::compile(&syntax, options, names_return)?;
            let engine = Engine::Backtracker(backtracker);
            let most_newlines = if let Reach::Newlines(count) = reach { Some(count) } else { None };
            let source = Arc::new((source.into(), options));
            Ok(Self { source, engine, reach, most_newlines, reading, names_return })
        };
        match automaton::parse(&syntax, options) {
            Ok(_) if Backtracker::has_possessive_repeat(&syntax) => backtracker(),
            Ok(hir) if hir.properties().is_utf8() => automaton(hir, names_return),
            // A pattern such as `(?-u:\xE9)` works on bytes, and so sees no stand-ins.
            Ok(_) => {
                let syntax = to_syntax(source, str::to_owned, byte_escape);
                let hir = automaton::parse(&syntax, options).map_err(automaton::explain)?;
                automaton(hir, names_return)
            }
            Err(error) if Backtracker::is_needed(&syntax, &error) => backtracker(),
            Err(error) => Err(automaton::explain(error)),
        }
    }

    pub(super) fn is_regex(&self) -> bool {
        self.source.1.regex
    }

    /// How many lines above a line may hold the start of a match that reaches it. `None` means any number.
    pub fn lines_spanned(&self) -> Option<usize> {
        self.most_newlines
    }

    /// Whether a part of the text can be searched without reading all that follows.
    pub fn is_local(&self) -> bool {
        matches!(self.reach, Reach::Bytes(_) | Reach::Newlines(_))
    }

    /// About how many bytes a search through `len` of them reads at worst.
    pub fn worst_cost(&self, len: usize) -> usize {
        match self.engine {
            Engine::Automaton(_) if self.is_regex() => len.saturating_mul(len),
            Engine::Automaton(_) => len,
            Engine::Backtracker(_) => usize::MAX,
        }
    }

    /// The index of the group with this number or name. Group 0 is the whole match.
    pub(super) fn group_index(&self, name: &str) -> Option<usize> {
        let names: Vec<Option<&str>> = match &self.engine {
            Engine::Automaton(regex) => regex.group_info().pattern_names(PatternID::ZERO).collect(),
            Engine::Backtracker(backtracker) => backtracker.group_names().collect(),
        };
        match name.parse() {
            Ok(index) => (index < names.len()).then_some(index),
            Err(_) => names.iter().position(|&known| known == Some(name)),
        }
    }
}

/// The parsers read only UTF-8, so the other bytes of `source` must be spelled out.
fn to_syntax(source: &[u8], text: fn(&str) -> String, bad_byte: fn(u8) -> String) -> String {
    let mut syntax = String::new();
    for chunk in source.utf8_chunks() {
        syntax.push_str(&text(chunk.valid()));
        syntax.extend(chunk.invalid().iter().copied().map(bad_byte));
    }
    syntax
}

fn byte_escape(byte: u8) -> String {
    format!(r"(?-u:\x{byte:02X})")
}

/// Whether a CR is written out, as in `\r$`, `[^\r\n]` or `\x0D`. In `\s` it is only implied, and
/// once the pattern is parsed the two cannot be told apart.
fn names_return(syntax: &str) -> bool {
    let is_return = |escape: &str| {
        let digits = match escape.as_bytes() {
            [b'r', ..] => return true,
            [b'x' | b'u' | b'U', b'{', ..] => escape[2..].split('}').next(),
            [b'x', ..] => escape.get(1..3),
            [b'u', ..] => escape.get(1..5),
            [b'U', ..] => escape.get(1..9),
            _ => None,
        };
        digits.is_some_and(|digits| u32::from_str_radix(digits, 16) == Ok(u32::from(b'\r')))
    };
    syntax.contains('\r') || syntax.split(r"\\").any(|part| part.split('\\').skip(1).any(is_return))
}
