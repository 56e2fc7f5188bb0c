//! Roots of monotone functions.

/// Returns what is left of a range after so many halvings. `is_short` says that the answer lies above a point.
pub fn bisect((mut low, mut high): (f64, f64), halvings: usize, mut is_short: impl FnMut(f64) -> bool) -> (f64, f64) {
    for _ in 0..halvings {
        let middle = 0.5 * (low + high);
        *(if is_short(middle) { &mut low } else { &mut high }) = middle;
    }
    (low, high)
}

/// Finds where a rising function crosses zero between `low` and `high`, or the nearer end if it does not.
///
/// `function` gives the value and the slope. Newton's method, with bisection where it strays.
pub fn of_rising(function: impl Fn(f64) -> (f64, f64), mut low: f64, mut high: f64, start: f64) -> f64 {
    let resolution = 1e-16 * (high - low);
    let mut x = start.max(low).min(high);
    let mut last_step = f64::INFINITY;
    for _ in 0..200 {
        let (value, slope) = function(x);
        if value == 0.0 {
            break;
        }
        *(if value < 0.0 { &mut low } else { &mut high }) = x;
        let newton = x - value / slope;
        let is_sound = slope.is_finite() && (low..=high).contains(&newton) && (newton - x).abs() < 0.7 * last_step;
        let next = if is_sound { newton } else { 0.5 * (low + high) };
        last_step = (next - x).abs();
        x = next;
        if last_step <= resolution + 1e-14 * x.abs() {
            break;
        }
    }
    x
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_converges_where_newton_alone_would_not() {
        let root = of_rising(|x| ((x - 1.0).atan(), 1.0 / (1.0 + (x - 1.0).powi(2))), -50.0, 50.0, 30.0);
        assert!((root - 1.0).abs() < 1e-13);
    }
}
