//! Finds the series that a holding's name means, forgiving what differs between brokers and price services.

use std::{cell::OnceCell, collections::HashMap};

use crate::{
    basics::{Error, format},
    market::Currency,
};

/// The marks of exchanges in tickers, grouped under the code of the currency that their prices are quoted in.
const EXCHANGES: [(&str, &str); 26] = [
    ("EUR", "AS DE F PA MI MC BR LS VI HE IR AT MU DU SG NA GY GR FP IM SM BB AMS ETR EPA BIT XETRA XETR XAMS XPAR"),
    ("USD", "US UN UW UQ UP UR O OQ N K NYSE NASDAQ NYSEARCA ARCA AMEX XNAS XNYS"),
    ("GBX", "L LN UK LON LSE XLON"),
    ("CHF", "SW VX SWX XSWX"),
    ("CAD", "TO V CN TSX"),
    ("AUD", "AX AU ASX"),
    ("JPY", "T JP JT TYO"),
    ("HKD", "HK HKG"),
    ("CNY", "SS SZ SH"),
    ("INR", "NS BO NSE BSE"),
    ("KRW", "KS KQ"),
    ("TWD", "TW TWO TT"),
    ("SGD", "SI"),
    ("SEK", "ST STO"),
    ("NOK", "OL"),
    ("DKK", "CO CPH"),
    ("PLN", "WA"),
    ("BRL", "SA"),
    ("MXN", "MX"),
    ("ZAC", "JO"),
    ("ILA", "TA"),
    ("NZD", "NZ"),
    ("TRY", "IS"),
    ("IDR", "JK"),
    ("THB", "BK"),
    ("", "EQ BE EQUITY"),
];
/// The words in the name of a company or of a download that do not help to tell two apart.
const FILLERS: &str = "INC INCORPORATED CORP CORPORATION CO COMPANY LTD LIMITED PLC NV SA AG SE SPA AB ASA OYJ HOLDING HOLDINGS \
    GROUP THE COM COMMON STOCK ORD SHS CLASS CL PRICE PRICES HISTORY HISTORICAL DATA DAILY";

/// Returns a ticker without its separators and exchange mark, and the currency code of that exchange.
fn stem(name: &str) -> (String, Option<&'static str>) {
    let upper = name.trim().trim_end_matches('*').to_uppercase();
    let exchange = |mark: &str| {
        EXCHANGES.iter().find(|(_, marks)| marks.split(' ').any(|known| known == mark)).map(|(code, _)| *code)
    };
    let (mut rest, mut code) = (upper.strip_suffix("_D").unwrap_or(&upper), None);
    if let Some((found, ticker)) = rest.split_once(':').and_then(|(mark, ticker)| Some((exchange(mark)?, ticker))) {
        (rest, code) = (ticker, Some(found));
    }
    // One letter after anything but a point is a share class.
    while let Some(place) = rest.rfind(['.', ' ', '_', '-', ':']).filter(|place| *place > 0)
        && let Some(found) =
            exchange(&rest[place + 1..]).filter(|_| rest.len() > place + 2 || rest[place..].starts_with('.'))
        && code.is_none()
    {
        (rest, code) = (&rest[..place], Some(found).filter(|found| !found.is_empty()));
    }
    (squashed(rest), code)
}

fn squashed(name: &str) -> String {
    name.chars()
        .filter(|letter| letter.is_alphanumeric() || "^=".contains(*letter))
        .flat_map(char::to_uppercase)
        .collect()
}

fn company(name: &str) -> String {
    let upper = name.to_uppercase().replace('.', "");
    let words = upper.split(|letter: char| !letter.is_alphanumeric());
    words.filter(|word| !FILLERS.split_whitespace().any(|filler| filler == *word)).collect()
}

/// Returns the currency and unit of the prices of a series called `name`, going by the mark of its exchange.
pub fn listing(name: &str) -> Option<(Currency, f64)> {
    // After a space, the same letters are a kind of company.
    stem(name).1.filter(|_| !name.contains(' ') || name.to_uppercase().ends_with("EQUITY")).and_then(Currency::of_price)
}

type Index = HashMap<String, Vec<usize>>;

fn index<'a>(names: impl Iterator<Item = (usize, &'a String)>, keys: fn(&str) -> Vec<String>) -> Index {
    let mut index = Index::new();
    for (series, name) in names {
        for key in keys(name).into_iter().filter(|key| !key.is_empty()) {
            let fits = index.entry(key).or_default();
            fits.extend((!fits.contains(&series)).then_some(series));
        }
    }
    index
}

