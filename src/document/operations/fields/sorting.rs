//! Sorting records by their fields.

use super::rewriting::in_place;
use crate::base::{Progress, Result, memory, parallel};
use crate::document::aggregate::{Values, numbers_in};
use crate::document::change::Change;
use crate::document::operations::lines::sort::in_order;
use crate::document::selections::DocumentView;
use crate::table::collation::{Collation, invert, push_number_key};
use crate::table::{Notation, Record};
use crate::text::{ByteOffset, Edits, Fields, Rewriter};
use std::cmp::Ordering;
use std::ops::Range;

#[derive(Clone, Copy, Default)]
pub struct SortKey {
    pub is_descending: bool,
    /// `None` leaves it to the column's values.
    pub is_numeric: Option<bool>,
}

/// A key, once its column has been looked at. It has a notation if it sorts by value.
struct Column {
    index: usize,
    is_descending: bool,
    notation: Option<Notation>,
}

impl Column {
    /// Whichever way it sorts, what is no number comes after the numbers, and empty values last.
    #[inline]
    fn push_key(&self, record: &Record, key: &mut Vec<u8>) {
        let value = record.value(self.index);
        let value = value.trim_ascii();
        let start = key.len() + 1;
        match self.notation.and_then(|notation| notation.read(value)) {
            Some(number) => {
                key.push(0);
                push_number_key(number, key);
            }
            None if value.is_empty() => key.push(2),
            None => {
                key.push(1);
                Collation::NATURAL.push_key(value, key);
            }
        }
        if self.is_descending {
            invert(&mut key[start..]);
        }
    }
}

struct KeyedRecord<'a> {
    /// The key's first bytes, which decide most comparisons without a look at the rest.
    rank: [u64; 2],
    rest: &'a [u8],
    record: Range<ByteOffset>,
}

impl<'a> KeyedRecord<'a> {
    fn new(key: &'a [u8], record: Range<ByteOffset>) -> Self {
        let mut rank = [[0; 8]; 2];
        let (first, rest) = key.split_at(key.len().min(16));
        rank.as_flattened_mut()[..first.len()].copy_from_slice(first);
        Self { rank: rank.map(u64::from_be_bytes), rest, record }
    }
}

/// Sorts the records that are shown into each other's places. Records that tie keep their order.
/// Also returns the notation that it has taken, if that was a guess.
pub fn sort_by(
    view: DocumentView,
    keys: &[(usize, SortKey)],
    progress: &Progress,
) -> Result<(Change, Option<Notation>)> {
    view.ensure_writable()?;
    let reader = view.reader()?;
    let mut columns = Vec::new();
    let mut guess = None;
    let lines = reader.body();
    memory::ensure_room(
        (lines.end - lines.start).saturating_mul(3 * size_of::<KeyedRecord>()),
        "Sorting that many records",
    )?;
    for &(index, SortKey { is_descending, is_numeric }) in keys {
        let values = Values::Fields(Fields::column(index));
        let numbers = (is_numeric != Some(false))
            .then(|| numbers_in(view, &values, is_numeric.is_none(), progress));
        let numbers = numbers.transpose()?.filter(|it| is_numeric.is_some() || it.is_all());
        guess = guess.or(numbers.as_ref().filter(|it| it.is_guess).map(|it| it.notation));
        columns.push(Column { index, is_descending, notation: numbers.map(|it| it.notation) });
    }
    let parts = reader.map(lines, progress, |chunk| {
        let mut keys = Vec::new();
        let mut records = Vec::new();
        while let Some(record) = chunk.next()? {
            let start = keys.len();
            columns.iter().for_each(|column| column.push_key(record, &mut keys));
            records.push((start..keys.len(), record.whole()));
        }
        Ok((keys, records))
    })?;
    let mut keyed = Vec::with_capacity(parts.iter().map(|(_, records)| records.len()).sum());
    memory::prefer_huge_pages(keyed.spare_capacity_mut());
    for (keys, records) in &parts {
        keyed.extend(
            records
                .iter()
                .map(|(key, record)| KeyedRecord::new(&keys[key.clone()], record.clone())),
        );
    }
    // Hidden and empty lines stay where they are, so the records may lie in several stretches.
    let stretches = keyed.chunk_by(|one, next| one.record.end == next.record.start);
    let slots: Vec<_> =
        stretches.map(|it| (it[0].record.start..it[it.len() - 1].record.end, it.len())).collect();
    let compare = |one: &KeyedRecord, other: &KeyedRecord| {
        let by_rest = || {
            if one.rest.is_empty() && other.rest.is_empty() {
                Ordering::Equal
            } else {
                one.rest.cmp(other.rest)
            }
        };
        one.rank.cmp(&other.rank).then_with(by_rest).then(one.record.start.cmp(&other.record.start))
    };
    parallel::sort(&mut keyed, compare, progress)?;
    let is_in_order = keyed.is_sorted_by_key(|it| it.record.start);
    let edits = if is_in_order { None } else { arranged(view, &keyed, &slots, progress)? };
    Ok((Change { reorders_lines: true, ..in_place(view, "sort", edits) }, guess))
}

/// Each slot is some bytes of the text, and how many records go there.
fn arranged(
    view: DocumentView,
    mut sorted: &[KeyedRecord],
    slots: &[(Range<ByteOffset>, usize)],
    progress: &Progress,
) -> Result<Option<Edits>> {
    let text = view.text();
    let mut rewriter = Rewriter::new(view.text());
    for (slot, count) in slots {
        let own = sorted.split_off(..*count).unwrap_or_default();
        let ends_file = slot.end == text.end() && text.is_unterminated();
        let records = in_order(&view, own, |it| it.record.clone(), ends_file, progress)?;
        // With no map, a place in another pane keeps its line number.
        if slots.len() == 1 {
            return Ok(Some(Edits::one(slot.clone(), records)));
        }
        rewriter.replace(slot.clone()).push_list(&records);
    }
    Ok(rewriter.finish())
}
