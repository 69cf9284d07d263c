//! Finding the bracket that pairs with another.

use crate::base::{Progress, Result};
use crate::text::{ByteOffset, LineList};

const PAIRS: &[u8] = b"()[]{}";
const STRIDE: usize = 64 << 10;

/// The bracket at or just before `here`, and its partner within `reach` bytes.
pub fn bracket_pair(
    text: &LineList,
    here: ByteOffset,
    reach: usize,
    progress: &Progress,
) -> Result<Option<[ByteOffset; 2]>> {
    let bracket_at =
        |at| Some((at, PAIRS.iter().position(|&bracket| Some(bracket) == text.byte(at))?));
    let Some((at, index)) = bracket_at(here).or_else(|| bracket_at(here - 1)) else {
        return Ok(None);
    };
    let (own, partner, forward) = (PAIRS[index], PAIRS[index ^ 1], index % 2 == 0);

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
