//! What a column's heading says that it holds, and for whom.

use super::{
    letters::{fold, narrow},
    vocabulary::{self, Role},
};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Heading {
    pub text: String,
    pub role: Role,
    /// The rest of the heading, such as "AAPL" in "AAPL.Close".
    pub owner: String,
    /// The owner comes from a header row of its own.
    pub is_stacked: bool,
}

impl Heading {
    pub fn new(text: &str) -> Self {
        let spans = word_spans(text);
        let words: Vec<String> = spans.iter().take(24).map(|span| fold(&text[span.clone()])).collect();
        let (mut role, mut unknown, mut at) = (Role::Unknown, Vec::new(), 0);
        while at < words.len() {
            let phrase = |length: usize| Some((length, vocabulary::role(&words.get(at..at + length)?.concat())?));
            let word = &text[spans[at].clone()];
            // "AT&T Close" and "DE Close" begin with a ticker, not with a small word.
            let is_ticker = |(_, found): &(usize, Role)| {
                let is_capitals =
                    word.len() == 2 && word != "PX" && word.bytes().all(|letter| letter.is_ascii_uppercase());
                let rest = &text[spans[at].end..];
                let stands_out =
                    rest.starts_with('&') || (rest.starts_with([' ', '.', '_']) && rest.contains(char::is_lowercase));
                at == 0 && *found == Role::Unknown && is_capitals && stands_out
            };
            let known = (1..=3).rev().find_map(phrase).filter(|known| !is_ticker(known));
            match known {
                Some((_, found)) => role = role.min(found),
                // Counters, as in "4. close" and "Close.1", and units, as in "Close (USD)".
                None if word.len() == 1 && word.parse::<u8>().is_ok() && unknown.is_empty() => {}
                None if word.len() == 3
                    && vocabulary::is_currency(&word.to_uppercase())
                    && at > 0
                    && unknown.is_empty() => {}
                None => unknown.push(at),
            }
            at += known.map_or(1, |(length, _)| length);
            // A heading copied from a web page may run on into its explanation.
            if at == 2 && words.len() > 5 && unknown.is_empty() && role.is_price() && words[0] != "price" {
                break;
            }
        }
        if words.is_empty() && text.contains('%') {
            role = Role::Change;
        }
        let owner = match (unknown.first(), unknown.last()) {
            (Some(&first), Some(&last)) => text[spans[first].start..spans[last].end].to_owned(),
            _ => String::new(),
        };
        Self { text: text.to_owned(), role, owner, is_stacked: false }
    }

    /// Returns the role, if the heading says nothing else.
    pub fn exact_role(&self) -> Role {
        if self.owner.is_empty() { self.role } else { Role::Unknown }
    }

    pub fn says_percent(&self) -> bool {
        let text = fold(&self.text);
        ["%", "percent", "per cent", "pct", "prozent"].iter().any(|word| text.contains(word))
    }

    pub fn says_log(&self) -> bool {
        let is_log = |word: &str| vocabulary::is_listed("log ln logreturn logreturns logret logarithmic", word);
        word_spans(&self.text).into_iter().any(|span| is_log(&fold(&self.text[span])))
    }

    /// Tells whether it is one of a database's permanent ids, which outlast changes of ticker.
    pub fn is_permanent_id(&self) -> bool {
        vocabulary::is_listed("permno lpermno gvkey permid stkcd", &fold(&self.text))
    }

    /// Tells whether it could be a ticker, as LOW, OPEN and NAV all are.
    pub fn is_ticker_like(&self) -> bool {
        let is_all = |test: fn(&u8) -> bool| self.text.as_bytes().iter().all(test);
        (1..=4).contains(&self.text.len()) && (is_all(u8::is_ascii_uppercase) || is_all(u8::is_ascii_lowercase))
    }
}

/// Returns the folded words and numbers of a text: "SMA20_adjClose" gives sma, 20, adj and close.
pub fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    for span in word_spans(text) {
        let letters: Vec<char> = fold(&text[span]).chars().collect();
        let runs = letters.chunk_by(|one, next| one.is_ascii_digit() == next.is_ascii_digit());
        words.extend(runs.map(String::from_iter));
    }
    words
}

/// Finds where the words are. They end at punctuation and at the humps of "adjClose".
fn word_spans(text: &str) -> Vec<std::ops::Range<usize>> {
    let mut spans: Vec<std::ops::Range<usize>> = Vec::new();
    let mut previous = ' ';
    let is_letter =
        |letter: char| letter.is_alphanumeric() || letter == '^' || ('\u{300}'..'\u{370}').contains(&letter);
    for (at, original) in text.char_indices() {
        let (letter, end) = (narrow(original), at + original.len_utf8());
        let is_hump = previous.is_lowercase() && letter.is_uppercase();
        match spans.last_mut() {
            _ if !is_letter(letter) => {}
            Some(span) if is_letter(previous) && !is_hump => span.end = end,
            _ => spans.push(at..end),
        }
        previous = letter;
    }
    spans
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_give_their_role_and_owner() {
        let cases = [
            ("PREV. CLOSE", Role::Other, ""),
            ("Adj Close**", Role::Adjusted, ""),
            ("adjOpen", Role::Open, ""),
            ("5. adjusted close", Role::Adjusted, ""),
            ("Close/Last", Role::Close, ""),
            ("Close (USD)", Role::Close, ""),
            ("Close Close price adjusted for splits.", Role::Close, ""),
            ("Clôture", Role::Close, ""),
            ("KAPANIŞ", Role::Close, ""),
            ("收盘价（元）", Role::Close, ""),
            ("Daily P&L", Role::Pnl, ""),
            ("BRK-B.Adjusted", Role::Adjusted, "BRK-B"),
            ("('Close', '^GSPC')", Role::Close, "^GSPC"),
            ("AT&T Close", Role::Close, "AT&T"),
            ("DE.Close", Role::Close, "DE"),
            ("USD", Role::Unknown, "USD"),
        ];
        for (text, role, owner) in cases {
            let heading = Heading::new(text);
            assert_eq!((heading.role, heading.owner.as_str()), (role, owner), "{text}");
        }
    }
}
