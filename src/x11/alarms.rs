//! What is due at a later time. With none set, the event loop sleeps for good.

use crate::ui::{NOTICEABLE, TICK};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq)]
pub enum Alarm {
    /// Journals, PRIMARY and syntax colours. They wait until the frame is on the screen.
    Upkeep,
    /// Looking again at a journal that had not written everything.
    Backlog,
    Blink,
    /// Scrolling on while a drag is held past the edge.
    Linger,
    Progress,
}

impl Alarm {
    fn delay(self) -> Duration {
        Duration::from_millis(match self {
            Self::Upkeep => 2,
            Self::Backlog => 50,
            Self::Blink => 550,
            Self::Linger => return TICK,
            Self::Progress => return NOTICEABLE,
        })
    }
}

#[derive(Default)]
pub struct Alarms(Vec<(Instant, Alarm)>);

impl Alarms {
    /// One that is set already keeps its time.
    pub fn set(&mut self, alarm: Alarm) {
        if self.0.iter().all(|&(_, set)| set != alarm) {
            self.0.push((Instant::now() + alarm.delay(), alarm));
        }
    }

    pub fn cancel(&mut self, alarm: Alarm) {
        self.0.retain(|&(_, set)| set != alarm);
    }

    pub fn next(&self) -> Option<Instant> {
        self.0.iter().map(|&(time, _)| time).min()
    }

    pub fn take_due(&mut self) -> Option<Alarm> {
        let now = Instant::now();
        self.0.iter().position(|&(time, _)| time <= now).map(|index| self.0.swap_remove(index).1)
    }
}
