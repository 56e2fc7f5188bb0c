//! The series that holdings are matched against.

use std::borrow::Cow;

use super::{holdings::Holdings, rows::Pricing, sources::values_until};
use crate::{
    basics::{Date, Error, Result, suggestion},
    dataset::{CurveFile, Dataset, Names, listing},
    import::stem,
    market::{Currency, Kind, Series, SeriesRole},
};

/// The number of last closes that a stated price is compared with, as a file and its prices may be some days apart.
pub(super) const RECENT_CLOSES: usize = 5;
/// The least share of the longest tenor's returns that a tenor needs. With less, it would cut every holding's history.
const LEAST_SHARE: f64 = 0.98;

/// The loaded series, with their roles and the dates in use. Typed volatilities have names alone.
pub(super) struct Candidates<'a> {
    pub names: Cow<'a, Names>,
    pub series: Vec<&'a Series>,
    pub roles: Vec<SeriesRole>,
    pub curves: &'a [CurveFile],
    pub first_date: Option<Date>,
    pub last_date: Option<Date>,
}

impl<'a> Candidates<'a> {
    pub fn new(dataset: &'a Dataset, holdings: &Holdings) -> Self {
        let (first_date, last_date) = (holdings.alignment.from, holdings.alignment.to);
        let (names, series, roles, curves) = match &holdings.assumptions {
            Some(typed) => {
                let names = Names::new(typed.assets.iter().map(|asset| asset.name.clone()).collect(), Vec::new());
                (Cow::Owned(names), Vec::new(), Vec::new(), &[][..])
            }
            None => (
                Cow::Borrowed(&dataset.index.names),
                dataset.series(),
                dataset.roles(&holdings.roles),
                &dataset.index.curves[..],
            ),
        };
        Self { names, series, roles, curves, first_date, last_date }
    }

    pub fn role(&self, series: usize) -> SeriesRole {
        self.roles.get(series).copied().unwrap_or_default()
    }

    pub fn series_named(&self, name: &str) -> Result<usize> {
        self.names.find(&[name.to_owned()], None)
    }

    /// Counts the returns that a series has between the dates in use.
    pub fn returns(&self, series: usize) -> usize {
        let early = self.first_date.map_or(0, |date| {
            self.series[series].dates.as_deref().unwrap_or_default().partition_point(|own| *own < date)
        });
        values_until(self.series[series], self.last_date).len().saturating_sub(early + 1)
    }

    /// Returns the last closes of a series of prices, the latest last.
    pub fn recent(&self, series: usize) -> &[f64] {
        let prices = self.series.get(series).filter(|series| series.kind == Kind::Price);
        let values = prices.map_or(&[][..], |series| values_until(series, self.last_date));
        &values[values.len().saturating_sub(RECENT_CLOSES)..]
    }

    /// Returns the currency and unit of the prices of a row's own series, going by its exchange.
    pub fn listing(&self, pricing: &Pricing) -> Option<(Currency, f64)> {
        listing(&self.names.all[pricing.sources[0].as_ref()?.own()?])
    }

    /// Finds the curve of that name or, for an empty name, the only one, and leaves out its sparse tenors.
    pub fn curve(&self, name: &str) -> Result<CurveFile> {
        let is_meant = |curve: &&CurveFile| match name {
            "" => self.role(curve.tenors[0].1) == SeriesRole::Yield,
            _ => [name, stem(name)].iter().any(|name| curve.name.eq_ignore_ascii_case(name)),
        };
        let mut meant = self.curves.iter().filter(is_meant);
        let first = meant.next().filter(|first| meant.all(|other| other.tenors == first.tenors));
        let Some(mut curve) = first.cloned() else {
            let remedy = match self.curves {
                [] => "Load a file whose columns are tenors, such as 3M, 2Y and 10Y.".to_owned(),
                curves => suggestion(name, curves.iter().map(|curve| curve.name.as_str())),
            };
            let cause = if name.is_empty() {
                "It names no curve.".to_owned()
            } else {
                format!("There is no curve \"{name}\".")
            };
            return Err(Error::holding(format!("{cause} {remedy}")));
        };
        let most = curve.tenors.iter().map(|(_, series)| self.returns(*series)).max().unwrap_or(0);
        let is_sparse = |(_, series): &mut (f64, usize)| (self.returns(*series) as f64) < LEAST_SHARE * most as f64;
        curve.left_out.extend(curve.tenors.extract_if(.., is_sparse).map(|(_, series)| series));
        Ok(curve)
    }
}
