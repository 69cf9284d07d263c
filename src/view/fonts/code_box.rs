//! The box with a code in hex, for what has no glyph or would not be seen.

use super::outline::Coverage;

/// Each digit is three dots wide and five high: one octal digit to a row.
const DIGITS: [u16; 16] = [
    0o75557, 0o26227, 0o71747, 0o71317, 0o55711, 0o74717, 0o74757, 0o71222, 0o75757, 0o75717,
    0o25755, 0o65656, 0o34443, 0o65556, 0o74647, 0o74644,
];

/// The digits, two to a row, are cut out of a solid box: an outline would leave them no room. Those of
/// a bad byte stand between two rules, so that not only its colour tells it from a character.
pub fn draw(code: u32, is_byte: bool, coverage: &mut Coverage) {
    let rows = (code.max(1).ilog2() / 8 + 1) as i32;
    let dot = (coverage.width / 9).min(coverage.height / (6 * rows + 1)).max(1);
    let width = coverage.width / dot;
    let height = (6 * rows + 1).max(11);
    let left = (width - 7) / 2;
    let top = (height + 1 - 6 * rows) / 2;
    let is_digit = |x: i32, y: i32| {
        (0..7).contains(&x) && (0..6 * rows).contains(&y) && x % 4 < 3 && y % 6 < 5 && {
            let digit = code >> (4 * (2 * (rows - y / 6) - 1 - x / 4)) & 15;
            DIGITS[digit as usize] >> (14 - 3 * (y % 6) - x % 4) & 1 == 1
        }
    };
    let margin = (coverage.height - height * dot) / 2;
    for y in 0..height * dot {
        for x in 0..width * dot {
            let is_corner =
                [0, width - 1].contains(&(x / dot)) && [0, height - 1].contains(&(y / dot));
            let is_digit = is_digit(x / dot - left, y / dot - top);
            let is_rule = [0, height - 1].contains(&(y / dot));
            if !is_corner && if is_byte { is_digit || is_rule } else { !is_digit } {
                coverage.add(x, margin + y, u8::MAX);
            }
        }
    }
}
