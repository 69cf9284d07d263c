//! Numbers as people write them: `1,200.50`, `1.200,50`, `1 200,50`, `$74.69`, `(12%)`.

use super::decimal::Decimal;
use bstr::ByteSlice;
use std::fmt;

const CURRENCIES: [&str; 22] = [
    "$", "€", "£", "¥", "₹", "₽", "₩", "₪", "₺", "₴", "¢", "R$", "US$", "kr.", "kr", "zł", "Kč",
    "CHF", "EUR", "USD", "GBP", "JPY",
];
/// Besides the point or the comma, these may divide the thousands. The first four are blanks.
const GROUP_SIGNS: [&str; 6] = [" ", "\u{a0}", "\u{202f}", "\u{2009}", "'", "’"];

/// Which sign comes before the fraction. The other one divides the thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Point,
    Comma,
}

impl fmt::Display for Notation {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(if *self == Self::Point { "point" } else { "comma" })
    }
}

impl Notation {
    pub const BOTH: [Self; 2] = [Self::Point, Self::Comma];

    pub fn other(self) -> Self {
        if self == Self::Point { Self::Comma } else { Self::Point }
    }

    /// The number, if `value` is one and nothing else. `12%` is 12.
    #[inline]
    pub fn read(self, value: &[u8]) -> Option<Decimal> {
        let value = value.trim_ascii();
        match value {
            [b'0'..=b'9', .., b'0'..=b'9'] | [b'0'..=b'9'] => self.read_digits(value),
            _ => self.read_adorned(value),
        }
    }

    fn read_adorned(self, value: &[u8]) -> Option<Decimal> {
        value.iter().take(12).find(|byte| byte.is_ascii_digit())?;
        let in_brackets = value.strip_prefix(b"(").and_then(|it| it.strip_suffix(b")"));
        let mut rest = in_brackets.unwrap_or(value);
        let take = |rest: &mut &[u8], signs: &[&'static str]| {
            let sign = signs.iter().find(|sign| rest.starts_with(sign.as_bytes()))?;
            *rest = &rest[sign.len()..];
            Some(*sign)
        };
        let early_sign = take(&mut rest, &["-", "−", "+"]);
        if take(&mut rest, &CURRENCIES).is_some() {
            take(&mut rest, &GROUP_SIGNS[..4]);
        }
        let sign = early_sign.or_else(|| take(&mut rest, &["-", "−", "+"]));
        let unit =
            CURRENCIES.iter().chain(&["%"]).find_map(|unit| rest.strip_suffix(unit.as_bytes()));
        let number = self.read_digits(unit.map_or(rest, |digits| {
            GROUP_SIGNS[..4]
                .iter()
                .find_map(|blank| digits.strip_suffix(blank.as_bytes()))
                .unwrap_or(digits)
        }))?;
        let is_negative = in_brackets.is_some() || sign.is_some_and(|sign| sign != "+");
        Some(Decimal { units: if is_negative { -number.units } else { number.units }, ..number })
    }

    #[inline]
    fn read_digits(self, mut rest: &[u8]) -> Option<Decimal> {
        let (point, other) = if self == Self::Point { (b'.', ",") } else { (b',', ".") };
        let mut units = 0;
        let starts_with_zero = rest.starts_with(b"0");
        let whole = take_digits(&mut rest, &mut units)?;
        if rest.len() > 3 && rest[0] != point && (1..=3).contains(&whole) && !starts_with_zero {
            let sign =
                [other].into_iter().chain(GROUP_SIGNS).find(|it| rest.starts_with(it.as_bytes()));
            let mut group = 3;
            while let Some(later) = sign.and_then(|sign| rest.strip_prefix(sign.as_bytes())) {
                // In India all groups but the last have two digits: `12,34,567`.
                (group == 3 || (group == 2 && sign == Some(","))).then_some(())?;
                rest = later;
                group = take_digits(&mut rest, &mut units)?;
            }
            (group == 3).then_some(())?;
        }
        let mut places = 0;
        if let Some(fraction) = rest.strip_prefix(&[point]) {
            rest = fraction;
            places = take_digits(&mut rest, &mut units).filter(|&count| count > 0)? as i32;
        }
        match rest {
            _ if whole == 0 && places == 0 => None,
            [] => Some(Decimal { units, places }),
            // A longer exponent is more likely part of a code, such as `12e4567`.
            [b'e' | b'E', exponent @ ..] if exponent.len() <= 4 => {
                let exponent: i32 = exponent.to_str().ok()?.parse().ok()?;
                (exponent.abs() < 400).then_some(Decimal { units, places: places - exponent })
            }
            _ => None,
        }
    }
}

/// Adds the digits at the front of `rest` to `units`, and returns how many there were.
#[inline]
fn take_digits(rest: &mut &[u8], units: &mut i128) -> Option<usize> {
    let count = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    // Eighteen digits fit a machine word, where arithmetic is several times quicker.
    for digits in rest.split_off(..count)?.chunks(18) {
        let value = digits.iter().fold(0u64, |value, digit| 10 * value + u64::from(digit - b'0'));
        *units = match *units {
            0 => value.into(),
            _ => units
                .checked_mul(10u64.pow(digits.len() as u32).into())?
                .checked_add(value.into())?,
        };
    }
    Some(count)
}

pub(super) fn is_number(value: &[u8]) -> bool {
    Notation::BOTH.iter().any(|notation| notation.read(value).is_some())
}
