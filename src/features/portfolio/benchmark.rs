//! The risk of the same money in a benchmark, and of the difference from it.

use serde::Serialize;

use super::what_if;
use crate::{
    basics::{Error, Result},
    features::analysis::Analysis,
    jobs::Outcome,
    market::Basis,
    options::portfolio::BENCHMARK,
    portfolio::{self, Size},
    risk::{Risk, Setup},
};

#[derive(Debug, Serialize)]
pub struct Benchmark {
    pub series: String,
    /// The risk of the book's value, were it held in the benchmark.
    #[serde(flatten)]
    pub risk: Risk,
    /// The book's VaR divided by the benchmark's, if that is positive.
    pub ratio: Option<f64>,
    /// The risk of the book less that holding of the benchmark.
    pub tracking: Risk,
}

/// A benchmark's name with two setups: the book's value held in the benchmark, and the book less that holding.
pub struct Reference {
    pub name: String,
    pub alone: Setup,
    pub difference: Setup,
}

impl Reference {
    /// Makes the reference for the benchmark named `typed`, with the window and the model of `like`.
    pub fn new(analysis: &Analysis, typed: &str, like: &Setup) -> Result<Self> {
        let (session, names, case) = (analysis.session, what_if::tradable(analysis), analysis.session.case(like)?);
        let clear = |error: Error| error.offer("Clear the benchmark", BENCHMARK.key, "");
        let name = match session.dataset.index.find(typed).filter(|_| !case.market.is_assumed) {
            Some(series) => session.dataset.names()[series],
            None => names[portfolio::find(typed, &names).map_err(clear)?],
        };
        let value = case.exposure(Basis::Simple)?.value;
        if value <= 0.0 {
            return Err(clear(Error::holding(
                "The holdings are worth nothing on balance, so no money can be put in a benchmark.",
            )));
        }
        let mut difference = what_if::open_to_trades(analysis);
        (difference.holdings.window, difference.model) = (like.holdings.window, like.model.clone());
        let mut alone = difference.clone();
        alone.holdings.positions = vec![what_if::purchase(analysis, name, Size::Value(value))];
        alone.holdings.alignment.to = case.market.date(case.market.periods()).or(alone.holdings.alignment.to);
        let window = session.periods(&alone.holdings).map_err(clear)?.min(case.window);
        alone.holdings.window = (!case.market.is_assumed).then_some(window);
        difference.holdings.positions.push(what_if::purchase(analysis, name, Size::Value(-value)));
        Ok(Self { name: name.to_owned(), alone, difference })
    }
}

/// Asks for the comparison with the benchmark that is set, if one is.
pub fn of(analysis: &Analysis) -> Option<Outcome<Benchmark>> {
    let typed = analysis.options.desk.benchmark.as_ref()?;
    Some(Outcome::after(|| {
        let Reference { name, alone, difference } = Reference::new(analysis, typed, &analysis.setup())?;
        let [own, risk, tracking] = [analysis.setup(), alone, difference].map(|setup| analysis.risk(setup));
        Ok(own.zip(risk).zip(tracking).map(|((own, risk), tracking)| Benchmark {
            series: name,
            risk,
            ratio: (risk.var > 0.0).then(|| own.var / risk.var),
            tracking,
        }))
    }))
}
