//! The trades and weights that make the variance least. They come from the window's covariance;
//! the risk after them comes from the chosen method.

use serde::{Deserialize, Serialize};

use super::least_shortfall::LeastShortfall;
use crate::{
    basics::{Confidence, Result},
    features::analysis::Analysis,
    jobs::{Job, Outcome, Session},
    market::{Basis, Factor, Kind},
    portfolio::{Book, Contract, Exposure, Holding, Size},
    risk::{FittedBook, Risk, Setup},
    stats::matrix::Matrix,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hedging {
    pub before: Risk,
    /// The hedge in each series, the best first.
    pub hedges: Vec<Hedge>,
    /// The weights of least variance, for a book of two or more plain assets that is worth more than nothing.
    pub minimum_variance: Option<MinimumVariance>,
    /// The weights of least ES, which the report fills in from a job of their own.
    pub minimum_es: Option<LeastShortfall>,
}

/// The one trade in a series that leaves the least variance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hedge {
    pub series: String,
    /// The units to trade. For an exchange rate they are units of the foreign currency.
    pub units: f64,
    pub value: f64,
    pub after: Option<Risk>,
}

/// The mix of least variance for the same money in the same assets, with short sales allowed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MinimumVariance {
    pub weights: Vec<Weight>,
    /// The money that the weights are shares of.
    pub invested: f64,
    pub after: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weight {
    pub series: String,
    pub now: f64,
    pub best: f64,
}

/// Asks for the hedges of the analysis.
pub fn of(analysis: &Analysis) -> Outcome<Hedging> {
    HedgesJob { setup: analysis.setup(), confidence: analysis.options.confidence }.outcome(analysis.session)
}

/// Finds the best hedge in each series, and the weights of least variance.
#[derive(Serialize, Deserialize)]
pub struct HedgesJob {
    setup: Setup,
    confidence: Confidence,
}

impl Job for HedgesJob {
    type Output = Hedging;

    fn run(&self, session: &Session) -> Result<Self::Output> {
        hedging(session.fitted_book(&self.setup, self.confidence)?)
    }
}

fn hedging(mut fitted: FittedBook) -> Result<Hedging> {
    let (market, exposure) = (fitted.case.market.clone(), fitted.case.exposure(fitted.case.conventions.basis)?);
    let covariance = Matrix::covariance(&fitted.case.moves(&exposure)?);
    let with_book = covariance.times(&exposure.deltas);
    let natural_bases = fitted.case.book.bases(&market, Basis::Simple);
    // A yield cannot be bought.
    let is_tradable =
        |(index, factor): &(usize, &Factor)| natural_bases[*index] != Basis::Change || factor.kind == Kind::Pnl;
    let trades: Vec<Holding> = market
        .factors
        .iter()
        .enumerate()
        .filter(is_tradable)
        .map(|(index, factor)| one_unit(&fitted.case.book, index, factor))
        .collect();
    let priced =
        fitted.case.book.with(trades.clone()).exposure(&market, market.periods(), fitted.case.conventions.basis, 0)?;
    let mut hedges = Vec::new();
    for (trade, unit) in trades.iter().zip(&priced.holdings) {
        let mut deltas = Vec::new();
        priced.each_delta(unit, |factor, delta| deltas.push((factor, delta)));
        let together: f64 = deltas.iter().map(|(factor, delta)| delta * with_book[*factor]).sum();
        let pairs = deltas.iter().flat_map(|one| deltas.iter().map(move |other| (one, other)));
        let variance: f64 = pairs.map(|(one, other)| one.1 * other.1 * covariance.get(one.0, other.0)).sum();
        if variance > 0.0 {
            let units = -together / variance;
            let after = fitted.of([fitted.case.book.holdings.clone(), vec![trade.scaled(units)]].concat());
            hedges.push(Hedge { series: trade.name.clone(), units, value: units * unit.value, after });
        }
    }
    let var = |hedge: &Hedge| hedge.after.map_or(f64::INFINITY, |risk| risk.var);
    hedges.sort_by(|left, right| var(left).total_cmp(&var(right)));
    Ok(Hedging {
        before: fitted.total,
        hedges,
        minimum_es: None,
        minimum_variance: minimum_variance(&mut fitted, &exposure, &covariance),
    })
}

/// Returns the holding that one unit of a series comes to. An exchange rate is bought as its foreign currency,
/// whichever way it is quoted, and a foreign asset comes with its currency.
fn one_unit(book: &Book, index: usize, factor: &Factor) -> Holding {
    let unit = Holding::asset(&factor.name, index, Size::Units(1.0));
    let converted = book.holdings.iter().find(|held| held.exchange.is_some_and(|exchange| exchange.factor == index));
    match (converted, book.holdings.iter().find(|held| held.factors[0] == Some(index))) {
        (Some(held), _) => Holding { contract: Contract::Cash, factors: [None; 2], exchange: held.exchange, ..unit },
        (None, Some(held)) => Holding { exchange: held.exchange, scale: held.scale, ..unit },
        (None, None) => unit,
    }
}

fn minimum_variance(fitted: &mut FittedBook, exposure: &Exposure, covariance: &Matrix) -> Option<MinimumVariance> {
    let (market, count) = (fitted.case.market.clone(), covariance.size());
    let is_plain = exposure.holdings.iter().all(|holding| {
        holding.is_plain && matches!(holding.contract, Contract::Asset | Contract::Cash) && holding.price > 0.0
    });
    // Cash stays as it is.
    let invested: f64 = exposure
        .holdings
        .iter()
        .filter(|holding| holding.contract == Contract::Asset)
        .map(|holding| holding.value)
        .sum();
    // With as many assets as periods, some mix has no variance in the window, by chance alone.
    if !is_plain || count < 2 || invested <= 0.0 || (fitted.case.window < 2 * count) {
        return None;
    }
    // The money that buys a delta of one in each factor.
    let costs: Vec<f64> = (0..count).map(|index| exposure.levels[index] / exposure.stride(index)).collect();
    let amounts: Vec<f64> = covariance.solve(&costs).iter().zip(&costs).map(|(delta, cost)| delta * cost).collect();
    let total = Some(amounts.iter().sum::<f64>()).filter(|total| *total > 0.0)?;
    let weight = |index: usize| Weight {
        series: market.factors[index].name.clone(),
        now: exposure.deltas[index] * costs[index] / invested,
        best: amounts[index] / total,
    };
    let weights: Vec<Weight> = (0..count).map(weight).collect();
    let holding =
        |(index, weight): (usize, &Weight)| Holding::asset(&weight.series, index, Size::Value(weight.best * invested));
    Some(MinimumVariance { after: fitted.of(weights.iter().enumerate().map(holding).collect()), weights, invested })
}
