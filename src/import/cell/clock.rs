//! Times of day, which put the rows of one date in order.

/// Reads a time of day with no date, in seconds.
pub fn time(cell: &str) -> Option<u32> {
    let (_, seconds, after) = split_time(cell).filter(|(before, _, after)| before.is_empty() && is_zone(after))?;
    Some(on_24_hours(seconds, half_of_day(after)))
}

pub fn is_time(cell: &str) -> bool {
    time(cell).is_some()
}

pub fn half_of_day(text: &str) -> Option<bool> {
    let word = text.split_whitespace().next()?;
    let is_any = |words: [&str; 5]| words.iter().any(|known| word.eq_ignore_ascii_case(known));
    let is_afternoon = is_any(["pm", "p.m.", "오후", "下午", "午後"]);
    (is_afternoon || is_any(["am", "a.m.", "오전", "上午", "午前"])).then_some(is_afternoon)
}

pub fn on_24_hours(seconds: u32, is_afternoon: Option<bool>) -> u32 {
    is_afternoon.map_or(seconds, |is_afternoon| seconds % 43_200 + 43_200 * u32::from(is_afternoon))
}

/// Tells whether the text after a time is only words and an offset.
pub fn is_zone(text: &str) -> bool {
    let (words, offset) = text.split_once(['+', '-']).unwrap_or((text, ""));
    let rest = offset.trim_start_matches(|character: char| character.is_ascii_digit() || character == ':');
    let is_word = |character: char| character.is_alphabetic() || " ./_()[]".contains(character);
    words.chars().chain(rest.chars()).all(is_word) && offset.len() - rest.len() <= 5
}

/// Returns the text before a time, the time in seconds, and the text after it.
pub fn split_time(cell: &str) -> Option<(&str, u32, &str)> {
    let is_digit = |character: char| character.is_ascii_digit();
    let (start, separator) = match cell.find(':') {
        Some(colon) => (cell[..colon].trim_end_matches(is_digit).len(), ':'),
        // Some locales write 16.00.00.
        None => (cell.rfind(' ').filter(|&space| space >= 8 && cell[space..].matches('.').count() == 2)? + 1, '.'),
    };
    let length = cell[start..].find(|character| !is_digit(character) && character != ':' && character != '.');
    let end = length.map_or(cell.len(), |length| start + length);
    let mut fields =
        cell[start..end].split([separator, '.']).map(|field| field.parse::<u32>().ok().filter(|_| field.len() <= 2));
    let (hour, minute, second) = (fields.next()??, fields.next()??, fields.next().unwrap_or(Some(0))?);
    (hour <= 24 && minute < 60 && second <= 60)
        .then(|| (&cell[..start], hour * 3600 + minute * 60 + second, &cell[end..]))
}

/// Returns a time written HHMMSS in seconds.
pub fn compact_time(time: u32) -> Option<u32> {
    let (hour, minute, second) = (time / 10_000, time / 100 % 100, time % 100);
    (hour <= 24 && minute < 60 && second < 60).then_some(hour * 3600 + minute * 60 + second)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn twelve_hour_clocks_are_put_in_order() {
        let seconds = ["12:05 AM", "9:30 am", "12:00:01 PM", "4:00 PM"].map(time);
        assert_eq!(seconds, [300, 34_200, 43_201, 57_600].map(Some));
    }
}
