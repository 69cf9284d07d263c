//! Counting and adding up values: a table's fields, a block's rows, or lines.

pub mod number;
pub mod sum;

use super::change::Change;
use super::selecting::cursors::split;
use super::selections::DocumentView;
use super::target::rows::{Division, Rows};
use crate::base::{Error, Progress, Result, memory, parallel};
use crate::history::Kind;
use crate::table::{Dialect, Notation, Numbers, Separator, Totals};
use crate::text::{Builder, Carets, Column, Fields, LineList, LineNo, Region, Rewriter};
use std::ops::ControlFlow::{self, Break, Continue};
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use xxhash_rust::xxh3::xxh3_128;

pub enum Values {
    Fields(Fields),
    Rows(Region),
    Marks(Carets),
}

impl Values {
    /// What is marked, if anything is.
    pub fn marked(view: DocumentView) -> Option<Self> {
        let marks = view.marked_carets().cloned().map(Self::Marks);
        marks.or(view
            .mark
            .map(|mark| mark.region.fields().map_or(Self::Rows(mark.region), Self::Fields)))
    }

    /// That column; or else marked fields or a block; or else the cursor's column; or else lines.
    pub fn chosen(view: DocumentView, column: Option<usize>) -> Self {
        let is_columnar = |it: &Self| !matches!(it, Self::Rows(region) if region.block().is_none());
        let marked = Self::marked(view)
            .filter(|it| column.is_none() && (view.table().is_none() || is_columnar(it)));
        marked.unwrap_or_else(|| match view.table() {
            Some(_) => Self::Fields(Fields::column(
                column.unwrap_or_else(|| view.field_at(view.cursor).column),
            )),
            None => Self::Rows(Region::text(view.text().all())),
        })
    }

    fn ensure_room(&self, view: DocumentView, bytes_each: usize, what: &str) -> Result {
        let rows = |lines: Range<LineNo>| {
            view.shown.map_or(lines.end - lines.start, |it| it.count_in(&lines))
        };
        let count = match self {
            Self::Fields(fields) => {
                rows(view.reader()?.lines_of(fields)).saturating_mul(fields.columns.len())
            }
            Self::Rows(region) => rows(view.lines_of(*region)),
            Self::Marks(carets) => carets.len(),
        };
        memory::ensure_room(count.saturating_mul(bytes_each), what)
    }

    /// Gathers each part of the values into a `T` of its own. A part ends early if `add` says so.
    #[inline]
    pub(super) fn fold<T: Default + Send>(
        &self,
        view: DocumentView,
        progress: &Progress,
        add: impl Fn(&mut T, &[u8], LineNo) -> ControlFlow<()> + Sync,
    ) -> Result<Vec<T>> {
        let mut only = T::default();
        let mut flow = Continue(());
        let mut add_row = |value: &[u8], line: LineNo| {
            flow = add(&mut only, value, line);
            if flow.is_break() { Err(Error::Cancelled) } else { progress.check() }
        };
        let outcome = match self {
            Self::Fields(fields) => {
                let reader = view.reader()?;
                return reader.map(reader.lines_of(fields), progress, |chunk| {
                    let mut part = T::default();
                    while let Some(record) = chunk.next()?
                        && (fields.columns.clone())
                            .try_for_each(|it| {
                                add(&mut part, &record.value(it), record.lines.start)
                            })
                            .is_continue()
                    {}
                    Ok(part)
                });
            }
            Self::Rows(region) => {
                let rows = Rows::of(view, *region);
                rows.each(&view, progress, |index, line, division| {
                    let shown = view.shown.and_then(|it| it.nth(it.rank(rows.lines.start) + index));
                    add_row(
                        &line.bytes(division.inner.clone()),
                        shown.unwrap_or(rows.lines.start + index),
                    )
                })
            }
            Self::Marks(carets) => (split(view, carets, progress)?.iter())
                .try_for_each(|row| add_row(&view.text().bytes(row.range()), LineNo(0))),
        };
        if flow.is_continue() {
            outcome?;
        }
        Ok(vec![only])
    }
}

/// Where semicolons divide the fields, the comma is usually the decimal sign.
pub(super) fn usual_notation(view: DocumentView) -> Notation {
    let has_semicolons =
        view.table().is_some_and(|it| it.dialect.separator == Separator::SEMICOLON);
    if has_semicolons { Notation::Comma } else { Notation::Point }
}

/// With `needs_all`, it gives up at the first value that is no number.
pub fn numbers_in(
    view: DocumentView,
    values: &Values,
    needs_all: bool,
    progress: &Progress,
) -> Result<Numbers> {
    let parts = values.fold(view, progress, |totals: &mut Totals, value, line| {
        totals.add(value, line);
        if needs_all && totals.has_others() { Break(()) } else { Continue(()) }
    })?;
    Ok(Totals::joined(parts).numbers(usual_notation(view)))
}

pub struct Stats {
    pub count: usize,
    pub empty: usize,
    /// Of those that are not empty.
    pub distinct: usize,
    /// If every value that is not empty is one.
    pub numbers: Option<Numbers>,
    /// The first value that is no number, if most are.
    pub stray: Option<LineNo>,
}

/// Values are told apart by a hash of 128 bits, which no two will share by chance.
type Hash = u128;

