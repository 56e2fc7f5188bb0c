//! Whether a column of numbers is a level, such as a price, or changes, such as returns or P&L.

/// Returns are at least this many times the size of the risk-free rate beside them.
pub const RATE_TO_RETURNS: f64 = 3.0;
/// Fewer values than this show little of how a series moves.
pub const FEWEST_TO_JUDGE: usize = 20;
/// Changes are negative on more than this share of the rows.
pub const LEAST_NEGATIVE_SHARE: f64 = 0.03;
/// One negative number among others of this mean size or more is a price that went below zero.
const LEAST_PRICE_SIZE: f64 = 3.0;
/// Returns as fractions have a mean size below this, for periods of a day.
pub const LARGEST_FRACTION: f64 = 0.1;
/// A series with a roughness below this is plainly a level.
const LEVEL_ROUGHNESS: f64 = 0.15;
/// A series with a roughness above this is no price.
const CHANGES_ROUGHNESS: f64 = 0.4;
/// Changes with a roughness above this are those of separate periods, and neither overlap nor are averaged.
const INDEPENDENT_ROUGHNESS: f64 = 0.7;

/// The few figures that tell a level from changes.
#[derive(Clone, Copy)]
pub struct Movement {
    pub count: usize,
    pub negatives: usize,
    /// The mean absolute value.
    pub size: f64,
    /// The mean step over the size, which is near 0 for prices and about 1.4 for independent returns.
    pub roughness: f64,
}

impl Movement {
    pub fn of(values: &[f64]) -> Self {
        let (count, negatives) = (values.len(), values.iter().filter(|value| **value < 0.0).count());
        let size = values.iter().map(|value| value.abs()).sum::<f64>() / count as f64;
        let travel: f64 = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum();
        Self { count, negatives, size, roughness: travel / (count as f64 - 1.0) / size }
    }

    pub fn is_level(&self) -> bool {
        self.count >= FEWEST_TO_JUDGE && self.roughness < LEVEL_ROUGHNESS
    }

    pub fn is_rough(&self) -> bool {
        self.roughness > CHANGES_ROUGHNESS
    }

    /// Tells whether the numbers are returns or P&L.
    pub fn is_changes(&self) -> bool {
        let has_losses = self.negatives as f64 > LEAST_NEGATIVE_SHARE * self.count as f64
            && (self.negatives > 1 || self.size < LEAST_PRICE_SIZE);
        self.is_rough() && (has_losses || (self.count < FEWEST_TO_JUDGE && self.size < LARGEST_FRACTION))
    }

    pub fn is_independent(&self) -> bool {
        self.roughness > INDEPENDENT_ROUGHNESS
    }
}
