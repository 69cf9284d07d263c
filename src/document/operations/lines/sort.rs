//! Sorting lines.

use crate::base::parallel::{self, LINES_PER_PART};
use crate::base::{Progress, Result, memory};
use crate::document::aggregate::number::Number;
use crate::document::change::{Change, open_last_line};
use crate::document::selections::DocumentView;
use crate::document::state::Document;
use crate::document::target::each::on_each_group;
use crate::document::target::rows::Division;
use crate::history::Kind;
use crate::table::collation::Collation;
use crate::text::{Builder, ByteOffset, Edits, Line, LineList, LineNo};
use bstr::ByteSlice;
use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashSet;
use std::ops::Range;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct SortOrder {
    /// By the first number in the key. Keys without one come first.
    pub numeric: bool,
    pub reverse: bool,
    /// Of lines with equal keys, only the first is kept.
    pub unique: bool,
    pub ignores_case: bool,
    /// Runs of digits go by their value.
    pub reads_digits: bool,
}

#[derive(Clone, Default)]
struct KeyedLine {
    /// Decides most comparisons without reading the text.
    rank: [u64; 2],
    tie_break: TieBreak,
    key: Cow<'static, [u8]>,
    line: Range<ByteOffset>,
}

/// What orders two keys of the same rank.
#[derive(Clone, Copy, Default)]
enum TieBreak {
    #[default]
    Bytes,
    /// The rank says all there is to say about the key's number.
    None,
    ExactNumber,
}

impl KeyedLine {
    fn by_bytes(key: Cow<'static, [u8]>, line: Range<ByteOffset>) -> Self {
        let mut first_bytes = [[0; 8]; 2];
        first_bytes.as_flattened_mut().iter_mut().zip(&*key).for_each(|(slot, byte)| *slot = *byte);
        Self { rank: first_bytes.map(u64::from_be_bytes), tie_break: TieBreak::Bytes, key, line }
    }

    fn by_number(mut key: Cow<'static, [u8]>, line: Range<ByteOffset>) -> Self {
        if !key.is_ascii() && key.contains_str("−") {
            key = key.replace("−", "-").into();
        }
        let (rank, tie_break) = match Number::first_in(&key) {
            None => (0, TieBreak::None),
            Some(number) if number.fits_its_rank() => (number.rank(), TieBreak::None),
            Some(number) => (number.rank(), TieBreak::ExactNumber),
        };
        Self { rank: [rank, 0], tie_break, key, line }
    }

    #[inline(always)]
    fn compare(&self, other: &Self) -> Ordering {
        self.rank.cmp(&other.rank).then_with(|| match (self.tie_break, other.tie_break) {
            (TieBreak::Bytes, _) => self.key.cmp(&other.key),
            (TieBreak::None, TieBreak::None) => Ordering::Equal,
            _ => self.compare_exactly(other),
        })
    }

    #[cold]
    fn compare_exactly(&self, other: &Self) -> Ordering {
        let numbers = (self.key != other.key)
            .then(|| Number::first_in(&self.key).zip(Number::first_in(&other.key)));
        numbers.flatten().map_or(Ordering::Equal, |(ours, theirs)| ours.compare(&theirs))
    }

    /// The parts of the key that [`Self::compare`] does not look at.
    fn ignored_text(&self) -> [&[u8]; 2] {
        match self.tie_break {
            TieBreak::Bytes => [b"", b""],
            _ => {
                Number::first_in(&self.key).map_or([&self.key, b""], |number| number.surroundings())
            }
        }
    }
}

/// The lines of `sorted` whose keys repeat no earlier one.
///
/// `7 a`, `7 b` and `07 a` all sort as 7, but only the third repeats the first.
fn without_repeats(sorted: &[KeyedLine], progress: &Progress) -> Result<Vec<Range<ByteOffset>>> {
    let mut kept = Vec::new();
    for (index, ties) in sorted.chunk_by(|one, next| one.compare(next).is_eq()).enumerate() {
        progress.tick(index, sorted.len())?;
        let mut seen = HashSet::new();
        let firsts =
            ties.iter().filter(|keyed| ties.len() == 1 || seen.insert(keyed.ignored_text()));
        kept.extend(firsts.map(|keyed| keyed.line.clone()));
    }
    Ok(kept)
}

