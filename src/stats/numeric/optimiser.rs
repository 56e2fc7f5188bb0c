//! A Newton method within bounds, for smooth functions of a few variables.
//!
//! argmin has no box constraints, and the crates that do (L-BFGS-B, NLopt) wrap C or Fortran, which
//! the browser build cannot link. With so few variables a full Hessian is cheap: it comes from
//! differences of the gradient, and BFGS keeps it current while the steps go well.

use crate::stats::moments::dot;

/// A function that gives the value at a point and writes the gradient. The value should be of the order of one, and not
/// finite where the point is impossible.
pub type Objective<'a> = &'a dyn Fn(&[f64], &mut [f64]) -> f64;

/// The lowest and highest value of a variable.
pub type Bound = (f64, f64);

const MOST_STEPS: usize = 200;
/// The gain below which a Newton step ends the search.
const GOAL: f64 = 1e-16;
/// The promised gain below which a search that can go no further still counts as converged.
const GOOD_ENOUGH: f64 = 1e-8;
/// The largest rise that counts as rounding error.
const NOISE: f64 = 1e-12;

/// The place where a search ended.
#[derive(Clone, Debug)]
pub struct Minimum {
    /// The variables. One that sits on a bound equals it exactly.
    pub point: Vec<f64>,
    pub value: f64,
    pub has_converged: bool,
    /// The last Hessian that the search used, or an empty one if there was none.
    pub hessian: Square,
}

impl Minimum {
    pub fn is_inside(&self, bounds: &[Bound]) -> bool {
        self.point.iter().zip(bounds).all(|(x, (low, high))| low < x && x < high)
    }
}

struct Probe {
    point: Vec<f64>,
    value: f64,
    gradient: Vec<f64>,
}

impl Probe {
    fn new(objective: Objective, point: Vec<f64>) -> Self {
        let mut gradient = vec![0.0; point.len()];
        let value = objective(&point, &mut gradient);
        let is_possible = value.is_finite() && gradient.iter().all(|slope| slope.is_finite());
        Self { point, value: if is_possible { value } else { f64::INFINITY }, gradient }
    }
}

pub type Square = Vec<Vec<f64>>;

/// Finds a minimum of `objective` within `bounds`. A variable whose two bounds are equal is held fixed, at no cost.
pub fn minimise(objective: Objective, start: &[f64], bounds: &[Bound]) -> Minimum {
    resume(objective, start, bounds, None)
}

/// Does the work of [`minimise`] with the Hessian of a like problem, which saves measuring one.
pub fn resume(objective: Objective, start: &[f64], bounds: &[Bound], mut updated: Option<Square>) -> Minimum {
    let mut here =
        Probe::new(objective, start.iter().zip(bounds).map(|(x, (low, high))| x.max(*low).min(*high)).collect());

    let mut promise = f64::INFINITY;
    for _ in 0..if here.value.is_finite() { MOST_STEPS } else { 0 } {
        let is_fresh = updated.is_none();
        let hessian = updated.take().unwrap_or_else(|| differenced_hessian(objective, &here, bounds));
        let Some(target) = newton_target(&here.point, &here.gradient, &hessian, bounds) else { break };
        let last_promise = promise;
        promise = -dot(&here.gradient, &difference(&target, &here.point));
        if promise < GOAL {
            updated = Some(hessian);
            break;
        }
        match line_search(objective, &here, target, promise) {
            Some((next, is_whole_step)) => {
                // Updates never mend a Hessian that was not convex, so slow progress calls for a fresh one.
                let is_going_well = is_whole_step && (is_fresh || promise < 0.5 * last_promise);
                updated = if is_going_well { bfgs_update(hessian, &here, &next) } else { None };
                let is_stalled = is_fresh && !is_whole_step && here.value - next.value < NOISE;
                here = next;
                if is_stalled {
                    break;
                }
            }
            None if is_fresh => break,
            None => {}
        }
    }
    Minimum {
        point: here.point,
        value: here.value,
        has_converged: promise < GOOD_ENOUGH,
        hessian: updated.unwrap_or_default(),
    }
}

fn difference(left: &[f64], right: &[f64]) -> Vec<f64> {
    left.iter().zip(right).map(|(left, right)| left - right).collect()
}

fn differenced_hessian(objective: Objective, here: &Probe, bounds: &[Bound]) -> Square {
    let size = bounds.len();
    let row = |index: usize| {
        let (x, (low, high)) = (here.point[index], bounds[index]);
        let step = 1e-6 * x.abs().max(0.01);
        let mut steps = [step, -step].into_iter().filter(|step| (low..=high).contains(&(x + step)));
        let slopes = steps.find_map(|step| {
            let mut point = here.point.clone();
            point[index] += step;
            let there = Probe::new(objective, point);
            let change = difference(&there.gradient, &here.gradient);
            there.value.is_finite().then(|| change.iter().map(|change| change / step).collect())
        });
        slopes.unwrap_or_else(|| vec![0.0; size])
    };
    let rows: Square = (0..size).map(row).collect();
    (0..size).map(|i| (0..size).map(|j| 0.5 * (rows[i][j] + rows[j][i])).collect()).collect()
}

/// Updates the Hessian by BFGS. Returns `None` where the step showed a curvature far from the model's, so that it is
/// measured afresh.
fn bfgs_update(mut hessian: Square, from: &Probe, to: &Probe) -> Option<Square> {
    let (step, change) = (difference(&to.point, &from.point), difference(&to.gradient, &from.gradient));
    let expected: Vec<f64> = hessian.iter().map(|row| dot(row, &step)).collect();
    let (seen, modelled) = (dot(&step, &change), dot(&step, &expected));
    if !(modelled > 0.0 && (0.3..3.0).contains(&(seen / modelled))) {
        return None;
    }
    for (i, row) in hessian.iter_mut().enumerate() {
        for (j, entry) in row.iter_mut().enumerate() {
            *entry += change[i] * change[j] / seen - expected[i] * expected[j] / modelled;
        }
    }
    Some(hessian)
}

