//! Adding up the numbers in the mark, in exact decimal arithmetic.

use super::cursors::split;
use super::number::numbers;
use super::rows::Rows;
use super::selections::Subject;
use crate::base::{Progress, Result, fail};
use crate::text::ByteOffset;
use bstr::ByteSlice;
use std::fmt;

/// `units` × 10^−`places`.
#[derive(Clone, Copy, Default)]
pub struct Decimal {
    units: i128,
    places: u32,
}

impl Decimal {
    fn plus(self, other: Self) -> Option<Self> {
        let places = self.places.max(other.places);
        let scaled =
            |number: Self| number.units.checked_mul(10i128.checked_pow(places - number.places)?);
        Some(Self { units: scaled(self)?.checked_add(scaled(other)?)?, places })
    }

    fn parse(number: &str) -> Option<Self> {
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let units: i128 = [whole, fraction].concat().parse().ok()?;
        let places = i64::try_from(fraction.len()).ok()? - i64::from(exponent.parse::<i32>().ok()?);
        let zeros = u32::try_from(-places).unwrap_or(0);
        Some(Self {
            units: units.checked_mul(10i128.checked_pow(zeros)?)?,
            places: places.max(0).try_into().ok()?,
        })
    }
}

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

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let digits = format!("{:01$}", self.units.unsigned_abs(), self.places as usize + 1);
        let (whole, fraction) = digits.split_at(digits.len() - self.places as usize);
        let (sign, point) =
            (if self.units < 0 { "-" } else { "" }, if self.places > 0 { "." } else { "" });
        write!(formatter, "{sign}{whole}{point}{fraction}")
    }
}

/// The total of the numbers in the mark, and how many there are.
pub fn sum(at: Subject, progress: &Progress) -> Result<(Decimal, usize)> {
    let (mut total, mut count) = (Decimal::default(), 0);
    let mut add = |start: ByteOffset, row: &[u8]| {
        let row = row.replace("−", "-");
        if has_digit_groups(&row) {
            fail!(
                "Line {} has a comma that may divide thousands or numbers. \
                 `c /,// marked` or `c /,/ / marked` settles it",
                at.text().line_at(start)
            );
        }
        for number in numbers(&row) {
            let sum = Decimal::parse(number).and_then(|number| total.plus(number));
            (total, count) = (sum.ok_or("The sum needs more than 38 digits")?, count + 1);
        }
        progress.check()
    };
    match at.carets.filter(|carets| carets.has_marks()) {
        Some(carets) => split(&at, carets, progress)?
            .iter()
            .try_for_each(|row| add(row.anchor, &at.text().bytes(row.range())))?,
        None => {
            Rows::of(&at, at.require_mark()?.region).each(&at, progress, |_, line, division| {
                add(line.start, &line.bytes(division.inner.clone()))
            })?
        }
    }
    Ok((total, count))
}
