//! Working out which lines a filter shows.

use super::aggregate::usual_notation;
use super::search::{Pattern, matching_lines};
use super::selections::DocumentView;
use crate::base::{Progress, Result, fail};
use crate::table::collation::Collation;
use crate::table::{Decimal, Notation, Numbers, Totals};
use crate::text::{Fields, LineBits, LineNo, LineSet};
use bstr::ByteSlice;
use serde::{Deserialize, Serialize};
use std::cmp::Ordering;
use std::ops::Range;

/// How many values tell whether a column is one of numbers.
const SAMPLE: usize = 1000;
const SLAB: usize = 32 << 20;

/// One `show` or `hide`.
#[derive(Clone, Serialize, Deserialize)]
pub struct Rule {
    pub shows: bool,
    pub test: Test,
    /// As the status line gives it.
    pub label: String,
    /// The find bar replaces this rule as its text changes.
    pub is_from_bar: bool,
}

/// Sessions store a variant by its number, so a new one goes at the end.
#[derive(Clone, Serialize, Deserialize)]
pub enum Test {
    Text(Pattern),
    /// For a column that has no name of its own, and so can only be told by its number.
    Field(FieldTest),
    /// It follows its column, which an undo, a reload or another pane may move.
    NamedField(FieldTest, Heading),
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FieldTest {
    pub column: usize,
    pub relation: Relation,
    pub value: Vec<u8>,
    pub matches_case: bool,
}

/// A column's name, and how many columns the table had when the filter last ran.
#[derive(Clone, Serialize, Deserialize)]
pub struct Heading {
    name: Vec<u8>,
    columns: usize,
}

impl Test {
    /// A test of a column as the table has it now.
    pub fn of_field(view: DocumentView, test: FieldTest) -> Result<Self> {
        let reader = view.reader()?;
        let names = reader.names();
        let is_its_own = |name: &&Vec<u8>| {
            !name.is_empty() && names.iter().filter(|other| other == name).count() == 1
        };
        Ok(match names.get(test.column).filter(is_its_own) {
            Some(name) => {
                Self::NamedField(test, Heading { name: name.clone(), columns: reader.table.fields })
            }
            None => Self::Field(test),
        })
    }

    /// The same test, with its column where that is now. If its name is gone but the table has as many
    /// columns as before, it has been renamed.
    pub fn followed(&self, view: DocumentView) -> Result<Self> {
        let Self::NamedField(test, Heading { name, columns }) = self else {
            return Ok(self.clone());
        };
        let reader = view.reader()?;
        let names = reader.names();
        let column = match names.iter().position(|known| known == name) {
            _ if names.get(test.column) == Some(name) => test.column,
            Some(column) => column,
            None if reader.table.fields == *columns => test.column,
            None => fail!(
                "The filter's column `{}` is gone. `show all` ends the filter",
                name.as_bstr()
            ),
        };
        Self::of_field(view, FieldTest { column, ..test.clone() })
    }
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Contains,
}

impl Relation {
    /// The longer signs come first.
    pub const SIGNS: [(&str, Self); 7] = [
        ("!=", Self::Unequal),
        ("<=", Self::AtMost),
        (">=", Self::AtLeast),
        ("=", Self::Equal),
        ("<", Self::Less),
        (">", Self::Greater),
        ("~", Self::Contains),
    ];

