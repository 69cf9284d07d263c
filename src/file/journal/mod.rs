//! The journal: a file's history on disk, so that neither a crash nor a restart loses it.
//!
//! It is written against a *base*, the text that the file holds on disk, and points into the base
//! wherever it can. Each save changes the base, so each save writes the journal afresh.
//! `docs/journal.md` gives the format.

mod base_index;
mod baseline;
mod expiry;
pub mod fingerprint;
mod handle;
mod keeper;
mod outline;
mod passages;
mod quotes;
mod reader;
mod record;
mod recovery;
pub(super) mod slot;
mod sources;
#[cfg(test)]
mod tests;
mod trail;
mod version_1;
mod writer;

pub use baseline::{Baseline, Closing, Limits};
pub use handle::Journal;
pub use reader::{Contents, Restored};
pub use recovery::Recovery;
pub use slot::{Claim, JournalSlot};
