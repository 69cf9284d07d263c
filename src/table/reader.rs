//! Visiting the records of a line list: one, a few, or all of them on every processor.

use super::boundaries::{Boundaries, last_odd_quotes};
use super::records::{Flaw, LONGEST_QUOTED, Record, Records};
use super::shape::Table;
use crate::base::{Progress, Result, fail, memory, parallel};
use crate::text::{ByteOffset, Fields, LineList, LineNo, LineSet};
use std::ops::{ControlFlow, Range};

/// How much one processor takes at a time.
const CHUNK: usize = 2 << 20;
/// Drawing looks this far for the other end of a quoted field. A longer one is merely drawn as if its
/// lines were records.
const DRAWING_REACH: usize = 32 << 10;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub text: &'a LineList,
    pub table: Table,
    /// Records that start on any other line are passed over.
    shown: Option<&'a LineSet>,
    reach: usize,
}

/// The records of a part of the text, but for empty lines and those that were not asked for.
pub struct Chunk<'a> {
    records: Records<'a>,
    lines: Range<LineNo>,
    shown: Option<&'a LineSet>,
    fields: usize,
}

impl<'a> Chunk<'a> {
    /// Fails at an unclosed quote, since what follows it may or may not be inside. So it does at a stray
    /// quote that has given its record the wrong number of fields.
    #[inline]
    pub fn next(&mut self) -> Result<Option<&Record<'a>>> {
        let fields = self.fields;
        match self.next_even_if_flawed() {
            Some(record @ Record { flaw: Some(Flaw::Stray(_)), lines, .. })
                if record.len() != fields =>
            {
                fail!("The fields cannot be told apart: line {} has a stray quote", lines.start)
            }
            Some(Record { flaw: Some(Flaw::Unclosed(_)), lines, .. }) => {
                fail!(
                    "The records cannot be told apart: a quote opens in line {} and is not closed",
                    lines.end - 1
                )
            }
            record => Ok(record),
        }
    }

    #[inline]
    pub fn next_even_if_flawed(&mut self) -> Option<&Record<'a>> {
        loop {
            let record = self.records.advance().filter(|it| it.lines.start < self.lines.end)?;
            let is_shown = self.shown.is_none_or(|shown| shown.contains(record.lines.start));
            if record.lines.end > self.lines.start && is_shown && !record.is_blank() {
                return Some(self.records.current());
            }
        }
    }
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a LineList, table: Table, shown: Option<&'a LineSet>) -> Self {
        Self { text, table, shown, reach: LONGEST_QUOTED }
    }

    pub fn for_drawing(self) -> Self {
        Self { reach: DRAWING_REACH, ..self }
    }

    /// The lines of all the records, with the header's.
    pub fn all(&self) -> Range<LineNo> {
        self.table.first..LineNo(self.text.line_count()).max(self.table.first)
    }

    pub fn body(&self) -> Range<LineNo> {
        self.table.body..self.all().end.max(self.table.body)
    }

    /// The lines of the values in a mark. Those of whole columns leave out the header.
    pub fn lines_of(&self, fields: &Fields) -> Range<LineNo> {
        fields.lines.clone().unwrap_or_else(|| self.body())
    }

    /// Looks at the record that has a line. An empty line has none.
    pub fn with_record<T>(&self, line: LineNo, look: impl FnOnce(&Record) -> T) -> Option<T> {
        let lines = line..line + 1;
        self.read(self.covering(&lines), lines, |chunk| chunk.next_even_if_flawed().map(look))
    }

    /// The header's values.
    pub fn names(&self) -> Vec<Vec<u8>> {
        let names =
            |header: &Record| header.values().map(|name| name.trim_ascii().to_vec()).collect();
        let header = self.table.has_header().then(|| self.with_record(self.table.first, names));
        header.flatten().unwrap_or_default()
    }

    /// Visits in order the records that have any of `lines`. It reads little if it is soon told to stop.
    pub fn each(
        &self,
        lines: Range<LineNo>,
        progress: &Progress,
        mut visit: impl FnMut(&Record) -> Result<ControlFlow<()>>,
    ) -> Result {
        let whole = self.covering(&lines);
        for part in self.parts(whole.clone(), |index| CHUNK >> 8usize.saturating_sub(index)) {
            progress.report(part.start - whole.start, whole.end - whole.start)?;
            let is_done = self.read(part, lines.clone(), |chunk| -> Result<bool> {
                while let Some(record) = chunk.next()? {
                    if visit(record)?.is_break() {
                        return Ok(true);
                    }
                }
                Ok(false)
            });
            if is_done? {
                break;
            }
        }
        Ok(())
    }

    /// What `work` makes of each chunk of the same records, in order.
    pub fn map<T: Send>(
        &self,
        lines: Range<LineNo>,
        progress: &Progress,
        work: impl Fn(&mut Chunk) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let parts = self.parts(self.covering(&lines), |_| CHUNK).enumerate().collect();
        parallel::map(parts, progress, |(index, part)| {
            if index % 8 == 7 {
                memory::ensure_room(8 * CHUNK, "Going through more records")?;
            }
            self.read(part, lines.clone(), &work)
        })
    }

    /// The lines of the records that have one of `places`, which must be in order. It may leave out
    /// those of one line.
    ///
    /// Few records have several lines, and the quotes just before a line's two ends show that it is
    /// not in one. So hardly any record is read.
    pub fn long_records_at(
        &self,
        places: &[ByteOffset],
        progress: &Progress,
    ) -> Result<Vec<Range<LineNo>>> {
        let first_from = |offset| places.partition_point(|&place| place < offset);
        let places_in =
            |part: &Range<ByteOffset>| &places[first_from(part.start)..first_from(part.end)];
        let [first, last] = [places.first(), places.last()]
            .map(|it| it.map_or(LineNo(0), |&it| self.text.line_at(it)));
        let parts = self.parts(self.covering(&(first..last + 1)), |_| CHUNK);
        let parts = parts.filter(|part| !places_in(part).is_empty()).collect();
        let found = parallel::map(parts, progress, |part| {
            let bytes = self.text.bytes(part.clone());
            let mut found = Vec::new();
            let mut record_start = 0;
            for &place in places_in(&part) {
                let Some(before) = bytes.get(record_start..place - part.start) else { continue };
                let start = record_start + memchr::memrchr(b'\n', before).map_or(0, |it| it + 1);
                let end =
                    memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |it| start + it + 1);
                let may_be_open = |range: Range<usize>| {
                    last_odd_quotes(&bytes[range], &self.table.dialect)
                        .is_some_and(|(_, opens)| opens)
                };
                if !may_be_open(record_start..start) && !may_be_open(start..end) {
                    record_start = end;
                    continue;
                }
                let from = if may_be_open(record_start..start) { record_start } else { start };
                let origin = part.start + from;
                let mut records = Records::new(
                    &bytes[from..],
                    self.table.dialect,
                    origin,
                    self.text.line_at(origin),
                );
                while records.advance().is_some_and(|record| record.whole().end <= place) {}
                found.push(records.current().lines.clone());
                record_start = records.current().whole().end - part.start;
            }
            Ok(found)
        })?;
        Ok(found.concat())
    }

    /// Bytes that start and end where records do, and hold `lines`.
    pub fn covering(&self, lines: &Range<LineNo>) -> Range<ByteOffset> {
        let [start, end] = [lines.start, lines.end].map(|line| self.text.line_start(line));
        let boundaries = self.boundaries();
        let end = if end == self.text.end() { end } else { boundaries.after(end) };
        boundaries.before(start).min(end)..end
    }

    /// `part` must be [`Self::covering`] some lines.
    pub fn read<T>(
        &self,
        part: Range<ByteOffset>,
        lines: Range<LineNo>,
        visit: impl FnOnce(&mut Chunk) -> T,
    ) -> T {
        let bytes = self.text.bytes(part.clone());
        let line = self.text.line_at(part.start);
        let records = Records::new(&bytes, self.table.dialect, part.start, line);
        visit(&mut Chunk { records, lines, shown: self.shown, fields: self.table.fields })
    }

    fn parts(
        &self,
        mut rest: Range<ByteOffset>,
        len_of: fn(usize) -> usize,
    ) -> impl Iterator<Item = Range<ByteOffset>> {
        (0..).map_while(move |index| {
            let start = Some(rest.start).filter(|&start| start < rest.end)?;
            rest.start = match start + len_of(index) {
                wanted if wanted >= rest.end => rest.end,
                wanted => {
                    let next_line = self.text.line_start(self.text.line_at(wanted) + 1);
                    self.boundaries().after(next_line).min(rest.end)
                }
            };
            Some(start..rest.start)
        })
    }

    fn boundaries(&self) -> Boundaries<'a> {
        let Self { text, table: Table { dialect, first, .. }, reach, .. } = *self;
        Boundaries { text, dialect, floor: text.line_start(first), reach }
    }
}
