//! Exact decimal arithmetic.

use std::cmp::Ordering;
use std::fmt;

/// `units` × 10^−`places`. So `1.50` keeps its zero, though it equals `1.5`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Decimal {
    pub(super) units: i128,
    pub(super) places: i32,
}

impl Decimal {
    /// From digits with perhaps a sign, a point and an exponent, as a program writes them.
    pub fn parse(number: &str) -> Option<Self> {
        let (digits, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let places = i32::try_from(fraction.len()).ok()?.checked_sub(exponent.parse().ok()?)?;
        Some(Self { units: [whole, fraction].concat().parse().ok()?, places })
    }

    /// `None` if the sum needs more than 38 digits.
    #[inline]
    pub fn plus(self, other: Self) -> Option<Self> {
        let places = self.places.max(other.places);
        Some(Self { units: self.units_at(places)?.checked_add(other.units_at(places)?)?, places })
    }

    /// Rounded to six more places, and without the zeros among those.
    pub fn divided_by(self, count: usize) -> Self {
        let scaled = |more: i32| Some((self.units_at(self.places + more)?.checked_mul(2)?, more));
        let (doubled, more) = (0..=6).rev().find_map(scaled).unwrap_or((0, 0));
        let halves = doubled / count.max(1) as i128;
        let mut mean = Self { units: (halves + halves.signum()) / 2, places: self.places + more };
        while mean.places > self.places && mean.units % 10 == 0 {
            mean = Self { units: mean.units / 10, places: mean.places - 1 };
        }
        mean
    }

    #[inline]
    fn units_at(self, places: i32) -> Option<i128> {
        match places.abs_diff(self.places) {
            _ if self.units == 0 => Some(0),
            0 => Some(self.units),
            more => self.units.checked_mul(10i128.checked_pow(more)?),
        }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let places = self.places.max(other.places);
        // One that is too large to scale is further from zero than the other.
        match (self.units_at(places), other.units_at(places)) {
            (Some(ours), Some(theirs)) => ours.cmp(&theirs),
            (None, _) => self.units.cmp(&0),
            (_, None) => 0.cmp(&other.units),
        }
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Decimal {}

impl fmt::Display for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.units < 0 { "-" } else { "" };
        let size = self.units.unsigned_abs();
        match self.places {
            ..=0 if size == 0 => formatter.write_str("0"),
            ..-400 | 400.. => write!(formatter, "{sign}{size}e{}", -i64::from(self.places)),
            ..=0 => write!(formatter, "{sign}{size}{}", "0".repeat(-self.places as usize)),
            places => {
                let digits = format!("{size:00$}", places as usize + 1);
                let (whole, fraction) = digits.split_at(digits.len() - places as usize);
                write!(formatter, "{sign}{whole}.{fraction}")
            }
        }
    }
}
