//! Adding up the numbers in the mark, in exact decimal arithmetic.

use super::number::numbers;
use super::{Values, numbers_in};
use crate::base::{Progress, Result, fail};
use crate::document::selecting::cursors::split;
use crate::document::selections::DocumentView;
use crate::document::target::rows::Rows;
use crate::table::{Decimal, Notation, Numbers};
use crate::text::{ByteOffset, Shape};
use bstr::ByteSlice;
use std::ops::ControlFlow::Continue;

/// Whether the text holds something like `1,234`, which may be one number or two.
fn has_digit_groups(text: &[u8]) -> bool {
    let digits = |bytes: &mut dyn Iterator<Item = &u8>| {
        bytes.take_while(|byte| byte.is_ascii_digit()).count()
    };
    memchr::memchr_iter(b',', text).any(|comma| {
        (1..=3).contains(&digits(&mut text[..comma].iter().rev()))
            && digits(&mut text[comma + 1..].iter()) == 3
    })
}

pub struct Sum {
    pub total: Decimal,
    pub count: usize,
    /// The notation that was taken, if the other would have read the numbers too, and differently.
    pub guess: Option<Notation>,
}

const TOO_LONG: &str = "The sum needs more than 38 digits";

/// Fields, and a block that has one number in each row, are read as people write numbers. In any
/// other mark, every number that stands in the text counts.
pub fn sum(view: DocumentView, progress: &Progress) -> Result<Sum> {
    let values = Values::marked(view)
        .map_or_else(|| view.require_mark().map(|it| Values::Rows(it.region)), Ok)?;
    let as_column = |numbers: Numbers| {
        let guess = numbers.is_guess.then_some(numbers.notation);
        Ok(Sum { total: numbers.sum.ok_or(TOO_LONG)?, count: numbers.count, guess })
    };
    let numbers = numbers_in(view, &values, true, progress)?;
    match (view.mark.map(|mark| mark.region.shape()), numbers.first_other) {
        (Some(Shape::Fields), Some(line)) => fail!("Line {line} has a value that is not a number"),
        (Some(Shape::Fields), None) => as_column(numbers),
        (Some(Shape::Block), None) if !may_be_two_columns(view, &values, progress)? => {
            as_column(numbers)
        }
        (_, None) => sum_in_text(view, progress).or_else(|_| as_column(numbers)),
        _ => sum_in_text(view, progress),
    }
}

/// `12 345` is taken for one number only in a block that also has a comma, as in `12 345,60`.
fn may_be_two_columns(view: DocumentView, values: &Values, progress: &Progress) -> Result<bool> {
    let signs =
        values.fold(view, progress, |(has_blank, has_comma): &mut (bool, bool), value, _| {
            *has_blank |= value.trim_ascii().contains(&b' ');
            *has_comma |= value.contains(&b',');
            Continue(())
        })?;
    Ok(signs.contains(&(true, false)))
}

fn sum_in_text(view: DocumentView, progress: &Progress) -> Result<Sum> {
    let mut total = Decimal::default();
    let mut count = 0;
    let mut add = |start: ByteOffset, row: &[u8]| {
        let row = row.replace("−", "-");
        if has_digit_groups(&row) {
            fail!(
                "Line {} has a comma that may divide thousands or numbers. \
                 `c /,// marked` or `c /,/ / marked` settles it",
                view.text().line_at(start)
            );
        }
        for number in numbers(&row) {
            let sum = Decimal::parse(number).and_then(|number| total.plus(number));
            (total, count) = (sum.ok_or(TOO_LONG)?, count + 1);
        }
        progress.check()
    };
    match view.marked_carets() {
        Some(carets) => split(view, carets, progress)?
            .iter()
            .try_for_each(|row| add(row.anchor, &view.text().bytes(row.range())))?,
        None => Rows::of(view, view.require_mark()?.region).each(
            &view,
            progress,
            |_, line, division| add(line.start, &line.bytes(division.inner.clone())),
        )?,
    }
    Ok(Sum { total, count, guess: None })
}
