//! Characters that must be saved with the very bytes they were read from.
//!
//! Shift_JIS has two codes for `∫`, and any decoder turns malformed input into `U+FFFD`. Such a
//! character gets an address of its own in the store, and the address remembers the bytes on disk.
//! Cutting, pasting and undoing keep addresses, so they keep the spelling too.

use super::Text;
use crate::text::encoding::Encoding;
use crate::text::store;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

#[derive(Clone)]
pub struct Spelling {
    pub encoding: Encoding,
    pub on_disk: Vec<u8>,
}

struct Registry {
    texts: BTreeMap<(&'static str, Vec<u8>), Text>,
    spellings: BTreeMap<usize, Spelling>,
}

static REGISTRY: Mutex<Registry> =
    Mutex::new(Registry { texts: BTreeMap::new(), spellings: BTreeMap::new() });

static IS_IN_USE: AtomicBool = AtomicBool::new(false);

/// Whether any file has had such a character. If none has, nobody need look for one.
pub fn is_in_use() -> bool {
    IS_IN_USE.load(Relaxed)
}

/// The text `decoded`, at the address that stands for `spelling`.
pub fn spelled(decoded: &[u8], spelling: Spelling) -> Text {
    let registry = &mut *REGISTRY.lock().unwrap_or_else(PoisonError::into_inner);
    *registry.texts.entry((spelling.encoding.name(), spelling.on_disk.clone())).or_insert_with(
        || {
            IS_IN_USE.store(true, Relaxed);
            let text = store::append(decoded).spelled();
            registry.spellings.insert(text.address(), spelling);
            text
        },
    )
}

#[inline]
pub fn of(text: Text) -> Option<Spelling> {
    if !text.is_spelled() {
        return None;
    }
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner).spellings.get(&text.address()).cloned()
}
