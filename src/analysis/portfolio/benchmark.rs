//! The risk of the same money in a benchmark, and of the difference from it.

use serde::Serialize;

use crate::{
    analysis::{Case, Inputs, Session, estimate::Risk, holdings::HOME_CURRENCY},
    basics::{Domain, Error, Result, Setting},
    market::{Basis, TO},
    portfolio::{self, Position, SIDE, Size},
};

pub const BENCHMARK: Setting = Setting {
    key: "benchmark",
    label: "Benchmark",
    help: "A loaded series to compare the holdings with. It need not be held.",
    domain: Domain::Text,
    default: "",
};

#[derive(Debug, Serialize)]
pub struct Benchmark {
    pub series: String,
    /// Of the book's value held in the benchmark.
    #[serde(flatten)]
    pub risk: Risk,
    /// The book's VaR over that.
    pub ratio: Option<f64>,
    /// Of the book less that holding.
    pub tracking: Risk,
}

impl Session {
    /// The inputs of the book's value held in the benchmark, and of the book less that. None where none is set.
    pub(super) fn against_benchmark(&self, case: &Case, inputs: &Inputs) -> Result<Option<(String, [Inputs; 2])>> {
        let (typed, names) = (BENCHMARK.text(&inputs.settings), self.tradable(case));
        if typed.is_empty() {
            return Ok(None);
        }
        let clear = |error: Error| error.offer("Clear the benchmark", BENCHMARK.key, "");
        let name = match self.library.find(typed).filter(|_| !case.market.is_assumed) {
            Some(series) => self.names()[series],
            None => names[portfolio::find(typed, &names).map_err(clear)?],
        };
        let exposure = case.exposure(Basis::Simple)?;
        if exposure.value <= 0.0 {
            return Err(clear(Error::data(
                "The holdings are worth nothing on balance, so no money can be put in a benchmark.",
            )));
        }
        let mut whole = Inputs { holdings: self.positions(inputs), ..inputs.for_method(case.method, &[]) };
        whole.settings.extend(case.coverage.matching.home.map(|home| (HOME_CURRENCY.key.to_owned(), home.to_string())));
        let ((traded, terms), sign) =
            (self.traded(case, inputs, name), if SIDE.text(&inputs.settings) == "short" { -1.0 } else { 1.0 });
        let held = |multiple: f64| Position {
            name: traded.clone(),
            size: Size::Value(multiple * sign * exposure.value),
            terms: terms.clone(),
        };
        let mut alone = Inputs { holdings: vec![held(1.0)], window: None, ..whole.clone() };
        alone
            .settings
            .extend(case.market.date(case.market.periods()).map(|date| (TO.key.to_owned(), date.to_string())));
        alone.window = Some(self.case(&alone).map_err(clear)?.market.periods().min(case.window))
            .filter(|_| !case.market.is_assumed);
        whole.holdings.push(held(-1.0));
        Ok(Some((name.to_owned(), [alone, whole])))
    }

    /// None where none is set, and within that, none while its jobs are pending.
    pub fn benchmark(&self, case: &Case, inputs: &Inputs) -> Result<Option<Option<Benchmark>>> {
        let Some((series, [alone, difference])) = self.against_benchmark(case, inputs)? else { return Ok(None) };
        let [own, risk, tracking] =
            [inputs.for_method(case.method, &[]), alone, difference].map(|inputs| self.risk(&inputs).transpose());
        Ok(Some(own?.zip(risk?).zip(tracking?).map(|((own, risk), tracking)| Benchmark {
            series,
            risk,
            ratio: (risk.var > 0.0).then(|| own.var / risk.var),
            tracking,
        })))
    }
}
