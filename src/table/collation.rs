//! Sort keys: bytes that are in the order of the values that they are made from.
//!
//! No key is the start of another. So keys for several columns can simply be put one after another,
//! and inverting a key's bytes reverses its order.

use super::decimal::Decimal;
use unicode_normalization::char::{decompose_canonical, is_combining_mark};

#[derive(Clone, Copy)]
pub struct Collation {
    pub ignores_case: bool,
    pub ignores_accents: bool,
    /// `file9` comes before `file10`.
    pub reads_digits: bool,
}

/// Letters that Unicode does not take apart.
const PLAIN_LETTERS: [(char, &str); 9] = [
    ('ß', "ss"),
    ('æ', "ae"),
    ('œ', "oe"),
    ('ø', "o"),
    ('ł', "l"),
    ('đ', "d"),
    ('ð', "d"),
    ('ı', "i"),
    ('ς', "σ"),
];

impl Collation {
    /// As people order words.
    pub const NATURAL: Self =
        Self { ignores_case: true, ignores_accents: true, reads_digits: true };

    pub fn push_key(self, text: &[u8], key: &mut Vec<u8>) {
        let folded = (!text.is_ascii() && self.ignores_case).then(|| self.folded(text));
        let mut rest = folded.as_deref().unwrap_or(text);
        while let [first, later @ ..] = rest {
            if self.reads_digits && first.is_ascii_digit() {
                let digits;
                (digits, rest) =
                    rest.split_at(rest.iter().take_while(|it| it.is_ascii_digit()).count());
                // The longer number is the greater, once its leading zeros are gone.
                let digits = &digits[digits.iter().take_while(|&&it| it == b'0').count()..];
                key.push(b'0');
                key.extend(std::iter::repeat_n(u8::MAX, digits.len() / 255));
                key.push((digits.len() % 255) as u8);
                key.extend_from_slice(digits);
            } else {
                key.push(
                    if self.ignores_case { first.to_ascii_lowercase() } else { *first }.max(1),
                );
                rest = later;
            }
        }
        key.push(0);
    }

    pub fn key(self, text: &[u8]) -> Vec<u8> {
        let mut key = Vec::with_capacity(text.len() + 4);
        self.push_key(text, &mut key);
        key
    }

    fn folded(self, text: &[u8]) -> Vec<u8> {
        let mut folded = Vec::with_capacity(text.len());
        let mut push = |letter: char| {
            let plain = PLAIN_LETTERS.iter().find(|it| it.0 == letter && self.ignores_accents);
            let mut room = [0; 4];
            folded.extend(plain.map_or(&*letter.encode_utf8(&mut room), |it| it.1).bytes());
        };
        for letter in String::from_utf8_lossy(text).chars().flat_map(char::to_lowercase) {
            // In other scripts a mark makes another letter, as in `й`, or is a vowel.
            match self.ignores_accents
                && (letter < '\u{400}' || ('\u{1e00}'..'\u{2000}').contains(&letter))
            {
                true => decompose_canonical(letter, |part| {
                    if !is_combining_mark(part) {
                        push(part)
                    }
                }),
                false => push(letter),
            }
        }
        folded
    }
}

/// The sign, the power of ten, and the digits two to a byte. A negative number's are inverted.
pub fn push_number_key(Decimal { units, places }: Decimal, key: &mut Vec<u8>) {
    key.push((1 + units.signum()) as u8);
    if units == 0 {
        return;
    }
    let start = key.len();
    let mut room = itoa::Buffer::new();
    let digits = match u64::try_from(units.unsigned_abs()) {
        Ok(small) => room.format(small),
        Err(_) => room.format(units.unsigned_abs()),
    };
    key.extend(((digits.len() as i32 - places + 0x8000).clamp(0, 0xffff) as u16).to_be_bytes());
    for pair in digits.trim_end_matches('0').as_bytes().chunks(2) {
        key.push(1 + 10 * (pair[0] - b'0') + pair.get(1).map_or(0, |digit| digit - b'0'));
    }
    key.push(0);
    if units < 0 {
        invert(&mut key[start..]);
    }
}

pub fn invert(key: &mut [u8]) {
    key.iter_mut().for_each(|byte| *byte = !*byte);
}
