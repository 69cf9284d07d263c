//! Finding numbers in text, and comparing them exactly however long they are.

use std::cmp::Ordering;
use std::ops::Range;

/// An exponent of this many digits fits an `i128` with room to spare.
const LONGEST_EXPONENT: usize = 36;

pub(super) fn numbers(text: &[u8]) -> impl Iterator<Item = &str> {
    places(text).filter_map(|place| str::from_utf8(&text[place]).ok())
}

/// Where the decimal numbers in `text` are. A minus is a sign unless it follows a letter or a digit.
fn places(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let digits_from =
        |at: usize| at + text[at..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut at = 0;
    std::iter::from_fn(move || {
        let searched_from = at;
        let mut start = at + text[at..].iter().position(u8::is_ascii_digit)?;
        at = digits_from(start);
        let mark_before = |start: usize, byte: u8| {
            start > searched_from
                && text[start - 1] == byte
                && (start < 2 || !text[start - 2].is_ascii_alphanumeric())
        };
        if mark_before(start, b'.') {
            start -= 1;
        } else if text.get(at) == Some(&b'.') && digits_from(at + 1) > at + 1 {
            at = digits_from(at + 1);
        }
        if let [b'e' | b'E', rest @ ..] = &text[at..] {
            let digits = at + 1 + usize::from(matches!(rest, [b'-' | b'+', ..]));
            let ends_word = !text.get(digits_from(digits)).is_some_and(u8::is_ascii_alphabetic);
            if digits_from(digits) > digits && ends_word {
                at = digits_from(digits);
            }
        }
        start -= usize::from(mark_before(start, b'-'));
        Some(start..at)
    })
}

/// A number in the text around it.
///
/// In `at 10.0.0.2 today`, the value is `10` and `.0.0.2` are its further parts.
pub(in crate::document) struct Number<'a> {
    before: &'a [u8],
    value: &'a str,
    further_parts: &'a str,
    after: &'a [u8],
}

impl<'a> Number<'a> {
    pub fn first_in(text: &'a [u8]) -> Option<Self> {
        let mut place = places(text).next()?;
        // Digits too many to be an exponent, as in a hash, are just text after the number.
        if let Some(letter) = text[place.clone()].iter().position(u8::is_ascii_alphabetic)
            && place.len() - letter > LONGEST_EXPONENT
        {
            place.end = place.start + letter;
        }
        let mut end = place.end;
        while let [b'.', b'0'..=b'9', ..] = text[end..] {
            end += 1 + text[end + 1..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        }
        // Three or more dotted parts are no decimal.
        if let Some(dot) = text[place.clone()].iter().position(|&byte| byte == b'.')
            && end > place.end
            && text[place.start..][..dot].last().is_some_and(u8::is_ascii_digit)
        {
            place.end = place.start + dot;
        }
        Some(Self {
            before: &text[..place.start],
            value: str::from_utf8(&text[place.clone()]).ok()?,
            further_parts: str::from_utf8(&text[place.end..end]).ok()?,
            after: &text[end..],
        })
    }

    /// The text on either side, less the blanks that align a column of numbers. One blank is kept
    /// between text and the number, since `a1` is not `a 1`.
    pub fn surroundings(&self) -> [&'a [u8]; 2] {
        let is_sign = |rest: &&[u8]| !rest.last().is_some_and(u8::is_ascii_alphanumeric);
        let before = self.before.strip_suffix(b"+").filter(is_sign).unwrap_or(self.before);
        let before = before.trim_ascii_start();
        let after = self.after.trim_ascii_end();
        let spare = |text: &[u8]| (text.len() - text.trim_ascii().len()).saturating_sub(1);
        [&before[..before.len() - spare(before)], &after[spare(after)..]]
    }

    /// The nearest float, as an integer above zero. A greater number never has a lower rank.
    pub fn rank(&self) -> u64 {
        // Adding zero turns -0 into 0, and flipping these bits orders the integers as the floats.
        let bits = (self.value.parse().unwrap_or(0.0) + 0.0f64).to_bits();
        if bits >> 63 == 0 { bits | 1 << 63 } else { !bits }
    }

    /// Two numbers that fit their ranks are equal if the ranks are: a float tells 15 digits apart.
    pub fn fits_its_rank(&self) -> bool {
        self.value.len() <= 15
            && self.further_parts.is_empty()
            && !self.value.bytes().any(|byte| matches!(byte, b'e' | b'E'))
    }

    /// By value, and then part by part, which puts `10.0.0.9` before `10.0.0.10`.
    pub fn compare(&self, other: &Self) -> Ordering {
        let [(our_sign, our_size), (their_sign, their_size)] = [self, other].map(Self::scientific);
        let by_size = our_size.cmp(&their_size);
        our_sign
            .cmp(&their_sign)
            .then(if our_sign < 0 { by_size.reverse() } else { by_size })
            .then_with(|| self.parts().cmp(other.parts()))
    }

    /// The sign, and the size as a power of ten and the digits after `0.`
    ///
    /// `-012.50` is -0.125 × 10², which gives `(-1, (2, "125"))`.
    fn scientific(&self) -> (i8, (i128, String)) {
        let unsigned = self.value.trim_start_matches('-');
        let (decimal, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = decimal.split_once('.').unwrap_or((decimal, ""));
        let digits = [whole, fraction].concat();
        let significant = digits.trim_start_matches('0');
        if significant.is_empty() {
            return (0, Default::default());
        }
        let power =
            exponent.parse().unwrap_or(0) + significant.len() as i128 - fraction.len() as i128;
        let sign = if unsigned.len() < self.value.len() { -1 } else { 1 };
        (sign, (power, significant.trim_end_matches('0').to_owned()))
    }

    /// What lies between the dots of an address or a version, in a form that sorts as integers do.
    fn parts(&self) -> impl Iterator<Item = (usize, &str)> {
        let parts = self.further_parts.split('.').skip(1);
        parts.map(|part| part.trim_start_matches('0')).map(|part| (part.len(), part))
    }
}
