//! The link between long work and whoever waits for it.

use super::{Error, Result};
use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

thread_local! {
    /// It needs no destructor, so that looking at it costs next to nothing.
    static SHORTAGE: Cell<Option<&'static Error>> = const { Cell::new(None) };
}

/// The worker reports through it; the waiter reads it, and may cancel.
#[derive(Clone, Default)]
pub struct Progress {
    shared: Arc<Shared>,
    is_quiet: bool,
}

#[derive(Default)]
struct Shared {
    thousandths: AtomicU32,
    cancelled: AtomicBool,
}

impl Progress {
    /// Records how far the work is, and fails once it has been cancelled.
    pub fn report(&self, done: usize, total: usize) -> Result {
        let thousandths = done as f64 / total.max(1) as f64 * 1000.0;
        if !self.is_quiet {
            self.shared.thousandths.store(thousandths as u32, Relaxed);
        }
        self.check()
    }

    /// [`Self::report`] for tight loops: it acts on one call in a few thousand.
    #[inline]
    pub fn tick(&self, done: usize, total: usize) -> Result {
        if done.is_multiple_of(4096) { self.report(done, total) } else { Ok(()) }
    }

    /// For one part of the work, which can be cancelled but does not say how far the whole is.
    pub fn quiet(&self) -> Self {
        Self { shared: self.shared.clone(), is_quiet: true }
    }

    /// Has the next check on this thread fail, for code that finds trouble but cannot return it.
    pub fn stop_this_thread(error: &Error) {
        SHORTAGE.set(Some(Box::leak(error.clone().into())));
    }

    #[inline]
    pub fn check(&self) -> Result {
        if let Some(error) = SHORTAGE.get() {
            SHORTAGE.set(None);
            return Err(error.clone());
        }
        if self.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }

    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.shared.cancelled.load(Relaxed)
    }

    pub fn cancel(&self) {
        self.shared.cancelled.store(true, Relaxed);
    }

    pub fn fraction(&self) -> f32 {
        (self.shared.thousandths.load(Relaxed) as f32 / 1000.0).min(1.0)
    }
}