#[derive(Clone, Default)]
pub struct Names {
    pub all: Vec<String>,
    aliases: Vec<(usize, String)>,
    exact: Index,
    /// The indexes by name without separators, and by bare ticker or company. They are built on first use, as few
    /// books need them.
    loose: OnceCell<[Index; 2]>,
}

impl Names {
    pub fn new(all: Vec<String>, aliases: Vec<(usize, String)>) -> Self {
        let mut names = Self { all, aliases, ..Self::default() };
        names.exact = index(names.each(), |name| vec![name.to_lowercase()]);
        names
    }

    fn each(&self) -> impl Iterator<Item = (usize, &String)> {
        self.all.iter().enumerate().chain(self.aliases.iter().map(|(series, alias)| (*series, alias)))
    }

    /// Finds a series by its name or an alias, in any letter case.
    pub fn exactly(&self, name: &str) -> Option<usize> {
        let fits = self.exact.get(&name.trim().to_lowercase())?;
        fits.iter().find(|series| self.all[**series] == name.trim()).or(fits.first()).copied()
    }

    /// Finds the one series that any of `names` fits. Among listings on several exchanges, `currency` decides.
    pub fn find(&self, names: &[String], currency: Option<Currency>) -> Result<usize, Error> {
        if let Some(series) = names.iter().find_map(|name| self.exactly(name)) {
            return Ok(series);
        }
        let [whole, bare] = self.loose.get_or_init(|| {
            [
                index(self.each(), |name| vec![squashed(name)]),
                index(self.each(), |name| vec![stem(name).0, company(name)]),
            ]
        });
        for name in names {
            let (ticker, exchange) = stem(name);
            let found = [
                whole.get(&squashed(name)),
                bare.get(&ticker),
                bare.get(&company(name)).filter(|_| name.contains(' ')),
            ];
            let mut fits = found.into_iter().flatten().next().cloned().unwrap_or_default();
            let is_elsewhere =
                |series: &usize| exchange.zip(stem(&self.all[*series]).1).is_some_and(|(own, other)| own != other);
            fits.retain(|series| !is_elsewhere(series) || listing(name).is_none());
            let is_in_currency = |series: &usize| listing(&self.all[*series]).map(|(own, _)| own) == currency;
            if currency.is_some() && fits.iter().any(is_in_currency) {
                fits.retain(is_in_currency);
            }
            match fits[..] {
                [] => {}
                [only] => return Ok(only),
                _ => {
                    let fits: Vec<&String> = fits.iter().map(|series| &self.all[*series]).collect();
                    return Err(Error::holding(format!(
                        "\"{name}\" fits {}. Choose one as its series.",
                        format::list(&fits)
                    )));
                }
            }
        }
        let wanted = names.first().map_or("", String::as_str);
        let cause = format!("There is no series named \"{wanted}\".");
        Err(match self.all.is_empty() {
            true => Error::holding(format!("{cause} Load its prices.")),
            false => Error::holding(cause).suggesting(wanted, self.all.iter().map(String::as_str)),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn separators_and_exchanges_are_forgiven_where_one_series_fits() {
        let all = [
            "BRK-B",
            "BRK-A",
            "ASML.AS",
            "SHEL.L",
            "SHEL.AS",
            "aapl_us_d",
            "INFY.NS",
            "Siemens Stock Price History",
            "VOW3",
        ];
        let names = Names::new(all.map(str::to_owned).to_vec(), Vec::new());
        let find = |name: &str, code: &str| {
            names.find(&[name.to_owned()], Currency::named(code)).ok().map(|series| all[series])
        };
        for (name, series) in [
            ("BRK.B", "BRK-B"),
            ("BRK B", "BRK-B"),
            ("BRK/A", "BRK-A"),
            ("ASML", "ASML.AS"),
            ("ASML NA Equity", "ASML.AS"),
            ("ASML HOLDING N.V.", "ASML.AS"),
            ("NASDAQ:AAPL", "aapl_us_d"),
            ("AAPL_US_EQ", "aapl_us_d"),
            ("INFY-EQ", "INFY.NS"),
            ("SIEMENS AG", "Siemens Stock Price History"),
            ("VOW3.DE", "VOW3"),
        ] {
            assert_eq!(find(name, ""), Some(series), "{name}");
        }
        assert_eq!(["BRK", "SHEL", "ASML.L", "VOW", "INC", "", "."].map(|name| find(name, "")), [None; 7]);
        assert_eq!(find("SHEL", "EUR"), Some("SHEL.AS"));
    }
}
