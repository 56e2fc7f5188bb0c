//! Where a factor's values come from: a loaded series, or one made from two.

use std::borrow::Cow;

use super::proxy;
use crate::{
    basics::Date,
    market::{Kind, Series},
};

/// A series of rates, and whether converting divides by it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leg {
    pub series: usize,
    pub is_inverse: bool,
}

impl Leg {
    fn rate(self, level: f64) -> f64 {
        if self.is_inverse { level.recip() } else { level }
    }

    /// Returns the rate to multiply by, from the series' last value on or before `date`.
    pub fn rate_on(self, all: &[&Series], date: Option<Date>) -> Option<f64> {
        values_until(all[self.series], date).last().map(|level| self.rate(*level)).filter(|rate| rate.is_finite())
    }
}

pub fn values_until(series: &Series, date: Option<Date>) -> &[f64] {
    let end = series.dates.as_deref().zip(date).map(|(dates, date)| dates.partition_point(|own| *own <= date));
    &series.values[..end.unwrap_or(series.values.len())]
}

/// The origin of a factor's values. Each `usize` is the index of a series in the dataset.
#[derive(Clone, Debug, PartialEq)]
pub enum Source {
    Loaded(usize),
    /// A loaded series, extended into the past by moves made from the proxy's.
    Extended {
        own: usize,
        proxy: usize,
    },
    /// The proxy's moves, ending at `price`, for a holding with no series.
    Borrowed {
        name: String,
        proxy: usize,
        price: f64,
    },
    Cross {
        name: String,
        legs: [Leg; 2],
    },
}

impl Source {
    /// Returns the loaded series that the source is made from.
    pub fn parts(&self) -> Vec<usize> {
        match *self {
            Self::Loaded(series) | Self::Borrowed { proxy: series, .. } => vec![series],
            Self::Extended { own, proxy } => vec![own, proxy],
            Self::Cross { legs, .. } => legs.map(|leg| leg.series).to_vec(),
        }
    }

    /// Returns the loaded series that the source stands for, unless it is borrowed or a cross rate.
    pub fn own(&self) -> Option<usize> {
        match *self {
            Self::Loaded(own) | Self::Extended { own, .. } => Some(own),
            _ => None,
        }
    }

    pub fn name<'a>(&'a self, names: &'a [impl AsRef<str>]) -> &'a str {
        match self {
            Self::Loaded(own) | Self::Extended { own, .. } => names[*own].as_ref(),
            Self::Borrowed { name, .. } | Self::Cross { name, .. } => name,
        }
    }

    /// Returns the source as a series, made from `all` if need be. `today` is the last date in use, if one is set.
    pub fn series<'a>(&self, all: &[&'a Series], today: Option<Date>) -> Cow<'a, Series> {
        let made = |name: &str, model: &Series, dates, values: Vec<f64>| {
            Cow::Owned(Series {
                name: name.to_owned(),
                file: model.file.clone(),
                kind: Kind::Price,
                role: model.role,
                dates,
                values: values.into(),
                ..Series::default()
            })
        };
        match self {
            Self::Loaded(series) => Cow::Borrowed(all[*series]),
            Self::Extended { own, proxy } => {
                proxy::extended(all[*own], all[*proxy], today).map_or(Cow::Borrowed(all[*own]), Cow::Owned)
            }
            Self::Borrowed { name, proxy, price } => {
                let (model, levels) = (all[*proxy], proxy::levels(all[*proxy]));
                let last = levels[values_until(model, today).len().max(1) - 1];
                made(name, model, model.dates.clone(), levels.iter().map(|level| level * price / last).collect())
            }
            Self::Cross { name, legs } => {
                let [first, second] = legs.map(|leg| all[leg.series]);
                let partner = |row: usize| match (&first.dates, &second.dates) {
                    (Some(dates), Some(others)) => others.binary_search(&dates[row]).ok(),
                    _ => Some(row).filter(|row| *row < second.values.len()),
                };
                let rate = |row| Some(legs[0].rate(first.values[row]) * legs[1].rate(second.values[partner(row)?]));
                let (rows, rates): (Vec<usize>, Vec<f64>) = (0..first.values.len())
                    .filter_map(|row| Some((row, rate(row).filter(|rate| rate.is_finite())?)))
                    .unzip();
                made(name, first, first.dates.as_ref().map(|dates| rows.iter().map(|row| dates[*row]).collect()), rates)
            }
        }
    }
}
