//! The trades and weights that make the variance least. They come from the window's covariance;
//! the risk after them comes from the chosen method.

use serde::{Deserialize, Serialize};

use super::attribution::Gauge;
use crate::{
    analysis::{Inputs, Session, estimate::Risk},
    basics::Result,
    market::{Basis, Kind},
    portfolio::{Contract, Exposure, Holding, Size},
    stats::matrix::Matrix,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hedging {
    pub before: Risk,
    /// The best first.
    pub hedges: Vec<Hedge>,
    /// For a book of two or more plain assets that is worth more than nothing.
    pub minimum_variance: Option<MinimumVariance>,
}

/// The one trade in a series that leaves the least variance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hedge {
    pub series: String,
    pub units: f64,
    pub value: f64,
    pub after: Option<Risk>,
}

/// The same money in the same assets, short sales allowed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct MinimumVariance {
    pub weights: Vec<Weight>,
    pub after: Option<Risk>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Weight {
    pub series: String,
    pub now: f64,
    pub best: f64,
}

pub fn run(session: &Session, inputs: &Inputs) -> Result<Hedging> {
    let mut gauge = Gauge::new(session, inputs)?;
    let (market, exposure) = (gauge.case.market.clone(), gauge.case.exposure(gauge.case.conventions.basis)?);
    let covariance = Matrix::covariance(&gauge.case.moves(&exposure)?);
    let with_book = covariance.times(&exposure.deltas);
    let natural_bases = gauge.case.book.bases(&market, Basis::Simple);
    let mut hedges = Vec::new();
    for (index, factor) in market.factors.iter().enumerate() {
        // A yield cannot be bought.
        if covariance.get(index, index) == 0.0 || (natural_bases[index] == Basis::Change && factor.kind != Kind::Pnl) {
            continue;
        }
        let units = -with_book[index] / covariance.get(index, index) / exposure.stride(index);
        let hedged =
            [gauge.case.book.holdings.clone(), vec![Holding::asset(&factor.name, index, Size::Units(units))]].concat();
        hedges.push(Hedge {
            series: factor.name.clone(),
            units,
            value: units * exposure.levels[index],
            after: gauge.of(hedged),
        });
    }
    let var = |hedge: &Hedge| hedge.after.map_or(f64::INFINITY, |risk| risk.var);
    hedges.sort_by(|left, right| var(left).total_cmp(&var(right)));
    Ok(Hedging { before: gauge.total, hedges, minimum_variance: minimum_variance(&mut gauge, &exposure, &covariance) })
}

fn minimum_variance(gauge: &mut Gauge, exposure: &Exposure, covariance: &Matrix) -> Option<MinimumVariance> {
    let (market, count) = (gauge.case.market.clone(), covariance.size());
    let is_plain = exposure
        .holdings
        .iter()
        .all(|holding| holding.is_plain && holding.contract == Contract::Asset && holding.price > 0.0);
    // With as many assets as periods, some mix has no variance in the window, by chance alone.
    if !is_plain || count < 2 || exposure.value <= 0.0 || (gauge.case.window < 2 * count) {
        return None;
    }
    // The money that buys a delta of one in each factor.
    let costs: Vec<f64> = (0..count).map(|index| exposure.levels[index] / exposure.stride(index)).collect();
    let amounts: Vec<f64> = covariance.solve(&costs).iter().zip(&costs).map(|(delta, cost)| delta * cost).collect();
    let total = Some(amounts.iter().sum::<f64>()).filter(|total| *total > 0.0)?;
    let weight = |index: usize| Weight {
        series: market.factors[index].name.clone(),
        now: exposure.deltas[index] * costs[index] / exposure.value,
        best: amounts[index] / total,
    };
    let weights: Vec<Weight> = (0..count).map(weight).collect();
    let holding = |(index, weight): (usize, &Weight)| {
        Holding::asset(&weight.series, index, Size::Value(weight.best * exposure.value))
    };
    Some(MinimumVariance { after: gauge.of(weights.iter().enumerate().map(holding).collect()), weights })
}
