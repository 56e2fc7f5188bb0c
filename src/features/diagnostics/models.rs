//! Every distribution and every GARCH model, fitted to one sample of moves and ranked.

use serde::{Deserialize, Serialize, Serializer};

use super::{
    checks::{squares, usual_lags},
    plots::{FittedCurve, Sorted},
    subject::Subject,
};
use crate::{
    basics::{Confidence, Result, Text},
    features::analysis::Analysis,
    jobs::{Job, Session},
    risk::Setup,
    stats::{
        distributions::{Distribution, Fit, Hyperbolic, Nig, Normal, NormalMixture, SkewT, Stable, StudentT},
        garch::{Errors, Garch, Specification},
        hypothesis::{self, Test},
    },
};

type AnyFit = Fit<Box<dyn Distribution>>;
type Fitter = fn(&[f64]) -> Result<AnyFit>;

/// The distributions that are fitted, each under the id of the method that uses it.
const FAMILIES: [(&str, Fitter); 7] = [
    ("normal", |moves| Normal::fit(moves, None).map(erased)),
    ("student-t", |moves| StudentT::fit(moves, None).map(erased)),
    ("skew-t", |moves| SkewT::fit(moves, None).map(erased)),
    ("nig", |moves| Nig::fit(moves, None).map(erased)),
    ("hyperbolic", |moves| Hyperbolic::fit(moves, None).map(erased)),
    ("stable", |moves| Stable::fit(moves, None).map(erased)),
    ("normal-mixture", |moves| NormalMixture::fit(moves, None).map(erased)),
];

fn erased(fit: Fit<impl Distribution + 'static>) -> AnyFit {
    Fit { model: Box::new(fit.model), log_likelihood: fit.log_likelihood, diagnostic: fit.diagnostic }
}

/// The models fitted to one sample. Each list has the lowest AIC first, and last those that could not be fitted.
#[derive(Debug, Serialize, Deserialize)]
pub struct FittedModels {
    pub distributions: Vec<FittedModel>,
    pub volatility_models: Vec<FittedModel>,
}

/// One model's parameters and measures of fit. If it could not be fitted, it has an `error` and no figures.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct FittedModel {
    /// A method's id, or the settings `model` and `errors` of GARCH, joined by a space.
    pub id: String,
    #[serde(serialize_with = "as_map")]
    pub parameters: Vec<(String, f64)>,
    pub log_likelihood: Option<f64>,
    pub aic: Option<f64>,
    /// This and the next are distances: of the moves from the distribution, or of the errors from theirs.
    pub anderson_darling: Option<f64>,
    pub kolmogorov_smirnov: Option<f64>,
    /// The Ljung–Box test on a volatility model's squared errors, which shows the clustering that it leaves.
    pub ljung_box_squares: Option<Test>,
    /// The next period's VaR, in the units of the moves.
    pub var: Option<f64>,
    #[serde(rename = "doubt")]
    pub diagnostic: Option<Text>,
    pub error: Option<String>,
}

/// Writes pairs as a map. Postcard writes a map as it does a list of pairs, so it reads back as a list.
fn as_map<S: Serializer>(pairs: &[(String, f64)], serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}

impl FittedModel {
    /// Measures a fit by how closely the values in `sorted` follow `law`, as they should under the model.
    fn new<T>(fit: &Fit<T>, parameters: Vec<(&str, f64)>, law: &dyn Distribution, sorted: &Sorted, var: f64) -> Self {
        let tails: Vec<(f64, f64)> =
            sorted.values().iter().map(|value| (law.cdf(*value), law.survival(*value))).collect();
        let below: Vec<f64> = tails.iter().map(|(below, _)| *below).collect();
        Self {
            log_likelihood: Some(fit.log_likelihood),
            aic: Some(2.0 * (parameters.len() as f64 - fit.log_likelihood)),
            parameters: parameters.into_iter().map(|(name, value)| (name.to_owned(), value)).collect(),
            anderson_darling: Some(hypothesis::anderson_darling_distance(&tails)),
            kolmogorov_smirnov: Some(hypothesis::kolmogorov_distance(&below)),
            var: Some(var),
            diagnostic: fit.diagnostic.clone(),
            ..Self::default()
        }
    }

