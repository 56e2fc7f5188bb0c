//! The sensitivities of a price.

/// The derivatives of a price in its two levels, and per year.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Greeks {
    pub slopes: [f64; 2],
    pub curvatures: [f64; 2],
    pub cross: f64,
    pub theta: f64,
}

impl Greeks {
    /// Returns the derivatives for `multiplier` units, in levels that are multiplied by `scales` before pricing.
    pub fn rescaled(self, multiplier: f64, scales: [f64; 2]) -> Self {
        Self {
            slopes: [0, 1].map(|index| multiplier * self.slopes[index] * scales[index]),
            curvatures: [0, 1].map(|index| multiplier * self.curvatures[index] * scales[index] * scales[index]),
            cross: multiplier * self.cross * scales[0] * scales[1],
            theta: multiplier * self.theta,
        }
    }
}
