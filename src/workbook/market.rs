//! The sheets that every method starts from: holdings, prices and returns, or typed volatilities.

use std::ops::Range;

use super::{
    calculation::Calculation,
    draft::{Content, Draft, FIRST_ROW, Look, Sheet, formula, letter},
};
use crate::{
    basics::Result,
    market::{Basis, Kind},
    methods::conventions::REVALUATION,
    portfolio::{Contract, Holding, Revaluation, Size},
};

impl Calculation<'_> {
    pub fn factors(&self) -> Range<usize> {
        0..self.case.market.factors.len()
    }

    pub fn basis(&self, factor: usize) -> Basis {
        // A typed volatility is that of returns, whatever the basis.
        let wanted = if self.case.market.is_assumed { Basis::Simple } else { self.conventions.basis };
        self.case.market.factors[factor].basis(wanted)
    }

    /// Tells whether a scenario's moves are log returns that compound.
    pub fn compounds(&self) -> bool {
        self.basis(0) == Basis::Log
            && self.method().option(&REVALUATION).is_none_or(|own: Revaluation| own == Revaluation::Full)
    }

    /// Returns where a row of the market stands on the sheets of prices and returns.
    pub fn sheet_row(&self, row: usize) -> usize {
        FIRST_ROW + row - self.first_row
    }

    /// Returns the row of the window's period `index` on the sheets of prices and returns.
    pub fn return_row(&self, index: usize) -> usize {
        self.sheet_row(self.case.periods().start + 1 + index)
    }

    /// Returns the range of every series' cell in one row of a sheet.
    pub fn across(&self, sheet: &str, row: usize) -> String {
        format!("{sheet}!$B{row}:${}{row}", letter(self.factors().end))
    }

    /// Returns the range of one series' returns in the window.
    pub fn window_of(&self, factor: usize) -> String {
        let column = letter(factor + 1);
        format!("Returns!{column}${}:{column}${}", self.return_row(0), self.return_row(self.case.window - 1))
    }

    pub fn date(&self, row: usize) -> Content {
        self.case.market.date(row).map_or(Content::Number(row as f64), Content::Date)
    }

    /// Starts a table with a row for each period of the window, and `extra` more.
    pub fn by_period(&self, name: &'static str, about: &str, extra: usize) -> Sheet {
        let (mut table, window) = (Sheet::new(name, about, self.case.window + extra), self.case.periods());
        let date = |index: usize| {
            if index < window.len() { self.date(window.start + 1 + index) } else { Content::Text("Next".to_owned()) }
        };
        table.add("date", "Date", Look::Plain, &date);
        table
    }

    /// Returns the formula for the holdings' gain when the series move as in `range`.
    pub fn gain(&self, range: &str, compounds: bool) -> String {
        if compounds {
            format!("SUMPRODUCT(Exposures,EXP({range})-1)")
        } else {
            format!("SUMPRODUCT(Exposures,{range})")
        }
    }

    /// Returns each holding of a factor, with its row on the sheet of holdings.
    pub fn holdings_of(&self, factor: usize) -> impl Iterator<Item = (usize, &Holding)> {
        (FIRST_ROW..).zip(&self.case.book.holdings).filter(move |(_, holding)| holding.factors[0] == Some(factor))
    }

    fn exposure(&self, factor: usize) -> Content {
        let cells: Vec<String> = self.holdings_of(factor).map(|(row, _)| format!("Holdings!F{row}")).collect();
        formula(if cells.is_empty() { "0".to_owned() } else { cells.join("+") })
    }
}

pub fn write(calculation: &Calculation, draft: &mut Draft) -> Result<()> {
    draft.tables.push(holdings(calculation));
    let (market, last) = (&calculation.case.market, letter(calculation.factors().end));
    let sheet = if market.is_assumed { typed(calculation, draft) } else { history(calculation, draft)? };
    draft.names.push(("Exposures".to_owned(), format!("{sheet}!$B${0}:${last}${0}", FIRST_ROW - 2)));
    Ok(())
}

