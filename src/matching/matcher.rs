//! Finds the series that price each row of the holdings.

use super::{
    candidates::{Candidates, RECENT_CLOSES},
    holdings::Holdings,
    proxy,
    rates::Rates,
    rows::{Matching, NO_PROXY, Need, Obstacle, Pricing, Row, own_series},
    sources::Source,
};
use crate::{
    dataset::Dataset,
    market::{Currency, SeriesRole},
    portfolio::{Instrument, Position, Size, Statement, TREAT_AS, Terms},
};

/// The relative difference below which two prices are taken to be of the same thing.
const SAME_PRICE: f64 = 0.01;

impl Matching {
    /// Matches every row, whether or not there can be an answer.
    pub fn new(dataset: &Dataset, holdings: &Holdings) -> Self {
        let candidates = Candidates::new(dataset, holdings);
        let mut rows: Vec<Row> =
            holdings.in_force(dataset).into_iter().map(|position| candidates.row(position, None)).collect();
        candidates.find_lookalikes(&mut rows, holdings.options.matches_by_price);
        if !holdings.positions.is_empty() {
            candidates.fill_short_histories(&mut rows, holdings.window);
        }
        let mut matching = Self { rows, home: None, is_home_guessed: false, rates: Rates::default(), question: None };
        matching.question = matching.convert(dataset, holdings, &candidates).err();
        matching
    }
}

impl Candidates<'_> {
    /// Matches one position to its series. The series `by_price`, if given, stands in where no name fits.
    fn row(&self, position: Position, by_price: Option<usize>) -> Row {
        let terms = Terms::parse(&position, &|name| self.names.exactly(name).map(|series| self.role(series)));
        let currency = terms.as_ref().map_or(position.terms.get("currency"), |terms| terms.currency.as_ref());
        let mut row = Row {
            statement: Statement::of(&position),
            currency: currency.and_then(|code| Currency::of_price(code)),
            wanted: terms.as_ref().map(|terms| terms.names.clone()).unwrap_or_default(),
            pricing: Err(Obstacle::new(Need::Nothing, "You left it out.")),
            lookalike: None,
            position,
        };
        if !row.position.terms.get(TREAT_AS.key).map_or("", |text| text.trim()).eq_ignore_ascii_case("skip") {
            row.pricing = terms.map_err(|error| Obstacle { need: Need::Mending, error }).and_then(|terms| {
                self.pricing(&row, terms.clone(), by_price)
                    .or_else(|obstacle| self.on_the_curve(&row, terms).ok_or(obstacle))
            });
        }
        row
    }

    /// Prices a bond that names no yield of its own on the one curve that is loaded.
    fn on_the_curve(&self, row: &Row, terms: Terms) -> Option<Pricing> {
        let is_free = matches!(terms.instrument, Instrument::Bond(_))
            && terms.curve.is_none()
            && terms.names.contains(&row.position.name);
        let terms = Terms { curve: Some(String::new()), names: Vec::new(), ..terms };
        is_free.then(|| self.pricing(row, terms, None).ok()).flatten()
    }

    fn pricing(&self, row: &Row, terms: Terms, by_price: Option<usize>) -> std::result::Result<Pricing, Obstacle> {
        let find = |names: &[String]| {
            self.names
                .find(names, row.currency.map(|(currency, _)| currency))
                .map_err(|error| Obstacle { need: Need::Series, error })
        };
        let find_one = |name: &Option<String>| name.as_ref().map(|name| find(std::slice::from_ref(name))).transpose();
        let proxy = find_one(&terms.proxy.clone().filter(|name| name != NO_PROXY))?;
        let own = (!terms.names.is_empty()).then(|| find(&terms.names).or_else(|obstacle| by_price.ok_or(obstacle)));
        let is_usable = |series: usize| self.series.get(series).is_some_and(|series| proxy::has_returns(series));
        let first = match (own, proxy) {
            (None, _) => None,
            (Some(own), None) => Some(Source::Loaded(own?)),
            (Some(own), Some(proxy)) if !is_usable(proxy) || own.as_ref().is_ok_and(|own| !is_usable(*own)) => {
                return Err(Obstacle::new(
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
                            Obstacle::new(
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
        Ok(Pricing {
            curve: terms
                .curve
                .as_deref()
                .map(|name| self.curve(name))
                .transpose()
                .map_err(|error| Obstacle { need: Need::Mending, error })?,
            terms,
            sources,
            exchange: None,
            currency: None,
            scale: 1.0,
            is_matched_by_price: by_price.is_some(),
            short: None,
        })
    }

    fn find_lookalikes(&self, rows: &mut [Row], is_wanted: bool) {
        let used: Vec<usize> = own_series(rows).collect();
        for row in rows.iter_mut().filter(|row| row.obstacle().is_some_and(|obstacle| obstacle.need == Need::Series)) {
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
            if is_shared || !matched.pricing.as_ref().is_ok_and(|pricing| pricing.terms.instrument == Instrument::Asset)
            {
                row.lookalike = None;
            } else if is_wanted {
                *row = matched;
            }
        }
    }
}
