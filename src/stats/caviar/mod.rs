//! CAViaR (Engle and Manganelli): `VaRₜ₊₁ = intercept + persistence·VaRₜ + slope·|lossₜ|`.
//!
//! Its quantile loss is not smooth and has many local minima. But at a given persistence the model
//! is a linear quantile regression, which has an exact solution, so only the persistence is searched.

mod regression;

use self::regression::{Regression, Row};
use super::fitting::{Fit, Standardised, require_count};
use crate::basics::{Confidence, Result, Text, format};

const SUBJECT: &str = "CAViaR";
const FEWEST_LOSSES: usize = 100;
/// The number of losses at whose empirical quantile the recursion starts, as in the original paper.
const OPENING: usize = 300;
const MOST_PERSISTENCE: f64 = 0.99;
const GRID_STEPS: u32 = 20;
const REFINEMENTS: usize = 14;

/// The way in which VaR responds to a move.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    SymmetricAbsolute,
    /// One slope for losses and another for gains.
    Asymmetric,
}

/// A fitted CAViaR model at one confidence.
#[derive(Clone, Debug)]
pub struct Caviar {
    form: Form,
    confidence: Confidence,
    intercept: f64,
    persistence: f64,
    /// The slopes on losses and on gains. Neither is negative: a model in which a crash lowers VaR fits noise.
    loss_slope: f64,
    gain_slope: f64,
}

impl Caviar {
    /// Fits the model to `losses`. The log-likelihood is that of the asymmetric Laplace distribution, whose maximum is
    /// the least quantile loss. A warm start could stay in a minimum that is no longer the lowest, so every fit
    /// searches the whole range.
    pub fn fit(losses: &[f64], confidence: Confidence, form: Form, _start: Option<&Self>) -> Result<Fit<Self>> {
        let spread = Standardised::new(losses, SUBJECT, FEWEST_LOSSES)?.spread;
        require_count(losses, &format!("{SUBJECT} at {confidence}"), (1.0 / confidence.tail() - 1e-6).ceil() as usize)?;
        let scaled: Vec<f64> = losses.iter().map(|loss| loss / spread).collect();
        let (opening, mut regression) = (opening_quantile(&scaled, confidence), Regression::new(confidence.level()));
        let mut best = (f64::INFINITY, 0.0, [0.0; 3]);
        search_persistence(&mut |persistence| {
            let (cost, coefficients) = regression.solve(rows(&scaled, form, opening, persistence));
            if cost < best.0 {
                best = (cost, persistence, coefficients);
            }
            cost
        });
        let (cost, persistence, [intercept, first, second]) = best;
        let (loss_slope, gain_slope) = (first.max(0.0), if form == Form::Asymmetric { second } else { first }.max(0.0));
        let model = Self { form, confidence, intercept: intercept * spread, persistence, loss_slope, gain_slope };
        let count = losses.len() as f64 - 1.0;
        let log_likelihood = count * ((confidence.level() * confidence.tail() * count / (cost * spread)).ln() - 1.0);
        Ok(Fit { diagnostic: model.diagnostic(losses.len()), model, log_likelihood })
    }

    /// The VaR for each of `losses`, then the one for the period after them.
    pub fn quantiles(&self, losses: &[f64]) -> Vec<f64> {
        let mut quantile = opening_quantile(losses, self.confidence);
        let mut quantiles = vec![quantile];
        quantiles.extend(losses.iter().map(|loss| {
            let news = self.intercept + self.loss_slope * rise(*loss) + self.gain_slope * rise(-loss);
            quantile = news + self.persistence * quantile;
            quantile
        }));
        quantiles
    }

    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let mut parameters = vec![("intercept", self.intercept), ("persistence", self.persistence)];
        match self.form {
            Form::SymmetricAbsolute => parameters.push(("slope", self.loss_slope)),
            Form::Asymmetric => {
                parameters.extend([("slope on losses", self.loss_slope), ("slope on gains", self.gain_slope)])
            }
        }
        parameters
    }

    fn diagnostic(&self, count: usize) -> Option<Text> {
        let tail_count = self.confidence.tail_count(count);
        let trouble = if tail_count < 5.0 {
            format!(
                "rests on about {} of the losses. Use a longer window or a lower confidence",
                format::trimmed(tail_count, 1)
            )
        } else if self.persistence >= MOST_PERSISTENCE - 1e-9 {
            "has the greatest persistence allowed, so it follows a trend. Try a longer window".to_owned()
        } else if self.loss_slope.max(self.gain_slope) < 1e-6 {
            "finds that VaR does not respond to past moves. The historical method may suit better".to_owned()
        } else {
            return None;
        };
        Some(format!("{SUBJECT} at {} {trouble}.", self.confidence).into())
    }
}

/// Returns `value.max(0.0)`, which in WebAssembly would be a call.
#[inline(always)]
fn rise(value: f64) -> f64 {
    0.5 * (value + value.abs())
}

