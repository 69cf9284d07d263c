//! The store: bytes that never move, never change and are never freed.
//!
//! Anything may therefore point at text, from any thread, with no reference count, and an address
//! names the same bytes for the life of the process. The price is that deleted text and closed
//! files stay in memory until exit.
//!
//! [`Text`] is a raw pointer rather than a `&'static [u8]` for one reason: two slices that lie
//! end to end cannot be joined into one, and joining is what keeps typed text in a single run.

use crate::base::memory;
use std::alloc::{Layout, alloc_zeroed, handle_alloc_error};
use std::cell::RefCell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::{Mutex, PoisonError};

/// How much a thread takes from the allocator for [`append`]: at first, and once it is busy.
const FIRST_CHUNK: usize = 256 << 10;
const LATER_CHUNK: usize = 8 << 20;
/// How many first chunks a thread fills before it counts as busy.
const FIRST_CHUNKS: usize = 16;

thread_local! {
    /// The room left, and how many chunks have been taken.
    static TAIL: RefCell<(Reserved, usize)> = const { RefCell::new((Reserved::NOTHING, 0)) };
}

/// Bytes in the store.
#[derive(Clone, Copy)]
pub struct Text {
    pub(super) start: Address,
    /// The length, and in the top bit whether the text [is spelled](Self::is_spelled).
    len_and_flag: usize,
}

const SPELLED: usize = 1 << (usize::BITS - 1);

/// A pointer that may reach the whole allocation it points into.
#[derive(Clone, Copy)]
pub(super) struct Address(NonNull<u8>);

// SAFETY: published bytes are never written again, and unpublished ones have a single owner.
unsafe impl Send for Address {}
// SAFETY: as above.
unsafe impl Sync for Address {}

impl Text {
    pub const EMPTY: Self = Self { start: Address(NonNull::dangling()), len_and_flag: 0 };

    /// # Safety
    /// `start` and `len` must have been taken from one `Text`.
    #[inline]
    pub(super) unsafe fn from_parts(start: Address, len: usize, spelled: bool) -> Self {
        Self { start, len_and_flag: len | if spelled { SPELLED } else { 0 } }
    }

    #[inline]
    pub fn bytes(self) -> &'static [u8] {
        // SAFETY: a `Text` covers only published bytes of one allocation, which is never freed.
        unsafe { std::slice::from_raw_parts(self.start.0.as_ptr(), self.len()) }
    }

    #[inline]
    pub fn len(self) -> usize {
        self.len_and_flag & !SPELLED
    }

    /// Whether these bytes have a [`spelling`](super::spelling) on disk, tied to this address.
    #[inline]
    pub(super) fn is_spelled(self) -> bool {
        self.len_and_flag & SPELLED != 0
    }

    pub(super) fn spelled(self) -> Self {
        Self { len_and_flag: self.len_and_flag | SPELLED, ..self }
    }

    #[inline]
    pub fn address(self) -> usize {
        self.start.0.addr().get()
    }

    /// A part of a spelled text has no spelling.
    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        let len = self.bytes()[range.clone()].len();
        // SAFETY: indexing has just checked that the range lies inside.
        let start = Address(unsafe { self.start.0.add(range.start) });
        Self { start, len_and_flag: if len == self.len() { self.len_and_flag } else { len } }
    }

    #[inline]
    pub fn split_at(self, middle: usize) -> (Self, Self) {
        (self.slice(0..middle), self.slice(middle..self.len()))
    }

    /// Both texts as one, if `next` starts where this ends. Every allocation ends in an unused
    /// byte, so texts that touch always share one.
    #[inline]
    pub fn joined(self, next: Self) -> Option<Self> {
        let touch = self.address() + self.len() == next.address()
            && !self.is_spelled()
            && !next.is_spelled();
        touch.then(|| Self { len_and_flag: self.len() + next.len(), ..self })
    }
}

/// Room in the store that is still being filled.
pub struct Reserved {
    start: Address,
    len: usize,
}

impl Reserved {
    const NOTHING: Self = Self { start: Address(NonNull::dangling()), len: 0 };

    /// Zeroed room, which costs no memory until it is written. `None` if the system refuses.
    pub fn new(len: usize) -> Option<Self> {
        let layout = Layout::array::<u8>(len.checked_add(1)?).ok()?;
        // SAFETY: the layout is at least one byte long.
        let start = NonNull::new(unsafe { alloc_zeroed(layout) })?;
        Some(Self { start: Address(start), len })
    }

    /// Splits off up to `len` bytes at the front.
    #[inline]
    pub fn take(&mut self, len: usize) -> Self {
        let front = Self { start: self.start, len: len.min(self.len) };
        // SAFETY: `front.len` is at most `self.len`.
        self.start = Address(unsafe { self.start.0.add(front.len) });
        self.len -= front.len;
        front
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the bytes are initialised, and no other `Reserved` or `Text` covers them.
        unsafe { std::slice::from_raw_parts_mut(self.start.0.as_ptr(), self.len) }
    }

    /// Gives up the right to write.
    #[inline]
    pub fn publish(self) -> Text {
        Text { start: self.start, len_and_flag: self.len }
    }
}

/// As [`append`], but keys have a stretch of the store to themselves. So each lies next to
/// the last, whichever thread types it, and a word that is typed in a million rows is one run in each.
pub fn append_keys(bytes: &[u8]) -> Text {
    const ROOM: usize = 16 << 10;
    static KEYS: Mutex<Reserved> = Mutex::new(Reserved::NOTHING);
    let mut tail = KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    if bytes.len() > tail.len {
        match (bytes.len() <= ROOM).then(|| Reserved::new(ROOM)).flatten() {
            Some(room) => *tail = room,
            None => return append(bytes),
        }
    }
    let mut room = tail.take(bytes.len());
    room.bytes_mut().copy_from_slice(bytes);
    room.publish()
}

/// Copies `bytes` into the store. What one thread appends in a row usually lies end to end.
#[inline]
pub fn append(bytes: &[u8]) -> Text {
    let reserve =
        |len| Reserved::new(len).unwrap_or_else(|| handle_alloc_error(Layout::for_value(bytes)));
    let mut room = TAIL.with_borrow_mut(|(tail, chunks)| {
        if bytes.len() > tail.len {
            if bytes.len() > FIRST_CHUNK / 8 {
                return reserve(bytes.len());
            }
            *chunks += 1;
            *tail = reserve(if *chunks > FIRST_CHUNKS { LATER_CHUNK } else { FIRST_CHUNK });
            memory::prefer_huge_pages(tail.bytes_mut());
        }
        tail.take(bytes.len())
    });
    match (room.bytes_mut(), bytes) {
        // Most appends are one key, for which a call to `memcpy` would be most of the work.
        ([slot], &[byte]) => *slot = byte,
        (slots, _) => slots.copy_from_slice(bytes),
    }
    room.publish()
}
