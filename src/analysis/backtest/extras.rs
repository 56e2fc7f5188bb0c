//! Backtests that are run only when asked for: a sweep of one choice, and each series by itself.

use super::{Run, TESTS, Trial};
use crate::{
    analysis::{Inputs, Session},
    backtest::DAYS,
    basics::{Confidence, Domain, Error, Result, Setting},
    market::Series,
    methods::{Entry, conventions::LAMBDA},
    portfolio,
};

pub const SWEEP: Setting = Setting {
    key: "sweep",
    label: "Try other values of",
    help: "Backtests the method again on the same periods, to show how much the choice matters.",
    domain: Domain::Choice(&[("none", "Nothing"), ("lambda", "The decay λ"), ("window", "The window")]),
    default: "none",
};
pub const EACH_SERIES: Setting = Setting {
    key: "each-series",
    label: "Test every series alone",
    help: "Backtests the method on each loaded series by itself, over that series' own history.",
    domain: Domain::Choice(&[("no", "No"), ("yes", "Yes")]),
    default: "no",
};
const LAMBDAS: [f64; 10] = [0.85, 0.88, 0.9, 0.92, 0.94, 0.96, 0.97, 0.98, 0.99, 0.995];
/// Shares of the window in use. A longer one would leave fewer periods to test.
const WINDOW_SHARES: [f64; 7] = [0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0];

/// A run that may be pending, with the value or name that sets it apart.
pub type Variant<Label> = (Label, Option<Result<Run>>);

impl Session {
    /// Empty unless [`SWEEP`] is set.
    pub fn sweep(&self, trial: &Trial, method: &Entry, confidence: Confidence) -> Result<Vec<Variant<f64>>> {
        let base = trial.inputs_for(method).with(&TESTS, "coverage").with(&DAYS, &trial.plan.days.to_string());
        let variants: Vec<(f64, Inputs)> = match SWEEP.checked(&trial.inputs.settings)? {
            "lambda" if method.why_idle(LAMBDA.key, "", &base.settings, trial.case.circumstances()).is_some() => {
                return Err(Error::data(format!(
                    "{} has no λ. Choose ewma, age-weighted or volatility-weighted, or sweep the window.",
                    method.name
                ))
                .offer("Use volatility-weighted", "method", "volatility-weighted")
                .offer("Sweep the window", SWEEP.key, "window"));
            }
            "lambda" => {
                LAMBDAS.iter().map(|lambda| (*lambda, base.clone().with(&LAMBDA, &lambda.to_string()))).collect()
            }
            "window" if trial.plan.is_expanding => {
                return Err(Error::data("An expanding window has no length to sweep. Use window-type=rolling."));
            }
            "window" => {
                let windows = WINDOW_SHARES.iter().map(|share| (share * trial.plan.window as f64).round().max(2.0));
                windows.map(|window| (window, Inputs { window: Some(window as usize), ..base.clone() })).collect()
            }
            _ => Vec::new(),
        };
        Ok(variants.into_iter().map(|(value, inputs)| (value, self.backtest(&inputs, &[confidence]))).collect())
    }

    /// Empty unless [`EACH_SERIES`] is set. `window` is the one asked for, if any.
    pub fn each_series(
        &self,
        trial: &Trial,
        method: &Entry,
        window: Option<usize>,
        confidences: &[Confidence],
    ) -> Vec<Variant<String>> {
        if EACH_SERIES.text(&trial.inputs.settings) != "yes" {
            return Vec::new();
        }
        let base = Inputs { window, holdings: Vec::new(), ..trial.inputs_for(method).with(&TESTS, "coverage") };
        let alone = |(name, series): (&str, &Series)| {
            let inputs = Inputs { holdings: portfolio::equal_weights(&[(name, series.kind)]), ..base.clone() };
            (name.to_owned(), self.backtest(&inputs, confidences))
        };
        self.names().into_iter().zip(self.series()).map(alone).collect()
    }
}
