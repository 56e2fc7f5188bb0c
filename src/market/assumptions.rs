//! Volatilities and correlations typed in, as a textbook exercise gives them.

use nalgebra::DMatrix;
use serde::{Deserialize, Serialize};

use super::{Factor, Frequency, Market};
use crate::basics::{Error, Note, Result, Topic, format};

const MOST_ASSETS: usize = 100;
const TRADING_DAYS: f64 = 252.0;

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
            Error::setting("The correlations are not all numbers. Write them row by row, as \"1 0.3; 0.3 1\".")
        })?;
        Ok(())
    }

    /// Returns a market whose moves have a mean of zero and exactly this covariance, so that every method built on a
    /// sample covariance serves typed inputs unchanged.
    pub fn market(&self) -> Result<Market> {
        let eigen = self.checked_correlations()?.symmetric_eigen();
        let count = self.assets.len();
        let per_day = if self.is_annual { TRADING_DAYS.sqrt().recip() } else { 1.0 };
        // Each principal axis appears once up and once down, among 2·count moves.
        let stretch = per_day * (count as f64 - 0.5).sqrt();
        let factor = |(row, asset): (usize, &AssumedAsset)| {
            let along = |axis: usize| eigen.eigenvectors[(row, axis)] * eigen.eigenvalues[axis].max(0.0).sqrt();
            let moves = (0..count).map(|axis| along(axis) * asset.volatility * stretch).flat_map(|up| [up, -up]);
            Factor::assumed(&asset.name, asset.price, &moves.collect::<Vec<_>>())
        };
        let factors = self.assets.iter().enumerate().map(factor).collect();
        let notes = self.unit_note().into_iter().collect();
        Ok(Market { dates: None, frequency: Frequency::Daily, factors, notes, is_assumed: true })
    }

    /// Warns of a daily volatility that looks like a year's. Hardly anything moves by a tenth on an ordinary day.
    fn unit_note(&self) -> Option<Note> {
        let asset = self.assets.iter().find(|asset| !self.is_annual && asset.volatility >= 0.1)?;
        Some(Note::warning(
            Topic::Reading,
            format!(
                "The volatility of {}, {}, is taken as that of one day, which is {} a year. If it is a year's, say so: \
                 in a file, head the column \"annual volatility\".",
                asset.name,
                format::level(asset.volatility),
                format::percent(asset.volatility * TRADING_DAYS.sqrt(), 0)
            ),
        ))
    }

    fn checked_correlations(&self) -> Result<DMatrix<f64>> {
        self.check_assets()?;
        let count = self.assets.len();
        if self.correlations.len() != count || self.correlations.iter().any(|row| row.len() != count) {
            return Err(Error::setting(format!(
                "Give {count} rows of {count} correlations, one for each pair of assets."
            )));
        }
        let matrix = DMatrix::from_fn(count, count, |row, column| self.correlations[row][column]);
        for (row, column) in (0..count).flat_map(|row| (0..=row).map(move |column| (row, column))) {
            let value = matrix[(row, column)];
            if !(-1.0..=1.0).contains(&value) || value != matrix[(column, row)] || (row == column && value != 1.0) {
                return Err(Error::setting(format!(
                    "The correlation of {} with {} cannot be {}. Use a number from −1 to 1, the same both ways round, \
                     and 1 for an asset with itself.",
                    self.assets[row].name,
                    self.assets[column].name,
                    format::trimmed(value, 6)
                )));
            }
        }
        if matrix.symmetric_eigenvalues().min() > -1e-10 {
            return Ok(matrix);
        }
        let nearest = nearest_correlation(&matrix);
        let row_text = |row| (0..count).map(|column| nearest[(row, column)].to_string()).collect::<Vec<_>>().join(" ");
        let text = (0..count).map(row_text).collect::<Vec<_>>().join("; ");
        Err(Error::setting(format!(
            "These correlations are impossible: no assets can move this way together, as some portfolio of them would \
             have a negative variance. The nearest valid matrix is {text}."
        ))
        .offer("Use the nearest valid matrix", "correlations", text))
    }

    fn check_assets(&self) -> Result<()> {
        if !(1..=MOST_ASSETS).contains(&self.assets.len()) {
            return Err(Error::setting(format!(
                "Give from 1 to {MOST_ASSETS} assets, each with a price and a volatility."
            )));
        }
        let most_volatile = if self.is_annual { 10.0 } else { 0.9 };
        for (index, AssumedAsset { name, price, volatility }) in self.assets.iter().enumerate() {
            if name.trim().is_empty() || self.assets[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(Error::setting(format!("Asset {} needs a name of its own.", index + 1)));
            }
            if !(1e-12..1e15).contains(price) || !(0.0..=most_volatile).contains(volatility) {
                return Err(Error::setting(format!(
                    "{name} needs a price above zero and a volatility from 0 to {}, written as 2% or 0.02.",
                    format::level(most_volatile)
                )));
            }
        }
        Ok(())
    }
}

/// Finds the nearest correlation matrix by Higham's alternating projections, and rounds it so that it stays valid.
fn nearest_correlation(matrix: &DMatrix<f64>) -> DMatrix<f64> {
    let mut nearest = matrix.clone();
    let mut correction = matrix * 0.0;
    for _ in 0..500 {
        let corrected = &nearest - &correction;
        let mut eigen = corrected.clone().symmetric_eigen();
        eigen.eigenvalues.apply(|value| *value = value.max(0.0));
        let mut next = eigen.recompose();
        correction = &next - corrected;
        next.fill_diagonal(1.0);
        let change = (&next - &nearest).amax();
        nearest = next;
        if change < 1e-9 {
            break;
        }
    }
    // The nearest matrix is singular, so rounding may tip it over; shrink it until it does not.
    let mut shrinkage = 0.0;
    loop {
        let rounded = DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |row, column| {
            let shrunk = nearest[(row.max(column), row.min(column))] * (1.0 - shrinkage);
            if row == column { 1.0 } else { (shrunk * 1e4).round() / 1e4 }
        });
        if rounded.symmetric_eigenvalues().min() > -1e-11 {
            return rounded;
        }
        shrinkage = (2.0 * shrinkage).clamp(1e-4, 1.0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn three_assets(correlations: &str) -> Assumptions {
        let assets = ["A", "B", "C"].map(|name| AssumedAsset { name: name.to_owned(), price: 1.0, volatility: 0.01 });
        let mut assumptions = Assumptions { assets: assets.into(), ..Assumptions::default() };
        assumptions.set_correlations(correlations).unwrap();
        assumptions
    }

    #[test]
    fn impossible_correlations_are_refused_and_the_nearest_offered() {
        let error = three_assets("1 0.9 0.9; 0.9 1 -0.9; 0.9 -0.9 1").market().unwrap_err();
        assert_eq!(error.kind, crate::basics::ErrorKind::Setting);
        // By symmetry the nearest matrix has entries ±r, and its least eigenvalue is 1 − 2r.
        assert_eq!(error.offers[0].value, "1 0.5 0.5; 0.5 1 -0.5; 0.5 -0.5 1");
        assert!(three_assets(&error.offers[0].value).market().is_ok());
    }

    #[test]
    fn the_nearest_matrix_is_that_of_highams_example() {
        // Higham (2002), "Computing the nearest correlation matrix", section 2.
        let nearest = nearest_correlation(&DMatrix::from_row_slice(3, 3, &[1., 1., 0., 1., 1., 1., 0., 1., 1.]));
        assert!((nearest[(0, 1)] - 0.7607).abs() < 2e-4 && (nearest[(0, 2)] - 0.1573).abs() < 2e-4);
    }
}
