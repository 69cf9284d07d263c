//! Adding up the numbers in the mark, in exact decimal arithmetic.

use super::Document;
use crate::base::{Progress, Result};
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
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        Some(Self {
            units: [whole, fraction].concat().parse().ok()?,
            places: fraction.len().try_into().ok()?,
        })
    }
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

/// The decimal numbers in `text`. A minus is a sign unless it follows a letter or a digit.
pub(super) fn numbers(text: &[u8]) -> impl Iterator<Item = &str> {
    let digits_from =
        |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = 0;
    std::iter::from_fn(move || {
        let searched_from = at;
        let mut start = at + text[at..].iter().position(u8::is_ascii_digit)?;
        at = digits_from(start);
        let takes = |start: usize, byte: u8| {
            start > searched_from
                && text[start - 1] == byte
                && (start < 2 || !text[start - 2].is_ascii_alphanumeric())
        };
        if takes(start, b'.') {
            start -= 1;
        } else if text.get(at) == Some(&b'.') && digits_from(at + 1) > at + 1 {
            at = digits_from(at + 1);
        }
        start -= usize::from(takes(start, b'-'));
        str::from_utf8(&text[start..at]).ok()
    })
}

impl Document {
    /// The total of the numbers in the mark, and how many there are.
    pub fn sum(&self, progress: &Progress) -> Result<(Decimal, usize)> {
        let (mut total, mut count) = (Decimal::default(), 0);
        self.each_row(
            &self.rows_of(self.require_mark()?.region),
            progress,
            |_, line, division| {
                for number in numbers(&line.bytes(division.inner.clone())) {
                    total = Decimal::parse(number)
                        .and_then(|number| total.plus(number))
                        .ok_or("The sum needs more than 38 digits")?;
                    count += 1;
                }
                Ok(())
            },
        )?;
        Ok((total, count))
    }
}
