//! A short plain number, all its digits at once. Nearly every cell of a large file is one, and their lengths
//! vary too much for a branch on them to be foreseen.

use wide::{bytemuck::cast, i16x8, u8x16, u16x8};

const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
const TEN_AND_ONE: u16x8 = u16x8::from_array([10 * 256 + 1; 8]);
static OFF_THEN_ON: [[u8; 16]; 3] = [[0; 16], [0xff; 16], [0xff; 16]];

/// A mask of the last `count` bytes, sixteen at most.
#[inline(always)]
fn last(count: usize) -> u8x16 {
    OFF_THEN_ON.as_flattened()[count & 31..].as_chunks().0[0].into()
}

/// What [`super::number::plain`] makes of `text[start..]`, or none. It reads seventeen bytes back from the end.
#[inline(always)]
pub fn quick(text: &[u8], start: usize, mark: u8) -> Option<f64> {
    let is_negative = *text.get(start)? == b'-';
    let length = text.len() - start - usize::from(is_negative);
    let ending = text.last_chunk::<17>().filter(|_| (1..=15).contains(&length))?;
    let (earlier, bytes) = (u8x16::from(*ending.first_chunk()?), u8x16::from(*ending.last_chunk()?));
    let marks = (bytes.simd_eq(u8x16::from([mark; 16])) & last(length)).to_bitmask() as u16;
    // Sixteen with no mark. What comes before a mark moves up into its place.
    let after = marks.leading_zeros() as usize;
    let closed_up = earlier ^ ((earlier ^ bytes) & last(after));
    let digits = (closed_up - u8x16::from([b'0'; 16])) & last(length - usize::from(marks != 0));
    if after == 0 || (digits.saturating_add(u8x16::from([118; 16]))).to_bitmask() != 0 {
        return None;
    }
    let pairs = (cast::<u8x16, u16x8>(digits) * TEN_AND_ONE) >> 8_u32;
    let fours = cast::<u16x8, i16x8>(pairs).dot(i16x8::from([100, 1, 100, 1, 100, 1, 100, 1])).to_array();
    let whole = i64::from(fours[0] * 10_000 + fours[1]) * 100_000_000 + i64::from(fours[2] * 10_000 + fours[3]);
    let size = whole as f64 / POWERS[after & 15];
    Some(if is_negative { -size } else { size })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::random::Random;

    #[test]
    fn it_agrees_with_the_standard_library_or_declines() {
        let (mut random, mut read) = (Random::new(1), 0);
        for _ in 0..200_000 {
            let letters = b"0123456789012345678901234567890123456789...-,/: e\xff";
            let text: Vec<u8> = (0..20).map(|_| letters[random.below(letters.len())]).collect();
            let start = random.below(21);
            let Some(number) = quick(&text, start, b'.') else { continue };
            assert_eq!(Ok(number), str::from_utf8(&text[start..]).unwrap().parse(), "{:?}", &text[start..]);
            read += 1;
        }
        assert!(read > 40_000, "{read}");
    }
}
