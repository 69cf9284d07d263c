//! Adding up a column. Its notation is not known until the end, so it is added up in both.

use super::decimal::Decimal;
use super::numbers::Notation;
use crate::text::LineNo;

#[derive(Clone, Default)]
pub struct Totals {
    /// All the values, the empty ones too.
    pub count: usize,
    pub empty: usize,
    /// By [`Notation`].
    readings: [TotalsInNotation; 2],
    /// Some value is one number with a decimal point, and another with a decimal comma.
    has_two_meanings: bool,
}

#[derive(Clone, Copy)]
struct TotalsInNotation {
    count: usize,
    /// `None` if it needs more than 38 digits.
    sum: Option<Decimal>,
    extremes: Option<[Decimal; 2]>,
    first_other: Option<LineNo>,
}

impl Default for TotalsInNotation {
    fn default() -> Self {
        Self { count: 0, sum: Some(Decimal::default()), extremes: None, first_other: None }
    }
}

impl TotalsInNotation {
    #[inline]
    fn join(&mut self, later: Self) {
        self.count += later.count;
        self.sum = self.sum.zip(later.sum).and_then(|(ours, theirs)| ours.plus(theirs));
        self.extremes = match (self.extremes, later.extremes) {
            (Some([min, max]), Some([low, high])) => Some([min.min(low), high.max(max)]),
            (ours, theirs) => ours.or(theirs),
        };
        self.first_other = self.first_other.or(later.first_other);
    }
}

/// The numbers of a column, in the notation that reads most of them.
pub struct Numbers {
    pub notation: Notation,
    /// The other notation reads as many, and differently.
    pub is_guess: bool,
    pub count: usize,
    pub sum: Option<Decimal>,
    /// The least and the greatest.
    pub extremes: Option<[Decimal; 2]>,
    /// The first value that is neither empty nor a number.
    pub first_other: Option<LineNo>,
}

impl Numbers {
    /// Whether it is a column of numbers.
    pub fn is_all(&self) -> bool {
        self.count > 0 && self.first_other.is_none()
    }
}

impl Totals {
    #[inline]
    pub fn add(&mut self, value: &[u8], line: LineNo) {
        self.count += 1;
        if value.trim_ascii().is_empty() {
            self.empty += 1;
            return;
        }
        let with_point = Notation::Point.read(value);
        let has_sign = value.iter().any(|byte| matches!(byte, b'.' | b','));
        let with_comma = if has_sign { Notation::Comma.read(value) } else { with_point };
        self.has_two_meanings |=
            has_sign && with_point.zip(with_comma).is_some_and(|(a, b)| a != b);
        for (reading, number) in self.readings.iter_mut().zip([with_point, with_comma]) {
            match number {
                Some(it) => reading.join(TotalsInNotation {
                    count: 1,
                    sum: number,
                    extremes: Some([it; 2]),
                    first_other: None,
                }),
                None => _ = reading.first_other.get_or_insert(line),
            }
        }
    }

    /// Whether some value is a number in neither notation, or two need different ones.
    pub fn has_others(&self) -> bool {
        self.readings.iter().all(|reading| reading.first_other.is_some())
    }

    /// Whether one notation has read more than the other.
    pub fn is_decided(&self) -> bool {
        self.readings[0].count != self.readings[1].count
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>) -> Self {
        parts.into_iter().fold(Self::default(), |mut whole, part| {
            (whole.count, whole.empty) = (whole.count + part.count, whole.empty + part.empty);
            whole.has_two_meanings |= part.has_two_meanings;
            whole.readings.iter_mut().zip(part.readings).for_each(|(ours, later)| ours.join(later));
            whole
        })
    }

    /// `usual` is taken if the other notation reads no more of them.
    pub fn numbers(&self, usual: Notation) -> Numbers {
        let count_in = |notation: Notation| self.readings[notation as usize].count;
        let notation =
            if count_in(usual.other()) > count_in(usual) { usual.other() } else { usual };
        let TotalsInNotation { count, sum, extremes, first_other } =
            self.readings[notation as usize];
        let is_guess = self.has_two_meanings && !self.is_decided();
        Numbers { notation, is_guess, count, sum, extremes, first_other }
    }
}
