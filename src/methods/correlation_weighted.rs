//! Historical simulation at today's volatilities and correlations (Duffie and Pan).

use super::{
    conventions::{Conventions, LAMBDA, Mean, QUANTILE, REVALUATION, ZERO_MEAN},
    filtered::VolatilityWeighted,
    parts::{
        definition::{Circumstances, Definition, Traits},
        estimator::Estimator,
        filter::{Filter, hedge_warning},
        forecast::Forecast,
        scenarios::{Column, Replay},
        situation::Situation,
    },
};
use crate::{
    basics::{Domain, Error, Result, Setting, Text, format, options, text},
    portfolio::Revaluation,
    stats::{empirical::QuantileRule, ewma, matrix::Matrix, moments},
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
        if self.filter.update(situation) {
            recorrelate(&mut self.filter.columns, self.lambda);
        }
        let mut forecast = self.replay.forecast(&self.filter.columns, situation)?;
        forecast.notes.extend_from_slice(&self.filter.notes);
        forecast.notes.extend(hedge_warning(situation));
        Ok(forecast)
    }
}

/// Takes each period's correlation out of its scenario and puts today's in, through Cholesky roots.
fn recorrelate(columns: &mut [Column], lambda: f64) {
    // A Cholesky root depends on the order of the series, so the data sets that order, not the file.
    let mut moving: Vec<(f64, &mut Column)> = columns
        .iter_mut()
        .filter(|column| !column.surprises.is_empty())
        .map(|column| (moments::standard_deviation(&column.moves), column))
        .collect();
    moving.sort_by(|left, right| right.0.total_cmp(&left.0));
    let size = moving.len();
    if size < 2 {
        return;
    }
    let centred = |(deviation, column): &(f64, &mut Column)| {
        column.moves.iter().map(|value| (value - column.mean) / deviation).collect()
    };
    let standardised: Vec<Vec<f64>> = moving.iter().map(centred).collect();
    let count = standardised[0].len();
    let mut covariance =
        Matrix::symmetric(size, |row, column| moments::dot(&standardised[row], &standardised[column]) / count as f64);
    let mut root = Matrix::zeros(size);
    let mut independent = vec![0.0; size * count];
    for (period, draws) in independent.chunks_mut(size).enumerate() {
        // The root of the covariance serves for the correlation's once each move is put on its scale.
        covariance.root_into(&mut root);
        for (row, draw) in draws.iter_mut().enumerate() {
            let own = standardised[row][period];
            *draw = own * covariance.get(row, row).sqrt();
            for (entry, other) in covariance.row_mut(row).iter_mut().zip(&standardised) {
                *entry = lambda * *entry + (1.0 - lambda) * own * other[period];
            }
        }
        root.solve_lower(draws);
    }
    let today = covariance.correlation().root();
    for (row, (deviation, column)) in moving.iter_mut().enumerate() {
        for (movement, draws) in column.moves.iter_mut().zip(independent.chunks(size)) {
            *movement = column.mean + *deviation * moments::dot(today.row(row), draws);
        }
    }
}
