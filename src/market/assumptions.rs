//! Volatilities and correlations typed in, as a textbook exercise gives them.

use serde::{Deserialize, Serialize};

use crate::basics::{Error, Result, format};

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Assumptions {
    pub assets: Vec<AssumedAsset>,
    /// A square matrix in the order of the assets.
    pub correlations: Vec<Vec<f64>>,
    /// Whether the volatilities are per year of 252 days, or else per day.
    pub is_annual: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct AssumedAsset {
    pub name: String,
    pub price: f64,
    /// A fraction: 0.02 is 2%.
    pub volatility: f64,
}

impl Assumptions {
    /// Reads a matrix with rows between semicolons and entries between spaces.
    pub fn set_correlations(&mut self, text: &str) -> Result<()> {
        let rows = text.split(';').map(|row| row.split_whitespace().map(format::typed_number).collect());
        self.correlations = rows.collect::<Option<_>>().ok_or_else(|| {
            Error::new("The correlations are not all numbers. Write them row by row, as \"1 0.3; 0.3 1\".")
        })?;
        Ok(())
    }
}
