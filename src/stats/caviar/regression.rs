//! Exact linear quantile regression on an intercept and two slopes that may not be negative.
//!
//! The best fit passes through three rows. The simplex method swaps one of them at a time, and from
//! the rows that solved a similar problem it needs only a few swaps, which a general solver would not.

use std::{cmp::Reverse, collections::BinaryHeap};

type Triple = [f64; 3];

/// The cost of a negative slope, far above anything that the data can gain by it.
const PENALTY: f64 = 1e9;
/// The rows before the data, which hold each slope at zero while the fit passes through them.
const CONSTRAINTS: usize = 2;
const FLAT_FIT: [usize; 3] = [0, 1, CONSTRAINTS];
const MOST_SWAPS: usize = 200;

#[derive(Clone, Copy)]
pub struct Row {
    pub regressors: Triple,
    pub target: f64,
}

/// A solver that starts each problem from the solution of the last.
pub struct Regression {
    level: f64,
    rows: Vec<Row>,
    residuals: Vec<f64>,
    /// The rows that the fit passes through.
    basis: [usize; 3],
}

impl Regression {
    pub fn new(level: f64) -> Self {
        Self { level, rows: Vec::new(), residuals: Vec::new(), basis: FLAT_FIT }
    }

    /// The least summed quantile loss, and its coefficients. Every call must have as many rows.
    pub fn solve(&mut self, rows: impl Iterator<Item = Row>) -> (f64, Triple) {
        self.rows.clear();
        self.rows.extend([[0.0, 1.0, 0.0], [0.0, 0.0, 1.0]].map(|regressors| Row { regressors, target: 0.0 }));
        // A nudge, different for each row, breaks the ties on which the method could stall.
        let nudge =
            |index: usize| f64::from((index as u32).wrapping_mul(index as u32).wrapping_mul(2_654_435_761)) * 1e-19;
        self.rows.extend(rows.enumerate().map(|(index, row)| Row { target: row.target + nudge(index), ..row }));
        let mut best = (f64::INFINITY, [0.0; 3]);
        for _ in 0..MOST_SWAPS {
            let Some(edges) = self.edges() else {
                self.basis = FLAT_FIT;
                continue;
            };
            let targets = self.basis.map(|row| self.rows[row].target);
            let coefficients = [0, 1, 2].map(|slot| dot(edges.map(|edge| edge[slot]), targets));
            let (cost, pull) = self.measure(coefficients);
            best = (cost, coefficients);
            let Some((slot, direction, slope)) = self.steepest_edge(edges, pull) else { break };
            let Some(row) = self.lowest_along(direction, slope) else { break };
            self.basis[slot] = row;
        }
        best
    }

    /// The cost of a unit of residual above the fit, and of one below it.
    fn weights(&self, row: usize) -> (f64, f64) {
        if row < CONSTRAINTS { (PENALTY, 0.0) } else { (self.level, 1.0 - self.level) }
    }

    /// The changes of the coefficients that raise the fit by one at one row of the basis and hold it
    /// at the others. `None` if the rows are dependent.
    fn edges(&self) -> Option<[Triple; 3]> {
        let [a, b, c] = self.basis.map(|row| self.rows[row].regressors);
        let cross =
            |u: Triple, v: Triple| [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
        let determinant = dot(a, cross(b, c));
        (determinant.abs() > 1e-12)
            .then(|| [cross(b, c), cross(c, a), cross(a, b)].map(|edge| edge.map(|x| x / determinant)))
    }

    /// Sets the residuals. Gives the cost, and minus its gradient over the rows outside the basis.
    fn measure(&mut self, coefficients: Triple) -> (f64, Triple) {
        self.residuals.clear();
        self.residuals.extend(self.rows.iter().map(|row| row.target - dot(row.regressors, coefficients)));
        for row in self.basis {
            self.residuals[row] = 0.0;
        }
        let (mut cost, mut pull) = (0.0, [0.0; 3]);
        for (index, (row, residual)) in self.rows.iter().zip(&self.residuals).enumerate() {
            if *residual != 0.0 {
                let (above, below) = self.weights(index);
                let weight = if *residual > 0.0 { above } else { -below };
                cost += weight * residual;
                let [a, b, c] = row.regressors;
                pull = [pull[0] + weight * a, pull[1] + weight * b, pull[2] + weight * c];
            }
        }
        (cost, pull)
    }

    /// The slot of the basis to give up, the direction to go and the slope of the cost along it.
    fn steepest_edge(&self, edges: [Triple; 3], pull: Triple) -> Option<(usize, Triple, f64)> {
        let both_ways = (0..3).flat_map(|slot| {
            let ((above, below), gain) = (self.weights(self.basis[slot]), dot(edges[slot], pull));
            [(slot, edges[slot], below - gain), (slot, edges[slot].map(|x| -x), above + gain)]
        });
        both_ways.filter(|edge| edge.2 < -1e-9).min_by(|left, right| left.2.total_cmp(&right.2))
    }

    /// The row at which the cost stops falling. Each row that the fit crosses makes the slope less steep.
    fn lowest_along(&self, direction: Triple, mut slope: f64) -> Option<usize> {
        let crossings = self.rows.iter().zip(&self.residuals).enumerate().filter_map(|(index, (row, residual))| {
            let distance = residual / dot(row.regressors, direction);
            // Positive floats sort as their bits do.
            (distance > 0.0).then_some(Reverse((distance.to_bits(), index)))
        });
        let mut nearest_first: BinaryHeap<_> = crossings.collect();
        std::iter::from_fn(|| nearest_first.pop()).map(|Reverse((_, index))| index).find(|index| {
            let (above, below) = self.weights(*index);
            slope += (above + below) * dot(self.rows[*index].regressors, direction).abs();
            slope >= 0.0
        })
    }
}

#[inline]
fn dot(left: Triple, right: Triple) -> f64 {
    left[0] * right[0] + left[1] * right[1] + left[2] * right[2]
}
