//! Look-around and back-references, by `fancy-regex`.
//!
//! No automaton can match these, so this engine tries one way after another. Each place in the text
//! gets an attempt of its own, so that the limit is on a pattern that runs away, and not on the
//! size of the file.

use super::automaton::{self, SyntaxError};
use super::effort::Effort;
use super::haystack::Rewritings;
use super::options::{PatternOptions, Reach};
use crate::base::{Error, Result, fail};
use crate::text::is_continuation;
use fancy_regex::{Assertion, ByteSet, Expr, Input, Regex, RegexInput, RegexOptionsBuilder};
use regex_syntax::ast::ErrorKind;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// How often one attempt may go back and try another way.
const BACKTRACK_LIMIT: usize = 1_000_000;
const TOO_HARD: &str = "The pattern is too hard: it needs more than a million tries at one place";

#[derive(Clone)]
pub(super) struct Backtracker {
    regex: Regex,
    /// The bytes that a match can start with, if they are known.
    first_bytes: Option<ByteSet>,
}

impl Backtracker {
    /// Whether a pattern that the automaton refused with `error` is meant for this engine.
    pub fn is_needed(syntax: &str, error: &SyntaxError) -> bool {
        let is_unsupported = matches!(&**error, regex_syntax::Error::Parse(error) if matches!(
            error.kind(),
            ErrorKind::UnsupportedLookAround | ErrorKind::UnsupportedBackreference
        ));
        let needs_backtracking = |expr: &Expr| {
            matches!(expr, Expr::LookAround(..) | Expr::Backref { .. } | Expr::AtomicGroup(_))
        };
        is_unsupported
            || Expr::parse_tree(syntax)
                .is_ok_and(|tree| tree.expr.has_descendant_or_self(needs_backtracking))
    }

    /// The automaton takes `a++` too, but as `(a+)+`, which gives back what a possessive repeat keeps.
    pub fn has_possessive_repeat(syntax: &str) -> bool {
        let is_atomic = |expr: &Expr| matches!(expr, Expr::AtomicGroup(_));
        Expr::parse_tree(syntax).is_ok_and(|tree| tree.expr.has_descendant_or_self(is_atomic))
    }

    pub fn compile(
        syntax: &str,
        options: PatternOptions,
        names_return: bool,
    ) -> Result<(Self, Reach, Rewritings)> {
        let expr = Expr::parse_tree(syntax).map_err(explain)?.expr;
        // With these, a match would depend on where the search or one of its windows began.
        if expr.has_descendant_or_self(|expr| {
            matches!(expr, Expr::KeepOut | Expr::ContinueFromPreviousMatchEnd)
        }) {
            fail!(r"Bad pattern: \K and \G are not supported");
        }
        let mut builder = RegexOptionsBuilder::new();
        builder.multi_line(true).crlf(true).case_insensitive(!options.match_case);
        builder.backtrack_limit(BACKTRACK_LIMIT);
        let syntax = framed(syntax, options);
        let first_bytes = builder.start_bytes(&syntax).map_err(explain)?;
        let regex = builder.build(syntax).map_err(explain)?;
        let reading = Rewritings { folds_crlf: !names_return, replaces_bad_bytes: true };
        Ok((Self { regex, first_bytes }, reach(&expr), reading))
    }

    pub fn group_names(&self) -> impl Iterator<Item = Option<&str>> {
        self.regex.capture_names()
    }

    /// The first match within `span` that starts before `starts_before`. `haystack` is UTF-8.
    pub fn find(
        &self,
        haystack: &[u8],
        span: Range<usize>,
        starts_before: usize,
        effort: &Effort,
    ) -> Result<Option<Range<usize>>> {
        let can_start = |&start: &usize| {
            haystack.get(start).is_none_or(|&byte| {
                !is_continuation(byte)
                    && self.first_bytes.as_ref().is_none_or(|set| set.contains(byte))
            })
        };
        Watched { haystack, effort }.run(|watched| {
            for start in (span.start..starts_before.min(span.end + 1)).filter(can_start) {
                let attempt = RegexInput::new(watched).range(start..span.end).anchored(true);
                if let Some(found) = self.regex.find_input(attempt)? {
                    return Ok(Some(found));
                }
            }
            Ok(None)
        })
    }

    /// The groups of the match that [`Self::find`] gave.
    pub fn groups(
        &self,
        haystack: &[u8],
        found: Range<usize>,
        effort: &Effort,
    ) -> Result<Vec<Option<Range<usize>>>> {
        Watched { haystack, effort }.run(|watched| {
            let attempt = RegexInput::new(watched).range(found).anchored(true);
            let captures = self.regex.captures_input(attempt)?;
            Ok(captures.map_or(Vec::new(), |captures| captures.iter().collect()))
        })
    }
}