    fn of_garch(moves: &[f64], specification: Specification, confidence: Confidence) -> Result<Self> {
        let fit = Garch::fit(moves, specification, None)?;
        let (variances, mean, law) = (fit.model.variances(moves), fit.model.mean(), fit.model.loss_errors());
        let errors: Vec<f64> =
            moves.iter().zip(&variances).map(|(gain, variance)| (mean - gain) / variance.sqrt()).collect();
        let var = variances[moves.len()].sqrt() * law.quantile(confidence.level()) - mean;
        Ok(Self {
            ljung_box_squares: hypothesis::ljung_box(&squares(&errors), usual_lags(errors.len())).ok(),
            ..Self::new(&fit, fit.model.parameters(), law.as_ref(), &Sorted::new(&errors), var)
        })
    }

    fn named(id: &str, model: Result<Self>) -> Self {
        let model = model.unwrap_or_else(|error| Self { error: Some(error.to_string()), ..Self::default() });
        Self { id: id.to_owned(), ..model }
    }

    fn rank(&self, other: &Self) -> std::cmp::Ordering {
        self.aic.unwrap_or(f64::INFINITY).total_cmp(&other.aic.unwrap_or(f64::INFINITY))
    }
}

impl FittedModels {
    /// Fits the models, and returns them with the curves of the non-normal distributions, best first, if wanted.
    pub fn new(moves: &[f64], confidence: Confidence, with_curves: bool) -> (Self, Vec<FittedCurve>) {
        let sorted = Sorted::new(moves);
        let mut distributions = FAMILIES.map(|(id, fit)| {
            let fit = fit(moves);
            let model = fit.as_ref().map_err(Clone::clone).map(|fit| {
                let law = fit.model.as_ref();
                FittedModel::new(fit, law.parameters(), law, &sorted, -law.quantile(confidence.tail()))
            });
            (FittedModel::named(id, model), fit.ok())
        });
        distributions.sort_by(|left, right| left.0.rank(&right.0));
        let others = distributions.iter().filter(|(model, _)| model.id != "normal");
        let curves = others.filter_map(|(model, fit)| Some(sorted.curve(&model.id, fit.as_ref()?.model.as_ref())));
        let curves = curves.take(if with_curves { FAMILIES.len() } else { 0 }).collect();

        let mut volatility_models = Vec::new();
        for (model, is_asymmetric) in [("garch", false), ("gjr", true)] {
            for (name, errors) in [("normal", Errors::Normal), ("t", Errors::StudentT), ("skew-t", Errors::SkewT)] {
                let fitted = FittedModel::of_garch(
                    moves,
                    Specification { is_asymmetric, is_exponential: false, errors, has_mean: true },
                    confidence,
                );
                volatility_models.push(FittedModel::named(&format!("{model} {name}"), fitted));
            }
        }
        volatility_models.sort_by(FittedModel::rank);
        (Self { distributions: distributions.into_iter().map(|(model, _)| model).collect(), volatility_models }, curves)
    }
}

/// Fits every model to the moves of one series, or of the portfolio.
#[derive(Serialize, Deserialize)]
pub struct ModelsJob {
    setup: Setup,
    series: String,
    confidence: Confidence,
}

impl Job for ModelsJob {
    type Output = (FittedModels, Vec<FittedCurve>);

    fn run(&self, session: &Session) -> Result<Self::Output> {
        let case = session.case(&self.setup)?;
        Ok(FittedModels::new(Subject::chosen(&case, &self.series)?.moves(), self.confidence, true))
    }
}

impl ModelsJob {
    pub fn new(Analysis { options, .. }: &Analysis, series: &str) -> Self {
        let setup = Setup::plain(&options.holdings, options.conventions.basis);
        Self { setup, series: series.to_owned(), confidence: options.confidence }
    }
}
