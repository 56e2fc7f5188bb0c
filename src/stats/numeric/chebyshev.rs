//! Chebyshev series on [−1, 1]: a smooth function made cheap to evaluate and to integrate.

use std::{array, f64::consts::PI, sync::LazyLock};

pub const TERMS: usize = 18;

/// The polynomials at the nodes: `COSINES[k][j]` is the k-th polynomial at the j-th node.
static COSINES: LazyLock<[[f64; TERMS]; TERMS]> =
    LazyLock::new(|| array::from_fn(|k| array::from_fn(|j| (PI * k as f64 * (j as f64 + 0.5) / TERMS as f64).cos())));

#[derive(Clone, Debug)]
pub struct Chebyshev([f64; TERMS + 1]);

impl Chebyshev {
    pub fn nodes() -> [f64; TERMS] {
        COSINES[1]
    }

    /// The series that takes `values` at [`Self::nodes`].
    pub fn through(values: [f64; TERMS]) -> Self {
        let mut coefficients = [0.0; TERMS + 1];
        for (coefficient, cosines) in coefficients.iter_mut().zip(COSINES.iter()) {
            *coefficient = crate::stats::moments::dot(cosines, &values) * 2.0 / TERMS as f64;
        }
        coefficients[0] /= 2.0;
        Self(coefficients)
    }

    /// Evaluates the series by Clenshaw's recurrence.
    #[inline]
    pub fn at(&self, x: f64) -> f64 {
        let (mut last, mut before) = (0.0, 0.0);
        for coefficient in self.0[1..].iter().rev() {
            (last, before) = (2.0 * x * last + (coefficient - before), last);
        }
        x * last - before + self.0[0]
    }

    /// The integral from −1, of a series made by [`Self::through`].
    pub fn integral(&self) -> Self {
        let coefficient = |k: usize| if k == 0 { 2.0 * self.0[0] } else { self.0.get(k).copied().unwrap_or(0.0) };
        let term = |k: usize| if k == 0 { 0.0 } else { (coefficient(k - 1) - coefficient(k + 1)) / (2 * k) as f64 };
        let mut integral = Self(array::from_fn(term));
        integral.0[0] = -integral.at(-1.0);
        integral
    }

    /// The size of the last terms against the first.
    pub fn relative_error(&self) -> f64 {
        (self.0[TERMS - 1].abs() + self.0[TERMS - 2].abs()) / self.0[0].abs().max(f64::MIN_POSITIVE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_interpolates_and_integrates_the_exponential() {
        let series = Chebyshev::through(Chebyshev::nodes().map(f64::exp));
        assert!((series.at(0.3) - 0.3_f64.exp()).abs() < 1e-13);
        assert!((series.integral().at(0.3) - (0.3_f64.exp() - (-1.0_f64).exp())).abs() < 1e-13);
    }
}
