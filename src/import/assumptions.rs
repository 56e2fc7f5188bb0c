//! Typed volatilities and correlations from a table.

use super::{container, overrides::Overrides};
use crate::{
    basics::{Error, Result, format},
    market::{AssumedAsset, Assumptions},
};

/// Reads a table of name, price and daily volatility, then each asset's row of correlations.
/// A volatility heading with "annual" or "year" in it makes the volatilities annual.
pub fn read_assumptions(name: &str, bytes: &[u8]) -> Result<Assumptions> {
    let rows = read_cells(name, bytes)?;
    let heading = rows.first().and_then(|(_, cells)| cells.get(2)).map(|cell| cell.to_lowercase()).unwrap_or_default();
    let mut assumptions =
        Assumptions { is_annual: heading.contains("annual") || heading.contains("year"), ..Assumptions::default() };
    for (line, cells) in rows.iter().skip(1) {
        let numbers: Option<Vec<f64>> = cells.iter().skip(1).map(|cell| format::typed_number(cell)).collect();
        let Some([price, volatility, correlations @ ..]) = numbers.as_deref() else {
            let remedy = "Each row holds a name, a price, a volatility and that asset's correlations, as numbers.";
            return Err(Error::new(remedy).in_file(name).at_line(*line));
        };
        assumptions.assets.push(AssumedAsset { name: cells[0].clone(), price: *price, volatility: *volatility });
        assumptions.correlations.push(if correlations.is_empty() { vec![1.0] } else { correlations.to_vec() });
    }
    Ok(assumptions)
}

/// The rows of the first table that are not empty, each with its line.
fn read_cells(name: &str, bytes: &[u8]) -> Result<Vec<(usize, Vec<String>)>> {
    let open = || container::open(name, bytes, &Overrides::default())?.into_first();
    let table = open().map_err(|error| error.in_file(name))?;
    let cells = |row| (0..table.filled_width(row)).map(|column| table.label(row, column)).collect();
    Ok((0..table.height()).map(|row| (table.line(row), cells(row))).collect())
}
