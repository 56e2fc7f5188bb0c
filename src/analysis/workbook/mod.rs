//! The working as a workbook of live formulas, from prices and holdings to VaR and ES.
//!
//! Each method's part defines the names `Result` and `TailResult`, which the answer at the top shows.

mod adaptive;
mod backtest;
mod draft;
mod given;
mod historical;
mod market;
mod parametric;
mod ranked;
mod xlsx;

use self::draft::{Draft, Entry, Look};
use super::{Case, Inputs, Session, estimate::Risk, risk::case_notes};
use crate::{
    basics::{Confidence, Error, Result, Settings, format},
    market::Basis,
    methods::{
        Forecast, Outlook, Refit,
        conventions::{Conventions, HorizonRule},
    },
};

/// Beyond this many prices, a spreadsheet is too slow to be of use.
const MOST_CELLS: usize = 300_000;

/// What every part of the workbook is made from.
struct Source<'a> {
    case: &'a Case,
    inputs: &'a Inputs,
    /// As the method reads them.
    settings: Settings,
    conventions: Conventions,
    forecast: Forecast,
    /// The market's row with which the sheets of prices and returns start.
    first_row: usize,
}

impl Source<'_> {
    fn setting(&self, key: &str) -> &str {
        self.case.method.value(key, &self.settings)
    }

    fn has_mean(&self) -> bool {
        self.setting("mean") == "sample" && !self.case.market.is_assumed
    }

    /// Why the formulas cannot start from the prices, if they cannot: the end of a sentence.
    fn obstacle(&self) -> Option<&'static str> {
        let (Case { market, book, method, window, .. }, conventions) = (self.case, self.conventions);
        let bases = book.bases(market, conventions.basis);
        let is_covered = match (method.id, &self.forecast.outlook) {
            ("historical" | "age-weighted" | "volatility-weighted", Outlook::Scenarios(_)) => {
                self.setting("volatility") != "garch"
            }
            ("normal" | "lognormal" | "student-t" | "ewma", Outlook::Scaled(_)) | ("adaptive", Outlook::Blended(_)) => {
                true
            }
            ("delta-gamma", Outlook::Scaled(_)) => self.setting("covariance") == "sample",
            _ => false,
        };
        let is_stretched = conventions.rule != HorizonRule::Overlapping || market.is_assumed || method.id == "adaptive";
        let has_legs = matches!(&self.forecast.outlook, Outlook::Scaled(scaled) if scaled.legs.is_some());
        let reasons = [
            (
                !book.holdings.iter().all(|holding| holding.is_plain()),
                "the book holds options, bonds or foreign currency",
            ),
            (self.forecast.is_riskless(), "the book has no risk"),
            (
                !is_covered || self.forecast.simulated.is_some(),
                "this method simulates, or needs a fit that a sheet cannot make",
            ),
            (has_legs, "longs and shorts compound apart on log returns, which takes a search"),
            (
                !is_stretched || (conventions.is_one_series && !market.is_assumed),
                "of the approach or the horizon rule chosen",
            ),
            (
                self.setting("mean") == "ar1" || self.setting("quantile") == "kernel",
                "of the mean or the quantile rule chosen",
            ),
            (bases.contains(&Basis::Log) && bases.contains(&Basis::Change), "log returns are mixed with P&L"),
            (window * bases.len() > MOST_CELLS, "there are too many prices for a spreadsheet"),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
    }

    fn opening(&self, draft: &mut Draft, risk: Risk) {
        let (case, market) = (self.case, &self.case.market);
        draft.heading("Value at Risk: the working");
        let data = if market.is_assumed {
            "typed volatilities".to_owned()
        } else {
            format!(
                "{} {} returns to {}",
                format::count(case.window),
                market.frequency.adjective(),
                market.label(market.periods())
            )
        };
        draft.say(format!(
            "{} on {data}, over {}.",
            case.method.name,
            format::counted(self.inputs.horizon, market.frequency.period())
        ));
        draft.say("Change any blue figure, and the answer follows. If the figures are blank, allow editing, so that they are worked out.");
        case_notes(case).iter().filter(|note| note.is_warning()).for_each(|note| draft.say(format!("Warning: {note}")));
        draft.heading("The answer");
        draft.step(
            "Value at Risk (VaR)",
            "ValueAtRisk",
            "Result",
            Look::Money,
            "The loss that is exceeded only as often as the confidence allows.",
        );
        draft.step(
            "Expected Shortfall (ES)",
            "ExpectedShortfall",
            "TailResult",
            Look::Money,
            "The mean loss when VaR is exceeded.",
        );
        for (label, figure) in [("VaR as Tailgauge gave it", Some(risk.var)), ("ES as Tailgauge gave it", risk.es)] {
            draft.put(
                label,
                "",
                figure.map_or(Entry::Empty, Entry::Number),
                Look::Money,
                "For checking, until something is changed.",
            );
        }
        draft.heading("The choices");
        draft.put(
            "Confidence",
            "ConfidenceLevel",
            Entry::Input(self.inputs.confidence.level()),
            Look::Percent,
            "From 50% up.",
        );
        draft.step("Chance of a worse loss, p", "TailShare", "ROUND(1-ConfidenceLevel,12)", Look::Percent, "");
    }
}

impl Session {
    pub fn workbook(&self, inputs: &Inputs) -> Result<Vec<u8>> {
        let case = &self.case(inputs)?;
        let settings = case.method.resolve(&inputs.settings);
        let levels = [&[inputs.confidence], &Confidence::USUAL[..]].concat();
        let forecast =
            case.forecaster(inputs, &levels)?.forecast(&case.market, &case.book, case.periods(), Refit::Fresh)?;
        let (risk, conventions) =
            (Risk::of(&forecast, inputs.confidence)?, Conventions::new(&settings, inputs.horizon)?);
        let mut source = Source { case, inputs, settings, conventions, forecast, first_row: case.periods().start };
        let mut draft = Draft::default();
        source.opening(&mut draft, risk);
        if let Some(reason) = source.obstacle() {
            given::write(&source, &mut draft, reason);
        } else {
            let plan = backtest::plan(self, &source);
            source.first_row = plan.map_or(source.first_row, |plan| plan.periods(0).start.min(source.first_row));
            market::write(&source, &mut draft)?;
            match &source.forecast.outlook {
                Outlook::Blended(blended) => adaptive::write(&source, &mut draft, &blended.fitted())?,
                Outlook::Scaled(scaled) => parametric::write(&source, &mut draft, scaled)?,
                _ => historical::write(&source, &mut draft)?,
            }
            plan.iter().for_each(|plan| backtest::write(&source, &mut draft, plan));
        }
        xlsx::bytes(&draft)
            .map_err(|error| Error::data(format!("The workbook could not be written: {error}. Try a shorter window.")))
    }
}
