//! Whether one column is a linear function of others, to within the rounding of them all.

use crate::stats::empirical::sorted_worst_first;
use crate::stats::{lanes, moments::dot};

/// A fit leaves out its worst row, and one more for each run of this many.
const ROWS_PER_OUTLIER: usize = 25;
/// An exact fit may miss on one row in this many.
const ROWS_PER_MISS: usize = 50;
/// A residual of up to this many times the rounding is put down to it.
const ROUNDING_MARGIN: f64 = 1.3;
/// Many numbers have been through single precision, which moves them by this share.
const SINGLE_PRECISION: f64 = 1e-7;

/// A column's numbers by row, NaN where there is none, with the most that rounding can have moved them.
#[derive(Clone)]
pub struct Signal {
    pub values: Vec<f64>,
    pub error: f64,
}

/// A fit needs this many rows, as fewer fit too much by chance.
pub const FEWEST_ROWS: usize = 10;

impl Signal {
    /// Takes numbers as written, and reads their rounding from the largest, which have the fewest decimals.
    pub fn written(values: Vec<f64>) -> Self {
        let mut sizes =
            sorted_worst_first(values.iter().map(|value| value.abs()).filter(|size| size.is_finite()).collect());
        sizes.dedup();
        sizes.truncate(6);
        let is_whole = |scale: f64| sizes.iter().all(|size| (size * scale - (size * scale).round()).abs() < 1e-5);
        let decimals = (0..12).find(|decimals| is_whole(10_f64.powi(*decimals))).unwrap_or(12);
        Self { values, error: (0.5 / 10_f64.powi(decimals)).max(SINGLE_PRECISION * sizes.first().unwrap_or(&0.0)) }
    }

    pub fn present(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().copied().filter(|value| value.is_finite())
    }

    pub fn map(&self, function: fn(f64) -> f64) -> Self {
        let values: Vec<f64> = self.values.iter().map(|value| function(*value)).collect();
        // Each function in use is steepest at one end.
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for (value, _) in self.values.iter().zip(&values).filter(|(_, result)| result.is_finite()) {
            (low, high) = (if *value < low { *value } else { low }, if *value > high { *value } else { high });
        }
        let moved = [low, high].map(|value| (function(value + self.error) - function(value)).abs());
        Self { values, error: moved.into_iter().filter(|moved| moved.is_finite()).fold(0.0, f64::max) }
    }

    /// Returns the signal as it stood so many rows earlier.
    pub fn lagged(&self, rows: isize) -> Self {
        let at = |row: usize| row.checked_add_signed(-rows).and_then(|row| self.values.get(row).copied());
        Self { values: (0..self.values.len()).map(|row| at(row).unwrap_or(f64::NAN)).collect(), error: self.error }
    }

    pub fn changes(&self) -> Self {
        let mut changes = self.lagged(1);
        changes.values.iter_mut().zip(&self.values).for_each(|(earlier, value)| *earlier = value - *earlier);
        Self { error: 2.0 * self.error, ..changes }
    }

    pub fn correlation(&self, other: &Self) -> f64 {
        correlation(self.values.iter().copied().zip(other.values.iter().copied()))
    }
}

/// Returns the correlation of the pairs that are whole; zero where there are too few.
pub fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let [mut count, mut left, mut right, mut left_squares, mut right_squares, mut products] = [0.0; 6];
    for (one, other) in pairs.filter(|(one, other)| (one + other).is_finite()) {
        (count, left, right) = (count + 1.0, left + one, right + other);
        (left_squares, right_squares, products) =
            (left_squares + one * one, right_squares + other * other, products + one * other);
    }
    let spreads = (count * left_squares - left * left) * (count * right_squares - right * right);
    let correlation = (count * products - left * right) / spreads.sqrt();
    if count >= FEWEST_ROWS as f64 && correlation.is_finite() { correlation } else { 0.0 }
}

pub struct Fit {
    pub slopes: Vec<f64>,
    /// Each term's part in the target, as a share of the target's spread.
    pub shares: Vec<f64>,
    /// The residuals, in the order of the rows used.
    pub residuals: Vec<f64>,
    /// The standard deviation of the target.
    pub spread: f64,
    /// What rounding can explain.
    pub tolerance: f64,
    /// The part of that which the target's own rounding explains.
    own_tolerance: f64,
}

