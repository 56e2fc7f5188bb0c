//! Volatility that follows absolute moves, which one jump disturbs less than squares:
//!
//! `m(t+1) = m(t) + r·(x(t) − m(t))` and `s(t+1) = ω + a·m(t+1) + δ·x(t) + γ·f(t) + β·s(t)`,
//!
//! from `s = m = 1`, where x is the period's activity and f its fall. It is fitted with a prior, so
//! that a short history borrows from what markets usually do.

use super::{
    fitting::LogSum,
    likelihood::{self, Likelihood, TLikelihood},
    matrix::Matrix,
    moments,
    numeric::optimiser::{Bound, minimise},
    random::Random,
};

/// The logarithms of ω, a, δ, γ, 1/β − 1, ν − [`LEAST_FREEDOM`] and the scale of the errors.
type Point = [f64; 7];

const LEAST_FREEDOM: f64 = 2.1;
const USUAL_EXTRA_FREEDOM: f64 = 4.0;
/// The deviation of the normal prior on each variable. The scale is free.
const PRIOR_DEVIATIONS: Point = [0.4, 0.4, 0.4, 0.4, 0.4, 0.5, f64::INFINITY];
const BOUNDS: [Bound; 7] = [(-12.0, 6.0); 7];

/// What markets usually do, for one length of period.
#[derive(Clone, Copy, Debug)]
pub struct Prior {
    /// The usual values of ω, a, δ, γ and 1/β − 1.
    weights: [f64; 5],
    /// The r of the slow part, which is not fitted.
    slow_rate: f64,
    /// The degrees of freedom of the fattest t that stands for the usual shape of residuals.
    pub fewest_degrees: f64,
}

impl Prior {
    /// Returns the prior for so many periods in a year. The longer the period, the less one foretells of the next.
    pub fn for_periods(per_year: f64) -> Self {
        match per_year {
            100.0.. => Self { weights: [0.03, 0.04, 0.09, 0.08, 0.25], slow_rate: 0.01, fewest_degrees: 6.0 },
            25.0.. => Self { weights: [0.12, 0.05, 0.1, 0.12, 0.5], slow_rate: 0.03, fewest_degrees: 6.0 },
            _ => Self { weights: [0.2, 0.05, 0.06, 0.12, 0.5], slow_rate: 0.05, fewest_degrees: 12.0 },
        }
    }

    fn centre(&self) -> Point {
        let [omega, slow, activity, fall, decay] = self.weights;
        [omega, slow, activity, fall, decay, USUAL_EXTRA_FREEDOM, 1.0].map(f64::ln)
    }
}

/// The model's inputs, one value for each period, in units of the mean absolute gain.
pub struct Periods {
    pub gains: Vec<f64>,
    pub activity: Vec<f64>,
    pub falls: Vec<f64>,
}

/// The slow part m and the volatility s.
#[derive(Clone, Copy, Debug)]
pub struct State {
    slow: f64,
    pub volatility: f64,
}

const START: State = State { slow: 1.0, volatility: 1.0 };

/// A model of volatility with a slow and a fast part.
#[derive(Clone, Copy, Debug)]
pub struct ActivityModel {
    prior: Prior,
    point: Point,
    /// The weights ω, a, δ, γ and β.
    weights: [f64; 5],
}

impl ActivityModel {
    fn at(prior: Prior, point: &[f64]) -> Self {
        let point: Point = std::array::from_fn(|index| point[index]);
        let [omega, slow, activity, fall, decay, ..] = point.map(f64::exp);
        Self { prior, point, weights: [omega, slow, activity, fall, 1.0 / (1.0 + decay)] }
    }

    /// The peak of the posterior under Student t errors. The prior makes one exist for any periods.
    pub fn fit(periods: &Periods, prior: Prior, start: Option<&Self>) -> Self {
        let cost = |point: &[f64], gradient: &mut [f64]| Self::at(prior, point).cost(periods, gradient);
        Self::at(prior, &minimise(&cost, &start.map_or(prior.centre(), |start| start.point), &BOUNDS).point)
    }

