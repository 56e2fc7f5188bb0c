//! The distribution of the next residual: the window's own, blended with the one usual in markets.

use std::rc::Rc;

use super::history::HUGE;
use crate::{
    basics::Result,
    methods::parts::{Continuous, parametric::Sampler},
    stats::{
        distributions::{Distribution, Normal, StudentT},
        empirical::sorted_worst_first,
    },
};

/// The usual shape counts for as much as this many periods of history.
pub const PRIOR_PERIODS: f64 = 1500.0;
/// How much wider it is on the side where markets fall.
pub const SKEW: f64 = 0.02;
/// The standard errors by which the blend may differ from the window's own quantile.
pub const MOST_ERRORS: f64 = 2.5;
/// The distribution ends here, beyond the highest confidence.
pub const LEAST_TAIL: f64 = 1e-7;

/// The quantiles of a t whose mean size is one.
#[derive(Clone)]
pub struct UsualTail {
    freedom: f64,
    table: Rc<Sampler>,
}

impl UsualTail {
    /// Tabulates the tail. `last` is used again if it can be, as a table takes a millisecond.
    pub fn new(freedom: f64, last: Option<Self>) -> Result<Self> {
        if let Some(last) = last.filter(|last| last.freedom == freedom) {
            return Ok(last);
        }
        let size = StudentT::new(0.0, 1.0, freedom)?.upper_tail_mean(0.5);
        let shape = Continuous::shape(StudentT::new(0.0, size.recip(), freedom)?);
        Ok(Self { freedom, table: Rc::new(Sampler::new(shape.as_ref())) })
    }
}

/// The distribution of losses in units of the volatility, by the chance of a worse one.
pub struct Shape {
    worst_first: Vec<f64>,
    usual: UsualTail,
    side: f64,
    /// The mean and the root mean square of the residuals' sizes, huge ones cut short.
    pub size: f64,
    pub deviation: f64,
    /// The share of this shape that is left over the horizon. The rest is normal, as sums tend to be.
    pub kept_share: f64,
}

impl Shape {
    pub fn new(residuals: &[f64], usual: UsualTail, side: f64, kept_share: f64) -> Self {
        let (size, deviation) = sizes(residuals.iter().copied());
        Self { worst_first: sorted_worst_first(residuals.to_vec()), usual, side, size, deviation, kept_share }
    }

    pub fn count(&self) -> f64 {
        self.worst_first.len() as f64
    }

    pub fn freedom(&self) -> f64 {
        self.usual.freedom
    }

    /// Returns the weight of the window's own residuals.
    pub fn own_share(&self) -> f64 {
        self.count() / (self.count() + PRIOR_PERIODS)
    }

    pub fn usual(&self, tail: f64) -> f64 {
        let quantile = -self.usual.table.finely_at(tail);
        self.size * (quantile + SKEW * self.side * quantile.abs())
    }

    /// Returns the window's own quantile. Beyond the window's extremes it goes on as the usual shape does.
    pub fn own(&self, tail: f64) -> f64 {
        let places = self.count() + 1.0;
        let rank = (tail * places).max(1.0).min(self.count());
        let whole = (rank as usize).min(self.worst_first.len() - 1);
        let (above, below) = (self.worst_first[whole - 1], self.worst_first[whole]);
        let beyond = if rank == tail * places { 0.0 } else { self.usual(tail) - self.usual(rank / places) };
        above + (rank - whole as f64) * (below - above) + beyond
    }

    /// Returns the blend, but no further from the window's own quantile than chance could put that. Some books are not
    /// like markets at all.
    pub fn of_one_period(&self, tail: f64) -> f64 {
        let blend = self.own_share() * self.own(tail) + (1.0 - self.own_share()) * self.usual(tail);
        // The root of a rank has a standard error of a half.
        let (places, nearer) = (self.count() + 1.0, tail.min(1.0 - tail));
        let bound = |errors: f64| {
            let other = (((nearer * places).sqrt() + 0.5 * errors).max(0.0).powi(2) / places)
                .clamp(LEAST_TAIL, 1.0 - LEAST_TAIL);
            self.own(if tail <= 0.5 { other } else { 1.0 - other })
        };
        let [outer, inner] = [-MOST_ERRORS, MOST_ERRORS].map(bound);
        blend.max(outer.min(inner)).min(outer.max(inner))
    }

    pub fn at(&self, tail: f64) -> f64 {
        let normal = if self.kept_share < 1.0 { -self.deviation * Normal::STANDARD.quantile(tail) } else { 0.0 };
        self.kept_share * self.of_one_period(tail) + (1.0 - self.kept_share) * normal
    }

    /// Returns rising tail probabilities between which the shape is all but straight: one for each rank, and more at
    /// the ends.
    pub fn knots(&self) -> Vec<f64> {
        let places = self.count() + 1.0;
        let beyond = std::iter::successors(Some(0.8), |rank| Some(rank * 0.8));
        let mut ranks: Vec<f64> = beyond.take_while(|rank| rank / places > LEAST_TAIL).collect();
        ranks.reverse();
        let within = std::iter::successors(Some(1.0), |rank| Some(rank + if *rank < 8.0 { 0.25 } else { 1.0 }));
        ranks.extend(within.take_while(|rank| *rank < 0.5 * places));
        let worse = ranks.iter().map(|rank| rank / places);
        worse.clone().chain([0.5]).chain(worse.rev().map(|tail| 1.0 - tail)).collect()
    }
}

/// Returns the mean and the root mean square of the sizes of `residuals`, huge ones cut short.
pub fn sizes(residuals: impl ExactSizeIterator<Item = f64>) -> (f64, f64) {
    let count = residuals.len() as f64;
    let sizes = residuals.map(|residual| residual.abs().min(HUGE));
    let (sum, squares) = sizes.fold((0.0, 0.0), |(sum, squares), size| (sum + size, squares + size * size));
    (sum / count, (squares / count).sqrt())
}
