//! The standard stable density: Fourier inversion in the middle, Bergström's series in the tails.
//!
//! No Rust crate has it, and Zolotarev's integral, which SciPy and R evaluate afresh at every point,
//! would make one fit take seconds.

use std::{
    array,
    cell::OnceCell,
    f64::consts::{FRAC_PI_2, PI},
};

use crate::stats::moments::dot;

/// The distance beyond which the series is good to nine digits for every index and skew allowed.
const SEAM: f64 = 12.0;
const SERIES_TERMS: usize = 40;
const KNOTS_PER_UNIT: f64 = 8.0;
/// The knots on each side of zero, with two to spare for the spline.
const KNOTS: usize = (SEAM * KNOTS_PER_UNIT) as usize + 2;

/// A term `size·cos(phase − frequency·z)` of the inversion integral.
struct Wave {
    frequency: f64,
    /// The frequency to the power of the index.
    power: f64,
    size: f64,
    phase: f64,
}

/// The trapezoid rule after the substitution `t = ln(1 + exp(s − exp(−s)))`, which crowds the nodes
/// at the kink of the characteristic function at zero and spaces them evenly further out.
fn waves(index: f64, skew: f64) -> Vec<Wave> {
    const STEP: f64 = 0.15;
    let twist = skew * (FRAC_PI_2 * index).tan();
    let wave = |node: i32| {
        let s = STEP * f64::from(node);
        let growth = (s - (-s).exp()).exp();
        let frequency = growth.ln_1p();
        let (power, weight) = (frequency.powf(index), STEP * (1.0 + (-s).exp()) * growth / (1.0 + growth));
        Wave { frequency, power, size: weight * (-power).exp() / PI, phase: twist * power }
    };
    (-24..).map(wave).take_while(|wave| wave.power < 36.0).collect()
}

/// The coefficients of `z^(−k·index − 1)` in the upper tail, for k from 1.
fn series(index: f64, skew: f64) -> [f64; SERIES_TERMS] {
    let twist = skew * (FRAC_PI_2 * index).tan();
    let (log_radius, angle) = (0.5 * (twist * twist).ln_1p(), PI - FRAC_PI_2 * index - twist.atan());
    let mut log_factorial = 0.0;
    array::from_fn(|term| {
        let k = term as f64 + 1.0;
        log_factorial += k.ln();
        (libm::lgamma(k * index + 1.0) - log_factorial + k * log_radius).exp() * (k * angle).sin() / PI
    })
}

fn series_powers(index: f64, distance: f64) -> [f64; SERIES_TERMS] {
    let (ratio, mut power) = (distance.powf(-index), distance.recip());
    array::from_fn(|_| {
        // Subnormal numbers are slow, and add nothing.
        power = if power < 1e-150 { 0.0 } else { power * ratio };
        power
    })
}

/// The density to full accuracy.
pub struct Density {
    index: f64,
    waves: Vec<Wave>,
    /// The upper tail, then the lower.
    tails: [[f64; SERIES_TERMS]; 2],
}

impl Density {
    pub fn new(index: f64, skew: f64) -> Self {
        Self { index, waves: waves(index, skew), tails: [series(index, skew), series(index, -skew)] }
    }

    pub fn at(&self, z: f64) -> f64 {
        if z.abs() < SEAM {
            return self.waves.iter().map(|wave| wave.size * (wave.phase - wave.frequency * z).cos()).sum();
        }
        dot(&self.tails[usize::from(z < 0.0)], &series_powers(self.index, z.abs()))
    }
}

/// The density as a cubic spline, good to about six digits, with the slopes that a fit needs.
pub struct Grid {
    index: f64,
    skew: f64,
    /// The B-spline coefficients of the density and of its slopes in the index and the skew.
    knots: Vec<[f64; 3]>,
    /// The same three for the series of each tail, made only if a value falls there.
    tails: [OnceCell<[[f64; SERIES_TERMS]; 3]>; 2],
}

