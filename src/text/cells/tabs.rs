//! Tab stops.

use crate::text::units::Column;

/// Listed stops, and after the last of them one every `interval` columns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tabs {
    stops: Vec<Column>,
    interval: usize,
}

impl Tabs {
    pub fn every(interval: usize) -> Self {
        Self { stops: Vec::new(), interval: interval.max(1) }
    }

    pub fn with_stops(&self, mut stops: Vec<Column>) -> Self {
        stops.sort();
        Self { stops, interval: self.interval }
    }

    pub fn interval(&self) -> usize {
        self.interval
    }

    /// Whether only the interval matters from `column` on.
    pub fn is_regular_from(&self, column: Column) -> bool {
        self.stops.last().is_none_or(|&last| column >= last)
    }

    pub fn previous_stop(&self, column: Column) -> Column {
        let listed = self.stops.iter().copied().rfind(|&stop| stop < column).unwrap_or_default();
        let regular = Column((column - 1).0 / self.interval * self.interval);
        if self.is_regular_from(regular) { regular.max(listed) } else { listed }
    }

    pub fn next_stop(&self, column: Column) -> Column {
        let listed = self.stops.iter().find(|&&stop| stop > column);
        listed.copied().unwrap_or(column + (self.interval - column.0 % self.interval))
    }
}

impl Default for Tabs {
    fn default() -> Self {
        Self::every(8)
    }
}
