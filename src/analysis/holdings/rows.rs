//! Each row of the holdings with the series that price it, or with what it lacks.

use super::CurveFile;
use super::{
    HOME_CURRENCY, MATCH_BY,
    names::{self, Names},
    proxy,
    rates::Rates,
    sources::{Source, values_until},
};
use crate::{
    analysis::{Inputs, Session, held::named_setting},
    basics::{Date, Error, Result},
    market::{self, Currency, Kind, Series, SeriesRole},
    portfolio::{Instrument, Position, Size, Statement, TREAT_AS, Terms},
};

/// The value of `proxy` that declines one.
pub const NO_PROXY: &str = "none";
/// A file and its prices may be some days apart.
pub(super) const RECENT_CLOSES: usize = 5;
const SAME_PRICE: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Series,
    Rate(Currency),
    Volatility,
    /// One of its terms is wrong.
    Mending,
    /// A person has left it out.
    Nothing,
}

#[derive(Clone, Debug)]
pub struct Gap {
    pub need: Need,
    pub error: Error,
}

impl Gap {
    pub(super) fn new(need: Need, message: impl Into<crate::basics::Text>) -> Self {
        Self { need, error: Error::holding(message) }
    }
}

/// How a row is priced.
#[derive(Clone, Debug)]
pub struct Line {
    pub terms: Terms,
    pub sources: [Option<Source>; 2],
    pub curve: Option<CurveFile>,
    /// The rate into the home currency, and whether converting divides by it.
    pub exchange: Option<(Source, bool)>,
    pub currency: Option<Currency>,
    /// What one unit of its series is worth in that currency.
    pub scale: f64,
    pub is_matched_by_price: bool,
    /// For a short history: the series that would fill it in best, and how many returns it has itself.
    pub short: Option<(usize, usize)>,
}

impl Line {
    /// All that its value depends on.
    pub(super) fn all_sources(&self) -> impl Iterator<Item = Source> {
        let tenors = self.curve.iter().flat_map(|curve| &curve.tenors).map(|(_, series)| Source::Loaded(*series));
        self.sources.iter().flatten().chain(self.exchange.iter().map(|(source, _)| source)).cloned().chain(tenors)
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub position: Position,
    pub statement: Statement,
    /// What its prices are written in, and what one unit of that is in its currency.
    pub currency: Option<(Currency, f64)>,
    /// What its series may be called.
    pub wanted: Vec<String>,
    pub line: std::result::Result<Line, Gap>,
    /// For a row with no series, the only one that stands at its price.
    pub lookalike: Option<usize>,
}

impl Row {
    pub fn is_zero(&self) -> bool {
        self.position.size.amount() == 0.0
    }

    pub fn gap(&self) -> Option<&Gap> {
        self.line.as_ref().err()
    }

    /// The price of one unit in its currency, as the file has it or implies it.
    pub(super) fn stated_price(&self) -> Option<f64> {
        let (currency, unit) = self.currency.unzip();
        let implied = match self.position.size {
            Size::Units(units) if self.statement.currency.is_none_or(|stated| Some(stated) == currency) => {
                self.statement.value.map(|value| value / units)
            }
            _ => None,
        };
        self.statement
            .price
            .map(|price| price * unit.unwrap_or(1.0))
            .or(implied)
            .filter(|price| *price > 0.0 && price.is_finite())
    }
}

#[derive(Clone)]
pub struct Matching {
    pub rows: Vec<Row>,
    /// None where no holding names a currency.
    pub home: Option<Currency>,
    pub is_home_guessed: bool,
    pub(super) rates: Rates,
    /// What must be answered before there can be a figure.
    pub question: Option<Error>,
}

/// The series that rows are matched against. Typed volatilities have names alone.
pub(super) struct Shelf<'a> {
    pub names: &'a Names,
    pub series: Vec<&'a Series>,
    pub roles: Vec<SeriesRole>,
    pub curves: &'a [CurveFile],
    pub first_date: Option<Date>,
    pub last_date: Option<Date>,
}

fn bears_on_matching(key: &str) -> bool {
    [HOME_CURRENCY, MATCH_BY, market::FROM, market::TO].iter().any(|setting| setting.key == key)
        || named_setting(key).is_some()
}