/// Sorts the marked lines, or else all, by their bytes. Lines with equal keys keep their order.
/// Also returns how many lines it drops.
///
/// The lines of several cursors are sorted among themselves, and the lines between them stay.
pub fn sort_lines(
    view: DocumentView,
    order: SortOrder,
    progress: &Progress,
) -> Result<(Change, usize)> {
    view.ensure_writable()?;
    let has_chosen = view.mark.is_some() || view.carets.is_some();
    let groups =
        if has_chosen { view.chosen_stretches() } else { view.changeable(view.all_lines()) };
    let block = view.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() > 0);
    let columns = block.map(|block| block.columns);
    let count: usize = groups.iter().map(|lines| lines.end - lines.start).sum();
    memory::ensure_room(
        count.saturating_mul(2 * size_of::<KeyedLine>()),
        "Sorting that many lines",
    )?;

    let SortOrder { ignores_case, reads_digits, .. } = order;
    let collation = Collation { ignores_case, ignores_accents: false, reads_digits };
    let is_collated = (ignores_case || reads_digits) && !order.numeric;
    let key_of = |line: Line| {
        let key = match &columns {
            Some(columns) => line.bytes(Division::new(&line, columns, &view.style.tabs).inner),
            None => line.bytes(line.content()),
        };
        let key = if is_collated { collation.key(&key).into() } else { key };
        let new = if order.numeric { KeyedLine::by_number } else { KeyedLine::by_bytes };
        new(key, line.start..line.end)
    };
    let mut keyed = Vec::with_capacity(count);
    memory::prefer_huge_pages(keyed.spare_capacity_mut());
    keyed.resize(count, KeyedLine::default());
    let parts = keyed.chunks_mut(LINES_PER_PART).zip(divided(&groups)).collect();
    parallel::map(parts, progress, |(slots, groups)| {
        for (slot, line) in slots.iter_mut().zip(view.lines_in(groups)) {
            *slot = key_of(line);
        }
        Ok(())
    })?;
    let compare = |left: &KeyedLine, right: &KeyedLine| {
        let by_key = if order.reverse { right.compare(left) } else { left.compare(right) };
        by_key.then(left.line.start.cmp(&right.line.start))
    };
    parallel::sort(&mut keyed, compare, progress)?;
    let kept = match order.unique {
        true => without_repeats(&keyed, progress)?,
        false => keyed.iter().map(|keyed| keyed.line.clone()).collect(),
    };
    let dropped = keyed.len() - kept.len();
    drop(keyed);
    if dropped == 0 && kept.is_sorted_by_key(|line| line.start) {
        return Ok((Change::nothing(), 0));
    }
    let mut rest = &kept[..];
    let change =
        on_each_group(view, ("sort", Kind::Replace), &groups, progress, |ruler, lines| {
            let own = rest.split_off(..rest.len().min(lines.end - lines.start)).unwrap_or_default();
            let ends_file = lines.end >= view.end_row();
            let sorted = in_order(&view, own, Range::clone, ends_file, progress)?;
            Ok(Change::under_mark(view, "sort", Some(Edits::one(ruler.range_of(&lines), sorted))))
        })?;
    Ok((Change { reorders_lines: true, ..change }, dropped))
}

/// The same lines, as parts of [`LINES_PER_PART`] each.
fn divided(groups: &[Range<LineNo>]) -> Vec<Vec<Range<LineNo>>> {
    let mut parts = Vec::<Vec<_>>::new();
    let mut room = 0;
    for Range { mut start, end } in groups.iter().cloned() {
        while start < end {
            if room == 0 {
                parts.push(Vec::new());
                room = LINES_PER_PART;
            }
            let len = room.min(end - start);
            if let Some(part) = parts.last_mut() {
                part.push(start..start + len);
            }
            (start, room) = (start + len, room - len);
        }
    }
    parts
}

/// The whole lines that `bytes_of` gives for each item. If they are to end the file, they end with a
/// delimiter only if it did.
pub(in crate::document) fn in_order<Item: Sync>(
    document: &Document,
    items: &[Item],
    bytes_of: impl Fn(&Item) -> Range<ByteOffset> + Sync,
    ends_file: bool,
    progress: &Progress,
) -> Result<LineList> {
    let text = document.text();
    let delimiter = document.delimiter().span();
    let open_end = text.is_unterminated().then(|| text.end());
    // Only a last line that has been erased has no bytes. If it stays last, it stays erased.
    let (items, ends_open) = match items.split_last() {
        Some((last, others)) if ends_file && bytes_of(last).is_empty() => (others, false),
        _ => (items, ends_file && document.has_open_end()),
    };
    let gather = |items: &[Item]| {
        let mut output = Builder::default();
        let mut pieces = Vec::new();
        for group in items.chunks(64) {
            for bytes in group.iter().map(&bytes_of) {
                pieces.extend(text.runs(bytes.clone()).pieces());
                if bytes.is_empty() || open_end == Some(bytes.end) {
                    pieces.extend(delimiter.pieces());
                }
            }
            // They lie all over the memory. Touching many first lets the processor fetch them together.
            let ends = pieces.iter().map(|it| it.bytes()[0] ^ it.bytes()[it.len() - 1]);
            std::hint::black_box(ends.fold(0, |all, byte| all ^ byte));
            pieces.drain(..).for_each(|piece| output.push_text(piece));
        }
        progress.check().map(|()| output.finish())
    };
    let parts = parallel::map(items.chunks(LINES_PER_PART).collect(), progress, gather)?;
    let mut lines = LineList::concat(&parts);
    if ends_open {
        open_last_line(&mut lines);
    }
    Ok(lines)
}