/// Follows the quadratic model downhill, pinning each variable that meets a bound.
pub fn newton_target(point: &[f64], gradient: &[f64], hessian: &Square, bounds: &[Bound]) -> Option<Vec<f64>> {
    let is_free = |index: &usize| {
        let (x, slope, (low, high)) = (point[*index], gradient[*index], bounds[*index]);
        !(x <= low && slope >= 0.0 || x >= high && slope <= 0.0)
    };
    let mut free: Vec<usize> = (0..bounds.len()).filter(is_free).collect();
    let damped;
    let hessian = if solve(hessian, &free, vec![0.0; free.len()]).is_some() {
        hessian
    } else {
        damped = made_convex(hessian, &free)?;
        &damped
    };
    let mut target = point.to_vec();
    loop {
        let moved = difference(&target, point);
        let downhill = free.iter().map(|&index| -gradient[index] - dot(&hessian[index], &moved)).collect();
        let step = solve(hessian, &free, downhill)?;
        let wall = |slot: usize| if step[slot] < 0.0 { bounds[free[slot]].0 } else { bounds[free[slot]].1 };
        let room = |slot: usize| ((wall(slot) - target[free[slot]]) / step[slot]).abs();
        let blocked = (0..free.len()).filter(|slot| room(*slot) < 1.0).min_by(|a, b| room(*a).total_cmp(&room(*b)));
        let length = blocked.map_or(1.0, room);
        for (&index, step) in free.iter().zip(&step) {
            target[index] = (target[index] + length * step).max(bounds[index].0).min(bounds[index].1);
        }
        let Some(slot) = blocked else { return Some(target) };
        target[free[slot]] = wall(slot);
        free.remove(slot);
    }
}

/// Marquardt's damping: twice what it takes to make the free block positive definite.
fn made_convex(hessian: &Square, free: &[usize]) -> Option<Square> {
    let damped = |damping: f64| {
        let mut damped = hessian.clone();
        for &index in free {
            damped[index][index] += damping * (hessian[index][index].abs() + 1e-6);
        }
        damped
    };
    let dampings = (0..40).map(|power| 1e-6 * 3.0_f64.powi(power));
    let mut enough = dampings.filter(|damping| solve(&damped(*damping), free, vec![0.0; free.len()]).is_some());
    enough.next().map(|damping| damped(2.0 * damping))
}

/// Solves the `free` block by elimination. `None` unless it is positive definite.
fn solve(matrix: &Square, free: &[usize], mut vector: Vec<f64>) -> Option<Vec<f64>> {
    let size = free.len();
    let mut block: Vec<f64> = (0..size * size).map(|place| matrix[free[place / size]][free[place % size]]).collect();
    for pivot in 0..size {
        let diagonal = block[pivot * size + pivot];
        if diagonal.is_nan() || diagonal <= 1e-12 * matrix[free[pivot]][free[pivot]].abs() {
            return None;
        }
        for row in (0..size).filter(|row| *row != pivot) {
            let factor = block[row * size + pivot] / diagonal;
            for column in pivot..size {
                block[row * size + column] -= factor * block[pivot * size + column];
            }
            vector[row] -= factor * vector[pivot];
        }
    }
    Some((0..size).map(|index| vector[index] / block[index * size + index]).collect())
}

/// The first point toward `target` that is low enough, and whether it is the target itself.
fn line_search(objective: Objective, here: &Probe, target: Vec<f64>, promise: f64) -> Option<(Probe, bool)> {
    let step = difference(&target, &here.point);
    let (mut point, mut length) = (target, 1.0);
    for _ in 0..30 {
        let there = Probe::new(objective, point);
        let rise = there.value - here.value;
        if rise <= NOISE - 0.05 * length * promise {
            return Some((there, length == 1.0));
        }
        // The bottom of the parabola through what is known.
        length *= (0.5 * length * promise / (rise + length * promise)).clamp(0.2, 0.5);
        point = here.point.iter().zip(&step).map(|(x, step)| x + length * step).collect();
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rosenbrock(point: &[f64], gradient: &mut [f64]) -> f64 {
        let (x, gap) = (point[0], point[1] - point[0] * point[0]);
        gradient.copy_from_slice(&[-2.0 * (1.0 - x) - 400.0 * x * gap, 200.0 * gap]);
        (1.0 - x).powi(2) + 100.0 * gap * gap
    }

    #[test]
    fn it_follows_a_curved_valley_to_the_bottom() {
        let minimum = minimise(&rosenbrock, &[-1.2, 1.0], &[(-5.0, 5.0); 2]);
        assert!(minimum.has_converged && minimum.point.iter().all(|x| (x - 1.0).abs() < 1e-7), "{minimum:?}");
    }

    #[test]
    fn it_stops_exactly_on_a_bound() {
        let minimum = minimise(&rosenbrock, &[-1.2, 1.0], &[(-5.0, 0.5), (-5.0, 5.0)]);
        assert!(minimum.has_converged && minimum.point[0] == 0.5 && (minimum.point[1] - 0.25).abs() < 1e-8);
    }

    #[test]
    fn an_impossible_start_does_not_count_as_converged() {
        assert!(!minimise(&|_, _| f64::NAN, &[0.0], &[(-1.0, 1.0)]).has_converged);
    }
}
