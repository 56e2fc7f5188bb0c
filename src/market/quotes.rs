//! Which two currencies a series of rates is between, and which way round, from its name and its level.

use super::currency::{Currency, Pair};

/// A level this far from the usual, as a logarithm, is not that rate.
const IMPLAUSIBLE: f64 = 1.1;
/// The two letters that FRED has for each country.
const FRED: &str = "USUSD EUEUR UKGBP JPJPY CACAD CHCNY SZCHF ALAUD NZNZD MXMXN BZBRL ININR KOKRW HKHKD SISGD SDSEK \
    NONOK DNDKK SFZAR TATWD THTHB MAMYR SLLKR";
const NAMES: [(&str, &str); 9] = [
    ("USD", "usdollar unitedstatesdollar"),
    ("EUR", "euro"),
    ("GBP", "poundsterling britishpound ukpound ukpoundsterling sterling"),
    ("JPY", "yen japaneseyen"),
    ("CHF", "swissfranc"),
    ("CAD", "canadiandollar"),
    ("AUD", "australiandollar"),
    ("SEK", "swedishkrona"),
    ("CNY", "chineseyuan renminbi chineseyuanrenminbi"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quote {
    pub pair: Pair,
    pub certainty: Certainty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// The series' name or a person says so.
    Stated,
    /// The levels show it.
    Evident,
    /// The rate may as well be the other way round.
    Open,
}

fn words(name: &str) -> Vec<String> {
    name.split(|letter: char| !letter.is_ascii_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_uppercase)
        .collect()
}

/// Returns the pair in a name, and whether that form of name is only ever used one way round.
fn pair_in(name: &str) -> Option<(Pair, bool)> {
    let words = words(name);
    let fred = |letters: &str| FRED.split_whitespace().find_map(|entry| Currency::named(entry.strip_prefix(letters)?));
    let in_one_word = |word: &String| match word.strip_prefix("DEX").filter(|rest| rest.len() == 4) {
        Some(rest) => Pair::new(fred(&rest[2..])?, fred(&rest[..2])?),
        None => Pair::named(word.strip_prefix("FX").unwrap_or(word)),
    };
    if let Some(pair) = words.iter().find_map(in_one_word) {
        return Some((pair, true));
    }
    let codes: Vec<(usize, Currency)> =
        words.iter().enumerate().filter_map(|(place, word)| Some((place, Currency::named(word)?))).collect();
    match codes[..] {
        [(0, price)] if words.len() == 2 && words[1] == "X" => Some((Pair::new(Currency::DOLLAR, price)?, true)),
        [(left, first), (right, second)] => {
            let pair = Pair::new(first, second)?;
            match &words[left + 1..right] {
                // The European Central Bank's keys name the price first.
                [] if words[0] == "EXR" => Some((pair.reversed(), true)),
                [] => Some((pair, false)),
                [word] if ["PER", "PRO", "POR", "PAR"].contains(&word.as_str()) => Some((pair.reversed(), true)),
                [word] if ["TO", "IN"].contains(&word.as_str()) => Some((pair, true)),
                _ => None,
            }
        }
        _ => None,
    }
}

/// Reads the quote of a series whose name has both currencies. `level` is a typical value of it.
pub fn of_name(name: &str, level: f64) -> Option<Quote> {
    let (pair, is_fixed) = pair_in(name)?;
    let (as_named, reversed) = (pair.log_distance(level), pair.reversed().log_distance(level));
    // Markets read USD/EUR as euros for a dollar, and central banks as dollars per euro.
    Some(match (as_named > reversed, as_named > IMPLAUSIBLE && reversed < IMPLAUSIBLE) {
        (_, true) => Quote { pair: pair.reversed(), certainty: Certainty::Evident },
        (true, _) if !is_fixed => Quote { pair, certainty: Certainty::Open },
        _ => Quote { pair, certainty: if is_fixed { Certainty::Stated } else { Certainty::Evident } },
    })
}

/// Returns the currency that heads a column of a central bank's table.
pub fn lone_currency(name: &str) -> Option<Currency> {
    let words = words(name);
    let mut codes =
        words.iter().filter(|word| name.contains(*word) || words.len() == 1).filter_map(|word| Currency::named(word));
    let spelled = words.concat().to_lowercase();
    let by_name = || NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == spelled));
    codes.next().filter(|_| codes.next().is_none()).or_else(|| Currency::named(by_name()?.0))
}

