//! Losses under scenarios. Scenarios come as one column of moves for each factor.

use super::{Exposure, Priced};
use crate::{
    market::Basis,
    stats::lanes::{self, Lanes},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Revaluation {
    Full,
    DeltaGamma,
    Delta,
}

impl Exposure {
    /// The loss in each scenario.
    pub fn losses(&self, scenarios: &[&[f64]], revaluation: Revaluation) -> Vec<f64> {
        let mut losses = vec![0.0; scenarios.first().map_or(0, |moves| moves.len())];
        match revaluation {
            Revaluation::Full => self.revalue_in_full(scenarios, &mut losses),
            Revaluation::Delta | Revaluation::DeltaGamma => {
                for (moves, delta) in scenarios.iter().zip(&self.deltas) {
                    subtract(&mut losses, *delta, moves);
                }
            }
        }
        if revaluation == Revaluation::DeltaGamma {
            for (first, second, gamma) in self.gamma_terms() {
                for ((loss, first), second) in losses.iter_mut().zip(scenarios[first]).zip(scenarios[second]) {
                    *loss -= 0.5 * gamma * first * second;
                }
            }
        }
        losses
    }

    /// The loss under full revaluation when each factor makes one move.
    pub fn loss(&self, moves: &[f64]) -> f64 {
        self.losses(&moves.chunks(1).collect::<Vec<_>>(), Revaluation::Full)[0]
    }

    /// Like [`Self::loss`], for each holding.
    pub fn loss_by_holding(&self, moves: &[f64]) -> Vec<f64> {
        let scenario: Vec<&[f64]> = moves.chunks(1).collect();
        let of_one = |holding| {
            let mut loss = [0.0];
            self.reprice(holding, &scenario, &mut loss);
            loss[0]
        };
        self.holdings.iter().map(of_one).collect()
    }

    fn revalue_in_full(&self, scenarios: &[&[f64]], losses: &mut [f64]) {
        let plain = self.deltas_of(self.holdings.iter().filter(|holding| holding.is_plain));
        for (factor, (moves, delta)) in scenarios.iter().zip(plain).enumerate() {
            match self.bases[factor] {
                Basis::Log if delta != 0.0 => subtract_compounded(losses, delta, moves),
                _ => subtract(losses, delta, moves),
            }
        }
        for holding in self.holdings.iter().filter(|holding| !holding.is_plain) {
            self.reprice(holding, scenarios, losses);
        }
    }

    fn reprice(&self, holding: &Priced, scenarios: &[&[f64]], losses: &mut [f64]) {
        let mut price = holding.pricer(self.elapsed);
        // A contract that expires inside the horizon settles on the part of the move made by then.
        let lived = holding.contract.expiry().map_or(1.0, |years| (years / self.elapsed).min(1.0).sqrt());
        let level = |factor: usize, scenario: usize, share: f64| {
            self.bases[factor].apply(self.levels[factor], scenarios[factor][scenario] * share * self.dial(factor))
        };
        for (scenario, loss) in losses.iter_mut().enumerate() {
            let rate = holding.exchange.map_or(1.0, |exchange| exchange.rate(level(exchange.factor, scenario, 1.0)));
            *loss +=
                holding.value - holding.units * price(&|factor| level(factor, scenario, lived)) * rate * holding.scale;
        }
    }
}

fn subtract(losses: &mut [f64], delta: f64, moves: &[f64]) {
    if delta != 0.0 {
        lanes::update(losses, moves, |losses, moves| losses + Lanes::load(moves) * -delta);
    }
}

fn subtract_compounded(losses: &mut [f64], delta: f64, moves: &[f64]) {
    lanes::update(losses, moves, |losses, moves| losses + Lanes::exp_m1(moves) * -delta);
}
