//! Past periods, each multiplied by the book's one ratio so that hedges hold and payoffs keep their shape.

use super::{
    history::{self, HUGE, History},
    shape::Shape,
    volatility::VolatilityForecast,
};
use crate::{
    basics::Result,
    market::Basis,
    methods::parts::{Situation, simulated::Simulated},
    portfolio::Revaluation,
    stats::{
        activity::ActivityModel,
        empirical::{QuantileRule, order_worst_first},
        lanes::{self, Lanes},
        piecewise::Piecewise,
        random::Random,
    },
};

const PATHS_PER_BLOCK: usize = 512;

/// A period of the window, with what its moves are multiplied by.
pub type Rescaled = (usize, f64);

/// A fitted window, ready to give losses.
pub struct FittedWindow {
    pub history: History,
    pub model: ActivityModel,
    pub odds_of_steadiness: f64,
    pub volatility: VolatilityForecast,
    pub shape: Shape,
    pub revaluation: Revaluation,
    /// The moving periods for which the window's mean gain goes on.
    pub drifting: f64,
}

impl FittedWindow {
    /// Returns the money that is one unit of the shape.
    pub fn scale(&self) -> f64 {
        self.history.unit * self.volatility.tomorrow * self.volatility.stretch
    }

    /// Turns a loss in logarithms, without its mean, into money, for a book that is not curved.
    pub fn money(&self, loss: f64) -> f64 {
        self.history.rest + self.history.compounding.money(loss - self.drifting * self.history.mean_gain)
    }

    /// Returns the chance that the book moves at all within the horizon.
    pub fn moving_chance(&self, situation: &Situation) -> f64 {
        (situation.conventions.horizon as f64 * self.history.moving_share).min(1.0)
    }

    /// Returns the horizon's loss, were volatility `multiple` times what it is.
    pub fn distribution(&self, multiple: f64, situation: &Situation) -> Piecewise {
        let (tails, scale) = (self.shape.knots(), multiple * self.scale());
        let moving = if self.history.is_curved {
            let order = order_worst_first(&self.volatility.residuals);
            let at = |tail: &f64| {
                let rank = ((tail * (self.shape.count() + 1.0)).round() as usize).clamp(1, order.len());
                self.rescaled(order[rank - 1], self.shape.at(*tail), scale)
            };
            Piecewise::reordered(&tails, &self.revalue(&tails.iter().map(at).collect::<Vec<_>>(), 1, situation))
        } else {
            let losses = tails.iter().map(|tail| self.money(scale * self.shape.at(*tail))).collect();
            Piecewise::new(tails, losses)
        };
        moving.diluted(self.moving_chance(situation), self.history.rest)
    }

    /// Returns the moving period at `index`, resized to lose `outcome` times `scale`. One in which the book hardly
    /// moved says nothing of how it would, and keeps its own residual.
    fn rescaled(&self, index: usize, outcome: f64, scale: f64) -> Rescaled {
        let (own, loss) = (self.volatility.residuals[index], -self.history.periods.gains[index] * self.history.unit);
        let is_telling = own * outcome > 0.0 && own.abs() > 0.25 * self.shape.size;
        let multiple =
            if is_telling { outcome / loss } else { 1.0 / (self.volatility.volatilities[index] * self.history.unit) };
        (self.history.moving[index], multiple * scale)
    }

    /// Returns each moving period, in the order of time, at the outcome that its rank has in the shape.
    pub fn each_period(&self, outcome: impl Fn(f64) -> f64, scale: f64) -> Vec<Rescaled> {
        let mut scenarios = vec![(0, 0.0); self.volatility.residuals.len()];
        for (rank, index) in order_worst_first(&self.volatility.residuals).into_iter().enumerate() {
            scenarios[index] = self.rescaled(index, outcome((rank + 1) as f64 / (self.shape.count() + 1.0)), scale);
        }
        scenarios
    }

