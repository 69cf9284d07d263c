//! Everything outside the process but the display: files, the journal, and shell commands.

pub mod argument;
mod draft;
mod encoding;
pub mod journal;
mod load;
pub mod paths;
pub mod places;
mod save;
pub mod session;
pub mod shell;
mod stamp;
mod state;
pub mod unsaved;
pub mod walk;
mod watch;

pub use encoding::encode::{Unwritable, first_unwritable, write_encoded};
pub use load::detect::format_named;
pub use load::excerpt::{End, excerpt};
pub use load::growth::{Followed, Growth};
pub use load::readings::likely_readings;
pub use load::reread::{OnDisk, Reading};
pub use load::skim::skim;
pub use load::source::Source;
pub use load::{Head, LoadedPart, Loader, read_whole};
pub use save::recovery_copy::RecoveryCopy;
pub use save::{Save, Saved};
pub use stamp::{Stamp, is_private, is_write_protected};
pub use state::StateFolder;
pub use watch::Watch;
