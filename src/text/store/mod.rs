//! The store: bytes that never move, never change and are never freed.
//!
//! Anything may therefore point at text, from any thread, with no reference count, and an address
//! names the same bytes for the life of the process. Text that is not wanted in memory
//! [moves to disk](paging), and keeps its address.
//!
//! [`Text`] is a raw pointer rather than a `&'static [u8]` for one reason: two slices that lie
//! end to end cannot be joined into one, and joining is what keeps typed text in a single run.

pub mod paging;
pub mod spelling;

use crate::base::overflow::OverflowFile;
use crate::base::{Error, Result, memory};
use paging::{Lease, Owner};
use rustix::mm::{Advice, MapFlags, MprotectFlags, ProtFlags, madvise, mmap_anonymous, mprotect};
use std::alloc::{Layout, handle_alloc_error};
use std::cell::RefCell;
use std::ops::Range;
use std::ptr::NonNull;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};

/// How much room [`append`] takes at a time: at first, and once the editor is busy.
const FIRST_CHUNK: usize = 256 << 10;
const LATER_CHUNK: usize = 8 << 20;
/// How many first chunks it fills before that.
const FIRST_CHUNKS: usize = 16;
const HUGE_PAGE: usize = 2 << 20;

thread_local! {
    static TAIL: RefCell<Tail> = const { RefCell::new(Tail(Reserved::NOTHING)) };
}

/// The room that threads have left when they ended. Most workers add little text, and live briefly.
static SPARE_TAILS: Mutex<Vec<Reserved>> = Mutex::new(Vec::new());

/// Where one thread appends.
struct Tail(Reserved);

impl Drop for Tail {
    fn drop(&mut self) {
        let rest = std::mem::replace(&mut self.0, Reserved::NOTHING);
        SPARE_TAILS
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .extend((rest.len > 0).then_some(rest));
    }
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

    /// Whether these bytes have a [`spelling`](spelling) on disk, tied to this address.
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

    #[inline]
    pub fn addresses(self) -> Range<usize> {
        self.address()..self.address() + self.len()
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

/// Addresses in a row that are set aside for the store, and lead nowhere yet.
///
/// One file's text gets one such row, whether its parts then lie in memory or on disk.
pub struct Addresses {
    start: Address,
    len: usize,
}

impl Addresses {
    pub fn reserve(len: usize) -> Result<Self> {
        memory::ensure_addresses(len)?;
        // The kernel gives huge pages their alignment only if the length has it.
        let unit = if len < 2 * HUGE_PAGE { rustix::param::page_size() } else { HUGE_PAGE };
        let mapped = len.saturating_add(1).checked_next_multiple_of(unit).unwrap_or(usize::MAX);
        // SAFETY: the kernel picks addresses that nothing else uses.
        let start = unsafe {
            mmap_anonymous(std::ptr::null_mut(), mapped, ProtFlags::empty(), MapFlags::PRIVATE)
        };
        let start =
            start.ok().and_then(|it| NonNull::new(it.cast())).ok_or_else(|| refusal(len))?;
        Ok(Self { start: Address(start), len })
    }

    /// Splits off up to `len` bytes at the front. Unless that is all of them, it must be whole pages.
    pub fn take(&mut self, len: usize) -> Self {
        assert!(len >= self.len || len.is_multiple_of(rustix::param::page_size()));
        let (start, len) = self.start.advance(&mut self.len, len);
        Self { start, len }
    }

    /// Zeroed room, which costs no memory until it is written.
    pub fn in_memory(self, owner: Owner) -> Result<Reserved> {
        let Self { start, len } = self;
        // SAFETY: these pages are ours alone, and hold nothing yet.
        unsafe {
            mprotect(
                start.0.as_ptr().cast(),
                self.pages().len(),
                MprotectFlags::READ | MprotectFlags::WRITE,
            )
        }
        .map_err(|_| refusal(len))?;
        let mut room = Reserved { start, len, lease: Some(Lease::new(self.pages(), owner).into()) };
        memory::prefer_huge_pages(room.bytes_mut());
        Ok(room)
    }

    /// Room that is the part of `file` from `offset` on.
    pub fn on_disk(self, file: OverflowFile, offset: usize) -> Result<ReservedOnDisk> {
        // SAFETY: as above.
        unsafe { paging::map_file(self.pages(), &file.file, offset) }?;
        Ok(ReservedOnDisk { start: self.start, len: self.len, file: file.into(), offset })
    }

    fn pages(&self) -> Range<usize> {
        let start = self.start.0.expose_provenance().get();
        start..start + self.len.next_multiple_of(rustix::param::page_size())
    }
}

fn refusal(len: usize) -> Error {
    Error::Failed(format!("the system refused {} of memory", memory::size(len)))
}

impl Address {
    /// Moves on by `wanted` of the `left` bytes that follow, or by all. Returns what it has passed.
    #[inline]
    fn advance(&mut self, left: &mut usize, wanted: usize) -> (Self, usize) {
        let start = *self;
        let len = wanted.min(*left);
        // SAFETY: `left` bytes follow in the same allocation.
        (*self, *left) = (Self(unsafe { self.0.add(len) }), *left - len);
        (start, len)
    }
}

/// Room in memory that is still being filled.
pub struct Reserved {
    start: Address,
    len: usize,
    lease: Option<Arc<Lease>>,
}

impl Reserved {
    const NOTHING: Self = Self { start: Address(NonNull::dangling()), len: 0, lease: None };

    /// Room for [`Self::add`]. It ends the process if the system has none, as a `Vec` would.
    fn for_appending(len: usize) -> Self {
        let room = Addresses::reserve(len).and_then(|it| it.in_memory(Owner::Anyone));
        let room = room.unwrap_or_else(|_| handle_alloc_error(Layout::new::<[u8; LATER_CHUNK]>()));
        if let Some(lease) = &room.lease {
            lease.use_up_to(room.start.0.addr().get() + len);
        }
        room
    }

    /// Splits off up to `len` bytes at the front.
    pub fn take(&mut self, len: usize) -> Self {
        let (start, len) = self.start.advance(&mut self.len, len);
        Self { start, len, lease: self.lease.clone() }
    }

    #[inline]
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        // SAFETY: the bytes are initialised, and no other `Reserved` or `Text` covers them.
        unsafe { std::slice::from_raw_parts_mut(self.start.0.as_ptr(), self.len) }
    }

    /// Gives up the right to write.
    pub fn publish(self) -> Text {
        let text = Text { start: self.start, len_and_flag: self.len };
        if let Some(lease) = &self.lease {
            lease.use_up_to(text.addresses().end);
        }
        text
    }

    /// Copies `bytes` to the front, and publishes that.
    #[inline]
    fn add(&mut self, bytes: &[u8]) -> Text {
        match (&mut self.bytes_mut()[..bytes.len()], bytes) {
            // Most appends are one key, for which a call to `memcpy` would be most of the work.
            ([slot], &[byte]) => *slot = byte,
            (slots, _) => slots.copy_from_slice(bytes),
        }
        let (start, len_and_flag) = self.start.advance(&mut self.len, bytes.len());
        Text { start, len_and_flag }
    }
}

/// Room in an overflow file that is still being filled.
pub struct ReservedOnDisk {
    start: Address,
    len: usize,
    file: Arc<OverflowFile>,
    offset: usize,
}

impl ReservedOnDisk {
    /// Splits off up to `len` bytes at the front, which must be whole pages unless that is all.
    pub fn take(&mut self, len: usize) -> Self {
        let (start, len) = self.start.advance(&mut self.len, len);
        self.offset += len;
        Self { start, len, file: self.file.clone(), offset: self.offset - len }
    }

