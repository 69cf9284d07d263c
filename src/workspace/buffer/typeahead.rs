//! Journalling keys that are waiting their turn, which no file's history holds yet.
//!
//! They get a journal of their own, as if they had been typed into an empty file. It is deleted
//! when they have landed, so only a crash or a forced exit leaves one behind.

use super::disk::Disk;
use crate::file::StateFolder;
use crate::file::journal::{Baseline, Journal, JournalSlot, Limits};
use crate::history::History;
use crate::text::{ByteOffset, Format, LineList};

pub(in crate::workspace) struct Typeahead {
    pub journal: Journal,
    history: History,
}

impl Typeahead {
    pub fn begin(disk: &Disk, limits: Limits, state: &StateFolder) -> Option<Self> {
        let slot = JournalSlot::fresh_for_typeahead(state, disk.path.as_deref())?;
        let mut journal = Journal::new(slot, None, || {});
        let mut history = History::new(LineList::new());
        journal.rebase(Baseline {
            path: disk.path.clone(),
            history: history.clone(),
            base: LineList::new(),
            format: Format::default(),
            is_saved_base: true,
            is_private: disk.is_private(),
            is_urgent: true,
            limits,
        });
        history.listen(true);
        Some(Self { journal, history })
    }

    pub fn update(&mut self, waiting: &[u8]) {
        let old = self.history.text().to_vec();
        if old != waiting {
            let same = old.iter().zip(waiting).take_while(|(old, new)| old == new).count();
            self.history.replace(ByteOffset(same)..ByteOffset(old.len()), waiting[same..].into());
            self.journal.append(self.history.take_events());
        }
    }
}