impl Fit {
    /// Fits by least squares with a constant, repeated without the worst rows: a first row is often a stand-in, and a
    /// last one a total.
    pub fn new(target: &Signal, terms: &[&Signal]) -> Option<Self> {
        let is_whole = |row: &usize| terms.iter().chain([&target]).all(|signal| signal.values[*row].is_finite());
        let mut rows: Vec<usize> = (0..target.values.len()).filter(is_whole).collect();
        if rows.len() < FEWEST_ROWS + 2 * terms.len() {
            return None;
        }
        let first = Self::on(target, terms, &rows)?;
        let mut sizes: Vec<f64> = first.residuals.iter().map(|residual| residual.abs()).collect();
        let limit = *sizes.select_nth_unstable_by(rows.len() - 2 - rows.len() / ROWS_PER_OUTLIER, f64::total_cmp).1;
        let mut residuals = first.residuals.iter();
        rows.retain(|_| residuals.next().is_some_and(|residual| residual.abs() <= limit));
        Self::on(target, terms, &rows)
    }

    /// Fits by Gram and Schmidt, passing over terms that add nothing to those before them.
    fn on(target: &Signal, terms: &[&Signal], rows: &[usize]) -> Option<Self> {
        let centred = |signal: &Signal| {
            let mean = rows.iter().map(|row| signal.values[*row]).sum::<f64>() / rows.len() as f64;
            rows.iter().map(|row| signal.values[*row] - mean).collect::<Vec<f64>>()
        };
        // Each axis with its square, and as a sum of the terms.
        let mut axes: Vec<(Vec<f64>, f64, Vec<f64>)> = Vec::new();
        let project = |values: &mut Vec<f64>, axes: &[(Vec<f64>, f64, Vec<f64>)]| {
            let mut weights = vec![0.0; terms.len()];
            for (axis, square, makeup) in axes {
                let along = dot(values, axis) / square;
                lanes::add_multiples(values, &[(-along, axis)]);
                lanes::add_multiples(&mut weights, &[(along, makeup)]);
            }
            weights
        };
        let mut squares = Vec::new();
        for (place, term) in terms.iter().enumerate() {
            let mut values = centred(term);
            squares.push(dot(&values, &values));
            let mut makeup: Vec<f64> = project(&mut values, &axes).iter().map(|weight| -weight).collect();
            makeup[place] = 1.0;
            let square = dot(&values, &values);
            if square > 1e-12 * squares[place] {
                axes.push((values, square, makeup));
            }
        }
        let mut residuals = centred(target);
        let total = dot(&residuals, &residuals);
        let slopes = project(&mut residuals, &axes);
        let inherited: f64 = slopes.iter().zip(terms).map(|(slope, term)| slope.abs() * term.error).sum();
        (total.is_normal() && inherited.is_finite()).then(|| Self {
            shares: slopes.iter().zip(squares).map(|(slope, square)| slope.abs() * (square / total).sqrt()).collect(),
            slopes,
            residuals,
            spread: (total / rows.len() as f64).sqrt(),
            tolerance: ROUNDING_MARGIN * (target.error + inherited),
            own_tolerance: ROUNDING_MARGIN * target.error,
        })
    }

    /// Tells whether rounding explains all that is left, and is itself at most this share of the spread.
    pub fn is_exact(&self, coarsest: f64) -> bool {
        [self.tolerance, self.own_tolerance]
            .into_iter()
            .any(|tolerance| tolerance <= coarsest * self.spread && self.is_within(tolerance))
    }

    pub fn is_within(&self, tolerance: f64) -> bool {
        self.residuals.iter().filter(|residual| residual.abs() > tolerance).count()
            <= self.residuals.len() / ROWS_PER_MISS
    }

    /// Returns what is left, as a share of the spread.
    pub fn noise(&self) -> f64 {
        (self.residuals.iter().map(|residual| residual * residual).sum::<f64>() / self.residuals.len() as f64).sqrt()
            / self.spread
    }
}
