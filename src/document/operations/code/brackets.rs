//! Finding the bracket that pairs with another.

use crate::base::{Progress, Result};
use crate::document::state::Document;
use crate::text::{ByteOffset, LineList};
use std::ops::ControlFlow::{Break, Continue};

const PAIRS: &[u8] = b"()[]{}";
const STRIDE: usize = 64 << 10;

/// The bracket at or just before `here`, and its partner within `reach` bytes.
pub fn bracket_pair(
    text: &LineList,
    here: ByteOffset,
    reach: usize,
    progress: &Progress,
) -> Result<Option<[ByteOffset; 2]>> {
    let Some((at, index)) = bracket_near(text, here) else { return Ok(None) };
    let own = PAIRS[index];
    let partner = PAIRS[index ^ 1];
    let forward = index % 2 == 0;

    let available = reach.min(if forward { text.end() - at } else { at.0 + 1 });
    let mut depth = 0usize;
    for done in (0..available).step_by(STRIDE) {
        progress.report(done, available)?;
        let len = STRIDE.min(available - done);
        let start = if forward { at + done } else { at + 1 - (done + len) };
        let bytes = text.bytes(start..start + len);
        let closes = |&found: &usize| {
            depth = if bytes[found] == own { depth + 1 } else { depth - 1 };
            depth == 0
        };
        let mut brackets = memchr::memchr2_iter(own, partner, &bytes);
        if let Some(found) = if forward { brackets.find(closes) } else { brackets.rfind(closes) } {
            return Ok(Some([at, start + found]));
        }
    }
    Ok(None)
}

/// The same, but brackets in strings and comments do not count, unless the one at `here` is in one.
pub fn bracket_pair_in_code(
    document: &Document,
    here: ByteOffset,
    reach: usize,
    progress: &Progress,
) -> Result<Option<[ByteOffset; 2]>> {
    let text = document.text();
    let rules = document.style.code;
    let Some((at, index)) = bracket_near(text, here).filter(|_| !rules.spans.is_empty()) else {
        return bracket_pair(text, here, reach, progress);
    };
    let opening = PAIRS[index & !1];
    let closing = PAIRS[index | 1];
    let mut open = Vec::new();
    let mut is_in_code = false;
    let mut partner = None;
    rules.visit(text, start_before(text, at, reach)..at + reach, progress, |offset, byte| {
        is_in_code |= offset == at;
        open.extend((byte == opening).then_some(offset));
        let closed = if byte == closing { open.pop() } else { None };
        partner =
            if offset == at { closed } else { closed.filter(|&it| it == at).and(Some(offset)) };
        let is_waiting =
            offset < at || (is_in_code && PAIRS[index] == opening && partner.is_none());
        if is_waiting { Continue(()) } else { Break(()) }
    })?;
    match is_in_code {
        true => Ok(partner.map(|partner| [at, partner])),
        false => bracket_pair(text, here, reach, progress),
    }
}

/// The bracket within `reach` that `closing` would close, if it were typed at `here`. In a string or a
/// comment it closes none.
pub(super) fn unclosed_before(
    document: &Document,
    here: ByteOffset,
    closing: u8,
    reach: usize,
    progress: &Progress,
) -> Result<Option<ByteOffset>> {
    let text = document.text();
    let mut open = Vec::new();
    let is_in_code = document.style.code.visit(
        text,
        start_before(text, here, reach)..here,
        progress,
        |offset, byte| {
            if closing_of(byte) == Some(closing) {
                open.push(offset);
            } else if byte == closing {
                open.pop();
            }
            Continue(())
        },
    )?;
    Ok(open.pop().filter(|_| is_in_code))
}

/// The partner of an opening bracket.
pub(super) fn closing_of(opening: u8) -> Option<u8> {
    PAIRS.chunks(2).find(|pair| pair[0] == opening).map(|pair| pair[1])
}

/// The bracket at or just before `here`, and which of `PAIRS` it is.
fn bracket_near(text: &LineList, here: ByteOffset) -> Option<(ByteOffset, usize)> {
    let bracket_at =
        |at| Some((at, PAIRS.iter().position(|&bracket| Some(bracket) == text.byte(at))?));
    bracket_at(here).or_else(|| bracket_at(here - 1))
}

/// A place about `reach` before `here`. The start of a line is the likeliest to be in code.
fn start_before(text: &LineList, here: ByteOffset, reach: usize) -> ByteOffset {
    text.line_start(text.line_at(here - reach)).max(here - reach - reach)
}
