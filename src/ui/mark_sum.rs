//! The count and the sum of a mark of numbers, for the status line.

use crate::base::{Result, grouped};
use crate::document::DocumentId;
use crate::document::aggregate::{Values, numbers_in};
use crate::text::{ByteOffset, Carets, LineSet, Region};
use crate::workspace::{Job, Workspace};
use std::ops::Range;

#[derive(Default)]
pub struct MarkSum {
    /// `None` unless the mark holds several numbers and nothing else.
    pub text: Option<String>,
    made_for: Option<SumKey>,
    job: Option<Job<Option<String>>>,
}

#[derive(PartialEq)]
struct SumKey {
    text: (DocumentId, u64),
    region: Option<Region>,
    /// A column grows with its file.
    bytes: Option<Range<ByteOffset>>,
    carets: Option<Carets>,
    shown: Option<LineSet>,
}

impl MarkSum {
    /// Returns whether what it shows has changed.
    pub fn follow(&mut self, workspace: &Workspace) -> bool {
        let view = workspace.view(workspace.panes.focused());
        let earlier = self.text.clone();
        let has_width =
            view.mark.and_then(|mark| mark.region.block()).is_none_or(|it| it.width() > 0);
        let marked = (view.has_marks() && has_width).then(|| SumKey {
            text: (view.id, view.revision()),
            bytes: view.mark.map(|mark| view.bytes_of(mark.region)),
            region: view.mark.map(|mark| mark.region),
            carets: view.carets.cloned(),
            shown: view.shown.cloned(),
        });
        if marked != self.made_for {
            let values = if marked.is_some() { Values::marked(view) } else { None };
            self.job = values.map(|values| {
                let frozen = view.freeze();
                workspace.env.jobs.start_if_heavy(
                    4 * view.cost_of_marks(),
                    move |progress| -> Result<_> {
                        let numbers = Some(numbers_in(frozen.view(), &values, true, progress)?);
                        let numbers = numbers.filter(|it| it.is_all() && it.count > 1);
                        Ok(numbers.and_then(|it| {
                            Some(format!("{} numbers, sum {}", grouped(it.count), it.sum?))
                        }))
                    },
                )
            });
            (self.made_for, self.text) = (marked, None);
        }
        if let Some(outcome) = self.job.as_ref().and_then(Job::finished) {
            (self.text, self.job) = (outcome.ok().flatten(), None);
        }
        self.text != earlier
    }
}