pub fn stats(view: DocumentView, values: &Values, progress: &Progress) -> Result<Stats> {
    values.ensure_room(view, 3 * size_of::<Hash>(), "Telling that many values apart")?;
    let parts = values.fold(
        view,
        progress,
        |(totals, hashes): &mut (Totals, Vec<Hash>), value, line| {
            totals.add(value, line);
            hashes.extend((!value.trim_ascii().is_empty()).then(|| xxh3_128(value)));
            Continue(())
        },
    )?;
    let (totals, hashes): (Vec<_>, Vec<_>) = parts.into_iter().unzip();
    // Each share of the hashes is counted alone, in a set that fits the processor's cache.
    let shares = (hashes.iter().map(Vec::len).sum::<usize>() >> 17).clamp(1, 8) as u8;
    let distinct = parallel::map((0..shares).collect(), progress, |share| {
        let ours = hashes.iter().flatten().filter(|&&hash| hash as u8 % shares == share);
        Ok(foldhash::HashSet::<Hash>::from_iter(ours.copied()).len())
    })?;
    let totals = Totals::joined(totals);
    let numbers = totals.numbers(usual_notation(view));
    Ok(Stats {
        count: totals.count,
        empty: totals.empty,
        distinct: distinct.into_iter().sum(),
        stray: numbers.first_other.filter(|_| 2 * numbers.count > totals.count - totals.empty),
        numbers: Some(numbers).filter(Numbers::is_all),
    })
}

/// A line for each value, with a tab and its count. The commonest come first, and then the earliest.
pub fn tally(view: DocumentView, values: &Values, progress: &Progress) -> Result<LineList> {
    /// About what one value takes in the two tables, with their spare room.
    const BYTES_PER_VALUE: usize = 256;
    /// How often each value occurs, and how many others came before it.
    type Counts = foldhash::HashMap<Vec<u8>, (usize, usize)>;
    let distinct = AtomicUsize::new(0);
    let ensure_room =
        |count: usize| memory::ensure_room(count * BYTES_PER_VALUE, "Tallying that many values");
    let parts = values.fold(view, progress, |counts: &mut Counts, value, _| {
        if let Some((count, _)) = counts.get_mut(value) {
            *count += 1;
            return Continue(());
        }
        counts.insert(value.to_vec(), (1, counts.len()));
        let count = distinct.fetch_add(1, Relaxed);
        if count.is_multiple_of(1 << 16)
            && let Err(error) = ensure_room(count)
        {
            Progress::stop_this_thread(&error);
        }
        Continue(())
    })?;
    progress.check()?;
    let mut counts = foldhash::HashMap::default();
    for (part, found) in parts.into_iter().enumerate() {
        progress.check()?;
        found.into_iter().for_each(|(value, (count, order))| {
            counts.entry(value).or_insert((0, (part, order))).0 += count
        });
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_unstable_by_key(|&(_, (count, order))| (std::cmp::Reverse(count), order));
    let mut lines = Builder::default();
    for (value, (count, _)) in counts {
        lines.push_bytes(&Dialect::TSV.field(&value));
        lines.push_bytes(format!("\t{count}\n").as_bytes());
    }
    Ok(lines.finish())
}

/// Drops each record whose values in `columns`, or in all, repeat an earlier one's. Without a table
/// it takes the marked lines or all, by a block's columns. Also returns how many it drops.
pub fn unique(
    view: DocumentView,
    columns: &[usize],
    progress: &Progress,
) -> Result<(Change, usize)> {
    view.ensure_writable()?;
    let values = if view.table().is_some() {
        Values::Fields(Fields::column(0))
    } else {
        Values::chosen(view, None)
    };
    values.ensure_room(view, 5 * size_of::<Hash>(), "Comparing that many lines")?;
    let mut seen = foldhash::HashSet::<Hash>::default();
    let mut rewriter = Rewriter::new(view.text());
    let mut dropped = 0;
    let mut take = |hash: Hash, bytes| {
        if !seen.insert(hash) {
            rewriter.replace(bytes);
            dropped += 1;
        }
    };
    if let Ok(reader) = view.reader() {
        let parts = reader.map(reader.body(), progress, |chunk| {
            let mut hashes = Vec::new();
            let mut key = Vec::new();
            while let Some(record) = chunk.next()? {
                key.clear();
                let all = 0..if columns.is_empty() { record.len() } else { 0 };
                for value in columns.iter().copied().chain(all).map(|column| record.value(column)) {
                    key.extend(value.len().to_ne_bytes());
                    key.extend_from_slice(&value);
                }
                hashes.push((xxh3_128(&key), record.whole()));
            }
            Ok(hashes)
        })?;
        parts.into_iter().flatten().for_each(|(hash, bytes)| take(hash, bytes));
    } else {
        let block =
            view.mark.and_then(|mark| mark.region.block()).filter(|block| block.width() > 0);
        let edges = block.map_or(Column(0)..Column(usize::MAX), |block| block.columns);
        for line in view.lines_in(if view.has_marks() {
            view.chosen_stretches()
        } else {
            view.shown_in(view.all_lines())
        }) {
            progress.check()?;
            take(
                xxh3_128(&line.bytes(Division::new(&line, &edges, &view.style.tabs).inner)),
                line.start..line.end,
            );
        }
    }
    let change = Change::of("unique", Kind::Replace, rewriter.finish());
    Ok((Change { leaves_open_end: Some(false), ..change }, dropped))
}
