//! The words of the trade, in plain language.

use crate::document::{Block, Cell, Section, Table};

const TERMS: [(&str, &str); 14] = [
    ("Value at Risk (VaR)", "The loss that is exceeded only as often as the confidence allows."),
    ("Expected Shortfall (ES)", "The average loss when VaR is exceeded."),
    ("Confidence", "How often losses should stay within VaR. At 99%, one period in a hundred does worse."),
    ("Horizon", "How far ahead the loss is measured, with the holdings left alone."),
    ("Window", "The stretch of the past that a method learns from."),
    ("Scenario", "One possible set of price moves, taken from history or drawn at random."),
    ("Quantile", "The value that a given share of outcomes stay below."),
    ("Volatility", "The standard deviation of returns: the size of a typical move."),
    ("EWMA", "An exponentially weighted moving average, in which each older period counts a little less."),
    (
        "GARCH",
        "A model in which a large move raises tomorrow's volatility, which then drifts back to its long-run level.",
    ),
    ("Skewness and kurtosis", "How lopsided a distribution is, and how fat its tails are. A bell curve has 0 and 3."),
    ("Bootstrap", "Redrawing the data at random many times, to see how much an estimate depends on luck."),
    ("p-value", "How often chance alone would give a result this extreme. Under 0.05 is usually taken as evidence."),
    ("Short", "A holding that gains when its price falls. It is entered as a negative number."),
];

pub fn section() -> Section {
    let rows = TERMS.iter().map(|(term, meaning)| vec![Cell::text(*term), Cell::text(*meaning)]).collect();
    let table = Block::Table(Table::new("Terms", &["Term", "Meaning"], rows));
    Section::new("terms", "", vec![Block::Fold("The terms in plain words".to_owned(), vec![table])])
}
