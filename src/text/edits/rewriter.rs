//! Turning a sorted stream of edits into one replacement.

use super::edit_map::{Edit, EditMap};
use crate::base::memory;
use crate::text::builder::Builder;
use crate::text::line_list::LineList;
use crate::text::tree::run::{MAX_RUN, Run};
use crate::text::tree::walk::Runs;
use crate::text::units::ByteOffset;
use std::ops::Range;

/// Any number of edits as one: the range from the first to the last, and its new text.
pub struct Edits {
    pub range: Range<ByteOffset>,
    pub inserted: LineList,
    /// Where the edits are within that. `None` if nothing is known but the whole.
    pub map: Option<EditMap>,
}

impl Edits {
    pub fn one(range: Range<ByteOffset>, inserted: LineList) -> Self {
        Self { range, inserted, map: None }
    }

    /// The edits of several rewriters as one. Each must lie after the one before.
    pub fn joined(
        source: &LineList,
        parts: impl IntoIterator<Item = Option<Self>>,
    ) -> Option<Self> {
        parts.into_iter().flatten().reduce(|mut whole, next| {
            whole.inserted.append(&source.slice(whole.range.end..next.range.start));
            let distances = [next.range.start - whole.range.start, whole.inserted.len()];
            whole.map = whole.map.zip(next.map).map(|(mut map, later)| {
                map.append(later, distances);
                map
            });
            whole.inserted.append(&next.inserted);
            Self { range: whole.range.start..next.range.end, ..whole }
        })
    }

    /// The text that every edit of `map` puts in, if that is the same and short. `inserted` is the
    /// new text of the whole.
    pub fn repeated_text(inserted: &LineList, map: &EditMap) -> Option<LineList> {
        let first = map.edits().next().filter(|edit| edit.new.len() <= MAX_RUN)?.new;
        let text = inserted.slice(ByteOffset(first.start)..ByteOffset(first.end));
        let bytes = text.bytes(text.all());
        let mut runs = inserted.runs(inserted.all());
        let mut run = Run::EMPTY;
        let mut run_start = 0;
        for Edit { new, .. } in map.edits() {
            let mut wanted = (new.len() == bytes.len()).then_some(&bytes[..])?;
            while !wanted.is_empty() {
                let at = new.end - wanted.len();
                while at >= run_start + run.len() {
                    (run_start, run) = (run_start + run.len(), runs.next()?);
                }
                let found = &run.bytes()[at - run_start..];
                let len = found.len().min(wanted.len());
                let is_same = found[..len] == wanted[..len] && !run.text().is_spelled();
                wanted = is_same.then_some(&wanted[len..])?;
            }
        }
        Some(text)
    }
}

/// Builds a list out of parts of another, taken in order, and new text between them.
pub struct Rewriter<'a> {
    pub source: &'a LineList,
    runs: Runs<'a>,
    /// The run being read, and where it starts in the source.
    run: Run,
    run_start: ByteOffset,
    /// Where the first edit starts in the source, and the latest edit, whose new text is still open.
    latest: Option<(ByteOffset, Edit)>,
    /// It is given up if it would crowd the memory. Places then keep only their line numbers.
    map: Option<EditMap>,
    granted_for_map: usize,
    pub output: Builder,
}

impl<'a> Rewriter<'a> {
    pub fn new(source: &'a LineList) -> Self {
        Self {
            source,
            runs: source.runs(ByteOffset(0)..ByteOffset(0)),
            run: Run::EMPTY,
            run_start: ByteOffset(0),
            latest: None,
            map: Some(EditMap::default()),
            granted_for_map: 1 << 20,
            output: Builder::default(),
        }
    }

    /// For a key that is typed at many places. Short stretches between edits are usually copied,
    /// which keeps the tree small. But the store would keep each key's copy for good.
    pub fn for_keys(source: &'a LineList) -> Self {
        Self { output: Builder::that_never_copies(), ..Self::new(source) }
    }

    /// Where a place will be, if no later edit lies before it. A place that an edit has passed goes
    /// to the end of that edit.
    #[inline]
    pub fn new_offset(&self, old: ByteOffset) -> ByteOffset {
        match &self.latest {
            Some((origin, edit)) => *origin + self.output.len() + (old - (*origin + edit.old.end)),
            None => old,
        }
    }

    /// Adds a part of the source. This is fastest when each part follows soon after the last.
    #[inline]
    pub fn copy(&mut self, range: Range<ByteOffset>) {
        if range.end - range.start > 16 * MAX_RUN {
            return self.output.push_list(&self.source.slice(range));
        }
        let mut at = range.start;
        while at < range.end {
            let run_end = self.run_start + self.run.len();
            if (self.run_start..run_end).contains(&at) {
                let end = range.end.min(run_end);
                self.output.push_run(self.run.slice(at - self.run_start, end - self.run_start));
                at = end;
            } else if let Some(run) =
                (at >= run_end && at - run_end < 256).then(|| self.runs.next()).flatten()
            {
                (self.run, self.run_start) = (run, run_end);
            } else {
                self.runs = self.source.runs(at..self.source.end());
                let Some(run) = self.runs.next() else { return };
                (self.run, self.run_start) = (run, at);
            }
        }
    }

    /// Keeps the source since the last edit, leaves `range` out, and gives the builder for what
    /// goes in its place. Ranges must come in order.
    #[inline]
    pub fn replace(&mut self, range: Range<ByteOffset>) -> &mut Builder {
        let done = self.close_edit().unwrap_or(range.start..range.start);
        self.copy(done.end..range.start);
        let [start, end] = [range.start, range.end].map(|offset| offset.max(done.end) - done.start);
        let new_start = self.output.len();
        self.latest = Some((done.start, Edit { old: start..end, new: new_start..new_start }));
        &mut self.output
    }

    /// `None` if nothing was replaced.
    pub fn finish(mut self) -> Option<Edits> {
        let range = self.close_edit()?;
        Some(Edits { range, inserted: self.output.finish(), map: self.map })
    }

    /// Returns the part of the source from the first edit to this one.
    #[inline]
    fn close_edit(&mut self) -> Option<Range<ByteOffset>> {
        let (origin, Edit { old, new }) = self.latest.take()?;
        let done = origin..origin + old.end;
        if let Some(map) = &mut self.map {
            map.push(Edit { old, new: new.start..self.output.len() });
            if map.size() > self.granted_for_map {
                self.granted_for_map *= 2;
                self.map.take_if(|_| !memory::has_plenty_for(self.granted_for_map));
            }
        }
        Some(done)
    }
}
