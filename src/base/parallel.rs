//! Spreading work over the processors.

use super::{Progress, Result};
use std::cmp::Ordering;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{LazyLock, Mutex, PoisonError, mpsc};

static THREADS: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, |count| count.get().min(8)));

/// How many lines are worth handing to a processor at a time.
pub const LINES_PER_PART: usize = 1 << 15;

/// Whether work on so many bytes may be done in parts. Each part keeps its own account of memory, so
/// work that may come near the budget must be done in one.
pub fn suits(bytes: usize) -> bool {
    super::memory::has_plenty_for(bytes)
}

/// The result of `work` on each item, in their order. Of several failures, it gives the first.
pub fn map<Item: Send, T: Send>(
    items: Vec<Item>,
    progress: &Progress,
    work: impl Fn(Item) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    if items.len() == 1 {
        // There is nothing to share or to count, and the caller may be counting many such calls.
        progress.check()?;
        return items.into_iter().map(work).collect();
    }
    let count = items.len();
    let done = AtomicUsize::new(0);
    let queue = Mutex::new(items.into_iter().enumerate());
    let results = Mutex::new(Vec::new());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let serve = || {
        while let Some((index, item)) = next() {
            let result =
                progress.report(done.fetch_add(1, Relaxed), count).and_then(|()| work(item));
            if result.is_err() {
                while next().is_some() {}
            }
            results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
        }
    };
    std::thread::scope(|scope| {
        // If a thread cannot be started, the others do its share.
        for _ in 1..count.min(*THREADS) {
            std::thread::Builder::new().spawn_scoped(scope, serve).ok();
        }
        serve();
    });
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// As [`map`], for work that reports its own progress. That counts only if there is a single part.
pub fn map_parts<Part: Send, T: Send>(
    parts: Vec<Part>,
    progress: &Progress,
    work: impl Fn(Part, &Progress) -> Result<T> + Sync,
) -> Result<Vec<T>> {
    let own = if parts.len() == 1 { progress.clone() } else { progress.quiet() };
    map(parts, progress, |part| work(part, &own))
}

/// Has other threads `make` the items numbered up to `count`, a little ahead of this one, which
/// `take`s them in order. It stops at the first failure.
pub fn pipeline<T: Send>(
    count: usize,
    make: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T) -> Result,
) -> Result {
    std::thread::scope(|scope| {
        let start_lane = |first: usize| {
            let (sender, receiver) = mpsc::sync_channel(1);
            let mut items = (first..count).step_by(*THREADS).map(&make);
            let serve = move || items.try_for_each(|item| sender.send(item)).ok();
            std::thread::Builder::new().spawn_scoped(scope, serve).ok();
            receiver
        };
        let lanes: Vec<_> = (0..*THREADS).map(start_lane).collect();
        // If a thread cannot be started, this one does its share.
        let next = |index: usize| lanes[index % lanes.len()].recv().unwrap_or_else(|_| make(index));
        (0..count).try_for_each(|index| take(next(index)))
    })
}

/// Divides the items at medians and sorts each part, so that it can be cancelled in between.
pub fn sort<T: Send>(
    items: &mut [T],
    compare: impl Fn(&T, &T) -> Ordering + Copy + Sync,
    progress: &Progress,
) -> Result {
    const PART: usize = 1 << 19;
    let mut parts = vec![items];
    while parts[0].len() > if parts.len() < *THREADS { PART / 16 } else { PART } {
        let halves = map(parts, progress, |part| {
            part.select_nth_unstable_by(part.len() / 2, compare);
            let (lower, upper) = part.split_at_mut(part.len() / 2);
            Ok([lower, upper])
        })?;
        parts = halves.into_iter().flatten().collect();
    }
    let sort_part = |part: &mut [T]| {
        part.sort_unstable_by(compare);
        Ok(())
    };
    map(parts, progress, sort_part).map(drop)
}

#[cfg(test)]
#[test]
fn a_single_item_leaves_the_progress_to_the_caller_but_can_be_cancelled() {
    let progress = Progress::default();
    progress.report(1, 2).unwrap();
    assert_eq!(map(vec![7], &progress, Ok).unwrap(), [7]);
    assert_eq!(progress.fraction(), 0.5);
    progress.cancel();
    assert!(map(vec![7], &progress, Ok).is_err());
}
