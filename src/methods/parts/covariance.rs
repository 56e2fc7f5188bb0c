//! Tomorrow's covariance matrix: the sample's, or one that is updated period by period.

use super::{
    definition::{Resampling, Traits},
    dynamic::{DccForecast, Dynamic},
    forecast::Uncertainty,
    kept::Kept,
    parametric::{Projection, overlap},
    situation::Situation,
    volatility::Volatility,
};
use crate::{
    basics::{Error, Note, Result, Setting, Topic, choices, text},
    methods::conventions::Mean,
    stats::{
        ewma,
        garch::{Errors, Garch, Specification},
        matrix::Matrix,
        moments,
    },
};

choices! {
    /// How tomorrow's covariances are estimated.
    pub enum Covariance {
        Sample = ("sample", "Sample"),
        Ewma = ("ewma", "EWMA"),
        Garch = ("garch", "GARCH"),
        Dcc = ("dcc", "DCC-GARCH"),
    }
}

pub const COVARIANCE: Setting = Setting {
    key: "covariance",
    label: "Covariance",
    help: "The whole window's, or one that follows recent periods. In DCC each series has its own GARCH, and correlations move.",
    domain: Covariance::DOMAIN,
    default: "sample",
};

impl Covariance {
    /// Returns the traits of a method that puts normal moves on these covariances.
    pub fn traits(self) -> Traits {
        Traits {
            follows_volatility: self != Self::Sample,
            has_term_structure: self == Self::Garch,
            has_fit: matches!(self, Self::Garch | Self::Dcc),
            resampling: match self {
                Self::Sample => Resampling::WithOptions,
                Self::Ewma | Self::Dcc => Resampling::Never,
                Self::Garch => Resampling::Always,
            },
            ..Traits::default()
        }
    }
}

enum Source {
    Sample,
    Ewma(f64),
    Garch(Kept<Garch>),
    Dcc(Box<Dynamic>),
}

pub struct CovarianceModel {
    source: Source,
    pub has_mean: bool,
}

/// The covariances as weights on the window. Every update Σ ← ω·S + α·xx′ + β·Σ that starts at the sample covariance S
/// ends as a blend of S and each period's xx′. The blend serves a whole matrix and a single series alike.
pub struct Blend {
    sample_share: f64,
    /// The weight of each period, oldest first. The sample covariance has none.
    weights: Vec<f64>,
    has_mean: bool,
    /// The factors' covariances and the variance of the book's deltas, which replace the blend under DCC.
    dynamic: Option<(Matrix, f64)>,
    pub volatility: Volatility,
    /// The size of an equally weighted sample that is as precise.
    effective_count: f64,
    pub parameters: Vec<(&'static str, f64)>,
    pub notes: Vec<Note>,
}

impl CovarianceModel {
    pub fn new(covariance: Covariance, lambda: f64, mean: Mean) -> Self {
        let source = match covariance {
            Covariance::Sample => Source::Sample,
            Covariance::Ewma => Source::Ewma(lambda),
            Covariance::Garch => Source::Garch(Kept::default()),
            Covariance::Dcc => Source::Dcc(Box::default()),
        };
        Self { source, has_mean: mean.is_estimated() }
    }

