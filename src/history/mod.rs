//! Changes: REM/INS entries, their grouping into steps, and travel through the tree of steps.

mod absorbing;
mod byte_editor;
mod entry;
mod grouping;
mod line_edits;
mod position_map;
mod record;
mod steps;
#[cfg(test)]
mod tests;
mod travel;
mod typing;

pub use byte_editor::ByteEditor;
pub use entry::{Context, Entry, Kind, LineChange, Side, Swap};
pub use grouping::Grouping;
pub use line_edits::line_edits;
pub use position_map::{Bias, PositionMap};
pub use record::{Event, History};
pub use steps::{StepId, Timestamp};
pub use travel::Distance;
pub use typing::AppendError;
