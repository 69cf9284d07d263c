//! Telling a program's code from its strings and comments.
//!
//! The grammars that colour text know better, but they are slow and run on a thread. Keys need an
//! answer at once, and only about brackets, so a list of each language's quotes is enough.

use crate::base::{Progress, Result};
use crate::text::{ByteOffset, LineList};
use std::ops::{ControlFlow, Range};

const STRIDE: usize = 64 << 10;
/// No sign that opens or closes a span is longer.
const LONGEST_SIGN: usize = 4;

/// A kind of string or comment.
#[derive(Debug, PartialEq)]
pub struct SpanKind {
    pub open: &'static str,
    pub close: &'static str,
    /// A backslash takes the next byte with it.
    pub has_escapes: bool,
    /// If not, the line's end closes it, so that one stray quote does not spoil the rest of the file.
    pub crosses_lines: bool,
}

/// The default is for plain text, in which everything counts as code.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct CodeRules {
    /// Of two that open at the same byte, the first wins.
    pub spans: &'static [SpanKind],
    /// `'('` is a character, though a lone `'` opens nothing.
    pub has_characters: bool,
    /// A line that ends in a colon opens a block.
    pub has_colon_blocks: bool,
}

impl CodeRules {
    /// Visits the bytes of `range` that are code and are not blank. A span counts as the byte that opens
    /// it, if it is a string. The range is taken to start in code. Returns whether it stops in code too.
    pub(super) fn visit(
        &self,
        text: &LineList,
        range: Range<ByteOffset>,
        progress: &Progress,
        mut visit: impl FnMut(ByteOffset, u8) -> ControlFlow<()>,
    ) -> Result<bool> {
        let mut may_open = [false; 256];
        self.spans.iter().for_each(|span| may_open[usize::from(span.open.as_bytes()[0])] = true);
        let mut start = range.start;
        let end = range.end.min(text.end());
        let mut inside: Option<&SpanKind> = None;
        let mut previous = b'\n';
        while start < end {
            progress.report(start - range.start, end - range.start)?;
            let len = STRIDE.min(end - start);
            let bytes = text.bytes(start..start + len + LONGEST_SIGN);
            let mut index = 0;
            while index < len {
                let rest = &bytes[index..];
                let here = start + index;
                let opens = |span: &&SpanKind| {
                    // In a shell, `$#` and `a#b` start no comment.
                    rest.starts_with(span.open.as_bytes())
                        && (span.open != "#" || previous.is_ascii_whitespace())
                };
                let (step, is_code) = match (inside, rest) {
                    (Some(span), [b'\\', ..]) if span.has_escapes => (2, false),
                    (Some(span), [first, ..]) => {
                        let closes = *first == span.close.as_bytes()[0]
                            && rest.starts_with(span.close.as_bytes());
                        inside.take_if(|_| closes || (*first == b'\n' && !span.crosses_lines));
                        (if closes { span.close.len() } else { 1 }, false)
                    }
                    (_, [b'\'', b'\\', _, b'\'', ..]) if self.has_characters => (4, true),
                    (_, [b'\'', _, b'\'', ..]) if self.has_characters => (3, true),
                    _ if may_open[usize::from(rest[0])]
                        && let Some(span) = self.spans.iter().find(opens) =>
                    {
                        inside = Some(span);
                        (span.open.len(), span.open.ends_with(['"', '\'', '`']))
                    }
                    _ => (1, !rest[0].is_ascii_whitespace()),
                };
                if is_code && visit(here, rest[0]).is_break() {
                    return Ok(true);
                }
                (previous, index) = (rest[step.min(rest.len()) - 1], index + step);
            }
            start += index;
        }
        Ok(inside.is_none())
    }
}
