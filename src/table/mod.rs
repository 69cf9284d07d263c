//! Reading text as a table: its dialect, its records and fields, and the numbers in them.
//!
//! Nothing here changes text, and nothing is kept about each record. A record's edges are worked out
//! from the text around it whenever they are wanted, so no edit can leave an index stale.

mod boundaries;
pub mod collation;
mod decimal;
mod detect;
mod dialect;
mod header;
mod numbers;
mod reader;
mod records;
mod shape;
#[cfg(test)]
mod tests;
mod totals;
mod tracking;
mod widths;

pub use decimal::Decimal;
pub use dialect::{Dialect, Separator};
pub use numbers::Notation;
pub use reader::Reader;
pub use records::{Flaw, Record, Records};
pub use shape::{Choices, HeaderChoice, Table};
pub use totals::{Numbers, Totals};
pub use tracking::{Cause, Tracker, separator_named_by};
pub use widths::{ColumnLook, LONGEST_ALIGNED};
