//! Short integers at the start of a byte string, for the loops that read most of a large instance.
//!
//! The lengths of the numbers in a list are unpredictable, so digits are parsed a word at a time, with no branch on them.

use crate::model::Term;

/// The term of the optional minus sign and the one to seven digits at the start of `bytes`, and what follows.
#[inline(always)]
pub(crate) fn short_integer(bytes: &[u8]) -> Option<(Term, &[u8])> {
    // Signs are rare or regular, so a branch is cheaper than a conditional negation.
    match bytes {
        [b'-', digits @ ..] => short_natural(digits).and_then(|(size, rest)| Some((Term::small(-size)?, rest))),
        _ => short_natural(bytes).and_then(|(value, rest)| Some((Term::small(value)?, rest))),
    }
}

/// The value of the one to seven digits at the start of `bytes`, and what follows.
#[inline(always)]
pub(crate) fn short_natural(bytes: &[u8]) -> Option<(i64, &[u8])> {
    const EACH_BYTE: u64 = u64::MAX / 0xFF;
    let word = match bytes.first_chunk() {
        Some(&chunk) => u64::from_le_bytes(chunk),
        None => bytes.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    let digits = word ^ (EACH_BYTE * u64::from(b'0'));
    // The top bit of a byte says that it is above 9. A carry can only spoil the bytes after the first of those.
    let others = (digits.wrapping_add(EACH_BYTE * (0x80 - 10)) | digits) & (EACH_BYTE * 0x80);
    let length = others.trailing_zeros() as usize / 8;
    if !(1..8).contains(&length) {
        return None;
    }
    let padded = digits << (64 - 8 * length);
    let pairs = (padded.wrapping_mul(10) + (padded >> 8)) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100) + (pairs >> 16)) & 0x0000_FFFF_0000_FFFF;
    Some(((fours.wrapping_mul(10_000) + (fours >> 32)) as u32 as i64, &bytes[length..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn word_parsing_agrees_with_the_standard_library() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..100_000 {
            let bytes: [u8; 8] =
                std::array::from_fn(|_| if random.u8(..4) == 0 { random.u8(..) } else { random.u8(b'0'..=b'9') });
            let bytes = &bytes[..random.usize(..=8)];
            let length = bytes.iter().take_while(|byte| byte.is_ascii_digit()).count();
            let value = std::str::from_utf8(&bytes[..length]).unwrap().parse().ok().filter(|_| length < 8);
            assert_eq!(short_natural(bytes), value.map(|value| (value, &bytes[length..])), "{bytes:?}");
        }
    }
}
