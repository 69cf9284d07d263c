//! When a search must stop before it is done.

use crate::base::{Error, Progress, Result};
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Reading the clock costs more than a step of most searches.
const STEPS_BETWEEN_CLOCK_READS: usize = 16;

/// A search stops when the user cancels it, or when the time that it was given is up.
pub(super) struct Effort<'a> {
    pub progress: &'a Progress,
    deadline: Option<Instant>,
    steps: Cell<usize>,
}

impl<'a> Effort<'a> {
    pub fn new(progress: &'a Progress, time_limit: Option<Duration>) -> Self {
        let deadline = time_limit.map(|limit| Instant::now() + limit);
        Self { progress, deadline, steps: Cell::new(0) }
    }

    /// Fails with [`Error::Cancelled`] if the search must stop.
    #[inline]
    pub fn check(&self) -> Result {
        if let Some(deadline) = self.deadline {
            self.steps.set(self.steps.get() + 1);
            let reads_clock = self.steps.get().is_multiple_of(STEPS_BETWEEN_CLOCK_READS);
            if reads_clock && Instant::now() > deadline {
                return Err(Error::Cancelled);
            }
        }
        self.progress.check()
    }
}
