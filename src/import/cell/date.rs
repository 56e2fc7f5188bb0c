//! One cell as a date, with the order of its parts left open where the cell does not show it.

use super::{
    clock::{compact_time, half_of_day, is_zone, on_24_hours, split_time},
    letters::{fold, narrowed},
    vocabulary,
};
use crate::basics::{Date, choices};

/// The number that spreadsheets give to 1970-01-01.
pub const SERIAL_OF_1970: i64 = 25_569;

choices! {
    /// The order of day, month and year.
    pub enum Order {
        Dmy = ("dmy", "Day, month, year"),
        Mdy = ("mdy", "Month, day, year"),
        Ymd = ("ymd", "Year, month, day"),
    }
}

/// A date with its time of day on the clock that the file uses. Zones are never converted, because
/// the day that an exchange wrote is the trading day.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Stamp {
    pub date: Date,
    pub seconds: u32,
}

/// A date as it was written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Written {
    parts: [u16; 3],
    form: Form,
    pub seconds: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    /// The parts are the year, month and day.
    Day,
    /// The parts are the year and month, which stand for the month's last day.
    Month,
    /// The parts are three numbers in an order that the column must tell.
    Open { is_dotted: bool },
}

impl Written {
    pub fn day(year: u32, month: u32, day: u32) -> Option<Self> {
        Self::new([year, month, day], Form::Day).filter(|_| (1..=31).contains(&day) && (1..=12).contains(&month))
    }

    pub fn month(year: u32, month: u32) -> Option<Self> {
        Self::new([year, month, 0], Form::Month).filter(|_| (1..=12).contains(&month))
    }

    pub fn open(parts: [u32; 3], is_dotted: bool) -> Option<Self> {
        let written = Self::new(parts, Form::Open { is_dotted })?;
        Order::ALL.iter().any(|&order| written.date(order).is_some()).then_some(written)
    }

    pub fn of(date: Date, seconds: u32) -> Option<Self> {
        let (year, month, day) = date.year_month_day();
        Some(Self { seconds, ..Self::day(year.try_into().ok()?, month, day)? })
    }

    fn new(parts: [u32; 3], form: Form) -> Option<Self> {
        parts.iter().all(|&part| part < 2300).then(|| Self { parts: parts.map(|part| part as u16), form, seconds: 0 })
    }

    pub fn is_open(&self) -> bool {
        matches!(self.form, Form::Open { .. })
    }

    pub fn is_dotted(&self) -> bool {
        self.form == Form::Open { is_dotted: true }
    }

    pub fn is_month(&self) -> bool {
        self.form == Form::Month
    }

    fn ordered(&self, order: Order) -> [u32; 3] {
        let [first, second, third] = self.parts.map(u32::from);
        match order {
            Order::Dmy if self.is_open() => [third, second, first],
            Order::Mdy if self.is_open() => [third, first, second],
            _ => [first, second, third],
        }
    }

    pub fn has_short_year(&self, order: Order) -> bool {
        self.ordered(order)[0] < 100
    }

    /// Returns the date, with a two-digit year from 1940 to 2039.
    pub fn date(&self, order: Order) -> Option<Date> {
        self.date_from(order, 1940)
    }

    /// Returns the date, with a two-digit year in the hundred years from `earliest`.
    pub fn date_from(&self, order: Order, earliest: i32) -> Option<Date> {
        let [year, month, day] = self.ordered(order);
        let year = match year as i32 {
            short @ ..100 => earliest + (short - earliest).rem_euclid(100),
            full @ 1600.. => full,
            _ => return None,
        };
        if self.is_month() {
            (28..=31).rev().find_map(|day| Date::new(year, month, day))
        } else {
            Date::new(year, month, day)
        }
    }
}

/// Tells whether it is DDMMYYYY or MMDDYYYY, perhaps without its first zero.
pub fn ends_in_year(cell: &str) -> bool {
    let Ok(whole) = cell.parse::<u32>() else { return false };
    let parts = [whole / 1_000_000, whole / 10_000 % 100, whole % 10_000];
    (7..=8).contains(&cell.len()) && (1900..2100).contains(&parts[2]) && Written::open(parts, false).is_some()
}

