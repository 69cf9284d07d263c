//! The column index of long lines.
//!
//! Finding a column means measuring everything before it. The store never changes, so the width
//! of the text between two addresses is measured once and remembered for good. An edit makes no
//! entry stale, in any file; an index kept per line would have to be repaired after each one.

use super::tabs::Tabs;
use super::{Look, MAX_CLUSTER, Spot, measure, plain_len};
use crate::text::store::Text;
use std::sync::{LazyLock, Mutex, PoisonError};

/// Strides end at multiples of these in the store, so walks from different starts soon coincide.
const LENGTHS: [usize; 2] = [256 << 10, 4 << 10];
pub const SHORTEST: usize = LENGTHS[1];

#[derive(Clone, Copy)]
struct Stride {
    bytes: usize,
    /// Columns up to the first tab. Only that tab's width depends on where the stride starts.
    lead: usize,
    after_tab: Option<usize>,
}

#[derive(PartialEq, Eq, Hash)]
struct StretchKey {
    address: usize,
    len: usize,
    tab_interval: usize,
}

/// All threads share it, so that a worker can measure a long line for the event loop.
static KNOWN: LazyLock<Mutex<foldhash::HashMap<StretchKey, Stride>>> =
    LazyLock::new(Mutex::default);

/// The end of the longest stride from the front of `text` that does not pass `limit`.
pub fn leap(text: Text, start: Spot, limit: Spot, tabs: &Tabs) -> Option<Spot> {
    if !tabs.is_regular_from(start.column) {
        return None;
    }
    LENGTHS.into_iter().find_map(|length| {
        let len = length - text.address() % length;
        let may_reach =
            len <= limit.offset - start.offset && len / 4 <= limit.column - start.column;
        if !may_reach || len + 2 * MAX_CLUSTER > text.len() {
            return None;
        }
        let key = StretchKey { address: text.address(), len, tab_interval: tabs.interval() };
        let known = || KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
        let found = known().get(&key).copied();
        let stride = found.unwrap_or_else(|| {
            let stride = survey(text.bytes(), len, tabs);
            known().insert(key, stride);
            stride
        });
        let lead_end = start.column + stride.lead;
        let column = stride.after_tab.map_or(lead_end, |rest| tabs.next_stop(lead_end) + rest);
        let end = Spot { offset: start.offset + stride.bytes, column };
        (end.offset <= limit.offset && end.column <= limit.column).then_some(end)
    })
}

/// Measures whole clusters until at least `len` bytes are covered.
fn survey(bytes: &[u8], len: usize, tabs: &Tabs) -> Stride {
    let tabs = Tabs::every(tabs.interval());
    let mut at = Spot::default();
    let mut first_tab = None;
    while at.offset.0 < len {
        let rest = &bytes[at.offset.0..];
        let plain = if rest[0].is_ascii() { plain_len(rest, len - at.offset.0) } else { 0 };
        if plain > 0 {
            at = Spot { offset: at.offset + plain, column: at.column + plain };
            continue;
        }
        let cell = measure(rest, at, &tabs);
        if cell.look == Look::Tab {
            first_tab.get_or_insert(cell);
        }
        at = cell.end;
    }
    Stride {
        bytes: at.offset.0,
        lead: first_tab.map_or(at.column, |tab| tab.start.column).0,
        after_tab: first_tab.map(|tab| at.column - tab.end.column),
    }
}
