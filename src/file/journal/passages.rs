//! The changed passages of a journal whose base is gone, as the user last saw them.
//!
//! A passage is the lines that were changed, with one line of context on either side:
//!
//! ```text
//! [near line 40]
//! rent 900
//! pay 250
//! food 80
//! ```

use super::outline::{JournalOutline, PieceList, TextPart};
use super::reader::Contents;
use super::record::Piece;
use crate::text::LineNo;
use bstr::ByteSlice;
use std::ops::Range;

/// A stretch of the text of which every byte is known.
#[derive(Default)]
struct KnownText {
    bytes: Vec<u8>,
    changes: Vec<Range<usize>>,
    /// Places in `bytes` that were in these lines of the base.
    landmarks: Vec<(usize, LineNo)>,
}

pub(super) fn changed_passages(contents: &Contents) -> Vec<u8> {
    let Some(outline) = JournalOutline::of(contents) else { return Vec::new() };
    let mut stretches = vec![KnownText::default()];
    for TextPart { piece, is_changed } in last_seen(&outline).into_parts() {
        let mut add = |known: Option<(&[u8], Option<LineNo>)>| match (known, stretches.last_mut()) {
            (Some((bytes, line)), Some(stretch)) => stretch.add(bytes, line, is_changed),
            _ => stretches.push(KnownText::default()),
        };
        match piece {
            Piece::Spelled(spelled) => add(Some((&spelled.decoded, None))),
            Piece::Journal { start, len } => {
                add(outline.own_text.get(start..start.saturating_add(len)).zip(Some(None)))
            }
            Piece::Base { start, len } => quoted(&outline, start..start.saturating_add(len), add),
        }
    }
    if let [whole] = &stretches[..]
        && whole.passages().iter().map(Range::len).eq([whole.bytes.len()])
    {
        return whole.bytes.clone();
    }
    let passages = stretches
        .iter()
        .flat_map(|stretch| stretch.passages().into_iter().map(|passage| stretch.headed(passage)));
    passages.collect::<Vec<_>>().join(&b'\n')
}

/// The newest state, with all that differs from the saved one flagged.
fn last_seen(outline: &JournalOutline) -> PieceList {
    let (saved, is_base) = outline.saved;
    let to_saved = outline.path_to(saved);
    let to_current = outline.path_to(outline.current);
    let fork = to_saved.iter().zip(&to_current).take_while(|(one, other)| one == other).count();
    let mut text = PieceList::default();
    outline.replay(&to_saved[..fork], &mut text, !is_base);
    // Undoing a saved step is a change too.
    for undo in outline.replay(&to_saved[fork..], &mut text, false).into_iter().rev() {
        text.apply(undo, true);
    }
    outline.replay(&to_current[fork..], &mut text, true);
    text
}

/// Hands over a range of the base: the bytes where they were quoted, and `None` for each gap.
fn quoted<'a>(
    outline: &JournalOutline<'a>,
    range: Range<usize>,
    mut add: impl FnMut(Option<(&'a [u8], Option<LineNo>)>),
) {
    let first = outline.quotes.range(..=range.start).next_back().map_or(0, |(&start, _)| start);
    let mut at = range.start;
    for (&start, &(line, bytes)) in outline.quotes.range(first..range.end) {
        let end = start.saturating_add(bytes.len()).min(range.end);
        if start > at {
            add(None);
            at = start;
        }
        if at < end {
            let (skipped, taken) = bytes[..end - start].split_at(at - start);
            add(Some((taken, Some(line + skipped.find_iter("\n").count()))));
            at = end;
        }
    }
    if at < range.end {
        add(None);
    }
}

impl KnownText {
    fn add(&mut self, bytes: &[u8], line: Option<LineNo>, is_changed: bool) {
        let start = self.bytes.len();
        self.bytes.extend_from_slice(bytes);
        match self.changes.last_mut() {
            _ if !is_changed => self.landmarks.extend(line.map(|line| (start, line))),
            Some(last) if last.end == start => last.end = self.bytes.len(),
            _ => self.changes.push(start..self.bytes.len()),
        }
    }

    fn passages(&self) -> Vec<Range<usize>> {
        let bytes = &self.bytes;
        let mut passages = Vec::<Range<usize>>::new();
        for change in &self.changes {
            let searched = passages.last().map_or(0, |last| last.end).min(change.start);
            let before = memchr::memrchr_iter(b'\n', &bytes[searched..change.start]).nth(1);
            let start = before.map_or(searched, |newline| searched + newline + 1);
            // The change's last byte may be the newline that ends its line.
            let last = change.end.saturating_sub(1).max(change.start);
            let after = memchr::memchr_iter(b'\n', &bytes[last..]).nth(1);
            let end = after.map_or(bytes.len(), |newline| last + newline + 1);
            match passages.last_mut() {
                Some(last) if start <= last.end => last.end = end,
                _ => passages.push(start..end),
            }
            if end == bytes.len() {
                break;
            }
        }
        passages.retain(|passage| !passage.is_empty());
        passages
    }

    fn headed(&self, passage: Range<usize>) -> Vec<u8> {
        let lines_in = |range: Range<usize>| self.bytes[range].find_iter("\n").count();
        let passed = self.landmarks.partition_point(|&(at, _)| at <= passage.start);
        let heading = match self.landmarks.get(passed.saturating_sub(1)) {
            Some(&(at, line)) if at <= passage.start => {
                format!("[near line {}]\n", line + lines_in(at..passage.start))
            }
            Some(&(at, line)) => format!("[near line {}]\n", line - lines_in(passage.start..at)),
            None => String::new(),
        };
        let text = &self.bytes[passage];
        [heading.as_bytes(), text, if text.ends_with(b"\n") { b"" } else { b"\n" }].concat()
    }
}
