//! A book as amounts of money that each grow or shrink in proportion, which is how losses compound.

use super::{Contract, Exposure, Priced};
use crate::market::Basis;

/// Rounding in a file's prices leaves a perfect hedge less than this share of its legs.
const ROUNDING: f64 = 1e-9;

/// The plain holdings of one series taken together, or one other holding.
pub struct NetPosition {
    /// The money held, which is negative for a short.
    pub amount: f64,
    /// The money gained per unit of each factor's move.
    pub deltas: Vec<(usize, f64)>,
}

impl Exposure {
    /// Returns whether every holding is a multiple of a price, of an exchange rate, or of their product.
    pub fn is_proportional(&self) -> bool {
        let is_proportional =
            |holding: &Priced| holding.is_plain || matches!(holding.contract, Contract::Asset | Contract::Cash);
        self.holdings.iter().all(is_proportional)
    }

    /// Returns the net positions that are not zero.
    pub fn net_positions(&self) -> Vec<NetPosition> {
        let mut plain = vec![0.0; self.levels.len()];
        let mut positions = Vec::new();
        for holding in &self.holdings {
            match holding.factors[0].filter(|_| holding.is_plain) {
                Some(factor) => plain[factor] += holding.units * holding.greeks.slopes[0],
                None => {
                    let amount = match holding.contract {
                        Contract::Sensitivities { delta, .. } => {
                            holding.units * holding.rate * delta * holding.levels[0]
                        }
                        _ => holding.notional,
                    };
                    let mut deltas = Vec::new();
                    self.each_delta(holding, |factor, delta| deltas.push((factor, delta)));
                    positions.push(NetPosition { amount, deltas });
                }
            }
        }
        positions.extend(plain.iter().enumerate().filter(|(_, units)| **units != 0.0).map(|(factor, units)| {
            NetPosition { amount: units * self.levels[factor], deltas: vec![(factor, units * self.stride(factor))] }
        }));
        positions.retain(|position| position.amount != 0.0 && !position.deltas.is_empty());
        positions
    }

    /// Returns whether `loss` is no more than rounding leaves of these moves of the factors.
    pub fn is_rounding(&self, loss: f64, moves: &[f64]) -> bool {
        let size = |(factor, movement): (usize, &f64)| match self.bases[factor] {
            _ if *movement == 0.0 => 0.0,
            Basis::Change => self.deltas[factor].abs() * (self.levels[factor].abs() + movement.abs()),
            _ => self.deltas[factor].abs(),
        };
        loss.abs() <= ROUNDING * moves.iter().enumerate().map(size).sum::<f64>() + 1e-14 * self.gross
    }

    /// Returns whether the book neither gains nor loses in any scenario. Most books are told apart by the first.
    pub fn is_flat(&self, scenarios: &[&[f64]]) -> bool {
        (0..scenarios.first().map_or(0, |moves| moves.len())).all(|scenario| {
            let moves: Vec<f64> = scenarios.iter().map(|moves| moves[scenario]).collect();
            self.is_rounding(self.loss(&moves), &moves)
        })
    }

    /// Returns the loss if every price falls to zero, for a book whose loss has that bound.
    pub fn most_that_can_be_lost(&self) -> Option<f64> {
        let mut plain = vec![0.0; self.levels.len()];
        let mut most = 0.0;
        for holding in &self.holdings {
            let at_zero =
                || holding.units * holding.rate * holding.contract.pricer(self.elapsed)([0.0, holding.levels[1]]);
            match (holding.contract, holding.factors[0]) {
                _ if holding.units == 0.0 || (holding.contract == Contract::Cash && holding.is_plain) => {}
                (_, Some(factor)) if holding.is_plain => plain[factor] += holding.units * holding.greeks.slopes[0],
                (Contract::Sensitivities { .. }, _) => return None,
                _ if holding.is_swap() => return None,
                (Contract::Future { .. } | Contract::Forward { .. }, _) if holding.units > 0.0 => {
                    most += holding.value - at_zero();
                }
                (Contract::Option { option, .. }, _) if holding.units < 0.0 && !option.is_call => {
                    most += holding.value - at_zero();
                }
                _ if holding.units > 0.0 && holding.price > 0.0 => most += holding.value,
                _ => return None,
            }
        }
        for (units, level) in plain.iter().zip(&self.levels).filter(|(units, _)| **units != 0.0) {
            most += Some(units * level).filter(|_| *units > 0.0 && *level > 0.0)?;
        }
        Some(most)
    }
}