    /// Has `fill` write this part of the file, and gives up the right to write.
    pub fn publish(self, fill: impl FnOnce(&OverflowFile, Range<usize>) -> Result) -> Result<Text> {
        fill(&self.file, self.offset..self.offset + self.len)?;
        // Reading a page that the disk cannot give is a signal, but asking for it first is an error.
        // SAFETY: the pages are ours, and this changes no byte.
        match unsafe { madvise(self.start.0.as_ptr().cast(), self.len, Advice::LinuxPopulateRead) }
        {
            Err(error @ rustix::io::Errno::FAULT) => Err(self.file.explain(error)),
            _ => Ok(Text { start: self.start, len_and_flag: self.len }),
        }
    }
}

/// As [`append`], but keys have a stretch of the store to themselves. So each lies next to
/// the last, whichever thread types it, and a word that is typed in a million rows is one run in each.
pub fn append_keys(bytes: &[u8]) -> Text {
    const ROOM: usize = 16 << 10;
    static KEYS: Mutex<Reserved> = Mutex::new(Reserved::NOTHING);
    if bytes.len() > ROOM {
        return append(bytes);
    }
    let mut tail = KEYS.lock().unwrap_or_else(PoisonError::into_inner);
    if bytes.len() > tail.len {
        *tail = Reserved::for_appending(ROOM);
    }
    tail.add(bytes)
}

/// Copies `bytes` into the store. What one thread appends in a row usually lies end to end.
#[inline]
pub fn append(bytes: &[u8]) -> Text {
    TAIL.with_borrow_mut(|Tail(tail)| {
        if bytes.len() <= tail.len { tail.add(bytes) } else { append_to_new(tail, bytes) }
    })
}

#[cold]
fn append_to_new(tail: &mut Reserved, bytes: &[u8]) -> Text {
    static CHUNKS: AtomicUsize = AtomicUsize::new(0);
    let is_busy = CHUNKS.load(Relaxed) >= FIRST_CHUNKS;
    let len = bytes.len();
    let chunk = if is_busy { LATER_CHUNK } else { FIRST_CHUNK };
    let new = |len| {
        if is_busy || len >= paging::LARGE {
            paging::make_room(len);
        }
        CHUNKS.fetch_add(1, Relaxed);
        Reserved::for_appending(len)
    };
    if len > chunk / 8 {
        return new(len).add(bytes);
    }
    *tail = Reserved::NOTHING;
    let spare = SPARE_TAILS.lock().unwrap_or_else(PoisonError::into_inner).pop();
    *tail = spare.filter(|spare| spare.len >= len).unwrap_or_else(|| new(chunk));
    tail.add(bytes)
}