    /// Returns the loss of the situation's book, which need not be the one fitted, in each period of the window. Where
    /// it is not curved, this is before compounding, so that the holdings' losses add up.
    pub fn losses_by_period(&self, situation: &Situation) -> Vec<f64> {
        let scenarios = self.each_period(|tail| self.shape.at(tail), self.scale());
        let (rest, gains) = history::gains(situation, self.revaluation);
        let moving = if self.history.is_curved {
            self.revalue(&scenarios, 1, situation)
        } else {
            let mean = scenarios.iter().map(|(period, _)| gains[*period]).sum::<f64>() / scenarios.len() as f64;
            let loss = |(period, multiple): &Rescaled| rest - multiple * (gains[*period] - mean) - self.drifting * mean;
            scenarios.iter().map(loss).collect()
        };
        let mut losses = vec![rest; gains.len()];
        scenarios.iter().zip(moving).for_each(|((period, _), loss)| losses[*period] = loss);
        losses
    }

    /// Returns the loss after each run of `steps` scenarios. Returns are rescaled as logarithms, so that no price
    /// passes zero.
    fn revalue(&self, scenarios: &[Rescaled], steps: usize, situation: &Situation) -> Vec<f64> {
        let column = |(moves, basis): (&&[f64], &Basis)| {
            let is_simple = *basis == Basis::Simple;
            let moves = if is_simple { lanes::map(moves, Lanes::ln_1p) } else { moves.to_vec() };
            let mean = match &self.history.moving {
                all if all.len() == moves.len() => history::steady_mean(&moves),
                some => history::steady_mean(&some.iter().map(|period| moves[*period]).collect::<Vec<_>>()),
            };
            let mut sums = vec![self.drifting * mean; scenarios.len() / steps];
            for step in 0..steps {
                for (path, sum) in sums.iter_mut().enumerate() {
                    let (period, multiple) = scenarios[path * steps + step];
                    *sum += multiple * (moves[period] - mean);
                }
            }
            if is_simple { lanes::map(&sums, Lanes::exp_m1) } else { sums }
        };
        let columns: Vec<Vec<f64>> = situation.moves.iter().zip(&situation.exposure.bases).map(column).collect();
        situation.exposure.losses(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), self.revaluation)
    }

    /// Strings periods together at random, with volatility responding along each path.
    pub fn simulate(&self, situation: &Situation) -> Result<Simulated> {
        let (conventions, history) = (situation.conventions, &self.history);
        conventions.check_effort(conventions.horizon, situation.moves.len())?;
        // The shape's own mean would add up along a path.
        let count = history.moving.len();
        let mean = (1..=count).map(|rank| self.shape.of_one_period(rank as f64 / (count + 1) as f64)).sum::<f64>()
            / count as f64;
        let scenarios =
            self.each_period(|tail| self.shape.of_one_period(tail) - mean, history.unit * self.volatility.trend());
        let (mut random, mut losses) = (Random::new(conventions.seed), Vec::with_capacity(conventions.paths));
        while losses.len() < conventions.paths {
            let (mut block, mut sums) = (Vec::new(), Vec::new());
            for _ in 0..PATHS_PER_BLOCK.min(conventions.paths - losses.len()) {
                let (mut state, mut sum) = (self.volatility.state, 0.0);
                for _ in 0..conventions.horizon {
                    let index = (random.uniform() * count as f64 / history.moving_share) as usize;
                    let Some((period, multiple)) = scenarios.get(index) else {
                        block.push((0, 0.0));
                        continue;
                    };
                    let volatility = self.volatility.steadying.apply(state.volatility);
                    block.push((*period, multiple * volatility));
                    sum -= multiple * volatility * history.periods.gains[index] * history.unit;
                    let today = |value: f64| (value / self.volatility.volatilities[index]).min(HUGE) * volatility;
                    state = self.model.step(
                        state,
                        today(history.periods.activity[index]),
                        today(history.periods.falls[index]),
                    );
                }
                sums.push(self.money(sum));
            }
            losses.extend(if history.is_curved { self.revalue(&block, conventions.horizon, situation) } else { sums });
        }
        Ok(Simulated::new(losses, QuantileRule::Rank, None))
    }
}
