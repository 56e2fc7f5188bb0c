//! The normal inverse Gaussian and the hyperbolic: two members of the generalised hyperbolic family.
//!
//! With `y = x − μ`, `r = √(δ² + y²)` and `γ = √(α² − β²)`, their densities are
//! `αδ·K₁(αr)/(πr)·exp(δγ + βy)` and `γ/(2αδ·K₁(δγ))·exp(βy − αr)`.

use crate::{
    basics::{Result, Text, text},
    stats::{
        fitting::{Fit, LOCATION, LOG_SCALE, LogSum, Standardised, is_positive, require, search},
        moments::dot,
        numeric::{bessel::scaled_k, optimiser::Bound},
    },
};
use std::f64::consts::PI;

use super::{
    continuous::Distribution,
    table::{LazyTable, Table},
};

/// The range of ln(δγ): from a sharp peak to all but normal.
const LOG_SHAPE: Bound = (-9.0, 7.0);
const LEAN: Bound = (-20.0, 20.0);

pub type Nig = GeneralisedHyperbolic<true>;
pub type Hyperbolic = GeneralisedHyperbolic<false>;

#[derive(Clone, Debug)]
pub struct GeneralisedHyperbolic<const IS_NIG: bool> {
    /// The parameters μ, δ, α and β.
    natural: [f64; 4],
    log_constant: f64,
    table: LazyTable,
}

impl<const IS_NIG: bool> GeneralisedHyperbolic<IS_NIG> {
    const SUBJECT: &str = if IS_NIG { "A normal inverse Gaussian" } else { "A hyperbolic distribution" };

    /// Makes the distribution from the usual μ, δ, α and β.
    pub fn new(location: f64, scale: f64, steepness: f64, asymmetry: f64) -> Result<Self> {
        let is_valid = location.is_finite() && is_positive(scale) && is_positive(steepness - asymmetry.abs());
        require(is_valid, Self::SUBJECT, "a scale above zero and a steepness above the size of its asymmetry")?;
        let natural = [location, scale, steepness, asymmetry];
        Ok(Self { natural, log_constant: Self::log_constant(natural).0, table: LazyTable::default() })
    }

    pub fn fit(sample: &[f64], start: Option<&Self>) -> Result<Fit<Self>> {
        let sample = Standardised::smooth(sample, Self::SUBJECT, 20)?;
        let cost = |point: &[f64], gradient: &mut [f64]| {
            let (cost, by_natural) = Self::cost(Self::natural(point), &sample.values);
            for (index, slope) in gradient.iter_mut().enumerate() {
                *slope = dot(&by_natural, &Self::natural_slopes(point, index));
            }
            cost
        };
        let warm = start.map(|start| {
            let [mean, width, shape, lean] = start.moment_form();
            [sample.reduce(mean, width), [shape.ln(), lean]].concat()
        });
        let minimum = search(&cost, &[LOCATION, LOG_SCALE, LOG_SHAPE, LEAN], warm.as_deref(), &[0.0; 4]);
        let ([mean, width], log_shape, lean) = (sample.restore(&minimum.point)?, minimum.point[2], minimum.point[3]);
        let is_sharpest = log_shape <= LOG_SHAPE.0;
        if IS_NIG && is_sharpest {
            return Err(sample.collapsed());
        }
        let [location, scale, steepness, asymmetry] = Self::natural(&[mean, width.ln(), log_shape, lean]);
        let checks = [
            (
                is_sharpest,
                &text!(
                    "has reached the heaviest tails it can have, and may understate them. Try {} or {}.",
                    Text::named("nig", "Normal inverse Gaussian"),
                    Text::named("skew-t", "Skewed t")
                ),
            ),
            (
                lean.abs() >= LEAN.1,
                &text!(
                    "has reached the greatest skew it can have. Try a longer window, or {}.",
                    Text::named("skew-t", "Skewed t")
                ),
            ),
        ];
        Ok(Fit {
            model: Self::new(location, scale, steepness, asymmetry)?,
            log_likelihood: sample.log_likelihood(&minimum),
            diagnostic: sample.diagnostic(&minimum, &checks),
        })
    }

    /// Returns γ² times the mean of the mixing variance, at `shape` = δγ. Both families are normal with a random
    /// variance.
    fn mixing_mean(shape: f64) -> f64 {
        if IS_NIG {
            return shape;
        }
        let [zeroth, first] = scaled_k(shape);
        2.0 + shape * zeroth / first
    }

