//! Losses under scenarios. Scenarios come as one column of moves for each factor.

use super::{Contract, Exposure, Priced};
use crate::{
    basics::choices,
    market::Basis,
    stats::{
        chebyshev,
        lanes::{self, Lanes},
    },
};

choices! {
    /// How options and bonds are priced in a scenario.
    pub enum Revaluation {
        Full = ("full", "In full"),
        DeltaGamma = ("delta-gamma", "Delta-gamma"),
        Delta = ("delta", "Delta only"),
    }
}

impl Exposure {
    /// Returns the loss in each scenario.
    pub fn losses(&self, scenarios: &[&[f64]], revaluation: Revaluation) -> Vec<f64> {
        let mut losses = vec![0.0; scenarios.first().map_or(0, |moves| moves.len())];
        match revaluation {
            Revaluation::Full => self.revalue_in_full(scenarios, &mut losses),
            Revaluation::Delta | Revaluation::DeltaGamma => {
                subtract(&mut losses, self.deltas.iter().copied().zip(scenarios.iter().copied()));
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

    /// Returns the loss under full revaluation when each factor makes one move.
    pub fn loss(&self, moves: &[f64]) -> f64 {
        self.losses(&moves.chunks(1).collect::<Vec<_>>(), Revaluation::Full)[0]
    }

    /// Returns each holding's part of [`Self::loss`].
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
        let on = |is_log: bool| {
            let columns = plain.iter().copied().zip(scenarios.iter().copied()).zip(&self.bases);
            columns.filter_map(move |(column, basis)| ((*basis == Basis::Log) == is_log).then_some(column))
        };
        subtract(losses, on(false));
        on(true)
            .filter(|(delta, _)| *delta != 0.0)
            .for_each(|(delta, moves)| subtract_compounded(losses, delta, moves));
        for holding in self.holdings.iter().filter(|holding| !holding.is_plain) {
            self.reprice(holding, scenarios, losses);
        }
    }

    fn reprice(&self, holding: &Priced, scenarios: &[&[f64]], losses: &mut [f64]) {
        let mut price = holding.pricer(self.elapsed);
        // A contract that expires inside the horizon settles on the part of the move made by then.
        let lived = holding.contract.expiry().map_or(1.0, |years| (years / self.elapsed).min(1.0).sqrt());
        let level =
            |factor: usize, movement: f64| self.bases[factor].apply(self.levels[factor], movement * self.dial(factor));
        let interpolated = match holding.factors {
            [Some(factor), None] if matches!(holding.contract, Contract::Option { .. } | Contract::Bond { .. }) => {
                chebyshev::at_each(scenarios[factor], &mut |movement| price(&|_| level(factor, movement * lived)))
            }
            _ => None,
        };
        let prices = interpolated.unwrap_or_else(|| {
            (0..losses.len())
                .map(|scenario| price(&|factor| level(factor, scenarios[factor][scenario] * lived)))
                .collect()
        });
        for (scenario, (loss, price)) in losses.iter_mut().zip(prices).enumerate() {
            let rate = match holding.exchange {
                Some(exchange) => exchange.rate(level(exchange.factor, scenarios[exchange.factor][scenario])),
                None => 1.0,
            };
            *loss += holding.value - holding.units * price * rate * holding.scale;
        }
    }
}

/// Subtracts from `losses` each column of moves times its delta.
fn subtract<'a>(losses: &mut [f64], columns: impl Iterator<Item = (f64, &'a [f64])>) {
    let mut negated = Vec::with_capacity(columns.size_hint().1.unwrap_or(0));
    columns.filter(|(delta, _)| *delta != 0.0).for_each(|(delta, moves)| negated.push((-delta, moves)));
    lanes::add_multiples(losses, &negated);
}

fn subtract_compounded(losses: &mut [f64], delta: f64, moves: &[f64]) {
    lanes::update(losses, moves, |losses, moves| losses + Lanes::exp_m1(moves) * -delta);
}
