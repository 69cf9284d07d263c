//! Finding and replacing.
//!
//! A [`Pattern`] is compiled for the `automaton` or the `backtracker`. A `Scan` runs it over the
//! file, one `Haystack` at a time. A [`Template`]
//! makes the new text, and a [`Stepper`] takes the matches one by one.

mod automaton;
mod backtracker;
mod effort;
mod haystack;
mod matcher;
mod matches;
mod options;
mod pattern;
mod scan;
mod selecting;
mod stepper;
mod template;

pub use matcher::matches_in_bytes;
pub use matches::{
    Direction, Search, SoFar, count_matches, find_around, find_so_far, matches_within, replace_all,
};
pub use options::PatternOptions;
pub use pattern::Pattern;
pub use scan::Scope;
pub use selecting::{mark_matches, matching_lines, next_unmarked};
pub use stepper::Stepper;
pub use template::Template;
