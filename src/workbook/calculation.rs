//! What a workbook is made from, and its opening.

use super::draft::{Content, Draft, Look};
use crate::{
    basics::format,
    features::analysis::Analysis,
    market::Basis,
    methods::{
        Covariance, Forecast, Method, Outlook, VolatilityModel,
        conventions::{Conventions, HorizonRule, Mean, QUANTILE, SAMPLE_MEAN},
    },
    options::Inputs,
    risk::{Case, Risk},
    stats::empirical::QuantileRule,
};

/// The most prices that formulas start from. With more, a spreadsheet is too slow to be of use.
const MOST_CELLS: usize = 300_000;

/// What every part of the workbook is made from.
pub struct Calculation<'a> {
    pub analysis: &'a Analysis<'a>,
    pub case: &'a Case,
    pub inputs: &'a Inputs,
    /// The conventions as the method takes them.
    pub conventions: Conventions,
    pub forecast: Forecast,
    /// The market's row with which the sheets of prices and returns start.
    pub first_row: usize,
}

impl Calculation<'_> {
    pub fn method(&self) -> &Method {
        &self.case.model.method
    }

    pub fn quantile_rule(&self) -> QuantileRule {
        self.method().option(&QUANTILE).unwrap_or(QuantileRule::Rank)
    }

    pub fn has_mean(&self) -> bool {
        self.method().option(&SAMPLE_MEAN) == Some(Mean::Sample) && !self.case.market.is_assumed
    }

    /// Returns why the formulas cannot start from the prices, if they cannot, as the end of a sentence.
    pub fn obstacle(&self) -> Option<&'static str> {
        let (market, book, window, conventions) =
            (&self.case.market, &self.case.book, self.case.window, self.conventions);
        let bases = book.bases(market, conventions.basis);
        let is_covered = match (self.method(), &self.forecast.outlook) {
            (Method::Historical(_) | Method::AgeWeighted(_), Outlook::Scenarios(_))
            | (Method::Normal(_) | Method::Lognormal(_) | Method::StudentT(_) | Method::Ewma(_), Outlook::Scaled(_))
            | (Method::Adaptive(_), Outlook::Blended(_)) => true,
            (Method::VolatilityWeighted(own), Outlook::Scenarios(_)) => own.volatility == VolatilityModel::Ewma,
            (Method::DeltaGamma(own), Outlook::Scaled(_)) => own.covariance == Covariance::Sample,
            _ => false,
        };
        let is_stretched = conventions.rule != HorizonRule::Overlapping
            || market.is_assumed
            || matches!(self.method(), Method::Adaptive(_));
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
                self.method().option(&SAMPLE_MEAN) == Some(Mean::Ar1) || self.quantile_rule() == QuantileRule::Kernel,
                "of the mean or the quantile rule chosen",
            ),
            (bases.contains(&Basis::Log) && bases.contains(&Basis::Change), "log returns are mixed with P&L"),
            (window * bases.len() > MOST_CELLS, "there are too many prices for a spreadsheet"),
        ];
        reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
    }

    pub fn opening(&self, draft: &mut Draft, risk: Risk) {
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
            case.method().name,
            format::counted(self.inputs.horizon, market.frequency.period())
        ));
        draft.say("Change any blue figure, and the answer follows. If the figures are blank, allow editing, so that they are worked out.");
        case.all_notes().iter().filter(|note| note.is_warning()).for_each(|note| draft.say(format!("Warning: {note}")));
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
                figure.map_or(Content::Empty, Content::Number),
                Look::Money,
                "For checking, until something is changed.",
            );
        }
        draft.heading("The choices");
        draft.put(
            "Confidence",
            "ConfidenceLevel",
            Content::Input(self.inputs.confidence.level()),
            Look::Percent,
            "From 50% up.",
        );
        draft.step("Chance of a worse loss, p", "TailShare", "ROUND(1-ConfidenceLevel,12)", Look::Percent, "");
    }
}