fn holdings(calculation: &Calculation) -> Sheet {
    let (market, holdings) = (&calculation.case.market, &calculation.case.book.holdings);
    let about = "A holding's exposure is the money that it gains for each unit of its series' return or change.";
    let mut table = Sheet::new("Holdings", about, holdings.len());
    let is_in_units = |index: usize| matches!(holdings[index].size, Size::Units(_));
    let amount = |index: usize| Content::Input(holdings[index].size.amount());
    table.add("name", "Holding", Look::Plain, &|index| Content::Text(holdings[index].name.clone()));
    table.add("units", "Units", Look::Money, &|index| {
        if is_in_units(index) { amount(index) } else { formula("[amount]/([multiplier]*[price])") }
    });
    table.add("multiplier", "Multiplier", Look::Plain, &|index| match holdings[index].contract {
        Contract::Future { multiplier, .. } => Content::Number(multiplier),
        _ => Content::Number(1.0),
    });
    table.add("price", "Price today", Look::Money, &|index| match holdings[index].factors[0] {
        Some(factor) if market.is_assumed => formula(format!("Assets!{}{FIRST_ROW}", letter(factor + 1))),
        Some(factor) if market.factors[factor].kind == Kind::Price => {
            formula(format!("Prices!{}{}", letter(factor + 1), calculation.sheet_row(market.periods())))
        }
        factor => Content::Number(factor.map_or(1.0, |factor| market.factors[factor].price(0))),
    });
    table.add("amount", "Amount", Look::Money, &|index| {
        if is_in_units(index) { formula("[units]*[multiplier]*[price]") } else { amount(index) }
    });
    table.add("exposure", "Exposure", Look::Money, &|index| match holdings[index].factors[0]
        .map(|factor| calculation.basis(factor))
    {
        None => Content::Number(0.0),
        Some(Basis::Change) => formula("[units]*[multiplier]"),
        Some(_) => formula("[amount]"),
    });
    table
}

fn history(calculation: &Calculation, draft: &mut Draft) -> Result<&'static str> {
    let (market, first) = (&calculation.case.market, calculation.first_row);
    let height = market.periods() + 1 - first;
    let mut prices = Sheet::new(
        "Prices",
        "The data, on the dates that all the series share. Returns and P&L stand as they were given.",
        height,
    );
    let mut returns = Sheet::new(
        "Returns",
        "Each series' move since the row before. Over each heading stands the book's exposure to it.",
        height,
    );
    for table in [&mut prices, &mut returns] {
        table.add("date", "Date", Look::Plain, &|row| calculation.date(first + row));
    }
    returns.columns[0].top = Content::Text("Exposure".to_owned());
    for (index, factor) in market.factors.iter().enumerate() {
        let (basis, is_price, column) = (calculation.basis(index), factor.kind == Kind::Price, letter(index + 1));
        let given =
            market.moves(index, if is_price { basis } else { factor.basis(Basis::Simple) }, first..market.periods())?;
        let level = |row: usize| match row.checked_sub(1) {
            _ if is_price => Content::Number(factor.levels[first + row]),
            period => period.map_or(Content::Empty, |period| Content::Number(given[period])),
        };
        prices.add("", &factor.name, Look::Plain, &level);
        let movement = |row: usize| {
            let [now, before] = [FIRST_ROW + row, FIRST_ROW + row - 1].map(|row| format!("Prices!{column}{row}"));
            match (basis, is_price) {
                _ if row == 0 => Content::Empty,
                (Basis::Simple, true) => formula(format!("{now}/{before}-1")),
                (Basis::Log, true) => formula(format!("LN({now}/{before})")),
                (Basis::Change, true) => formula(format!("{now}-{before}")),
                (Basis::Log, false) => formula(format!("LN(1+{now})")),
                _ => formula(now),
            }
        };
        returns.add("", &factor.name, Look::Fine, &movement).top = calculation.exposure(index);
    }
    draft.tables.extend([prices, returns]);
    Ok("Returns")
}

/// Adds the sheet of typed assets, and returns its name. Its rows are the price, the volatility as typed, that of a
/// day, and then the correlations.
fn typed(calculation: &Calculation, draft: &mut Draft) -> &'static str {
    let Some(typed) = &calculation.inputs.assumptions else { return "Assets" };
    let mut table = Sheet::new(
        "Assets",
        "What was typed. Over each heading stands the book's exposure to that asset.",
        3 + typed.assets.len(),
    );
    let labels =
        ["Price", if typed.is_annual { "Volatility a year" } else { "Volatility as typed" }, "Volatility a day"];
    let label = |row: usize| {
        labels.get(row).map_or_else(|| format!("Correlation with {}", typed.assets[row - 3].name), ToString::to_string)
    };
    table.add("", "", Look::Plain, &|row| Content::Text(label(row))).top = Content::Text("Exposure".to_owned());
    for (index, asset) in typed.assets.iter().enumerate() {
        let cell = |row: usize| match row {
            0 => Content::Input(asset.price),
            1 => Content::Input(asset.volatility),
            2 => formula(format!(
                "{}{}{}",
                letter(index + 1),
                FIRST_ROW + 1,
                if typed.is_annual { "/SQRT(252)" } else { "" }
            )),
            _ if row - 3 == index => Content::Number(1.0),
            _ if row - 3 > index => Content::Input(typed.correlations[row - 3][index]),
            _ => formula(format!("{}{}", letter(row - 2), FIRST_ROW + 3 + index)),
        };
        table.add("", &asset.name, Look::Plain, &cell).top = calculation.exposure(index);
    }
    draft.tables.push(table);
    "Assets"
}
