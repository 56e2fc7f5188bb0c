//! Typed volatilities and correlations from a table.

use super::{
    cell::{letters::fold, vocabulary::is_listed},
    container,
    overrides::Overrides,
};
use crate::{
    basics::{Error, Result, format},
    market::{AssumedAsset, Assumptions},
};

/// Reads a table of name, price and daily volatility, then each asset's row of correlations.
/// The volatilities are daily, unless their heading names another period.
pub fn read_assumptions(name: &str, bytes: &[u8]) -> Result<Assumptions> {
    let open = || container::open(name, bytes, &Overrides::default())?.into_first();
    let table = open().map_err(|error| error.in_file(name))?;
    let per_year = periods_in_year(&table.label(0, 2));
    let mut assumptions = Assumptions { is_annual: per_year.is_some(), ..Assumptions::default() };
    for row in 1..table.height() {
        let cells: Vec<String> = (0..table.filled_width(row)).map(|column| table.label(row, column)).collect();
        let numbers: Option<Vec<f64>> = cells.iter().skip(1).map(|cell| format::typed_number(cell)).collect();
        let Some([price, volatility, correlations @ ..]) = numbers.as_deref() else {
            let remedy = "Each row holds a name, a price, a volatility and that asset's correlations, as numbers.";
            return Err(Error::file(remedy).in_file(name).at_line(table.line(row)));
        };
        let volatility = volatility * per_year.unwrap_or(1.0).sqrt();
        assumptions.assets.push(AssumedAsset { name: cells[0].clone(), price: *price, volatility });
        assumptions.correlations.push(if correlations.is_empty() { vec![1.0] } else { correlations.to_vec() });
    }
    Ok(assumptions)
}

/// Returns how many periods of a heading make a year, or none for a day or where it does not say.
fn periods_in_year(heading: &str) -> Option<f64> {
    const PERIODS: [(f64, &str); 4] = [
        (1.0, "ann anu year jahr jaar arlig roczn yillik год 年 연"),
        (4.0, "quart trimest"),
        (12.0, "month monat mensu mensi maand месяч 月"),
        (52.0, "week woch hebdo seman settiman недел 周 週"),
    ];
    let heading = fold(heading).replace('.', "");
    let says = |stems: &str| stems.split(' ').any(|stem| heading.contains(stem));
    let is_short = heading.split(|letter: char| !letter.is_alphanumeric()).any(|word| is_listed("pa yr 1y aa", word));
    PERIODS
        .into_iter()
        .find(|(_, stems)| says(stems))
        .map(|(count, _)| count)
        .or((is_short || heading.ends_with(" p a")).then_some(1.0))
}
