//! How much unsaved work earlier runs have left that is not open.
//!
//! Counting reads every journal, so it is done on a thread. The first count of a run also clears
//! out old history, and is announced.

use super::environment::Environment;
use crate::file::unsaved;
use std::sync::mpsc::{self, Receiver};

#[derive(Default)]
pub struct Recoverable {
    /// `None` until the first count is in.
    pub count: Option<usize>,
    is_up_to_date: bool,
    counting: Option<Receiver<usize>>,
}

impl Recoverable {
    pub fn count_again(&mut self) {
        self.is_up_to_date = false;
    }

    pub(super) fn start_counting(&mut self, env: &mut Environment) {
        if self.is_up_to_date || self.counting.is_some() || env.state.is_read_only() {
            return;
        }
        let (tell, counting) = mpsc::channel();
        let wake = env.jobs.wake.clone();
        (self.is_up_to_date, self.counting) = (true, Some(counting));
        let state = env.state.clone();
        let limits = self.count.is_none().then(|| env.settings.journal_limits());
        env.jobs.start_lasting(move || {
            if let Some(limits) = limits {
                unsaved::sweep(&state, limits);
            }
            tell.send(unsaved::list(&state).len()).ok();
            wake();
        });
    }

    /// Returns whether a count has come in.
    pub(super) fn poll(&mut self, env: &mut Environment) -> bool {
        let Some(count) = self.counting.as_ref().and_then(|it| it.try_recv().ok()) else {
            return false;
        };
        self.counting = None;
        if self.count.replace(count).is_none() && count > 0 {
            env.say_also("`recover` lists unsaved work from an earlier run that is not open");
        }
        true
    }
}