    /// Estimates tomorrow's covariances. GARCH shares α and β among all series, fitted to the book's own `projection`.
    pub fn blend(&mut self, projection: &Projection, situation: &Situation) -> Result<Blend> {
        let count = situation.count();
        let mut blend = Blend {
            sample_share: 1.0,
            weights: Vec::new(),
            has_mean: self.has_mean,
            dynamic: None,
            volatility: Volatility::Constant,
            effective_count: count as f64 - 1.0,
            parameters: Vec::new(),
            notes: Vec::new(),
        };
        let (omega, alpha, beta) = match &mut self.source {
            Source::Sample => return Ok(blend),
            Source::Dcc(dynamic) => {
                situation.require_history("A DCC covariance")?;
                let DccForecast { covariance, model, memory, notes } = dynamic.update(self.has_mean, situation)?;
                let deltas = &situation.exposure.deltas;
                blend.dynamic = Some((covariance.clone(), moments::dot(deltas, &covariance.times(deltas)).max(0.0)));
                blend.parameters = vec![("DCC a", model.a), ("DCC b", model.b)];
                (blend.effective_count, blend.notes) = (ewma::effective_count(*memory, count), notes.clone());
                return Ok(blend);
            }
            Source::Ewma(lambda) => (0.0, 1.0 - *lambda, *lambda),
            Source::Garch(_) if projection.deviation == 0.0 => {
                return Err(Error::model(text!(
                    "The book's deltas never gain or lose, so GARCH has nothing to fit. Use {}.",
                    COVARIANCE.set_to(Covariance::Ewma.id())
                )));
            }
            Source::Garch(kept) => {
                situation.require_history("A GARCH covariance")?;
                let specification = Specification {
                    is_asymmetric: false,
                    is_exponential: false,
                    errors: Errors::Normal,
                    has_mean: self.has_mean,
                };
                let returns = projection.unit_returns();
                let fit = kept.update(situation.refit, |start| Garch::fit(&returns, specification, start))?;
                let model = &fit.model;
                blend.volatility =
                    Volatility::Garch { model: model.clone(), variance: model.variances(&returns)[count] };
                blend.parameters = vec![("alpha", model.alpha()), ("beta", model.beta())];
                blend.notes.extend(fit.diagnostic.iter().map(|diagnostic| Note::warning(Topic::Fit, diagnostic)));
                (model.omega(), model.alpha(), model.beta())
            }
        };
        situation.require_history("An EWMA covariance")?;
        let decay = ewma::decay(beta, count);
        blend.sample_share = beta * decay[0] + omega * decay.iter().sum::<f64>();
        blend.weights = decay.iter().map(|decay| alpha * decay).collect();
        blend.effective_count = ewma::effective_count(beta, count);
        Ok(blend)
    }
}

impl Blend {
    fn is_sample(&self) -> bool {
        self.weights.is_empty() && self.dynamic.is_none()
    }

    /// Returns how to find the interval. `is_normal` says that the loss is in proportion to one normal deviation.
    pub fn uncertainty(&self, is_normal: bool, situation: &Situation) -> Uncertainty {
        match &self.volatility {
            Volatility::Garch { model, .. } => Uncertainty::RefitDynamics(model.specification()),
            _ if self.is_sample() && !is_normal => Uncertainty::Refit,
            _ => Uncertainty::StandardError {
                spread_count: self.effective_count.min(situation.count() as f64 / overlap(situation)),
                mean_count: self.has_mean.then(|| situation.count() as f64 / situation.conventions.horizon as f64),
            },
        }
    }

    pub fn mean(&self, moves: &[f64]) -> f64 {
        if self.has_mean { moments::mean(moves) } else { 0.0 }
    }

    /// Returns the variance of the book's projection, whose losses these are.
    pub fn variance(&self, losses: &[f64]) -> f64 {
        self.dynamic.as_ref().map_or_else(|| self.matrix(&[losses]).get(0, 0), |(_, variance)| *variance)
    }

    pub fn is_dynamic(&self) -> bool {
        self.dynamic.is_some()
    }

    /// Returns the covariances of `columns`, which under DCC must be the factors' moves.
    pub fn matrix(&self, columns: &[&[f64]]) -> Matrix {
        if let Some((covariance, _)) = &self.dynamic {
            return covariance.clone();
        }
        let sample = Matrix::covariance(columns);
        if self.is_sample() {
            return sample;
        }
        let weigh = |moves: &&[f64]| {
            let mean = self.mean(moves);
            moves.iter().zip(&self.weights).map(|(movement, weight)| (movement - mean) * weight.sqrt()).collect()
        };
        let weighted: Vec<Vec<f64>> = columns.iter().map(weigh).collect();
        Matrix::symmetric(columns.len(), |row, column| {
            self.sample_share * sample.get(row, column) + moments::dot(&weighted[row], &weighted[column])
        })
    }
}
