//! Everything outside the process but the display: files, the journal, and shell commands.

mod decode;
mod detect;
mod encode;
pub mod journal;
mod load;
pub mod paths;
pub mod places;
mod reread;
mod save;
pub mod shell;
mod stamp;

pub use detect::format_named;
pub use encode::{Unwritable, first_unwritable, write_encoded};
pub use load::{Head, Source, read_whole};
pub use reread::{OnDisk, Reading};
pub use save::{recovery_copy, save};
pub use stamp::{Stamp, is_write_protected};