impl Session {
    pub(super) fn with_shelf<T>(&self, inputs: &Inputs, work: impl FnOnce(&Shelf) -> T) -> T {
        let date = |setting: crate::basics::Setting| setting.date(&inputs.settings).ok().flatten();
        let (first_date, last_date) = (date(market::FROM), date(market::TO));
        match &inputs.assumptions {
            Some(typed) => {
                let names = Names::new(typed.assets.iter().map(|asset| asset.name.clone()).collect(), Vec::new());
                work(&Shelf {
                    names: &names,
                    series: Vec::new(),
                    roles: Vec::new(),
                    curves: &[],
                    first_date,
                    last_date,
                })
            }
            None => work(&Shelf {
                names: &self.library.names,
                series: self.series(),
                roles: self.roles(&inputs.settings),
                curves: &self.library.curves,
                first_date,
                last_date,
            }),
        }
    }

    /// Every row, whether or not there can be an answer.
    pub fn matching(&self, inputs: &Inputs) -> Matching {
        self.matchings.of(super::narrowed(inputs, bears_on_matching), |inputs| self.match_afresh(inputs))
    }

    fn match_afresh(&self, inputs: &Inputs) -> Matching {
        self.with_shelf(inputs, |shelf| {
            let mut rows: Vec<Row> =
                self.positions(inputs).into_iter().map(|position| shelf.row(position, None)).collect();
            shelf.find_lookalikes(&mut rows, MATCH_BY.text(&inputs.settings) == "price");
            if !inputs.holdings.is_empty() {
                shelf.fill_short_histories(&mut rows, inputs.window);
            }
            let mut matching =
                Matching { rows, home: None, is_home_guessed: false, rates: Rates::default(), question: None };
            matching.question = matching.convert(self, inputs, shelf).err();
            matching
        })
    }
}