fn opening_quantile(losses: &[f64], confidence: Confidence) -> f64 {
    let mut opening = losses[..losses.len().min(OPENING)].to_vec();
    if opening.is_empty() {
        return 0.0;
    }
    let rank = (confidence.tail_count(opening.len()).round() as usize).max(1);
    *opening.select_nth_unstable_by(rank - 1, |left, right| right.total_cmp(left)).1
}

/// Unrolls the recursion: each VaR is the decayed opening plus the coefficients times decayed sums.
fn rows(losses: &[f64], form: Form, opening: f64, persistence: f64) -> impl Iterator<Item = Row> {
    let (mut sums, mut decayed) = ([0.0; 3], opening);
    // Subnormal numbers are slow, and add nothing.
    let decay = move |value: f64| if value.abs() < 1e-100 { 0.0 } else { persistence * value };
    losses.windows(2).map(move |pair| {
        let news = match form {
            Form::SymmetricAbsolute => [1.0, pair[0].abs(), 0.0],
            Form::Asymmetric => [1.0, rise(pair[0]), rise(-pair[0])],
        };
        sums = [news[0] + persistence * sums[0], news[1] + persistence * sums[1], news[2] + persistence * sums[2]];
        decayed = decay(decayed);
        Row { regressors: sums, target: pair[1] - decayed }
    })
}

/// Calls `cost` on a grid that is finer toward one, then by golden section around the grid's best.
fn search_persistence(cost: &mut dyn FnMut(f64) -> f64) {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let steps = f64::from(GRID_STEPS);
    let mut cost_at = |step: f64| cost(MOST_PERSISTENCE * (1.0 - (1.0 - step / steps).powi(2)));
    let grid = (0..=GRID_STEPS).map(f64::from).map(|step| (step, cost_at(step)));
    let (mut best, mut least) = grid.fold((0.0, f64::INFINITY), |best, next| if next.1 < best.1 { next } else { best });
    let (mut low, mut high) = ((best - 1.0).max(0.0), (best + 1.0).min(steps));
    for _ in 0..REFINEMENTS {
        let trial = best + GOLDEN * if high - best > best - low { high - best } else { low - best };
        let value = cost_at(trial);
        let dropped = if value < least { std::mem::replace(&mut best, trial) } else { trial };
        least = least.min(value);
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::reference::{assert_relative, expected, list, number, sample, scaled};

    #[test]
    fn it_reaches_the_quantile_loss_of_a_random_search_at_any_scale() {
        let losses = scaled(&sample("clustered"), -1.0);
        for case in list(&expected("volatility")["caviar"]) {
            let level = number(&case["level"]);
            let form = if case["is_asymmetric"] == true { Form::Asymmetric } else { Form::SymmetricAbsolute };
            let quantiles = |losses: &[f64]| {
                Caviar::fit(losses, Confidence::new(level).unwrap(), form, None).unwrap().model.quantiles(losses)
            };
            let found = quantiles(&losses);
            let gaps = losses.iter().zip(&found).skip(1).map(|(loss, quantile)| loss - quantile);
            let cost: f64 = gaps.map(|gap| gap * (level - f64::from(gap < 0.0))).sum();
            assert!(cost <= number(&case["loss"]) * (1.0 + 1e-6), "{cost} against {case}");
            assert_relative(found[1000], number(&case["next"]), 0.01, case);
            assert_relative(quantiles(&scaled(&losses, 1e6))[1000], 1e6 * found[1000], 1e-6, case);
        }
    }

    #[test]
    fn too_few_losses_in_the_tail_give_a_diagnostic_or_a_reason() {
        let fit = |level| Caviar::fit(&sample("skewed"), Confidence::new(level).unwrap(), Form::Asymmetric, None);
        assert!(fit(0.99).unwrap().diagnostic.unwrap().contains("about 2.5 of the losses"));
        assert!(fit(0.999).unwrap_err().message.contains("at least 1000"));
    }

    #[test]
    fn tied_and_one_sided_losses_are_covered_as_often_as_asked() {
        let one_sided = sample("tied").iter().map(|loss| loss.abs()).collect();
        for losses in
            [sample("tied"), one_sided, [1.0, -1.0].repeat(100), [&[0.0; 190], &sample("tied")[..10]].concat()]
        {
            for form in [Form::SymmetricAbsolute, Form::Asymmetric] {
                let model = Caviar::fit(&losses, Confidence::new(0.9).unwrap(), form, None).unwrap().model;
                let pairs = || losses.iter().zip(model.quantiles(&losses)).skip(1);
                let above = |margin: f64| pairs().filter(|(loss, quantile)| **loss > quantile + margin).count();
                assert!(above(1e-6) <= 23 && above(-1e-6) >= 17, "{model:?}");
            }
        }
    }
}
