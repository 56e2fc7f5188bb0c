//! What every maximum-likelihood fit shares.

use super::{
    moments,
    numeric::optimiser::{Bound, Minimum, Objective, minimise},
};
use crate::basics::{Error, Result, Text, Wording, format, text};

/// The range of a location on standardised data.
pub const LOCATION: Bound = (-100.0, 100.0);
/// The range of the logarithm of a scale on standardised data.
pub const LOG_SCALE: Bound = (-12.0, 5.0);

/// A model fitted by maximum likelihood.
#[derive(Clone, Debug)]
pub struct Fit<Model> {
    pub model: Model,
    pub log_likelihood: f64,
    /// A sentence with a remedy, where the fit did not converge or sits on a bound.
    pub diagnostic: Option<Text>,
}

/// A sample moved to mean 0 and variance 1, which makes a fit independent of the data's scale.
pub struct Standardised {
    pub values: Vec<f64>,
    pub centre: f64,
    pub spread: f64,
    /// The model, as the start of a sentence: "A Student t".
    subject: &'static str,
}

impl Standardised {
    pub fn new(sample: &[f64], subject: &'static str, fewest: usize) -> Result<Self> {
        require_count(sample, subject, fewest)?;
        let centre = moments::mean(sample);
        let spread = (moments::variance(sample) * (1.0 - 1.0 / sample.len() as f64)).sqrt();
        if !spread.is_finite() {
            return Err(Error::data(format!(
                "{subject} cannot be fitted to values that are not finite. Check the data."
            )));
        }
        if spread <= 1e-12 * centre.abs() {
            return Err(Error::data(format!(
                "{subject} cannot be fitted to values that never change. Use a longer window or another series."
            )));
        }
        let inverse = spread.recip();
        Ok(Self { values: sample.iter().map(|value| (value - centre) * inverse).collect(), centre, spread, subject })
    }

    /// Standardises a sample for a curve with one smooth peak, which would wrap itself round a [spike](has_spike).
    pub fn smooth(sample: &[f64], subject: &'static str, fewest: usize) -> Result<Self> {
        let standardised = Self::new(sample, subject, fewest)?;
        if has_spike(sample) { Err(standardised.collapsed()) } else { Ok(standardised) }
    }

    pub fn count(&self) -> f64 {
        self.values.len() as f64
    }

    /// A location and a scale of the data as the optimiser sees them.
    pub fn reduce(&self, location: f64, scale: f64) -> [f64; 2] {
        [(location - self.centre) / self.spread, (scale / self.spread).ln()]
    }

    /// The inverse of [`Self::reduce`], on the first two variables. Refuses a fit that has shrunk to
    /// a point, as one can where many values are equal.
    pub fn restore(&self, point: &[f64]) -> Result<[f64; 2]> {
        if point[1] <= LOG_SCALE.0 + 1.0 {
            return Err(self.collapsed());
        }
        Ok([self.centre + self.spread * point[0], self.spread * point[1].exp()])
    }

    pub fn collapsed(&self) -> Error {
        Error::model(format!(
            "{} cannot be fitted: so many values are equal that it shrinks to a point. Check for stale prices, or use \
             the historical method.",
            self.subject
        ))
    }

    /// The log-likelihood of the data, from the mean negative one of the standardised values.
    pub fn log_likelihood(&self, minimum: &Minimum) -> f64 {
        -self.count() * (minimum.value + self.spread.ln())
    }

    /// The first thing wrong with a fit: no convergence, or else one of `checks`.
    pub fn diagnostic(&self, minimum: &Minimum, checks: &[(bool, &(impl Wording + ?Sized))]) -> Option<Text> {
        diagnostic(self.subject, minimum, checks)
    }
}

/// Whether over a quarter of the values are one and the same, and no other is nearly as common: stale prices, not rounding.
pub fn has_spike(sample: &[f64]) -> bool {
    // So common a value must somewhere come twice among five.
    if sample.len() >= 20
        && !sample.windows(5).any(|run| run[0] == run[1] || run[0] == run[2] || run[0] == run[3] || run[0] == run[4])
    {
        return false;
    }
    let mut sorted = sample.to_vec();
    sorted.sort_by(f64::total_cmp);
    let runs = sorted.chunk_by(|left, right| left == right).map(<[f64]>::len);
    let (most, next) = runs.fold((0, 0), |(most, next): (usize, usize), run| (most.max(run), next.max(most.min(run))));
    4 * most > sample.len() && most > 4 * next
}

pub fn require_count(sample: &[f64], subject: &str, fewest: usize) -> Result<()> {
    if sample.len() >= fewest {
        return Ok(());
    }
    Err(Error::data(format!(
        "{subject} cannot be fitted to {}; it takes at least {fewest}. Use a longer window or a simpler method.",
        format::counted(sample.len(), "value")
    )))
}

/// Returns the first thing wrong with a fit. Each of `checks` is a condition and the rest of a sentence
/// that starts with `subject`.
pub fn diagnostic(subject: &str, minimum: &Minimum, checks: &[(bool, &(impl Wording + ?Sized))]) -> Option<Text> {
    if !minimum.has_converged {
        return Some(
            format!("{subject} was fitted, but the search did not converge. Try another window or method.").into(),
        );
    }
    checks.iter().find(|(applies, _)| *applies).map(|(_, rest)| text!("{subject} {}", rest))
}

/// Searches from `warm` and keeps the result if it is a plain peak. On a bound the likelihood is flat
/// or has rival peaks, so there the search starts again from `cold`, as it would with no history.
pub fn search(objective: Objective, bounds: &[Bound], warm: Option<&[f64]>, cold: &[f64]) -> Minimum {
    warm.map(|warm| minimise(objective, warm, bounds))
        .filter(|minimum| minimum.has_converged && minimum.is_inside(bounds))
        .unwrap_or_else(|| minimise(objective, cold, bounds))
}

/// Refuses parameters that are out of range. `rule` says what the range is.
pub fn require(is_valid: bool, subject: &str, rule: &str) -> Result<()> {
    if is_valid { Ok(()) } else { Err(Error::model(format!("{subject} needs {rule}."))) }
}

pub fn is_positive(value: f64) -> bool {
    value > 0.0 && value.is_finite()
}

/// A sum of logarithms, kept as a product: a multiplication costs a tenth of a logarithm.
#[derive(Clone, Copy)]
pub struct LogSum {
    product: f64,
    sum: f64,
}

impl LogSum {
    pub const ZERO: Self = Self { product: 1.0, sum: 0.0 };

    #[inline(always)]
    pub fn add_log_of(&mut self, term: f64) {
        self.product *= term;
        if !(1e-150..1e150).contains(&self.product) {
            *self = Self { product: 1.0, sum: self.total() };
        }
    }

    #[inline(always)]
    pub fn total(self) -> f64 {
        self.sum + self.product.ln()
    }
}
