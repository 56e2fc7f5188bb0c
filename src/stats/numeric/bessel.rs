//! The modified Bessel functions K₀ and K₁.
//!
//! Neither statrs nor libm has them, and a fit needs both at once for every observation.

use std::sync::LazyLock;

use statrs::consts::EULER_MASCHERONI;

use super::chebyshev::Chebyshev;

/// The argument at which the power series hands over to the interpolation.
const SEAM: f64 = 2.0;

/// The series for `√x·eˣ·K(x)` of each order against `2·SEAM/x − 1`.
static BEYOND_SEAM: LazyLock<[Chebyshev; 2]> = LazyLock::new(|| {
    let arguments = Chebyshev::nodes().map(|node| 2.0 * SEAM / (node + 1.0));
    [0.0, 1.0].map(|order| Chebyshev::through(arguments.map(|x| x.sqrt() * by_quadrature(order, x))))
});

/// Returns `eˣ·K₀(x)` and `eˣ·K₁(x)`, for a positive `x`.
pub fn scaled_k(x: f64) -> [f64; 2] {
    if x < SEAM {
        let growth = x.exp();
        return by_series(x).map(|value| value * growth);
    }
    let (position, factor) = (2.0 * SEAM / x - 1.0, x.sqrt().recip());
    BEYOND_SEAM.each_ref().map(|series| series.at(position) * factor)
}

/// The ascending series of K₀, and minus its derivative.
fn by_series(x: f64) -> [f64; 2] {
    let quarter_square = 0.25 * x * x;
    let (mut term, mut harmonic) = (1.0, -(0.5 * x).ln() - EULER_MASCHERONI);
    let (mut zeroth, mut first) = (harmonic, 1.0);
    for k in (1..=12).map(f64::from) {
        term *= quarter_square * (1.0 / (k * k));
        harmonic += 1.0 / k;
        zeroth += term * harmonic;
        first += term * (1.0 - 2.0 * k * harmonic);
    }
    [zeroth, first / x]
}

/// Returns `∫ exp(x − x·cosh t)·cosh(order·t) dt`, on which the trapezoid rule converges geometrically.
fn by_quadrature(order: f64, x: f64) -> f64 {
    let step = 0.15 / x.sqrt();
    let integrand = |t: f64| (-2.0 * x * (0.5 * t).sinh().powi(2)).exp() * (order * t).cosh();
    step * (0.5 + (1..70).map(|index| integrand(step * f64::from(index))).sum::<f64>())
}