pub fn parse(cell: &str) -> Option<Written> {
    if let [a, b, c, d, b'-', e, f, b'-', g, h] = *cell.as_bytes() {
        let number = |digits: &[u8]| {
            digits.iter().try_fold(0, |sum, digit| digit.is_ascii_digit().then(|| sum * 10 + u32::from(digit - b'0')))
        };
        if let (Some(year), Some(month), Some(day)) = (number(&[a, b, c, d]), number(&[e, f]), number(&[g, h])) {
            return Written::day(year, month, day);
        }
    }
    if !(4..=80).contains(&cell.len()) {
        return None;
    }
    let cell = &*narrowed(cell);
    let Some((before, seconds, after)) = split_time(cell) else { return Pieces::of(cell)?.date() };
    let mut pieces = Pieces::of(before.trim_end_matches([',', ' ', '-', '_']))?;
    let (zone, year) = match after.rsplit_once(' ') {
        Some((zone, year)) if pieces.count == 1 && pieces.month.is_some() => (zone, Some(year)),
        _ => (after, None),
    };
    if let Some(year) = year {
        pieces.push(year)?;
    }
    let seconds = on_24_hours(seconds, pieces.is_afternoon.or(half_of_day(zone)));
    Some(Written { seconds, ..pieces.date().filter(|_| is_zone(zone))? })
}

/// The numbers and words of a date.
#[derive(Default)]
struct Pieces {
    /// The numbers, each with its count of digits.
    numbers: [(u32, usize); 3],
    count: usize,
    month: Option<u32>,
    /// The Q of a quarter, W of a week, M of a month, or Y for the year sign of East Asia.
    letter: Option<char>,
    /// The year before the first of a Japanese era.
    era: Option<u32>,
    is_afternoon: Option<bool>,
    has_words: bool,
    /// The first mark after a number, and whether others differ from it.
    separator: Option<char>,
    is_mixed: bool,
}

impl Pieces {
    fn of(mut text: &str) -> Option<Self> {
        let mut pieces = Self::default();
        while let Some(first) = text.chars().next() {
            let run = |belongs: fn(char) -> bool| text.find(|next| !belongs(next)).unwrap_or(text.len());
            let length = if first.is_ascii_digit() {
                let length = run(|next| next.is_ascii_digit());
                pieces.push(&text[..length])?;
                length
            } else if first.is_alphabetic() {
                let length = run(|next| next.is_alphabetic() || ('\u{300}'..'\u{370}').contains(&next));
                pieces.word(&text[..length])?;
                length
            } else {
                pieces.mark(first)?;
                1
            };
            text = &text[length..];
        }
        Some(pieces)
    }

    fn push(&mut self, digits: &str) -> Option<()> {
        *self.numbers.get_mut(self.count)? = (digits.parse().ok()?, digits.len());
        self.count += 1;
        Some(())
    }

    fn mark(&mut self, mark: char) -> Option<()> {
        if matches!(mark, '-' | '/' | '.' | ',' | '_') && (self.count > 0 || self.has_words) {
            if (1..3).contains(&self.count) {
                self.is_mixed |= *self.separator.get_or_insert(mark) != mark || mark == ',';
            }
            return Some(());
        }
        matches!(mark, ' ' | '\'' | '(' | ')').then_some(())
    }

    fn word(&mut self, word: &str) -> Option<()> {
        self.has_words = true;
        match (word, self.count) {
            // R puts an X before a heading that starts with a digit.
            ("T", 1..) | ("X", 0) => {}
            ("Q" | "q", ..2) => self.letter = Some('Q'),
            ("W" | "w", 1) => self.letter = Some('W'),
            ("M" | "m", 1) => self.letter = Some('M'),
            ("年" | "년", 1) => self.letter = Some('Y'),
            ("R" | "令和", 0) => self.era = Some(2018),
            ("H" | "平成", 0) => self.era = Some(1988),
            ("S" | "昭和", 0) => self.era = Some(1925),
            _ if half_of_day(word).is_some() => self.is_afternoon = half_of_day(word),
            _ => {
                let word = fold(word);
                match vocabulary::month(&word) {
                    Some(month) => self.month = Some(month),
                    None => vocabulary::is_date_filler(&word).then_some(())?,
                }
            }
        }
        Some(())
    }

