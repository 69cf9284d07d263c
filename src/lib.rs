mod base;
mod history;
mod text;
pub use history::{AppendError, ByteEditor, Distance, Grouping, History, Kind};
pub use text::{ByteOffset, LineList, LineNo};