/// How a table quotes each of its currencies against one that it does not name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TableBase {
    pub base: Currency,
    /// The base is the unit, as in the European Central Bank's table.
    pub is_unit: bool,
    pub certainty: Certainty,
}

impl TableBase {
    pub fn quote(self, currency: Currency) -> Option<Quote> {
        let pair = Pair::new(self.base, currency)?;
        Some(Quote { pair: if self.is_unit { pair } else { pair.reversed() }, certainty: self.certainty })
    }

    /// Returns the base and direction that the typical levels of `columns` fit best. Where several fit, `home` is
    /// taken.
    pub fn of(columns: &[(Currency, f64)], home: Option<Currency>) -> Option<Self> {
        let misfit = |table: &Self| {
            let distances =
                columns.iter().filter_map(|(currency, level)| Some(table.quote(*currency)?.pair.log_distance(*level)));
            // Inflation takes some currencies far from any usual level.
            distances.map(|distance| distance.min(IMPLAUSIBLE).powi(2)).sum::<f64>()
        };
        let is_possible = |base: &Currency| columns.iter().all(|(currency, level)| currency != base || *level == 1.0);
        let readings = Currency::all().filter(is_possible).enumerate().flat_map(|(rank, base)| {
            let habit = match rank {
                _ if Some(base) == home => 0.0,
                0 => 0.01,
                _ => 0.03 + 0.002 * rank as f64,
            };
            [true, false]
                .map(|is_unit| (Self { base, is_unit, certainty: Certainty::Evident }, habit * columns.len() as f64))
        });
        let (best, _) =
            readings.min_by(|left, right| (misfit(&left.0) + left.1).total_cmp(&(misfit(&right.0) + right.1)))?;
        let is_clear = misfit(&Self { is_unit: !best.is_unit, ..best }) - misfit(&best) > 0.8;
        Some(Self { certainty: if is_clear { Certainty::Evident } else { Certainty::Open }, ..best })
    }
}

#[cfg(test)]
mod tests {
    use super::{Certainty::*, *};

    #[test]
    fn names_say_which_way_round_a_rate_is() {
        for (name, level, pair, certainty) in [
            ("EURUSD=X", 1.1, "EURUSD", Stated),
            ("EURUSD=X", 0.88, "EURUSD", Stated),
            ("EUR=X", 0.9, "USDEUR", Stated),
            ("DEXUSEU", 1.1, "EURUSD", Stated),
            ("DEXSZUS", 0.9, "USDCHF", Stated),
            ("FXUSDCAD", 1.3, "USDCAD", Stated),
            ("EXR.D.USD.EUR.SP00.A", 1.1, "EURUSD", Stated),
            ("GBP per EUR", 0.85, "EURGBP", Stated),
            ("EUR_USD Historical Data", 1.1, "EURUSD", Evident),
            ("USD/EUR", 0.92, "USDEUR", Evident),
            ("USD/EUR", 1.1, "USDEUR", Open),
            ("JPY/USD", 130.0, "USDJPY", Evident),
        ] {
            assert_eq!(of_name(name, level), Some(Quote { pair: Pair::named(pair).unwrap(), certainty }), "{name}");
        }
        assert_eq!(["BTC-USD", "AAPL", "USD"].map(|name| of_name(name, 1.0)), [None; 3]);
    }

    #[test]
    fn the_yen_shows_how_a_table_is_quoted() {
        let read = |columns: &[(&str, f64)], home: &str| {
            let columns: Vec<_> =
                columns.iter().map(|(code, level)| (Currency::named(code).unwrap(), *level)).collect();
            let table = TableBase::of(&columns, Currency::named(home)).unwrap();
            (table.base.code(), table.is_unit, table.certainty)
        };
        let euro = [("USD", 1.13), ("GBP", 0.86), ("JPY", 129.0), ("CHF", 1.09)];
        for home in ["", "EUR", "GBP", "SEK", "CAD", "AUD"] {
            assert_eq!(read(&euro, home), ("EUR", true, Evident), "{home}");
        }
        assert_eq!(read(&euro.map(|(code, level)| (code, level.recip())), "EUR"), ("EUR", false, Evident));
        assert_eq!(read(&[("EUR", 25.0), ("USD", 23.0)], "CZK"), ("CZK", false, Evident));
        assert_eq!(read(&[("USD", 1.1)], "EUR").2, Open);
    }
}