impl Grid {
    pub fn new(index: f64, skew: f64) -> Self {
        let tangent = (FRAC_PI_2 * index).tan();
        let twist_by_index = skew * FRAC_PI_2 * (1.0 + tangent * tangent);
        // The even and the odd part, which serve both signs of z.
        let mut parts = vec![[[0.0; 2]; 3]; KNOTS + 1];
        for wave in waves(index, skew) {
            let angle = wave.frequency / KNOTS_PER_UNIT;
            // Dividing by the B-spline's own spectrum gives its coefficients with no system to solve.
            let size = wave.size * (0.5 * angle / (0.5 * angle).sin()).powi(4);
            let (sine, cosine) = wave.phase.sin_cos();
            let times = |real: f64, imaginary: f64| {
                [size * (real * cosine - imaginary * sine), size * (real * sine + imaginary * cosine)]
            };
            let log = wave.frequency.ln();
            let weights = [
                times(1.0, 0.0),
                times(-wave.power * log, wave.phase * log + twist_by_index * wave.power),
                times(0.0, tangent * wave.power),
            ];
            let ((turn_sine, turn_cosine), mut turned) = (angle.sin_cos(), [1.0, 0.0]);
            for part in &mut parts {
                for (sum, weight) in part.iter_mut().zip(&weights) {
                    *sum = [sum[0] + weight[0] * turned[0], sum[1] + weight[1] * turned[1]];
                }
                turned =
                    [turned[0] * turn_cosine - turned[1] * turn_sine, turned[1] * turn_cosine + turned[0] * turn_sine];
            }
        }
        let lower = parts[1..].iter().rev().map(|part| part.map(|[even, odd]| even - odd));
        let knots = lower.chain(parts.iter().map(|part| part.map(|[even, odd]| even + odd))).collect();
        Self { index, skew, knots, tails: Default::default() }
    }

    /// The density and its slopes in z, the index and the skew.
    #[inline]
    pub fn at(&self, z: f64) -> [f64; 4] {
        if z.abs() < SEAM { self.in_middle(z) } else { self.in_tail(z) }
    }

    #[inline]
    fn in_middle(&self, z: f64) -> [f64; 4] {
        let position = z * KNOTS_PER_UNIT + KNOTS as f64;
        let cell = position as usize;
        let (u, knots) = (position - cell as f64, &self.knots[cell - 1..cell + 3]);
        let v = 1.0 - u;
        let weights = [v * v * v, 4.0 - 3.0 * u * u * (1.0 + v), 4.0 - 3.0 * v * v * (1.0 + u), u * u * u];
        let slopes = [-v * v, u * (3.0 * u - 4.0), v * (4.0 - 3.0 * v), u * u];
        let blend = |weights: [f64; 4], slot: usize| (0..4).map(|knot| weights[knot] * knots[knot][slot]).sum::<f64>();
        let [density, by_index, by_skew] = [0, 1, 2].map(|slot| blend(weights, slot) * (1.0 / 6.0));
        [density, blend(slopes, 0) * 0.5 * KNOTS_PER_UNIT, by_index, by_skew]
    }

    fn in_tail(&self, z: f64) -> [f64; 4] {
        const STEP: f64 = 1e-6;
        let [values, by_index, by_skew] = self.tails[usize::from(z < 0.0)].get_or_init(|| {
            let moved = |index: f64, skew: f64| series(self.index + index, (self.skew + skew) * z.signum());
            let slope = |index: f64, skew: f64| {
                let (after, before) = (moved(index, skew), moved(-index, -skew));
                array::from_fn(|term| (after[term] - before[term]) / (2.0 * STEP))
            };
            [moved(0.0, 0.0), slope(STEP, 0.0), slope(0.0, STEP)]
        });
        let powers = series_powers(self.index, z.abs());
        let density = dot(values, &powers);
        let by_order: f64 = (0..SERIES_TERMS).map(|term| (term as f64 + 1.0) * values[term] * powers[term]).sum();
        let by_z = -(self.index * by_order + density) / z;
        [density, by_z, dot(by_index, &powers) - by_order * z.abs().ln(), dot(by_skew, &powers)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_has_the_values_and_slopes_of_the_exact_density() {
        const STEP: f64 = 1e-5;
        for (index, skew) in [(1.15, 0.8), (1.6, -0.3), (1.95, 0.5)] {
            let grid = Grid::new(index, skew);
            for z in [-40.0, -12.01, -11.99, -2.3, 0.1, 4.0, 11.99, 12.01] {
                let exact = |[dz, di, ds]: [f64; 3]| Density::new(index + di, skew + ds).at(z + dz);
                let slope = |step: [f64; 3]| (exact(step) - exact(step.map(|step| -step))) / (2.0 * STEP);
                let expected =
                    [exact([0.0; 3]), slope([STEP, 0.0, 0.0]), slope([0.0, STEP, 0.0]), slope([0.0, 0.0, STEP])];
                for (got, wanted) in grid.at(z).iter().zip(expected) {
                    assert!((got - wanted).abs() < 1e-3 * (expected[0] + wanted.abs()), "{index} {z}: {got} {wanted}");
                }
            }
        }
    }
}
