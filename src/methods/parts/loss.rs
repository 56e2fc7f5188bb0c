//! Distributions of loss, where positive means losing money.

use std::{f64::consts::PI, rc::Rc};

use super::{legs::Legs, situation::Situation};
use crate::{
    basics::Confidence,
    stats::{
        distributions::Distribution,
        empirical::{Empirical, Weighted},
        piecewise::Piecewise,
    },
};

pub trait LossDistribution {
    /// Returns the loss at any probability strictly between 0 and 1. On uniform draws, it samples.
    fn quantile(&self, probability: f64) -> f64;

    /// Returns ES, which is infinite where the tail has no mean.
    fn es(&self, confidence: Confidence) -> f64;

    fn cdf(&self, loss: f64) -> f64;

    fn var(&self, confidence: Confidence) -> f64 {
        self.quantile(confidence.level())
    }
}

macro_rules! delegate {
    ($($sample:ty),*) => {$(
        impl LossDistribution for $sample {
            fn quantile(&self, probability: f64) -> f64 {
                self.quantile(probability)
            }

            fn es(&self, confidence: Confidence) -> f64 {
                self.es(confidence)
            }

            fn cdf(&self, loss: f64) -> f64 {
                self.cdf(loss)
            }

            fn var(&self, confidence: Confidence) -> f64 {
                self.var(confidence)
            }
        }
    )*};
}
delegate!(Empirical, Weighted);

impl LossDistribution for Piecewise {
    fn quantile(&self, probability: f64) -> f64 {
        self.exceeded(1.0 - probability)
    }

    fn es(&self, confidence: Confidence) -> f64 {
        self.tail_mean(confidence.tail())
    }

    fn cdf(&self, loss: f64) -> f64 {
        self.cdf(loss)
    }
}

/// A continuous distribution taken as one of losses.
pub struct Continuous(pub Box<dyn Distribution>);

impl Continuous {
    pub fn shape(distribution: impl Distribution + 'static) -> Rc<dyn LossDistribution> {
        Rc::new(Self(Box::new(distribution)))
    }
}

impl LossDistribution for Continuous {
    fn quantile(&self, probability: f64) -> f64 {
        self.0.quantile(probability)
    }

    fn es(&self, confidence: Confidence) -> f64 {
        self.0.upper_tail_mean(confidence.level())
    }

    fn cdf(&self, loss: f64) -> f64 {
        self.0.cdf(loss)
    }
}

/// The loss `shift + scale × shape`, taken back from log returns to money if it has a `log_base` or `legs`.
#[derive(Clone)]
pub struct Scaled {
    pub shape: Rc<dyn LossDistribution>,
    pub shift: f64,
    /// The multiple of the shape. Zero makes the loss certain.
    pub scale: f64,
    /// The V of V·(1 − exp(q)).
    pub log_base: Option<f64>,
    pub legs: Option<Legs>,
}

impl Scaled {
    pub fn linear(shape: Rc<dyn LossDistribution>, shift: f64, scale: f64) -> Self {
        Self { shape, shift, scale, log_base: None, legs: None }
    }

    /// Takes a loss that is linear in the situation's moves back to money, if those are log returns.
    #[must_use]
    pub(in crate::methods) fn in_money(self, situation: &Situation) -> Self {
        /// Where the textbook's formula comes this near, it stands, so that the figure can be checked by hand.
        const NEAR: f64 = 0.01;
        let textbook = Self { log_base: situation.exposure.log_base(), ..self.clone() };
        let Some(legs) = Legs::new(situation, self.shift != 0.0).filter(|_| self.scale > 0.0) else { return textbook };
        let paired = Self { legs: Some(legs), ..self };
        let is_near = |deviations: &f64| (textbook.at(*deviations) / paired.at(*deviations) - 1.0).abs() < NEAR;
        if [1.5, 3.0].iter().all(is_near) { textbook } else { paired }
    }

    /// Returns the loss at one outcome of the shape.
    pub fn at(&self, outcome: f64) -> f64 {
        let linear = if self.scale == 0.0 { self.shift } else { self.shift + self.scale * outcome };
        match (&self.legs, self.log_base) {
            (Some(legs), _) => legs.money(linear),
            (_, Some(value)) => -value * (-linear / value).exp_m1(),
            _ => linear,
        }
    }

