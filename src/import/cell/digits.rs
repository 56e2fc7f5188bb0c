//! A short plain number, all its digits at once. Nearly every cell of a large file is one, and their lengths
//! vary too much for a branch on them to be foreseen.

use std::hint::black_box;

use wide::{bytemuck::cast, f64x2, i16x8, i32x4, u8x16, u16x8};

use super::number::Mark;

/// How many bytes are read, back from the end of a cell.
pub const ENDING: usize = 17;
const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
static OFF_THEN_ON: [[u8; 16]; 3] = [[0; 16], [0xff; 16], [0xff; 16]];
static READERS: [Reader; 2] = [Reader::new(b'.'), Reader::new(b',')];

/// A mask of the last `count` bytes, sixteen at most.
#[inline(always)]
fn last(count: usize) -> u8x16 {
    OFF_THEN_ON.as_flattened()[count & 31..].as_chunks().0[0].into()
}

/// Its constants lie in memory, as a browser builds each one in the code anew wherever it is used.
pub struct Reader {
    marks: u8x16,
    zeros: u8x16,
    /// What takes any byte above nine to 128 or more.
    headroom: u8x16,
    ten_and_one: u16x8,
    hundred_and_one: i16x8,
    places: [f64x2; 2],
}

impl Reader {
    const fn new(mark: u8) -> Self {
        Self {
            marks: u8x16::from_array([mark; 16]),
            zeros: u8x16::from_array([b'0'; 16]),
            headroom: u8x16::from_array([118; 16]),
            ten_and_one: u16x8::from_array([10 * 256 + 1; 8]),
            hundred_and_one: i16x8::from_array([100, 1, 100, 1, 100, 1, 100, 1]),
            places: [f64x2::from_array([1e12, 1e8]), f64x2::from_array([1e4, 1.0])],
        }
    }

    pub fn of(mark: Mark) -> &'static Self {
        black_box(&READERS[mark as usize])
    }

    /// What [`super::number::plain`] makes of the last `width` bytes of `ending`, or none.
    #[inline(always)]
    pub fn read(&self, ending: &[u8; ENDING], width: usize) -> Option<f64> {
        let is_negative = *ending.get(ENDING.wrapping_sub(width))? == b'-';
        let length = Some(width - usize::from(is_negative)).filter(|length| (1..=15).contains(length))?;
        let (earlier, bytes) = (u8x16::from(*ending.first_chunk()?), u8x16::from(*ending.last_chunk()?));
        let marks = (bytes.simd_eq(self.marks) & last(length)).to_bitmask() as u16;
        // Sixteen with no mark. What comes before a mark moves up into its place.
        let after = marks.leading_zeros() as usize;
        let closed_up = earlier ^ ((earlier ^ bytes) & last(after));
        let digits = (closed_up - self.zeros) & last(length - usize::from(marks != 0));
        if after == 0 || digits.saturating_add(self.headroom).to_bitmask() != 0 {
            return None;
        }
        let pairs = (cast::<u8x16, u16x8>(digits) * self.ten_and_one) >> 8_u32;
        let fours = cast::<u16x8, i16x8>(pairs).dot(self.hundred_and_one);
        let [_, _, third, fourth] = fours.to_array();
        let rest = i32x4::from_array([third, fourth, third, fourth]);
        // Fifteen digits are exact in a float, so the division is the only rounding.
        let [left, right] = (f64x2::from_i32x4_lower2(fours) * self.places[0]
            + f64x2::from_i32x4_lower2(rest) * self.places[1])
            .to_array();
        let size = (left + right) / POWERS[after & 15];
        Some(if is_negative { -size } else { size })
    }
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
            let Some(number) = Reader::of(Mark::Point).read(text.last_chunk().unwrap(), 20 - start) else { continue };
            assert_eq!(Ok(number), str::from_utf8(&text[start..]).unwrap().parse(), "{:?}", &text[start..]);
            read += 1;
        }
        assert!(read > 40_000, "{read}");
    }

    #[test]
    fn the_other_mark_is_no_digit() {
        let read = |mark, cell: &str| {
            Reader::of(mark).read(format!("{cell:>20}").as_bytes().last_chunk().unwrap(), cell.len())
        };
        assert_eq!(
            [read(Mark::Comma, "-12,5"), read(Mark::Comma, "1.012,5"), read(Mark::Point, "12,5")],
            [Some(-12.5), None, None]
        );
    }
}
