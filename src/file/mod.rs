//! Everything outside the process but the display: files, the journal, and shell commands.

mod decode;
mod detect;
mod draft;
mod encode;
mod excerpt;
mod growth;
mod identity;
mod in_place;
pub mod journal;
mod load;
pub mod paths;
pub mod places;
mod recovery_copy;
mod reread;
mod save;
mod sharing;
pub mod shell;
mod source;
mod stamp;
mod state;
pub mod unsaved;
mod watch;

pub use detect::format_named;
pub use encode::{Unwritable, write_encoded};
pub use excerpt::{End, excerpt};
pub use growth::Growth;
pub use load::{Head, Loader, Part, read_whole};
pub use recovery_copy::RecoveryCopy;
pub use reread::{OnDisk, Reading};
pub use save::{Save, Saved};
pub use source::Source;
pub use stamp::{Stamp, is_private, is_write_protected};
pub use state::StateFolder;
pub use watch::Watch;
