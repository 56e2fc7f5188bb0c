//! The numbers behind the lessons, mostly on the person's own book.

use statrs::distribution::{Binomial, Discrete};

use crate::{
    basics::{Confidence, Error, Result},
    features::risk::detail::Histogram,
    portfolio::Revaluation,
    risk::{Case, Risk},
    stats::{
        distributions::{Distribution, Normal},
        empirical::{Empirical, QuantileRule, Weighted},
        ewma, moments,
    },
};

pub const LOAN: f64 = 100.0;
const FEWEST_PERIODS: usize = 40;

/// What today's holdings would have lost in each period of the window.
pub struct Losses(pub Vec<f64>);

impl Losses {
    pub fn of(case: &Case) -> Result<Self> {
        let exposure = case.exposure(case.conventions.basis)?;
        let losses = exposure.losses(&case.moves(&exposure)?, Revaluation::Full);
        if case.market.is_assumed || losses.len() < FEWEST_PERIODS || moments::variance(&losses) == 0.0 {
            return Err(Error::data(format!(
                "This lesson needs at least {FEWEST_PERIODS} periods of gains and losses. Load a longer history or a sample."
            )));
        }
        Ok(Self(losses))
    }

    pub fn risk(&self, confidence: Confidence) -> Risk {
        let losses = Empirical::new(self.0.clone(), QuantileRule::Rank);
        Risk { var: losses.var(confidence), es: Some(losses.es(confidence)) }
    }

    /// Returns the histogram of the losses. Its range is that for 99%, so it holds still while the confidence moves.
    pub fn histogram(&self, var: f64) -> Option<Histogram> {
        Histogram::new(&Empirical::new(self.0.clone(), QuantileRule::Rank), var, Confidence::DEFAULT)
    }

    /// Returns how many losses exceed the mean by `deviations`, and how many would on a bell curve.
    pub fn beyond(&self, deviations: f64) -> (usize, f64) {
        let limit = moments::mean(&self.0) + deviations * moments::standard_deviation(&self.0);
        (self.0.iter().filter(|loss| **loss > limit).count(), self.0.len() as f64 * Normal::STANDARD.cdf(-deviations))
    }

    /// Returns each period's normal VaR at 99%, from the EWMA volatility before it.
    pub fn moving_var(&self, lambda: f64) -> Vec<f64> {
        let z = Normal::STANDARD.quantile(Confidence::DEFAULT.level());
        ewma::variances(&self.0, 0.0, lambda)[..self.0.len()].iter().map(|variance| z * variance.sqrt()).collect()
    }

    /// Returns the deviation of losses summed over `horizon` periods, as a multiple of one period's.
    pub fn growth(&self, horizon: usize) -> f64 {
        let sums: Vec<f64> = self.0.windows(horizon).map(|run| run.iter().sum()).collect();
        moments::standard_deviation(&sums) / moments::standard_deviation(&self.0)
    }

    /// Returns the same losses, with each one's excess over `var` multiplied.
    #[must_use]
    pub fn stretched(&self, var: f64, multiple: f64) -> Self {
        Self(self.0.iter().map(|loss| loss + (multiple - 1.0) * (loss - var).max(0.0)).collect())
    }
}

/// Returns the risk of one loan, and of the same money split between two independent loans.
pub fn loans(default_chance: f64, confidence: Confidence) -> [Risk; 2] {
    let (bad, good) = (default_chance, 1.0 - default_chance);
    let one = Weighted::new(&[LOAN, 0.0], &[bad, good], false);
    let two = Weighted::new(&[LOAN, LOAN / 2.0, 0.0], &[bad * bad, 2.0 * bad * good, good * good], false);
    [one, two].map(|losses| Risk { var: losses.var(confidence), es: Some(losses.es(confidence)) })
}

/// Returns what [`Losses::growth`] would be for an AR(1) process with this correlation.
pub fn trending_growth(correlation: f64, horizon: usize) -> f64 {
    let cross: f64 = (1..horizon).map(|lag| (horizon - lag) as f64 * correlation.powi(lag as i32)).sum();
    (horizon as f64 + 2.0 * cross).sqrt()
}

/// Returns the chance of each count of violations, from 0 to `most`, in 250 days at 99%.
pub fn violation_chances(most: u64) -> Vec<f64> {
    Binomial::new(0.01, 250).iter().flat_map(|binomial| (0..=most).map(|count| binomial.pmf(count))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn splitting_a_loan_raises_var_and_lowers_es() {
        let [one, two] = loans(0.04, Confidence::new(0.95).unwrap());
        assert_eq!((one.var, two.var), (0.0, 50.0));
        assert!((one.es.unwrap() - 80.0).abs() < 1e-9 && (two.es.unwrap() - 51.6).abs() < 1e-9);
    }

    #[test]
    fn a_trend_makes_risk_grow_faster_than_the_root() {
        assert_eq!(trending_growth(0.0, 9), 3.0);
        assert!((trending_growth(0.5, 3) - 5.5_f64.sqrt()).abs() < 1e-12);
    }
}
