//! The exchange rates among the loaded series, and the way from one currency to another.

use super::{
    holdings::{Holdings, PAIR_PREFIX},
    sources::Leg,
};
use crate::{
    basics::{Error, Result, format, suggestion},
    dataset::Dataset,
    market::{
        Currency, Kind, Pair, Series, SeriesRole,
        quotes::{self, Certainty, Quote, TableBase},
    },
};

#[derive(Clone, Debug)]
pub struct Rate {
    pub series: usize,
    pub name: String,
    pub quote: Quote,
    /// Whether the rate is a column of a table whose headings name one currency each.
    pub is_in_table: bool,
    last: f64,
    length: usize,
}

impl Rate {
    pub fn key(&self) -> String {
        format!("{PAIR_PREFIX}{}", self.name)
    }

    /// Spells out the last value, read as `pair`: "1 EUR = 1.0666 USD".
    pub fn reading(&self, pair: Pair) -> String {
        format!("1 {} = {} {}", pair.unit, format::significant(self.last, 5), pair.price)
    }

    fn question(&self) -> Error {
        let readings = [self.quote.pair, self.quote.pair.reversed()];
        let [one, other] = readings.map(|pair| self.reading(pair));
        let error = Error::holding(format!(
            "Which way round is the rate {}? Its last value could mean {one}, or {other}.",
            self.name
        ));
        readings.into_iter().fold(error, |error, pair| error.offer(self.reading(pair), &self.key(), pair.to_string()))
    }
}

#[derive(Clone, Default)]
pub struct Rates(pub Vec<Rate>);

fn typical(series: &Series) -> f64 {
    let mut recent = series.values[series.values.len().saturating_sub(1500)..].to_vec();
    let middle = recent.len() / 2;
    *recent.select_nth_unstable_by(middle, f64::total_cmp).1
}

fn stated_pairs(dataset: &Dataset, holdings: &Holdings) -> Result<Vec<(usize, Pair)>> {
    let stated = |(name, text): &(String, String)| {
        let key = &format!("{PAIR_PREFIX}{name}");
        let refusal = |message: String| Error::setting(message).offer("Clear it", key, "");
        let series = dataset.index.find(name).ok_or_else(|| {
            refusal(format!(
                "There is no series \"{name}\" for the setting {key}. {}",
                suggestion(name, dataset.names())
            ))
        })?;
        let pair = Pair::named(&text.trim().replace('/', "")).ok_or_else(|| {
            refusal(format!("The setting {key} cannot be \"{text}\". Write two currencies, as in EURUSD."))
        })?;
        Ok((series, pair))
    };
    holdings.pairs.iter().map(stated).collect()
}

impl Rates {
    pub fn find(dataset: &Dataset, holdings: &Holdings, home: Option<Currency>) -> Result<Self> {
        let (all, names, roles, stated) =
            (dataset.series(), dataset.names(), dataset.roles(&holdings.roles), stated_pairs(dataset, holdings)?);
        let stated_for = |series: usize| stated.iter().find(|(own, _)| *own == series).map(|(_, pair)| *pair);
        let rate = |series: usize, quote, is_in_table| {
            let values = &all[series].values;
            Rate {
                series,
                name: names[series].to_owned(),
                quote,
                is_in_table,
                last: values[values.len() - 1],
                length: values.len(),
            }
        };
        let (mut rates, mut columns) = (Vec::new(), Vec::new());
        for series in
            (0..all.len()).filter(|series| all[*series].kind == Kind::Price && roles[*series] != SeriesRole::Unused)
        {
            let is_rate = roles[series] == SeriesRole::ExchangeRate;
            let own = || [names[series], &all[series].column].into_iter().take(if is_rate { 2 } else { 1 });
            let is_pair =
                |name: &&str| quotes::of_name(name, 1.0).is_some() && (is_rate || name.len() <= "GBP per EUR".len());
            let named = own().find(is_pair).and_then(|name| quotes::of_name(name, typical(all[series])));
            let lone = own().find_map(quotes::lone_currency).filter(|_| is_rate && named.is_none());
            columns.extend(lone.map(|currency| (series, currency)));
            let quote = stated_for(series).map(|pair| Quote { pair, certainty: Certainty::Stated }).or(named);
            rates.extend(quote.map(|quote| rate(series, quote, lone.is_some())));
        }
        for table in columns.chunk_by(|one, next| all[one.0].file == all[next.0].file) {
            // What a person says of one column holds for its table.
            let told = table.iter().find_map(|(series, currency)| {
                let (base, is_unit) = stated_for(*series)?.exchanging(*currency)?;
                Some(TableBase { base, is_unit, certainty: Certainty::Stated })
            });
            let levels: Vec<_> = table.iter().map(|(series, currency)| (*currency, typical(all[*series]))).collect();
            let base = told.or_else(|| TableBase::of(&levels, home));
            let untold = table.iter().filter(|(series, _)| stated_for(*series).is_none());
            rates.extend(untold.filter_map(|(series, currency)| Some(rate(*series, base?.quote(*currency)?, true))));
        }
        rates.sort_by_key(|rate| (rate.quote.certainty == Certainty::Open, usize::MAX - rate.length));
        Ok(Self(rates))
    }

    pub fn of_series(&self, series: usize) -> Option<&Rate> {
        self.0.iter().find(|rate| rate.series == series)
    }

    fn steps(&self, from: Currency) -> impl Iterator<Item = (Currency, Leg)> {
        self.0.iter().filter_map(move |rate| {
            let (to, is_inverse) = rate.quote.pair.exchanging(from)?;
            Some((to, Leg { series: rate.series, is_inverse }))
        })
    }

    /// Finds the rates that convert `from` into `to`: none, one, or two through a third currency.
    /// Where a rate on the way could be upside down, the result is an error that asks which way round it is.
    pub fn route(&self, from: Currency, to: Currency) -> Option<Result<Vec<Leg>>> {
        let last_leg = |from| self.steps(from).find(|(reached, _)| *reached == to).map(|(_, leg)| leg);
        let crossed = || self.steps(from).find_map(|(third, first)| Some(vec![first, last_leg(third)?]));
        let legs = if from == to { Vec::new() } else { last_leg(from).map(|leg| vec![leg]).or_else(crossed)? };
        let open = legs
            .iter()
            .filter_map(|leg| self.of_series(leg.series))
            .find(|rate| rate.quote.certainty == Certainty::Open);
        Some(open.map_or(Ok(legs.clone()), |rate| Err(rate.question())))
    }
}
