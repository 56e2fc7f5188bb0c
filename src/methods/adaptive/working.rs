//! The numbers behind an adaptive forecast, for the working view and the workbook.

use super::scenarios::FittedWindow;
use crate::{
    basics::Confidence,
    methods::parts::blended::{AdaptiveFit, Steps, Working},
};

impl Working for FittedWindow {
    fn fitted(&self, moving_chance: f64) -> AdaptiveFit {
        let FittedWindow { history, model, volatility, shape, drifting, .. } = self;
        let (weights, slow_rate) = model.weights();
        AdaptiveFit {
            weights,
            slow_rate,
            freedom: shape.freedom(),
            steadying: volatility.steadying.share,
            stretch: volatility.stretch,
            kept_share: shape.kept_share,
            drifting: *drifting,
            moving_chance,
            moving: history.moving.clone(),
            compounds: history.compounding.0.is_some(),
            tails: shape.knots(),
        }
    }

    fn steps(&self, confidence: Confidence, moving_chance: f64) -> Steps {
        let FittedWindow { history, volatility, shape, drifting, .. } = self;
        let tail = (confidence.tail() / moving_chance).min(0.5);
        Steps {
            count: history.moving.len(),
            has_ranges: history.has_ranges,
            unit: history.unit,
            volatility: volatility.tomorrow,
            size: shape.size,
            tail,
            own_share: shape.own_share(),
            own_quantile: shape.own(tail),
            usual_quantile: shape.usual(tail),
            quantiles: [shape.of_one_period(tail), shape.at(tail)],
            stretch: volatility.stretch,
            drift: -drifting * history.mean_gain,
            rest: history.rest,
            log_base: history.compounding.0,
            is_curved: history.is_curved,
            periods: (0..history.moving.len())
                .map(|index| {
                    let [gain, deviation] =
                        [history.periods.gains[index], volatility.volatilities[index]].map(|one| one * history.unit);
                    (history.moving[index], [gain, deviation, volatility.residuals[index]])
                })
                .collect(),
        }
    }
}