impl Shelf<'_> {
    pub(super) fn role(&self, series: usize) -> SeriesRole {
        self.roles.get(series).copied().unwrap_or_default()
    }

    /// With `by_price`, that series stands in if no name fits.
    fn row(&self, position: Position, by_price: Option<usize>) -> Row {
        let terms = Terms::parse(&position, &|name| self.names.exactly(name).map(|series| self.role(series)));
        let currency = terms.as_ref().map_or(position.terms.get("currency"), |terms| terms.currency.as_ref());
        let mut row = Row {
            statement: Statement::of(&position),
            currency: currency.and_then(|code| Currency::of_price(code)),
            wanted: terms.as_ref().map(|terms| terms.names.clone()).unwrap_or_default(),
            line: Err(Gap::new(Need::Nothing, "You left it out.")),
            lookalike: None,
            position,
        };
        if !TREAT_AS.text(&row.position.terms).eq_ignore_ascii_case("skip") {
            row.line = terms.map_err(|error| Gap { need: Need::Mending, error }).and_then(|terms| {
                self.line(&row, terms.clone(), by_price).or_else(|gap| self.on_the_curve(&row, terms).ok_or(gap))
            });
        }
        row
    }

    /// A bond that names no yield of its own goes on the one curve that is loaded.
    fn on_the_curve(&self, row: &Row, terms: Terms) -> Option<Line> {
        let is_free = matches!(terms.instrument, Instrument::Bond(_))
            && terms.curve.is_none()
            && terms.names.contains(&row.position.name);
        let terms = Terms { curve: Some(String::new()), names: Vec::new(), ..terms };
        is_free.then(|| self.line(row, terms, None).ok()).flatten()
    }

    fn line(&self, row: &Row, terms: Terms, by_price: Option<usize>) -> std::result::Result<Line, Gap> {
        let find = |names: &[String]| {
            self.names
                .find(names, row.currency.map(|(currency, _)| currency))
                .map_err(|error| Gap { need: Need::Series, error })
        };
        let find_one = |name: &Option<String>| name.as_ref().map(|name| find(std::slice::from_ref(name))).transpose();
        let proxy = find_one(&terms.proxy.clone().filter(|name| name != NO_PROXY))?;
        let own = (!terms.names.is_empty()).then(|| find(&terms.names).or_else(|gap| by_price.ok_or(gap)));
        let is_usable = |series: usize| self.series.get(series).is_some_and(|series| proxy::has_returns(series));
        let first = match (own, proxy) {
            (None, _) => None,
            (Some(own), None) => Some(Source::Loaded(own?)),
            (Some(own), Some(proxy)) if !is_usable(proxy) || own.as_ref().is_ok_and(|own| !is_usable(*own)) => {
                return Err(Gap::new(
                    Need::Mending,
                    "A proxy needs dated prices above zero, or returns, on both sides. Choose another, or clear it.",
                ));
            }
            (Some(Ok(own)), Some(proxy)) => Some(Source::Extended { own, proxy }),
            (Some(Err(_)), Some(proxy)) => {
                let any_price = (!matches!(row.position.size, Size::Units(_))).then_some(1.0);
                let price =
                    row.stated_price().or(any_price).filter(|_| terms.instrument == Instrument::Asset).ok_or_else(
                        || {
                            Gap::new(
                                Need::Mending,
                                "A proxy lends it moves, but no price. Give its price, or its size in money.",
                            )
                        },
                    )?;
                Some(Source::Borrowed {
                    name: format!("{} (by {})", terms.names[0], self.names.all[proxy]),
                    proxy,
                    price,
                })
            }
        };
        let sources = [first, find_one(&terms.second)?.map(Source::Loaded)];
        Ok(Line {
            curve: terms.curve.as_deref().map(|name| self.curve(name)).transpose()?,
            terms,
            sources,
            exchange: None,
            currency: None,
            scale: 1.0,
            is_matched_by_price: by_price.is_some(),
            short: None,
        })
    }

    /// The last closes of a series of prices, the latest last.
    pub(super) fn recent(&self, series: usize) -> &[f64] {
        let prices = self.series.get(series).filter(|series| series.kind == Kind::Price);
        let values = prices.map_or(&[][..], |series| values_until(series, self.last_date));
        &values[values.len().saturating_sub(RECENT_CLOSES)..]
    }

    /// What the prices of a line's own series are written in, by its exchange.
    pub(super) fn listing(&self, line: &Line) -> Option<(Currency, f64)> {
        names::listing(&self.names.all[line.sources[0].as_ref()?.own()?])
    }

    fn find_lookalikes(&self, rows: &mut [Row], is_wanted: bool) {
        let used: Vec<usize> = own_series(rows).collect();
        for row in rows.iter_mut().filter(|row| row.gap().is_some_and(|gap| gap.need == Need::Series)) {
            let Some(price) = row.statement.price.or(row.stated_price()) else { continue };
            let only_one = |days: usize, tolerance: f64| {
                let stands_there = |series: &usize| {
                    self.recent(*series).iter().rev().take(days).any(|close| (close / price - 1.0).abs() < tolerance)
                };
                let mut fits = (0..self.series.len())
                    .filter(|series| self.role(*series) == SeriesRole::Asset)
                    .filter(stands_there)
                    .filter(|series| !used.contains(series));
                fits.next().filter(|_| fits.next().is_none())
            };
            row.lookalike = only_one(1, 0.1 * SAME_PRICE).or_else(|| only_one(RECENT_CLOSES, SAME_PRICE));
        }
        let claims: Vec<_> = rows.iter().filter_map(|row| Some((row.lookalike?, row.position.name.clone()))).collect();
        for row in rows.iter_mut().filter(|row| row.lookalike.is_some()) {
            let matched = self.row(row.position.clone(), row.lookalike);
            let is_shared =
                claims.iter().any(|(series, name)| Some(*series) == row.lookalike && *name != row.position.name);
            // An option's price says nothing of its underlying's.
            if is_shared || !matched.line.as_ref().is_ok_and(|line| line.terms.instrument == Instrument::Asset) {
                row.lookalike = None;
            } else if is_wanted {
                *row = matched;
            }
        }
    }

    pub(super) fn series_named(&self, name: &str) -> Result<usize> {
        self.names.find(&[name.to_owned()], None)
    }
}

pub(super) fn lines(rows: &[Row]) -> impl Iterator<Item = &Line> {
    rows.iter().filter_map(|row| row.line.as_ref().ok())
}

pub(super) fn own_series(rows: &[Row]) -> impl Iterator<Item = usize> {
    lines(rows).filter_map(|line| line.sources[0].as_ref()?.own())
}