/// The pattern with what the options add around it.
fn framed(syntax: &str, options: PatternOptions) -> String {
    /// Ends a `#` comment if the pattern is in one, and otherwise means nothing.
    const END_OF_COMMENT: &str = "(?x)\n";
    /// Always holds. Without it the engine hands the pattern's tail to an automaton, which will not
    /// give back what it took beyond the end of a mark.
    const KEEP_BACKTRACKING: &str = r"(?!\b\B)";

    let line_start = if options.at_line_start { r"(?<![^\n])" } else { "" };
    let (before, after) = if options.whole_word { (r"(?<!\w)", r"(?!\w)") } else { ("", "") };
    format!("{line_start}{before}(?:{syntax}{END_OF_COMMENT}){after}{KEEP_BACKTRACKING}")
}

fn explain(error: fancy_regex::Error) -> Error {
    Error::Failed(match error {
        fancy_regex::Error::ParseError(_, reason) => format!("Bad pattern: {reason}"),
        fancy_regex::Error::CompileError(reason) => format!("Bad pattern: {reason}"),
        _ => TOO_HARD.into(),
    })
}

/// How many lines away an attempt can read, in either direction.
fn reach(expr: &Expr) -> Reach {
    let repeats_groups = expr.has_descendant_or_self(|expr| matches!(expr, Expr::Backref { .. }));
    match most_newlines(expr) {
        Some(count) if count == 0 || !repeats_groups => Reach::Newlines(count),
        _ => Reach::Unbounded,
    }
}

/// Counts those in look-arounds too, but not those that a back-reference repeats.
fn most_newlines(expr: &Expr) -> Option<usize> {
    match expr {
        Expr::Literal { val, .. } => Some(val.matches('\n').count()),
        Expr::Any { newline, .. } => Some(usize::from(*newline)),
        Expr::GeneralNewline { .. } => Some(1),
        Expr::Delegate { inner, .. } => {
            automaton::most_newlines(&automaton::parse(inner, PatternOptions::default()).ok()?)
        }
        Expr::Repeat { child, hi, .. } => match most_newlines(child)? {
            0 => Some(0),
            _ if *hi == usize::MAX => None,
            each => each.checked_mul(*hi),
        },
        Expr::Assertion(Assertion::EndTextIgnoreTrailingNewlines { .. }) => None,
        Expr::Empty | Expr::Assertion(_) | Expr::Backref { .. } => Some(0),
        Expr::Concat(_)
        | Expr::Alt(_)
        | Expr::Group(_)
        | Expr::LookAround(..)
        | Expr::AtomicGroup(_) => expr
            .children_iter()
            .try_fold(0usize, |total, child| total.checked_add(most_newlines(child)?)),
        _ => None,
    }
}

/// A haystack that stops the engine when the search must stop.
///
/// One attempt can take minutes within its limit, since each try may read a whole long line. The
/// engine cannot be told to stop, but it asks for the bytes at every step. So that is where we
/// check, and we leave by unwinding, which [`Self::run`] turns back into an error.
struct Watched<'a> {
    haystack: &'a [u8],
    effort: &'a Effort<'a>,
}

impl Watched<'_> {
    fn run<T>(&self, search: impl FnOnce(&Self) -> fancy_regex::Result<T>) -> Result<T> {
        match catch_unwind(AssertUnwindSafe(|| search(self))) {
            Ok(outcome) => outcome.map_err(explain),
            Err(payload) => Err(*payload.downcast().unwrap_or_else(|bug| resume_unwind(bug))),
        }
    }
}

impl Input for Watched<'_> {
    type Match<'t>
        = Range<usize>
    where
        Self: 't;

    #[inline]
    fn as_bytes(&self) -> &[u8] {
        if let Err(error) = self.effort.check() {
            resume_unwind(Box::new(error));
        }
        self.haystack
    }

    fn len(&self) -> usize {
        self.haystack.len()
    }

    fn is_char_boundary(&self, index: usize) -> bool {
        self.haystack.is_char_boundary(index)
    }

    fn is_ascii(&self) -> bool {
        self.haystack.is_ascii()
    }

    fn prev_codepoint_ix(&self, index: usize) -> usize {
        self.haystack.prev_codepoint_ix(index)
    }

    fn make_match(&self, start: usize, end: usize) -> Range<usize> {
        start..end
    }

    fn advance_position(&self, index: usize) -> usize {
        self.haystack.advance_position(index)
    }
}
