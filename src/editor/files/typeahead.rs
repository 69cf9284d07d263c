//! Journalling keys that are waiting their turn, which no file's history holds yet.
//!
//! They get a journal of their own, as if they had been typed into an empty file. It is deleted
//! when they have landed, so only a crash or a forced exit leaves one behind.

use crate::editor::Editor;
use crate::file::journal::{Baseline, Closing, Journal, Slot};
use crate::history::History;
use crate::text::{ByteOffset, Format, LineList};

pub struct Typeahead {
    pub(super) journal: Journal,
    history: History,
}

impl Typeahead {
    fn update(&mut self, waiting: &[u8]) {
        let old = self.history.text().to_vec();
        if old != waiting {
            let same = old.iter().zip(waiting).take_while(|(old, new)| old == new).count();
            self.history.replace(ByteOffset(same)..ByteOffset(old.len()), waiting[same..].into());
            self.journal.append(self.history.take_events());
        }
    }
}

impl Editor {
    /// The files' own journals must have been flushed first.
    pub(super) fn journal_typeahead(&mut self) {
        let is_wanted = self.keeps_journals() && !self.has_quit;
        let waiting = if is_wanted { self.agenda.waiting_text() } else { Vec::new() };
        if !waiting.trim_ascii().is_empty() {
            self.typeahead = self.typeahead.take().or_else(|| self.begin_typeahead());
            self.typeahead.iter_mut().for_each(|typeahead| typeahead.update(&waiting));
        } else if let Some(Typeahead { journal, .. }) = self.typeahead.take() {
            self.close_after_own_journal(self.active, journal, Closing::Delete);
        }
    }

    fn begin_typeahead(&self) -> Option<Typeahead> {
        let buffer = self.buffer();
        let slot = Slot::fresh_for_typeahead(&self.state, buffer.path.as_deref())?;
        let (mut journal, mut history) =
            (Journal::new(slot, None, drop), History::new(LineList::new()));
        journal.rebase(Baseline {
            path: buffer.path.clone(),
            history: history.clone(),
            base: LineList::new(),
            format: Format::default(),
            is_saved_base: true,
            is_private: buffer.is_private(),
            limits: buffer.journalling.limits,
        });
        history.listen(true);
        Some(Typeahead { journal, history })
    }

    /// Returns whether keys were still waiting, and have been kept.
    pub(super) fn end_typeahead(&mut self) -> bool {
        let thread = self.typeahead.take().and_then(|it| it.journal.close(Closing::KeepAll));
        thread.is_some_and(|thread| matches!(thread.join(), Ok(Ok(()))))
    }
}
