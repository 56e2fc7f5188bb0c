//! Extreme value theory: a generalised Pareto tail over a threshold, on losses or on GARCH residuals.

use std::rc::Rc;

use super::{
    conventions::{Mean, SAMPLE_MEAN, ZERO_MEAN},
    garch::{GarchEstimator, Shaped},
    parts::{
        Definition, Estimator, Forecast, Kept, LossDistribution, Projection, Refit, Situation, Traits, Uncertainty,
        volatility::{ERRORS, GJR_MODEL, GarchModel},
    },
};
use crate::{
    basics::{Confidence, Domain, Error, Note, Result, Setting, Topic, format, options, text},
    stats::{
        distributions::{Distribution, GeneralisedPareto},
        empirical::sorted_worst_first,
        garch::Errors,
    },
};

const TAIL_SHARE: Setting = Setting {
    key: "tail-share",
    label: "Share in the tail",
    help: "The threshold leaves this share of the losses above it.",
    domain: Domain::Number(0.005, 0.5),
    default: "10%",
};
const FEWEST_EXCESSES: usize = 10;

options! {
    /// The options of the extreme value method.
    pub struct Evt {
        tail_share: f64 = TAIL_SHARE,
        mean: Mean = SAMPLE_MEAN,
    }
}

impl Definition for Evt {
    const ID: &str = "evt";
    const NAME: &str = "Extreme value (EVT)";
    const EXPLANATION: &str =
        "Fits a generalised Pareto curve to the worst losses alone, and can reach beyond the worst seen.";

    fn estimator(&self) -> Box<dyn Estimator> {
        Box::new(EvtEstimator { tail: Tail::new(self.tail_share), has_mean: self.mean.is_estimated() })
    }

    fn traits(&self) -> Traits {
        Traits { has_fit: true, ..Traits::default() }
    }
}

options! {
    /// The options of GARCH with an extreme value tail.
    pub struct GarchEvt {
        tail_share: f64 = TAIL_SHARE,
        model: GarchModel = GJR_MODEL,
        errors: Errors = ERRORS,
        mean: Mean = ZERO_MEAN,
    }
}

impl Definition for GarchEvt {
    const ID: &str = "garch-evt";
    const NAME: &str = "GARCH with EVT";
    const EXPLANATION: &str =
        "GARCH for today's volatility, and a generalised Pareto curve for the worst surprises (McNeil–Frey).";

    fn estimator(&self) -> Box<dyn Estimator> {
        let garch = GarchEstimator::new(self.model.specification(self.errors, self.mean));
        Box::new(GarchEvtEstimator { tail: Tail::new(self.tail_share), garch })
    }

    fn traits(&self) -> Traits {
        Traits::of_garch(self.model.specification(self.errors, self.mean))
    }
}

struct EvtEstimator {
    tail: Tail,
    has_mean: bool,
}

impl Estimator for EvtEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        let projection = Projection::independent(situation)?;
        if let Some(certain) = projection.certain(self.has_mean, situation) {
            return certain;
        }
        let (shape, parameters, notes) = self.tail.fit(projection.standardised(), situation)?;
        let mut forecast =
            projection.model(shape, self.has_mean).forecast(&projection, situation, Uncertainty::Refit)?;
        (forecast.parameters, forecast.rests_on_tail) = (parameters, true);
        forecast.notes.extend(notes);
        Ok(forecast)
    }
}

struct GarchEvtEstimator {
    tail: Tail,
    garch: GarchEstimator,
}

impl Estimator for GarchEvtEstimator {
    fn forecast(&mut self, situation: &Situation) -> Result<Forecast> {
        self.garch.forecast_with(situation, |_, standardised| self.tail.fit(standardised(), situation))
    }
}

struct Tail {
    share: f64,
    kept: Kept<GeneralisedPareto>,
    /// The losses of the last fit to a resample.
    resampled: Vec<f64>,
}

impl Tail {
    fn new(share: f64) -> Self {
        Self { share, kept: Kept::default(), resampled: Vec::new() }
    }

    fn fit(&mut self, losses: Vec<f64>, situation: &Situation) -> Result<Shaped> {
        if situation.is_resampled && situation.refit != Refit::Keep {
            self.resampled.clone_from(&losses);
        }
        let worst_first = sorted_worst_first(if situation.is_resampled { self.resampled.clone() } else { losses });
        let threshold =
            worst_first[((worst_first.len() as f64 * self.share + 1e-9) as usize).min(worst_first.len() - 1)];
        let excesses: Vec<f64> =
            worst_first.iter().map(|loss| loss - threshold).take_while(|excess| *excess > 0.0).collect();
        if excesses.len() < FEWEST_EXCESSES {
            return Err(Error::data(text!(
                "A tail cannot be fitted to {} above the threshold; it takes {FEWEST_EXCESSES}. Use a longer \
                 window or a larger {}.",
                format::counted(excesses.len(), "value"),
                TAIL_SHARE.named()
            )));
        }
        let fit = self.kept.update(situation.refit, |start| GeneralisedPareto::fit(&excesses, start))?;
        let mut parameters = fit.model.parameters();
        parameters.extend([("threshold", threshold), ("losses above it", excesses.len() as f64)]);
        let spliced = Spliced { worst_first, tail_count: excesses.len(), pareto: fit.model.clone() };
        Ok((
            Rc::new(spliced),
            parameters,
            fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)).collect(),
        ))
    }
}

/// The empirical distribution up to the threshold, and the Pareto beyond it.
struct Spliced {
    worst_first: Vec<f64>,
    /// The number of losses above the threshold, which is the next one.
    tail_count: usize,
    pareto: GeneralisedPareto,
}

impl Spliced {
    /// Returns the loss with `worse` of the sample beyond it, which need not be a whole number.
    fn loss_at(&self, worse: f64) -> f64 {
        let within = 1.0 - worse / self.tail_count as f64;
        if within > 0.0 {
            return self.worst_first[self.tail_count] + self.pareto.quantile(within);
        }
        self.worst_first[(worse as usize).min(self.worst_first.len() - 1)]
    }
}

impl LossDistribution for Spliced {
    fn quantile(&self, probability: f64) -> f64 {
        self.loss_at((1.0 - probability) * self.worst_first.len() as f64)
    }

    fn var(&self, confidence: Confidence) -> f64 {
        self.loss_at(confidence.tail_count(self.worst_first.len()))
    }

    fn es(&self, confidence: Confidence) -> f64 {
        let (worse, tail_count) = (confidence.tail_count(self.worst_first.len()), self.tail_count as f64);
        let within = (1.0 - worse / tail_count).max(f64::EPSILON);
        let tail_mean = self.worst_first[self.tail_count] + self.pareto.upper_tail_mean(within);
        if worse <= tail_count {
            return tail_mean;
        }
        let body = self.worst_first[self.tail_count..worse as usize].iter().sum::<f64>();
        (tail_count * tail_mean + body + worse.fract() * self.worst_first[worse as usize]) / worse
    }

    fn cdf(&self, loss: f64) -> f64 {
        let excess = loss - self.worst_first[self.tail_count];
        let worse = if excess > 0.0 {
            self.tail_count as f64 * (1.0 - self.pareto.cdf(excess))
        } else {
            self.worst_first.partition_point(|other| *other > loss) as f64
        };
        1.0 - worse / self.worst_first.len() as f64
    }
}
