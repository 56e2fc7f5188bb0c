//! Fills in the history that a series lacks from another's: β × that one's move, plus a residual of their overlap.

use std::borrow::Cow;

use xxhash_rust::xxh3::xxh3_64;

use crate::{
    basics::Date,
    market::{Extremes, Kind, Series},
    stats::{
        moments::{dot, mean},
        random::Random,
    },
};

/// The fewest moves in common from which β is estimated. With fewer, a regression is noise, and β is 1.
const FEWEST_FOR_BETA: usize = 20;
/// The floor on a filled-in move, which keeps the price above zero.
const WORST_MOVE: f64 = -0.95;

/// Returns a series' prices, or the index that its returns compound to.
pub fn levels(series: &Series) -> Cow<'_, [f64]> {
    if series.kind == Kind::Price {
        return Cow::Borrowed(&series.values);
    }
    let mut level = 1.0;
    let compounded = series.values.iter().map(|movement| {
        level *= 1.0 + movement;
        level
    });
    compounded.collect()
}

/// Tells whether a series has dates, and a return from each to the next: it is no P&L, and stays above zero.
pub fn has_returns(series: &Series) -> bool {
    series.dates.is_some() && series.kind != Kind::Pnl && levels(series).iter().all(|level| *level > 0.0)
}

pub struct Overlap {
    pub beta: f64,
    /// The correlation of the two series' moves, or `None` where the overlap is too short to tell.
    pub correlation: Option<f64>,
    residuals: Vec<f64>,
}

impl Overlap {
    /// Regresses the moves of `own` on those of `proxy`, over their common dates up to `today`.
    pub fn of(own: &Series, proxy: &Series, today: Option<Date>) -> Option<Self> {
        let (dates, others) = own.dates.as_deref().zip(proxy.dates.as_deref())?;
        let rows = dates.iter().enumerate().filter(|(_, date)| today.is_none_or(|today| **date <= today));
        let common: Vec<[usize; 2]> =
            rows.filter_map(|(row, date)| Some([row, others.binary_search(date).ok()?])).collect();
        let [own, proxy] = [(0, own), (1, proxy)].map(|(side, series)| {
            let levels = levels(series);
            let moves: Vec<f64> =
                common.windows(2).map(|pair| levels[pair[1][side]] / levels[pair[0][side]] - 1.0).collect();
            let centre = mean(&moves);
            moves.iter().map(|movement| movement - centre).collect::<Vec<f64>>()
        });
        let (together, of_proxy) = (dot(&own, &proxy), dot(&proxy, &proxy));
        let is_telling = own.len() >= FEWEST_FOR_BETA && of_proxy > 0.0;
        let beta = if is_telling { together / of_proxy } else { 1.0 };
        let correlation =
            Some(together / (of_proxy * dot(&own, &own)).sqrt()).filter(|found| is_telling && found.is_finite());
        Some(Self {
            beta,
            correlation,
            residuals: own.iter().zip(&proxy).map(|(own, proxy)| own - beta * proxy).collect(),
        })
    }
}

/// Returns `own` with its earlier history filled in from `proxy`, or `None` if the proxy starts no earlier.
pub fn extended(own: &Series, proxy: &Series, today: Option<Date>) -> Option<Series> {
    let (dates, others) = own.dates.as_deref().zip(proxy.dates.as_deref())?;
    let earlier = Some(others.partition_point(|date| *date < dates[0])).filter(|count| *count > 0)?;
    let (Overlap { beta, residuals, .. }, guide) = (Overlap::of(own, proxy, today)?, levels(proxy));
    // Seeded by its values, so that renaming a series changes no figure.
    let mut random = Random::new(xxh3_64(&own.values[0].to_le_bytes()) ^ dates[0].days() as u64);
    // Backwards, so that a move keeps its draw however far back the proxy goes.
    let moves = (0..earlier).rev().map(|row| {
        let residual = if residuals.is_empty() { 0.0 } else { residuals[random.below(residuals.len())] };
        let led = guide.get(row + 1).map_or(0.0, |next| next / guide[row] - 1.0);
        (beta * led + residual).max(WORST_MOVE)
    });
    let mut level = own.values[0];
    let prices = |movement: f64| {
        level /= 1.0 + movement;
        level
    };
    // A series of returns has its first one already.
    let mut values: Vec<f64> =
        if own.kind == Kind::Price { moves.map(prices).collect() } else { moves.skip(1).collect() };
    values.reverse();
    let dates = others[earlier - values.len()..earlier].iter().chain(dates).copied().collect();
    let extremes = own.extremes.as_ref().map(|known| [&vec![Extremes::UNKNOWN; values.len()], &known[..]].concat());
    values.extend(own.values.iter());
    Some(Series { dates: Some(dates), values: values.into(), extremes, ..own.clone() })
}
