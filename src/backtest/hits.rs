//! Violations as a sparse list, and the like lists that a correct model would give.
//!
//! A year at 99% holds two or three violations, far too few for the chi-square limits of most
//! tests. Each statistic is therefore also ranked among those of simulated correct models.

use super::Finding;
use crate::stats::{hypothesis::Test, random::Random};

/// The violations to simulate in all, which bounds the time that the tests take.
const BUDGET: f64 = 30_000.0;
/// With more violations expected than this, the limiting distributions are good enough.
const MOST_EXPECTED: f64 = 3000.0;

#[derive(Clone, Debug)]
pub struct Hits {
    pub days: usize,
    /// The chance of a hit on any day, if the model is right.
    pub tail: f64,
    /// The days with a hit, rising.
    pub places: Vec<usize>,
    /// How far into the tail each hit lies, from 0 to 1: uniform if the model is right. Empty where that is unknown.
    pub depths: Vec<f64>,
}

impl Hits {
    pub fn new(tail: f64, is_hit: impl ExactSizeIterator<Item = bool>) -> Self {
        let days = is_hit.len();
        Self {
            days,
            tail,
            places: is_hit.enumerate().filter(|(_, is_hit)| *is_hit).map(|(day, _)| day).collect(),
            depths: Vec::new(),
        }
    }

    /// Returns the days whose probability transform lies in the tail.
    pub fn of_transforms(tail: f64, transforms: &[f64]) -> Self {
        let mut hits = Self::new(tail, transforms.iter().map(|transform| *transform > 1.0 - tail));
        hits.depths = hits.places.iter().map(|day| 1.0 - (1.0 - transforms[*day]) / tail).collect();
        hits
    }

    fn draw(days: usize, tail: f64, random: &mut Random) -> Self {
        let (mut hits, per_day) = (Self { days, tail, places: Vec::new(), depths: Vec::new() }, (-tail).ln_1p());
        let mut day = -1.0;
        loop {
            day += (random.uniform().ln() / per_day).floor() + 1.0;
            if day >= days as f64 {
                return hits;
            }
            hits.places.push(day as usize);
            hits.depths.push(random.uniform());
        }
    }

    pub fn count(&self) -> f64 {
        self.places.len() as f64
    }

    pub fn expected(&self) -> f64 {
        self.days as f64 * self.tail
    }

    /// Returns the indices of each pair of hits that lie at most `reach` days apart, the earlier first.
    pub fn pairs_within(&self, reach: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..self.places.len()).flat_map(move |early| {
            let later =
                (early + 1..self.places.len()).take_while(move |late| self.places[*late] - self.places[early] <= reach);
            later.map(move |late| (early, late))
        })
    }
}

/// What correct models would give over as many days.
pub struct Null(Vec<Hits>);

impl Null {
    pub fn new(days: usize, tail: f64, seed: u64) -> Self {
        let (expected, mut random) = (days as f64 * tail, Random::new(seed));
        let draws = if expected > MOST_EXPECTED { 0 } else { (BUDGET / expected).clamp(199.0, 999.0) as usize };
        Self((0..draws).map(|_| Hits::draw(days, tail, &mut random)).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Returns the share of correct models whose statistic is at least `observed`, among those that have one.
    pub fn p_value(&self, observed: f64, statistic: &dyn Fn(&Hits) -> Option<f64>) -> Option<f64> {
        let drawn: Vec<f64> = self.0.iter().filter_map(statistic).collect();
        let as_large = drawn.iter().filter(|drawn| **drawn >= observed - 1e-9 * observed.abs()).count();
        // With fewer, no result could reach the 5% level.
        (drawn.len() >= 39).then(|| (as_large + 1) as f64 / (drawn.len() + 1) as f64)
    }

    /// Returns a test that rejects in the upper tail of a chi-square, or `reason` where it has no statistic.
    pub fn chi_square(
        &self,
        hits: &Hits,
        freedom: usize,
        reason: &str,
        statistic: &dyn Fn(&Hits) -> Option<f64>,
    ) -> Finding {
        statistic(hits).map_or_else(
            || Finding::unsupported(reason),
            |observed| {
                Finding::from(Test::of_chi_square(observed, freedom))
                    .in_finite_sample(self.p_value(observed, statistic))
            },
        )
    }
}