    fn date(&self) -> Option<Written> {
        let is_marked = self.separator.is_some() && !self.is_mixed;
        match (&self.numbers[..self.count], self.month, self.letter) {
            (&[(year, ..=2), (month, _), (day, _)], ..) if self.era.is_some() => {
                Written::day(self.era? + year, month, day)
            }
            (&[(year, 4), (month, ..=2), (day, ..=2)], ..) if !self.is_mixed => Written::day(year, month, day),
            // Taiwan counts years from 1912.
            (&[(year @ 100..130, 3), (month, 2), (day, 2)], ..) if self.separator == Some('/') || self.has_words => {
                Written::day(year + 1911, month, day)
            }
            (&[(year, 2), (month, _), (day, _)], _, Some('Y')) => Written::day(year, month, day),
            (&[(first, ..=2), (second, ..=2), (third, 2 | 4)], ..) if is_marked => {
                Written::open([first, second, third], self.separator == Some('.'))
            }
            (&[(year, 4), (day, ..=2)] | &[(day, ..=2), (year, 2 | 4)], Some(month), None) => {
                Written::day(year, month, day)
            }
            (&[(year, 2 | 4)], Some(month), None) => Written::month(year, month),
            (&[(year, 4), (quarter, 1)] | &[(quarter, 1), (year, 4)], None, Some('Q')) => {
                Written::month(year, 3 * quarter)
            }
            (&[(year, 4), (week @ 1..=53, ..=2)], None, Some('W')) => {
                let fourth = Date::new(year as i32, 1, 4)?;
                Written::of(Date::from_days(i64::from(fourth.days() - fourth.weekday() + 7 * week as i32 - 3))?, 0)
            }
            (&[(year @ 1600.., 4), (month, ..=2)] | &[(month, ..=2), (year @ 1600.., 4)], None, letter) => {
                Written::month(year, month).filter(|_| is_marked || letter.is_some())
            }
            (&[(date, 8), (time, digits @ (4 | 6))], None, None) if self.separator.is_none() => {
                let seconds = compact_time(if digits == 4 { time * 100 } else { time })?;
                Some(Written { seconds, ..Written::day(date / 10_000, date / 100 % 100, date % 100)? })
            }
            (&[(date, 8)], None, None) => Written::day(date / 10_000, date / 100 % 100, date % 100),
            _ => None,
        }
        .filter(|written| written.is_open() || written.parts[0] < 100 || written.parts[0] >= 1600)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_day_is_read_in_every_spelling() {
        let spellings = "2020-03-06|2020/3/6|6.3.2020|06/03/20|Mar 06, 2020|6-Mar-20|06MAR2020|Friday, March 6th, 2020|\
            6. März 2020|6 de marzo de 2020|6 марта 2020 г.|6 Mart 2020|2020年3月6日|2020년 03월 06일|2020. 03. 06.|\
            2020/03/06(金)|R2.3.6|109/03/06|2020-W10|2020-03-06T23:30:00.000-05:00|2020-03-06 00:00:00+09:00|\
            Fri Mar 06 16:00:00 EST 2020|20200306 160000|20200306 16:00:00|06.03.2020 16.00.00|2020. 3. 6 오후 4:00:00";
        for text in spellings.split('|') {
            assert_eq!(parse(text).and_then(|written| written.date(Order::Dmy)), Date::new(2020, 3, 6), "{text}");
        }
    }

    #[test]
    fn months_and_quarters_stand_for_their_last_day() {
        for text in ["2020-03", "03/2020", "Mar 2020", "Mar-20", "2020M03", "2020-Q1", "Q1 2020", "2020年3月"] {
            assert_eq!(parse(text).and_then(|written| written.date(Order::Dmy)), Date::new(2020, 3, 31), "{text}");
        }
    }

    #[test]
    fn other_text_is_no_date() {
        for text in
            ["1.234,56", "1,23,456", "2020-01-02,100", "2020-01-02 100", "13/13/2020", "As of 2020-01-02", "-2020.1"]
        {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
