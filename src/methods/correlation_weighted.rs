//! Historical simulation at today's volatilities and correlations (Duffie and Pan).

use std::ops::Range;

use super::{
    conventions::{Conventions, LAMBDA, Mean, QUANTILE, REVALUATION, ZERO_MEAN},
    filtered::VolatilityWeighted,
    parts::{
        definition::{Circumstances, Definition, Traits},
        estimator::Estimator,
        filter::{Filter, Update},
        forecast::Forecast,
        scenarios::{Column, Replay},
        situation::Situation,
    },
};
use crate::{
    basics::{Domain, Error, Result, Setting, Text, format, options, text},
    portfolio::Revaluation,
    stats::{
        empirical::{QuantileRule, order_worst_first},
        ewma, lanes,
        matrix::Matrix,
        moments,
    },
};

const CORRELATION_LAMBDA: Setting = Setting {
    key: "correlation-lambda",
    label: "Decay λ of correlations",
    help: "Correlations need a longer memory than volatilities: a noisy matrix inflates every scenario.",
    domain: Domain::Number(0.9, 1.0),
    default: "0.99",
};
/// With fewer periods of memory for each series, undoing a day's correlation mostly adds noise.
const PERIODS_PER_SERIES: f64 = 4.0;

options! {
    /// The options of correlation-weighted historical simulation.
    pub struct CorrelationWeighted {
        lambda: f64 = LAMBDA,
        correlation_lambda: f64 = CORRELATION_LAMBDA,
        quantile: QuantileRule = QUANTILE,
        mean: Mean = ZERO_MEAN,
        revaluation: Revaluation = REVALUATION,
    }
}

impl Definition for CorrelationWeighted {
    const ID: &str = "correlation-weighted";
    const NAME: &str = "Correlation-weighted historical";
    const EXPLANATION: &str =
        "Replays past periods moved to today's volatilities and today's correlations (Duffie–Pan).";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(CorrelationEstimator {
            filter: Filter::new(None, self.lambda, self.mean.is_estimated()),
            lambda: self.correlation_lambda,
            correlations: None,
            replay: Replay::new(self.quantile, self.revaluation),
        })
    }

    fn traits(&self) -> Traits {
        Traits { follows_volatility: true, filters_each_series: true, ..Traits::default() }
    }

    fn why_unused(&self, key: &str, conventions: &Conventions, circumstances: Circumstances) -> Option<Text> {
        let is_one_series = circumstances.series < 2 || conventions.is_one_series;
        (key == CORRELATION_LAMBDA.key && is_one_series).then(|| "one series has no correlations".into())
    }
}

struct CorrelationEstimator {
    filter: Filter,
    lambda: f64,
    replay: Replay,
    correlations: Option<Correlations>,
}

impl Estimator for CorrelationEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let (series, memory) = (situation.moves.len(), ewma::effective_count(self.lambda, situation.count()));
        if series > 1 && series as f64 * PERIODS_PER_SERIES > memory + 1.0 {
            return Err(Error::data(text!(
                "The correlations of {series} series cannot be tracked with a memory of about {} periods. Use a longer \
                 window and a higher {}, or {}.",
                format::fixed(memory, 0),
                CORRELATION_LAMBDA.named(),
                VolatilityWeighted::ENTRY.named()
            )));
        }
        let update = self.filter.update(situation);
        let mut columns = self.filter.columns(situation);
        let mut moving: Vec<&mut Column> = columns.iter_mut().filter(|column| !column.residuals.is_empty()).collect();
        if moving.len() > 1 {
            let (deviations, standardised): (Vec<f64>, Vec<Vec<f64>>) =
                moving.iter_mut().map(|column| standardise(column)).unzip();
            let count = situation.count();
            let (mut correlations, added) =
                match (self.correlations.take().filter(|last| last.order.len() == moving.len()), update) {
                    (Some(last), Update::Unchanged) => (last, 0),
                    (Some(last), Update::Advanced(added)) => (last, added),
                    _ => (Correlations::new(&standardised, &deviations), count),
                };
            correlations.extend(&standardised, count - added..count, self.lambda);
            for (series, moves) in correlations.scenarios(count) {
                let column = &mut moving[series];
                (column.values, column.shift, column.scale) = (moves.into(), column.mean, deviations[series]);
            }
            self.correlations = Some(correlations);
        }
        let mut forecast = self.replay.forecast(&columns, situation)?;
        forecast.notes.extend(self.filter.notes(situation));
        Ok(forecast)
    }
}

/// Returns the deviation of a column's moves, and the moves less their mean in that unit.
fn standardise(column: &mut Column) -> (f64, Vec<f64>) {
    let (mean, moves) = (column.mean, column.moves_mut());
    let deviation = moments::standard_deviation(moves);
    (deviation, moves.iter().map(|movement| (movement - mean) / deviation).collect())
}

/// Takes each period's correlation out of its scenario and puts today's in, through Cholesky roots.
struct Correlations {
    /// The series in the order of the matrix's rows.
    order: Vec<usize>,
    /// The EWMA covariance of the standardised moves.
    covariance: Matrix,
    /// Each row's moves so far, with the correlation of their period taken out.
    independent: Vec<Vec<f64>>,
}

impl Correlations {
    /// Starts from the covariance of the whole window.
    fn new(standardised: &[Vec<f64>], deviations: &[f64]) -> Self {
        // A Cholesky root depends on the order of the series, so the data sets that order, not the file.
        let (order, count) = (order_worst_first(deviations), standardised[0].len() as f64);
        let mean_product =
            |row: usize, column: usize| moments::dot(&standardised[order[row]], &standardised[order[column]]) / count;
        Self {
            covariance: Matrix::symmetric(order.len(), mean_product),
            independent: vec![Vec::new(); order.len()],
            order,
        }
    }

    /// Takes the correlation out of more periods, and updates the covariance with each.
    fn extend(&mut self, standardised: &[Vec<f64>], periods: Range<usize>, lambda: f64) {
        let size = self.order.len();
        let (mut root, mut moves, mut draws) = (Matrix::zeros(size), vec![0.0; size], vec![0.0; size]);
        for period in periods {
            moves.iter_mut().zip(&self.order).for_each(|(movement, series)| *movement = standardised[*series][period]);
            // The root of the covariance serves for the correlation's once each move is put on its scale.
            self.covariance.root_into(&mut root);
            for (row, (draw, own)) in draws.iter_mut().zip(&moves).enumerate() {
                *draw = own * self.covariance.get(row, row).sqrt();
                for (entry, other) in self.covariance.row_mut(row).iter_mut().zip(&moves) {
                    *entry = lambda * *entry + (1.0 - lambda) * own * other;
                }
            }
            root.solve_lower(&mut draws);
            self.independent.iter_mut().zip(&draws).for_each(|(row, draw)| row.push(*draw));
        }
    }

    /// Returns each series with its standardised moves of the last `count` periods, at today's correlations.
    fn scenarios(&self, count: usize) -> impl Iterator<Item = (usize, Vec<f64>)> {
        let today = self.covariance.correlation().root();
        self.order.iter().enumerate().map(move |(row, series)| {
            let windows = self.independent[..=row].iter().map(|draws| &draws[draws.len() - count..]);
            let mut moves = vec![0.0; count];
            lanes::add_multiples(&mut moves, &today.row(row).iter().copied().zip(windows).collect::<Vec<_>>());
            (*series, moves)
        })
    }
}
