//! Working out which lines a filter shows.

use super::search::{Pattern, matching_lines};
use super::selections::Subject;
use super::survey::{Values, numbers_in, usual_notation};
use crate::base::{Progress, Result};
use crate::table::collation::Collation;
use crate::table::{Decimal, Notation, Reader, Record, Totals};
use crate::text::{Fields, LineBits, LineNo, LineSet};
use bstr::ByteSlice;
use std::cmp::Ordering;
use std::ops::ControlFlow::{Break, Continue};
use std::ops::Range;

/// How many values tell whether a column is one of numbers.
const SAMPLE: usize = 1000;

/// One `show` or `hide`.
#[derive(Clone)]
pub struct Rule {
    pub shows: bool,
    pub test: Test,
    /// As the status line gives it.
    pub label: String,
    /// The find bar replaces this rule as its text changes.
    pub is_from_bar: bool,
}

#[derive(Clone)]
pub enum Test {
    Text(Pattern),
    Field { column: usize, relation: Relation, value: Vec<u8>, matches_case: bool },
}

#[derive(Clone, Copy, PartialEq)]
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

/// The lines before `limit` that pass every rule. A table's records come and go whole, its header is
/// always shown, and the lines above that never are.
pub fn lines_shown(
    at: Subject,
    rules: &[Rule],
    limit: LineNo,
    progress: &Progress,
) -> Result<LineSet> {
    let (at, mut shown) = (Subject { shown: None, ..at }, LineBits::default());
    let (reader, limit) = (at.reader(), limit.min(at.end_row()));
    let header = at.table().map_or(LineNo(0)..LineNo(0), |table| table.first..table.body);
    shown.insert(header.end..limit);
    for Rule { shows, test, .. } in rules {
        let passing = match test {
            Test::Text(pattern) => {
                let found = matching_lines(&at, pattern, limit, progress)?;
                let ends = || Vec::from_iter(found.iter().flat_map(|it| it.ends));
                let records = reader.iter().map(|it| it.long_records_at(&ends(), progress)).next();
                let lines = found.into_iter().map(|it| it.lines);
                lines.chain(records.transpose()?.unwrap_or_default()).collect()
            }
            Test::Field { column, relation, value, matches_case } => {
                let test = comparison(at, *column, *relation, value, *matches_case, progress)?;
                records_where(reader.clone()?, limit, progress, |record| {
                    test(&record.value(*column))
                })?
            }
        };
        let mut bits = LineBits::default();
        passing.into_iter().for_each(|lines| bits.insert(lines));
        shown.keep(&bits, *shows);
    }
    shown.insert(header);
    Ok(shown.finish(at.end_row()))
}

fn records_where(
    reader: Reader,
    limit: LineNo,
    progress: &Progress,
    passes: impl Fn(&Record) -> bool + Sync,
) -> Result<Vec<Range<LineNo>>> {
    let parts = reader.map(reader.table.body..limit, progress, |chunk| {
        let mut lines = Vec::new();
        while let Some(record) = chunk.next()? {
            lines.extend(passes(record).then(|| record.lines.clone()));
        }
        Ok(lines)
    })?;
    Ok(parts.concat())
}

/// Numbers are compared by value, if `wanted` is one and the column is mostly numbers. Other values are
/// in the order that `sort-by` gives them, and an empty one is neither less nor greater.
fn comparison(
    at: Subject,
    column: usize,
    relation: Relation,
    wanted: &[u8],
    matches_case: bool,
    progress: &Progress,
) -> Result<impl Fn(&[u8]) -> bool + Sync> {
    let number = if relation == Relation::Contains {
        None
    } else {
        as_number(at, column, wanted, progress)?
    };
    let (key, lower) = (Collation::NATURAL.key(wanted), wanted.to_str_lossy().to_lowercase());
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

/// `wanted` as a number and the column's notation, if it is a column of numbers.
fn as_number(
    at: Subject,
    column: usize,
    wanted: &[u8],
    progress: &Progress,
) -> Result<Option<(Decimal, Notation)>> {
    if Notation::BOTH.iter().all(|notation| notation.read(wanted).is_none()) {
        return Ok(None);
    }
    let (reader, mut totals) = (at.reader()?, Totals::default());
    reader.each(reader.body(), progress, |record| {
        totals.add(&record.value(column), record.lines.start);
        Ok(if totals.count - totals.empty < SAMPLE { Continue(()) } else { Break(()) })
    })?;
    let mut numbers = totals.numbers(usual_notation(at));
    if 2 * numbers.count < totals.count - totals.empty {
        return Ok(None);
    } else if !totals.is_decided() {
        numbers = numbers_in(at, &Values::Fields(Fields::column(column)), false, progress)?;
    }
    let number = numbers.notation.read(wanted).or(numbers.notation.other().read(wanted));
    Ok(number.zip(Some(numbers.notation)))
}
