//! Covariance matrices that may be singular.
//!
//! nalgebra's Cholesky refuses a singular matrix and allocates on each call. Duplicated series make
//! singular ones common here, and one method factors a matrix for every day of its window.

use super::moments::{dot, mean};

/// The share of its variance below which a pivot marks a series that the earlier ones explain in full.
const NEGLIGIBLE: f64 = 1e-11;

/// A square matrix, row by row.
#[derive(Clone, Debug, PartialEq)]
pub struct Matrix {
    size: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(size: usize) -> Self {
        Self { size, entries: vec![0.0; size * size] }
    }

    /// A symmetric matrix from its lower triangle.
    pub fn symmetric(size: usize, entry: impl Fn(usize, usize) -> f64) -> Self {
        let mut matrix = Self::zeros(size);
        for row in 0..size {
            for column in 0..=row {
                let value = entry(row, column);
                matrix.entries[row * size + column] = value;
                matrix.entries[column * size + row] = value;
            }
        }
        matrix
    }

    /// The sample covariance, dividing by n − 1.
    pub fn covariance(columns: &[impl AsRef<[f64]>]) -> Self {
        let centre = |column: &[f64]| {
            let centre = mean(column);
            column.iter().map(|value| value - centre).collect::<Vec<f64>>()
        };
        let centred: Vec<_> = columns.iter().map(|column| centre(column.as_ref())).collect();
        Self::symmetric(columns.len(), |row, column| {
            dot(&centred[row], &centred[column]) / (centred[row].len() as f64 - 1.0).max(1.0)
        })
    }

    /// The correlations of a covariance matrix. A constant series is correlated with nothing.
    pub fn correlation(&self) -> Self {
        Self::symmetric(self.size, |row, column| match (self.get(row, row) * self.get(column, column)).sqrt() {
            _ if row == column => 1.0,
            scale if scale > 0.0 => (self.get(row, column) / scale).clamp(-1.0, 1.0),
            _ => 0.0,
        })
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.entries[row * self.size + column]
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.size..][..self.size]
    }

    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.size..][..self.size]
    }

    pub fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size).map(|row| dot(self.row(row), vector)).collect()
    }

    /// The lower triangular `L` with `L·L′` equal to this matrix. A redundant series gets a column of zeros.
    pub fn root(&self) -> Self {
        let mut root = Self::zeros(self.size);
        self.root_into(&mut root);
        root
    }

    pub fn root_into(&self, root: &mut Self) {
        for row in 0..self.size {
            let (above, rest) = root.entries.split_at_mut(row * self.size);
            let mut pivot = self.get(row, row);
            for column in 0..row {
                let other = &above[column * self.size..][..=column];
                let explained: f64 = rest[..column].iter().zip(other).map(|(left, right)| left * right).sum();
                rest[column] =
                    if other[column] > 0.0 { (self.get(row, column) - explained) / other[column] } else { 0.0 };
                pivot -= rest[column] * rest[column];
            }
            rest[row] = if pivot > NEGLIGIBLE * self.get(row, row) { pivot.sqrt() } else { 0.0 };
        }
    }

    /// Solves `L·x = vector` in place, where this matrix is a root `L`.
    pub fn solve_lower(&self, vector: &mut [f64]) {
        for row in 0..self.size {
            let known: f64 = self.row(row).iter().zip(&vector[..row]).map(|(entry, value)| entry * value).sum();
            vector[row] = if self.get(row, row) > 0.0 { (vector[row] - known) / self.get(row, row) } else { 0.0 };
        }
    }

    /// A solution of `self·x = vector` for a covariance matrix, with zero for each redundant series.
    pub fn solve(&self, vector: &[f64]) -> Vec<f64> {
        let (root, mut solution) = (self.root(), vector.to_vec());
        root.solve_lower(&mut solution);
        for row in (0..self.size).rev() {
            let known: f64 = (row + 1..self.size).map(|below| root.get(below, row) * solution[below]).sum();
            solution[row] = if root.get(row, row) > 0.0 { (solution[row] - known) / root.get(row, row) } else { 0.0 };
        }
        solution
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_singular_covariance_has_a_root_and_can_be_solved() {
        let columns = [[1.0, 2.0, 4.0, 3.0], [2.0, 4.0, 8.0, 6.0], [5.0; 4], [1.0, -1.0, 2.0, 0.5]];
        let covariance = Matrix::covariance(&columns);
        assert!((covariance.get(0, 0) - 5.0 / 3.0).abs() < 1e-12);
        let root = covariance.root();
        for (row, column) in (0..4).flat_map(|row| (0..4).map(move |column| (row, column))) {
            assert!((dot(root.row(row), root.row(column)) - covariance.get(row, column)).abs() < 1e-12);
        }
        let target = covariance.times(&[1.0, 2.0, 3.0, 4.0]);
        for (reached, wanted) in covariance.times(&covariance.solve(&target)).iter().zip(&target) {
            assert!((reached - wanted).abs() < 1e-10);
        }
    }
}
