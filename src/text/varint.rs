//! Numbers in as few bytes as they need: seven bits to a byte, and the eighth says that more follow.

#[inline]
pub fn push(bytes: &mut Vec<u8>, mut number: usize) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

/// Reads the number at `at`, and moves past it.
#[inline]
pub fn read(bytes: &[u8], at: &mut usize) -> Option<usize> {
    let mut number = 0;
    let mut shift = 0;
    loop {
        let byte = *bytes.get(*at)?;
        number |= usize::from(byte & 0x7f).checked_shl(shift)?;
        (*at, shift) = (*at + 1, shift + 7);
        if byte < 0x80 {
            return Some(number);
        }
    }
}