    /// Returns ω, a, δ, γ and β, and the r of the slow part.
    pub fn weights(&self) -> ([f64; 5], f64) {
        (self.weights, self.prior.slow_rate)
    }

    pub fn freedom(&self) -> f64 {
        LEAST_FREEDOM + self.point[5].exp()
    }

    #[inline(always)]
    pub fn step(&self, state: State, activity: f64, fall: f64) -> State {
        let [omega, on_slow, on_activity, on_fall, beta] = self.weights;
        let slow = state.slow + self.prior.slow_rate * (activity - state.slow);
        let news = omega + on_slow * slow + on_activity * activity + on_fall * fall;
        State { slow, volatility: news + beta * state.volatility }
    }

    /// The forecast for each period, and the state after the last.
    pub fn volatilities(&self, periods: &Periods) -> (Vec<f64>, State) {
        let (mut volatilities, mut state) = (Vec::with_capacity(periods.gains.len()), START);
        for (activity, fall) in periods.activity.iter().zip(&periods.falls) {
            volatilities.push(state.volatility);
            state = self.step(state, *activity, *fall);
        }
        (volatilities, state)
    }

    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let names = ["omega", "weight on the slow part", "weight on activity", "weight on falls", "beta"];
        names.into_iter().zip(self.weights).chain([("degrees of freedom", self.freedom())]).collect()
    }

    /// Draws from the normal approximation of the posterior.
    pub fn draws(&self, periods: &Periods, count: usize, random: &mut Random) -> Vec<Self> {
        const STEP: f64 = 1e-4;
        let gradient_at = |index: usize, step: f64| {
            let (mut point, mut gradient) = (self.point, [0.0; 7]);
            point[index] += step;
            Self::at(self.prior, &point).cost(periods, &mut gradient);
            gradient
        };
        let slopes: Vec<[Point; 2]> = (0..7).map(|index| [STEP, -STEP].map(|step| gradient_at(index, step))).collect();
        let per_step = periods.gains.len() as f64 / (2.0 * STEP);
        let curvature =
            Matrix::symmetric(7, |row, column| (slopes[row][0][column] - slopes[row][1][column]) * per_step);
        let inverse: Vec<Vec<f64>> =
            (0..7).map(|row| curvature.solve(&std::array::from_fn::<_, 7, _>(|at| f64::from(at == row)))).collect();
        let root = Matrix::symmetric(7, |row, column| inverse[row][column]).root();
        let draw = |_| {
            let steps = root.times(&[(); 7].map(|()| random.normal()));
            Self::at(self.prior, &std::array::from_fn::<_, 7, _>(|index| self.point[index] + steps[index]))
        };
        (0..count).map(draw).collect()
    }

    /// How many times likelier these periods are if volatility never moves.
    pub fn odds_of_steadiness(&self, periods: &Periods) -> f64 {
        let count = periods.gains.len() as f64;
        let steady = |point: &[f64], gradient: &mut [f64]| {
            let (extra, mut slopes) = (point[1].exp(), [0.0; 3]);
            let errors = TLikelihood::plain(LEAST_FREEDOM + extra);
            let cost = likelihood::of_sample(errors, &periods.gains, &[0.0, point[0], 0.0], &mut slopes);
            let distance = (point[1] - USUAL_EXTRA_FREEDOM.ln()) / PRIOR_DEVIATIONS[5];
            gradient[0] = slopes[1];
            gradient[1] = distance / PRIOR_DEVIATIONS[5] / count - slopes[2] * extra / (LEAST_FREEDOM + extra).powi(2);
            cost + 0.5 * distance * distance / count
        };
        let steady = minimise(&steady, &[0.0, self.point[5]], &BOUNDS[..2]).value;
        (count * (self.cost(periods, &mut [0.0; 7]) - steady)).min(50.0).exp()
    }

    /// Returns minus the log posterior, per period.
    fn cost(&self, periods: &Periods, gradient: &mut [f64]) -> f64 {
        let ([omega, on_slow, on_activity, on_fall, beta], freedom) = (self.weights, self.freedom());
        let (count, inverse_square_scale) = (periods.gains.len() as f64, (-2.0 * self.point[6]).exp());
        let (mut errors, mut logs, mut state) = (TLikelihood::plain(freedom), LogSum::ZERO, START);
        let (mut slopes, mut sums, mut by_scale) = ([0.0; 5], [0.0; 5], 0.0);
        for ((gain, activity), fall) in periods.gains.iter().zip(&periods.activity).zip(&periods.falls) {
            let inverse = state.volatility.recip();
            let by_log = 1.0 - errors.add(*gain, inverse * inverse * inverse_square_scale) * gain;
            logs.add_log_of(state.volatility);
            by_scale += by_log;
            let next = self.step(state, *activity, *fall);
            sums = moments::add_multiple(sums, by_log * inverse, slopes);
            slopes = moments::add_multiple([1.0, next.slow, *activity, *fall, state.volatility], beta, slopes);
            state = next;
        }
        let (mut cost, [by_tail, _]) = errors.mean(count);
        let chain = [omega, on_slow, on_activity, on_fall, -beta * (1.0 - beta)];
        (0..5).for_each(|index| gradient[index] = sums[index] * chain[index] / count);
        gradient[5] = -by_tail * (freedom - LEAST_FREEDOM) / (freedom * freedom);
        gradient[6] = by_scale / count;
        for (index, centre) in self.prior.centre().into_iter().enumerate() {
            let distance = (self.point[index] - centre) / PRIOR_DEVIATIONS[index];
            cost += 0.5 * distance * distance / count;
            gradient[index] += distance / PRIOR_DEVIATIONS[index] / count;
        }
        cost + logs.total() / count + self.point[6]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn simulate(model: &ActivityModel, count: usize) -> Periods {
        let (mut random, mut state) = (Random::new(3), START);
        let mut periods = Periods { gains: Vec::new(), activity: Vec::new(), falls: Vec::new() };
        for _ in 0..count {
            let gain = 1.25 * state.volatility * random.normal();
            state = model.step(state, gain.abs(), (-gain).max(0.0));
            periods.gains.push(gain);
            periods.activity.push(gain.abs());
            periods.falls.push((-gain).max(0.0));
        }
        periods
    }

    #[test]
    fn the_gradient_agrees_with_differences() {
        let prior = Prior::for_periods(252.0);
        let point = [-3.0, -2.5, -2.0, -2.9, -1.0, 1.1, 0.2];
        let periods = simulate(&ActivityModel::at(prior, &prior.centre()), 300);
        let mut gradient = [0.0; 7];
        ActivityModel::at(prior, &point).cost(&periods, &mut gradient);
        for (index, exact) in gradient.into_iter().enumerate() {
            let [up, down] = [1e-5, -1e-5].map(|step| {
                let mut moved = point;
                moved[index] += step;
                ActivityModel::at(prior, &moved).cost(&periods, &mut [0.0; 7])
            });
            assert!((exact - (up - down) / 2e-5).abs() < 1e-7, "variable {index}");
        }
    }

    #[test]
    fn a_long_history_overrules_the_prior() {
        let prior = Prior::for_periods(252.0);
        let truth = ActivityModel::at(prior, &[0.06, 0.05, 0.2, 0.04, 0.5, 100.0, 1.0].map(f64::ln));
        let periods = simulate(&truth, 30_000);
        let fitted = ActivityModel::fit(&periods, prior, None);
        // The free scale multiplies every weight but β.
        let on_activity = fitted.weights[2] * fitted.point[6].exp() / 1.25;
        assert!((on_activity - 0.2).abs() < 0.025 && (fitted.weights[4] - 2.0 / 3.0).abs() < 0.04, "{fitted:?}");
        assert!(fitted.odds_of_steadiness(&periods) < 1e-6);
    }
}