    /// The mean, the root of the mean mixing variance, δγ, and β times that root. Unlike μ, δ, α and β,
    /// these are estimated almost independently of each other.
    fn moment_form(&self) -> [f64; 4] {
        let [location, scale, steepness, asymmetry] = self.natural;
        let gamma = gamma(steepness, asymmetry);
        let width = Self::mixing_mean(scale * gamma).sqrt() / gamma;
        [location + asymmetry * width * width, width, scale * gamma, asymmetry * width]
    }

    /// The inverse of [`Self::moment_form`], with its middle two as logarithms.
    fn natural(point: &[f64]) -> [f64; 4] {
        let (width, shape, lean) = (point[1].exp(), point[2].exp(), point[3]);
        let gamma = Self::mixing_mean(shape).sqrt() / width;
        [point[0] - lean * width, shape / gamma, gamma.hypot(lean / width), lean / width]
    }

    fn natural_slopes(point: &[f64], index: usize) -> [f64; 4] {
        const STEP: f64 = 1e-5;
        let [after, before] = [STEP, -STEP].map(|step| {
            let mut moved = point.to_vec();
            moved[index] += step;
            Self::natural(&moved)
        });
        std::array::from_fn(|slot| (after[slot] - before[slot]) / (2.0 * STEP))
    }

    /// The part of the log density that is free of x, and its slopes in δ, α and β.
    fn log_constant([_, delta, alpha, beta]: [f64; 4]) -> (f64, [f64; 3]) {
        let gamma = gamma(alpha, beta);
        let (value, by_delta, by_alpha, by_gamma) = if IS_NIG {
            ((alpha * delta / PI).ln(), 1.0 / delta + gamma, 1.0 / alpha, delta)
        } else {
            let [zeroth, first] = scaled_k(delta * gamma);
            let ratio = zeroth / first;
            ((gamma / (2.0 * alpha * delta * first)).ln(), gamma * ratio, -1.0 / alpha, 2.0 / gamma + delta * ratio)
        };
        (value + delta * gamma, [by_delta, by_alpha + by_gamma * alpha / gamma, -by_gamma * beta / gamma])
    }

    /// The mean negative log density of `values`, and its slopes in μ, δ, α and β.
    fn cost(natural: [f64; 4], values: &[f64]) -> (f64, [f64; 4]) {
        let [mu, delta, alpha, beta] = natural;
        let (mut logs, mut exponent, mut slopes) = (LogSum::ZERO, 0.0, [0.0; 4]);
        for value in values {
            let y = value - mu;
            let radius = (delta * delta + y * y).sqrt();
            let inverse = radius.recip();
            let (mut by_radius, mut by_alpha) = (alpha, radius);
            if IS_NIG {
                let [zeroth, first] = scaled_k(alpha * radius);
                logs.add_log_of(first * inverse);
                by_radius = alpha * zeroth / first + 2.0 * inverse;
                by_alpha = radius * zeroth / first + 1.0 / alpha;
            }
            exponent += alpha * radius - beta * y;
            let terms = [beta - by_radius * y * inverse, by_radius * delta * inverse, by_alpha, -y];
            slopes = std::array::from_fn(|slot| slopes[slot] + terms[slot]);
        }
        let (count, (constant, [by_delta, by_alpha, by_beta])) = (values.len() as f64, Self::log_constant(natural));
        let of_constant = [0.0, by_delta, by_alpha, by_beta];
        (
            (exponent - logs.total()) / count - constant,
            std::array::from_fn(|slot| slopes[slot] / count - of_constant[slot]),
        )
    }

    fn table(&self) -> &Table {
        self.table.get(|| {
            let [mean, width, ..] = self.moment_form();
            Table::new(&|x| self.density(x), mean, 0.25 * width.min(self.natural[1]), f64::INFINITY)
        })
    }
}

fn gamma(alpha: f64, beta: f64) -> f64 {
    ((alpha - beta) * (alpha + beta)).sqrt()
}

impl<const IS_NIG: bool> Distribution for GeneralisedHyperbolic<IS_NIG> {
    fn log_density(&self, x: f64) -> f64 {
        let [mu, delta, alpha, beta] = self.natural;
        let radius = delta.hypot(x - mu);
        let factor = if IS_NIG { (scaled_k(alpha * radius)[1] / radius).ln() } else { 0.0 };
        self.log_constant + factor + beta * (x - mu) - alpha * radius
    }

    fn cdf(&self, x: f64) -> f64 {
        self.table().cdf(x)
    }

    fn quantile(&self, probability: f64) -> f64 {
        self.table().quantile(probability)
    }

    fn upper_tail_mean(&self, probability: f64) -> f64 {
        self.table().upper_tail_mean(probability)
    }

    fn parameters(&self) -> Vec<(&'static str, f64)> {
        ["location", "scale", "steepness", "asymmetry"].into_iter().zip(self.natural).collect()
    }
}
