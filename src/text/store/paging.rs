//! Which of the store's regions are in memory, and moving the others to disk.
//!
//! A region that has been filled never changes. So it can be written to an overflow file, and that file
//! mapped in its place. Every address names the same bytes before and after, and no reader can tell.
//! The kernel then keeps in memory only as much of it as there is room for.
//!
//! Text may take a third of the memory budget. The rest is for trees, sort keys and the window.

use crate::base::overflow::{OverflowFile, Since};
use crate::base::{Progress, Result, memory};
use rustix::mm::{MapFlags, ProtFlags, mmap};
use std::fs::File;
use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Less text than this is not worth a file of its own, unless memory is short.
pub const LARGE: usize = 4 << 20;

/// The bytes of all regions that are in memory, with those that are still being filled.
static RESIDENT: AtomicUsize = AtomicUsize::new(0);
/// The regions that could be moved to disk, the oldest first.
static FILLED: Mutex<Vec<StoreRegion>> = Mutex::new(Vec::new());
static IS_CROWDED: AtomicBool = AtomicBool::new(false);

/// Whose text a region holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    PublicFile,
    PrivateFile,
    /// New text from any file, which may be a copy of a secret.
    Anyone,
}

#[derive(Clone)]
struct StoreRegion {
    /// Whole pages.
    addresses: Range<usize>,
    used: usize,
    is_secret: bool,
}

/// Whoever may still write to a region holds this. When the last has let go, the region is filled.
pub(super) struct Lease {
    addresses: Range<usize>,
    used_up_to: AtomicUsize,
    owner: Owner,
    since: Since,
}

impl Lease {
    pub fn new(addresses: Range<usize>, owner: Owner) -> Self {
        RESIDENT.fetch_add(addresses.len(), Relaxed);
        Self { used_up_to: addresses.start.into(), addresses, owner, since: Since::now() }
    }

    pub fn use_up_to(&self, address: usize) {
        self.used_up_to.fetch_max(address, Relaxed);
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let addresses = self.addresses.clone();
        let used = *self.used_up_to.get_mut() - self.addresses.start;
        let is_secret = match self.owner {
            Owner::Anyone => self.since.had_secrets(),
            owner => owner == Owner::PrivateFile,
        };
        RESIDENT.fetch_sub(addresses.len() - used, Relaxed);
        filled().extend((used > 0).then_some(StoreRegion { addresses, used, is_secret }));
    }
}

fn filled() -> MutexGuard<'static, Vec<StoreRegion>> {
    FILLED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// How much text may be in memory.
fn share() -> usize {
    memory::room().bytes.saturating_add(RESIDENT.load(Relaxed)) / 3
}

/// Whether so much more text is within the budget.
pub fn admits(len: usize) -> bool {
    let fits = len < LARGE || RESIDENT.load(Relaxed).saturating_add(len) <= share();
    IS_CROWDED.fetch_or(!fits, Relaxed);
    fits
}

/// Warns of work that would make a tree of this many bytes, if it only pointed at text.
pub fn expect_tree(len: usize) {
    IS_CROWDED.fetch_or(!memory::has_plenty_for(len), Relaxed);
}

/// Whether the budget has been passed. From then on, text is cheaper than trees: it can go to disk.
pub fn is_crowded() -> bool {
    IS_CROWDED.load(Relaxed)
}

/// Moves text to disk until the rest is within the budget, the newest first. A secret goes only when
/// memory is running out.
///
/// Adding text cannot fail, so if there is no room anywhere, this stops the work that is adding it.
pub(super) fn make_room(len: usize) {
    let mut outcome = Ok(());
    while outcome.is_ok() && !admits(len.max(LARGE)) {
        let takes_secrets = memory::room().bytes < share();
        let mut regions = filled();
        let public = regions.iter().rposition(|region| !region.is_secret);
        let Some(index) = public.or(regions.len().checked_sub(1).filter(|_| takes_secrets)) else {
            break;
        };
        let region = regions.remove(index);
        drop(regions);
        outcome = move_to_disk(region);
    }
    if let Err(error) = memory::ensure_room(len.max(16 << 20), "More text") {
        Progress::stop_this_thread(&outcome.err().unwrap_or(error));
    }
}

/// Moves to disk the large regions that hold no secret, and of which little is `in_use`.
pub fn release(in_use: impl Iterator<Item = Range<usize>>) -> Result {
    let mut regions = filled().clone();
    regions.retain(|region| region.used >= LARGE && !region.is_secret);
    let uses = count_uses(&mut regions, in_use);
    for (unused, _) in regions.iter().zip(uses).filter(|(region, used)| *used < region.used / 8) {
        let is_it =
            |region: &mut StoreRegion| region.addresses == unused.addresses && !region.is_secret;
        let taken = filled().extract_if(.., is_it).next();
        taken.map_or(Ok(()), move_to_disk)?;
    }
    Ok(())
}

/// Keeps this text off the disk for as long as there is memory.
pub fn keep_secret(secret: impl Iterator<Item = Range<usize>>) {
    let mut regions = filled().clone();
    let uses = count_uses(&mut regions, secret);
    for (used, _) in regions.iter().zip(uses).filter(|&(_, used)| used > 0) {
        filled()
            .iter_mut()
            .filter(|it| it.addresses == used.addresses)
            .for_each(|it| it.is_secret = true);
    }
}

/// How many bytes of `texts` lie in each region. It sorts the regions by address.
fn count_uses(
    regions: &mut [StoreRegion],
    texts: impl Iterator<Item = Range<usize>>,
) -> Vec<usize> {
    regions.sort_by_key(|region| region.addresses.start);
    let mut uses = vec![0; regions.len()];
    for text in texts {
        let first = regions.partition_point(|region| region.addresses.end <= text.start);
        let touched = regions[first..].iter().take_while(|it| it.addresses.start < text.end);
        for (StoreRegion { addresses, .. }, used) in touched.zip(&mut uses[first..]) {
            *used += addresses.end.min(text.end) - addresses.start.max(text.start);
        }
    }
    uses
}

/// A region that cannot be moved is put back on the list.
fn move_to_disk(region: StoreRegion) -> Result {
    let start = std::ptr::with_exposed_provenance::<u8>(region.addresses.start);
    // SAFETY: the region is mapped for good, and nobody may write to it any more.
    let bytes = unsafe { std::slice::from_raw_parts(start, region.used) };
    let moved = OverflowFile::filled(region.used, |file| Ok(file.write_all(bytes)?))
        // SAFETY: the file holds the same bytes as all of the region that any text points at.
        .and_then(|file| unsafe { map_file(region.addresses.clone(), &file, 0) });
    match moved {
        Ok(()) => _ = RESIDENT.fetch_sub(region.used, Relaxed),
        Err(_) => filled().push(region),
    }
    moved
}

/// Puts a file in the place of some pages, for reading. The mapping keeps the file alive.
///
/// # Safety
/// The pages must be the store's, and the file must agree with any text that is in them.
pub(super) unsafe fn map_file(pages: Range<usize>, file: &File, offset: usize) -> Result {
    let start = std::ptr::with_exposed_provenance_mut(pages.start);
    let flags = MapFlags::SHARED | MapFlags::FIXED;
    // SAFETY: as the caller has promised.
    unsafe { mmap(start, pages.len(), ProtFlags::READ, flags, file, offset as u64) }?;
    Ok(())
}