    /// `None` is for a value that cannot be compared, such as a word in a column of numbers.
    fn holds(self, order: Option<Ordering>) -> bool {
        order.map_or(self == Self::Unequal, |order| match self {
            Self::Equal | Self::Contains => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        })
    }
}

/// How many lines above a line a match that covers it may start. Where there is no bound, this sets one.
pub fn lines_spanned(rules: &[Rule]) -> usize {
    const MOST: usize = 1000;
    let spanned = |rule: &Rule| match &rule.test {
        Test::Text(pattern) => pattern.lines_spanned().unwrap_or(MOST).min(MOST),
        Test::Field(_) | Test::NamedField(..) => 0,
    };
    rules.iter().map(spanned).max().unwrap_or(0)
}

/// About how many bytes the rules read at worst, of a text that has `len`.
pub fn cost_of_filtering(rules: &[Rule], len: usize) -> usize {
    let cost = |rule: &Rule| {
        if let Test::Text(pattern) = &rule.test { pattern.worst_cost(len) } else { len }
    };
    rules.iter().map(cost).max().unwrap_or(0)
}

/// Those of `lines` that pass every rule, and the lines above them that are shown already.
///
/// A table's records come and go whole, its header is always shown, and the lines above that never are.
pub fn lines_shown(
    view: DocumentView,
    rules: &[Rule],
    lines: Range<LineNo>,
    progress: &Progress,
) -> Result<LineSet> {
    let earlier = view.shown;
    let view = DocumentView { shown: None, ..view };
    let mut shown = LineBits::default();
    let header = view.table().map_or(LineNo(0)..LineNo(0), |table| table.first..table.body);
    let first =
        view.reader().map_or(lines.start, |it| view.text().line_at(it.covering(&lines).start));
    let lines = first.min(lines.start).max(header.end)..lines.end.min(view.end_row());
    shown.insert(lines.clone());
    let searched = (lines.start - lines_spanned(rules)).max(header.end)..lines.end;
    for rule in rules {
        shown.keep(
            &passing(view, &rule.test.followed(view)?, searched.clone(), progress)?,
            rule.shows,
        );
    }
    if let Some(earlier) = earlier {
        shown.copy(earlier, header.end..lines.start, header.end);
    }
    shown.insert(header);
    Ok(shown.finish(view.end_row()))
}

/// It takes a slab of the text at a time, since a list of all the lines that pass may not fit in memory.
fn passing(
    view: DocumentView,
    test: &Test,
    lines: Range<LineNo>,
    progress: &Progress,
) -> Result<LineBits> {
    let text = view.text();
    let quiet = &progress.quiet();
    let mut bits = LineBits::default();
    let mut first = lines.start;
    let mut in_slabs = |len: usize, find: &dyn Fn(Range<LineNo>) -> Result<Vec<Range<LineNo>>>| {
        while first < lines.end {
            progress.report(first - lines.start, lines.end - lines.start)?;
            let end = (text.line_at(text.line_start(first) + len) + 1).clamp(first + 1, lines.end);
            find(std::mem::replace(&mut first, end)..end)?
                .into_iter()
                .for_each(|lines| bits.insert(lines));
        }
        Ok(())
    };
    let outcome: Result = match test {
        Test::Text(pattern) => {
            in_slabs(if pattern.is_local() { SLAB } else { usize::MAX }, &|slab| {
                let found = matching_lines(&view, pattern, slab, quiet)?;
                let ends = || Vec::from_iter(found.iter().flat_map(|it| it.ends));
                let records = view.reader().ok().map(|it| it.long_records_at(&ends(), quiet));
                let lines = found.into_iter().map(|it| it.lines);
                Ok(lines.chain(records.transpose()?.unwrap_or_default()).collect())
            })
        }
        Test::Field(test) | Test::NamedField(test, _) => {
            let FieldTest { column, relation, value, matches_case } = test;
            let values = Fields { lines: Some(lines.clone()), ..Fields::column(*column) };
            let reader = view.reader()?;
            let passes = comparison(view, values, *relation, value, *matches_case, quiet)?;
            in_slabs(SLAB, &|slab| {
                let parts = reader.map(slab, quiet, |chunk| {
                    let mut lines = Vec::new();
                    // The last record to have arrived may be cut short in a quoted field.
                    while let Some(record) = chunk.next_even_if_flawed() {
                        lines.extend(passes(&record.value(*column)).then(|| record.lines.clone()));
                    }
                    Ok(lines)
                });
                Ok(parts?.concat())
            })
        }
    };
    outcome.and(Ok(bits))
}

/// Numbers are compared by value, if `wanted` is one and the column is mostly numbers. Other values are
/// in the order that `sort-by` gives them, and an empty one is neither less nor greater.
fn comparison(
    view: DocumentView,
    values: Fields,
    relation: Relation,
    wanted: &[u8],
    matches_case: bool,
    progress: &Progress,
) -> Result<impl Fn(&[u8]) -> bool + Sync> {
    let number = if relation == Relation::Contains {
        None
    } else {
        as_number(view, values, wanted, progress)?.map(|(number, it)| (number, it.notation))
    };
    let key = Collation::NATURAL.key(wanted);
    let lower = wanted.to_str_lossy().to_lowercase();
    Ok(move |value: &[u8]| {
        let value = value.trim_ascii();
        let is_same = |text: &[u8], wanted: &[u8]| {
            if relation == Relation::Contains { text.contains_str(wanted) } else { text == wanted }
        };
        let order = match (number, relation) {
            (Some((number, notation)), _) => notation.read(value).map(|it| it.cmp(&number)),
            (_, Relation::Equal | Relation::Unequal | Relation::Contains) => match matches_case {
                true => is_same(value, wanted),
                false => is_same(value.to_str_lossy().to_lowercase().as_bytes(), lower.as_bytes()),
            }
            .then_some(Ordering::Equal),
            _ => (!value.is_empty()).then(|| Collation::NATURAL.key(value).cmp(&key)),
        };
        relation.holds(order)
    })
}

/// The notation that a rule reads its column in, if that is a guess.
pub fn guess_of(view: DocumentView, rule: &Rule, progress: &Progress) -> Result<Option<Notation>> {
    let (Test::Field(test) | Test::NamedField(test, _)) = &rule.test else { return Ok(None) };
    let FieldTest { column, value, relation, .. } = test;
    let body = view.reader()?.body();
    let view = DocumentView { shown: None, ..view };
    let guess_in = |lines| -> Result<_> {
        let number = as_number(
            view,
            Fields { lines: Some(lines), ..Fields::column(*column) },
            value,
            progress,
        )?;
        Ok(number
            .filter(|(_, it)| it.is_guess && *relation != Relation::Contains)
            .map(|(_, it)| it.notation))
    };
    // Nearly every column is settled by its first values.
    guess_in(body.start..body.start)?.map_or(Ok(None), |_| guess_in(body))
}

/// `wanted` as a number and how the column reads, if it is a column of numbers.
fn as_number(
    view: DocumentView,
    values: Fields,
    wanted: &[u8],
    progress: &Progress,
) -> Result<Option<(Decimal, Numbers)>> {
    if Notation::BOTH.iter().all(|notation| notation.read(wanted).is_none()) {
        return Ok(None);
    }
    let reader = view.reader()?;
    let add_up = |lines: Range<LineNo>, most: usize| {
        let parts = reader.map(lines, progress, |chunk| {
            let mut totals = Totals::default();
            while let Some(record) =
                chunk.next_even_if_flawed().filter(|_| totals.count - totals.empty < most)
            {
                totals.add(&record.value(values.columns.start), record.lines.start);
            }
            Ok(totals)
        });
        parts.map(Totals::joined)
    };
    let body = reader.body();
    let mut totals = add_up(body.start..body.end.min(body.start + 4 * SAMPLE), SAMPLE)?;
    if 2 * totals.numbers(usual_notation(view)).count < totals.count - totals.empty {
        return Ok(None);
    } else if !totals.is_decided() {
        totals = Totals::joined([totals, add_up(reader.lines_of(&values), usize::MAX)?]);
    }
    let numbers = totals.numbers(usual_notation(view));
    let number = numbers.notation.read(wanted).or(numbers.notation.other().read(wanted));
    Ok(number.zip(Some(numbers)))
}
