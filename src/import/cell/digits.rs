//! A short plain number, eight digits at a time. Nearly every cell of a large file is one.

const ONES: u64 = 0x0101_0101_0101_0101;
const ZEROS: u64 = 0x30 * ONES;
const HIGH_BITS: u64 = 0x80 * ONES;
const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// The last `length` of eight bytes as a whole number, with how many of them follow the mark, or 8 with none.
#[inline(always)]
fn eight(bytes: &[u8; 8], length: usize, mark: u8) -> Option<(u64, usize)> {
    let own = u64::MAX << (64 - 8 * length);
    let mut word = (u64::from_le_bytes(*bytes) & own) | (ZEROS & !own);
    let unmarked = word ^ (u64::from(mark) * ONES);
    let (marks, mut after) = (unmarked.wrapping_sub(ONES) & !unmarked & HIGH_BITS, 8);
    if marks != 0 {
        let from_mark = u64::MAX << (marks.trailing_zeros() - 7);
        (word, after) =
            ((word & (from_mark << 8)) | ((word & !from_mark) << 8) | 0x30, 7 - marks.trailing_zeros() as usize / 8);
    }
    let digits = word.wrapping_sub(ZEROS);
    if (word.wrapping_add(0x46 * ONES) | digits) & HIGH_BITS != 0 {
        return None;
    }
    let pairs = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs * 100 + (pairs >> 16)) & 0x0000_ffff_0000_ffff;
    Some(((fours & 0xffff) * 10_000 + (fours >> 32), after))
}

/// What [`super::number::plain`] makes of `text[start..]`, or none. It reads up to sixteen bytes back from the end.
#[inline(always)]
pub fn quick(text: &[u8], start: usize, mark: u8) -> Option<f64> {
    let is_negative = *text.get(start)? == b'-';
    let length = text.len() - start - usize::from(is_negative);
    let ([high, low], _) = text.last_chunk::<16>().filter(|_| (1..=15).contains(&length))?.as_chunks() else {
        return None;
    };
    let (mut whole, mut after) = eight(low, length.min(8), mark).filter(|(_, after)| *after > 0)?;
    if length > 8 {
        let (more, before) = eight(high, length - 8, mark).filter(|(_, before)| *before == 8 || after == 8)?;
        whole += more * if after == 8 { 100_000_000 } else { 10_000_000 };
        after = if before < 8 { before + 8 } else { after % 8 };
    } else {
        after %= 8;
    }
    let size = whole as i64 as f64 / POWERS[after & 15];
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