    /// Returns whether the shape's quantiles spread out as those of a power law do, so that their exponential has no
    /// mean.
    fn has_power_tail(&self) -> bool {
        let [near, middle, far] = [1e-6, 1e-9, 1e-12].map(|tail| self.shape.quantile(1.0 - tail));
        far - middle > 1.1 * (middle - near)
    }

    /// Returns the mean of the mapped quantiles over the tail, by the tanh-sinh rule, which is made for a function that
    /// is steep at an end. Its fixed nodes keep the result smooth in the holdings.
    fn mapped_tail_mean(&self, confidence: Confidence, least_tail: f64) -> f64 {
        let (mut sum, mut total) = (0.0, 0.0);
        for node in -18..=18 {
            let position = f64::from(node) / 6.0;
            let share = 1.0 / (1.0 + (PI * position.sinh()).exp());
            let weight = position.cosh() * share * (1.0 - share);
            sum += weight * self.quantile(1.0 - (confidence.tail() * share).max(least_tail));
            total += weight;
        }
        sum / total
    }
}

impl LossDistribution for Scaled {
    fn quantile(&self, probability: f64) -> f64 {
        self.at(self.shape.quantile(probability))
    }

    fn var(&self, confidence: Confidence) -> f64 {
        self.at(self.shape.var(confidence))
    }

    fn es(&self, confidence: Confidence) -> f64 {
        match self.log_base.filter(|_| self.scale > 0.0) {
            // A short's loss has no mean under a power tail, so the last ten-thousandth of the tail is held level.
            None if self.legs.is_some() => {
                self.mapped_tail_mean(confidence, 1e-4 * confidence.tail()).max(self.var(confidence))
            }
            None => self.at(self.shape.es(confidence)),
            Some(value) if value < 0.0 && self.has_power_tail() => f64::INFINITY,
            Some(_) => self.mapped_tail_mean(confidence, 1e-15).max(self.var(confidence)),
        }
    }

    fn cdf(&self, loss: f64) -> f64 {
        if self.legs.is_some() {
            let (mut low, mut high) = (-1e3, 1e3);
            for _ in 0..40 {
                let middle = 0.5 * (low + high);
                *(if self.at(middle) <= loss { &mut low } else { &mut high }) = middle;
            }
            return self.shape.cdf(low);
        }
        let linear = match self.log_base {
            Some(value) if loss / value >= 1.0 => return f64::from(value > 0.0),
            Some(value) => -value * (-loss / value).ln_1p(),
            None => loss,
        };
        if self.scale == 0.0 {
            f64::from(linear >= self.shift)
        } else {
            self.shape.cdf((linear - self.shift) / self.scale)
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::stats::distributions::{Normal, StudentT};

    fn in_logs(shape: Rc<dyn LossDistribution>, value: f64) -> Scaled {
        Scaled { shape, shift: 0.0, scale: 0.3 * value.abs(), log_base: Some(value), legs: None }
    }

    #[test]
    fn lognormal_es_equals_its_closed_form_long_and_short() {
        let normal = Normal::STANDARD;
        for value in [100.0_f64, -100.0] {
            let loss = in_logs(Continuous::shape(Normal::STANDARD), value);
            let tail_growth = 0.045_f64.exp() * normal.cdf(-normal.quantile(0.99) - 0.3 * value.signum()) / 0.01;
            assert!((loss.es(Confidence::DEFAULT) - value * (1.0 - tail_growth)).abs() < 1e-8);
            assert!((loss.cdf(loss.var(Confidence::DEFAULT)) - 0.99).abs() < 1e-12);
        }
    }

    #[test]
    fn a_short_position_on_log_t_returns_has_infinite_es() {
        let loss = |value| in_logs(Continuous::shape(StudentT::unit_variance(8.0).unwrap()), value);
        assert_eq!(loss(-100.0).es(Confidence::DEFAULT), f64::INFINITY);
        // The long side's, by SciPy's quadrature.
        assert!((loss(100.0).es(Confidence::DEFAULT) - 60.003_949).abs() < 1e-6);
    }
}
